"""`Solver` gives what a cold solve gives, with less work."""

import pickle
import random

import numpy as np
import pytest

import simplex
from simplex.cli import families
from tests.simplex_tests.oracle import KINDS, optimum, outcome, random_network


def change_at_random(rng, solver, problem, amounts):
    """Make one change to the solver, and the same to the lists in `problem`."""
    nodes, arcs = len(problem["supply"]), len(problem["tail"])
    cost, amount = KINDS[rng.choice(list(KINDS))](rng), KINDS[amounts](rng)
    kind = rng.choice(["cost", "capacity", "lower", "supply", "arc"]) if arcs else "arc"
    if kind == "arc":
        new = {
            "tail": rng.randrange(nodes),
            "head": rng.randrange(nodes),
            "cost": cost,
            "capacity": rng.choice([None, amount]),
            "lower": 0,
        }
        assert solver.add_arcs(**new) == range(arcs, arcs + 1)
        for name, value in new.items():
            problem[name].append(value)
    elif kind == "supply":
        for node, change in (
            (rng.randrange(nodes), amount),
            (rng.randrange(nodes), rng.choice([0, -amount, -amount])),
        ):
            problem["supply"][node] += change
            solver.set_supply(node, problem["supply"][node])
    else:
        arc = rng.randrange(arcs)
        low, high = problem["lower"][arc], problem["capacity"][arc]
        problem[kind][arc] = {
            "cost": rng.choice([cost, cost, -cost, None if not low else cost]),
            "capacity": rng.choice([None, max(low, 0) + amount]),
            "lower": 0 if problem["cost"][arc] is None else amount if high is None else min(amount, high),
        }[kind]
        getattr(solver, f"set_{kind}")(arc, problem[kind][arc])


@pytest.mark.parametrize("seed", range(60))
def test_a_run_of_changes_agrees_with_the_oracle(seed):
    rng = random.Random(seed)
    amounts = rng.choice(["ties", "ties", "fractions", "huge"])
    problem = random_network(rng, "ties", amounts)
    solver = simplex.Solver(**problem)
    problem.setdefault("capacity", [None] * len(problem["tail"]))
    problem.setdefault("lower", [0] * len(problem["tail"]))
    for _ in range(12):
        assert outcome(solver.solve) == optimum(**problem), problem
        for _ in range(rng.randint(1, 2)):
            change_at_random(rng, solver, problem, amounts)


@pytest.mark.parametrize("surplus", [0, 500])
def test_a_small_change_takes_few_pivots(surplus):
    problem = families.sparse(2000)
    problem["supply"][problem["supply"].argmax()] += surplus
    solver = simplex.Solver(**problem, allow_surplus=True)
    cold = solver.solve()
    assert solver.solve().pivots == 0
    arcs = np.flatnonzero(cold.flow)[:3]
    problem["cost"][arcs] += 500
    solver.set_cost(arcs, problem["cost"][arcs])
    warm = solver.solve()
    assert warm.cost == simplex.min_cost_flow(**problem, allow_surplus=True).cost
    assert warm.pivots < cold.pivots / 10


def test_neither_the_inputs_nor_earlier_solutions_change():
    cost = np.array([1, 5])
    solver = simplex.Solver([0, 0], [1, 1], cost, [2, -2])
    solver.set_cost(0, 2)
    first = solver.solve()
    solver.set_cost(np.array([False, True]), 0)
    solver.add_arcs([0, 0], [1, 1], [-1, -2], capacity=1)
    assert (solver.solve().cost, first.cost, cost.tolist()) == (-3, 4, [1, 5])
    first.verify()
    cost[:] = -100
    assert pickle.loads(pickle.dumps(solver)).solve().cost == -3


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("set_cost", ([0, 2], 1)),
        ("set_cost", ([0, 1], [0, np.nan])),
        ("set_cost", ([0, 1], [0, 0, 0])),
        ("set_capacity", (1, 0)),
        ("set_lower", (0, 4)),
        ("set_supply", (-1, 0)),
        ("set_supply", (0, None)),
        ("add_arcs", (0, 2, -1)),
    ],
)
def test_a_refused_change_changes_nothing(method, arguments):
    solver = simplex.Solver([0, 0], [1, 1], [1, 5], [2, -2], [3, 3], [0, 1])
    with pytest.raises(simplex.InvalidProblem):
        getattr(solver, method)(*arguments)
    assert solver.solve().cost == 6


def test_it_is_usable_after_a_time_limit_or_an_interrupt():
    def interrupt(pivots, seconds):
        raise KeyboardInterrupt

    problem = families.sparse(500)
    solver = simplex.Solver(**problem)
    solver.solve()
    problem["cost"] = problem["cost"][::-1] / 3
    solver.set_cost(range(len(problem["cost"])), problem["cost"])
    with pytest.raises(simplex.TimeLimit):
        solver.solve(time_limit=0)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(progress=interrupt)
    assert outcome(solver.solve) == outcome(simplex.min_cost_flow, **problem)


def test_a_table_becomes_a_network_with_its_names():
    table = simplex.TransportProblem([5, 4], [3, 4], [[1, 6], [2, 3]], destination_names=["Lyon", "Turin"])
    solver = simplex.Solver.from_problem(table)
    assert solver.solve().cost == 15
    solver.set_cost([1, 3], None)
    with pytest.raises(simplex.Infeasible, match="Turin needs 4, but no route can carry anything into it"):
        solver.solve()
