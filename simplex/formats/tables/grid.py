"""A sheet of cells, whatever file it came from, and the areas by which messages name them."""

import os
from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import SupportsInt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ettree._arrays import Array, Flags
from simplex.formats.spreadsheets.book import Place, Span, check_size
from simplex.formats.tables import notation, vocabulary
from simplex.formats.tables.cells import Cells, batches, identities
from simplex.formats.tables.doubts import Doubt, Offer

Lines = Sequence[int]
"""Row or column numbers, from 0 and in order. Many are a range, or the memory of an array."""

_FEW = 64
_IS_LETTER = bytes(bytes([n]).isalpha() or (n > 0xC5 and n not in b"\xe2\xef\xf0") for n in range(256))
"""In UTF-8: ASCII's, and the first bytes of other scripts, but not of symbols or of other forms of digits."""
_MARK_HEADS = np.frombuffer(b"".join(m.encode()[:8].ljust(8) for m in notation.MARKS if m.isascii()), "<u8")


@dataclass(eq=False)
class Grid:
    """Every cell's place in `data`, its shape as a position in `shapes`, and its kind.

    `integers` has the value of each cell that is a few digits and no more, and -1 for other numbers.
    `native` marks a workbook's true numbers, which are written with a point whatever the text cells use.
    `widths` is the number of fields in each row of a text. `decisions` has the cells that Solver would
    change, each with the range of their costs if that is known. `bounds` are the numbers beside a sum of
    some of them.
    """

    file: str
    data: bytes
    starts: Array
    lengths: Array
    form: Array
    shapes: Cells
    integers: Array
    kinds: NDArray[np.uint8]
    widths: Array | None
    sheet: str | None = None
    delimiter: str | None = None
    native: Flags | None = None
    decisions: dict[Span, str | None] = field(default_factory=dict)
    bounds: Collection[Place] = ()
    formulas: Container[Place] = ()
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, file: str, rows: list[list[str]]) -> "Grid":
        return cls.from_cells(
            file, Cells.of(list(chain.from_iterable(rows))), np.array(list(map(len, rows)), int)
        )

    @classmethod
    def of_names(cls, file: str, names: list[str]) -> "Area":
        """One column, all taken for text of one shape."""
        data, starts, lengths = Cells.of(names)
        form = np.ones((len(names), 1), np.uint8)
        layers = starts[:, None], lengths[:, None], form, Cells.of(["", "name"]), form, form * notation.TEXT
        area = cls(file, data, *layers, None).whole
        vars(area)["texts"] = names
        return area

    @classmethod
    def from_cells(cls, file: str, cells: Cells, widths: Array) -> "Grid":
        """So many of the cells go into each row, from the left."""
        width = int(widths.max(initial=0))
        check_size(file, len(widths), width)
        is_full = len(cells.starts) == len(widths) * width
        where = np.ones((len(widths), width), bool) if is_full else np.arange(width) < widths[:, None]
        return cls.scattered(file, cells, where, widths)

    @classmethod
    def scattered(cls, file: str, cells: Cells, where: Flags, widths: Array | None = None) -> "Grid":
        shapes, form, integers = cells.shapes()
        kinds, signs = np.full((2, len(shapes.starts)), [[notation.TEXT], [0]], np.int8)
        others = np.flatnonzero(~_are_names(shapes))
        texts = shapes.at(others).tolist()
        kinds[others] = list(map(notation.kind, texts))
        signs[others] = [-(len(text) > 8 or bool(text.strip("9"))) for text in texts]
        cell_kinds = np.empty(len(form), np.uint8)
        for batch in batches(len(form)):
            own = form[batch].astype(np.intp)
            cell_kinds[batch] = kinds.take(own)
            integers[batch] |= signs.take(own)

        def laid_out(values: Array) -> Array:
            if len(values) == where.size:
                return values.reshape(where.shape)
            layer = np.zeros(where.shape, values.dtype)
            layer[where] = values
            return layer

        starts, lengths, form, integers, cell_kinds = map(
            laid_out, (cells.starts, cells.lengths, form, integers, cell_kinds)
        )
        if len(where) > where.shape[1]:  # NumPy reduces short rows slowly
            cell_kinds = np.asfortranarray(cell_kinds)
        return cls(file, cells.data, starts, lengths, form, shapes, integers, cell_kinds, widths)

    @property
    def whole(self) -> "Area":
        return Area(self, range(self.kinds.shape[0]), range(self.kinds.shape[1]))

    @property
    def short_name(self) -> str:
        """What stands before "!" in a range: the sheet's name, or else the file's."""
        return os.path.basename(self.file) if self.sheet is None else self.sheet

    @property
    def stem(self) -> str:
        """The sheet's name, or else the file's without its suffix."""
        return self.sheet or os.path.splitext(os.path.basename(self.file))[0]

    @property
    def name(self) -> str:
        return self.file if self.sheet is None else f'{self.file}, sheet "{self.sheet}"'

    def forms(self, numbers: Array | slice = slice(None)) -> list[str]:
        """The texts of some shapes. Each name may have its own."""
        return self.shapes.at(numbers).tolist()

    @cached_property
    def telling_forms(self) -> Flags:
        """The shapes that may be more than a name."""
        found = np.zeros(len(self.shapes.starts), bool)
        for batch in batches(len(found)):
            found[batch][vocabulary.telling(self.shapes.at(batch))] = True
        return found

    def text(self, row: int, column: int) -> str:
        start = self.starts.item(row, column)
        return self.data[start : start + self.lengths.item(row, column)].decode()

    def clear(self, row: int, column: int) -> None:
        self.lengths[row, column] = self.form[row, column] = self.kinds[row, column] = 0


