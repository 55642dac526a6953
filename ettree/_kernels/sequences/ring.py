"""One circular sequence cut into short arrays, whose values are read in O(1).

With its single level it does less for each change than `blocked`, while changes pass few blocks.
An element's value is its `own` plus its block's offset, so adding to a range touches the
offsets inside it and at most two blocks at its ends. With blocks of width B, a change costs
O(B + n / B), nearly all of it in consecutive memory. Any two neighbouring blocks hold more than
3B / 4 elements once they are tidied, which bounds their number.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Array, Records, UInt32, Unsigned, dtype_of
from ettree._compile import LANES, Runtime, find, inline, move, wide, zeros
from ettree._kernels.arithmetic import Number

FREE = 0
"""Block 0 holds no elements, and its slots are scratch. Its `next` starts the list of unused blocks, and
its `previous` counts the splits since all blocks were last tidied."""

_PATIENCE = 6  # one block in so many may be split off before all are tidied
_SPARE_BLOCKS = 12  # the most that one change has in use beyond the bound, and the scratch block
_MOST_BLOCKS = 2**16
_SINKS = 16  # with only one, each addition to it would wait for the last


class Block:
    next: UInt32
    previous: UInt32
    size: UInt32


_BLOCK = dtype_of(Block)


class Ring(NamedTuple):
    holder: Array
    """Each element's block, in 16 bits so that the cache holds them all."""
    own: Array
    """The values of the first elements, which alone have one, and then _SINKS places for the others'."""
    blocks: Records[Block]
    offset: Array
    slots: Unsigned
    """The elements of block b, in order, from slots[b * width] on."""
    width: int


