"""Sequences as splay trees (Sleator and Tarjan, 1985). Each operation is O(log n) amortised."""

from typing import NamedTuple

from ettree._arrays import Integers
from ettree._compile import inline, step
from ettree._kernels.records import NIL, Index, Nodes, Number, pull, push
from ettree._kernels.sequences.binary import Tree, attach, detach, rotate


class Splay(NamedTuple):
    nodes: Nodes
    steps: Integers


@step
def splay(nodes: Nodes, steps: Integers, x: Index) -> Index:
    """Make x a root that owes nothing, and return the former root.

    Debts further up apply to all the nodes of a rotation alike, so no pass from the top is needed.
    """
    former, rotations = x, 0
    while nodes[x].parent != NIL:
        former = y = nodes[x].parent
        z = nodes[y].parent
        if z != NIL:
            push(nodes, z)
        push(nodes, y)
        push(nodes, x)
        if z != NIL:
            former = z
            rotate(nodes, y if (nodes[z].left == y) == (nodes[y].left == x) else x)
            rotations += 1
        rotate(nodes, x)
        rotations += 1
    if rotations:
        pull(nodes, x)
        steps[0] += rotations
    else:
        push(nodes, x)
    return former


@inline
def root(tree: Tree, x: Index) -> Index:
    splay(tree.nodes, tree.steps, x)
    return x


@inline
def split(tree: Tree, x: Index) -> tuple[Index, Index]:
    return detach(tree.nodes, root(tree, x))


@inline
def join(tree: Tree, left: Index, x: Index, right: Index) -> Index:
    attach(tree.nodes, left, x, right)
    return x


@inline
def read(tree: Tree, x: Index) -> Number:
    return tree.nodes[root(tree, x)].value


@step
def write(tree: Tree, x: Index, value: Number) -> None:
    tree.nodes[root(tree, x)].value = value
    pull(tree.nodes, x)
