"""Balancing a pseudoflow by the simplex on a growing *region*, for networks in which most nodes are idle.

There most pivots would only rehang nodes that never carry flow. The region begins with the unbalanced nodes,
and with all that arcs between their bounds tie to them. Each round solves it on the reduced costs, with a
unit of unmet demand at the price of one *step*, so that no potential moves far. Then the moves are passed on
to the nodes outside, as far as their arcs force them. A move that comes back to the region has found a path
that pays, and the path joins the region. When none does and all balances, the flow is optimal.

Between rounds, no dart with room and with an end outside has a negative reduced cost.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, routine, spend, wide, zeros
from simplex._engine.contract import BASIC, EMPTY, FULL, PATH_LIMIT, Network
from simplex._engine.primal.result import OPTIMAL, Result, front, new_result
from simplex._engine.primal.run import optimise
from simplex._engine.residual.darts import Residual, degree, expect_ahead, leaving, send
from simplex._engine.starts.pseudoflow import BALANCED, NODE_WORK, SPENT, Pseudoflow, note
from simplex._engine.starts.survey import SAMPLE, sort_sample, typical_cost

_OUTSIDE = -1
_LINES = 6  # of the cache, which hold a node's darts in most random networks
_LIMIT = PATH_LIMIT // 4  # of a potential or a step. Within it, no sum of reduced costs overflows.
_SLOW, _FAST = 0.1, 1.0  # growths in a round, below and above which the step changes
_LARGE, _PIVOTS = 0.6, 2  # a share of the nodes, and pivots for each. Past both, cost scaling is faster.
_MOST_ROUNDS = 60  # twice as many as the largest networks take, unless they have no flow


class _Mark:
    move: Int64  # its size, or 0
    place: Int32  # in the region, or _OUTSIDE
    parent: UInt32  # whose move forced this one


class _Size:
    nodes: Int64
    joined: Int64  # the nodes whose arcs to the earlier ones are listed
    arcs: Int64
    moved: Int64  # the nodes outside that this round has moved


_MARK, _SIZE = dtype_of(_Mark), dtype_of(_Size)


class _Region(NamedTuple):
    """In arrays that have room for the whole network."""

    size: Records[_Size]
    marks: Records[_Mark]
    nodes: Unsigned
    darts: Unsigned
    """One of each arc, which runs that way in `network`."""
    network: Network
    result: Result


@routine
def first_step(runtime: Runtime, network: Network) -> int:
    """About the cost of a node's second cheapest arc."""
    sample = empty(runtime, SAMPLE, np.int64)
    sort_sample(runtime, network.cost, sample)
    return max(1, typical_cost(sample, 2 * len(network.supply) / len(network.tail)))


@routine
def settle(runtime: Runtime, state: Pseudoflow, step: int, largest: int, trail: Indices) -> int:
    """Returns BALANCED, or else SPENT with the flow as it was and potentials that are of no use.

    It is SPENT once the region is large and has taken many pivots, or a potential passes `largest`.
    """
    region, sample = _new_region(runtime, state.graph), empty(runtime, 64, np.int64)
    size, tally, highest = region.size[0], region.result.tally[0], 0
    for v in range(len(state.excess)):
        highest = max(highest, abs(state.potential[v]))
        if state.excess[v]:
            _enlist(region, v)
    if not size.nodes:
        return BALANCED if highest <= largest else SPENT
    for _ in range(_MOST_ROUNDS):
        _join(runtime, state, region)
        if size.nodes > _LARGE * len(state.excess) and tally.pivots > _PIVOTS * len(state.excess):
            return SPENT
        if highest > min(largest, _LIMIT) or step > _LIMIT:
            return SPENT
        (tail, head, cost, capacity, supply), nodes, arcs = region.network, size.nodes, size.arcs
        network = Network(tail[:arcs], head[:arcs], cost[:arcs], capacity[:arcs], supply[:nodes])
        result = front(region.result, network)
        end = optimise(runtime, network, result, step)
        sort_sample(runtime, result.potential, sample)
        middle = sample[16] + sample[47] >> 1  # so that most nodes stay, or two sides move alike
        for i in range(nodes):
            result.potential[i] -= middle
        for arc in range(arcs):
            cost[arc] += result.potential[tail[arc]] - result.potential[head[arc]]
        before, size.moved = size.moved, 0
        for sign in -1, 1:
            highest = max(highest, _move(runtime, state, region, result.potential, sign))
        if end == OPTIMAL and size.nodes == nodes and highest <= largest:
            _write_flows(state, region, trail)
            return BALANCED
        if end != OPTIMAL and size.nodes < (1 + _SLOW) * nodes and size.moved <= (1 + _SLOW) * before:
            step += step // 2 + 1
        elif size.nodes > (1 + _FAST) * nodes:
            step -= step // 3
    return SPENT


@routine
def centre(runtime: Runtime, state: Pseudoflow, step: int, share: float) -> int:
    """Let the idle nodes' potentials lie well inside what their arcs allow, so that few must move later.

    The simplex leaves each at its lowest. Returns False, with no change, if over a share of all are busy.
    """
    region, (darts, _, forward) = _new_region(runtime, state.graph), state.graph
    for index in forward:
        dart = darts[index]
        if darts[dart.mate].room and dart.room:
            for v in dart.head, darts[dart.mate].head:
                if region.marks[v].place == _OUTSIDE:
                    _enlist(region, wide(v))
    if region.size[0].nodes > share * len(state.excess):
        return False
    before, change = empty(runtime, len(state.excess), np.int64), region.result.potential
    for v in range(len(before)):
        before[v], change[v] = state.potential[v], -2 * step
    _move(runtime, state, region, change[: region.size[0].nodes], -1)
    for v in range(len(before)):
        state.potential[v] = step + (before[v] + state.potential[v] >> 1)
    return True


