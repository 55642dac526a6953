"""Reading each table of the input as routes, limits or amounts, for them to be joined."""

import numpy as np

from simplex._model import FlowProblem, TransportProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.cells import identities
from simplex.formats.tables.columns import assign_columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.extras import refuse_at_places
from simplex.formats.tables.frame import ROW
from simplex.formats.tables.grid import Area, quoted
from simplex.formats.tables.joining import join
from simplex.formats.tables.leftovers import check_bounds_are_read, check_is_no_parameter, check_plan_is_idle
from simplex.formats.tables.links import Links
from simplex.formats.tables.matrix import plan_amounts, read_matrix
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.options import each
from simplex.formats.tables.parts import AMOUNT_ROLES, LIMIT_ROLES, Part, sort_tables
from simplex.formats.tables.places import coordinates, from_places
from simplex.formats.tables.ranges import from_ranges
from simplex.formats.tables.rivals import choose_costs
from simplex.formats.tables.routes import ends_offer, find_routes
from simplex.formats.tables.table import Table, find_tables


def interpret(context: Context) -> FlowProblem | TransportProblem:
    options = context.options
    if options.supply or options.demand or (options.costs and options.layout == "assignment"):
        links, lists = from_ranges(context)
        _note_outside(
            [links.block, *(amounts.cells for amounts in lists)], context, links.figures["cost"].size
        )
        return join([links], [], lists, context)
    areas = [context.area("--range", text) for text in each(options.ranges)]
    columns = assign_columns(find_tables(areas or [grid.whole for grid in context.grids]), context)
    _note_outside(areas, context, 2)
    context.is_crowded = len({table.grid for table in columns}) < len(columns)
    parts = sort_tables(list(columns.values()), context)
    located = [part.columns for part in parts if part.shape == "list" and coordinates(part.table)]
    if options.metric or (located and all(part.shape == "list" for part in parts)):
        for part in (part for part in parts if part.columns not in located):
            context.leave_out(part.table.block)
        return from_places(located, context)
    costs = choose_costs(parts, context)
    known = set().union(*(side for part in costs for side in part.sides)) if len(parts) > 1 else set()
    limits, lists, around = [], [], []
    for part in (part for part in parts if part not in costs):
        if part.shape == "list" and _is_decided(part.table.block):
            context.leave_out(part.table.block, "the plan in ")
        elif part.shape == "list":
            lists += _listed(part, costs, parts, known, context)
        elif part.role in LIMIT_ROLES:
            limits.append(part)
        else:
            is_plan = part.role in ("plan", "decisions")
            context.leave_out(part.table.block, "the plan in " * is_plan)
            around += (
                plan_amounts(part.table, known)
                if (is_plan or options.costs) and part.shape == "matrix"
                else []
            )
    given = {amounts.role for amounts in lists} | {role for part in costs for role in _own_roles(part)}
    if not {"supply", "demand"} <= given:
        distinct = {
            (own.role, *own.cells.texts, *(own.names.texts if own.names else ())): own for own in around
        }
        lists += [amounts for amounts in distinct.values() if amounts.role not in given - {None}]
    routes = [_links(part, "cost", lists, context, is_alone=len(costs) + len(limits) == 1) for part in costs]
    bounds = [_links(part, part.role or "", lists, context, is_alone=False) for part in limits]
    problem = join(routes, bounds, lists, context)
    amounts = [*lists, *(own for links in routes for own in links.amounts)]
    if not (options.costs or options.ranges or options.ignore_model):
        plans = [part for part in parts if part.role in ("plan", "decisions") and part not in costs]
        for part in (part for part in plans if part.shape == "matrix"):
            check_plan_is_idle(part.table, amounts, known, context)
        blocks = [links.block for links in (*routes, *bounds)]
        check_bounds_are_read(blocks, amounts, [part.table.block for part in plans], context)
    return problem


def _note_outside(areas: list[Area], context: Context, least: int) -> None:
    """So many numbers outside the stated ranges may be limits, or a second problem."""
    for grid in context.grids if areas else ():
        is_outside = grid.kinds == NUMBER
        for top, left, bottom, right in [
            *(area.span for area in areas if area.grid is grid),
            *grid.decisions,
        ]:
            is_outside[top : bottom + 1, left : right + 1] = False
        if (count := np.count_nonzero(is_outside)) >= least:
            context.leave_out(
                grid.whole.cell(is_outside.argmax()), f"{count:,} numbers outside the ranges, from "
            )


