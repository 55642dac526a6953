"""A given number of pairs, by the searches of a whole assignment.

Just so many rows take part. One more row stands for all the others, with their least costs, and holds one
more column that costs nothing. A path through these two sends a row out and brings another in. Where the
rows want the same few columns, so many columns take part too, and the others are stood for in the same way.
"""

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide
from ettree._compile.lanes import WIDTH, below, equal, lesser, splat, store
from simplex._engine.matrix import Matrix, entries, entry, is_valid, least_value, lower_to_row
from simplex._engine.pairing import dense, partial
from simplex._engine.pairing.answer import PAIRS
from simplex._engine.pairing.state import (
    FREE,
    STUCK,
    TAKEN,
    Pairing,
    new_pairing,
    release_all,
    set_price,
    take,
)
from simplex._engine.sorting import select

EXTRA = 2
"""Lines on each side. The first row and the second column stand for those that are out."""

_CROWDED = 0.55  # more of the rows miss their first choice only if some columns are cheap for all


@routine
def pair_cheapest(
    runtime: Runtime, room: Matrix, width: int, count: int, whole: bool, answer: Integers
) -> bool:
    """The table's rows are padded, and it has room for the extra lines."""
    height, stride = room.height - EXTRA, room.width
    matrix = Matrix(room.values, room.height, stride, 1.0)
    table = Matrix(room.values[: height * stride], height, stride, 1.0)
    for row in range(height):
        matrix.values[row * stride + width] = matrix.values[row * stride + width + 1] = np.inf
    if not is_valid(table):
        return False
    pairing, steps = new_pairing(runtime, room.height, width + EXTRA), empty(runtime, room.height, dense.STEP)
    rows, keys = empty(runtime, height + width, np.int32), empty(runtime, stride, np.float64)
    is_out = empty(runtime, stride, np.float64)
    for turn in range(2):
        if turn:
            _choose_columns(runtime, table, pairing, count, rows[height:], is_out)
        waiting = _choose_rows(runtime, table, pairing, count, rows[:height], keys)
        if waiting <= _CROWDED * count:
            break
    out = rows[count:height]
    _add_lines(runtime, matrix, pairing, out, is_out, turn == 1)
    for row in rows[:waiting]:
        if stride <= TAKEN:
            end = dense.search(runtime, matrix, pairing, steps, wide(row), True)
        else:
            end = dense.search(runtime, matrix, pairing, steps, wide(row), False)
        if end == STUCK:
            return False
        if pairing.row_of[width] != height:
            _swap_rows(runtime, matrix, pairing, out)
        if pairing.row_of[width + 1] != height + 1:
            _swap_columns(runtime, matrix, pairing, is_out)
    price, open_price, distance, tag, own, column_of, row_of, free = pairing
    pairing = Pairing(price, open_price, distance, tag, own, column_of[:height], row_of[:width], free)
    for column in range(width):
        price[column] = 0.0 if row_of[column] == FREE else min(price[column] - price[width + 1], 0.0)
    price[width] = price[width + 1] = -np.inf
    threshold = partial.highest_held(pairing, -np.inf if count else keys[0])
    return partial.finish(runtime, table, pairing, threshold, whole, answer) != 0 and answer[PAIRS] == count


