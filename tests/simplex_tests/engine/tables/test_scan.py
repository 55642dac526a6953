import numpy as np
import pytest

from simplex._engine.control import Control
from simplex._engine.tables import scan
from simplex._engine.tables.costs import Matrix


@pytest.mark.parametrize("shape", [(3, 2), (40, 1500), (1500, 1400)])
def test_a_scan_finds_the_least_cell_of_every_line_once(shape):
    rng = np.random.default_rng(1)
    cost, forbidden = rng.random(shape), rng.random(shape) < 0.3
    here, there = (rng.random(size) for size in shape)
    price = np.where(forbidden, np.inf, cost + (here[:, None] - there))
    bins = scan.scan(Matrix(cost, forbidden, 1.0), here, there, Control())
    rows, columns, prices = bins.new_cells()
    assert prices == pytest.approx(price[rows, columns], rel=1e-8)
    assert len(set(zip(rows, columns, strict=True))) == len(rows)
    found = np.full(shape, np.inf)
    found[rows, columns] = price[rows, columns]
    assert all((found.min(axis) == price.min(axis)).all() for axis in (0, 1))
    assert bins.lowest() == pytest.approx(min(0, price.min()), rel=1e-8)
    assert len(bins.new_cells(rows[::2], columns[::2])[0]) == len(rows) // 2
