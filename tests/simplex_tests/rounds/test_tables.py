"""The quick ways through a table, against the same problem with an arc for every cell."""

import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import simplex
from simplex._engine.tables import coarse_to_fine
from simplex._rounds import table
from simplex.cli import families

generators = st.integers(0, 2**32).map(np.random.default_rng)


def any_masses(rng, height, width):
    sizes = height, width
    kind = rng.choice(["balanced", "whole", "uniform", "normalised", "single", "wild", "huge"])
    if kind == "balanced":
        return [rng.multinomial(2 * height, np.full(size, 1 / size)) for size in sizes]
    if kind in ("whole", "huge"):
        return [rng.integers(0, 9, size) * (2**58 + 1 if kind == "huge" else 1) for size in sizes]
    masses = [np.ones(size) if kind == "uniform" else rng.random(size) for size in sizes]
    if kind == "wild":
        masses = [each * 10.0 ** rng.integers(-18, 1, len(each)) for each in masses]
    return [(each / each.sum()).astype(np.float32 if kind == "single" else float) for each in masses]


def any_costs(rng, height, width):
    cost = cdist(rng.random((height, 2)), rng.random((width, 2)), "sqeuclidean")
    cost = [cost, rng.random(cost.shape), rng.normal(size=cost.shape), cost.round(1), 0 * cost][
        rng.integers(5)
    ]
    kind = rng.choice(
        ["float", "single", "whole", "wide", "big-M", "forbidden", "wild", "tiny", "vast", "offset"]
    )
    if kind in ("whole", "wide"):
        return (100 * cost).astype(int) + (2**60 * rng.integers(0, 2, (height, 1)) if kind == "wide" else 0)
    if kind in ("big-M", "forbidden"):
        return np.where(rng.random(cost.shape) < rng.random(), 1e25 if kind == "big-M" else np.inf, cost)
    if kind == "offset":
        return cost + 1e9 * rng.integers(-1, 2, width)
    scale = {"wild": 10.0 ** rng.integers(-18, 26, cost.shape), "tiny": 1e-310, "vast": 1e307}.get(kind, 1)
    return (cost * scale).astype(np.float32 if kind == "single" else float)


def agrees_with_the_network(rng, largest, tolerance):
    shape = rng.integers(1, largest + 1, 2)
    options = {"maximize": rng.random() < 0.2, "allow_shortage": rng.random() < 0.5}
    problem = simplex.TransportProblem(*any_masses(rng, *shape), any_costs(rng, *shape), **options)
    try:
        best = simplex.solve(problem.to_network())
    except simplex.Infeasible:
        with pytest.raises(simplex.Infeasible) as caught:
            simplex.solve(problem)
        caught.value.verify()
        return
    plan = simplex.solve(problem)
    plan.verify()
    assert type(plan.cost) is type(best.cost)
    terms = zip(plan.exact.amount.tolist(), plan.exact.unit_cost.tolist(), strict=True)
    error = tolerance * sum(abs(a * c) for a, c in terms) if plan.exact.unit_cost.epsilon else 0
    assert abs(plan.exact.cost - best.exact.cost) <= error


@settings(max_examples=600)
@given(generators)
def test_small_tables_are_solved_exactly(rng):
    agrees_with_the_network(rng, 9, 0)


@settings(max_examples=400)
@given(generators)
def test_shortlists_keep_the_promised_error(rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "SHORTLIST_SIDE", 1)
        patch.setattr(table, "SHORTLIST_CELLS", 1)
        patch.setattr(coarse_to_fine, "_FEW", 5)
        agrees_with_the_network(rng, 40, Fraction(1, 10**12))


def test_a_small_plan_stands_alone():
    plan = simplex.transport([0.1, 0.7], [0.5, 0.3], [[0.3, 0.2], [0.9, 0.4]])
    simplex.transport([2.0, 1.0], [1.0, 2.0], [[5.0, 1.0], [1.0, 7.0]])
    for each in (pickle.loads(pickle.dumps(plan)), copy.deepcopy(plan), plan):
        each.verify()
        assert each.cost == pytest.approx(0.1 * 0.3 + 0.4 * 0.9 + 0.3 * 0.4, rel=1e-14)


@pytest.mark.parametrize("family", [families.transport, families.assignment])
def test_few_cells_of_a_large_table_become_arcs(family):
    plan = simplex.transport(**family(600))
    plan.verify()
    assert plan._network.problem.arcs <= 6 * 600


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "chebyshev"])
@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("count", [7, 300])
def test_points_cost_what_their_matrix_costs(metric, whole, count):
    rng = np.random.default_rng(count)
    x, y = rng.normal(0, 50, (count, 3)), rng.normal(9, 70, (count + 20, 3))
    x, y = (x.astype(int), y.astype(int)) if whole else (x, y)
    supply, demand = rng.integers(0, 30, len(x)) * 9, rng.integers(0, 9, len(y))
    plan = simplex.transport_points(x, y, supply, demand, metric=metric)
    plan.verify()
    assert plan.cost == pytest.approx(simplex.transport(supply, demand, cdist(x, y, metric)).cost, rel=1e-12)
    assert isinstance(plan.cost, int) == (whole and metric != "euclidean")


def test_points_on_a_line_pair_off_in_order():
    x, y = np.random.default_rng(1).normal(size=(2, 500))
    assert simplex.transport_points(x, y).cost == pytest.approx(
        np.mean((np.sort(x) - np.sort(y)) ** 2), rel=1e-12
    )
    assert simplex.transport_points(x, x[::-1]).cost == 0
    assert simplex.transport_points([0, 10], [1, 2, 3], supply=[2, 1]).cost == 1 + 4 + 49


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        ([[0, 1]], [[0, 1, 2]], {}, "x have 2 coordinates, but those of y have 3"),
        ([[0, math.nan]], [[0, 1]], {}, r"x\[0, 1\] is nan"),
        ([[[0]]], [[0]], {}, "x must have a row for each point"),
        ([0], [1], {"metric": "cosine"}, "metric is 'cosine'"),
        ([0], [2**40], {}, "pass the coordinates as floats"),
        ([0.0], [1e200], {}, "scale them down"),
        ([0], [1], {"demand": [-1]}, r"demand\[0\] is -1"),
        ([0], [1], {"supply": [1, 2]}, "supply has 2 entries, but x has 1"),
    ],
)
def test_bad_points_are_refused(x, y, options, message):
    with pytest.raises(simplex.InvalidProblem, match=message):
        simplex.transport_points(x, y, **options)
