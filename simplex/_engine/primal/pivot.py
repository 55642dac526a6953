"""The simplex's main loop, compiled once for each pair of trees that it runs on."""

from ettree._arrays import Records
from ettree._compile import Runtime, inline, prefetch, routine, wide
from simplex._engine.contract import FLOW_LIMIT, NO_ARC
from simplex._engine.primal.arcs import Arcs, turn
from simplex._engine.primal.cycles import ENTERING, Bottleneck, Paths, saturate, swap
from simplex._engine.primal.potentials import Potentials, reduced_cost, shift_side
from simplex._engine.primal.pricing import Pricing, choose, remember
from simplex._engine.primal.tally import Tally, work

FINISHED = NO_ARC
PAUSED = -2


@routine
def pivots(
    runtime: Runtime,
    arcs: Arcs,
    paths: Paths,
    potentials: Potentials,
    pricing: Pricing,
    tallies: Records[Tally],
    budget: int,
) -> int:
    """Pivot for about so much work. Returns FINISHED, PAUSED, or an arc whose cycle is unbounded."""
    tally = tallies[0]
    budget += work(tally)
    while work(tally) < budget:
        entering = choose(runtime, pricing, arcs, paths, potentials, tally)
        if entering == NO_ARC or not pivot(arcs, paths, potentials, pricing, entering, tally):
            return entering
    return PAUSED


@inline
def pivot(
    arcs: Arcs, paths: Paths, potentials: Potentials, pricing: Pricing, entering: int, tally: Tally
) -> bool:
    """Bring one arc into the basis, unless its cycle is unbounded."""
    u, v = wide(arcs.residual[entering].origin), wide(arcs.residual[entering].target)
    leaving = saturate(paths, potentials, arcs, u, v, arcs.capacity[entering], tally)
    if leaving.amount >= FLOW_LIMIT:
        return False
    tally.pivots += 1
    tally.degenerate += leaving.amount == 0
    remember(pricing, tally, 0, u, v)
    if leaving.slot == ENTERING:
        turn(arcs, entering)
    else:
        remember(pricing, tally, 1, arcs.edges[leaving.slot].start, arcs.edges[leaving.slot].end)
        _exchange(arcs, paths, potentials, leaving, entering, tally)
    return True


@inline
def _exchange(
    arcs: Arcs, paths: Paths, potentials: Potentials, leaving: Bottleneck, entering: int, tally: Tally
) -> None:
    """Drop the leaving edge from both trees, and hang the side that it held by the entering arc."""
    edge, residual, capacity = arcs.edges[leaving.slot], arcs.residual[entering], arcs.capacity[entering]
    dropped, edge.arc = wide(edge.arc), entering
    prefetch(arcs.residual, dropped)
    prefetch(arcs.turned, dropped)
    u, v, price = wide(residual.origin), wide(residual.target), reduced_cost(potentials, residual)
    inner, outer, rise, up = (
        (u, v, -price, capacity - leaving.amount) if leaving.above_u else (v, u, price, leaving.amount)
    )
    tally.path_steps += swap(paths, leaving, inner, outer, up, capacity - up)
    tally.tour_steps += shift_side(potentials, arcs, leaving.slot, leaving.top, inner, outer, rise)
    if dropped != NO_ARC and (arcs.residual[dropped].origin == leaving.top) != leaving.above_u:
        turn(arcs, dropped)
