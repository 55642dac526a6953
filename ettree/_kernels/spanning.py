"""A minimum spanning forest under any changes, in O(m^(2/3)) amortised.

Every tree hangs from one more vertex, the root, by an artificial edge, so each change is a swap of two edges.
A link-cut tree finds the heaviest edge of a cycle, and `spares` the lightest across a cut.

An edge has a *place* in `edges`, from 1. While it is in the forest it also has a *slot*.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Indices, Integers, Unsigned, dtype_of
from ettree._compile import inline, kernel, prefetch, step, wide
from ettree._kernels import blocked_tour, link_cut, spares
from ettree._kernels.arithmetic import INT_MAX
from ettree._kernels.edge_table import leader
from ettree._kernels.records import EXTREMES, FIRST
from ettree._kernels.sequences import binary, blocked
from ettree._kernels.sequences.blocked import item
from ettree._kernels.spares import NO_EDGE, Edge, Spares

OFFER, WITHDRAW, REWEIGH, RIVAL, CONNECTED = range(5)
SPARE = -1
"""In place of a slot."""

_AHEAD = 16  # edges


class Spanning(NamedTuple):
    spares: Spares
    """Its tour has the vertices and the root, and then two crossings for each slot."""
    paths: link_cut.LinkCut
    held: Indices
    """The place of the edge in each slot."""


def new_spanning(vertices: int, places: int, columns: Mapping[str, Array], order: Integers) -> Spanning:
    """Kruskal's algorithm in an order of the edges, which take the places from 1 on. O(places)."""
    edges = np.zeros(places, dtype_of(Edge))
    edges[NO_EDGE] = INT_MAX, INT_MAX, 0, 0, SPARE, 0
    for field, column in columns.items():
        edges[field][1 : len(order) + 1] = column
    paths = link_cut.new_link_cut(vertices + 1, EXTREMES)
    forest = Spanning(spares.new_spares(3 * vertices + 1, edges), paths, np.zeros(vertices, np.int32))
    following = np.arange(3 * vertices + 1 + 2 * places, dtype=np.uint32)
    _build(forest, order + np.int64(1), np.arange(vertices, dtype=np.int64), following)
    return forest


@inline
def _crossing(forest: Spanning, slot: int) -> int:
    """The first of two."""
    return len(forest.held) + 1 + 2 * slot


@kernel
def _build(forest: Spanning, order: Integers, leaders: Integers, following: Unsigned) -> None:
    """The tour is first a ring of `following`. A slot goes by the leader that its edge has done away with."""
    root, tour = len(leaders), forest.spares.tour
    blocked.with_top(tour, item(tour, root), 1)
    for i, place in enumerate(order):
        prefetch(forest.spares.edges, order[min(i + _AHEAD, len(order) - 1)])
        edge = forest.spares.edges[place]
        one, other = leader(leaders, wide(edge.v)), leader(leaders, wide(edge.w))
        edge.slot = SPARE if one == other else one
        if one == other:
            end = _crossing(forest, root + place)
            for x, v in ((end, edge.v), (end + 1, edge.w)):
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
            edge = forest.spares.edges[forest.held[slot]]
            leaders[slot], here = here, slot if here == root else wide(edge.v) + wide(edge.w) - here
            link_cut.hang(forest.paths, here, leaders[slot], slot, edge.key, edge.key)
    spares.start(forest.spares)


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
    edge = forest.spares.edges[place]
    slot = wide(edge.slot)
    if code == REWEIGH:
        link_cut.set_edge(forest.paths, slot, edge.key, edge.key)
        return NO_EDGE
    rival = NO_EDGE
    if slot != SPARE:
        into, back = _crossings(forest, slot)
        rival = spares.lightest_across(forest.spares, into, back)
        if code == WITHDRAW:
            spares.remove(forest.spares, rival)
            _swap(forest, slot, rival)
    elif code == WITHDRAW:
        spares.remove(forest.spares, place)
    else:
        slot = _heaviest(forest, edge)
        rival = NO_EDGE if slot == SPARE else wide(forest.held[slot])
        if (
            code == OFFER
            and slot != SPARE
            and (rival == NO_EDGE or forest.spares.edges[rival].key > edge.key)
        ):
            _swap(forest, slot, place)
            spares.add(forest.spares, rival)
        elif code == OFFER:
            spares.add(forest.spares, place)
            rival = NO_EDGE
    spares.tidy(forest.spares)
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
    first = item(forest.spares.tour, _crossing(forest, slot))
    return (
        (first, first + 1) if blocked.precedes(forest.spares.tour, first, first + 1) else (first + 1, first)
    )


@step
def _swap(forest: Spanning, slot: int, place: int) -> None:
    """Put an edge, which may be artificial, in the slot of one on its cycle."""
    tour, edge, (into, back) = forest.spares.tour, forest.spares.edges[place], _crossings(forest, slot)
    inner, outer = wide(edge.v), wide(edge.w)
    if place == NO_EDGE:
        inner, outer = link_cut.lower_end(forest.paths, slot), len(forest.held)
    elif not blocked.between(tour, into, item(tour, inner), back):
        inner, outer = outer, inner
    blocked_tour.swap_edge(tour, into, back, item(tour, inner), item(tour, outer), wide(0))
    link_cut.cut(forest.paths, slot)
    link_cut.link(forest.paths, inner, outer, slot, edge.key, edge.key)
    edge.slot, forest.spares.edges[forest.held[slot]].slot, forest.held[slot] = slot, SPARE, place
