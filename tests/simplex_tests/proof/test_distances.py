"""The proof's two shortcuts between points must miss no cell that pricing all of them finds."""

import numpy as np
import pytest
from hypothesis import given, settings

import simplex
from simplex._proof import distances
from tests.simplex_tests.rounds.tables import any_distances, generators


@settings(max_examples=300)
@given(generators)
def test_no_failing_cell_is_missed(rng):
    axes = rng.choice([1, 2, 3, 6])
    table = any_distances(rng, *rng.integers(1, 200, 2), axes).exact.cost
    cost = table.whole().values.astype(float)
    there = (cost + cost[:, :1] * rng.random())[:: rng.integers(1, 50)].min(0)
    here = (there - cost).max(1)
    here = np.where(rng.random(len(here)) < 0.3, np.nextafter(here, -np.inf), here)
    search = distances.by_boxes if axes < 6 or table.points.metric > 1 else distances.by_products
    found = np.zeros(table.shape, bool)
    for cells in search(table.points, here, there):
        found[cells] = True
    assert (found == (cost + here[:, None] < there)).all()


@pytest.mark.parametrize("axes", [1, 2, 40])
def test_prices_that_hide_a_better_plan_are_caught(axes):
    x, y = np.random.default_rng(axes).integers(0, 1000, (2, 500, axes))
    plan = simplex.transport_points(x, y, *np.ones((2, 500), int))
    plan.verify()
    row, column, _ = next(iter(plan.shipments))
    plan.supply_price[row] += 10**7
    plan.demand_price[column] -= 10**7
    with pytest.raises(simplex.VerificationError, match="though it could carry more"):
        plan.verify()
