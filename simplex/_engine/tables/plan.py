"""A table's basic plan, and its potentials to twice the precision of floats."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide, zeros
from simplex._engine import sums
from simplex._engine.contract import ROOT, Forest
from simplex._engine.sorting import sampled

_FAR = 1024  # times their spread: potentials that lie so far from 0 are moved back, or they would lose digits


class Plan(NamedTuple):
    forest: Forest
    order: Indices
    """Each node comes after its parent."""
    mass: Floats
    """Negative for demand. The slack nodes balance the others: the *keeper*, which comes after the lines,
    takes what the rows do not ship, and the *giver*, the last, makes up what the columns lack. Unless the
    plan is partial, they are one node."""
    supply: Integers
    """What the simplex takes for the masses."""
    lost: Floats
    """One number: by how much a potential may be off."""
    height: int
    lines: int
    bypass: float
    """The cost of an arc from the giver to the keeper, which leaves the amount free. Otherwise inf."""


@inline
def new_plan(runtime: Runtime, height: int, width: int, like: Plan) -> Plan:
    """With the slack nodes of another."""
    nodes = height + width + len(like.mass) - like.lines
    cost, high = zeros(runtime, nodes, np.float64), zeros(runtime, nodes, np.float64)
    forest = Forest(empty(runtime, nodes, np.int32), cost, high, zeros(runtime, nodes, np.float64))
    return plan_for(runtime, forest, zeros(runtime, nodes, np.float64), height, width, like.bypass)


@inline
def plan_for(runtime: Runtime, forest: Forest, mass: Floats, height: int, width: int, bypass: float) -> Plan:
    """It has no cells yet."""
    order = empty(runtime, len(mass), np.int32)
    for v in range(len(mass)):
        forest.parent[v], order[v] = ROOT, v
    supply, lost = zeros(runtime, len(mass), np.int64), zeros(runtime, 1, np.float64)
    return Plan(forest, order, mass, supply, lost, height, height + width, bypass)


@inline
def is_tail(plan: Plan, v: int) -> bool:
    """Whether the cell by which a node hangs leads away from it."""
    return (v < plan.height) | (plan.mass[v] > 0)


@inline
def has_slack_arc(plan: Plan, v: int) -> bool:
    """For any node but the last. The keeper's is the bypass."""
    if v < plan.height:
        return (plan.mass[v] > 0) & (plan.mass[plan.lines] < 0)
    return (plan.mass[v] < 0) & (plan.mass[-1] > 0) & ((v < plan.lines) | (plan.bypass < np.inf))


@inline
def slack_arc(plan: Plan, v: int) -> tuple[int, int, float]:
    """Its tail, its head and its cost."""
    if v < plan.height:
        return v, plan.lines, 0.0
    return len(plan.mass) - 1, v, 0.0 if v < plan.lines else plan.bypass


@inline
def is_partial(plan: Plan) -> bool:
    return len(plan.mass) > plan.lines + 1


@inline
def reduced_cost(forest: Forest, cost: float, tail: int, head: int) -> float:
    """Rounded once, and if need be downward."""
    total = sums.add((forest.high[tail], forest.low[tail], 0.0), -forest.high[head])
    high, low, lost = sums.add_both(total, cost, -forest.low[head])
    return high + low - lost


@routine
def set_potentials(runtime: Runtime, plan: Plan) -> None:
    """After any change of the forest: put the nodes in order, and sum the costs from the roots."""
    put_in_order(runtime, plan)
    sum_costs(runtime, plan)


@inline
def sum_costs(runtime: Runtime, plan: Plan) -> None:
    forest, nodes = plan.forest, len(plan.order)
    for turn in range(2):
        _sum_from_roots(runtime, plan)
        a, b, c = (
            forest.high[sampled(1, nodes)],
            forest.high[sampled(2, nodes)],
            forest.high[sampled(3, nodes)],
        )
        middle = max(min(a, b), min(max(a, b), c))
        if turn or not abs(middle) > _FAR * (max(a, b, c) - min(a, b, c)):
            break
        for v in range(nodes):
            forest.high[v], forest.low[v], _ = sums.add((forest.high[v], forest.low[v], 0.0), -middle)


@inline
def put_in_order(runtime: Runtime, plan: Plan) -> None:
    parent, order, count = plan.forest.parent, plan.order, 0
    is_listed = zeros(runtime, len(order), np.bool_)
    for first in range(len(order)):
        v, start = first, count
        while v != ROOT and not is_listed[v]:
            order[count], is_listed[v], count, v = v, True, count + 1, wide(parent[v])
        for i in range((count - start) // 2):
            order[start + i], order[count - 1 - i] = order[count - 1 - i], order[start + i]


@inline
def _sum_from_roots(runtime: Runtime, plan: Plan) -> None:
    (parent, cost, high, low), lost = plan.forest, 0.0
    for v in plan.order:
        if parent[v] == ROOT:
            high[v], low[v] = sums.two_sum(high[v], low[v])
        else:
            rise = cost[v] * (1 - 2 * is_tail(plan, v))
            high[v], low[v], lost = sums.add((high[parent[v]], low[parent[v]], lost), rise)
    for v in range(len(high)):
        high[v], low[v] = sums.two_sum(high[v], low[v])
    plan.lost[0] = lost
    spend(runtime, 8 * len(parent), 0)


@step
def subtree_supplies(plan: Plan, out: Integers) -> None:
    """What each node sends to its parent. At a root it is what its tree has over, or lacks."""
    for v in range(len(out)):
        out[v] = plan.supply[v]
    for i in range(len(out) - 1, -1, -1):
        v = plan.order[i]
        if plan.forest.parent[v] != ROOT:
            out[plan.forest.parent[v]] += out[v]
