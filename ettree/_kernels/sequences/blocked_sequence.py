"""The operations of `sequence` on a blocked ring. A read is O(1), and the rest O(√n) amortised.

A block for each lone vertex would take too much room, so all the sequences lie end to end in one ring.
The first element of each is marked, and is its root. To work on a sequence, blocks are split until it
has whole ones to itself. They are never merged: when few are left, the ring is arranged anew.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ettree._arrays import Integers, Unsigned
from ettree._compile import inline, step
from ettree._kernels.arithmetic import ceiling, floor, plus
from ettree._kernels.records import NIL, NO, SUMS, YES, Index, Node, Nodes, Number, allocate, combine, shift
from ettree._kernels.sequences import blocked
from ettree._kernels.sequences.blocked import Blocks

_HOLDS, _STARTS = 1, 2
_SPLITS_AT_MOST = 6  # in one operation


class Blocked(NamedTuple):
    ring: Blocks
    marks: NDArray[np.uint8]
    """For each element, _HOLDS if it has a value and _STARTS if it is a root."""
    sums: Nodes
    """For each block, its number of `starts`, and unless it is `stale` the summary of its values.

    Record 0 is empty, and the last one is the summary of a sequence.
    """
    order: Unsigned
    """The elements, while they wait to be arranged."""
    state: Nodes
    """One record: how many elements are `listed` in `order`, and how many blocks are `spare`."""
    steps: Integers


def new_blocked(count: int, dtype: DTypeLike) -> Blocked:
    ring = blocked.allocate(None, count, blocked.element_dtype(dtype), dtype, 0)
    sums = allocate(len(ring.blocks) + 1, SUMS | {"starts": "u4", "stale": "u1"}, dtype)
    state = np.zeros(1, [("listed", np.int64), ("spare", np.int64)])
    return Blocked(
        ring, np.zeros(count, np.uint8), sums, np.zeros(count, np.uint32), state, np.zeros(1, np.int64)
    )


@inline
def _slots(ring: Blocks, block: int) -> tuple[int, int]:
    """Where a block's elements start in `ring.slots`, and where they stop."""
    return block * ring.width, block * ring.width + ring.blocks[block].size


@inline
def read(lists: Blocked, x: Index) -> Number:
    element = lists.ring.elements[x]
    return plus(element.value, lists.ring.offset[element.block])


flushed_value = read


@inline
def flush(lists: Blocked) -> None:
    pass


@step
def _settle(lists: Blocked, block: int) -> None:
    """Move a block's offset into its elements, and note that it has changed."""
    starts = 0
    for slot in range(*_slots(lists.ring, block)):
        x = lists.ring.slots[slot]
        lists.ring.elements[x].value = read(lists, x)
        starts += lists.marks[x] >> 1
    lists.ring.offset[block] = 0
    lists.sums[block].starts, lists.sums[block].stale = starts, 1
    lists.steps[0] += lists.ring.blocks[block].size


@inline
def write(lists: Blocked, x: Index, value: Number) -> None:
    _settle(lists, blocked.block_of(lists.ring, x))
    lists.ring.elements[x].value = value


@inline
def hold(lists: Blocked, x: Index, value: Number) -> None:
    lists.marks[x] = _HOLDS
    lists.ring.elements[x].value = value


@inline
def _list(lists: Blocked, x: Index) -> None:
    lists.order[lists.state[0].listed] = x
    lists.state[0].listed += 1


@step
def assemble(lists: Blocked, following: Unsigned, x: Index) -> None:
    lists.marks[x] |= _STARTS
    while following[x] != NIL:
        _list(lists, x)
        following[x], x = NIL, following[x]


@step
def _arrange(lists: Blocked) -> None:
    blocked.arrange(lists.ring, lists.order)
    lists.state[0].listed, lists.state[0].spare = 0, -1
    for block in range(1, len(lists.ring.blocks)):
        _settle(lists, block)
        lists.state[0].spare += lists.ring.blocks[block].size == 0


@step
def finish(lists: Blocked) -> None:
    """Add the unused elements, each as a sequence of its own, and lay out the ring."""
    elements = lists.ring.elements
    for x in lists.order[: lists.state[0].listed]:
        elements[x].block = 1
    for x in range(len(elements)):
        if elements[x].block == 0:
            lists.marks[x] = _STARTS
            _list(lists, np.uint32(x))
    _arrange(lists)


@step
def _make_room(lists: Blocked) -> None:
    if lists.state[0].spare < _SPLITS_AT_MOST:
        block = blocked.block_of(lists.ring, NIL)
        while lists.state[0].listed < len(lists.order):
            _settle(lists, block)
            for slot in range(*_slots(lists.ring, block)):
                x = lists.ring.slots[slot]
                _list(lists, x)
            block = blocked.next_block(lists.ring, block)
        _arrange(lists)


@step
def _open_block(lists: Blocked, x: Index) -> None:
    """Make x the first of a block."""
    ring = lists.ring
    block, slot = blocked.block_of(ring, x), blocked.position(ring, x)
    if slot != block * ring.width:
        blocked.split(ring, block, slot)
        lists.state[0].spare -= 1
        block = blocked.block_of(ring, x)
        _settle(lists, block)
        _settle(lists, blocked.previous_block(ring, block))


@step
def _beside(ring: Blocks, x: Index, onward: bool) -> Index:
    block = blocked.block_of(ring, x)
    start, stop = _slots(ring, block)
    slot = blocked.position(ring, x) + (1 if onward else -1)
    if slot == stop:
        slot = _slots(ring, blocked.next_block(ring, block))[0]
    elif slot < start:
        slot = _slots(ring, blocked.previous_block(ring, block))[1] - 1
    return ring.slots[slot]


