"""A plan on a line that leaves some mass out: its staircase, its potentials and its proof.

What is shipped keeps its order. That staircase falls into *flights* where a cell carries nothing. Each flight
may shift its potentials, as far as its two neighbours and the nearest points with something left allow.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide, zeros
from simplex._engine.contract import ROOT, Forest
from simplex._engine.tables.amounts import settle
from simplex._engine.tables.answer import FAULT, PROMISED, Amounts
from simplex._engine.tables.line import plain
from simplex._engine.tables.line.amount import leave_out
from simplex._engine.tables.line.levels import Twofolds, dearest_path, is_less, plus
from simplex._engine.tables.plan import Plan, plan_for, reduced_cost, set_potentials
from simplex._engine.tables.points import Cloud, Points, distance
from simplex._engine.tables.rounds import INTEGERS, Goal, is_sure, pays_for_slack

_CLEARANCE = 2.0**-70  # of the largest potential: kept from the slack nodes', where their sums are rounded


class Stairs(NamedTuple):
    """The plain problem of what is shipped."""

    points: Points
    plan: Plan
    node: Indices
    """The whole problem's, for each of its own."""
    flight: Indices


@routine
def sweep(runtime: Runtime, points: Points, plan: Plan, goal: Goal) -> bool:
    """Returns whether the plan is proved. If not, its forest is still a start."""
    left, is_whole = zeros(runtime, plan.lines, np.complex128), goal.kind == INTEGERS
    leave_out(runtime, points, plan, goal.amounts.mass_low, left)
    near, stairs = empty(runtime, plan.lines, np.float64), _new_stairs(runtime, points, plan, goal, left)
    _find_nearest(runtime, points, left, near)
    _hang(runtime, stairs, plan, left)
    is_exact = stairs.plan.lost[0] == 0
    for turn in range(1 if is_whole else 2):
        price = _price(runtime, stairs, plan, left, near, 0.0 if is_exact != (turn == 1) else _CLEARANCE)
        _set_potential(plan.forest, plan.lines, 0j)
        _set_potential(plan.forest, len(plan.mass) - 1, price if plan.mass[-1] > 0 else 0j)
        set_potentials(runtime, plan)
        if not pays_for_slack(plan):
            break
    else:
        return False
    _price_the_empty(plan)
    settle(runtime, plan, goal.amounts)
    margin = 0.0 if is_whole else goal.amounts.figures[PROMISED] - 2 * plan.lost[0]
    if not (goal.amounts.figures[FAULT] == 0 and is_sure(plan, goal, margin)):
        return False
    return _spares_do_not_pay(plan, near, margin) and _is_close(runtime, stairs, plan, margin, is_whole) != 0


@inline
def _new_stairs(runtime: Runtime, points: Points, plan: Plan, goal: Goal, left: Twofolds) -> Stairs:
    node, room = empty(runtime, plan.lines, np.int32), plan.lines + 1
    at, mass, low = (
        empty(runtime, room, np.float64),
        empty(runtime, room, np.float64),
        empty(runtime, room, np.float64),
    )
    count = height = 0
    for v in range(plan.lines):
        used, is_row = plus(complex(plan.mass[v], goal.amounts.mass_low[v]), -left[v]), v < plan.height
        node[count], mass[count], low[count] = v, used.real, used.imag
        at[count] = points.sources.at[v] if is_row else points.destinations.at[v - plan.height]
        count += used.real > 0 if is_row else used.real < 0
        height = count if is_row else height
    count, height = (count, height) if 0 < height < count else (0, 0)
    mass[count] = low[count] = 0.0
    cost, high = zeros(runtime, count + 1, np.float64), zeros(runtime, count + 1, np.float64)
    forest = Forest(empty(runtime, count + 1, np.int32), cost, high, zeros(runtime, count + 1, np.float64))
    stairs = Stairs(
        Points(Cloud(at[:height], height, 1), Cloud(at[height:], count - height, 1), points.metric),
        plan_for(runtime, forest, mass[: count + 1], height, count - height, np.inf),
        node[:count],
        zeros(runtime, count + 1, np.int32),
    )
    if count:
        below, below_low = empty(runtime, count + 1, np.float64), empty(runtime, count + 1, np.float64)
        plain.climb(runtime, stairs.plan, Goal(goal.kind, Amounts(low, below, below_low, low)), count)
        plain.price_stairs(runtime, stairs.points, stairs.plan, False)
        flights = 0
        for v in stairs.plan.order[1:count]:
            flights += (v < height) & (forest.parent[v] < count - 1) & (below[v] + below_low[v] == 0)
            stairs.flight[v] = flights
        stairs.flight[count] = flights + 1
    return stairs


