"""Choosing the tables that make the problem, and reading each as routes, limits or amounts."""

import shlex
from itertools import combinations, permutations

from simplex._model import FlowProblem, TransportProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.cells import identities
from simplex.formats.tables.columns import assign_columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.extras import refuse_at_places
from simplex.formats.tables.frame import ROW
from simplex.formats.tables.joining import join
from simplex.formats.tables.links import Links
from simplex.formats.tables.matrix import plan_amounts, read_matrix
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.options import each
from simplex.formats.tables.parts import AMOUNT_ROLES, Part, sort_tables
from simplex.formats.tables.places import coordinates, from_places
from simplex.formats.tables.ranges import from_ranges
from simplex.formats.tables.routes import ends_offer, find_routes
from simplex.formats.tables.table import Table, find_tables

_LIMITS = ("capacity", "minimum")


def interpret(context: Context) -> FlowProblem | TransportProblem:
    options = context.options
    if options.supply or options.demand or (options.costs and options.layout == "assignment"):
        links, lists = from_ranges(context)
        return join([links], [], lists, context)
    areas = [context.area("--range", text) for text in each(options.ranges)]
    columns = assign_columns(find_tables(areas or [grid.whole for grid in context.grids]), context)
    context.is_crowded = len({table.grid for table in columns}) < len(columns)
    parts = sort_tables(list(columns.values()), context)
    located = [part.columns for part in parts if part.shape == "list" and coordinates(part.table)]
    if options.metric or (located and all(part.shape == "list" for part in parts)):
        for part in (part for part in parts if part.columns not in located):
            context.leave_out(part.table.block)
        return from_places(located, context)
    costs = _costs(parts, context)
    known = set().union(*(side for part in costs for side in part.sides)) if len(parts) > 1 else set()
    limits, lists, around = [], [], []
    for part in (part for part in parts if part not in costs):
        if part.shape == "list":
            lists += _listed(part, costs, parts, known, context)
        elif part.role in _LIMITS:
            limits.append(part)
        else:
            is_plan = part.role in ("plan", "decisions")
            context.leave_out(part.table.block, "the plan in " * is_plan)
            around += plan_amounts(part.table) if is_plan and part.shape == "matrix" else []
    given = {amounts.role for amounts in lists} | {role for part in costs for role in _own_roles(part)}
    if not {"supply", "demand"} <= given:
        lists += [amounts for amounts in around if amounts.role not in given - {None}]
    routes = [_links(part, "cost", lists, context, is_alone=len(costs) + len(limits) == 1) for part in costs]
    bounds = [_links(part, part.role or "", lists, context, is_alone=False) for part in limits]
    return join(routes, bounds, lists, context)


def _own_roles(part: Part) -> list[str]:
    """The amounts that a table of costs has itself."""
    if part.shape == "routes":
        return list(filter(part.columns.having, ("supply", "demand")))
    return list(part.frame.margins)


def _links(part: Part, quantity: str, lists: list[Amounts], context: Context, *, is_alone: bool) -> Links:
    if part.shape == "routes":
        return find_routes(part.columns, context, has_costs=quantity == "cost")
    _check_is_not_a_list(part)
    return read_matrix(part.table, quantity, lists, context, is_alone=is_alone)


def _costs(parts: list[Part], context: Context) -> list[Part]:
    """The one table of costs, or the several that make one network."""
    linked = [part for part in parts if part.shape != "list"]
    if context.options.costs:
        area = context.area("--costs", context.options.costs)
        found = [
            p for p in linked or parts if p.table.grid is area.grid and p.table.block.overlaps(area.span)
        ]
        if len(found) != 1:
            raise area.error(
                "these are not the cells of one table. Name the amounts too, with --supply and --demand."
            )
        return found
    found = [part for part in linked if part.role in ("cost", "measure", None)]
    if not found:
        found = [part for part in linked if part.role != "decisions"]
        found = [part for part in found if part.role == "plan"] or found
        _check_are_costs(found, linked, context)
    elif len(found) < len(linked):  # a title that speaks of a plan may stand over a problem of its own
        found = [part for part in linked if part in found or _stands_alone(part, found)]
    if not found:
        found = [part for part in parts if _speaks_of_cost(part.table)] or parts[:1]
    priced = [
        part
        for part in found
        if part.role == "cost"
        and not vocabulary.mentions(part.caption, vocabulary.MEASURE, vocabulary.RATE, vocabulary.LUMP)
    ]
    found = [part for part in found if part.role != "measure" or part.is_whole or not _has_twin(part, priced)]
    if len(found) > 1 and not _are_stages(found):
        raise _several_tables(found, parts, context)
    return found


def _stands_alone(part: Part, costs: list[Part]) -> bool:
    beside = [other for other in costs if other.table.grid is part.table.grid or not other.is_whole]
    return (
        part.role != "decisions"
        and (part.is_whole or part.role == "plan")
        and not _has_twin(part, beside if part.is_whole else costs)
        and part.shape == "matrix"
    )


