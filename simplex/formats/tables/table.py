"""The anatomy of one table: its title, its headings, its column of names and its body."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse

import numpy as np

from simplex.errors import InvalidProblem
from simplex.formats.spreadsheets.book import letters
from simplex.formats.tables import vocabulary
from simplex.formats.tables.blocks import blocks
from simplex.formats.tables.grid import Area, Grid, Lines, kept, quoted, without
from simplex.formats.tables.notation import EMPTY, NUMBER, TEXT
from simplex.formats.tables.numbers import not_a_number


@dataclass(eq=False)
class Table:
    """`block` is everything, `body` what stands under the headings. Columns are the grid's numbers."""

    block: Area
    body: Area
    titles: list[str]
    headings: dict[int, str]
    heading_row: int | None
    size: tuple[int, int] | None = None
    """What a first line such as "3 4" states."""
    ignored: set[int] = field(default_factory=set)
    _columns: dict[int, Area] = field(default_factory=dict)

    @property
    def grid(self) -> Grid:
        return self.block.grid

    @property
    def title(self) -> str:
        return " ".join(self.titles)

    @property
    def first_texts(self) -> list[str]:
        return Area(self.grid, self.block.rows[:100], self.block.columns[:10]).texts

    def column(self, number: int) -> Area:
        """Of the body. It is kept, with all that it has worked out."""
        return self._columns.setdefault(number, self.body.column(number))

    @cached_property
    def numeric_columns(self) -> Lines:
        """Those that hold a number."""
        return kept(self.body.columns, (self.body.kinds == NUMBER).any(0))

    @cached_property
    def text_columns(self) -> list[int]:
        """Those that hold text and no number."""
        kinds = self.body.kinds
        return list(kept(self.body.columns, (kinds == TEXT).any(0) & ~(kinds == NUMBER).any(0)))

    @cached_property
    def telling_headings(self) -> dict[int, str]:
        """All, or of many those that may be more than a name."""
        if self.heading_row is None or len(self.block.columns) == 1:
            return self.headings
        row = self.block.row(self.heading_row)
        lines = {*row.telling, *kept(row.columns, row.kinds.ravel() == EMPTY)}
        return {column: self.headings[column] for column in sorted(lines & self.headings.keys())}

    @cached_property
    def telling_labels(self) -> dict[int, str]:
        """The names of the rows, likewise. That of a margin may stand further out."""
        if self.label_column is None:
            return {}
        ends = {row: self.label(row) for row in (self.body.rows[0], *self.body.rows[-4:])}
        return self.column(self.label_column).telling | ends

    @cached_property
    def margin_roles(self) -> list[dict[int, str]]:
        """What the labels of some rows announce, and those of some columns."""
        return [
            {line: role for line, label in sorted(labels.items()) if (role := vocabulary.margin_role(label))}
            for labels in (self.telling_labels, self.telling_headings)
        ]

    @cached_property
    def label_column(self) -> int | None:
        """The column that names the rows."""
        first = self.body.columns[0]
        if first not in self.text_columns and self._holds_names(first):
            return first
        if self._numbers_a_group(self.numeric_columns[0]):
            return self.numeric_columns[0]
        found = [
            column for column in self.text_columns if column < self.numeric_columns[0]
        ] or self.text_columns
        if len(found) == 1:
            return found[0]

        def merit(column: int) -> tuple[int, bool]:
            names = self.column(column).distinct[0]
            return len(names) - ("" in names), not vocabulary.mentions(self.heading(column), vocabulary.CODE)

        return max(found, key=merit, default=None)

    @property
    def labels(self) -> list[str]:
        return [] if self.label_column is None else self.column(self.label_column).texts

    def label(self, row: int) -> str:
        if self.label_column is None:
            return ""
        is_margin = row == self.body.rows[0] or row in self.body.rows[-4:]
        outer = [column for column in self.text_columns if column < self.label_column and is_margin][-1:]
        return next(filter(None, (self.grid.text(row, own) for own in (self.label_column, *outer))), "")

    @cached_property
    def value_columns(self) -> Lines:
        """All but names and remarks. Text that stands among numbers stays in, to be refused when read."""
        leading = (column for column in self.numeric_columns[:9] if column < (self.label_column or 0))
        codes = [column for column in {*self.telling_headings, *leading} if self._is_code(column)]
        left_out = {self.label_column, *self.ignored, *(c for c in codes if c in self.numeric_columns)}
        numeric = without(self.numeric_columns, left_out) or [-1]

        def is_place(column: int) -> bool:
            """Whether a heading over nothing names a place that no route reaches, and is no remark."""
            if column > numeric[0]:
                return column < numeric[-1] or column - 1 in self.headings
            return self.headings[column] in self.labels

        def holds_values(column: int) -> bool:
            kinds = self.column(column).kinds
            if TEXT not in kinds:
                return bool(kinds.any()) or (column in self.headings and is_place(column))
            return numeric[0] < column < numeric[-1] or all(
                re.match(r"$|\W*\d", cell) for cell in self.column(column).distinct[0]
            )

        others = without(self.body.columns, [*self.numeric_columns, *left_out])
        return without(self.body.columns, [*left_out, *filterfalse(holds_values, others)])

    def heading(self, column: int) -> str:
        return self.headings.get(column, "")

    def describe(self, column: int) -> str:
        """A column as a message names it."""
        return f"column {letters(column)}" + (
            f" ({quoted(self.headings[column])})" if column in self.headings else ""
        )

    def _is_code(self, column: int) -> bool:
        """Whether a column only locates the places, or stands left of the names and numbers the rows."""
        if self.label_column is not None and vocabulary.is_address(
            self.heading(column), self.telling_headings.values()
        ):
            return True
        if self.label_column is None or column >= self.label_column:
            return False
        cells = self.column(column).texts
        return vocabulary.heads_names(self.heading(column)) or (cells[0] == "0" and is_series(cells))

    def _numbers_a_group(self, column: int) -> bool:
        """As 1, 2, 3 do beside one word such as "Plant", under no heading of their own."""
        before = [other for other in self.text_columns if other < column]
        if len(before) != 1 or column in self.headings or self.heading_row is None:
            return False
        numbers = self.column(column).where(self.column(column).kinds == NUMBER)
        return is_series(numbers.texts) and len(set(numbers.column(before[0]).texts) - {""}) <= 1

    def _holds_names(self, first: int) -> bool:
        """Whether a first column that is not plain text names the rows all the same."""
        column = self.column(first)
        is_bare = self.heading_row is None and (column.kinds == NUMBER).all()
        if is_bare and column.cell(0).texts[0] not in ("0", "1"):
            return False
        margins = {"", *filter(vocabulary.margin_role, column.telling.values())}
        names = [text for text in column.texts if text not in margins]
        kinds = column.kinds.ravel()
        if len(self.body.columns) < 2 or not names or self.body.columns[1] in self.text_columns:
            return False
        if vocabulary.margin_role(self.heading(first)):
            return False
        if len(names) < np.count_nonzero(kinds) or (kinds == TEXT).sum() >= max(2, (kinds == NUMBER).sum()):
            return True
        if self.heading_row is None:
            return is_series(names) and (kinds[0] == EMPTY or len(self.body.columns) == 2)
        return first not in self.headings or _is_corner(self.headings[first]) or not (kinds == NUMBER).any()


