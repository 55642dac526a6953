"""Goldfarb and Hao's network simplex for maximum flow, at O(log n) a pivot (Tarjan, 1997).

The basis is two trees, one rooted at the source and one at the sink. A node's *label* is its distance
from the source over pseudo-residual darts, and the Euler tour holds the labels: the entering dart is one
into the sink tree's node of least label. Labels never fall, which bounds the pivots by nm.

A node's cursor rests on its *support*: the mate of a pseudo-residual dart from a node one label lower.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, inline, routine, spend, step, wide, zeros
from ettree._kernels import link_cut, tour
from simplex._engine.contract import UNLIMITED
from simplex._engine.residual import basis, darts
from simplex._engine.residual.basis import NO_SLOT, DartBasis
from simplex._engine.residual.darts import (
    DART_WORK,
    FORWARD,
    NO_DART,
    Residual,
    Search,
    head_of,
    leaving,
    node_count,
    tail_of,
)


class _State:
    source: Int64
    sink: Int64
    pivots: Int64
    relabels: Int64
    scans: Int64


class Run(NamedTuple):
    basis: DartBasis
    tour: tour.Tour
    label: Integers
    cursor: Unsigned
    orphans: Unsigned
    """A ring of the nodes that have lost their support."""
    search: Search
    state: Records[_State]


def maximise(
    runtime: Runtime, graph: Residual, source: int, sink: int, sequence: str | None = None
) -> dict[str, int]:
    """Turn `graph` into the residual graph of a maximum flow. O(nm log n)."""
    run = begin(graph, source, sink, sequence)
    advance(runtime, run, UNLIMITED)
    work = {name: run.state[name].item() for name in ("pivots", "relabels")}
    work |= {**basis.counted_steps(run.basis), "tour_steps": int(run.tour.steps[0])}
    basis.dissolve(run.basis)
    return work


def begin(graph: Residual, source: int, sink: int, sequence: str | None) -> Run:
    """The zero flow, with a tree of shortest paths to the sink, cut above the source, as its basis."""
    nodes = node_count(graph)
    search = darts.search_from(graph, sink, backward=True)
    parent_darts = np.where(search.distance < nodes, search.via.astype(np.int64), NO_DART)
    parent_darts[[source, sink]] = NO_DART
    parents = np.full(nodes, -1)
    parents[parent_darts != NO_DART] = graph.darts["head"][parent_darts[parent_darts != NO_DART]]
    state = zeros(None, 1, dtype_of(_State))
    state[0] = source, sink, 0, 0, 0
    return Run(
        basis.new_basis(graph, parent_darts),
        basis.new_tour(sequence, np.zeros(nodes, np.int64), parents),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.uint32),
        np.empty(nodes, np.uint32),
        darts.new_search(None, nodes),
        state,
    )


@routine
def advance(runtime: Runtime, run: Run, pivots: int) -> bool:
    """Make up to so many pivots. True once the flow is maximum."""
    graph, trees, state = run.basis.graph, run.basis.trees, run.state[0]
    if state.pivots == 0:
        _recompute_labels(run)
    for _ in range(pivots):
        before, w = _effort(run), tour.find_min_val(run.tour, state.sink)
        if run.label[w] == node_count(graph):
            return True
        entering = wide(graph.darts[run.cursor[w]].mate)
        v = tail_of(graph, entering)
        full, slot = basis.pivot(
            run.basis, entering, link_cut.root_path(trees, v), link_cut.root_path(trees, w)
        )
        state.pivots += 1
        if slot != NO_SLOT:
            tour.cut(run.tour, slot)
            tour.link(run.tour, v, w, slot)
        if run.cursor[graph.darts[full].head] == graph.darts[full].mate:
            _repair_labels(run, head_of(graph, full))
        spend(runtime, DART_WORK * (_effort(run) - before), 1)
    return False


@inline
def _effort(run: Run) -> int:
    return run.tour.steps[0] + run.state[0].scans


@step
def _repair_labels(run: Run, orphan: int) -> None:
    """Raise labels until each has a support again.

    Where that grows as dear as a search of the whole graph, the search takes over: labels that are cut
    off from the source would otherwise count up to n one step at a time.
    """
    graph, state, nodes = run.basis.graph, run.state[0], len(run.label)
    deadline = state.scans + len(graph.darts) // 4
    run.orphans[0] = orphan
    done, found = 0, 1
    while done < found:
        if state.scans > deadline:
            _recompute_labels(run)
            return
        v = wide(run.orphans[done % nodes])
        done += 1
        if not _find_support(run, v):
            found = _relabel(run, v, found)


@inline
def _find_support(run: Run, v: int) -> bool:
    graph = run.basis.graph
    for index in range(run.cursor[v], graph.first[v + 1]):
        dart = graph.darts[index]
        if run.label[dart.head] < run.label[v] and graph.darts[dart.mate].room > 0:
            run.cursor[v] = index
            return True
    return False


@inline
def _relabel(run: Run, v: int, found: int) -> int:
    """Raise v's label, and add the nodes that it supported to the orphans. Returns their new count."""
    graph, label, nodes = run.basis.graph, run.label, len(run.label)
    lowest = nodes - 1
    for index in leaving(graph, v):
        dart = graph.darts[index]
        if label[dart.head] == label[v] + 1 < nodes and run.cursor[dart.head] == dart.mate:
            run.orphans[found % nodes] = dart.head
            found += 1
        if label[dart.head] < lowest and graph.darts[dart.mate].room > 0:
            lowest, run.cursor[v] = label[dart.head], index
    run.state[0].scans += graph.first[v + 1] - graph.first[v]
    _set_label(run, v, lowest + 1)
    return found


@step
def _recompute_labels(run: Run) -> None:
    graph = run.basis.graph
    darts.explore(graph, run.search, run.state[0].source, FORWARD)
    for v in range(len(run.label)):
        if run.label[v] != run.search.distance[v]:
            _set_label(run, v, wide(run.search.distance[v]))
    for v in range(len(run.label)):
        run.cursor[v] = graph.first[v]
        _find_support(run, v)
    run.state[0].scans += len(graph.darts)


@step
def _set_label(run: Run, v: int, label: int) -> None:
    run.label[v] = label
    tour.change_val(run.tour, v, label)
    run.state[0].relabels += 1
