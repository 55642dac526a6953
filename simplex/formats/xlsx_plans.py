"""Plans as Excel workbooks. A name keeps every character, and cannot become a formula."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from simplex._base import require
from simplex._model import Shipments
from simplex._numbers import MANTISSA_BITS, Exact, decimal_text
from simplex._present.columns import Column, Labels, Table
from simplex._present.plan import Plan, row_count, title
from simplex._solution import Solution
from simplex.errors import InvalidProblem
from simplex.formats.listing import describe

EXCEL_ROWS = 2**20
_MATRIX_CELLS, _MATRIX_COLUMNS = 40_000, 1000
"""The largest plan that also gets a sheet as a matrix."""

_WIDTHS, _WIDTH_SAMPLE = (8, 40), 200
_DIGITS_SHOWN, _LONGEST_TEXT = 15, 32_767  # Excel's limits
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
"""What XML cannot hold, and what would be taken for the start of an escape."""


def write_xlsx(solution: Solution, file: IO[bytes]) -> None:
    openpyxl, plan = require("openpyxl", "tables"), solution._plan(1)
    tables = {
        title(name): table for name, table in plan.tables.items() if table is plan.answer or row_count(table)
    }
    if max(map(row_count, tables.values())) >= EXCEL_ROWS:
        raise InvalidProblem(
            f"The plan has more than the {EXCEL_ROWS:,} rows of a sheet. Write .csv or .json."
        )
    book = openpyxl.Workbook(write_only=True)
    _add_sheet(book, "Summary", list(_summary(plan)))
    for name, table in tables.items():
        _add_sheet(book, name, _rows(table))
    if plan.shipments is not None:
        height, width = plan.shipments.shape
        if height * width <= _MATRIX_CELLS and width <= _MATRIX_COLUMNS:
            _add_sheet(book, "Matrix", _matrix(plan.shipments, plan))
    book.save(file)


def _summary(plan: Plan) -> Iterator[Sequence[object]]:
    yield [plan.objective, _number(plan.total)]
    yield from ([caption, _number(total)] for caption, total in plan.left_over().items())
    yield ["Problem", describe(plan.problem).text]
    yield from (["Input", line] for line in plan.problem.reading)


def _rows(table: Table) -> Iterator[Iterable[object]]:
    yield list(map(title, table))
    yield from zip(*map(_values, table.values()), strict=True)


def _matrix(shipments: Shipments, plan: Plan) -> Iterator[Iterable[object]]:
    starts, ends = plan.answer["from"], plan.answer["to"]
    assert isinstance(starts, Labels) and isinstance(ends, Labels)
    height, width = shipments.shape
    yield ["From \\ To", *_values(Labels(ends.names, np.arange(width)))]
    for name, amounts in zip(
        _values(Labels(starts.names, np.arange(height))), shipments.toarray().tolist(), strict=True
    ):
        yield [name, *(_number(amount) if amount else None for amount in amounts)]


def _values(column: Column) -> Sequence[object]:
    if isinstance(column, Labels):
        return [n if isinstance(n, int) and abs(n) < 10**_DIGITS_SHOWN else str(n) for n in column.tolist()]
    values = column.toarray().tolist() if column.is_float else column.tolist()
    absent = [False] * len(values) if column.missing is None else column.missing.tolist()
    return [None if is_absent else _number(value) for value, is_absent in zip(values, absent, strict=True)]


def _number(value: Exact | float) -> float | str:
    """What Excel would round to another whole number, or to 0, is written as text."""
    if isinstance(value, int) and abs(value) <= 2**MANTISSA_BITS:
        return value
    is_held = not value or sys.float_info.min <= max(value, -value) <= 2**MANTISSA_BITS
    return float(value) if is_held else decimal_text(value)


def _text(text: str) -> str:
    """The format's own escapes, which a spreadsheet turns back into the characters."""
    escaped = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if len(escaped) > _LONGEST_TEXT:
        raise InvalidProblem(f"The name {text[:20]!r}... is too long for a cell. Write .csv or .json.")
    return escaped


def _add_sheet(book: Any, name: str, rows: Iterable[Iterable[object]]) -> None:
    """The first row is bold, and stays in view."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet, rows = book.create_sheet(name), iter(rows)
    sample = list(islice(rows, _WIDTH_SAMPLE))
    for number, column in enumerate(zip(*sample, strict=True), 1):
        longest = max(len(str(value or "")) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(longest + 2, _WIDTHS[0]), _WIDTHS[1]
        )
    sheet.freeze_panes = "A2"

    def cell(value: object, is_heading: bool) -> object:
        if not is_heading and not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, _text(value) if isinstance(value, str) else value)
        if made.data_type in ("f", "e"):  # openpyxl takes "=A1" for a formula, and "#N/A" for an error
            made.data_type, made.quotePrefix = "s", True
        if is_heading:
            made.font = Font(bold=True)
        return made

    with closing(sheet):
        for number, row in enumerate(chain(sample, rows)):
            sheet.append([cell(value, number == 0) for value in row])