def is_series(texts: list[str]) -> bool:
    """Whether these count up from 0 or 1, as names do and amounts hardly ever."""
    if len(texts) < 2 or texts[0] not in ("0", "1"):
        return False
    return all(text == str(number) for number, text in enumerate(texts, int(texts[0])))


def find_tables(areas: list[Area]) -> list[Table]:
    tables = [_dissect(block) for area in areas for block in blocks(area)]
    tables = [table for table in tables if table.numeric_columns]
    for file in dict.fromkeys(area.grid.file for area in areas):
        if not any(table.grid.file == file for table in tables):
            raise _no_numbers([area.grid for area in areas if area.grid.file == file])
    return tables


def _no_numbers(grids: list[Grid]) -> InvalidProblem:
    for grid in grids:
        counts = np.bincount(grid.form.ravel(), minlength=len(texts := grid.forms()))
        forms = [form for form, text in enumerate(texts) if re.match(r"\W*\d", text)]
        if forms and len(grid.whole.columns) > 1:  # the first cell of the kind that is most common
            kinds = {form: re.sub(r"[\d.,]", "", texts[form]) for form in forms}
            usual = kinds[max(forms, key=counts.__getitem__)]
            cell = grid.whole.cell(np.isin(grid.form, [f for f in forms if kinds[f] == usual]).argmax())
            return not_a_number(cell, cell.texts[0])
    return InvalidProblem(f"{grids[0].file}: this is neither a DIMACS file nor a table with numbers in it.")


