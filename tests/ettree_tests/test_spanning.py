"""Minimum spanning forests beside networkx, and constrained trees beside trying them all."""

import itertools
import math
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from ettree import (
    Exchange,
    ForestError,
    MinimumSpanningForest,
    UnknownEdge,
    UnknownVertex,
    constrained_spanning_tree,
)
from tests.ettree_tests.invariants import check_blocks

vertices = st.integers(0, 5)
weights = st.integers(-2, 4)


def spanning_edges(edges):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(edges)
    return [data["weight"] for *_, data in nx.minimum_spanning_edges(graph)]


class Changes(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.mst, self.graph, self.tree = MinimumSpanningForest(6), {}, set()

    def follow(self, exchange):
        assert exchange == self.mst.last_exchange
        self.tree = (self.tree | {exchange.entered}) - {exchange.left, None}

    @rule(edges=st.lists(st.tuples(vertices, vertices, weights | st.just(0.5)), min_size=1, max_size=4))
    def add(self, edges):
        for edge in edges:
            self.graph[self.mst.add_edge(*edge)] = edge
            self.follow(self.mst.last_exchange)

    @precondition(lambda self: self.graph)
    @rule(data=st.data(), weight=st.none() | weights)
    def remove_or_reweigh(self, data, weight):
        edge = data.draw(st.sampled_from(sorted(self.graph)))
        if weight is None:
            del self.graph[edge]
            self.follow(self.mst.remove_edge(edge))
            return
        low, high = self.mst.weight_range(edge)
        self.graph[edge] = (*self.graph[edge][:2], weight)
        exchange = self.mst.set_weight(edge, weight)
        assert (exchange == Exchange()) == (low <= weight <= high)
        self.follow(exchange)

    @rule()
    def go_on_with_a_copy(self):
        self.mst = pickle.loads(pickle.dumps(self.mst))

    @invariant()
    def forest_is_minimal(self):
        assert {edge: self.mst.edge(edge) for edge in self.mst.edges()} == self.graph
        assert self.mst.tree_edges() == sorted(self.tree)
        best = spanning_edges(self.graph.values())
        assert sorted(spanning_edges(self.graph[edge] for edge in self.tree)) == sorted(best)
        assert len(self.tree) == len(best) and self.mst.weight == sum(best)


TestChanges = Changes.TestCase
TestChanges.settings = settings(max_examples=settings.default.max_examples // 4, stateful_step_count=30)


def test_the_replacement_is_the_lightest_edge_across_the_cut():
    rng = random.Random(0)
    edges = [
        (v, min(399, v + rng.randrange(1, 9)), rng.randrange(1000)) for v in range(400) for _ in range(5)
    ]
    mst = MinimumSpanningForest(400, edges)
    tree = nx.Graph(mst.to_networkx())
    for edge in mst.tree_edges()[::3]:
        v, w, _ = edges[edge]
        side = nx.node_connected_component(nx.restricted_view(tree, [], [(v, w)]), v)
        crossing = [(x, i) for i, (a, b, x) in enumerate(edges) if (a in side) != (b in side) and i != edge]
        assert mst.replacement(edge) == min(crossing)[1]


def check_table(mst):
    """A spare edge's blocks have their bit, and an entry between unchanged blocks is their lightest edge."""
    tour, edges, lightest, filled, _ = mst._forest.spares
    count, between = len(tour.blocks), {}
    blocks = tour.items["block"][-2 * len(edges) :].reshape(-1, 2).tolist()
    for place in (mst._places[edge] for edge in mst.edges() if not mst.in_tree(edge)):
        for one, other in (blocks[place], blocks[place][::-1]):
            assert int(filled.reshape(count, -1)[one, other // 64]) >> other % 64 & 1
            between.setdefault((one, other), set()).add((*edges[place].tolist()[:2], place))
    exact = [b for b in range(1, tour.top) if tour.blocks["size"][b] and not tour.blocks["changed"][b]]
    for one, other in itertools.product(exact, exact):
        found, entry = between.get((one, other), {(0,)}), lightest[one * count + other]
        assert entry >> 1 == min(found)[-1] and (entry & 1 or len(found) == 1)
    assert not edges["is_open"].any()


@pytest.mark.parametrize("seed", range(4))
def test_a_long_stream_of_changes_on_many_blocks(seed):
    rng, count = random.Random(seed), 300

    def any_edge():
        v = rng.choice([0, rng.randrange(count)]) if seed % 2 else rng.randrange(count)
        return (
            v,
            (v + rng.randrange(count if seed < 2 else 6)) % count,
            rng.randrange(-50, 50) / (1 + seed % 2),
        )

    graph = dict(enumerate(any_edge() for _ in range(400)))
    mst = MinimumSpanningForest(count, graph.values())
    for turn in range(4000):
        edge, chance = rng.choice(mst.tree_edges() if turn % 2 else list(graph)), rng.random()
        if chance < 0.4:
            graph[mst.add_edge(*added)] = (added := any_edge())
        elif chance < 0.7:
            mst.remove_edge(edge), graph.pop(edge)
        else:
            graph[edge] = (*graph[edge][:2], any_edge()[2])
            mst.set_weight(edge, graph[edge][2])
        if turn % 100 == 99:
            assert mst.weight == sum(spanning_edges(graph.values()))
            assert mst.weight == sum(spanning_edges(graph[edge] for edge in mst.tree_edges()))
            check_blocks(mst._forest.spares.tour)
            check_table(mst)


@pytest.mark.parametrize("heavy", [0, 5, 2000])
def test_a_cut_between_two_halves_takes_sublinear_work(heavy):
    steps = []
    for half in (1000, 20_000):
        rng = random.Random(0)
        inside = [(rng.randrange(v), v, rng.randrange(999)) for v in range(1, half) for _ in range(3)]
        across = [(rng.randrange(half), half + rng.randrange(half), 1000 + i) for i in range(heavy + 20)]
        edges = inside + [(half + v, half + w, x) for v, w, x in inside] + across[20:]
        mst = MinimumSpanningForest(2 * half, edges)
        mst.replacement(mst.tree_edges()[0])
        before = mst._forest.spares.tour.state["steps"].item()
        for edge in across[:20]:
            assert mst.remove_edge(mst.add_edge(*edge)).entered == (2 * len(inside) if heavy else None)
        steps.append(mst._forest.spares.tour.state["steps"].item() - before)
    assert steps[1] < 20 ** (2 / 3) * steps[0]


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
@pytest.mark.parametrize("scale", [1, 0.1, 5e-324])
def test_many_edges_at_once_give_the_forest_that_one_by_one_do(form, scale):
    rng = random.Random(0)
    edges = [(rng.randrange(40), rng.randrange(40), rng.randrange(-9, 9) * scale) for _ in range(90)]
    whole, grown = MinimumSpanningForest(40, form(edges)), MinimumSpanningForest(40)
    for edge in edges:
        grown.add_edge(*edge)
    assert repr([whole.edge(i) for i in whole.edges()]) == repr(edges)
    assert whole.weight == grown.weight == math.fsum(spanning_edges(edges))


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, np.uint64(2**63)])
def test_a_bad_weight_in_an_array_is_named(bad):
    with pytest.raises(ForestError, match="weight of edge 1"):
        MinimumSpanningForest(2, np.array([(0, 1, 3), (0, 1, bad), (0, 1, 5)], type(bad)))


def test_a_weight_past_floats_is_infinite():
    mst = MinimumSpanningForest(3, [(0, 1, 1e308), (1, 2, 1e308)])
    assert mst.weight == math.inf and "inf" in repr(mst)
    mst.remove_edge(0)
    assert mst.weight == 1e308


def test_the_weight_does_not_drift():
    mst = MinimumSpanningForest("abc", [("a", "b", 0.1)])
    mst.remove_edge(mst.add_edge("b", "c", 1e30))
    assert mst.weight == 0.1 and not mst.connected("a", "c")
    assert MinimumSpanningForest(3, [(0, 1, 2**63 - 1), (1, 2, 2**63 - 1)]).weight == 2**64 - 2


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda mst: mst.add_edge(0, -1, 1), UnknownVertex),
        (lambda mst: mst.add_edge(0, 1, math.nan), ForestError),
        (lambda mst: mst.add_edge(0, 1, math.inf), ForestError),
        (lambda mst: mst.add_edge(0, 1, 2**63), OverflowError),
        (lambda mst: mst.set_weight(1, 0.5), OverflowError),
        (lambda mst: mst.remove_edge(2), UnknownEdge),
    ],
)
def test_a_bad_change_changes_nothing(call, error):
    mst = MinimumSpanningForest(2, [(0, 1, 2**60), (0, 1, 3)])
    before = pickle.dumps(mst)
    with pytest.raises(error):
        call(mst)
    assert pickle.dumps(mst) == before and repr(mst.weight) == "3"