@step
def _find_nearest(runtime: Runtime, points: Points, left: Twofolds, near: Floats) -> None:
    """Each point's distance from the nearest of the other side that has something left."""
    points, spare = plain.on_one_axis(points), empty(runtime, len(left), np.int32)
    height, far = points.sources.size, dearest_path(points)
    for side in range(2):
        here, there = (points.destinations, points.sources) if side else (points.sources, points.destinations)
        both, count, k = Points(here, there, points.metric), 0, 0
        for other in range(there.size):
            spare[count] = other
            count += left[other + height * (1 - side)].real != 0
        for v in range(here.size):
            while k + 2 < count and there.at[spare[k + 1]] < here.at[v]:
                k += 1
            one, other = wide(spare[k]), wide(spare[max(0, min(k + 1, count - 1))])
            near[v + height * side] = min(distance(both, v, one), distance(both, v, other)) if count else far
    spend(runtime, 10 * len(left), 0)


@step
def _hang(runtime: Runtime, stairs: Stairs, plan: Plan, left: Twofolds) -> None:
    """A flight hangs on a slack node by its point that has something left. One with two joins both."""
    (parent, cost, _, _), (own, own_cost, _, _), (_, _, node, flight) = (
        plan.forest,
        stairs.plan.forest,
        stairs,
    )
    keeper, giver, is_hung = plan.lines, len(parent) - 1, zeros(runtime, flight[-1], np.bool_)
    for v in range(plan.lines):
        parent[v], cost[v] = ROOT if left[v].real == 0 else keeper if v < plan.height else giver, 0.0
    parent[keeper] = parent[giver] = ROOT
    for v in range(len(node)):
        is_first = v == 0 or flight[own[v]] != flight[v]
        parent[node[v]], cost[node[v]] = (ROOT, 0.0) if is_first else (node[own[v]], own_cost[v])
    for v in range(len(node)):
        if left[node[v]].real and not is_hung[flight[v]]:
            w, above, price = wide(node[v]), keeper if v < stairs.plan.height else giver, 0.0
            while w != ROOT:
                following, following_price = wide(parent[w]), cost[w]
                parent[w], cost[w] = above, price
                w, above, price = following, w, following_price
            is_hung[flight[v]] = True
        elif left[node[v]].real and v >= stairs.plan.height and giver != keeper:
            w = wide(node[v])
            while parent[w] < keeper:
                w = wide(parent[w])
            if parent[w] == keeper:
                parent[giver] = node[v]


@inline
def _potential(forest: Forest, v: int) -> complex:
    return complex(forest.high[v], forest.low[v])


@inline
def _set_potential(forest: Forest, v: int, potential: complex) -> None:
    forest.high[v], forest.low[v] = potential.real, potential.imag


@inline
def _lesser(a: complex, b: complex) -> complex:
    return a if is_less(a, b) else b


@inline
def _price(
    runtime: Runtime, stairs: Stairs, plan: Plan, left: Twofolds, near: Floats, share: float
) -> complex:
    """Give the staircase the highest potentials that it may have with the keeper's at 0, and the giver's at
    the least that this allows, which is returned. They keep a share of the largest clear of both."""
    (points, own, node, flight), height, flights = stairs, stairs.plan.height, stairs.flight[-1]
    points, forest, largest = plain.on_one_axis(points), own.forest, 0.0
    for potential in forest.high:
        largest = max(largest, abs(potential))
    gap, floor = empty(runtime, flights, np.complex128), empty(runtime, flights, np.complex128)
    fixed, moving = empty(runtime, flights, np.complex128), empty(runtime, flights, np.complex128)
    for k in range(flights):
        floor[k] = fixed[k] = moving[k] = complex(2.0**1000)
    for v in range(len(node)):
        k, potential, is_spare = flight[v], _potential(forest, v), left[node[v]].real != 0
        clear = potential if is_spare else plus(potential, complex(share * largest * (1 - 2 * (v < height))))
        if v >= height:
            moving[k] = _lesser(moving[k], -clear)
            fixed[k] = _lesser(fixed[k], plus(complex(near[node[v]]), -potential))
        else:
            floor[k], fixed[k] = _lesser(floor[k], clear), _lesser(fixed[k], -clear) if is_spare else fixed[k]
            if v and flight[v - 1] != k:
                column = forest.parent[v] + 1
                corner = plus(complex(distance(points, v - 1, column - height)), _potential(forest, v - 1))
                gap[k] = -_lesser(plus(_potential(forest, column), -corner), 0j)  # rounding may tip it
    _relax(gap, moving)
    least = 0j
    for k in range(flights):
        least = _lesser(least, plus(floor[k], moving[k]))
    for k in range(flights):
        fixed[k] = _lesser(fixed[k], plus(moving[k], -least))
    _relax(gap, fixed)
    for v in range(len(node)):
        shift = -_lesser(-fixed[flight[v]], floor[flight[v]])  # cells can bear what rounding leaves amiss
        _set_potential(plan.forest, wide(node[v]), plus(_potential(forest, v), shift))
    spend(runtime, 20 * len(node), 0)
    return -least


