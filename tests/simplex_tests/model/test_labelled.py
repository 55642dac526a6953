"""pandas objects, mappings and sparse matrices as input."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import simplex

COST = pd.DataFrame([[8, 6, 11], [9, 12, 13]], ["Lyon", "Turin"], ["Basel", "Genoa", "Nice"])
SUPPLY = pd.Series({"Turin": 35, "Lyon": 20})
DEMAND = pd.Series({"Nice": 15, "Basel": 10, "Genoa": 25})
PLAN = {("Lyon", "Genoa"): 20, ("Turin", "Basel"): 10, ("Turin", "Genoa"): 5, ("Turin", "Nice"): 15}


def amounts(solution):
    return solution.to_frame().set_index(["from", "to"])["amount"].to_dict()


@pytest.mark.parametrize(
    ("supply", "demand", "cost"),
    [
        (SUPPLY, DEMAND, COST),
        (SUPPLY.to_frame(), DEMAND.astype("Int64"), COST.astype({"Nice": float})),
        (SUPPLY.to_dict(), DEMAND.to_dict(), COST.to_dict("index")),
        (SUPPLY, DEMAND, COST.stack()),
        (SUPPLY, DEMAND, COST.stack().to_dict()),
        ([20, 35], pd.Series([10, 25, 15]), COST),
        (SUPPLY[COST.index], DEMAND[COST.columns], COST.to_numpy()),
        (SUPPLY[COST.index], DEMAND[COST.columns], sparse.csr_array(COST.to_numpy())),
    ],
)
def test_inputs_are_aligned_by_label(supply, demand, cost):
    solution = simplex.transport(supply, demand, cost)
    assert (solution.cost, amounts(solution)) == (465, PLAN)


def test_whole_numbers_are_labels_too():
    cost, supply, demand = pd.DataFrame(COST.to_numpy()), pd.Series([20, 35]), pd.Series([10, 25, 15])
    assert simplex.transport(supply[::-1], demand.sort_values(), cost).cost == 465
    assert simplex.transport(supply, demand, cost.iloc[::-1, [2, 0, 1]]).cost == 465


@pytest.mark.parametrize(
    ("supply", "cost", "expected"),
    [
        (SUPPLY.rename({"Lyon": "Lion"}), COST, "'Lion' is in supply, but not in the rows of cost"),
        (SUPPLY[:1], COST, "'Lyon' is in the rows of cost, but not in supply"),
        (pd.concat([SUPPLY, SUPPLY]), COST, "more than once"),
        (SUPPLY, COST.T, "pass cost.T"),
        (SUPPLY, COST.where(COST != 12), r"cost has no value for 'Turin', 'Genoa'.*fillna"),
        (SUPPLY, COST.stack().rename({"Lyon": "Lion"}), "'Lion' is in cost, but not in supply"),
        (SUPPLY, sparse.eye(2).tocsr(), r"shape \(2, 2\)"),
    ],
)
def test_labels_that_do_not_match_are_named(supply, cost, expected):
    with pytest.raises(simplex.InvalidProblem, match=expected):
        simplex.transport(supply, DEMAND, cost)


def test_a_large_integer_beside_a_float_column_is_not_rounded():
    cost = pd.DataFrame({"a": [2**60 + 1], "b": [math.inf]})
    assert simplex.transport([1], [1, 0], cost).cost == 2**60 + 1


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "lil", "dok"])
def test_stored_entries_are_the_routes(form):
    cost = sparse.coo_array(([4, 0.5, 0.5, 3], ([0, 0, 0, 1], [0, 1, 1, 1]))).asformat(form)
    assert simplex.transport([3, 3], [2, 2], cost).cost == 2 * 4 + 1 + 3


def test_a_stored_zero_is_a_free_route():
    assert simplex.transport([1, 1], [1], sparse.csr_array(([5, 0], ([0, 1], [0, 0])))).cost == 0


@pytest.mark.parametrize("shape", [(4, 7), (7, 4)])
@pytest.mark.parametrize("wrap", [pd.DataFrame, sparse.csr_array])
def test_oblong_assignments_agree_with_scipy(shape, wrap):
    cost = np.random.default_rng(1).integers(1, 99, shape)
    assert simplex.assignment(wrap(cost)).cost == cost[linear_sum_assignment(cost)].sum()


def test_an_assignment_keeps_its_labels():
    pairing = simplex.assignment(COST)
    assert pairing.to_frame().values.tolist() == [["Lyon", "Genoa", 6], ["Turin", "Basel", 9]]
    assert pairing.to_frame("unassigned_columns")["unassigned"].tolist() == ["Nice"]


def test_a_network_from_frames():
    arcs = pd.DataFrame({"a": list("SSH"), "b": list("HTT"), "cost": [1, 5, 2], "most": [3, 9, 9]})
    supply = pd.Series({"T": -4, "H": 0, "S": 4})
    solution = simplex.min_cost_flow(arcs.a, arcs.b, arcs.cost.sort_values(), supply, arcs.most)
    assert amounts(solution) == {("S", "H"): 3, ("S", "T"): 1, ("H", "T"): 3}
    assert solution.to_frame("places").loc["T", "demand"] == 4
    with pytest.raises(simplex.InvalidProblem, match="'H' is in tail, but not in supply"):
        simplex.min_cost_flow(arcs.a, arcs.b, arcs.cost, {"S": 4, "T": -4})


def test_frames_out():
    solution = simplex.transport(SUPPLY, DEMAND, COST)
    assert (solution.to_frame("matrix") * COST).sum().sum() == solution.to_frame()["cost"].sum() == 465
    sources, destinations = solution.to_frame("sources"), solution.to_frame("destinations")
    assert sources["unused"].to_dict() == {"Lyon": 0, "Turin": 5}
    assert SUPPLY @ sources["shadow_price"] + DEMAND @ destinations["shadow_price"] == 465
    with pytest.raises(ValueError, match="'sources'"):
        solution.to_frame("plants")
