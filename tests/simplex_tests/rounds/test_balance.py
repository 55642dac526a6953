"""Surplus, shortage, and floats that balance only to rounding."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import simplex
from simplex._api.solving import solve_flow
from simplex._engine.control import Control
from simplex._engine.methods import Options
from tests.simplex_tests.oracle import optimum, outcome, random_network


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_normalised_masses_balance(dtype):
    rng = np.random.default_rng(0)
    for _ in range(10):
        a, b, cost = rng.random(40).astype(dtype), rng.random(25).astype(dtype), rng.random((40, 25))
        plan = simplex.transport(a / a.sum(), b / b.sum(), cost)
        plan.verify()
        assert plan.unused.sum() + plan.unmet.sum() < 4 * np.finfo(dtype).eps
        assert plan.supply_price.max() == 0


def test_tenths_as_floats_behave_as_the_decimals_do():
    for seed in range(300):
        rng = random.Random(seed)
        problem = random_network(rng, "ties", "ties")
        problem["supply"] = [rng.randint(-3, 3) for _ in problem["supply"][1:]]
        problem["supply"].append(rng.choice([0, 0, 0, 1, -1]) - sum(problem["supply"]))
        amounts = problem.keys() & {"supply", "capacity", "lower"}
        floats = problem | {name: [x and x / 10 for x in problem[name]] for name in amounts}
        found, expected = outcome(simplex.min_cost_flow, **floats), optimum(**problem)
        if isinstance(expected, str):
            assert found == expected, problem
        else:
            assert abs(found - Fraction(expected) / 10) < 1e-13, problem


def test_rounding_is_forgiven_across_a_capacity_and_in_separate_parts():
    assert outcome(
        simplex.min_cost_flow, [0, 1, 2], [2, 2, 3], 1, [0.1, 0.2, 0, -0.3], [1, 1, 0.3]
    ) == pytest.approx(0.6)
    cost = [[1, None, None], [1, None, None], [None, 1, 1]]
    assert outcome(simplex.transport, [0.1, 0.2, 0.3], [0.3, 0.1, 0.2], cost) == pytest.approx(0.6)


def test_a_tiny_mass_with_no_route_is_not_rounding():
    assert outcome(simplex.transport, [1.0, 1e-30], [1.0, 1e-30], [[1, None], [None, None]]) == "infeasible"


def test_the_imbalance_does_not_cross_a_big_m():
    cost = [[1, 1e25], [1e25, 1], [1e25, 1]]
    assert simplex.transport([8.0, 0.1, 0.2], [8.0, 0.3], cost).cost == pytest.approx(8.3)
    assert simplex.transport([8.0, 0.3], [8.0, 0.1, 0.2], np.transpose(cost)).cost == pytest.approx(8.3)


@pytest.mark.parametrize("supply", [[10**30 + 1, -(10**30)], [1.0, -1.0 - 1e-12], [Fraction(1, 10**30), 0]])
def test_a_real_imbalance_is_infeasible(supply):
    assert outcome(simplex.min_cost_flow, [0], [1], [1], supply) == "infeasible"


def test_a_source_keeps_no_more_than_its_own_supply():
    solution = simplex.min_cost_flow([0, 0], [1, 2], [-5, 1], [10, 1, -2], allow_surplus=True)
    assert (solution.flow.tolist(), solution.unused.tolist()) == ([0, 2], [8, 1, 0])


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(("supply", "demand"), [([14, 9, 20, 0], [8, 12, 7]), ([6, 9, 4, 0], [8, 12, 7])])
def test_a_price_is_the_change_in_the_total(supply, demand, maximize):
    def solve(supply, demand):
        cost = [[4, 9, 6], [3, 2, 8], [7, 5, 11], [6, 8, 1]]
        return simplex.transport(supply, demand, cost, allow_shortage=True, maximize=maximize)

    plan, step = solve(supply, demand), Fraction(1, 8)
    assert plan.supply_price @ supply + plan.demand_price @ demand == plan.cost
    assert plan.unused.sum() - plan.unmet.sum() == sum(supply) - sum(demand)
    for k in range(3):
        more = [step * (k == place) for place in range(4)]
        assert solve(np.add(supply, more), demand).exact.cost == plan.cost + step * plan.supply_price[k]
        assert solve(supply, np.add(demand, more[:3])).exact.cost == plan.cost + step * plan.demand_price[k]


def test_routes_take_bounds_and_repeated_pairs():
    routes = simplex.Routes([0, 0, 1, 1], [0, 0, 0, 1], [1, 3, 9, 2], [2, None, None, None], [0, 0, 1, 0])
    plan = simplex.transport([9, 9], [6, 2], routes)
    plan.verify()
    assert (plan.cost, plan.shipments[0, 0], plan.shipments.toarray().tolist()) == (24, 5, [[5, 0], [1, 2]])
    assert plan.problem.cost.tolist() == [[1, math.inf], [9, 2]]


@pytest.mark.parametrize("surplus", [0, 7, -7])
def test_a_basis_outlives_the_addition_of_cells(surplus):
    rng = np.random.default_rng(0)
    supply, demand = np.full(20, 10), np.full(20, 10)
    supply[0] += surplus
    problem = simplex.TransportProblem(supply, demand, rng.integers(0, 1000, (20, 20)), allow_shortage=True)

    def solve(rows, columns, start):
        network = problem.to_network(problem.exact.cost.routes_at(rows, columns))
        return solve_flow(network, Options(None, None, Control()), start)

    best = simplex.solve(problem)
    rows, columns = best.shipments.source, best.shipments.destination
    first = solve(rows, columns, None)
    rows, columns = np.c_[[rows, columns], np.indices((20, 20)).reshape(2, -1)]
    second = solve(rows, columns, first._optimum.basis)
    second.verify()
    assert first.cost == second.cost == best.cost
    assert second.pivots < solve(rows, columns, None).pivots / 2
