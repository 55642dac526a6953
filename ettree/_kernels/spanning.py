"""A minimum spanning forest under any changes, in O(m^(2/3)) amortised, after Frederickson's clusters (1985).

Every tree hangs from one more vertex, the root, by an artificial edge, so each change is a swap of two edges.
A link-cut tree finds the heaviest edge of a cycle. The Euler tour is one level of about m^(1/3) blocks, and
holds both ends of each spare edge beside their vertices. A table has the lightest spare edge between each two
blocks. A side of a tree edge is a run of blocks, so its replacement is the least entry between those and the
rest. A change touches O(1) blocks, whose rows are made anew when the table is next read.

An edge has a *place* in `edges`, from 1. While it is in the forest it also has a *slot*.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Indices, Int32, Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import inline, kernel, prefetch, step, wide
from ettree._compile.lanes import first_bit
from ettree._kernels import blocked_tour, link_cut
from ettree._kernels.arithmetic import INT_MAX
from ettree._kernels.edge_table import leader
from ettree._kernels.records import EXTREMES, FIRST
from ettree._kernels.sequences import binary, blocked
from ettree._kernels.sequences.blocked import Blocks, child, index_of, item, parent, size

OFFER, WITHDRAW, REWEIGH, RIVAL, CONNECTED = range(5)
NO_EDGE = 0
"""The place of an artificial edge, or of none. It is heavier than any other."""
SPARE = -1
"""In place of a slot."""

_BLOCKS = 6  # times the cube root of the elements. Reading a block's edges costs more than reading its row.
_AHEAD = 16  # ends, which take about as long to read as memory takes to answer
_PATIENCE = 16  # one block in so many may be split off before any are merged


class Edge:
    key: Int64  # in the order of the weights
    number: Int64  # which breaks ties
    v: Int32
    w: Int32
    slot: Int32


class Spanning(NamedTuple):
    tour: Blocks
    """The vertices and the root, two crossings for each slot, and two ends for each place."""
    paths: link_cut.LinkCut
    edges: Records[Edge]
    held: Indices
    """The place of the edge in each slot."""
    lightest: Indices
    """Row by row, for each two blocks."""
    filled: NDArray[np.uint64]
    """A bit for each entry of `lightest` that is an edge. The row of block NONE is scratch."""


def new_spanning(vertices: int, places: int, columns: Mapping[str, Sequence[int]]) -> Spanning:
    """Kruskal's algorithm on edges in the order given, which take the places from 1 on. O(places)."""
    edges, count = np.zeros(places, dtype_of(Edge)), len(columns["key"])
    edges[NO_EDGE] = INT_MAX, INT_MAX, 0, 0, SPARE
    for field, column in columns.items():
        edges[field][1 : count + 1] = column
    elements = 3 * vertices + 1 + 2 * places
    width = max(16, round(elements ** (2 / 3) / (0.75 * _BLOCKS)))
    room, kinds = blocked.blocks_for(elements, width), (blocked.item_dtype(np.int64), blocked.PLAIN_BLOCK)
    tour = blocked.allocate(None, elements, room, room // _PATIENCE, width, *kinds)
    blocks, paths = len(tour.blocks), link_cut.new_link_cut(vertices + 1, EXTREMES)
    table = np.zeros(blocks * blocks, np.int32), np.zeros(blocks * (blocks // 64 + 1), np.uint64)
    forest = Spanning(tour, paths, edges, np.zeros(vertices, np.int32), *table)
    _build(forest, count, np.arange(vertices, dtype=np.int64), np.arange(elements, dtype=np.uint32))
    return forest._replace(tour=tour._replace(top=blocks - 1, depth=1))


@inline
def _crossing(forest: Spanning, slot: int) -> int:
    """The first of two."""
    return len(forest.held) + 1 + 2 * slot


@inline
def _end(forest: Spanning, place: int) -> int:
    return _crossing(forest, len(forest.held) + place)


@kernel
def _build(forest: Spanning, count: int, leaders: Integers, following: Unsigned) -> None:
    """The tour is first a ring of `following`. A slot goes by the leader that its edge has done away with."""
    root, tour = len(leaders), blocked.with_top(forest.tour, item(forest.tour, len(leaders)), 1)
    for place in range(1, count + 1):
        edge = forest.edges[place]
        one, other = leader(leaders, wide(edge.v)), leader(leaders, wide(edge.w))
        edge.slot = SPARE if one == other else one
        if one == other:
            for x, v in ((_end(forest, place), edge.v), (_end(forest, place) + 1, edge.w)):
                following[x], following[v] = following[v], x
        else:
            leaders[one], forest.held[one] = other, place
            _join_rings(following, _crossing(forest, one), wide(edge.v), wide(edge.w))
    for v in range(root):
        if leaders[v] == v:
            _join_rings(following, _crossing(forest, v), root, v)
        leaders[v] = -1  # from here on, the vertex above each slot
    x, here = root, root
    while following[x] != root:
        blocked.append(tour, item(tour, x), item(tour, following[x]))
        x = wide(following[x])
        slot = (x - root - 1) >> 1
        if 0 <= slot < root and leaders[slot] >= 0:
            here = leaders[slot]
        elif 0 <= slot < root:
            edge = forest.edges[forest.held[slot]]
            leaders[slot], here = here, slot if here == root else wide(edge.v) + wide(edge.w) - here
            link_cut.hang(forest.paths, here, leaders[slot], slot, edge.key, edge.key)


@inline
def _join_rings(following: Unsigned, crossing: int, v: int, w: int) -> None:
    following[crossing], following[crossing + 1] = following[w], following[v]
    following[v], following[w] = crossing, crossing + 1


@kernel
def run(forest: Spanning, code: int, place: int, other: int) -> int:
    """For CONNECTED the two are vertices. The others answer with the place of an edge, or with NO_EDGE:

    - OFFER takes in a new edge, and gives the one that it has displaced.
    - WITHDRAW takes one out, and gives the one that has replaced it.
    - REWEIGH notes a new key of an edge that stays in the forest.
    - RIVAL gives a forest edge's replacement, or the heaviest edge on a spare edge's cycle.
    """
    if code == CONNECTED:
        return link_cut.fork(forest.paths, place, other)[0] != len(forest.held)
    edge = forest.edges[place]
    slot = wide(edge.slot)
    if code == REWEIGH:
        link_cut.set_edge(forest.paths, slot, edge.key, edge.key)
        return NO_EDGE
    if slot != SPARE:
        rival = _replacement(forest, slot)
        if code == WITHDRAW:
            _list(forest, rival, False)
            _swap(forest, slot, rival)
    elif code == WITHDRAW:
        rival = _list(forest, place, False)
    else:
        slot = _heaviest(forest, edge)
        rival = NO_EDGE if slot == SPARE else wide(forest.held[slot])
        if code == OFFER and slot != SPARE and (rival == NO_EDGE or forest.edges[rival].key > edge.key):
            _swap(forest, slot, place)
            _list(forest, rival, True)
        elif code == OFFER:
            rival = _list(forest, place, True)
    blocked.mend_when_due(forest.tour)
    return rival


@inline
def _heaviest(forest: Spanning, edge: Edge) -> int:
    """The slot, or SPARE for a loop. Between two trees it is an artificial edge's. A tie goes to v's side."""
    paths = forest.paths
    apex, to_v, to_w = link_cut.fork(paths, wide(edge.v), wide(edge.w))
    one, other = link_cut.summary(paths, to_v), link_cut.summary(paths, to_w)
    if one.count + other.count == 0:
        return SPARE
    on_v = one.count > 0 and one.high >= other.high
    if apex == len(forest.held):
        x = binary.end(paths, to_w, FIRST)
    else:
        x = binary.highest(paths, to_v if on_v else to_w, on_v)
    link_cut.lift(paths, x)
    return link_cut.owner(x)


@inline
def _crossings(forest: Spanning, slot: int) -> tuple[int, int]:
    """As items, in order."""
    first = item(forest.tour, _crossing(forest, slot))
    return (first, first + 1) if blocked.precedes(forest.tour, first, first + 1) else (first + 1, first)


@step
def _swap(forest: Spanning, slot: int, place: int) -> None:
    """Put an edge, which may be artificial, in the slot of one on its cycle."""
    tour, edge, (into, back) = forest.tour, forest.edges[place], _crossings(forest, slot)
    inner, outer = wide(edge.v), wide(edge.w)
    if place == NO_EDGE:
        inner, outer = link_cut.lower_end(forest.paths, slot), len(forest.held)
    elif not blocked.between(tour, into, item(tour, inner), back):
        inner, outer = outer, inner
    blocked_tour.swap_edge(tour, into, back, item(tour, inner), item(tour, outer), wide(0))
    link_cut.cut(forest.paths, slot)
    link_cut.link(forest.paths, inner, outer, slot, edge.key, edge.key)
    edge.slot, forest.edges[forest.held[slot]].slot, forest.held[slot] = slot, SPARE, place


@inline
def _is_lighter(forest: Spanning, place: int, other: int) -> bool:
    one, two = forest.edges[place], forest.edges[other]
    return one.key < two.key or (one.key == two.key and one.number < two.number)


@step
def _list(forest: Spanning, place: int, is_spare: bool) -> int:
    """Put a spare edge's ends in the tour, or take them out. Returns NO_EDGE."""
    tour, edge, x = forest.tour, forest.edges[place], item(forest.tour, _end(forest, place))
    if place != NO_EDGE and is_spare:
        for end, v in ((x, edge.v), (x + 1, edge.w)):
            blocked.insert(tour, end, item(tour, v))
        one, other = parent(tour, x), parent(tour, x + 1)
        if _is_lighter(forest, place, wide(forest.lightest[one * len(tour.blocks) + other])):
            _enter(forest, one, other, place)
    elif place != NO_EDGE:
        if forest.lightest[parent(tour, x) * len(tour.blocks) + parent(tour, x + 1)] == place:
            blocked.touch(tour, parent(tour, x))
        for end in (x, x + 1):
            blocked.remove(tour, end)
    return NO_EDGE


@inline
def _words(forest: Spanning) -> int:
    return len(forest.tour.blocks) // 64 + 1


@inline
def _bit(block: int) -> np.uint64:
    return np.uint64(1) << np.uint64(block & 63)


@inline
def _enter(forest: Spanning, one: int, other: int, place: int) -> None:
    for row, column in ((one, other), (other, one)):
        word, bit = row * _words(forest) + (column >> 6), _bit(column)
        forest.lightest[row * len(forest.tour.blocks) + column] = place
        forest.filled[word] = forest.filled[word] & ~bit | bit * np.uint64(place != NO_EDGE)


@inline
def _renew(forest: Spanning, block: int) -> None:
    """Make a block's row and column anew, by way of the scratch row."""
    tour, row, first = forest.tour, forest.lightest, item(forest.tour, _end(forest, NO_EDGE))
    for index in range(size(tour, block)):
        later = max(child(tour, block, min(index + _AHEAD, size(tour, block) - 1)) - first, 0)
        prefetch(tour.items, first + (later ^ 1))
        prefetch(forest.edges, later >> 1)
        end = child(tour, block, index) - first
        if end >= 0:
            there = parent(tour, first + (end ^ 1))
            row[there] = end >> 1 if _is_lighter(forest, end >> 1, wide(row[there])) else row[there]
    for index in range(size(tour, tour.top)):
        there = child(tour, tour.top, index)
        _enter(forest, block, there, wide(row[there]))
        row[there] = NO_EDGE
    tour.blocks[block].changed = 0
    tour.state[0].steps += size(tour, block) + size(tour, tour.top)


@inline
def _replacement(forest: Spanning, slot: int) -> int:
    """The lightest spare edge with just one end between a slot's crossings."""
    tour, outside, (into, back), best = forest.tour, forest.filled, _crossings(forest, slot), NO_EDGE
    for crossing in (into, back):
        blocked.part(tour, crossing, 0)
    start, stop = index_of(tour, parent(tour, into)), index_of(tour, parent(tour, back))
    words = tour.state[0].used // 64 + 1
    for word in range(words):
        outside[word] = 0
    for index in range(size(tour, tour.top)):
        block = child(tour, tour.top, index)
        outside[block >> 6] |= _bit(block) * np.uint64(not start <= index < stop)
        if tour.blocks[block].changed:
            _renew(forest, block)
    for index in range(start, stop):
        block = child(tour, tour.top, index)
        for word in range(words):
            bits = forest.filled[block * _words(forest) + word] & outside[word]
            while bits:
                place = wide(forest.lightest[block * len(tour.blocks) + 64 * word + first_bit(wide(bits))])
                best, bits = place if _is_lighter(forest, place, best) else best, bits & (bits - np.uint64(1))
                tour.state[0].steps += 1
    tour.state[0].steps += (stop - start) * words
    return best
