"""One run of the primal simplex from a start to its end, retuned between slices by what it has counted."""

import math
from typing import NamedTuple

from ettree._compile import LANES, SLICE, Runtime, free, inline, routine, spend
from ettree._kernels import link_cut, tour, walk
from ettree._kernels.sequences import ring as rings
from simplex._engine.contract import UNLIMITED, Network
from simplex._engine.primal import basis, cycles, potentials
from simplex._engine.primal.arcs import CHUNK, Arcs, new_arcs
from simplex._engine.primal.pivot import FINISHED, PAUSED, pivots
from simplex._engine.primal.potentials import Potentials
from simplex._engine.primal.pricing import Pricing, fit_blocks, new_pricing, with_neighbours
from simplex._engine.primal.result import INFEASIBLE, OPTIMAL, SIMPLEX, UNFINISHED, Result
from simplex._engine.primal.tally import Tally, work

_FIRST_SLICE = 500_000  # work; slices double from here, so that a bad choice of trees is mended early
_TOUR_WEIGHT = 16  # a price read from a splay tree or a treap takes about this many of a ring's
_BLOCKS_PASSED = 0.15  # by a pivot, for each element that a block holds, at which wider blocks pay
_WIDEST = 2048  # of a ring's blocks. A B-tree is slower than narrower ones, but keeps a pivot at O(log n).
_EXCUSED = 2048  # more of the widest blocks for a pivot that prices as many arcs: a B-tree is slow to read
_CACHED_NODES = 2**17  # with more, all work waits for memory, and takes several times as long
_PIECES = 4  # of a slice, each with its pause, where that is so
_CRAMPED = UNFINISHED - 1
_INDEX_COST = 8  # listing an arc at both its ends takes as long as pricing it this often
_LONG_CYCLE = 150  # from this mean length of a cycle on, the link-cut tree is faster than walking


@inline
def penalty_for(network: Network) -> int:
    """A cost for a unit of unmet demand that passes that of any path."""
    largest = 0
    for cost in network.cost:
        largest = max(largest, cost, -cost)
    return 1 + len(network.supply) * largest


@inline
def optimise(runtime: Runtime, network: Network, result: Result, penalty: int) -> int:
    """Go on from `result.basis`. Returns OPTIMAL, INFEASIBLE, or an arc whose cycle is unbounded."""
    return optimise_for(runtime, network, result, penalty, UNLIMITED)


class _Run(NamedTuple):
    network: Network
    arcs: Arcs
    tree: walk.Tree
    forest: link_cut.LinkCut
    result: Result
    most: int


@routine
def optimise_for(runtime: Runtime, network: Network, result: Result, penalty: int, most: int) -> int:
    """`optimise`, but UNFINISHED once the tally has more than `most` pivots.

    The potentials are in a ring of blocks, which widen when pivots pass many, and after that in a B-tree.
    """
    nodes, width = len(network.supply), LANES * max(2, int(0.08 * len(network.supply) ** 0.5 + 0.5))
    arcs, tree = new_arcs(runtime, network, result.basis.arcs), walk.allocate(runtime, nodes + 1)
    layout = basis.plant(runtime, network, result.basis, arcs, tree, penalty)
    run = _Run(network, arcs, tree, link_cut.room_for_residuals(runtime, nodes + 1), result, most)
    pricing, width = new_pricing(runtime, network, arcs), min(width, _WIDEST)
    while width <= _WIDEST and rings.fits(len(layout.tour), width):
        ring = potentials.new_ring(runtime, layout, width)
        end, pricing = _run(runtime, run, ring, pricing, _BLOCKS_PASSED * width, 2 * width > _WIDEST)
        if end != _CRAMPED:
            return end
        layout, width = basis.new_layout(runtime, nodes), 2 * width
        potentials.write_layout(runtime, ring, layout)
        free(runtime, ring.holder, ring.own, ring.blocks, ring.offset, ring.slots)
    return _optimise_in_blocks(runtime, run, layout, pricing)


@routine
def _optimise_in_blocks(runtime: Runtime, run: _Run, layout: basis.Layout, pricing: Pricing) -> int:
    return _run(runtime, run, potentials.new_blocks(runtime, layout), pricing, math.inf, True)[0]


