"""`lapjv`, with the arguments and results of the package lap."""

import math
from typing import Any

import numpy as np

from simplex._api.functions import assignment
from simplex._numbers import Array

__all__ = ["lapjv"]


def lapjv(
    cost: Any, extend_cost: bool = False, cost_limit: float = math.inf, return_cost: bool = True
) -> tuple[Any, ...]:
    """The total, each row's column and each column's row, which are -1 where there is none.

    A matrix that is not square needs `extend_cost`. Under a `cost_limit`, a pair is made only where it pays.
    Where no whole pairing avoids the costs of `inf`, the fewest are used, and the total is `inf`.

    >>> total, x, y = lapjv(np.array([[0.1, 0.9, 0.4], [0.8, 0.9, 0.9]]), extend_cost=True, cost_limit=0.7)
    >>> total, x.tolist(), y.tolist()
    (0.1, [0, -1], [0, -1, -1])
    """
    matrix = np.asarray(cost)
    if matrix.ndim != 2:
        raise ValueError("2-dimensional array expected")
    height, width = matrix.shape
    if height != width and not extend_cost:
        raise ValueError(
            "Square cost array expected. If cost is intentionally non-square, pass extend_cost=True."
        )
    if cost_limit == math.inf:
        found = assignment(matrix, amount="max")
    else:
        found = assignment(
            matrix if matrix.dtype.kind == "f" else matrix.astype(float), cost_limit=cost_limit
        )
    (rows, columns), total, mates = found, float(found.cost), np.empty(height + width, np.int32)
    mates.fill(-1)
    x, y = mates[:height], mates[height:]
    x[rows], y[columns] = columns, rows
    if cost_limit == math.inf and len(rows) < min(height, width):
        _pair_the_rest(x, y)
        total = math.inf
    return (total, x, y) if return_cost else (x, y)


def _pair_the_rest(x: Array, y: Array) -> None:
    rows, columns = np.flatnonzero(x < 0), np.flatnonzero(y < 0)
    rows, columns = rows[: len(columns)], columns[: len(rows)]
    x[rows], y[columns] = columns, rows
