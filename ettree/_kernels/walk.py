"""A rooted tree as plain parent pointers, with both residual capacities of each edge.

It answers what a link-cut tree answers, by walking: O(length of the path), and far faster while paths
are short. An edge's data lives in its lower vertex.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, wide, zeros


class Vertex:
    up: Int64  # room for flow toward the root
    down: Int64
    slot: UInt32  # the caller's number for the edge to the parent


class Link:
    parent: UInt32  # a root is its own parent
    mark: UInt32


_VERTEX, _LINK = dtype_of(Vertex), dtype_of(Link)
_MARKS = 2**32


class Tree(NamedTuple):
    vertices: Records[Vertex]
    links: Records[Link]
    """All that a climb waits for, packed so that the cache holds more of it."""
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
    return Tree(zeros(runtime, count, _VERTEX), zeros(runtime, count, _LINK), left, right, clock)


@inline
def expect(tree: Tree, v: int) -> None:
    """Start loading a vertex."""
    prefetch(tree.vertices, v)
    prefetch(tree.links, v)


@inline
def climb(tree: Tree, v: int, w: int) -> tuple[int, int]:
    """Fill `left` and `right` with the paths from v and w up to below their nearest common ancestor.

    Returns the two lengths. The ends climb in turn and mark their way, so no depths need be kept.
    """
    links = tree.links
    if tree.clock[0] + 2 * len(links) + 2 >= _MARKS:
        tree.clock[0] = 1
        for link in links:
            link.mark = 0
    start, steps = tree.clock[0], 0
    while True:
        mark = wide(links[v].mark) - start
        if mark >= 0 and mark & 1:
            lengths = steps, mark >> 1
            break
        if mark < 0:
            links[v].mark = start + 2 * steps
        mark = wide(links[w].mark) - start
        if mark >= 0 and not mark & 1:
            lengths = mark >> 1, steps
            break
        if mark < 0:
            links[w].mark = start + 2 * steps + 1
        tree.left[steps], tree.right[steps] = v, w
        prefetch(tree.vertices, v)
        prefetch(tree.vertices, w)
        v, w, steps = wide(links[v].parent), wide(links[w].parent), steps + 1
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
        vertex, link = tree.vertices[v], tree.links[v]
        above, old_slot, old_up, old_down = wide(link.parent), vertex.slot, vertex.up, vertex.down
        link.parent, vertex.slot, vertex.up, vertex.down = parent, slot, up, down
        if v == top:
            return
        parent, v, slot, up, down = v, above, old_slot, old_down, old_up
