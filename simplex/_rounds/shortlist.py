"""A dense table by way of a few of its cells: an exact solve on those, and a proof that no other pays.

The proof prices the whole table in floats, with a bound on their error. Cells that it leaves in doubt are
priced exactly, and those that pay join the exact solve. For exact data no cell may pay at all; for floats,
none by more than the promised error. Likewise a cut proves that there is no plan once no cell crosses it.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Integers
from simplex._engine.control import Control
from simplex._engine.methods import Options
from simplex._engine.tables.coarse_to_fine import Shortlist, Table, find_shortlist
from simplex._engine.tables.costs import Costs, for_scanning
from simplex._engine.tables.scan import scan
from simplex._engine.tables.selection import least
from simplex._model import CostTable, TransportProblem
from simplex._numbers import Array, Numbers, joined, linear_sum, nearest_float
from simplex._rounds.network import solve_network
from simplex._rounds.results import Cut, Optimum, Shortfall

_FLOAT_ERROR = 2.0**-50  # of a reduced cost near zero, relative to the largest potential
_MARGIN = 0.9e-12  # how much a cell of floats may pay, relative to the mean cost of a unit shipped
_MASS_BITS = 60  # the engine takes amounts that add up to under 2**62
_BLOCK_CELLS = 1 << 16  # priced by NumPy at a time, which keeps its temporaries in the cache
_LARGEST_POTENTIAL = 2.0**968  # two of which cannot take any float to infinity
_MOST_CUTS = 50  # each takes a pass over the table, and may mend no more than one line


class _Bar(NamedTuple):
    """A cell pays if its reduced cost is below -`margin`. In floats, that may be `error` off."""

    margin: float
    error: float


def solve(problem: TransportProblem, table: CostTable, options: Options) -> Optimum | Shortfall | None:
    """The optimum, or None where it takes all the cells to tell: past floats' range, or after many cuts."""
    costs, control = for_scanning(table, problem.maximize), options.control
    masses = joined(problem.exact.supply, problem.exact.demand)
    if costs is None or (rounded := _rounded(masses, problem.shape[0])) is None:
        return None
    with np.errstate(all="ignore"):
        shortlist = find_shortlist(Table(costs, *rounded), control)
    rows, columns, basis = shortlist.rows, shortlist.columns, shortlist.basis
    if not np.array_equal(np.concatenate(rounded), masses.values):
        rows, columns = _with_cross(rows, columns, *rounded)
    cuts = 0
    while cuts < _MOST_CUTS:
        found = solve_network(problem.to_network(table.routes_at(rows, columns)), options, basis)
        if isinstance(found, Optimum):
            with np.errstate(all="ignore"):
                more = _paying_cells(problem, costs, found, shortlist, control)
            if more is None or not len(more):
                return None if more is None else found
            basis = found.basis or basis
        else:
            assert isinstance(found, Shortfall)  # a table has no cycles
            more, closed = _mending_cells(found.sides, costs, problem.shape, control)
            if not len(more):
                return found._replace(sides=[[cut] for cut in closed])
            cuts += 1
        more_rows, more_columns = np.divmod(more, problem.shape[1])
        rows, columns = np.concatenate([rows, more_rows]), np.concatenate([columns, more_columns])
    return None


def _rounded(masses: Numbers, sources: int) -> tuple[Integers, Integers] | None:
    """Supplies and demands for the engine. An imbalance that may be mere rounding is evened out."""
    values = masses.values
    if values.dtype == np.int64 and int(values.max()) * len(values) < 2**_MASS_BITS:
        return values[:sources], values[sources:]
    near = Numbers(values, masses.denominator, epsilon=1).toarray().astype(np.float64)
    if not np.isfinite(near).all():
        return None
    whole = np.ldexp(near, _MASS_BITS - len(near).bit_length() - math.frexp(near.max())[1]).astype(np.int64)
    supply, demand = whole[:sources], whole[sources:]
    surplus = int(supply.sum() - demand.sum())
    if abs(surplus) < 1e-9 * demand.max():
        demand[demand.argmax()] += surplus
    return supply, demand


def _with_cross(rows: Array, columns: Array, supply: Integers, demand: Integers) -> tuple[Array, Array]:
    """Add the heaviest row and column, through which any error in rounding the amounts can be routed."""
    width = len(demand)
    cross = np.union1d(
        supply.argmax() * width + np.arange(width), np.arange(len(supply)) * width + demand.argmax()
    )
    listed = rows * width + columns
    listed = listed[(rows == supply.argmax()) | (columns == demand.argmax())]
    more_rows, more_columns = np.divmod(np.setdiff1d(cross, listed, assume_unique=True), width)
    return np.concatenate([rows, more_rows]), np.concatenate([columns, more_columns])


