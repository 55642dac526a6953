"""Pairings that may leave out some of both sides.

In the end all free rows have the same value, the *threshold*, and no paired row has a higher one. No price is
above 0, which is that of a free column. These hold exactly, and only the cells have a margin.
"""

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, bits_of, empty, float_of, inline, routine, spend, wide
from ettree._compile.lanes import WIDTH, below, first_bit, load
from simplex._engine import sums
from simplex._engine.matrix import Matrix, entries
from simplex._engine.pairing.answer import HEADER, PAIRS, RUNS, SWAPPED
from simplex._engine.pairing.result import clears_bars, write_answer
from simplex._engine.pairing.state import FREE, Pairing


@routine
def drop_pairs(
    runtime: Runtime, matrix: Matrix, pairing: Pairing, limit: float, whole: bool, answer: Integers
) -> bool:
    """Finish a whole pairing of a matrix whose costs were cut down to the limit. Pairs that reach it go."""
    highest = -np.inf
    for column in range(len(pairing.row_of)):
        highest = max(highest, pairing.price[column])
    for column in range(len(pairing.row_of)):
        row = wide(pairing.row_of[column])
        if row != FREE and pairing.own[row] >= limit:
            pairing.row_of[column] = pairing.column_of[row] = FREE
        pairing.price[column] = 0.0 if pairing.row_of[column] == FREE else pairing.price[column] - highest
    return finish(runtime, matrix, pairing, limit, whole, answer) != 0


@inline
def highest_held(pairing: Pairing, least: float) -> float:
    """The highest value of a paired row, rounded up, unless that is below the least."""
    for row, column in enumerate(pairing.column_of):
        if column != FREE:
            value, error = sums.two_sum(pairing.own[row], -pairing.price[column])
            least = max(least, float_of(bits_of(value) + (1 if value > 0 else -1)) if error > 0 else value)
    return least


@routine
def finish(
    runtime: Runtime, matrix: Matrix, pairing: Pairing, threshold: float, whole: bool, answer: Integers
) -> bool:
    """A price that its rounding has left too low for the threshold is raised."""
    count = 0
    for row, column in enumerate(pairing.column_of):
        if column != FREE:
            least, error = sums.two_sum(pairing.own[row], -threshold)
            least = float_of(bits_of(least) - 1) if error > 0 else least  # the next above a negative float
            pairing.price[column], count = max(pairing.price[column], least), count + 1
    return write_answer(pairing, count, threshold, whole, answer) and clears_bars(
        runtime, matrix, pairing.price, pairing.distance
    )


@routine
def is_largest(runtime: Runtime, matrix: Matrix, width: int, limit: float, answer: Integers) -> bool:
    """Whether no path of cells below the limit joins a free row to a free column. Marks those reached."""
    count, height = answer[PAIRS], matrix.height
    reached, swap = answer[HEADER + RUNS * count + width :], answer[SWAPPED] * count
    ceiling, mate = empty(runtime, matrix.width, np.float64), empty(runtime, width, np.int64)
    waiting, size = empty(runtime, height, np.int64), 0
    for j in range(matrix.width):
        ceiling[j] = limit
    for column in range(width):
        reached[column], mate[column] = False, FREE
    for row in range(height):
        waiting[row] = row
    for k in range(HEADER, HEADER + count):
        mate[answer[k + count - swap]], waiting[answer[k + swap]] = answer[k + swap], FREE
    for row in range(height):
        waiting[size], size = row, size + (waiting[row] != FREE)
    while size:
        row, size = waiting[size - 1], size - 1
        for start in range(0, matrix.width, WIDTH):
            j = min(start, matrix.width - WIDTH)
            hits = below(entries(matrix, row, j), load(ceiling, j))
            while hits:
                column, hits = j + first_bit(hits), hits & hits - 1
                if mate[column] == FREE:
                    return False
                reached[column], ceiling[column], waiting[size], size = True, -np.inf, mate[column], size + 1
        spend(runtime, matrix.width // WIDTH, 0)
    return True
