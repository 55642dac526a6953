"""The cells of a table that pay under exact potentials, or that cross a cut, with no arc for each cell.

Cells are flat positions. Where two floats for each potential are too few to tell, every cell is priced in
floats, and those that this leaves in doubt exactly.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Flags, Floats
from simplex._engine.control import Control
from simplex._engine.matrix import FLOAT_LIMIT, MARGIN, WHOLE_LIMIT
from simplex._engine.tables.best import DOUBT, Bar, any_cells
from simplex._model import CostTable, TransportProblem
from simplex._numbers import Exact, Numbers, linear_sum, nearest_float
from simplex._rounds.reading import Reading

_BLOCK_CELLS = 1 << 16  # priced by NumPy at a time, which keeps its temporaries in the cache
_MOST_IN_A_ROW = 5


class Pricer(NamedTuple):
    problem: TransportProblem
    table: CostTable
    reading: Reading
    control: Control

    def worth(self, potential: Numbers) -> Numbers:
        """As the engine has them: to minimise, in the units of the costs' numerators, and shown as floats."""
        worth, unit = (
            (-potential if self.problem.maximize else potential).as_integers(),
            self.table.kind.denominator,
        )
        return Numbers(
            worth.values if unit == 1 else worth.values.astype(object) * unit, worth.denominator, epsilon=1
        )

    def near(self, potential: Floats) -> Array:
        """A few cells of least reduced cost in each line. The potentials are the engine's, for the lines."""
        return self.reading.best_cells(self.table.shape[0], potential, potential, any_cells(), self.control)[
            1
        ]

    def crossing(self, behind: Flags) -> Array:
        """Each line's cheapest few allowed cells from a row behind a cut to a column beyond."""
        height = self.table.shape[0]
        return self.near(
            np.concatenate([np.where(behind[:height], 0, np.inf), np.where(behind[height:], -np.inf, 0)])
        )

    def margin(self, total: Exact) -> float:
        """By how much a cell may pay beside a plan of this cost, in the units of the costs' numerators."""
        kind, problem = self.table.kind, self.problem
        if not (kind.is_float and total):
            return 0.0
        shipped = min(problem.exact.supply.total(), problem.exact.demand.total())
        margin = MARGIN * abs(nearest_float(Fraction(total) / shipped))
        return margin if math.isfinite(margin) else 0.0

    def paying(self, potential: Numbers, margin: float, listed: Array) -> Array | None:
        """Some unlisted cells that pay by more than `margin`, if any does. None if floats might overflow.

        Where a listed cell pays, it may hide the others of its row.
        """
        kind, height = self.table.kind, self.table.shape[0]
        scaled = self.worth(potential)
        high = scaled.toarray()
        size = float(np.abs(high).max())
        if not size < FLOAT_LIMIT:
            return None
        is_whole = not kind.is_float and (self.problem.cost_limit or 0) * kind.denominator % 1 == 0
        if is_whole and size < WHOLE_LIMIT:
            bar, low = Bar(0.5, -0.5, 0.0, 0), 0 * high
        elif margin > 2.0**-100 * size + 2.0**-1000:
            bar, low = Bar(margin / 2, -margin / 2, DOUBT, 0), linear_sum(scaled, Numbers(-high)).toarray()
        else:
            return self._paying_among_all(potential, high, margin, np.sort(listed))
        paying, cells = self.reading.best_cells(height, high, low, bar, self.control)
        return np.setdiff1d(cells[: len(cells) * bool(paying)], listed)

    def _paying_among_all(self, potential: Numbers, near: Floats, margin: float, listed: Array) -> Array:
        (height, width), size, found = self.table.shape, float(np.abs(near).max()), []
        error, step = DOUBT * size + np.finfo(float).tiny * bool(size), _BLOCK_CELLS // width + 1
        for start in range(0, height, step):
            block = self.table.rows(start, min(start + step, height))
            with np.errstate(all="ignore"):
                cost = np.multiply(block.values, -1.0 if self.problem.maximize else 1.0, dtype=np.float64)
                price = (cost + (near[start : start + len(block), None] - near[height:])).ravel()
            first, last = np.searchsorted(listed, [start * width, (start + step) * width])
            price[listed[first:last] - start * width] = np.inf
            if block.missing is not None:
                price[block.missing.ravel()] = np.inf
            below = np.flatnonzero(price < -margin - error)
            if len(below):
                cells, price = start * width + below, price[below]
            else:
                cells, price = self._exactly(
                    potential, margin, start * width + np.flatnonzero(price < error - margin)
                )
            found.append(cells[np.argsort(price, kind="stable")[: last - first + _MOST_IN_A_ROW * step]])
            self.control.tick()
        return np.concatenate(found)

    def _exactly(self, potential: Numbers, margin: float, cells: Array) -> tuple[Array, Array]:
        """Those of the cells that pay, and the numerators of their reduced costs."""
        rows, columns = np.divmod(cells, self.table.shape[1])
        cost = self.table.cells(rows, columns)
        reduced = linear_sum(cost, potential[rows], -potential[self.table.shape[0] + columns])
        price = (-reduced if self.problem.maximize else reduced).values
        paying = np.asarray(
            price < -math.floor(Fraction(margin) * reduced.denominator / cost.denominator), bool
        )
        return cells[paying], price[paying]
