"""Prices for a square table whose paths have grown long, by an auction (Bertsekas 1979) on the rows' lists.

A free row takes its best column from whoever holds it, and lowers its price by at least ε. Each phase starts
again with a smaller ε. Nothing is proved here: any prices are a valid start for the searches.
"""

import math

import numpy as np

from ettree._compile import Runtime, empty, inline, routine, spend, wide
from simplex._engine.matrix import Matrix, entry
from simplex._engine.pairing.lists import LENGTH, Lists, renew
from simplex._engine.pairing.state import FREE, Pairing, release_all, set_price
from simplex._engine.sorting import quantile, sampled

_FALL = 6.0  # the factor by which ε falls from one phase to the next
_PHASE_WORK = 1000  # for each row, beside a few passes. More is a war among ties, or a sign of no pairing.
_GAIN, _PATIENCE = 0.1, 8  # a phase that gains this share of ε for each row earns the next so many times that
_FINE = 0.1  # the last ε, as a share of the typical gap between a row's two best values
_BID_WORK = 15
_SAMPLE = 63
_SAME = 2.0**-40  # a phase that changes the total by less has found nothing but ties


@routine
def bid(runtime: Runtime, matrix: Matrix, pairing: Pairing, lists: Lists) -> None:
    """Lower the prices, and leave all rows free. Where the costs are whole, so are the changes."""
    size, whole, before, patience = matrix.height, True, np.inf, _PATIENCE
    waiting, gaps = empty(runtime, size, np.int32), empty(runtime, _SAMPLE, np.float64)
    for i in range(_SAMPLE):
        row, column = sampled(i, size), sampled(i * i + 7, size)
        best, least, _ = _best_two(pairing, lists, row)
        gaps[i] = entry(matrix, row, column) - pairing.price[column] - least
        for cost in entry(matrix, row, column), entry(matrix, row, best):
            whole &= cost == np.rint(cost)
    epsilon = quantile(gaps, 0.5) / 8
    while 0 < epsilon < np.inf:
        epsilon = float(math.ceil(epsilon)) if whole and epsilon < 2.0**53 else epsilon
        release_all(pairing)
        for row in range(size):
            waiting[row] = row
        front, count, total, budget = (
            0,
            size,
            0.0,
            runtime[0].done + patience * size * (_PHASE_WORK + size // 2),
        )
        while count and runtime[0].done < budget:
            outbid = _bid(runtime, matrix, pairing, lists, wide(waiting[front]), epsilon)
            waiting[front + count - size * (front + count >= size)] = outbid
            front, count = front + 1 if front + 1 < size else 0, count - (outbid == FREE)
        for column, row in enumerate(pairing.row_of):
            total += 0.0 if row == FREE else entry(matrix, row, column)
        for i in range(_SAMPLE):
            _, least, second = _best_two(pairing, lists, sampled(i, size))
            gaps[i] = second - least
        is_fine = epsilon == 1 if whole else abs(total - before) <= _SAME * abs(total)
        if count or is_fine or epsilon < _FINE * quantile(gaps, 0.75):
            break
        patience = _PATIENCE if before - total > _GAIN * epsilon * size else 1
        epsilon, before = epsilon / _FALL, total
    release_all(pairing)


@inline
def _bid(runtime: Runtime, matrix: Matrix, pairing: Pairing, lists: Lists, row: int, epsilon: float) -> int:
    """Returns the row that loses its column."""
    column, best, second = _best_two(pairing, lists, row)
    if best > lists.floor[row]:
        renew(runtime, matrix, pairing.price, lists, row)
        column, best, second = _best_two(pairing, lists, row)
    if best == np.inf:
        return FREE
    gap = min(min(second, lists.floor[row]) - best, 100 * epsilon)  # a far greater one would take the digits
    set_price(pairing, column, pairing.price[column] - (gap + epsilon))
    outbid, pairing.row_of[column] = wide(pairing.row_of[column]), row
    spend(runtime, _BID_WORK, 0)
    return outbid


@inline
def _best_two(pairing: Pairing, lists: Lists, row: int) -> tuple[int, float, float]:
    """A listed column of least value, that value, and the next."""
    column, best, second = 0, np.inf, np.inf
    for i in range(row * LENGTH, row * LENGTH + lists.size[row]):
        value = lists.cost[i] - pairing.price[lists.column[i]]
        column = wide(lists.column[i]) if value < best else column
        best, second = min(best, value), min(second, max(best, value))
    return column, best, second
