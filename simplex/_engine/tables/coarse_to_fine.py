"""Coarse to fine, by rounds: solve on a shortlist of cells, then renew it from a pass over the table.

The first shortlist refines the plan for a table of clusters, which is found in the same way. All of this
runs on rounded numbers and proves nothing: it ends with the cells and the basis for an exact solve.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Floats, Integers
from simplex._engine import default
from simplex._engine.contract import BASIC, UNLIMITED, Network, cost_limit
from simplex._engine.control import Control
from simplex._engine.slack import SavedBasis, Slack
from simplex._engine.tables.clusters import order_by_likeness
from simplex._engine.tables.costs import Costs
from simplex._engine.tables.scan import scan
from simplex._engine.tables.selection import least

_GROUP = 4  # lines to a cluster, so that a coarser table costs a sixteenth
_FEW = 48  # so few lines are not worth grouping
_REFINED = 1.5  # coarse cells to refine, for each coarse node: a basis, and half as many near ones
_ADDED = 3  # cells that a round adds for each node, if fewer than that pay: they save later passes
_ROUGH = 0.2  # paying cells for each node at which a coarse plan is as good as its clusters
_NOISE = 16  # units of the grid that the rounding of costs may add up to along a cycle
_OUTLIER = 2.0**24  # costs further than this factor beyond the typical one would take its digits


class Table(NamedTuple):
    """The amounts need not balance: the larger side is an upper limit."""

    costs: Costs
    supply: Integers
    demand: Integers


class Shortlist(NamedTuple):
    """Source i is node i and destination j is node `sources + j`."""

    rows: Array
    columns: Array
    cost: Floats
    basis: SavedBasis
    potential: Floats
    lowest: float = -math.inf
    """No cell of the table has a lower reduced cost, as computed in floats."""


def find_shortlist(table: Table, control: Control) -> Shortlist:
    costs, height, width = table.costs, len(table.supply), len(table.demand)
    row_order = order_by_likeness(costs.cells, height, width)
    column_order = (
        None if row_order is None else order_by_likeness(lambda j, i: costs.cells(i, j), width, height)
    )
    if row_order is None or column_order is None:
        rows, columns, _ = scan(costs, np.zeros(height), np.zeros(width), control).new_cells()
    else:
        rows, columns = _refined(table, row_order, column_order, control)
    return _trimmed(_improve(table, rows, columns, 0, control), height, _ADDED * (height + width))


def _refined(table: Table, row_order: Array, column_order: Array, control: Control) -> tuple[Array, Array]:
    """The cells between each two clusters that a coarse plan joins, or nearly does. They hold a plan."""
    height, width = len(row_order), len(column_order)
    tall, wide = (_GROUP if count > _FEW else 1 for count in (height, width))
    if tall == wide == 1:
        return np.divmod(np.arange(height * width), width)
    row_starts, column_starts = np.arange(0, height, tall), np.arange(0, width, wide)
    coarse = Table(
        table.costs.part(row_order[row_starts], column_order[column_starts]),
        np.add.reduceat(table.supply[row_order], row_starts),
        np.add.reduceat(table.demand[column_order], column_starts),
    )
    cells = _refined(coarse, np.arange(len(row_starts)), np.arange(len(column_starts)), control)
    plan = _improve(coarse, *cells, _ROUGH, control)
    plan = _trimmed(plan, len(row_starts), int(_REFINED * len(plan.potential)))
    down, across = np.divmod(np.arange(tall * wide), wide)
    rows, columns = tall * plan.rows[:, None] + down, wide * plan.columns[:, None] + across
    inside = (rows < height) & (columns < width)
    return row_order[rows[inside]], column_order[columns[inside]]


def _improve(table: Table, rows: Array, columns: Array, enough: float, control: Control) -> Shortlist:
    """Go on by rounds, until no more than so many cells for each node could lower the cost."""
    height, nodes = len(table.supply), len(table.supply) + len(table.demand)
    cost = table.costs.cells(rows, columns)
    rows, columns, cost = (each[cost < np.inf] for each in (rows, columns, cost))
    basis, potential, noise = _solve(table, rows, columns, cost, None, control)
    while True:
        bins = scan(table.costs, potential[:height], potential[height:], control)
        new_rows, new_columns, price = bins.new_cells(rows, columns)
        paying = int((price < -noise).sum())
        if paying <= enough * nodes:
            return Shortlist(rows, columns, cost, basis, potential, bins.lowest())
        best = least(price, max(paying, _ADDED * nodes))
        cost = np.concatenate([cost, table.costs.cells(new_rows[best], new_columns[best])])
        rows, columns = np.concatenate([rows, new_rows[best]]), np.concatenate([columns, new_columns[best]])
        basis, potential, noise = _solve(table, rows, columns, cost, basis, control)


def _trimmed(shortlist: Shortlist, height: int, count: int) -> Shortlist:
    """Only the basic cells, and those of least reduced cost."""
    rows, columns, cost, basis, potential, lowest = shortlist
    price = cost + potential[rows] - potential[height + columns]
    basic = np.flatnonzero(basis.arcs == BASIC)
    price[basic] = np.inf
    kept = np.concatenate([basic, least(price, min(count, len(price)) - len(basic))])
    return Shortlist(
        rows[kept], columns[kept], cost[kept], basis._replace(arcs=basis.arcs[kept]), potential, lowest
    )


def _solve(
    table: Table, rows: Array, columns: Array, cost: Floats, start: SavedBasis | None, control: Control
) -> tuple[SavedBasis, Floats, float]:
    """Solve over some cells: the basis, the potentials, and how much a cell may pay by rounding alone."""
    supply = np.concatenate([table.supply, -table.demand])
    nodes, surplus = len(supply), int(supply.sum())
    slack = Slack(supply, int(np.sign(surplus)))
    whole, unit = _on_grid(cost, cost_limit(nodes + 1))
    network = Network(
        *slack.ends(rows, columns + len(table.supply)),
        np.append(whole, 0 * slack.nodes),
        np.full(len(rows) + len(slack.nodes), UNLIMITED),
        np.append(supply, -surplus) if surplus else supply,
    )
    outcome = default.solve(network, start=start and slack.restore(start, len(rows)), control=control)
    assert outcome.basis is not None
    potential = np.ldexp(outcome.potential[:nodes].astype(np.float64), unit)
    return slack.save(outcome.basis), potential, np.abs(potential).max() * 2.0**-48 + math.ldexp(_NOISE, unit)


def _on_grid(cost: Floats, limit: int) -> tuple[Integers, int]:
    """Integers up to `limit`, and the exponent of their unit."""
    size = np.abs(cost)
    largest, sample = float(size.max(initial=0)), np.sort(size[:: len(size) // 64 + 1])
    sample = sample[sample > 0]
    if len(sample):
        largest = min(largest, _OUTLIER * float(sample[len(sample) // 2]))
    unit = math.frexp(largest)[1] - (limit.bit_length() - 1)
    return np.rint(np.ldexp(np.clip(cost, -largest, largest), -unit)).astype(np.int64), unit