@step
def _relax(gap: Twofolds, shift: Twofolds) -> None:
    """Lower the shifts until each is above the one before by something from 0 to its gap."""
    for k in range(1, len(shift)):
        shift[k] = _lesser(shift[k], plus(shift[k - 1], gap[k]))
    for k in range(len(shift) - 1, 0, -1):
        shift[k - 1] = _lesser(shift[k - 1], shift[k])


@inline
def _price_the_empty(plan: Plan) -> None:
    """A point without mass gets a potential at which none of its cells can pay."""
    least = most = _potential(plan.forest, plan.lines)
    empties = 0
    for v in range(plan.lines):
        empties += plan.mass[v] == 0
    for v in range(len(plan.mass) if empties else 0):
        potential = _potential(plan.forest, v) if plan.mass[v] else least
        least, most = _lesser(least, potential), -_lesser(-most, -potential)
    for v in range(plan.lines if empties else 0):
        if not plan.mass[v]:
            _set_potential(plan.forest, v, most if v < plan.height else least)


@step
def _spares_do_not_pay(plan: Plan, near: Floats, margin: float) -> bool:
    """Whether that holds for the cells of the points with something left, whose potentials are all alike."""
    keeper, giver = plan.lines, len(plan.mass) - 1
    for v in range(plan.lines):
        tail, head, other = (
            (v, giver, plan.mass[giver] > 0) if v < plan.height else (keeper, v, plan.mass[keeper] < 0)
        )
        if other and reduced_cost(plan.forest, near[v], tail, head) < -margin:
            return False
    return True


@routine
def _is_close(runtime: Runtime, stairs: Stairs, plan: Plan, margin: float, is_whole: bool) -> bool:
    """Whether no cell among the staircase's points pays by over `margin`.

    A true reduced cost is at least the alternating sum of those on the stairs between its row and its column.
    Between two flights these pass through the corner on the cell's own side.
    """
    (points, own, node, flight), height = stairs, stairs.plan.height
    points, (parent, cost, high, low) = plain.on_one_axis(points), own.forest
    lowest, highest = np.inf, -np.inf
    for v in range(len(node)):
        high[v], low[v] = plan.forest.high[node[v]], plan.forest.low[node[v]]
        lowest, highest = min(lowest, high[v]), max(highest, high[v])
    right, left, worst = zeros(runtime, len(parent), np.float64), zeros(runtime, len(parent), np.float64), 0.0
    for v in own.order[1 : len(node)]:
        above = wide(parent[v])
        true = plain.lack(points, min(v, above), max(v, above) - height, cost[v])
        if v >= height:
            right[v], left[v] = min(right[above], 0.0) + true, left[above] - true
        elif flight[v] == flight[above]:
            right[v], left[v] = right[above] - true, min(left[above], 0.0) + true
        else:
            column, paid = above + 1, reduced_cost(own.forest, cost[v], v, above)
            corner = distance(points, v - 1, column - height)
            other = reduced_cost(own.forest, corner, v - 1, column)
            if min(paid, other) < -margin:
                return False
            other += plain.lack(points, v - 1, column - height, corner)
            right[v] = min(right[v - 1], 0.0) + other - plain.lack(points, v, column - height, cost[column])
            left[v] = min(left[above], 0.0) + true + paid
        worst = min(worst, right[v] if v >= height else left[v]) + 0 * true
    spend(runtime, 20 * len(node), 0)
    error = 1.01 * (plain.rounding_within(points, highest - lowest) - worst)
    return (
        is_whole
        or not len(node)
        or error <= margin
        or plain.is_close(runtime, points, own, margin, error) != 0
    )
