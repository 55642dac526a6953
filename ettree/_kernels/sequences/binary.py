"""What splay trees and treaps have in common. A tree is named by its root, and read from left to right.

`tree` is any named tuple of `nodes` and `steps`, whose one entry counts rotations and nodes visited.
Nothing here rebalances: a splay tree pays for a descent by splaying the node that it found.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ettree._arrays import Unsigned
from ettree._compile import inline, step
from ettree._kernels.records import FIRST, NIL, Index, Node, Nodes, Number, pull, push, shift

Tree = Any


@inline
def rotate(nodes: Nodes, x: Index) -> None:
    """Lift x above its parent. Neither may owe anything, and x is left to be pulled."""
    node = nodes[x]
    y = node.parent
    parent = nodes[y]
    z = parent.parent
    if parent.left == x:
        moved = parent.left = node.right
        node.right = y
    else:
        moved = parent.right = node.left
        node.left = y
    nodes[moved].parent = y
    parent.parent = x
    node.parent = z
    if z != NIL:
        if nodes[z].left == y:
            nodes[z].left = x
        else:
            nodes[z].right = x
    pull(nodes, y)


@step
def attach(nodes: Nodes, left: Index, x: Index, right: Index) -> None:
    """Give x, which owes nothing, these two children."""
    nodes[x].left, nodes[x].right = left, right
    nodes[left].parent = nodes[right].parent = x
    pull(nodes, x)


@step
def detach(nodes: Nodes, x: Index) -> tuple[Index, Index]:
    """Take both children from a root that owes nothing, and return them."""
    left, right = nodes[x].left, nodes[x].right
    nodes[left].parent = nodes[right].parent = nodes[x].left = nodes[x].right = NIL
    return left, right


@step
def top(tree: Tree, x: Index) -> Index:
    nodes = tree.nodes
    while nodes[x].parent != NIL:
        x = nodes[x].parent
        tree.steps[0] += 1
    return x


@step
def end(tree: Tree, x: Index, last: bool) -> Index:
    """The first or the last node under x."""
    nodes = tree.nodes
    while True:
        push(nodes, x)
        child = nodes[x].right if last else nodes[x].left
        if child == NIL:
            return x
        x = child
        tree.steps[0] += 1


@step
def successor(tree: Tree, x: Index) -> Index:
    """The node after x, or NIL. A walk from the first node pays every debt, and takes O(n) in all."""
    nodes = tree.nodes
    if nodes[x].right != NIL:
        return end(tree, nodes[x].right, FIRST)
    while nodes[x].parent != NIL and nodes[nodes[x].parent].right == x:
        x = nodes[x].parent
    return nodes[x].parent


@step
def flush(tree: Tree) -> None:
    """Bring every node of every tree up to date. O(n)."""
    for root in range(1, len(tree.nodes)):
        if tree.nodes[root].parent == NIL:
            x = end(tree, np.uint32(root), FIRST)
            while x != NIL:
                x = successor(tree, x)


@inline
def flushed_value(tree: Tree, x: Index) -> Number:
    return tree.nodes[x].value


@inline
def add(tree: Tree, root: Index, amount: Number) -> None:
    shift(tree.nodes[root], amount)


@inline
def summary(tree: Tree, root: Index) -> Node:
    return tree.nodes[root]


def _search(
    own: str, best: str, beats: Callable[[Number, Number], bool]
) -> Callable[[Tree, Index, bool], Index]:
    # Rounding can part a float aggregate from the value that it came from, so the descent compares
    # the three candidates with each other and never looks for an equal.
    def search(tree: Tree, x: Index, last: bool) -> Index:
        """The node under x with the best value; of several, the first or the last. There must be one."""
        nodes = tree.nodes
        while True:
            push(nodes, x)
            tree.steps[0] += 1
            node = nodes[x]
            near, far = (node.right, node.left) if last else (node.left, node.right)
            choice, key = (x if node.holds else NIL), node[own]
            if nodes[far].count and (choice == NIL or beats(nodes[far][best], key)):
                choice, key = far, nodes[far][best]
            if nodes[near].count and (choice == NIL or not beats(key, nodes[near][best])):
                choice = near
            if choice == x:
                return x
            x = choice

    return step(search)


lowest = _search("value", "low", operator.lt)
highest = _search("value", "high", operator.gt)
lowest_back = _search("back", "back_low", operator.lt)


@inline
def priority(x: Index) -> np.uint64:
    """A fixed pseudo-random number for each node: two rounds of multiplying and folding."""
    mixed = np.uint64(x) * np.uint64(0x9E3779B97F4A7C15)
    return (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)


@inline
def hold(tree: Tree, x: Index, value: Number) -> None:
    tree.nodes[x].holds = 1
    tree.nodes[x].value = value


@step
def assemble(tree: Tree, following: Unsigned, x: Index) -> None:
    """Make one tree, heap-ordered by priority, of the ring of lone nodes through x, and erase the ring."""
    nodes = tree.nodes
    spine = NIL
    while True:
        done = following[x] == NIL
        below = NIL
        while spine != NIL and (done or priority(spine) < priority(x)):
            attach(nodes, nodes[spine].left, spine, below)
            below, spine = spine, nodes[spine].parent
        if done:
            return
        nodes[x].left, nodes[x].parent = below, spine
        spine, x = x, following[x]
        following[spine] = NIL