def _is_decided(block: Area) -> bool:
    """Whether it holds decisions and nothing else."""
    return any(span.holds(block.span[:2]) and span.holds(block.span[2:]) for span in block.grid.decisions)


def _own_roles(part: Part) -> list[str]:
    """The amounts that a table of costs has itself."""
    if part.shape == "routes":
        return list(filter(part.columns.having, ("supply", "demand")))
    return list(part.frame.margins)


def _links(part: Part, quantity: str, lists: list[Amounts], context: Context, *, is_alone: bool) -> Links:
    if part.shape == "routes":
        return find_routes(part.columns, lists, context, has_costs=quantity == "cost")
    _check_is_not_a_list(part)
    return read_matrix(part.table, quantity, lists, context, is_alone=is_alone)


def _check_is_not_a_list(part: Part) -> None:
    """Nor may a matrix have a line of costs at its places."""
    table, columns = part.table, part.columns
    for row, label in table.telling_labels.items():
        if vocabulary.mentions(label, vocabulary.FIXED) and vocabulary.mentions(label, vocabulary.COST):
            raise table.body.row(row).error(
                f"{quoted(label)} is a cost for each place, and fixed charges are not modelled."
            )
    found = [
        column
        for column in columns.having("cost")
        if column in table.value_columns
        and (
            vocabulary.mentions(table.heading(column), vocabulary.FIXED)
            or vocabulary.words(table.heading(column))[-1:] in (("cost",), ("costs",))
        )
        and not vocabulary.is_total(table.heading(column))
    ]
    if not found or len(found) == len(part.frame.lines[1]) > 1:
        return
    if any(line.axis == ROW for line in part.frame.margins.values()) or len(part.frame.lines[1]) > 3:
        refuse_at_places(columns, found)
    raise table.block.error(
        f"{table.describe(found[0])} suggests a list of routes, but no two columns are known as their ends. "
        "Head them From and To.",
        ends_offer(columns, []),
    )


def _listed(
    part: Part, costs: list[Part], parts: list[Part], known: set[str], context: Context
) -> list[Amounts]:
    """The amounts in a list. `known` are the places that the costs mention."""
    table = part.table
    others = " ".join(f"--range {context.reference(own.table.block)}" for own in parts if own is not part)
    if _is_aside(table, costs[0], known):
        check_is_no_parameter(table, costs[0].table, Offer(others, "to solve without it"))
        context.leave_out(table.block)
        return []
    if found := find_amounts(part.columns, context, known):
        return found
    if (axes := coordinates(table)) and set(table.value_columns) <= set(axes.columns):
        context.leave_out(table.block, "the coordinates in ")
        return []
    raise table.block.error(
        "it is not clear what this table holds. Head its column of amounts Supply or Demand.",
        Offer(others, "to leave it out", is_guess=True),
    )


def _is_aside(table: Table, costs: Part, names: set[str]) -> bool:
    """Whether this is a few details, such as the date of an export, that share no name with the costs."""
    main, numbers = costs.table, (table.block.kinds == NUMBER).sum()
    if table.grid.file != main.grid.file and numbers == (table.grid.kinds == NUMBER).sum():
        return False  # a whole file was given for a reason
    is_wide = len(table.numeric_columns) > 1 or (table.grid is main.grid and len(table.body.columns) > 2)
    if numbers > 1 and (is_wide or table.label_column is None):
        return False
    texts = table.first_texts
    if not names.isdisjoint(identities(texts if numbers == 1 else table.labels[:1000])):
        return False
    if not names and len(table.body.rows) in main.body.shape:
        return False
    if costs.is_whole or (numbers == 1 < len(main.body.rows) and any(map(vocabulary.is_parameter, texts))):
        return True
    sheet = table.grid.sheet or ""
    return not any(
        vocabulary.quantity_role(text) in AMOUNT_ROLES for text in [*texts, sheet]
    ) and not vocabulary.amount_role(sheet)
