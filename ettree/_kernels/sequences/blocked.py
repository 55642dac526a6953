"""Sequences as B-trees of bounded width, with an offset on each level.

An *item* is a block or an element. A block lists its children in its `slots`, and a sequence's elements are
all equally deep. An element's value is its own `value` plus those of the blocks above it, so a read is one
load a level. A lone element may have no block.

A change splits blocks along a few paths, and queues those that it has touched. `mend` merges neighbours until
any two hold more than 3/4 of the width, which bounds the blocks' number, and the height by O(log n). Each
merge undoes an earlier split, so a change is O(width × height) amortised, in a few consecutive cache lines
for each level.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Int64, Records, Unsigned, dtype_of
from ettree._compile import LANES, Runtime, empty, find, inline, move, step, wide, zeros
from ettree._kernels.arithmetic import Number, minus, plus
from ettree._kernels.records import Fields, Nodes, if_kept, node_dtype, shift

NONE = 0
"""No block. As an item it has the value 0."""

LINKS: Fields = {"size": "u4", "next": "u4", "queued": "u1", "changed": "u1"}
"""The least that a block has. `next` chains the queue. A block has `changed` if a split, a merge or a move
has touched it or one below it since its owner last cleared that."""

PLAIN_BLOCK = node_dtype(LINKS, np.int64)

_SPARE = 256  # blocks that one change may have in use beyond the bound


class Item:
    block: int
    value: Number


class _State:
    used: Int64  # no block from here on has ever been
    free: Int64  # the first that was given back. Its first slot has the next.
    queue: Int64
    splits: Int64  # since the last `mend`
    patience: Int64
    steps: Int64  # items moved or looked at


_STATE = dtype_of(_State)


class Blocks(NamedTuple):
    items: Records[Item]
    """The blocks, and then the elements."""
    blocks: Nodes
    slots: Unsigned
    """The children of block b from slots[b * width] on. Those of NONE are scratch, as are the last."""
    state: Records[_State]
    width: int
    top: int
    """NONE, or the root of the only sequence. It has room for any number, so the height never changes."""
    depth: int
    """The levels of blocks below that."""


def item_dtype(number: DTypeLike) -> np.dtype[np.void]:
    return np.dtype([("block", np.uint32), ("value", number)])


@inline
def blocks_for(elements: int, width: int) -> int:
    """The most that a mended sequence needs. A width is at least 16."""
    return 16 * elements // (3 * width) + 1


@inline
def allocate(
    runtime: Runtime | None,
    elements: int,
    blocks: int,
    patience: int,
    width: int,
    item: DTypeLike,
    block: DTypeLike,
) -> Blocks:
    """Lone elements of value 0, with room for so many blocks, and for so many splits that wait for `mend`."""
    count, state = blocks + patience + _SPARE, zeros(runtime, 1, _STATE)
    state["used"][0], state["patience"][0] = 1, patience
    items, records = zeros(runtime, count + elements, item), zeros(runtime, count, block)
    slots = empty(runtime, count * (width + 2) + width + LANES, np.uint32)
    return Blocks(items, records, slots, state, width, NONE, 0)


@inline
def with_top(tree: Blocks, first: int, depth: int) -> Blocks:
    """Begin the only sequence with a lone item, which is to have `depth` blocks above it and then the top."""
    for _ in range(depth):
        first = above(tree, first)
    top = len(tree.blocks) - 1
    _put(tree, top, first)
    return Blocks(tree.items, tree.blocks, tree.slots, tree.state, tree.width, top, depth)


@inline
def item(tree: Blocks, element: int) -> int:
    return len(tree.blocks) + wide(element)


@inline
def is_block(tree: Blocks, x: int) -> bool:
    return x < len(tree.blocks)


@inline
def parent(tree: Blocks, x: int) -> int:
    return wide(tree.items[x].block)


@inline
def size(tree: Blocks, block: int) -> int:
    return wide(tree.blocks[block].size)


@inline
def child(tree: Blocks, block: int, index: int) -> int:
    return wide(tree.slots[block * tree.width + index])


@inline
def index_of(tree: Blocks, x: int) -> int:
    """Among its parent's children."""
    start = parent(tree, x) * tree.width
    return find(tree.slots, start, np.uint32(x)) - start


