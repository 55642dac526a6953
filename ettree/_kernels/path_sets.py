"""The paths that hang from each vertex of a biased link-cut tree, kept so that a heavy one is found in O(1).

Each is known by its dashed edge, whose `rank` is the bit length of its `weight`. Those of one rank are
chained by `next`. From the vertex on, `lighter` chains the first of each rank, in falling order.
`previous` leads back along either chain.
"""

from ettree._compile import inline, step
from ettree._kernels.records import NIL, Fields, Index, Nodes
from ettree._kernels.sequences.binary import Tree

CHAINS: Fields = {"next": "u4", "lighter": "u4", "previous": "u4"}


@step
def insert(forest: Tree, vertex: Index, edge: Index) -> None:
    """O(1 + lg(W / w)) for a path of weight w among paths of weight W."""
    nodes, node, before = forest.nodes, forest.nodes[edge], vertex
    while nodes[nodes[before].lighter].rank > node.rank:  # NIL has rank 0
        before = nodes[before].lighter
        forest.steps[0] += 1
    first = nodes[before].lighter
    node.previous, node.next, node.lighter = before, NIL, first
    nodes[before].lighter = nodes[first].previous = edge
    if nodes[first].rank == node.rank:
        node.next, node.lighter = first, nodes[first].lighter
        nodes[first].lighter, nodes[node.lighter].previous = NIL, edge


@step
def remove(nodes: Nodes, edge: Index) -> None:
    """O(1)."""
    node, heir = nodes[edge], nodes[edge].lighter
    if node.next != NIL:
        heir = node.next
        nodes[heir].lighter, nodes[node.lighter].previous = node.lighter, heir
    nodes[heir].previous = node.previous
    if nodes[node.previous].lighter == edge:
        nodes[node.previous].lighter = heir
    else:
        nodes[node.previous].next = heir


@inline
def heavy(nodes: Nodes, vertex: Index, size: int) -> Index:
    """The path with over half of a vertex's `size` descendants, or NIL.

    It has the highest rank. Two more of that rank would outweigh it, so it is the first or the second.
    """
    first = nodes[vertex].lighter
    best = first if nodes[first].weight >= nodes[nodes[first].next].weight else nodes[first].next
    return best if nodes[best].weight > size // 2 else NIL
