"""Each start and each hand-over, forced on networks of any size, and the work that they save."""

import dataclasses
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

from ettree._compile import routine
from simplex._engine import default
from simplex._engine.contract import FLOW_LIMIT, PATH_LIMIT, UNLIMITED, Basis, Status, cost_limit
from simplex._engine.control import Control
from simplex._engine.primal.result import OPTIMAL, new_result, outcome_of
from simplex._engine.residual.darts import arc_flows
from simplex._engine.starts import dual, multilevel, region
from simplex._engine.starts.crossover import cross_over
from simplex._engine.starts.pseudoflow import BALANCED, NARROW, WIDE, fill, new_pseudoflow
from simplex._engine.starts.survey import survey
from simplex.cli import families
from tests.simplex_tests.engine.proofs import check, generators, network_of, solved
from tests.simplex_tests.engine.starts.shapes import SHAPES, any_shape, by_pulp
from tests.tuning import retuned


def eager():
    """The default method, with every start open to the smallest networks."""
    coarse = retuned(multilevel, _COARSEST=4, _PASSING=0, _SHRINK=0.9)
    return retuned(default, START_ARCS=1, start_coarsely=coarse.start_coarsely)


@routine
def dual_start(runtime, network, result, way) -> int:
    return dual.start(runtime, network, survey(runtime, network), result, way)


def solved_after(way, network):
    """Whatever the start claims is checked, and the simplex goes on from whatever it leaves."""
    control, result = Control(), new_result(None, network)
    found = dual_start(control.runtime, network, result, way)
    outcome = solved(network, start=result.basis)
    if found == dual.SOLVED:
        check(network, outcome := outcome_of(network, result, OPTIMAL, 0))
    assert found != dual.NO_FLOW or outcome.status is Status.INFEASIBLE
    return outcome


def without_a_start(network):
    return solved(network, sequence="blocked")


def total(network, outcome):
    return int(network.cost @ outcome.flow) if outcome.status is Status.OPTIMAL else None


WAYS = [dual.ASCENT, dual.ASCENT_TO_BASIS, dual.SCALING, dual.PATIENT_SCALING]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=15)
@given(rng=generators)
def test_every_way_agrees_with_pulp(shape, rng):
    network = SHAPES[shape](rng)
    outcomes = [solved_after(way, network) for way in WAYS]
    outcomes += [solved(network, eager(), keep_basis=keep) for keep in (False, True)]
    assert {total(network, outcome) for outcome in outcomes} == {by_pulp(network)}


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=300)
@given(rng=generators)
def test_a_dual_start_proves_what_it_claims(way, rng):
    solved_after(way, any_shape(rng))


@settings(max_examples=300)
@given(rng=generators)
def test_a_region_grows_to_the_optimum_if_there_is_one(rng):
    network, scale = any_shape(rng), rng.choice([1, 2**40])
    network = network._replace(cost=network.cost * scale, capacity=np.minimum(network.capacity, 10**6))
    control, state, best = Control(), new_pseudoflow(None, network, WIDE), without_a_start(network)
    fill(control.runtime, network, state, best.flow[:0], 10**6)
    step = rng.choice([1, 9, 5000]) * scale
    end = retuned(region, _LARGE=1).settle(control.runtime, state, step, PATH_LIMIT, network.tail[:0])
    assert (end == BALANCED) == (best.status is Status.OPTIMAL)
    if end == BALANCED:
        flow = arc_flows(state.graph)
        price = network.cost + state.potential[network.tail] - state.potential[network.head]
        check(network, dataclasses.replace(best, flow=flow))
        assert (price[flow < network.capacity] >= 0).all() and (price[flow > 0] <= 0).all()


@settings(max_examples=200)
@given(rng=generators)
def test_starts_at_the_limits_of_the_numbers(rng):
    network = any_shape(rng)
    finite = network.capacity < UNLIMITED
    amounts = (FLOW_LIMIT - 1) // int(1 + network.capacity[finite].sum() + np.abs(network.supply).sum())
    costs = cost_limit(len(network.supply)) // int(1 + np.abs(network.cost).max())
    amounts, costs = rng.choice([1, 2**28, amounts]), rng.choice([1, 2**21, costs])
    capacity = np.where(finite, network.capacity * finite * amounts, UNLIMITED)
    network = network._replace(cost=network.cost * costs, capacity=capacity, supply=network.supply * amounts)
    solved_after(rng.choice(WAYS), network)
    solved(network, eager(), keep_basis=False)


def test_the_default_reaches_every_start_and_proves_each_outcome():
    seen = Counter()
    for seed in range(1500):
        control, network = Control(), any_shape(np.random.default_rng(seed))
        outcome = eager().solve(network, control=control, keep_basis=seed % 4 == 0)
        check(network, outcome)
        assert outcome.basis or seed % 4 or outcome.status is Status.INFEASIBLE
        seen.update(control.methods)
    assert len(seen) == 10 and min(seen.values()) > 2, seen


