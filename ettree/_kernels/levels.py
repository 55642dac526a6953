"""A spanning forest of a graph that loses edges (Holm, de Lichtenberg and Thorup, 2001).

An edge of the forest is a *branch*, and any other a *spare*. Each has a level, 0 when it is new. The branches
of level i or above make forest i, whose trees have at most n / 2**i vertices, and which joins the
ends of each spare of level i. When a branch goes, its replacement is sought from its level down, among the
spares of the smaller half. Those that fail rise a level, with that half's branches. So an edge is tried in
vain at most lg n times, and a deletion is O(log² n) amortised.

All the levels are Euler tours in one pool. Its vertices are *copies*: v itself at level 0, and one more for
each level at which v has a branch. Likewise a branch has a slot at each level up to its own. No level is
stored as a number. The caller numbers the edges; edge e has the *ends* 2e and 2e + 1.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Flags, Int32, Int64, Integers, Records, dtype_of
from ettree._compile import inline, kernel, step, wide
from ettree._kernels import records, tour
from ettree._kernels.edge_table import NONE
from ettree._kernels.records import MARKS, NIL, Index, Nodes
from ettree._kernels.sequences import sequence
from ettree._kernels.sequences.splay import Splay

FULL, _UNDECIDED = -2, -3

_SPARES, _BRANCH = np.uint8(1), np.uint8(2)
"""The marks of a copy that has spares, and of one crossing of a branch at that branch's own level."""
_UNMARKED = np.uint8(0)

_SAMPLE = 32
"""So many spares are tried at a level before any edge is raised."""


class _Copy:
    up: Int32  # the same vertex a level higher, or NONE; chains the free copies
    down: Int32
    first: Int32  # of the ends of its spares


class _Slot:
    down: Int32  # the same branch a level lower, or NONE; chains the free slots
    edge: Int32


class _End:
    copy: Int32  # at the edge's level
    next: Int32  # among a copy's spares
    previous: Int32
    slot: Int32  # of a branch, at its own level; NONE for a spare


class _Pool:
    free_copy: Int64  # each chain ends in the pool's size
    free_slot: Int64
    vacant: Int64  # copies. Slots never run out before them, as a forest has fewer edges than vertices.


class Levels(NamedTuple):
    tours: Splay
    copies: Records[_Copy]
    slots: Records[_Slot]
    ends: Records[_End]
    pool: Records[_Pool]


def new_levels(vertices: int, room: int, tails: Integers, heads: Integers, is_branch: Flags) -> Levels:
    """These edges at level 0, loops left out, with room for so many edges and no higher level. O(n + m)."""
    branches = np.flatnonzero(is_branch)
    nodes = np.zeros(tour.element_count(vertices), records.node_dtype(MARKS, np.uint8))
    levels = Levels(
        Splay(nodes, np.zeros(1, np.int64)),
        np.full(vertices, NONE, dtype_of(_Copy)),
        np.full(vertices, NONE, dtype_of(_Slot)),
        np.full(2 * room, NONE, dtype_of(_End)),
        np.array([(vertices, len(branches), 0)], dtype_of(_Pool)),
    )
    levels.slots["down"][len(branches) :] = np.arange(len(branches), vertices) + 1
    _enter_all(levels, tails, heads, is_branch)
    marks = np.where(levels.copies["first"] == NONE, _UNMARKED, _SPARES)
    tour.fill(levels.tours, marks, tails[branches], heads[branches])
    return levels


@kernel
def _enter_all(levels: Levels, tails: Integers, heads: Integers, is_branch: Flags) -> None:
    slot = 0
    for edge in range(len(tails)):
        levels.ends[2 * edge].copy, levels.ends[2 * edge + 1].copy = tails[edge], heads[edge]
        if is_branch[edge]:
            levels.ends[2 * edge].slot, levels.slots[slot].edge = slot, edge
            levels.tours.nodes[tour.crossings(slot)[0]].value = _BRANCH
            slot += 1
        elif tails[edge] != heads[edge]:
            _prepend(levels, 2 * edge)
            _prepend(levels, 2 * edge + 1)


def with_copies(levels: Levels, room: int) -> Levels:
    """The same, in a larger pool."""
    former = len(levels.copies)
    nodes = _extended(levels.tours.nodes, tour.element_count(room))
    copies, slots, pool = (
        _extended(levels.copies, room),
        _extended(levels.slots, room),
        _extended(levels.pool, 1),
    )
    copies["up"][former:] = slots["down"][former:] = np.arange(former, room) + 1
    pool["vacant"] += room - former
    return Levels(levels.tours._replace(nodes=nodes), copies, slots, levels.ends, pool)


