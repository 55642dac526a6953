"""The worst single call of a link-cut forest, in counted steps, and biased trees of very unequal weights."""

import math
import pickle

import numpy as np
import pytest

from ettree import ForestError, LinkCutForest
from tests.ettree_tests import biased_invariants, invariants


def nested_paths(n):
    """Paths that hang from the ends of paths, lg n deep. With unbiased trees a call would take log² n."""
    parents, pending = [-1], [(0, n)]
    for top, size in pending:
        length = math.isqrt(size)
        for _ in range(length - 1):
            parents.append(top)
            top = len(parents) - 1
        for half in filter(None, [(size - length) // 2, (size - length + 1) // 2]):
            parents.append(top)
            pending.append((len(parents) - 1, half))
    return np.array(parents[1:])


SHAPES = {
    "path": lambda n: np.arange(n - 1),
    "star": lambda n: np.zeros(n - 1, int),
    "binary": lambda n: np.arange(n - 1) // 2,
    "comb": lambda n: np.arange(n - 1) & ~1,
    "binomial": lambda n: np.arange(1, n) & np.arange(n - 1),
    "nested": nested_paths,
    "random": lambda n: np.random.default_rng(0).integers(np.arange(1, n)),
}


def planted(shape, n, paths):
    children = np.arange(1, n)
    return LinkCutForest(n, np.column_stack([children, SHAPES[shape](n), children % 7]), paths)


def steps_of(forest, name, *arguments):
    counter = forest._machine.forest.paths.steps
    counter[0] = 0
    getattr(forest, name)(*arguments)
    return int(counter[0])


CALLS = {
    "link": (0, 1),
    "connected": (1,),
    "nca": (1,),
    "update": (5,),
    "update_edge": (5,),
    "update_all": (5,),
}


@pytest.mark.parametrize("name", LinkCutForest.operations)
def test_the_call_after_a_walk_down_a_path_is_linear_only_when_splayed(name):
    """Asking each vertex in order leaves a splay tree that is one chain, with the first at its bottom."""
    n, steps = 2**14, {}
    for paths in ("splay", "biased"):
        forest = planted("path", n, paths)
        lone = forest.add_vertex()
        forest.update(np.arange(n), 1)
        steps[paths] = steps_of(forest, name, lone if name == "link" else 1, *CALLS.get(name, ()))
    assert steps["splay"] > n / 2 and steps["biased"] < 12 * math.log2(n)


def most_steps(shape, n):
    """Each call is on the tree as it was planted, or one change away from that."""
    forest, parents, most = planted(shape, n, "biased"), SHAPES[shape](n), 0
    random = np.random.default_rng(0)
    for v in [1, n // 2, n - 1, *random.integers(1, n, 300).tolist()]:
        calls = [("cut", v), ("link", v, parents[v - 1], 3), ("evert", v), ("mincost", 0), ("evert", 0)]
        calls += [
            ("nca", v, n - 1),
            ("update", v, 1),
            ("update_all", v, 1),
            ("update_edge", v, 1),
            ("root", v),
        ]
        most = max(most, *(steps_of(forest, *call) for call in calls))
    return most


@pytest.mark.parametrize("shape", SHAPES)
def test_the_worst_call_grows_like_the_logarithm(shape):
    for bits in (6, 12, 18):
        assert most_steps(shape, 2**bits) <= 24 * bits


@pytest.mark.parametrize("shape", SHAPES)
def test_the_bias_outlasts_changes_to_large_trees(shape):
    n, random = 500, np.random.default_rng(1)
    biased, splayed = planted(shape, n, "biased"), planted(shape, n, "splay")
    for _ in range(12):
        biased_invariants.check(biased)
        invariants.check(biased)
        for v, w, u, x in random.integers(n, size=(15, 4)).tolist():
            if splayed.parent(v) is not None:
                assert biased.cut(v) == splayed.cut(v)
            rows = [("evert", w, 0), ("update_all", u, 0), ("update", v, 0), ("nca", v, u)]
            rows += [("link", splayed.root(u), t) for t in (v, w) if not splayed.connected(u, t)][:1]
            for name, first, second in rows:
                first = splayed.root(first) if name == "link" else first
                assert biased.apply(name, first, second, x) == splayed.apply(name, first, second, x)
        children = [edge[0] for edge in splayed.edges()]
        assert biased.edges() == splayed.edges()
        assert (biased.mincost(children) == splayed.mincost(children)).all()


def test_the_kind_of_paths_outlasts_growth_floats_and_pickles():
    forest = LinkCutForest(["a"], paths="biased")
    forest.link(forest.add_vertex(label="b"), "a", 0.5)
    again = pickle.loads(pickle.dumps(forest))
    assert again.paths == "biased" and again.edges() == [("b", "a", 0.5)]
    biased_invariants.check(again)
    assert LinkCutForest.from_networkx(forest.to_networkx(), paths="biased").paths == "biased"
    assert LinkCutForest(0, paths="biased").edges() == [] and LinkCutForest(0).paths == "splay"
    with pytest.raises(ForestError, match="one of splay, biased, not 'treap'"):
        LinkCutForest(1, paths="treap")
