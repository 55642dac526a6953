"""Which mass on a line stays out, if so much is to be shipped.

What a plan ships under too low a price is shipped, and what it leaves under too high a one is left. So the
price is found as a quantile is, by samples, and by trials that each settle some of the mass.
"""

import math

import numpy as np

from ettree._arrays import Floats
from ettree._compile import Runtime, empty, inline, routine, step, wide
from simplex._engine.tables.line.guess import Sample, quantile, take_sample
from simplex._engine.tables.line.levels import (
    START,
    TINY,
    Chains,
    Path,
    Twofolds,
    dearest_path,
    front,
    is_less,
    merge,
    nearly,
    new_chains,
    new_line,
    plus,
    put,
    speck_of,
)
from simplex._engine.tables.line.trial import best_levels
from simplex._engine.tables.plan import Plan, has_slack_arc, is_partial
from simplex._engine.tables.points import Points

_PASSES, _FEW_PASSES = 5, 1  # over the longest chain, for a sample, and for that of a bold guess
_NARROW = 4.0  # the ratio of the bounds on the price, from which a guess may interpolate
_TRIALS = 400  # far more than any price takes
_NUDGE = 2.0**-80  # of a price, to settle its ties


@routine
def leave_out(runtime: Runtime, points: Points, plan: Plan, mass_low: Floats, left: Twofolds) -> None:
    """Add to `left` what stays at each point. Where the numbers pass two floats, that is only near."""
    line, room = new_line(runtime, points, plan, mass_low), 3 * plan.lines + 5
    whole, others = new_chains(runtime, room), new_chains(runtime, room)
    path = Path(empty(runtime, room, np.int32), empty(runtime, room, np.complex128))
    best, size, speck = empty(runtime, room, np.complex128), merge(line, whole), speck_of(line)
    most = want = line.supply[-1] if is_less(line.supply[-1], line.demand[-1]) else line.demand[-1]
    if is_partial(plan):
        want = plus(line.supply[-1], complex(plan.mass[plan.lines], mass_low[plan.lines]))
    floor, ceiling, stalls, is_bold = complex(-TINY), complex(dearest_path(points)), 0, False
    sample = Sample(best, empty(runtime, room, np.float64))
    for trial in range(_TRIALS):
        is_tied = nearly(ceiling - floor) < 3 * _nudge(ceiling) or (size == 3 and trial > 0)  # or is one pair
        if nearly(want) <= speck or is_tied:
            break
        chains, price, passes = front(whole, size), ceiling, _FEW_PASSES if is_bold else _PASSES
        if nearly(most - want) > speck:
            count = take_sample(runtime, line, chains, path, ceiling.real, passes, sample)
            if count:
                share = nearly(want) / nearly(most)
                price = quantile(runtime, sample, count, share, floor.real, ceiling.real, is_bold)
            price = _between(plus(price, complex(_nudge(price))), floor, ceiling, stalls)
        best_levels(runtime, line, chains, path, price, best)
        gain = _shipped(chains, best)
        is_high, before = nearly(gain - want) > speck, most
        size = _narrow(chains, best, is_high, others, left, plan.height)
        whole, others = others, whole
        if is_high:
            most, ceiling = gain, price
        else:
            most, want, floor = plus(most, -gain), plus(want, -gain), price
        stalls = stalls + 1 if nearly(before - most) <= speck else 0
        is_bold = nearly(most) < 0.75 * nearly(before) and ceiling.real < _NARROW * floor.real
    _share_ties(front(whole, size), want, path, left, plan.height)
    _drop_specks(plan, mass_low, left, 4 * speck)


