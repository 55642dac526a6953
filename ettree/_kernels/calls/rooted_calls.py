"""The calls of `LinkCutForest`."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array
from ettree._compile import inline, step
from ettree._kernels import edge_table, rooted
from ettree._kernels.arithmetic import ceiling, floor
from ettree._kernels.calls import calls
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.records import Number
from ettree._kernels.rooted import Paths


class RootedForest(NamedTuple):
    paths: Paths
    edges: EdgeTable
    """The tail and the head of an edge say nothing of its direction."""
    bounds: Array
    """No cost is below the first, or above the second. They spare UPDATE_ALL a look at each edge."""


def new_forest(edges: EdgeTable, costs: Array, kind: str) -> RootedForest:
    """The first len(costs) slots hold edges from a child to its parent."""
    room, used = len(edges.slots), len(costs)
    parents, slots = np.full((2, room), NONE, np.int64)
    children = edges.slots["tail"][:used]
    parents[children], slots[children] = edges.slots["head"][:used], np.arange(used)
    paths = rooted.new_paths(kind, parents, slots, costs)
    return RootedForest(paths, edges, np.array([costs.min(initial=0), costs.max(initial=0)]))


@step
def _root(paths: Paths, v: int) -> int:
    return rooted.find_root(paths, v)


@step
def _parent_slot(paths: Paths, v: int) -> int:
    return rooted.parent_slot(paths, v)


@inline
def _widen(forest: RootedForest, low: Number, high: Number) -> None:
    forest.bounds[0], forest.bounds[1] = min(forest.bounds[0], low), max(forest.bounds[1], high)


@step
def _admit(forest: RootedForest, amount: Number, low: Number, high: Number) -> int:
    """Check an addition to costs from low to high, and if it will do, make the bounds cover it."""
    failure = calls.check_addition(amount, low, high)
    if failure == DONE:
        _widen(forest, low + amount, high + amount)
    return failure


@inline
def _survey(forest: RootedForest, root: int, like: Number) -> tuple[Number, Number]:
    """Make the bounds tight, and return the least and the greatest cost in one tree. O(n log n)."""
    low, high = ceiling(like), floor(like)
    forest.bounds[0] = forest.bounds[1] = 0
    for v in range(forest.edges.header[0].vertices):
        slot = _parent_slot(forest.paths, v)
        if slot != NONE:
            cost = rooted.edge_record(forest.paths, slot).value
            _widen(forest, cost, cost)
            if _root(forest.paths, v) == root:
                low, high = min(low, cost), max(high, cost)
    return low, high


@inline
def _update_all(forest: RootedForest, v: int, amount: Number) -> int:
    failure = _admit(forest, amount, forest.bounds[0], forest.bounds[1])
    if failure == calls.OVERFLOW:
        low, high = _survey(forest, _root(forest.paths, v), amount)
        failure = _admit(forest, amount, low, high) if low <= high else DONE
    if failure == DONE:
        rooted.add_to_tree(forest.paths, v, amount)
    return failure


@inline
def _link(forest: RootedForest, call: Call) -> int:
    if _root(forest.paths, call.v) == _root(forest.paths, call.w):
        return calls.CYCLE
    if _parent_slot(forest.paths, call.v) != NONE:
        return calls.HAS_PARENT
    if call.code & calls.TRIAL:
        return calls.BAD_NUMBER
    slot = edge_table.insert(forest.edges, call.v, call.w)
    rooted.link(forest.paths, call.v, call.w, slot, call.cost, call.cost)
    _widen(forest, call.cost, call.cost)
    return DONE


@inline
def _on_parent_edge(forest: RootedForest, call: Call) -> int:
    paths = forest.paths
    slot = _parent_slot(paths, call.v)
    if call.code == calls.PARENT:
        slots = forest.edges.slots
        call.v = NONE if slot == NONE else slots[slot].tail + slots[slot].head - call.v
        return DONE
    if slot == NONE:
        return calls.IS_ROOT
    cost = rooted.edge_record(paths, slot).value
    if call.code == calls.UPDATE_EDGE:
        failure = _admit(forest, call.cost, cost, cost)
        if failure != DONE:
            return failure
        rooted.set_edge(paths, slot, cost + call.cost, cost)
    elif call.code == calls.CUT:
        rooted.cut(paths, slot)
        edge_table.remove(forest.edges, slot)
    call.cost = cost
    return DONE


@inline
def _update(forest: RootedForest, v: int, amount: Number) -> int:
    low, high = rooted.extremes(forest.paths, v)
    if low > high:  # a root
        return calls.check_addition(amount, 0, 0)
    failure = _admit(forest, amount, low, high)
    if failure == DONE:
        rooted.add_to_path(forest.paths, v, amount)
    return failure


@inline
def _perform(forest: RootedForest, call: Call) -> int:
    paths, code = forest.paths, call.code
    if code == calls.ROOT:
        call.v = _root(paths, call.v)
    elif code == calls.EVERT:
        rooted.evert(paths, call.v)
    elif code in (calls.CONNECTED, calls.NCA):
        connected = _root(paths, call.v) == _root(paths, call.w)
        if code == calls.CONNECTED:
            call.v = connected
        else:
            call.v = rooted.nca(paths, call.v, call.w) if connected else NONE
    elif code & ~calls.TRIAL == calls.LINK:
        return _link(forest, call)
    elif code == calls.UPDATE_ALL:
        return _update_all(forest, call.v, call.cost)
    elif code == calls.UPDATE:
        return _update(forest, call.v, call.cost)
    elif code == calls.MINCOST:
        call.v = rooted.cheapest(paths, call.v)
        return calls.IS_ROOT if call.v == NONE else DONE
    else:
        return _on_parent_edge(forest, call)
    return DONE


run = calls.runner(_perform)
