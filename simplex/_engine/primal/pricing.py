"""Choosing the entering arc.

The rule is the best arc of a block. A block is made of chunks from all over the list of arcs, so that the
order of the input does not matter. Where a block has no arc that may enter, such arcs are rare, and the
likeliest place for one is beside a recent pivot: blocks then alternate with searches round ever older ones.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, routine, wide, zeros
from simplex._engine.adjacency import place_arcs
from simplex._engine.contract import NO_ARC, Network
from simplex._engine.primal.arcs import CHUNK, Arcs, Residual
from simplex._engine.primal.potentials import Potentials, expect, reduced_cost
from simplex._engine.primal.tally import Tally

_SOON, _LATER = 3, 8  # chunks ahead of the cursor: time for one miss of the cache, and for two in a row
_MEMORY = 256  # pivots whose places are kept; older ones have seldom left an arc that may enter
_REACH = 32  # the most vertices that a search visits, so that it costs about as much as a few blocks
_HUB = 64  # for the same reason it passes over a vertex that has more arcs than this


class Sweep:
    cursor: Int64  # the next chunk's first arc
    soon: Int64  # the chunk whose potentials are being fetched
    later: Int64  # and the one whose arcs are
    stride: Int64
    chunks: Int64  # in a block


_SWEEP = dtype_of(Sweep)


class Pricing(NamedTuple):
    sweep: Records[Sweep]
    places: Unsigned
    """A ring of the latest pivots, four vertices each: the ends of the entering arc, and of the leaving."""
    queue: Unsigned
    first: Unsigned
    """Empty, or where each vertex's arcs start in `incident`."""
    incident: Unsigned
    visited: Integers
    """For each vertex, one more than the number of pivots made when it was last queued."""


@inline
def block_size(network: Network) -> int:
    """Larger blocks mean fewer pivots, and the more so the more arcs a node has to choose from."""
    arcs = len(network.tail)
    return min(16 + 12 * arcs // (len(network.supply) + 1), CHUNK + int(math.sqrt(arcs)))


@inline
def new_pricing(runtime: Runtime, network: Network, arcs: Arcs) -> Pricing:
    sweeps, count = zeros(runtime, 1, _SWEEP), len(arcs.residual)
    sweep = sweeps[0]
    sweep.stride = int(count // CHUNK * 0.618) * CHUNK  # the golden ratio spreads any run of steps evenly
    while _gcd(sweep.stride, count) > CHUNK:
        sweep.stride += CHUNK
    sweep.soon, sweep.later = _SOON * sweep.stride % count, _LATER * sweep.stride % count
    sweep.chunks = block_size(network) // CHUNK
    places, queue = zeros(runtime, 4 * _MEMORY, np.uint32), empty(runtime, _REACH, np.uint32)
    return Pricing(sweeps, places, queue, queue[:0], queue[:0], network.cost[:0])


@inline
def _gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@inline
def with_neighbours(runtime: Runtime, pricing: Pricing, network: Network) -> Pricing:
    """Allow searches round recent pivots, at 8 bytes an arc."""
    vertices = len(network.supply) + 1
    first, incident = (
        zeros(runtime, vertices + 1, np.uint32),
        empty(runtime, 2 * len(network.tail), np.uint32),
    )
    _list_incident(runtime, network, first, incident)
    return Pricing(
        pricing.sweep, pricing.places, pricing.queue, first, incident, zeros(runtime, vertices, np.int64)
    )


@routine
def _list_incident(runtime: Runtime, network: Network, first: Unsigned, incident: Unsigned) -> None:
    out, into = empty(runtime, len(network.tail), np.uint32), empty(runtime, len(network.tail), np.uint32)
    place_arcs(first, network.tail, network.head, out, into)
    for arc in range(len(out)):
        incident[out[arc]] = incident[into[arc]] = arc


@inline
def remember(pricing: Pricing, tally: Tally, side: int, v: int, w: int) -> None:
    """Note the ends of the latest pivot's entering arc (side 0) or leaving arc (side 1)."""
    place = 4 * (tally.pivots % _MEMORY) + 2 * side
    pricing.places[place], pricing.places[place + 1] = v, w


@inline
def choose(runtime: Runtime, pricing: Pricing, arcs: Arcs, potentials: Potentials, tally: Tally) -> int:
    """An arc of negative reduced cost, or NO_ARC if there is none."""
    sweep, age, unseen = pricing.sweep[0], 0, len(arcs.residual)
    while unseen > 0:
        arc = _best_of_block(sweep, arcs.residual, potentials)
        tally.priced += sweep.chunks * CHUNK
        unseen -= sweep.chunks * CHUNK
        if arc == NO_ARC and len(pricing.first) and age < _MEMORY:
            arc = _best_nearby(runtime, pricing, arcs, potentials, tally, age)
            age += 1
        if arc != NO_ARC:
            return arc
    return NO_ARC


@inline
def _best_of_block(sweep: Sweep, residuals: Records[Residual], potentials: Potentials) -> int:
    """Only each chunk's least price is compared, since a branch for each arc would often be mispredicted."""
    best, lowest, stride, count = NO_ARC, 0, sweep.stride, len(residuals)
    cursor, soon, later = sweep.cursor, sweep.soon, sweep.later
    for _ in range(sweep.chunks):
        for i in (0, CHUNK // 2, CHUNK - 1):
            prefetch(residuals, later + i)
            expect(potentials, residuals[np.uint64(soon + i)])
        price = 0
        for i in range(CHUNK):
            price = min(price, reduced_cost(potentials, residuals[np.uint64(cursor + i)]))
        if price < lowest:
            best, lowest = cursor, price
        cursor, soon, later = (
            _next(cursor, stride, count),
            _next(soon, stride, count),
            _next(later, stride, count),
        )
    sweep.cursor, sweep.soon, sweep.later = cursor, soon, later
    while lowest and reduced_cost(potentials, residuals[np.uint64(best)]) != lowest:
        best += 1
    return best


@inline
def _next(arc: int, stride: int, count: int) -> int:
    return arc + stride if arc + stride < count else arc + stride - count


@routine
def _best_nearby(
    runtime: Runtime, pricing: Pricing, arcs: Arcs, potentials: Potentials, tally: Tally, age: int
) -> int:
    """Search breadth first from the ends of an earlier pivot, and stop soon after an arc turns up."""
    best, lowest, done, size = NO_ARC, 0, 0, 0
    for i in range(4):
        size = _visit(pricing, tally, size, pricing.places[4 * ((tally.pivots - age) % _MEMORY) + i])
    seeds = size
    while done < size and (best == NO_ARC or done < seeds):
        v = pricing.queue[done]
        done += 1
        start, end = wide(pricing.first[v]), wide(pricing.first[v + 1])
        if end - start > _HUB:
            continue
        tally.priced += end - start
        for i in range(start, end):
            residual = arcs.residual[pricing.incident[i]]
            price = reduced_cost(potentials, residual)
            if price < lowest:
                best, lowest = wide(pricing.incident[i]), price
            size = _visit(pricing, tally, size, residual.target if residual.origin == v else residual.origin)
    return best


@inline
def _visit(pricing: Pricing, tally: Tally, size: int, v: int) -> int:
    """Queue v, unless it has been queued since the last pivot. Returns the queue's new size."""
    if size == _REACH or pricing.visited[v] > tally.pivots:
        return size
    pricing.visited[v], pricing.queue[size] = tally.pivots + 1, v
    return size + 1