def with_edges(levels: Levels, room: int) -> Levels:
    """The same, with room for more edges."""
    return levels._replace(ends=_extended(levels.ends, 2 * room))


def _extended(array: Nodes, size: int) -> Nodes:
    longer = np.zeros(size, array.dtype)
    longer[: len(array)] = array
    return longer


@inline
def _copies(levels: Levels, edge: int) -> tuple[int, int]:
    return wide(levels.ends[2 * edge].copy), wide(levels.ends[2 * edge + 1].copy)


@inline
def _prepend(levels: Levels, end: int) -> bool:
    """Put an end among its copy's spares, and tell whether it is the only one."""
    copy = levels.copies[levels.ends[end].copy]
    following, copy.first = copy.first, end
    levels.ends[end].next, levels.ends[end].previous, levels.ends[end].slot = following, NONE, NONE
    if following != NONE:
        levels.ends[following].previous = end
    return following == NONE


@step
def _list_spare(levels: Levels, edge: int) -> None:
    for end in range(2 * edge, 2 * edge + 2):
        if _prepend(levels, end):
            tour.change_val(levels.tours, wide(levels.ends[end].copy), _SPARES)


@step
def _unlist_spare(levels: Levels, edge: int) -> None:
    for i in range(2 * edge, 2 * edge + 2):
        end = levels.ends[i]
        if end.next != NONE:
            levels.ends[end.next].previous = end.previous
        if end.previous != NONE:
            levels.ends[end.previous].next = end.next
        else:
            levels.copies[end.copy].first = end.next
            if end.next == NONE:
                tour.change_val(levels.tours, wide(end.copy), _UNMARKED)


@step
def _link(levels: Levels, edge: int, v: int, w: int, slot: int) -> None:
    levels.slots[slot].edge = edge
    mark = _BRANCH if levels.ends[2 * edge].slot == slot else _UNMARKED
    levels.tours.nodes[tour.crossings(slot)[0]].value = mark
    tour.link(levels.tours, v, w, slot)


@step
def _list_branch(levels: Levels, edge: int, below: int) -> None:
    """Link the copies at an edge's ends, in a new slot above this one."""
    slot = levels.pool[0].free_slot
    levels.pool[0].free_slot, levels.slots[slot].down = levels.slots[slot].down, below
    levels.ends[2 * edge].slot = slot
    v, w = _copies(levels, edge)
    _link(levels, edge, v, w, slot)


@step
def _raise_ends(levels: Levels, edge: int) -> None:
    """Move both ends to the copies above theirs, which are made if need be."""
    pool = levels.pool[0]
    for end in range(2 * edge, 2 * edge + 2):
        v = levels.ends[end].copy
        if levels.copies[v].up == NONE:
            new = levels.copies[v].up = pool.free_copy
            copy = levels.copies[new]
            pool.free_copy, pool.vacant = copy.up, pool.vacant - 1
            copy.up, copy.down, copy.first = NONE, v, NONE
            node = levels.tours.nodes[tour.stop(new)]
            node.holds = node.count = 1
        levels.ends[end].copy = levels.copies[v].up


@step
def _size(levels: Levels, v: int) -> int:
    return wide(tour.summary(levels.tours, v).count)


@step
def _free_if_alone(levels: Levels, v: int) -> None:
    """Only above level 0. A copy without a branch has no spare, and no copy above it."""
    copy, pool = levels.copies[v], levels.pool[0]
    if copy.down != NONE and _size(levels, v) == 1:
        levels.copies[copy.down].up = NONE
        copy.up, pool.free_copy, pool.vacant = pool.free_copy, v, pool.vacant + 1


@step
def _next_marked(levels: Levels, x: Index, mark: np.uint8) -> Index:
    """The next node after x with a mark, going round its tour and so perhaps x itself; or NIL."""
    nodes = levels.tours.nodes
    sequence.root(levels.tours, x)
    if not nodes[x].marks & mark:
        return NIL
    if nodes[nodes[x].right].marks & mark:
        x = nodes[x].right
    while True:
        if nodes[nodes[x].left].marks & mark:
            x = nodes[x].left
        elif nodes[x].value & mark:
            return sequence.root(levels.tours, x)
        else:
            x = nodes[x].right


