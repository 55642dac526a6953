"""The potentials, as the values of an Euler tour on any of ettree's sequences.

In a blocked ring they drift together and may wrap round, so there they are unsigned, and only their
differences mean anything.
"""

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Function, Runtime, by_class, empty, free, inline, prefetch, routine, step, wide
from ettree._kernels import blocked_tour, tour
from ettree._kernels.sequences import blocked
from simplex._engine.primal.arcs import Arcs, Residual
from simplex._engine.primal.basis import Layout

Potentials = blocked.Blocks | tour.Tour

_ELEMENT = blocked.element_dtype(np.uint64)


@step
def new_ring(runtime: Runtime, layout: Layout, width: int) -> blocked.Blocks:
    """The tour in blocks of this width, or with 0 of the usual one. The layout is used up."""
    ring = blocked.allocate(runtime, len(layout.tour), _ELEMENT, np.uint64, width)
    blocked.arrange(ring, layout.tour)
    for v in range(len(layout.potential)):
        ring.elements[v].value = layout.potential[v]
    free(runtime, layout.tour, layout.potential)
    return ring


@routine
def write_layout(runtime: Runtime, ring: blocked.Blocks, layout: Layout) -> None:
    """The reverse of `new_ring`. O(n)."""
    read(ring, layout.potential)
    block, count = blocked.block_of(ring, 0), 0
    while count < len(layout.tour):
        for i in range(ring.blocks[block].size):
            layout.tour[count + i] = ring.slots[block * ring.width + i]
        block, count = blocked.next_block(ring, block), count + ring.blocks[block].size


@inline
def fill_tour(runtime: Runtime, forest: tour.Tour, arcs: Arcs, layout: Layout) -> None:
    slots = len(arcs.edges)
    starts, ends = empty(runtime, slots, np.int64), empty(runtime, slots, np.int64)
    for slot in range(slots):
        starts[slot], ends[slot] = arcs.edges[slot].start, arcs.edges[slot].end
    tour.build(
        forest, layout.potential, starts, ends, empty(runtime, tour.element_count(slots + 1), np.uint32)
    )


def _by_sequence(on_ring: Function, on_tour: Function) -> Function:
    return by_class(lambda kind: on_ring if kind is blocked.Blocks else on_tour)


def _read_ring(ring: blocked.Blocks, values: Integers) -> None:
    at_root = blocked.value(ring, len(ring.elements) // 3)
    for v in range(len(values)):
        values[v] = blocked.value(ring, v) - at_root


read = _by_sequence(_read_ring, lambda forest, values: tour.read_values(forest, values))
"""read(potentials, values): write out the potentials, with the root's at zero."""


def _price_on_ring(ring: blocked.Blocks, residual: Residual) -> int:
    difference = blocked.value(ring, residual.origin) - blocked.value(ring, residual.target)
    return wide(np.uint64(residual.cost) + difference)


def _price_on_tour(forest: tour.Tour, residual: Residual) -> int:
    origin, target = wide(residual.origin), wide(residual.target)
    return residual.cost + tour.find_val(forest, origin) - tour.find_val(forest, target)


reduced_cost = _by_sequence(_price_on_ring, _price_on_tour)
"""reduced_cost(potentials, residual): O(1) on a ring, and otherwise O(log n)."""


def _expect_on_ring(ring: blocked.Blocks, residual: Residual) -> None:
    prefetch(ring.elements, wide(residual.origin))
    prefetch(ring.elements, wide(residual.target))


expect = _by_sequence(_expect_on_ring, lambda forest, residual: None)
"""expect(potentials, residual): start loading what `reduced_cost` will read."""


@inline
def _crossings(arcs: Arcs, slot: int, top: int) -> tuple[int, int]:
    """The elements of a slot's edge: the one that leads into `top`, then the one that leads back."""
    first, backward = len(arcs.edges) + 1 + 2 * slot, wide(arcs.edges[slot].end != top)
    return first + backward, first + 1 - backward


@inline
def is_below(ring: blocked.Blocks, arcs: Arcs, v: int, slot: int, top: int) -> bool:
    """Whether v is on `top`'s side of the edge in a slot."""
    into, back = _crossings(arcs, slot, top)
    return blocked.between(ring, into, v, back)


def _shift_on_ring(
    ring: blocked.Blocks, arcs: Arcs, slot: int, top: int, inner: int, outer: int, amount: int
) -> int:
    into, back = _crossings(arcs, slot, top)
    edge = arcs.edges[slot]
    edge.start, edge.end = (outer, inner) if into < back else (inner, outer)
    return blocked_tour.swap_edge(ring, into, back, inner, outer, np.uint64(amount))


def _shift_on_tour(
    forest: tour.Tour, arcs: Arcs, slot: int, top: int, inner: int, outer: int, amount: int
) -> int:
    before = forest.steps[0]
    arcs.edges[slot].start, arcs.edges[slot].end = outer, inner
    tour.cut(forest, slot)
    tour.add_val(forest, inner, amount)
    tour.link(forest, inner, outer, slot)
    return forest.steps[0] - before


shift_side = _by_sequence(_shift_on_ring, _shift_on_tour)
"""shift_side(potentials, arcs, slot, top, inner, outer, amount) -> steps taken.

Cut the edge above `top`, add to the potentials below, and link `inner`, among them, to `outer`.
"""