def _dissect(block: Area) -> Table:
    if size := _stated_size(block):
        block = Area(block.grid, block.rows[1:], block.columns)
    is_numbered = (block.kinds == NUMBER).any(1)
    first = int(is_numbered.argmax())
    numeric = kept(block.columns, (block.kinds == NUMBER).any(0))
    above = list(block.rows[:first])
    heading_row = max(above, key=lambda row: _heading_merit(block.row(row), numeric), default=None)
    named = 0 if heading_row is None else _heading_merit(block.row(heading_row), numeric)[0]
    if heading_row is not None and (named == 0 or _is_title(block.row(heading_row), numeric)):
        heading_row, named = None, 0
    if (later := _heading_among_numbers(block, first, named)) is not None:
        heading_row = later

    skipped = {
        row for row in above if heading_row is None or row < heading_row or _is_units(block.row(row), numeric)
    }
    last = block.rows[len(is_numbered) - 1 - int(is_numbered[::-1].argmax())]
    headings = {} if heading_row is None else _headings(block, heading_row, sorted(skipped))
    prose = {row for row in kept(block.rows, ~is_numbered) if _is_prose(block.row(row), row > last)}
    body = without(block.rows, [heading_row, *skipped, *prose])
    above_body = (
        zip(block.columns, block.row(row).texts, strict=True) for row in sorted(skipped - {heading_row})
    )
    titles = [" ".join(text for c, text in cells if text and text != headings.get(c)) for cells in above_body]
    return Table(block, Area(block.grid, body, block.columns), titles, headings, heading_row, size)


def _stated_size(block: Area) -> tuple[int, int] | None:
    """A first line such as "3 4" may give the size of the costs, with or without amounts."""
    stated = block.row(block.rows[0]).where(block.kinds[0]).texts
    rows, columns = len(block.rows) - 1, len(block.columns)
    if len(stated) != 2 or not all(text.isdecimal() and len(text) < 10 for text in stated) or columns < 3:
        return None
    height, width = map(int, stated)
    fits = (rows, columns) in ((height, width), (height + 1, width + 1), (height + 2, max(height, width)))
    return (height, width) if fits else None


def _heading_merit(row: Area, numeric: Lines) -> tuple[int, int]:
    """Headings differ from one another, unlike units and the names of groups, and use known words."""
    distinct = set(Area(row.grid, row.rows, numeric).texts) - {""}
    told = row.telling.values()
    return len(distinct), sum(
        bool(vocabulary.heads_names(text) or vocabulary.quantity_role(text)) for text in told
    )


def _is_title(row: Area, numeric: Lines) -> bool:
    filled = [text for text in row.texts if text]
    return len(filled) == 1 and len(numeric) > 1 and not (vocabulary.is_bare(filled[0]) and not row.texts[0])


def _is_units(row: Area, numeric: Lines) -> bool:
    """Whether a row between the headings and the numbers belongs to the headings."""
    beside = Area(row.grid, row.rows, without(row.columns, numeric)).texts
    return all(re.fullmatch(r"|\W+|[(\[].*|units?|text", text, re.IGNORECASE) for text in beside) and (
        TEXT in row.kinds or (bool(beside) and not any(beside))
    )


