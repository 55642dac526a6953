"""A `Solver` that mends its optimum in place gives what a cold solve gives, and keeps the past as it was."""

import copy
import pickle
from collections import Counter

import numpy as np
import pytest

import simplex
from simplex._api import solver as solver_module
from simplex._engine import repair
from simplex._engine.control import Control
from simplex.cli import families
from tests.simplex_tests.oracle import outcome


@pytest.fixture(params=[(0.015, 0.25), (0.015, 1.0), (50.0, 0.25)])
def eager(request, monkeypatch):
    monkeypatch.setattr(solver_module, "_KEPT_ARCS", 1)
    monkeypatch.setattr(repair, "_PASSES", request.param[0])
    monkeypatch.setattr(repair, "_BUSY", request.param[1])
    return request.param[1] == 1


def random_problem(rng):
    nodes = int(rng.integers(2, 40))
    ring = np.arange(nodes)
    tail, head = np.c_[rng.integers(0, nodes, (2, 4 * nodes)), [ring, np.roll(ring, 1)]]
    supply, sign = rng.integers(-3, 4, nodes), int(rng.choice([1, -1]))
    supply[0] -= supply.sum()
    capacity = rng.choice([0, 1, 4, 99, 2**40, None], len(tail)).tolist()
    cost = [None if rng.random() < 0.03 else sign * int(rng.integers(0, 30)) for _ in tail]
    capacity[-nodes:], cost[-nodes:] = [200] * nodes, [sign * 40] * nodes
    arcs = {"tail": tail.tolist(), "head": head.tolist(), "cost": cost, "capacity": capacity}
    return arcs | {"supply": supply.tolist(), "maximize": sign < 0}


def change(rng, solver, problem):
    kind, rare = rng.choice(["cost", "capacity", "supply"]), rng.random() < 0.04
    if kind == "supply":
        amount = int(rng.integers(1, 4))
        for node, more in zip(
            rng.integers(0, len(problem["supply"]), 2 - rare), (amount, -amount), strict=False
        ):
            problem["supply"][node] += more
            solver.set_supply(node, problem["supply"][node])
        if rare:
            outcome(solver.solve)
            problem["supply"][0] -= amount
            solver.set_supply(0, problem["supply"][0])
        return
    usual = [None, *range(-3, 30)] if kind == "cost" else [None, 0, 1, 2, 7, 2**31, 2**70]
    arcs, values = [int(rng.integers(len(problem["tail"])))] * int(rng.integers(1, 3)), []
    for arc in arcs:
        value = rng.choice(np.array([0.5, 2**31 - 1, 2**33] if rare else usual, object))
        problem[kind][arc] = -value if value and kind == "cost" and problem["maximize"] else value
        values.append(problem[kind][arc])
    getattr(solver, f"set_{kind}")(arcs, values)


def test_runs_of_changes_agree_with_cold_solves_and_leave_the_past_alone(eager):
    seen = Counter()
    for seed in range(40):
        rng = np.random.default_rng(seed)
        problem, kept = random_problem(rng), []
        solver = simplex.Solver(**problem)
        for _ in range(40):
            expected = outcome(simplex.min_cost_flow, **problem)
            if isinstance(expected, str):
                assert outcome(solver.solve) == expected
            else:
                kept.append((solver.solve(), expected, copy.deepcopy(problem)))
                seen[kept[-1][0].methods] += 1
            for _ in range(rng.integers(0, 3)):
                change(rng, solver, problem)
            if rng.random() < 0.1:
                solver = rng.choice([copy.copy, copy.deepcopy])(solver)
        for solution, expected, then in kept:
            solution.verify()
            assert solution.exact.cost == expected
            assert solution.problem.exact.cost.tolist() == then["cost"]
            assert solution.problem.exact.capacity.tolist() == then["capacity"]
    assert seen["shortest paths",] > 200 and seen["simplex",] > 60
    assert not eager or seen["shortest paths", "growing region"] > 60


def test_one_changed_arc_takes_no_pass(monkeypatch):
    problem, work = families.grid(150, 150), []
    solver = simplex.Solver(**problem)
    first = solver.solve()
    monkeypatch.setattr(Control, "pause", lambda control: work.append(control.runtime["done"].item()))
    arc = np.flatnonzero(first.reduced_cost > 1)[0]
    solver.set_cost(arc, problem["cost"][arc] - 1)
    second = solver.solve()
    assert max(work) < 1000 and "_optimum" not in vars(second)
    assert pickle.loads(pickle.dumps(second)).flow.tolist() == first.flow.tolist()


def test_a_problem_that_was_handed_out_does_not_change(eager):
    solver = simplex.Solver([0, 0], [1, 1], [1, 5], [2, -2], capacity=2)
    solver.solve()
    problem, twin = solver.problem, copy.deepcopy(solver)
    solver.set_cost(0, 9)
    assert (solver.solve().cost, twin.solve().cost, problem.cost.tolist()) == (10, 2, [1, 5])
