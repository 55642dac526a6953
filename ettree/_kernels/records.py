"""The node of every binary tree here, and the upkeep of what it knows about its subtree.

A node is a record, and its fields decide at compile time what is kept. Each group below can be left out,
and then its steps compile to nothing.

Additions and reversals are lazy: a node's own fields are up to date as seen from its parent, and
`pending` and `flipped` are still owed to its children. So a root's fields are true, and those below were
true at some earlier time, which is why comparing them is safe even where `pending` has wrapped round.

Only a node that `holds` has a value. The others keep the largest number, which no addition moves.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from ettree._compile import by_field, by_number, inline, step
from ettree._kernels.arithmetic import INT_MAX, INT_MIN, Number, floor, minus, plus, wide_plus, wide_times

Nodes = Any
"""An array of records, whose fields compiled code reads as attributes."""
Node = Any
"""One record of `Nodes`."""
Index = Any
"""A position in `Nodes`, always a uint32, so that each step is compiled once."""
Fields = dict[str, str]

NIL: Index = np.uint32(0)
"""No node. Its record is an empty subtree, whose `parent`, `above` and debts may be overwritten freely."""

NO, YES = cast(bool, np.False_), cast(bool, np.True_)
"""For the flags of steps. A literal in their place would have the step compiled once more."""
FIRST, LAST = NO, YES
"""The ends of a sequence."""

_NUMBER = "number"
VALUES: Fields = {
    "left": "u4",
    "right": "u4",
    "parent": "u4",
    "holds": "u1",
    "value": _NUMBER,
    "pending": _NUMBER,
}
MINIMA: Fields = {**VALUES, "count": "u4", "low": _NUMBER}
EXTREMES: Fields = {**MINIMA, "high": _NUMBER}
SUMS: Fields = {**EXTREMES, "total": _NUMBER, "carry": "i4"}
"""An integer `total` is wide, with `carry` as its upper word, so it never overflows."""
RESIDUALS: Fields = {**MINIMA, "back": _NUMBER, "back_low": _NUMBER}
"""`back` falls as `value` rises, and a reversal exchanges the two."""
MARKS: Fields = {**VALUES, "count": "u4", "marks": _NUMBER}
"""Each `value` is a set of bits, on any node, and `marks` is their union. Nothing may be added to them."""

FOLDS: Fields = {"stale": "u1", "turned": "u1"}
"""For an aggregate kept outside: has the subtree changed since it was taken, and has it been reversed?"""
TREE_WIDE: Fields = dict.fromkeys(["owed", "gained", "gained_rest", "seen", "seen_rest"], _NUMBER)
"""For additions to a whole link-cut tree, which must reach paths that no node points to.

A vertex keeps the sum of all that it has `gained` (lazily, with `owed` in the place of `pending`), and a
path that hangs from it keeps how much of that it has `seen`. Each `rest` is its sum's rounding error.
"""

_CACHE_LINE = 64


def node_dtype(fields: Fields, number: DTypeLike) -> np.dtype[np.void]:
    typed = [(name, np.dtype(number if kind == _NUMBER else kind)) for name, kind in fields.items()]
    return np.dtype(sorted(typed, key=lambda field: -field[1].itemsize), align=True)


def allocate(size: int, fields: Fields, dtype: DTypeLike) -> Nodes:
    """`size` lone nodes that hold nothing, the first of them at the start of a cache line."""
    number, record = np.dtype(dtype), node_dtype(fields, dtype)
    memory = np.zeros(size * record.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    nodes = memory[start : start + size * record.itemsize].view(record)
    for name in fields.keys() & {"value", "low", "back", "back_low"}:
        nodes[name] = np.inf if number.kind == "f" else INT_MAX
    if "high" in fields:
        nodes["high"] = -np.inf if number.kind == "f" else INT_MIN
    return nodes


def _nothing(*arguments: object) -> None:
    pass


def if_kept(field: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Make a step that does nothing unless its first argument, a node or the nodes, has `field`."""

    def decorate(body: Callable[..., None]) -> Callable[..., None]:
        return by_field(field, body, _nothing)

    return decorate


@inline
def pull(nodes: Nodes, x: Index) -> None:
    """Recompute what x knows from its children, to whom it must owe nothing."""
    node = nodes[x]
    combine(node, nodes[node.left], nodes[node.right])


@inline
def combine(node: Node, left: Node, right: Node) -> None:
    """Sum up a node's own value and two summaries, of which `left` may be the node itself."""
    _mark_stale(node)
    _pull_low(node, left, right)
    _pull_back(node, left, right)
    _pull_high(node, left, right)
    _pull_total(node, left, right)
    _pull_marks(node, left, right)


@if_kept("stale")
def _mark_stale(node: Node) -> None:
    node.stale = 1


@if_kept("low")
def _pull_low(node: Node, left: Node, right: Node) -> None:
    node.count = left.count + right.count + node.holds
    node.low = min(node.value, left.low, right.low)


@if_kept("back")
def _pull_back(node: Node, left: Node, right: Node) -> None:
    node.back_low = min(node.back, left.back_low, right.back_low)


