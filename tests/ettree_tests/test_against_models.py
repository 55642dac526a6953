"""Each compiled forest beside a naive one. Hypothesis picks the steps; every step is checked."""

import copy
import itertools
import pickle
import random

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from ettree import EulerTourForest, Forest, ForestError, LinkCutForest, VertexPathForest
from tests.ettree_tests import biased_invariants, invariants, naive
from tests.ettree_tests.naive import outcome

SMALL = [-2, -1, 0, 1, 2, 5]
EXTREME = [*SMALL, *SMALL, 2**62, -(2**62), 2**63 - 1, -(2**63)]
QUARTERS = [x / 4 for x in SMALL]  # floats on which no sum rounds
WORDS = ["a", "b", "c", "de"]


class Pair:
    """A forest and its model, which take the same random steps."""

    def __init__(self, numbers, n, labelled, seed, **options):
        self.random, self.numbers, self.labelled = random.Random(seed), numbers, labelled
        self.vertices = [self.label(i) for i in range(n)]
        values = {v: self.number() for v in self.vertices}
        order = self.random.sample(self.vertices, n)
        edges = [(v, self.random.choice(order[:i][-3:])) for i, v in enumerate(order) if i % 7]
        self.start(values, edges, **options)

    def label(self, i):
        return ("vertex", i) if self.labelled else i

    def number(self):
        return self.random.choice(self.numbers)

    def vertex(self):
        return self.random.choice(self.vertices)

    def both(self, name, *arguments, **options):
        expected = outcome(getattr(self.model, name), *arguments, **options)
        assert outcome(getattr(self.forest, name), *arguments, **options) == expected, (name, arguments)

    def step(self):
        self.random.choice([self.restructure, self.change, self.ask])()

    def check(self):
        invariants.check(self.forest)

    def grow(self, *value):
        vertex = self.label(len(self.vertices))
        assert self.forest.add_vertex(*value, label=vertex if self.labelled else None) == vertex
        self.vertices.append(vertex)


class UnrootedPair(Pair):
    def given(self, values):
        return values if self.labelled else list(values.values())

    def mostly_edge(self):
        v = self.vertex()
        return v, self.random.choice([*self.model.near[v], *self.model.near[v], self.vertex()])

    def restructure(self):
        self.both("cut", *self.mostly_edge())
        for _ in range(3):
            self.both("link", self.vertex(), self.vertex())

    def ask(self):
        self.both("connected", self.vertex(), self.vertex())
        self.both("find_val", self.vertex())

    def grow(self):
        value = self.number()
        super().grow(value)
        self.model.add_vertex(value, self.vertices[-1])

    def compare(self):
        values = self.forest.values()
        assert (values if self.labelled else dict(enumerate(values.tolist()))) == self.model.value
        assert {(frozenset(e[:2]), sum(e[2:])) for e in self.forest.edges()} == self.model.edge_set()


class TourPair(UnrootedPair):
    def start(self, values, edges, sequence):
        self.forest, self.model = (
            EulerTourForest(self.given(values), edges, sequence),
            naive.Unrooted(values, edges),
        )

    def tree_or_side(self):
        v, w = self.mostly_edge()
        return v, {"away_from": self.random.choice([None, w])}

    def change(self):
        v, side = self.tree_or_side()
        self.both("add_val", v, self.number(), **side)
        self.both("change_val", self.vertex(), self.number())

    def ask(self):
        super().ask()
        v, side = self.tree_or_side()
        self.both("sum", v, **side)
        self.both("size", v, **side)
        reached = outcome(self.model.reach, v, **side)
        if reached is ForestError:
            assert outcome(self.forest.tour, v, **side) is ForestError
            return
        for find, best in ((self.forest.find_min_val, min), (self.forest.find_max_val, max)):
            found = find(v, **side)
            assert found in reached and self.model.value[found] == best(map(self.model.find_val, reached))
        first_met, walk = self.forest.tour(v, **side), self.forest.tour(v, repeats=True, **side)
        assert first_met[0] == walk[0] == walk[-1] == v and sorted(first_met) == sorted(reached)
        down = [(before, u) for u, before in reached.items() if u != v]
        assert sorted(itertools.pairwise(walk)) == sorted(down + [edge[::-1] for edge in down])


class ComposedPair(TourPair):
    def start(self, values, edges):
        edges = [(*edge, self.number()) for edge in edges]
        self.forest, self.model = Forest(self.given(values), edges), naive.Unrooted(values, edges)

    def restructure(self):
        super().restructure()
        self.both("link", self.vertex(), self.vertex(), self.number())
        self.both("swap", self.mostly_edge(), (self.vertex(), self.vertex()), self.number())
        self.both("set_cost", *self.mostly_edge(), self.number())

    def ask(self):
        super().ask()
        self.both("cost", *self.mostly_edge())
        self.both(self.random.choice(["path_min_edge", "path_max_edge"]), self.vertex(), self.vertex())


