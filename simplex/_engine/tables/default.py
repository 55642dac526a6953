"""A whole table in one compiled call: the start that suits it, the rounds, and the proof."""

import math
from typing import Any

import numpy as np

from ettree._arrays import Array, Floats
from ettree._compile import Runtime, empty, flat, inline, kernel, own_runtime, routine, wide
from simplex._engine.contract import ALL, Forest
from simplex._engine.matrix import Matrix, is_valid, is_whole, rising_limits
from simplex._engine.pairing import answer as pairs
from simplex._engine.pairing.default import pair
from simplex._engine.pairing.result import hang
from simplex._engine.tables import bottleneck, coarse_to_fine, tall
from simplex._engine.tables.amounts import settle, take_masses
from simplex._engine.tables.answer import (
    AMOUNT,
    AMOUNT_LOW,
    AUCTION,
    COARSE_TO_FINE,
    COST,
    FAULT,
    FIGURES,
    IN_ORDER,
    LIMIT,
    LINE,
    MASS,
    MASS_LOW,
    PAIRING,
    PARENT,
    PIVOTS,
    POTENTIAL,
    POTENTIAL_LOW,
    RUNS,
    SHORTLIST,
    TALL,
    WAY,
    WHOLE,
    Amounts,
)
from simplex._engine.tables.clusters import order_by_likeness
from simplex._engine.tables.costs import Costs
from simplex._engine.tables.line import partial, plain
from simplex._engine.tables.plan import Plan, is_partial, plan_for, put_in_order
from simplex._engine.tables.rounds import FLOATS, INTEGERS, Goal, improve, solve_whole
from simplex._engine.tables.scan import reduce_lines


@kernel
def solve_at_once(host: int, cost: Array, sign: float, shortage: float, most: float, answer: Floats) -> bool:
    """`solve` for a C-contiguous matrix and masses that are unchecked. No mass may reach `most`."""
    height, width = cost.shape
    return solve_unchecked(own_runtime(host), Matrix(flat(cost), height, width, sign), shortage, most, answer)


@inline
def solve_unchecked(runtime: Runtime, matrix: Matrix, shortage: float, most: float, answer: Floats) -> bool:
    (values, height, width, _), mass = matrix, answer[FIGURES:]
    whole = is_whole(values[0])
    for v in range(height + width):
        if not 0 <= mass[v] < most:
            return False
        mass[v] = mass[v] if v < height else -mass[v]
    if not (whole or is_valid(matrix)):
        return False
    if math.isnan(answer[LIMIT]):
        return solve_most(runtime, matrix, whole, answer) != 0
    return solve(runtime, matrix, wide(height), wide(width), whole, shortage, answer) != 0


