"""A cost matrix with the rows and columns around it."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from simplex.formats.spreadsheets.book import letters
from simplex.formats.tables import vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import Area, Lines, quoted, without
from simplex.formats.tables.numbers import rough_sum
from simplex.formats.tables.table import Table

ROW, COLUMN = 0, 1
USUAL_AXIS = {"supply": COLUMN, "demand": ROW}


class Line(NamedTuple):
    axis: int
    number: int

    def __str__(self) -> str:
        return f"row {self.number + 1}" if self.axis == ROW else f"column {letters(self.number)}"


@dataclass
class Frame:
    """A matrix from which margins are peeled. The lines that remain hold the costs."""

    table: Table
    lines: list[Lines]
    margins: dict[str, Line] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> "Frame":
        return cls(table, [table.body.rows, table.value_columns])

    @classmethod
    def inner(cls, table: Table) -> "Frame":
        """Without the lines that are labelled as amounts or totals."""
        frame = cls.of(table)
        for role in (*USUAL_AXIS, "total"):
            for line in frame.announced(role):
                frame.peel(line, role)
        return frame

    @property
    def costs(self) -> Area:
        return Area(self.table.grid, self.lines[ROW], self.lines[COLUMN])

    @property
    def names(self) -> tuple[Area | None, Area | None]:
        """The cells that name the rows and the columns."""
        table, (rows, columns) = self.table, self.lines
        return (
            None if table.label_column is None else Area(table.grid, rows, [table.label_column]),
            None if table.heading_row is None else Area(table.grid, [table.heading_row], columns),
        )

    def label(self, line: Line) -> str:
        return (self.table.label, self.table.heading)[line.axis](line.number)

    def describe(self, line: Line) -> str:
        return f"{line} ({quoted(self.label(line))})" if self.label(line) else str(line)

    def is_labelled(self, axis: int) -> bool:
        may_be = self.table.label_column is not None if axis == ROW else bool(self.table.headings)
        return may_be and any(self.label(Line(axis, number)) for number in self.lines[axis])

    def is_unnamed(self, line: Line) -> bool:
        """Whether a line lacks the name that its neighbours have."""
        label = self.label(line)
        return self.is_labelled(line.axis) and (not label or vocabulary.is_total(label))

    def along(self, line: Line, but: Collection[int] = ()) -> Area:
        """The cells of a line that stand beside the costs."""
        across = without(self.lines[1 - line.axis], but)
        return Area(
            self.table.grid, *(([line.number], across) if line.axis == ROW else (across, [line.number]))
        )

    def edges(self, axis: int) -> list[Line]:
        """The last line and the first."""
        numbers = self.lines[axis]
        return [Line(axis, numbers[-1]), Line(axis, numbers[0])] if len(numbers) > 1 else []

    def peel(self, line: Line, role: str | None = None) -> None:
        self.lines[line.axis] = without(self.lines[line.axis], [line.number])
        if role is not None:
            self.margins[role] = line

    def announced(self, role: str) -> list[Line]:
        """The lines whose labels announce a role. "Acme Supply" counts only for want of "Supply"."""
        lines = [
            Line(axis, number)
            for axis, roles in enumerate(self.table.margin_roles)
            for number, own in roles.items()
            if own == role and number in self.lines[axis]
        ]
        bare = [line for line in lines if vocabulary.is_bare(self.label(line))]
        return lines if role == "total" else bare or [line for line in lines if self._is_outer(line)]

    def _is_outer(self, line: Line) -> bool:
        numbers = self.lines[line.axis]
        place = bisect_left(numbers, line.number)
        sides = (numbers[:place], numbers[place + 1 :])
        return any(
            all(vocabulary.margin_role(self.label(Line(line.axis, n))) for n in side) for side in sides
        )


def line_sum(line: Area, context: Context) -> Decimal:
    """Of the numbers in one row or column, whatever else it holds."""
    return rough_sum(context.numbers.loosely(line).ravel())


def question(frame: Frame, context: Context, cause: str, guess: tuple[Line, Line] | None = None) -> Doubt:
    """An error that offers the likeliest ranges."""
    table, known = frame.table, {line.axis: line for line in frame.margins.values()}
    offers = []
    if guess is None and COLUMN not in known and ROW in known and table.label_column in table.numeric_columns:
        known[COLUMN] = Line(COLUMN, table.label_column or 0)
    if (
        guess is None
        and min(frame.costs.shape) > 1
        and all(axis in known or not frame.is_labelled(axis) for axis in (ROW, COLUMN))
    ):
        guess = known.get(ROW, frame.edges(ROW)[0]), known.get(COLUMN, frame.edges(COLUMN)[0])
    if guess is not None:
        row, column = guess
        supply, demand = frame.along(column, [row.number]), frame.along(row, [column.number])
        if supply.size and demand.size:
            options = f"--supply {context.reference(supply)} --demand {context.reference(demand)}"
            offers.append((options, f"if {column} holds the supplies and {row} the demands"))
    if not frame.margins:
        offers.append(("--layout assignment", "if each row is to be paired with one column"))
    if not frame.margins and 3 <= len(table.body.columns) <= 6 and not table.labels:
        roles = zip(("from", "to", "cost"), map(letters, table.body.columns), strict=False)
        offers.append((" ".join(f"--column {role}={own}" for role, own in roles), "if each row is a route"))
    advice = "Label the amounts Supply and Demand, name their cells, or add the files that hold them."
    return table.block.error(f"{cause} {advice}", *(Offer(*words, is_guess=True) for words in offers))
