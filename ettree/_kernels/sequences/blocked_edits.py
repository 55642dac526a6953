"""Moving ranges within and between the sequences of `blocked`, and keeping their B-trees in shape.

A change splits blocks along a few paths, and queues those that it has touched. `mend` merges neighbours until
any two hold more than 3/4 of the width, which bounds the blocks' number, and the height by O(log n). Each
merge undoes an earlier split, so a change is O(width × height) amortised, in a few consecutive cache lines
for each level.
"""

import numpy as np

from ettree._compile import LANES, find, inline, move, prefetch, step
from ettree._kernels.arithmetic import Number, minus, plus
from ettree._kernels.records import Nodes, if_kept
from ettree._kernels.sequences.blocked import (
    NONE,
    Blocks,
    above,
    child,
    index_of,
    is_block,
    new_block,
    parent,
    settle,
    settle_path,
    size,
    touch,
    value,
)


@inline
def _release(tree: Blocks, block: int) -> None:
    tree.blocks[block].size, tree.slots[block * tree.width] = 0, tree.state[0].free
    tree.state[0].free = block
    _log(tree.blocks, tree, NONE, block)


@inline
def _enqueue(tree: Blocks, x: int) -> None:
    if is_block(tree, x) and not tree.blocks[x].queued:
        tree.blocks[x].queued, tree.blocks[x].next, tree.state[0].queue = 1, tree.state[0].queue, x


@if_kept("giver")
def _log(blocks: Nodes, tree: Blocks, giver: int, taker: int) -> None:
    entry = blocks[tree.state[0].logged]
    entry.giver, entry.taker = giver, taker
    tree.state[0].logged += 1


@if_kept("low")
def _settle_if_summed(blocks: Nodes, tree: Blocks, block: int) -> None:
    """Elsewhere items move by the difference of two offsets, which would round a float or spoil a summary."""
    settle_path(tree, block)


@if_kept("low")
def _settle_alone_if_summed(blocks: Nodes, tree: Blocks, block: int) -> None:
    """Enough where items pass between siblings, which share the offsets above them."""
    if tree.items[block].value != 0:
        settle(tree, block)


@inline
def _adopt(tree: Blocks, block: int, index: int, source: int, count: int, amount: Number) -> None:
    """Insert so many slots from `source` on among a block's children, and add to their values."""
    target = block * tree.width + index
    move(tree.slots, target + count, target, size(tree, block) - index)
    for i in range(count):
        prefetch(tree.items, tree.slots[source + i + LANES])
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
        fresh, is_front = new_block(tree), 2 * index < size(tree, block)
        first, count = (0, index) if is_front else (index, size(tree, block) - index)
        _adopt(tree, fresh, 0, block * tree.width + first, count, tree.items[NONE].value)
        _close(tree, block, first, count)
        _log(tree.blocks, tree, block, fresh)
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
    _log(tree.blocks, tree, block, parent(tree, target))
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
    """A root that has only one item under it gives way to that."""
    only = child(tree, block, 0)
    if size(tree, block) == 1:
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
        _settle_alone_if_summed(tree.blocks, tree, block)
    is_front = size(tree, left) < size(tree, right)
    kept, dropped, place = (right, left, 0) if is_front else (left, right, size(tree, left))
    amount = minus(tree.items[dropped].value, tree.items[kept].value)
    _adopt(tree, kept, place, dropped * tree.width, size(tree, dropped), amount)
    _close(tree, upper, index + (not is_front), 1)
    _log(tree.blocks, tree, dropped, kept)
    _release(tree, dropped)
    _enqueue(tree, kept)
    touch(tree, kept)
