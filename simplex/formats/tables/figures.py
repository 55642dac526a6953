"""The cost and the limits of every route, from whichever tables have them."""

from typing import NamedTuple

import numpy as np

from simplex._numbers import Array, Numbers
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import Area, quoted
from simplex.formats.tables.links import PLURALS, Links, Side
from simplex.formats.tables.names import Index
from simplex.formats.tables.numbers import UNLIMITED, Values, exact, joined, unscaled


class Figures(NamedTuple):
    """An entry for each route, with its ends as numbers."""

    tail: Array
    head: Array
    cost: Values
    capacity: Values | None
    minimum: Values | None
    scale: int | None
    """The power of ten that the costs are over, if they are integers."""

    def where(self, keep: Array) -> "Figures":
        return Figures(*(own[keep] if isinstance(own, np.ndarray) else own for own in self))  # type: ignore[arg-type]

    def exact(self) -> list[Numbers | Array | None]:
        return [exact(self.cost, self.scale), *(None if own is None else exact(own) for own in self[3:5])]


def places_of(side: Side, index: Index, lacking: str) -> Array:
    """Where each name of a side is in the index."""
    places = index.find(side.names)
    for name in np.flatnonzero(places < 0)[:1]:
        advice = index.suggestion(side.names[name]) or " List it, with 0 if it has none."
        raise side.error(name, f"{quoted(side.names[name])} has no {lacking}.{advice}")
    return places


def read_figures(
    routes: list[Links],
    limits: list[Links],
    sides: tuple[Index, Index],
    lacking: tuple[str, str],
    context: Context,
) -> Figures:
    """The empty cells of a matrix are no routes."""

    def pairs(links: Links) -> tuple[Array, Array]:
        return links.pairs(*map(places_of, (links.starts, links.ends), sides, lacking))

    tail, head = (np.concatenate(ends) for ends in zip(*map(pairs, routes), strict=True))
    parts = [(links.read("cost", context), context.numbers.scale(links.figures["cost"])) for links in routes]
    cost, scale = parts[0] if len(parts) == 1 else (joined([unscaled(*part) for part in parts]), None)
    counts = [links.figures["cost"].size for links in routes]
    bounds: dict[str, Values] = {}
    origins: dict[str, list[tuple[Area, Array]]] = {quantity: [] for quantity in UNLIMITED}
    for number, links in enumerate([*routes, *limits]):
        for quantity in links.figures.keys() & UNLIMITED.keys():
            values = links.read(quantity, context)
            if number < len(routes):
                cell = np.arange(len(cost)) - sum(counts[:number])
                cell[cell >= counts[number]] = -1
            else:
                cell = _matched(links.figures[quantity], pairs(links), (tail, head), len(sides[1].names))
            own, known = cell >= 0, bounds.get(quantity, np.full(len(cost), UNLIMITED[quantity]))
            _check_is_only(links, quantity, values, cell[own & (known != UNLIMITED[quantity])])
            both = joined([known, values])
            bounds[quantity] = both[np.where(own, len(cost) + cell, np.arange(len(cost)))]
            origins[quantity].append((links.figures[quantity], cell))
    figures = Figures(tail, head, cost, bounds.get("capacity"), bounds.get("minimum"), scale)
    _check_minimums(figures, origins["minimum"])
    is_void = np.repeat([links.is_matrix for links in routes], counts) & (cost == np.inf)
    return figures.where(~is_void) if is_void.any() else figures


def _matched(area: Area, own: tuple[Array, Array], routes: tuple[Array, Array], width: int) -> Array:
    """For each route, its cell among the limits, or -1."""
    keys, wanted = (tail.astype(np.int64) * width + head for tail, head in (own, routes))
    order = np.argsort(keys, kind="stable")
    for twin in order[1:][np.diff(keys[order]) == 0][:1]:
        raise area.cell(twin).error("this route has a limit in an earlier row too. Remove one.")
    cell = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    cell = np.where(keys[cell] == wanted, cell, -1)
    if (cell < 0).all():
        raise area.error("these limits are on none of the routes that have costs.")
    for shared in np.flatnonzero(np.bincount(cell[cell >= 0]) > 1)[:1]:
        raise area.cell(shared).error(
            "this limit is for a pair with several routes. Give each route its own."
        )
    return cell


def _check_is_only(links: Links, quantity: str, values: Values, bounded: Array) -> None:
    """Neither a second limit on a route nor one merged over several says what holds."""
    area = links.figures[quantity]
    for cell in bounded[:1]:
        raise area.cell(cell).error(f"another table has {PLURALS[quantity]} for this route too. Remove one.")
    if area.grid.native is not None:
        limiting = np.flatnonzero((values != UNLIMITED[quantity]) & (values != 0))
        _, first, count = np.unique(area.cells.starts[limiting], return_index=True, return_counts=True)
        for cell in limiting[first[count > 1]][:1]:
            raise area.cell(cell).error(
                f"this {quantity} is merged over several routes. Give each its own: one that they share is "
                "not modelled."
            )


def _check_minimums(figures: Figures, origins: list[tuple[Area, Array]]) -> None:
    if figures.minimum is None:
        return
    most = np.where(figures.cost == np.inf, 0, np.inf if figures.capacity is None else figures.capacity)
    for route in np.flatnonzero(figures.minimum > most)[:1]:
        cell = next(area.cell(cells[route]) for area, cells in origins[::-1] if cells[route] >= 0)
        if figures.cost[route] == np.inf:
            raise cell.error("this minimum is on a forbidden route.")
        offers = [Offer("--no-limit 0", "if a capacity of 0 means no limit")] * bool(most[route] == 0)
        raise cell.error("this minimum is above the capacity.", *offers)