def _is_prose(row: Area, is_last: bool) -> bool:
    """Whether a row without numbers is a comment, a footnote or the caption of a total."""
    filled = row.where(row.kinds.ravel() != EMPTY).texts
    return filled[0].startswith("#") or (len(filled) == 1 and (is_last or vocabulary.is_total(filled[0])))


def _is_corner(text: str) -> bool:
    """Whether this would stand above the names of the rows, and not be one of them."""
    return (
        vocabulary.heads_names(text)
        or not any(map(str.isalnum, text))
        or ("\\" in text and not vocabulary.mentions(text, vocabulary.SUPPLY))
        or vocabulary.quantity_role(text) in ("cost", "measure", "gain")
    )


def _heading_among_numbers(block: Area, first: int, named_above: int) -> int | None:
    """Headings that are numbers themselves, or that stand under a row of amounts."""
    rows = [block.row(row) for row in block.rows[first : first + 3]]
    if len(rows) == 3 and rows[0].kinds[0, 0] != NUMBER and named_above < 2:
        under_amounts = rows[1].kinds[rows[0].kinds == NUMBER]
        if (under_amounts != NUMBER).all() and (under_amounts == TEXT).any():
            return rows[1].rows[0]
        if not rows[1].texts[0] and is_series([text for text in rows[1].texts if text]):
            return rows[1].rows[0]
    if len(rows) < 2:
        return None
    if named_above and _numbers_columns(block.row(block.rows[first - 1]), rows[0]):
        return rows[0].rows[0]
    kinds, texts = rows[0].kinds.ravel(), np.array(rows[0].texts, object)
    numbers = texts[kinds == NUMBER].tolist()
    over_numbers = texts[1:][((kinds == TEXT) & (rows[1].kinds.ravel() == NUMBER))[1:]].tolist()
    if texts.tolist() == ["", "0"] and not named_above:  # how pandas saves a series
        return rows[0].rows[0]
    if kinds[0] == NUMBER and not over_numbers:
        return None
    if len(numbers) + len(over_numbers) <= named_above or len(set(numbers)) < len(numbers):
        return None
    is_heading = (
        any(map(vocabulary.margin_role, over_numbers[:9] + over_numbers[-9:]))
        or (is_series(numbers) and kinds[0] != NUMBER and _is_corner(texts[0]))
        or (
            _are_years(numbers)
            and (len(numbers) > 2 or _is_corner(texts[0]))
            and not vocabulary.margin_role(texts[0])
        )
        or (len(numbers) > 1 and vocabulary.heads_names(texts[0]) and all(map(str.isdigit, numbers)))
    )
    return rows[0].rows[0] if is_heading else None


def _are_years(texts: list[str]) -> bool:
    if len(texts) < 2 or not all(re.fullmatch(r"(19|20)\d\d", text) for text in texts):
        return False
    return set(np.diff(list(map(int, texts))).tolist()) in ({1}, {-1})


def _numbers_columns(above: Area, row: Area) -> bool:
    """As 1, 2, 3 do under the name of their group, which stands over just one of them."""
    is_number = row.kinds.ravel() == NUMBER
    is_grouped = np.count_nonzero(above.kinds.ravel()[is_number]) <= 1
    is_merged = np.array(row.texts, object) == np.array(above.texts, object)
    is_alone = (is_number | is_merged | (row.kinds.ravel() == EMPTY)).all()
    return bool(is_grouped and is_alone and not is_number[0] and is_series(row.where(is_number).texts))


def _headings(block: Area, heading_row: int, others: Lines) -> dict[int, str]:
    """The row of headings, with its gaps filled by "Supply" and the like from a neighbouring row."""
    headings: dict[int, str] = {}
    for row in (row for row in others if abs(row - heading_row) == 1):
        cells = list(zip(block.columns, block.row(row).texts, strict=True))
        roles = (vocabulary.margin_role, vocabulary.quantity_role)
        above = sum(map(bool, block.row(row).texts)) > 1  # one text alone is a title
        headings |= {
            c: text for c, text in cells[1:] if text and any(role(text) for role in roles[: 1 + above])
        }
    cells = list(zip(block.columns, block.row(heading_row).texts, strict=True))
    return headings | {column: text for column, text in cells if text}