@inline
def value(tree: Blocks, x: int) -> Number:
    total = tree.items[x].value
    while parent(tree, x) != tree.top:
        x = parent(tree, x)
        total = plus(total, tree.items[x].value)
    return total


@inline
def root(tree: Blocks, x: int) -> tuple[int, int]:
    """The highest item from x up, and its height above x."""
    height = 0
    while parent(tree, x) != NONE:
        x, height = parent(tree, x), height + 1
    return x, height


@inline
def end(tree: Blocks, x: int, last: bool) -> int:
    """The first or the last element under an item."""
    while is_block(tree, x):
        x = child(tree, x, size(tree, x) - 1 if last else 0)
    return x


@inline
def beside(tree: Blocks, x: int, onward: bool) -> int:
    """The next element or the one before, or NONE."""
    while parent(tree, x) != NONE:
        block, index = parent(tree, x), index_of(tree, x) + (1 if onward else -1)
        if 0 <= index < size(tree, block):
            return end(tree, child(tree, block, index), not onward)
        x = block
    return NONE


@inline
def precedes(tree: Blocks, x: int, y: int) -> bool:
    """For two elements of one sequence."""
    while parent(tree, x) != parent(tree, y):
        x, y = parent(tree, x), parent(tree, y)
    return index_of(tree, x) < index_of(tree, y)


@inline
def between(tree: Blocks, first: int, x: int, last: int) -> bool:
    """Whether an element is between two others of its sequence, which are in order."""
    while parent(tree, x) != parent(tree, first) and parent(tree, x) != parent(tree, last):
        if parent(tree, first) == parent(tree, last):
            return False
        first, x, last = parent(tree, first), parent(tree, x), parent(tree, last)
    index, block = index_of(tree, x), parent(tree, x)
    return (parent(tree, first) != block or index_of(tree, first) < index) and (
        parent(tree, last) != block or index < index_of(tree, last)
    )


@inline
def append(tree: Blocks, last: int, x: int) -> None:
    """Put a lone element after the last of a sequence, in O(1) amortised. No block may have an offset."""
    while True:
        block = above(tree, last)
        if 4 * size(tree, block) < 3 * tree.width or block == tree.top:
            return _put(tree, block, x)
        last, x = block, above(tree, x)


@inline
def _put(tree: Blocks, block: int, x: int) -> None:
    tree.slots[block * tree.width + size(tree, block)], tree.items[x].block = x, block
    tree.blocks[block].size += 1


@inline
def above(tree: Blocks, x: int) -> int:
    """An item's parent. One that has none gets a block of its own."""
    if parent(tree, x) == NONE:
        _put(tree, _new_block(tree), x)
    return parent(tree, x)


@inline
def _new_block(tree: Blocks) -> int:
    state = tree.state[0]
    block = state.free or state.used
    state.free, state.used = (child(tree, block, 0), state.used) if state.free else (NONE, block + 1)
    tree.items[block].block, tree.items[block].value, tree.blocks[block].changed = NONE, 0, 1
    return block


@inline
def _release(tree: Blocks, block: int) -> None:
    tree.blocks[block].size, tree.slots[block * tree.width] = 0, tree.state[0].free
    tree.state[0].free = block


@inline
def _enqueue(tree: Blocks, x: int) -> None:
    if is_block(tree, x) and not tree.blocks[x].queued:
        tree.blocks[x].queued, tree.blocks[x].next, tree.state[0].queue = 1, tree.state[0].queue, x


@inline
def touch(tree: Blocks, block: int) -> None:
    while block != NONE and not tree.blocks[block].changed:
        tree.blocks[block].changed, block = 1, parent(tree, block)


@step
def settle(tree: Blocks, block: int) -> None:
    """Hand a block's offset down to its children, where blocks keep summaries."""
    amount, tree.items[block].value = tree.items[block].value, 0
    for index in range(size(tree, block)):
        x = child(tree, block, index)
        tree.items[x].value = plus(tree.items[x].value, amount)
        if is_block(tree, x):
            shift(tree.blocks[x], amount)
    tree.state[0].steps += size(tree, block)


