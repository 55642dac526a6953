"""A search that reads whole rows, eight cells at a time. The table must be at least that wide."""

import numpy as np

from ettree._arrays import Float64, Int32, Records, dtype_of
from ettree._compile import Runtime, inline, spend, wide
from ettree._compile.lanes import WIDTH, Lanes, equal, first_bit, lesser, load, lowest, splat, store
from simplex._engine.matrix import Matrix, entries, entry, least_value, lower_to_row
from simplex._engine.pairing.state import FREE, PAIRED, STUCK, Pairing, set_price, take


class Step:
    """A row that a search has read, and the column that it settled next."""

    offset: Float64  # the distance of the row's cells, less their values
    distance: Float64
    row: Int32
    column: Int32


STEP = dtype_of(Step)


@inline
def search(runtime: Runtime, matrix: Matrix, pairing: Pairing, steps: Records[Step], row: int) -> int:
    """Pair a free row, along a shortest path to a free column."""
    count, offset = 0, 0.0
    while True:
        reach = _relax(matrix, pairing, row, offset)
        if not reach < np.inf:
            return STUCK
        column, step = _nearest(pairing, matrix.width, reach), steps[count]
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
def _relax(matrix: Matrix, pairing: Pairing, row: int, offset: float) -> float:
    """Returns the least distance of a column that is not settled."""
    least = splat(np.inf)
    for j in range(0, matrix.width - WIDTH, WIDTH):
        least = lesser(_relax_lanes(matrix, pairing, row, offset, j), least)
    return lowest(lesser(_relax_lanes(matrix, pairing, row, offset, matrix.width - WIDTH), least))


@inline
def _relax_lanes(matrix: Matrix, pairing: Pairing, row: int, offset: float, j: int) -> Lanes:
    through = entries(matrix, row, j) - load(pairing.open_price, j) + splat(offset)
    distance = lesser(through, load(pairing.distance, j))
    store(pairing.distance, j, distance)
    return distance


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
    while last >= 0:
        column, distance, i = wide(steps[last].column), steps[last].distance, 0
        price = pairing.price[column]
        while i < last and entry(matrix, steps[i].row, column) - price + steps[i].offset != distance:
            i += 1
        take(pairing, wide(steps[i].row), column, entry(matrix, steps[i].row, column))
        last = i - 1


@inline
def reduce_columns(runtime: Runtime, matrix: Matrix, pairing: Pairing) -> None:
    """Start a square table from prices that leave each row and each column a cell of least value."""
    for row in range(matrix.height):
        lower_to_row(matrix, pairing.distance, row, least_value(matrix, pairing.price, row))
        spend(runtime, matrix.width // 4, 0)
    for j in range(len(pairing.row_of)):
        set_price(pairing, j, pairing.distance[j] if pairing.distance[j] < np.inf else 0.0)
        pairing.distance[j] = np.inf
