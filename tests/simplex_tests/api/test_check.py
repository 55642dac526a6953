"""`simplex.check` on other people's answers."""

import math
import random
from decimal import Decimal

import numpy as np
import ot
import pytest

import simplex
from tests.simplex_tests.oracle import KINDS, optimum, random_network, random_table

NETWORK = simplex.FlowProblem([0, 0, 1, 0], [1, 2, 2, 2], [1, 9, 2, 5], [4, 0, -4], [3, 9, 9, 1])
TABLE = simplex.TransportProblem([5, 4], [3, 4], [[1, 6], [2, 3]])


def test_an_optimum_with_its_claims():
    verdict = simplex.check(NETWORK, [3, 0, 3, 1], cost=14, potential=[0, 3, 5])
    assert verdict
    assert verdict == simplex.Verdict(True, True, 14, 14, 0, True, True, ())


def test_a_feasible_flow_is_told_how_much_it_can_improve():
    verdict = simplex.check(NETWORK, [0, 4, 0, 0])
    assert not verdict
    assert (verdict.feasible, verdict.optimal, verdict.cost, verdict.best, verdict.improvement) == (
        True,
        False,
        36,
        14,
        22,
    )


def test_an_infeasible_flow_is_told_where():
    verdict = simplex.check(NETWORK, [4, 0, 3, 0])
    assert (verdict.feasible, verdict.optimal, verdict.best) == (False, False, None)
    assert verdict.faults == (
        "The flow on arc 0 (from node 0 to node 1) is 4, above its capacity of 3.",
        "On balance node 1 receives 1, but its supply is 0.",
        "On balance node 2 receives 3, but its demand is 4.",
    )


def test_false_claims_are_told_apart_from_the_flow():
    verdict = simplex.check(NETWORK, [3, 0, 3, 1], cost=13, potential=[0, 3, 6])
    assert (bool(verdict), verdict.optimal, verdict.total_holds, verdict.duals_hold) == (
        False,
        True,
        False,
        False,
    )


def test_one_unit_in_a_huge_total_counts():
    problem = simplex.FlowProblem([0, 0], [1, 1], [2**70, 2**70 + 1], [1, -1])
    assert simplex.check(problem, [0.0, 1.0]).improvement == 1
    assert simplex.check(problem, [1, 0], cost=2**70 + 1).total_holds is False


def test_pairs_may_leave_out_zeros_and_pool_parallel_arcs():
    assert simplex.check(NETWORK, [3, 1, 3], ends=([1, 0, 0], [2, 2, 1]))
    assert simplex.check(NETWORK, [1, 3], ends=([0, 0], [2, 2])).cost == 5 + 3 * 9
    assert "above its capacity" in simplex.check(NETWORK, [11], ends=([0], [2])).faults[0]
    assert simplex.check(NETWORK, [3, 1, 3, 0], ends=(NETWORK.tail, NETWORK.head)).improvement == 4


def test_a_flow_where_there_is_no_arc_is_a_fault():
    verdict = simplex.check(NETWORK, [3, 1, 3, 2], ends=([1, 0, 0, 2], [2, 2, 1, 0]))
    assert verdict.faults == ("There is no arc from node 2 to node 0 for a flow of 2.",)


def test_tables_take_matrices_shipments_and_prices():
    assert simplex.check(TABLE, [[3, 0], [0, 4]], prices=([0, -1], [1, 4]))
    assert simplex.check(TABLE, simplex.solve(TABLE).shipments)
    assert simplex.check(TABLE, [[1, 4], [2, 0]]).improvement == 14
    assert simplex.check(TABLE, [[3, 0], [0, 4]], prices=([0, -4], [1, 7])).duals_hold is False
    assert simplex.check(TABLE, [[3, 0], [0, 4]], prices=([0, 1], [1, 2])).duals_hold is False


def test_a_forbidden_cell_is_a_fault():
    assert "forbidden" in simplex.check(simplex.AssignmentProblem([[None, 1], [1, 1]]), np.eye(2)).faults[0]


def test_no_flow_is_optimal_in_an_unbounded_problem():
    verdict = simplex.check(simplex.FlowProblem([0], [0], [-1], [0]), [5])
    assert (verdict.feasible, verdict.optimal, verdict.best, verdict.improvement) == (
        True,
        False,
        -math.inf,
        math.inf,
    )


def test_a_float_solver_is_allowed_its_rounding_and_no_more():
    rng = np.random.default_rng(0)
    a, b, cost = rng.dirichlet(np.ones(30)), rng.dirichlet(np.ones(20)), rng.random((30, 20))
    plan, log = ot.emd(a, b, cost, log=True)
    problem = simplex.TransportProblem(a, b, cost)
    assert simplex.check(problem, plan, cost=log["cost"], prices=(log["u"], log["v"]))
    assert not simplex.check(problem, plan, cost=log["cost"] * (1 + 1e-10)).total_holds
    assert not simplex.check(problem, plan * (1 + 1e-10)).feasible
    assert simplex.check(problem, plan.round(7), tolerance=1e-4)


def test_printed_floats_are_allowed_their_rounding():
    problem = simplex.FlowProblem([0], [1], [1], [Decimal("0.3"), Decimal("-0.3")])
    assert simplex.check(problem, [Decimal("0.30000000000000004")])
    assert not simplex.check(problem, [Decimal("0.30000000000001")])


def test_many_faults_are_cut_short():
    assert len(simplex.check(simplex.FlowProblem([], [], [], [1, -1] * 50), []).faults) == 6


@pytest.mark.parametrize(
    "arguments",
    [
        {"flow": [1]},
        {"flow": [1], "ends": ([0], [3])},
        {"flow": 0, "prices": ([0], [0])},
        {"flow": 0, "tolerance": -1},
    ],
)
def test_a_malformed_answer_is_refused(arguments):
    with pytest.raises(simplex.InvalidProblem):
        simplex.check(NETWORK, **arguments)


@pytest.mark.parametrize("costs", KINDS)
def test_our_own_answers_pass_in_every_form(costs):
    rng = random.Random(costs)
    for _ in range(15):
        amounts = rng.choice(["ties", "huge", "fractions"])
        arguments = random_network(rng, costs, amounts)
        if not isinstance(optimum(**arguments), str):
            problem = simplex.FlowProblem(**arguments)
            exact = simplex.solve(problem).exact
            used = np.flatnonzero(exact.flow.values)
            assert simplex.check(problem, exact.flow, cost=exact.cost, potential=exact.potential)
            assert simplex.check(problem, exact.flow[used], ends=(problem.tail[used], problem.head[used]))
        arguments = random_table(rng, costs, amounts)
        if all(None not in row for row in arguments["cost"]):
            plan = simplex.transport(**arguments)
            ends, exact = (plan.shipments.source, plan.shipments.destination), plan.exact
            assert simplex.check(
                plan.problem, exact.amount, ends=ends, prices=(exact.supply_price, exact.demand_price)
            )
