"""The invariants and bounds of the maximum-flow methods. Their answers are tested through `max_flow`."""

import math

import numpy as np
import pytest

from simplex._engine.control import Control
from simplex._engine.maxflow import dinic, goldfarb_hao
from simplex._engine.residual.darts import new_search, residual_graph
from simplex._engine.residual.forest import new_dart_forest
from tests.simplex_tests.engine.darts import basis_tree, distances, random_graph, tails, tour_values


@pytest.mark.parametrize("seed", range(20))
def test_goldfarb_hao_labels_are_distances_that_never_fall(seed):
    nodes, arcs, source, sink = 40, 400, 0, 1
    graph = random_graph(np.random.default_rng(seed), nodes, arcs)
    run = goldfarb_hao.begin(graph, source, sink, "splay")
    before = run.label.copy()
    control = Control()
    while not goldfarb_hao.advance(control.runtime, run, 1):
        pseudo_residual = graph.darts["room"] > 0
        expected = distances(
            nodes, tails(graph)[pseudo_residual], graph.darts["head"][pseudo_residual], source
        )
        assert (run.label == expected).all() and (tour_values(run.tour, nodes) == expected).all()
        assert (run.label >= before).all()
        assert basis_tree(run.basis)[0][[source, sink]].tolist() == [-1, -1]
        before = run.label.copy()
    assert 0 < run.state["pivots"][0] <= nodes * arcs


@pytest.mark.parametrize("seed", range(20))
def test_each_blocking_flow_lengthens_the_shortest_path(seed):
    nodes, arcs = 40, 400
    forest, search = (
        new_dart_forest(random_graph(np.random.default_rng(seed), nodes, arcs)),
        new_search(None, nodes),
    )
    length = 0
    while dinic.find_levels(forest, search, 0, 1):
        assert search.distance[0] > length
        length, control = search.distance[0], Control()
        dinic.block(control.runtime, forest, 0, 1)
        assert 0 < control.pivots <= arcs
    assert length


def broom(length):
    """A long path that ends in as many unit arcs: a method that walks its paths takes length² steps."""
    tail = np.r_[np.arange(length), np.full(length, length)].astype(np.int32)
    return residual_graph(length + 2, tail, tail + 1, np.repeat([length + 1, 1], length))


@pytest.mark.parametrize("method", [dinic, goldfarb_hao])
def test_a_long_path_is_used_again_in_logarithmic_time(method):
    length, control = 20_000, Control()
    work = method.maximise(control.runtime, broom(length), 0, length + 1)
    assert control.pivots == length
    assert work["path_steps"] < 3 * length * math.log2(length)