def _mending_cells(
    sides: list[list[Cut]], costs: Costs, shape: tuple[int, int], control: Control
) -> tuple[Array, list[Cut]]:
    """The flat positions of cells that cross some cuts, and for each side a cut that none crosses."""
    closed, crossing = [], [np.empty(0, np.intp)]
    for cuts in sides:
        for cut in cuts:
            if not len(cells := _crossing_cells(cut, costs, shape, control)):
                closed.append(cut)
                break
        else:
            crossing.append(cells)
    return np.unique(np.concatenate(crossing)), closed


def _crossing_cells(cut: Cut, costs: Costs, shape: tuple[int, int], control: Control) -> Array:
    """The cheapest few allowed cells of each line that could carry more across a cut."""
    height, width = shape
    behind = np.full(height + width, not cut.sending)
    behind[cut.nodes] = cut.sending
    here, there = np.where(behind[:height], 0, np.inf), np.where(behind[height:], -np.inf, 0)
    rows, columns, _ = scan(costs, here, there, control).new_cells()
    return rows * width + columns


def _paying_cells(
    problem: TransportProblem, costs: Costs, optimum: Optimum, shortlist: Shortlist, control: Control
) -> Array | None:
    """The flat positions of some cells that pay, if any does. None if floats might overflow."""
    height, unit_costs = problem.shape[0], optimum.network.exact.cost
    exact = optimum.potential._replace(denominator=1, epsilon=1).numbers()
    potential = exact.toarray() * (-1.0 if problem.maximize else 1.0)
    if not np.abs(potential).max() < _LARGEST_POTENTIAL:
        return None
    margin = 0.0
    if unit_costs.epsilon and optimum.cost:
        shipped = min(problem.supply.sum(dtype=np.float64), problem.demand.sum(dtype=np.float64))
        margin = _MARGIN * abs(nearest_float(optimum.cost)) / shipped * unit_costs.denominator
    bar = _Bar(margin if math.isfinite(margin) else 0, _error(potential, unit_costs))
    drift = np.ptp(potential - shortlist.potential) + 2 * _error(shortlist.potential, unit_costs)
    if (
        shortlist.lowest - drift >= bar.error - bar.margin
        or scan(costs, potential[:height], potential[height:], control).lowest() >= bar.error - bar.margin
    ):
        return np.empty(0, np.intp)
    return _cells_below(bar, problem, costs, optimum, potential, control)


def _error(potential: Floats, costs: Numbers) -> float:
    """How far off a reduced cost near zero may be in floats. Small integers are exact there."""
    size = float(np.abs(potential).max())
    return (
        0 if not costs.is_float and size < 2**51 else _FLOAT_ERROR * size + np.finfo(float).tiny * bool(size)
    )


def _cells_below(
    bar: _Bar,
    problem: TransportProblem,
    costs: Costs,
    optimum: Optimum,
    potential: Floats,
    control: Control,
) -> Array:
    """Unlisted cells that pay: the best ones, if there are many more than are listed."""
    (height, width), network = problem.shape, optimum.network
    listed = np.sort(network.tail.astype(np.intp) * width + (network.head - height))
    exact = optimum.potential.numbers()
    step = _BLOCK_CELLS // width + 1
    found = []
    for start in range(0, height, step):
        rows = np.arange(start, min(start + step, height))[:, None]
        price = (costs.cells(rows, np.arange(width)) + (potential[rows] - potential[height:])).ravel()
        first, last = np.searchsorted(listed, [start * width, (start + step) * width])
        price[listed[first:last] - start * width] = np.inf
        below = np.flatnonzero(price < -bar.margin - bar.error)
        if len(below):
            cells, price = start * width + below, price[below]
        else:
            doubtful = start * width + np.flatnonzero(price < bar.error - bar.margin)
            cells, price = _exactly_below(bar.margin, problem, exact, doubtful)
        found.append(cells[least(price, last - first + step)])
        control.tick()
    return np.concatenate(found)


def _exactly_below(
    margin: float, problem: TransportProblem, potential: Numbers, cells: Array
) -> tuple[Array, Array]:
    """Those of the cells that pay, and the numerators of their reduced costs."""
    assert isinstance(problem.exact.cost, CostTable)
    rows, columns = np.divmod(cells, problem.shape[1])
    cost = problem.exact.cost.cells(rows, columns)
    reduced = linear_sum(cost, potential[rows], -potential[problem.shape[0] + columns])
    price = (-reduced if problem.maximize else reduced).values
    paying = np.asarray(price < -math.floor(Fraction(margin) * reduced.denominator / cost.denominator), bool)
    return cells[paying], price[paying]
