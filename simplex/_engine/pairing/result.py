"""From a pairing with its prices to an answer, and from that to a forest."""

import math

from ettree._arrays import Floats, Integers
from ettree._compile import Runtime, bits_of, float_of, inline, routine, spend, wide
from ettree._compile.lanes import WIDTH
from simplex._engine import sums
from simplex._engine.contract import ROOT, Forest
from simplex._engine.matrix import FLOAT_LIMIT, MARGIN, WHOLE_LIMIT, Matrix, least_value
from simplex._engine.pairing.answer import HEADER, PAIRS, RUNS, SWAPPED, THRESHOLD, TOTAL
from simplex._engine.pairing.lists import Lists, least_listed
from simplex._engine.pairing.state import FREE, Pairing, held_value

_DWARFED, _GREAT = 2.0**10, 2.0**30
"""Times the promised error. Where the pairs' costs lie on both sides of this range but not in it, a big-M is
in use. The result would keep the promise, yet the other pairs might be poor, so it is left to a way with more
digits."""


@inline
def write_answer(pairing: Pairing, count: int, threshold: float, whole: bool, answer: Integers) -> bool:
    """Also give each row a *bar* in `distance`, which none of its values may be below.

    `answer` says already whether it is swapped. False if the numbers are too large.
    """
    height, width, swapped = len(pairing.column_of), len(pairing.row_of), answer[SWAPPED]
    total, turnover, place = sums.ZERO, 0.0, HEADER
    for line in range(width if swapped else height):
        row = wide(pairing.row_of[line]) if swapped else line
        if row != FREE and pairing.column_of[row] != FREE:
            answer[place] = answer[place + 2 * count] = line
            answer[place + count] = answer[place + 3 * count] = row if swapped else pairing.column_of[row]
            answer[place + 4 * count], place = bits_of(pairing.own[row]), place + 1
            total, turnover = sums.add(total, pairing.own[row]), turnover + abs(pairing.own[row])
    limit, is_priced = WHOLE_LIMIT if whole else FLOAT_LIMIT, False
    fits = abs(threshold) < limit
    for column in range(width):
        price = pairing.price[column]
        answer[HEADER + RUNS * count + column] = bits_of(price)
        is_priced, fits = is_priced | (price != 0), fits & (abs(price) < limit)
    margin, dwarfed, between = 0.0 if whole else MARGIN * turnover / height, False, False
    for row in range(height):
        is_free = pairing.column_of[row] == FREE
        value, size = (threshold, 0.0) if is_free else (held_value(pairing, row), abs(pairing.own[row]))
        pairing.distance[row] = value - margin + (2.0**-51 * abs(value) if is_priced and not whole else 0.0)
        fits &= abs(value) < limit
        dwarfed |= 0 < size < _DWARFED * margin
        between |= _DWARFED * margin <= size < _GREAT * margin
    answer[TOTAL], answer[PAIRS], answer[THRESHOLD] = bits_of(sums.rounded(total)), count, bits_of(threshold)
    return (
        fits and (between or not dwarfed) and turnover < 4 * limit and not math.isnan(float_of(answer[TOTAL]))
    )


@inline
def clears_bars(runtime: Runtime, matrix: Matrix, price: Floats, bars: Floats) -> bool:
    for row in range(matrix.height):
        if least_value(matrix, price, row) < bars[row]:
            return False
        spend(runtime, matrix.width // WIDTH, 0)
    return True


@inline
def lists_clear_bars(matrix: Matrix, pairing: Pairing, lists: Lists) -> bool:
    """The same, but a row is read only where its list leaves a doubt."""
    price, bars = pairing.price, pairing.distance
    for row in range(matrix.height):
        if least_listed(lists, price, row) < bars[row] > least_value(matrix, price, row):
            return False
    return True


@routine
def hang(runtime: Runtime, answer: Integers, height: int, width: int, forest: Forest) -> None:
    """The paired lines that have prices are roots, and their mates hang from them. A free line hangs on its
    side's slack node. The forest must be of roots, with costs and potentials of 0.
    """
    (parent, cost, high, low), count, listed = forest, answer[PAIRS], answer[HEADER:]
    is_swapped, threshold = answer[SWAPPED], float_of(answer[THRESHOLD])
    keeper, giver = height + width, len(parent) - 1
    for v in range(height + width):
        parent[v] = keeper if v < height else giver
    for j in range(height if is_swapped else width):
        price = float_of(listed[RUNS * count + j])
        high[j if is_swapped else height + j] = -price if is_swapped else price
    for k in range(count):
        row, column = listed[2 * count + k], height + listed[3 * count + k]
        leaf, root = (column, row) if is_swapped else (row, column)
        parent[root], parent[leaf], cost[leaf] = ROOT, root, float_of(listed[4 * count + k])
        high[leaf], low[leaf] = sums.two_sum(high[root], cost[leaf] if is_swapped else -cost[leaf])
    if keeper != giver:
        high[giver if is_swapped else keeper] = threshold if is_swapped else -threshold
