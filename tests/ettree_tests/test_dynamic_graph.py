"""`DynamicGraph` beside a naive graph and beside SciPy, and the work and the room that it takes."""

import copy
import itertools
import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ettree import DynamicGraph, ForestError, UnknownVertex, ValueOverflow
from ettree._kernels.calls import graph_calls
from tests.ettree_tests import level_invariants, naive
from tests.ettree_tests.test_against_models import EXTREME, QUARTERS, UnrootedPair

ADD, REMOVE, COMPONENTS = map(DynamicGraph.operations.index, ["add_edge", "remove_edge", "components"])


def nested_cliques(n):
    """Cliques of eight, joined in pairs, those in pairs, and so on, by two edges each. Searches go deep."""
    edges = [pair for first in range(0, n, 8) for pair in itertools.combinations(range(first, first + 8), 2)]
    for size in (8 << i for i in range(n.bit_length())):
        edges += [(first + i, first + size + 3 * i) for first in range(0, n, 2 * size) for i in (1, 2)]
    return [(v, w) for v, w in edges if w < n]


class GraphPair(UnrootedPair):
    def start(self, values, tree):
        self.usual = [(self.vertices[v], self.vertices[w]) for v, w in nested_cliques(len(values))] + tree[:1]
        self.forest, self.model = (
            DynamicGraph(self.given(values), self.usual),
            naive.Graph(values, self.usual),
        )

    def edge(self):
        """Mostly one that joins cliques, or else one within a clique, and seldom any pair."""
        choices = self.random.choice([self.usual[-len(self.vertices) // 4 :]] * 4 + [self.usual] * 2 + [[]])
        return self.random.choice(choices or [(self.vertex(), self.vertex())])[:: self.random.choice([1, -1])]

    def restructure(self):
        for name in ["remove_edge"] * 5 + ["add_edge"] * 3:
            self.both(name, *self.edge())
            assert self.forest.components == self.model.components()

    def change(self):
        self.both(self.random.choice(["add_val", "change_val"]), self.vertex(), self.number())

    def ask(self):
        super().ask()
        v = self.vertex()
        self.both("sum", v)
        self.both("size", v)
        reached = self.model.reach(v)
        for find, best in ((self.forest.find_min_val, min), (self.forest.find_max_val, max)):
            assert find(v) in reached and self.model.value[find(v)] == best(map(self.model.find_val, reached))

    def duplicate(self):
        self.forest = self.random.choice([copy.copy, lambda x: pickle.loads(pickle.dumps(x))])(self.forest)

    def compare(self):
        values = self.forest.values()
        assert (values if self.labelled else dict(enumerate(values.tolist()))) == self.model.value
        assert sorted(map(sorted, self.forest.edges())) == self.model.edge_list()


@settings(max_examples=settings.default.max_examples // 2)
@given(
    numbers=st.sampled_from([EXTREME, QUARTERS]),
    n=st.integers(1, 40),
    labelled=st.booleans(),
    seed=st.integers(0, 10**6),
    steps=st.lists(
        st.sampled_from(["restructure"] * 9 + ["change", "ask"] * 3 + ["grow", "duplicate"]), min_size=10
    ),
)
def test_any_steps_agree_with_the_model(numbers, n, labelled, seed, steps):
    pair = GraphPair(numbers, n, labelled, seed)
    for name in steps:
        getattr(pair, name)()
        level_invariants.check(pair.forest)
    pair.compare()


def test_a_long_run_through_several_levels_agrees_with_the_model():
    pair, highest = GraphPair(EXTREME, 128, False, 0), 0
    for _ in range(150):
        for _ in range(4):
            pair.step()
        highest = max(highest, level_invariants.check(pair.forest))
    pair.compare()
    assert highest >= 3


def grid(side):
    return np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges)


@pytest.mark.parametrize(
    ("edges", "share"),
    [
        (grid(45), 0.6),
        (np.array(nested_cliques(2048)), 0.7),
        (np.random.default_rng(0).integers(2048, size=(4000, 2)), 0.5),
    ],
)
def test_streams_on_a_graph_that_starts_empty_agree_with_scipy(edges, share):
    n, rng = 2048, np.random.default_rng(0)
    graph, present = DynamicGraph(n), np.zeros(len(edges), bool)
    for _ in range(12):
        wanted = rng.random(len(edges)) < share
        changed = rng.permutation(np.flatnonzero(wanted != present))
        answers = graph.apply(np.where(wanted[changed], ADD, REMOVE), *edges[changed].T)
        assert answers == [None if adds else True for adds in wanted[changed]]
        present = wanted
        count, parts = connected_components(
            coo_array((np.ones(present.sum()), edges[present].T), (n, n)), False
        )
        assert graph.components == count and (graph.size(np.arange(n)) == np.bincount(parts)[parts]).all()
        assert (graph.connected(*edges.T) == (parts[edges[:, 0]] == parts[edges[:, 1]])).all()
    level_invariants.check(graph)


def steps_of(graph, operations, v, w):
    before = graph._machine.forest.levels.tours.steps[0]
    graph.apply(operations, v, w)
    return (graph._machine.forest.levels.tours.steps[0] - before) / len(operations)


@pytest.mark.parametrize("n", [2**8, 2**11, 2**14])
def test_deleting_every_edge_takes_the_square_of_the_logarithm_for_each(n):
    """From the outermost in, so that each search has to look through a whole half."""
    edges = np.array(nested_cliques(n))[::-1]
    graph = DynamicGraph(n, edges)
    assert steps_of(graph, [REMOVE] * len(edges), *edges.T) < 2 * math.log2(n) ** 2
    assert graph.components == n


@pytest.mark.parametrize("n", [2**8, 2**14])
def test_a_bridge_is_searched_for_only_once(n):
    halves = np.random.default_rng(0).integers(n // 2, size=(4 * n, 2)) + np.arange(4 * n)[:, None] % 2 * (
        n // 2
    )
    graph = DynamicGraph(n, [*halves.tolist(), (0, n - 1)])
    assert steps_of(graph, [REMOVE, ADD], 0, n - 1) > n
    assert steps_of(graph, [REMOVE, ADD] * 100, 0, n - 1) < 4 * math.log2(n)


def copies_in_use(graph):
    levels = graph._machine.forest.levels
    return len(levels.copies) - levels.pool["vacant"][0]


def test_room_follows_the_levels_in_use():
    n, rng = 2**12, np.random.default_rng(0)
    edges = rng.integers(n, size=(8 * n, 2))
    graph = DynamicGraph(n, edges[: 4 * n])
    graph.apply([REMOVE, ADD] * (4 * n), *np.hstack([edges[: 4 * n], edges[4 * n :]]).reshape(-1, 2).T)
    assert len(graph._machine.forest.levels.copies) < 2 * n

    edges = np.array(nested_cliques(n))[::-1]
    graph = DynamicGraph(n, edges)
    graph.remove_edge(*edges[: n // 8].T)
    assert 2 * n < copies_in_use(graph) <= len(graph._machine.forest.levels.copies) < 2 * copies_in_use(graph)
    graph.remove_edge(*edges.T)
    assert copies_in_use(graph) == n


def test_a_graph_that_cannot_grow_refuses_and_loses_nothing(monkeypatch):
    edges = nested_cliques(16)[:-1]
    graph = DynamicGraph(16, edges)
    monkeypatch.setattr(graph_calls, "MOST_PLACES", 16)
    with pytest.raises(ForestError, match=r"remove_edge\(1, 11\): the graph's tables are full"):
        graph.remove_edge(1, 11)
    assert graph.edges() == edges and graph.components == 1
    with pytest.raises(ForestError, match="tables are full") as caught:
        graph.add_edge(range(16), range(16))
    assert len(graph.edges()) == len(edges) + caught.value.applied
    level_invariants.check(graph)


def test_parallel_edges_and_loops_go_one_at_a_time():
    graph = DynamicGraph(2, [(0, 1), (1, 0), (1, 1)])
    graph.add_edge(1, 1)
    assert repr(graph) == "<DynamicGraph: 2 vertices, 4 edges>"
    assert graph.remove_edge(1, [1, 1, 1]).tolist() == [True, True, False]
    assert graph.apply(["remove_edge", "components"] * 3, 1, 0) == [True, 1, True, 2, False, 2]


def test_a_graph_grows_from_nothing():
    graph = DynamicGraph(0)
    assert graph.components == 0 and graph.apply([COMPONENTS], None) == [0] and graph.edges() == []
    for v in range(100):
        assert graph.add_vertex(v) == v
        graph.add_edge([v, v], [max(v - 2, v % 2), v % 2])
    assert graph.components == 2 and graph.sum(0) == sum(range(0, 100, 2)) and len(graph.edges()) == 200


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: g.add_edge("a", "z"), UnknownVertex, "add_edge('a', 'z'): there is no vertex 'z'"),
        (lambda g: g.remove_edge(["z", "a"], "b"), UnknownVertex, "Operation 0 of the batch, remove_edge"),
        (lambda g: g.add_val("a", 1), ValueOverflow, "range of int64"),
        (lambda g: g.sum("a"), ValueOverflow, "sum does not fit"),
        (lambda g: g.change_val("a", 0.5), ForestError, "dtype=float"),
        (lambda g: g.apply("link", "a", "b"), ForestError, "none of add_edge, remove_edge"),
        (lambda g: DynamicGraph(2, [(0, 2)]), UnknownVertex, "Edge 0: there is no vertex 2"),
        (lambda g: DynamicGraph(2, [(0, 1, 5)]), ForestError, "an edge is a pair"),
        (lambda g: DynamicGraph(nx.path_graph(2)), ForestError, "from_networkx"),
    ],
)
def test_a_bad_call_is_explained_and_changes_nothing(call, error, message):
    graph = DynamicGraph({"a": 1, "b": 2**63 - 1}, [("a", "b")])
    before = pickle.dumps(graph)
    with pytest.raises(error) as caught:
        call(graph)
    assert message in str(caught.value) and pickle.dumps(graph) == before


def test_a_pickle_holds_plain_content():
    state = DynamicGraph({"a": 1, "b": 2}, [("a", "b")] * 2).__getstate__()
    assert state == {"version": 1, "values": {"a": 1, "b": 2}, "edges": [("a", "b")] * 2, "dtype": "int64"}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_graphs_go_to_and_from_networkx(kind):
    graph = kind([("a", "b"), ("b", (1, 2)), ((1, 2), "a"), ("a", "a"), ("b", "a")])
    graph.add_node("lone")
    nx.set_node_attributes(graph, dict(zip(graph, [1, 2, 3, 4], strict=True)), "load")
    again = DynamicGraph.from_networkx(graph, value="load").to_networkx(value="load")
    assert type(again) is kind and nx.utils.graphs_equal(again, graph)


def test_threads_that_share_a_graph_lose_nothing():
    edges = nested_cliques(256)
    graph = DynamicGraph(256, edges)

    def work(seed):
        for v, w in random.Random(seed).choices(edges[-62:], k=200):
            assert graph.apply([REMOVE, ADD], v, w) == [True, None]
            graph.add_val(v, 1)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    level_invariants.check(graph)
    assert graph.sum(0) == 256 * 800
