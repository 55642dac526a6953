"""A flow that keeps its bounds but need not balance, with potentials: what the dual starts work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Indices, Int32, Integers, UInt32, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, routine, spend, wide
from simplex._engine.adjacency import place_arcs
from simplex._engine.contract import Network
from simplex._engine.residual.darts import Dart, Residual

BALANCED, SPENT, STUCK = range(3)
"""How a method ends: with a flow, at the end of its budget, or at some excess that can reach no deficit."""

NODE_WORK = 8
"""What looking at a node costs beyond its darts."""

NARROW_LIMIT = 2**31 - 1
"""Costs and rooms up to this fit in NARROW darts, which take two thirds of the memory and less time."""

_AHEAD = 24  # arcs that take as long to enter as one miss of the cache


class _NarrowDart:
    cost: Int32
    room: Int32
    head: UInt32
    mate: UInt32


WIDE, NARROW = dtype_of(Dart), dtype_of(_NarrowDart)


class Pseudoflow(NamedTuple):
    graph: Residual
    potential: Integers
    excess: Integers


@inline
def new_pseudoflow(runtime: Runtime | None, network: Network, kind: DTypeLike) -> Pseudoflow:
    """Room for one, with NARROW or WIDE darts."""
    nodes, darts = len(network.supply), empty(runtime, 2 * len(network.tail), kind)
    first, forward = empty(runtime, nodes + 1, np.uint32), empty(runtime, len(network.tail), np.uint32)
    graph = Residual(darts, first, forward)
    return Pseudoflow(graph, empty(runtime, nodes, np.int64), empty(runtime, nodes, np.int64))


@routine
def fill(runtime: Runtime, network: Network, state: Pseudoflow, flow: Integers, ample: int) -> None:
    """Enter a flow, or if that is empty fill just the arcs of negative cost, with potentials of zero.

    No arc gets more room than `ample`. One with none becomes two loops, so that a dart without room always
    has a mate with some, or leads nowhere.
    """
    (darts, first, forward), (tail, head, cost, capacity, supply) = state.graph, network
    for v in range(len(supply)):
        first[v + 1], state.potential[v], state.excess[v] = 0, 0, supply[v]
    first[0], backward = 0, empty(runtime, len(forward), np.uint32)
    place_arcs(first, tail, head, forward, backward)
    for arc in range(len(forward)):
        prefetch(darts, wide(backward[min(arc + _AHEAD, len(forward) - 1)]))
        v, w, room = tail[arc], head[arc], min(capacity[arc], ample)
        along, against = darts[forward[arc]], darts[backward[arc]]
        sent = flow[arc] if len(flow) else room if cost[arc] < 0 else 0
        along.cost, along.room, along.head = cost[arc], room - sent, w if room else v
        against.cost, against.room, against.head = -cost[arc], sent, v if room else w
        along.mate, against.mate = backward[arc], forward[arc]
        if sent:
            state.excess[v] -= sent
            state.excess[w] += sent
    spend(runtime, 4 * len(forward), 0)


@inline
def imbalance(state: Pseudoflow) -> float:
    """The sum of the excesses, and one more, so that it can be divided by."""
    total = 1.0
    for excess in state.excess:
        total += max(excess, 0)
    return total


@inline
def note(trail: Indices, entry: int) -> None:
    """A trail is empty, or a count and then as many nodes moved and darts used (as ~dart) as fit."""
    if len(trail) and trail[0] < len(trail) - 1:
        trail[0] += 1
        trail[trail[0]] = entry
