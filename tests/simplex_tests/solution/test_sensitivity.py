"""Reduced costs, and the ranges of costs over which a plan stays optimal."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import simplex
from simplex._rounds import reading
from simplex._solution import route_ranges
from tests.simplex_tests.oracle import optimum, random_network, random_table, table_optimum
from tests.simplex_tests.rounds.tables import any_distances, any_table, generators


def assert_is_the_range(ends, still_optimal):
    for end, way in zip(ends, (-1, 1), strict=True):
        if math.isinf(end):
            assert end == way * math.inf
            assert still_optimal(way * 10**6)
        else:
            assert still_optimal(end)
            assert not still_optimal(end + Fraction(way, 1000))


@pytest.mark.parametrize("seed", range(60))
def test_the_range_of_an_arc_is_exact(seed):
    rng = random.Random(seed)
    while isinstance(optimum(**(problem := random_network(rng, "ties", "ties"))), str) or not problem["tail"]:
        pass
    solution = simplex.min_cost_flow(**problem)
    for arc in rng.sample(range(len(problem["tail"])), min(3, len(problem["tail"]))):

        def still_optimal(cost, arc=arc):
            costs = [cost if k == arc else c for k, c in enumerate(problem["cost"])]
            total = sum((c or 0) * x for c, x in zip(costs, solution.flow.tolist(), strict=True))
            return optimum(**problem | {"cost": costs}) == total

        assert_is_the_range(solution.cost_range(arc), still_optimal)


@pytest.mark.parametrize("seed", range(40))
def test_the_range_of_a_cell_is_exact(seed):
    rng = random.Random(seed)
    while table_optimum(**(problem := random_table(rng, "ties", "ties"))) == "infeasible":
        pass
    plan = simplex.transport(**problem)
    for _ in range(3):
        cell = rng.randrange(len(problem["supply"])), rng.randrange(len(problem["demand"]))

        def still_optimal(cost, cell=cell):
            costs = [list(row) for row in problem["cost"]]
            costs[cell[0]][cell[1]] = cost
            return table_optimum(**problem | {"cost": costs}) == sum(
                costs[i][j] * x for i, j, x in plan.shipments
            )

        assert_is_the_range(plan.cost_range(*cell), still_optimal)


def test_reduced_costs_keep_small_digits_beside_huge_potentials():
    solution = simplex.min_cost_flow([0, 1, 1], [1, 2, 2], [1e25, 0.25, 0.75], [1, 0, -1])
    assert solution.reduced_cost.tolist() == [0, 0, 0.5]
    assert solution.cost_range(1) == (-math.inf, 0.75)


def test_the_reduced_costs_of_a_table_follow_from_its_prices():
    cost = np.array([[1, 6, np.inf], [2, 3, 4]])
    plan = simplex.transport([5, 6], [3, 4, 1], cost)
    assert np.array_equal(plan.reduced_cost, cost - plan.supply_price[:, None] - plan.demand_price)


def test_a_range_needs_one_arc():
    plan = simplex.transport([2], [2], simplex.Routes([0, 0], [0, 0], [1, 2]))
    assert plan.reduced_cost.tolist() == [0, 1]
    with pytest.raises(simplex.InvalidProblem, match="2 routes"):
        plan.cost_range(0, 0)
    with pytest.raises(simplex.InvalidProblem, match="the sources are 0 to 0"):
        plan.cost_range(1, 0)


@settings(max_examples=150)
@given(generators)
def test_ranges_from_a_few_cells_are_those_from_all(rng):
    shape = rng.integers(1, 30, 2)
    problem = any_table(rng, *shape) if rng.random() < 0.6 else any_distances(rng, *shape, rng.integers(1, 4))
    try:
        plan, twin = simplex.solve(problem), simplex.solve(problem)
    except simplex.Infeasible:
        return
    cells = [rng.integers(shape), *((i, j) for i, j, _ in list(plan.shipments)[:2])]
    expected = [twin.cost_range(*cell) for cell in cells]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(route_ranges, "LISTED_CELLS", 0)
        patch.setattr(reading, "HELD_CELLS", 0)
        patch.setattr(reading, "HELD_SIDE", 0)
        found = [plan.cost_range(*cell) for cell in cells]
    if not plan.exact.unit_cost.epsilon:
        assert found == expected
    else:
        scale = np.abs(plan.exact.unit_cost.toarray()).max(initial=0)
        assert np.ravel(found) == pytest.approx(np.ravel(expected), rel=1e-11, abs=1e-10 * float(scale))


def test_a_range_between_many_points_lists_few_cells(monkeypatch):
    arcs, residual = [], route_ranges.Residual
    monkeypatch.setattr(
        route_ranges, "Residual", lambda *given: arcs.append(given[0].arcs) or residual(*given)
    )
    x, y = np.random.default_rng(0).random((2, 1500, 2))
    plan = simplex.transport_points(x, y)
    row, column, _ = next(iter(plan.shipments))
    low, high = plan.cost_range(row, column)
    assert low == -np.inf
    assert ((x[row] - y[column]) ** 2).sum() < high < 1
    assert max(arcs) < 20 * 1500
