"""The potentials, as the values of an Euler tour on any of ettree's sequences.

In a ring they drift together and may wrap round, so there they are unsigned, and only their
differences mean anything.
"""

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Function, Runtime, by_class, empty, free, inline, prefetch, routine, step, wide
from ettree._kernels import blocked_tour, ring_tour, tour
from ettree._kernels.arithmetic import minus, plus
from ettree._kernels.sequences import blocked, blocked_edits
from ettree._kernels.sequences import ring as rings
from ettree._kernels.sequences.blocked import Blocks, item
from ettree._kernels.sequences.ring import Ring
from simplex._engine.primal.arcs import Arcs, Residual
from simplex._engine.primal.basis import Layout

Potentials = Ring | Blocks | tour.Tour

_ITEM = blocked.item_dtype(np.int64)
_WIDTH, _TOP_WIDTH = 96, 256  # the second is the most that the top of a B-tree begins with
_PATIENCE = 8  # one block in so many may be split off before the B-tree is mended


@step
def new_ring(runtime: Runtime, layout: Layout, width: int) -> Ring:
    """The tour in blocks of this width. The layout is used up."""
    ring = rings.allocate(runtime, len(layout.tour), len(layout.potential), np.uint64, width)
    rings.arrange(ring, layout.tour)
    for v in range(len(layout.potential)):
        ring.own[v] = layout.potential[v]
    free(runtime, layout.tour, layout.potential)
    return ring


@routine
def write_layout(runtime: Runtime, ring: Ring, layout: Layout) -> None:
    """The reverse of `new_ring`. O(n)."""
    read(ring, layout.potential)
    block, count = rings.block_of(ring, 0), 0
    while count < len(layout.tour):
        for i in range(ring.blocks[block].size):
            layout.tour[count + i] = ring.slots[block * ring.width + i]
        block, count = rings.next_block(ring, block), count + ring.blocks[block].size


