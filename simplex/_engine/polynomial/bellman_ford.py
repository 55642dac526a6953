"""Shortest paths over darts of any cost: potentials for an optimal flow, or else a negative cycle."""

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, inline, routine, spend
from simplex._engine.contract import UNLIMITED, Network, Outcome, Status
from simplex._engine.control import Control
from simplex._engine.residual import darts
from simplex._engine.residual.darts import DART_WORK, NO_DART, Residual, leaving, node_count, tail_of


def shortest_paths(graph: Residual, cost: Integers, control: Control) -> tuple[Integers, list[int]]:
    """The least cost of a path into each node, and no darts; or the darts of a negative cycle. O(nm)."""
    distance, via = np.zeros(node_count(graph), np.int64), np.full(node_count(graph), NO_DART)
    on_cycle = _relax(control.runtime, graph, cost, distance, via)
    cycle = [] if on_cycle == NO_DART else [on_cycle]
    while cycle and (dart := via[graph.darts["head"][graph.darts["mate"][cycle[-1]]]]) != on_cycle:
        cycle.append(dart)
    return distance, cycle[::-1]


def find_unbounded(network: Network, control: Control) -> Outcome | None:
    """The outcome, if there is a cycle round which any amount can be sent at a gain."""
    unlimited = network.capacity == UNLIMITED
    gainful = unlimited & (network.cost < 0)
    cycle = np.flatnonzero(gainful & (network.tail == network.head))[:1].astype(np.int32)
    if gainful.any() and not len(cycle):
        graph = darts.residual_graph(
            len(network.supply), network.tail, network.head, unlimited.astype(np.int64)
        )
        cycle = darts.dart_arcs(graph)[
            shortest_paths(graph, darts.dart_costs(graph, network.cost), control)[1]
        ]
    return (
        Outcome(Status.UNBOUNDED, 0 * network.cost, 0 * network.supply, 0, cycle=cycle)
        if len(cycle)
        else None
    )


@routine
def _relax(runtime: Runtime, graph: Residual, cost: Integers, distance: Integers, via: Integers) -> int:
    """Look for a cycle after each n nodes, so that no distance passes twice a path's cost."""
    nodes = node_count(graph)
    queue, queued = empty(runtime, nodes, np.int64), empty(runtime, nodes, np.bool_)
    visitor, done, found = empty(runtime, nodes, np.int64), 0, nodes
    for v in range(nodes):
        queue[v], queued[v] = v, True
    while done < found:
        v = queue[done % nodes]
        done, queued[v] = done + 1, False
        for dart in leaving(graph, v):
            w = graph.darts[dart].head
            if graph.darts[dart].room > 0 and distance[v] + cost[dart] < distance[w]:
                distance[w], via[w] = distance[v] + cost[dart], dart
                if not queued[w]:
                    queue[found % nodes], queued[w] = w, True
                    found += 1
        if done % nodes == 0:
            spend(runtime, DART_WORK * len(cost), 0)
            on_cycle = _dart_on_cycle(graph, via, visitor)
            if on_cycle != NO_DART:
                return on_cycle
    return NO_DART


@inline
def _dart_on_cycle(graph: Residual, via: Integers, visitor: Integers) -> int:
    """Follow `via` back from every node. A cycle among those darts has negative cost."""
    nodes = node_count(graph)
    for v in range(nodes):
        visitor[v] = nodes
    for start in range(nodes):
        v = start
        while visitor[v] == nodes and via[v] != NO_DART:
            visitor[v] = start
            v = tail_of(graph, via[v])
        if visitor[v] == start:
            return via[v]
    return NO_DART
