"""Cost scaling as it is on a pairing: an auction (Bertsekas 1979; Goldberg and Kennedy 1995).

A row without a column takes the best one, from whoever has it, and makes that ε worse than its second best:
a *double push*. A few phases, each stopped before its last and slowest bids, bring the potentials close to
optimal. Dual ascent then pairs the rest by short searches.
"""

import numpy as np

from ettree._arrays import Indices, Integers
from ettree._compile import Runtime, empty, inline, prefetch, routine, spend, wide
from simplex._engine.contract import Network
from simplex._engine.residual.darts import NO_DART, degree, leaving, send
from simplex._engine.starts.pseudoflow import NODE_WORK, Pseudoflow
from simplex._engine.starts.survey import SAMPLE, sort_sample

_PHASES, _STEP = 5, 3  # and the bits by which ε falls; after that the searches are as short as they get
_LAST = 1000  # one row in so many is left to the next phase
_PASSES = 40  # over the arcs, for a phase. One that takes more has met rows with too few columns among them.
_AHEAD = 4  # rows whose bids take as long as one miss of the cache
_NOBODY, _WORST = -1, 2**62


@inline
def is_pairing(network: Network) -> bool:
    """Whether all supplies are -1, 0 or 1, and every arc with a capacity leads from a 1 to a -1."""
    for amount in network.supply:
        if abs(amount) > 1:
            return False
    for arc, capacity in enumerate(network.capacity):
        if capacity and network.supply[network.tail[arc]] - network.supply[network.head[arc]] != 2:
            return False
    return True


@routine
def bid(runtime: Runtime, cost: Integers, state: Pseudoflow, largest: int) -> int:
    """From no flow to one for `ascend`. Returns False if a potential would pass `largest` in size."""
    sample, chosen = empty(runtime, SAMPLE, np.int64), empty(runtime, len(state.excess), np.int64)
    sort_sample(runtime, cost, sample)
    epsilon, dearest = 1 + (sample[SAMPLE // 2] - sample[SAMPLE // 64]) // 2, largest // len(state.excess)
    for _ in range(_PHASES):
        if not _run_phase(runtime, state, chosen, epsilon, dearest, largest) or epsilon == 1:
            break
        epsilon = max(1, epsilon >> _STEP)
    _make_exact(state, chosen)
    size = 0
    for potential in state.potential:
        size = max(size, abs(potential))
    return size <= largest


@routine
def _run_phase(
    runtime: Runtime, state: Pseudoflow, chosen: Integers, epsilon: int, dearest: int, largest: int
) -> int:
    """Write each row's dart to `chosen`. Returns whether nearly all rows have one."""
    (darts, first, _), potential, nodes = state.graph, state.potential, len(chosen)
    owner, ring, front, back = empty(runtime, nodes, np.int32), empty(runtime, nodes + 1, np.int32), 0, 0
    for v in range(nodes):
        owner[v], chosen[v], ring[back] = _NOBODY, NO_DART, v
        back += state.excess[v] > 0
    left, last, credit = back, back // _LAST, _PASSES * (len(darts) + NODE_WORK * nodes) // 2
    while left > last and credit > 0:
        v, front = wide(ring[front]), front + 1 if front < nodes else 0
        _expect(state, ring, front + _AHEAD, left)
        best, second, dart = _best_two(state, v)
        if dart == NO_DART or best > largest:
            return False
        w, work = darts[dart].head, wide(first[v + 1]) - wide(first[v]) + NODE_WORK
        potential[w] -= min(second - best, 2 * dearest) + epsilon
        if owner[w] == _NOBODY:
            left -= 1
        else:
            chosen[owner[w]], ring[back], back = NO_DART, owner[w], back + 1 if back < nodes else 0
        owner[w], chosen[v], credit = v, dart, credit - work
        spend(runtime, work, 0)
    return left <= last


@inline
def _expect(state: Pseudoflow, ring: Indices, place: int, left: int) -> None:
    if left > _AHEAD + 1 and place < len(ring):
        start = wide(state.graph.first[ring[place]])
        for i in range(0, min(degree(state.graph, wide(ring[place])), 32), 4):
            prefetch(state.graph.darts, start + i)


@inline
def _best_two(state: Pseudoflow, v: int) -> tuple[int, int, int]:
    """The two least of cost less potential among a row's darts, and the dart of the least."""
    best, second, found = _WORST, _WORST, NO_DART
    for i in leaving(state.graph, v):
        dart = state.graph.darts[i]
        price = dart.cost - state.potential[dart.head] if dart.room else _WORST
        second, found = min(second, max(best, price)), wide(i) if price < best else found
        best = min(best, price)
    return best, second, found


@inline
def _make_exact(state: Pseudoflow, chosen: Integers) -> None:
    """Take back the ε of each last bid, and send flow where a row's column is still its best after that."""
    for sending in (False, True):
        for v, i in enumerate(chosen):
            best, _, found = _best_two(state, v) if state.excess[v] > 0 else (0, 0, NO_DART)
            if found != NO_DART:
                state.potential[v] = -best
            if i == NO_DART:
                continue
            dart = state.graph.darts[i]
            gap = dart.cost - state.potential[dart.head] - best
            if not sending:
                state.potential[dart.head] += gap
            elif gap == 0:
                send(state.graph, i, 1)
                state.excess[v] = state.excess[dart.head] = 0
