"""One phase of cost scaling, which balances the flow while no dart with room has a reduced cost below -ε.

Excess moves along darts of negative reduced cost, a few at a time, and a node that has none lowers its
potential. Now and then one search from all deficits lowers all potentials at once.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Flags, Int64, Records, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, routine, spend, wide, zeros
from simplex._engine.residual.darts import NO_DART, degree, leaving, send, tail_of
from simplex._engine.starts.pseudoflow import BALANCED, NODE_WORK, SPENT, STUCK, Pseudoflow, imbalance

SHIFT = 4
"""Potentials and ε count sixteenths of a unit of cost. Where costs tie, a coarser ε leaves many pivots."""

_LOWEST = -(2**61)  # potential; above it nothing overflows
_PATH_LENGTH = 4  # excess moves this many darts at a time, which spares most pushes that would be undone
_UPDATE_PASSES = 2  # of work between two searches from the deficits, each of which takes about one
_EARNED = 3.0  # passes for each halving of the excess. Where it falls slower, the simplex is faster.
WEIGHT = 2  # for `spend`: a dart looked at here takes as long as this many arcs priced


class _Queue:
    front: Int64
    back: Int64


_QUEUE = dtype_of(_Queue)


class _Active(NamedTuple):
    """The nodes that may have an excess, first in first out."""

    ring: Unsigned
    queued: Flags
    ends: Records[_Queue]


@inline
def _price(state: Pseudoflow, dart: int) -> int:
    """A dart's reduced cost, less the potential of its tail."""
    return (wide(state.graph.darts[dart].cost) << SHIFT) - state.potential[state.graph.darts[dart].head]


@routine
def refine(runtime: Runtime, state: Pseudoflow, bits: int, passes: int) -> int:
    """ε is 2**bits. Returns BALANCED, STUCK, or SPENT once the work is `passes` ahead of the progress."""
    graph, nodes = state.graph, len(state.excess)
    cursor, path = empty(runtime, nodes, np.uint32), empty(runtime, _PATH_LENGTH, np.uint32)
    ring, queued = empty(runtime, nodes + 1, np.uint32), zeros(runtime, nodes, np.bool_)
    active = _Active(ring, queued, zeros(runtime, 1, _QUEUE))
    _fill_darts(state, 1 << bits)
    for v in range(nodes):
        _activate(active, state, v)
    size, left, ends = len(graph.darts) + NODE_WORK * nodes, imbalance(state), active.ends[0]
    done, ahead = runtime[0].done, 0.0
    while ends.front != ends.back:
        before, left = left, imbalance(state)
        ahead = max(
            0, ahead + (runtime[0].done - done) / (WEIGHT * size) - _EARNED * math.log2(before / left)
        )
        if ahead > passes:
            return SPENT
        done = runtime[0].done
        end = _update_potentials(runtime, state, bits)
        if end != BALANCED:
            return end
        for v in range(nodes):
            cursor[v] = graph.first[v]
        credit = _UPDATE_PASSES * size
        while ends.front != ends.back and credit > 0:
            v = wide(active.ring[ends.front])
            prefetch(graph.darts, wide(cursor[ring[ends.front + 2] if ends.front + 2 < ends.back else v]))
            if state.excess[v] > 0:
                length, work = _find_path(state, cursor, path, v, 1 << bits)
                if work < 0:
                    return SPENT if state.potential[v] < _LOWEST else STUCK
                _augment(active, state, path, v, length)
                credit -= work
                spend(runtime, WEIGHT * work, 0)
            else:
                active.queued[v], ends.front = False, ends.front + 1 if ends.front < nodes else 0
    return BALANCED


@inline
def _fill_darts(state: Pseudoflow, epsilon: int) -> None:
    """Fill those whose reduced cost is below -ε."""
    for v in range(len(state.excess)):
        for i in leaving(state.graph, v):
            dart = state.graph.darts[i]
            if dart.room > 0 and _price(state, i) + state.potential[v] < -epsilon:
                state.excess[v] -= dart.room
                state.excess[dart.head] += dart.room
                send(state.graph, i, dart.room)


@inline
def _activate(active: _Active, state: Pseudoflow, v: int) -> None:
    if state.excess[v] > 0 and not active.queued[v]:
        ends = active.ends[0]
        active.queued[v], active.ring[ends.back] = True, v
        ends.back = ends.back + 1 if ends.back < len(active.queued) else 0


