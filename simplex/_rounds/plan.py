"""A table in one call of the engine: the cost now, and the shipments and the rest when they are asked for."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from ettree._arrays import Array, Floats
from simplex._engine.contract import ROOT, Forest
from simplex._engine.control import Control
from simplex._engine.matrix import Matrix
from simplex._engine.tables import default
from simplex._engine.tables.amounts import FAULT, FIGURES, Amounts
from simplex._engine.tables.rounds import FLOATS, INTEGERS, Goal
from simplex._model import Shipments, TransportProblem
from simplex._model.balance import rounding_of
from simplex._numbers import Numbers, alike, magnitude, nearest_float
from simplex._numbers.digits import Pieces
from simplex._rounds import forest
from simplex._rounds.reading import Reading
from simplex._rounds.results import Deferred, Optimum

WHOLE_CELLS = 2500
"""Up to so many, every cell is an arc."""

TALL_RATIO = 48
"""Of the two sides, from which a sample of the longer tells enough."""

CLUSTERED_SIDE = 100
"""With a shorter one, clusters do not pay for the search for them."""

_METHODS = {
    default.WHOLE: ("simplex",),
    default.SHORTLIST: ("shortlist", "simplex"),
    default.COARSE_TO_FINE: ("coarse to fine", "shortlist", "simplex"),
    default.IN_ORDER: ("coarse to fine", "shortlist", "simplex"),
    default.TALL: ("sampling", "simplex"),
    default.LINE: ("sweep",),
}


def _way(reading: Reading, shape: tuple[int, int]) -> int:
    if not isinstance(reading.costs, Matrix):
        return default.LINE if reading.costs.sources.axes == 1 else default.IN_ORDER
    if shape[0] * shape[1] <= WHOLE_CELLS:
        return default.WHOLE
    if max(shape) >= TALL_RATIO * min(shape):
        return default.TALL
    return default.COARSE_TO_FINE if min(shape) >= CLUSTERED_SIDE else default.SHORTLIST


class FoundPlan:
    """What the engine makes of a table. Unless it `is_proved`, its forest is only a start."""

    def __init__(self, problem: TransportProblem, reading: Reading, kind: Numbers, control: Control) -> None:
        (supply, demand, _), height, nodes = problem.exact, problem.shape[0], sum(problem.shape) + 1
        self._problem, self._kind, self._nodes = problem, kind, reading.nodes
        self._epsilon, figures = max(supply.epsilon, demand.epsilon), np.zeros(FIGURES)
        mass, mass_low, high, low, *rest = np.zeros((7, nodes))
        (given, wanted), self._denominator = alike(supply, demand)
        self._is_whole = given.dtype.kind != "f"
        if not _split(np.concatenate((given, -wanted)), mass[:-1], mass_low[:-1]):
            figures[FAULT] = math.nan
        if reading.nodes is not None:
            mass, mass_low = mass[reading.nodes], mass_low[reading.nodes]
        self._forest, self._amounts = (
            Forest(np.empty(nodes, np.int32), *rest),
            Amounts(mass_low, high, low, figures),
        )
        goal = Goal(FLOATS if kind.is_float else INTEGERS, self._amounts)
        shortage = 1.0 if problem.allow_shortage else 0.99 * rounding_of(self._epsilon, nodes - 1)
        way = _way(reading, problem.shape)
        end = default.solve(control.runtime, reading.costs, way, self._forest, mass, height, goal, shortage)
        control.tick()
        control.ran(*_METHODS[end % default.PROVED], *["simplex"] * (control.pivots > 0))
        self.is_proved = end >= default.PROVED

    def _own_order(self, values: Array) -> Array:
        if self._nodes is None:
            return values
        result = np.empty_like(values)
        result[self._nodes] = values
        return result

    @cached_property
    def forest(self) -> Forest:
        parent, *rest = self._forest
        parent = parent if self._nodes is None else np.where(parent == ROOT, ROOT, self._nodes[parent])
        return Forest(*map(self._own_order, (parent, *rest)))

    def result(self) -> Deferred | Optimum:
        total = self._total()
        return self._optimum() if total is None else Deferred(total, self._shipments, self._optimum)

    def _total(self) -> float | None:
        """As a solution shows it, or None if that takes all the digits."""
        high, low, lost, rounded = self._amounts.figures[:FAULT].tolist()
        sign, denominator = -1 if self._problem.maximize else 1, self._denominator * self._kind.denominator
        if math.isnan(rounded):
            return None
        if denominator == 1 and self._is_whole and not self._epsilon and self._kind.is_integer:
            return None if lost else sign * (int(high) + int(low))
        if denominator == 1:
            return sign * rounded + 0.0
        least, most = (
            nearest_float(Fraction(high) + Fraction(low) + Fraction(end), denominator)
            for end in (-lost, lost)
        )
        return sign * least + 0.0 if least == most else None

    def _amount(self) -> Pieces:
        high, low = map(self._own_order, (self._amounts.high, self._amounts.low))
        return Pieces(forest.as_pieces(high, low, self._is_whole, 61), self._denominator, self._epsilon)

    def _shipments(self) -> Shipments:
        shape = self._problem.shape
        amount = self._amount().numbers().toarray() if self._is_whole else self._own_order(self._amounts.high)
        nodes, rows, columns = forest.cells_of(self.forest.parent, shape[0])
        used = np.flatnonzero(self._own_order(self._amounts.high)[nodes])
        used = used[np.argsort(rows[used] * shape[1] + columns[used])]
        return Shipments(rows[used], columns[used], amount[nodes[used]], shape)

    def _optimum(self) -> Optimum:
        return forest.optimum(self._problem, self.forest, self._amount())


def _split(masses: Array, high: Floats, low: Floats) -> bool:
    """Write the masses as sums of two floats. False if these are only in proportion to them, and rounded."""
    if masses.dtype.hasobject:
        high[:] = masses / (magnitude(masses) or 1)
        return False
    high[:] = masses
    if masses.dtype.kind == "f" or (largest := magnitude(masses)) <= 2**53:
        return True
    low[:] = masses - high.astype(np.int64) if largest < 2**62 else 0
    return largest < 2**62
