"""A rooted tree as plain parent pointers, with both residual capacities of each edge.

It answers what a link-cut tree answers, by walking: O(length of the path), and far faster while paths
are short. An edge's data lives in its lower vertex.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, wide, zeros


class Vertex:
    up: Int64  # room for flow toward the root
    down: Int64
    mark: Int64
    parent: UInt32  # a root is its own parent
    slot: UInt32  # the caller's number for the edge to the parent


_VERTEX = dtype_of(Vertex)


class Tree(NamedTuple):
    vertices: Records[Vertex]
    left: Unsigned
    """The path last climbed from one end of a cycle, and `right` from the other."""
    right: Unsigned
    clock: Integers
    """One number, above every mark. It grows by two for each step climbed."""


@inline
def allocate(runtime: Runtime | None, count: int) -> Tree:
    left, right = empty(runtime, count + 1, np.uint32), empty(runtime, count + 1, np.uint32)
    clock = empty(runtime, 1, np.int64)
    clock[0] = 1
    return Tree(zeros(runtime, count, _VERTEX), left, right, clock)


@inline
def climb(tree: Tree, v: int, w: int) -> tuple[int, int]:
    """Fill `left` and `right` with the paths from v and w up to below their nearest common ancestor.

    Returns the two lengths. The ends climb in turn and mark their way, so no depths need be kept.
    """
    vertices, start = tree.vertices, tree.clock[0]
    steps = 0
    while True:
        mark = vertices[v].mark - start
        if mark >= 0 and mark & 1:
            lengths = steps, mark >> 1
            break
        if mark < 0:
            vertices[v].mark = start + 2 * steps
        mark = vertices[w].mark - start
        if mark >= 0 and not mark & 1:
            lengths = mark >> 1, steps
            break
        if mark < 0:
            vertices[w].mark = start + 2 * steps + 1
        tree.left[steps], tree.right[steps] = v, w
        v, w, steps = wide(vertices[v].parent), wide(vertices[w].parent), steps + 1
    tree.clock[0] += 2 * steps + 2
    return lengths


@inline
def push(tree: Tree, path: Unsigned, length: int, amount: int) -> None:
    """Send flow up a climbed path, or down it if the amount is negative."""
    for i in range(length):
        vertex = tree.vertices[path[i]]
        vertex.up -= amount
        vertex.down += amount


@inline
def rehang(tree: Tree, top: int, v: int, parent: int, up: int, down: int) -> None:
    """Cut above `top`, evert its descendant v, and link v to `parent` in the slot that the cut freed."""
    slot = tree.vertices[top].slot
    while True:
        vertex = tree.vertices[v]
        above, old_slot, old_up, old_down = wide(vertex.parent), vertex.slot, vertex.up, vertex.down
        vertex.parent, vertex.slot, vertex.up, vertex.down = parent, slot, up, down
        if v == top:
            return
        parent, v, slot, up, down = v, above, old_slot, old_down, old_up
