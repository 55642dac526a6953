"""A simplex basis over a residual graph, held in a link-cut forest, and the tour that goes with it.

The forest knows the true room of a basis arc. In the graph both of its darts show a room of 1, so the
darts with room there are the *pseudo-residual* ones: residual, or in the basis in either direction.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Integers
from ettree._compile import inline, kernel, step, wide
from ettree._kernels import link_cut, tour
from ettree._kernels.records import MINIMA, Index
from simplex._engine.residual.darts import NO_DART, Residual, mate_of, node_count, send, tail_of

NO_SLOT = -1


class DartBasis(NamedTuple):
    graph: Residual
    trees: link_cut.LinkCut
    members: Integers
    """For each of the forest's slots, a dart of the arc in it, or NO_DART."""
    cycle_arcs: Integers
    """One number: the basis arcs on all pivots' cycles, which is the work that walking them would take."""


def new_basis(graph: Residual, parent_darts: Integers) -> DartBasis:
    """The basis in which each node hangs by the given dart, and is a root where that is NO_DART."""
    basis = DartBasis(
        graph, link_cut.new_link_cut(node_count(graph)), parent_darts.copy(), np.zeros(1, np.int64)
    )
    _plant(basis)
    return basis


def new_tour(sequence: str | None, values: Integers, parents: Integers) -> tour.Tour:
    """An Euler tour whose slot v is the edge from v to `parents[v]`, unless that is negative.

    Pivots are chosen by find-min-val, which only the two trees do in O(log n), so "blocked" means "splay".
    """
    forest = tour.new_tour(len(values), "treap" if sequence == "treap" else "splay", MINIMA)
    tour.fill(forest, values, np.arange(len(parents)), parents)
    return forest


@kernel
def _plant(basis: DartBasis) -> None:
    darts = basis.graph.darts
    for v in range(len(basis.members)):
        if basis.members[v] != NO_DART:
            dart = darts[basis.members[v]]
            link_cut.hang(basis.trees, v, wide(dart.head), v, dart.room, darts[dart.mate].room)
            dart.room = darts[dart.mate].room = 1


def counted_steps(basis: DartBasis) -> dict[str, int]:
    return {"path_steps": int(basis.trees.steps[0]), "cycle_arcs": int(basis.cycle_arcs[0])}


@kernel
def dissolve(basis: DartBasis) -> None:
    """Empty the forest, and write the true room of its arcs back to the graph."""
    for slot in range(len(basis.members)):
        if basis.members[slot] != NO_DART:
            _remove(basis, slot)


@step
def pivot(basis: DartBasis, entering: int, falling: Index, rising: Index) -> tuple[int, int]:
    """Push flow down one path to the entering dart and up another from it, and swap out a full dart.

    Of several full darts the last on the way leaves (Cunningham's rule). Returns that dart and its slot,
    which the entering dart now has. The slot is NO_SLOT where the entering dart itself filled up.
    """
    graph, trees = basis.graph, basis.trees
    down, up = link_cut.residual(trees, falling, False), link_cut.residual(trees, rising, True)
    basis.cycle_arcs[0] += link_cut.summary(trees, falling).count + link_cut.summary(trees, rising).count
    room = graph.darts[entering].room
    amount = min(down, room, up)
    link_cut.send(trees, falling, False, amount)
    link_cut.send(trees, rising, True, amount)
    send(graph, entering, amount)
    upward = up == amount
    if not upward and room == amount:
        return entering, NO_SLOT
    slot = link_cut.bottleneck(trees, rising if upward else falling, upward, not upward)
    rootward = _remove(basis, slot)
    _insert(basis, slot, mate_of(graph, entering) if upward else entering)
    basis.members[slot] = entering
    return rootward if upward else mate_of(graph, rootward), slot


@step
def _remove(basis: DartBasis, slot: int) -> int:
    """Cut an arc out of the forest. Returns its dart that pointed to the root."""
    darts, dart = basis.graph.darts, basis.members[slot]
    if darts[dart].head == link_cut.lower_end(basis.trees, slot):
        dart = wide(darts[dart].mate)
    edge = link_cut.cut(basis.trees, slot)
    darts[dart].room, darts[darts[dart].mate].room = edge.value, edge.back
    return dart


@inline
def _insert(basis: DartBasis, slot: int, rootward: int) -> None:
    dart = basis.graph.darts[rootward]
    mate = basis.graph.darts[dart.mate]
    link_cut.link(basis.trees, tail_of(basis.graph, rootward), wide(dart.head), slot, dart.room, mate.room)
    dart.room = mate.room = 1
