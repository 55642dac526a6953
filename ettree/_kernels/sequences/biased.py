"""Sequences of weighted leaves as globally biased 2-3 trees (Bent, Sleator and Tarjan, 1985).

Between each two leaves stands a *joint*: an inner node, which `holds` a value. A leaf's rank is the bit
length of its weight. A joint outranks its children, but for one that may share its rank; such a pair is one
node of the 2-3 tree. The *bias* is this: where a child is two or more ranks below its parent, the leaves
just before and just after its subtree are at most one rank below that parent. So a leaf of weight w in a
tree of weight W is at most 2 lg(W / w) + 4 deep, and no bound here is amortised.

A tree is named by its root. What stands above a root is NIL, or else a node with no left child.
`tree` is any named tuple of `nodes`, `steps` and `row`, in which a join lays out the pieces that it works on.
"""

import numpy as np

from ettree._compile import bits_of, inline, step, wide
from ettree._kernels.records import NIL, NO, YES, Fields, Index, Node, Nodes, pull, push
from ettree._kernels.sequences.binary import Tree

WEIGHTS: Fields = {"weight": "i4", "rank": "i1", "excess": "i4", "excess_back": "i4", "turned": "u1"}
"""`excess` is the most by which a leaf outweighs all those after it in the subtree, and `excess_back` all
those before it. They have changed places if the subtree was `turned` since they were taken."""

ROW = 8 * 33 + 3
"""Each of two trees gives a join at most two joints and two subtrees of each rank."""


@inline
def rank_of(weight: int) -> int:
    return (bits_of(np.float64(weight)) >> 52) - 1022


@inline
def weigh(leaf: Node, weight: int) -> None:
    """Set the weight of a leaf that is in no tree."""
    leaf.weight = leaf.excess = leaf.excess_back = weight
    leaf.rank = rank_of(weight)


@inline
def _excesses(node: Node) -> tuple[int, int]:
    return (node.excess_back, node.excess) if node.turned else (node.excess, node.excess_back)


@step
def _chain(tree: Tree, start: int, stop: int, rank: int) -> Index:
    """Make one node of this rank from row[start:stop], where subtrees and joints take turns."""
    nodes, row = tree.nodes, tree.row
    x = row[start]
    for i in range(start + 1, stop, 2):
        node, left, right = nodes[row[i]], nodes[x], nodes[row[i + 1]]
        node.left, node.right, node.rank, node.turned = x, row[i + 1], rank, 0
        left.parent = right.parent = x = row[i]
        node.weight = left.weight + right.weight
        (left_excess, left_back), (right_excess, right_back) = _excesses(left), _excesses(right)
        node.excess = max(left_excess - right.weight, right_excess)
        node.excess_back = max(right_back - left.weight, left_back)
        pull(nodes, x)
        tree.steps[0] += 1
    return x


@inline
def _children(nodes: Nodes, x: Index, way: int) -> tuple[Index, Index]:
    push(nodes, x)
    return (nodes[x].left, nodes[x].right) if way > 0 else (nodes[x].right, nodes[x].left)


@step
def _open(tree: Tree, x: Index, place: int, way: int) -> tuple[Index, int]:
    """Lay out a node of the 2-3 tree from `place` on, forward (`way` is 1) or backward (-1).

    Returns its last child that way, which it leaves out, and the next place.
    """
    nodes, row, rank = tree.nodes, tree.row, tree.nodes[x].rank
    while nodes[x].rank == rank:
        outer, inner = _children(nodes, x, way)
        if nodes[outer].rank == rank:
            row[place + way] = outer
            row[place], outer = _children(nodes, outer, way)
            place += 2 * way
        row[place], row[place + way] = outer, x
        x, place = inner, place + 2 * way
    return x, place


@step
def _join(tree: Tree, left: Index, joint: Index, right: Index, local: bool) -> Index:
    """Go down the two facing sides to where the joint belongs, and build up again, splitting full nodes.

    The pieces of `left` lie in row[:stop], and those of `right` after row[gap]. A `local` join goes no
    further than two subtrees of one rank, which keeps the bias only if they were neighbours before.
    """
    nodes, row = tree.nodes, tree.row
    stop, gap = 0, ROW - 1
    while True:
        rank = wide(max(nodes[left].rank, nodes[right].rank))
        opens_left, opens_right = nodes[left].rank == rank, nodes[right].rank == rank
        if (opens_left and not nodes[left].holds) or (opens_right and not nodes[right].holds):
            break
        if local and opens_left and opens_right:
            break
        if opens_left:
            left, stop = _open(tree, left, stop, wide(1))
        if opens_right:
            right, gap = _open(tree, right, gap, wide(-1))
    row[stop], row[stop + 1], row[stop + 2] = left, joint, right
    nodes[joint].rank = rank + 1
    stop += 3
    while stop > 1 or gap < ROW - 1:
        rank = wide(nodes[row[stop - 2 if stop > 1 else gap + 1]].rank)
        if gap < ROW - 1:
            rank = min(rank, nodes[row[gap + 1]].rank)
        start = stop - 1
        while start > 0 and nodes[row[start - 1]].rank == rank:
            start -= 2
        while gap < ROW - 1 and nodes[row[gap + 1]].rank == rank:
            row[stop], row[stop + 1] = row[gap + 1], row[gap + 2]
            stop, gap = stop + 2, gap + 2
        joints = (stop - start) // 2
        if joints <= 2:
            row[start], stop = _chain(tree, start, stop, rank), start + 1
        else:
            middle = start + (joints | 1)
            first, second = _chain(tree, start, middle, rank), _chain(tree, middle + 1, stop, rank)
            row[start], row[start + 1], row[start + 2] = first, row[middle], second
            nodes[row[start + 1]].rank = rank + 1
            stop = start + 3
    return row[0]


@inline
def join(tree: Tree, left: Index, joint: Index, right: Index) -> Index:
    """One tree of two and a joint that owes nothing. The caller sets its root's parent.

    O(1 + lg(W / w)), where w is the greater weight of the two leaves that become neighbours.
    """
    return _join(tree, left, joint, right, NO)


@step
def split(tree: Tree, leaf: Index) -> tuple[Index, Index, Index, Index, Index]:
    """Take out a leaf of weight w, to which nothing is owed. O(1 + lg(W / w)).

    Returns the tree before it, the joints on its two sides, the tree after it, and what stood above the root.
    """
    nodes = tree.nodes
    before = left_joint = right_joint = after = NIL
    child, x = leaf, nodes[leaf].parent
    while nodes[x].left != NIL:
        left, right, parent = nodes[x].left, nodes[x].right, nodes[x].parent
        if right == child and left_joint == NIL:
            before, left_joint = left, x
        elif right == child:
            before = _join(tree, left, x, before, YES)
        elif right_joint == NIL:
            right_joint, after = x, right
        else:
            after = _join(tree, after, x, right, YES)
        child, x = x, parent
    return before, left_joint, right_joint, after, x


@step
def first_outweighing(tree: Tree, x: Index) -> tuple[Index, int]:
    """The first leaf that weighs no less than all those after it, and their weight. Pays what it is owed."""
    nodes, after = tree.nodes, 0
    while nodes[x].holds:
        push(nodes, x)
        left, right = nodes[x].left, nodes[x].right
        if _excesses(nodes[left])[0] >= after + nodes[right].weight:
            x, after = left, after + nodes[right].weight
        else:
            x = right
        tree.steps[0] += 1
    return x, after
