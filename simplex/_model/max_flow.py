"""The maximum-flow problem."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simplex._base import InvalidProblem, public
from simplex._model.network import FlowProblem
from simplex._model.problem import Names, NetworkProblem
from simplex._numbers import Array, Numbers
from simplex._numbers.inputs import read_arcs, read_bounds, read_indices, read_names
from simplex.limits import MAX_NODES, check_size


@public("simplex.maxflow")
class MaxFlowData(NamedTuple):
    """The numbers of a `MaxFlowProblem`."""

    capacity: Numbers


@public("simplex.maxflow")
class MaxFlowProblem(NetworkProblem):
    """A maximum-flow problem, with the arguments of `simplex.max_flow`."""

    methods = ("push_relabel", "simplex", "dinic", "search_trees")
    _stored = (*NetworkProblem._stored, "source", "sink")

    def __init__(
        self,
        tail: Any,
        head: Any,
        capacity: Any,
        source: int,
        sink: int,
        *,
        nodes: int | None = None,
        node_names: Names = None,
    ) -> None:
        if nodes is None and node_names is not None:
            nodes = len(node_names)
        if nodes is not None and not (isinstance(nodes, int | np.integer) and nodes >= 0):
            raise InvalidProblem(f"nodes is {nodes!r}, but must be the number of nodes, or None.")
        check_size(nodes or 0, 0)
        allowed = MAX_NODES if nodes is None else nodes
        self.tail, self.head, used = read_arcs(tail, head, allowed)
        self.source, self.sink = _read_node(source, "source", allowed), _read_node(sink, "sink", allowed)
        self.nodes = max(used, self.source + 1, self.sink + 1) if nodes is None else int(nodes)
        self.arcs = len(self.tail)
        self.node_names = read_names(node_names, "node_names", self.nodes)
        if self.source == self.sink:
            raise InvalidProblem(f"The source and the sink are both {self.node_name(self.source)}.")
        upper, _ = read_bounds(math.inf if capacity is None else capacity, None, self.arcs, self.arc_name)
        assert upper is not None
        self.exact = MaxFlowData(upper)

    @cached_property
    def capacity(self) -> Array:
        return self.exact.capacity.toarray()

    def to_network(self) -> FlowProblem:
        """The same problem as a circulation: one more arc leads from the sink back to the source, and
        its flow is to be maximised.
        """
        capacity, returning = self.exact.capacity, np.arange(self.arcs + 1) == self.arcs
        unlimited = returning if capacity.missing is None else np.append(capacity.missing, True)
        return FlowProblem(
            np.append(self.tail, self.sink),
            np.append(self.head, self.source),
            returning,
            np.zeros(self.nodes, np.int64),
            maximize=True,
            node_names=self.node_names,
        )._bounded(replace(capacity, values=np.append(capacity.filled(0), 0), missing=unlimited))

    def __repr__(self) -> str:
        return f"<MaxFlowProblem: {self.nodes:,} nodes, {self.arcs:,} arcs>"


def _read_node(node: object, name: str, count: int) -> int:
    if type(node) is int and 0 <= node < count:
        return node
    if not isinstance(node, int | float | np.number):
        raise InvalidProblem(f"{name} is {node!r}, but must be the number of one node.")
    try:
        return int(read_indices([node], name, count, "node")[0])
    except InvalidProblem as error:
        raise InvalidProblem(str(error).replace("[0]", "", 1)) from None
