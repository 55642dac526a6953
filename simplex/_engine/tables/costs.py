"""Where a table's costs come from: a matrix, or points. They are floats to minimise, and inf if forbidden."""

import numpy as np

from ettree._arrays import Indices
from ettree._compile import Function, Runtime, by_class, empty
from simplex._engine.contract import Forest
from simplex._engine.matrix import Matrix, entry
from simplex._engine.tables import boxes, scan
from simplex._engine.tables.best import Bar
from simplex._engine.tables.points import Cloud, Points, distance

Costs = Matrix | Points


def by_costs(for_matrix: Function, for_points: Function) -> Function:
    return by_class(lambda kind: for_matrix if kind is Matrix else for_points)


def _scan(matrix: Matrix, runtime: Runtime, forest: Forest, bar: Bar, best: Indices) -> int:
    return scan.scan(runtime, matrix, forest, bar, best)


def _search(points: Points, runtime: Runtime, forest: Forest, bar: Bar, best: Indices) -> int:
    return boxes.search(runtime, points, forest, bar, best)


cell = by_costs(entry, distance)
"""cell(costs, row, column) -> its cost."""

find_best = by_costs(_scan, _search)
"""find_best(costs, runtime, forest, bar, best) -> the rows that pay. See `Bar`."""

kept_by = by_costs(lambda matrix: scan.KEPT, lambda points: boxes.KEPT)
"""kept_by(costs) -> the places in `best` for each line."""

sources_of = by_costs(
    lambda matrix, runtime: Cloud(empty(runtime, 0, np.float64), 0, 0), lambda points, runtime: points.sources
)
"""sources_of(costs, runtime) -> a cloud, which is empty for a matrix."""
