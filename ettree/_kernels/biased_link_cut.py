"""Link-cut trees in O(log n) at worst (Sleator and Tarjan, 1983, sections 4 and 5).

An edge is *solid* just when it is heavy: over half of its upper end's descendants are below it. So the way to
a root meets at most lg n other, *dashed* edges. Each solid path is a biased tree that reads from top to
bottom, with vertices as leaves and edges as joints. A vertex weighs one, plus the paths that hang from it.
A dashed edge has its path's tree as its right child, and knows the vertex `above` it.

The depths in the trees on the way to a root telescope to O(log n). Questions and additions just walk that
way. A link, a cut or an evert *exposes* it as one solid path, and afterwards *conceals* that again.

Vertices and slots are as in `link_cut`, and so is each step that has a namesake there.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Integers, Unsigned
from ettree._compile import inline, kernel, step
from ettree._kernels import path_sets, records
from ettree._kernels.link_cut import NONE, edge, owner, vertex
from ettree._kernels.records import EXTREMES, FIRST, NIL, TREE_WIDE, Index, Node, Nodes, Number
from ettree._kernels.sequences import biased, binary

_FIELDS = EXTREMES | TREE_WIDE | biased.WEIGHTS | path_sets.CHAINS | {"above": "u4", "flipped": "u1"}

_LONGEST_TRAIL = 2 * 30 + 6 * 31
"""Among 2**30 vertices a trail meets at most 31 paths, and 2 lg(W / w) + 6 nodes of each."""


class BiasedLinkCut(NamedTuple):
    nodes: Nodes
    steps: Integers
    row: Unsigned
    trail: Unsigned
    """The nodes from a vertex up to the root of its tree's top path, as `_reveal` has listed them."""
    other_trail: Unsigned


def new_forest(parents: Integers, slots: Integers, values: Array) -> BiasedLinkCut:
    """A forest in which each vertex has this parent, by the edge in this slot. `values` go by slot. O(n)."""
    count = len(parents)
    nodes = records.allocate(2 * count + 1, _FIELDS, values.dtype)
    nodes["holds"][2::2] = 1
    nodes["value"][2::2][: len(values)] = values
    scratch = (np.zeros(size, np.uint32) for size in (biased.ROW, _LONGEST_TRAIL, _LONGEST_TRAIL))
    forest = BiasedLinkCut(nodes, np.zeros(1, np.int64), *scratch)
    order, sizes = np.empty(count, np.int64), np.ones(count, np.int64)
    _measure(parents, np.bincount(parents[parents != NONE], minlength=count).astype(np.int64), order, sizes)
    _build(
        forest, parents, slots, order, sizes, np.full(count, NONE, np.int64), np.empty(2 * count, np.uint32)
    )
    return forest


@kernel
def _measure(parents: Integers, waiting: Integers, order: Integers, sizes: Integers) -> None:
    """Put the vertices in order, children first, and count descendants. `waiting` starts as the children."""
    done = 0
    for v in range(len(parents)):
        while v != NONE and waiting[v] == 0:
            order[done], waiting[v] = v, NONE
            done += 1
            if parents[v] != NONE:
                sizes[parents[v]] += sizes[v]
                waiting[parents[v]] -= 1
            v = parents[v]


@kernel
def _build(
    forest: BiasedLinkCut,
    parents: Integers,
    slots: Integers,
    order: Integers,
    sizes: Integers,
    heavy: Integers,
    pieces: Unsigned,
) -> None:
    """At the top of each solid path, list its edges and vertices, and join them pair by pair."""
    for top in order:
        parent = parents[top]
        if parent != NONE and 2 * sizes[top] > sizes[parent]:
            heavy[parent] = top
            continue
        v, count, apart = top, 0, 2
        while v != NONE:
            pieces[count], pieces[count + 1] = edge(slots[v]), vertex(v)
            biased.weigh(forest.nodes[vertex(v)], sizes[v] - (0 if heavy[v] == NONE else sizes[heavy[v]]))
            v, count = heavy[v], count + 2
        while apart < count:
            for i in range(1, count - apart, 2 * apart):
                pieces[i] = biased.join(forest, pieces[i], pieces[i + apart - 1], pieces[i + apart])
            apart *= 2
        forest.nodes[pieces[1]].parent = NIL
        if parent != NONE:
            _hang(forest, vertex(parent), pieces[0], pieces[1])


