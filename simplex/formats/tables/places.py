"""Places with coordinates and amounts, whose distances are the costs."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from simplex._model import TransportProblem
from simplex._model.points import GREAT_CIRCLE, distances
from simplex._numbers import Array
from simplex.errors import InvalidProblem
from simplex.formats.tables import vocabulary
from simplex.formats.tables.amounts import Amounts, find_amounts
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.frame import ROW, USUAL_AXIS, Frame
from simplex.formats.tables.grid import Area
from simplex.formats.tables.ledger import Ledger, gathered, read_ledger
from simplex.formats.tables.names import Index, numbered
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.numbers import exact_amounts, not_a_number
from simplex.formats.tables.signs import OTHER, has_both_signs, net_supply
from simplex.formats.tables.table import Table


class Coordinates(NamedTuple):
    """The columns of the latitude and the longitude, or of x and y."""

    columns: list[int]
    are_degrees: bool


def coordinates(table: Table) -> Coordinates | None:
    """X and Y are two customers if the table has a row of amounts, or other letters beside them."""
    if any(line.axis == ROW for role in USUAL_AXIS for line in Frame.of(table).announced(role)):
        return None
    beside = (vocabulary.POSITION, vocabulary.NAME, vocabulary.SENDER, vocabulary.RECEIVER)
    for axes in ((vocabulary.LATITUDE, vocabulary.LONGITUDE), (vocabulary.EAST, vocabulary.NORTH)):
        headings = table.telling_headings.items()
        found = [
            [column for column, text in headings if vocabulary.is_just(text, axis, *beside)] for axis in axes
        ]
        if all(len(columns) == 1 and columns[0] in table.numeric_columns for columns in found):
            columns, are_degrees = found[0] + found[1], axes[0] is vocabulary.LATITUDE
            others = [table.heading(column) for column in table.value_columns if column not in columns]
            corner = table.heading(-1 if table.label_column is None else table.label_column)
            is_listed = vocabulary.mentions(corner, vocabulary.PLACE, vocabulary.POSITION)
            if (
                are_degrees
                or is_listed
                or (all(len(text) > 1 for text in others) and (others or len(table.body.rows) > 2))
            ):
                return Coordinates(columns, are_degrees)
    return None


def from_places(lists: list[Columns], context: Context) -> TransportProblem:
    if not lists:
        raise InvalidProblem(
            f"{context.grids[0].file}: --metric needs places with coordinates, in columns headed Latitude "
            "and Longitude, or X and Y."
        )
    axes = {columns.table: own for columns in lists if (own := coordinates(columns.table))}
    metric = _metric(axes, context)
    found: list[tuple[Ledger, Array]] = []
    for columns in lists:
        for column in axes[columns.table].columns:
            columns.take("position", [column])
        listed = find_amounts(columns, context)
        if not listed or len(listed[0].cells.columns) > 1:
            raise columns.table.block.error("these places have coordinates, but no Supply or Demand.")
        for amounts in listed:
            found.append(_located(amounts, axes[columns.table], len(found), context))
    (supply, here), (demand, there) = _two_sides(found, context)
    unit = ", in kilometres" * (metric == GREAT_CIRCLE)
    context.origins.insert(0, f"{metric} distances as costs{unit}")
    return TransportProblem(
        exact_amounts(supply.values),
        exact_amounts(demand.values),
        distances(here, there, metric),
        maximize=context.options.maximize,
        allow_shortage=context.options.allow_shortage,
        source_names=supply.names,
        destination_names=demand.names,
    )


def _metric(axes: dict[Table, Coordinates], context: Context) -> str:
    (table, first), metric = next(iter(axes.items())), context.options.metric
    named = " and ".join(map(table.describe, first.columns))
    for other in (other for other, own in axes.items() if own.are_degrees != first.are_degrees):
        raise other.block.error(f"its coordinates are of another kind than {named} of {table.grid.name}.")
    if metric is None:
        planar = [
            Offer("--metric euclidean", "for straight lines"),
            Offer("--metric cityblock", "for a street grid"),
        ]
        offers = (
            [Offer(f"--metric {GREAT_CIRCLE}", "for kilometres over the globe")]
            if first.are_degrees
            else planar
        )
        raise table.block.error(
            f"{named} are coordinates, and there are no costs. Distances can serve.", *offers
        )
    if metric == GREAT_CIRCLE and not first.are_degrees:
        raise table.block.error(
            f"{GREAT_CIRCLE} needs to know which of {named} is which. Head them Latitude and Longitude."
        )
    if metric != GREAT_CIRCLE and first.are_degrees:
        context.notes.append(f"Degrees were taken as a flat map; --metric {GREAT_CIRCLE} gives kilometres.")
    return metric


def _located(amounts: Amounts, axes: Coordinates, number: int, context: Context) -> tuple[Ledger, Array]:
    """The amounts, and a row of coordinates for each."""
    if amounts.names is None:
        amounts = amounts.named(numbered("SD"[number > 0], amounts.cells.size))
    assert amounts.names is not None
    ledger, points = read_ledger(amounts, context), []
    for column, limit in zip(axes.columns, (90, 360), strict=True):
        cells = Area(amounts.cells.grid, amounts.cells.rows, [column])
        for cell in map(cells.cell, np.flatnonzero(cells.kinds != NUMBER)[:1]):
            raise (
                not_a_number(cell, cell.texts[0]) if cell.texts[0] else cell.error("a coordinate is missing.")
            )
        points.append(context.numbers.amounts(cells).astype(float))
        for cell in map(cells.cell, np.flatnonzero(abs(points[-1]) > limit)[:1] if axes.are_degrees else ()):
            raise cell.error(f"{cell.texts[0]} is not between -{limit} and {limit} degrees.")
    if axes.are_degrees and context.options.metric != GREAT_CIRCLE:
        points.reverse()  # so that east is to the right
    rows, whole = Index(amounts.names.texts).find(ledger.names), np.stack(points, 1)
    is_whole = (whole == np.rint(whole)).all() and abs(whole).max() < 10**7
    return ledger, (whole.astype(np.int64) if is_whole else whole)[rows]


def _two_sides(found: list[tuple[Ledger, Array]], context: Context) -> list[tuple[Ledger, Array]]:
    if len(found) == 1 and has_both_signs(found[0][0]):
        net, points = net_supply(found[0][0], None, context), found[0][1]
        return [(own.where(own.values > 0), points[own.values > 0]) for own in (net, net.negated())]
    lists, sides = [ledger.lists[0] for ledger, _ in found], []
    for one, other in permutations(lists) if len(lists) == 2 else ():
        one.role = one.role or OTHER.get(other.role or "")
    for role in OTHER:
        own = [pair for pair, amounts in zip(found, lists, strict=True) if amounts.role == role]
        strays = [amounts for amounts in lists if amounts.role not in OTHER]
        if not own or strays:
            raise (strays or lists)[0].cells.error(
                f"these places need a {role} to go with them. Head the columns Supply and Demand."
            )
        whole = gathered([ledger for ledger, _ in own], context)
        is_used = (whole.values != 0) | (not whole.values.any())
        sides.append((whole.where(is_used), np.concatenate([points for _, points in own])[is_used]))
    return sides
