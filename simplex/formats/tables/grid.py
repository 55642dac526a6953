"""A sheet of cells, whatever file it came from, and the addresses by which messages name them."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress
from typing import SupportsInt

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Array, Flags
from simplex.errors import InvalidProblem
from simplex.formats.tables import notation

MAX_CELLS = 10**8
"""The most cells in one sheet, counting the empty ones between its corners."""

Lines = Sequence[int]
"""Row or column numbers, from 0."""

_BATCH_CELLS = 2**13
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060]")


@dataclass(eq=False)
class Grid:
    """The trimmed text of every cell, with its kind.

    `native` marks a workbook's true numbers, which are written with a point whatever the text cells use.
    `lengths` is the number of fields in each row of a delimited file.
    """

    file: str
    cells: NDArray[np.object_]
    kinds: NDArray[np.uint8]
    sheet: str | None = None
    delimiter: str | None = None
    native: Flags | None = None
    lengths: list[int] | None = None
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, file: str, rows: list[list[str]], *, sheet: str | None = None) -> "Grid":
        shape = len(rows), max(map(len, rows), default=0)
        check_size(file, *shape)
        cells = np.full(shape, "", dtype=object)
        kinds = np.zeros(shape, np.uint8)
        padding, step = [""] * shape[1], max(1, _BATCH_CELLS // max(shape[1], 1))
        for start in range(0, len(rows), step):
            padded = (
                row if len(row) == shape[1] else row + padding[len(row) :]
                for row in rows[start : start + step]
            )
            batch = _trimmed(list(chain.from_iterable(padded)))
            cells[start : start + step].reshape(-1)[:] = batch
            kinds[start : start + step].reshape(-1)[:] = np.frombuffer(notation.kinds(batch), np.uint8)
        return cls(file, cells, kinds, sheet)

    @property
    def whole(self) -> "Area":
        return Area(self, range(self.cells.shape[0]), range(self.cells.shape[1]))

    @property
    def short_name(self) -> str:
        """What stands before "!" in a range: the sheet's name, or else the file's."""
        return os.path.basename(self.file) if self.sheet is None else self.sheet

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f'{self.file}, sheet "{self.sheet}"'


def check_size(file: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InvalidProblem(
            f"{file}: {rows:,} rows of up to {columns:,} cells pass the limit of {MAX_CELLS:,} cells a sheet."
        )


def _trimmed(cells: list[str]) -> list[str]:
    joined = "".join(cells)
    if joined.isprintable() and "  " not in joined and unicodedata.is_normalized("NFC", joined):
        return list(map(str.strip, cells)) if " " in joined else cells
    return [cell if cell.isdigit() else _tidy(cell) for cell in cells]


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_CONTROLS.sub("", cell).split()))


def quoted(text: str) -> str:
    """A cell's text as a message shows it."""
    return f'"{text}"' if len(text) <= 50 else f'"{text[:47]}..."'


def listed(first: Sequence[str], count: int) -> str:
    """The first few of `count` things."""
    return ", ".join(first) + (f" and {count - len(first):,} more" if count > len(first) else "")


def letters(column: int) -> str:
    """A, B, ..., Z, AA, ..."""
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def column_number(text: str) -> int:
    number = 0
    for letter in text.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def address(rows: Lines, columns: Lines) -> str:
    """The range that spans these rows and columns, as "B2:E4", or "B2" for one cell."""
    first, last = f"{letters(min(columns))}{min(rows) + 1}", f"{letters(max(columns))}{max(rows) + 1}"
    return first if first == last else f"{first}:{last}"


@dataclass(frozen=True)
class Area:
    """Some rows and columns of a grid. Its cells are counted row by row."""

    grid: Grid
    rows: Lines
    columns: Lines

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def address(self) -> str:
        return address(self.rows, self.columns)

    @property
    def name(self) -> str:
        return f"{self.grid.name}, {self.address}"

    @property
    def kinds(self) -> NDArray[np.uint8]:
        return self.pick(self.grid.kinds)

    @property
    def texts(self) -> list[str]:
        return self.pick(self.grid.cells).ravel().tolist()

    def pick(self, layer: Array) -> Array:
        """This area's part of an array that is shaped like the grid."""
        return layer[np.ix_(np.asarray(self.rows, np.intp), np.asarray(self.columns, np.intp))]

    def row(self, number: int) -> "Area":
        return Area(self.grid, [number], self.columns)

    def column(self, number: int) -> "Area":
        return Area(self.grid, self.rows, [number])

    def where(self, keep: Iterable[object]) -> "Area":
        """The cells of one row or one column for which `keep` is true."""
        if len(self.columns) == 1:
            return Area(self.grid, list(compress(self.rows, keep)), self.columns)
        return Area(self.grid, self.rows, list(compress(self.columns, keep)))

    def cell(self, index: SupportsInt) -> "Area":
        row, column = divmod(int(index), len(self.columns))
        return Area(self.grid, [self.rows[row]], [self.columns[column]])

    def error(self, cause: str) -> InvalidProblem:
        """An error to raise, which names this area."""
        return InvalidProblem(
            f"{self.grid.name}, {'cell' if self.shape == (1, 1) else 'cells'} {self.address}: {cause}"
        )