@step
def _drop_specks(plan: Plan, mass_low: Floats, left: Twofolds, speck: float) -> None:
    """Round what is left to nothing or all, within a speck. A mere speck follows its neighbour."""
    for first, end in (0, plan.height), (plan.height, plan.lines):
        v = first
        while v < end - 1 and abs(plan.mass[v]) <= 2 * speck:
            v += 1
        is_out = abs(left[v].real) > speck
        for v in range(first, end):
            mass = complex(plan.mass[v], mass_low[v])
            if abs(mass.real) > 2 * speck:
                is_out = abs(left[v].real) > speck
            is_all = is_out and abs(nearly(mass - left[v])) <= 2 * speck
            left[v] = 0j if not (is_out and has_slack_arc(plan, v)) else mass if is_all else left[v]


@inline
def _nudge(price: complex) -> float:
    return max(math.ldexp(_NUDGE, math.frexp(price.real)[1]) * (price.real != 0), TINY)


@inline
def _between(price: complex, floor: complex, ceiling: complex, stalls: int) -> complex:
    """One that is no news gives way to one just within the bounds, and farther with each idle trial."""
    if is_less(floor, price) and is_less(price, ceiling):
        return price
    bound, sign = (ceiling, -1.0) if is_less(floor, price) else (floor, 1.0)
    step = min(math.ldexp(_nudge(bound), 1 + 9 * min(max(stalls - 2, 0), 9)), nearly(ceiling - floor) / 2)
    return plus(bound, complex(sign * step))


@step
def _shipped(chains: Chains, best: Twofolds) -> complex:
    total = 0j
    for k in range(1, len(chains.row)):
        if chains.row[k] != START and is_less(chains.level[k - 1], chains.level[k]):
            total = plus(total, (chains.level[k] - best[k]) - (chains.level[k - 1] - best[k - 1]))
    return total


@inline
def _leave(chains: Chains, k: int, amount: complex, left: Twofolds, height: int) -> None:
    """The amount is negative for demand."""
    v = chains.row[k] if is_less(0j, amount) else min(height + chains.column[k], len(left) - 1)
    left[v] = plus(left[v], amount)


@step
def _narrow(chains: Chains, best: Twofolds, is_high: bool, to: Chains, left: Twofolds, height: int) -> int:
    """Make chains of what a plan leaves, or if its price was too high, of what it ships."""
    count, level, opening, is_open = 0, chains.level, 0j, False
    for k in range(len(level)):
        row, column = wide(chains.row[k]), wide(chains.column[k])
        if row == START or count + 3 > len(to.row):
            is_open, opening = False, level[k]
            continue
        is_kept = is_left = nearly(best[k] - best[k - 1]) != 0
        if is_high:
            is_kept = not is_left or nearly(level[k] - best[k]) != 0
        if is_high and is_left:
            if is_open and nearly(best[k - 1] - level[k - 1]):
                count = put(to, count, best[k - 1], row, column)
            _leave(chains, k, best[k] - best[k - 1], left, height)
            is_open, opening = False, best[k]
        if is_kept:
            count = count if is_open else put(to, count, opening, START, 0)
            count, is_open = put(to, count, level[k] if is_high else best[k], row, column), True
    return count


@step
def _share_ties(chains: Chains, want: complex, path: Path, left: Twofolds, height: int) -> None:
    """Ship what is still wanted from the first pieces, each with the nearest before it. Leave the rest."""
    (waiting, amounts), top = path, 0
    for k in range(len(chains.row)):
        if chains.row[k] == START:
            continue
        amount = chains.level[k] - chains.level[k - 1]
        sign = 1.0 if is_less(0j, amount) else -1.0
        while top and is_less(0j, want) and nearly(amount) and is_less(sign * amounts[top - 1], 0j):
            moved = want if is_less(want, sign * amount) else sign * amount
            moved = moved if is_less(moved, -sign * amounts[top - 1]) else -sign * amounts[top - 1]
            want, amount = plus(want, -moved), plus(amount, -sign * moved)
            amounts[top - 1] = plus(amounts[top - 1], sign * moved)
            top -= nearly(amounts[top - 1]) == 0
        waiting[top], amounts[top], top = k, amount, top + (nearly(amount) != 0)
    for k in range(top):
        _leave(chains, wide(waiting[k]), amounts[k], left, height)
