"""The best plan on a line where each unit shipped earns a price.

The best pairs on one level tell where the plan runs above that level and where below. Those stretches are
then problems of their own, between closer bounds. It takes O(log n) passes.
"""

import numpy as np

from ettree._arrays import Complex128, Float64, Int32, Int64, Records, dtype_of
from ettree._compile import Runtime, empty, inline, routine, spend, wide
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
    speck_of,
)

_LONG = 64  # points in a stretch, from which its force is smooth enough for a secant


class Stretch:
    """Pieces between which the plan's level is known to lie within bounds."""

    low: Complex128
    high: Complex128
    probe: Complex128  # the level at which nearly the same stretch was split last
    force: Float64  # what it gained there to raise it
    step: Float64  # from there to where the force may end, or inf
    probes: Int64
    first: Int32
    last: Int32


STRETCH = dtype_of(Stretch)


@routine
def best_levels(
    runtime: Runtime, line: Line, chains: Chains, path: Path, price: complex, best: Twofolds
) -> None:
    """Give each piece the level that the best plan under a price has after it."""
    stack, gains = empty(runtime, len(chains.row), STRETCH), empty(runtime, len(chains.row), np.complex128)
    start, speck = 0, speck_of(line)
    while start < len(chains.row):
        end = end_of(chains, start)
        best[start], best[end - 1] = chains.level[start], chains.level[end - 1]
        top = _push(
            chains, start + 1, end - 1, complex(-line.grid), complex(line.grid), speck, best, stack, 0
        )
        while top:
            top = _split(runtime, line, chains, path, price, best, stack, top - 1, gains)
        start = end


@inline
def _split(
    runtime: Runtime,
    line: Line,
    chains: Chains,
    path: Path,
    price: complex,
    best: Twofolds,
    stack: Records[Stretch],
    top: int,
    gains: Twofolds,
) -> int:
    """Replace a stretch by its parts above a level and below, which meet at the pieces that stay unpaired."""
    stretch = stack[top]
    first, last, low, high = wide(stretch.first), wide(stretch.last), stretch.low, stretch.high
    level, span = _next_level(line, stretch), span_of(chains, first, last)
    moved, before, probes = nearly(level - stretch.probe), stretch.force, stretch.probes
    count, under, over = cross(line, chains, first, last, path, level, REACH * price.real + TINY, low, high)
    under, over = level if is_less(level, under) else under, level if is_less(over, level) else over
    spend(runtime, 4 * span + 20, 0)
    gain = 0j
    for k in range(1, count):  # what it gains that a piece may be paired with those before it
        gain = gains[k] = plus(plus(price, -path.cost[k]), -gain if gain.real > 0 else 0j)
    k, is_above, force = count - 1, is_less(level, chains.level[last]), 0.0
    while k >= -1:
        if 0 <= k < count - 1:
            force += nearly(path.cost[k + 1] - price)
        if k > 0 and gains[k].real > 0:
            k, force = k - 2, force - nearly(path.cost[k] - price)
            continue
        unpaired, below = wide(path.piece[k]) if k >= 0 else first, top
        least, most = (over, high) if is_above else (low, under)
        top = _push(chains, unpaired, last, least, most, speck_of(line), best, stack, top)
        if top > below and span > _LONG and 4 * span_of(chains, unpaired, last) > 3 * span:
            part, force = stack[below], force if is_above else -force
            part.probe, part.force, part.probes = level, force, probes + 1
            is_falling = probes > 0 and (before - force) * moved > 0
            part.step = force * moved / (before - force) if is_falling and probes % 5 < 4 else np.inf
        k, last, is_above, force = k - 1, unpaired, not is_above, 0.0
    return top


@inline
def _next_level(line: Line, stretch: Stretch) -> complex:
    """By the secant, where that is known, and else halfway."""
    low, width = stretch.low, nearly(stretch.high - stretch.low)
    rise = nearly(stretch.probe - low) + stretch.step
    if not -width < rise < 2 * width:
        return complex(0.5 * (low.real + stretch.high.real), 0.5 * (low.imag + stretch.high.imag))
    return low + on_grid(line, max(min(rise, width * (1 - 2.0**-40) - speck_of(line)), 0.0), 0.0)


@inline
def _push(
    chains: Chains,
    first: int,
    last: int,
    low: complex,
    high: complex,
    speck: float,
    best: Twofolds,
    stack: Records[Stretch],
    top: int,
) -> int:
    """Stack a stretch, or write its level if its bounds meet. Returns the size of the stack."""
    if first < last and nearly(high - low) > speck:
        least = most = chains.level[first - 1]
        for level in chains.level[first : last + 1]:
            least, most = level if is_less(level, least) else least, level if is_less(most, level) else most
            if not (is_less(low, least) or is_less(most, high)):
                break
        low, high = least if is_less(low, least) else low, most if is_less(most, high) else high
        if nearly(high - low) > speck:
            stretch = stack[top]
            stretch.first, stretch.last, stretch.low, stretch.high = first, last, low, high
            stretch.probe, stretch.force, stretch.step, stretch.probes = low, 0.0, np.inf, 0
            return top + 1
    for k in range(first, last):
        best[k] = low
    return top
