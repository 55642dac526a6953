"""Points on a line, which are sorted: the plan that keeps their order is optimal, whatever the metric.

So are the potentials along its staircase of cells, since the true distances form a Monge matrix. It remains
to bound what their rounding changes, and to leave a small surplus where it is worth least.
"""

import math

import numpy as np

from ettree._compile import Runtime, inline, routine, spend, step, wide, zeros
from simplex._engine import sums
from simplex._engine.contract import ROOT
from simplex._engine.tables.amounts import add_up
from simplex._engine.tables.answer import FAULT, PROMISED
from simplex._engine.tables.plan import Plan, has_slack_arc, is_partial, reduced_cost, sum_costs
from simplex._engine.tables.points import Cloud, Points, distance
from simplex._engine.tables.rounds import INTEGERS, Goal, is_sure, pays_for_slack
from simplex._model.points import SQUARED

UNSUITED, UNPROVED, PROVED = range(3)

_STEPS = 8  # for each node, through cells that nearly tie. Past that, boxes are faster.
_NEGLIGIBLE = 2.0**-10  # of the margin. Potentials that lose more, after a far point, are summed anew.
_TRIES = 3  # for the place of a surplus, which may change the staircase where masses tie


@routine
def sweep(runtime: Runtime, points: Points, plan: Plan, goal: Goal) -> int:
    """UNSUITED where the plan is partial, or its surplus is best left at more than one point."""
    if is_partial(plan):
        return UNSUITED
    keeper = slack = len(plan.mass) - 1
    for v in range(slack * (plan.mass[slack] != 0)):
        if has_slack_arc(plan, v) and abs(plan.mass[v]) > abs(plan.mass[keeper]):
            keeper = v
    if keeper == slack and plan.mass[slack]:
        return UNSUITED
    for tries_left in range(_TRIES, -1, -1):
        lost = climb(runtime, plan, goal, keeper)
        price_stairs(runtime, points, plan, goal.kind == INTEGERS)
        before, keeper = keeper, _best_keeper(plan, keeper) if tries_left else keeper
        if keeper == before or _move_surplus(plan, goal, before, keeper):
            break
    if keeper != slack:
        parent, _, high, low = plan.forest
        parent[slack], high[slack], low[slack] = keeper, high[keeper], low[keeper]
    add_up(runtime, plan, goal.amounts, lost)
    if plan.lost[0] > _NEGLIGIBLE * goal.amounts.figures[PROMISED]:
        sum_costs(runtime, plan)
    if keeper != slack and pays_for_slack(plan):
        return UNSUITED
    margin = goal.amounts.figures[PROMISED] - 2 * plan.lost[0]
    if not (goal.amounts.figures[FAULT] == 0 and is_sure(plan, goal, margin)):
        return UNPROVED
    error = 0.0 if goal.kind == INTEGERS else _rounding(runtime, points, plan)
    return PROVED if error <= margin or is_close(runtime, points, plan, margin, error) else UNPROVED


@inline
def on_one_axis(points: Points) -> Points:
    """The same, with a constant that spares `distance` its loop."""
    here, there, metric = points
    return Points(Cloud(here.at, here.size, 1), Cloud(there.at, there.size, 1), metric)


@step
def climb(runtime: Runtime, plan: Plan, goal: Goal, keeper: int) -> float:
    """Take the next column while the rows so far have something left, and else the next row.

    Each node hangs on the latest of the other side. Below it are all later nodes, or none if the next is of
    its own side. So the same pass gives the subtrees' masses. Returns what those have lost.
    """
    parent, (mass_low, below, below_low, _) = plan.forest.parent, goal.amounts
    height, slack = plan.height, len(plan.mass) - 1
    v, row, column, left = 0, 0, height - 1, sums.ZERO
    roughly = 0  # what is left, in the plan's integers, which decide most steps without a wait for the sums
    for place in range(1, slack + 1):
        own, roughly = (plan.mass[v], mass_low[v], left[2]), roughly + plan.supply[v]
        if v == keeper:
            own, roughly = sums.add_both(own, plan.mass[slack], mass_low[slack]), roughly + plan.supply[slack]
        earlier, left = left, sums.add_both((left[0], left[1], own[2]), own[0], own[1])
        is_spent = roughly < 0 if abs(roughly) > 4 * slack else left[0] <= -left[1]
        is_row = wide((column == slack - 1) | (is_spent & (row < height - 1) & (place > 1)))
        below[v], below_low[v] = own[0], own[1]
        inner = v + (slack - v) * (is_row == (v < height))  # products, where a choice would be mispredicted
        below[inner], below_low[inner] = -earlier[0], -earlier[1]
        if place < slack:
            row, column = row + is_row, column + 1 - is_row
            v = column + (row - column) * is_row
            plan.order[place], parent[v] = v, row + column - v
    below[slack], below_low[slack] = plan.mass[slack], mass_low[slack]
    spend(runtime, 10 * slack, 0)
    return left[2]