@step
def _hang(forest: BiasedLinkCut, x: Index, dashed: Index, path: Index) -> None:
    """Hang a path from the vertex x, whose weight is left to the caller. Nothing may be owed to x."""
    nodes, node = forest.nodes, forest.nodes[dashed]
    binary.attach(nodes, NIL, dashed, path)
    node.parent, node.above = NIL, x
    node.weight, node.rank = nodes[path].weight, biased.rank_of(nodes[path].weight)
    records.note_gains(node, nodes[x])
    path_sets.insert(forest, x, dashed)


@inline
def _pay(nodes: Nodes, x: Index) -> None:
    """Let x pay its children. A dashed edge first takes what the vertex above it has gained."""
    node, above = nodes[x], nodes[nodes[x].above]
    if node.above != NIL and (node.seen != above.gained or node.seen_rest != above.gained_rest):
        records.catch_up(node, above)
        records.note_gains(node, above)
    records.push(nodes, x)


@step
def _list_trail(forest: BiasedLinkCut, v: int, trail: Unsigned) -> int:
    x, count = vertex(v), 0
    while x != NIL:
        trail[count] = x
        x, count = forest.nodes[x].parent | forest.nodes[x].above, count + 1
    forest.steps[0] += count
    return count


@step
def _reveal(forest: BiasedLinkCut, v: int, trail: Unsigned) -> int:
    """List the trail from v, pay all debts along it, and return its length."""
    count = _list_trail(forest, v, trail)
    for i in range(count - 1, 0, -1):
        _pay(forest.nodes, trail[i])
    return count


@inline
def _top_path(forest: BiasedLinkCut, v: int) -> Index:
    return forest.trail[_list_trail(forest, v, forest.trail) - 1]


@step
def _splice(forest: BiasedLinkCut, x: Index, entering: Index) -> tuple[Index, Index]:
    """Continue the path of the vertex x by a dashed edge, or end it there for NIL. Nothing may be owed to x.

    Returns the path, and the edge that has become dashed, if any.
    """
    nodes = forest.nodes
    upper, upward, leaving, lower, top = biased.split(forest, x)
    biased.weigh(nodes[x], nodes[x].weight + nodes[lower].weight - nodes[entering].weight)
    path = x
    if entering != NIL:
        _pay(nodes, entering)
        path_sets.remove(nodes, entering)
        nodes[entering].above = NIL
        path = biased.join(forest, x, entering, nodes[entering].right)
    if leaving != NIL:
        _hang(forest, x, leaving, lower)
    if upward != NIL:
        path = biased.join(forest, upper, upward, path)
    nodes[path].parent = top
    if top != NIL:
        binary.attach(nodes, NIL, top, path)
    return path, leaving


@step
def _expose(forest: BiasedLinkCut, v: int) -> Index:
    """Make one solid path from the root down to v, to which nothing is then owed."""
    _reveal(forest, v, forest.trail)
    x, dashed = vertex(v), NIL
    while True:
        path = _splice(forest, x, dashed)[0]
        dashed = forest.nodes[path].parent
        if dashed == NIL:
            return path
        x = forest.nodes[dashed].above


@step
def _conceal(forest: BiasedLinkCut, path: Index) -> None:
    """Go down a tree's top path, making its light edges dashed and the heavy edges beside it solid."""
    nodes = forest.nodes
    nodes[path].parent = NIL
    while path != NIL:
        x, below = biased.first_outweighing(forest, path)
        entering = path_sets.heavy(nodes, x, nodes[x].weight + below)
        if below == 0 and entering == NIL:
            return
        path = nodes[_splice(forest, x, entering)[1]].right


@step
def evert(forest: BiasedLinkCut, v: int) -> None:
    path = _expose(forest, v)
    records.reverse(forest.nodes[path])
    _conceal(forest, path)


@step
def link(forest: BiasedLinkCut, v: int, w: int, slot: int, value: Number, back: Number) -> None:
    """v must be a root."""
    forest.nodes[edge(slot)].value = value
    _conceal(forest, biased.join(forest, _expose(forest, w), edge(slot), _top_path(forest, v)))


