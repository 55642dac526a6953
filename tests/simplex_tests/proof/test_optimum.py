"""`verify` rejects whatever is not the optimum."""

import pickle

import numpy as np
import pytest

import simplex
from simplex import VerificationError
from simplex.cli import families

SCALES = [1, 0.1, 1e-18, 2**70]


def network(scale):
    cost = [scale * c for c in (1, 5, 2, 9)]
    return simplex.min_cost_flow([0, 0, 1, 0], [1, 2, 2, 2], cost, [4, 0, -4], capacity=[3, 9, 9, 9])


def table(scale):
    return simplex.transport([5, 4], [3, 4], [[scale * c for c in row] for row in ([1, 6], [2, 3])])


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("flow", "fault"),
    [
        ([4, 0, 4, 0], "above its capacity of 3"),
        ([3, 2, 3, -1], "below its lower bound of 0"),
        ([3, 1, 2, 0], "node 1 receives 1, but its supply is 0"),
        ([2, 2, 2, 0], "though it could carry more"),
        ([3, 0, 3, 1], "though it could carry less"),
        ([3, 1, 3], "3 entries"),
        ([3, 1, 3, np.nan], "nan"),
    ],
)
def test_a_corrupted_flow_is_rejected(scale, flow, fault):
    solution = network(scale)
    solution.verify()
    solution.flow = np.array(flow)
    with pytest.raises(VerificationError, match=fault):
        solution.verify()


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("solve", "name"),
    [
        (network, "flow"),
        (network, "potential"),
        (network, "unused"),
        (table, "supply_price"),
        (table, "demand_price"),
        (table, "unmet"),
    ],
)
def test_an_array_changed_in_place_is_rejected(scale, solve, name):
    solution = solve(scale)
    getattr(solution, name)[0] += scale if "p" in name else 1
    with pytest.raises(VerificationError):
        solution.verify()


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("solve", [network, table])
def test_a_total_that_is_off_by_its_last_digit_is_rejected(scale, solve):
    solution = solve(scale)
    solution.cost = solution.cost + 1 if isinstance(scale, int) else np.nextafter(solution.cost, 9)
    with pytest.raises(VerificationError, match="The total is given as"):
        solution.verify()


@pytest.mark.parametrize(("name", "value"), [("amount", 2), ("source", 1), ("destination", 1), ("source", 7)])
def test_a_corrupted_shipment_is_rejected(name, value):
    plan = table(1)
    getattr(plan.shipments, name)[0] = value
    with pytest.raises(VerificationError):
        plan.verify()


@pytest.mark.parametrize("dtype", [np.int64, np.float64, np.float32])
def test_every_cell_of_a_table_is_priced(dtype):
    problem = families.transport(40)
    problem["cost"] = cost = problem["cost"].astype(dtype)
    plan = simplex.transport(**problem)
    row, column = np.unravel_index(plan.reduced_cost.argmax(), cost.shape)
    cost[row, column] -= plan.reduced_cost[row, column]
    plan.verify()
    cost[row, column] -= 1
    with pytest.raises(VerificationError, match=f"from source {row} to destination {column} is -1,"):
        plan.verify()


def test_a_huge_supply_does_not_excuse_the_other_nodes():
    plan = simplex.transport([1e25, 4.0], [3.0, 4.0], [[0, 0], [0, 0]])
    plan.shipments.amount[-1] += 1
    with pytest.raises(VerificationError, match="On balance"):
        plan.verify()


@pytest.mark.parametrize("solve", [network, table])
def test_a_solution_survives_pickling(solve):
    copy = pickle.loads(pickle.dumps(solve(0.1)))
    copy.verify()
    assert copy.exact.cost == solve(0.1).exact.cost
    with pytest.raises(simplex.SimplexError, match="another version"):
        copy.__setstate__({"version": 0})