def test_it_comes_from_a_networkx_multigraph_and_grows():
    mst = MinimumSpanningForest.from_networkx(
        nx.MultiGraph([("a", "b", {"km": 4}), ("a", "b", {"km": 2})]), weight="km"
    )
    mst.add_edge(mst.add_vertex(label="c"), "a", 5)
    assert sorted(mst.to_networkx().edges(data="weight")) == [("a", "b", 2), ("a", "c", 5)]


@given(st.lists(st.tuples(vertices, vertices, st.integers(0, 3), st.booleans()), max_size=10))
def test_a_constrained_tree_is_the_best_of_all_trees(rows):
    edges, marked = [row[:3] for row in rows], [row[3] for row in rows]
    size, trees = len(spanning_edges(edges)), {}
    for tree in itertools.combinations(range(len(edges)), size):
        parts = nx.utils.UnionFind()
        if all(parts[edges[i][0]] != parts[edges[i][1]] and not parts.union(*edges[i][:2]) for i in tree):
            trees.setdefault(sum(marked[i] for i in tree), {})[tree] = sum(edges[i][2] for i in tree)
    for k in range(-1, 7):
        if k in trees:
            assert trees[k][tuple(constrained_spanning_tree(6, edges, marked, k))] == min(trees[k].values())
        else:
            with pytest.raises(ForestError, match=f"from {min(trees)} to {max(trees)}"):
                constrained_spanning_tree(6, edges, marked, k)
