"""The proof of a large plan in floats, with a bound on every rounding.

It is many times as quick as exact arithmetic, but it only accepts. Where it has any doubt, `optimum` decides
and names the fault. Each comparison is written so that NaN fails it.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ettree._arrays import Floats
from simplex._model import CostTable, Distances, Shipments, TransportProblem
from simplex._model.balance import rounding_of
from simplex._model.points import SQUARED, Points
from simplex._model.results import Witness
from simplex._numbers import Array, alike, magnitude, nearest_float
from simplex._numbers.digits import exact_dot
from simplex._proof.prices import RELATIVE_ERROR, doubtful_cells

_UNIT = 2.0**-53  # the relative error of one rounding
_WHOLE = 2**52  # whole numbers below this add up exactly
_LEAST, _MOST = 2.0**-400, 2.0**400  # sums in between are far from underflow and overflow
_SHARE = 0.04  # of the margin, for the shipments' reduced costs, and for the place of a surplus
_PART = 1 << 13  # cells at a time, which keeps the temporaries in the cache


def proves(problem: TransportProblem, witness: Witness, total: float, shown: Shipments | None) -> bool:
    """Whether the witness is an optimal plan of this total, and has the shipments that were shown, if any."""
    (supply, demand, table), height = problem.exact, problem.shape[0]
    sides, unit = alike(supply, demand)
    if not isinstance(table, CostTable) or problem.amount is not None or not len(witness.rows):
        return False
    mass = np.concatenate(sides)
    if mass.dtype.hasobject or table.kind.values.dtype.hasobject:
        return False
    if (order := witness.order) is not None:
        is_listed = np.zeros(len(mass), bool)
        is_listed[order] = True
        if not (isinstance(table, Distances) and is_listed.all() and order.min() >= 0):
            return False
        if len(order) != len(mass) or order[:height].max() >= height:
            return False
        mass, table = mass.take(order), table.reordered(order[:height], order[height:] - height)
    with np.errstate(all="ignore"):
        check = _Check(problem, table, witness)
        return bool(
            check.is_tight()
            and check.is_balanced(mass)
            and check.costs(total, unit)
            and (shown is None or check.shows(shown, unit))
            and check.none_pays()
        )


class _Check:
    """`table` has the lines in the witness's order. Among integer costs all is exact, with no margin."""

    def __init__(self, problem: TransportProblem, table: CostTable, witness: Witness) -> None:
        self.problem, self.table, self.witness = problem, table, witness
        self.height, self.sign = table.shape[0], -1.0 if problem.maximize else 1.0
        self.cells, self.is_whole = table.cells(witness.rows, witness.columns), not table.kind.is_float
        self.cost = self.cells.values.astype(np.float64, copy=False)
        self.shipped, self.turnover = (
            witness.amount.sum(),
            np.einsum("i,i", witness.amount, np.abs(self.cost)),
        )
        self.margin = 0.0 if self.is_whole else float(RELATIVE_ERROR) * self.turnover / self.shipped
        self.has_whole_amounts = self.shipped < _WHOLE and _are_whole(witness.amount, witness.amount_low)

    def is_tight(self) -> bool:
        """The numbers are in range, and the shipments' reduced costs are 0, or near enough."""
        rows, columns, amount, amount_low, high, low, _ = self.witness
        if not (_LEAST < self.shipped < _MOST and self.turnover < _MOST and amount.min() >= 0):
            return False
        if np.any(self.cells.missing) or not (_is_rest(amount_low, amount) and _is_rest(low, high)):
            return False
        if self.is_whole:
            is_exact = _are_whole(high, low) and max(magnitude(high), magnitude(self.cost)) < _WHOLE
            return is_exact and not self._reduced(rows, columns, self.cost)[0].any()
        loss = 0.0
        for part in _parts(rows):
            reduced, doubt = self._reduced(rows[part], columns[part], self.cost[part])
            loss += np.einsum("i,i", amount[part], np.abs(reduced) + doubt)
        return self.turnover > _LEAST and loss <= _SHARE * self.margin * self.shipped

    def _reduced(self, rows: Array, columns: Array, cost: Floats) -> tuple[Floats, Floats | float]:
        """The cells' reduced costs, and bounds on their errors."""
        high, low, height = self.witness.high, self.witness.low, self.height
        rise = high.take(rows) - high[height:].take(columns)
        reduced = rise + cost if self.sign > 0 else rise - cost
        if self.is_whole:
            return reduced, 0.0
        rest = low.take(rows) - low[height:].take(columns)
        return reduced + rest, 4 * _UNIT * (np.abs(cost) + np.abs(rise) + np.abs(rest))

    def _by_lines(self, values: Floats | None) -> Floats:
        sides = zip(self.witness[:2], self.table.shape, strict=True)
        return np.concatenate([np.bincount(lines, values, size) for lines, size in sides])

    def is_balanced(self, mass: Array) -> bool:
        """Each line is met but for its leeway, unless it is on the side that has more."""
        (supply, demand, _), (_, _, amount, amount_low, *_) = self.problem.exact, self.witness
        share, size = rounding_of(max(supply.epsilon, demand.epsilon), len(mass)), mass.sum(dtype=np.float64)
        doubt = leeway = np.zeros(1)
        if self.has_whole_amounts and not share and size < _WHOLE:
            left = mass - self._by_lines(amount)
        elif share and size < (_MOST if mass.dtype.kind == "f" else _WHOLE):
            leading, rest = _split(amount, self.shipped)
            rest += amount_low
            left = mass - self._by_lines(leading) - self._by_lines(rest)
            doubt = 2 * _UNIT * ((self._by_lines(None) + 2) * self._by_lines(np.abs(rest)) + np.abs(left))
            leeway = np.multiply(0.99 * share, mass, dtype=np.float64) - doubt
        else:
            return False
        is_idle, height = left > leeway, self.height
        if not (left >= -leeway).all():
            return False
        if not is_idle.any():
            return True
        is_surplus = bool(is_idle[:height].any())
        side, other = (slice(height), slice(height, None))[:: 1 if is_surplus else -1]
        gap = left[side].sum() - left[other].sum()
        error = np.sum(doubt) + 2 * _UNIT * len(left) * np.abs(left).sum() if share else 0.0
        if is_idle[other].any() or not gap > error:
            return False
        if is_surplus or self.problem.allow_shortage:
            return self._is_worth_least(side, is_idle[side], is_surplus)
        return gap + error <= 0.99 * share * size and (left - leeway).max() <= gap + error

    def _is_worth_least(self, side: slice, is_idle: Array, is_surplus: bool) -> bool:
        """Whether no line of the side that has more would be a better place for that."""
        rows, columns, amount, _, high, low, _ = self.witness
        busy, high, low = (rows if is_surplus else columns)[amount > 0], high[side], low[side]
        worth = ((high - high[busy[0]]) + (low - low[busy[0]])) * (1 if is_surplus else -1)
        most, least = worth[is_idle].max(), worth[busy].min()
        doubt = 0.0 if self.is_whole else 8 * _UNIT * (abs(most) + abs(least) + magnitude(low))
        return most - least + doubt <= _SHARE * self.margin

    def costs(self, total: float, unit: int) -> bool:
        """Whether that is the true total, or the float that is nearest to it. Amounts are over `unit`."""
        (_, _, amount, amount_low, *_), unit = self.witness, unit * self.cells.denominator
        if self.has_whole_amounts:
            true = exact_dot(self.cells.values, amount.astype(np.int64))
            return total * unit == true if isinstance(total, int) else total == nearest_float(true, unit)
        high = low = size = 0.0
        for part in _parts(amount):
            product, error = _two_product(amount[part], self.cost[part])
            (leading, rest), more = _split(product, self.turnover), amount_low[part] * self.cost[part]
            high, low, size = (
                high + leading.sum(),
                low + (rest + error + more).sum(),
                size + np.abs(rest).sum(),
            )
        doubt = 2 * _UNIT * (_PART + len(amount) // _PART) * (size + 4 * _UNIT * self.turnover) + _LEAST**2
        return math.isfinite(high + low + doubt) and all(
            total == nearest_float(sum(map(Fraction, (high, low, end))), unit) for end in (-doubt, doubt)
        )

    def shows(self, shown: Shipments, unit: int) -> bool:
        rows, columns, amount, *_, order = self.witness
        if order is not None:
            rows, columns = order.take(rows), order[self.height :].take(columns) - self.height
        used = np.flatnonzero(amount)
        used = used[np.argsort(rows[used] * self.table.shape[1] + columns[used])]
        return (
            unit < _WHOLE
            and np.array_equal(shown.source, rows[used])
            and np.array_equal(shown.destination, columns[used])
            and np.array_equal(shown.amount, amount[used] / unit)
        )

    def none_pays(self) -> bool:
        """Among integers, a cell that pays at all pays 1."""
        table, spare = self.table, 0.5 if self.is_whole else (1 - 2.1 * _SHARE) * self.margin
        if isinstance(table, Distances) and self._worst_on_line(table.points) <= spare:
            return True
        for rows, columns in doubtful_cells(table, self.sign, self.witness.high, 0.99 * spare):
            reduced, doubt = self._reduced(
                rows, columns, table.cells(rows, columns).values.astype(np.float64)
            )
            if not (doubt - reduced <= spare).all():
                return False
        return True

    def _worst_on_line(self, points: Points) -> float:
        """A bound on what any cell pays. It is inf unless the cells climb through sorted points on a line.

        Their true distances form a Monge matrix, so potentials that are tight on such a staircase suit every
        cell. Those of the witness drift from them by sums of its reduced costs.
        """
        if len(points.sources) != 1 or self.sign < 0:
            return math.inf
        (rows, columns, _, _, high, low, _), (x,), (y,) = self.witness, points.sources, points.destinations
        down, across = np.diff(rows), np.diff(columns)
        if not ((x[1:] >= x[:-1]).all() and (y[1:] >= y[:-1]).all() and len(rows) == len(high) - 1):
            return math.inf
        if rows[0] or columns[0] or not ((down + across == 1).all() and (down | across).min(initial=0) >= 0):
            return math.inf
        if self.is_whole:
            return 0.0
        reduced, size = np.empty(len(rows)), 0.0
        for part in _parts(rows):
            tails, heads = rows[part], columns[part] + len(x)
            gap, rest = _two_sum(x.take(tails), -y.take(columns[part]))
            if points.metric == SQUARED:
                cost, error = _two_product(gap, gap)
                error += 2 * gap * rest
            else:
                cost, error = np.abs(gap), np.sign(gap) * rest
            rise, more = _two_sum(high.take(tails), -high.take(heads))
            reduced[part], size = (
                (cost + rise) + (error + more + (low.take(tails) - low.take(heads))),
                size + cost.sum(),
            )
        drift = np.zeros(len(rows))  # of each cell's row. Its column's is that less the reduced cost.
        np.cumsum(np.diff(reduced) * down, out=drift[1:])
        doubt = (
            8
            * _UNIT
            * (len(rows) * (np.abs(reduced).sum() + 16 * _UNIT * magnitude(high)) + 16 * _UNIT * size)
        )
        rounding = 4 * _UNIT * np.ptp(high) + _LEAST  # of the distance of a cell that is near to paying
        return 1.01 * ((drift - reduced).max() - drift.min() + doubt + rounding)


def _parts(cells: Array) -> Iterator[slice]:
    return (slice(start, start + _PART) for start in range(0, len(cells), _PART))


def _is_rest(low: Floats, high: Floats) -> bool:
    return not low.any() or bool((np.abs(low) <= 2 * _UNIT * np.abs(high)).all())


def _are_whole(high: Floats, low: Floats) -> bool:
    return not low.any() and np.array_equal(high, np.rint(high))


def _split(values: Floats, size: float) -> tuple[Floats, Floats]:
    """Leading parts, whose sums are exact, and the rests. `size` is about the sum of the absolute values."""
    shift = math.ldexp(3.0, math.frexp(size)[1] + 1)
    leading = values + shift
    leading -= shift
    return leading, values - leading


def _two_sum(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The rounded sums and their errors (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _two_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Likewise (Dekker)."""
    product, (a_high, a_low) = a * b, _halves(a)
    b_high, b_low = (a_high, a_low) if a is b else _halves(b)
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def _halves(values: Floats) -> tuple[Floats, Floats]:
    scaled = values * (2.0**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high
