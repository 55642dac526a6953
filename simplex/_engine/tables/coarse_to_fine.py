"""A start from the plan for a table of clusters, which is found in the same way.

Each amount between two clusters is shared out among their members. A line's potential is the tightest that
the other side's clusters allow.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, empty, inline, routine, spend, wide, zeros
from simplex._engine.contract import ROOT, Forest
from simplex._engine.matrix import Matrix, least_value, lower_to_row
from simplex._engine.tables.best import any_cells
from simplex._engine.tables.boxes import search_side
from simplex._engine.tables.clusters import GROUP
from simplex._engine.tables.costs import Costs, by_costs, cell
from simplex._engine.tables.plan import (
    Plan,
    has_slack_arc,
    new_plan,
    put_in_order,
    slack_arc,
    subtree_supplies,
)
from simplex._engine.tables.points import Cloud, Points, coordinate, distance, new_cloud, place
from simplex._engine.tables.rounds import ROUGH, Goal, improve, solve_whole

_COARSEST = 1000  # cells


class _Side(NamedTuple):
    order: Indices
    """Cluster k is the k-th run of `group` lines in it."""
    group: int
    clusters: int


@inline
def _side(order: Indices, others: int) -> _Side:
    """A side that is much the shorter waits for the other."""
    group = GROUP if 2 * len(order) > others else 1
    return _Side(order, group, (len(order) + group - 1) // group)


@inline
def _members(side: _Side, cluster: int) -> tuple[int, int]:
    return cluster * side.group, min((cluster + 1) * side.group, len(side.order))


@routine
def start_in_order(runtime: Runtime, costs: Costs, plan: Plan, goal: Goal) -> None:
    """For lines that are in an order of clusters as they stand."""
    width = plan.lines - plan.height
    order = empty(runtime, max(plan.height, width), np.int32)
    for i in range(len(order)):
        order[i] = i
    start(runtime, costs, plan, order[: plan.height], order[:width], goal)


@routine
def start(runtime: Runtime, costs: Costs, plan: Plan, down: Indices, across: Indices, goal: Goal) -> None:
    """`down` is an order of the rows, and `across` one of the columns."""
    rows, columns = _side(down, len(across)), _side(across, len(down))
    rough = new_plan(runtime, rows.clusters, columns.clusters, plan)
    for side, first, first_cluster in (rows, 0, 0), (columns, plan.height, rough.height):
        for i, line in enumerate(side.order):
            rough.supply[first_cluster + i // side.group] += plan.supply[first + line]
    rough.supply[rough.lines], rough.supply[-1] = plan.supply[plan.lines], plan.supply[-1]
    for v, amount in enumerate(rough.supply):
        rough.mass[v] = amount
    coarse, is_coarsest = (
        _coarser(costs, runtime, plan, rows, columns),
        rows.clusters * columns.clusters <= _COARSEST,
    )
    if is_coarsest:
        solve_whole(runtime, coarse, rough, Goal(ROUGH, goal.amounts))
    else:
        start_in_order(runtime, coarse, rough, goal)
        improve(runtime, coarse, rough, False, Goal(ROUGH, goal.amounts))
    _interpolate(costs, runtime, coarse, rows, columns, rough.forest, plan.forest.high)
    _price_slack(plan, rough)
    _share_out(runtime, costs, plan, rough, rows, columns)


def _coarser_matrix(matrix: Matrix, runtime: Runtime, plan: Plan, rows: _Side, columns: _Side) -> Matrix:
    """A cluster's first line stands for it."""
    values = empty(runtime, rows.clusters * columns.clusters, matrix.values.dtype)
    for i in range(rows.clusters):
        line = matrix.values[rows.order[i * rows.group] * matrix.width :]
        for j in range(columns.clusters):
            values[i * columns.clusters + j] = line[columns.order[j * columns.group]]
        spend(runtime, 2 * columns.clusters, 0)
    return Matrix(values, rows.clusters, columns.clusters, matrix.sign)


def _coarser_points(points: Points, runtime: Runtime, plan: Plan, rows: _Side, columns: _Side) -> Points:
    here, there = (
        new_cloud(runtime, rows.clusters, points.sources.axes),
        new_cloud(runtime, columns.clusters, points.sources.axes),
    )
    _find_centres(runtime, points.sources, plan.mass, rows, here)
    _find_centres(runtime, points.destinations, plan.mass[plan.height :], columns, there)
    return Points(here, there, points.metric)


_coarser = by_costs(_coarser_matrix, _coarser_points)


@routine
def _find_centres(runtime: Runtime, cloud: Cloud, mass: Floats, side: _Side, centres: Cloud) -> None:
    for cluster in range(side.clusters):
        first, stop = _members(side, cluster)
        total = 0.0
        for point in side.order[first:stop]:
            total += mass[point]
        for point in side.order[first:stop]:
            share = mass[point] / total if total else 1 / (stop - first)
            for axis in range(cloud.axes):
                centres.at[place(centres, cluster, axis)] += share * coordinate(cloud, point, axis)
        spend(runtime, 4 * GROUP * cloud.axes, 0)


