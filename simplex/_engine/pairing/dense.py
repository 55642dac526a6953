"""A search that reads whole rows, eight cells at a time. The table must be at least that wide."""

import numpy as np

from ettree._arrays import Float64, Floats, Int32, Records, dtype_of
from ettree._compile import Runtime, bits_of, inline, spend, wide
from ettree._compile.lanes import WIDTH, Lanes, equal, first_bit, lesser, load, lowest, splat, store, tagged
from simplex._engine.matrix import Matrix, entries, entry, least_value, lower_to_row
from simplex._engine.pairing.state import FREE, PAIRED, STUCK, TAKEN, Pairing, set_price, take


class Step:
    """A row that a search has read, and the column that it settled next."""

    offset: Float64  # the distance of the row's cells, less their values
    distance: Float64
    row: Int32
    column: Int32


STEP = dtype_of(Step)

_ALIKE = 3  # unless the columns differ so much more than the rows, taking off both pairs more rows at once


@inline
def search(
    runtime: Runtime, matrix: Matrix, pairing: Pairing, steps: Records[Step], row: int, is_short: bool
) -> int:
    """Pair a free row, along a shortest path to a free column.

    In a short row each distance carries its column's tag, which saves a second pass but ignores its last
    bits. The row's `own` must then be no more than its values.
    """
    count, offset = 0, -pairing.own[row] if is_short else 0.0
    while True:
        key = _relax(matrix, pairing, row, offset, is_short)
        if not key < np.inf:
            return STUCK
        column = bits_of(key) % TAKEN if is_short else _nearest(pairing, matrix.width, key)
        reach, step = pairing.distance[column], steps[count]
        step.offset, step.distance, step.row, step.column = offset, reach, row, column
        count, row = count + 1, wide(pairing.row_of[column])
        spend(runtime, matrix.width // WIDTH, 0)
        if row == FREE:
            break
        pairing.distance[column], pairing.open_price[column] = np.inf, -np.inf
        offset = reach - (pairing.own[row] - pairing.price[column])
    _augment(matrix, pairing, steps, count - 1)
    for i in range(count - 1):
        column = steps[i].column
        set_price(pairing, column, pairing.price[column] + min(0.0, steps[i].distance - reach))
    for j in range(0, matrix.width, WIDTH):
        store(pairing.distance, j, splat(np.inf))
    return PAIRED


@inline
def _relax(matrix: Matrix, pairing: Pairing, row: int, offset: float, is_short: bool) -> float:
    """Returns the least distance of a column that is not settled."""
    least = splat(np.inf)
    for j in range(0, matrix.width - WIDTH, WIDTH):
        least = lesser(_relax_lanes(matrix, pairing, row, offset, j, is_short), least)
    return lowest(lesser(_relax_lanes(matrix, pairing, row, offset, matrix.width - WIDTH, is_short), least))


@inline
def _relax_lanes(matrix: Matrix, pairing: Pairing, row: int, offset: float, j: int, is_short: bool) -> Lanes:
    through = entries(matrix, row, j) - load(pairing.open_price, j) + splat(offset)
    distance = lesser(through, load(pairing.distance, j))
    store(pairing.distance, j, distance)
    return tagged(distance, 2 * TAKEN - 1, load(pairing.tag, j)) if is_short else distance


@inline
def _nearest(pairing: Pairing, width: int, reach: float) -> int:
    """A column at this distance: a free one, if there is any."""
    column = 0
    for start in range(0, width, 64):
        ties = 0
        for j in range(0, min(64, width - start), WIDTH):
            ties |= equal(load(pairing.distance, start + j), splat(reach)) << j
        if ties & pairing.free[start >> 6]:
            return start + first_bit(ties & pairing.free[start >> 6])
        column = start + first_bit(ties) if ties else column
    return column


@inline
def _augment(matrix: Matrix, pairing: Pairing, steps: Records[Step], last: int) -> None:
    """The row that gave a column its distance is found again, which costs less than keeping track of it."""
    column, distance = wide(steps[last].column), steps[last].distance
    for i in range(last, -1, -1):
        cost = entry(matrix, steps[i].row, column)
        if i == 0 or cost - pairing.price[column] + steps[i].offset == distance:
            take(pairing, wide(steps[i].row), column, cost)
            column, distance = wide(steps[max(i - 1, 0)].column), steps[max(i - 1, 0)].distance


@inline
def take_first_choices(runtime: Runtime, matrix: Matrix, pairing: Pairing, floor: Floats) -> None:
    """Pair each row with the first free column of its least value, which goes into `floor` and else `own`."""
    for row in range(matrix.height):
        floor[row] = pairing.own[row] = least_value(matrix, pairing.price, row)
    for row in range(matrix.height):
        take_first_choice(matrix, pairing, row)
        spend(runtime, matrix.width // 4, 0)


@inline
def take_first_choice(matrix: Matrix, pairing: Pairing, row: int) -> bool:
    """The first free column whose value is the row's `own`, if there is one."""
    least = splat(pairing.own[row] if pairing.own[row] < np.inf else np.nan)
    for start in range(0, len(pairing.row_of), 64):
        ties = 0
        for j in range(start, min(start + 64, matrix.width), WIDTH):
            ties |= equal(entries(matrix, row, j) - load(pairing.price, j), least) << j - start
        if ties & pairing.free[start >> 6]:
            column = start + first_bit(ties & pairing.free[start >> 6])
            take(pairing, row, column, entry(matrix, row, column))
            return True
    return False


@inline
def reduce_columns(runtime: Runtime, matrix: Matrix, pairing: Pairing) -> None:
    """Start a square table from each column's least cost. As a rule the rows' are taken off first."""
    least, size = pairing.distance, matrix.height
    for row in range(size):
        pairing.own[row] = least_value(matrix, pairing.price, row)
        lower_to_row(matrix, least, row, 0.0)
        spend(runtime, matrix.width // 4, 0)
    if _ALIKE * _unevenness(pairing.own) > _unevenness(least[:size]):
        for j in range(0, matrix.width, WIDTH):
            store(least, j, splat(np.inf))
        for row in range(size):
            lower_to_row(matrix, least, row, pairing.own[row])
            spend(runtime, matrix.width // 8, 0)
    for j in range(size):
        set_price(pairing, j, least[j] if least[j] < np.inf else 0.0)
        least[j] = np.inf


@inline
def _unevenness(values: Floats) -> float:
    total = 0.0
    for i in range(len(values) // 2):
        total += abs(values[i] - values[len(values) - 1 - i])
    return total
