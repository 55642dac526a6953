"""Maximum flow by push-relabel: highest label first, with partial augmentations, gaps and global updates.

A node's *label* is a lower bound on its distance to a deficit; the number of nodes means "cut off".
Every other node is in one *bucket*: a circular queue for its label and for whether it holds excess.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, UInt32, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide, zeros
from ettree._kernels.records import Index
from simplex._engine.residual import darts
from simplex._engine.residual.darts import (
    BACKWARD,
    DART_WORK,
    NO_DART,
    Residual,
    Search,
    leaving,
    node_count,
    send,
)

PATH_LENGTH = 4
"""Excess moves this many darts at a time, which spares most of the pushes that would be undone."""

RELABEL_WORK = 12
"""What a relabelling costs beyond its darts, in deciding when to recompute all labels."""


class _Link:
    next: UInt32
    previous: UInt32


class _State:
    highest: Int64
    highest_active: Int64
    credit: Int64  # the work left until all labels are recomputed


_LINK, _STATE = dtype_of(_Link), dtype_of(_State)


class Preflow(NamedTuple):
    graph: Residual
    search: Search
    """Its distances are the labels."""
    excess: Integers
    cursor: Unsigned
    links: Records[_Link]
    """The nodes, then the head of each bucket."""
    path: Unsigned
    state: Records[_State]


@routine
def route(runtime: Runtime, graph: Residual, excess: Integers) -> None:
    """Send all the excess that can reach a deficit there. The rest stays where it was. O(n²m)."""
    count, path = len(excess), empty(runtime, PATH_LENGTH, np.uint32)
    cursor, links = empty(runtime, count, np.uint32), empty(runtime, 3 * count, _LINK)
    search, given = darts.new_search(runtime, count), empty(runtime, count, np.int64)
    preflow = Preflow(graph, search, excess, cursor, links, path, zeros(runtime, 1, _STATE))
    for v in range(count):
        given[v] = max(excess[v], 0)
    for sign in (-1, 1):  # in the second turn, what is cut off goes back to nodes that gave some
        _fill_buckets(preflow, _label_all(preflow) if sign < 0 else _label_up_to_excess(preflow))
        _drain(runtime, preflow)
        for v in range(count):
            given[v] = excess[v] if sign < 0 and excess[v] < 0 else given[v]
            excess[v] += sign * given[v]


@inline
def _drain(runtime: Runtime, preflow: Preflow) -> None:
    state = preflow.state[0]
    while state.highest_active >= 0:
        bucket = _bucket(preflow, state.highest_active, True)
        v = preflow.links[bucket].next
        if v == bucket:
            state.highest_active -= 1
        elif state.credit <= 0:
            _fill_buckets(preflow, _label_all(preflow))
        else:
            spend(runtime, DART_WORK * _discharge(preflow, v), 0)


@inline
def _discharge(preflow: Preflow, start: int) -> int:
    """Move excess from `start` down a short path, or else relabel it. Returns the work done."""
    graph, path, state = preflow.graph, preflow.path, preflow.state[0]
    credit = state.credit
    v, length = start, 0
    while length < PATH_LENGTH and preflow.excess[v] >= 0:
        dart = _admissible_dart(preflow, v)
        if dart != NO_DART:
            path[length] = dart
            length += 1
        elif _relabel(preflow, v) and length > 0:
            length -= 1
        else:
            return credit - state.credit
        v = graph.darts[path[length - 1]].head if length > 0 else start
    _augment(preflow, start, length)
    return credit - state.credit + length


@inline
def _admissible_dart(preflow: Preflow, v: int) -> int:
    graph, label = preflow.graph, preflow.search.distance
    below = wide(label[v]) - 1
    for dart in range(preflow.cursor[v], graph.first[v + 1]):
        if graph.darts[dart].room > 0 and label[graph.darts[dart].head] == below:
            preflow.cursor[v] = dart
            return wide(dart)
    return NO_DART


@inline
def _augment(preflow: Preflow, v: int, length: int) -> None:
    """Send as much as each dart of the path takes, leaving the rest along the way."""
    graph, excess = preflow.graph, preflow.excess
    was_active = True
    for position in range(length):
        dart = preflow.path[position]
        w = graph.darts[dart].head
        amount = min(excess[v], graph.darts[dart].room)
        send(graph, dart, amount)
        excess[v] -= amount
        if was_active != (excess[v] > 0):
            _unfile(preflow, v)
            _file(preflow, v)
        was_active = excess[w] > 0
        excess[w] += amount
        v = w
    if was_active != (excess[v] > 0):
        _unfile(preflow, v)
        _file(preflow, v)


@inline
def _relabel(preflow: Preflow, v: int) -> bool:
    """Raise v's label as far as its darts allow. False where that cut off v and all above it."""
    graph, label = preflow.graph, preflow.search.distance
    _unfile(preflow, v)
    preflow.state[0].credit -= RELABEL_WORK + graph.first[v + 1] - graph.first[v]
    if _is_empty(preflow, label[v]):
        _cut_off_above(preflow, label[v])
        label[v] = node_count(graph)
        return False
    lowest, cursor = np.uint32(node_count(graph) - 1), graph.first[v]
    for dart in leaving(graph, v):
        if graph.darts[dart].room > 0 and label[graph.darts[dart].head] < lowest:
            lowest, cursor = label[graph.darts[dart].head], dart
    label[v], preflow.cursor[v] = lowest + 1, cursor
    if label[v] < node_count(graph):
        _file(preflow, v)
    return True


