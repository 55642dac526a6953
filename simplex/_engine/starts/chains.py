"""Taking out the nodes that have one arc or two.

A leaf's supply fixes the flow on its arc. At a node with two arcs either flow fixes the other, so they act
as one arc between its neighbours. Each step may make another such node, and all of them take O(n + m).
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Records, UInt64, dtype_of
from ettree._compile import Runtime, empty, inline, routine, spend, wide, zeros
from simplex._engine.contract import BASIC, EMPTY, FLOW_LIMIT, FULL, NO_ARC, PATH_LIMIT, UNLIMITED, Network
from simplex._engine.primal.result import Result

_LEAST_SHARE = 0.2  # of the nodes. With fewer, a copy of the network does not pay.
_MOST_ARCS = 8  # for each node. With more, the time goes into arcs that would stay.
_GONE = -1


class _Node:
    total: Int64  # of its arcs' numbers
    squares: UInt64  # and of their squares, wrapped round. The two name the arcs when two are left.
    degree: Int32


class _End:
    """An arc of a node that was taken out, as it then was."""

    cost: Int64  # of a unit that leaves the node by it
    capacity: Int64
    least: Int64  # that leaves by it
    arc: Int32
    other: Int32
    sign: Int32  # 1 where it points away from the node, and otherwise -1
    node: Int32


_NODE, _END = dtype_of(_Node), dtype_of(_End)


class Reduction(NamedTuple):
    network: Network
    ends: Records[_End]
    """Two for each node taken out, in order. The merged arc has the first one's number, and runs to its
    other end from the second's. A leaf's second is NO_ARC."""
    arcs: Indices
    """The numbers that the network's arcs have in the whole."""
    nodes: Indices


@inline
def _is_used(network: Network, arc: int) -> bool:
    return (network.capacity[arc] > 0) & (network.tail[arc] != network.head[arc])


@inline
def abound(runtime: Runtime, network: Network) -> bool:
    """Whether there are enough such nodes."""
    nodes, count = len(network.supply), 0
    if len(network.tail) > _MOST_ARCS * nodes:
        return False
    degree = zeros(runtime, nodes, np.uint8)  # it wraps round, which only misleads the estimate
    for arc in range(len(network.tail)):
        degree[network.tail[arc]] += network.capacity[arc] > 0
        degree[network.head[arc]] += network.capacity[arc] > 0
    for each in degree:
        count += (each == 1) | (each == 2)
    return count > _LEAST_SHARE * nodes


@inline
def reduce(runtime: Runtime, network: Network) -> Reduction:
    nodes, arcs = len(network.supply), len(network.tail)
    tail, head = empty(runtime, arcs, np.int32), empty(runtime, arcs, np.int32)
    cost, capacity = empty(runtime, arcs, np.int64), empty(runtime, arcs, np.int64)
    work, ends = (
        Network(tail, head, cost, capacity, empty(runtime, nodes, np.int64)),
        empty(runtime, 2 * nodes, _END),
    )
    listed, kept = empty(runtime, arcs, np.int32), empty(runtime, nodes, np.int32)
    nodes -= _take_out(runtime, network, work, ends, kept)
    arcs = _close_up(runtime, work, listed, kept)
    smaller = Network(tail[:arcs], head[:arcs], cost[:arcs], capacity[:arcs], work.supply[:nodes])
    return Reduction(smaller, ends[: 2 * (len(kept) - nodes)], listed[:arcs], kept[:nodes])


@routine
def _take_out(runtime: Runtime, network: Network, work: Network, ends: Records[_End], place: Indices) -> int:
    """Returns how many nodes went. They are _GONE in `place`, and in `work` their arcs have no capacity."""
    nodes, count, spare = zeros(runtime, len(place), _NODE), 0, FLOW_LIMIT - 1
    for arc in range(len(work.tail)):
        work.tail[arc], work.head[arc] = network.tail[arc], network.head[arc]
        work.cost[arc], work.capacity[arc] = network.cost[arc], network.capacity[arc]
        spare -= work.capacity[arc] if work.capacity[arc] < UNLIMITED else 0
        _count(nodes, work, arc, 1)
    for v, amount in enumerate(network.supply):
        work.supply[v], place[v], spare = amount, v, spare - max(amount, 0)
    waiting, dearest = empty(runtime, len(place) + 1, np.int32), PATH_LIMIT // (len(place) + 1)
    for v in range(len(place)):
        waiting[0], size = v, 1
        while size:
            w, size = wide(waiting[size - 1]), size - 1
            if not 0 < nodes[w].degree <= 2:
                continue
            first, second = ends[2 * count], ends[2 * count + 1]
            room = _describe(work, nodes[w], w, first, second)
            added = room if room < UNLIMITED == min(first.capacity, second.capacity) else 0
            if room < 0 or added > spare or abs(first.cost - second.cost) > dearest:
                continue
            _merge(work, nodes, first, second, room)
            place[w], count, spare = _GONE, count + 1, spare - added
            waiting[size], waiting[size + 1], size = first.other, second.other, size + 2
    spend(runtime, 4 * len(work.tail), 0)
    return count


