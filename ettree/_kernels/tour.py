"""Euler-tour trees (Tarjan, 1997), on any kind of sequence.

A tree is kept as a cyclic walk round it, cut open anywhere: one *stop* for each vertex, which holds its
value, and two *crossings* for each edge. The caller gives each edge a *slot*, a number below the number
of vertices that no other edge is using.

Each step costs a few sequence operations. None checks its arguments.
"""

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Array, Unsigned
from ettree._compile import Function, by_class, inline, kernel, step, wide
from ettree._kernels import blocked_tour
from ettree._kernels.records import FIRST, NIL, VALUES, Fields, Index, Node, Number, allocate
from ettree._kernels.sequences import sequence
from ettree._kernels.sequences.blocked import item
from ettree._kernels.sequences.blocked_sequence import Blocked
from ettree._kernels.sequences.splay import Splay
from ettree._kernels.sequences.treap import Treap

Tour = sequence.Sequences

_TREES = {"splay": Splay, "treap": Treap}


@inline
def element_count(vertices: int) -> int:
    return 3 * vertices + 1


def new_tour(vertices: int, kind: str, fields: Fields = VALUES, dtype: DTypeLike = np.int64) -> Tour:
    """Room for a forest on "splay" or "treap" sequences. `build` must come next."""
    return _TREES[kind](allocate(element_count(vertices), fields, dtype), np.zeros(1, np.int64))


def fill(tour: Tour, values: Array, tails: Array, heads: Array) -> None:
    """`build`, from Python."""
    _build(tour, values, tails, heads, np.empty(element_count(len(values)), np.uint32))


@kernel
def _build(tour: Tour, values: Array, tails: Array, heads: Array, following: Unsigned) -> None:
    build(tour, values, tails, heads, following)


@inline
def stop(v: int) -> Index:
    return np.uint32(3 * np.int64(v) + 1)


@inline
def crossings(slot: int) -> tuple[Index, Index]:
    return np.uint32(3 * np.int64(slot) + 2), np.uint32(3 * np.int64(slot) + 3)


@inline
def owner(x: Index) -> int:
    """The vertex of a stop, or the slot of a crossing."""
    return (wide(x) - 1) // 3


@step
def build(tour: Tour, values: Array, tails: Array, heads: Array, following: Unsigned) -> None:
    """Fill a new tour in O(n). Slot i gets the edge (tails[i], heads[i]), or none if either is negative."""
    for v in range(len(values)):
        sequence.hold(tour, stop(v), values[v])
        following[stop(v)] = stop(v)
    for slot in range(len(tails)):
        if tails[slot] >= 0 and heads[slot] >= 0:
            tail, head = stop(tails[slot]), stop(heads[slot])
            out, back = crossings(slot)
            following[out], following[back] = following[head], following[tail]
            following[tail], following[head] = out, back
    for v in range(len(values)):
        if following[stop(v)] != NIL:
            sequence.assemble(tour, following, stop(v))


@step
def _link_by_splits(tour: Tour, v: int, w: int, slot: int) -> None:
    out, back = crossings(slot)
    before_v, after_v = sequence.split(tour, stop(v))
    before_w, after_w = sequence.split(tour, stop(w))
    round_w = sequence.concatenate(tour, after_w, before_w)
    up_to_v = sequence.join(tour, before_v, stop(v), NIL)
    from_w = sequence.join(tour, round_w, stop(w), sequence.join(tour, NIL, back, after_v))
    sequence.join(tour, up_to_v, out, from_w)


@step
def _cut_by_splits(tour: Tour, slot: int) -> None:
    out, back = crossings(slot)
    before, after = sequence.split(tour, out)
    back_is_first = sequence.top(tour, back) == before
    left, right = sequence.split(tour, back)
    sequence.concatenate(tour, left if back_is_first else before, after if back_is_first else right)


@step
def _link_blocks(tour: Blocked, v: int, w: int, slot: int) -> None:
    tree, (out, back) = tour.tree, crossings(slot)
    blocked_tour.link(tree, item(tree, stop(v)), item(tree, stop(w)), item(tree, out), item(tree, back))


@step
def _cut_blocks(tour: Blocked, slot: int) -> None:
    out, back = crossings(slot)
    blocked_tour.cut(tour.tree, item(tour.tree, out), item(tour.tree, back))


def _by_sequence(in_blocks: Function, by_splits: Function) -> Function:
    def choose(kind: type) -> Function:
        chosen = in_blocks if kind is Blocked else by_splits
        return lambda *arguments: chosen(*arguments)  # a variant is inlined, and a step should not be

    return by_class(choose)


link = _by_sequence(_link_blocks, _link_by_splits)
"""link(tour, v, w, slot): join the trees of v and w, which must differ, by an edge."""

cut = _by_sequence(_cut_blocks, _cut_by_splits)
"""cut(tour, slot): remove the edge in a slot."""


@step
def connected(tour: Tour, v: int, w: int) -> bool:
    sequence.root(tour, stop(v))
    root = sequence.root(tour, stop(w))
    return sequence.top(tour, stop(v)) == root


@inline
def find_val(tour: Tour, v: int) -> Number:
    return sequence.read(tour, stop(v))


@inline
def change_val(tour: Tour, v: int, value: Number) -> None:
    sequence.write(tour, stop(v), value)


@inline
def add_val(tour: Tour, v: int, amount: Number) -> None:
    """Add to every value in v's tree."""
    sequence.add(tour, sequence.root(tour, stop(v)), amount)


@inline
def summary(tour: Tour, v: int) -> Node:
    """A record with the `count`, `low`, `high` and `total` of v's tree, good until the next step."""
    return sequence.summary(tour, sequence.root(tour, stop(v)))


@step
def find_min_val(tour: Tour, v: int) -> int:
    """A vertex of least value in v's tree."""
    x = sequence.lowest(tour, sequence.root(tour, stop(v)), FIRST)
    sequence.root(tour, x)
    return owner(x)


@step
def find_max_val(tour: Tour, v: int) -> int:
    """A vertex of greatest value in v's tree."""
    x = sequence.highest(tour, sequence.root(tour, stop(v)), FIRST)
    sequence.root(tour, x)
    return owner(x)


@step
def read_values(tour: Tour, values: Array) -> None:
    """Write out the values of the first len(values) vertices. O(n)."""
    sequence.flush(tour)
    for v in range(len(values)):
        values[v] = sequence.flushed_value(tour, stop(v))
