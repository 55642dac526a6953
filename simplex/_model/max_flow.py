"""The maximum-flow problem."""

import math
from collections.abc import Collection, Set
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simplex._base import InvalidProblem, public
from simplex._model.network import FlowProblem
from simplex._model.problem import Names, NetworkProblem
from simplex._numbers import Array, Numbers, joined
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
        source: Any,
        sink: Any,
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
        self.source, self.sink = _read_ends(source, "source", allowed), _read_ends(sink, "sink", allowed)
        sources, sinks = self._terminals
        self.nodes = max(used - 1, *sources, *sinks) + 1 if nodes is None else int(nodes)
        self.arcs = len(self.tail)
        self.node_names = read_names(node_names, "node_names", self.nodes)
        for node in sorted(set(sources).intersection(sinks)):
            raise InvalidProblem(f"The source and the sink are both {self.node_name(node)}.")
        upper, _ = read_bounds(math.inf if capacity is None else capacity, None, self.arcs, self.arc_name)
        assert upper is not None
        self.exact = MaxFlowData(upper)

    @classmethod
    def _of(cls, tail: Array, head: Array, capacity: Numbers, source: int, sink: int, nodes: int) -> Any:
        """From arcs that are already valid."""
        problem = object.__new__(cls)
        problem.tail, problem.head, problem.exact, problem.arcs = tail, head, MaxFlowData(capacity), len(tail)
        problem.source, problem.sink, problem.nodes, problem.node_names = source, sink, nodes, None
        return problem

    @property
    def _terminals(self) -> tuple[list[int], list[int]]:
        """The sources and the sinks."""
        return _listed(self.source), _listed(self.sink)

    @cached_property
    def capacity(self) -> Array:
        return self.exact.capacity.toarray()

    def to_network(self) -> FlowProblem:
        """The same problem as a circulation: one more arc leads from the sink back to the source, and
        its flow is to be maximised. Of several, that is from the first sink to the first source. Unlimited
        arcs follow it, from that source to each other one and then from each other sink to that sink.
        """
        capacity, ((source, *sources), (sink, *sinks)) = self.exact.capacity, self._terminals
        tail, head = [sink, *[source] * len(sources), *sinks], [source, *sources, *[sink] * len(sinks)]
        return FlowProblem(
            np.append(self.tail, tail),
            np.append(self.head, head),
            np.arange(self.arcs + len(tail)) == self.arcs,
            np.zeros(self.nodes, np.int64),
            maximize=True,
            node_names=self.node_names,
        )._bounded(joined(capacity, replace(Numbers.absent(len(tail)), denominator=capacity.denominator)))

    def __repr__(self) -> str:
        return f"<MaxFlowProblem: {self.nodes:,} nodes, {self.arcs:,} arcs>"


def _listed(ends: int | Array) -> list[int]:
    return ends.tolist() if isinstance(ends, np.ndarray) else [ends]


def _read_ends(ends: Any, name: str, count: int) -> Any:
    """One node as an int, or several as a sorted array."""
    if not isinstance(ends, Collection) or isinstance(ends, str | bytes) or getattr(ends, "ndim", 1) == 0:
        return _read_node(ends, name, count)
    nodes = read_indices(list(ends) if isinstance(ends, Set) else ends, name, count, "node")
    if not len(nodes) or np.asarray(ends).dtype == np.bool_:
        raise InvalidProblem(
            f"{name} must be a node or a list of nodes, not {'a mask' if len(nodes) else 'empty'}."
        )
    return np.unique(nodes)


def _read_node(node: object, name: str, count: int) -> int:
    if type(node) is int and 0 <= node < count:
        return node
    if not isinstance(node, int | float | np.number):
        raise InvalidProblem(f"{name} is {node!r}, but must be the number of one node, or a list of nodes.")
    try:
        return int(read_indices([node], name, count, "node")[0])
    except InvalidProblem as error:
        raise InvalidProblem(str(error).replace("[0]", "", 1)) from None
