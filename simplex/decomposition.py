"""Ways to read a flow: without its cycles, or as a list of paths."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simplex._engine.control import Control
from simplex._engine.flow_paths import flow_paths
from simplex._engine.residual.darts import arc_flows, residual_graph
from simplex._engine.residual.forest import cancel_cycles, new_dart_forest
from simplex._numbers import Array, Numbers, magnitude, narrowed, nearest_float, widened
from simplex._numbers.inputs import read_arcs, read_vector

_Routes = Iterator[tuple[Any, Array]]

_BITS = 62

_DUST = 1e-12
"""In a flow of floats, a path is only rounding if it is less than this of each of its arcs and ends."""


@dataclass(frozen=True, eq=False)
class FlowPath:
    """An `amount` that passes through `nodes` in order, along `arcs`. A cycle ends at its first node."""

    amount: Any
    nodes: Array
    arcs: Array

    @property
    def is_cycle(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])

    def __repr__(self) -> str:
        stops = [str(node) for node in self.nodes]
        if len(stops) > 12:
            stops[5:-5] = ["..."]
        return f"<FlowPath: {self.amount} along {' -> '.join(stops)}>"


def acyclic_flow(tail: Any, head: Any, flow: Any) -> Array:
    """The flow with its cycles cancelled: no arc carries more, and every node's balance is the same.

    A negative flow runs from head to tail. O(m log n) by link-cut trees, for each 30 bits or so by which
    the numbers pass int64.

    >>> acyclic_flow([0, 1, 2, 2], [1, 2, 1, 3], [4, 7, 3, 4]).tolist()
    [4, 4, 0, 4]
    """
    nodes, tail, head, signed = _read_flow(tail, head, flow)
    whole = signed.as_integers()
    left = _cancel(
        nodes, tail, head, np.where(tail == head, 0, abs(widened(whole.values, magnitude(whole.values))))
    )
    return replace(whole, values=narrowed(np.where(whole.values < 0, -left, left))).toarray()


def _cancel(nodes: int, tail: Array, head: Array, left: Array) -> Array:
    """Cancel the leading bits first. Each cycle that remains then has a small arc, and all that is still
    to be cancelled is at most the sum of those, so larger flows can be clipped.
    """
    ceiling, control = magnitude(left), Control()
    while True:
        shift = max(ceiling.bit_length() - _BITS, 0)
        graph = residual_graph(nodes, tail, head, (np.minimum(left, ceiling) >> shift).astype(np.int64))
        forest = new_dart_forest(graph)
        forest.usable[graph.forward] = True
        cancel_cycles(control.runtime, forest)
        left = left - (arc_flows(graph).astype(left.dtype) << shift)
        if shift == 0:
            return left
        ceiling = 2 * len(left) << shift


def decompose_flow(tail: Any, head: Any, flow: Any) -> list[FlowPath]:
    """The flow as a sum of at most n + m paths and cycles: the paths first, and larger amounts first.

    Each path leads from a node that sends more than it receives to one that receives more. A negative flow
    runs from head to tail. O(m log m), and O(n) for each path.

    >>> decompose_flow([0, 1, 2, 2], [1, 2, 1, 3], [4, 7, 3, 4])
    [<FlowPath: 4 along 0 -> 1 -> 2 -> 3>, <FlowPath: 3 along 1 -> 2 -> 1>]
    """
    nodes, tail, head, signed = _read_flow(tail, head, flow)
    amounts = _amounts(tail, head, signed.values)
    routes = flow_paths(nodes, tail, head, amounts)
    if signed.epsilon:
        routes = _without_dust(routes, nodes, tail, head, amounts, signed.epsilon)
    paths = [
        FlowPath(
            amount if signed.is_integer else nearest_float(amount, signed.denominator),
            np.append(tail[arcs[0]], head[arcs]).astype(np.intp),
            arcs,
        )
        for amount, arcs in routes
    ]
    return sorted(paths, key=lambda path: (path.is_cycle, -path.amount))


def _without_dust(
    routes: _Routes, nodes: int, tail: Array, head: Array, amounts: Array, epsilon: float
) -> _Routes:
    """A node whose floats miss balance by no more than their rounding is no real end of a path."""
    share, net = max(_DUST, 2 * epsilon), np.zeros(nodes, amounts.dtype)
    np.add.at(net, tail, amounts)
    np.subtract.at(net, head, amounts)
    if amounts.dtype.kind == "f":
        ends = np.r_[tail, head]
        noise = (
            epsilon * np.sqrt(np.bincount(ends, None, nodes)) * np.bincount(ends, np.tile(amounts, 2), nodes)
        )
        net[abs(net) <= noise / 2] = 0
    for amount, arcs in routes:
        first, last = tail[arcs[0]], head[arcs[-1]]
        sizes = [amounts[arcs].min(), *(abs(net[end]) for end in (first, last) if net[end] and first != last)]
        if amount >= min(sizes) or amount / min(sizes) >= share:
            yield amount, arcs


def _amounts(tail: Array, head: Array, values: Array) -> Array:
    """Absolute values, in a dtype that holds all that passes through any node."""
    if values.dtype.kind == "f":
        return abs(values.astype(np.float64))
    if values.dtype != object:
        sizes = abs(values.astype(np.float64))
        if all(np.bincount(end, sizes).max(initial=0) < 2**_BITS for end in (tail, head)):
            return abs(values)
    return abs(values.astype(object))


def _read_flow(tail: Any, head: Any, flow: Any) -> tuple[int, Array, Array, Numbers]:
    """The number of nodes, the arcs turned the way that their flow runs, and that flow as it was given."""
    tail, head, nodes = read_arcs(tail, head)
    signed = read_vector(flow, "flow", len(tail))
    backward = signed.values < 0
    return nodes, np.where(backward, head, tail), np.where(backward, tail, head), signed
