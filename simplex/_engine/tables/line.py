"""Points on a line, which are sorted: the plan that keeps their order is optimal, whatever the metric.

So are the potentials along its staircase of cells, since the true distances form a Monge matrix. It remains
to bound what their rounding changes, and to leave a small surplus where it is worth least.
"""

import numpy as np

from ettree._compile import Runtime, inline, routine, spend, wide, zeros
from simplex._engine import sums
from simplex._engine.contract import ROOT
from simplex._engine.tables.amounts import settle
from simplex._engine.tables.answer import FAULT, PROMISED
from simplex._engine.tables.plan import Plan, has_slack_arc, reduced_cost, sum_costs
from simplex._engine.tables.points import Points, distance
from simplex._engine.tables.rounds import INTEGERS, Goal, is_sure, pays_for_slack
from simplex._model.points import SQUARED

UNSUITED, UNPROVED, PROVED = range(3)

_STEPS = 8  # for each node, through cells that nearly tie. Past that, boxes are faster.
_TRIES = 3  # for the place of a surplus, which may change the staircase where masses tie


@routine
def sweep(runtime: Runtime, points: Points, plan: Plan, goal: Goal) -> int:
    """UNSUITED, with the plan as it was, where the surplus or shortage is more than any one point has."""
    keeper = slack = len(plan.mass) - 1
    for v in range(slack):
        if has_slack_arc(plan, v) and abs(plan.mass[v]) > abs(plan.mass[keeper]):
            keeper = v
    if keeper == slack and plan.mass[slack]:
        return UNSUITED
    parent, _, high, low = plan.forest
    for _ in range(_TRIES):
        _climb(runtime, points, plan, goal, keeper)
        sum_costs(runtime, plan)
        before, keeper = keeper, _best_keeper(plan, keeper)
        if keeper != slack:
            parent[slack], high[slack], low[slack] = keeper, high[keeper], low[keeper]
        settle(runtime, plan, goal.amounts)
        if keeper == before or goal.amounts.figures[FAULT] == 0:
            break
    margin = goal.amounts.figures[PROMISED] / 2
    is_feasible = goal.amounts.figures[FAULT] == 0 and not pays_for_slack(plan)
    if not (is_feasible and is_sure(plan, goal, margin)):
        return UNPROVED
    return PROVED if goal.kind == INTEGERS or _is_close(runtime, points, plan, margin) else UNPROVED


@inline
def _climb(runtime: Runtime, points: Points, plan: Plan, goal: Goal, keeper: int) -> None:
    """Take the next column while the rows so far have something left, and else the next row."""
    (parent, cost, _, _), slack, low = plan.forest, len(plan.mass) - 1, goal.amounts.mass_low
    row, column, left = 0, plan.height - 1, (plan.mass[0], low[0])
    parent[0], parent[slack], v = ROOT, ROOT if keeper == slack else keeper, 0
    for step in range(1, slack):
        if v == keeper:
            left = sums.add_both((*left, 0.0), plan.mass[slack], low[slack])[:2]
        is_row = (column == slack - 1) | ((left[0] <= -left[1]) & (row < plan.height - 1) & (step > 1))
        row, column = row + is_row, column + 1 - is_row
        v = row if is_row else column
        plan.order[step], parent[v] = v, row + column - v
        total, error = sums.two_sum(left[0], plan.mass[v])
        left = total, left[1] + (error + low[v])
    for v in range(1, slack):
        cost[v] = distance(points, min(v, parent[v]), max(v, parent[v]) - plan.height)
    spend(runtime, 10 * slack, 0)


@inline
def _best_keeper(plan: Plan, keeper: int) -> int:
    (_, _, high, low), slack = plan.forest, len(plan.mass) - 1
    for v in range(slack * (keeper != slack)):
        if has_slack_arc(plan, v) and abs(plan.mass[v]) > abs(plan.mass[slack]):
            tail, head = (v, keeper) if v < plan.height else (keeper, v)
            keeper = v if (high[tail], low[tail]) < (high[head], low[head]) else keeper
    return keeper


@routine
def _is_close(runtime: Runtime, points: Points, plan: Plan, margin: float) -> bool:
    """Whether no cell pays by over `margin`. True reduced costs rise away from the staircase."""
    error, parent, height = _rounding(runtime, points, plan), plan.forest.parent, plan.height
    steps, last = _STEPS * len(parent), len(parent) - 2
    for row in range(0 if error <= margin else height):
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


@inline
def _rounding(runtime: Runtime, points: Points, plan: Plan) -> float:
    """By how much a cell may pay because distances are rounded: those on the staircase, and its own."""
    (parent, cost, high, _), drift = plan.forest, zeros(runtime, len(plan.mass), np.float64)
    least = most = lowest = highest = 0.0
    for v in plan.order:
        if parent[v] != ROOT and v != len(drift) - 1:
            row, column = min(v, parent[v]), max(v, parent[v]) - plan.height
            gap, rest = sums.two_sum(points.sources.at[row], -points.destinations.at[column])
            square, error = sums.exact_product(gap, gap)
            is_squared = points.metric == SQUARED
            lack = (
                (square - cost[v]) + error + 2 * gap * rest
                if is_squared
                else (abs(gap) - cost[v]) + np.sign(gap) * rest
            )
            drift[v] = drift[parent[v]] + (-lack if v < plan.height else lack)
            least, most = min(least, drift[v]), max(most, drift[v]) + 0 * drift[v]
            lowest, highest = min(lowest, high[v] - high[0]), max(highest, high[v] - high[0])
    return 1.01 * (most - least + 3 * 2.0**-53 * (highest - lowest)) + 2.0**-450
