"""Taking out a source or a sink whose arcs must all be full.

Textbooks draw an assignment or a transportation problem with one source and one sink. Without those two, the
nodes next to them are the terminals that they stand for, and the other starts can see what the network is.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, inline, routine
from simplex._engine.contract import FULL, UNLIMITED, Network
from simplex._engine.primal.result import Result

NOBODY = -1
_LEAST_SHARE = 0.01  # of the nodes, that it must have arcs to. With fewer, a copy does not pay.


class Forced(NamedTuple):
    source: int
    sink: int


@inline
def find_forced(network: Network) -> Forced:
    """The largest source and the largest sink, or NOBODY for one whose arcs have room to spare."""
    tail, head, _, capacity, supply = network
    source = sink = total = leaving = entering = out = into = 0
    for v, amount in enumerate(supply):
        source, sink = v if amount > supply[source] else source, v if amount < supply[sink] else sink
        total += max(amount, 0)
    if not total or 2 * max(supply[source], -supply[sink]) < total:
        return Forced(NOBODY, NOBODY)
    for arc in range(len(tail)):
        v, w, is_open = tail[arc], head[arc], capacity[arc] == UNLIMITED
        leaves, enters = (v == source) & (w != source), (w == sink) & (v != sink)
        room, weight = 0 if is_open else capacity[arc], -len(tail) if is_open else 1
        leaving, out = leaving + room * leaves, out + weight * leaves
        entering, into = entering + room * enters, into + weight * enters
    least = _LEAST_SHARE * len(supply)
    return Forced(
        source if leaving == supply[source] and out > least else NOBODY,
        sink if entering == -supply[sink] and into > least else NOBODY,
    )


@inline
def without(runtime: Runtime, network: Network, forced: Forced) -> Network:
    """The same nodes and arcs, with no capacity at those two, and what they send already sent."""
    tail, head, cost, capacity, supply = network
    room, left = empty(runtime, len(tail), np.int64), empty(runtime, len(supply), np.int64)
    for v, amount in enumerate(supply):
        left[v] = amount
    for arc in range(len(tail)):
        v, w = tail[arc], head[arc]
        room[arc] = 0 if _is_full(forced, v, w) or _is_full(forced, w, v) else capacity[arc]
        if _is_full(forced, v, w):
            left[v] -= capacity[arc]
            left[w] += capacity[arc]
    return Network(tail, head, cost, room, left)


@inline
def _is_full(forced: Forced, tail: int, head: int) -> bool:
    return (tail == forced.source or head == forced.sink) and tail != head


@routine
def put_back(runtime: Runtime, network: Network, forced: Forced, result: Result) -> None:
    """Make an optimum without them one of the whole network."""
    (tail, head, cost, capacity, _), potential = network, result.potential
    for arc in range(len(tail)):
        v, w = tail[arc], head[arc]
        if _is_full(forced, v, w) and capacity[arc]:
            result.flow[arc], result.basis.arcs[arc] = capacity[arc], FULL
            _part(potential, forced, v, w, cost[arc])
        elif _is_full(forced, w, v) and capacity[arc]:
            _part(potential, forced, w, v, -cost[arc])


@inline
def _part(potential: Integers, forced: Forced, v: int, w: int, cost: int) -> None:
    """Lower the source or raise the sink until it would pay to send more from v to w."""
    if v == forced.source:
        potential[v] = min(potential[v], potential[w] - cost)
    else:
        potential[w] = max(potential[w], potential[v] + cost)
