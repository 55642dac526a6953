"""A whole assignment in one compiled call: the check of its input, the searches, and that of its result.

The searches run in floats. The prices that they leave are then held against every cell, with a bound on the
rounding, so a result is exact for integers and within the promised error for floats, or there is none.
"""

import math

import numpy as np

from ettree._arrays import Array, Floats, Integers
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
from ettree._compile.lanes import WIDTH, splat, store
from simplex._engine import sums
from simplex._engine.matrix import (
    FLOAT_LIMIT,
    MARGIN,
    WHOLE_LIMIT,
    Matrix,
    entries,
    entry,
    is_valid,
    is_whole,
    least_value,
)
from simplex._engine.pairing import auction, dense, sparse
from simplex._engine.pairing.answer import AUCTION, HEADER, SWAPPED, TOTAL
from simplex._engine.pairing.lists import LENGTH, Lists, new_lists, renew
from simplex._engine.pairing.state import (
    FREE,
    PAIRED,
    SPENT,
    STUCK,
    TAKEN,
    Pairing,
    held_value,
    new_pairing,
    release_all,
    take,
)

_DENSE_CELLS = 70_000  # up to which a copy stays in the cache, and whole rows are read as fast as lists
_DENSE_WIDTH = 128  # nor do lists save anything on rows as short as these
_SCATTERED = 0.55  # the share of the rows that get their first choice, if the columns are much alike
_FIRST_LOOK = 100  # work for each row, after which the searches' progress is judged, and again as it doubles
_HOPELESS = 34  # that work times the share of the rows that are still free, from which an auction is faster
_WIDE = 300  # columns that raise this by one, since an auction reads whole rows more often
_TILE = 64
_DWARFED, _GREAT = 2.0**10, 2.0**30
"""Times the promised error. Where the pairs' costs lie on both sides of this range but not in it, a big-M is
in use. The result would keep the promise, yet the other pairs might be poor, so it is left to a way with more
digits."""


@kernel
def pair_at_once(host: int, cost: Array, maximize: bool, answer: Integers) -> float:
    """For a contiguous matrix in either order, unchecked and not empty. Returns the total, or NaN."""
    height, width = cost.shape
    is_turned, whole = cost.strides[1] != cost.itemsize, is_whole(flat(cost)[0])
    lines, length = (width, height) if is_turned else (height, width)
    matrix = Matrix(flat(cost), lines, length, -1.0 if maximize else 1.0)
    return float_of(answer[TOTAL]) if pair(own_runtime(host), matrix, is_turned, whole, answer) else math.nan


@routine
def pair(runtime: Runtime, matrix: Matrix, is_turned: bool, whole: bool, answer: Integers) -> bool:
    """`is_turned` says that the matrix holds the table column by column. False where there is no result."""
    _, height, width, sign = matrix
    short, long, is_tall = min(height, width), max(height, width), height > width
    swapped = is_turned != is_tall  # whether the searches' rows are the table's columns
    if height * width <= _DENSE_CELLS or long <= _DENSE_WIDTH:
        stride = (long + WIDTH - 1) & -WIDTH
        copy = Matrix(empty(runtime, short * stride, np.float64), short, stride, 1.0)
        _copy(runtime, matrix, copy)
        done = _pair_small(runtime, copy, long, whole, swapped, answer)
    elif is_tall:
        copy = Matrix(empty(runtime, short * long, np.float64), short, long, 1.0)
        _copy(runtime, matrix, copy)
        done = _pair_large(runtime, copy, whole, swapped, answer)
    else:
        done = _pair_large(runtime, matrix, whole, swapped, answer)
    answer[TOTAL], answer[SWAPPED] = bits_of(sign * float_of(answer[TOTAL]) + 0.0), swapped
    return done


@inline
def _copy(runtime: Runtime, matrix: Matrix, copy: Matrix) -> None:
    """With the shorter side as its rows, and forbidden cells to fill them up."""
    for row in range(copy.height if copy.width >= WIDTH else 0):
        store(copy.values, (row + 1) * copy.width - WIDTH, splat(np.inf))
    if matrix.height <= matrix.width and matrix.width >= WIDTH:
        for row in range(matrix.height):
            for start in range(0, matrix.width, WIDTH):
                j = min(start, matrix.width - WIDTH)
                store(copy.values, row * copy.width + j, entries(matrix, row, j))
        return
    down, across = (1, copy.width) if matrix.height > matrix.width else (copy.width, 1)
    for top in range(0, matrix.height, _TILE):
        for column in range(matrix.width):
            for row in range(top, min(top + _TILE, matrix.height)):
                copy.values[row * down + column * across] = entry(matrix, row, column)
        spend(runtime, _TILE * matrix.width, 0)


