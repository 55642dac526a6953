"""The residual graph, on which the maximum-flow and cycle-cancelling methods work.

Each arc is two *darts*, one in each direction, and each node's darts lie side by side.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, kernel, prefetch, wide, zeros
from ettree._kernels.records import NO, YES
from simplex._engine.adjacency import place_arcs
from simplex._engine.contract import UNLIMITED, Network

NO_DART = -1

FORWARD, BACKWARD = NO, YES
"""The ways to `explore`."""

DART_WORK = 4
"""For `spend`: a dart or a tree node that a search looks at is a read at random, unlike an arc priced."""

_AHEAD = 4  # nodes whose darts take as long to read as one miss of the cache


class Dart:
    cost: Int64  # only in the darts of a pseudoflow
    room: Int64  # what more it can carry
    head: UInt32
    mate: UInt32  # the dart that undoes it


DART = dtype_of(Dart, without="cost")


class Residual(NamedTuple):
    darts: Records[Dart]
    first: Unsigned
    """The darts that leave v are first[v] up to first[v + 1]."""
    forward: Unsigned
    """For each arc, the dart that runs its way."""


def residual_graph(
    nodes: int, tail: Indices, head: Indices, capacity: Integers, flow: Integers | None = None
) -> Residual:
    """The residual graph of a flow, by default of none. Self-loops get no room, and must have no flow."""
    graph = new_residual(None, nodes, tail, head, capacity)
    if flow is not None:
        graph.darts["room"][graph.forward] -= flow
        graph.darts["room"][graph.darts["mate"][graph.forward]] = flow
    return graph


@inline
def new_residual(
    runtime: Runtime | None, nodes: int, tail: Indices, head: Indices, capacity: Integers
) -> Residual:
    forward, backward = empty(runtime, len(tail), np.uint32), empty(runtime, len(tail), np.uint32)
    graph = Residual(empty(runtime, 2 * len(tail), DART), zeros(runtime, nodes + 1, np.uint32), forward)
    _place_darts(graph, tail, head, capacity, backward)
    return graph


@kernel
def _place_darts(
    graph: Residual, tail: Indices, head: Indices, capacity: Integers, backward: Unsigned
) -> None:
    place_arcs(graph.first, tail, head, graph.forward, backward)
    for arc in range(len(tail)):
        out, back = graph.darts[graph.forward[arc]], graph.darts[backward[arc]]
        out.room, out.head, out.mate = (
            capacity[arc] if tail[arc] != head[arc] else 0,
            head[arc],
            backward[arc],
        )
        back.room, back.head, back.mate = 0, tail[arc], graph.forward[arc]


def ample_capacity(network: Network) -> int:
    """More than any arc carries in a basic solution."""
    finite = network.capacity[network.capacity != UNLIMITED]
    return int(finite.sum() + network.supply[network.supply > 0].sum()) + 1


def finite_capacities(network: Network) -> Integers:
    return np.minimum(network.capacity, ample_capacity(network))


def arc_flows(graph: Residual) -> Integers:
    flow = np.empty(len(graph.forward), np.int64)
    read_flows(graph, flow)
    return flow


@kernel
def read_flows(graph: Residual, flow: Integers) -> None:
    for arc in range(len(flow)):
        flow[arc] = graph.darts[graph.darts[graph.forward[arc]].mate].room


def network_flows(graph: Residual, network: Network) -> Integers:
    """The flows on a network's own arcs, which come first in the graph, with its gainful self-loops full."""
    gainful_loop = (network.tail == network.head) & (network.cost < 0)
    return np.where(gainful_loop, network.capacity, arc_flows(graph)[: len(network.tail)])


def dart_costs(graph: Residual, cost: Integers) -> Integers:
    costs = np.empty(len(graph.darts), np.int64)
    costs[graph.forward], costs[graph.darts["mate"][graph.forward]] = cost, -cost
    return costs


def dart_arcs(graph: Residual) -> Indices:
    """For each dart, its arc."""
    arcs = np.empty(len(graph.darts), np.int32)
    arcs[graph.forward] = arcs[graph.darts["mate"][graph.forward]] = np.arange(len(graph.forward))
    return arcs


@inline
def node_count(graph: Residual) -> int:
    return len(graph.first) - 1


@inline
def leaving(graph: Residual, v: int) -> range:
    return range(graph.first[v], graph.first[v + 1])


@inline
def degree(graph: Residual, v: int) -> int:
    return wide(graph.first[v + 1]) - wide(graph.first[v])


@inline
def expect_ahead(graph: Residual, queue: Unsigned, position: int, size: int, lines: int) -> None:
    """Start loading darts of a node that soon leaves a queue, and what leads to those of a later one."""
    if position + 2 * _AHEAD < size:
        prefetch(graph.first, wide(queue[position + 2 * _AHEAD]))
        start = wide(graph.first[queue[position + _AHEAD]])
        for line in range(lines):
            prefetch(graph.darts, start + 3 * line)


@inline
def head_of(graph: Residual, dart: int) -> int:
    return wide(graph.darts[dart].head)


@inline
def mate_of(graph: Residual, dart: int) -> int:
    return wide(graph.darts[dart].mate)


@inline
def tail_of(graph: Residual, dart: int) -> int:
    return head_of(graph, mate_of(graph, dart))


@inline
def send(graph: Residual, dart: int, amount: int) -> None:
    graph.darts[dart].room -= amount
    graph.darts[graph.darts[dart].mate].room += amount


class Search(NamedTuple):
    """What a breadth-first search found."""

    distance: Unsigned
    """The number of nodes, for a node that was not reached."""
    order: Unsigned
    """The nodes reached, nearest first."""
    via: Unsigned
    """The dart that leads from each of them one step back to the start."""


@inline
def new_search(runtime: Runtime | None, nodes: int) -> Search:
    return Search(
        empty(runtime, nodes, np.uint32), empty(runtime, nodes, np.uint32), empty(runtime, nodes, np.uint32)
    )


@kernel
def explore(graph: Residual, search: Search, start: int, backward: bool) -> int:
    """Search from `start` along darts with room, or against them. Returns how many nodes were reached."""
    for v in range(node_count(graph)):
        search.distance[v] = node_count(graph)
    search.distance[start], search.order[0] = 0, start
    return _spread(graph, search, 1, backward)


@inline
def explore_excess(graph: Residual, search: Search, excess: Integers, backward: bool) -> int:
    """`explore` from all nodes with an excess, or backward from all with a deficit."""
    reached = 0
    for v in range(len(excess)):
        starts = excess[v] < 0 if backward else excess[v] > 0
        search.distance[v], search.order[reached] = 0 if starts else len(excess), v
        reached += starts
    return _spread(graph, search, reached, backward)


@inline
def _spread(graph: Residual, search: Search, reached: int, backward: bool) -> int:
    distance, order, via = search
    nodes, done = node_count(graph), 0
    while done < reached:
        expect_ahead(graph, order, done, reached, 2)
        v = order[done]
        done += 1
        for index in leaving(graph, v):
            dart = graph.darts[index]
            w = dart.head
            if distance[w] == nodes and graph.darts[dart.mate if backward else index].room > 0:
                distance[w], via[w], order[reached] = distance[v] + 1, dart.mate, w
                reached += 1
    return reached


def search_from(graph: Residual, start: int, *, backward: bool = False) -> Search:
    search = new_search(None, node_count(graph))
    return search._replace(order=search.order[: explore(graph, search, start, backward)])
