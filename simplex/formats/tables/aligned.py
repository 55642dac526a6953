"""Cells from text whose columns are parted by spaces."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from simplex.formats.source import Source
from simplex.formats.tables.notation import MARK, NUMBER, TEXT, kind, kinds, shape

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|[-+$€£]?[\d.,\']+(?!\S)|\S+(?: \S+)*')
"""A number, or words with single spaces between them."""

_SAMPLE_LINES, _SAMPLE_LETTERS, _SAMPLE_CELLS = 60, 2000, 6000

Spans = list[tuple[int, int]]


def aligned_rows(source: Source, text: str) -> list[list[str]]:
    if not text.isascii():  # a no-break space keeps a number together, and is otherwise like any other
        text = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}(?!\d))", "'", text).replace("\xa0", " ")
    if counted := _counted_square(text):
        return counted
    rows: list[list[str]] = []
    for paragraph in _paragraphs(text.expandtabs().split("\n")):
        rows += _align(source, paragraph, len(rows))
    return rows


def _counted_square(text: str) -> list[list[str]] | None:
    """OR-Library's assignments: n alone on a line, then n × n numbers wrapped anyhow."""
    count = re.match(r"\s*(\d{1,6}) *\n(?=\s*\S+ +\S)", text)
    if count is None:
        return None
    size, numbers = int(count[1]), text[count.end() :].split()
    if len(numbers) != size * size:
        return None
    return [[], *(numbers[start : start + size] for start in range(0, len(numbers), size))]


def _paragraphs(lines: list[str]) -> Iterator[list[str]]:
    """Runs of lines that share their columns. One ends where words follow an empty line."""
    start = 0
    for number in range(1, len(lines)):
        if not lines[number - 1].strip() and lines[number].strip() and not _count_numbers(lines[number]):
            yield lines[start:number]
            start = number
    yield lines[start:]


def _count_numbers(text: str) -> int:
    return kinds(text[:_SAMPLE_LETTERS].split()).count(NUMBER)


def _is_prose(line: str, *, is_first: bool) -> bool:
    """Whether a line with numbers in it is a title or a footnote. A row of a table ends in a number."""
    words = line[:_SAMPLE_LETTERS].split()
    return 2 * _count_numbers(line) < len(words) and (is_first or kind(words[-1]) == TEXT)


def _may_be_vector(number: int, data: list[int], row: list[str], *, is_sized: bool) -> bool:
    """Whether an odd line is one of two vectors that stand above or below a matrix, or under its size."""
    return number in (*data[:2], *data[2:3] * is_sized, *data[-2:]) and set(kinds(row)) == {NUMBER}


def _fields(pattern: re.Pattern[str], line: str) -> list[str]:
    if '"' in line:
        return [field.strip('"') for field in pattern.findall(line)]
    return line.split() if pattern is _WORD else pattern.findall(line)


def _align(source: Source, lines: list[str], offset: int) -> list[list[str]]:
    """Split lines into fields, and give those of an incomplete line their columns."""
    pattern = _PHRASE if _has_wide_gaps(lines) else _WORD
    rows = [_fields(pattern, line) for line in lines]
    data = [number for number, row in enumerate(rows) if any(kind(shape(field)) == NUMBER for field in row)]
    if not data:
        return [[line.strip()] for line in lines]
    widths = Counter(len(rows[number]) for number in data)
    width = max(widths, key=lambda count: (widths[count], count))
    width += width + 1 in widths
    full = [number for number in data if len(rows[number]) == width]
    spans = _column_spans(
        list(pattern.finditer(lines[number]))
        for number in full[: max(3, _SAMPLE_CELLS // width)][:_SAMPLE_LINES]
    )
    for number, row in enumerate(rows):
        if len(row) in (0, width):
            continue
        if (placed := _placed(lines[number], spans, is_above=number < full[0])) is not None:
            rows[number] = placed
        elif number not in data or _is_prose(lines[number], is_first=not any(rows[:number])):
            rows[number] = [lines[number].strip()]
        elif (len(row) > width or full[0] < number < full[-1]) and not _may_be_vector(
            number, data, row, is_sized=len(rows[data[0]]) == 2
        ):
            raise source.error(
                f"it has {len(row)} fields where line {offset + full[0] + 1} has {width}, and they do not "
                "line up. Put two spaces between columns, and a dash for a forbidden route.",
                offset + number + 1,
            )
    return rows


def _has_wide_gaps(lines: list[str]) -> bool:
    """Whether two spaces or more set off the names, so that one space may stand inside a name."""
    ends = lines[:_SAMPLE_LINES] + lines[_SAMPLE_LINES:][-3:]
    sample = [line.strip()[:_SAMPLE_LETTERS] for line in ends if _count_numbers(line)]
    if 2 * sum("  " in line for line in sample) <= len(sample):
        return False
    split = [_PHRASE.findall(line) for line in sample]
    if any(
        sum(kind(word) in (NUMBER, MARK) for word in field.split()) > 1
        for row in split
        for field in row
        if " " in field
    ):
        return False
    phrases, words = (max(Counter(map(len, rows)).values()) for rows in (split, map(str.split, sample)))
    return phrases >= words and any(" " in field for row in split for field in row)


def _column_spans(lines: Iterable[list[re.Match[str]]]) -> Spans:
    columns = zip(*lines, strict=True)
    return [(min(cell.start() for cell in cells), max(cell.end() for cell in cells)) for cells in columns]


def _placed(line: str, spans: Spans, *, is_above: bool) -> list[str] | None:
    """An odd line as a full row: by where its fields stand, or as headings that lack only the first."""
    for pattern in (_PHRASE, _WORD) if "  " in f" {line.rstrip()}" else ():
        if (row := _by_position(pattern.finditer(line), spans)) is not None:
            return row
    is_indented = not line[: spans[0][1]].strip()
    for pattern in (_PHRASE, _WORD) if is_indented or (is_above and kind(line.split()[0]) != NUMBER) else ():
        fields = _fields(pattern, line)
        if len(fields) > 1 and len(spans) - len(fields) in (0, 1):
            return [""] * (len(spans) - len(fields)) + fields
    return None


def _by_position(fields: Iterable[re.Match[str]], spans: Spans) -> list[str] | None:
    """None unless each field stands under one column of its own."""
    row, column = [""] * len(spans), 0
    for field in fields:
        while column < len(spans) and spans[column][1] <= field.start():
            column += 1
        under = [start < field.end() for start, _ in spans[column : column + 2]]
        if under not in ([True], [True, False]) or row[column]:
            return None
        row[column] = field[0].strip('"')
    return row[: column + 1]
