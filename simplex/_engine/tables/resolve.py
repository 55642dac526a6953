"""One run of the simplex on a shortlist, from a plan to a better one.

It sees reduced costs, rounded to a grid that suits the worst of them. So each run gains digits on the last,
and no outlier or big-M takes the digits of the other costs for more than one run.
"""

import math

import numpy as np

from ettree._arrays import Floats, Integers
from ettree._compile import Runtime, empty, free, inline, routine, spend, step, zeros
from simplex._engine.contract import BASIC, NO_ARC, PATH_LIMIT, ROOT, UNLIMITED, Basis, Network
from simplex._engine.primal.result import OPTIMAL, first_arcs, new_result
from simplex._engine.primal.run import optimise, penalty_for
from simplex._engine.sorting import quantile, sampled
from simplex._engine.tables import patches
from simplex._engine.tables.plan import Plan, reduced_cost, set_potentials
from simplex._engine.tables.points import Cloud
from simplex._engine.tables.shortlist import Cells

FEASIBLE, SHORT, OUT_OF_RANGE = range(3)

_SPAN = 2.0**16  # reduced costs beyond so many times the worst, or the typical one, are cut short
_SAMPLE = 31


@step
def typical_price(runtime: Runtime, plan: Plan, cells: Cells) -> float:
    """The median of the positive reduced costs."""
    sample = zeros(runtime, _SAMPLE, np.float64)
    for i in range(min(_SAMPLE, len(cells.tail))):
        k = sampled(i, len(cells.tail))
        price = reduced_cost(plan.forest, cells.cost[k], cells.tail[k], cells.head[k])
        sample[i] = price if price > 2.0**-40 * abs(cells.cost[k]) else 0.0
    return quantile(sample, 0.5)


@step
def put_on_grid(price: Floats, typical: float, nodes: int, out: Integers) -> float:
    """Round to integers that the simplex can take. Returns their unit, or 0 past floats' range."""
    worst = largest = total = 0.0
    for value in price:
        worst, largest, total = max(worst, -value), max(largest, abs(value)), total + 0 * value
    top = min(largest, _SPAN * max(worst, typical) or largest) or 1.0
    if total != 0 or not 2.0**-900 < top < 2.0**900:
        return 0.0
    scale = math.ldexp(1.0, math.frexp(float(PATH_LIMIT // (nodes + 2)))[1] - 2 - math.frexp(top)[1])
    for k, value in enumerate(price):
        out[k] = np.int64(np.rint(min(value, top) * scale))
    return 1 / scale


@routine
def resolve(runtime: Runtime, plan: Plan, cells: Cells, is_tight: bool, rows: Cloud) -> int:
    """`is_tight` says that the plan is feasible and its potentials are its own, so that only the cells that
    pay need fit the grid. Patches go first, if the rows' cloud is large enough.
    """
    typical = 0.0 if is_tight else typical_price(runtime, plan, cells) or np.inf
    has_patches = rows.size >= patches.LEAST_ROWS
    (parent, cost, _, _), count = plan.forest, len(cells.tail)
    room = count + len(parent) * has_patches
    tail, head = empty(runtime, room, np.int32), empty(runtime, room, np.int32)
    network = Network(tail, head, empty(runtime, room, np.int64), empty(runtime, room, np.int64), plan.supply)
    result, price = new_result(runtime, network), empty(runtime, count, np.float64)
    for k in range(count):
        v, w = cells.tail[k], cells.head[k]
        tail[k], head[k], network.capacity[k] = v, w, UNLIMITED
        price[k] = reduced_cost(plan.forest, cells.cost[k], v, w)
        if parent[v] == w or parent[w] == v:
            result.basis.arcs[k], price[k] = BASIC, 0.0 if is_tight else price[k]
        spend(runtime, 4, 0)
    if not put_on_grid(price, typical, len(parent), network.cost):
        return OUT_OF_RANGE
    free(runtime, price)
    roots = 0
    for v in range(len(parent)):
        result.basis.roots[v], roots = parent[v] == ROOT, roots + (parent[v] == ROOT)
    if roots == len(parent):
        _start_greedily(runtime, network, count, plan.lines, result.basis)
    if has_patches:
        count = patches.improve(runtime, plan, rows, network, count, result)
    network, result = first_arcs(network, result, count)
    end = optimise(runtime, network, result, penalty_for(network))
    for v, arc in enumerate(result.parent_arc):
        is_root = arc == NO_ARC or arc >= len(cells.tail)
        parent[v], cost[v] = (ROOT, 0.0) if is_root else (v ^ tail[arc] ^ head[arc], cells.cost[arc])
    set_potentials(runtime, plan)
    return FEASIBLE if end == OPTIMAL else SHORT


@inline
def _start_greedily(runtime: Runtime, network: Network, count: int, lines: int, basis: Basis) -> None:
    """Row by row, each sends what it can by its cheapest cells. A node that is used up is no root."""
    (tail, head, cost, _, supply), left, first = network, empty(runtime, len(network.supply), np.int64), 0
    for v, amount in enumerate(supply):
        left[v] = abs(amount)
    while first < count and max(tail[first], head[first]) < lines:
        row, stop = tail[first], first
        while stop < count and tail[stop] == row and head[stop] < lines:
            stop += 1
        while left[row]:
            best, least = NO_ARC, UNLIMITED
            for k in range(first, stop):
                price = cost[k] if left[head[k]] else UNLIMITED
                best, least = k if price < least else best, min(least, price)
            spend(runtime, stop - first, 0)
            if best == NO_ARC:
                break
            moved, basis.arcs[best] = min(left[row], left[head[best]]), BASIC
            left[row], left[head[best]] = left[row] - moved, left[head[best]] - moved
            basis.roots[head[best] if left[row] else row] = False
        first = stop
