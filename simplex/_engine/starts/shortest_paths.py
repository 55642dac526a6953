"""Shortest paths between the nodes of a core, through the nodes outside it: one backward Dijkstra search.

A node's label is the highest potential that a path into the core forces on it. Where a path would force
a core node above its own potential, it would improve the core's solution. The search orders labels only
roughly, in buckets, and settles each node once: it serves to find a start, not a proof.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, free, inline, prefetch, routine, spend, step, wide, zeros
from simplex._engine.adjacency import place_arcs
from simplex._engine.contract import BASIC, EMPTY, NO_ARC, Network, States
from simplex._engine.sorting import argsort
from simplex._engine.starts.survey import SAMPLE, sort_sample

OUTSIDE = -1
UNREACHED = -(2**62)
_SETTLED = 2**63 - 1

WAYS = 4  # paths kept for each core node: as many as a round can use, and one cache line
_RESOLUTION = 32  # buckets to the typical cost, for each arc of a node; fewer put paths out of order


class _Incoming:
    tail: UInt32
    arc: Int32
    cost: Int64


class _Entry:
    node: UInt32
    next: UInt32


class Path:
    """A way out of a core node and back into the core."""

    arc: Int32  # its first, or NO_ARC
    label: Int64


_INCOMING, _ENTRY, PATH = dtype_of(_Incoming), dtype_of(_Entry), dtype_of(Path)


class Search(NamedTuple):
    first: Unsigned
    incoming: Records[_Incoming]
    """The arcs into node v, from incoming[first[v]] on."""
    label: Integers
    """The label to beat. For a core node, that of its worst path."""
    onward: Indices
    """The first arc of an outside node's way into the core."""
    buckets: Unsigned
    entries: Records[_Entry]
    shift: int
    """A bucket spans 2**shift."""


class Core(NamedTuple):
    nodes: Indices
    potential: Integers
    place: Indices
    """For each node of the network, its place in `nodes` or OUTSIDE."""
    states: States
    """For each arc of the network. Those that are not EMPTY are in the core."""


@step
def prepare(runtime: Runtime, network: Network, capacity: int, cost: int, share: float) -> Search:
    """Index the arcs of at least this capacity and this cost, or only about a share of them, the cheapest."""
    nodes, arcs, count = len(network.supply), len(network.tail), 0
    dearest, typical = _quantiles(runtime, network.cost, share)
    listed, head = empty(runtime, arcs, np.int32), empty(runtime, arcs, np.int32)
    for arc in range(arcs):
        listed[count], head[count] = arc, network.head[arc]
        count += (
            (network.capacity[arc] >= capacity) & (network.cost[arc] >= cost) & (network.cost[arc] <= dearest)
        )
    first, place = zeros(runtime, nodes + 1, np.uint32), empty(runtime, count, np.uint32)
    incoming = empty(runtime, count, _INCOMING)
    place_arcs(first, head[:count], head[:0], place, place)
    for i in range(count):
        record, arc = incoming[place[i]], listed[i]
        record.tail, record.arc, record.cost = network.tail[arc], arc, network.cost[arc]
    free(runtime, listed, head, place)
    resolution = _RESOLUTION * (count // nodes + 1)
    label, onward = empty(runtime, nodes, np.int64), empty(runtime, nodes, np.int32)
    buckets, entries = zeros(runtime, 16 << _bits(resolution), np.uint32), zeros(runtime, count + 1, _ENTRY)
    return Search(first, incoming, label, onward, buckets, entries, _bits(typical // resolution))


@inline
def _quantiles(runtime: Runtime, cost: Integers, share: float) -> tuple[int, int]:
    """The cost below which a share of the arcs lie, and the median of those of them that are positive."""
    sample = empty(runtime, SAMPLE, np.int64)
    sort_sample(runtime, cost, sample)
    low, high = 0, int((SAMPLE - 1) * share)
    while low < high and sample[low] <= 0:
        low += 1
    return sample[high] if share < 1 else _SETTLED, max(0, sample[(low + high + 1) // 2])


@step
def _bits(value: int) -> int:
    bits = 0
    while value >> bits:
        bits += 1
    return bits


@inline
def hang_outside(search: Search, states: States) -> None:
    """Add to a basis each outside node's way into the core."""
    for arc in search.onward:
        if arc != NO_ARC:
            states[arc] = BASIC


@routine
def find(runtime: Runtime, search: Search, core: Core, paths: Records[Path]) -> None:
    """Label the outside nodes, and find WAYS paths for each core node, the best first.

    No arc from an outside node may have a negative cost.
    """
    for v in range(len(search.label)):
        search.label[v], search.onward[v] = UNREACHED, NO_ARC
    for path in paths:
        path.arc, path.label = NO_ARC, UNREACHED
    order = empty(runtime, len(core.nodes), np.int32)
    argsort(runtime, core.potential, order)
    _search(search, core, order, paths)
    spend(runtime, len(search.incoming), 0)


@inline
def _search(search: Search, core: Core, order: Indices, paths: Records[Path]) -> None:
    """The buckets form a ring that moves down the labels; a label too low for it waits in the last one."""
    buckets, entries, label = search.buckets, search.entries, search.label
    mask = len(buckets) - 1
    level, waiting, pushed, popped = 0, len(order), 0, 0
    while waiting or popped < pushed:
        if waiting and (popped == pushed or core.potential[order[waiting - 1]] >> search.shift >= level):
            waiting -= 1
            v, height = wide(core.nodes[order[waiting]]), core.potential[order[waiting]]
            level = height >> search.shift if popped == pushed else level
        elif buckets[level & mask]:
            entry = entries[buckets[level & mask]]
            buckets[level & mask], popped = entry.next, popped + 1
            v, height = wide(entry.node), label[entry.node]
            _expect(search, entry.next)
            if height == _SETTLED:
                continue
            label[v] = _SETTLED
        else:
            level -= 1
            continue
        for i in range(wide(search.first[v]), wide(search.first[v + 1])):
            record = search.incoming[i]
            forced = height - record.cost
            if forced <= label[record.tail]:
                continue
            place = core.place[record.tail]
            if place == OUTSIDE:
                label[record.tail], search.onward[record.tail] = forced, record.arc
                bucket = max(min(forced >> search.shift, level), level - mask) & mask
                pushed += 1
                entries[pushed].node, entries[pushed].next = record.tail, buckets[bucket]
                buckets[bucket] = pushed
            elif core.states[record.arc] == EMPTY:
                label[record.tail] = _offer(paths, WAYS * place, record.arc, forced)


@inline
def _expect(search: Search, entry: int) -> None:
    """Start loading the arcs of the next node in a bucket, and what leads to those of the one after it."""
    following = search.entries[entry]
    start, later = wide(search.first[following.node]), search.entries[following.next]
    for line in (0, 4, 8):
        prefetch(search.incoming, start + line)
    prefetch(search.first, wide(later.node))
    prefetch(search.label, wide(later.node))
    prefetch(search.entries, wide(later.next))


@inline
def _offer(paths: Records[Path], best: int, arc: int, label: int) -> int:
    """Put a path in the place of a node's worst. Returns the label of the worst that is left."""
    rank = best + WAYS - 1
    while rank > best and label > paths[rank - 1].label:
        paths[rank].arc, paths[rank].label = paths[rank - 1].arc, paths[rank - 1].label
        rank -= 1
    paths[rank].arc, paths[rank].label = arc, label
    return paths[best + WAYS - 1].label
