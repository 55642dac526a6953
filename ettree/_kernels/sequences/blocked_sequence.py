"""The operations of `sequence` on blocked sequences, but for `split` and `join`: see `blocked_tour`.

A block keeps a summary of its values as seen from its parent, as a node of `records` does. It is made anew
only when it is asked for, so links and cuts pay nothing for it. Every third element, from 1 on, has a value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Floats, Unsigned
from ettree._compile import by_number, inline, lanes, step, wide
from ettree._kernels.arithmetic import ceiling, floor, plus
from ettree._kernels.records import NIL, NO, SUMS, YES, Index, Node, Number, add_totals, node_dtype, shift
from ettree._kernels.sequences import blocked
from ettree._kernels.sequences.blocked import NONE, Blocks, child, item, parent, size

WIDTH = 32

_EXACT = 2.0**53  # below this a float holds any integer
_SUMS = {
    name: kind
    for name, kind in SUMS.items()
    if name not in ("left", "right", "parent", "holds", "value", "pending")
}
_BLOCK = blocked.LINKS | _SUMS | {"lowest": "u4", "highest": "u4"}
"""The last two are the first items that have the values `low` and `high`."""


class Blocked(NamedTuple):
    tree: Blocks
    keys: Floats
    """Two scratch rows, in which vectors find the least of a block's lows and of its negated highs."""


def new_blocked(count: int, dtype: DTypeLike) -> Blocked:
    blocks = count // 6  # Trees of two vertices need the most: a block each.
    kinds = blocked.item_dtype(dtype), node_dtype(_BLOCK, dtype)
    return Blocked(blocked.allocate(None, count, blocks, 0, WIDTH, *kinds), np.full(2 * WIDTH, np.inf))


@inline
def _element(tree: Blocks, x: int) -> Index:
    return NIL if x == NONE else np.uint32(x - len(tree.blocks))


@inline
def _holds(tree: Blocks, x: int) -> bool:
    return _element(tree, x) % np.uint32(3) == 1


@inline
def hold(lists: Blocked, x: Index, value: Number) -> None:
    lists.tree.items[item(lists.tree, x)].value = value


@step
def assemble(lists: Blocked, following: Unsigned, x: Index) -> None:
    first = x
    while following[x] != first:
        later: Index = following[x]
        blocked.append(lists.tree, item(lists.tree, x), item(lists.tree, later))
        following[x], x = NIL, later
    following[x] = NIL


@inline
def root(lists: Blocked, x: Index) -> Index:
    """A block, or the item of a lone element."""
    return np.uint32(blocked.root(lists.tree, item(lists.tree, x))[0])


top = root


@inline
def end(lists: Blocked, root: Index, last: bool) -> Index:
    return _element(lists.tree, blocked.end(lists.tree, wide(root), last))


@step
def successor(lists: Blocked, x: Index) -> Index:
    return _element(lists.tree, blocked.beside(lists.tree, item(lists.tree, x), YES))


def _settled(own: Number, tree: Blocks, x: int) -> Number:
    """Floats are paid for good, so that a second reading cannot round another way."""
    blocked.settle_path(tree, parent(tree, x))
    return tree.items[x].value


_current = by_number(lambda own, tree, x: blocked.value(tree, x), _settled)


@inline
def read(lists: Blocked, x: Index) -> Number:
    return _current(lists.tree.items[NONE].value, lists.tree, item(lists.tree, x))


flushed_value = read


@inline
def flush(lists: Blocked) -> None:
    pass


@step
def write(lists: Blocked, x: Index, value: Number) -> None:
    block = parent(lists.tree, item(lists.tree, x))
    blocked.settle_path(lists.tree, block)
    hold(lists, x, value)
    blocked.touch(lists.tree, block)


@inline
def add(lists: Blocked, root: Index, amount: Number) -> None:
    tree = lists.tree
    tree.items[root].value = plus(tree.items[root].value, amount)
    if blocked.is_block(tree, wide(root)):
        shift(tree.blocks[root], amount)


