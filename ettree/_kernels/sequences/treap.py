"""Sequences as treaps (Aragon and Seidel, 1989). Each operation is O(log n) expected."""

from typing import NamedTuple

from ettree._arrays import Integers
from ettree._compile import by_number, inline, step
from ettree._kernels.arithmetic import plus
from ettree._kernels.records import NIL, Index, Nodes, Number, pull, push
from ettree._kernels.sequences.binary import attach, detach, priority, rotate, top


class Treap(NamedTuple):
    nodes: Nodes
    steps: Integers


root = top


@step
def split(tree: Treap, x: Index) -> tuple[Index, Index]:
    """Rotating x to the root leaves the nodes on each side of it in heap order."""
    nodes = tree.nodes
    push(nodes, x)
    while nodes[x].parent != NIL:
        push(nodes, nodes[x].parent)
        push(nodes, x)
        rotate(nodes, x)
        tree.steps[0] += 1
    return detach(nodes, x)


@step
def join(tree: Treap, left: Index, x: Index, right: Index) -> Index:
    """Sink x from the root to its place in the heap."""
    nodes = tree.nodes
    attach(nodes, left, x, right)
    while True:
        left, right = nodes[x].left, nodes[x].right
        child = left if priority(left) > priority(right) else right
        if priority(child) <= priority(x):  # NIL has priority 0
            break
        push(nodes, child)
        rotate(nodes, child)
        tree.steps[0] += 1
    while nodes[x].parent != NIL:
        x = nodes[x].parent
        pull(nodes, x)
    return x


@step
def write(tree: Treap, x: Index, value: Number) -> None:
    left, right = split(tree, x)
    tree.nodes[x].value = value
    join(tree, left, x, right)


def _add_debts(value: Number, tree: Treap, x: Index) -> Number:
    nodes = tree.nodes
    while nodes[x].parent != NIL:
        x = nodes[x].parent
        value = plus(value, nodes[x].pending)
        tree.steps[0] += 1
    return value


def _collect_debts(value: Number, tree: Treap, x: Index) -> Number:
    """Floats are paid for good, so that a second reading cannot round another way."""
    left, right = split(tree, x)
    join(tree, left, x, right)
    return tree.nodes[x].value


_current = by_number(_add_debts, _collect_debts)


@inline
def read(tree: Treap, x: Index) -> Number:
    return _current(tree.nodes[x].value, tree, x)
