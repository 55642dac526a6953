"""Choosing the entering arc.

Each pivot prices a block, made of chunks from all over the list of arcs so that the order of the input does
not matter. In a long list each chunk follows that of the last block for a while, which the cache rewards.
The best arcs wait in a small pool. The entering arc is taken from there before the block is priced, and its
cycle is fetched meanwhile.

Where blocks have no arc that may enter, such arcs are rare and lie in a few clusters. Scattered chunks
meet one sooner than runs do. The likeliest place is beside a recent pivot, so blocks then alternate with
searches round ever older ones.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, empty, inline, prefetch, routine, wide, zeros
from simplex._engine.adjacency import place_arcs
from simplex._engine.contract import NO_ARC, Network
from simplex._engine.primal.arcs import CHUNK, Arcs, run_length
from simplex._engine.primal.cycles import Paths, expect_cycle, expect_parents
from simplex._engine.primal.potentials import Potentials, reduced_cost
from simplex._engine.primal.tally import Tally

_LEAST_BLOCK = 0.4  # of the largest
_PER_IDLE_STEP = 0.8  # more arcs are priced for each, which takes about as long
_IN_RUNS = 2  # blocks for one pivot, before chunks are scattered
_SCATTERED = 2**19  # the most arcs for that. Beyond the cache a scattered chunk takes several times as long.
_MEMORY = 256  # pivots whose places are kept; older ones have seldom left an arc that may enter
_REACH = 32  # the most vertices that a search visits, so that it costs about as much as a few blocks
_HUB = 64  # for the same reason it passes over a vertex that has more arcs than this


class Sweep:
    cursor: Int64  # the next block's first arc
    soon: Int64  # that of the one after it
    later: Int64  # and of the one whose arcs are being fetched
    stride: Int64  # from a chunk to the next in its block
    run: Int64  # arcs that follow each other in one place of consecutive blocks
    leap: Int64  # to the next block, where the runs end
    chunks: Int64  # in a block


class Candidate:
    arc: Int64
    price: Int64  # or 0, if it may not enter


_SWEEP, _CANDIDATE = dtype_of(Sweep), dtype_of(Candidate)


class Pricing(NamedTuple):
    sweeps: Records[Sweep]
    """One in runs, and one for when those find nothing."""
    pool: Records[Candidate]
    """One for each chunk of the largest block."""
    places: Unsigned
    """A ring of the latest pivots, four vertices each: the ends of the entering arc, and of the leaving."""
    queue: Unsigned
    first: Unsigned
    """Empty, or where each vertex's arcs start in `incident`."""
    incident: Unsigned
    visited: Integers
    """For each vertex, one more than the number of pivots made when it was last queued."""