@step
def price_stairs(runtime: Runtime, points: Points, plan: Plan, is_whole: bool) -> None:
    """Give the staircase its costs and its potentials."""
    (parent, cost, high, low), points, lost = plan.forest, on_one_axis(points), 0.0
    for v in range(1, plan.height):
        cost[v] = distance(points, v, parent[v] - plan.height)
    for v in range(plan.height, plan.lines):
        cost[v] = distance(points, wide(parent[v]), v - plan.height)
    for v in plan.order[1:-1]:
        above, rise = parent[v], math.copysign(cost[v], v - parent[v])
        if is_whole:  # exact, or else too large for a proof
            high[v] = high[above] + rise
        else:
            high[v], low[v], lost = sums.add((high[above], low[above], lost), rise)
    for v in range(0 if is_whole else plan.lines):
        high[v], low[v] = sums.two_sum(high[v], low[v])
    plan.lost[0] = lost
    spend(runtime, 10 * plan.lines, 0)


@inline
def _move_surplus(plan: Plan, goal: Goal, before: int, keeper: int) -> bool:
    """Along the staircase, to another keeper. False if that takes another staircase, or more digits."""
    parent, (mass_low, below, below_low, _) = plan.forest.parent, goal.amounts
    slack, fits, one, other = len(parent) - 1, True, before, keeper
    while one != other:
        is_old = _place(plan, one) > _place(plan, other)
        v, sign = (one, -1.0) if is_old else (other, 1.0)
        own = below[v], below_low[v], 0.0
        below[v], below_low[v], lost = sums.add_both(own, sign * plan.mass[slack], sign * mass_low[slack])
        fits &= (lost == 0) & ((below[v] + below_low[v]) * (1 - 2 * (v >= plan.height)) >= 0)
        one, other = (wide(parent[v]), other) if is_old else (one, wide(parent[v]))
    return fits


@inline
def _place(plan: Plan, v: int) -> int:
    """It rises with the step at which the climb came to a node."""
    return v + plan.forest.parent[v]


@inline
def _best_keeper(plan: Plan, keeper: int) -> int:
    (_, _, high, low), slack = plan.forest, len(plan.mass) - 1
    for v in range(slack * (keeper != slack)):
        if has_slack_arc(plan, v) and abs(plan.mass[v]) > abs(plan.mass[slack]):
            tail, head = (v, keeper) if v < plan.height else (keeper, v)
            keeper = v if (high[tail], low[tail]) < (high[head], low[head]) else keeper
    return keeper


@routine
def is_close(runtime: Runtime, points: Points, plan: Plan, margin: float, error: float) -> bool:
    """Whether no cell pays by over `margin`. But for `error`, reduced costs rise away from the staircase."""
    parent, height = plan.forest.parent, plan.height
    steps, last = _STEPS * len(parent), len(parent) - 2
    for row in range(height):
        for way, head in (
            (-1, wide(parent[row] if row else height)),
            (1, wide(parent[row + 1] if row + 1 < height else last)),
        ):
            while height <= head + way <= last:
                head, steps = head + way, steps - 1
                price = reduced_cost(plan.forest, distance(points, row, head - height), row, head)
                if price > 2 * error:
                    break
                if price < -margin or steps <= 0:
                    return False
        spend(runtime, 10, 0)
    return True


@step
def _rounding(runtime: Runtime, points: Points, plan: Plan) -> float:
    """By how much a cell may pay because distances are rounded: those on the staircase, and its own."""
    (parent, cost, high, _), drift = plan.forest, zeros(runtime, len(plan.mass), np.float64)
    least = most = lowest = highest = 0.0
    for v in plan.order:
        if parent[v] != ROOT and v != len(drift) - 1:
            row, column = min(v, parent[v]), max(v, parent[v]) - plan.height
            drift[v] = drift[parent[v]] + lack(points, row, column, cost[v]) * math.copysign(
                1.0, v - parent[v]
            )
            least, most = min(least, drift[v]), max(most, drift[v]) + 0 * drift[v]
            lowest, highest = min(lowest, high[v] - high[0]), max(highest, high[v] - high[0])
    return 1.01 * (most - least + rounding_within(points, highest - lowest))


@inline
def lack(points: Points, row: int, column: int, cost: float) -> float:
    """The true distance less the rounded one."""
    gap, rest = sums.two_sum(points.sources.at[row], -points.destinations.at[column])
    if points.metric != SQUARED:
        return (abs(gap) - cost) + np.sign(gap) * rest
    square, error = sums.exact_product(gap, gap)
    return (square - cost) + error + 2 * gap * rest


@step
def rounding_within(points: Points, reach: float) -> float:
    """The most by which a distance is rounded down, if it comes to no more than `reach`."""
    if points.metric == SQUARED or not reach < 2.0**900:
        return 3 * 2.0**-53 * reach + 2.0**-450
    unit, is_exact = math.ldexp(1.0, max(math.frexp(1.01 * reach)[1] - 53, -450)), True
    for cloud in points.sources, points.destinations:
        for x in cloud.at[: cloud.size]:
            is_exact &= x / unit == np.floor(x / unit)
    return 0.0 if is_exact else unit / 2 + 2.0**-450
