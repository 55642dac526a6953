"""A guess at the price under which a share of a line's unsettled mass is shipped."""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats
from ettree._compile import Runtime, bits_of, empty, free, inline, routine, spend
from simplex._engine.sorting import argsort
from simplex._engine.tables.line.levels import (
    REACH,
    TINY,
    Chains,
    Line,
    Path,
    Twofolds,
    cross,
    end_of,
    is_less,
    nearly,
    on_grid,
    plus,
    span_of,
)

_MANY = 100  # samples, from which a guess aims a standard error into the larger part, to settle that


class Sample(NamedTuple):
    price: Twofolds
    weight: Floats


@routine
def take_sample(
    runtime: Runtime, line: Line, chains: Chains, path: Path, ceiling: float, passes: int, sample: Sample
) -> int:
    """The prices at which pairs are made, on levels evenly spaced in the supply. Returns their number."""
    start, longest, points, area = 0, 0, 0, 0.0
    while start < len(chains.row):
        end = end_of(chains, start)
        span = span_of(chains, start + 1, end - 1)
        for k in range(start + 1, end):
            area += span * max(nearly(chains.level[k] - chains.level[k - 1]), 0.0)
        start, longest, points = end, max(longest, span), points + span
    spacing, (prices, weights) = area / (passes * longest + points // 8), sample
    start, count, offset, limit = 0, 0, spacing / 2, REACH * ceiling + TINY
    while start < len(chains.row) and spacing > 0:
        end = end_of(chains, start)
        for k in range(start + 1, end):
            rise = max(nearly(chains.level[k] - chains.level[k - 1]), 0.0)
            while offset < rise and count + (end - start) // 2 <= len(prices):
                level, offset = chains.level[k - 1] + on_grid(line, offset, 0.0), offset + spacing
                crossed, _, _ = cross(line, chains, start + 1, end - 1, path, level, limit, level, level)
                before, count = count, _critical_prices(path.cost, crossed, prices, count)
                for i in range(before, count):
                    weights[i] = 1 / (count - before)
                spend(runtime, 4 * span_of(chains, start + 1, end - 1), 0)
            offset = max(offset - rise, 0.0)
        start = end
    return count


@inline
def quantile(
    runtime: Runtime, sample: Sample, count: int, share: float, floor: float, ceiling: float, is_bold: bool
) -> complex:
    """It aims a little into the larger part, to settle that. Only a bold one lies between the prices."""
    (prices, weights), total = sample, 0.0
    keys, order = empty(runtime, count, np.int64), empty(runtime, count, np.int32)
    for k in range(count):
        keys[k], total = bits_of(abs(nearly(prices[k]))), total + weights[k]
    argsort(runtime, keys, order)
    smaller = min(share, 1 - share)
    past = max(math.sqrt(smaller / count) * min(count / _MANY, 1.0), min(smaller, 0.5 - smaller) / 4)
    aim, place = total * min(max(share + math.copysign(past, 0.5 - share), 0.0), 1.0), 0
    while place < count - 1 and aim > weights[order[place]]:
        aim, place = aim - weights[order[place]], place + 1
    price, off = prices[order[place]], min(aim / weights[order[place]], 1.0) - 0.5
    beside = place + (1 if off > 0 else -1)
    if 0 <= beside < count:
        rise = abs(off) * nearly(prices[order[beside]] - price)
    else:
        rise = 2 * abs(off) * ((ceiling if off > 0 else floor) - price.real)
    free(runtime, keys, order)
    return plus(price, complex(rise * is_bold))


@inline
def _critical_prices(cost: Twofolds, crossed: int, prices: Twofolds, count: int) -> int:
    """Add the price at which a path gains each of its pairs. Returns the new count.

    A pair that is no dearer than its neighbours is made at its cost. The three then stand for one more.
    """
    top = 0
    for k in range(1, crossed):
        following, is_kept = cost[k], True
        while top and is_kept and not is_less(following, cost[top - 1]):
            prices[count], count, top, is_kept = cost[top - 1], count + 1, top - 1, top > 1
            if is_kept:
                following, top = plus(plus(following, -cost[top]), cost[top - 1]), top - 1
        cost[top], top = following, top + is_kept
    for k in range(top - 1, -1, -2):
        prices[count], count = cost[k], count + 1
    return count
