"""Costs and amounts in the cells that the user names."""

from simplex.errors import InvalidProblem
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.columns import assign_columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import Area
from simplex.formats.tables.links import Links
from simplex.formats.tables.matrix import matrix_links, names_around, read_matrix
from simplex.formats.tables.table import find_tables


def from_ranges(context: Context) -> tuple[Links, list[Amounts]]:
    """What --costs, --supply and --demand name."""
    options = context.options
    stated = (("supply", options.supply), ("demand", options.demand))
    lists = [_stated_amounts(role, text, context) for role, text in stated if text]
    if len(lists) == 1:
        raise InvalidProblem("--supply and --demand go together.")
    vectors = [amounts.cells for amounts in lists]
    costs = context.area("--costs", options.costs) if options.costs else _crossing(*vectors)
    if costs is None or context.grid(options.costs or "") is not None:
        others = [grid.whole for grid in context.grids if all(grid is not vector.grid for vector in vectors)]
        tables = find_tables(others if costs is None else [costs])
        if len(tables) != 1:
            raise InvalidProblem("It is not clear where the costs are. Name their cells with --costs.")
        return read_matrix(tables[0], "cost", lists, context, is_alone=True), lists
    is_turned = bool(vectors) and _lies_under(vectors[0], costs) and not _lies_under(vectors[1], costs)
    if not options.costs:
        costs = _costs_of(costs, context)
    links = matrix_links(costs, "cost", names_around(costs), context)
    links.is_directed = is_turned
    return links.turned() if is_turned else links, lists


def _costs_of(block: Area, context: Context) -> Area:
    """Amounts may border the decisions. Their costs are then the block that a formula multiplies them by."""
    for span, partner in block.grid.decisions.items():
        if block.overlaps(span):
            if partner is None or block.span != span or context.grid(partner.rpartition("!")[0]) is None:
                raise block.error("these are the decisions, not their costs. Name those with --costs.")
            return context.area("--costs", partner)
    return block


def _lies_under(vector: Area, costs: Area) -> bool:
    return vector.grid is costs.grid and len(vector.rows) == 1 and list(vector.columns) == list(costs.columns)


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