@step
def summary(lists: Blocked, root: Index) -> Node:
    """Sum up each changed block after those below it. A lone element borrows the block NONE."""
    tree, highest = lists.tree, wide(root)
    if not blocked.is_block(tree, highest):
        highest, tree.slots[0], tree.blocks[NONE].size, tree.blocks[NONE].changed = NONE, root, 1, 1
    block, done = highest, 0
    while tree.blocks[highest].changed:
        below = _next_changed(tree, block, done)
        if below != NONE:
            block, done = below, 0
            continue
        _sum_up(lists, block)
        if block != highest:
            block, done = parent(tree, block), blocked.index_of(tree, block) + 1
    tree.blocks[NONE].size = 0
    return tree.blocks[highest]


@inline
def _next_changed(tree: Blocks, block: int, start: int) -> int:
    for index in range(start, size(tree, block) * blocked.is_block(tree, child(tree, block, 0))):
        if tree.blocks[child(tree, block, index)].changed:
            return child(tree, block, index)
    return NONE


@inline
def _sum_up(lists: Blocked, block: int) -> None:
    """Children with values go to the scratch slots, with no branch, and their extremes to `keys`."""
    tree, keys, node = lists.tree, lists.keys, lists.tree.blocks[block]
    listed, count, total, carry, first = 0, 0, tree.items[NONE].value, 0, block * WIDTH
    children = range(first, first + size(tree, block))
    if blocked.is_block(tree, child(tree, block, 0)):
        for slot in children:
            x = tree.slots[listed] = tree.slots[slot]
            below = tree.blocks[x]
            keys[listed], keys[WIDTH + listed] = below.low, -np.float64(below.high)
            listed, count = listed + (below.count > 0), count + below.count
            total, carry = add_totals(total, carry, below.total, below.carry)
    else:
        for slot in children:
            x = tree.slots[listed] = tree.slots[slot]
            count = listed = listed + _holds(tree, x)
        for index in range(listed):
            own = tree.items[tree.slots[index]].value
            keys[index], keys[WIDTH + index] = own, -np.float64(own)
            total, carry = add_totals(total, carry, own, -np.int64(own < 0))
    node.count, node.total, node.carry, node.changed = count, total, carry, 0
    node.low, node.lowest = _best(lists, listed, ceiling(node.low), YES)
    node.high, node.highest = _best(lists, listed, floor(node.low), NO)
    shift(node, tree.items[block].value)
    tree.state[0].steps += size(tree, block)


@inline
def _best(lists: Blocked, listed: int, default: Number, least: bool) -> tuple[Number, int]:
    """The extreme value among the scratch slots, and its item. Integers past 2**53 may tie as keys alone."""
    tree, start = lists.tree, 0 if least else WIDTH
    key, ties = _least_keys(lists.keys, start, listed)
    best, found = default, NONE
    while ties:
        x = wide(tree.slots[lanes.first_bit(ties)])
        if blocked.is_block(tree, x):
            below = tree.blocks[x]
            value, x = (below.low, wide(below.lowest)) if least else (below.high, wide(below.highest))
        else:
            value = tree.items[x].value
        if found == NONE or (value < best if least else value > best):
            best, found = value, x
        ties &= ties - 1 if abs(key) >= _EXACT else 0
    return best, found


@inline
def _least_keys(keys: Floats, start: int, count: int) -> tuple[float, int]:
    """The least of so many, and a bit for each place that has it. The row is left infinite."""
    least, ties = lanes.splat(np.inf), 0
    for i in range(0, WIDTH, lanes.WIDTH):
        least = lanes.lesser(least, lanes.load(keys, start + i))
    key = lanes.lowest(least)
    for i in range(0, WIDTH, lanes.WIDTH):
        ties |= lanes.equal(lanes.load(keys, start + i), lanes.splat(key)) << i
        lanes.store(keys, start + i, lanes.splat(np.inf))
    return key, ties & (1 << count) - 1


@inline
def lowest(lists: Blocked, root: Index, last: bool) -> Index:
    """Of several, the first. A tour never asks for the last."""
    return _element(lists.tree, wide(summary(lists, root).lowest))


@inline
def highest(lists: Blocked, root: Index, last: bool) -> Index:
    return _element(lists.tree, wide(summary(lists, root).highest))
