"""The quick ways through a table, against the same problem with an arc for every cell."""

import copy
import math
import pickle
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import simplex
from simplex._engine.control import Control
from simplex._rounds import planned, products, reading, table
from simplex.cli import families
from tests.simplex_tests.rounds.tables import (
    PROMISE,
    agrees_with_the_network,
    any_distances,
    any_table,
    generators,
)


def forced(patch, **limits):
    """No arc for every cell, and these limits between the ways."""
    patch.setattr(table, "SHORTLIST_CELLS", 0)
    for name, value in limits.items():
        patch.setattr(planned if hasattr(planned, name) else reading, name, value)


def by_the_short_way(problem):
    options = {"maximize": problem.maximize, "allow_shortage": problem.allow_shortage}
    return simplex.transport(problem.supply, problem.demand, problem.exact.cost.matrix.values, **options)


@settings(max_examples=600)
@given(generators)
def test_small_tables_are_solved_exactly(rng):
    problem = any_table(rng, *rng.integers(1, 10, 2))
    tolerance = PROMISE if len({*problem.supply, *problem.demand}) == 1 else 0
    agrees_with_the_network(problem, tolerance)
    agrees_with_the_network(problem, tolerance, by_the_short_way)


@settings(max_examples=400)
@given(generators)
def test_shortlists_keep_the_promised_error(rng):
    with pytest.MonkeyPatch.context() as patch:
        forced(patch, WHOLE_CELLS=0, CLUSTERED_SIDE=1)
        agrees_with_the_network(any_table(rng, *rng.integers(1, 41, 2)))


@settings(max_examples=300)
@given(generators)
def test_tall_and_wide_tables_keep_it(rng):
    with pytest.MonkeyPatch.context() as patch:
        forced(patch, WHOLE_CELLS=0, TALL_RATIO=1)
        shape = rng.permutation([rng.integers(1, 6), rng.integers(1, rng.choice([20, 300]))])
        agrees_with_the_network(any_table(rng, *shape))


@settings(max_examples=500)
@given(generators)
def test_points_keep_it_on_a_line_and_in_boxes(rng):
    with pytest.MonkeyPatch.context() as patch:
        forced(patch, HELD_CELLS=0, HELD_SIDE=0, FEW_AXES=9)
        shape = np.resize(rng.integers(1, rng.choice([9, 80]), rng.integers(1, 3)), 2)
        agrees_with_the_network(any_distances(rng, *shape, rng.choice([1, 1, 2, 3, 5])))


@settings(max_examples=100)
@given(generators)
def test_distances_that_are_held_keep_it(rng):
    agrees_with_the_network(any_distances(rng, *rng.integers(1, 30, 2), rng.choice([2, 9, 70])))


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


@pytest.mark.parametrize("spare", [0, 1e-13, -1e-13, 1e-4, 0.5, -0.5])
def test_a_surplus_on_a_line_takes_no_pivot(spare):
    rng = np.random.default_rng(2)
    (x, y), (supply, demand) = rng.normal(size=(2, 300)), rng.dirichlet([30] * 300, 2)
    plan = simplex.transport_points(x, y, supply * (1 + spare), demand, allow_shortage=True)
    plan.verify()
    assert plan.methods == ("sweep",)


@pytest.mark.parametrize("unit", [1.0, 1 / 16])
def test_nearly_equal_histograms_are_proved_in_spite_of_ties(unit):
    grid, supply = unit * np.arange(3000), np.full(3000, 10**6)
    demand = supply + (grid == 0) - (grid == grid[-1])
    plan = simplex.transport_points(grid, grid, supply, demand, metric="cityblock")
    assert (plan.cost, plan.methods) == (grid[-1], ("sweep",))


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


@pytest.mark.parametrize("seed", [6, 46, 50])
def test_the_least_gain_is_seen_beside_a_plan_that_costs_nothing(seed):
    rng = np.random.default_rng(seed)
    cost, line = 1.0 * (rng.random((20, 200)) < 0.3), rng.integers(3)
    cost[line, line] = -5e-324
    supply, demand = 200 * rng.integers(1, 4, 20), 20 * rng.integers(1, 4, 200)
    surplus = supply.sum() - demand.sum()
    (demand if surplus > 0 else supply)[-1] += abs(surplus)
    assert (
        agrees_with_the_network(
            simplex.TransportProblem(supply * (3 if seed % 8 > 3 else 1), demand, cost)
        ).cost
        < 0
    )


@settings(max_examples=150)
@given(rng=generators)
def test_distances_by_a_product_are_bounds_that_lead_to_the_optimum(rng):
    problem = any_distances(rng, *rng.integers(1, 40, 2), rng.choice([2, 5, 60]))
    table, sign = problem.exact.cost, rng.choice([1.0, -1.0])
    problem = simplex.TransportProblem(*problem.exact[:2], table, maximize=sign < 0, allow_shortage=True)
    with mock.patch.multiple(products, LEAST_AXES=2, LEAST_SIDE=1):
        if products.pays(table) and (bounds := products.bounds(table, sign, Control())) is not None:
            assert (sign * bounds <= sign * table.whole().values.ravel()).all()
        agrees_with_the_network(problem)


@pytest.mark.parametrize("scale", [1.0, 100])
def test_many_coordinates_are_not_summed_for_every_cell(scale, monkeypatch):
    x, y = (scale * np.random.default_rng(0).normal(size=(2, 150, 300))).astype(type(scale))
    cost = cdist(x, y, "sqeuclidean")
    monkeypatch.delattr(reading, "fill_matrix")
    plan = simplex.transport_points(x, y, np.ones(150, int), np.ones(150, int))
    assert plan.cost == pytest.approx(cost[linear_sum_assignment(cost)].sum(), rel=1e-13)
    plan.verify()
