"""Problems whose costs are a matrix."""

from dataclasses import replace
from decimal import Decimal

from simplex._model import AssignmentProblem, TransportProblem
from simplex.errors import InvalidProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, note_units, unsigned
from simplex.formats.tables.context import Context
from simplex.formats.tables.frame import COLUMN, ROW, Frame
from simplex.formats.tables.grid import Area, quoted
from simplex.formats.tables.margins import find_margins
from simplex.formats.tables.names import Index, check_distinct
from simplex.formats.tables.notation import EMPTY, NUMBER
from simplex.formats.tables.numbers import exact, exact_amounts
from simplex.formats.tables.table import Table

Names = tuple[Area | None, Area | None]
"""The cells that name a matrix's rows and its columns."""

_OTHER = {"supply": "demand", "demand": "supply"}


def is_matrix(table: Table) -> bool:
    """Whether this has the shape of a cost matrix, rather than of a list of amounts."""
    frame = Frame.of(table)
    margins = frame.announced("supply") + frame.announced("demand")
    if len({line.axis for line in margins}) == 2:
        return True
    for line in margins + frame.announced("total"):
        frame.peel(line)
    rows, columns = frame.lines
    if margins and all(
        vocabulary.quantity_role(table.heading(column))
        or vocabulary.mentions(table.heading(column), vocabulary.COORDINATE)
        for column in columns
    ):
        return len(columns) > 2 and all(len(table.heading(column)) == 1 for column in columns)
    return len(rows) > 1 and len(columns) > 1


def read_matrix(table: Table, lists: list[Amounts], context: Context) -> TransportProblem:
    """The problem in a table, with the amounts that its margins lack taken from `lists`."""
    elsewhere = {amounts.role for amounts in lists if amounts.role}
    if any(amounts.role is None for amounts in lists):
        frame = Frame.of(table)
        elsewhere |= {role for role in _OTHER if not frame.announced(role)}
    frame = find_margins(table, elsewhere, context)
    own = {
        role: Amounts(role, frame.along(line), heading=frame.label(line))
        for role, line in frame.margins.items()
    }
    axes = {role: line.axis for role, line in frame.margins.items()}
    if len(axes) == 2 and axes["supply"] == axes["demand"]:
        own = _stacked_margins(frame, own)
    _drop_numeric_names(frame, lists)
    if not all(frame.costs.shape):
        raise table.block.error("there are no costs in this table.")
    _note_left_out(frame, context)
    is_turned = axes.get("supply", ROW) == ROW and axes.get("demand", COLUMN) == COLUMN and bool(axes)
    return build(frame.costs, _names(frame), [*own.values(), *lists], context, is_turned=is_turned or None)


def _stacked_margins(frame: Frame, own: dict[str, Amounts]) -> dict[str, Amounts]:
    """Supply and demand both below the costs, or both beside them: the longer may jut out."""
    across = 1 - frame.margins["supply"].axis
    is_filled = (frame.costs.kinds != EMPTY).any(1 - across)
    frame.lines[across][:] = [
        number for number, filled in zip(frame.lines[across], is_filled, strict=True) if filled
    ]
    return {role: amounts.filled() for role, amounts in own.items()}


def _drop_numeric_names(frame: Frame, lists: list[Amounts]) -> None:
    """Names that are numbers pass for costs, until lists with the same names show what they are."""
    table = frame.table
    known = [Index(amounts.names.texts) for amounts in lists if amounts.names]
    fits = sorted(frame.costs.shape) == sorted(len(amounts.cells.texts) for amounts in lists)
    if not known or fits or not all(frame.costs.shape):
        return
    first_row, first_column = frame.lines[ROW][0], frame.lines[COLUMN][0]
    below = frame.costs.column(first_column).texts
    has_heading = table.heading_row is not None
    if table.label_column is None and any(index.covers(below[not has_heading :]) for index in known):
        table.label_column = frame.lines[COLUMN].pop(0)
    if not has_heading and any(index.covers(frame.costs.row(first_row).texts) for index in known):
        table.heading_row = frame.lines[ROW].pop(0)


def _names(frame: Frame) -> Names:
    table, (rows, columns) = frame.table, frame.lines
    return (
        None if table.label_column is None else Area(table.grid, rows, [table.label_column]),
        None if table.heading_row is None else Area(table.grid, [table.heading_row], columns),
    )


def _note_left_out(frame: Frame, context: Context) -> None:
    table = frame.table
    used = {table.label_column, *table.value_columns}
    if rest := [column for column in table.headings if column not in used]:
        context.notes.append(f"Left out: {', '.join(map(table.describe, rest))}{context.of(table.grid)}.")
    corner = "" if table.label_column is None else table.heading(table.label_column)
    if (
        vocabulary.mentions(f"{table.title} {corner} {table.grid.short_name}", vocabulary.GAIN)
        and not context.options.maximize
    ):
        context.notes.append(
            "These may be gains, not costs. The total is minimised unless you give --maximize."
        )


def names_around(costs: Area) -> Names:
    """The names to the left of a range of costs and above it, where there are any."""
    grid, top, left = costs.grid, costs.rows[0], costs.columns[0]
    beside = [Area(grid, costs.rows, [column]) for column in range(left - 1, max(left - 4, -1), -1)]
    above = [Area(grid, [row], costs.columns) for row in range(top - 1, max(top - 4, -1), -1)]

    def is_names(line: Area) -> bool:
        return (
            "" not in line.texts
            and len(set(line.texts)) == len(line.texts)
            and not (line.kinds == NUMBER).all()
        )

    return next(filter(is_names, beside), None), next(filter(is_names, above), None)


