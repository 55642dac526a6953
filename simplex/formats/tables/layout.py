"""Deciding what each table of the input is, and so which problem they make together."""

from simplex._model import FlowProblem, TransportProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.columns import Columns, assign_columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import ROW, USUAL_AXIS, Frame
from simplex.formats.tables.matrix import is_matrix, read_matrix
from simplex.formats.tables.network import read_network, read_stages
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.options import each
from simplex.formats.tables.ranges import from_ranges, several_tables
from simplex.formats.tables.relays import with_relays
from simplex.formats.tables.routes import find_routes, is_routes
from simplex.formats.tables.stages import are_stages
from simplex.formats.tables.table import Table, find_tables

_AMOUNTS = ("supply", "demand", "balance", "capacity", "amount")


def interpret(context: Context) -> FlowProblem | TransportProblem:
    options = context.options
    if options.costs or options.supply or options.demand:
        return with_relays(from_ranges(context), context)
    areas = [context.area("--range", text) for text in each(options.ranges)]
    columns = assign_columns(find_tables(areas or [grid.whole for grid in context.grids]), context)
    context.is_crowded = len({table.grid for table in columns}) < len(columns)
    stages = [own for own in columns.values() if is_routes(own)]
    if options.layout in (None, "network") and are_stages(stages):
        found = [find_routes(own, context) for own in stages]
        names = {name for routes in found for name in (*routes.starts.texts, *routes.ends.texts)}
        others = [own for own in columns.values() if own not in stages]
        return read_stages(found, _lists(others, stages[0].table, names, context), context)
    main = _table_of_costs(columns, context)
    others = [own for table, own in columns.items() if table is not main]
    if is_routes(columns[main]):
        routes = find_routes(columns[main], context)
        names = {*routes.starts.texts, *routes.ends.texts}
        return read_network(routes, _lists(others, main, names, context), context)
    _check_is_not_a_list(columns[main])
    lists = _lists(others, main, {*main.headings.values(), *main.labels.values()}, context)
    return with_relays(read_matrix(main, lists, context), context)


def _table_of_costs(columns: dict[Table, Columns], context: Context) -> Table:
    tables = list(columns)
    routes = [table for table in tables if is_routes(columns[table])]
    matrices = [table for table in tables if table not in routes and is_matrix(table)]
    found = routes + matrices
    if len(found) > 1:
        found = [
            table for table in found if table in routes or not _is_list_with_extras(columns[table], found)
        ] or found
    if not found:
        found = [table for table in tables if _speaks_of_cost(table)] or tables[:1]
    if len(found) > 1:
        raise several_tables(found, context)
    return found[0]


def _is_list_with_extras(columns: Columns, rivals: list[Table]) -> bool:
    """Whether this has a column of amounts among others, such as coordinates, that no rival has."""
    table = columns.table
    if table.heading_row is None:
        return len(table.body.columns) == 2
    frame = Frame.of(table)
    if any(
        line.axis == ROW
        for role in USUAL_AXIS
        for line in frame.announced(role)
        if vocabulary.is_bare(frame.label(line))
    ):
        return False
    extras = {
        table.heading(column)
        for column in table.value_columns
        if not vocabulary.quantity_role(table.heading(column))
    }
    is_shared = any(
        extras & set(rival.headings.values())
        and not any(map(vocabulary.margin_role, rival.headings.values()))
        for rival in rivals
        if rival is not table
    )
    return not is_shared and any(columns.having(role) for role in _AMOUNTS)


def _speaks_of_cost(table: Table) -> bool:
    return vocabulary.mentions(f"{table.title} {table.grid.short_name}", vocabulary.COST)


def _check_is_not_a_list(columns: Columns) -> None:
    table = columns.table
    for column in table.value_columns:
        if (
            vocabulary.words(table.heading(column))[-1:] in (("cost",), ("costs",))
            and len(columns.having("cost")) == 1
        ):
            if any(line.axis == ROW for line in Frame.of(table).announced("demand")):
                raise table.block.error(
                    f"{table.describe(column)} gives a cost for each place, and only routes have those. "
                    "Add it to the costs in its row, and remove the column."
                )
            first, second = table.body.columns[0], table.body.columns[1 % len(table.body.columns)]
            raise table.block.error(
                f"{table.describe(column)} suggests a list of routes, "
                "but no two columns are known as their ends. "
                f"Name them, as in {columns.option('from', first)} {columns.option('to', second)}."
            )


def _lists(others: list[Columns], main: Table, names: set[str], context: Context) -> list[Amounts]:
    """The amounts in the other tables. `names` are the places that the costs mention."""
    lists = []
    for columns in others:
        table = columns.table
        if _is_aside(table, main, names):
            context.notes.append(f"Left out: {table.block.address}{context.of(table.grid)}.")
        elif found := find_amounts(columns, context, names):
            lists += found
        else:
            raise table.block.error(
                "it is not clear what this table holds. "
                "Name its column of amounts with --column supply=HEADING "
                f"or demand=HEADING; or leave it out with --range {context.reference(main.block)}."
            )
    return lists


def _is_aside(table: Table, main: Table, names: set[str]) -> bool:
    """Whether this is a few details, such as the date of an export, that share no name with the costs."""
    is_whole_file = (
        table.grid.file != main.grid.file
        and (table.block.kinds == NUMBER).sum() == (table.grid.kinds == NUMBER).sum()
    )
    is_wide = len(table.numeric_columns) > 1 or (table.grid is main.grid and len(table.body.columns) > 2)
    if (
        is_whole_file
        or is_wide
        or not table.labels
        or not names.isdisjoint(filter(None, table.labels.values()))
    ):
        return False
    if not names and len(table.body.rows) in main.body.shape:
        return False
    texts = [*table.block.texts[:1000], table.grid.sheet or ""]
    return not any(
        vocabulary.quantity_role(text) in _AMOUNTS for text in texts
    ) and not vocabulary.amount_role(texts[-1])
