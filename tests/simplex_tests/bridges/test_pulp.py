import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simplex
from simplex.bridges._cross_check import default_solver
from simplex.bridges._pulp_models import PULP_4, Status
from simplex.bridges.pulp import NetworkSimplex, NotANetwork


def run(model, solver):
    result = model.solve(solver)
    return Status(int(result.status if PULP_4 else result))


def make(rows, cost, bounds=None, *, maximize=False, integer=()):
    """Rows are (coefficients by variable, relation, right-hand side), and are named r0, r1 and so on."""
    model = pulp.LpProblem("test", pulp.LpMaximize if maximize else pulp.LpMinimize)
    x = [
        model.add_variable(
            f"x{k}", *(bounds[k] if bounds else (0, None)), "Integer" if k in integer else "Continuous"
        )
        for k in range(len(cost))
    ]
    model += pulp.lpSum(c * v for c, v in zip(cost, x, strict=True)) + 10
    for number, (terms, relation, side) in enumerate(rows):
        total = pulp.lpSum(factor * x[k] for k, factor in terms.items())
        model += {"<": total <= side, ">": total >= side, "=": total == side}[relation], f"r{number}"
    return model, x


def test_the_cannery_has_dantzigs_optimum_and_prices():
    rows = [({0: 1, 1: 1, 2: 1}, "<", 350), ({3: 1, 4: 1, 5: 1}, "<", 600)]
    rows += [({j: 1, j + 3: 1}, ">", demand) for j, demand in enumerate([325, 300, 275])]
    model, x = make(rows, [0.225, 0.153, 0.162, 0.225, 0.162, 0.126])
    assert run(model, simplex.bridges.pulp.NetworkSimplex()) == Status.OPTIMAL
    assert pulp.value(model.objective) == pytest.approx(163.675)
    assert [row.pi for row in model.constraints()] == [0, 0, 0.225, 0.153, 0.126]
    assert [variable.dj for variable in x] == [0, 0, 0.036, 0, 0.009, 0]
    assert sum(row.slack for row in model.constraints()) == 50


@st.composite
def network_models(draw):
    """A network's rows, scaled and negated at will, with ranges, throughputs and bounds written as rows."""
    nodes = draw(st.integers(1, 4))
    ends = draw(st.lists(st.tuples(st.integers(0, nodes), st.integers(0, nodes)), min_size=1, max_size=8))
    start = [draw(st.integers(0, 4)) for _ in ends]
    sums = []
    for node in range(nodes):
        terms = {k: (tail == node) - (head == node) for k, (tail, head) in enumerate(ends)}
        terms = {k: sign for k, sign in terms.items() if sign}
        inflow = {k: 1 for k, sign in terms.items() if sign < 0}
        sums += [terms, draw(st.sampled_from([{}, {}, terms, inflow]))]
    sums += [{k: 1} for k in draw(st.lists(st.integers(0, len(ends) - 1), max_size=3))]
    rows = []
    for terms in draw(st.permutations([terms for terms in sums if terms])):
        factor, relation = draw(st.sampled_from([1, -1, 2, -0.5])), draw(st.sampled_from("<>="))
        room = draw(st.sampled_from([0, 1, 1.5, 2, 3, -1])) * {"<": 1, ">": -1, "=": 0}[relation]
        side = factor * sum(sign * start[k] for k, sign in terms.items()) + room
        rows.append(({k: factor * sign for k, sign in terms.items()}, relation, side))
    bounds = [
        draw(st.sampled_from([(0, None), (0, 5), (-2, 7), (None, 6), (None, None), (1, 9)])) for _ in ends
    ]
    cost = [draw(st.sampled_from([1, 2, -1, 3.5, -4, 0.1, 7])) for _ in ends]
    for k, (tail, head) in enumerate(ends):
        if tail == head:  # CBC mishandles a free variable that is in no row
            bounds[k] = (0, bounds[k][1])
    return rows, cost, bounds, draw(st.booleans())


def reference(rows, cost, bounds, **options):
    """The LP solver's status, model and variables. CBC misjudges some unbounded models, but not in a box."""
    box = [(-1e6 if low is None else low, 1e6 if high is None else high) for low, high in bounds]
    model, x = make(rows, cost, box, **options)
    status = run(model, default_solver())
    if status != Status.OPTIMAL:
        return status, model, x
    if abs(pulp.value(model.objective)) > 1e4:
        return Status.UNBOUNDED, model, x
    if any(abs(variable.varValue) > 1e4 for variable in x):
        model, x = make(rows, cost, bounds, **options)
        run(model, default_solver())
    return status, model, x


def near(value):
    return pytest.approx(value, abs=1e-6)


