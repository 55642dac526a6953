"""The cells that the simplex gets to see: row by row, each once, and then the arcs of the slack nodes."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, empty, free, inline, routine, spend, wide, zeros
from simplex._engine.contract import ROOT
from simplex._engine.tables.best import NONE
from simplex._engine.tables.costs import Costs, cell, kept_by
from simplex._engine.tables.plan import Plan, has_slack_arc, slack_arc


class Cells(NamedTuple):
    tail: Indices
    head: Indices
    cost: Floats


@inline
def new_cells(runtime: Runtime, room: int) -> Cells:
    return Cells(
        empty(runtime, room, np.int32), empty(runtime, room, np.int32), empty(runtime, room, np.float64)
    )


@inline
def first_cells(cells: Cells, count: int) -> Cells:
    return Cells(cells.tail[:count], cells.head[:count], cells.cost[:count])


@inline
def _append(cells: Cells, count: int, tail: int, head: int, cost: float) -> int:
    cells.tail[count], cells.head[count], cells.cost[count] = tail, head, cost
    return count + (cost < np.inf)


@inline
def _append_slack_arcs(cells: Cells, count: int, plan: Plan) -> int:
    for v in range(len(plan.mass) - 1):
        if has_slack_arc(plan, v):
            tail, head, cost = slack_arc(plan, v)
            count = _append(cells, count, tail, head, cost)
    return count


@routine
def list_all(runtime: Runtime, costs: Costs, plan: Plan, cells: Cells) -> int:
    """Returns how many there are."""
    count = 0
    for row in range(plan.height):
        for head in range(plan.height, plan.lines):
            count = _append(cells, count, row, head, cell(costs, row, head - plan.height))
    return _append_slack_arcs(cells, count, plan)


@inline
def renewed(runtime: Runtime, costs: Costs, plan: Plan, cells: Cells, best: Indices) -> Cells:
    """The cells with those of the forest and the best ones. The old arrays are freed."""
    room = len(cells.tail) + 2 * len(plan.mass)
    for line in best:
        room += line != NONE
    more = new_cells(runtime, room)
    count = _merge(runtime, costs, plan, cells, best, more)
    free(runtime, cells.tail, cells.head, cells.cost)
    return first_cells(more, count)


@routine
def _merge(runtime: Runtime, costs: Costs, plan: Plan, old: Cells, best: Indices, cells: Cells) -> int:
    height, lines, kept = plan.height, plan.lines, kept_by(costs)
    ends, heads = (
        zeros(runtime, height + 1, np.int32),
        empty(runtime, (kept + 1) * (lines - height), np.int32),
    )
    for turn in range(2):  # what the columns have found is sorted by row: counted first, and then placed
        for head in range(height, lines):
            for k in range(kept + 1):
                row = _found(plan, best, kept, head, k, 0)
                if row != NONE and turn:
                    heads[ends[row]] = head
                ends[row + 1 - turn * (row != NONE)] += row != NONE
        for row in range(height * (1 - turn)):
            ends[row + 1] += ends[row]
    listed_by, count, taken, start = zeros(runtime, lines, np.int32), 0, 0, 0
    for row in range(height):
        while taken < len(old.tail) and old.tail[taken] == row and old.head[taken] < lines:
            listed_by[old.head[taken]] = row + 1
            count, taken = _append(cells, count, row, wide(old.head[taken]), old.cost[taken]), taken + 1
        for k in range(kept + 1 + ends[row] - start):
            head = (
                _found(plan, best, kept, row, k, height) if k <= kept else wide(heads[start + k - kept - 1])
            )
            if head != NONE and listed_by[head] != row + 1:
                listed_by[head] = row + 1
                count = _append(cells, count, row, head, cell(costs, row, head - height))
        start = wide(ends[row])
        spend(runtime, 60, 0)
    return _append_slack_arcs(cells, count, plan)


@inline
def _found(plan: Plan, best: Indices, kept: int, v: int, k: int, first: int) -> int:
    """The k-th of a node's best, or last of all its parent. The other side's nodes start at `first`."""
    if k < kept:
        return NONE if best[kept * v + k] == NONE else first + best[kept * v + k]
    above = wide(plan.forest.parent[v])
    return above if ROOT < above < plan.lines else NONE
