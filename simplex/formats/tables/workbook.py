"""Cells from an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from simplex._base import require
from simplex.errors import InvalidProblem
from simplex.formats.source import Source
from simplex.formats.tables import notation
from simplex.formats.tables.grid import MAX_CELLS, Grid, check_size, column_number

MAX_UNPACKED_BYTES = 2**28
"""The most that a workbook may unpack to: some six million cells."""

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_UNCALCULATED = re.compile(
    rb'<(?:\w+:)?c (?![^>]*t="str")[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>\s*'
    rb"<(?:\w+:)?f\b(?:[^>]*/>|[^<]*</[\w:]+>)\s*(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></[\w:]+>)?\s*</(?:\w+:)?c>"
)
_HIDDEN = re.compile(rb'<(?:\w+:)?(?:row|col) [^>]*hidden="(?:1|true)"')
_SHOWN_DIGITS = 15
"""Excel's precision. What a double holds beyond it is the rounding of formulas."""


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _COMPOUND))


def read_workbook(source: Source, wanted: list[str]) -> list[Grid]:
    """The sheets that are named or numbered in `wanted`, or else all the visible ones."""
    if source.data.startswith(_COMPOUND):
        raise source.error("this is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV.")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            _check_archive(source, archive)
            warnings.simplefilter("ignore")  # about styles and extensions, of which none is needed
            book = require("openpyxl", "tables").load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            sheets = _chosen(source, book.worksheets, wanted)
            return [_read_sheet(source, sheet, archive.read(sheet._worksheet_path)) for sheet in sheets]
    except (InvalidProblem, ImportError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise source.error(f"the workbook is damaged ({error}).") from None


def _check_archive(source: Source, archive: zipfile.ZipFile) -> None:
    """The sizes in the directory can be trusted: zipfile never returns more than they say."""
    parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise source.error(
            f"it unpacks to {unpacked // 2**20:,} MiB, past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB "
            "for a workbook. Save the table as CSV."
        )
    if not any(part.filename.endswith("workbook.xml") for part in parts):
        raise source.error("this archive is not an .xlsx workbook. Save the table as .xlsx or CSV.")
    for part in parts:
        with archive.open(part) as content:
            if b"<!DOCTYPE" in content.read(2**12).replace(b"\0", b""):
                raise source.error(f"{part.filename} declares XML entities, which no workbook needs.")


def _chosen(source: Source, sheets: list[Any], wanted: list[str]) -> list[Any]:
    if not wanted:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known |= {sheet.title.strip().casefold(): sheet for sheet in sheets}
    for name in wanted:
        if name.casefold() not in known:
            titles = ", ".join(f'"{sheet.title}"' for sheet in sheets)
            raise source.error(f'it has no sheet "{name}". Its sheets are {titles}.')
    return list(dict.fromkeys(known[name.casefold()] for name in wanted))


def _read_sheet(source: Source, sheet: Any, xml: bytes) -> Grid:
    values = list(_rows(source, sheet))
    if re.search(rb"<(?:\w+:)?f[ >]", xml):
        for column, row in _UNCALCULATED.findall(xml):
            _put(source, values, int(row) - 1, column_number(column.decode()), notation.UNCALCULATED)
    while values and not values[-1]:
        values.pop()
    grid = Grid.of(source.name, [list(map(_text, row)) for row in values], sheet=sheet.title)
    grid.native = np.zeros(grid.cells.shape, bool)
    for number, row in enumerate(values):
        grid.native[number, : len(row)] = [not isinstance(value, str) for value in row]
    _spread_merged(grid, xml)
    if _HIDDEN.search(xml):
        grid.remarks.append(f'Sheet "{sheet.title}" has hidden rows or columns. They were read too.')
    return grid


def _rows(source: Source, sheet: Any) -> Iterator[list[object]]:
    sheet.reset_dimensions()  # some programs state a size that is wrong
    width, seen = 1, 0
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        row = [] if cells.count(None) == len(cells) else list(cells)
        while row and row[-1] is None:
            row.pop()
        width, seen = max(width, len(row)), seen + len(cells) + 1
        check_size(source.name, number, width if row and seen <= MAX_CELLS else -(-seen // number))
        yield row


def _put(source: Source, rows: list[list[object]], row: int, column: int, value: str) -> None:
    check_size(source.name, row + 1, column + 1)
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = value


def _text(value: object) -> str:
    """A number as Excel shows it, unless that would cut short a fraction such as a third."""
    if isinstance(value, float):
        shown = f"{value:.{_SHOWN_DIGITS}g}"
        return shown if len(shown) < _SHOWN_DIGITS else repr(value)
    return "" if value is None else str(value)


def _spread_merged(grid: Grid, xml: bytes) -> None:
    """A merged number holds for all its cells, and a merged name for all its rows."""
    assert grid.native is not None
    for first, top_text, last, bottom in _MERGE.findall(xml):
        top, left = int(top_text) - 1, column_number(first.decode())
        is_inside = top < grid.cells.shape[0] and left < grid.cells.shape[1]
        if is_inside and (grid.kinds[top, left] == notation.NUMBER or first == last):
            for layer in (grid.cells, grid.kinds, grid.native):
                layer[top : int(bottom), left : column_number(last.decode()) + 1] = layer[top, left]
