"""Long tables, with a row for each route."""

import numpy as np

from simplex.formats.spreadsheets.book import letters
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, after_signs
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.extras import refuse_extras
from simplex.formats.tables.grid import Area, Lines, kept
from simplex.formats.tables.links import PLURALS, Links, Side
from simplex.formats.tables.names import Index
from simplex.formats.tables.notation import EMPTY, NUMBER
from simplex.formats.tables.table import Table

_COST_ROLES = ("cost", "gain", "measure")


def is_routes(columns: Columns) -> bool:
    table = columns.table
    if {"from", "to", "cost"} & set(columns.stated.values()):
        return True
    texts = table.text_columns
    if table.heading_row is None:
        if texts != list(table.body.columns[:2]):
            return False
        return len(table.body.columns) == 3 or not _has_distinct_rows(table)
    starts, ends = (announced_ends(columns, role) for role in ("from", "to"))
    has_cost = any(columns.having(role) for role in _COST_ROLES)
    if starts and ends:
        return has_cost or ((starts[0] in texts) == (ends[0] in texts) and not _is_two_lists(table))
    has_amounts = any(columns.having(role) for role in ("supply", "balance")) != bool(
        columns.having("demand")
    )
    names = name_columns(columns)
    is_list = has_amounts or any(vocabulary.words(table.heading(column)) == ("name",) for column in names)
    if len(names) < 2:
        return False
    if not has_cost:  # no matrix repeats the names of its rows
        are_pairs = texts[:2] == list(table.body.columns[:2]) and not any(
            map(columns.having, ("supply", "demand", "balance", "amount", "capacity"))
        )
        return are_pairs and all(
            1 < len(table.column(c).distinct[0]) <= len(table.body.rows) / 2 and table.column(c).kinds.all()
            for c in texts[:2]
        )
    are_keys = all(len(table.column(column).distinct[0]) == len(table.body.rows) for column in names)
    is_list |= are_keys and bool(columns.having("capacity"))  # a code and a name for each place
    return not (is_list and _has_distinct_rows(table))


def figure_of(columns: Columns) -> str:
    """What a table of routes is there for: "cost", or else a "capacity", a "minimum" or a "plan"."""
    table = columns.table
    if not any(columns.having(role) for role in _COST_ROLES):
        for role in filter(columns.having, ("capacity", "minimum")):
            return role
        if any(vocabulary.mentions(text, vocabulary.DECISION) for text in table.telling_headings.values()):
            return "plan"
    is_answer = vocabulary.mentions(f"{table.title} {table.grid.stem}", vocabulary.ANSWER)
    return "plan" if is_answer and columns.having("amount") else "cost"


def _is_two_lists(table: Table) -> bool:
    roles = [vocabulary.quantity_role(heading) for heading in table.headings.values()]
    return len(roles) == 4 and roles[1] is not None and roles[3] is not None


def _has_distinct_rows(table: Table) -> bool:
    return table.label_column is not None and len(table.column(table.label_column).distinct[0]) == len(
        table.body.rows
    )


def name_columns(columns: Columns) -> list[int]:
    """Those that may hold names: text, or anything under a heading such as "Warehouse"."""
    table = columns.table
    return [
        column
        for column in filter(columns.is_free, sorted({*table.telling_headings, *table.text_columns}))
        if vocabulary.heads_names(table.heading(column))
        or (column in table.text_columns and not vocabulary.quantity_role(table.heading(column)))
        or vocabulary.words(table.heading(column)) in (("i",), ("j",))
    ]


def announced_ends(columns: Columns, role: str) -> list[int]:
    """The columns with the best claim to be one end of the routes."""
    table = columns.table
    claims = {}
    for column in name_columns(columns):
        end = vocabulary.end_role(table.heading(column))
        if end is not None and end[0] == role:
            claims[column] = (end[1], vocabulary.heads_names(table.heading(column)))
    best = max(claims.values(), default=None)
    return columns.having(role) or [column for column, claim in claims.items() if claim == best]


