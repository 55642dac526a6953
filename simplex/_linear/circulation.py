"""Flows round a network without supplies, on arcs that may lack either bound."""

import contextlib
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simplex._api.solving import solve_flow
from simplex._engine.methods import Options
from simplex._linear.bounds import Bounds
from simplex._linear.numbers import as_numbers, decimals, floats
from simplex._model import FlowProblem
from simplex._numbers import Array, magnitude, nearest_float
from simplex._solution import FlowSolution
from simplex.errors import Unbounded

_FAR = 1e9  # floats of this size no longer hold the small differences between them


class Arcs(NamedTuple):
    nodes: int
    tail: Array
    head: Array
    cost: Array
    maximize: bool = False
    is_text: bool = False


class Circulation(NamedTuple):
    """The optimum of a flow problem whose arc k carries `sign[k]` times the flow of `arc[k]`, or a part."""

    optimum: FlowSolution
    arc: Array
    sign: Array

    @property
    def flow(self) -> Array:
        signed, count = self.optimum.flow * self.sign, self.arc.max(initial=-1) + 1
        signed[self.arc[count:]] += signed[count:]
        return signed[:count]


def split_arcs(bounds: Bounds) -> tuple[Array, Array]:
    """A flow problem needs lower bounds, so an arc without one runs backwards, and a free one both ways."""
    backward = bounds.lower == -math.inf
    free = np.flatnonzero(backward & (bounds.upper == math.inf))
    return np.r_[np.arange(len(backward)), free], np.r_[np.where(backward, -1, 1), np.ones(len(free), int)]


def cheapest(arcs: Arcs, bounds: Bounds, options: Options) -> Circulation:
    """An optimum that rests on no far bound, unless those matter. No bounds may cross."""
    found = _circulate(arcs, bounds, options)
    size = nearest_float(magnitude(found.flow))
    for far in sorted({_FAR, max(_FAR, size / 4)}) if size >= _FAR else ():
        below, above = (
            (side * sign >= far) & (abs(side) != math.inf) for side, sign in zip(bounds, (-1, 1), strict=True)
        )
        if not _is_near(found, bounds, below, above):
            break
        with contextlib.suppress(Unbounded):
            opened = Bounds(np.where(below, -math.inf, bounds.lower), np.where(above, math.inf, bounds.upper))
            if not _is_near(other := _circulate(arcs, opened, options), bounds, below, above):
                return other
    return found


def _is_near(found: Circulation, bounds: Bounds, below: Array, above: Array) -> bool:
    """Whether a flow has come over half the way to one of these lower or upper bounds."""
    flow = floats(found.flow)
    lower, upper = floats(bounds.lower[below]), floats(bounds.upper[above])
    return bool((flow[below] < lower / 2).any() or (flow[above] > upper / 2).any())


def _circulate(arcs: Arcs, bounds: Bounds, options: Options) -> Circulation:
    arc, sign = split_arcs(bounds)
    backward = bounds.lower == -math.inf
    lower = np.where(backward, np.where(bounds.upper == math.inf, 0, -bounds.upper), bounds.lower)
    sides = np.stack([np.where(backward, math.inf, bounds.upper), lower])[:, arc]
    amounts, cost = (as_numbers(values, is_text=arcs.is_text) for values in (sides, arcs.cost[arc] * sign))
    tail, head = np.where(sign > 0, (arcs.tail[arc], arcs.head[arc]), (arcs.head[arc], arcs.tail[arc]))
    problem = FlowProblem(tail, head, cost, np.zeros(arcs.nodes, np.int64), maximize=arcs.maximize)
    exact = replace(amounts.as_integers(), epsilon=0.0)  # rounding is allowed for in the program's terms
    lowest = replace(exact[1], missing=None) if exact.values[1].any() else None
    return Circulation(solve_flow(problem._bounded(exact[0], lowest), options), arc, sign)


def nearest_feasible(arcs: Arcs, tight: Bounds, loose: Bounds, options: Options) -> Bounds:
    """The tight bounds, moved toward the loose ones by as little as a flow needs. Raises `Infeasible`.

    A move is the flow on one more arc, at a price. The loose bounds must not cross.
    """
    lower, upper = map(decimals, tight)
    lower = np.maximum(np.minimum(lower, upper), loose.lower)
    upper = np.maximum(lower, upper)
    down, up = np.flatnonzero(loose.lower < lower), np.flatnonzero(loose.upper > upper)
    every = np.r_[np.arange(len(lower)), down, up]
    price = np.repeat([0.0, -1.0, 1.0], [len(lower), len(down), len(up)])
    room = Bounds(
        np.r_[lower, loose.lower[down] - lower[down], 0 * up],
        np.r_[upper, 0 * down, loose.upper[up] - upper[up]],
    )
    found = _circulate(Arcs(arcs.nodes, arcs.tail[every], arcs.head[every], price), room, options)
    moves = np.array(found.optimum.exact.flow[len(lower) : len(every)].tolist(), object)
    lower[down] += moves[: len(down)]
    upper[up] += moves[len(down) :]
    return Bounds(lower, upper)
