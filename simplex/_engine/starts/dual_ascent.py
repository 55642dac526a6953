"""Dual ascent by successive shortest paths, each found by a short search from one unbalanced node.

No dart with room has a negative reduced cost. A search goes out from a node with an excess, or back from one
with a deficit, to the nearest node of the other kind, and moves only the potentials of the nodes that it has
settled. So nodes that never carry flow cost nothing. Once every node balances, the flow is optimal.

A *hub* has so many arcs that no short search could pass it. At first it ends any search and takes any amount,
and only what that leaves at the hubs is sent on from them.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int64, Records, UInt32, dtype_of
from ettree._compile import Runtime, empty, inline, kernel, prefetch, routine, spend, wide, zeros
from simplex._engine import heap
from simplex._engine.residual.darts import Residual, degree, leaving, send
from simplex._engine.starts.pseudoflow import BALANCED, NODE_WORK, SPENT, STUCK, Pseudoflow, note

_UNREACHED = 2**63 - 1
_NOBODY = -1
_FIRST_REACH = 16  # nodes that a search may settle at first, so that the easy cases go before the hard ones
_GROWTH = 4  # of that limit from one round to the next
_EARNED = 5  # times the first allowance, for each halving of what is left to balance
_FEW = 12  # with fewer unbalanced nodes than this, even the first searches must go far, and are allowed to


class _Mark:
    label: Int64  # _UNREACHED between searches
    via: UInt32  # the dart that is to carry flow between the node and its parent
    parent: UInt32


_MARK = dtype_of(_Mark)


class Search(NamedTuple):
    """It can be kept, so that a later ascent takes no time for the nodes that it does not reach."""

    marks: Records[_Mark]
    heap: heap.Heap
    settled: Indices
    """In order. The last of them may be at the present distance, and wait to be scanned."""
    reached: Indices
    unbalanced: Indices
    hubs: Indices
    hub_degree: int
    trail: Indices
    """For `note`."""


@inline
def new_search(runtime: Runtime | None, graph: Residual, trail: int) -> Search:
    """`trail` is the length of that, or 0."""
    nodes, darts = len(graph.first) - 1, len(graph.darts)
    marks, hub_degree = empty(runtime, nodes, _MARK), 1 + int(math.sqrt(darts * _mean_work(graph)))
    hubs = empty(runtime, darts // hub_degree + 1, np.int32)
    hubs = hubs[: _clear(graph, marks, hubs, hub_degree)]
    settled, reached = empty(runtime, nodes, np.int32), empty(runtime, nodes + 1, np.int32)
    queue, unbalanced = empty(runtime, darts + 2, heap.ENTRY), empty(runtime, nodes + 1, np.int32)
    entries = zeros(runtime, trail, np.int32)
    return Search(marks, queue, settled, reached, unbalanced, hubs, hub_degree, entries)


@kernel
def _clear(graph: Residual, marks: Records[_Mark], hubs: Indices, hub_degree: int) -> int:
    """Returns the number of hubs."""
    count = 0
    for v in range(len(marks)):
        marks[v].label, hubs[count] = _UNREACHED, v
        count += degree(graph, v) >= hub_degree
    return count


@inline
def _mean_work(graph: Residual) -> int:
    return len(graph.darts) // len(graph.first) + NODE_WORK


@routine
def ascend(runtime: Runtime, state: Pseudoflow, largest: int, passes: float) -> int:
    """Returns BALANCED or STUCK, or SPENT after so many passes and those that it earns.

    It is SPENT too if a potential would pass `largest` in size.
    """
    search = new_search(runtime, state.graph, 0)
    for v in range(len(state.excess)):
        search.unbalanced[v] = v
    return balance(runtime, state, search, len(state.excess), largest, passes)


@routine
def balance(
    runtime: Runtime, state: Pseudoflow, search: Search, count: int, largest: int, passes: float
) -> int:
    """`ascend`, where only the first `count` of `search.unbalanced` may be so."""
    end = _balance(runtime, state, search, count, largest, passes, search.hub_degree)
    if end != BALANCED:
        return end
    for i, v in enumerate(search.hubs):
        search.unbalanced[i] = v
    return _balance(runtime, state, search, len(search.hubs), largest, passes, _UNREACHED)


@routine
def _balance(
    runtime: Runtime, state: Pseudoflow, search: Search, count: int, largest: int, passes: float, hub: int
) -> int:
    """Balance all nodes of a degree below `hub`, for as long as the progress earns the work."""
    excess, darts, end, total, left = state.excess, len(state.graph.darts), BALANCED, 0.0, 0
    for v in search.unbalanced[:count]:
        if excess[v] and degree(state.graph, v) < hub:
            search.unbalanced[left], total, left = v, total + abs(excess[v]), left + 1
    count, before, unit = left, total * left, darts * (1 + _FEW / max(left, 1))
    limit, work, allowed = _FIRST_REACH * _mean_work(state.graph), 0, passes * unit
    while count:
        kept = 0
        for v in search.unbalanced[:count]:
            while excess[v]:
                if work > allowed:
                    allowed = unit * passes * (1 + _EARNED / 2 * math.log2(before / max(total * left, 1)))
                    if work > allowed:
                        return SPENT if end == BALANCED else end
                found = _search(state, search, wide(v), limit, hub)
                moved, balanced, size = _advance(state, search, wide(v), found, hub)
                work, total, left = work + found.work, total - moved, left - balanced
                spend(runtime, 3 * found.work, 0)
                if size > largest:
                    return SPENT
                if not moved:
                    end = STUCK if found.scanned == found.reached else end
                    search.unbalanced[kept], kept = v, kept + (found.scanned < found.reached)
                    break
        count, limit = kept, _GROWTH * min(limit, darts + NODE_WORK * len(excess))
    return end


class _Found(NamedTuple):
    goal: int
    """The node at which the search ended, if that can take flow, or _NOBODY."""
    distance: int
    scanned: int
    reached: int
    work: int


@inline
def _search(state: Pseudoflow, search: Search, start: int, limit: int, hub: int) -> _Found:
    """Settle nodes until those of the other kind among them could balance `start`, or for `limit` work."""
    graph, marks = state.graph, search.marks
    wanted, sign = abs(state.excess[start]), np.sign(state.excess[start])
    marks[start].label, search.settled[0], search.reached[0] = 0, start, start
    goal, bound, distance, done, settled, reached, size, work = _NOBODY, _UNREACHED, 0, 0, 1, 1, 0, NODE_WORK
    while distance < bound:
        if done == settled:
            if size == 0 or search.heap[1].key >= bound:
                distance = distance if goal == _NOBODY else bound
                break
            key, v = search.heap[1].key, search.heap[1].node
            size = heap.pop(search.heap, size)
            prefetch(graph.darts, wide(graph.first[search.heap[1].node]))
            if key == marks[v].label:
                distance, search.settled[settled], settled = key, v, settled + 1
            continue
        v = wide(search.settled[done])
        wanted, darts = wanted - max(0, -sign * state.excess[v]), degree(graph, v)
        if wanted <= 0 or darts >= hub or work + darts > limit:
            return _Found(
                v if sign * state.excess[v] < 0 or darts >= hub else _NOBODY, distance, done, reached, work
            )
        done, work, here = done + 1, work + darts + NODE_WORK, state.potential[v]
        for i in leaving(graph, v):
            dart = graph.darts[i]
            if sign > 0 and dart.room == 0:
                continue
            length = sign * (dart.cost + here - state.potential[dart.head])
            label, mark, via = distance + length, marks[dart.head], wide(i if sign > 0 else dart.mate)
            if (length < 0) | (label >= bound) or label >= mark.label:
                continue
            if length == 0 and graph.darts[via].room == 0:  # any longer dart has room
                continue
            search.reached[reached] = dart.head
            reached += mark.label == _UNREACHED
            mark.label, mark.via, mark.parent = label, via, v
            prefetch(graph.first, wide(dart.head))
            if -sign * state.excess[dart.head] >= wanted:
                goal, bound = wide(dart.head), label
            elif length == 0:
                search.settled[settled], settled = dart.head, settled + 1
            else:
                size = heap.push(search.heap, size, label, wide(dart.head))
    return _Found(goal, distance, done, reached, work)


@inline
def _advance(state: Pseudoflow, search: Search, start: int, found: _Found, hub: int) -> tuple[int, int, int]:
    """Move the potentials, and send flow along the paths found.

    Returns by how much the imbalance fell outside the hubs, the nodes balanced, and the largest |potential|.
    """
    excess, sign = state.excess, np.sign(state.excess[start])
    moved = balanced = size = 0
    for i in range(found.scanned + (found.goal != _NOBODY)):
        v = wide(search.settled[i]) if i < found.scanned else found.goal
        state.potential[v] += sign * (search.marks[v].label - found.distance)
        note(search.trail, v)
        size, is_hub = max(size, abs(state.potential[v])), degree(state.graph, v) >= hub
        if excess[start] and (is_hub or sign * excess[v] < 0):
            wanted = sign * excess[start] if is_hub else min(sign * excess[start], -sign * excess[v])
            amount = _augment(state, search, start, v, wanted)
            excess[start] -= sign * amount
            excess[v] += sign * amount
            moved += amount if is_hub else 2 * amount
            balanced += excess[v] == 0 and not is_hub
    for v in search.reached[: found.reached]:
        search.marks[v].label = _UNREACHED
    return moved, balanced + (excess[start] == 0), size


@inline
def _augment(state: Pseudoflow, search: Search, start: int, goal: int, amount: int) -> int:
    """Returns what fitted. Earlier paths of the same search may have left no room at all."""
    marks, v = search.marks, goal
    while v != start and amount:
        amount, v = min(amount, state.graph.darts[marks[v].via].room), wide(marks[v].parent)
    v = goal
    while v != start and amount:
        send(state.graph, marks[v].via, amount)
        note(search.trail, ~wide(marks[v].via))
        v = wide(marks[v].parent)
    return amount
