"""Rounds on a shortlist: solve on its cells, then add those of the whole table that pay, until none does.

The last round is the proof. The amounts are exact, and no cell pays by more than the promised error, or for
integer costs at all. Where two floats are too few for the numbers, the rounds end without one.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices
from ettree._compile import Runtime, empty, routine, step
from simplex._engine.contract import ROOT, Forest
from simplex._engine.matrix import FLOAT_LIMIT, WHOLE_LIMIT
from simplex._engine.tables.amounts import magnify, settle
from simplex._engine.tables.answer import FAULT, PROMISED, WANTED, Amounts
from simplex._engine.tables.best import DOUBT, NONE, Bar, any_cells
from simplex._engine.tables.costs import Costs, find_best, kept_by, sources_of
from simplex._engine.tables.plan import (
    Plan,
    has_slack_arc,
    reduced_cost,
    set_potentials,
    slack_arc,
    subtree_supplies,
)
from simplex._engine.tables.points import Cloud
from simplex._engine.tables.resolve import FEASIBLE, SHORT, resolve, typical_price
from simplex._engine.tables.shortlist import Cells, first_cells, list_all, new_cells, renewed

ROUGH, FLOATS, INTEGERS = range(3)
"""The aim: a plan as good as a table of clusters can be, or a proof for costs of either kind."""

_ROUGH_SHARE = 0.003  # of the rows, which may pay in a rough plan
_ROUGH_MARGIN = 0.005  # of the typical reduced cost in the shortlist
_REACH = 0.3  # of the same. Cells that are so near to paying are added with those that do, to save rounds.
_STALLS = 3  # rounds that add no cell, after which the promised error will do. Twice as many end it.


class Goal(NamedTuple):
    kind: int
    amounts: Amounts


@routine
def solve_whole(runtime: Runtime, costs: Costs, plan: Plan, goal: Goal) -> bool:
    """With an arc for every cell, and no margin. Returns whether the goal was reached."""
    cells = new_cells(runtime, plan.height * (plan.lines - plan.height) + len(plan.mass))
    cells, is_tight = first_cells(cells, list_all(runtime, costs, plan, cells)), False
    for _ in range(2 * _STALLS):
        end, is_tight = resolve(runtime, plan, cells, is_tight, Cloud(cells.cost, 0, 0)), False
        if end == SHORT and _balance_trees(runtime, plan):
            continue
        if end != FEASIBLE:
            return False
        if goal.kind == ROUGH:
            return True
        for k, cost in enumerate(cells.cost):
            is_tight |= reduced_cost(plan.forest, cost, cells.tail[k], cells.head[k]) < 0
        if not is_tight:
            settle(runtime, plan, goal.amounts)
            if not goal.amounts.figures[FAULT] > 0:
                return is_sure(plan, goal, 0.0)
            magnify(runtime, plan, goal.amounts)
    return False


@routine
def improve(runtime: Runtime, costs: Costs, plan: Plan, is_solved: bool, goal: Goal) -> bool:
    """From the plan's potentials and any cells that it has. If it `is_solved`, they are tried as they are."""
    best, cells = empty(runtime, kept_by(costs) * plan.lines, np.int32), new_cells(runtime, 0)
    if not is_solved:
        find_best(costs, runtime, plan.forest, any_cells(), best)
    for v in range(len(plan.mass) * (goal.kind == INTEGERS)):
        plan.forest.high[v] = np.rint(plan.forest.high[v])
    rows, stalls, is_tight, may_flatten = sources_of(costs, runtime), 0, False, goal.kind == FLOATS
    while stalls <= 2 * _STALLS:
        if not is_solved:
            before, cells = len(cells.tail), renewed(runtime, costs, plan, cells, best)
            stalls += len(cells.tail) == before
            end = resolve(runtime, plan, cells, is_tight, rows)
            rows, is_tight = Cloud(rows.at, 0, 0), end == FEASIBLE
            if end == SHORT and (_find_bridges(runtime, costs, plan, best) or _balance_trees(runtime, plan)):
                continue
            if end != FEASIBLE:
                return False
        if goal.kind != ROUGH:
            settle(runtime, plan, goal.amounts)
        if may_flatten and not goal.amounts.figures[PROMISED]:
            may_flatten = _flatten(runtime, plan, goal.amounts) != 0
        bar = _bar(runtime, plan, cells, goal, stalls >= _STALLS)
        paying = find_best(costs, runtime, plan.forest, bar, best)
        if paying <= bar.enough and goal.kind == ROUGH:
            return True
        if not paying and not pays_for_slack(plan):
            if not goal.amounts.figures[FAULT] > 0:
                return is_sure(plan, goal, bar.margin)
            magnify(runtime, plan, goal.amounts)
            is_tight = False
        if is_solved:
            find_best(costs, runtime, plan.forest, any_cells(), best)
            rows, is_solved = Cloud(rows.at, 0, 0), False
        elif not paying:
            for k in range(len(best)):
                best[k] = NONE
    return False


