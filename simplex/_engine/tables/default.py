"""A whole table in one compiled call: the start that suits it, the rounds, and the proof."""

import numpy as np

from ettree._arrays import Floats
from ettree._compile import Runtime, empty, routine
from simplex._engine.contract import Forest
from simplex._engine.matrix import Matrix
from simplex._engine.tables import coarse_to_fine, line, tall
from simplex._engine.tables.amounts import take_masses
from simplex._engine.tables.clusters import order_by_likeness
from simplex._engine.tables.costs import Costs
from simplex._engine.tables.plan import Plan, plan_for
from simplex._engine.tables.rounds import ALL_CELLS, FOREST, GUESS, INTEGERS, Goal, improve
from simplex._engine.tables.scan import reduce_lines

WHOLE, SHORTLIST, COARSE_TO_FINE, TALL, LINE, IN_ORDER = range(6)
"""The ways. COARSE_TO_FINE looks for clusters in a matrix, and IN_ORDER is the same for points."""

PROVED = 8
"""Added to the way that was taken."""


@routine
def solve(
    runtime: Runtime,
    costs: Costs,
    way: int,
    forest: Forest,
    mass: Floats,
    height: int,
    goal: Goal,
    shortage: float,
) -> int:
    """`shortage` is the share of the masses that may be short. Without a proof, the forest is still a start."""
    plan, start = plan_for(runtime, forest, mass, height), GUESS
    if not take_masses(runtime, plan, goal.amounts, shortage):
        return WHOLE
    if way == LINE:
        end = line.sweep(runtime, costs, plan, goal)
        if end == line.PROVED:
            return LINE + PROVED
        way, start = (IN_ORDER, GUESS) if end == line.UNSUITED else (LINE, FOREST)
    if way == COARSE_TO_FINE and not _start_from_clusters(runtime, costs, plan, goal):
        way = SHORTLIST
    if way == WHOLE:
        start = ALL_CELLS
    elif way == SHORTLIST:
        reduce_lines(runtime, costs, forest.high)
    elif way == IN_ORDER:
        coarse_to_fine.start_in_order(runtime, costs, plan, goal)
    elif way == TALL:
        tall.start(runtime, costs, plan, goal.kind == INTEGERS)
        start = FOREST
    return way + PROVED * improve(runtime, costs, plan, start, goal)


@routine
def _start_from_clusters(runtime: Runtime, matrix: Matrix, plan: Plan, goal: Goal) -> bool:
    down, across = empty(runtime, matrix.height, np.int32), empty(runtime, matrix.width, np.int32)
    if not (
        order_by_likeness(runtime, matrix, False, down) and order_by_likeness(runtime, matrix, True, across)
    ):
        return False
    coarse_to_fine.start(runtime, matrix, plan, down, across, goal)
    return True