@inline
def _block_size(network: Network) -> int:
    """Larger blocks mean fewer pivots, and the more so the more arcs a node has to choose from."""
    arcs = len(network.tail)
    return min(16 + 12 * arcs // (len(network.supply) + 1), CHUNK + int(math.sqrt(arcs)))


@inline
def new_pricing(runtime: Runtime, network: Network, arcs: Arcs) -> Pricing:
    sweeps, count = zeros(runtime, 2, _SWEEP), len(arcs.residual)
    sweeps[0].run = run_length(len(network.tail))
    sweeps[1].run = CHUNK if count <= _SCATTERED else sweeps[0].run
    for sweep in sweeps:
        sweep.stride = int(count // sweep.run * 0.618) * sweep.run  # golden, so steps spread evenly
        while _gcd(sweep.stride, count) > sweep.run:
            sweep.stride += sweep.run
    pool = zeros(runtime, 2 * (_block_size(network) // CHUNK), _CANDIDATE)
    _resize(sweeps, len(pool) // 2, count)
    places, queue = zeros(runtime, 4 * _MEMORY, np.uint32), empty(runtime, _REACH, np.uint32)
    return Pricing(sweeps, pool, places, queue, queue[:0], queue[:0], network.cost[:0])


@inline
def fit_blocks(pricing: Pricing, arcs: Arcs, idle_steps: float) -> None:
    """The more tree steps a pivot takes without moving flow, the more a better choice is worth."""
    chunks = _LEAST_BLOCK * len(pricing.pool) + _PER_IDLE_STEP * idle_steps / CHUNK
    _resize(pricing.sweeps, int(min(chunks + 0.5, len(pricing.pool))), len(arcs.residual))


@inline
def _resize(sweeps: Records[Sweep], chunks: int, count: int) -> None:
    for sweep in sweeps:
        sweep.chunks, sweep.leap = chunks, (chunks * sweep.stride + count - sweep.run + CHUNK) % count
        sweep.soon = _block_after(sweep, sweep.cursor, count)
        sweep.later = _block_after(sweep, sweep.soon, count)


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
        pricing.sweeps,
        pricing.pool,
        pricing.places,
        pricing.queue,
        first,
        incident,
        zeros(runtime, vertices, np.int64),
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
def choose(
    runtime: Runtime, pricing: Pricing, arcs: Arcs, paths: Paths, potentials: Potentials, tally: Tally
) -> int:
    """An arc of negative reduced cost, or NO_ARC if there is none."""
    pool, chunks, count = pricing.pool, pricing.sweeps[0].chunks, len(arcs.residual)
    for i in range(chunks):
        pool[i].price = min(0, reduced_cost(potentials, arcs.residual[pool[i].arc]))
    tally.priced += chunks
    arc = _take_best(pool, chunks)
    if arc != NO_ARC:
        expect_cycle(paths, arcs, arc)
    age, overlap = 0, 2 * (pricing.sweeps[1].run - CHUNK) * chunks  # as a sweep may begin within its runs
    while (age - _IN_RUNS) * chunks * CHUNK < count + overlap:
        _scan_block(pricing.sweeps[wide(age >= _IN_RUNS)], pool, arcs, paths, potentials, max(arc, 0))
        tally.priced += chunks * CHUNK
        if arc == NO_ARC:
            arc = _take_best(pool, chunks)
        if arc == NO_ARC and len(pricing.first) and age < _MEMORY:
            arc = _best_nearby(runtime, pricing, arcs, potentials, tally, age)
        if arc != NO_ARC:
            return arc
        age += 1
    return NO_ARC


@inline
def _take_best(pool: Records[Candidate], count: int) -> int:
    best, lowest = 0, 0
    for i in range(count):
        best, lowest = i if pool[i].price < lowest else best, min(lowest, pool[i].price)
    pool[best].price = 0
    return pool[best].arc if lowest else NO_ARC


@inline
def _scan_block(
    sweep: Sweep, pool: Records[Candidate], arcs: Arcs, paths: Paths, potentials: Potentials, entering: int
) -> None:
    """Each chunk competes for one place in the pool, with no branch, as that would often be mispredicted.

    `entering` is only a hint of what to fetch meanwhile.
    """
    residuals = arcs.residual
    cursor, later, stride, count = sweep.cursor, sweep.later, sweep.stride, len(residuals)
    sweep.cursor, sweep.soon, sweep.later = sweep.soon, later, _block_after(sweep, later, count)
    for place in range(sweep.chunks):
        if place == sweep.chunks >> 1:
            expect_parents(paths, potentials, arcs, entering)
        candidate = pool[place]
        for i in (0, CHUNK // 2):
            prefetch(residuals, later + i)
        lowest, best = candidate.price, candidate.arc - cursor
        for i in range(CHUNK):
            price = reduced_cost(potentials, residuals[np.uint64(cursor + i)])
            lowest, best = min(lowest, price), i if price < lowest else best
        candidate.price, candidate.arc = lowest, cursor + best
        cursor, later = _next(cursor, stride, count), _next(later, stride, count)


@inline
def _block_after(sweep: Sweep, start: int, count: int) -> int:
    return (
        start + CHUNK if np.uint32(start + CHUNK) % np.uint32(sweep.run) else _next(start, sweep.leap, count)
    )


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
