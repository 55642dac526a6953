"""A whole assignment in one compiled call: the check of its input, the searches, and that of its result.

The searches run in floats. The prices that they leave are then held against every cell, with a bound on the
rounding, so a result is exact for integers and within the promised error for floats, or there is none.
"""

import math

import numpy as np

from ettree._arrays import Array, Integers
from ettree._compile import (
    Runtime,
    bits_of,
    empty,
    flat,
    float_of,
    inline,
    kernel,
    own_runtime,
    routine,
    spend,
    wide,
)
from ettree._compile.lanes import WIDTH, lesser, splat, store
from simplex._engine.contract import ALL, MOST
from simplex._engine.matrix import Matrix, entries, entry, is_valid, is_whole, least_value, rising_limits
from simplex._engine.pairing import auction, counted, dense, partial, rising, sparse
from simplex._engine.pairing.answer import AUCTION, SWAPPED, TOTAL, Wish
from simplex._engine.pairing.lists import LENGTH, Lists, new_lists, renew
from simplex._engine.pairing.result import lists_clear_bars, write_answer
from simplex._engine.pairing.state import (
    FREE,
    PAIRED,
    SPENT,
    STUCK,
    TAKEN,
    Pairing,
    new_pairing,
    release_all,
    take,
)

_DENSE_CELLS = 200_000  # up to which a copy stays in the cache, and whole rows are read as fast as lists
_DENSE_WIDTH = 128  # nor do lists save anything on rows as short as these
_SCATTERED = 0.55  # the share of the rows that get their first choice, if the columns are much alike
_FIRST_LOOK = 100  # work for each row, after which the searches' progress is judged, and again as it doubles
_HOPELESS = 34  # that work times the share of the rows that are still free, from which an auction is faster
_WIDE = 300  # columns that raise this by one, since an auction reads whole rows more often
_GRACE = 4  # whole rows, after which a search may give up on the lists
_TILE = 64


@kernel
def pair_at_once(host: int, cost: Array, maximize: bool, answer: Integers) -> float:
    """For a contiguous matrix in either order, unchecked and not empty. Returns the total, or NaN."""
    return _pair_array(own_runtime(host), cost, maximize, Wish(wide(ALL), np.inf), answer)


@kernel
def pair_as_wished(
    host: int, cost: Array, maximize: bool, pairs: int, limit: float, answer: Integers
) -> float:
    """The same for any `Wish`, whose two numbers would slow a plain call."""
    return _pair_array(own_runtime(host), cost, maximize, Wish(pairs, limit), answer)


@inline
def _pair_array(runtime: Runtime, cost: Array, maximize: bool, wish: Wish, answer: Integers) -> float:
    height, width = cost.shape
    is_turned, whole = cost.strides[1] != cost.itemsize, is_whole(flat(cost)[0])
    lines, length = (width, height) if is_turned else (height, width)
    matrix = Matrix(flat(cost), lines, length, -1.0 if maximize else 1.0)
    return float_of(answer[TOTAL]) if pair(runtime, matrix, is_turned, whole, wish, answer) else math.nan


@routine
def pair(
    runtime: Runtime, matrix: Matrix, is_turned: bool, whole: bool, wish: Wish, answer: Integers
) -> bool:
    """`is_turned` says that the matrix holds the table column by column. False where there is no result."""
    values, height, width, sign = matrix
    short, long, is_tall = min(height, width), max(height, width), height > width
    answer[SWAPPED] = is_turned != is_tall  # whether the searches' rows are the table's columns
    answer[AUCTION], limit, unit = False, wish.limit, 1.0
    if whole and limit != np.rint(limit):
        matrix, limit, unit = Matrix(values, height, width, 2 * sign), 2 * np.floor(limit) + 1, 0.5
    if wish.pairs >= 0 and wish.pairs != short:
        done = wish.pairs < short and _pair_counted(runtime, matrix, wish.pairs, whole, answer) != 0
    elif _is_small(short, long) or is_tall or limit < np.inf:
        stride = (long + WIDTH - 1) & -WIDTH if _is_small(short, long) else long
        copy = Matrix(empty(runtime, short * stride, np.float64), short, stride, 1.0)
        _copy(runtime, matrix, limit, copy)
        done = _pair_copy(runtime, copy, long, limit, whole, answer)
    else:
        done = _pair_large(runtime, matrix, limit, whole, answer)
    if not done and wish.pairs == MOST:
        done = _pair_most(runtime, matrix, whole, answer)
    answer[TOTAL] = bits_of(sign * unit * float_of(answer[TOTAL]) + 0.0)
    return done