@inline
def _choose_rows(
    runtime: Runtime, table: Matrix, pairing: Pairing, count: int, rows: Indices, keys: Floats
) -> int:
    """Those of least value take their first choices, and the others go last. Returns how many miss theirs,
    and those go first."""
    for row in range(table.height):
        keys[row] = pairing.own[row] = least_value(table, pairing.price, row)
        rows[row] = row
        spend(runtime, table.width // 4, 0)
    select(keys[: table.height], rows, count)
    waiting = 0
    for row in rows[:count]:
        rows[waiting] = row
        waiting += not dense.take_first_choice(table, pairing, wide(row))
    return waiting


@step
def _choose_columns(
    runtime: Runtime, table: Matrix, pairing: Pairing, count: int, columns: Indices, is_out: Floats
) -> None:
    """Start again with those that have the least costs, as their prices. `is_out` is 0 or else -inf."""
    least = pairing.distance
    release_all(pairing)
    for row in range(table.height):
        lower_to_row(table, least, row, 0.0)
        spend(runtime, table.width // WIDTH, 0)
    for j in range(len(columns)):
        columns[j] = j
    select(least[: len(columns)], columns, count - 1)
    for j in range(table.width):
        is_out[j] = -np.inf
    for k, j in enumerate(columns):
        price = least[min(k, count - 1)]
        set_price(pairing, wide(j), price if price < np.inf else 0.0)
        if k >= count:
            is_out[j] = 0.0
            pairing.free[j >> 6] &= ~(1 << (j & 63))
    for j in range(table.width):
        least[j] = np.inf


@step
def _add_lines(
    runtime: Runtime, matrix: Matrix, pairing: Pairing, out: Indices, is_out: Floats, has_columns_out: bool
) -> None:
    height, width, stride = matrix.height - EXTRA, len(pairing.row_of) - EXTRA, matrix.width
    least, nothing, top = matrix.values[height * stride :], matrix.values[(height + 1) * stride :], -np.inf
    for row in range(height):
        if has_columns_out:
            matrix.values[row * stride + width + 1] = least_value(matrix, is_out, row)
        matrix.values[row * stride + width] = 0.0
    for j in range(stride):
        least[j], nothing[j] = np.inf, 0.0 if j < width or j == width + 1 else np.inf
    for j in range(width):
        top = max(top, pairing.price[j])
        if has_columns_out and is_out[j] == 0:
            set_price(pairing, j, -np.inf)
    for row in out:
        lower_to_row(matrix, least, wide(row), 0.0)
    set_price(pairing, width, -np.inf)
    set_price(pairing, width + 1, top)
    set_price(pairing, width, -least_value(matrix, pairing.price, height))
    take(pairing, height, width, 0.0)
    take(pairing, height + 1, width + 1, 0.0)
    spend(runtime, height * stride // 4, 0)


@inline
def _swap_rows(runtime: Runtime, matrix: Matrix, pairing: Pairing, out: Indices) -> None:
    height, width, k = matrix.height - EXTRA, len(pairing.row_of) - EXTRA, 0
    leaving, column, cost = wide(pairing.row_of[width]), wide(pairing.column_of[height]), pairing.own[height]
    while entry(matrix, wide(out[k]), column) != cost:
        k += 1
    entering, out[k], pairing.column_of[leaving] = wide(out[k]), leaving, FREE
    take(pairing, entering, column, cost)
    take(pairing, height, width, 0.0)
    for j in range(0, matrix.width, WIDTH):
        gone, come = entries(matrix, entering, j), entries(matrix, leaving, j)
        least = lesser(come, entries(matrix, height, j))
        if equal(gone, least) & below(gone, come):
            least = splat(np.inf)
            for row in out:
                least = lesser(entries(matrix, wide(row), j), least)
            spend(runtime, len(out), 0)
        store(matrix.values, height * matrix.width + j, least)


@step
def _swap_columns(runtime: Runtime, matrix: Matrix, pairing: Pairing, is_out: Floats) -> None:
    height, others, entering = matrix.height - EXTRA, len(pairing.row_of) - 1, 0
    row, leaving = wide(pairing.row_of[others]), wide(pairing.column_of[height + 1])
    while is_out[entering] or entry(matrix, row, entering) != pairing.own[row]:
        entering += 1
    is_out[entering], is_out[leaving], pairing.row_of[leaving] = -np.inf, 0.0, FREE
    set_price(pairing, entering, pairing.price[others])
    set_price(pairing, leaving, -np.inf)
    take(pairing, row, entering, pairing.own[row])
    take(pairing, height + 1, others, 0.0)
    for row in range(height + 1):
        least, come = entry(matrix, row, others), entry(matrix, row, leaving)
        if come > least == entry(matrix, row, entering):
            least = least_value(matrix, is_out, row)
            spend(runtime, matrix.width // WIDTH, 0)
        matrix.values[row * matrix.width + others] = min(least, come)
