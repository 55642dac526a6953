"""Cells that the user names, and the ranges to offer where a choice is needed."""

import shlex

from simplex._model import TransportProblem
from simplex.errors import InvalidProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.columns import assign_columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import USUAL_AXIS, Frame
from simplex.formats.tables.grid import Area
from simplex.formats.tables.matrix import build, names_around, read_matrix
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.table import Table, find_tables


def from_ranges(context: Context) -> TransportProblem:
    """The problem of --costs, --supply and --demand."""
    options = context.options
    stated = (("supply", options.supply), ("demand", options.demand))
    lists = [_stated_amounts(role, text, context) for role, text in stated if text]
    if len(lists) == 1 or (not lists and options.layout != "assignment"):
        raise InvalidProblem(
            "--supply and --demand go together, and --costs needs both or --layout assignment."
        )
    vectors = [amounts.cells for amounts in lists]
    costs = context.area("--costs", options.costs) if options.costs else _crossing(*vectors)
    if costs is None or context.grid(options.costs or "") is not None:
        others = [grid.whole for grid in context.grids if all(grid is not vector.grid for vector in vectors)]
        tables = find_tables(others if costs is None else [costs])
        if len(tables) != 1:
            raise InvalidProblem("It is not clear where the costs are. Name their cells with --costs.")
        return read_matrix(tables[0], lists, context)
    is_turned = (
        bool(vectors)
        and vectors[0].grid is costs.grid
        and _lies_under(vectors[0], costs)
        and not _lies_under(vectors[1], costs)
    )
    return build(costs, names_around(costs), lists, context, is_turned=is_turned or None)


def _lies_under(vector: Area, costs: Area) -> bool:
    return len(vector.rows) == 1 and list(vector.columns) == list(costs.columns)


def _stated_amounts(role: str, text: str, context: Context) -> Amounts:
    area = context.area(f"--{role}", text)
    if context.grid(text) is None and 1 in area.shape:
        return Amounts(role, area)
    columns = assign_columns(find_tables([area]), context)
    found = [amounts for each in columns.values() for amounts in find_amounts(each, context)]
    found = [amounts for amounts in found if amounts.role == role] or found
    if len(found) != 1:
        raise area.error(f"--{role} needs one row or one column of amounts.")
    return Amounts(role, found[0].cells, found[0].names)


def _crossing(one: Area, other: Area) -> Area | None:
    """The cells beside a column of amounts and under a row of them."""
    for column, row in ((one, other), (other, one)):
        are_lines = one.grid is other.grid and len(column.columns) == len(row.rows) == 1
        if are_lines and row.rows[0] not in column.rows and column.columns[0] not in row.columns:
            return Area(one.grid, column.rows, row.columns)
    return None


def several_tables(tables: list[Table], context: Context) -> InvalidProblem:
    lines = []
    for grid in dict.fromkeys(table.grid for table in tables):
        own = [table for table in tables if table.grid is grid]
        sheet = f"--sheet {shlex.quote(grid.sheet)} " if grid.sheet and len(context.grids) > 1 else ""
        place = "" if sheet else context.qualifier(grid)
        if (ranges := _solver_ranges(own)) is not None:
            lines.append(
                sheet
                + " ".join(f"--{name} {shlex.quote(place + area.address)}" for name, area in ranges.items())
            )
        elif sheet and len(own) == 1:
            lines.append(sheet.strip())
        else:
            lines += [f"{sheet}--range {shlex.quote(place + table.block.address)}" for table in own]
    where = " and ".join(table.block.address + context.of(table.grid) for table in tables[:2])
    more = f", and {len(tables) - 2} more" if len(tables) > 2 else ""
    return InvalidProblem(
        f"{tables[0].grid.file}: several tables could hold the costs: {where}{more}. "
        "Choose with one of these "
        "(repeat --sheet or --range to add the tables of amounts):\n"
        + "\n".join(f"  {line}" for line in lines[:12])
    )


def _solver_ranges(tables: list[Table]) -> dict[str, Area] | None:
    """A sheet made for Excel's Solver has the costs in one matrix, and the amounts around its twin."""
    if len(tables) != 2:
        return None
    frames = [Frame.of(table) for table in tables]
    has_totals = any(frame.announced("total") for frame in frames)
    for frame in frames:
        for role in (*USUAL_AXIS, "total"):
            for line in frame.announced(role):
                frame.peel(line, role if line.axis == USUAL_AXIS.get(role) else None)
    plain, bordered = sorted(frames, key=lambda frame: len(frame.margins))
    if plain.margins or len(bordered.margins) < 2:
        return None
    if not has_totals and not any(
        vocabulary.mentions(text, vocabulary.COST) for text in plain.table.block.texts
    ):
        return None
    ranges = {"costs": plain.costs}
    for role, line in bordered.margins.items():
        cells = bordered.along(line)
        ranges[role] = cells.where(cells.kinds.ravel() == NUMBER)
    fits = plain.costs.shape == (len(ranges["supply"].texts), len(ranges["demand"].texts))
    return ranges if fits else None
