"""Where a table's costs come from. Here they are floats to minimise, and a forbidden cell costs inf."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Flags, Floats
from ettree._compile import by_class
from simplex._model import CostTable, Distances
from simplex._model.points import CHEBYSHEV, CITYBLOCK, EUCLIDEAN, Points


class Matrix(NamedTuple):
    values: Array
    """C-contiguous, of int64, float64 or float32."""
    forbidden: Flags
    """Of the same shape, or empty."""
    sign: float

    def cells(self, rows: Array, columns: Array) -> Floats:
        costs = np.multiply(self.values[rows, columns], self.sign, dtype=np.float64)
        return np.where(self.forbidden[rows, columns], np.inf, costs) if self.forbidden.size else costs

    def part(self, rows: Array, columns: Array) -> "Matrix":
        index = np.ix_(rows, columns)
        return Matrix(
            self.values[index], self.forbidden[index] if self.forbidden.size else self.forbidden, self.sign
        )


Costs = Matrix | Points


def for_scanning(table: CostTable, maximize: bool) -> Costs | None:
    """The numerators of a table's costs, or None where compiled code cannot read them."""
    if isinstance(table, Distances):
        return None if maximize else table.points
    values, missing = table.whole().values, table.whole().missing
    forbidden = np.empty((0, 0), bool) if missing is None else np.ascontiguousarray(missing)
    return None if values.dtype == object else Matrix(values, forbidden, -1.0 if maximize else 1.0)


def _matrix_row(matrix: Matrix, row: int, start: int, out: Floats) -> None:
    values = matrix.values[row, start:]
    for j in range(len(out)):
        out[j] = matrix.sign * values[j]
    if len(matrix.forbidden):
        forbidden = matrix.forbidden[row, start:]
        for j in range(len(out)):
            out[j] = np.inf if forbidden[j] else out[j]


def _points_row(points: Points, row: int, start: int, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = 0.0
    for axis in range(len(points.sources)):
        here, there = points.sources[axis, row], points.destinations[axis, start:]
        if points.metric == CHEBYSHEV:
            for j in range(len(out)):
                out[j] = max(out[j], abs(here - there[j]))
        elif points.metric == CITYBLOCK:
            for j in range(len(out)):
                out[j] += abs(here - there[j])
        else:
            for j in range(len(out)):
                out[j] += (here - there[j]) * (here - there[j])
    if points.metric == EUCLIDEAN:
        for j in range(len(out)):
            out[j] = np.sqrt(out[j])


read_row = by_class(lambda kind: _matrix_row if kind is Matrix else _points_row)
"""read_row(costs, row, start, out): fill `out` with a row's costs from column `start` on."""
