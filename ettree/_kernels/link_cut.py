"""Link-cut trees on splay trees (Sleator and Tarjan, 1983 and 1985).

Each tree is divided into downward paths, and each path is a splay tree that reads from top to bottom.
The root of that splay tree knows the vertex `above` the path. Edges are nodes like vertices, so their
values survive an evert. An edge always shares a path with the vertex below it. The caller gives each
edge a *slot*, a number below the number of vertices that no other edge is using.

A *path* is passed around as any one of its nodes, and is good until the next step that takes a vertex
or a slot. NIL is a path with no edges.

With `RESIDUALS`, an edge's `value` is its residual capacity toward the root, and `back` that away from it.

Each step is O(log n) amortised unless it says otherwise. None checks its arguments.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, inline, step, wide, zeros
from ettree._kernels import records
from ettree._kernels.arithmetic import INT_MAX, minus
from ettree._kernels.records import FIRST, LAST, NIL, RESIDUALS, Fields, Index, Node, Nodes, Number
from ettree._kernels.sequences import binary
from ettree._kernels.sequences.splay import splay

NONE = -1
"""The parent of a root, and the slot of its edge."""


class LinkCut(NamedTuple):
    nodes: Nodes
    steps: Integers


_PATH_FIELDS = {"above": "u4", "flipped": "u1"}
_RESIDUAL_NODE = records.node_dtype(RESIDUALS | _PATH_FIELDS, np.int64)


def new_link_cut(vertices: int, fields: Fields = RESIDUALS, dtype: DTypeLike = np.int64) -> LinkCut:
    """A forest of lone vertices, with values on its edges."""
    nodes = records.allocate(2 * vertices + 1, fields | _PATH_FIELDS, dtype)
    nodes["holds"][2::2] = 1
    return LinkCut(nodes, np.zeros(1, np.int64))


@inline
def room_for_residuals(runtime: Runtime, vertices: int) -> LinkCut:
    """`new_link_cut` in compiled code. Its memory is untouched until `clear_residuals`, which is next."""
    return LinkCut(empty(runtime, 2 * vertices + 1, _RESIDUAL_NODE), zeros(runtime, 1, np.int64))


@inline
def clear_residuals(forest: LinkCut) -> None:
    for x in range(len(forest.nodes)):
        node = forest.nodes[x]
        node.left = node.right = node.parent = node.above = node.flipped = node.count = node.pending = 0
        node.value = node.low = node.back = node.back_low = INT_MAX
        node.holds = x > 0 and x % 2 == 0


@inline
def vertex(v: int) -> Index:
    return np.uint32(2 * np.int64(v) + 1)


@inline
def edge(slot: int) -> Index:
    return np.uint32(2 * np.int64(slot) + 2)


@inline
def owner(x: Index) -> int:
    """The vertex or the slot of a node, and NONE for NIL."""
    return (wide(x) - 1) >> 1


@inline
def _take_over(root: Node, former: Node) -> None:
    """Hand on what only the root of a path knows."""
    root.above = former.above
    records.copy_seen(root, former)


@inline
def lift(forest: LinkCut, x: Index) -> Node:
    """Splay x within its path. Its record is then true, and sums up the path."""
    nodes = forest.nodes
    former = splay(nodes, forest.steps, x)
    _take_over(nodes[x], nodes[former])
    return nodes[x]


@inline
def _splice(nodes: Nodes, x: Index, below: Index) -> Index:
    """Continue the path of a lifted vertex with `below`, and return the part that this displaces."""
    displaced = nodes[x].right
    nodes[displaced].parent, nodes[displaced].above = NIL, x
    records.note_gains(nodes[displaced], nodes[x])
    records.catch_up(nodes[below], nodes[x])
    nodes[x].right, nodes[below].parent = below, x
    records.pull(nodes, x)
    return displaced


@step
def _climb(forest: LinkCut, x: Index) -> tuple[Index, Index]:
    """Find and lift the first vertex from x upward on the root's path. Make one path of the way there."""
    below = NIL
    while lift(forest, x).above != NIL:
        _splice(forest.nodes, x, below)
        below, x = x, forest.nodes[x].above
        forest.steps[0] += 1
    return x, below


@step
def expose(forest: LinkCut, x: Index) -> Index:
    """Make one path from the root down to the vertex node x, and lift x."""
    junction, below = _climb(forest, x)
    _splice(forest.nodes, junction, below)
    lift(forest, x)
    return x


@inline
def root_path(forest: LinkCut, v: int) -> Index:
    """The path from v's root down to v."""
    return expose(forest, vertex(v))


@step
def fork(forest: LinkCut, u: int, v: int) -> tuple[int, Index, Index]:
    """The nearest common ancestor of two vertices of one tree, and the paths from below it to each."""
    root_path(forest, u)
    apex, to_v = _climb(forest, vertex(v))
    return owner(apex), _splice(forest.nodes, apex, NIL), to_v


@inline
def evert(forest: LinkCut, v: int) -> None:
    """Make v the root of its tree."""
    records.reverse(forest.nodes[root_path(forest, v)])


