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
from simplex._engine.sorting import quantile

_FALL = 5.0  # the factor by which ε falls from one phase to the next
_LEFT = 100  # a phase ends when only one row in so many is free, since the last ones take most of the bids
_BIDS = 100  # for each row in a phase. More are a sign that ε is too small, or that there is no pairing.
_FINE = 0.05  # the last ε, as a share of the typical gap between a row's two best values
_BID_WORK = 15
_SAMPLE = 255


@routine
def bid(runtime: Runtime, matrix: Matrix, pairing: Pairing, lists: Lists, whole: bool) -> None:
    """Lower the prices, and leave all rows free. With `whole` the prices stay integers."""
    size = matrix.height
    waiting, gaps = empty(runtime, size, np.int32), empty(runtime, _SAMPLE, np.float64)
    for i in range(_SAMPLE):
        row, column = i * 2654435761 % size, (i * 40503 + 7) % size
        gaps[i] = entry(matrix, row, column) - pairing.price[column] - _best_two(pairing, lists, row)[1]
    epsilon = quantile(gaps, 0.5) / 8
    while 0 < epsilon < np.inf:
        epsilon = float(math.ceil(epsilon)) if whole and epsilon < 2.0**53 else epsilon
        release_all(pairing)
        for row in range(size):
            waiting[row] = row
        front, count, bids = 0, size, 0
        while count > size // _LEFT and bids < _BIDS * size:
            outbid = _bid(runtime, matrix, pairing, lists, wide(waiting[front]), epsilon)
            waiting[(front + count) % size] = outbid
            front, count, bids = (front + 1) % size, count - (outbid == FREE), bids + 1
        for i in range(_SAMPLE):
            _, best, second = _best_two(pairing, lists, i * 2654435761 % size)
            gaps[i] = second - best
        if bids == _BIDS * size or (whole and epsilon == 1) or epsilon < _FINE * quantile(gaps, 0.75):
            break
        epsilon /= _FALL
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
    for i in range(row * LENGTH, row * LENGTH + lists.count[row]):
        value = lists.cost[i] - pairing.price[lists.column[i]]
        column = wide(lists.column[i]) if value < best else column
        best, second = min(best, value), min(second, max(best, value))
    return column, best, second
