"""Cost scaling (Goldberg and Tarjan 1990), stopped as soon as the simplex would finish sooner.

Each phase balances the flow for a smaller ε. Where many arcs end up full, this moves in a few passes what
the simplex moves by as many pivots as there are arcs. An arc whose reduced cost is far beyond ε is unlikely
to change again. Once most arcs are so, they are *fixed*, and the work goes on in the *core* of the others.
That also makes short work of parallel arcs, of which only those near the margin stay in the core.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, inline, routine, wide
from simplex._engine.contract import EMPTY, FLOW_LIMIT, FULL, PATH_LIMIT, UNLIMITED, Network
from simplex._engine.primal.result import Result
from simplex._engine.primal.run import penalty_for
from simplex._engine.residual.darts import leaving
from simplex._engine.starts.core import new_core, solve_core
from simplex._engine.starts.crossover import cross_over
from simplex._engine.starts.pseudoflow import BALANCED, SPENT, STUCK, Pseudoflow, fill, new_pseudoflow
from simplex._engine.starts.refinement import SHIFT, WEIGHT, refine
from simplex._engine.starts.survey import SAMPLE, Survey, sort_sample, typical_cost

_DOUBT_WORK = 1000  # what the simplex spends for each arc too many whose reduced cost is within ε of zero
_LEAST_STEP, _MOST_STEP = 2, 5  # bits by which ε falls from one phase to the next
_LATER_PASSES = 30  # for a phase after the first, which has shown that the network suits
_COST_BITS = 53  # larger costs leave no room for fractions, and a start can do without their last bits
_MARGIN = 2  # times ε: the reduced cost beyond which an arc may be fixed
_CORE_SHARE = 0.35  # of the arcs. A larger core does not pay for being built.


class _Bounds(NamedTuple):
    ample: int
    """The most room that an arc has."""
    last_bits: int
    """Those of the least ε that is of use."""


@routine
def scale(
    runtime: Runtime, network: Network, shape: Survey, state: Pseudoflow, result: Result, passes: int
) -> int:
    """Returns BALANCED with a start in the basis, or else SPENT or STUCK. `passes` is for `refine`."""
    sample = empty(runtime, SAMPLE, np.int64)
    network = _coarsened(runtime, network) if shape.dearest >> _COST_BITS else network
    ample = min(shape.ample, FLOW_LIMIT // max(shape.unlimited, 1))  # all arcs may be full at once
    fill(runtime, network, state, result.flow[:0], ample)
    sort_sample(runtime, network.cost, sample)
    bits, before = _first_bits(network, shape, sample), runtime[0].done
    end = refine(runtime, state, bits, passes)
    if end == BALANCED:
        _go_on(runtime, network, state, result, _Bounds(ample, _last_bits(sample)), bits, before)
    return SPENT if end == STUCK and ample < shape.ample else end


@inline
def _coarsened(runtime: Runtime, network: Network) -> Network:
    cost = empty(runtime, len(network.cost), np.int64)
    for arc in range(len(cost)):
        cost[arc] = network.cost[arc] // (PATH_LIMIT >> _COST_BITS)
    return Network(network.tail, network.head, cost, network.capacity, network.supply)


@inline
def _first_bits(network: Network, shape: Survey, sample: Integers) -> int:
    """The first ε is about half the cost of a typical arc among as many of the cheapest as may carry flow."""
    typical, bits = typical_cost(sample, 2 * (len(network.supply) + shape.load) / len(network.tail)), 0
    while typical << SHIFT >> bits + 2:
        bits += 1
    return bits


@inline
def _last_bits(sample: Integers) -> int:
    """Where there are few distinct costs, an eighth of the least step between them or from zero."""
    least, distinct = UNLIMITED, 1
    for i, cost in enumerate(sample):
        step = cost - sample[max(i - 1, 0)]
        least, distinct = min(least, step or least, abs(cost) or least), distinct + (step > 0)
    return int(math.log2(least)) + 1 if 2 * distinct < SAMPLE and least < UNLIMITED else 0


@routine
def _go_on(
    runtime: Runtime,
    network: Network,
    state: Pseudoflow,
    result: Result,
    bounds: _Bounds,
    bits: int,
    before: int,
) -> None:
    """Go on from a phase that began at the work `before`, to a basis."""
    nodes, end = len(network.supply), BALANCED
    while end == BALANCED:
        doubtful, live = _count_within(state, 1 << bits)
        if live < _CORE_SHARE * len(network.tail) and len(network.tail) > 4 * nodes:
            work = int((runtime[0].done - before) * live / len(network.tail))
            _on_core(runtime, network, state, result, bounds, bits, live, work)
            return
        if bits <= bounds.last_bits or (doubtful - nodes) * _DOUBT_WORK * WEIGHT < runtime[0].done - before:
            break
        step = min(max(int(math.log2(doubtful / nodes)), _LEAST_STEP), _MOST_STEP)
        bits, before = max(bounds.last_bits, bits - step), runtime[0].done
        end = refine(runtime, state, bits, _LATER_PASSES)
    cross_over(runtime, network, state, SHIFT, result.basis)


@inline
def _count_within(state: Pseudoflow, epsilon: int) -> tuple[int, int]:
    """The arcs whose reduced cost is within ε of zero, and those that may not be fixed."""
    doubtful = live = 0
    for v in range(len(state.excess)):
        for i in leaving(state.graph, v):
            dart = state.graph.darts[i]
            size = abs((wide(dart.cost) << SHIFT) + state.potential[v] - state.potential[dart.head])
            doubtful, live = doubtful + (size <= epsilon), live + (size <= _MARGIN * epsilon)
    return doubtful // 2, live // 2


@routine
def _on_core(
    runtime: Runtime,
    network: Network,
    state: Pseudoflow,
    result: Result,
    bounds: _Bounds,
    bits: int,
    live: int,
    work: int,
) -> None:
    potential, supply, count = state.potential, empty(runtime, len(network.supply), np.int64), 0
    listed, flow = empty(runtime, live + 1, np.int32), empty(runtime, live + 1, np.int64)
    for v, amount in enumerate(network.supply):
        supply[v] = amount
    for arc, dart in enumerate(state.graph.forward):
        v, w, room = network.tail[arc], network.head[arc], min(network.capacity[arc], bounds.ample)
        price = (network.cost[arc] << SHIFT) + potential[v] - potential[w]
        result.basis.arcs[arc] = FULL if price < 0 and room else EMPTY
        if abs(price) <= _MARGIN << bits and room:
            listed[count], flow[count], count = arc, room - state.graph.darts[dart].room, count + 1
        elif price < 0:
            supply[v] -= room
            supply[w] += room
    core, found = new_core(runtime, network, result, listed[:count], supply)
    smaller = new_pseudoflow(runtime, core, state.graph.darts.dtype)
    fill(runtime, core, smaller, flow[:count], bounds.ample)
    for v in range(len(supply)):
        smaller.potential[v] = potential[v]
    _go_on(runtime, core, smaller, found, bounds, bits, runtime[0].done - work)
    solve_core(runtime, core, found, listed[:count], result, penalty_for(network))