def _has_twin(part: Part, others: list[Part]) -> bool:
    """Whether one of the others is about the same places."""
    return any(all(map(set.issuperset, part.sides, other.sides)) for other in others)


def _check_are_costs(found: list[Part], linked: list[Part], context: Context) -> None:
    """A vague title, such as "Transport plan", often stands over costs. A plain one does not."""
    for part in found or linked[:1]:
        is_plain = vocabulary.is_plain_caption(part.caption) and part.caption != part.table.grid.stem
        if part.shape == "matrix" and (part.role == "decisions" or is_plain):
            what = "limits" if part.role in _LIMITS else "the decisions of a plan"
            offer = Offer(f"--costs {context.reference(part.table.block)}", "if they are costs")
            raise part.table.block.error(
                f"these seem to be {what}, and no costs were found.", *[offer] * (part.role != "decisions")
            )


def _speaks_of_cost(table: Table) -> bool:
    return vocabulary.mentions(f"{table.title} {table.grid.short_name}", vocabulary.COST)


def _are_stages(parts: list[Part]) -> bool:
    """Rather than rival tables of the same routes, or problems that each stand alone."""
    if any(part.is_whole or not all(part.sides) for part in parts):
        return False
    for one, other in combinations((part.sides for part in parts), 2):
        is_inner = (one[0] == one[1]) != (other[0] == other[1])  # routes among the depots alone
        if all(map(set.intersection, one, other)) or (
            all(map(set.intersection, one, other[::-1])) and not is_inner
        ):
            return False
    places = [part.sides[0] | part.sides[1] for part in parts]
    reached = set(places[0])
    for _ in parts:
        reached.update(*(own for own in places if own & reached))
    has_relays = any(one.sides[1] & other.sides[0] for one, other in permutations(parts, 2))
    return has_relays and all(own <= reached for own in places)


def _several_tables(rivals: list[Part], parts: list[Part], context: Context) -> Doubt:
    offers = []
    for part in rivals:
        table, grid = part.table, part.table.grid
        choices = [f"--costs {context.reference(table.block)}", f"--range {context.reference(table.block)}"]
        if grid.sheet and sum(rival.table.grid is grid for rival in rivals) == 1:
            taken = {rival.table.grid for rival in rivals} - {grid}
            sheets = dict.fromkeys(own.table.grid.sheet for own in parts if own.table.grid not in taken)
            choices[:0] = [
                " ".join(f"--sheet {shlex.quote(name)}" for name in names if name)
                for names in (sheets, [grid.sheet])
            ]
        elif len(rivals) == len(parts):
            choices.reverse()
        caption = part.caption or table.title
        offers.append(
            Offer(
                choices[0],
                f'for "{caption[:40]}"' if caption not in ("", grid.sheet) else "",
                tuple(choices[1:]),
            )
        )
    where = " and ".join(part.table.block.address + context.of(part.table.grid) for part in rivals[:2])
    more = f", and {len(rivals) - 2} more" if len(rivals) > 2 else ""
    return Doubt(f"{rivals[0].table.grid.file}: several tables could hold the costs: {where}{more}.", offers)


def _check_is_not_a_list(part: Part) -> None:
    table, columns = part.table, part.columns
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
    if _is_aside(table, costs[0].table, known):
        context.leave_out(table.block)
        return []
    if found := find_amounts(part.columns, context, known):
        return found
    if coordinates(table):
        context.leave_out(table.block, "the coordinates in ")
        return []
    others = " ".join(f"--range {context.reference(own.table.block)}" for own in parts if own is not part)
    raise table.block.error(
        "it is not clear what this table holds. Head its column of amounts Supply or Demand.",
        Offer(others, "to leave it out"),
    )


def _is_aside(table: Table, main: Table, names: set[str]) -> bool:
    """Whether this is a few details, such as the date of an export, that share no name with the costs."""
    numbers = (table.block.kinds == NUMBER).sum()
    if table.grid.file != main.grid.file and numbers == (table.grid.kinds == NUMBER).sum():
        return False  # a whole file was given for a reason
    is_wide = len(table.numeric_columns) > 1 or (table.grid is main.grid and len(table.body.columns) > 2)
    if numbers > 1 and (is_wide or table.label_column is None):
        return False
    texts = table.block.texts[:1000]
    if not names.isdisjoint(
        identities(texts if numbers == 1 else list(map(table.label, table.body.rows[:1000])))
    ):
        return False
    if not names and len(table.body.rows) in main.body.shape:
        return False
    sheet = table.grid.sheet or ""
    return not any(
        vocabulary.quantity_role(text) in AMOUNT_ROLES for text in [*texts, sheet]
    ) and not vocabulary.amount_role(sheet)
