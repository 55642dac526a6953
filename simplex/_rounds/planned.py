"""Asking the engine for a table's plan, and reading its answer. No Numba is loaded."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Floats
from simplex._engine.contract import ROOT, Forest
from simplex._engine.tables import answer as layout
from simplex._engine.tables.answer import FAULT, FIGURES, LIMIT, RUNS, WAY
from simplex._model import Shipments, TransportProblem
from simplex._model.balance import rounding_of
from simplex._model.results import Witness
from simplex._numbers import nearest_float
from simplex._numbers.digits import Pieces
from simplex._rounds import forest
from simplex._rounds.results import Deferred, Optimum

WHOLE_CELLS = 2500
"""Up to so many, every cell is an arc."""

TALL_RATIO = 48
"""Of the two sides, from which a sample of the longer tells enough."""

CLUSTERED_SIDE = 32
"""With a shorter one, clusters do not pay for the search for them."""

_METHODS = {
    layout.WHOLE: ("simplex",),
    layout.SHORTLIST: ("shortlist", "simplex"),
    layout.COARSE_TO_FINE: ("coarse to fine", "shortlist", "simplex"),
    layout.IN_ORDER: ("coarse to fine", "shortlist", "simplex"),
    layout.TALL: ("sampling", "simplex"),
    layout.LINE: ("sweep",),
    layout.PAIRING: ("shortest paths",),
    layout.AUCTION: ("shortest paths", "auction"),
}


def new_answer(height: int, width: int, limit: float | None = None) -> Floats:
    """With the way for a matrix of this shape. The masses are to follow the figures, and then any amount.

    A partial plan has a limit, which is inf if its amount is given, and NaN for the most.
    """
    answer = np.zeros(FIGURES + RUNS * (height + width + (1 if limit is None else 2)))
    if limit is not None:
        answer[LIMIT] = limit
    if height * width > WHOLE_CELLS:
        short, long = sorted((height, width))
        is_large = short >= CLUSTERED_SIDE
        answer[WAY] = (
            layout.TALL
            if long >= TALL_RATIO * short
            else layout.COARSE_TO_FINE
            if is_large
            else layout.SHORTLIST
        )
    return answer


def is_partial(answer: Floats, shape: tuple[int, int]) -> bool:
    return len(answer) > FIGURES + RUNS * (sum(shape) + 1)


def allowed_shortage(allow_shortage: bool, epsilon: float, nodes: int) -> float:
    """As a share of the masses. Where it is a close call, the exact rounds decide."""
    return 2.0 if allow_shortage else 0.99 * rounding_of(epsilon, nodes)


def methods(answer: Floats) -> tuple[str, ...]:
    return _METHODS[int(answer[WAY])] + ("simplex",) * bool(
        answer[WAY] == layout.LINE and answer[layout.PIVOTS]
    )


def total(answer: Floats, sign: int, is_integer: bool, denominator: int = 1) -> float | None:
    """As a solution shows it, or None if that takes all the digits."""
    high, low, lost, rounded = answer[:FAULT].tolist()
    if math.isnan(rounded) or (is_integer and lost):
        return None
    if denominator == 1:
        return sign * (int(high) + int(low)) if is_integer else sign * rounded + 0.0
    middle = Fraction(high) + Fraction(low)
    least, most = (nearest_float(middle + Fraction(end), denominator) for end in (-lost, lost))
    return sign * least + 0.0 if least == most else None


class Planned(NamedTuple):
    answer: Floats
    shape: tuple[int, int]
    is_whole: bool
    """Whether the masses are integers, over `denominator`."""
    epsilon: float
    denominator: int = 1
    nodes: Array | None = None
    """The problem's node for each of the engine's, if they differ."""
    is_most: bool = False
    """Whether the engine has looked for a bottleneck."""

    def _run(self, run: int, dtype: type = np.float64) -> Array:
        """In the order of the problem's nodes."""
        values = self.answer[FIGURES:].reshape(RUNS, -1)[run]
        values = values.view(dtype)[: len(values)]
        if self.nodes is None:
            return values
        result = np.empty_like(values)
        result[self.nodes] = values
        return result

    def _parent(self) -> Array:
        parent = self._run(layout.PARENT, np.int32)
        return parent if self.nodes is None else np.where(parent == ROOT, ROOT, self.nodes[parent])

    def forest(self) -> Forest:
        return Forest(self._parent(), *map(self._run, (layout.COST, layout.POTENTIAL, layout.POTENTIAL_LOW)))

    def _amount(self) -> Pieces:
        high, low = (self._run(run)[: sum(self.shape)] for run in (layout.AMOUNT, layout.AMOUNT_LOW))
        return Pieces(forest.as_pieces(high, low, self.is_whole, 61), self.denominator, self.epsilon)

    def shipments(self) -> Shipments:
        (nodes, rows, columns), amount = (
            forest.cells_of(self._parent(), self.shape),
            self._run(layout.AMOUNT),
        )
        used = amount[nodes].nonzero()[0]
        used = used[(rows[used] * self.shape[1] + columns[used]).argsort()]
        amount = self._amount().numbers().toarray() if self.is_whole else amount
        return Shipments(rows[used], columns[used], amount[nodes[used]], self.shape)

    def witness(self) -> Witness:
        """On a line, the cells are in the order of their staircase."""
        runs, lines = self.answer[FIGURES:].reshape(RUNS, -1), sum(self.shape)
        nodes, rows, columns = forest.cells_of(runs[layout.PARENT].view(np.int32), self.shape)
        if self.answer[WAY] == layout.LINE:
            order = np.argsort(rows + columns, kind="stable")  # it merges the two sides' runs
            nodes, rows, columns = nodes.take(order), rows.take(order), columns.take(order)
        amount, amount_low = runs[layout.AMOUNT].take(nodes), runs[layout.AMOUNT_LOW].take(nodes)
        high, low = runs[layout.POTENTIAL, :lines], runs[layout.POTENTIAL_LOW, :lines]
        return Witness(
            rows, columns, amount, amount_low, high, low, None if self.nodes is None else self.nodes[:lines]
        )

    def _cut(self) -> Array | None:
        return np.flatnonzero(self._run(layout.MASS)) if self.is_most else None

    def optimum(self, problem: TransportProblem) -> Optimum:
        return forest.optimum(problem, self.forest(), self._amount())._replace(cut=self._cut())

    def deferred(self, cost: float) -> Deferred:
        return Deferred(cost, self.shipments, self.optimum, self.witness, self._cut())