def lopsided(a, b):
    """Associative and not commutative, on numbers and on words."""
    return f"{a},{b}"


class PathPair(UnrootedPair):
    def start(self, values, edges):
        self.forest = VertexPathForest(self.given(values), edges, lopsided)
        self.model = naive.Unrooted(values, edges)

    def change(self):
        self.both("change_val", self.vertex(), self.number())
        if self.numbers != WORDS:
            self.both("path_add", self.vertex(), self.vertex(), self.number())

    def ask(self):
        super().ask()
        v, w = self.vertex(), self.vertex()
        assert outcome(self.forest.path_fold, v, w) == outcome(self.model.path_fold, v, w, lopsided)
        if self.numbers != WORDS:
            self.both(self.random.choice(["path_sum", "path_min", "path_max"]), self.vertex(), self.vertex())


class RootedPair(Pair):
    def start(self, values, edges, paths):
        edges = [(*edge, self.number()) for edge in edges]
        self.forest = LinkCutForest(self.vertices if self.labelled else len(values), edges, paths)
        self.model, self.paths = naive.Rooted(edges), paths

    def check(self):
        super().check()
        assert self.forest.paths == self.paths
        if self.paths == "biased":
            biased_invariants.check(self.forest)

    def restructure(self):
        self.both(self.random.choice(["cut", "evert"]), self.vertex())
        self.both(
            "link",
            self.random.choice([self.vertex(), self.model.root(self.vertex())]),
            self.vertex(),
            self.number(),
        )
        self.both("link", self.model.root(self.vertex()), self.vertex(), self.number())

    def change(self):
        self.both(self.random.choice(["update", "update_edge", "update_all"]), self.vertex(), self.number())

    def ask(self):
        self.both(self.random.choice(["parent", "root", "cost", "mincost"]), self.vertex())
        self.both(self.random.choice(["nca", "connected"]), self.vertex(), self.vertex())

    def compare(self):
        assert {v: (w, cost) for v, w, cost in self.forest.edges()} == self.model.above


CASES = {
    "splay": (TourPair, EXTREME, {"sequence": "splay"}),
    "splay of floats": (TourPair, QUARTERS, {"sequence": "splay"}),
    "treap of floats": (TourPair, QUARTERS, {"sequence": "treap"}),
    "blocked": (TourPair, EXTREME, {"sequence": "blocked"}),
    "composed": (ComposedPair, EXTREME, {}),
    "paths": (PathPair, EXTREME, {}),
    "paths of words": (PathPair, WORDS, {}),
    "rooted": (RootedPair, EXTREME, {"paths": "splay"}),
    "rooted with floats": (RootedPair, QUARTERS, {"paths": "splay"}),
    "biased": (RootedPair, EXTREME, {"paths": "biased"}),
    "biased with floats": (RootedPair, QUARTERS, {"paths": "biased"}),
}


@pytest.mark.parametrize("case", CASES)
def test_any_steps_agree_with_the_model(case):
    kind, numbers, options = CASES[case]

    class Steps(RuleBasedStateMachine):
        @initialize(n=st.integers(1, 12), labelled=st.booleans(), seed=st.integers(0, 10**6))
        def start(self, n, labelled, seed):
            self.pair = kind(numbers, n, labelled, seed, **options)

        @rule(name=st.sampled_from(["restructure", "change", "ask"] * 4 + ["grow", "compare"]))
        def step(self, name):
            getattr(self.pair, name)()

        @rule(how=st.sampled_from([copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]))
        def go_on_with_a_copy(self, how):
            self.pair.forest = how(self.pair.forest)

        @invariant()
        def structure_is_sound(self):
            self.pair.check()

        def teardown(self):
            if hasattr(self, "pair"):
                self.pair.compare()

    examples = settings.default.max_examples // 10
    run_state_machine_as_test(Steps, settings=settings(max_examples=examples, stateful_step_count=30))


@pytest.mark.parametrize("case", CASES)
def test_a_long_run_on_deeper_trees_agrees_with_the_model(case):
    """Debts pile up here as they cannot in a short run, since nothing reads the whole forest."""
    kind, numbers, options = CASES[case]
    pair = kind(numbers, 60, False, 0, **options)
    for _ in range(1500):
        pair.step()
        pair.check()
    pair.compare()
