"""What each column of a list holds: as the user says, or else as its heading does."""

import re
import shlex

from simplex.errors import InvalidProblem
from simplex.formats.spreadsheets.book import column_number, letters
from simplex.formats.tables import vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import Lines, quoted, without
from simplex.formats.tables.options import each
from simplex.formats.tables.table import Table

_ROUTE_ROLES = ("from", "to", "cost", "capacity", "minimum")
_PAIRS = ("u v", "node 1 node 2")
"""Headings that name the ends of a route only together."""


class Columns:
    """The roles of one table's columns. Those that nobody takes are reported as left out."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table = table
        self.stated: dict[int, str] = {}
        self._context = context
        self._taken: set[int] = set()

    def having(self, role: str) -> list[int]:
        """The columns that hold a quantity, such as "cost" or "supply"."""
        return [column for column, given in self.stated.items() if given == role] or [
            column
            for column, heading in sorted(self.table.telling_headings.items())
            if vocabulary.quantity_role(heading) == role
            and self.is_free(column)
            and self._may_hold_numbers(column)
        ]

    def is_free(self, column: int) -> bool:
        return column not in self.stated and column not in self._taken

    def free(self) -> Lines:
        return without(self.table.body.columns, [*self.stated, *self._taken])

    def take(self, role: str, candidates: list[int] | None = None) -> int | None:
        """The one column for a role, if there is any."""
        found = self.having(role) if candidates is None else candidates
        if len(found) > 1:
            both = " and ".join(map(self.table.describe, found[:2]))
            offers = (Offer(self.option(role, column)) for column in found[:6])
            raise Doubt(f'{self.table.grid.name}: {both} could both be "{role}".', offers)
        self._taken.update(found)
        return next(iter(found), None)

    def option(self, role: str, column: int) -> str:
        """The option that gives a column a role."""
        heading = self.table.heading(column)
        if not heading or list(self.table.headings.values()).count(heading) > 1:
            heading = letters(column)
        return f"--column {shlex.quote(f'{role}={self._context.qualifier(self.table.grid)}{heading}')}"

    def doubt(self, column: int, cause: str, *meanings: tuple[str, str]) -> Doubt:
        """An error about a column, with a role to offer for each thing that it may mean."""
        offers = (Offer(self.option(role, column), meaning) for role, meaning in meanings)
        return Doubt(f"{self.table.grid.name}: {self.table.describe(column)} {cause}", offers)

    def report_rest(self) -> None:
        table, widths = self.table, self.table.grid.widths
        rest = [column for column in table.body.columns if column not in self._taken]
        rest = [column for column in rest if table.column(column).kinds.any()]
        for column in rest:
            cells = table.column(column)
            unheaded = (
                widths is not None and table.heading_row is not None and column >= widths[table.heading_row]
            )
            if unheaded and column in table.numeric_columns and column not in self.stated:
                raise cells.cell((cells.kinds != 0).argmax()).error(
                    "this row has more cells than there are headings. Is a comma in a number or a name?",
                    Offer(self.option("ignore", column), "if the column is of no account"),
                )
        note_left_out(table, rest, self._context)

    def _may_hold_numbers(self, column: int) -> bool:
        """Unlike "Cost centre" over names. "12 kg" counts, so that reading will refuse it."""
        return column not in self.table.text_columns or any(
            re.match(r"\W*\d", text) for text in self.table.column(column).distinct[0]
        )


def note_left_out(table: Table, columns: Lines, context: Context) -> None:
    if columns:
        context.notes.append(f"Left out: {', '.join(map(table.describe, columns))}{context.of(table.grid)}.")


def assign_columns(tables: list[Table], context: Context) -> dict[Table, Columns]:
    """Apply `--column` to the tables that it fits."""
    columns = {table: Columns(table, context) for table in tables}
    for table in tables:
        first = table.body.columns[:2]
        if " ".join(" ".join(vocabulary.words(table.heading(column))) for column in first) in _PAIRS:
            columns[table].stated.update(zip(first, ("from", "to"), strict=True))
    for role, given in context.options.columns.items():
        for reference in each(given):
            for table, column in _referred(role, reference, tables, context):
                columns[table].stated[column] = role
                table.ignored.update([column] if role == "ignore" else [])
    return columns


def _referred(role: str, reference: str, tables: list[Table], context: Context) -> list[tuple[Table, int]]:
    place, _, name = reference.rpartition("!")
    if place and (grid := context.grid(place)):
        tables = [table for table in tables if table.grid is grid]
    else:
        name = reference
    found = [
        (table, column)
        for table in tables
        for column, heading in table.headings.items()
        if heading.casefold() == name.casefold()
    ]
    if not found and re.fullmatch(r"[A-Za-z]{1,3}", name):
        found = [
            (table, column_number(name)) for table in tables if column_number(name) in table.body.columns
        ]
        if len(found) > 1 and role not in _ROUTE_ROLES:
            raise InvalidProblem(
                f"--column {role}={name} fits several tables. Write the file's or sheet's name first, "
                f"as in {shlex.quote(f'{role}={found[-1][0].grid.short_name}!{name}')}."
            )
    if not found:
        known = ", ".join(
            quoted(heading) for table in tables for heading in list(table.headings.values())[:12]
        )
        raise InvalidProblem(
            f"--column: there is no column {quoted(name)}. The headings are: {known or 'none'}."
        )
    if role in _ROUTE_ROLES:
        return [max(found, key=lambda place: (len(place[0].body.columns) > 2, len(place[0].body.rows)))]
    return found