@step
def _crosses(levels: Levels, end: int) -> bool:
    v, w = _copies(levels, end >> 1)
    return not tour.connected(levels.tours, v, w)


@step
def _sample(levels: Levels, v: int) -> int:
    """A spare that leaves v's tree; NONE if that has few spares, none of which does; or _UNDECIDED."""
    x = first = (
        tour.stop(v) if levels.copies[v].first != NONE else _next_marked(levels, tour.stop(v), _SPARES)
    )
    tried = 0
    while x != NIL:
        end = wide(levels.copies[tour.owner(x)].first)
        while end != NONE:
            if _crosses(levels, end):
                return end >> 1
            if tried == _SAMPLE:
                return _UNDECIDED
            end, tried = levels.ends[end].next, tried + 1
        x = _next_marked(levels, x, _SPARES)
        if x == first:
            break
    return NONE


@step
def _raise_tree(levels: Levels, v: int) -> int:
    """Raise the branches of v's tree, then its spares up to the first that leaves it. Returns that one."""
    x = _next_marked(levels, tour.stop(v), _BRANCH)
    while x != NIL:
        sequence.write(levels.tours, x, _UNMARKED)
        edge = wide(levels.slots[tour.owner(x)].edge)
        _raise_ends(levels, edge)
        _list_branch(levels, edge, tour.owner(x))
        x = _next_marked(levels, x, _BRANCH)
    x = _next_marked(levels, tour.stop(v), _SPARES)
    while x != NIL:
        copy = levels.copies[tour.owner(x)]
        while copy.first != NONE:
            end = wide(copy.first)
            if _crosses(levels, end):
                return end >> 1
            _unlist_spare(levels, end >> 1)
            _raise_ends(levels, end >> 1)
            _list_spare(levels, end >> 1)
        x = _next_marked(levels, x, _SPARES)
    return NONE


@step
def _search(levels: Levels, v: int, w: int) -> int:
    """A spare of this level between the trees of two copies, NONE, or FULL."""
    size, other = _size(levels, v), _size(levels, w)
    if other < size:
        size, v = other, w
    found = _sample(levels, v)
    if found != _UNDECIDED:
        return found
    return _raise_tree(levels, v) if size <= levels.pool[0].vacant else FULL


@step
def add(levels: Levels, edge: int, v: int, w: int, is_branch: bool) -> None:
    """Enter an edge between two vertices. It is a branch if they were apart. O(log n) amortised."""
    levels.ends[2 * edge].copy, levels.ends[2 * edge + 1].copy = v, w
    if is_branch:
        _list_branch(levels, edge, wide(NONE))
    else:
        _list_spare(levels, edge)


@inline
def is_branch(levels: Levels, edge: int) -> bool:
    return levels.ends[2 * edge].slot != NONE


@inline
def remove_spare(levels: Levels, edge: int) -> None:
    _unlist_spare(levels, edge)


@step
def remove_branch(levels: Levels, edge: int) -> int:
    """Returns the spare that becomes a branch in its place, or NONE.

    Or else FULL: the pool must grow first. The edge then stays, at the level that the search came down to.
    """
    copies, ends = levels.copies, levels.ends
    while True:
        (v, w), slot = _copies(levels, edge), wide(ends[2 * edge].slot)
        tour.cut(levels.tours, slot)
        found = _search(levels, v, w)
        if found == FULL:
            _link(levels, edge, v, w, slot)
            return FULL
        if found != NONE:
            _replace(levels, found, slot)
            return found
        below = levels.slots[slot].down
        levels.slots[slot].down, levels.pool[0].free_slot = levels.pool[0].free_slot, slot
        if below == NONE:
            return NONE
        ends[2 * edge].slot, ends[2 * edge].copy, ends[2 * edge + 1].copy = (
            below,
            copies[v].down,
            copies[w].down,
        )
        _free_if_alone(levels, v)
        _free_if_alone(levels, w)


@step
def _replace(levels: Levels, spare: int, slot: int) -> None:
    """Give a spare the slot that has just been cut, and those below it."""
    _unlist_spare(levels, spare)
    levels.ends[2 * spare].slot = slot
    v, w = _copies(levels, spare)
    while True:
        _link(levels, spare, v, w, slot)
        v, w, slot = levels.copies[v].down, levels.copies[w].down, levels.slots[slot].down
        if slot == NONE:
            return
        tour.cut(levels.tours, slot)
