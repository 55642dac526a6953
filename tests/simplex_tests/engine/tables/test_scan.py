"""The two searches for the cells of least reduced cost, against every cell priced by NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simplex
from simplex._engine.control import Control
from simplex._engine.tables.best import DOUBT, Bar, any_cells
from simplex._rounds import reading


def search(cost, here, there, bar):
    """The number of rows that pay, and a mask of the cells found."""
    problem, control = simplex.TransportProblem(np.ones(len(here)), np.ones(len(there)), cost), Control()
    high = np.concatenate([here, there])
    view = reading.read(problem, problem.exact.cost, control)
    paying, cells = view.best_cells(len(here), high, np.zeros(len(high)), bar, control)
    return paying, np.isin(np.arange(len(here) * len(there)), cells).reshape(problem.shape)


@pytest.mark.parametrize("shape", [(3, 2), (40, 1500), (1500, 1403)])
def test_a_scan_finds_the_least_cell_of_every_line(shape):
    rng = np.random.default_rng(1)
    cost = np.where(rng.random(shape) < 0.3, np.inf, rng.random(shape))
    here, there = (rng.random(size) for size in shape)
    price = cost + (here[:, None] - there)
    _, found = search(cost, here, there, any_cells())
    assert all((np.where(found, price, np.inf).min(axis) == price.min(axis)).all() for axis in (0, 1))
    assert found.sum() <= 5 * sum(shape)
    assert search(cost, here, there, Bar(0.5, 0.0, DOUBT, 0))[0] == (price.min(1) < -0.5).sum()


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.sampled_from(["sqeuclidean", "euclidean", "cityblock", "chebyshev"]))
def test_boxes_miss_no_row_that_pays(seed, metric):
    rng = np.random.default_rng(seed)
    axes, (height, width) = rng.integers(1, 4), rng.integers(1, 700, 2)
    x, y = rng.integers(0, rng.choice([4, 1000]), (height, axes)), rng.integers(0, 999, (width, axes))
    table = simplex.model.Distances(x, y, metric)
    cost = table.whole().values
    there = (cost + rng.integers(0, 300, (height, 1)))[:: rng.integers(1, 300)].min(0).astype(float)
    here = (there - cost).max(1) - (rng.random(height) < 0.2) * 2.0**-20
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "HELD_CELLS", 0)
        patch.setattr(reading, "HELD_SIDE", 0)
        paying, found = search(table, here, there, Bar(2.0**-25, 0.0, DOUBT, 0))
    pays = cost + (here[:, None] - there) < -(2.0**-25)
    assert paying == pays.any(1).sum() == (pays & found).any(1).sum()


def test_boxes_take_work_in_proportion_to_the_points():
    def work(count):
        x, y = np.random.default_rng(0).random((2, count, 2))
        problem, control = (
            simplex.TransportProblem(*np.ones((2, count)), simplex.model.Distances(x, 2 * y, "sqeuclidean")),
            Control(),
        )
        high = np.concatenate([(x * x).sum(1), 2 * (y * y).sum(1)])
        reading.read(problem, problem.exact.cost, control).best_cells(
            count, high, 0 * high, any_cells(), control
        )
        return control.runtime["done"].item()

    assert work(64_000) < 28 * work(4000)