@if_kept("high")
def _pull_high(node: Node, left: Node, right: Node) -> None:
    node.high = max(node.value if node.holds else floor(node.value), left.high, right.high)


@if_kept("total")
def _pull_total(node: Node, left: Node, right: Node) -> None:
    node.total, node.carry = left.total, left.carry
    accumulate(right.total, right.carry, node)
    own = node.value if node.holds else 0
    accumulate(own, -np.int64(own < 0), node)


@if_kept("marks")
def _pull_marks(node: Node, left: Node, right: Node) -> None:
    node.count = left.count + right.count + node.holds
    node.marks = node.value | left.marks | right.marks


add_totals = by_number(lambda *words: wide_plus(*words), lambda total, carry, more, _: (total + more, carry))
"""add_totals(total, carry, other_total, other_carry) -> (total, carry)."""


@inline
def accumulate(total: Number, carry: Number, node: Node) -> None:
    node.total, node.carry = add_totals(node.total, node.carry, total, carry)


@inline
def shift(node: Node, amount: Number) -> None:
    """Add to every value in a subtree."""
    _shift_own(node, amount)
    _shift_total(node, amount)
    _shift_low(node, amount)
    _shift_back(node, amount)
    _shift_high(node, amount)
    _mark_stale(node)


@if_kept("pending")
def _shift_own(node: Node, amount: Number) -> None:
    node.pending = plus(node.pending, amount)
    node.value = plus(node.value, amount if node.holds else 0)


@if_kept("low")
def _shift_low(node: Node, amount: Number) -> None:
    node.low = plus(node.low, amount if node.count else 0)


@if_kept("back")
def _shift_back(node: Node, amount: Number) -> None:
    node.back = minus(node.back, amount if node.holds else 0)
    node.back_low = minus(node.back_low, amount if node.count else 0)


@if_kept("high")
def _shift_high(node: Node, amount: Number) -> None:
    node.high = plus(node.high, amount if node.count else 0)


@if_kept("total")
def _shift_total(node: Node, amount: Number) -> None:
    total, carry = _total_change(amount, node)
    accumulate(total, carry, node)


def _wide_change(amount: Number, node: Node) -> tuple[Number, int]:
    """An amount that has wrapped round is off by 2**64, and shows it by moving `low` the wrong way."""
    total, carry = wide_times(amount, node.count)
    wraps = np.int64(amount < 0) - np.int64(plus(node.low, amount) < node.low)
    return total, carry + wraps * np.int64(node.count)


_total_change = by_number(_wide_change, lambda amount, node: (amount * node.count, 0))


@inline
def reverse(node: Node) -> None:
    """Reverse the order of a subtree."""
    node.left, node.right = node.right, node.left
    node.flipped ^= 1
    _reverse_back(node)
    _mark_turned(node)


@if_kept("turned")
def _mark_turned(node: Node) -> None:
    node.turned ^= 1


@if_kept("back")
def _reverse_back(node: Node) -> None:
    node.value, node.back = node.back, node.value
    node.low, node.back_low = node.back_low, node.low
    node.pending = minus(0, node.pending)  # residuals are integers


@inline
def push(nodes: Nodes, x: Index) -> None:
    """Pay what x owes to its children: first the reversal, then the addition."""
    node = nodes[x]
    _push_reversal(nodes, node)
    _push_gains(nodes, node)
    if node.pending != 0:
        _pay(node, nodes[node.left], nodes[node.right])


@step
def _pay(node: Node, left: Node, right: Node) -> None:
    amount, node.pending = node.pending, 0
    shift(left, amount)
    shift(right, amount)


@if_kept("flipped")
def _push_reversal(nodes: Nodes, node: Node) -> None:
    if node.flipped:
        node.flipped = 0
        reverse(nodes[node.left])
        reverse(nodes[node.right])


@inline
def gain(node: Node, amount: Number) -> None:
    """Promise an addition to every path that hangs from a subtree. The sum is Knuth's two-sum."""
    node.owed = plus(node.owed, amount)
    total = plus(node.gained, amount)
    taken = minus(total, node.gained)
    node.gained_rest += minus(node.gained, minus(total, taken)) + minus(amount, taken)
    node.gained = total


@if_kept("owed")
def _push_gains(nodes: Nodes, node: Node) -> None:
    amount = node.owed
    if amount != 0:
        node.owed = 0
        gain(nodes[node.left], amount)
        gain(nodes[node.right], amount)


@if_kept("seen")
def catch_up(path: Node, vertex: Node) -> None:
    """Give a path what the vertex above it has gained since they parted."""
    amount = plus(minus(vertex.gained, path.seen), vertex.gained_rest - path.seen_rest)
    shift(path, amount)
    gain(path, amount)


@if_kept("seen")
def note_gains(path: Node, vertex: Node) -> None:
    path.seen, path.seen_rest = vertex.gained, vertex.gained_rest


@if_kept("seen")
def copy_seen(path: Node, source: Node) -> None:
    path.seen, path.seen_rest = source.seen, source.seen_rest


@if_kept("back")
def set_back(node: Node, back: Number) -> None:
    node.back = back