@given(generators)
def test_the_crossover_of_an_optimum_needs_no_pivot_that_moves_flow(rng):
    network = SHAPES[rng.choice(["tight", "grid", "pairing"])](rng)
    network = network_of(*network[:2], network.cost % 2, 2 * network.capacity, 2 * network.supply)
    order = rng.permutation(len(network.tail))
    one, other = solved(network), solved(network_of(*(each[order] for each in network[:4]), network.supply))
    if one.status is not Status.OPTIMAL:
        return
    control, state = Control(), new_pseudoflow(None, network, NARROW)
    fill(control.runtime, network, state, (one.flow + other.flow[np.argsort(order)]) // 2, 2**30)
    state.potential[:] = one.potential
    basis = Basis(np.zeros(len(order), np.int8), np.zeros(len(network.supply), bool))
    cross_over(control.runtime, network, state, 0, basis)
    work = solved(network, start=basis).work
    assert work["pivots"] == work["degenerate"]


@settings(max_examples=300)
@given(rng=generators)
def test_chains_are_put_back_as_an_optimal_basis(rng):
    network = SHAPES["stringy"](rng)
    outcome = solved(network, eager(), keep_basis=False)
    if outcome.status is Status.OPTIMAL and outcome.basis:
        work = solved(network, start=outcome.basis).work
        assert work["pivots"] == work["degenerate"]


def test_a_cycle_of_many_arcs_is_solved_with_no_pivot_on_them():
    rng, tail = np.random.default_rng(1), np.arange(30_000)
    flow = rng.integers(0, 9, len(tail))
    network = network_of(tail, np.roll(tail, -1), flow - 5, flow + 3, flow - np.roll(flow, 1))
    assert solved(network, keep_basis=False).pivots <= 1


def test_a_region_saves_most_pivots_where_few_nodes_carry_flow():
    network = network_of(**families.sparse(2**14, 16))
    assert solved(network).pivots < without_a_start(network).pivots / 3


def test_a_random_network_with_many_terminals_is_scaled_and_a_map_is_not():
    network, control = network_of(**families.sparse(2**12)), Control()
    network.supply[:] = np.random.default_rng(1).permutation(np.repeat([300, 0, 0, -300], 2**10))
    assert solved(network).pivots < without_a_start(network).pivots / 4
    default.solve(network_of(**families.grid(80, 80)), control=control)
    assert "cost scaling" not in control.methods


@pytest.mark.parametrize("ties", [1, 10**4])
def test_a_dense_network_with_few_terminals_is_solved_on_its_cheapest_arcs(ties):
    problem = families.sparse(2**11, 60)
    network = network_of(**problem | {"cost": problem["cost"] // ties})
    outcome, plain = solved(network), without_a_start(network)
    assert total(network, outcome) == total(network, plain)
    assert ties > 1 or outcome.work["priced"] < plain.work["priced"] / 3


def test_tied_costs_leave_few_pivots_after_scaling():
    problem = families.sparse(2**12)
    problem["supply"] = np.random.default_rng(1).permutation(np.repeat([300, -300], 2**11))
    assert solved(network_of(**problem | {"cost": 1 + problem["cost"] // 2500})).pivots < 2**11


def test_a_random_network_is_not_merged_along_a_dear_ring():
    problem, control = families.sparse(2**12, 24), Control()
    problem["supply"] = np.random.default_rng(1).permutation(np.repeat([1000, 0, 0, -1000], 2**10))
    default.solve(network_of(**problem), control=control)
    assert control.pivots < 4 * 2**12


def test_a_single_path_is_the_optimum_where_it_can_carry_everything():
    network = network_of(**families.sparse(2**12))
    network.supply[:], network.supply[:2] = 0, (1, -1)
    assert solved(network).pivots < without_a_start(network).pivots / 10


@pytest.mark.parametrize("dearest", [10**6, cost_limit(2)])
def test_parallel_arcs_are_not_filled_one_pivot_at_a_time(dearest):
    count, cost = 50_000, np.random.default_rng(1).integers(1, dearest, 50_000)
    network = network_of([0] * count, [1] * count, cost, [1] * count, [count // 2, -count // 2])
    outcome = solved(network)
    assert outcome.pivots < 100 and total(network, outcome) == np.sort(cost)[: count // 2].sum()


def test_a_bottleneck_is_found_without_optimising():
    network = network_of(**families.sparse(2**13))
    network.capacity[network.tail == network.supply.argmax()] = 1
    outcome = solved(network, keep_basis=False)
    assert (outcome.status, outcome.pivots) == (Status.INFEASIBLE, 0)
