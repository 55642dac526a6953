"""Joining a table of routes to the amounts of the places that they connect."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simplex import model
from simplex._model import AssignmentProblem, FlowProblem, TransportProblem
from simplex._numbers import Array, Numbers
from simplex.errors import InvalidProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, Ledger, note_units, unsigned
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import Area, Grid, listed, quoted
from simplex.formats.tables.names import Index, identity
from simplex.formats.tables.numbers import Values, exact, exact_amounts, joined
from simplex.formats.tables.routes import Routes
from simplex.formats.tables.signs import net_supply
from simplex.formats.tables.spellings import check_spellings

Places = NDArray[np.intp]


class _Figures(NamedTuple):
    """The numbers on the routes."""

    cost: Values
    capacity: Values | None
    minimum: Values | None

    @classmethod
    def joined(cls, parts: list["_Figures"]) -> "_Figures":
        def limits(index: int, default: float) -> Values | None:
            if all(part[index] is None for part in parts):
                return None
            return joined(
                [np.full(len(p.cost), default) if (own := p[index]) is None else own for p in parts]
            )

        return cls(joined([part.cost for part in parts]), limits(1, np.inf), limits(2, 0.0))

    def exact(self, keep: Array | slice = slice(None)) -> list[Numbers | Array | None]:
        return [None if values is None else exact(values[keep]) for values in self]


def read_network(routes: Routes, lists: list[Amounts], context: Context) -> FlowProblem | TransportProblem:
    found = _by_role(routes, [_with_names(amounts, routes, context) for amounts in lists])
    faults: list[str] = []
    with _gathered(faults):
        figures = _read_figures(routes, context)
    with _gathered(faults):
        net = net_supply(next(iter(found.values())), routes, context) if len(found) == 1 else None
    if faults:
        raise InvalidProblem("\n".join(faults))
    if net is not None:
        return _one_set_of_places([routes], net, figures, context)
    if not found:
        return _assignment(routes, figures, context)
    supply, demand = _ledgers(found, context)
    routes = _pointed(routes, supply, demand, context)
    if _has_two_sides(routes, found, supply, demand, context):
        return _two_sides(routes, supply, demand, figures, context)
    _check_capacities_are_supplies([routes], found["supply"], supply)
    return _one_set_of_places([routes], _net(supply, demand), figures, context)


def read_stages(stages: list[Routes], lists: list[Amounts], context: Context) -> FlowProblem:
    """One network from several tables of routes."""
    whole = replace(stages[0], ends=stages[-1].ends, amounts=[a for stage in stages for a in stage.amounts])
    found = _by_role(whole, lists)
    if found.keys() != {"supply", "demand"} or not all(amounts.names for amounts in found.values()):
        raise whole.columns.table.block.error(
            "routes in several tables need a list of supplies and a list of demands, each with names. "
            "Add their files, or name their columns with --column supply=HEADING --column demand=HEADING."
        )
    supply, demand = _ledgers(found, context)
    _check_capacities_are_supplies(stages, found["supply"], supply)
    figures = _Figures.joined([_read_figures(stage, context) for stage in stages])
    return _one_set_of_places(stages, _net(supply, demand), figures, context)


def _check_capacities_are_supplies(stages: list[Routes], amounts: Amounts, supply: Ledger) -> None:
    """A plant's capacity is what it can make, but a depot's is what may pass through it."""
    if not amounts.is_capacity:
        return
    ends = Index({name for stage in stages for name in stage.ends.texts})
    for name in (name for name, amount in supply.items() if amount and ends.get(name) is not None):
        raise amounts.cells.error(
            f"{quoted(name)} has routes into it, so its capacity may be a limit on what passes through, and "
            "only routes have those. Split it into two places with a route of that capacity between them; "
            f"or, if it is a supply, give --column {shlex.quote(f'supply={amounts.heading}')}."
        )


def _net(supply: Ledger, demand: Ledger) -> Ledger:
    net, sources = dict(supply), Index(supply)
    for name, amount in demand.items():
        place = sources.get(name)
        name = (
            name
            if place is None or identity(sources.names[place]) != identity(name)
            else sources.names[place]
        )
        net[name] = net.get(name, Decimal(0)) - amount
    return net


@contextmanager
def _gathered(faults: list[str]) -> Iterator[None]:
    """So that one message can name every option that is needed."""
    try:
        yield
    except InvalidProblem as fault:
        faults.append(str(fault))


def _ledgers(found: dict[str, Amounts], context: Context) -> tuple[Ledger, Ledger]:
    note_units(found["supply"], found["demand"], context)
    return _ledger(found["supply"], context), _ledger(found["demand"], context)


def _ledger(amounts: Amounts, context: Context) -> Ledger:
    ledger = amounts.by_name(context)
    context.found(amounts.role or "", amounts.cells)
    return dict(zip(ledger, unsigned(amounts, list(ledger.values()), context), strict=True))


def _read_figures(routes: Routes, context: Context) -> _Figures:
    cost = context.costs(routes.cost).ravel()
    capacity = None if routes.capacity is None else context.numbers.capacities(routes.capacity).ravel()
    minimum = None if routes.minimum is None else context.numbers.minimums(routes.minimum).ravel()
    for area, values in ((routes.capacity, capacity), (routes.minimum, minimum)):
        if area is not None and values is not None and (values < 0).any():
            cell = area.cell((values < 0).argmax())
            raise cell.error(
                f"the limit {cell.texts[0]} is negative. If it means that there is no limit, "
                f"give --no-limit={cell.texts[0]}."
            )
    if routes.minimum is not None and minimum is not None:
        most = np.where(cost == np.inf, 0, np.inf if capacity is None else capacity)
        if (minimum > most).any():
            place = (minimum > most).argmax()
            advice = " If a capacity of 0 means no limit, give --no-limit 0." if most[place] == 0 else ""
            cause = "is on a forbidden route." if cost[place] == np.inf else f"is above the capacity.{advice}"
            raise routes.minimum.cell(place).error(f"this minimum {cause}")
    return _Figures(cost, capacity, minimum)


def _with_names(amounts: Amounts, routes: Routes, context: Context) -> Amounts:
    """A bare vector goes with places that are numbered from 0, or from 1 up to its length."""
    if amounts.names is not None:
        return amounts
    places, count = {*routes.starts.texts, *routes.ends.texts}, len(amounts.cells.texts)
    first = 0 if "0" in places else 1
    numbers = [str(number) for number in range(first, first + count)]
    if not places <= set(numbers) or numbers[-1] not in places:
        raise amounts.cells.error("these amounts have no names to match with the routes. Add their names.")
    context.notes.append(f"The amounts in {amounts.cells.name} are those of places {first} to {numbers[-1]}.")
    return replace(amounts, names=Grid.of(amounts.cells.grid.file, [[number] for number in numbers]).whole)


def _by_role(routes: Routes, lists: list[Amounts]) -> dict[str, Amounts]:
    """A supply and a demand, or one list of signed amounts, or nothing."""
    found: dict[str, Amounts] = {}
    for amounts in [*routes.amounts, *lists]:
        role = amounts.role
        if role is None or (role == "balance" and len(lists) > 1 and not amounts.has_negatives):
            role = _role_by_names(amounts, routes)
        if role in found or (found and "balance" in (role, *found)):
            other = found.get(role) or next(iter(found.values()))
            raise amounts.cells.error(
                f"it is not clear how these amounts go with those in {other.cells.name}. Say what each "
                "column is with --column supply=HEADING, demand=HEADING or ignore=HEADING."
            )
        found[role] = replace(amounts, role=role)
    return found


def _identities(names: Area) -> set[str]:
    return set(map(identity, set(names.texts)))


def _role_by_names(amounts: Amounts, routes: Routes) -> str:
    own = amounts.names and _identities(amounts.names)
    are_starts, are_ends = (_identities(side) == own for side in (routes.starts, routes.ends))
    return "balance" if are_starts == are_ends else "supply" if are_starts else "demand"


def _pointed(routes: Routes, supply: Ledger, demand: Ledger, context: Context) -> Routes:
    """Where the headings do not say which way routes run, the lists of amounts may."""
    starts, ends, sources = set(routes.starts.texts), set(routes.ends.texts), Index(supply)
    if (
        routes.is_directed
        or sources.covers(starts)
        or not (sources.covers(ends) and Index(demand).covers(starts))
    ):
        return routes
    context.notes.append("The second column of names has the sources, so routes run from it to the first.")
    return replace(routes, starts=routes.ends, ends=routes.starts)


def _has_two_sides(
    routes: Routes, found: dict[str, Amounts], supply: Ledger, demand: Ledger, context: Context
) -> bool:
    """Whether goods go straight from sources to destinations, even where one of each shares a name."""
    if context.options.layout is not None:
        return context.options.layout != "network"
    relays = _identities(routes.starts) & _identities(routes.ends)
    if not relays:
        return True
    demanding = {identity(name) for name, amount in demand.items() if amount} & relays
    both = [name for name, amount in supply.items() if amount and identity(name) in demanding]
    if not both or _is_one_list(found):
        return False
    if not any(map(str.__eq__, routes.starts.texts, routes.ends.texts)):
        raise routes.starts.error(
            f"{quoted(both[0])} is both a source and a destination. Give --layout network if that is one "
            "place, through which goods may pass, or --layout transport if they are two."
        )
    context.notes.append("Goods do not pass through a source and a destination that share a name.")
    return True


def _is_one_list(found: dict[str, Amounts]) -> bool:
    """Whether the supplies and the demands are columns of one list of places."""
    one, other = (amounts.names for amounts in found.values())
    assert one is not None and other is not None
    return (
        one.grid is other.grid
        and one.columns == other.columns
        and found["supply"].cells.columns != found["demand"].cells.columns
    )


def _places(side: Area, index: Index, lacking: str) -> Places:
    names = side.texts
    places = {name: index.get(name) for name in dict.fromkeys(names)}
    for name, place in places.items():
        if place is None:
            advice = index.suggestion(name) or " List it, with 0 if it has none."
            raise side.cell(names.index(name)).error(f"{quoted(name)} has no {lacking}.{advice}")
    return np.fromiter(map(places.__getitem__, names), np.intp, len(names))


def _two_sides(
    routes: Routes, supply: Ledger, demand: Ledger, figures: _Figures, context: Context
) -> TransportProblem:
    starts, ends = _identities(routes.starts), _identities(routes.ends)
    for amounts in routes.amounts if context.options.layout is None else ():
        check_spellings(amounts, routes, supply if amounts.role == "supply" else demand)
    only_ends, only_starts = ends - starts, starts - ends
    supply = {name: value for name, value in supply.items() if value or identity(name) not in only_ends}
    demand = {name: value for name, value in demand.items() if value or identity(name) not in only_starts}
    rows, columns = (
        _places(routes.starts, Index(supply), "supply"),
        _places(routes.ends, Index(demand), "demand"),
    )
    return TransportProblem(
        exact_amounts(list(supply.values())),
        exact_amounts(list(demand.values())),
        _pairs(routes, rows, columns, figures, context),
        maximize=context.options.maximize,
        allow_shortage=context.options.allow_shortage,
        source_names=list(supply),
        destination_names=list(demand),
    )


def _pairs(
    routes: Routes, rows: Places, columns: Places, figures: _Figures, context: Context
) -> model.Routes:
    """A pair may be listed twice if a limit, or another column such as "Mode", can tell its routes apart."""
    _, first, same = np.unique(rows * (columns.max() + 1) + columns, return_index=True, return_inverse=True)
    keep: Array | slice = slice(None)
    if len(first) < len(rows):
        differs = figures.cost != figures.cost[first][same]
        if context.options.repeats == "first":
            keep = np.sort(first)
        elif differs.any() and figures.capacity is None and not routes.columns.free():
            place = differs.argmax()
            raise routes.cost.cell(place).error(
                f"this route has another cost in {routes.cost.cell(first[same[place]]).address}. "
                "Remove one, or give --repeats first."
            )
        else:
            context.notes.append("Where a pair has several routes, each may be used.")
    return model.Routes(rows[keep], columns[keep], *figures.exact(keep))


def _assignment(routes: Routes, figures: _Figures, context: Context) -> AssignmentProblem:
    table, sides = routes.columns.table, (routes.starts, routes.ends)
    are_people = any(vocabulary.mentions(table.heading(side.columns[0]), vocabulary.AGENT) for side in sides)
    if context.options.layout != "assignment" and (context.options.layout or not are_people):
        raise table.block.error(
            "no supplies and demands were found for these routes. Add the files that hold them, "
            "or name their "
            "columns with --column supply=HEADING --column demand=HEADING. If each start is to be paired "
            "with one end, give --layout assignment."
        )
    names = [Index(dict.fromkeys(side.texts)).distinct() for side in sides]
    rows, columns = (_places(side, Index(own), "name") for side, own in zip(sides, names, strict=True))
    return AssignmentProblem(
        _pairs(routes, rows, columns, figures, context),
        maximize=context.options.maximize,
        shape=(len(names[0]), len(names[1])),
        source_names=names[0],
        destination_names=names[1],
    )


def _one_set_of_places(stages: list[Routes], net: Ledger, figures: _Figures, context: Context) -> FlowProblem:
    """A place that is not listed has no amount, if routes both enter and leave it. Else it is a slip."""
    sides = [stage.starts for stage in stages], [stage.ends for stage in stages]
    starts, ends = (dict.fromkeys(name for area in side for name in area.texts) for side in sides)
    known, entered = Index(net), Index(ends)
    relays = Index(n for n in starts if known.get(n) is None and entered.get(n) is not None).distinct()
    if relays:
        _check_all_have_routes(stages[0].starts, Index(starts | ends), net, relays)
        shown = listed([quoted(name) for name in relays[:5]], len(relays))
        context.notes.append(f"No amount is given for {shown}, so goods only pass through.")
    index = Index([*net, *relays])
    tail, head = (
        np.concatenate([_places(area, index, "supply or demand") for area in side]) for side in sides
    )
    cost, capacity, minimum = figures.exact()
    return FlowProblem(
        tail,
        head,
        cost,
        exact_amounts([*net.values(), *[Decimal(0)] * len(relays)]),
        capacity,
        minimum,
        maximize=context.options.maximize,
        allow_surplus=True,
        allow_shortage=context.options.allow_shortage,
        node_names=index.names,
    )


def _check_all_have_routes(cells: Area, on_routes: Index, net: Ledger, relays: list[str]) -> None:
    """A listed place without routes, beside a place on routes that is not listed, is one misspelt place."""
    for name in (name for name, amount in net.items() if amount and on_routes.get(name) is None):
        advice = Index(relays).suggestion(name) or " Add its routes, or remove it."
        raise cells.error(f"{quoted(name)} has an amount, but is on no route.{advice}")
