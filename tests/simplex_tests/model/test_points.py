"""Distances over the globe."""

import math
import pickle

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import simplex

RADIUS = 6371.0088


def haversine(one, other):
    (north, east), (up, along) = map(math.radians, one), map(math.radians, other)
    share = (
        math.sin((up - north) / 2) ** 2 + math.cos(north) * math.cos(up) * math.sin((along - east) / 2) ** 2
    )
    return 2 * RADIUS * math.asin(math.sqrt(share))


@pytest.mark.parametrize(
    ("one", "other", "turns"),
    [
        ((0, 0), (0, 90), 1 / 4),
        ((90, 0), (-90, 77), 1 / 2),
        ((0, 179), (0, -179), 1 / 180),
        ((8, 9), (8, 9), 0),
    ],
)
def test_a_great_circle_is_a_share_of_the_equator(one, other, turns):
    plan = simplex.transport_points([one], [other], metric="great_circle")
    assert plan.cost == pytest.approx(2 * math.pi * RADIUS * turns, rel=1e-12)


@pytest.mark.parametrize("count", [7, 300])
def test_the_plan_over_the_globe_is_scipy_s_on_the_haversine(count):
    x, y = np.random.default_rng(count).uniform((-90, -180), (90, 180), (2, count, 2))
    cost = np.array([[haversine(one, other) for other in y] for one in x])
    plan = simplex.transport_points(x, y, np.ones(count, int), metric="great_circle")
    plan.verify()
    assert plan.cost == pytest.approx(cost[linear_sum_assignment(cost)].sum(), rel=1e-10)
    assert simplex.solve(pickle.loads(pickle.dumps(plan.problem))).cost == plan.cost


@pytest.mark.parametrize(
    ("x", "cause"),
    [([[139.7, 35.7]], r"x\[0, 0\] is 139.7, which is no latitude"), ([[1, 2, 3]], "a longitude for")],
)
def test_what_is_no_place_on_the_globe_is_refused(x, cause):
    with pytest.raises(simplex.InvalidProblem, match=cause):
        simplex.transport_points(x, [[0, 0]], metric="great_circle")
