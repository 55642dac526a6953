"""One problem from routes, limits and amounts, joined by the names of their places."""

import shlex
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from simplex._model import AssignmentProblem, FlowProblem, Routes, TransportProblem
from simplex._numbers import Array
from simplex.errors import InvalidProblem
from simplex.formats.tables.amounts import Amounts, note_units
from simplex.formats.tables.cells import identities
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.figures import Figures, places_of, read_figures
from simplex.formats.tables.grid import listed, quoted
from simplex.formats.tables.guards import check_is_no_plan, check_is_pairing, check_zeros, shortage_allowed
from simplex.formats.tables.ledger import Ledger, added, gathered, read_ledger
from simplex.formats.tables.links import Links, Side
from simplex.formats.tables.matching import match
from simplex.formats.tables.names import Index, numbered
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.numbers import exact, exact_amounts, joined
from simplex.formats.tables.signs import OTHER, has_both_signs, net_supply
from simplex.formats.tables.spellings import check_spellings


def join(
    routes: list[Links], limits: list[Links], lists: list[Amounts], context: Context
) -> FlowProblem | TransportProblem:
    routes, found = match(
        routes, [*lists, *(amounts for links in limits for amounts in _margins(links))], context
    )
    for links in routes:
        check_zeros(links, context)
    if not found and len(routes) == 1:
        return _assignment(routes[0], limits, context)
    limits = [_aligned(links, routes) for links in limits]
    relays = frozenset(place for one in routes for other in routes for place in one.starts.shared(other.ends))
    if len(found) == 1 and has_both_signs(ledger := read_ledger(found[0], context, relays)):
        sides = None if routes[0].is_matrix else (_places(routes, "starts"), _places(routes, "ends"))
        for links in routes:
            check_zeros(links, context, is_network=True)
        return _network(routes, limits, net_supply(ledger, sides, context), context)
    supply, demand = (_ledger(role, found, routes, relays, context) for role in OTHER)
    note_units(supply.lists[0], demand.lists[0], context)
    context.options = replace(context.options, allow_shortage=shortage_allowed(supply, demand, context))
    if len(routes) == 1 and _has_two_sides(routes[0], supply, demand, relays, context):
        return _transport(routes[0], limits, supply, demand, context)
    _check_are_no_limits(supply, demand, relays)
    return _network(routes, limits, added(supply, demand.negated()), context)


def _margins(limits: Links) -> list[Amounts]:
    sides = {"supply": limits.starts, "demand": limits.ends}
    return [
        replace(amounts, names=side.cells) if amounts.names is None and side.names else amounts
        for amounts in limits.amounts
        for side in [sides.get(amounts.role or "", limits.starts)]
    ]


def _places(routes: list[Links], *ends: str) -> Index:
    sides: list[Side] = [getattr(links, end) for end in ends for links in routes]
    return sides[0].index if len(sides) == 1 else Index(chain.from_iterable(side.names for side in sides))


def _aligned(limits: Links, routes: list[Links]) -> Links:
    """A matrix of limits lies as the costs do, unless its names say that it is turned."""
    if not (limits.starts.names and limits.ends.names):
        (figures,) = limits.figures.values()
        like = [links for links in routes if links.is_matrix and links.figures["cost"].shape == figures.shape]
        if len(like) != 1:
            raise figures.error(
                "these limits have no names, and not the shape of the costs. Add their names."
            )
        return replace(limits, starts=like[0].starts, ends=like[0].ends, is_turned=like[0].is_turned)
    starts, ends = _places(routes, "starts"), _places(routes, "ends")
    ways = [limits, limits.turned()][
        :: -1 if limits.is_matrix and routes[0].is_turned != limits.is_turned else 1
    ]
    return next(
        (own for own in ways if starts.covers(own.starts.names) and ends.covers(own.ends.names)), ways[0]
    )


def _ledger(
    role: str, found: list[Amounts], routes: list[Links], relays: frozenset[str], context: Context
) -> Ledger:
    ledgers = [read_ledger(own, context, relays) for own in found if own.role == role]
    if not ledgers:
        links, capacities = routes[0], routes[0].figures.get("capacity")
        columns = capacities.columns[:1] if role == "supply" and capacities else []
        options = [links.columns.option(role, column) for column in columns if links.columns]
        raise (found[0].cells if found else links.block).error(
            f"no {role} was found to go with these. Add its file, or head its column {role.capitalize()}.",
            *(Offer(option, "if those are the sources' capacities") for option in options),
        )
    return gathered(ledgers, context)


