"""A given number of pairs in a large table, on the rows' lists.

The best pairing under a limit is the cheapest of its size. The limit rises in rounds, in which each free row
searches once, and a round that makes too many pairs is taken back. The last pairs come one by one.
"""

import numpy as np

from ettree._arrays import Array, Integers
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide, zeros
from simplex._engine.matrix import Matrix
from simplex._engine.pairing import sparse
from simplex._engine.pairing.lists import LENGTH, Lists, least_listed, new_lists, renew
from simplex._engine.pairing.partial import highest_held
from simplex._engine.pairing.result import lists_clear_bars, write_answer
from simplex._engine.pairing.state import FREE, LEFT_OUT, PAIRED, Pairing, new_pairing
from simplex._engine.sorting import select

_FEW = 2  # pairs that are lacking, for which no round is tried
_BUDGET = 4  # times the square of the rows, beside a few passes. Other ways do the whole in about that work.
_SCATTERED = 0.5  # columns in the lists for each row, below which the lists are of no use
_FAILED = -1


@routine
def pair_cheapest(runtime: Runtime, matrix: Matrix, count: int, whole: bool, answer: Integers) -> bool:
    _, height, width, _ = matrix
    pairing, lists = new_pairing(runtime, height, width), new_lists(runtime, height, width)
    saved, saved_lists = new_pairing(runtime, height, width), new_lists(runtime, height, width)
    work, least = sparse.new_search(runtime, height, width, height), empty(runtime, height, np.float64)
    for row in range(height):
        if not renew(runtime, matrix, pairing.price, lists, row):
            return False
        least[row] = least_listed(lists, pairing.price, row)
    if _listed_columns(runtime, lists, width) < _SCATTERED * height:
        return False
    select(least, work.worn, count)
    guess, low = least[count], least[count]
    for value in least:
        low = min(low, value)
    made, high, too_many, end = 0, np.inf, 0, runtime[0].done + height * (_BUDGET * height + width)
    while made < count:
        before, below = made, low
        if count - made > _FEW and low < guess < high:
            _copy(pairing, lists, saved, saved_lists)
            more = _search_each(runtime, matrix, pairing, lists, work, guess, height, end)
            if more == _FAILED:
                return False
            if made + more <= count:
                made, low = made + more, guess
            else:
                high, too_many = guess, made + more
                _copy(saved, saved_lists, pairing, lists)
        if made == before:
            if _search(runtime, matrix, pairing, lists, work, FREE, low) != PAIRED:
                return False
            low = highest_held(pairing, low)
            ties = _search_each(runtime, matrix, pairing, lists, work, low, count - made - 1, end)
            if ties == _FAILED:
                return False
            made += 1 + ties
        slope = (high - low) / (too_many - made) if high < np.inf else (low - below) / (made - before)
        guess = np.floor(low + slope * (count - made)) if whole else low + slope * (count - made)
    fits = write_answer(pairing, count, highest_held(pairing, low), whole, answer)
    return fits and lists_clear_bars(matrix, pairing, lists)


@inline
def _listed_columns(runtime: Runtime, lists: Lists, width: int) -> int:
    is_listed, count = zeros(runtime, width, np.bool_), 0
    for row, size in enumerate(lists.size):
        for column in lists.column[row * LENGTH : row * LENGTH + size]:
            count, is_listed[column] = count + (not is_listed[column]), True
    return count


@routine
def _search(
    runtime: Runtime,
    matrix: Matrix,
    pairing: Pairing,
    lists: Lists,
    work: sparse.Search,
    row: int,
    limit: float,
) -> int:
    return sparse.search(runtime, matrix, pairing, lists, work, row, limit)


@inline
def _search_each(
    runtime: Runtime,
    matrix: Matrix,
    pairing: Pairing,
    lists: Lists,
    work: sparse.Search,
    limit: float,
    most: int,
    end: int,
) -> int:
    """Returns how many more pairs there are. It stops at the `most`, and fails at the `end` of its work."""
    more = 0
    for row in range(matrix.height):
        if more < most and pairing.column_of[row] == FREE:
            outcome = _search(runtime, matrix, pairing, lists, work, wide(row), limit)
            if (outcome != PAIRED and outcome != LEFT_OUT) or runtime[0].done > end:
                return _FAILED
            more += outcome == PAIRED
    spend(runtime, 10 * matrix.height, 0)
    return more


@step
def _copy(pairing: Pairing, lists: Lists, to: Pairing, to_lists: Lists) -> None:
    _copy_array(pairing.price, to.price)
    _copy_array(pairing.price, to.open_price)
    _copy_array(pairing.own, to.own)
    _copy_array(pairing.column_of, to.column_of)
    _copy_array(pairing.row_of, to.row_of)
    _copy_array(pairing.free, to.free)
    _copy_array(lists.column, to_lists.column)
    _copy_array(lists.cost, to_lists.cost)
    _copy_array(lists.size, to_lists.size)
    _copy_array(lists.floor, to_lists.floor)


@step
def _copy_array(values: Array, to: Array) -> None:
    for i in range(len(values)):
        to[i] = values[i]