@step
def _nearest_root(lists: Blocked, x: Index, onward: bool) -> Index:
    """The first root met on going from x, itself included. NIL is a root, so there is always one."""
    ring = lists.ring
    block = blocked.block_of(ring, x)
    start, stop = _slots(ring, block)
    slot = blocked.position(ring, x)
    while True:
        while lists.sums[block].starts and start <= slot < stop:
            if lists.marks[ring.slots[slot]] & _STARTS:
                return ring.slots[slot]
            slot += 1 if onward else -1
        block = blocked.next_block(ring, block) if onward else blocked.previous_block(ring, block)
        start, stop = _slots(ring, block)
        slot = start if onward else stop - 1
        lists.steps[0] += 1


@inline
def root(lists: Blocked, x: Index) -> Index:
    return _nearest_root(lists, x, NO)


top = root


@step
def _next_root(lists: Blocked, first: Index) -> Index:
    return _nearest_root(lists, _beside(lists.ring, first, YES), YES)


@step
def end(lists: Blocked, first: Index, last: bool) -> Index:
    return _beside(lists.ring, _next_root(lists, first), NO) if last else first


@step
def successor(lists: Blocked, x: Index) -> Index:
    following = _beside(lists.ring, x, YES)
    return NIL if lists.marks[following] & _STARTS else following


@step
def _mark(lists: Blocked, x: Index, starts: bool) -> None:
    if x != NIL and bool(lists.marks[x] & _STARTS) != starts:
        lists.marks[x] ^= _STARTS
        lists.sums[blocked.block_of(lists.ring, x)].starts += 1 if starts else -1


@step
def split(lists: Blocked, x: Index) -> tuple[Index, Index]:
    first, following = root(lists, x), successor(lists, x)
    _mark(lists, x, YES)
    _mark(lists, following, YES)
    return (NIL if first == x else first), following


@step
def _isolate(lists: Blocked, first: Index) -> tuple[int, int]:
    """Give a sequence whole blocks. Returns the first of them, and the block after the last."""
    beyond = _next_root(lists, first)
    _open_block(lists, first)
    _open_block(lists, beyond)
    return blocked.block_of(lists.ring, first), blocked.block_of(lists.ring, beyond)


@step
def _append(lists: Blocked, left: Index, right: Index) -> Index:
    if left == NIL or right == NIL:
        return max(left, right)
    _make_room(lists)
    beyond = _next_root(lists, left)
    if beyond != right:
        _open_block(lists, beyond)
        start, stop = _isolate(lists, right)
        blocked.splice(lists.ring, start, stop)
        blocked.splice(lists.ring, start, blocked.block_of(lists.ring, beyond))
    _mark(lists, right, NO)
    return left


@step
def join(lists: Blocked, left: Index, x: Index, right: Index) -> Index:
    return _append(lists, left, _append(lists, x, right))


@step
def add(lists: Blocked, first: Index, amount: Number) -> None:
    _make_room(lists)
    block, stop = _isolate(lists, first)
    while block != stop:
        lists.ring.offset[block] = plus(lists.ring.offset[block], amount)
        stale = lists.sums[block].stale
        shift(lists.sums[block], amount)
        lists.sums[block].stale = stale
        block = blocked.next_block(lists.ring, block)


@inline
def _clear(node: Node) -> None:
    node.count = node.holds = node.carry = node.total = 0
    node.value = node.low = ceiling(node.low)
    node.high = floor(node.low)


@step
def _block_summary(lists: Blocked, block: int) -> Node:
    node = lists.sums[block]
    if node.stale:
        _clear(node)
        for slot in range(*_slots(lists.ring, block)):
            x = lists.ring.slots[slot]
            if lists.marks[x] & _HOLDS:
                node.holds, node.value = 1, read(lists, x)
                combine(node, node, lists.sums[0])
        node.stale = 0
    return node


@step
def summary(lists: Blocked, first: Index) -> Node:
    _make_room(lists)
    whole = lists.sums[len(lists.sums) - 1]
    _clear(whole)
    block, stop = _isolate(lists, first)
    while block != stop:
        combine(whole, whole, _block_summary(lists, block))
        block = blocked.next_block(lists.ring, block)
    return whole


@inline
def _beats(key: Number, best: Number, least: bool, last: bool) -> bool:
    return last if key == best else (key < best) == least


@step
def _extreme(lists: Blocked, first: Index, least: bool, last: bool) -> Index:
    _make_room(lists)
    block, stop = _isolate(lists, first)
    chosen, best = 0, lists.sums[0].low
    while block != stop:
        node = _block_summary(lists, block)
        key = node.low if least else node.high
        if node.count and (chosen == 0 or _beats(key, best, least, last)):
            chosen, best = block, key
        block = blocked.next_block(lists.ring, block)
    found = NIL
    for slot in range(*_slots(lists.ring, chosen)):
        x = lists.ring.slots[slot]
        if lists.marks[x] & _HOLDS and (found == NIL or _beats(read(lists, x), best, least, last)):
            found, best = x, read(lists, x)
    return found


@inline
def lowest(lists: Blocked, first: Index, last: bool) -> Index:
    return _extreme(lists, first, YES, last)


@inline
def highest(lists: Blocked, first: Index, last: bool) -> Index:
    return _extreme(lists, first, NO, last)
