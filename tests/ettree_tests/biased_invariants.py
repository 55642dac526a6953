"""What the worst-case bound of a biased link-cut forest rests on, read from its memory."""

import collections
import itertools
import math

NIL = 0


def check(forest):
    records = forest._machine.forest.paths.nodes
    record = collections.namedtuple("Node", records.dtype.names)
    nodes = [record(*fields) for fields in records.tolist()]
    assert nodes[NIL].rank == nodes[NIL].weight == nodes[NIL].lighter == nodes[NIL].next == 0
    hanging = collections.defaultdict(list)
    for x, node in enumerate(nodes):
        if node.above:
            assert node.left == node.parent == NIL and node.weight == nodes[node.right].weight
            hanging[node.above].append(x)
    for x in range(1, len(nodes), 2):
        assert sorted(path_set(nodes, x)) == hanging[x]
        assert nodes[x].weight == 1 + sum(nodes[edge].weight for edge in hanging[x])
        assert nodes[x].rank == nodes[x].weight.bit_length()
    for x, node in enumerate(nodes):
        if node.above or (node.parent == NIL and (x % 2 or node.left)):
            leaves = check_path(nodes, node.right if node.above else x, node.flipped if node.above else 0)
            size = 0
            for leaf in reversed(leaves):
                below, size = size, size + nodes[leaf].weight
                assert below == 0 or 2 * below > size, "a solid edge is light"
                assert all(2 * nodes[edge].weight <= size for edge in hanging[leaf]), "a dashed edge is heavy"


def path_set(nodes, vertex):
    found, before, rank = [], vertex, math.inf
    while first := nodes[before].lighter:
        assert nodes[first].rank < rank
        x, rank = first, nodes[first].rank
        while x:
            assert nodes[x].previous == before and nodes[x].rank == rank == nodes[x].weight.bit_length()
            assert x == first or nodes[x].lighter == NIL
            found.append(x)
            before, x = x, nodes[x].next
        before = first
    return found


def check_path(nodes, root, flipped):
    """Returns its vertices from top to bottom."""
    leaves, minors = [], []

    def visit(x, flipped, depth):
        node, start = nodes[x], len(leaves)
        if not node.holds:
            assert depth <= 2 * math.log2(nodes[root].weight / node.weight) + 4
            return leaves.append(x)
        ranks = [nodes[child].rank for child in (node.left, node.right)]
        assert max(ranks) <= node.rank and min(ranks) < node.rank
        for child in (node.right, node.left) if flipped else (node.left, node.right):
            first = len(leaves)
            visit(child, flipped ^ node.flipped, depth + 1)
            if nodes[child].rank == node.rank:
                assert max(nodes[nodes[child].left].rank, nodes[nodes[child].right].rank) < node.rank
                assert nodes[child].holds
            elif nodes[child].rank < node.rank - 1:
                minors.append((first - 1, len(leaves), node.rank))
        weights = [nodes[leaf].weight for leaf in leaves[start:]]
        assert node.weight == sum(weights)
        excesses = [node.excess, node.excess_back][:: -1 if flipped ^ node.turned else 1]
        assert excesses == [excess(weights[::-1]), excess(weights)]

    visit(root, flipped, 0)
    for *neighbours, rank in minors:
        assert all(nodes[leaves[i]].rank >= rank - 1 for i in neighbours if 0 <= i < len(leaves)), "no bias"
    return leaves


def excess(weights):
    """The most by which one outweighs all those before it."""
    return max(
        2 * weight - total for weight, total in zip(weights, itertools.accumulate(weights), strict=True)
    )
