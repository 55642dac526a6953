"""The levels of a line: going along it, the supply so far less the demand so far.

Where a plan leaves nothing out, it joins supply to demand at one level. So each level is a problem of its
own: the points that cross it form a path, and two neighbours on that may be paired at a marginal cost.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, empty, inline, step, wide, zeros
from simplex._engine import sums
from simplex._engine.tables.plan import Plan
from simplex._engine.tables.points import Points
from simplex._model.points import SQUARED

Twofolds = NDArray[np.complex128]
"""Sums of two floats. The first parts of levels lie on a grid, so that `+` and `-` are exact for them."""

START = -1  # in place of a row, for the entry that only gives a chain its first level
REACH = 2.0  # times the price, up to which marginal costs are summed
TINY = 2.0**-1000


class Line(NamedTuple):
    points: Points
    supply: Twofolds
    demand: Twofolds
    """Of all points before each."""
    finger: Indices
    """The row that each column last ended in."""
    grid: float
    """Adding it, and taking it off again, puts a number on the grid."""


class Chains(NamedTuple):
    """The mass that is not yet settled, as pieces of points in their order. All between those of a chain is
    shipped, and nothing is shipped from one chain to another."""

    level: Twofolds
    """After the piece. It rises for supply."""
    row: Indices
    column: Indices
    """How many of each come before its point."""


class Path(NamedTuple):
    """The pieces that cross a level."""

    piece: Indices
    cost: Twofolds
    """Of pairing each with the one before."""


@inline
def is_less(a: complex, b: complex) -> bool:
    return a.real - b.real < b.imag - a.imag


@inline
def plus(a: complex, b: complex) -> complex:
    high, error = sums.two_sum(a.real, b.real)
    high, low = sums.two_sum(high, error + (a.imag + b.imag))
    return complex(high, low)


@inline
def nearly(a: complex) -> float:
    return a.real + a.imag


@inline
def on_grid(line: Line, high: float, low: float) -> complex:
    coarse = (high + low + line.grid) - line.grid
    return complex(coarse, high - coarse + low)


@inline
def speck_of(line: Line) -> float:
    """A mass that levels are too coarse for."""
    return line.grid * 2.0**-102


@inline
def _cost(points: Points, row: int, column: int) -> float:
    gap = abs(points.sources.at[row] - points.destinations.at[column])
    return gap * (gap if points.metric == SQUARED else 1.0)


@inline
def dearest_path(points: Points) -> float:
    """More than any marginal cost."""
    ends = _cost(points, 0, points.destinations.size - 1), _cost(points, points.sources.size - 1, 0)
    return 4 * max(ends[0], ends[1]) + 2.0**-900


@inline
def new_line(runtime: Runtime, points: Points, plan: Plan, mass_low: Floats) -> Line:
    height, width, total = plan.height, plan.lines - plan.height, 0.0
    for v in range(plan.lines):
        total += abs(plan.mass[v])
    supply, demand = zeros(runtime, height + 1, np.complex128), zeros(runtime, width + 1, np.complex128)
    grid = math.ldexp(3.0, math.frexp(total)[1] + 2)
    line = Line(points, supply, demand, zeros(runtime, width, np.int32), grid)
    for v in range(plan.lines):
        totals, k, sign = (supply, v, 1.0) if v < height else (demand, v - height, -1.0)
        after = totals[k] + on_grid(line, sign * plan.mass[v], sign * mass_low[v])
        totals[k + 1] = on_grid(line, after.real, after.imag)
    return line


@inline
def new_chains(runtime: Runtime, room: int) -> Chains:
    row, column = empty(runtime, room, np.int32), empty(runtime, room, np.int32)
    return Chains(empty(runtime, room, np.complex128), row, column)


@inline
def front(chains: Chains, size: int) -> Chains:
    return Chains(chains.level[:size], chains.row[:size], chains.column[:size])


@inline
def put(chains: Chains, size: int, level: complex, row: int, column: int) -> int:
    chains.level[size], chains.row[size], chains.column[size] = level, row, column
    return size + 1


@step
def merge(line: Line, chains: Chains) -> int:
    """One chain of all the mass. Returns its size, and so do the others that make chains."""
    (here, there, _), row, column, size = line.points, 0, 0, put(chains, 0, 0j, START, 0)
    for _ in range(here.size + there.size):
        x, y = here.at[min(row, here.size - 1)], there.at[min(column, there.size - 1)]
        is_row = wide((column == there.size) | ((row < here.size) & (x <= y)))
        level = line.supply[row + is_row] - line.demand[column + 1 - is_row]
        size = put(chains, size, level, row, column) - (nearly(level - chains.level[size - 1]) == 0)
        row, column = row + is_row, column + 1 - is_row
    return size


@inline
def end_of(chains: Chains, start: int) -> int:
    end = start + 1
    while end < len(chains.row) and chains.row[end] != START:
        end += 1
    return end


@inline
def span_of(chains: Chains, first: int, last: int) -> int:
    """About the number of points from one piece to another."""
    return chains.row[last] + chains.column[last] - chains.row[first] - chains.column[first] + 1


@inline
def _marginal_cost(
    line: Line,
    chains: Chains,
    one: int,
    other: int,
    level: complex,
    limit: float,
    low: complex,
    high: complex,
) -> tuple[complex, complex, complex]:
    """Of pairing two pieces just above a level, or something over the limit. Also returns the bounds, drawn
    in to the nearest levels at which that may change."""
    (points, supply, demand, finger, _), is_hill = line, is_less(level, chains.level[one])
    last_row, last_column = points.sources.size - 1, points.destinations.size - 1
    row, first = min(chains.row[one], last_row), min(chains.column[one], last_column)
    last = max(first, min(chains.column[other] - (not is_hill), last_column))
    total, rest = _cost(points, row, first) if is_hill else 0.0, 0.0
    for column in range(first, last):
        before, known = demand[column + 1], wide(finger[column])
        place = before + level
        if known > row and not is_less(place, supply[known]):
            row = known
        while not is_less(place, supply[row + 1]) and row < last_row:
            row += 1
        finger[column], down, up = row, supply[row] - before, supply[row + 1] - before
        if is_less(low, down):
            low = down
        if is_less(up, high):
            high = up
        rise, error = sums.two_sum(_cost(points, row, column + 1), -_cost(points, row, column))
        total, more = sums.two_sum(total, rise)
        rest += error + more
        if abs(total) > limit:
            return complex(abs(total)), low, high
    cost = complex(total, rest)
    if not is_hill:
        cost = plus(complex(_cost(points, min(chains.row[other], last_row), last)), -cost)
    return cost, low, high


@step
def cross(
    line: Line,
    chains: Chains,
    first: int,
    last: int,
    path: Path,
    level: complex,
    limit: float,
    low: complex,
    high: complex,
) -> tuple[int, complex, complex]:
    """The path just above a level, among some pieces. Returns its size, and the bounds drawn in as before."""
    count, was_above = 0, is_less(level, chains.level[first - 1])
    for k in range(first - 1, last + 1):
        is_above = is_less(level, chains.level[k])
        if is_above and is_less(chains.level[k], high):
            high = chains.level[k]
        elif not is_above and is_less(low, chains.level[k]):
            low = chains.level[k]
        if is_above != was_above:
            if count:
                one = wide(path.piece[count - 1])
                path.cost[count], low, high = _marginal_cost(line, chains, one, k, level, limit, low, high)
            path.piece[count], count, was_above = k, count + 1, is_above
    return count, low, high
