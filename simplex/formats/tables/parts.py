"""What each table of the input is: costs, limits, a plan or a list of places."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simplex._numbers import Array
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import after_signs
from simplex.formats.tables.cells import identities
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import COLUMN, ROW, USUAL_AXIS, Frame
from simplex.formats.tables.grid import Area
from simplex.formats.tables.guards import is_plan
from simplex.formats.tables.matrix import is_matrix
from simplex.formats.tables.places import coordinates
from simplex.formats.tables.routes import announced_ends, figure_of, is_routes, name_columns
from simplex.formats.tables.table import Table

AMOUNT_ROLES = ("supply", "demand", "balance", "capacity", "amount")
LIMIT_ROLES = ("capacity", "minimum")
_MOST_COMPARED = 20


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
        return Frame.inner(self.table)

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
    def ends(self) -> tuple[set[str], set[str]]:
        """The sides, in the order that a matrix's margins give them."""
        margins = {} if self.shape == "routes" else self.frame.margins
        is_turned = any(line.axis != USUAL_AXIS.get(role, line.axis) for role, line in margins.items())
        return self.sides[::-1] if is_turned else self.sides

    @property
    def is_whole(self) -> bool:
        """Whether it has both its supplies and its demands."""
        return self.shape == "matrix" and {"supply", "demand"} <= self.frame.margins.keys()


def sort_tables(tables: list[Columns], context: Context) -> list[Part]:
    parts = [Part(columns, _shape(columns)) for columns in tables]
    linked = [part for part in parts if part.shape != "list"]
    for part in parts if linked else ():
        if part.shape == "list" and len(part.table.body.rows) == 1 and _heads_places(part, linked):
            has_own = any(line.axis == COLUMN for line in part.frame.margins.values())
            part.shape = "matrix" if has_own else "list"  # a stage with one source
    rivals = [part for part in linked if part.shape == "matrix" and len(linked) > 1]
    lists = [part for part in rivals if _is_list_with_extras(part, parts)]
    for part in lists if len(lists) < len(linked) else ():
        part.shape = "list"
    linked = [part for part in parts if part.shape != "list"]
    neighbours = Counter(part.table.grid for part in linked)
    for part in linked:
        if part.shape == "routes":
            part.role = figure_of(part.columns)
        elif any(map(part.table.body.overlaps, part.table.grid.decisions)):
            part.role = "decisions"
        else:
            captions = _captions(part.table, is_alone=neighbours[part.table.grid] == 1)
            part.caption = next(filter(vocabulary.matrix_role, captions), "")
            part.role = vocabulary.matrix_role(part.caption)
    matrices = [part for part in linked if part.shape == "matrix"]
    for part in (part for part in matrices if part.role != "decisions" and len(linked) > 1):
        others = [other for other in matrices[:_MOST_COMPARED] if other is not part]
        if any(_is_plan_of(part, other, context) for other in others):
            part.role = "decisions"
        elif part.role == "plan" and not vocabulary.mentions(part.caption, vocabulary.DECISION):
            values = context.numbers.loosely(part.frame.costs)  # a plan has gaps, sums or one starting value
            is_plain = (
                values.all() and (values != values.flat[:1]).any() and "total" not in part.frame.margins
            )
            part.role = None if is_plain else "plan"
    return parts


def _shape(columns: Columns) -> str:
    if is_routes(columns):
        return "routes"
    if (
        len(columns.table.numeric_columns) <= 2
        and len(columns.table.body.columns) <= 4
        and after_signs(columns, "<=", "=", ">=")
    ):
        return "list"  # a sum and its limit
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
    return any(map(part.columns.having, AMOUNT_ROLES)) and not _heads_places(part, parts)


def _heads_places(part: Part, parts: list[Part]) -> bool:
    """Whether some of its headings are places in another table. Two lists may share headings that are not."""
    headings = (part.table.heading(column) for column in part.table.value_columns)
    own = set(identities([heading for heading in headings if not vocabulary.quantity_role(heading)]))
    for other in (other for other in parts if other is not part):
        may_be_list = other.shape != "routes" and any(map(other.columns.having, AMOUNT_ROLES))
        if own & other.sides[ROW] or (own & other.sides[COLUMN] and not may_be_list):
            return True
    return False


def _is_plan_of(part: Part, other: Part, context: Context) -> bool:
    """Whether a matrix as large as another adds up to the amounts of either, or is its twin in zeros."""
    height, width = other.frame.costs.shape
    block = Area(part.table.grid, part.frame.lines[ROW][:height], part.frame.lines[COLUMN][:width])
    if block.shape != (height, width) or min(block.shape) < 2:
        return False
    values = context.numbers.loosely(block)
    is_twin = all(
        len(theirs - own) <= (len(theirs) > 2) for own, theirs in zip(part.sides, other.sides, strict=True)
    )
    limits = [
        (line.axis, context.numbers.loosely(frame.along(line)).ravel()[: block.shape[1 - line.axis]])
        for frame in (part.frame, other.frame)
        for role, line in frame.margins.items()
        if role != "total"
    ]
    if part.role in (None, "plan") and is_twin:
        limits += [(axis, np.ones(block.shape[1 - axis])) for axis in (ROW, COLUMN)]
        whole = context.numbers.loosely(Frame.of(part.table).costs)
        if any(_ends_in_sums(whole[: height + more, : width + more]) for more in (0, 1)):
            return True
    elif not values.any():
        return False
    return any(is_plan(values, amounts, axis, may_be_full=part.role == "plan") for axis, amounts in limits)


def _ends_in_sums(values: Array) -> bool:
    """Whether the last row and the last column add up a block with gaps, or with one starting value."""
    block, sums = values[:-1, :-1], ((ROW, values[-1, :-1]), (COLUMN, values[:-1, -1]))
    is_even = bool((block == block.flat[:1]).all())
    return min(block.shape) > 1 and all(
        is_plan(block, line, axis, may_be_full=is_even) for axis, line in sums
    )
