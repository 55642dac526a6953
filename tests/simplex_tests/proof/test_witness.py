"""The proof in floats accepts what the solver finds, and nothing that rational arithmetic refuses."""

from fractions import Fraction

import numpy as np
import pytest

import simplex
from simplex._proof.witness import proves

KINDS = [
    "line of integers",
    "line of floats",
    "line of ties",
    "line of equal masses",
    "plane",
    "surplus",
    "shortage",
    "most",
    "pairs",
    "wide pairs",
]


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr("simplex._solution.transport.WITNESSED_LINES", 0)
    monkeypatch.setattr("simplex._proof.witness._PART", 8)


def solved(kind, size):
    random = np.random.default_rng(0)
    (x, y), shares = random.random((2, size)), random.dirichlet([2] * size, 2)
    units, cost = 1 + random.multinomial(9 * size, [1 / size] * size, 2), random.random((size, size))
    return {
        "line of integers": lambda: simplex.transport_points(*(1e4 * np.array([x, y])).astype(int), *units),
        "line of floats": lambda: simplex.transport_points(x, y, *shares),
        "line of ties": lambda: simplex.transport_points(x, y + 0.5, *shares, metric="cityblock"),
        "line of equal masses": lambda: simplex.transport_points(x, y[1:]),
        "plane": lambda: simplex.transport_points(*random.random((2, size, 2)), *shares),
        "surplus": lambda: simplex.transport(units[0] + 2, units[1], (99 * cost).astype(int)),
        "shortage": lambda: simplex.transport(shares[0], 2 * shares[1], cost, allow_shortage=True),
        "most": lambda: simplex.transport(*units, np.where(cost < 0.1, -np.inf, cost), maximize=True),
        "pairs": lambda: simplex.assignment(cost.astype(np.float32)),
        "wide pairs": lambda: simplex.assignment(cost[: size // 2] - 0.5),
    }[kind]()


def rationals(high, low):
    return np.array([Fraction(a) + Fraction(b) for a, b in zip(high, low, strict=True)])


def worst_and_margin(problem, witness):
    """The most that any cell pays, and how much is allowed."""
    height, order = (
        problem.shape[0],
        np.arange(sum(problem.shape)) if witness.order is None else witness.order,
    )
    cost = problem.cost[np.ix_(order[:height], order[height:] - height)] * (-1 if problem.maximize else 1)
    potential = rationals(witness.high, witness.low)
    allowed = np.argwhere(np.isfinite(cost))
    worst = max(potential[height + j] - potential[i] - Fraction(cost.item(i, j)) for i, j in allowed)
    return worst, 1e-12 * np.average(np.abs(cost[witness.rows, witness.columns]), weights=witness.amount)


@pytest.mark.parametrize("kind", KINDS)
def test_a_large_plan_needs_no_exact_arithmetic(kind):
    solution = solved(kind, 40)
    solution.verify()
    assert len(solution.shipments) >= min(solution.problem.shape)
    solution.verify()
    assert "exact" not in vars(solution)


@pytest.mark.parametrize("kind", ["line of floats", "surplus", "pairs"])
@pytest.mark.parametrize("name", ["cost", "amount", "destination", "supply_price", "unmet"])
def test_what_a_large_plan_has_shown_is_checked(kind, name):
    solution = solved(kind, 12)
    if name == "cost":
        solution.cost = solution.cost + 1 if kind == "surplus" else np.nextafter(solution.cost, 0)
    else:
        values = getattr(solution.shipments if name in ("amount", "destination") else solution, name)
        values[values.argmin()] += 1
    with pytest.raises(simplex.VerificationError):
        solution.verify()


@pytest.mark.parametrize("kind", KINDS)
def test_a_spoiled_witness_is_refused(kind):
    solution = solved(kind, 12)
    problem, witness = solution.problem, solution._found.witness()
    assert proves(problem, witness, solution.cost, solution.shipments)
    for k in np.flatnonzero(witness.amount):
        for name, at, change in (
            ("amount", k, 1e-9),
            ("amount", k, -witness.amount[k]),
            ("amount_low", k, 1e-9),
            ("high", witness.rows[k], 1e-9),
            ("high", witness.rows[k], -1),
            ("high", witness.rows[k], np.nan),
            ("low", witness.rows[k], 1e-9),
        ):
            values = getattr(witness, name).copy()
            values[at] += change
            assert not proves(problem, witness._replace(**{name: values}), solution.cost, None)
    if witness.order is not None:
        twice = np.append(witness.order[1], witness.order[1:])
        assert not proves(problem, witness._replace(order=twice), solution.cost, None)


@pytest.mark.parametrize("kind", KINDS[:5] + KINDS[-2:])
def test_potentials_that_drift_are_accepted_only_within_the_margin(kind):
    """The shipments stay tight, or nearly so, while the cells away from them come to pay."""
    solution, verdicts = solved(kind, 12), set()
    problem, witness = solution.problem, solution._found.witness()
    along = np.zeros(len(witness.high))
    along[witness.rows] = along[problem.shape[0] + witness.columns] = np.arange(len(witness.rows))
    for step in (0, 1e-16, -1e-15, 1e-14, -1e-14, 1e-13, -1e-13, 1e-12, -1e-12, 1e-3, 1.0, -1.0):
        drifted = witness._replace(high=witness.high + step * along)
        verdicts.add(is_accepted := proves(problem, drifted, solution.cost, None))
        worst, margin = worst_and_margin(problem, drifted)
        assert worst <= margin or not is_accepted
    assert verdicts == {True, False}


@pytest.mark.parametrize("dtype", [int, float])
def test_a_tight_plan_in_the_wrong_order_is_refused(dtype):
    x, y = np.array([[0, 3, 7], [1, 4, 9]], dtype)
    masses = np.array([[2, 3, 4], [3, 3, 3]])
    solution = simplex.transport_points(x, y, *masses)
    rows, columns, amount, *_ = witness = solution._found.witness()
    cost, high = (x[rows] - y[::-1][columns]) ** 2, np.zeros(6)
    for k, (row, column) in enumerate(zip(rows, columns, strict=True)):
        if k and column == columns[k - 1]:
            high[row] = high[3 + column] - cost[k]
        high[3 + column] = high[row] + cost[k]
    turned = witness._replace(high=high, order=np.array([0, 1, 2, 5, 4, 3]))
    assert not proves(solution.problem, turned, dtype(amount @ cost), None)


@pytest.mark.parametrize("dtype", [int, float])
def test_a_surplus_in_the_wrong_place_is_refused(dtype):
    solution = simplex.transport(np.array([2, 2]), np.array([3]), np.array([[1], [2]], dtype))
    witness = solution._found.witness()
    assert proves(solution.problem, witness, dtype(4), None)
    assert not proves(solution.problem, witness._replace(amount=3 - witness.amount), dtype(5), None)


def test_a_shortage_that_is_not_allowed_is_refused():
    arrays = np.array([1.0, 2.0]), np.array([2.0, 1.5]), np.array([[1.0, 2.0], [4.0, 3.0]])
    solution = simplex.transport(*arrays, allow_shortage=True)
    witness = solution._found.witness()
    assert proves(solution.problem, witness, solution.cost, None)
    assert not proves(simplex.TransportProblem(*arrays), witness, solution.cost, None)
