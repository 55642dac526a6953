"""What each table of the input is: costs, limits, a plan or a list of places."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simplex.formats.tables import vocabulary
from simplex.formats.tables.cells import identities
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import COLUMN, ROW, USUAL_AXIS, Frame
from simplex.formats.tables.grid import Area
from simplex.formats.tables.guards import is_plan
from simplex.formats.tables.matrix import is_matrix
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.places import coordinates
from simplex.formats.tables.routes import announced_ends, figure_of, is_routes, name_columns
from simplex.formats.tables.table import Table

AMOUNT_ROLES = ("supply", "demand", "balance", "capacity", "amount")


@dataclass(eq=False)
class Part:
    """`shape` is "routes", "matrix" or "list". `role` is what the first two hold, as far as is known."""

    columns: Columns
    shape: str
    role: str | None = None
    caption: str = ""

    @property
    def table(self) -> Table:
        return self.columns.table

    @cached_property
    def frame(self) -> Frame:
        """Of a matrix, without the lines that are labelled as amounts or totals."""
        frame = Frame.of(self.table)
        for role in (*USUAL_AXIS, "total"):
            for line in frame.announced(role):
                frame.peel(line, role)
        return frame

    @cached_property
    def sides(self) -> tuple[set[str], set[str]]:
        """The places at the two ends, where those are plain to see."""
        table = self.table
        if self.shape == "routes":
            ends = announced_ends(self.columns, "from") + announced_ends(self.columns, "to")
            ends = ends if len(ends) == 2 else name_columns(self.columns)
            starts, others = (table.column(end).places for end in ends) if len(ends) == 2 else ([], [])
        else:
            starts, others = (cells.places if cells else [] for cells in self.frame.names)
        return set(starts) - {""}, set(others) - {""}

    @property
    def is_whole(self) -> bool:
        """Whether it has both its supplies and its demands."""
        return self.shape == "matrix" and {"supply", "demand"} <= self.frame.margins.keys()


def sort_tables(tables: list[Columns], context: Context) -> list[Part]:
    parts = [Part(columns, _shape(columns)) for columns in tables]
    if sum(part.shape != "list" for part in parts) > 1:
        lists = [part for part in parts if part.shape == "matrix" and _is_list_with_extras(part, parts)]
        for part in lists if len(lists) < sum(part.shape != "list" for part in parts) else ():
            part.shape = "list"
    linked = [part for part in parts if part.shape != "list"]
    for part in linked:
        if part.shape == "routes":
            part.role = figure_of(part.columns)
        elif any(map(part.table.body.overlaps, part.table.grid.decisions)):
            part.role = "decisions"
        else:
            captions = _captions(
                part.table, is_alone=sum(other.table.grid is part.table.grid for other in linked) == 1
            )
            part.caption = next(filter(vocabulary.matrix_role, captions), "")
            part.role = vocabulary.matrix_role(part.caption)
    for part in linked if len(linked) > 1 else ():
        if (
            part.shape == "matrix"
            and part.role in (None, "plan")
            and any(_is_plan_of(part, own, context) for own in linked)
        ):
            part.role = "decisions"
    return parts


def _shape(columns: Columns) -> str:
    if is_routes(columns):
        return "routes"
    return "matrix" if is_matrix(columns.table) and not coordinates(columns.table) else "list"


def _captions(table: Table, *, is_alone: bool) -> list[str]:
    """The words that may say what a matrix holds, from the nearest."""
    above = [table.heading(column) for column in table.body.columns[:3] if column not in table.value_columns]
    names = [table.grid.stem] * is_alone
    return [*above[::-1], *table.titles[::-1], *names]


def _is_list_with_extras(part: Part, parts: list[Part]) -> bool:
    """Whether this has a column of amounts among others, whose headings name no place in another table."""
    table = part.table
    if table.heading_row is None:
        return len(table.body.columns) == 2
    margins = part.frame.margins.items()
    if any(
        line.axis == ROW and role != "total" and vocabulary.is_bare(part.frame.label(line))
        for role, line in margins
    ):
        return False
    if not any(map(part.columns.having, AMOUNT_ROLES)):
        return False
    extras = set(
        identities([h for c in table.value_columns if not vocabulary.quantity_role(h := table.heading(c))])
    )
    others = (other for other in parts if other is not part)
    return not any(
        extras
        & (other.sides[0] | (set() if any(map(other.columns.having, AMOUNT_ROLES)) else other.sides[1]))
        for other in others
    )


def _is_plan_of(part: Part, other: Part, context: Context) -> bool:
    """Whether a matrix has the places of another, and is all zeros or adds up to the amounts of either."""
    if part is other or other.shape != "matrix" or not all(map(set.issuperset, part.sides, other.sides)):
        return False
    height, width = other.frame.costs.shape
    block = Area(part.table.grid, part.frame.lines[ROW][:height], part.frame.lines[COLUMN][:width])
    if block.shape != (height, width) or min(block.shape) < 2:
        return False
    values = np.zeros(block.size)
    for row, own in zip(block.rows, values.reshape(block.shape), strict=True):
        is_number = block.row(row).kinds.ravel() == NUMBER
        own[is_number] = context.numbers.amounts(block.row(row).where(is_number))
    limits = [
        (line.axis, context.numbers.amounts(cells.where(cells.kinds == NUMBER)))
        for frame in (part.frame, other.frame)
        for role, line in frame.margins.items()
        if role != "total" and (cells := frame.along(line)).size
    ]
    ones = [(axis, np.ones(block.shape[1 - axis])) for axis in (ROW, COLUMN)]
    return any(is_plan(values.reshape(block.shape), amounts, axis) for axis, amounts in limits + ones)
