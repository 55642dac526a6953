"""A matrix as routes, and the amounts in its margins."""

from collections.abc import Set

import numpy as np

from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import ROLES, Amounts
from simplex.formats.tables.cells import identities
from simplex.formats.tables.columns import note_left_out
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import COLUMN, ROW, USUAL_AXIS, Frame, Line
from simplex.formats.tables.grid import Area, kept, without
from simplex.formats.tables.links import PLURALS, Links, Side
from simplex.formats.tables.margins import find_margins
from simplex.formats.tables.names import Index, check_distinct
from simplex.formats.tables.notation import EMPTY, NUMBER
from simplex.formats.tables.table import Table

Names = tuple[Area | None, Area | None]
"""The cells that name a matrix's rows and its columns."""


def is_matrix(table: Table) -> bool:
    """Whether this has the shape of a matrix, rather than of a list of amounts."""
    frame = Frame.inner(table)
    if len({line.axis for role, line in frame.margins.items() if role != "total"}) == 2:
        return True
    rows, columns = frame.lines
    if all(vocabulary.quantity_role(table.heading(column)) for column in columns):
        return len(columns) > 2 and all(len(table.heading(column)) == 1 for column in columns)
    return len(rows) > 1 and len(columns) > 1


def read_matrix(
    table: Table, quantity: str, lists: list[Amounts], context: Context, *, is_alone: bool
) -> Links:
    """Only costs that stand alone must have in their margins whatever `lists` lack."""
    frame, elsewhere = Frame.of(table), {amounts.role for amounts in lists if amounts.role in USUAL_AXIS}
    if signed := _signed_margin(frame):
        links = matrix_links(frame.costs, quantity, frame.names, context)
        links.block, links.amounts, links.is_directed = table.block, [signed], True
        return links
    may_be_network = table.heading_row is not None or frame.costs.shape[0] == frame.costs.shape[1]
    if not is_alone or any(
        may_be_network if own.has_negatives else own.role not in USUAL_AXIS for own in lists
    ):
        elsewhere = (elsewhere if is_alone else set()) | {
            own for own in USUAL_AXIS if not frame.announced(own)
        }
    frame = find_margins(table, elsewhere, context)
    axes = {role: line.axis for role, line in frame.margins.items()}
    is_stacked = len(axes) == 2 and axes["supply"] == axes["demand"]
    own = [
        Amounts(role, frame.along(line), heading=frame.label(line)) for role, line in frame.margins.items()
    ]
    if is_stacked:  # supply and demand both below the costs, or both beside them: the longer may jut out
        across = 1 - axes["supply"]
        frame.lines[across] = kept(frame.lines[across], (frame.costs.kinds != EMPTY).any(1 - across))
        own = [amounts.filled() for amounts in own]
    _drop_numeric_names(frame, lists)
    if not frame.costs.size:
        raise table.block.error("there are no costs in this table.")
    note_left_out(table, without(sorted(table.headings), [table.label_column, *table.value_columns]), context)
    links = matrix_links(frame.costs, quantity, frame.names, context)
    links.block, links.amounts, links.is_directed = table.block, own, bool(axes) and not is_stacked
    is_turned = links.is_directed and all(axis != USUAL_AXIS[role] for role, axis in axes.items())
    return links.turned() if is_turned else links


def _signed_margin(frame: Frame) -> Amounts | None:
    """A matrix among the same places may have their supplies and demands in one line. It is peeled off."""
    for line in (line for axis in (COLUMN, ROW) for line in frame.edges(axis)):
        own, names = frame.names[line.axis], frame.names[1 - line.axis]
        amounts = Amounts(
            vocabulary.quantity_role(frame.label(line)), frame.along(line), names, frame.label(line)
        )
        is_signed = amounts.role in ROLES and amounts.has_negatives
        if is_signed and own and names and set(own.places) <= {*names.places, *identities([amounts.heading])}:
            frame.peel(line)
            return amounts
    return None


def matrix_links(figures: Area, quantity: str, names: Names, context: Context) -> Links:
    sides = []
    for cells, count in zip(names, figures.shape, strict=True):
        if cells is not None and any(cells.texts):
            check_distinct(cells)
            sides.append(Side(cells.texts, np.arange(count), cells))
        else:
            sides.append(Side([], np.arange(count), figures))
    context.found(PLURALS[quantity], figures)
    return Links(figures, sides[0], sides[1], {quantity: figures})


def plan_amounts(table: Table, known: Set[str]) -> list[Amounts]:
    """The amounts around a block of decisions among the `known` places.

    They are labelled so, or follow signs, or are the outer of two lines that name no place.
    """
    frame, found = Frame.of(table), []
    for axis in (ROW, COLUMN):
        roles, names = table.margin_roles[axis], frame.names[1 - axis]
        numbers = sorted({*frame.lines[axis][-4:], *(n for n in roles if n in frame.lines[axis])})
        lines = []
        for line in (Line(axis, number) for number in numbers):
            role = roles.get(line.number) if roles.get(line.number) in USUAL_AXIS else None
            amounts = Amounts(role, frame.along(line), names, frame.label(line))
            amounts.is_capacity = vocabulary.mentions(amounts.heading, vocabulary.CAPACITY)
            is_place = amounts.cells.kinds.ravel() == NUMBER
            if names is not None:
                is_place &= [bool(name) and not vocabulary.margin_role(name) for name in names.texts]
            is_inner = identities([amounts.heading])[0] in known or any(
                map(amounts.cells.overlaps, table.grid.decisions)
            )
            if is_place.any() and (role or not is_inner):
                lines.append(amounts.where(is_place))
        has_sums = bool(table.grid.decisions) or (
            len(lines) > 1 and bool(known & set(names.places if names else ()))
        )
        outer = [own for own in lines[-1:] if has_sums and own.cells.size > 1]
        found += [own for own in lines if own.relation] or [own for own in lines if own.role] or outer
    return found


def _drop_numeric_names(frame: Frame, lists: list[Amounts]) -> None:
    """Names that are numbers pass for costs, until lists with the same names show what they are."""
    table = frame.table
    fits = sorted(frame.costs.shape) == sorted(amounts.cells.size for amounts in lists)
    if fits or not frame.costs.size:
        return
    known = [Index(amounts.names.texts) for amounts in lists if amounts.names]
    first_row, first_column = frame.lines[ROW][0], frame.lines[COLUMN][0]
    has_heading, below = table.heading_row is not None, frame.costs.column(first_column)
    if table.label_column is None and any(index.covers(below.texts[not has_heading :]) for index in known):
        table.label_column = first_column
        frame.peel(Line(COLUMN, first_column))
    if not has_heading and any(index.covers(frame.costs.row(first_row).texts) for index in known):
        table.heading_row = first_row
        frame.peel(Line(ROW, first_row))


def names_around(costs: Area) -> Names:
    """The names to the left of a range of costs and above it, where there are any."""
    grid, top, left = costs.grid, costs.rows[0], costs.columns[0]
    beside = [Area(grid, costs.rows, [column]) for column in range(left - 1, max(left - 4, -1), -1)]
    above = [Area(grid, [row], costs.columns) for row in range(top - 1, max(top - 4, -1), -1)]

    def is_names(line: Area) -> bool:
        return "" not in line.texts and len(set(line.texts)) == line.size and not (line.kinds == NUMBER).all()

    return next(filter(is_names, beside), None), next(filter(is_names, above), None)
