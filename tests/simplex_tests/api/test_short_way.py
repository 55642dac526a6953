"""Plain arrays take a short way through the public functions. It must give what the usual way gives."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import simplex
from tests.simplex_tests.rounds.tables import generators


def result_of(call):
    try:
        solution = call()
    except simplex.SimplexError as error:
        return type(error), str(error)
    found = []
    for each in solution, pickle.loads(pickle.dumps(solution)):
        each.verify()
        arrays = (
            (each.flow, each.potential)
            if hasattr(each, "flow")
            else (each.shipments.toarray(), each.supply_price)
        )
        found.append(
            (each.cost, type(each.cost), each.pivots, each.methods, [(a.dtype, a.tolist()) for a in arrays])
        )
    return found


def spoil(rng, arrays, values):
    """Now and then one entry is extreme or wrong, or an array is short, strided or read-only."""
    name = rng.choice(list(arrays))
    array, how = arrays[name], rng.integers(8)
    if how < 2 and array.size:
        array.flat[rng.integers(array.size)] = np.array(rng.choice(values[array.dtype.kind])).astype(
            array.dtype
        )
    arrays[name] = {
        2: array[1:],
        3: array.repeat(2, -1)[..., ::2],
        4: np.broadcast_to(array, array.shape),
    }.get(how, array)


EXTREME = {"i": [-1, 9, 2**53 + 1, 2**61, 2**63 - 1, -(2**63)], "f": [-1, np.nan, np.inf, -np.inf, 1e30, 0]}


@settings(max_examples=250)
@given(generators)
def test_networks(rng):
    nodes, arcs = rng.integers(1, 7), rng.integers(0, 25)
    tail, head = rng.integers(0, nodes, (2, arcs), rng.choice([np.int32, np.int64]))
    supply = rng.multinomial(9, np.full(nodes, 1 / nodes)) - rng.multinomial(9, np.full(nodes, 1 / nodes))
    arrays = {
        "tail": tail,
        "head": head,
        "cost": rng.integers(-1, 20, arcs),
        "supply": supply * rng.choice([1, 2**57]),
    }
    arrays |= {"capacity": rng.integers(0, 12, arcs)} if rng.random() < 0.6 else {}
    spoil(rng, arrays, EXTREME)
    assert result_of(lambda: simplex.min_cost_flow(**arrays)) == result_of(
        lambda: simplex.solve(simplex.FlowProblem(**arrays))
    )
    arrays |= {"supply": rng.integers(-6, 7, nodes), "amount": [int(rng.integers(9)), "max", "any"][arcs % 3]}
    short, usual = (
        lambda: simplex.min_cost_flow(**arrays),
        lambda: simplex.solve(simplex.FlowProblem(**arrays)),
    )
    assert _totals(result_of(short)) == _totals(result_of(usual))


def _totals(result):
    """Partial plans may differ among ties."""
    return result if isinstance(result, tuple) else [each[:2] for each in result]


@settings(max_examples=400)
@given(generators)
def test_tables(rng):
    height, width = rng.integers(0, 7, 2)
    kinds = rng.choice([np.int64, np.float64, np.float32], 3)
    arrays = {
        "supply": rng.random(height) * 9,
        "demand": rng.random(width) * 6,
        "cost": rng.normal(0, 9, (height, width)),
    }
    arrays = {name: array.astype(kind) for (name, array), kind in zip(arrays.items(), kinds, strict=True)}
    spoil(rng, arrays, EXTREME)
    arrays |= {"maximize": bool(rng.integers(2)), "allow_shortage": bool(rng.integers(2))}
    assert result_of(lambda: simplex.transport(**arrays)) == result_of(
        lambda: simplex.solve(simplex.TransportProblem(**arrays))
    )


@pytest.mark.parametrize(
    "solve", [simplex.assignment, lambda cost: simplex.transport(np.arange(3), np.arange(3), cost)]
)
def test_the_short_way_poses_no_problem_until_it_is_asked(solve):
    solution = solve(np.arange(9.0).reshape(3, 3) ** 2)
    assert "problem" not in vars(solution)
    assert solution.problem.shape == (3, 3)


def test_a_solution_outlasts_the_arrays_that_it_came_from():
    cost, supply, demand = np.array([[1.0, 6], [2, 3]]), np.array([5, 4]), np.array([3, 4])
    network = [np.array(each) for each in ([0, 0, 1], [1, 2, 2], [1, 5, 2], [4, 0, -4], [3, 9, 9])]
    pairs, plan, flow = (
        simplex.assignment(cost),
        simplex.transport(supply, demand, cost),
        simplex.min_cost_flow(*network),
    )
    cost[:] = np.nan
    for array in supply, demand, *network:
        array[:] = -7
    assert (pairs.exact.cost, list(pairs.shipments)) == (4, [(0, 0, 1), (1, 1, 1)])
    assert pairs.rows is pairs.rows
    assert (plan.exact.cost, plan.unused.tolist()) == (15, [2, 0])
    assert (flow.exact.cost, flow.reduced_cost.tolist()) == (14, [-2, 0, 0])
    flow.verify()
