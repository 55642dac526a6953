"""An edge swap on the Euler tour of one tree, held in a ring of blocks.

The tour has a stop for each vertex and two elements for each edge, one for each direction. What lies
after one of the two and before the other is the side of the edge into which the first leads.
"""

from ettree._compile import inline, move
from ettree._kernels.arithmetic import Number
from ettree._kernels.sequences.ring import (
    FREE,
    Ring,
    adopt,
    block_of,
    next_block,
    position,
    splice,
    split,
    tidy_when_due,
)


@inline
def swap_edge(ring: Ring, into: int, back: int, inner: int, outer: int, amount: Number) -> int:
    """Cut an edge, add-val on one side, and link `inner` on that side to `outer` on the other.

    `into` and `back` are the edge's elements, and `into` leads to the side. They become the new edge's.
    Only differences of values are kept: where the other side is shorter, it loses `amount` instead.
    Returns the number of blocks passed.
    """
    tidy_when_due(ring)
    block = block_of(ring, into)
    if block == block_of(ring, back):
        start = position(ring, into)
        count = position(ring, back) + 1 - start
        if 0 < count <= min(ring.width // 2, ring.blocks[block].size - 1):
            _lift(ring, block, start, count, position(ring, inner))
            _drop(ring, count, outer, ring.offset[block] + amount)
            return 1
    return _swap_blocks(ring, into, back, inner, outer, amount)


@inline
def _lift(ring: Ring, block: int, start: int, count: int, turn: int) -> None:
    """Take an edge and its side out of a block into the scratch slots, turned to begin at slot `turn`."""
    slots, last = ring.slots, start + count - 1
    slots[FREE], slots[FREE + count - 1] = slots[start], slots[last]
    move(slots, FREE + 1, turn, last - turn)
    move(slots, FREE + 1 + last - turn, start + 1, turn - start - 1)
    ring.blocks[block].size -= count
    move(slots, start, last + 1, block * ring.width + ring.blocks[block].size - start)


@inline
def _drop(ring: Ring, count: int, element: int, offset: Number) -> None:
    """Insert the scratch slots, whose values are relative to `offset`, before an element."""
    block = block_of(ring, element)
    if ring.blocks[block].size + count > ring.width:
        split(ring, block, block * ring.width + ring.blocks[block].size // 2)
        block = block_of(ring, element)
    slot = position(ring, element)
    move(ring.slots, slot + count, slot, block * ring.width + ring.blocks[block].size - slot)
    adopt(ring, block, slot, FREE, count, offset - ring.offset[block])


@inline
def _swap_blocks(ring: Ring, into: int, back: int, inner: int, outer: int, amount: Number) -> int:
    for element, past in ((into, 0), (into, 1), (back, 0), (back, 1), (inner, 0), (outer, 0)):
        split(ring, block_of(ring, element), position(ring, element) + past)
    opening, closing = block_of(ring, into), block_of(ring, back)
    inside, outside = block_of(ring, inner), block_of(ring, outer)
    splice(ring, next_block(ring, opening), closing)
    splice(ring, opening, next_block(ring, closing))
    passed = _add_to_shorter(ring, inside, outside, amount)
    splice(ring, closing, inside)
    splice(ring, opening, outside)
    return passed


@inline
def _add_to_shorter(ring: Ring, inside: int, outside: int, amount: Number) -> int:
    """Raise one ring against another, in time proportional to the shorter."""
    here, there, passed = inside, outside, 0
    while True:
        ring.offset[here] += amount
        here, there, passed = next_block(ring, here), next_block(ring, there), passed + 1
        if here == inside:
            return passed
        if there == outside:
            break
    here = inside
    for _ in range(passed):
        ring.offset[here] -= amount
        ring.offset[there] -= amount
        here, there = next_block(ring, here), next_block(ring, there)
    return 2 * passed