def _end_column(columns: Columns, role: str, lists: list[Amounts]) -> int | None:
    """Of a code and a name for one end, the lists of amounts say which counts."""
    found = announced_ends(columns, role)
    if len(found) > 1:
        known = Index(name for amounts in lists if amounts.names for name in amounts.names.texts)
        found = [own for own in found if known.covers(columns.table.column(own).distinct[0])] or found
    return columns.take(role, found)


def find_routes(columns: Columns, lists: list[Amounts], context: Context, *, has_costs: bool) -> Links:
    table = columns.table
    start, end = (_end_column(columns, role, lists) for role in ("from", "to"))
    words = vocabulary.FROM, vocabulary.TO
    told = {column for column, text in table.headings.items() if vocabulary.mentions(text, *words)}
    is_directed = {start, end} <= told | columns.stated.keys()
    if start is None or end is None:
        start, end = _ends_by_order(columns, start, end)
    capacity, minimum = _limit_column(columns, "capacity"), _limit_column(columns, "minimum")
    inline = {role: columns.take(role) for role in ("supply", "demand")}
    taken = {"cost": _cost_column(columns) if has_costs else None, "capacity": capacity, "minimum": minimum}
    figures = {quantity: column for quantity, column in taken.items() if column is not None}

    rows, named = route_rows(table, start, end), name_columns(columns)
    amounts = [
        _inline_amounts(columns, role, column, (start, end), named, rows)
        for role, column in inline.items()
        if column is not None
    ]
    rows, listed = _split_amount_rows(table, rows, start, end, next(iter(figures.values())))
    if not rows:
        raise table.block.error("there are no routes in this table.")
    sides = _cells(table, rows, start), _cells(table, rows, end)
    starts, ends = Side.of(sides[0]).grouped(context), Side.of(sides[1]).grouped(context)
    context.origins.append(f"routes from columns {letters(start)} and {letters(end)}{context.of(table.grid)}")
    context.origins += [
        f"{PLURALS[quantity]} from column {letters(own)}" for quantity, own in figures.items()
    ]
    cost = figures.get("cost")
    is_open = cost not in columns.stated and not context.options.maximize
    if cost is not None and is_open and vocabulary.quantity_role(table.heading(cost)) == "gain":
        doubt = columns.doubt(cost, "seems to be a gain, not a cost.", ("cost", "to minimise it"))
        doubt.offers.insert(0, Offer("--maximize", "to maximise it"))
        raise doubt
    refuse_extras(columns, rows, sides)
    columns.report_rest()
    areas = {quantity: _cells(table, rows, column) for quantity, column in figures.items()}
    return Links(table.block, starts, ends, areas, amounts + listed, columns, is_directed)


def _cells(table: Table, rows: Lines, column: int) -> Area:
    return table.column(column) if len(rows) == len(table.body.rows) else Area(table.grid, rows, [column])


def _ends_by_order(columns: Columns, start: int | None, end: int | None) -> tuple[int, int]:
    table, wanted = columns.table, [start, end].count(None)
    others = name_columns(columns)
    places = [
        column
        for column in others
        if vocabulary.mentions(
            table.heading(column), vocabulary.PLACE, vocabulary.SENDER, vocabulary.RECEIVER
        )
    ]
    found = others if len(others) == wanted else places
    if len(found) != wanted:
        raise table.block.error(
            "it is not clear which columns say where each route starts and ends. Head them From and To.",
            ends_offer(columns, others),
        )
    for column in found:
        columns.take("name", [column])
    return found[0] if start is None else start, found[-1] if end is None else end


def ends_offer(columns: Columns, names: list[int]) -> Offer:
    first, second = (names if len(names) > 1 else [*columns.table.body.columns[:2]] * 2)[:2]
    return Offer(f"{columns.option('from', first)} {columns.option('to', second)}", "if those are the two")


def _limit_column(columns: Columns, role: str) -> int | None:
    table, column = columns.table, columns.take(role)
    if column is None:
        return columns.take(role, after_signs(columns, "<=" if role == "capacity" else ">="))
    if column in columns.stated or vocabulary.is_plain_limit(table.heading(column)):
        return column
    cause = f"may be the {role} of the amount on each route, or something else."
    raise columns.doubt(column, cause, (role, ""), ("ignore", ""))


