"""The starts that work on a pseudoflow, dual ascent and cost scaling, and their hand-overs."""

import numpy as np

from ettree._compile import Runtime, empty, inline, routine
from simplex._engine.contract import FLOW_LIMIT, Network
from simplex._engine.primal.result import COST_SCALING, SHORTEST_PATHS, Result
from simplex._engine.starts.cost_scaling import SHIFT, scale
from simplex._engine.starts.crossover import cross_over
from simplex._engine.starts.dual_ascent import ascend
from simplex._engine.starts.pseudoflow import (
    BALANCED,
    NARROW,
    NARROW_LIMIT,
    STUCK,
    WIDE,
    Pseudoflow,
    new_pseudoflow,
    restart,
)
from simplex._engine.starts.survey import SAMPLE, Survey, sort_sample

NOTHING, STARTED, SOLVED, NO_FLOW = range(4)
"""What a start leaves: the basis as it was, a filled one, the optimal flow and potentials, or word that
no flow meets the supplies."""

ASCENT, ASCENT_TO_BASIS, SCALING, PATIENT_SCALING = range(4)
"""The ways to `start`. The second ends in a basis even where the flow is optimal, or cannot exist."""

_NEARLY = 0.01  # of the imbalance. An ascent that leaves more than this makes a worse start than none.
_PASSES, _PATIENT_PASSES = 6, 100  # that a phase of scaling gets before it has earned any


@routine
def start(runtime: Runtime, network: Network, shape: Survey, result: Result, way: int) -> int:
    room = min(shape.ample, shape.widest)
    at_once = len(network.tail) if way >= SCALING else 1  # the arcs that may be filled, with no overflow
    if shape.has_open_gain or room * float(at_once) >= FLOW_LIMIT:
        return NOTHING
    result.tally[0].methods |= COST_SCALING if way >= SCALING else SHORTEST_PATHS
    if max(room, shape.dearest) <= NARROW_LIMIT:
        return _start(runtime, network, shape, new_pseudoflow(runtime, network, NARROW), result, way)
    return _start(runtime, network, shape, new_pseudoflow(runtime, network, WIDE), result, way)


@inline
def _start(
    runtime: Runtime, network: Network, shape: Survey, state: Pseudoflow, result: Result, way: int
) -> int:
    restart(runtime, network, state, shape.ample)
    if way >= SCALING:
        passes = _PASSES if way == SCALING else _PATIENT_PASSES
        end = scale(runtime, state, _first_bits(runtime, network, shape), passes)
        is_useful = end == BALANCED
    else:
        before = _imbalance(state)
        end = ascend(runtime, state, len(network.supply) * shape.dearest)
        if end == BALANCED and way == ASCENT and _read_optimum(runtime, network, state, shape.ample, result):
            return SOLVED
        is_useful = _imbalance(state) <= _NEARLY * before and (end != STUCK or way == ASCENT_TO_BASIS)
    if is_useful:
        cross_over(runtime, network, state, SHIFT * (way >= SCALING), result.basis)
        return STARTED
    return NO_FLOW if end == STUCK else NOTHING


@inline
def _imbalance(state: Pseudoflow) -> float:
    total = 0.0
    for excess in state.excess:
        total += max(excess, 0)
    return total


@routine
def _read_optimum(runtime: Runtime, network: Network, state: Pseudoflow, ample: int, result: Result) -> int:
    """False where an arc's room, which was cut down to `ample`, is used up: then more might pay."""
    graph, largest = state.graph, 0
    for arc, dart in enumerate(graph.forward):
        result.flow[arc] = min(network.capacity[arc], ample) - graph.darts[dart].room
        largest = max(largest, result.flow[arc])
    for v, potential in enumerate(state.potential):
        result.potential[v] = potential
    return largest < ample


@inline
def _first_bits(runtime: Runtime, network: Network, shape: Survey) -> int:
    """The first ε is about half the cost of a typical arc among as many of the cheapest as may carry flow."""
    sample, negative, zero = empty(runtime, SAMPLE, np.int64), 0, 0
    sort_sample(runtime, network.cost, sample)
    for cost in sample:
        negative, zero = negative + (cost < 0), zero + (cost == 0)
    positive = SAMPLE - negative - zero
    share = min(0.5, 2 * (len(network.supply) + shape.load) / len(network.tail))
    typical = (
        -sample[negative // 2]
        if negative > positive
        else sample[min(SAMPLE - positive + int(share * positive), SAMPLE - 1)]
    )
    bits = 0
    while typical << SHIFT >> bits + 2:
        bits += 1
    return bits