@inline
def _run(
    runtime: Runtime, run: _Run, tours: Potentials, pricing: Pricing, steps: float, is_widest: bool
) -> tuple[int, Pricing]:
    """Pivot to the end, or until the tour is _CRAMPED: a slice has taken more than so many steps a pivot."""
    (network, arcs, tree, forest, result, most), tally = run, run.result.tally[0]
    budget, walking, is_large = _FIRST_SLICE, True, len(network.supply) > _CACHED_NODES
    while True:
        made, passed, walked, spent = tally.pivots, tally.tour_steps, tally.cycle_arcs, work(tally)
        priced, idle, climbed = tally.priced, tally.degenerate, tally.path_steps
        end = PAUSED
        while end == PAUSED and work(tally) - spent < budget:
            spend(runtime, SLICE if is_large else 0, 0)
            piece = budget // _PIECES + 1 if is_large else budget
            if walking:
                end = pivots(runtime, arcs, tree, tours, pricing, result.tally, piece)
            else:
                end = pivots(runtime, arcs, forest, tours, pricing, result.tally, piece)
        made, passed, walked = tally.pivots - made, tally.tour_steps - passed, tally.cycle_arcs - walked
        spend(runtime, work(tally) - spent, made)
        excused = min(tally.priced - priced, _EXCUSED * made) if is_widest else 0
        stopping, is_cramped = end != PAUSED or tally.pivots > most, passed > steps * made + excused
        if not walking and (stopping or is_cramped or 2 * walked < _LONG_CYCLE * made):
            cycles.from_link_cut(runtime, tree, forest)
            walking = True
        if stopping:
            potentials.read(tours, result.potential)
            return _finish(arcs, tree, result, end), pricing
        if is_cramped:
            return _CRAMPED, pricing
        if walking and walked > _LONG_CYCLE * made:
            cycles.to_link_cut(runtime, tree, forest)
            walking = False
        pricing = _retuned(runtime, pricing, network, tally, priced, made)
        idle_share = (tally.degenerate - idle) / made
        fit_blocks(pricing, arcs, idle_share * (tally.path_steps - climbed + passed) / made)
        budget = min(2 * budget, SLICE)


def optimise_on(sequence: str, runtime: Runtime, network: Network, result: Result) -> int:
    """`optimise` as in the papers: on a link-cut tree and a tour of splay trees or treaps throughout."""
    return _optimise_on_tour(runtime, network, result, tour.new_tour(len(network.supply) + 1, sequence))


@routine
def _optimise_on_tour(runtime: Runtime, network: Network, result: Result, tours: tour.Tour) -> int:
    nodes, tally, penalty = len(network.supply), result.tally[0], penalty_for(network)
    arcs, tree = new_arcs(runtime, network, result.basis.arcs), walk.allocate(runtime, nodes + 1)
    potentials.fill_tour(
        runtime, tours, arcs, basis.plant(runtime, network, result.basis, arcs, tree, penalty)
    )
    forest, pricing = link_cut.room_for_residuals(runtime, nodes + 1), new_pricing(runtime, network, arcs)
    cycles.to_link_cut(runtime, tree, forest)
    end = PAUSED
    while end == PAUSED:
        made, priced, spent = tally.pivots, tally.priced, work(tally)
        end = pivots(runtime, arcs, forest, tours, pricing, result.tally, _FIRST_SLICE)
        spend(runtime, _TOUR_WEIGHT * (work(tally) - spent), tally.pivots - made)
        pricing = _retuned(runtime, pricing, network, tally, priced, tally.pivots - made)
    cycles.from_link_cut(runtime, tree, forest)
    potentials.read(tours, result.potential)
    return _finish(arcs, tree, result, end)


@inline
def _retuned(
    runtime: Runtime, pricing: Pricing, network: Network, tally: Tally, priced: int, made: int
) -> Pricing:
    """Search round recent pivots too, once empty blocks have cost as much as the index for that would."""
    tally.in_vain += max(0, tally.priced - priced - 2 * CHUNK * pricing.sweeps[0].chunks * made)
    if len(pricing.first) or tally.in_vain <= _INDEX_COST * len(network.tail):
        return pricing
    return with_neighbours(runtime, pricing, network)


@inline
def _finish(arcs: Arcs, tree: walk.Tree, result: Result, end: int) -> int:
    unmet = basis.harvest(arcs, tree, result)
    result.tally[0].methods |= SIMPLEX
    return UNFINISHED if end == PAUSED else end if end != FINISHED else INFEASIBLE if unmet else OPTIMAL