def _has_two_sides(
    links: Links, supply: Ledger, demand: Ledger, relays: frozenset[str], context: Context
) -> bool:
    """Whether goods go straight from sources to destinations, even where one of each shares a name."""
    if context.options.layout is not None or not relays:
        return context.options.layout != "network"
    offers = (
        Offer("--layout network", "if goods may pass through places"),
        Offer("--layout transport", "if they may not"),
    )
    if links.is_matrix:
        is_listed = supply.index.covers(links.starts.names) and demand.index.covers(links.ends.names)
        if not is_listed or any(
            (amounts.cells.kinds != NUMBER).any()
            for amounts in supply.lists + demand.lists
            if amounts.is_margin
        ):
            return False
        for name in _named(links.starts, relays - supply.active - demand.active):
            raise links.block.error(
                f"{quoted(name)} is a row and a column, with no supply or demand.", *offers
            )
        if not all(map(str.isdigit, relays)):
            context.notes.append(
                "Goods go straight to their destinations; --layout network lets them pass through."
            )
        return True
    both = _named(links.starts, relays & supply.active & demand.active)
    if not both or _is_one_list(supply.lists[0], demand.lists[0]):
        return False
    if not (links.ends.index.find(links.starts.names)[links.starts.line] == links.ends.line).any():
        raise links.starts.cells.error(f"{quoted(both[0])} is both a source and a destination.", *offers)
    context.notes.append("Goods do not pass through a source and a destination that share a name.")
    return True


def _named(side: Side, places: frozenset[str]) -> list[str]:
    return [name for name, own in zip(side.names, identities(side.names), strict=True) if own in places]


def _is_one_list(supply: Amounts, demand: Amounts) -> bool:
    """Whether the supplies and the demands are columns of one list of places."""
    one, other = supply.names, demand.names
    assert one is not None and other is not None
    return (
        one.grid is other.grid
        and one.columns == other.columns
        and supply.cells.columns != demand.cells.columns
    )


def _check_are_no_limits(supply: Ledger, demand: Ledger, relays: frozenset[str]) -> None:
    """A plant's capacity is what it can make, but a depot's is what may pass through it."""
    for ledger in (supply, demand):
        passed = relays & ledger.active
        for amounts in (amounts for amounts in ledger.lists if amounts.is_capacity):
            for name in _named(Side.of(amounts.names), passed) if amounts.names else ():
                offer = Offer(f"--column {shlex.quote(f'supply={amounts.heading}')}", "if it is a supply")
                raise amounts.cells.error(
                    f"{quoted(name)} has routes in and out, so this may be a limit on what passes through, "
                    "and only routes have those. Split it into two places with a route of that capacity "
                    "between them.",
                    offer,
                )


def _transport(
    links: Links, limits: list[Links], supply: Ledger, demand: Ledger, context: Context
) -> TransportProblem:
    if links.is_matrix:
        supply, demand = _in_order(supply, links.starts), _in_order(demand, links.ends)
    else:
        for ledger, own, other in ((supply, links.starts, links.ends), (demand, links.ends, links.starts)):
            if ledger.lists[0].may_repeat and context.options.layout is None:
                check_spellings(ledger, own, other)
        supply, demand = (
            _without_idle(supply, links.ends, links.starts),
            _without_idle(demand, links.starts, links.ends),
        )
    costs = _costs(links, limits, (supply.index, demand.index), context)
    if isinstance(costs, np.ndarray):
        check_is_no_plan(links, costs, supply, demand, context)
    return TransportProblem(
        exact_amounts(supply.values),
        exact_amounts(demand.values),
        exact(costs, context.numbers.scale(links.figures["cost"]))
        if isinstance(costs, np.ndarray)
        else costs,
        maximize=context.options.maximize,
        allow_shortage=context.options.allow_shortage,
        source_names=supply.names,
        destination_names=demand.names,
    )


def _in_order(ledger: Ledger, side: Side) -> Ledger:
    """As a matrix has the places, and spells them."""
    if ledger.names == side.names:
        return ledger
    role = ledger.lists[0].role
    places, is_lost = places_of(side, ledger.index, f"{role} in {ledger.origin}"), ledger.values != 0
    is_lost[places] = False
    for name in ledger.where(is_lost).names[:1]:
        raise InvalidProblem(
            f"{ledger.origin}: {quoted(name)} has a {role}, but no costs: it is not among the names in "
            f"{side.cells.name}."
        )
    return replace(ledger, names=side.names, values=ledger.values[places])


