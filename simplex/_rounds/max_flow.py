"""A maximum flow for capacities of any size and kind, from int64 methods.

Where the answer may not fit in int64, its leading bits are found first. The cut that this leaves bounds
the rest, which is then found in the residual network, and so on until nothing is left.
"""

import math
from dataclasses import replace

import numpy as np

from simplex._engine.contract import CUT_LIMIT, CutNetwork, Maximum
from simplex._engine.methods import Options
from simplex._engine.residual.darts import dart_arcs, residual_graph, search_from
from simplex._model import ExactMaxFlow, MaxFlowProblem
from simplex._numbers import Array, Numbers, for_kernels, integer_sum, narrowed, ratio
from simplex._rounds.results import Cycle

Proven = tuple[ExactMaxFlow, Array]
"""The flow, and a mask of the nodes on the source's side of the cut."""

_MANY_ARCS = 1_000
_CLOSE_ENOUGH = 2.0**-41
"""With that many float capacities, a first round that is provably this close, relatively, is the answer."""


def solve_maximum(problem: MaxFlowProblem, options: Options) -> Proven | Cycle:
    if isinstance(problem.source, int) and isinstance(problem.sink, int):
        return _solve_pair(problem, options)
    (sources, sinks), merged = problem._terminals, np.arange(problem.nodes, dtype=np.int32)
    merged[sources], merged[sinks] = sources[0], sinks[0]
    ends = merged[problem.tail], merged[problem.head]
    found = _solve_pair(
        MaxFlowProblem._of(*ends, problem.exact.capacity, sources[0], sinks[0], problem.nodes), options
    )
    if not isinstance(found, Cycle):
        return found[0], found[1][merged]
    path, back = found.arcs[:-1], problem.arcs
    first, last = sources.index(problem.tail[path[0]]), sinks.index(problem.head[path[-1]])
    joining = [back + len(sources) - 1 + last] * bool(last) + [back] + [back + first] * bool(first)
    return Cycle(problem.to_network(), np.append(path, joining))


def _solve_pair(problem: MaxFlowProblem, options: Options) -> Proven | Cycle:
    """For one source and one sink."""
    capacity = problem.exact.capacity
    if (
        capacity.missing is None
        and not capacity.is_float
        and int(capacity.values.max(initial=0)) * problem.arcs < CUT_LIMIT
    ):
        return _in_units_of(capacity, _round(problem, problem.tail, problem.head, capacity.values, options))
    bounding = _finite_cut(problem)
    if isinstance(bounding, Cycle):
        return bounding
    if (
        capacity.is_float
        and problem.arcs > _MANY_ARCS
        and (found := _solve_on_grid(problem, bounding, options))
    ):
        return found
    return _solve_exactly(problem, capacity.as_integers(), bounding, options)


def _finite_cut(problem: MaxFlowProblem) -> Array | Cycle:
    """A mask of the arcs across a cut that has no unlimited arc, or else a path of such arcs and back."""
    unlimited = problem.exact.capacity.missing
    if unlimited is None:
        return (problem.tail == problem.source) & (problem.head != problem.source)
    graph = residual_graph(problem.nodes, problem.tail, problem.head, unlimited.astype(np.int64))
    search = search_from(graph, problem.source)
    inside = search.distance < problem.nodes
    if not inside[problem.sink]:
        return inside[problem.tail] & ~inside[problem.head]
    arcs, node, cycle = dart_arcs(graph), problem.sink, [problem.arcs]
    while node != problem.source:
        cycle.append(int(arcs[search.via[node]]))
        node = problem.tail[cycle[-1]]
    return Cycle(problem.to_network(), np.array(cycle[::-1]))


def _solve_on_grid(problem: MaxFlowProblem, bounding: Array, options: Options) -> Proven | None:
    """One round on float capacities that are rounded down. None where that is not close enough."""
    capacity = problem.exact.capacity
    with np.errstate(over="ignore"):
        bound = float(capacity.values[bounding].sum(dtype=np.float64))
    if not 0 < bound < CUT_LIMIT / 2:
        return None
    places = CUT_LIMIT.bit_length() - 2 - math.frexp(bound)[1]
    clipped = np.minimum(capacity.filled(0), np.float64(2 * bound), dtype=np.float64)
    grid = replace(capacity, values=np.ldexp(clipped, places).astype(np.int64), denominator=1 << places)
    exact, inside = _solve_exactly(problem, grid, bounding, options)
    rounded_off = np.modf(np.ldexp(clipped[inside[problem.tail] > inside[problem.head]], places))[0].sum()
    return (exact, inside) if rounded_off < _CLOSE_ENOUGH * (exact.value * grid.denominator) else None


def _solve_exactly(problem: MaxFlowProblem, capacity: Numbers, bounding: Array, options: Options) -> Proven:
    bound = integer_sum(capacity.values[bounding])
    ceiling = _ceiling(bound)
    fits = ceiling < CUT_LIMIT
    clipped = np.minimum(capacity.values if fits else capacity.values.astype(object), ceiling)
    if capacity.missing is not None:
        clipped[capacity.missing] = ceiling
    if fits:
        return _in_units_of(capacity, _round(problem, problem.tail, problem.head, clipped, options))
    return _in_units_of(capacity, _rounds(problem, clipped, bound, options))


def _in_units_of(capacity: Numbers, found: Maximum) -> Proven:
    flow = replace(capacity, values=narrowed(found.flow), missing=None)
    return ExactMaxFlow(ratio(found.value, capacity.denominator), flow), found.inside


def _ceiling(bound: int) -> int:
    """Where at most `bound` is to be sent, room clipped to this never fills, even once it is rounded down."""
    return 2 * bound + 1


def _rounds(problem: MaxFlowProblem, capacity: Array, bound: int, options: Options) -> Maximum:
    """`_round` for Python ints. Each turn shortens the bound on what is left by 30 bits or more."""
    value, flow = 0, np.zeros_like(capacity)
    ends = np.concatenate((problem.tail, problem.head)), np.concatenate((problem.head, problem.tail))
    while True:
        ceiling = _ceiling(bound)
        shift = (ceiling // CUT_LIMIT).bit_length()
        room = np.minimum(np.concatenate((capacity - flow, flow)), ceiling) >> shift
        more, found, inside = _round(problem, *ends, room, options)
        value += more << shift
        flow += (found[: problem.arcs] - found[problem.arcs :]).astype(object) << shift
        if shift == 0:
            return Maximum(value, flow, inside)
        out, back = inside[problem.tail] > inside[problem.head], inside[problem.tail] < inside[problem.head]
        bound = int((capacity[out] - flow[out]).sum() + flow[back].sum())


def _round(problem: MaxFlowProblem, tail: Array, head: Array, capacity: Array, options: Options) -> Maximum:
    capacity = for_kernels(capacity, np.int64)
    return options.maximise(CutNetwork(tail, head, capacity, problem.nodes, problem.source, problem.sink))
