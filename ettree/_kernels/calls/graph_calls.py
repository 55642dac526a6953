"""The calls of `DynamicGraph`: levels to find a spanning forest, and an Euler tour of that for the values."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Flags, Integers
from ettree._compile import inline, kernel, wide
from ettree._kernels import edge_table, levels
from ettree._kernels.calls import calls, prefetch, tour_calls
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.calls.tour_calls import TourForest
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.levels import FULL, Levels
from ettree._kernels.tour import Tour
from ettree.errors import ForestError

MOST_PLACES = 2**30
"""In the table of pairs, and in the pool of copies."""


class Graph(NamedTuple):
    tours: Tour
    edges: EdgeTable
    """Those of the spanning forest."""
    walk: Array
    climbers: Array
    levels: Levels
    pairs: EdgeTable
    """Parallel edges share one slot here, whose number is their edge in `levels`. That has no loops."""
    counts: Integers
    """How many edges each pair has."""
    branches: Integers


def new_graph(vertices: int, values: Array, tails: Integers, heads: Integers, counts: Integers) -> Graph:
    """A graph with so many of each edge, and room for a vertex for each value. O(n + m)."""
    if len(tails) > MOST_PLACES:
        raise ForestError(f"A graph is made from at most 2**30 edges, not {len(tails):,}.")
    room = min(len(tails) + len(tails) // 8 + 8, MOST_PLACES)
    pairs, totals = edge_table.new_edge_table(vertices, room), np.zeros(room, np.int64)
    is_branch = np.zeros(room, bool)
    used = _enter_all(pairs, totals, is_branch, tails, heads, counts, np.arange(vertices, dtype=np.int64))
    tails, heads = (pairs.slots[end][:used].astype(np.int64) for end in ("tail", "head"))
    branches = np.flatnonzero(is_branch)
    spanning = edge_table.of_edges(vertices, len(values), tails[branches], heads[branches])
    return Graph(
        *tour_calls.new_forest(spanning, values, "splay"),
        levels.new_levels(len(values), room, tails, heads, is_branch),
        pairs,
        totals,
        np.array([len(branches)], np.int64),
    )


@kernel
def _enter_all(
    pairs: EdgeTable,
    totals: Integers,
    is_branch: Flags,
    tails: Integers,
    heads: Integers,
    counts: Integers,
    leaders: Integers,
) -> int:
    """Returns the number of distinct pairs."""
    for i in range(len(tails)):
        pair = edge_table.find(pairs, tails[i], heads[i])
        if pair == NONE:
            pair = edge_table.insert(pairs, tails[i], heads[i])
            is_branch[pair] = edge_table.unite(pairs, leaders, tails[i], heads[i])
        totals[pair] += counts[i]
    return pairs.header[0].free


def with_room(graph: Graph, code: int) -> Graph | None:
    """The same graph with more of the room that a call with this code has lacked, if there can be more."""
    size = len(graph.levels.copies if code == calls.CUT else graph.counts)
    room = min(size + size // 2 + 8, MOST_PLACES)
    if room <= size:
        return None
    if code == calls.CUT:
        return graph._replace(levels=levels.with_copies(graph.levels, room))
    tails, heads = (graph.pairs.slots[end].astype(np.int64) for end in ("tail", "head"))
    return graph._replace(
        levels=levels.with_edges(graph.levels, room),
        pairs=edge_table.of_edges(0, room, tails, heads),
        counts=np.pad(graph.counts, (0, room - size)),
    )


@inline
def _add_edge(graph: Graph, base: TourForest, v: int, w: int) -> int:
    pair = edge_table.find(graph.pairs, v, w)
    if pair == NONE:
        if graph.pairs.header[0].free == len(graph.counts):
            return calls.NO_ROOM
        pair = edge_table.insert(graph.pairs, v, w)
        if v != w:
            is_branch = tour_calls.link(base, v, w) != NONE
            levels.add(graph.levels, pair, v, w, is_branch)
            graph.branches[0] += is_branch
    graph.counts[pair] += 1
    return DONE


@inline
def _disjoin(graph: Graph, base: TourForest, pair: int, v: int, w: int) -> bool:
    """Take the last edge between two vertices out of the levels and the tour. False for lack of room."""
    if not levels.is_branch(graph.levels, pair):
        levels.remove_spare(graph.levels, pair)
        return True
    replacement = levels.remove_branch(graph.levels, pair)
    if replacement == FULL:
        return False
    tour_calls.cut(base, v, w)
    if replacement == NONE:
        graph.branches[0] -= 1
    else:
        ends = graph.pairs.slots[replacement]
        tour_calls.link(base, wide(ends.tail), wide(ends.head))
    return True


@inline
def _remove_edge(graph: Graph, base: TourForest, call: Call) -> int:
    pair = edge_table.find(graph.pairs, call.v, call.w)
    if pair != NONE:
        if graph.counts[pair] == 1:
            if call.v != call.w and not _disjoin(graph, base, pair, call.v, call.w):
                return calls.NO_ROOM
            edge_table.remove(graph.pairs, pair)
        graph.counts[pair] -= 1
    call.v = pair != NONE
    return DONE


@inline
def _perform(graph: Graph, call: Call) -> int:
    base = TourForest(graph.tours, graph.edges, graph.walk, graph.climbers)
    if call.code == calls.LINK:
        return _add_edge(graph, base, call.v, call.w)
    if call.code == calls.CUT:
        return _remove_edge(graph, base, call)
    if call.code == calls.COMPONENTS:
        call.v = graph.edges.header[0].vertices - graph.branches[0]
        return DONE
    return tour_calls.perform(base, call)


run = calls.runner(_perform, prefetch.fetch_window)
