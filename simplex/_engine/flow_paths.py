"""A flow taken apart into paths and cycles, for amounts that are int64, float64 or Python ints."""

import inspect
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Indices, Integers
from ettree._compile import inline, kernel
from ettree._kernels.arithmetic import Number
from simplex._engine.adjacency import adjacency
from simplex._engine.contract import NO_ARC

_OFF_ROUTE = -1


class _Walk(NamedTuple):
    head: Indices
    left: Array
    """The flow that is not yet on a route."""
    excess: Array
    """How much more of it leaves each node than enters."""
    by_tail: Integers
    cursor: Integers
    end: Integers
    """A node's arcs that may have flow left are by_tail[cursor[v] : end[v]]."""
    route: Integers
    position: Integers


def flow_paths(nodes: int, tail: Indices, head: Indices, flow: Array) -> Iterator[tuple[Number, Integers]]:
    """The amount and the arcs of each route. Each empties an arc or a node's excess, and takes O(n)."""
    first, by_tail = (each.astype(np.int64) for each in adjacency(nodes, tail))
    excess = np.zeros(nodes, flow.dtype)
    np.add.at(excess, tail, flow)
    np.subtract.at(excess, head, flow)
    route, position = np.empty(nodes, np.int64), np.full(nodes, _OFF_ROUTE)
    walk = _Walk(head, flow.copy(), excess, by_tail, first[:-1].copy(), first[1:], route, position)
    take_route = inspect.unwrap(_take_route) if flow.dtype == object else _take_route
    for from_excess in (True, False):
        for start in (
            np.flatnonzero(excess > 0).tolist() if from_excess else np.unique(tail[walk.left > 0]).tolist()
        ):
            while excess[start] > 0 or not from_excess:
                amount, begin, stop = take_route(walk, start)
                if begin == stop:
                    break
                yield amount, walk.route[begin:stop].copy()


@kernel
def _take_route(walk: _Walk, start: int) -> tuple[Number, int, int]:
    """Follow the flow from `start`, and take off the path or cycle found, which is route[begin:stop]."""
    v, stop = _follow(walk, start)
    is_cycle = walk.position[v] != _OFF_ROUTE
    begin = walk.position[v] if is_cycle else 0
    walk.position[start] = _OFF_ROUTE
    for index in range(stop):
        walk.position[walk.head[walk.route[index]]] = _OFF_ROUTE
    if stop == 0:
        return walk.excess[start], 0, 0
    amount = walk.left[walk.route[begin]]
    for index in range(begin, stop):
        amount = min(amount, walk.left[walk.route[index]])
    if not is_cycle:
        amount = _deliver(walk, start, v, amount)
    for index in range(begin, stop):
        walk.left[walk.route[index]] -= amount
    return amount, begin, stop


@inline
def _follow(walk: _Walk, v: int) -> tuple[int, int]:
    """Walk to a node that takes flow in, or has none to pass on, or was met before. Also gives the length."""
    length = 0
    while walk.position[v] == _OFF_ROUTE and not (length > 0 and walk.excess[v] < 0):
        arc = _next_arc(walk, v)
        if arc == NO_ARC:
            break
        walk.position[v], walk.route[length] = length, arc
        v, length = int(walk.head[arc]), length + 1
    return v, length


@inline
def _next_arc(walk: _Walk, v: int) -> int:
    while walk.cursor[v] < walk.end[v]:
        if walk.left[walk.by_tail[walk.cursor[v]]] > 0:
            return walk.by_tail[walk.cursor[v]]
        walk.cursor[v] += 1
    return NO_ARC


@inline
def _deliver(walk: _Walk, start: int, end: int, amount: Number) -> Number:
    """Limit a path's amount by its two ends. Only rounding leaves an end without excess or need."""
    if walk.excess[start] > 0:
        amount = min(amount, walk.excess[start])
    if walk.excess[end] < 0:
        amount = min(amount, -walk.excess[end])
        walk.excess[end] += amount
    if walk.excess[start] > 0:
        walk.excess[start] -= amount
    return amount
