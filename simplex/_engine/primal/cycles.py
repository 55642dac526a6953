"""The flow on the basis, in a tree that is walked while cycles are short and in a link-cut tree otherwise.

An entering arc (u, v) closes a cycle that runs from the apex down to u, over the arc, and from v up
again. Of the arcs with least room, the last on that way leaves (Cunningham's rule). This keeps the basis
strongly feasible, so degenerate pivots cannot repeat.
"""

from typing import NamedTuple

import numpy as np

from ettree._compile import Function, Runtime, by_class, empty, inline, prefetch, routine, wide
from ettree._kernels import link_cut, walk
from ettree._kernels.records import NO, YES
from simplex._engine.contract import FLOW_LIMIT
from simplex._engine.primal.arcs import Arcs
from simplex._engine.primal.potentials import Potentials, expect_edge, is_below
from simplex._engine.primal.tally import Tally

Paths = walk.Tree | link_cut.LinkCut

ENTERING = -1
"""The `slot` of a bottleneck that is the entering arc itself."""

_UP, _DOWN = YES, NO
_GLANCE = 8  # steps above u in which a blocked edge is nearly always found, if the cycle has one


class Bottleneck(NamedTuple):
    amount: int
    slot: int
    top: int
    """The lower end of the edge."""
    above_u: bool


@routine
def to_link_cut(runtime: Runtime, tree: walk.Tree, forest: link_cut.LinkCut) -> None:
    """Make the link-cut tree the same as the walked tree. O(n)."""
    link_cut.clear_residuals(forest)
    for v in range(len(tree.vertices) - 1):
        vertex = tree.vertices[v]
        link_cut.hang(forest, v, wide(tree.links[v].parent), wide(vertex.slot), vertex.up, vertex.down)


@routine
def from_link_cut(runtime: Runtime, tree: walk.Tree, forest: link_cut.LinkCut) -> None:
    """Make the walked tree the same as the link-cut tree. O(n)."""
    parents, slots = (
        empty(runtime, len(tree.vertices), np.int64),
        empty(runtime, len(tree.vertices), np.int64),
    )
    link_cut.read_parents(forest, parents, slots)
    for v in range(len(tree.vertices) - 1):
        vertex, edge = tree.vertices[v], forest.nodes[link_cut.edge(slots[v])]
        tree.links[v].parent = parents[v]
        vertex.slot, vertex.up, vertex.down = slots[v], edge.value, edge.back


def _by_paths(walking: Function, link_cutting: Function) -> Function:
    return by_class(lambda kind: walking if kind is walk.Tree else link_cutting)


def _expect_walk(tree: walk.Tree, arcs: Arcs, arc: int) -> None:
    prefetch(arcs.capacity, arc)
    for end in (arcs.residual[arc].origin, arcs.residual[arc].target):
        walk.expect(tree, wide(end))


expect_cycle = _by_paths(_expect_walk, lambda forest, arcs, arc: None)
"""expect_cycle(paths, arcs, arc): start loading what `saturate` will read first."""


def _expect_parents(tree: walk.Tree, potentials: Potentials, arcs: Arcs, arc: int) -> None:
    u, v = arcs.residual[arc].origin, arcs.residual[arc].target
    expect_edge(potentials, arcs, wide(tree.vertices[u].slot))
    for end in (u, v):
        walk.expect(tree, wide(tree.links[end].parent))


expect_parents = _by_paths(_expect_parents, lambda forest, potentials, arcs, arc: None)
"""expect_parents(paths, potentials, arcs, arc): once that has come, start loading what it leads to."""


@inline
def _blocked_above(tree: walk.Tree, u: int) -> int:
    """The nearest vertex from u upward that can get no more flow from its parent, if close; else the root."""
    for _ in range(_GLANCE):
        if tree.vertices[u].down == 0:
            return u
        u = wide(tree.links[u].parent)
    return len(tree.vertices) - 1


def _saturate_by_walking(
    tree: walk.Tree, potentials: Potentials, arcs: Arcs, u: int, v: int, amount: int, tally: Tally
) -> Bottleneck:
    vertices = tree.vertices
    top = _blocked_above(tree, u)
    slot = wide(vertices[top].slot)
    if top != len(vertices) - 1 and not is_below(potentials, arcs, v, slot, top):
        return Bottleneck(0, slot, top, True)  # most pivots end here, however long their cycle
    left, right = walk.climb(tree, u, v)
    tally.cycle_arcs += left + right
    tally.path_steps += left + right
    top, above_u = ENTERING, True
    for i in range(left):
        if vertices[tree.left[i]].down < amount:
            top = wide(tree.left[i])
            amount = vertices[top].down
    for i in range(right):
        if vertices[tree.right[i]].up <= amount:
            top, above_u = wide(tree.right[i]), False
            amount = vertices[top].up
    if 0 < amount < FLOW_LIMIT:
        walk.push(tree, tree.left, left, -amount)
        walk.push(tree, tree.right, right, amount)
    return Bottleneck(amount, ENTERING if top == ENTERING else wide(vertices[top].slot), top, above_u)


def _saturate_by_link_cut(
    forest: link_cut.LinkCut, potentials: Potentials, arcs: Arcs, u: int, v: int, room: int, tally: Tally
) -> Bottleneck:
    before = forest.steps[0]
    _, to_u, to_v = link_cut.fork(forest, u, v)
    down, up = link_cut.residual(forest, to_u, _DOWN), link_cut.residual(forest, to_v, _UP)
    amount, slot, top = min(down, room, up), ENTERING, ENTERING
    if amount > 0:
        tally.cycle_arcs += link_cut.summary(forest, to_u).count + link_cut.summary(forest, to_v).count
    above_u = up > amount
    if amount < FLOW_LIMIT:
        link_cut.send(forest, to_u, _DOWN, amount)
        link_cut.send(forest, to_v, _UP, amount)
        if up == amount or down < room:
            slot = link_cut.bottleneck(forest, to_u if above_u else to_v, not above_u, above_u)
            top = link_cut.lower_end(forest, slot)
    tally.path_steps += forest.steps[0] - before
    return Bottleneck(amount, slot, top, above_u)


saturate = _by_paths(_saturate_by_walking, _saturate_by_link_cut)
"""saturate(paths, potentials, arcs, u, v, room, tally) -> Bottleneck.

Push all that fits round the cycle of an arc (u, v) with so much room. An amount of FLOW_LIMIT or more
means that any amount fits, and then nothing is pushed.
"""


def _swap_by_walking(tree: walk.Tree, leaving: Bottleneck, inner: int, outer: int, up: int, down: int) -> int:
    walk.rehang(tree, leaving.top, inner, outer, up, down)
    return 1


def _swap_by_link_cut(
    forest: link_cut.LinkCut, leaving: Bottleneck, inner: int, outer: int, up: int, down: int
) -> int:
    before = forest.steps[0]
    link_cut.cut(forest, leaving.slot)
    link_cut.link(forest, inner, outer, leaving.slot, up, down)
    return forest.steps[0] - before


swap = _by_paths(_swap_by_walking, _swap_by_link_cut)
"""swap(paths, leaving, inner, outer, up, down) -> steps taken. Hang the cut side from `outer` by `inner`."""