@step
def _bar(runtime: Runtime, plan: Plan, cells: Cells, goal: Goal, is_stalled: bool) -> Bar:
    typical = typical_price(runtime, plan, cells)
    if goal.kind == ROUGH:
        margin = _ROUGH_MARGIN * typical + DOUBT * _largest(plan)
        return Bar(margin, _REACH * typical, 0.0, int(_ROUGH_SHARE * plan.height))
    margin = 0.5 if goal.kind == INTEGERS else goal.amounts.figures[PROMISED if is_stalled else WANTED] / 2
    return Bar(margin, _REACH * typical or -margin, 0.0 if goal.kind == INTEGERS else DOUBT, 0)


@step
def _largest(plan: Plan) -> float:
    """The largest |potential|, or NaN."""
    largest = total = 0.0
    for potential in plan.forest.high:
        largest, total = max(largest, abs(potential)), total + 0 * potential
    return largest + total


@step
def pays_for_slack(plan: Plan) -> bool:
    """Whether the surplus or shortage might be better left elsewhere, by any amount."""
    parent, _, high, _ = plan.forest
    for v in range(len(parent) - 1):
        tail, head, cost = slack_arc(plan, v)
        if has_slack_arc(plan, v) and parent[tail] != head and parent[head] != tail:
            doubt = DOUBT * (abs(high[tail]) + abs(high[head])) + 2 * plan.lost[0]
            is_clear = high[tail] - high[head] + cost > doubt
            if not is_clear and reduced_cost(plan.forest, cost, tail, head) < 2 * plan.lost[0]:
                return True
    return False


@step
def is_sure(plan: Plan, goal: Goal, margin: float) -> bool:
    """Whether it proves the optimum that no cell pays by over `margin`, half of what is allowed."""
    if math.isnan(goal.amounts.figures[FAULT]):
        return False
    if goal.kind == INTEGERS:
        return _largest(plan) < WHOLE_LIMIT
    return _largest(plan) < FLOAT_LIMIT and 2 * plan.lost[0] <= (
        margin and goal.amounts.figures[PROMISED] / 2
    )


@routine
def _flatten(runtime: Runtime, plan: Plan, amounts: Amounts) -> bool:
    """A plan that costs nothing has no margin, but potentials of 0 are exact. False if it took them."""
    parent, cost, high, low = plan.forest
    for v in range(len(parent)):
        if cost[v] and amounts.high[v]:
            return True
    for v in range(len(parent)):
        parent[v], cost[v], high[v], low[v] = ROOT if cost[v] else parent[v], 0.0, 0.0, 0.0
    set_potentials(runtime, plan)
    return False


@routine
def _find_bridges(runtime: Runtime, costs: Costs, plan: Plan, best: Indices) -> bool:
    """The best cells into the trees that lack supply, from the others. False if there are none."""
    (parent, cost, high, low), nodes = plan.forest, len(plan.mass)
    spare, masked = empty(runtime, nodes, np.int64), empty(runtime, nodes, np.float64)
    subtree_supplies(plan, spare)
    for v in plan.order:
        spare[v] = spare[v] if parent[v] == ROOT else spare[parent[v]]
        is_row = v < plan.height
        masked[v] = high[v] if is_row != (spare[v] < 0) else np.inf if is_row else -np.inf
    find_best(costs, runtime, Forest(parent, cost, masked, low), any_cells(), best)
    found = 0
    for line in best:
        found += line != NONE
    return found > 0


@routine
def _balance_trees(runtime: Runtime, plan: Plan) -> bool:
    """Where a cut is just wide enough, rounded supplies may not fit through it. False if more is amiss."""
    spare, parent = empty(runtime, len(plan.mass), np.int64), plan.forest.parent
    subtree_supplies(plan, spare)
    for v in range(len(parent)):
        if parent[v] == ROOT and abs(spare[v]) > 4 * len(parent):
            return False
    for v in range(len(parent)):
        plan.supply[v] -= spare[v] if parent[v] == ROOT else 0
    return True