@inline
def _lower_end(forest: BiasedLinkCut, x: Index) -> int:
    """Of an edge that owes nothing."""
    return owner(binary.end(forest, forest.nodes[x].right, FIRST))


@step
def cut(forest: BiasedLinkCut, slot: int) -> None:
    """Like `edge_record` and `set_edge`, it takes the slot that `parent_slot` has just given."""
    v, node = _lower_end(forest, edge(slot)), forest.nodes[edge(slot)]
    _expose(forest, v)
    upper = biased.split(forest, vertex(v))[0]
    node.left = node.right = node.parent = NIL
    _conceal(forest, upper)
    _conceal(forest, vertex(v))


@inline
def find_root(forest: BiasedLinkCut, v: int) -> int:
    return owner(binary.end(forest, _top_path(forest, v), FIRST))


@inline
def _is_above(forest: BiasedLinkCut, i: int) -> bool:
    """Whether the trail's i-th node is an edge on the way to the root. Then so are those to its left."""
    return forest.nodes[forest.trail[i]].right == forest.trail[i - 1]


@inline
def parent_slot(forest: BiasedLinkCut, v: int) -> int:
    for i in range(1, _reveal(forest, v, forest.trail)):
        if _is_above(forest, i):
            return owner(forest.trail[i])
    return NONE


@inline
def edge_record(forest: BiasedLinkCut, slot: int) -> Node:
    return forest.nodes[edge(slot)]


@step
def set_edge(forest: BiasedLinkCut, slot: int, value: Number, back: Number) -> None:
    nodes, x = forest.nodes, edge(slot)
    nodes[x].value = value
    while x != NIL:
        records.pull(nodes, x)
        x = nodes[x].parent


@step
def nca(forest: BiasedLinkCut, v: int, w: int) -> int:
    """Of two vertices of one tree. Where their trails part, it is the next vertex on the upper one."""
    nodes, first, second = forest.nodes, forest.trail, forest.other_trail
    i, j = _reveal(forest, v, first) - 1, _reveal(forest, w, second) - 1
    while i > 0 and j > 0 and first[i - 1] == second[j - 1]:
        i, j = i - 1, j - 1
    if nodes[first[i]].holds and _is_above(forest, i):
        first, i = second, j
    while nodes[first[i]].holds:
        i -= 1
    return owner(first[i])


@step
def extremes(forest: BiasedLinkCut, v: int) -> tuple[Number, Number]:
    """The least and the greatest value on v's way to the root. At a root, the least is the greater."""
    nodes = forest.nodes
    low, high = nodes[NIL].low, nodes[NIL].high
    for i in range(1, _reveal(forest, v, forest.trail)):
        if _is_above(forest, i):
            node = nodes[forest.trail[i]]
            low, high = (
                min(low, node.value, nodes[node.left].low),
                max(high, node.value, nodes[node.left].high),
            )
    return low, high


@step
def cheapest(forest: BiasedLinkCut, v: int) -> int:
    """The lower end of the highest edge of least value on v's way to the root, or NONE at a root."""
    nodes, best, whole = forest.nodes, NIL, False
    low = nodes[NIL].low
    for i in range(1, _reveal(forest, v, forest.trail)):
        if _is_above(forest, i):
            node = nodes[forest.trail[i]]
            if node.value <= low:
                best, whole, low = forest.trail[i], False, node.value
            if nodes[node.left].count and nodes[node.left].low <= low:
                best, whole, low = node.left, True, nodes[node.left].low
    if whole:
        best = binary.lowest(forest, best, FIRST)
    return NONE if best == NIL else _lower_end(forest, best)


@step
def add_to_path(forest: BiasedLinkCut, v: int, amount: Number) -> None:
    """Add to each value on v's way to the root."""
    nodes = forest.nodes
    for i in range(1, _reveal(forest, v, forest.trail)):
        x = forest.trail[i]
        if _is_above(forest, i):
            nodes[x].value += amount
            records.shift(nodes[nodes[x].left], amount)
        records.pull(nodes, x)


@inline
def add_to_tree(forest: BiasedLinkCut, v: int, amount: Number) -> None:
    node = forest.nodes[_top_path(forest, v)]
    records.shift(node, amount)
    records.gain(node, amount)
