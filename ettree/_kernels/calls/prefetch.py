"""Fetching, ahead of time, the nodes that the next calls of a batch will need.

A climb to the root of a large tree waits for memory at each node. Many climbs made side by side wait
together, after which the calls find their nodes in the cache. Nothing here changes the forest.
"""

import numpy as np

from ettree._arrays import Unsigned
from ettree._compile import by_field, inline, prefetch, step
from ettree._kernels import edge_table, tour
from ettree._kernels.calls import calls
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.records import NIL, Nodes

_WORTH_IT_FROM = 2**15  # nodes; fewer stay in the cache anyway
_HEIGHT = 32


def new_climbers() -> Unsigned:
    return np.zeros(2 * calls.WINDOW, np.uint32)


@step
def _climb(nodes: Nodes, climbers: Unsigned, count: int) -> None:
    for _ in range(_HEIGHT):
        climbing = 0
        for i in range(count):
            node = nodes[climbers[i]]
            prefetch(nodes, node.parent)
            prefetch(nodes, node.left)
            prefetch(nodes, node.right)
            climbers[climbing] = node.parent
            climbing += node.parent != NIL
        count = climbing


def _fetch_trees(tours: tour.Tour, edges: EdgeTable, climbers: Unsigned, batch: Nodes, start: int) -> None:
    nodes, count = tours.nodes, 0
    if len(nodes) < _WORTH_IT_FROM:
        return
    for i in range(start, min(start + calls.WINDOW, len(batch))):
        call = batch[i]
        if calls.has_known_vertices(edges, call):
            cuts = call.code == calls.CUT or call.code & calls.ONE_SIDE
            slot = edge_table.find(edges, call.v, call.w) if cuts else NONE
            pair = (tour.stop(call.v), tour.stop(call.w)) if slot == NONE else tour.crossings(slot)
            climbers[count], climbers[count + 1] = pair
            count += 2
    _climb(nodes, climbers, count)


_fetch = by_field("nodes", _fetch_trees, lambda tours, edges, climbers, batch, start: None)


@inline
def fetch_window(forest: calls.Forest, batch: Nodes, start: int) -> None:
    """Prepare for the window of calls from `start` on, where the tours are binary trees."""
    _fetch(forest.tours, forest.edges, forest.climbers, batch, start)
