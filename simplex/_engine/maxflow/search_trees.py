"""Maximum flow by breadth-first trees that are kept between augmentations (Goldberg et al. 2011, "IBFS").

One forest grows out of the nodes with an excess, and one into those with a deficit, a level at a time. A dart
from the first to the second closes a path. A node whose dart to its parent that path fills is an *orphan*:
it takes the nearest parent that it can, or leaves its forest. Where paths are short, as in images, few
nodes are looked at twice.

A node's label is its level, counted from 1 at the roots, times its `side`: 1 among the excesses, -1 among
the deficits. Outside the forests it is 0.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Flags, Indices, Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, routine, spend, wide, zeros
from simplex._engine.residual.darts import DART_WORK, Residual, degree, expect_ahead, leaving, send
from simplex._engine.sorting import sampled

_ORPHAN = 2**31  # added to the dart to a parent that is lost; roots have it alone
_BLOCK = 500_000  # darts that stay in the cache; a first run on each such block does most of an image's work
_SAMPLE, _STRAYS = 64, 8  # a block is run alone if at most so many of a sample of its darts lead out of it

# The work allowed, in passes over the graph. The longer the paths, the more orphans each of them makes.
_PASSES = 19  # about what push-relabel takes on a graph that suits the trees
_SHORT = 25  # darts in the mean path, beyond which the passes fall in proportion
_EARNED = 60  # on top of that, the nodes that may be looked at for each root that is used up
_NARROW = 4  # times as wide as deep: forests that grow so without meeting will find only long paths
_GLANCE = 0.1  # passes that even those get, since the whole search may be a local one
_LEAST = 256  # work: any less is not worth the start of another method
_ADOPTION = 3  # passes for the orphans of one path. Those cut off raise each other a level at a time.
_REVIEWS = 64  # of the allowance in each pass: often enough to end a glance on time


class _Side:
    top: Int64  # the level whose darts have not been looked at
    count: Int64  # of its frontier
    work: Int64
    scanned: Int64  # nodes
    paths: Int64
    length: Int64  # of all those paths, on this side
    emptied: Int64  # roots


_SIDE = dtype_of(_Side)


class _Forests(NamedTuple):
    graph: Residual
    excess: Integers
    label: Indices
    parent: Unsigned
    orphans: Unsigned
    """A ring."""
    frontier: Unsigned
    """The nodes that have come to the top level: one half for the excesses, and one for the deficits."""
    listed: Flags
    """Which nodes are in each half of the frontier."""
    sides: Records[_Side]


@routine
def route(runtime: Runtime, graph: Residual, excess: Integers, inside: Flags) -> int:
    """Send excess to deficits for as long as the progress earns the work. Returns whether no more can go.

    If so, `inside` marks what the excess that is left can reach.
    """
    nodes, low = len(excess), 0
    label, parent = zeros(runtime, nodes, np.int32), empty(runtime, nodes, np.uint32)
    orphans, frontier = empty(runtime, nodes + 1, np.uint32), empty(runtime, 2 * nodes + 2, np.uint32)
    listed, sides = empty(runtime, len(frontier), np.bool_), empty(runtime, 2, _SIDE)
    forests = _Forests(graph, excess, label, parent, orphans, frontier, listed, sides)
    _send_to_neighbours(graph, excess)
    for high in range(1, nodes + 1):
        if graph.first[high] - graph.first[low] > _BLOCK or (low and high == nodes):
            if high - low < nodes and _holds_together(graph, low, high):
                _grow(runtime, forests, low, high)
                for v in range(low, high):
                    label[v] = 0
            low = high
    done = _grow(runtime, forests, 0, nodes)
    for v in range(nodes):
        inside[v] = label[v] > 0
    return done


@inline
def _holds_together(graph: Residual, low: int, high: int) -> bool:
    start, count, strays = wide(graph.first[low]), wide(graph.first[high] - graph.first[low]), 0
    for i in range(_SAMPLE if count else 0):
        strays += not low <= graph.darts[start + sampled(i, count)].head < high
    return strays <= _STRAYS


@routine
def _grow(runtime: Runtime, forests: _Forests, low: int, high: int) -> int:
    """`route` among the nodes from `low` up to `high`. The labels of all others must be 0."""
    graph, excess, label, parent, _, frontier, listed, sides = forests
    sending, taking, half, level = sides[0], sides[1], len(label) + 1, empty(runtime, high - low, np.uint32)
    for own in sides:
        own.top, own.count, own.work = 1, 0, 0
        own.scanned, own.paths, own.length, own.emptied = 0, 0, 0, 0
    for v in range(low, high):
        label[v], parent[v], listed[v], listed[half + v] = np.sign(excess[v]), _ORPHAN, False, False
        frontier[sending.count] = frontier[half + taking.count] = v
        sending.count, taking.count = sending.count + (excess[v] > 0), taking.count + (excess[v] < 0)
    size = wide(graph.first[high] - graph.first[low]) + high - low
    reward, due = _EARNED * size // (high - low), 0
    while sending.count and (taking.count or high - low == len(label)):
        side = -1 if taking.count and taking.work < sending.work else 1
        own = sides[wide(side < 0)]
        count, wanted = own.count, side * own.top
        for i in range(count):
            level[i] = frontier[half * (side < 0) + i]
            listed[half * (side < 0) + level[i]] = False
        own.top, own.count, own.scanned = own.top + 1, 0, own.scanned + count
        for i in range(count):
            expect_ahead(graph, level, i, count, 2)
            if label[level[i]] == wanted:
                before = sending.work + taking.work
                if before > due:
                    due, earned = before + size // _REVIEWS, reward * (sending.emptied + taking.emptied)
                    if before - earned > max(size * _passes(sending, taking), _LEAST):
                        return False
                if not _scan(forests, wide(level[i]), side, low, high):
                    return False
                spend(runtime, DART_WORK * (sending.work + taking.work - before), 0)
    return True


@inline
def _passes(sending: _Side, taking: _Side) -> float:
    """The work allowed for what is known of the length of the paths."""
    if sending.paths:
        return _PASSES * _SHORT / max((sending.length + taking.length) / sending.paths, _SHORT)
    depth, reached = sending.top + taking.top, sending.scanned + sending.count + taking.scanned + taking.count
    return _GLANCE if taking.count and reached < _NARROW * depth * depth else _PASSES


@inline
def _send_to_neighbours(graph: Residual, excess: Integers) -> None:
    """The paths of one dart need no trees."""
    for v in range(len(excess)):
        left = excess[v]
        if left > 0:
            for i in leaving(graph, v):
                dart = graph.darts[i]
                if excess[dart.head] < 0:
                    amount = min(left, dart.room, -excess[dart.head])
                    send(graph, i, amount)
                    left, excess[dart.head] = left - amount, excess[dart.head] + amount
            excess[v] = left


@inline
def _scan(forests: _Forests, v: int, side: int, low: int, high: int) -> bool:
    """Take in v's free neighbours, and fill its darts to the other forest while it keeps its level.

    False if the forests have been given up.
    """
    graph, label, here = forests.graph, forests.label, forests.label[v]
    forests.sides[wide(side < 0)].work += 1 + degree(graph, v)
    for i in leaving(graph, v):
        dart = graph.darts[i]
        if side * label[dart.head] > 0:
            continue
        along = wide(i if side > 0 else dart.mate)
        while graph.darts[along].room > 0 and side * label[dart.head] < 0:
            is_mended = _augment(forests, along)
            if label[v] != here or not is_mended:
                return is_mended
        if label[dart.head] == 0 and low <= dart.head < high and graph.darts[along].room > 0:
            label[dart.head], forests.parent[dart.head] = here + side, dart.mate
            _join_frontier(forests, dart.head, side)
    return True


@inline
def _join_frontier(forests: _Forests, v: int, side: int) -> None:
    own, half = forests.sides[wide(side < 0)], (len(forests.label) + 1) * (side < 0)
    if not forests.listed[half + v]:
        forests.frontier[half + own.count], forests.listed[half + v] = v, True
        own.count += 1


@inline
def _augment(forests: _Forests, bridge: int) -> bool:
    darts = forests.graph.darts
    v, w = darts[darts[bridge].mate].head, darts[bridge].head
    amount = min(darts[bridge].room, _room_to_root(forests, v, 1), _room_to_root(forests, w, -1))
    send(forests.graph, bridge, amount)
    is_mended = _adopt(forests, _send_to_root(forests, v, 1, amount), 1)
    return _adopt(forests, _send_to_root(forests, w, -1, amount), -1) and is_mended


@inline
def _room_to_root(forests: _Forests, v: int, side: int) -> int:
    darts, room = forests.graph.darts, 2**63 - 1
    while forests.parent[v] < _ORPHAN:
        up = darts[forests.parent[v]]
        room, v = min(room, darts[up.mate].room if side > 0 else up.room), up.head
    return min(room, side * forests.excess[v])


@inline
def _send_to_root(forests: _Forests, v: int, side: int, amount: int) -> int:
    """Returns the number of orphans, which are listed from the root down so that parents settle first."""
    darts, orphans, count = forests.graph.darts, forests.orphans, 0
    own, length = forests.sides[wide(side < 0)], side * forests.label[v]
    own.work, own.paths, own.length = own.work + length, own.paths + 1, own.length + length
    while forests.parent[v] < _ORPHAN:
        up = darts[forests.parent[v]]
        along = up.mate if side > 0 else forests.parent[v]
        send(forests.graph, along, amount)
        if darts[along].room == 0:
            forests.parent[v], orphans[count], count = _ORPHAN + wide(forests.parent[v]), v, count + 1
        v = up.head
    forests.excess[v] -= side * amount
    if forests.excess[v] == 0:
        own.emptied += 1
        orphans[count], count = v, count + 1
    for i in range(count // 2):
        orphans[i], orphans[count - 1 - i] = orphans[count - 1 - i], orphans[i]
    return count


@inline
def _adopt(forests: _Forests, back: int, side: int) -> bool:
    """Find a parent for each orphan. One whose level grows by that makes orphans of its children.

    The search goes round its darts from the one to the lost parent, since those before it were tried last.
    False where that takes too long.
    """
    graph, label, parent, own = forests.graph, forests.label, forests.parent, forests.sides[wide(side < 0)]
    front, last, most = 0, len(label), own.work + _ADOPTION * (len(graph.darts) + len(label))
    while front != back and own.work <= most:
        v, front = forests.orphans[front], front + 1 if front < last else 0
        level, lowest, best = side * label[v], own.top, np.uint32(_ORPHAN)
        own.work += 1 + degree(graph, wide(v))
        start, end = wide(graph.first[v]), wide(graph.first[v + 1])
        resume = max(wide(parent[v]) - _ORPHAN, start)
        for turn in range(resume, resume + end - start):
            i = turn if turn < end else turn - (end - start)
            dart = graph.darts[i]
            there = side * label[dart.head]
            if 0 < there < lowest and (graph.darts[dart.mate].room if side > 0 else dart.room) > 0:
                lowest, best = there, np.uint32(i)
                if there < level:
                    break
        parent[v] = best
        if lowest < level:
            continue
        label[v] = 0 if best == _ORPHAN else side * (lowest + 1)
        if lowest + 1 == own.top:
            _join_frontier(forests, v, side)
        for i in leaving(graph, v):
            dart = graph.darts[i]
            if parent[dart.head] == dart.mate and label[dart.head]:
                parent[dart.head], forests.orphans[back] = _ORPHAN + wide(dart.mate), dart.head
                back = back + 1 if back < last else 0
                _expect(graph, dart.head)
    return front == back


@inline
def _expect(graph: Residual, v: int) -> None:
    """Start loading v's first two cache lines of darts."""
    prefetch(graph.darts, wide(graph.first[v]))
    prefetch(graph.darts, wide(graph.first[v]) + 4)