def _interpolate_matrix(
    matrix: Matrix, runtime: Runtime, coarse: Matrix, rows: _Side, columns: _Side, rough: Forest, out: Floats
) -> None:
    price, there = empty(runtime, matrix.width, np.float64), out[matrix.height :]
    for j in range(matrix.width):
        price[j], there[j] = -np.inf, np.inf
    for cluster in range(columns.clusters):
        price[columns.order[cluster * columns.group]] = rough.high[rows.clusters + cluster]
    for i, row in enumerate(rows.order):
        out[row] = -least_value(matrix, price, wide(row))
        if i % rows.group == 0:
            lower_to_row(matrix, there, wide(row), -rough.high[i // rows.group])
        spend(runtime, matrix.width // 4, 0)
    for v in range(len(out)):
        out[v] = out[v] if abs(out[v]) < np.inf else 0.0


def _interpolate_points(
    points: Points, runtime: Runtime, coarse: Points, rows: _Side, columns: _Side, rough: Forest, out: Floats
) -> None:
    height, width = points.sources.size, points.destinations.size
    for turned in (False, True):
        mixed = (
            Points(coarse.sources, points.destinations, points.metric)
            if turned
            else Points(points.sources, coarse.destinations, points.metric)
        )
        potential = zeros(runtime, mixed.sources.size + mixed.destinations.size, np.float64)
        for k in range(rows.clusters if turned else columns.clusters):
            potential[k if turned else height + k] = rough.high[k if turned else rows.clusters + k]
        best, forest = (
            empty(runtime, width if turned else height, np.int32),
            Forest(rough.parent, rough.cost, potential, potential),
        )
        search_side(runtime, mixed, forest, turned, 1, any_cells(), best)
        for line, found in enumerate(best):
            k = max(wide(found), 0)
            if turned:
                out[height + line] = potential[k] + distance(mixed, k, line)
            else:
                out[line] = potential[height + k] - distance(mixed, line, k)


_interpolate = by_costs(_interpolate_matrix, _interpolate_points)


@inline
def _price_slack(plan: Plan, rough: Plan) -> None:
    """One that the clusters' masses are too coarse to show gets the tightest potential."""
    high = plan.forest.high
    for slack in range(plan.lines, len(high)):
        is_keeper, own, tightest = plan.mass[slack] < 0, slack - plan.lines + rough.lines, np.inf
        sign = 1.0 if is_keeper else -1.0
        for v in range(0 if is_keeper else plan.height, plan.height if is_keeper else plan.lines):
            tightest = min(tightest, sign * high[v]) if has_slack_arc(plan, v) else tightest
        high[slack] = rough.forest.high[own] if rough.supply[own] or tightest == np.inf else sign * tightest


@routine
def _share_out(runtime: Runtime, costs: Costs, plan: Plan, rough: Plan, rows: _Side, columns: _Side) -> None:
    """A cluster's members are served in turn. From the roots down, each cell brings in a new node."""
    (parent, cost, _, _), nodes = plan.forest, len(plan.mass)
    members, turn = empty(runtime, nodes, np.int32), empty(runtime, len(rough.mass) + 1, np.int32)
    for side, first, first_cluster in (rows, 0, 0), (columns, plan.height, rough.height):
        for i in range(len(side.order) - 1, -1, -1):
            members[first + i], turn[first_cluster + i // side.group] = first + side.order[i], first + i
    for slack in range(plan.lines, nodes):
        members[slack] = turn[slack - plan.lines + rough.lines] = slack
    left, sent = empty(runtime, nodes, np.int64), empty(runtime, len(rough.mass), np.int64)
    is_reached, stop = zeros(runtime, nodes, np.bool_), empty(runtime, len(rough.mass), np.int32)
    for cluster in range(len(stop)):
        stop[cluster] = turn[cluster + 1] if cluster + 1 < len(stop) else nodes
    for v in range(nodes):
        left[v] = abs(plan.supply[v])
    subtree_supplies(rough, sent)
    for cluster in rough.order:
        above, amount = rough.forest.parent[cluster], abs(sent[cluster])
        while above != ROOT and amount and turn[cluster] < stop[cluster] and turn[above] < stop[above]:
            v, w = wide(members[turn[cluster]]), wide(members[turn[above]])
            moved = min(amount, left[v], left[w])
            amount, left[v], left[w] = amount - moved, left[v] - moved, left[w] - moved
            turn[cluster], turn[above] = turn[cluster] + (not left[v]), turn[above] + (not left[w])
            is_cell = max(v, w) < plan.lines
            price = (
                cell(costs, min(v, w), max(v, w) - plan.height) if is_cell else slack_arc(plan, min(v, w))[2]
            )
            if moved and price < np.inf:
                v, w = (w, v) if is_reached[v] else (v, w)
                parent[v], cost[v], is_reached[v], is_reached[w] = w, price, True, True
        spend(runtime, 20 * GROUP, 0)
    put_in_order(runtime, plan)