def _without_idle(ledger: Ledger, other: Side, own: Side) -> Ledger:
    """One list of all places has a 0 for those on the other side."""
    strangers = other.places - own.places
    return ledger.where((ledger.values != 0) | [name not in strangers for name in identities(ledger.names)])


def _costs(links: Links, limits: list[Links], sides: tuple[Index, Index], context: Context) -> Array | Routes:
    """A pair may be listed twice if a limit, or another column such as "Mode", can tell its routes apart."""
    if links.is_matrix and not limits:
        costs = links.read("cost", context).reshape(links.figures["cost"].shape)
        return costs.T if links.is_turned else costs
    figures = read_figures([links], limits, sides, ("supply", "demand"), context)
    keys = figures.tail.astype(np.int64) * len(sides[1].names) + figures.head
    if links.columns is not None and not np.diff(np.sort(keys)).all():
        figures = _without_repeats(links, figures, keys, context)
    return Routes(figures.tail, figures.head, *figures.exact())


def _without_repeats(links: Links, figures: Figures, keys: Array, context: Context) -> Figures:
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    differs, cells = figures.cost != figures.cost[first][same], links.figures["cost"]
    if context.options.repeats == "first":
        return figures.where(np.sort(first))
    if differs.any() and figures.capacity is None and links.columns and not links.columns.free():
        raise cells.cell(differs.argmax()).error(
            f"this route has another cost in {cells.cell(first[same][differs][0]).address}. Remove one.",
            Offer("--repeats first", "to take the first"),
        )
    context.notes.append("Where a pair has several routes, each may be used.")
    return figures


def _assignment(links: Links, limits: list[Links], context: Context) -> AssignmentProblem:
    check_is_pairing(links, context)
    for side, stem in ((links.starts, "Row "), (links.ends, "Column ")):
        if not side.names:
            side.rename(numbered(stem, len(side.line)))
    rows, columns = (
        side.names if links.is_matrix else side.index.distinct() for side in (links.starts, links.ends)
    )
    costs = _costs(links, [_aligned(own, [links]) for own in limits], (Index(rows), Index(columns)), context)
    return AssignmentProblem(
        exact(costs, context.numbers.scale(links.figures["cost"]))
        if isinstance(costs, np.ndarray)
        else costs,
        maximize=context.options.maximize,
        shape=(len(rows), len(columns)),
        source_names=rows,
        destination_names=columns,
    )


def _network(routes: list[Links], limits: list[Links], net: Ledger, context: Context) -> FlowProblem:
    """A place that is not listed has no amount, if routes both enter and leave it. Else it is a slip."""
    starts = _places(routes, "starts").names
    unlisted = [starts[place] for place in np.flatnonzero(net.index.find(starts) < 0).tolist()]
    relays = (
        Index(compress(unlisted, _places(routes, "ends").find(unlisted) >= 0)).distinct() if unlisted else []
    )
    if relays:
        _check_all_have_routes(routes, net, relays)
        shown = listed([quoted(name) for name in relays[:5]], len(relays))
        context.notes.append(f"No amount is given for {shown}, so goods only pass through.")
    index = Index([*net.names, *relays]) if relays else net.index
    figures = read_figures(routes, limits, (index, index), ("supply or demand",) * 2, context)
    if any(links.is_matrix for links in routes):
        figures = figures.where(figures.tail != figures.head)
    cost, capacity, minimum = figures.exact()
    return FlowProblem(
        figures.tail,
        figures.head,
        cost,
        exact_amounts(joined([net.values, np.zeros(len(relays))])),
        capacity,
        minimum,
        maximize=context.options.maximize,
        allow_surplus=True,
        allow_shortage=context.options.allow_shortage,
        node_names=index.names,
    )


def _check_all_have_routes(routes: list[Links], net: Ledger, relays: list[str]) -> None:
    """A listed place without routes, beside a place on routes that is not listed, is one misspelt place."""
    is_off = _places(routes, "starts", "ends").find(net.names) < 0
    for name in net.where(is_off & (net.values != 0)).names[:1]:
        advice = Index(relays).suggestion(name) or " Add its routes, or remove it."
        raise routes[0].starts.cells.error(f"{quoted(name)} has an amount, but is on no route.{advice}")