@step
def path_between(forest: LinkCut, v: int, w: int) -> Index:
    """Evert v and return the path from it to w, or NIL if they are in different trees."""
    evert(forest, v)
    root_path(forest, w)
    lift(forest, vertex(v))
    return vertex(v) if v == w or forest.nodes[vertex(w)].parent != NIL else NIL


@step
def hang(forest: LinkCut, v: int, w: int, slot: int, value: Number, back: Number) -> None:
    """Make v a child of w in O(1), where v is a root that is either lifted or so far untouched."""
    node = forest.nodes[edge(slot)]
    node.above, node.value = vertex(w), value
    records.set_back(node, back)
    records.note_gains(node, forest.nodes[vertex(w)])
    binary.attach(forest.nodes, NIL, edge(slot), vertex(v))


@step
def link(forest: LinkCut, v: int, w: int, slot: int, value: Number, back: Number) -> None:
    """Evert v and make it a child of w, which must be in another tree. `value` is for going from v to w."""
    evert(forest, v)
    root_path(forest, w)
    hang(forest, v, w, slot, value, back)


@step
def cut(forest: LinkCut, slot: int) -> Node:
    """Remove an edge; its lower end becomes a root. Returns its record, with `value` and `back`."""
    nodes = forest.nodes
    node = lift(forest, edge(slot))
    upper, lower = binary.detach(nodes, edge(slot))
    _take_over(nodes[upper], node)
    nodes[lower].above = NIL
    return node


@inline
def edge_record(forest: LinkCut, slot: int) -> Node:
    """An edge's `value` and `back`, to be read before the next step."""
    return lift(forest, edge(slot))


@step
def set_edge(forest: LinkCut, slot: int, value: Number, back: Number) -> None:
    node = edge_record(forest, slot)
    node.value = value
    records.set_back(node, back)
    records.pull(forest.nodes, edge(slot))


@step
def _lift_end(forest: LinkCut, x: Index, last: bool) -> Index:
    if x != NIL:
        x = binary.end(forest, x, last)
        lift(forest, x)
    return x


@inline
def find_root(forest: LinkCut, v: int) -> int:
    return owner(_lift_end(forest, root_path(forest, v), FIRST))


@inline
def parent_slot(forest: LinkCut, v: int) -> int:
    """The slot of the edge from v to its parent, or NONE."""
    return owner(_lift_end(forest, forest.nodes[root_path(forest, v)].left, LAST))


@step
def upper_end(forest: LinkCut, slot: int) -> int:
    """The end of an edge that is nearer to the root."""
    node = edge_record(forest, slot)
    return owner(node.above if node.left == NIL else _lift_end(forest, node.left, LAST))


@step
def lower_end(forest: LinkCut, slot: int) -> int:
    """The end of an edge that is further from the root."""
    return owner(_lift_end(forest, edge_record(forest, slot).right, FIRST))


@inline
def summary(forest: LinkCut, path: Index) -> Node:
    """A record with the path's `count` of values and their aggregates. O(1) on a path just made."""
    return forest.nodes[path] if forest.nodes[path].parent == NIL or path == NIL else lift(forest, path)


@inline
def add(forest: LinkCut, path: Index, amount: Number) -> None:
    """Add to each `value` on a path."""
    records.shift(summary(forest, path), amount)


@inline
def add_to_tree(forest: LinkCut, v: int, amount: Number) -> None:
    """Add to each `value` in v's tree. With `TREE_WIDE`, reach an edge only by `parent_slot`."""
    node = forest.nodes[root_path(forest, v)]
    records.shift(node, amount)
    records.gain(node, amount)


@inline
def residual(forest: LinkCut, path: Index, upward: bool) -> Number:
    """How much a path can carry toward the root, or away from it. With no edges, the largest number."""
    node = summary(forest, path)
    return node.low if upward else node.back_low


@inline
def send(forest: LinkCut, path: Index, upward: bool, amount: Number) -> None:
    """Push flow along a path, toward the root or away from it."""
    add(forest, path, minus(0, amount) if upward else amount)


@step
def bottleneck(forest: LinkCut, path: Index, upward: bool, deepest: bool) -> int:
    """The slot of the edge with the least `residual`; of several, the deepest or else the highest."""
    summary(forest, path)
    x = binary.lowest(forest, path, deepest) if upward else binary.lowest_back(forest, path, deepest)
    lift(forest, x)
    return owner(x)


@step
def read_parents(forest: LinkCut, parents: Integers, slots: Integers) -> None:
    """Write out each vertex's parent and the slot of the edge to it. O(n).

    Until the next step, `forest.nodes[edge(slot)]` has the true `value` and `back` of every edge.
    """
    nodes = forest.nodes
    for root in range(1, len(nodes)):
        if nodes[root].parent == NIL:
            parent, slot = owner(nodes[root].above), NONE
            x = binary.end(forest, np.uint32(root), FIRST)
            while x != NIL:
                if x & 1:
                    parents[owner(x)], slots[owner(x)] = parent, slot
                    parent = owner(x)
                else:
                    slot = owner(x)
                x = binary.successor(forest, x)