@inline
def _find_path(
    state: Pseudoflow, cursor: Unsigned, path: Unsigned, start: int, epsilon: int
) -> tuple[int, int]:
    """Follow darts of negative reduced cost from `start`, and step back from a node that has none.

    Returns the path's length, which is 0 if `start` had to lower its potential, and the work. That is
    negative if `start` has no way out at all, or its potential is out of range.
    """
    graph, v, length, work = state.graph, start, 0, 0
    while length < _PATH_LENGTH and state.excess[v] >= 0:
        resume, lowest, found = wide(cursor[v]), -2 * _LOWEST, NO_DART
        for dart in range(resume, wide(graph.first[v + 1])):
            if graph.darts[dart].room > 0:
                lowest = min(lowest, _price(state, dart))
                if lowest + state.potential[v] < 0:
                    found = dart
                    break
        if found != NO_DART:
            cursor[v], path[length], length, work = found, found, length + 1, work + found - resume + 2
            v = wide(graph.darts[found].head)
            if v == start:
                break
            continue
        for dart in range(wide(graph.first[v]), resume):
            if graph.darts[dart].room > 0:
                lowest = min(lowest, _price(state, dart))
        if length:  # the way back stays open, so that a dead end need not fall without limit
            lowest = min(lowest, _price(state, wide(graph.darts[path[length - 1]].mate)))
        elif lowest == -2 * _LOWEST:
            return 0, -1
        cursor[v], work = graph.first[v], work + degree(graph, v) + NODE_WORK
        state.potential[v] = min(state.potential[v], -lowest - epsilon)
        if state.potential[v] < _LOWEST:
            state.potential[start] = state.potential[v]
            return 0, -1
        if not length or work > len(graph.darts):
            break
        length -= 1
        v = tail_of(graph, wide(path[length]))
    return length, work


@inline
def _augment(active: _Active, state: Pseudoflow, path: Unsigned, v: int, length: int) -> None:
    """Send as much as each dart of the path takes, leaving the rest along the way."""
    for dart in path[:length]:
        amount, w = min(state.excess[v], state.graph.darts[dart].room), wide(state.graph.darts[dart].head)
        send(state.graph, dart, amount)
        state.excess[v] -= amount
        state.excess[w] += amount
        _activate(active, state, v)
        v = w
    _activate(active, state, v)


@routine
def _update_potentials(runtime: Runtime, state: Pseudoflow, bits: int) -> int:
    """Lower each potential by its distance from a deficit, in steps of ε, until each excess has a way there.

    Returns STUCK if one has none, SPENT if a potential is out of range, and otherwise BALANCED.
    """
    graph, potential, excess = state
    nodes, entries = len(excess), len(graph.darts) + len(excess) + 1
    top = min(4 * nodes, -_LOWEST >> bits, 2**31 - 2)
    rank, buckets = empty(runtime, nodes, np.int32), zeros(runtime, top + 1, np.uint32)
    member, following = empty(runtime, entries, np.uint32), empty(runtime, entries, np.uint32)
    waiting = count = level = popped = 0
    for v in range(nodes):
        rank[v], waiting = top + 1, waiting + (excess[v] > 0)
        if excess[v] < 0:
            count += 1
            rank[v], member[count], following[count], buckets[0] = 0, v, buckets[0], count
    while waiting and popped < count:
        entry = buckets[level]
        if not entry:
            level += 1
            continue
        v, buckets[level], popped = wide(member[entry]), following[entry], popped + 1
        prefetch(graph.darts, wide(graph.first[member[following[entry]] if following[entry] else v]))
        if rank[v] != level:
            continue
        waiting -= excess[v] > 0
        spend(runtime, WEIGHT * (2 * degree(graph, v) + NODE_WORK), 0)
        for i in leaving(graph, v):
            dart = graph.darts[i]
            if rank[dart.head] > level:
                steps = (-_price(state, i) - potential[v] >> bits) + 1
                reach = min(level + steps, top)
                if steps >= 0 and reach < rank[dart.head] and (steps > 2 or graph.darts[dart.mate].room > 0):
                    count += 1
                    member[count], following[count] = dart.head, buckets[reach]
                    rank[dart.head], buckets[reach] = reach, count
    if waiting:
        return STUCK
    lowest = 0
    for v in range(nodes):
        potential[v] -= min(rank[v], level) << bits
        lowest = min(lowest, potential[v])
    return SPENT if lowest < _LOWEST else BALANCED
