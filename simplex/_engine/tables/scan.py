"""One pass over a whole table, for the cells of least reduced cost in each row and each column.

The cells of a line are dealt into a few bins by position, and each bin keeps its least. That is near
enough to the line's few least, includes the very least, and needs no branch, so it runs on vector
registers. A cell's position rides in the last bits of its reduced cost, as row xor column, so that the
lines break their ties differently.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Floats
from ettree._compile import inline, kernel
from simplex._base import processors
from simplex._engine.control import Control
from simplex._engine.tables.costs import Costs, read_row

BINS = 5  # odd, so that the rows of an image, whose width is often a power of two, fall into different bins

_TILE = BINS * 64  # columns at a time: what stays in the fastest cache
_BATCH = 1 << 25  # cells between looks at the clock: some tens of milliseconds
_WORTH_A_THREAD = 1 << 21  # cells: about a millisecond, several times what starting a thread takes
_NONE = np.empty(0, np.intp)


class Bins(NamedTuple):
    """Keys: reduced costs, true in sign and good to eight digits, with a position in the bits of `mask`."""

    of_rows: Floats
    of_columns: Floats
    """Both have a line for each bin."""
    mask: int

    def lowest(self) -> float:
        """The least reduced cost in the table, or 0 if that is less."""
        return float(self._prices(self.of_rows.min(initial=0)))

    def new_cells(self, rows: Array = _NONE, columns: Array = _NONE) -> tuple[Array, Array, Floats]:
        """The rows, columns and reduced costs of the cells found, each once, but for those given."""
        in_rows, in_columns = self.of_rows < np.inf, self.of_columns < np.inf
        column_at, row_at = (
            (keys.view(np.int64) & self.mask) ^ np.arange(keys.shape[1])
            for keys in (self.of_rows, self.of_columns)
        )
        known = column_at[columns % BINS, rows] == columns
        in_rows[columns[known] % BINS, rows[known]] = False
        rows, columns = (
            np.concatenate([rows, in_rows.nonzero()[1]]),
            np.concatenate([columns, column_at[in_rows]]),
        )
        first_new = len(known)
        known = row_at[rows % BINS, columns] == rows
        in_columns[rows[known] % BINS, columns[known]] = False
        return (
            np.concatenate([rows[first_new:], row_at[in_columns]]),
            np.concatenate([columns[first_new:], in_columns.nonzero()[1]]),
            self._prices(np.concatenate([self.of_rows[in_rows], self.of_columns[in_columns]])),
        )

    def _prices(self, keys: Floats) -> Floats:
        return (keys.view(np.int64) & ~self.mask).view(np.float64)


def scan(costs: Costs, row_potential: Floats, column_potential: Floats, control: Control) -> Bins:
    """Large tables are shared with a second core. The result is the same either way."""
    height, width = len(row_potential), len(column_potential)
    mask = (1 << max(height, width).bit_length()) - 1
    workers = 2 if height * width >= _WORTH_A_THREAD and processors() > 1 else 1
    of_rows, of_columns = np.full((BINS, height), np.inf), np.full((workers, BINS, width), np.inf)
    share = -(-min(height, _BATCH // width + 1) // workers)

    def work(worker: int, start: int) -> None:
        bins, stop = Bins(of_rows, of_columns[worker], mask), min(start + share, height)
        _scan(costs, row_potential, column_potential, start, stop, bins, np.empty((2, _TILE)))

    with ThreadPoolExecutor(1) as pool:
        for start in range(0, height, workers * share):
            other = pool.submit(work, 1, start + share) if workers > 1 else None
            work(0, start)
            if other:
                other.result()
            control.tick()
    return Bins(of_rows, of_columns.min(0), mask)


@kernel
def _scan(
    costs: Costs,
    row_potential: Floats,
    column_potential: Floats,
    start: int,
    stop: int,
    bins: Bins,
    scratch: Floats,
) -> None:
    keys, least = scratch[0], scratch[1]
    mask, span = bins.mask, min(_TILE, len(column_potential))
    for row in range(start, stop):
        for j in range(span):
            least[j] = np.inf
        for left in range(0, len(column_potential), _TILE):
            count = min(_TILE, len(column_potential) - left)
            read_row(costs, row, left, keys[:count])
            there, column_bins = column_potential[left:], bins.of_columns[row % BINS, left:]
            here = row_potential[row]
            for j in range(count):
                bits = np.float64(keys[j] + (here - there[j])).view(np.int64) & ~mask
                key = np.int64(bits | (row ^ (left + j))).view(np.float64)
                column_bins[j] = _less(key, column_bins[j])
                least[j] = _less(key, least[j])
        _fold(least, span, bins.of_rows[:, row])


@inline
def _less(key: float, best: float) -> float:
    """A forbidden cell's key is NaN, and never wins."""
    return key if key < best else best


@inline
def _fold(least: Floats, count: int, out: Floats) -> None:
    """Reduce a tile to the least of each bin, by halves."""
    half = _TILE // 2
    while half >= BINS:
        upper = least[half:]
        for j in range(count - half):
            least[j] = _less(upper[j], least[j])
        count, half = min(count, half), half // 2
    for j in range(count):
        out[j] = least[j]
