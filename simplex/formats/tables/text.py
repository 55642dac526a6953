"""Cells from text: delimited (CSV, TSV, Markdown) or aligned with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from simplex.errors import InvalidProblem
from simplex.formats.source import Source
from simplex.formats.spreadsheets.book import MAX_CELLS, check_size
from simplex.formats.tables import notation
from simplex.formats.tables.aligned import aligned_rows
from simplex.formats.tables.cells import Cells, packed, positions
from simplex.formats.tables.grid import Grid

DELIMITERS = "\t;|,"
"""In order of preference, where two split a file equally well."""

SPACES = " "

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_DECLARATION = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=\n)', re.IGNORECASE)
_DECORATION = re.compile(rb"^(?:```.*|[|+][-=:|+ ]*--[-=:|+ ]*|[-=_]{4}[-=_+| ]*)$", re.MULTILINE)
_SAMPLE_LINES, _SAMPLE_LETTERS, _SAMPLE_BYTES = 60, 500, 2**16


def read_text(source: Source, delimiter: str | None) -> Grid:
    data = source.utf8()
    if declared := _DECLARATION.match(source.opening):
        data, delimiter = data[len(declared[0].encode()) :], delimiter or declared[1]
    ends = data[:_SAMPLE_BYTES] + data[-_SAMPLE_BYTES:]
    if any(rule in ends for rule in (b"```", b"--", b"====", b"____")):
        data = _DECORATION.sub(b"", data)
    delimiter = _find_delimiter(data) if delimiter is None else _named_delimiter(delimiter)
    _check_fields(source, data, delimiter)
    if delimiter == "\t" and _is_padded([line.split("\t") for line in _first_lines(data, _SAMPLE_LINES)]):
        data = re.sub(b"\t+", b"\t", data)
    if delimiter == SPACES:
        grid = Grid.of(source.name, aligned_rows(source, data.decode()))
    else:
        grid = _split(source, data, delimiter) or Grid.of(
            source.name, _delimited_rows(source, data.decode(), delimiter)
        )
    grid.delimiter = delimiter
    if source.encoding_is_guessed:
        grid.remarks.append(
            f"{source.name} is not UTF-8 and was read as {source.encoding}. "
            "If names look wrong, give --encoding."
        )
    return grid


def _first_lines(data: bytes, count: int) -> Iterator[str]:
    return (line.decode().rstrip("\n") for line in islice(io.BytesIO(data), count))


def _check_fields(source: Source, data: bytes, delimiter: str) -> None:
    """Count the cells of a long text before any is made. A pair of quotes may hide a delimiter."""
    if len(data) <= MAX_CELLS:
        return
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    if delimiter == SPACES:
        fields = sum(len(piece[0].split()) for piece in re.finditer(rb"(?s).{1,1000000}\S*", data))
    else:
        fields = data.count(delimiter.encode()) - data.count(b'"') // 2 + lines
    check_size(source.name, lines, -(-fields // lines))


def _split(source: Source, data: bytes, delimiter: str) -> Grid | None:
    """All cells at once. None if a quotation mark is astray, or a quoted cell has several lines."""
    if not (delimiter == "\t" or (delimiter.isascii() and delimiter.isprintable())):
        return None
    data = packed(data if data.endswith(b"\n") else data + b"\n", delimiter + "\n")
    codes = np.frombuffer(data, np.uint8)
    ends = positions(data, lambda own: (own == ord(delimiter)) | (own == ord("\n")) | (own == ord('"')))
    signs = codes[ends]
    if quotes := np.count_nonzero(is_mark := signs == ord('"')):
        is_inside = np.logical_xor.accumulate(is_mark)
        if (signs[is_inside] == ord("\n")).any():
            return None
        doubles = ends[1:][(np.diff(ends) == 1) & is_mark[1:] & is_mark[:-1] & is_inside[1:]]
        ends, signs = ends[~(is_inside | is_mark)], signs[~(is_inside | is_mark)]
        if len(doubles):  # "" for one mark
            codes, quotes = np.delete(codes, doubles), quotes - 2 * len(doubles)
            data, ends = codes.tobytes(), ends - np.searchsorted(doubles, ends)
    cells = Cells.ending_at(data, ends)
    if quotes:
        is_quoted = (codes[cells.starts] == ord('"')) & (codes[cells.starts + cells.lengths - 1] == ord('"'))
        if 2 * np.count_nonzero(is_quoted) != quotes:
            return None
        cells = Cells(data, cells.starts + is_quoted, cells.lengths - is_quoted - is_quoted).trimmed()
    return Grid.from_cells(source.name, cells, np.diff(np.flatnonzero(signs == ord("\n")), prepend=-1))


def _is_padded(rows: list[list[str]]) -> bool:
    """Whether runs of tabs line up the columns: rows differ in their fields, but not in their values."""
    body = [row for row in rows if notation.NUMBER in notation.kinds(row[:_SAMPLE_LETTERS])]
    ends = {max(place for place, cell in enumerate(row) if cell) for row in body[:-1] or body}
    return (
        len(ends) > 1
        and len(set(map(len, body[:-1]))) > 1
        and len({sum(map(bool, row)) for row in body[:-1]}) == 1
    )


def _named_delimiter(name: str) -> str:
    delimiter = _NAMED_DELIMITERS.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InvalidProblem(f'--delimiter is one character, "tab" or "space", not "{name}".')
    return delimiter


def _find_delimiter(data: bytes) -> str:
    """The one that sets the most numbers free, and leaves the fewest delimiters inside other cells."""
    lines = (line[:_SAMPLE_LETTERS] for line in _first_lines(data, 10 * _SAMPLE_LINES))
    numbered = islice((line for line in lines if re.search(r"\d", line)), _SAMPLE_LINES)
    sample = [notation.shape(re.sub(r'"[^"]*"', _masked, line)) for line in numbered]

    def merit(delimiter: str) -> int:
        return sum(
            count
            if notation.kind(cell.strip()) == notation.NUMBER
            else -count * any(map(cell.count, DELIMITERS))
            for cell, count in Counter(delimiter.join(sample).split(delimiter)).items()
        )

    present = [mark for mark in DELIMITERS if any(mark in line for line in sample)]
    return max([*present, SPACES], key=merit) if sample else ","


def _masked(quoted: re.Match[str]) -> str:
    return "9" if notation.kind(quoted[0][1:-1].strip()) == notation.NUMBER else "q"


def _delimited_rows(source: Source, text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, delimiter):
                raise source.error('a quotation mark (") is opened and not closed.', line)
            rows.append(row)
            line = reader.line_num + 1
    except csv.Error:
        raise source.error("a cell is too long. Is a quotation mark left open?", line) from None
    return rows


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines looks like rows of the table, not like a name with a line break."""
    return any(re.search(rf"\n.*{re.escape(delimiter)} *\d", cell) for cell in row)
