"""Improving a plan between points patch by patch, with what each patch of rows sends to each column held.

A refined plan is wrong mostly in its details. On the whole tree each pivot that mends one would go round a
long cycle, through memory that is not in the cache. A second set of patches straddles the seams of the first.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Integers
from ettree._compile import Runtime, empty, routine, spend, wide, zeros
from simplex._engine.contract import BASIC, EMPTY, FULL, UNLIMITED, Network
from simplex._engine.leaders import join, separate
from simplex._engine.primal.result import Result, first_arcs, new_result
from simplex._engine.primal.run import optimise, penalty_for
from simplex._engine.tables.clusters import halve
from simplex._engine.tables.plan import Plan, subtree_supplies
from simplex._engine.tables.points import Cloud

_SIZE = 256  # the rows of the first patches, whose simplex fits in the cache
_GROWTH = 8  # from one size of patch to the next, and from the last to the whole

LEAST_ROWS = _GROWTH * _SIZE

_SHARES = 0.0, 0.38  # for `halve`. The second cuts are nowhere in step with the first.


class _Whole(NamedTuple):
    network: Network
    result: Result
    first: Integers
    """Each row's first cell."""
    local: Indices
    """One more than a node's number in the present patch, or 0."""


@routine
def improve(runtime: Runtime, plan: Plan, rows: Cloud, network: Network, count: int, result: Result) -> int:
    """Change the start in `result`, for the first `count` arcs. Returns how many arcs the new start needs."""
    nodes, first = len(plan.mass), zeros(runtime, plan.height + 1, np.int64)
    sent, order = empty(runtime, nodes, np.int64), empty(runtime, plan.height, np.int32)
    subtree_supplies(plan, sent)
    for k in range(count):
        v, w = network.tail[k], network.head[k]
        flow = 0 if result.basis.arcs[k] != BASIC else sent[v] if plan.forest.parent[v] == w else -sent[w]
        result.flow[k] = max(flow, 0)
        if max(v, w) < plan.lines:
            first[v + 1] += 1
    for row in range(plan.height):
        first[row + 1] += first[row]
    whole, size = _Whole(network, result, first, zeros(runtime, nodes, np.int32)), _SIZE
    while _GROWTH * size <= plan.height:
        for share in _SHARES:
            halve(runtime, rows, order, size, share)
            for start in range(0, plan.height, size):
                _solve_patch(runtime, whole, order[start : start + size])
        size *= _GROWTH
    return _flow_as_basis(runtime, network, count, result)


@routine
def _solve_patch(runtime: Runtime, whole: _Whole, rows: Indices) -> None:
    (network, result, first, local), room = whole, 0
    for row in rows:
        room += first[row + 1] - first[row]
    members, supply = empty(runtime, room + len(rows), np.int32), zeros(runtime, room + len(rows), np.int64)
    nodes, count, origin = len(rows), 0, empty(runtime, room, np.int32)
    for i, row in enumerate(rows):
        for k in range(first[row], first[row + 1]):
            column, flow = network.head[k], result.flow[k]
            if flow:
                if not local[column]:
                    members[nodes], local[column], nodes = column, nodes + 1, nodes + 1
                supply[i] += flow
                supply[local[column] - 1] -= flow
    tail, head = empty(runtime, room + nodes, np.int32), empty(runtime, room + nodes, np.int32)
    cost, capacity = empty(runtime, room + nodes, np.int64), empty(runtime, room + nodes, np.int64)
    patch = Network(tail, head, cost, capacity, supply[:nodes])
    found = new_result(runtime, patch)
    for i, row in enumerate(rows):
        for k in range(first[row], first[row + 1]):
            tail[count], head[count], origin[count] = i, local[network.head[k]] - 1, k
            cost[count], capacity[count] = network.cost[k], UNLIMITED
            found.flow[count], found.basis.arcs[count] = result.flow[k], result.basis.arcs[k]
            count += head[count] >= 0
    patch, found = first_arcs(patch, found, _flow_as_basis(runtime, patch, count, found))
    optimise(runtime, patch, found, penalty_for(patch))
    for i, k in enumerate(origin[:count]):
        result.flow[k], result.basis.arcs[k] = found.flow[i], found.basis.arcs[i]
    for column in members[len(rows) : nodes]:
        local[column] = 0
    spend(runtime, 8 * room, 0)


@routine
def _flow_as_basis(runtime: Runtime, network: Network, count: int, result: Result) -> int:
    """Make a start of the flow on the first arcs. Returns how many arcs there are then.

    Flow that would close a cycle goes on a full *twin* of its arc. A twin is a little dearer, so the simplex
    empties it, and in the better direction.
    """
    (tail, head, cost, capacity, supply), states, arcs = network, result.basis.arcs, count
    leaders = empty(runtime, len(supply), np.int32)
    separate(leaders)
    for in_use in (True, False):
        for k in range(count):
            if (result.flow[k] > 0) if in_use else (result.flow[k] == 0 and states[k] == BASIC):
                states[k] = BASIC if join(leaders, wide(tail[k]), wide(head[k])) else EMPTY
                if in_use and states[k] == EMPTY and arcs < len(tail):
                    tail[arcs], head[arcs], cost[arcs], capacity[arcs] = (
                        tail[k],
                        head[k],
                        cost[k] + 1,
                        result.flow[k],
                    )
                    states[arcs], arcs = FULL, arcs + 1
    for v in range(len(supply)):
        result.basis.roots[v] = False
    spend(runtime, 2 * count, 0)
    return arcs