def build(
    costs: Area, names: Names, lists: list[Amounts], context: Context, *, is_turned: bool | None = None
) -> TransportProblem:
    """Join costs and amounts. A turned matrix has a row for each destination; None leaves that open."""
    names = (
        names[0] if names[0] and any(names[0].texts) else None,
        names[1] if names[1] and any(names[1].texts) else None,
    )
    for area in filter(None, names):
        check_distinct(area, area.texts)
    cost = context.costs(costs)
    context.found("costs", costs)
    if not lists:
        return AssignmentProblem(
            exact(cost),
            maximize=context.options.maximize,
            source_names=_labels(names[0], "Row ", costs.shape[0]),
            destination_names=_labels(names[1], "Column ", costs.shape[1]),
        )
    supply, demand = _supply_and_demand(lists, costs, names, context)
    note_units(supply, demand, context)
    if is_turned is None:
        usual, turned = (
            _fit(supply, costs, names, axis) + _fit(demand, costs, names, 1 - axis) for axis in (ROW, COLUMN)
        )
        is_turned = turned > usual
    if is_turned:
        cost, names = cost.T, (names[1], names[0])
        context.notes.append("The rows are destinations and the columns are sources.")
    sources, supplies = _aligned(supply, names, "S", cost.shape[0], costs, context)
    destinations, demands = _aligned(demand, names[::-1], "D", cost.shape[1], costs, context)
    return TransportProblem(
        exact_amounts(supplies),
        exact_amounts(demands),
        exact(cost),
        maximize=context.options.maximize,
        allow_shortage=context.options.allow_shortage,
        source_names=sources,
        destination_names=destinations,
    )


def _labels(names: Area | None, stem: str, count: int) -> list[str]:
    return names.texts if names else [f"{stem}{number}" for number in range(1, count + 1)]


def _fit(amounts: Amounts, costs: Area, names: Names, axis: int) -> int:
    """2 if the amounts have the names of the rows (or columns), 1 if just their number, else 0."""
    own = names[axis]
    if own and amounts.names and Index(amounts.names.texts).covers(own.texts):
        return 2
    return int(len(amounts.cells.texts) == costs.shape[axis])


def _supply_and_demand(
    lists: list[Amounts], costs: Area, names: Names, context: Context
) -> tuple[Amounts, Amounts]:
    chosen: dict[str, Amounts] = {}
    for amounts in sorted(lists, key=lambda amounts: amounts.role is None):
        role = amounts.role
        if role is None and len(chosen) == 1:
            role = _OTHER[next(iter(chosen))]
        elif role is None:
            by_rows, by_columns = (_fit(amounts, costs, names, axis) for axis in (ROW, COLUMN))
            role = None if by_rows == by_columns else "supply" if by_rows > by_columns else "demand"
        if role not in _OTHER or role in chosen:
            what = (
                f"a second list of {role}" if role in chosen else "amounts that could be supplies or demands"
            )
            raise amounts.cells.error(
                f"these are {what}. Say which is which with --supply and --demand, "
                f"as in --supply {context.reference(amounts.cells)}."
            )
        chosen[role] = replace(amounts, role=role)
    for role in _OTHER.keys() - chosen.keys():
        raise costs.error(
            f"no {role} was found for these costs. Add its file, or name its cells with --{role}."
        )
    return chosen["supply"], chosen["demand"]


def _aligned(
    amounts: Amounts, sides: Names, stem: str, count: int, costs: Area, context: Context
) -> tuple[list[str], list[Decimal]]:
    """The names along the first of the matrix's sides, and their amounts in the same order."""
    names, across = sides
    if names and amounts.names:
        listed = amounts.by_name(context)
        values = _by_name(listed, amounts, names)
    else:
        shared = set(across.texts if across else ())
        relays = {place for place, name in enumerate(names.texts if names else ()) if name in shared}
        values = amounts.values(context, relays)
        if len(values) != count:
            raise amounts.cells.error(
                f"the {amounts.role} has {len(values):,} amounts, but the costs ({costs.name}) have "
                f"{costs.shape[0]:,} rows and {costs.shape[1]:,} columns. Name the right cells with "
                "--costs, --supply and --demand."
            )
        if amounts.names:
            check_distinct(amounts.names, amounts.names.texts)
    context.found(amounts.role or "", amounts.cells)
    return _labels(names or amounts.names, stem, count), unsigned(amounts, values, context)


def _by_name(listed: dict[str, Decimal], amounts: Amounts, names: Area) -> list[Decimal]:
    index, values = Index(listed), list(listed.values())
    places = []
    for number, name in enumerate(names.texts):
        if (place := index.get(name)) is None:
            raise names.cell(number).error(
                f"{quoted(name)} has no {amounts.role} in {amounts.cells.name}.{index.suggestion(name)}"
            )
        places.append(place)
    for place in sorted(set(range(len(values))) - set(places)):
        if values[place]:
            raise InvalidProblem(
                f"{amounts.cells.name}: {quoted(index.names[place])} has a {amounts.role}, "
                f"but no costs: it is not among the names in {names.name}."
            )
    return [values[place] for place in places]
