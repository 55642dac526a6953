"""The calls of `LinkCutForest`."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array
from ettree._compile import inline, step
from ettree._kernels import edge_table, link_cut, rooting
from ettree._kernels.arithmetic import ceiling, floor
from ettree._kernels.calls import calls
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.link_cut import LinkCut
from ettree._kernels.records import EXTREMES, FIRST, TREE_WIDE, Number
from ettree._kernels.sequences import binary


class RootedForest(NamedTuple):
    paths: LinkCut
    edges: EdgeTable
    """The tail and the head of an edge say nothing of its direction."""
    bounds: Array
    """No cost is below the first, or above the second. They spare UPDATE_ALL a look at each edge."""


def new_forest(edges: EdgeTable, costs: Array) -> RootedForest:
    """The first len(costs) slots hold edges from a child to its parent."""
    room, used = len(edges.slots), len(costs)
    paths = link_cut.new_link_cut(room, EXTREMES | TREE_WIDE, costs.dtype)
    parents, slots = np.full((2, room), NONE, np.int64)
    children = edges.slots["tail"][:used]
    parents[children], slots[children] = edges.slots["head"][:used], np.arange(used)
    rooting.hang_all(paths, parents, slots, costs)
    return RootedForest(paths, edges, np.array([costs.min(initial=0), costs.max(initial=0)]))


@step
def _root(paths: LinkCut, v: int) -> int:
    return link_cut.find_root(paths, v)


@step
def _parent_slot(paths: LinkCut, v: int) -> int:
    return link_cut.parent_slot(paths, v)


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
            cost = link_cut.edge_record(forest.paths, slot).value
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
        link_cut.add_to_tree(forest.paths, v, amount)
    return failure


@inline
def _link(forest: RootedForest, call: Call) -> int:
    if _root(forest.paths, call.v) == _root(forest.paths, call.w):
        return calls.CYCLE
    if _parent_slot(forest.paths, call.v) != NONE:
        return calls.HAS_PARENT
    slot = edge_table.insert(forest.edges, call.v, call.w)
    link_cut.link(forest.paths, call.v, call.w, slot, call.cost, call.cost)
    _widen(forest, call.cost, call.cost)
    return DONE


@inline
def _on_parent_edge(forest: RootedForest, call: Call) -> int:
    paths = forest.paths
    slot = _parent_slot(paths, call.v)
    if call.code == calls.PARENT:
        edge = forest.edges.slots[slot]
        call.v = NONE if slot == NONE else edge.tail + edge.head - call.v
        return DONE
    if slot == NONE:
        return calls.IS_ROOT
    cost = link_cut.edge_record(paths, slot).value
    if call.code == calls.UPDATE_EDGE:
        failure = _admit(forest, call.cost, cost, cost)
        if failure != DONE:
            return failure
        link_cut.set_edge(paths, slot, cost + call.cost, cost)
    elif call.code == calls.CUT:
        link_cut.cut(paths, slot)
        edge_table.remove(forest.edges, slot)
    call.cost = cost
    return DONE


@inline
def _on_root_path(forest: RootedForest, call: Call) -> int:
    paths = forest.paths
    path = link_cut.root_path(paths, call.v)
    summary = paths.nodes[path]
    if summary.count == 0:
        return calls.IS_ROOT if call.code == calls.MINCOST else calls.check_addition(call.cost, 0, 0)
    if call.code == calls.MINCOST:
        call.v = link_cut.lower_end(paths, link_cut.owner(binary.lowest(paths, path, FIRST)))
    else:
        failure = _admit(forest, call.cost, summary.low, summary.high)
        if failure != DONE:
            return failure
        link_cut.add(paths, path, call.cost)
    return DONE


@inline
def _perform(forest: RootedForest, call: Call) -> int:
    paths, code = forest.paths, call.code
    if code == calls.ROOT:
        call.v = _root(paths, call.v)
    elif code == calls.EVERT:
        link_cut.evert(paths, call.v)
    elif code in (calls.CONNECTED, calls.NCA):
        connected = _root(paths, call.v) == _root(paths, call.w)
        if code == calls.CONNECTED:
            call.v = connected
        else:
            call.v = link_cut.fork(paths, call.v, call.w)[0] if connected else NONE
    elif code == calls.LINK:
        return _link(forest, call)
    elif code == calls.UPDATE_ALL:
        return _update_all(forest, call.v, call.cost)
    elif code in (calls.MINCOST, calls.UPDATE):
        return _on_root_path(forest, call)
    else:
        return _on_parent_edge(forest, call)
    return DONE


run = calls.runner(_perform)