@routine
def _pair_small(
    runtime: Runtime, matrix: Matrix, width: int, whole: bool, swapped: bool, answer: Integers
) -> bool:
    matrix = Matrix(matrix.values, matrix.height, matrix.width, 1.0)  # a constant, which spares a product
    if not is_valid(matrix):
        return False
    pairing, steps = new_pairing(runtime, matrix.height, width), empty(runtime, matrix.height, dense.STEP)
    if matrix.height == width:
        dense.reduce_columns(runtime, matrix, pairing)
    for row in range(matrix.height):
        if matrix.width <= TAKEN:
            pairing.own[row] = (
                pairing.own[row] if matrix.height == width else least_value(matrix, pairing.price, row)
            )
            end = dense.search(runtime, matrix, pairing, steps, row, True)
        else:
            end = dense.search(runtime, matrix, pairing, steps, row, False)
        if end == STUCK:
            return False
    bars = pairing.distance
    if not _write_answer(pairing, whole, swapped, answer, bars):
        return False
    for row in range(matrix.height):
        if least_value(matrix, pairing.price, row) < bars[row]:
            return False
    answer[AUCTION] = False
    return True


@routine
def _pair_large(runtime: Runtime, matrix: Matrix, whole: bool, swapped: bool, answer: Integers) -> bool:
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
    bars = pairing.distance
    if end != PAIRED or not _write_answer(pairing, whole, swapped, answer, bars):
        return False
    for row in range(height):
        least = lists.floor[row] if lists.floor[row] >= bars[row] else least_value(matrix, pairing.price, row)
        for i in range(row * LENGTH, row * LENGTH + lists.size[row]):
            least = min(least, lists.cost[i] - pairing.price[lists.column[i]])
        if least < bars[row]:
            return False
    return True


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
        sparse.new_search(runtime, matrix.height, matrix.width),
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
            end, skipped = sparse.search(runtime, matrix, pairing, lists, work, row), 0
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


@inline
def _write_answer(pairing: Pairing, whole: bool, swapped: bool, answer: Integers, bars: Floats) -> bool:
    """Also give each row a bar, which none of its values may be below. False if the numbers are too large."""
    height, width = len(pairing.column_of), len(pairing.row_of)
    total, turnover, place = sums.ZERO, 0.0, HEADER
    for line in range(width if swapped else height):
        row = wide(pairing.row_of[line]) if swapped else line
        if row != FREE:
            answer[place] = answer[place + 2 * height] = line
            answer[place + height] = answer[place + 3 * height] = row if swapped else pairing.column_of[row]
            answer[place + 4 * height], place = bits_of(pairing.own[row]), place + 1
            total, turnover = sums.add(total, pairing.own[row]), turnover + abs(pairing.own[row])
    limit, is_priced, fits = WHOLE_LIMIT if whole else FLOAT_LIMIT, False, True
    for column in range(width):
        price = pairing.price[column]
        answer[HEADER + 5 * height + column] = bits_of(price)
        is_priced, fits = is_priced | (price != 0), fits & (abs(price) < limit)
    margin, dwarfed, between = 0.0 if whole else MARGIN * turnover / height, False, False
    for row in range(height):
        value = held_value(pairing, row)
        bars[row] = value - margin + (2.0**-51 * abs(value) if is_priced and not whole else 0.0)
        size, fits = abs(pairing.own[row]), fits & (abs(value) < limit)
        dwarfed, between = (
            dwarfed | (0 < size < _DWARFED * margin),
            between | (_DWARFED <= size / margin < _GREAT),
        )
    answer[TOTAL] = bits_of(sums.rounded(total))
    return (
        fits and (between or not dwarfed) and turnover < 4 * limit and not math.isnan(float_of(answer[TOTAL]))
    )