@inline
def _count(nodes: Records[_Node], work: Network, arc: int, change: int) -> None:
    if _is_used(work, arc):
        for v in (work.tail[arc], work.head[arc]):
            nodes[v].degree += change
            nodes[v].total += change * arc
            nodes[v].squares += np.uint64(change * arc * arc)


@inline
def _describe(work: Network, node: _Node, v: int, first: _End, second: _End) -> int:
    """Fill in a node's two ends. Returns the merged arc's capacity, which is negative if no flow fits."""
    gap = int(math.sqrt(wide(np.uint64(2) * node.squares - np.uint64(node.total * node.total))) + 0.5)
    one, other, supply = (node.total + gap) >> 1, (node.total - gap) >> 1, work.supply[v]
    if node.degree == 1:
        _read_end(work, v, one, first)
        second.arc, second.other, second.cost, second.capacity = NO_ARC, first.other, first.cost, 0
        first.least = supply
        return 0 if 0 <= first.sign * supply <= first.capacity else -1
    _read_end(work, v, one, first)
    _read_end(work, v, other, second)
    if first.sign < second.sign or (first.sign == second.sign and first.cost < second.cost):
        _read_end(work, v, other, first)  # so a path keeps its direction, and a choice costs no less than 0
        _read_end(work, v, one, second)
    first.least = max(_bound(first, -1), _less(supply, _bound(second, 1)))
    second.least = supply - first.least
    most = min(_bound(first, 1), _less(supply, _bound(second, -1)))
    return most if most == UNLIMITED else most - first.least


@inline
def _read_end(work: Network, v: int, arc: int, end: _End) -> None:
    end.node, end.arc, end.other = v, arc, work.tail[arc] ^ work.head[arc] ^ v
    end.sign = 1 if work.tail[arc] == v else -1
    end.cost, end.capacity = end.sign * work.cost[arc], work.capacity[arc]


@inline
def _bound(end: _End, side: int) -> int:
    """The most (side 1) or the least (side -1) that can leave by it."""
    return side * end.capacity if end.sign == side else 0


@inline
def _less(supply: int, bound: int) -> int:
    return -bound if abs(bound) == UNLIMITED else supply - bound


@inline
def _merge(work: Network, nodes: Records[_Node], first: _End, second: _End, room: int) -> None:
    for end in (first, second):
        if end.arc != NO_ARC:
            _count(nodes, work, wide(end.arc), -1)
            work.capacity[end.arc] = 0
            work.supply[end.other] += end.least
    arc = wide(first.arc)
    work.tail[arc], work.head[arc] = second.other, first.other
    work.cost[arc], work.capacity[arc] = first.cost - second.cost, room
    _count(nodes, work, arc, 1)


@routine
def _close_up(runtime: Runtime, work: Network, listed: Indices, place: Indices) -> int:
    """Move what is left to the front, and turn `place` into the list of its nodes. Counts the arcs."""
    number, nodes, count = zeros(runtime, len(place), np.int32), 0, 0  # a loop at a lost node goes to node 0
    for v in range(len(place)):
        if place[v] != _GONE:
            number[v], place[nodes], work.supply[nodes], nodes = nodes, v, work.supply[v], nodes + 1
    for arc in range(len(listed)):
        work.tail[count], work.head[count] = number[work.tail[arc]], number[work.head[arc]]
        work.cost[count], work.capacity[count], listed[count] = work.cost[arc], work.capacity[arc], arc
        count += work.capacity[arc] > 0
    return count


@routine
def restore(runtime: Runtime, reduction: Reduction, result: Result) -> int:
    """Spread an optimum of the smaller network over the whole. Returns the largest |potential|."""
    flow, potential, (states, roots), largest = result.flow, result.potential, result.basis, 0
    left = len(reduction.arcs) - 1
    for arc in range(len(flow) - 1, -1, -1):
        is_kept = left >= 0 and reduction.arcs[left] == arc
        flow[arc], states[arc] = (flow[left], wide(states[left])) if is_kept else (0, EMPTY)
        left -= is_kept
    for i in range(len(reduction.nodes) - 1, -1, -1):
        potential[reduction.nodes[i]], roots[reduction.nodes[i]] = potential[i], roots[i]
    for i in range(len(reduction.ends) - 2, -1, -2):
        _put_back(reduction.ends[i], reduction.ends[i + 1], result)
    for each in potential:
        largest = max(largest, abs(each))
    spend(runtime, len(flow), 0)
    return largest


@inline
def _put_back(first: _End, second: _End, result: Result) -> None:
    """The node hangs by an arc between its bounds, else by its best way to send more, or to take more."""
    flow, potential, states = result.flow, result.potential, result.basis.arcs
    through, was_basic, best, chosen = flow[first.arc], states[first.arc] == BASIC, (-1, 0), first
    for end in (first, second):
        if end.arc != NO_ARC:
            sent, tight = end.least + through, potential[end.other] - end.cost
            flow[end.arc], through = end.sign * sent, -through
            states[end.arc] = BASIC if was_basic else FULL if sent else EMPTY
            rank = (1 + (sent > _bound(end, -1)), tight) if sent < _bound(end, 1) else (0, -tight)
            if rank > best:
                best, chosen = rank, end
    potential[first.node], states[chosen.arc] = potential[chosen.other] - chosen.cost, BASIC
    result.basis.roots[first.node] = False