@inline
def settle_path(tree: Blocks, block: int) -> None:
    """From the root down to a block."""
    count = 0
    while block != NONE:
        tree.slots[len(tree.slots) - 1 - count], block, count = block, parent(tree, block), count + 1
    for slot in range(len(tree.slots) - count, len(tree.slots)):
        if tree.items[tree.slots[slot]].value != 0:
            settle(tree, wide(tree.slots[slot]))


@if_kept("low")
def _settle_if_summed(blocks: Nodes, tree: Blocks, block: int) -> None:
    """Elsewhere items move by the difference of two offsets, which would round a float or spoil a summary."""
    settle_path(tree, block)


@inline
def _adopt(tree: Blocks, block: int, index: int, source: int, count: int, amount: Number) -> None:
    """Insert so many slots from `source` on among a block's children, and add to their values."""
    target = block * tree.width + index
    move(tree.slots, target + count, target, size(tree, block) - index)
    for i in range(count):
        x = tree.slots[target + i] = tree.slots[source + i]
        tree.items[x].block, tree.items[x].value = block, plus(tree.items[x].value, amount)
    tree.blocks[block].size += count
    tree.state[0].steps += count + 1


@inline
def _close(tree: Blocks, block: int, index: int, count: int) -> None:
    """Drop some of a block's children."""
    start = block * tree.width + index
    move(tree.slots, start, start + count, size(tree, block) - index - count)
    tree.blocks[block].size -= count
    _enqueue(tree, block)


@step
def _take_out(tree: Blocks, block: int, index: int, count: int) -> None:
    """`_close`, and the same for each block that this leaves empty."""
    while count == size(tree, block):
        upper = parent(tree, block)
        index, count = index_of(tree, block) if upper != NONE else 0, 1
        _release(tree, block)
        if upper == NONE:
            return
        block = upper
    _close(tree, block, index, count)
    _enqueue(tree, child(tree, block, max(index - 1, 0)))


@inline
def remove(tree: Blocks, x: int) -> None:
    """Make an element a lone one. Like `insert`, it is for those that no summary counts."""
    _take_out(tree, parent(tree, x), index_of(tree, x), 1)
    tree.items[x].block = NONE


@step
def insert(tree: Blocks, x: int, target: int) -> None:
    """Put a lone element before another."""
    block, tree.slots[0] = _with_room(tree, target, 1), x
    _adopt(tree, block, index_of(tree, target), 0, 1, tree.items[NONE].value)


@inline
def _is_full(tree: Blocks, block: int, count: int) -> bool:
    return size(tree, block) + count > tree.width and block != tree.top


