"""The starts that work on a pseudoflow (dual ascent, a growing region, cost scaling) and their hand-overs."""

from ettree._compile import Runtime, inline, routine
from simplex._engine.contract import FLOW_LIMIT, Network
from simplex._engine.primal.result import AUCTION, COST_SCALING, REGION, SHORTEST_PATHS, Result
from simplex._engine.residual.darts import leaving
from simplex._engine.starts import outlook
from simplex._engine.starts.auction import bid, is_pairing
from simplex._engine.starts.cost_scaling import scale
from simplex._engine.starts.crossover import cross_over
from simplex._engine.starts.dual_ascent import ascend
from simplex._engine.starts.pseudoflow import (
    BALANCED,
    NARROW,
    NARROW_LIMIT,
    SPENT,
    STUCK,
    WIDE,
    Pseudoflow,
    fill,
    imbalance,
    new_pseudoflow,
)
from simplex._engine.starts.region import first_step, settle
from simplex._engine.starts.survey import Survey

NOTHING = outlook.DEEP
STARTED, SOLVED, NO_FLOW = range(NOTHING + 1, NOTHING + 4)
"""What a start leaves: the basis as it was, for which any outlook may stand; a filled one; the optimal flow
and potentials; or word that no flow meets the supplies."""

ASCENT, ASCENT_TO_BASIS, SCALING, PATIENT_SCALING = range(4)
"""The ways to `start`. The second ends in a basis even where the flow is optimal, or cannot exist."""

_NEARLY, _MOSTLY = 0.01, 0.05
"""An ascent that leaves more of the imbalance, or of the unbalanced nodes, makes a worse start than none."""
_ASCENT_PASSES, _PASSES_BEFORE_REGION, _PASSES_AFTER_AUCTION = 0.25, 0.02, 2.0
"""Allowed to an ascent before there is any progress."""
_PASSES, _PATIENT_PASSES = 8, 100  # by which the first phase of scaling may be ahead of its progress


@routine
def start(runtime: Runtime, network: Network, shape: Survey, result: Result, way: int) -> int:
    room = min(shape.ample, shape.widest)
    if shape.has_open_gain or room >= FLOW_LIMIT:
        return NOTHING
    if way != PATIENT_SCALING and 8 * shape.ample_gains > len(network.supply):
        return NOTHING  # filling those would bury the true supplies
    result.tally[0].methods |= COST_SCALING if way >= SCALING else SHORTEST_PATHS
    if max(room, shape.dearest) <= NARROW_LIMIT:
        return _start(runtime, network, shape, new_pseudoflow(runtime, network, NARROW), result, way)
    return _start(runtime, network, shape, new_pseudoflow(runtime, network, WIDE), result, way)


@inline
def _start(
    runtime: Runtime, network: Network, shape: Survey, state: Pseudoflow, result: Result, way: int
) -> int:
    if way >= SCALING:
        end = scale(runtime, network, shape, state, result, _PASSES if way == SCALING else _PATIENT_PASSES)
        return STARTED if end == BALANCED else NO_FLOW if end == STUCK else NOTHING
    nodes = len(network.supply)
    largest, with_auction = (nodes - 2) * shape.dearest, is_pairing(network)
    for arc in range(len(result.flow) * with_auction):
        result.flow[arc] = 0
    fill(runtime, network, state, result.flow[: len(result.flow) * with_auction], shape.ample)
    amount, places = imbalance(state), _unbalanced(state)
    if with_auction:
        result.tally[0].methods |= AUCTION
        if not bid(runtime, network.cost, state, largest):
            return NOTHING
    likely = outlook.look_out(runtime, state, shape)
    passes = _PASSES_BEFORE_REGION if likely == outlook.GROWABLE else _ASCENT_PASSES
    end = ascend(runtime, state, largest, _PASSES_AFTER_AUCTION if with_auction else passes)
    end = STUCK if end == SPENT and _has_bottleneck(state) else end
    is_far = imbalance(state) - 1 > _NEARLY * amount or _unbalanced(state) > _MOSTLY * places
    if end == STUCK and (is_far or way == ASCENT):
        return NO_FLOW
    if end == SPENT and likely == outlook.GROWABLE:
        result.tally[0].methods |= REGION
        end = settle(runtime, state, first_step(runtime, network), largest, network.tail[:0])
        if end == SPENT:
            return outlook.SCALABLE
    elif is_far:
        return likely
    if end == BALANCED and way == ASCENT and _read_optimum(runtime, network, state, shape.ample, result):
        return SOLVED
    cross_over(runtime, network, state, 0, result.basis)
    return STARTED


@inline
def _unbalanced(state: Pseudoflow) -> int:
    count = 0
    for excess in state.excess:
        count += excess != 0
    return count


@inline
def _has_bottleneck(state: Pseudoflow) -> bool:
    """Whether a node's own arcs cannot balance it, which is the commonest way to be infeasible."""
    darts = state.graph.darts
    for v, excess in enumerate(state.excess):
        left = abs(excess)
        for i in leaving(state.graph, v):
            if left <= 0:
                break
            left -= darts[i].room if excess > 0 else darts[darts[i].mate].room
        if left > 0:
            return True
    return False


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