@inline
def _room(count: int, width: int) -> int:
    return (2 * count // (3 * width // 4) + _SPARE_BLOCKS) * _PATIENCE // (_PATIENCE - 1) + 1


@inline
def fits(count: int, width: int) -> bool:
    """Whether so many elements leave few enough blocks of this width, which is at least 4."""
    return _room(count, width) <= _MOST_BLOCKS


@inline
def allocate(runtime: Runtime | None, count: int, valued: int, number: DTypeLike, width: int) -> Ring:
    """Room for a ring that `fits`, to be filled by `arrange`. Its first `valued` elements have values."""
    room = _room(count, width)
    holder, own = zeros(runtime, count, np.uint16), zeros(runtime, valued + _SINKS, number)
    slots = zeros(runtime, room * width + LANES, np.uint32)
    return Ring(holder, own, zeros(runtime, room, _BLOCK), zeros(runtime, room, number), slots, width)


@inline
def arrange(ring: Ring, order: Unsigned) -> None:
    """Put all the elements in this order, with offsets of zero. O(n)."""
    fill = 3 * ring.width // 4
    used = (len(order) + fill - 1) // fill
    for block in range(len(ring.blocks)):
        ring.offset[block] = 0
        ring.blocks[block].size = 0
        ring.blocks[block].next = block + 1
    for block in range(1, used + 1):
        start = (block - 1) * fill
        ring.blocks[block].size = min(fill, len(order) - start)
        for i in range(ring.blocks[block].size):
            ring.slots[block * ring.width + i] = order[start + i]
            ring.holder[order[start + i]] = block
        _chain(ring, block, block % used + 1)
    ring.blocks[FREE].next, ring.blocks[FREE].previous = used + 1, 0


@inline
def value(ring: Ring, element: int) -> Number:
    return ring.own[element] + ring.offset[ring.holder[element]]


@inline
def block_of(ring: Ring, element: int) -> int:
    return wide(ring.holder[element])


@inline
def next_block(ring: Ring, block: int) -> int:
    return wide(ring.blocks[block].next)


@inline
def previous_block(ring: Ring, block: int) -> int:
    return wide(ring.blocks[block].previous)


@inline
def position(ring: Ring, element: int) -> int:
    """Where the element stands in `slots`."""
    return find(ring.slots, block_of(ring, element) * ring.width, element)


@inline
def _chain(ring: Ring, block: int, following: int) -> None:
    ring.blocks[block].next = following
    ring.blocks[following].previous = block


@inline
def splice(ring: Ring, first: int, second: int) -> None:
    """Exchange what comes before two blocks. This parts a ring that holds both, or joins their two rings."""
    before_first, before_second = previous_block(ring, first), previous_block(ring, second)
    _chain(ring, before_first, second)
    _chain(ring, before_second, first)


@inline
def adopt(ring: Ring, block: int, target: int, source: int, count: int, shift: Number) -> None:
    """Copy slots into `block` from another one, adding `shift` to their elements' own values."""
    valued = len(ring.own) - _SINKS
    for i in range(count):
        element = wide(ring.slots[source + i])
        ring.slots[target + i], ring.holder[element] = element, block
        ring.own[min(element, valued + (i & _SINKS - 1))] += shift
    ring.blocks[block].size += count


@inline
def split(ring: Ring, block: int, slot: int) -> None:
    """End a block just before one of its slots. The shorter part moves to a new block."""
    start = block * ring.width
    before = slot - start
    after = ring.blocks[block].size - before
    if before == 0 or after == 0:
        return
    fresh = next_block(ring, FREE)
    ring.blocks[FREE].previous += 1
    ring.blocks[FREE].next = ring.blocks[fresh].next
    ring.offset[fresh] = ring.offset[block]
    ring.blocks[block].size = max(before, after)
    count = ring.blocks[fresh].size = min(before, after)
    move(ring.slots, fresh * ring.width, start if before < after else slot, count)
    for i in range(count):
        ring.holder[ring.slots[fresh * ring.width + i]] = fresh
    _chain(ring, fresh, fresh)
    if before < after:
        move(ring.slots, start, slot, after)
    splice(ring, fresh, block if before < after else next_block(ring, block))


@inline
def _merge(ring: Ring, left: int, right: int) -> int:
    """Move the shorter of two neighbours into the longer, and return that."""
    left_size, right_size = wide(ring.blocks[left].size), wide(ring.blocks[right].size)
    if left_size < right_size:
        kept, dropped, target = right, left, right * ring.width
        move(ring.slots, target + left_size, target, right_size)
    else:
        kept, dropped, target = left, right, left * ring.width + left_size
    shift = ring.offset[dropped] - ring.offset[kept]
    adopt(ring, kept, target, dropped * ring.width, min(left_size, right_size), shift)
    _chain(ring, previous_block(ring, dropped), next_block(ring, dropped))
    ring.blocks[dropped].size = 0
    ring.blocks[dropped].next = ring.blocks[FREE].next
    ring.blocks[FREE].next = dropped
    return kept


@inline
def _too_short(ring: Ring, left: int, right: int) -> bool:
    return left != right and 4 * (ring.blocks[left].size + ring.blocks[right].size) <= 3 * ring.width


@inline
def _tidy(ring: Ring, block: int) -> None:
    """Restore the bound on the number of blocks round one that shrank or has new neighbours."""
    while ring.blocks[block].size:
        left, right = previous_block(ring, block), next_block(ring, block)
        if _too_short(ring, left, block):
            right = block
        elif _too_short(ring, block, right):
            left = block
        else:
            return
        block = _merge(ring, left, right)


@inline
def tidy_when_due(ring: Ring) -> None:
    """Seldom, so that changes that follow each other in one place share their splits."""
    if ring.blocks[FREE].previous * _PATIENCE > len(ring.blocks):
        ring.blocks[FREE].previous = 0
        for block in range(1, len(ring.blocks)):
            _tidy(ring, block)


@inline
def between(ring: Ring, first: int, element: int, last: int) -> bool:
    """Going on from `first`, is `element` met before `last`? The three differ."""
    start, middle, end = block_of(ring, first), block_of(ring, element), block_of(ring, last)
    if start == end:
        opening, closing = position(ring, first), position(ring, last)
        if middle != start:
            return opening > closing
        slot = position(ring, element)
        return (opening < slot) ^ (slot < closing) ^ (opening < closing)
    if middle == start:
        return position(ring, element) > position(ring, first)
    if middle == end:
        return position(ring, element) < position(ring, last)
    inside, outside = start, end
    while True:
        inside, outside = next_block(ring, inside), next_block(ring, outside)
        if inside == middle or outside == start:
            return True
        if outside == middle or inside == end:
            return False
