"""After any changes, a `Solver` and its copies give what a cold solve gives, in value, type and error."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simplex
from simplex._api import solver as solver_module

ODD = [2.5, 1e-30, Decimal("0.25"), Fraction(1, 3), 10**30]
TWINS = [copy.copy, copy.deepcopy, lambda solver: pickle.loads(pickle.dumps(solver))]


def outcome(solve):
    try:
        solution = solve()
    except simplex.Infeasible:
        return None
    solution.verify()
    return solution.exact.cost, type(solution.cost), solution.flow.dtype.kind == "f"


@pytest.mark.parametrize("twin", [lambda solver: solver, *TWINS])
@pytest.mark.parametrize("floats", [np.float32([2.5, -2.5]), [2.5, -2.5]])
def test_a_shortage_of_one_unit_is_seen_once_the_floats_are_gone(floats, twin):
    solver = simplex.Solver([0], [1], [1], [5, -5, 0])
    solver.set_supply([0, 1], floats)
    solver.set_supply(0, 10**17)
    solver = twin(solver)
    solver.set_supply(1, -(10**17) - 1)
    with pytest.raises(simplex.Infeasible):
        solver.solve()


def test_coarse_floats_that_were_replaced_by_finer_ones_excuse_nothing():
    solver = simplex.Solver([0], [1], [1], np.float32([2.5, -2.5]))
    solver.set_supply([0, 1], [1.0, -1 - 1e-9])
    with pytest.raises(simplex.Infeasible):
        solver.solve()


def test_bounds_count_as_integers_once_all_are_whole():
    solver = simplex.Solver([0, 0], [1, 1], [1, 2], [4, -4], np.array([2.5, np.inf]))
    solver.set_capacity(0, 3.0)
    assert outcome(solver.solve) == (5, int, False)


@given(st.data())
def test_what_was_replaced_leaves_no_trace(data):
    number = st.sampled_from([*ODD, *range(1, 8)])
    columns = {"cost": [1, data.draw(number)], "capacity": [data.draw(number), None], "supply": [4, -4]}
    solver = simplex.Solver([0, 0], [1, 1], **columns)
    for _ in range(data.draw(st.integers(1, 7))):
        name, value = data.draw(st.sampled_from([*columns, "arc", "twin"])), data.draw(number)
        if name == "supply":
            columns[name] = [value, -value]
            solver.set_supply([0, 1], columns[name])
        elif name == "arc":
            solver.add_arcs(0, 1, value, 2)
            columns["cost"].append(value)
            columns["capacity"].append(2)
        elif name == "twin":
            solver, other = data.draw(st.sampled_from(TWINS))(solver), solver
            other.set_cost([0, 1], [0.5, math.inf])
        else:
            arc = data.draw(st.integers(0, len(columns[name]) - 1))
            columns[name][arc] = value
            getattr(solver, f"set_{name}")(arc, value)
        if data.draw(st.booleans()):
            cold = simplex.Solver([0] * len(columns["cost"]), [1] * len(columns["cost"]), **columns)
            assert outcome(solver.solve) == outcome(cold.solve)


@pytest.mark.parametrize("twin", TWINS)
@pytest.mark.parametrize("kept_from", [1, math.inf])
def test_a_copy_is_independent(twin, kept_from, monkeypatch):
    monkeypatch.setattr(solver_module, "_KEPT_ARCS", kept_from)
    solver = simplex.Solver([0, 0, 1], [1, 2, 2], [1, 5, 2], [4, 0, -4], capacity=[3, None, None])
    solver.solve()
    solver.set_cost(1, 6)
    other = twin(solver)
    other.set_cost(1, 2)
    solver.set_capacity(0, 2)
    assert [each.solve().cost for each in (other, solver, other)] == [8, 18, 8]