@inline
def _is_small(short: int, long: int) -> bool:
    return short * long <= _DENSE_CELLS or long <= _DENSE_WIDTH


@inline
def _pair_copy(
    runtime: Runtime, copy: Matrix, width: int, limit: float, whole: bool, answer: Integers
) -> bool:
    if _is_small(copy.height, width):
        return _pair_small(runtime, copy, width, limit, whole, answer)
    return _pair_large(runtime, copy, limit, whole, answer)


@routine
def _pair_counted(runtime: Runtime, matrix: Matrix, count: int, whole: bool, answer: Integers) -> bool:
    short, long = min(matrix.height, matrix.width), max(matrix.height, matrix.width)
    if _is_small(short, long):
        stride = (long + counted.EXTRA + WIDTH - 1) & -WIDTH
        room = empty(runtime, (short + counted.EXTRA) * stride, np.float64)
        _copy(runtime, matrix, np.inf, Matrix(room, short, stride, 1.0))
        padded = Matrix(room, short + counted.EXTRA, stride, 1.0)
        return counted.pair_cheapest(runtime, padded, long, count, whole, answer) != 0
    if matrix.height == short:
        return rising.pair_cheapest(runtime, matrix, count, whole, answer) != 0
    copy = Matrix(empty(runtime, short * long, np.float64), short, long, 1.0)
    _copy(runtime, matrix, np.inf, copy)
    return rising.pair_cheapest(runtime, copy, count, whole, answer) != 0


@routine
def _pair_most(runtime: Runtime, matrix: Matrix, whole: bool, answer: Integers) -> bool:
    """The best pairing under a limit is the cheapest of its size. The limit rises until none is larger."""
    short, long = min(matrix.height, matrix.width), max(matrix.height, matrix.width)
    stride = (long + WIDTH - 1) & -WIDTH
    copy = Matrix(empty(runtime, short * stride, np.float64), short, stride, 1.0)
    copy = copy if _is_small(short, long) else Matrix(copy.values, short, long, 1.0)
    limits, count = rising_limits(runtime, matrix, whole)
    for limit in limits[:count]:
        _copy(runtime, matrix, limit, copy)
        is_paired = _pair_copy(runtime, copy, long, limit, whole, answer)
        if is_paired and partial.is_largest(runtime, copy, long, limit, answer):
            return True
    return False


@inline
def _copy(runtime: Runtime, matrix: Matrix, limit: float, copy: Matrix) -> None:
    """With the shorter side as its rows, no cost above the limit, and forbidden cells to fill them up."""
    for row in range(copy.height if copy.width >= WIDTH else 0):
        store(copy.values, (row + 1) * copy.width - WIDTH, splat(np.inf))
    if matrix.height <= matrix.width and matrix.width >= WIDTH:
        for row in range(matrix.height):
            for start in range(0, matrix.width, WIDTH):
                j = min(start, matrix.width - WIDTH)
                store(copy.values, row * copy.width + j, lesser(splat(limit), entries(matrix, row, j)))
        return
    down, across = (1, copy.width) if matrix.height > matrix.width else (copy.width, 1)
    for top in range(0, matrix.height, _TILE):
        for column in range(matrix.width):
            for row in range(top, min(top + _TILE, matrix.height)):
                cost = entry(matrix, row, column)
                copy.values[row * down + column * across] = limit if limit < cost else cost
        spend(runtime, _TILE * matrix.width, 0)


