"""Excel's binary workbooks: their size, errors and merged cells. Their formulas are not read."""

import struct
from collections.abc import Iterator

from simplex.formats.spreadsheets.archive import Archive
from simplex.formats.spreadsheets.book import COLUMNS, ROWS, Book, Error, Sheet, Span, check_size
from simplex.formats.spreadsheets.calamine import MAX_CELLS, with_values
from simplex.formats.spreadsheets.tokens import ERRORS

_ROW, _NAME, _DIMENSIONS, _SHEET, _MERGED = 0, 39, 148, 156, 176
_VALUES, _FAULTS = range(2, 12), (3, 11)


def read_xlsb(archive: Archive, main: str) -> Book:
    book, related = Book(archive.source, "xlsb", []), archive.related(main)
    for kind, body in _records(archive.read(main)):
        if kind == _SHEET:
            link, end = _text(body, 8)
            form, part = related.get(link, ("", ""))
            if form == "worksheet":
                book.sheets.append(_sheet(book.file, _text(body, end)[0], archive.read(part)))
        elif kind == _NAME:
            book.hides_model |= _text(body, 9)[0].casefold() == "solver_adj"
    return with_values(book)


def _sheet(file: str, name: str, data: bytes) -> Sheet:
    sheet, row, height, width = Sheet(name), 0, 0, 0
    for kind, body in _records(data):
        if kind == _ROW:
            row = int.from_bytes(body[:4], "little")
        elif kind in _VALUES:
            column = int.from_bytes(body[:4], "little")
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _FAULTS:
                sheet.values[row, column] = Error(ERRORS.get(body[8], "#N/A"))
        elif kind == _DIMENSIONS:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            if not (top <= bottom < ROWS and left <= right < COLUMNS):
                raise ValueError("a sheet states a size that no sheet has")
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            sheet.merged.append(Span(top, left, bottom, right))
    check_size(file, height, width, MAX_CELLS)
    if height > ROWS or width > COLUMNS:
        raise ValueError("a cell lies outside its sheet")
    return sheet


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : (at := at + size)]


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, while the eighth is set."""
    number = 0
    for count, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, at + count + 1
    raise ValueError("a record is cut short")


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