@inline
def _new_region(runtime: Runtime, graph: Residual) -> _Region:
    nodes, arcs = len(graph.first) - 1, len(graph.forward)
    tail, head = empty(runtime, arcs, np.int32), empty(runtime, arcs, np.int32)
    cost, capacity = empty(runtime, arcs, np.int64), empty(runtime, arcs, np.int64)
    network = Network(tail, head, cost, capacity, empty(runtime, nodes, np.int64))
    members, darts = empty(runtime, nodes, np.uint32), empty(runtime, arcs, np.uint32)
    marks = empty(runtime, nodes, _MARK)
    for mark in marks:
        mark.move, mark.place = 0, _OUTSIDE
    return _Region(zeros(runtime, 1, _SIZE), marks, members, darts, network, new_result(runtime, network))


@inline
def _enlist(region: _Region, v: int) -> None:
    size = region.size[0]
    region.marks[v].place, region.nodes[size.nodes] = size.nodes, v
    size.nodes += 1


@routine
def _join(runtime: Runtime, state: Pseudoflow, region: _Region) -> None:
    """List the new nodes' arcs within the region, and enlist what is tied to them."""
    (graph, potential, excess), size = state, region.size[0]
    tail, head, cost, capacity, supply = region.network
    while size.joined < size.nodes:
        expect_ahead(graph, region.nodes, size.joined, size.nodes, _LINES)
        place, v = size.joined, wide(region.nodes[size.joined])
        supply[place], size.joined = excess[v], place + 1
        for i in leaving(graph, v):
            dart = graph.darts[i]
            other, price = region.marks[dart.head].place, dart.cost + potential[v] - potential[dart.head]
            if 0 <= other < place:
                arc, flow = size.arcs, wide(graph.darts[dart.mate].room)
                tail[arc], head[arc], cost[arc], capacity[arc] = place, other, price, dart.room + flow
                region.result.basis.arcs[arc] = EMPTY if not flow else BASIC if dart.room else FULL
                region.darts[arc], size.arcs = i, arc + 1
                supply[place] += flow
                supply[other] -= flow
            elif price == 0 and other == _OUTSIDE and dart.room and graph.darts[dart.mate].room:
                _enlist(region, wide(dart.head))
        spend(runtime, 2 * degree(graph, v) + NODE_WORK, 0)


@routine
def _move(runtime: Runtime, state: Pseudoflow, region: _Region, change: Integers, sign: int) -> int:
    """Make those changes to the region's potentials that have this sign, and all that they force outside.

    The search goes by layers and may pass a node again, which takes less time than a heap would, since its
    darts can be fetched ahead. Returns the largest size of a potential that has moved.
    """
    (graph, potential, _), marks, nodes = state, region.marks, len(state.excess)
    layer, following = empty(runtime, nodes + 1, np.uint32), empty(runtime, nodes + 1, np.uint32)
    reached, count, highest = empty(runtime, nodes + 1, np.uint32), 0, 0
    waits, returns = zeros(runtime, nodes, np.bool_), zeros(runtime, nodes, np.bool_)
    for i, v in enumerate(region.nodes[: len(change)]):
        marks[v].move, layer[count], reached[count] = max(0, sign * change[i]), v, v
        count += sign * change[i] > 0
    size = seeds = count
    while size:
        more = 0
        for k in range(size):
            expect_ahead(graph, layer, k, size, _LINES)
            v = wide(layer[k])
            move, here, waits[v] = marks[v].move, potential[v], False
            for i in leaving(graph, v):
                dart = graph.darts[i]
                slack = sign * (potential[dart.head] - here - dart.cost)  # negative where there is no room
                if np.uint64(slack) >= np.uint64(move) or move - slack <= marks[dart.head].move:
                    continue
                if slack == 0 and not graph.darts[wide(dart.mate if sign > 0 else i)].room:
                    continue
                mark = marks[dart.head]
                if mark.place != _OUTSIDE:
                    returns[v] = True
                    continue
                reached[count], following[more] = dart.head, dart.head
                count, more = count + (mark.move == 0), more + (not waits[dart.head])
                mark.move, mark.parent, waits[dart.head] = move - slack, v, True
            spend(runtime, 2 * degree(graph, v) + NODE_WORK, 0)
        layer, following, size = following, layer, more
    for v in reached[:count]:
        potential[v] += sign * marks[v].move
        marks[v].move, highest, on_path = 0, max(highest, abs(potential[v])), wide(v)
        while returns[v] and marks[on_path].place == _OUTSIDE:
            _enlist(region, on_path)
            on_path = wide(marks[on_path].parent)
    region.size[0].moved += count - seeds
    return highest


@inline
def _write_flows(state: Pseudoflow, region: _Region, trail: Indices) -> None:
    darts = state.graph.darts
    for arc, dart in enumerate(region.darts[: region.size[0].arcs]):
        more = region.result.flow[arc] - darts[darts[dart].mate].room
        if more:
            send(state.graph, dart, more)
            note(trail, ~wide(dart))
    for v in region.nodes[: region.size[0].nodes]:
        state.excess[v] = 0