@routine
def _pair_small(
    runtime: Runtime, matrix: Matrix, width: int, limit: float, whole: bool, answer: Integers
) -> bool:
    matrix = Matrix(matrix.values, matrix.height, matrix.width, 1.0)  # a constant, which spares a product
    if not is_valid(matrix):
        return False
    pairing, steps = new_pairing(runtime, matrix.height, width), empty(runtime, matrix.height, dense.STEP)
    if matrix.height == width:
        dense.reduce_columns(runtime, matrix, pairing)
    floor = empty(runtime, matrix.height, np.float64)
    dense.take_first_choices(runtime, matrix, pairing, floor)
    for row in range(matrix.height):
        if pairing.column_of[row] != FREE:
            continue
        if matrix.width <= TAKEN:
            end = dense.search(runtime, matrix, pairing, steps, row, True)
        else:
            end = dense.search(runtime, matrix, pairing, steps, row, False)
        if end == STUCK:
            return False
    if limit < np.inf:
        return partial.drop_pairs(runtime, matrix, pairing, limit, whole, answer) != 0
    if not write_answer(pairing, matrix.height, 0.0, whole, answer):
        return False
    for row in range(matrix.height):
        if floor[row] < pairing.distance[row] > least_value(matrix, pairing.price, row):
            return False
    return True


@routine
def _pair_large(runtime: Runtime, matrix: Matrix, limit: float, whole: bool, answer: Integers) -> bool:
    _, height, width, _ = matrix
    pairing, lists = new_pairing(runtime, height, width), new_lists(runtime, height, width)
    for row in range(height):
        if not renew(runtime, matrix, pairing.price, lists, row):
            return False
    if height == width and _first_choices(pairing, lists) < _SCATTERED * height:
        release_all(pairing)
        dense.reduce_columns(runtime, matrix, pairing)
        for row in range(height):
            renew(runtime, matrix, pairing.price, lists, row)
    end = _search_all(runtime, matrix, pairing, lists, height < width)
    answer[AUCTION] = end == SPENT
    if end == SPENT:
        auction.bid(runtime, matrix, pairing, lists)
        end = _search_all(runtime, matrix, pairing, lists, True)
    if end == PAIRED and limit < np.inf:
        return partial.drop_pairs(runtime, matrix, pairing, limit, whole, answer) != 0
    fits = end == PAIRED and write_answer(pairing, height, 0.0, whole, answer)
    return fits and lists_clear_bars(matrix, pairing, lists)


@inline
def _first_choices(pairing: Pairing, lists: Lists) -> int:
    """Pair each row that has a free column of least value, before any price has moved. Returns how many."""
    count = 0
    for row in range(len(pairing.own)):
        best, choice = np.inf, FREE
        for i in range(row * LENGTH, row * LENGTH + lists.size[row]):
            is_free = pairing.row_of[lists.column[i]] == FREE
            if lists.cost[i] < best or (lists.cost[i] == best and is_free):
                best, choice = lists.cost[i], i if is_free else FREE
        if choice != FREE:
            take(pairing, row, wide(lists.column[choice]), best)
            count += 1
    return count


@routine
def _search_all(runtime: Runtime, matrix: Matrix, pairing: Pairing, lists: Lists, is_patient: bool) -> int:
    """Where the lists fail a search, the next few read whole rows from the start, and ever more of them."""
    work, steps = (
        sparse.new_search(runtime, matrix.height, matrix.width, _GRACE),
        empty(runtime, matrix.height, dense.STEP),
    )
    start, look, pause, skipped = runtime[0].done, _FIRST_LOOK, 0, 0
    for row in range(matrix.height):
        if pairing.column_of[row] != FREE:
            continue
        if not is_patient and runtime[0].done - start > look * matrix.height:
            if look * _count_free(pairing) > (_HOPELESS + matrix.width / _WIDE) * matrix.height:
                return SPENT
            look *= 2
        end, skipped = SPENT, skipped + 1
        if skipped > pause:
            end, skipped = sparse.search(runtime, matrix, pairing, lists, work, row, np.inf), 0
            pause = 2 * pause + 1 if end == SPENT else pause // 2
        if end == SPENT:
            end = dense.search(runtime, matrix, pairing, steps, row, False)
        if end == STUCK:
            return STUCK
    return PAIRED


@inline
def _count_free(pairing: Pairing) -> int:
    count = 0
    for column in pairing.column_of:
        count += column == FREE
    return count