@inline
def _with_room(tree: Blocks, x: int, count: int) -> int:
    """An item's parent, once that has room for `count` more, which is at most half the width."""
    block = above(tree, x)
    while _is_full(tree, block, count):
        _split(tree, block, size(tree, block) // 2)
        block = parent(tree, x)
    return block


@step
def _split(tree: Blocks, block: int, index: int) -> None:
    """End a block before one of its children. The shorter part moves to a new block."""
    asked = block, index
    while True:
        upper = above(tree, block)
        if _is_full(tree, upper, 1):
            block, index = upper, tree.width // 2
            continue
        fresh, is_front = _new_block(tree), 2 * index < size(tree, block)
        first, count = (0, index) if is_front else (index, size(tree, block) - index)
        _adopt(tree, fresh, 0, block * tree.width + first, count, tree.items[NONE].value)
        _close(tree, block, first, count)
        tree.slots[0] = fresh
        _adopt(tree, upper, index_of(tree, block) + (not is_front), 0, 1, tree.items[block].value)
        _enqueue(tree, fresh)
        touch(tree, block)
        tree.state[0].splits += 1
        if block == asked[0]:
            return
        block, index = asked


@inline
def part(tree: Blocks, x: int, past: int) -> None:
    """Make an item the first of its block, or with `past` = 1 the last."""
    block = above(tree, x)
    if child(tree, block, past * (size(tree, block) - 1)) != x:
        _split(tree, block, index_of(tree, x) + past)


@inline
def move_range(tree: Blocks, first: int, last: int, turn: int, target: int, amount: Number) -> None:
    """Move the elements from `first` to `last` to before `target`, turned round to begin at `turn`, and add
    to them. The target is not among them, and may be in another sequence.

    Blocks are split up to the level on which the range is a short run of siblings.
    """
    while True:
        block = above(tree, first)
        if block == parent(tree, last):
            start = index_of(tree, first)
            count = (
                find(tree.slots, block * tree.width + start, np.uint32(last)) + 1 - block * tree.width - start
            )
            if 2 * count <= tree.width or block == tree.top:
                break
        for x, past in ((first, 0), (last, 1), (turn, 0), (target, 0)):
            part(tree, x, past)
        first, last = parent(tree, first), parent(tree, last)
        turn, target = parent(tree, turn), parent(tree, target)
    slots, scratch, origin = tree.slots, len(tree.blocks) * (tree.width + 1), block * tree.width + start
    passed = 0 if turn == first else find(slots, origin, np.uint32(turn)) - origin
    move(slots, scratch, origin + passed, count - passed)
    if passed:
        move(slots, scratch + count - passed, origin, passed)
    _settle_if_summed(tree.blocks, tree, block)
    amount = plus(amount, _offset(tree, block))
    touch(tree, block)
    _take_out(tree, block, start, count)
    block = _with_room(tree, target, count)
    _settle_if_summed(tree.blocks, tree, block)
    _adopt(tree, block, index_of(tree, target), scratch, count, minus(amount, _offset(tree, block)))
    touch(tree, block)
    if is_block(tree, target):
        for x in (turn, first, target):
            _enqueue(tree, x)


@inline
def _offset(tree: Blocks, block: int) -> Number:
    return tree.items[NONE].value if block == tree.top else value(tree, block)


@step
def mend(tree: Blocks) -> None:
    """Restore the bounds round every block in the queue."""
    state = tree.state[0]
    while state.queue != NONE:
        block = state.queue
        state.queue, tree.blocks[block].queued = tree.blocks[block].next, 0
        upper = parent(tree, block)
        if not 0 < 4 * size(tree, block) < 3 * tree.width or block == tree.top:
            continue
        if upper == NONE:
            _lower(tree, block)
            continue
        index = index_of(tree, block)
        for left in range(max(index - 1, 0), min(index + 1, size(tree, upper) - 1)):
            if (
                4 * (size(tree, child(tree, upper, left)) + size(tree, child(tree, upper, left + 1)))
                <= 3 * tree.width
            ):
                _merge(tree, upper, left)
                break
    state.splits = 0


@inline
def mend_when_due(tree: Blocks) -> None:
    """Seldom, so that changes that follow each other in one place share their splits."""
    if tree.state[0].splits > tree.state[0].patience:
        mend(tree)


@inline
def _lower(tree: Blocks, block: int) -> None:
    """A root that has only one block under it gives way to that."""
    only = child(tree, block, 0)
    if size(tree, block) == 1 and is_block(tree, only):
        _settle_if_summed(tree.blocks, tree, block)
        tree.items[only].block = NONE
        _release(tree, block)
        _enqueue(tree, only)


@inline
def _merge(tree: Blocks, upper: int, index: int) -> None:
    """Move the shorter of two neighbours into the longer."""
    left, right = child(tree, upper, index), child(tree, upper, index + 1)
    _enqueue(tree, child(tree, right, 0))
    for block in (left, right):
        _settle_if_summed(tree.blocks, tree, block)
    is_front = size(tree, left) < size(tree, right)
    kept, dropped, place = (right, left, 0) if is_front else (left, right, size(tree, left))
    amount = minus(tree.items[dropped].value, tree.items[kept].value)
    _adopt(tree, kept, place, dropped * tree.width, size(tree, dropped), amount)
    _close(tree, upper, index + (not is_front), 1)
    _release(tree, dropped)
    _enqueue(tree, kept)
    touch(tree, kept)