def _are_names(shapes: Cells) -> Flags:
    """Names may be many. What has five letters is one, unless it is a mark."""
    words = shapes.words(16)
    letters = np.frombuffer(words.tobytes().translate(_IS_LETTER), np.uint64).reshape(words.shape)
    counts = letters @ np.full(2, 0x0101010101010101, np.uint64) >> np.uint64(56)
    is_mark = (words[:, 0] | np.frombuffer(b" " * 8, "<u8") == _MARK_HEADS[:, None]).any(0)  # in lower case
    return (counts > 4) & ~is_mark


def quoted(text: str) -> str:
    """A cell's text as a message shows it."""
    return f'"{text}"' if len(text) <= 50 else f'"{text[:47]}..."'


def listed(first: Sequence[str], count: int) -> str:
    """The first few of `count` things."""
    return ", ".join(first) + (f" and {count - len(first):,} more" if count > len(first) else "")


def as_array(lines: Lines) -> Array:
    return np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.asarray(lines, np.intp)


def kept(lines: Lines, keep: ArrayLike) -> Lines:
    keep = np.asarray(keep, bool)
    if isinstance(lines, range) and keep.all():
        return lines
    numbers = as_array(lines)[keep]
    is_run = len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1
    return range(numbers[0], numbers[-1] + 1) if is_run else numbers.data


def without(lines: Lines, others: Iterable[int | None]) -> Lines:
    gone = [int(number) for number in others if number is not None]
    while isinstance(lines, range) and lines and len(gone) < _FEW and (lines[0] in gone or lines[-1] in gone):
        lines = lines[1:] if lines[0] in gone else lines[:-1]
    if isinstance(lines, range) and not any(number in lines for number in gone):
        return lines
    return kept(lines, ~np.isin(as_array(lines), gone, kind="table")) if gone else lines


@dataclass(frozen=True, eq=False)
class Area:
    """Some rows and columns of a grid. Its cells are counted row by row."""

    grid: Grid
    rows: Lines
    columns: Lines

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def span(self) -> Span:
        return Span(self.rows[0], self.columns[0], self.rows[-1], self.columns[-1])

    @property
    def address(self) -> str:
        return str(self.span) if self.size else "none"

    @property
    def name(self) -> str:
        return f"{self.grid.name}, {self.address}"

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        return self.pick(self.grid.kinds)

    @cached_property
    def cells(self) -> Cells:
        return Cells(
            self.grid.data, self.pick(self.grid.starts).ravel(), self.pick(self.grid.lengths).ravel()
        )

    @cached_property
    def texts(self) -> list[str]:
        if self.size < 8:
            return [self.grid.text(row, column) for row in self.rows for column in self.columns]
        return self.cells.tolist()

    @cached_property
    def distinct(self) -> tuple[list[str], Array]:
        """The different texts, and which of those each cell has."""
        return self.cells.distinct()

    @cached_property
    def places(self) -> list[str]:
        """The identities of the different texts."""
        return identities(self.distinct[0])

    @cached_property
    def telling(self) -> dict[int, str]:
        """The texts of a row or column, by where they stand. A long one gives only what may be a label."""
        lines = self.rows if len(self.columns) == 1 else self.columns
        if self.size <= _FEW:
            return dict(zip(lines, self.texts, strict=True))
        keep = self.grid.telling_forms.take(self.pick(self.grid.form).ravel())
        keep[: _FEW // 2] = True
        return dict(zip(kept(lines, keep), self.where(keep).texts, strict=True))

    def pick(self, layer: Array) -> Array:
        """This area's part of an array that is shaped like the grid. It may be a view."""
        rows, columns = self._index
        return layer[rows][:, columns] if isinstance(rows, slice) else layer.T[columns].take(rows, 1).T

    @cached_property
    def _index(self) -> list[slice | Array]:
        return [
            slice(own[0], own[-1] + 1) if len(own) and own[-1] - own[0] < len(own) else as_array(own)
            for own in (self.rows, self.columns)
        ]

    def row(self, number: int) -> "Area":
        return Area(self.grid, [number], self.columns)

    def column(self, number: int) -> "Area":
        return Area(self.grid, self.rows, [number])

    def where(self, keep: ArrayLike) -> "Area":
        """The cells of one row or one column for which `keep` is true."""
        if len(self.columns) == 1:
            return Area(self.grid, kept(self.rows, np.ravel(keep)), self.columns)
        return Area(self.grid, self.rows, kept(self.columns, np.ravel(keep)))

    def cell(self, index: SupportsInt) -> "Area":
        row, column = divmod(int(index), len(self.columns))
        return Area(self.grid, [self.rows[row]], [self.columns[column]])

    def overlaps(self, span: Span) -> bool:
        own = self.span
        return (
            own.top <= span.bottom
            and span.top <= own.bottom
            and own.left <= span.right
            and span.left <= own.right
        )

    def error(self, cause: str, *offers: Offer) -> Doubt:
        """An error to raise, which names this area."""
        return Doubt(
            f"{self.grid.name}, {'cell' if self.size == 1 else 'cells'} {self.address}: {cause}", offers
        )
