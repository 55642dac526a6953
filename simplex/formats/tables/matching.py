"""Fitting amounts to routes: which are supplies, which way the routes run, and what has which name."""

from dataclasses import replace

from simplex.formats.tables.amounts import Amounts
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.links import Links, Side
from simplex.formats.tables.names import Index, check_distinct, numbered
from simplex.formats.tables.signs import OTHER


def match(routes: list[Links], lists: list[Amounts], context: Context) -> tuple[list[Links], list[Amounts]]:
    """The routes, which then run from their starts, and all amounts, each with its role and its names."""
    own = [amounts for links in routes for amounts in links.amounts]
    lists = _with_roles(lists, own, routes, context)
    routes = [_pointed(links, [*links.amounts, *lists], context) for links in routes]
    found = [_with_names(amounts, links, context) for links in routes for amounts in links.amounts]
    for amounts in found if len(routes) > 1 else ():
        amounts.is_capacity = not amounts.may_repeat
    for amounts in lists:
        if amounts.names is None and len(routes) > 1:
            raise amounts.cells.error(
                "these amounts have no names to match with the routes. Add their names."
            )
        is_square = len(routes[0].starts.line) == len(routes[0].ends.line)
        is_signed = amounts.role == "balance" or (
            amounts.has_negatives and is_square and len(own + lists) == 1
        )
        found.append(_with_names(amounts, routes[0], context, is_signed=is_signed))
    for side in (side for links in routes for side in (links.starts, links.ends) if found and not side.names):
        raise side.cells.error("these costs have no names to match with the amounts. Add their names.")
    return routes, found


def _fit(amounts: Amounts, side: Side, *, is_matrix: bool) -> int:
    """3 if the amounts have just the names of a side, 2 if they have those among others, 1 if as many."""
    if amounts.names and side.names:
        names = amounts.names.distinct[0]
        if Index(names).covers(side.names):
            return 2 + side.index.covers(names)
    return int(is_matrix and amounts.cells.size == len(side.line))


def _with_roles(
    lists: list[Amounts], own: list[Amounts], routes: list[Links], context: Context
) -> list[Amounts]:
    found = [amounts for amounts in lists if amounts.role in OTHER]
    for amounts in (amounts for amounts in lists if amounts.role not in OTHER):
        taken = {each.role for each in (*own, *found)}
        by_starts, by_ends = (
            max(_fit(amounts, getattr(links, end), is_matrix=links.is_matrix) for links in routes)
            for end in ("starts", "ends")
        )
        if len(own) + len(lists) == 1 and (amounts.has_negatives or by_starts == by_ends):
            role = "balance"
        elif len(routes) == len(taken) == 1 and not amounts.has_negatives:
            role = OTHER.get(taken.pop() or "", "")
        elif by_starts == by_ends or amounts.has_negatives:
            role = ""
        else:
            role = "supply" if by_starts > by_ends else "demand"
        if not role:
            others = [each.cells for each in lists if each is not amounts]
            pairs = [(amounts.cells, others[0]), (others[0], amounts.cells)] if len(others) == 1 else []
            raise amounts.cells.error(
                "these are amounts that could be supplies or demands. Head them Supply or Demand.",
                *(
                    Offer(f"--supply {context.reference(one)} --demand {context.reference(other)}")
                    for one, other in pairs
                ),
            )
        found.append(replace(amounts, role=role))
    return found


def _pointed(links: Links, amounts: list[Amounts], context: Context) -> Links:
    """Where the table does not say which way its routes run, the lists of amounts may."""

    def fit(supplying: Side, demanding: Side) -> int:
        sides = {"supply": supplying, "demand": demanding}
        return sum(
            _fit(each, sides[each.role], is_matrix=links.is_matrix) for each in amounts if each.role in sides
        )

    if not links.is_directed and fit(links.ends, links.starts) > fit(links.starts, links.ends):
        links = links.turned()
    if links.is_turned and links.is_matrix:
        context.notes.append(
            f"The rows are destinations and the columns are sources{context.of(links.block.grid)}."
        )
    elif links.is_turned:
        context.notes.append(
            "The second column of names has the sources, so routes run from it to the first."
        )
    return links


def _with_names(amounts: Amounts, links: Links, context: Context, *, is_signed: bool = False) -> Amounts:
    """Amounts and a matrix go by their order, where one of them has no names."""
    if not links.is_matrix:
        return amounts if amounts.names else _numbered(amounts, links, context)
    own = links.starts if amounts.role == "supply" else links.ends
    for side in (links.starts, links.ends) if is_signed else [own]:
        if amounts.names and side.names:
            continue
        if amounts.cells.size != len(side.line):
            costs = links.figures.get("cost", links.block)
            raise amounts.cells.error(
                f"the {amounts.role} has {amounts.cells.size:,} amounts, but the costs ({costs.name}) have "
                f"{costs.shape[0]:,} rows and {costs.shape[1]:,} columns."
            )
        if amounts.names:
            check_distinct(amounts.names)
            side.rename(amounts.names.texts)
        elif side.names:
            is_own = side.cells.size == len(side.names) and side.cells.texts == side.names
            amounts = (
                replace(amounts, names=side.cells, is_margin=True) if is_own else amounts.named(side.names)
            )
        else:
            stem = {"supply": "S", "demand": "D"}.get(amounts.role or "", "")
            side.rename(numbered(stem, len(side.line)))
            amounts = replace(amounts.named(side.names), is_margin=not is_signed)
    return amounts


def _numbered(amounts: Amounts, links: Links, context: Context) -> Amounts:
    """A bare vector goes with places that are numbered from 0, or from 1 up to its length."""
    places = {*links.starts.names, *links.ends.names}
    first = 0 if "0" in places else 1
    numbers = [str(number) for number in range(first, first + amounts.cells.size)]
    if not places <= set(numbers) or numbers[-1] not in places:
        raise amounts.cells.error("these amounts have no names to match with the routes. Add their names.")
    context.notes.append(f"The amounts in {amounts.cells.name} are those of places {first} to {numbers[-1]}.")
    return amounts.named(numbers)
