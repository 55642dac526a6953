"""What the models do not show: arrays, streams, floats, size, threads, pickles and networkx."""

import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from ettree import DynamicGraph, EulerTourForest, Forest, ForestError, LinkCutForest, VertexPathForest
from tests.ettree_tests import invariants


def path_edges(n):
    return np.column_stack([np.arange(1, n), np.arange(n - 1)])


def test_importing_the_package_loads_nothing_heavy():
    code = "import ettree, sys; print({'numpy', 'numba', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "make",
    [EulerTourForest, Forest, LinkCutForest, VertexPathForest, lambda n: EulerTourForest(n, (), "blocked")],
)
def test_a_forest_grows_from_nothing(make):
    forest = make(0)
    with pytest.raises(ForestError):
        forest.connected(0, 0)
    assert forest.connected([], []).tolist() == [] and forest.apply([], [], []) == []
    for v in range(100):
        assert forest.add_vertex() == v
        if v:
            forest.link(v, v // 2)
    assert forest.connected(range(100), 0).all() and len(forest.copy().edges()) == 99


def test_arrays_of_any_kind_make_calls_in_order():
    forest = EulerTourForest([5, 3, 8, 1])
    tails = np.array([0, 9, 1, 9, 2], np.uint8)[::2]
    assert forest.link(tails, (1, 2, 0)).tolist() == [True, True, False]
    forest.change_val(0, [7, 2**62 + 1])
    forest.add_val(range(2), np.array([1.0, 2.0], np.float32))
    assert forest.find_val([0, 3]).tolist() == [2**62 + 4, 1]
    assert forest.size(1, away_from=[0, 2]).tolist() == [2, 2]
    assert tails.tolist() == [0, 1, 2]


def test_a_tuple_is_a_label_and_a_list_is_a_batch():
    forest = Forest({(0, 0): 4, (0, 1): 2, -1: 9}, [((0, 0), (0, 1), 3)])
    assert forest.link([(0, 1)], -1, 8).tolist() == [True]
    assert forest.find_min_val([-1, (0, 0)]).tolist() == [(0, 1), (0, 1)]
    assert forest.apply(["sum", "sum", "path_max_edge"], [(0, 1), (0, 1), -1], [-1, None, (0, 0)]) == [
        6,
        15,
        (-1, (0, 1)),
    ]


def test_many_swaps_take_rows_or_columns():
    forest = Forest(4, [(0, 1, 7), (1, 2, 9), (2, 3, 4)])
    assert forest.swap(forest.path_max_edge([0], [3]), [(0, 3)], 5).tolist() == [True]
    assert forest.swap(([0, 0], [1, 3]), ([1, 0], [2, 3]), [1, 2]).tolist() == [True, True]
    assert forest.apply(["swap", "cost"], [2, 0], [3, 3], 6, new=(2, 1)) == [False, 2]
    assert sorted(forest.edges()) == [(0, 3, 2), (1, 2, 1), (2, 3, 4)]


@pytest.mark.parametrize("make", [Forest, LinkCutForest, VertexPathForest])
def test_a_stream_answers_as_single_calls_would(make):
    random, single, rows, expected = np.random.default_rng(0), make(12), [], []
    for name in random.choice(sorted(set(make.operations) - {"swap"}), 2000).tolist():
        v, w, x = random.integers(12, size=3).tolist()
        takes = make._OPERATIONS[make.operations.index(name)].takes
        try:
            expected.append(getattr(single, name)(*({"v": v, "w": w}.get(field, x) for field in takes)))
        except ForestError:
            continue
        rows.append((name, v, w if "w" in takes else -1, x))
    names, *columns = zip(*rows, strict=True)
    assert repr(make(12).apply(names, *columns)) == repr(expected)
    numbers = np.array([make.operations.index(name) for name in names])
    assert make(12).apply(numbers, *map(np.array, columns)) == expected


def test_costs_are_integers_until_a_float_comes():
    forest = LinkCutForest(3, [(1, 0, 7)])
    assert repr(forest.cost(1)) == "7"
    forest.link(2, 1, 0.5)
    assert repr(forest.cost([1, 2]).tolist()) == "[7.0, 0.5]"
    with pytest.raises(ForestError, match="not an integer"):
        LinkCutForest(2, dtype=int).copy().link(1, 0, 0.5)


def test_a_sum_is_exact_where_only_its_parts_overflow():
    forest = EulerTourForest([2**63 - 1] * 50 + [-(2**63)] * 50, path_edges(100))
    assert forest.sum(0) == -50


def test_floats_do_not_drift_in_a_million_additions():
    """Every fourth vertex of a path starts a range that gets additions, but for the first hundred."""
    random, n, count = np.random.default_rng(0), 200, 10**6
    start = random.random(n)
    forest = EulerTourForest(start, path_edges(n))
    firsts, amounts = random.integers(25, 50, count) * 4, random.normal(size=count)
    forest.add_val(firsts, amounts, away_from=firsts - 1)
    added = np.cumsum([math.fsum(amounts[firsts == v]) for v in range(n)])
    assert (forest.values()[:100] == start[:100]).all()
    assert np.abs(forest.values() - (start + added)).max() < 1e-9
    assert forest.sum(0) == pytest.approx(math.fsum(start + added), abs=1e-7)


@pytest.mark.parametrize("paths", ["splay", "biased"])
def test_a_huge_update_of_a_tree_does_not_blur_edges_that_come_later(paths):
    forest = LinkCutForest(4, [(1, 0, 0.0)], paths)
    forest.update_all(0, 1e20)
    forest.link([2, 3], 0, [0.25, 0.5])
    forest.update_all(1, 1.0)
    assert forest.cost([2, 3]).tolist() == [1.25, 1.5]


def test_infinite_values_are_found_and_survive_additions():
    forest = EulerTourForest([math.inf] * 3, path_edges(3))
    forest.add_val(0, -1e290)
    assert forest.find_min_val(2, away_from=1) == 2 and forest.sum(0) == math.inf


def test_folds_get_values_back_as_they_were_given():
    assert VertexPathForest([10**30, 7], [(0, 1)], int.__mul__).path_fold(0, 1) == 7 * 10**30
    assert VertexPathForest([Fraction(1, 3), 1], [(0, 1)], min).path_fold(1, 0) == Fraction(1, 3)
    matrices = np.array([[[1, 1], [0, 1]], [[1, 0], [1, 1]]])
    forest = VertexPathForest(matrices, [(0, 1)], np.matmul)
    forest.change_val(0, 2 * matrices[0])
    assert (forest.path_fold(1, 0) == 2 * matrices[1] @ matrices[0]).all()


def test_a_path_of_a_million_vertices():
    n = 10**6
    assert EulerTourForest(np.arange(n), path_edges(n)).sum(9, away_from=10) == 45
    assert VertexPathForest(np.arange(n), path_edges(n)).path_sum(0, n - 1) == n * (n - 1) // 2
    assert LinkCutForest(n, path_edges(n)).nca(n - 1, 7) == 7
    assert LinkCutForest(n, path_edges(n), "biased").nca(n - 1, 7) == 7
    assert DynamicGraph(n, path_edges(n)).apply(["remove_edge", "size"], 10, [9, None]) == [True, n - 10]


@pytest.mark.parametrize(
    ("make", "part"),
    [
        (lambda n: EulerTourForest(n, path_edges(n)), "tours"),
        (lambda n: EulerTourForest(n, path_edges(n), "treap", dtype=float), "tours"),
        (lambda n: EulerTourForest(n, path_edges(n), "blocked"), "tours"),
        (lambda n: VertexPathForest(n, path_edges(n)), "paths"),
    ],
)
def test_steps_grow_like_the_logarithm(make, part):
    def steps_per_log(n):
        forest, random = make(n), np.random.default_rng(0)
        v = np.repeat(random.integers(1, n, 5000), 2)
        forest.connected(v, v[::-1])
        trees = getattr(forest._machine.forest, part)
        counter = trees.steps if hasattr(trees, "steps") else trees.tree.state["steps"]
        counter[0] = 0
        assert all(forest.apply(["cut", "link"] * 5000, v, v - 1))
        return counter[0] / math.log(n)

    assert steps_per_log(100_000) < 1.5 * steps_per_log(1000)


@pytest.mark.parametrize("size", [1, 2, 3, 9, 10, 17])
def test_small_trees_fit_in_the_blocks(size):
    n = 3000
    forest, v = EulerTourForest(np.arange(n), path_edges(n), "blocked"), np.arange(size, n, size)
    assert forest.cut(v, v - 1).all()
    forest.add_val(v, 5)
    assert forest.find_min_val(v).tolist() == v.tolist() and forest.find_val(v).tolist() == (v + 5).tolist()
    invariants.check(forest)


def test_threads_that_share_a_forest_lose_nothing():
    forest = Forest(40, path_edges(40))

    def work(seed):
        random = np.random.default_rng(seed)
        for _ in range(150):
            v = np.repeat(random.integers(1, 40, 20), 2)
            assert all(forest.apply(["cut", "link"] * 20, v, v - 1, 0))  # a batch is not interleaved
            forest.add_val(0, 1)
            assert forest.find_val(forest.add_vertex(seed)) == seed

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    invariants.check(forest)
    assert len(forest) == 640 and forest.sum(39) == 40 * 600


def test_a_pickle_holds_plain_content():
    state = Forest({"a": 1, "b": 2}, [("a", "b", 3)]).__getstate__()
    content = {"values": {"a": 1, "b": 2}, "edges": [("a", "b", 3)], "sequence": "splay"}
    assert state == {"version": 1, "dtype": "int64", "cost_dtype": None, **content}


@pytest.mark.parametrize("kind", [EulerTourForest, VertexPathForest, Forest])
def test_unrooted_forests_go_to_and_from_networkx(kind):
    graph = nx.Graph([("a", "b"), ("b", (1, 2))])
    graph.add_node("lone")
    nx.set_node_attributes(graph, dict(zip(graph, [1, 2, 3, 4], strict=True)), "load")
    if kind is Forest:
        nx.set_edge_attributes(graph, 7, "weight")
    assert nx.utils.graphs_equal(kind.from_networkx(graph, value="load").to_networkx(value="load"), graph)
    with pytest.raises(ForestError, match="closes a cycle"):
        kind.from_networkx(nx.cycle_graph(3))


def test_rooted_forests_go_to_and_from_networkx():
    graph = nx.bfs_tree(nx.balanced_tree(2, 3), 5)
    nx.set_edge_attributes(graph, 2, "weight")
    forest = LinkCutForest.from_networkx(graph)
    assert forest.root(7) == 5 and forest.nca(7, 14) == nx.lowest_common_ancestor(graph, 7, 14)
    assert nx.utils.graphs_equal(forest.to_networkx(), graph)
    with pytest.raises(ForestError, match="directed"):
        LinkCutForest.from_networkx(nx.path_graph(2))


@pytest.mark.parametrize("base", [0, 2**53 - 200, 2**63 - 400, -(2**63)])
def test_blocks_tell_apart_integers_that_are_equal_as_floats(base):
    random = np.random.default_rng(0)
    values = base + random.permutation(400)
    forest = EulerTourForest(values, [(v, v + 1) for v in range(399)], "blocked")
    for v in random.integers(399, size=40).tolist():
        assert forest.find_min_val(v, away_from=v + 1) == values[: v + 1].argmin()
        assert forest.find_max_val(v + 1, away_from=v) == v + 1 + values[v + 1 :].argmax()
