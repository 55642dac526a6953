"""A start for dense networks: solve on a few cheap arcs of each node, and add those that turn out to pay."""

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Integers, Records, dtype_of
from ettree._compile import Runtime, empty, inline, routine, spend
from simplex._engine.contract import EMPTY, NO_ARC, Network, States
from simplex._engine.primal.result import INFEASIBLE, OPTIMAL, UNFINISHED, Result
from simplex._engine.starts import dual
from simplex._engine.starts.core import new_core, solve_core
from simplex._engine.starts.survey import SAMPLE, sort_sample, survey

_BINS = 4  # a node's arcs are dealt into so many bins each way, and a pass takes the best of each bin
_MOST_ROUNDS = 20  # each costs a pass, and by then the simplex does as well on all arcs
_FEW = 16  # nodes for each source or sink, from which most are idle, and need no arcs of their own
_CROWDED = 12  # arcs in use for each node, at which they are too many to find a few at a time


class _Bin:
    price: Int64
    arc: Int32


_BIN = dtype_of(_Bin)


@routine
def sift_arcs(runtime: Runtime, network: Network, terminals: int, result: Result, penalty: int) -> int:
    """Returns how the run ended, or UNFINISHED with a start in the basis, which must have been empty."""
    nodes, arcs, count, end = len(network.supply), len(network.tail), 0, UNFINISHED
    bins, listed = empty(runtime, 2 * _BINS * nodes, _BIN), empty(runtime, arcs, np.int32)
    for v in range(nodes):
        result.potential[v] = 0
    if _FEW * terminals < nodes:
        count = _list_cheapest(runtime, network, listed)
    for turn in range(_MOST_ROUNDS):
        if turn or not count:
            paying = _fill_bins(runtime, network, result, bins, 0 if end == OPTIMAL else 2**63 - 1)
            if turn and not paying:
                _spread(runtime, result.flow, listed[:count])
                return end
            count = _take_in(result.basis.arcs, bins, listed, count)
        end = _solve(runtime, network, result, listed[:count], penalty, turn == 0)
        used = 0
        for amount in result.flow[:count]:
            used += amount > 0
        if end not in (OPTIMAL, INFEASIBLE) or used > _CROWDED * nodes:
            break
    return UNFINISHED


@inline
def _list_cheapest(runtime: Runtime, network: Network, listed: Indices) -> int:
    """With those of the sources and sinks, which carry it all. Returns how many, or 0 if ties abound."""
    (tail, head, cost, _, supply), sample, count = network, empty(runtime, SAMPLE, np.int64), 0
    sort_sample(runtime, cost, sample)
    dearest = sample[min(SAMPLE - 1, SAMPLE * _CROWDED * len(supply) // len(cost))]
    for arc in range(len(cost)):
        listed[count] = arc
        count += (cost[arc] <= dearest) | (supply[tail[arc]] > 0) | (supply[head[arc]] < 0)
    return count if 2 * count < len(cost) else 0


@routine
def _fill_bins(runtime: Runtime, network: Network, result: Result, bins: Records[_Bin], below: int) -> int:
    """Each gets its empty arc of least reduced cost, if that is below a bound. Returns how many arcs pay."""
    paying, potential, bar = 0, result.potential, empty(runtime, len(bins), np.int64)
    for i in range(len(bins)):
        bar[i], bins[i].arc = below, NO_ARC
    for arc in range(len(network.tail)):
        v, w = network.tail[arc], network.head[arc]
        price = network.cost[arc] + potential[v] - potential[w]
        if price < below:
            out, into = 2 * _BINS * v + arc % _BINS, 2 * _BINS * w + _BINS + arc % _BINS
            if price < max(bar[out], bar[into]) and result.basis.arcs[arc] == EMPTY and network.capacity[arc]:
                paying += price < 0
                for i in (out, into):
                    if price < bar[i]:
                        bar[i], bins[i].arc = price, arc
    spend(runtime, 2 * len(network.tail), 0)
    return paying


@inline
def _take_in(states: States, bins: Records[_Bin], listed: Indices, count: int) -> int:
    """Add the arcs of the bins to those listed. Returns how many there are then."""
    for arc in listed[:count]:
        states[arc] = ~states[arc]
    for best in bins:
        if best.arc != NO_ARC and states[best.arc] >= 0:
            states[best.arc], listed[count], count = ~EMPTY, best.arc, count + 1
    for arc in listed[:count]:
        states[arc] = ~states[arc]
    return count


@routine
def _solve(
    runtime: Runtime, network: Network, result: Result, listed: Indices, penalty: int, cold: bool
) -> int:
    core, found = new_core(runtime, network, result, listed, network.supply)
    if cold and len(listed):
        dual.start(runtime, core, survey(runtime, core), found, dual.ASCENT_TO_BASIS)
    return solve_core(runtime, core, found, listed, result, penalty)


@inline
def _spread(runtime: Runtime, flow: Integers, listed: Indices) -> None:
    """Move the flows of the core from the front to their own places."""
    amounts = empty(runtime, len(listed), np.int64)
    for i in range(len(listed)):
        amounts[i] = flow[i]
    for arc in range(len(flow)):
        flow[arc] = 0
    for i, arc in enumerate(listed):
        flow[arc] = amounts[i]
