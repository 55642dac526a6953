"""A small network of integers in one compiled call, from the checks of its input to its total."""

import numpy as np

from ettree._arrays import Array, Integers
from ettree._compile import Runtime, empty, flat, inline, kernel, own_runtime, routine, zeros
from simplex._engine.contract import ALL, FLOW_LIMIT, MOST, UNLIMITED, Network, cost_limit
from simplex._engine.primal.result import OPTIMAL, Result, new_result
from simplex._engine.primal.run import optimise, penalty_for

_SAFE = 0.99  # of a limit, for a sum that was taken in floats


@kernel
def solve_at_once(
    host: int,
    tail: Array,
    head: Array,
    cost: Array,
    supply: Array,
    capacity: Array,
    amount: int,
    answer: Integers,
) -> bool:
    """For contiguous vectors of matching lengths, whose values are unchecked. `capacity` may be empty.

    `answer` gets the flows, the potentials, for the MOST a 1 for each node behind the cut, and then the total
    and the pivots. False where there is no optimum, or the input needs more than one run.
    """
    runtime = own_runtime(host)
    return (
        _solve(runtime, flat(tail), flat(head), flat(cost), flat(supply), flat(capacity), amount, answer) != 0
    )


@routine
def _solve(
    runtime: Runtime,
    tail: Array,
    head: Array,
    cost: Integers,
    supply: Integers,
    capacity: Integers,
    amount: int,
    answer: Integers,
) -> bool:
    nodes, arcs = len(supply), len(tail)
    room = arcs if amount == ALL else arcs + nodes + 1
    ends, rooms = empty(runtime, 2 * room, np.int32), empty(runtime, room, np.int64)
    network, limit = Network(ends[:room], ends[room:], cost, rooms, supply), cost_limit(nodes + 2)
    is_valid, size, surplus = True, 0.0, 0
    for arc in range(arcs):
        v, w, most = tail[arc], head[arc], capacity[arc] if len(capacity) else UNLIMITED
        is_valid &= (
            (min(v, w, most) >= 0) & (max(v, w) < nodes) & (-limit <= cost[arc]) & (cost[arc] <= limit)
        )
        ends[arc], ends[room + arc], rooms[arc], size = v, w, most, size + (most if most < UNLIMITED else 0)
    for own in supply:
        size, surplus = size + abs(float(own)) * (1 if amount == ALL else 4), surplus + own
    if not (is_valid and size + 2.0 * amount < _SAFE * FLOW_LIMIT and (surplus == 0 or amount != ALL)):
        return False
    if amount != ALL:
        network = _closed(runtime, network, amount)
    result = new_result(runtime, network)
    if amount == MOST:
        _fix_at_the_most(runtime, network, result, answer[arcs + nodes : -2])
    if optimise(runtime, network, result, penalty_for(network)) != OPTIMAL:
        return False
    total, turnover, base = 0, 0.0, 0 if amount == ALL else result.potential[nodes]
    for arc, flow in enumerate(result.flow[:arcs]):
        answer[arc], total, turnover = flow, total + flow * cost[arc], turnover + abs(float(flow) * cost[arc])
    for v in range(nodes):
        answer[arcs + v] = result.potential[v] - base
    answer[-2], answer[-1] = total, result.tally[0].pivots
    return turnover < _SAFE * UNLIMITED


@inline
def _closed(runtime: Runtime, network: Network, amount: int) -> Network:
    """With a keeper and a giver, as in `_model/closed.py`. The network has room for their arcs."""
    (tail, head, own_cost, capacity, own), count = network, len(network.cost)
    cost, supply = zeros(runtime, len(tail), np.int64), empty(runtime, len(own) + 2, np.int64)
    keeper, giver = len(own), len(own) + 1
    for arc in range(count):
        cost[arc] = own_cost[arc]
    supply[keeper], supply[giver] = max(amount, 0), -max(amount, 0)
    for v, given in enumerate(own):
        tail[count], head[count] = (v, keeper) if given > 0 else (giver, v)
        supply[v], capacity[count], count = given, abs(given), count + (given != 0)
        supply[keeper if given > 0 else giver] -= given
    tail[count], head[count], capacity[count], count = giver, keeper, UNLIMITED, count + (amount < 0)
    return Network(tail[:count], head[:count], cost[:count], capacity[:count], supply)


@routine
def _fix_at_the_most(runtime: Runtime, network: Network, result: Result, behind: Integers) -> None:
    """Where only the last arc has a cost, a gain of 1, the keeper's potential marks the cut."""
    tail, head, _, capacity, supply = network
    gaining = Network(tail, head, zeros(runtime, len(tail), np.int64), capacity, supply)
    gaining.cost[-1] = -1
    optimise(runtime, gaining, result, penalty_for(gaining))
    for v in range(len(behind)):
        behind[v] = result.potential[v] <= result.potential[-2]
    supply[-2], supply[-1], capacity[-1] = supply[-2] + result.flow[-1], supply[-1] - result.flow[-1], 0
    for arc in range(len(tail)):
        result.basis.arcs[arc] = 0  # it ignored the costs, so it would be a poor start
    for v in range(len(supply)):
        result.basis.roots[v] = False
