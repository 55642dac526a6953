"""Tables with all kinds of numbers, and their check against the same problem with an arc for every cell."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import simplex

PROMISE = Fraction(1, 10**12)

generators = st.integers(0, 2**32).map(np.random.default_rng)


def any_masses(rng, height, width):
    sizes = height, width
    kind = rng.choice(
        ["balanced", "whole", "uniform", "normalised", "single", "wild", "huge", "counts", "ones"]
    )
    if kind == "balanced":
        return [rng.multinomial(2 * height, np.full(size, 1 / size)) for size in sizes]
    if kind in ("whole", "huge"):
        return [rng.integers(0, 9, size) * (2**58 + 1 if kind == "huge" else 1) for size in sizes]
    if kind == "ones":
        return [np.ones(size, int) for size in sizes]
    if kind == "counts":
        counts = [1 + rng.multinomial(3 * sum(sizes) - size, np.full(size, 1 / size)) for size in sizes]
        return [each / each.sum() for each in counts]
    masses = [np.ones(size) if kind == "uniform" else rng.random(size) for size in sizes]
    if kind == "wild":
        masses = [each * 10.0 ** rng.integers(-18, 1, len(each)) for each in masses]
    return [(each / each.sum()).astype(np.float32 if kind == "single" else float) for each in masses]


def any_costs(rng, height, width):
    cost = cdist(rng.random((height, 2)), rng.random((width, 2)), "sqeuclidean")
    cost = [cost, rng.random(cost.shape), rng.normal(size=cost.shape), cost.round(1), 0 * cost][
        rng.integers(5)
    ]
    kind = rng.choice(
        ["float", "single", "whole", "wide", "big-M", "forbidden", "wild", "tiny", "vast", "offset"]
    )
    if kind in ("whole", "wide"):
        return (100 * cost).astype(int) + (2**60 * rng.integers(0, 2, (height, 1)) if kind == "wide" else 0)
    if kind in ("big-M", "forbidden"):
        return np.where(rng.random(cost.shape) < rng.random(), 1e25 if kind == "big-M" else np.inf, cost)
    if kind == "offset":
        return cost + 1e9 * rng.integers(-1, 2, width)
    scale = {"wild": 10.0 ** rng.integers(-18, 26, cost.shape), "tiny": 1e-310, "vast": 1e307}.get(kind, 1)
    return (cost * scale).astype(np.float32 if kind == "single" else float)


def any_points(rng, count, axes, kind):
    points = rng.normal(size=(count, axes)) if rng.random() < 0.5 else rng.random((count, axes)) * 3
    if kind == "outlier":
        points[rng.integers(count)] = 1e9
    if kind == "clumps":
        points += 1e4 * rng.integers(0, 3, (count, 1))
    if kind in ("whole", "few"):
        return (points * (100 if kind == "whole" else 2)).astype(int)
    return {"tenths": points.round(1), "far": points + 1e7, "tiny": points * 1e-160}.get(kind, points)


def any_table(rng, height, width):
    options = {"maximize": rng.random() < 0.2, "allow_shortage": rng.random() < 0.5}
    return simplex.TransportProblem(*any_masses(rng, height, width), any_costs(rng, height, width), **options)


def any_distances(rng, height, width, axes):
    kind = rng.choice(["plain", "plain", "outlier", "clumps", "whole", "few", "tenths", "far", "tiny"])
    x, y = (any_points(rng, count, axes, kind) for count in (height, width))
    metric = str(rng.choice(["sqeuclidean", "euclidean", "cityblock", "chebyshev"]))
    table = simplex.model.Distances(x, x[::-1] if height == width and rng.random() < 0.3 else y, metric)
    return simplex.TransportProblem(*any_masses(rng, height, width), table, allow_shortage=rng.random() < 0.7)


def agrees_with_the_network(problem, tolerance=PROMISE, solve=simplex.solve):
    """Returns the plan, or None if there is none."""
    try:
        best = simplex.solve(problem.to_network())
    except simplex.Infeasible:
        with pytest.raises(simplex.Infeasible) as caught:
            solve(problem)
        caught.value.verify()
        return None
    plan = solve(problem)
    plan.verify()
    assert type(plan.cost) is type(best.cost)
    terms = zip(plan.exact.amount.tolist(), plan.exact.unit_cost.tolist(), strict=True)
    error = tolerance * sum(abs(a * c) for a, c in terms) if plan.exact.unit_cost.epsilon else 0
    assert abs(plan.exact.cost - best.exact.cost) <= error
    return plan
