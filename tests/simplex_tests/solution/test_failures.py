"""Failures say why, in the user's names."""

import pickle

import numpy as np
import pytest

import simplex
from simplex.cli import families


def failure_of(kind, solve, *arguments, **options):
    with pytest.raises(kind) as caught:
        solve(*arguments, **options)
    caught.value.verify()
    return caught.value


def test_a_bottleneck_names_the_small_side():
    names = ["Lyon", "Turin", "Hub", "Basel", "Bern", "Ulm"]
    arcs = [3, 4, 5, 2, 2, 0, 1], [2, 2, 2, 0, 1, 1, 0]
    capacity = [None, None, None, 200, 100, None, None]
    supply = [-220, -120, 0, 140, 100, 100]
    failure = failure_of(
        simplex.Infeasible, simplex.min_cost_flow, *arcs, 1, supply, capacity, node_names=names
    )
    assert (
        failure.message
        == "No plan exists: Lyon and Turin need 340, but the routes into them carry at most 300."
    )
    assert (failure.nodes.tolist(), failure.sending, failure.need, failure.limit) == ([0, 1], False, 340, 300)
    assert sum(supply[node] for node in failure.cut) > 300


def test_forbidden_routes_name_both_sides():
    cost = [[1, None, None], [1, None, None], [1, 1, 1], [1, 1, 1]]
    names = {"source_names": ["Ash", "Elm", "Oak", "Yew"], "destination_names": ["X", "Y", "Z"]}
    failure = failure_of(simplex.Infeasible, simplex.transport, [4, 3, 5, 6], [6, 6, 6], cost, **names)
    assert failure.message == "No plan exists: Ash and Elm must send 7, but can reach only X, which needs 6."


def test_a_shortage_gives_its_size():
    failure = failure_of(simplex.Infeasible, simplex.transport, [1, 2], [5], [[1], [1]])
    assert failure.message == "No plan exists: total demand, 5, exceeds total supply, 3, by 2."
    assert "allow_shortage=True" in failure.__notes__[0]


def test_one_starved_node_is_found_in_a_large_network():
    problem = families.sparse(3000)
    starved = np.argsort(problem["supply"])[:5]
    problem["capacity"][np.isin(problem["head"], starved)] = 1
    failure = failure_of(simplex.Infeasible, simplex.min_cost_flow, **problem)
    assert len(failure.nodes) == 1
    assert failure.nodes[0] in starved


def test_a_long_list_of_names_is_cut_short():
    chain = np.arange(99)
    capacity = np.where(chain == 49, 1, 1000)
    supply = np.repeat([1, -1], 50)
    arcs = np.r_[chain, chain + 1], np.r_[chain + 1, chain]
    failure = failure_of(
        simplex.Infeasible, simplex.min_cost_flow, *arcs, 1, supply, np.r_[capacity, capacity]
    )
    assert "and 45 others need 50, but the routes into them carry at most 1." in str(failure)


def test_a_cycle_is_named_in_order():
    failure = failure_of(
        simplex.Unbounded,
        simplex.min_cost_flow,
        [2, 0, 1],
        [0, 1, 2],
        [-3.5, 1, 2],
        [0, 0, 0],
        node_names="ABC",
    )
    assert "round A -> B -> C -> A saves 0.5," in str(failure)
    assert (failure.cycle.tolist(), failure.cycle_cost) == ([1, 2, 0], -0.5)


def test_a_cycle_is_judged_by_its_last_digit():
    def solve(last):
        return simplex.min_cost_flow([0, 1, 2], [1, 2, 0], [1e25, -1e25, last], [0, 0, 0])

    assert solve(1e-18).cost == solve(0.0).cost == 0
    assert failure_of(simplex.Unbounded, solve, -1e-18).cycle_cost == -1e-18


def test_infeasible_comes_before_unbounded():
    assert failure_of(simplex.Infeasible, simplex.min_cost_flow, [0], [0], [-1], [0, 1, -1]).limit == 0


@pytest.mark.parametrize(("kind", "supply"), [(simplex.Infeasible, [1, -1]), (simplex.Unbounded, [0, 0])])
def test_a_failure_survives_pickling(kind, supply):
    failure = failure_of(kind, simplex.min_cost_flow, [0], [0], [-1], supply)
    copy = pickle.loads(pickle.dumps(failure))
    copy.verify()
    assert (type(copy), str(copy)) == (kind, str(failure))


@pytest.mark.parametrize("change", [{"nodes": [0, 1]}, {"need": 9}, {"limit": 0}, {"cut": [2]}])
def test_a_false_cut_is_rejected(change):
    failure = failure_of(simplex.Infeasible, simplex.min_cost_flow, [0, 1], [1, 2], 1, [5, 0, -5], [3, 9])
    vars(failure).update(change)
    with pytest.raises(simplex.VerificationError):
        failure.verify()


def test_a_cut_that_an_allowed_cell_crosses_is_rejected():
    failure = failure_of(simplex.Infeasible, simplex.transport, [1, 1], [1, 1], [[1, None], [1, None]])
    failure.problem = simplex.TransportProblem([1, 1], [1, 1], [[1, None], [1, 7]])
    with pytest.raises(simplex.VerificationError, match="crosses the cut"):
        failure.verify()


@pytest.mark.parametrize(("cycle", "cost"), [([0], -3), ([0, 2], -1), ([0, 3], 2), ([0, 1], -9), ([], 0)])
def test_a_false_cycle_is_rejected(cycle, cost):
    arcs = [0, 1, 1, 1], [1, 0, 0, 0], [-3, 1, 2, 5]
    failure = failure_of(simplex.Unbounded, simplex.min_cost_flow, *arcs, [0, 0], [None, None, 4, None])
    failure.cycle, failure.cycle_cost = cycle, cost
    with pytest.raises(simplex.VerificationError):
        failure.verify()
