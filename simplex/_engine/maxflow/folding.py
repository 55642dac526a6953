"""A maximum-flow problem as excesses and deficits in a residual graph, which often has far fewer darts.

An arc from the source is folded into an excess at its head, and one to the sink into a deficit at its tail.
Two opposite arcs share one pair of darts, and so do parallel arcs that stand near each other in the list.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Integers, Unsigned
from ettree._compile import Runtime, empty, inline, routine, spend, wide, zeros
from simplex._engine.contract import CUT_LIMIT, CutNetwork
from simplex._engine.residual.darts import DART, Residual

_ALONE, _FOLLOWING, _GIVEN, _TAKEN, _USELESS, _PARALLEL = range(-1, -7, -1)

# The searches for opposite and parallel arcs live on credit, so they cost little where there are few to find.
_PROBE, _REWARD, _ADVANCE = 8, 40, 100_000


class Folded(NamedTuple):
    graph: Residual
    excess: Integers
    role: Indices
    """For each arc, the opposite arc that its darts also stand for, or one of the constants above.

    One that adds its capacity to an earlier arc has _PARALLEL less that arc's number.
    """


@inline
def fold(runtime: Runtime, network: CutNetwork) -> Folded:
    nodes, arcs = network.nodes, len(network.tail)
    first, forward = zeros(runtime, nodes + 1, np.uint32), empty(runtime, arcs, np.uint32)
    excess, role = zeros(runtime, nodes, np.int64), empty(runtime, arcs, np.int32)
    darts = _assign_roles(runtime, network, excess, role, first, forward)
    folded = Folded(Residual(empty(runtime, darts, DART), first, forward), excess, role)
    _place_darts(runtime, network, folded)
    return folded


@routine
def _assign_roles(
    runtime: Runtime, network: CutNetwork, excess: Integers, role: Indices, first: Unsigned, chain: Unsigned
) -> int:
    """Returns the number of darts, and leaves in `first` where each node's end.

    The arcs from a node to later ones are chained from `latest`, each by its number plus one. So is the
    last arc into each node noted in `entering`, which finds the parallel arcs of a list in order of tails.
    """
    tail, head, capacity, nodes, source, sink = network
    latest, given, taken = zeros(runtime, nodes, np.uint32), 0, 0
    entering, added, credit = zeros(runtime, nodes, np.uint32), 0, _ADVANCE
    excess[source], excess[sink] = CUT_LIMIT, -CUT_LIMIT
    for arc in range(len(tail)):
        v, w, room = tail[arc], head[arc], capacity[arc]
        if (room == 0) | (v == w) | (w == source) | (v == sink):
            role[arc] = _USELESS
        elif v == source and w != sink and given + room <= CUT_LIMIT:
            role[arc], excess[w], given = _GIVEN, excess[w] + room, given + room
        elif w == sink and v != source and taken + room <= CUT_LIMIT:
            role[arc], excess[v], taken = _TAKEN, excess[v] - room, taken + room
        else:
            if credit > 0:
                other, credit = wide(entering[w]) - 1, credit - 1
                if other >= 0 and tail[other] == v and added + room <= CUT_LIMIT:
                    role[arc], added, credit = _PARALLEL - other, added + room, credit + _REWARD
                    continue
                entering[w] = arc + 1
            role[arc] = _ALONE
            if v < w:
                chain[arc], latest[v] = latest[v], arc + 1
    credit = _ADVANCE
    for arc in range(len(tail)):
        v, w = tail[arc], head[arc]
        link = wide(latest[w]) if v > w and role[arc] == _ALONE else 0
        while link and credit > 0:
            other, credit = link - 1, credit - _PROBE
            if head[other] == v and role[other] == _ALONE:
                role[other], role[arc], credit = arc, _FOLLOWING, credit + _REWARD
                break
            link = wide(chain[other])
        credit += 1
        if role[arc] >= _ALONE:
            first[v] += 1
            first[w] += 1
    for node in range(nodes):
        first[node + 1] += first[node]
    spend(runtime, 2 * len(tail), 0)
    return wide(first[nodes])


@routine
def _place_darts(runtime: Runtime, network: CutNetwork, folded: Folded) -> None:
    (darts, first, forward), role = folded.graph, folded.role
    parallel = False
    for arc in range(len(role) - 1, -1, -1):
        parallel |= role[arc] <= _PARALLEL
        if role[arc] >= _ALONE:
            v, w = network.tail[arc], network.head[arc]
            out, back = wide(first[v]) - 1, wide(first[w]) - 1
            first[v], first[w], forward[arc] = out, back, out
            darts[out].room, darts[out].head, darts[out].mate = network.capacity[arc], w, back
            darts[back].room, darts[back].head, darts[back].mate = 0, v, out
            if role[arc] != _ALONE:
                darts[back].room, forward[role[arc]] = network.capacity[role[arc]], back
    for arc in range(len(role) if parallel else 0):
        if role[arc] <= _PARALLEL:
            darts[forward[_PARALLEL - role[arc]]].room += network.capacity[arc]
    spend(runtime, 2 * len(role), 0)


@routine
def unfold(runtime: Runtime, network: CutNetwork, folded: Folded, flow: Integers) -> int:
    """Write out the flow, and return its value. No excess or deficit may have grown; they are used up."""
    graph, excess, role = folded
    value = CUT_LIMIT + excess[network.sink]
    for arc in range(len(role) - 1, -1, -1):  # so that parallel arcs have left a dart before it is read
        room = network.capacity[arc]
        if role[arc] >= _FOLLOWING:
            flow[arc] = max(room - graph.darts[graph.forward[arc]].room, 0)
        elif role[arc] <= _PARALLEL:
            dart = graph.darts[graph.forward[_PARALLEL - role[arc]]]
            unused = min(room, dart.room)
            flow[arc], dart.room = room - unused, dart.room - unused
        elif role[arc] == _GIVEN:
            v = network.head[arc]
            unused = min(room, max(excess[v], 0))
            flow[arc], excess[v] = room - unused, excess[v] - unused
        elif role[arc] == _TAKEN:
            v = network.tail[arc]
            unused = min(room, max(-excess[v], 0))
            flow[arc], excess[v], value = room - unused, excess[v] + unused, value + room - unused
        elif role[arc] == _USELESS:
            flow[arc] = 0
    return value
