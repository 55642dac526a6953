"""The lap bridge, against lap where it is installed, and against SciPy."""

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

from simplex.bridges.lap import lapjv
from tests.simplex_tests.rounds.tables import generators


@given(generators)
def test_results_are_those_of_lap(rng):
    lap = pytest.importorskip("lap", reason="lap is not installed")
    cost = rng.random(rng.integers(1, 9, 2)).astype(rng.choice([float, np.float32]))
    options = {"extend_cost": True, "cost_limit": rng.choice([np.inf, rng.random()])}
    (total, *ours), (expected, *theirs) = lapjv(cost, **options), lap.lapjv(cost, **options)
    assert (type(total), total) == (float, pytest.approx(expected, rel=1e-12))
    assert repr(ours) == repr(theirs) == repr(list(lapjv(cost, **options, return_cost=False)))


@given(generators)
def test_a_limit_gives_the_best_sum_of_the_costs_less_the_limit(rng):
    cost, limit = rng.integers(0, 20, rng.integers(0, 9, 2)), 20 * rng.random()
    total, x, y = lapjv(cost, extend_cost=True, cost_limit=limit)
    rows, gains = np.flatnonzero(x >= 0), np.minimum(cost - limit, 0)
    assert (y[x[rows]].tolist(), (y >= 0).sum(), total) == (
        rows.tolist(),
        len(rows),
        cost[rows, x[rows]].sum(),
    )
    assert total - limit * len(rows) == pytest.approx(gains[linear_sum_assignment(gains)].sum())


def test_without_a_whole_pairing_the_total_is_infinite():
    total, x, y = lapjv(np.array([[2, np.inf, np.inf], [1, np.inf, np.inf]]), extend_cost=True)
    assert (total, x.tolist(), y.tolist()) == (np.inf, [1, 0], [1, 0, -1])


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (np.ones(3), "2-dimensional"),
        (np.ones((2, 3)), "extend_cost=True"),
        ([[np.nan]], r"cost\[0, 0\] is nan"),
    ],
)
def test_bad_input_is_a_value_error(cost, message):
    with pytest.raises(ValueError, match=message):
        lapjv(cost)
