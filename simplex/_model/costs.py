"""The forms that the costs of a transportation problem take: a table of cells, or a list of routes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from simplex._base import public
from simplex._numbers import Array, Numbers
from simplex._pickling.content import Pickled
from simplex.limits import check_size

_BLOCK_CELLS = 1 << 18  # two megabytes, which stay in the cache


@public("simplex")
class Routes(NamedTuple):
    """Sparse costs for `transport`: only the routes listed are allowed. A pair may be listed twice.

    `source` and `destination` are indices. `capacity` and `lower` bound the amount on each route.
    """

    source: Any
    destination: Any
    cost: Any
    capacity: Any = None
    lower: Any = None


class CostTable(Pickled, ABC):
    """A cost for each source and destination, which need not be held in memory.

    Both methods must give the very same number for a cell. Forbidden cells are `missing`.
    """

    shape: tuple[int, int]

    @abstractmethod
    def cells(self, rows: Array, columns: Array) -> Numbers:
        """The costs of the cells `(rows[k], columns[k])`."""

    @abstractmethod
    def rows(self, start: int, stop: int) -> Numbers:
        """The rows from `start` up to `stop`, as a matrix."""

    def whole(self) -> Numbers:
        return self.rows(0, self.shape[0])

    @property
    def kind(self) -> Numbers:
        """No cells, but their dtype, denominator and precision."""
        return self.rows(0, 0)

    def blocks(self) -> Iterator[tuple[int, Numbers]]:
        """The whole table in pieces of a few megabytes, each with the number of its first row."""
        height, width = self.shape
        step = max(1, _BLOCK_CELLS // max(width, 1))
        for start in range(0, height, step):
            yield start, self.rows(start, min(start + step, height))

    def routes_at(self, rows: Array, columns: Array) -> Routes:
        return Routes(rows, columns, self.cells(rows, columns))

    def routes(self) -> Routes:
        """Every allowed cell, row by row."""
        height, width = self.shape
        check_size(height + width, height * width)
        rows, columns = np.indices(self.shape, np.int32).reshape(2, height * width)
        matrix = self.whole()
        cost = Numbers(matrix.values.ravel(), matrix.denominator, None, matrix.epsilon)
        if matrix.missing is None:
            return Routes(rows, columns, cost)
        allowed = ~matrix.missing.ravel()
        return Routes(rows[allowed], columns[allowed], cost[allowed])


@public("simplex.model")
class CostMatrix(CostTable):
    """Costs held as a C-contiguous matrix."""

    _stored = ("shape", "matrix")

    def __init__(self, matrix: Numbers) -> None:
        self.matrix = matrix
        self.shape = (matrix.shape[0], matrix.shape[1])

    def cells(self, rows: Array, columns: Array) -> Numbers:
        return self.matrix[rows, columns]

    def rows(self, start: int, stop: int) -> Numbers:
        return self.matrix[start:stop]

    def whole(self) -> Numbers:
        return self.matrix


def already_checked(matrix: Array) -> CostMatrix:
    """For a matrix that a solve has accepted. It raises nothing, even if that was overwritten since."""
    if matrix.dtype.kind != "f":
        return CostMatrix(Numbers(np.ascontiguousarray(matrix, np.int64)))
    values = np.ascontiguousarray(matrix)
    missing = ~np.isfinite(values)
    return CostMatrix(
        Numbers(values, 1, missing if missing.any() else None, float(np.finfo(values.dtype).eps))
    )