@step
def _cut_off_above(preflow: Preflow, gap: int) -> None:
    """No node has the label `gap`, so none above it can reach a deficit."""
    links, state = preflow.links, preflow.state[0]
    for bucket in range(_bucket(preflow, gap + 1, False), _bucket(preflow, state.highest + 1, False)):
        v = links[bucket].next
        while v != bucket:
            preflow.search.distance[v] = node_count(preflow.graph)
            v = links[v].next
        links[bucket].next = links[bucket].previous = bucket
    state.highest = state.highest_active = gap - 1


@step
def _label_all(preflow: Preflow) -> int:
    """Make each label the distance to a deficit. Returns how many nodes are listed as not cut off."""
    return darts.explore_excess(preflow.graph, preflow.search, preflow.excess, BACKWARD)


@step
def _label_up_to_excess(preflow: Preflow) -> int:
    """`_label_all` where no excess is cut off. The nodes beyond the farthest excess share one label."""
    graph, excess, (label, order, _) = preflow.graph, preflow.excess, preflow.search
    nodes, waiting, reached, done, level = len(excess), 0, 0, 0, 0
    for v in range(nodes):
        label[v], order[reached] = 0 if excess[v] < 0 else nodes, v
        waiting, reached = waiting + (excess[v] > 0), reached + (excess[v] < 0)
    if waiting == 0:
        return 0
    while waiting and done < reached:
        darts.expect_ahead(graph, order, done, reached, 2)
        done, level = done + 1, wide(label[order[done]]) + 1
        for i in leaving(graph, order[done - 1]):
            w = graph.darts[i].head
            if label[w] == nodes and graph.darts[graph.darts[i].mate].room > 0:
                label[w], order[reached] = level, w
                waiting, reached = waiting - (excess[w] > 0), reached + 1
    for v in range(nodes):
        if label[v] == nodes:
            label[v], order[reached], reached = level, v, reached + 1
    return reached


@step
def _fill_buckets(preflow: Preflow, reached: int) -> None:
    graph, links, state = preflow.graph, preflow.links, preflow.state[0]
    for bucket in range(node_count(graph), len(links)):
        links[bucket].next = links[bucket].previous = bucket
    state.highest = state.highest_active = -1
    for position in range(reached):
        v = preflow.search.order[position]
        preflow.cursor[v] = graph.first[v]
        _file(preflow, v)
    state.credit = 2 * (RELABEL_WORK * reached + len(graph.darts))


@inline
def _bucket(preflow: Preflow, label: int, active: bool) -> Index:
    return np.uint32(len(preflow.excess) + 2 * label + active)


@inline
def _is_empty(preflow: Preflow, label: int) -> bool:
    idle, active = _bucket(preflow, label, False), _bucket(preflow, label, True)
    return preflow.links[idle].next == idle and preflow.links[active].next == active


@inline
def _file(preflow: Preflow, v: int) -> None:
    links, state = preflow.links, preflow.state[0]
    label, active = preflow.search.distance[v], preflow.excess[v] > 0
    bucket = _bucket(preflow, label, active)
    last = links[bucket].previous
    links[v].next, links[v].previous = bucket, last
    links[bucket].previous = links[last].next = v
    state.highest = max(state.highest, label)
    if active:
        state.highest_active = max(state.highest_active, label)


@inline
def _unfile(preflow: Preflow, v: int) -> None:
    links = preflow.links
    links[links[v].previous].next = links[v].next
    links[links[v].next].previous = links[v].previous
