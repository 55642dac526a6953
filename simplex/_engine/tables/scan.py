"""One pass over a matrix, for the cells of least reduced cost in each row and each column.

The cells of a line are dealt into a few bins by position, and each bin keeps its least. That is near
enough to the line's few least, includes the very least, and needs no branch, so it runs on vector
registers. A cell's position rides in the last bits of its reduced cost, as row xor column, so that the
lines break their ties differently.
"""

import numpy as np

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, bits_of, empty, float_of, inline, routine, spend, step
from ettree._compile.lanes import WIDTH, lesser, load, numbered, splat, store, tagged
from simplex._engine.contract import Forest
from simplex._engine.matrix import Matrix, entries, entry, expect, least_value, lower_to_row
from simplex._engine.tables.best import NONE, Bar
from simplex._engine.tables.plan import reduced_cost

KEPT = 5
"""Bins for each line. The number is odd, so that the rows of an image fall into different ones."""

_TURN = KEPT * WIDTH  # columns, after which both the bins and the lanes start again
_SURE = 1 - 2.0**-20  # of a reduced cost, whatever position rides in it


@routine
def scan(runtime: Runtime, matrix: Matrix, forest: Forest, bar: Bar, best: Indices) -> int:
    _, height, width, _ = matrix
    there, of_columns = empty(runtime, width, np.float64), empty(runtime, KEPT * width, np.float64)
    least, mask, paying = empty(runtime, _TURN, np.float64), WIDTH - 1, 0
    while mask < max(height, width):
        mask += mask + 1
    for j in range(width):
        there[j] = _shifted(forest.high[height + j], bar.doubt)
    for j in range(len(of_columns)):
        of_columns[j] = np.inf
    for row in range(height):
        here, bins = _shifted(forest.high[row], -bar.doubt), of_columns[row % KEPT * width :]
        _scan_row(matrix, row, here, there, mask, least, bins)
        lowest = np.inf
        for k in range(KEPT):
            key = np.inf
            for j in range(k, min(width, _TURN), KEPT):
                key = _less(least[j], key)
            best[KEPT * row + k], lowest = _line(key, bar, mask, row), min(lowest, key)
        if lowest < -_SURE * bar.margin or (
            bits_of(lowest) < 0 and not bar.margin
        ):  # a tiny one may read -0.0
            paying += _pays(matrix, forest, row, bits_of(lowest) & mask ^ row, bar.margin, best)
        spend(runtime, width // 4 + 20, 0)
    for j in range(width):
        for k in range(KEPT):
            best[KEPT * (height + j) + k] = _line(of_columns[k * width + j], bar, mask, j)
    return paying


@inline
def _shifted(potential: float, share: float) -> float:
    return potential + share * abs(potential) if share else potential


@inline
def _less(key: float, best: float) -> float:
    """A forbidden cell's key is NaN, and never wins."""
    return key if key < best else best


@inline
def _line(key: float, bar: Bar, mask: int, own: int) -> int:
    return bits_of(key) & mask ^ own if key < bar.reach else NONE


@inline
def _scan_row(
    matrix: Matrix, row: int, here: float, there: Floats, mask: int, least: Floats, bins: Floats
) -> None:
    end, place = matrix.width & -WIDTH, 0
    for j in range(0, _TURN, WIDTH):
        store(least, j, splat(np.inf))
    for j in range(0, end, WIDTH):
        expect(matrix, row, j)
        keys = tagged(entries(matrix, row, j) + (splat(here) - load(there, j)), mask, numbered(row ^ j))
        store(bins, j, lesser(keys, load(bins, j)))
        store(least, place, lesser(keys, load(least, place)))
        place = place + WIDTH if place + WIDTH < _TURN else 0
    for j in range(end, matrix.width):
        key = float_of(bits_of(entry(matrix, row, j) + (here - there[j])) & ~mask | row ^ j)
        bins[j], least[place + j - end] = _less(key, bins[j]), _less(key, least[place + j - end])


@step
def _pays(matrix: Matrix, forest: Forest, row: int, column: int, margin: float, best: Indices) -> bool:
    """Price the row's least cell precisely and, if that does not pay after all, the whole row."""
    least = reduced_cost(forest, entry(matrix, row, column), row, matrix.height + column)
    for j in range(0 if least < -margin else matrix.width):
        price = reduced_cost(forest, entry(matrix, row, j), row, matrix.height + j)
        if price < least:
            least, column = price, j
    best[KEPT * row + column % KEPT] = column
    return least < -margin


@routine
def reduce_lines(runtime: Runtime, matrix: Matrix, potential: Floats) -> None:
    """Potentials that leave each row and each column a cell of reduced cost 0. They must be 0 before."""
    _, height, width, _ = matrix
    price = empty(runtime, width, np.float64)
    for j in range(width):
        price[j] = np.inf
    for row in range(height):
        base = least_value(matrix, potential[height:], row)
        potential[row] = -base if base < np.inf else 0.0
        lower_to_row(matrix, price, row, -potential[row])
        spend(runtime, width // 4, 0)
    for j in range(width):
        potential[height + j] = price[j] if price[j] < np.inf else 0.0