@routine
def solve_most(runtime: Runtime, matrix: Matrix, whole: bool, answer: Floats) -> bool:
    """The best plan under a limit is the cheapest of its amount. The limit rises until none ships more."""
    given = empty(runtime, FIGURES + AMOUNT * (len(answer) - FIGURES) // RUNS, np.float64)
    for i in range(len(given)):
        given[i] = answer[i]
    limits, count = rising_limits(runtime, matrix, whole)
    for limit in limits[:count]:
        for i in range(len(answer)):
            answer[i] = given[i] if i < len(given) else 0.0
        answer[LIMIT] = limit
        if not solve(runtime, matrix, wide(matrix.height), wide(matrix.width), whole, 0.0, answer):
            return False
        if bottleneck.is_largest(runtime, matrix, answer):
            return True
        given[PIVOTS] = answer[PIVOTS]
    return False


@routine
def solve(
    runtime: Runtime, costs: Costs, height: int, width: int, whole: bool, shortage: float, answer: Floats
) -> bool:
    """Returns whether the plan is proved. If not, its forest is still a start.

    `answer` has the masses and the way, and zeros. `shortage` is the share of the masses that may be short.
    """
    runs = answer[FIGURES:].reshape(RUNS, (len(answer) - FIGURES) // RUNS)
    mass = runs[MASS]
    forest = Forest(
        runs[PARENT].view(np.int32)[: len(mass)], runs[COST], runs[POTENTIAL], runs[POTENTIAL_LOW]
    )
    is_free = len(mass) > height + width + 1 and answer[LIMIT] < np.inf
    plan = plan_for(runtime, forest, mass, height, width, -answer[LIMIT] if is_free else np.inf)
    pivots = runtime[0].progress
    goal = Goal(
        INTEGERS if whole else FLOATS,
        Amounts(runs[MASS_LOW], runs[AMOUNT], runs[AMOUNT_LOW], answer[:FIGURES]),
    )
    is_proved = take_masses(runtime, plan, goal.amounts, shortage) and _solve(runtime, costs, plan, goal)
    answer[PIVOTS] += runtime[0].progress - pivots
    return is_proved != 0


@inline
def _solve(runtime: Runtime, costs: Any, plan: Plan, goal: Goal) -> int:
    """The way says which kind of costs these are, and a routine is compiled only once it is reached."""
    figures = goal.amounts.figures
    way = int(figures[WAY])
    if way == LINE:
        end = plain.sweep(runtime, costs, plan, goal)
        if end == plain.PROVED or (end == plain.UNSUITED and partial.sweep(runtime, costs, plan, goal)):
            return True
    elif way != IN_ORDER and _has_one_mass(plan, goal.amounts) and _pair(runtime, costs, plan, goal):
        return True
    if way == COARSE_TO_FINE and not _start_from_clusters(runtime, costs, plan, goal):
        way = SHORTLIST
    figures[WAY] = way
    if way == WHOLE:
        return solve_whole(runtime, costs, plan, goal)
    if way == SHORTLIST:
        reduce_lines(runtime, costs, plan.forest.high)
    elif way == IN_ORDER:
        coarse_to_fine.start_in_order(runtime, costs, plan, goal)
    elif way == TALL:
        tall.start(runtime, costs, plan, goal.kind == INTEGERS)
    return improve(runtime, costs, plan, (way == TALL) | (way == LINE), goal)


@inline
def _has_one_mass(plan: Plan, amounts: Amounts) -> bool:
    for v in range(plan.lines):
        if abs(plan.mass[v]) != plan.mass[0] or amounts.mass_low[v]:
            return False
    return plan.mass[0] > 0 and not math.isnan(amounts.figures[FAULT])


@routine
def _pair(runtime: Runtime, matrix: Matrix, plan: Plan, goal: Goal) -> bool:
    """As an assignment, of the nearest number of pairs. The amounts tell whether that is the plan."""
    height, width, wish = plan.height, matrix.width, pairs.Wish(wide(ALL), np.inf)
    if plan.bypass < np.inf:
        wish = pairs.Wish(wish.pairs, -plan.bypass)
    elif is_partial(plan):
        count = height + plan.mass[plan.lines] / plan.mass[0]
        if abs(count - np.rint(count)) > 2.0**-20:
            return False
        wish = pairs.Wish(int(np.rint(count)), np.inf)
    found = empty(runtime, pairs.HEADER + pairs.RUNS * min(height, width) + max(height, width), np.int64)
    if not pair(runtime, matrix, False, goal.kind == INTEGERS, wish, found):
        return False
    hang(runtime, found, height, width, plan.forest)
    if plan.bypass < np.inf:
        plan.forest.parent[plan.lines], plan.forest.cost[plan.lines] = plan.lines + 1, plan.bypass
    put_in_order(runtime, plan)
    settle(runtime, plan, goal.amounts)
    goal.amounts.figures[WAY] = AUCTION if found[pairs.AUCTION] else PAIRING
    return goal.amounts.figures[FAULT] == 0


@routine
def _start_from_clusters(runtime: Runtime, matrix: Matrix, plan: Plan, goal: Goal) -> bool:
    down, across = empty(runtime, matrix.height, np.int32), empty(runtime, matrix.width, np.int32)
    if not (
        order_by_likeness(runtime, matrix, False, down) and order_by_likeness(runtime, matrix, True, across)
    ):
        return False
    coarse_to_fine.start(runtime, matrix, plan, down, across, goal)
    return True