@settings(max_examples=200)
@given(network_models())
def test_models_agree_with_an_lp_solver(case):
    rows, cost, bounds, maximize = case
    status, theirs, their_x = reference(rows, cost, bounds, maximize=maximize)
    model, x = make(rows, cost, bounds, maximize=maximize)
    solver = NetworkSimplex()
    assert run(model, solver) == status
    if status != Status.OPTIMAL:
        solver.failure.verify()
        assert all(variable.varValue is None for variable in x)
        return
    assert model.valid(1e-9)
    assert pulp.value(model.objective) == near(pulp.value(theirs.objective))
    assert_duals_prove_the_optimum(model, x, rows, cost, bounds, -1 if maximize else 1)

    inside = sum(low != v.varValue != high for v, (low, high) in zip(x, bounds, strict=True))
    if inside + sum(row.slack != 0 for row in model.constraints()) == len(rows) and is_vertex(x, bounds):
        assert [row.pi for row in model.constraints()] == near([row.pi for row in theirs.constraints()])
        assert [v.dj for v in x] == near([v.dj for v in their_x])


def is_vertex(x, bounds):
    """A free variable may rest at 0 outside the basis. Otherwise a full count makes the duals unique."""
    return all(v.varValue != 0 for v, limits in zip(x, bounds, strict=True) if limits == (None, None))


def assert_duals_prove_the_optimum(model, x, rows, cost, bounds, sense):
    constraints = model.constraints()
    for row, (terms, relation, side) in zip(constraints, rows, strict=True):
        assert row.slack == near(side - sum(factor * x[k].varValue for k, factor in terms.items()))
        assert row.slack * row.pi == near(0)
        assert sense * row.pi * {"<": -1, ">": 1, "=": 0}[relation] >= 0
    for k, (variable, (low, high)) in enumerate(zip(x, bounds, strict=True)):
        priced = sum(row.pi * terms.get(k, 0) for row, (terms, _, _) in zip(constraints, rows, strict=True))
        assert variable.dj == near(cost[k] - priced)
        assert variable.dj == 0 or variable.varValue == (low if sense * variable.dj > 0 else high)


@settings(max_examples=100)
@given(network_models())
def test_integer_models_agree_with_a_mip_solver(case):
    rows, cost, _, maximize = case
    options = {"bounds": [(-1, 6)] * len(cost), "maximize": maximize, "integer": range(len(cost))}
    status, theirs, _ = reference(rows, cost, **options)
    model, _ = make(rows, cost, **options)
    assert run(model, NetworkSimplex()) == status
    if status == Status.OPTIMAL:
        assert model.valid(1e-9)
        assert pulp.value(model.objective) == near(pulp.value(theirs.objective))


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(
            st.dictionaries(st.integers(0, 4), st.sampled_from([1, 1, 1, -1, 2]), min_size=1),
            st.sampled_from("<<>="),
            st.integers(0, 6),
        ),
        max_size=5,
    ),
    st.sets(st.integers(0, 4)),
)
def test_any_model_is_refused_or_solved_rightly(rows, integer):
    cost, bounds = [-3, -2, 1, -5, -4], [(0, 4)] * 5
    model, _ = make(rows, cost, bounds, integer=integer)
    try:
        status = run(model, NetworkSimplex())
    except NotANetwork as refusal:
        assert "does not fit a network" in str(refusal)
        return
    expected, theirs, _ = reference(rows, cost, bounds, integer=integer)
    assert status == expected
    assert status != Status.OPTIMAL or pulp.value(model.objective) == near(pulp.value(theirs.objective))


