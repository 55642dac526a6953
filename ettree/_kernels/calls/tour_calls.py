"""The calls of `EulerTourForest`."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Integers, Unsigned
from ettree._compile import inline, kernel, step, wide
from ettree._kernels import edge_table, tour
from ettree._kernels.calls import calls, prefetch
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.records import FIRST, SUMS
from ettree._kernels.sequences import blocked_sequence, sequence
from ettree._kernels.tour import Tour

SEQUENCES = ("splay", "treap", "blocked")


class TourForest(NamedTuple):
    tours: Tour
    edges: EdgeTable
    walk: Unsigned
    """Where WALK writes the elements of a tour. The caller makes it just that long."""
    climbers: Unsigned


def new_forest(edges: EdgeTable, values: Array, kind: str) -> TourForest:
    room = len(values)
    if kind == "blocked":
        tours = blocked_sequence.new_blocked(tour.element_count(room), values.dtype)
    else:
        tours = tour.new_tour(room, kind, SUMS, values.dtype)
    tour.fill(tours, values, edges.slots["tail"].copy(), edges.slots["head"].copy())
    return TourForest(tours, edges, np.empty(0, np.uint32), prefetch.new_climbers())


def values_of(forest: calls.Forest, count: int, dtype: np.dtype) -> Array:
    """The values by vertex number, and zeros after them up to `count`."""
    values = np.zeros(count, dtype)
    _read_values(forest.tours, values[: forest.edges.header["vertices"][0]])
    return values


@kernel
def _read_values(tours: Tour, values: Array) -> None:
    tour.read_values(tours, values)


def visits(forest: TourForest, start: int) -> Integers:
    """The closed walk from `start` that WALK has written out."""
    owners, kinds = np.divmod(forest.walk.astype(np.int64) - 1, 3)  # kinds: a stop, the way out, the way back
    first = int(np.flatnonzero((kinds == 0) & (owners == start))[0])
    owners, kinds = np.roll(owners, -first), np.roll(kinds, -first)
    crossed = forest.edges.slots[owners[kinds != 0]]
    return np.append(start, np.where(kinds[kinds != 0] == 1, crossed["head"], crossed["tail"]))


@inline
def _walk(forest: TourForest, v: int) -> None:
    x = sequence.end(forest.tours, sequence.root(forest.tours, tour.stop(v)), FIRST)
    for i in range(len(forest.walk)):
        forest.walk[i] = x
        x = sequence.successor(forest.tours, x)


@inline
def _on_tree(forest: TourForest, call: Call, code: int) -> int:
    tours, v = forest.tours, call.v
    if code == calls.FIND_MIN_VAL:
        call.v = tour.find_min_val(tours, v)
    elif code == calls.FIND_MAX_VAL:
        call.v = tour.find_max_val(tours, v)
    elif code == calls.WALK:
        _walk(forest, v)
    else:
        summary = tour.summary(tours, v)
        if code == calls.SUM:
            return calls.answer_total(call, summary)
        if code == calls.SIZE:
            call.v = summary.count
        else:
            failure = calls.check_addition(call.value, summary.low, summary.high)
            if failure != DONE:
                return failure
            tour.add_val(tours, v, call.value)
    return DONE


@inline
def _on_tree_or_side(forest: TourForest, call: Call) -> int:
    """One side of an edge is the whole tree while the edge is away."""
    slot = NONE
    if call.code & calls.ONE_SIDE:
        slot = edge_table.find(forest.edges, call.v, call.w)
        if slot == NONE:
            return calls.NO_EDGE
        tour.cut(forest.tours, slot)
    failure = _on_tree(forest, call, call.code & ~calls.ONE_SIDE)
    if slot != NONE:
        edge = forest.edges.slots[slot]
        tour.link(forest.tours, wide(edge.tail), wide(edge.head), slot)
    return failure


@step
def link(forest: TourForest, v: int, w: int) -> int:
    """The slot of the new edge, or NONE if v and w are in one tree."""
    if tour.connected(forest.tours, v, w):
        return NONE
    slot = edge_table.insert(forest.edges, v, w)
    tour.link(forest.tours, v, w, slot)
    return slot


@step
def cut(forest: TourForest, v: int, w: int) -> int:
    """The slot that the edge had, or NONE if there is no such edge."""
    slot = edge_table.find(forest.edges, v, w)
    if slot != NONE:
        edge_table.remove(forest.edges, slot)
        tour.cut(forest.tours, slot)
    return slot


@inline
def perform(forest: TourForest, call: Call) -> int:
    if call.code == calls.LINK:
        call.v = link(forest, call.v, call.w) != NONE
    elif call.code == calls.CUT:
        call.v = cut(forest, call.v, call.w) != NONE
    elif call.code == calls.CONNECTED:
        call.v = tour.connected(forest.tours, call.v, call.w)
    elif call.code == calls.FIND_VAL:
        call.value = tour.find_val(forest.tours, call.v)
    elif call.code == calls.CHANGE_VAL:
        tour.change_val(forest.tours, call.v, call.value)
    else:
        return _on_tree_or_side(forest, call)
    return DONE


run = calls.runner(perform, prefetch.fetch_window)