@inline
def new_blocks(runtime: Runtime, layout: Layout) -> Blocks:
    """The tour as a B-tree. It begins at the root's stop, so that what hangs by an edge is one range."""
    order, count, depth, start = layout.tour, len(layout.tour), 1, 0
    while count > _TOP_WIDTH * (3 * _WIDTH // 4) ** depth:
        depth += 1
    while order[start] != len(layout.potential) - 1:
        start += 1
    room = blocked.blocks_for(count, _WIDTH)
    tree = blocked.allocate(runtime, count, room, room // _PATIENCE, _WIDTH, _ITEM, blocked.PLAIN_BLOCK)
    tree = blocked.with_top(tree, item(tree, order[start]), depth)
    for i in range(start + 1, start + count):
        blocked.append(tree, item(tree, order[(i - 1) % count]), item(tree, order[i % count]))
    for v, potential in enumerate(layout.potential):
        tree.items[item(tree, v)].value = potential
    return tree


@inline
def fill_tour(runtime: Runtime, forest: tour.Tour, arcs: Arcs, layout: Layout) -> None:
    slots = len(arcs.edges)
    starts, ends = empty(runtime, slots, np.int64), empty(runtime, slots, np.int64)
    for slot in range(slots):
        starts[slot], ends[slot] = arcs.edges[slot].start, arcs.edges[slot].end
    tour.build(
        forest, layout.potential, starts, ends, empty(runtime, tour.element_count(slots + 1), np.uint32)
    )


def _by_sequence(on_ring: Function, in_blocks: Function, on_tour: Function) -> Function:
    return by_class(lambda kind: on_ring if kind is Ring else in_blocks if kind is Blocks else on_tour)


def _read_ring(ring: Ring, values: Integers) -> None:
    at_root = rings.value(ring, len(ring.holder) // 3)
    for v in range(len(values)):
        values[v] = rings.value(ring, v) - at_root


def _read_blocks(tree: Blocks, values: Integers) -> None:
    for v in range(len(values)):
        values[v] = blocked.value(tree, item(tree, v))


read = _by_sequence(_read_ring, _read_blocks, lambda forest, values: tour.read_values(forest, values))
"""read(potentials, values): write out the potentials, with the root's at zero."""


def _price_on_ring(ring: Ring, residual: Residual) -> int:
    difference = rings.value(ring, residual.origin) - rings.value(ring, residual.target)
    return wide(np.uint64(residual.cost) + difference)


def _price_in_blocks(tree: Blocks, residual: Residual) -> int:
    origin, target = tree.items[item(tree, residual.origin)], tree.items[item(tree, residual.target)]
    price = plus(residual.cost, minus(origin.value, target.value))
    for _ in range(2):  # with no loop up to millions of nodes. The top and what is above it have no offset.
        origin, target = tree.items[origin.block], tree.items[target.block]
        price = plus(price, minus(origin.value, target.value))
    if tree.depth > 2:
        price = plus(
            price, minus(blocked.value(tree, wide(origin.block)), blocked.value(tree, wide(target.block)))
        )
    return price


def _price_on_tour(forest: tour.Tour, residual: Residual) -> int:
    origin, target = wide(residual.origin), wide(residual.target)
    return residual.cost + tour.find_val(forest, origin) - tour.find_val(forest, target)


reduced_cost = _by_sequence(_price_on_ring, _price_in_blocks, _price_on_tour)
"""reduced_cost(potentials, residual): O(1) on a ring, and otherwise O(log n)."""


@inline
def _crossings(arcs: Arcs, slot: int, top: int) -> tuple[int, int]:
    """The elements of a slot's edge: the one that leads into `top`, then the one that leads back."""
    first, backward = len(arcs.edges) + 1 + 2 * slot, wide(arcs.edges[slot].end != top)
    return first + backward, first + 1 - backward


def _expect_on_ring(ring: Ring, arcs: Arcs, slot: int) -> None:
    prefetch(arcs.edges, slot)
    prefetch(ring.holder, len(arcs.edges) + 1 + 2 * slot)


expect_edge = _by_sequence(_expect_on_ring, lambda tree, arcs, slot: None, lambda forest, arcs, slot: None)
"""expect_edge(potentials, arcs, slot): start loading an edge and its elements."""


_between = by_class(
    lambda kind: (
        (lambda *given: rings.between(*given))
        if kind is Ring
        else (
            lambda tree, first, x, last: blocked.between(
                tree, item(tree, first), item(tree, x), item(tree, last)
            )
        )
    )
)


@inline
def is_below(potentials: Ring | Blocks, arcs: Arcs, v: int, slot: int, top: int) -> bool:
    """Whether v is on `top`'s side of the edge in a slot."""
    into, back = _crossings(arcs, slot, top)
    return _between(potentials, into, v, back)


def _shift_on_ring(ring: Ring, arcs: Arcs, slot: int, top: int, inner: int, outer: int, amount: int) -> int:
    into, back = _crossings(arcs, slot, top)
    edge = arcs.edges[slot]
    edge.start, edge.end = (outer, inner) if into < back else (inner, outer)
    return ring_tour.swap_edge(ring, into, back, inner, outer, np.uint64(amount))


def _shift_in_blocks(
    tree: Blocks, arcs: Arcs, slot: int, top: int, inner: int, outer: int, amount: int
) -> int:
    (into, back), edge, before = _crossings(arcs, slot, top), arcs.edges[slot], tree.state[0].steps
    edge.start, edge.end = (outer, inner) if into < back else (inner, outer)
    turn = blocked.NONE if inner == top else item(tree, inner)
    blocked_tour.swap_edge(tree, item(tree, into), item(tree, back), turn, item(tree, outer), amount)
    blocked_edits.mend_when_due(tree)
    return tree.state[0].steps - before


def _shift_on_tour(
    forest: tour.Tour, arcs: Arcs, slot: int, top: int, inner: int, outer: int, amount: int
) -> int:
    before = forest.steps[0]
    arcs.edges[slot].start, arcs.edges[slot].end = outer, inner
    tour.cut(forest, slot)
    tour.add_val(forest, inner, amount)
    tour.link(forest, inner, outer, slot)
    return forest.steps[0] - before


shift_side = _by_sequence(_shift_on_ring, _shift_in_blocks, _shift_on_tour)
"""shift_side(potentials, arcs, slot, top, inner, outer, amount) -> steps taken.

Cut the edge above `top`, add to the potentials below, and link `inner`, among them, to `outer`.
"""