KNAPSACK = [({0: 1, 1: 1}, "<", 3), ({0: 2, 1: 3}, "<", 7)]
REFUSED = {
    "coefficients differ": (KNAPSACK, "r1"),
    "only two ends": ([({0: 1, k: 1}, "<", 1) for k in (1, 2, 3)], "r2"),
    "signs contradict": ([({a: 1, b: 1}, "<", 1) for a, b in ((0, 1), (1, 2), (2, 0), (3, 4))], "r2"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_constraint(cause):
    rows, name = REFUSED[cause]
    with pytest.raises(NotANetwork, match=f'Constraint "{name}".*{cause}') as refusal:
        make(rows, [-1] * 5)[0].solve(NetworkSimplex())
    assert refusal.value.constraint == name


def test_a_fallback_takes_what_is_not_a_network():
    model, x = make(KNAPSACK, [-3, -4])
    assert run(model, NetworkSimplex(fallback=default_solver()).copy()) == Status.OPTIMAL
    assert [variable.varValue for variable in x] == near([2, 1])


def test_a_fraction_between_integer_and_continuous_variables_is_refused():
    model, x = make([({0: 1, 1: 1}, "<", 2.5)], [-2, -1], integer=[0])
    with pytest.raises(NotANetwork, match=r'"r0".*not a whole number'):
        model.solve(NetworkSimplex())
    model.solve(NetworkSimplex(mip=False))
    assert x[0].varValue == 2.5


@pytest.mark.parametrize(("parts", "whole"), [([0.1, 0.2], 0.3), ([1 / 3] * 3, 1), ([0.1 * 3, 0.7], 1)])
def test_amounts_balance_as_they_were_meant(parts, whole):
    rows = [({k: 1}, "=", part) for k, part in enumerate(parts)]
    model, _ = make([*rows, (dict.fromkeys(range(len(parts)), 1), "=", whole)], [1] * len(parts))
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    assert math.isclose(pulp.value(model.objective), 10 + whole, rel_tol=1e-12)


FAILURES = {
    '"r0", "r1" cannot all be met. The gap is 2.': [({0: 1, 1: 1}, "<", 3), ({0: 1, 1: 1}, ">", 5)],
    '"x0" must be at least 4 and at most 3': [({0: 1}, "<", 3), ({0: 1}, ">", 4)],
    '"r0" has no variables': [({}, ">", 1)],
    'without end along "x1"': [({0: 1}, "<", 3)],
}


@pytest.mark.parametrize("message", FAILURES)
def test_a_failure_is_explained_in_the_models_names(message, capsys):
    assert run(make(FAILURES[message], [1, -1])[0], NetworkSimplex(msg=True)) < 0
    assert message in capsys.readouterr().out


def test_the_time_limit_is_a_status():
    model, _ = make([({0: 1, 1: 1}, ">", 3)], [1, 2])
    assert run(model, NetworkSimplex(timeLimit=0)) == (Status.TIME_LIMIT if PULP_4 else Status.NOT_SOLVED)


def test_a_model_without_an_objective_is_a_feasibility_problem():
    model = pulp.LpProblem("feasibility")
    x, y = model.add_variable("x", 0, 1), model.add_variable("y", 0, 2)
    model += x + y == 3
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    assert (x.varValue, y.varValue) == (1, 2)


def test_a_variable_in_no_row_gets_a_value():
    model, _ = make([({0: 1}, ">", 4)], [2])
    spare = model.add_variable("spare", 2, 5)
    if not PULP_4:
        model._add_variables([spare])
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    assert 2 <= spare.value() <= 5


@pytest.mark.skipif(PULP_4, reason="PuLP 4 holds every number as a float")
@pytest.mark.parametrize("kind", [np.int64, np.int8, np.uint8, np.float32, np.float64])
def test_numpy_numbers_may_stand_anywhere(kind):
    model, (three, five, zero, four, six) = pulp.LpProblem("plan"), np.array([3, 5, 0, 4, 6], kind)
    x, y = (model.add_variable(name, zero, four) for name in "xy")
    model += sum([x * three, y * five]) + four
    model += x * three + y * three >= 3.0 * six
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    assert (x.value(), y.value(), pulp.value(model.objective)) == (4, 2, 26)


@pytest.mark.skipif(PULP_4, reason="PuLP 4 holds every number as a float")
@pytest.mark.parametrize("tenth", [Fraction(1, 10), Decimal("0.1")])
def test_fractions_and_decimals_are_exact(tenth):
    model, (x, y) = make([({0: 1, 1: 1}, ">", 1)], [1, 2])
    x.upBound, y.upBound = 3 * tenth, 7 * tenth
    assert (run(model, NetworkSimplex()), x.value(), y.value()) == (Status.OPTIMAL, 0.3, 0.7)
    y.upBound -= tenth**20
    assert run(model, NetworkSimplex()) == Status.INFEASIBLE


@pytest.mark.skipif(PULP_4, reason="PuLP 4 refuses it itself")
def test_a_bound_that_is_not_a_number_is_named():
    model, x = make([({0: 1, 1: 1}, ">", 1)], [1, 2])
    x[1].upBound = math.nan
    with pytest.raises(simplex.InvalidProblem, match='A bound of "x1" is not a finite number'):
        model.solve(NetworkSimplex())


def test_the_keywords_of_other_solvers_are_accepted(tmp_path):
    usual = {
        "threads": 4,
        "gapRel": 0.5,
        "gapAbs": 9,
        "warmStart": True,
        "keepFiles": False,
        "presolve": True,
    }
    solver = NetworkSimplex(mip=True, msg=0, options=["ratio 0.5"], logPath=tmp_path / "log", **usual).copy()
    model, _ = make([({0: 1, 1: 1}, ">", 3)], [1, 2], integer=[0, 1])
    assert (run(model, solver), pulp.value(model.objective)) == (Status.OPTIMAL, 13)
    assert (tmp_path / "log").read_text().startswith("Optimal: 13")


def test_the_solver_survives_pulps_export(tmp_path):
    fallback = (pulp.HiGHS if PULP_4 else pulp.PULP_CBC_CMD)(msg=False)
    solver = NetworkSimplex(False, timeLimit=5, sequence="splay", threads=2, fallback=fallback)
    solver.toJson(tmp_path / "solver.json")
    again = pulp.getSolverFromJson(tmp_path / "solver.json")
    assert (type(again), again.toDict()) == (NetworkSimplex, solver.toDict())
    assert run(make(KNAPSACK, [-3, -4])[0], again) == Status.OPTIMAL
    assert "NetworkSimplex" in pulp.listSolvers(onlyAvailable=True)
