"""A networkx graph as arrays, and results in the graph's own nodes and types of number."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from simplex._base import require
from simplex._numbers import Exact, Numbers, decimal_text, nearest_float
from simplex._numbers.inputs import read_numbers, read_vector
from simplex.errors import InvalidProblem

nx = require("networkx", "networkx")

Flows = dict[Hashable, dict[Hashable, Any]]
Kind = Callable[[Exact], Any]


class Arcs:
    """A graph's edges in the order of its adjacency. An undirected edge is an arc each way."""

    def __init__(self, graph: Any) -> None:
        # Left in the cache, the graph would draw networkx's warning about stale copies at the next call.
        (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("ettree", None)
        self.graph, self.multiple = graph, graph.is_multigraph()
        self.adjacency = dict(graph.adjacency())
        self.nodes = list(self.adjacency)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        around = self.adjacency.values()
        self.tail = np.repeat(np.arange(len(around)), np.fromiter(map(len, around), np.intp))
        self.head = np.array([self.index[node] for neighbours in around for node in neighbours], np.intp)
        self.data = [data for neighbours in around for data in neighbours.values()]
        if self.multiple:
            parallel = np.fromiter(map(len, self.data), np.intp)
            self.tail, self.head = np.repeat(self.tail, parallel), np.repeat(self.head, parallel)
            self.data = [data for keyed in self.data for data in keyed.values()]

    def attribute(self, name: Any, default: Any) -> list[Any]:
        if callable(name):
            raise NotImplementedError("ettree takes the name of an attribute here, not a function.")
        return [data.get(name, default) for data in self.data]

    def computed(self, function: Callable[[Hashable, Hashable, Any], Any]) -> list[Any]:
        """An undirected edge is passed as `graph.edges` has it. A loop is not passed, and has None."""
        ends = (self.tail, self.head) if self.graph.is_directed() else np.sort((self.tail, self.head), axis=0)
        arcs = zip(*(end.tolist() for end in ends), self.data, strict=True)
        return [None if u == v else function(self.nodes[u], self.nodes[v], data) for u, v, data in arcs]

    def demands(self, name: Any) -> list[Any]:
        stated = dict(self.graph.nodes(data=True))
        return [stated[node].get(name, 0) for node in self.nodes]

    def node(self, index: int) -> str:
        return f"node {self.nodes[index]!r}"

    def edge(self, arc: int) -> str:
        """An arc as networkx writes it: its two nodes and, in a multigraph, its key."""
        tail, head = self.nodes[self.tail[arc]], self.nodes[self.head[arc]]
        keyed = self.adjacency[tail][head].items() if self.multiple else ()
        return f"edge {(tail, head, *[key for key, data in keyed if data is self.data[arc]][:1])!r}"

    def flows(self, flow: Numbers, kind: Kind) -> Flows:
        """As in networkx, an edge that is not used has the integer 0."""
        used = np.flatnonzero(flow.values)
        amounts = np.zeros(len(flow), object)
        amounts[used] = flow[used].toarray() if flow.epsilon else list(map(kind, flow[used].tolist()))
        each = iter(amounts.tolist())
        if not self.multiple:
            return {node: dict(zip(around, each, strict=False)) for node, around in self.adjacency.items()}
        return {
            node: {other: dict(zip(keys, each, strict=False)) for other, keys in around.items()}
            for node, around in self.adjacency.items()
        }


class Found(NamedTuple):
    """`kind` gives the flow's amounts their type."""

    arcs: Arcs
    cost: Any
    flow: Numbers
    kind: Kind

    def flows(self) -> Flows:
        return self.arcs.flows(self.flow, self.kind)


def places(values: list[Any], *wanted: float | None) -> list[int]:
    if not any(each in values for each in wanted):
        return []
    return [index for index, value in enumerate(values) if value in wanted]


def numbers(values: list[Any], what: str, owner: Callable[[int], str], *, unlimited: bool = False) -> Numbers:
    """With `unlimited`, `inf` is missing, and does not make floats of the others."""
    absent, finite = None, values
    if unlimited and math.inf in values:
        absent = np.array([value == math.inf for value in values], bool)
        finite = [0 if value == math.inf else value for value in values]
    try:
        return replace(read_vector(finite, what), missing=absent)
    except InvalidProblem as error:
        cause, alone = error, np.empty((), object)
    try:
        for index, alone[()] in enumerate(finite):
            read_numbers(alone, f"the {what} of {owner(index)}")
    except InvalidProblem as error:
        cause = error
    raise nx.NetworkXError(str(cause)) from cause


def kind_of(*columns: list[Any], is_float: bool) -> Kind:
    """What turns an exact result into the type that arithmetic on these numbers would have given it."""
    if is_float:
        return nearest_float
    types = {kind for column in columns for kind in set(map(type, column))}
    if any(issubclass(kind, Fraction) for kind in types):
        return Fraction
    if not any(issubclass(kind, Decimal) for kind in types):
        return int
    is_decimal = any(isinstance(x, Decimal) and x.is_finite() for column in columns for x in column)
    return _decimal if is_decimal else int


def _decimal(value: Exact) -> Decimal:
    return Decimal(decimal_text(value))