def _cost_column(columns: Columns) -> int:
    table = columns.table
    costs, measures = columns.having("cost"), columns.having("measure")
    if len(costs) == 1 and "cost" not in columns.stated.values():
        _check_is_unit_cost(columns, costs[0], measures)
    gains = [] if "cost" in columns.stated.values() else columns.having("gain")
    unknown = [
        column
        for column in filter(columns.is_free, table.numeric_columns)
        if not (vocabulary.quantity_role(heading := table.heading(column)) or vocabulary.heads_names(heading))
        and not any(map(table.column(column).overlaps, table.grid.decisions))
    ]
    cost = columns.take("cost", costs + gains or measures or unknown)
    if cost is None:
        raise table.block.error("no column holds the cost of each route. Head it Cost.")
    return cost


def _check_is_unit_cost(columns: Columns, cost: int, measures: list[int]) -> None:
    table, heading = columns.table, columns.table.heading(cost)
    if measures and vocabulary.is_by_measure(heading):
        doubt = f"have to be multiplied by {table.describe(measures[0])}"
    elif vocabulary.mentions(heading, vocabulary.LUMP) and not vocabulary.mentions(heading, vocabulary.EACH):
        is_fixed = vocabulary.mentions(heading, vocabulary.FIXED)
        doubt = "be a fixed charge, and those are not modelled" if is_fixed else "not be for one unit"
    else:
        return
    advice = "Add a column with the cost of one unit on each route."
    raise columns.doubt(cost, f"may {doubt}. {advice}", ("cost", "if this is it"))


def route_rows(table: Table, start: int, end: int) -> Lines:
    """All rows but a last one of totals."""
    rows = table.body.rows
    ends = table.grid.text(rows[-1], start), table.grid.text(rows[-1], end)
    is_total = "" in ends and any(map(vocabulary.is_total, table.body.row(rows[-1]).texts))
    return rows[:-1] if is_total else rows


def _inline_amounts(
    columns: Columns, role: str, column: int, ends: tuple[int, int], named: list[int], rows: Lines
) -> Amounts:
    """Amounts on the routes' own rows: of each route's end, or of the nearest list of the same places."""
    table, owner = columns.table, ends[role == "demand"]
    for own in sorted(named, key=lambda own: (abs(own - column), own)):
        names = list(filter(None, table.column(own).distinct[0]))
        is_list = own == column - 1 or len(names) == np.count_nonzero(table.column(own).kinds)
        is_whole = table.column(own).kinds[table.column(column).kinds == NUMBER].all()
        places = (name for end in ends for name in table.column(end).distinct[0])
        if is_list and (is_whole or own == column - 1) and Index(places).covers(names):
            owner = columns.take("name", [own]) or 0
            break
    cells = Area(table.grid, rows, [column])
    return Amounts(role, cells, _cells(table, rows, owner), table.heading(column), may_repeat=True).filled()


def _split_amount_rows(
    table: Table, rows: Lines, start: int, end: int, cost: int
) -> tuple[Lines, list[Amounts]]:
    """Set apart rows such as "Lyon, Supply, 350", and those that give only an amount."""
    no_start, no_end, no_cost = (
        _cells(table, rows, column).kinds.ravel() == EMPTY for column in (start, end, cost)
    )
    amounts, is_route = [], ~(no_cost & (no_start | no_end))
    for column, owner in ((end, start), (start, end)):
        cells = _cells(table, rows, column)
        for text in dict.fromkeys(cells.telling.values()):
            if (role := vocabulary.margin_role(text)) in ("supply", "demand") and vocabulary.is_bare(text):
                is_own = cells.distinct[1] == cells.distinct[0].index(text)
                own = kept(rows, is_own)
                amounts.append(Amounts(role, Area(table.grid, own, [cost]), Area(table.grid, own, [owner])))
                is_route &= ~is_own
    return kept(rows, is_route), amounts
