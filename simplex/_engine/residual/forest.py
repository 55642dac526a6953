"""A link-cut forest of darts, grown by depth-first search (Sleator and Tarjan, 1983, section 6).

Each node hangs from the head of at most one of its darts, the one at its cursor. A path that has been
found once stays in the forest, so flow is sent along it again in O(log n) however long it is. While a
dart is in the forest, its room is kept there and not in the graph.

Blocking flows and cycle cancelling are both made of these steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Flags, Integers, Unsigned
from ettree._compile import Runtime, inline, routine, spend, step, wide
from ettree._kernels import link_cut
from simplex._engine.residual.darts import DART_WORK, NO_DART, Residual, head_of, leaving, node_count, send

LOOSE, LINKED, RETIRED = range(3)
"""A node is a root, or has a parent, or has no way on and is out of the search."""


class DartForest(NamedTuple):
    graph: Residual
    trees: link_cut.LinkCut
    """The slot of an edge is the node below it."""
    usable: Flags
    """The darts that the search may take."""
    cursor: Unsigned
    state: NDArray[np.uint8]
    retired: Unsigned
    """Nodes in the order of their retirement."""
    retired_count: Integers


def new_dart_forest(graph: Residual) -> DartForest:
    nodes = node_count(graph)
    return DartForest(
        graph,
        link_cut.new_link_cut(nodes),
        np.zeros(len(graph.darts), np.bool_),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.uint8),
        np.empty(nodes, np.uint32),
        np.zeros(1, np.int64),
    )


@inline
def restart(runtime: Runtime, forest: DartForest) -> None:
    """Begin a new search in a forest without edges, and count the pass over all darts that it will make."""
    for v in range(len(forest.state)):
        forest.cursor[v], forest.state[v] = forest.graph.first[v], LOOSE
    forest.retired_count[0] = 0
    spend(runtime, DART_WORK * len(forest.usable), 0)


@inline
def next_dart(forest: DartForest, v: int) -> int:
    """Move v's cursor to a usable dart with room that leads to a node still in the search."""
    darts = forest.graph.darts
    for dart in range(forest.cursor[v], forest.graph.first[v + 1]):
        if forest.usable[dart] and darts[dart].room > 0 and forest.state[darts[dart].head] != RETIRED:
            forest.cursor[v] = dart
            return wide(dart)
    return NO_DART


@step
def attach(forest: DartForest, v: int) -> None:
    """Hang v, which `find_root` has just returned, by the dart at its cursor."""
    darts = forest.graph.darts
    dart = darts[forest.cursor[v]]
    w = wide(dart.head)
    link_cut.root_path(forest.trees, w)
    link_cut.hang(forest.trees, v, w, v, dart.room, darts[dart.mate].room)
    forest.state[v] = LINKED


@step
def detach(forest: DartForest, v: int) -> None:
    """Cut v from its parent, and write its dart's room back to the graph."""
    darts = forest.graph.darts
    dart, edge = darts[forest.cursor[v]], link_cut.cut(forest.trees, v)
    dart.room, darts[dart.mate].room = edge.value, edge.back
    forest.state[v] = LOOSE


@step
def retire(forest: DartForest, v: int) -> None:
    """Take a root with no way on out of the search, and cut its children loose."""
    for index in leaving(forest.graph, v):
        dart = forest.graph.darts[index]
        if forest.state[dart.head] == LINKED and forest.cursor[dart.head] == dart.mate:
            detach(forest, wide(dart.head))
    forest.state[v] = RETIRED
    forest.retired[forest.retired_count[0]] = v
    forest.retired_count[0] += 1


@step
def saturate(forest: DartForest, v: int, limit: int) -> int:
    """Send what fits, up to `limit`, from v to its root, and cut the darts that fill. Returns how much."""
    trees, upward = forest.trees, True
    path = link_cut.root_path(trees, v)
    amount = min(limit, link_cut.residual(trees, path, upward))
    link_cut.send(trees, path, upward, amount)
    while link_cut.residual(trees, path, upward) == 0:
        detach(forest, link_cut.bottleneck(trees, path, upward, False))
        path = link_cut.root_path(trees, v)
    return amount


@routine
def cancel_cycles(runtime: Runtime, forest: DartForest) -> None:
    """Send flow round cycles of usable darts until each has a full dart. O(m log n).

    Afterwards each usable dart with room leads to a node that is earlier in `forest.retired`.
    """
    graph, trees = forest.graph, forest.trees
    restart(runtime, forest)
    for start in range(node_count(graph)):
        while forest.state[start] != RETIRED:
            before, v, cancelled = trees.steps[0], link_cut.find_root(trees, start), 0
            dart = next_dart(forest, v)
            if dart == NO_DART:
                retire(forest, v)
                continue
            w = head_of(graph, dart)
            if forest.state[w] == LINKED and link_cut.find_root(trees, w) == v:
                send(graph, dart, saturate(forest, w, graph.darts[dart].room))
                cancelled = 1
            else:
                attach(forest, v)
            spend(runtime, DART_WORK * (1 + trees.steps[0] - before), cancelled)
