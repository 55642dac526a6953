"""The calls of `Forest`: an Euler tour for the vertices' values, a link-cut forest for the edges' costs."""

from typing import NamedTuple

from ettree._arrays import Array
from ettree._compile import inline
from ettree._kernels import edge_table, link_cut, rooting
from ettree._kernels.calls import calls, prefetch, tour_calls
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.calls.tour_calls import TourForest
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.link_cut import LinkCut
from ettree._kernels.records import EXTREMES, FIRST, NIL
from ettree._kernels.sequences import binary
from ettree._kernels.tour import Tour


class ComposedForest(NamedTuple):
    tours: Tour
    edges: EdgeTable
    walk: Array
    climbers: Array
    paths: LinkCut


def new_forest(base: TourForest, costs: Array) -> ComposedForest:
    paths = link_cut.new_link_cut(len(base.edges.slots), EXTREMES, costs.dtype)
    rooting.hang_all(paths, *rooting.orient(base.edges), costs)
    return ComposedForest(*base, paths)


@inline
def _relink(forest: ComposedForest, base: TourForest, call: Call) -> bool:
    """LINK, CUT or SWAP. The tour goes first, and tells if the change can be made. A TRIAL ends there."""
    code, trial = call.code & ~calls.TRIAL, call.code & calls.TRIAL
    v, w = (call.p, call.q) if code == calls.SWAP else (call.v, call.w)
    dropped = added = NONE
    if code != calls.LINK:
        dropped = tour_calls.cut(base, call.v, call.w)
        if dropped == NONE:
            return False
    if code != calls.CUT:
        added = tour_calls.link(base, v, w)
        if added == NONE or trial:
            if added != NONE:
                tour_calls.cut(base, v, w)
            if dropped != NONE:
                tour_calls.link(base, call.v, call.w)  # into the slot that it has just freed
            return added != NONE
    if dropped != NONE:
        link_cut.cut(forest.paths, dropped)
    if added != NONE:
        link_cut.link(forest.paths, v, w, added, call.cost, call.cost)
    return True


@inline
def _extreme_edge(forest: ComposedForest, call: Call) -> int:
    paths = forest.paths
    if call.v == call.w:
        return calls.EMPTY_PATH
    path = link_cut.path_between(paths, call.v, call.w)
    if path == NIL:
        return calls.APART
    least = call.code == calls.PATH_MIN_EDGE
    slot = link_cut.owner(binary.lowest(paths, path, FIRST) if least else binary.highest(paths, path, FIRST))
    call.v = link_cut.upper_end(paths, slot)
    call.w = forest.edges.slots[slot].tail + forest.edges.slots[slot].head - call.v
    return DONE


@inline
def _on_cost(forest: ComposedForest, call: Call) -> int:
    slot = edge_table.find(forest.edges, call.v, call.w)
    if slot == NONE:
        return calls.NO_EDGE
    if call.code == calls.COST:
        call.cost = link_cut.edge_record(forest.paths, slot).value
    else:
        link_cut.set_edge(forest.paths, slot, call.cost, call.cost)
    return DONE


@inline
def _perform(forest: ComposedForest, call: Call) -> int:
    base, code = TourForest(forest.tours, forest.edges, forest.walk, forest.climbers), call.code
    if code & ~calls.TRIAL in (calls.LINK, calls.CUT, calls.SWAP):
        call.v = _relink(forest, base, call)
        return calls.BAD_NUMBER if call.v and code & calls.TRIAL else DONE
    if code in (calls.PATH_MIN_EDGE, calls.PATH_MAX_EDGE):
        return _extreme_edge(forest, call)
    if code in (calls.COST, calls.SET_COST):
        return _on_cost(forest, call)
    return tour_calls.perform(base, call)


run = calls.runner(_perform, prefetch.fetch_window)
