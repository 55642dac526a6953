"""What one pass over a network tells of the starts that may suit it."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, free, inline, spend, step, zeros
from simplex._engine.contract import FLOW_LIMIT, UNLIMITED, Network
from simplex._engine.sorting import argsort, sampled

SAMPLE = 1024
"""Arcs, from which a quantile is good to a few percent."""

_AMPLE = 64  # times the least capacity, from which the largest may be meant as no limit


class Survey(NamedTuple):
    dearest: int
    """The largest |cost|."""
    widest: int
    """The largest capacity."""
    ample: int
    """More than any arc needs to carry, up to FLOW_LIMIT."""
    terminals: int
    load: int
    """About how many arcs it takes to carry the supplies away from their sources."""
    gainful: int
    """The arcs of negative cost."""
    costless: int
    """The arcs of cost 0 that can carry more than one unit."""
    unlimited: int
    has_open_gain: bool
    """Whether an arc is unlimited and gainful."""
    ample_gains: int
    """The gainful arcs whose capacity seems to stand for no limit."""


@step
def survey(runtime: Runtime, network: Network) -> Survey:
    cost, capacity, supply = network.cost, network.capacity, network.supply
    dearest = widest = gainful = costless = unlimited = open_gains = ample = terminals = 0
    for arc in range(len(cost)):
        dearest, widest = max(dearest, abs(cost[arc])), max(widest, capacity[arc])
        is_open = capacity[arc] == UNLIMITED
        gainful, open_gains = gainful + (cost[arc] < 0), open_gains + ((cost[arc] < 0) & is_open)
        unlimited, costless = unlimited + is_open, costless + ((cost[arc] == 0) & (capacity[arc] > 1))
        ample += capacity[arc] if (cost[arc] < 0) & (not is_open) else 0
    sent = 0
    for amount in supply:
        sent, terminals = sent + max(amount, 0), terminals + (amount != 0)
    spend(runtime, len(cost), 0)
    ample, load = min(ample + sent + 1, FLOW_LIMIT), _load(runtime, network)
    gains = _ample_gains(network, widest, sent) if gainful else 0
    return Survey(
        dearest, widest, ample, terminals, load, gainful, costless, unlimited, open_gains > 0, gains
    )


@inline
def _ample_gains(network: Network, widest: int, sent: int) -> int:
    count, least = 0, widest
    for arc, capacity in enumerate(network.capacity):
        count, least = (
            count + ((network.cost[arc] < 0) & (capacity == widest)),
            min(least, capacity or widest),
        )
    return count if widest >= sent and (widest // _AMPLE >= least or sent >= _AMPLE) else 0


@inline
def _load(runtime: Runtime, network: Network) -> int:
    """From a sample of the arcs: the share that is used of the capacity that leaves each source."""
    tail, supply = network.tail, network.supply
    room, load = zeros(runtime, len(supply), np.float32), 0.0
    for arc in range(len(tail)):
        if supply[tail[arc]] > 0:
            room[tail[arc]] += min(network.capacity[arc], supply[tail[arc]])
    for i in range(SAMPLE):
        v = tail[sampled(i, len(tail))]
        load += min(1.0, supply[v] / room[v]) if room[v] else 0.0
    free(runtime, room)
    return int(load * len(tail) / SAMPLE)


@step
def sort_sample(runtime: Runtime, values: Integers, sample: Integers) -> None:
    """Fill `sample` with some of the values, in rising order."""
    taken, order = empty(runtime, len(sample), np.int64), empty(runtime, len(sample), np.int32)
    for i in range(len(sample)):
        taken[i] = values[sampled(i, len(values))]
    argsort(runtime, taken, order)
    for i in range(len(sample)):
        sample[i] = taken[order[i]]


@step
def typical_cost(sample: Integers, share: float) -> int:
    """Of sorted costs: the size of that which this share of the positive ones are below, or half at most.

    Where more are negative, it is the size of the median of those.
    """
    negative = zero = 0
    for cost in sample:
        negative, zero = negative + (cost < 0), zero + (cost == 0)
    positive = len(sample) - negative - zero
    place = min(negative + zero + int(min(0.5, share) * positive), len(sample) - 1)
    return -sample[negative // 2] if negative > positive else sample[place]
