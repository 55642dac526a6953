"""Numbers that a reading leaves out, and that may yet be limits or costs."""

from collections.abc import Iterator, Set
from itertools import product

import numpy as np

from simplex._numbers import Array
from simplex.formats.tables import notation, vocabulary
from simplex.formats.tables.amounts import Amounts
from simplex.formats.tables.cells import identities
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.frame import COLUMN, ROW, Frame, Line
from simplex.formats.tables.grid import Area, Grid, quoted
from simplex.formats.tables.table import Table

_FEW = 10  # lines, at each edge of a plan


def check_plan_is_idle(plan: Table, amounts: list[Amounts], known: Set[str], context: Context) -> None:
    """Around its decisions, a plan may have their sums, the amounts, and what is left of those."""
    frame = Frame.of(plan)
    outer = [line for axis in (ROW, COLUMN) for line in _outer_lines(frame, axis, known)]
    for line in outer:
        frame.peel(line)
    if not frame.costs.size:
        return

    def floats(area: Area) -> Array:
        return context.numbers.loosely(area).astype(float)

    if not amounts and not np.isin(floats(frame.costs).round(6), (0, 1)).all():
        raise frame.costs.error(
            "this plan is no assignment, but no supplies and demands were found. Add them to the sheet.",
            Offer("--ignore-model", "to pair each row with one column"),
        )
    given = np.concatenate([[0] if amounts else [0, 1], *(floats(own.cells).ravel() for own in amounts)])
    for line in (line for line in outer if not vocabulary.is_total(frame.label(line))):
        cells, sums = frame.along(line), floats(frame.costs).sum(line.axis)
        values = floats(cells).ravel()
        if np.count_nonzero(values) < 2 and notation.RELATIONS.keys().isdisjoint(cells.texts):
            continue
        ways = (values, values - sums, values + sums)
        if not any(np.isin(abs(way).round(6), abs(given).round(6)).all() for way in ways):
            raise cells.error(
                f"beside a plan, {frame.describe(line)} may hold further limits or costs.",
                Offer("--ignore-model", "to solve without them"),
            )


def check_bounds_are_read(
    routes: list[Area], amounts: list[Amounts], plans: list[Area], context: Context
) -> None:
    """A number beside a sum of decisions is its limit, with or without a sign. A plan may repeat amounts."""
    read = [(area.grid, area.span) for area in (*routes, *(own.cells for own in amounts)) if area.size]
    for grid in (grid for grid in context.grids if grid.bounds):
        given = {text for own in amounts for text in own.cells.texts}
        for place in (place for place in grid.bounds if grid.whole.span.holds(place)):
            if grid.kinds[place] == notation.EMPTY or any(own is grid and s.holds(place) for own, s in read):
                continue
            is_in_plan = any(plan.grid is grid and plan.span.holds(place) for plan in plans)
            if not (is_in_plan and grid.text(*place) in given):
                raise Area(grid, place[:1], place[1:]).error(
                    "this stands beside a sum of decisions, so it may be a limit that the tables lack.",
                    Offer("--ignore-model", "to solve without it"),
                )


def signs_of_solver(grid: Grid) -> str | None:
    """What shows that cells without formulas were laid out for Solver."""
    signs = np.isin(grid.form, [n for n, form in enumerate(grid.forms()) if form in notation.RELATIONS])
    if np.count_nonzero(signs) > 1:
        first = grid.whole.cell(signs.argmax())
        return f"signs such as {quoted(first.texts[0])} in {first.address}"
    is_number = grid.kinds == notation.NUMBER
    for start, axis in product((0, 1), (ROW, COLUMN)):  # a dummy place has one such line, but no more
        counts = (is_number & (grid.integers == start)).sum(1 - axis)
        is_idle = (counts > 2) & (counts >= is_number.sum(1 - axis) - start) & (counts.sum() > counts + 1)
        if np.count_nonzero(is_idle) > 2 * start:
            return f"the {('zeros', 'ones')[start]} in {Line(axis, int(is_idle.argmax()))}"
    words = vocabulary.OBJECTIVE, vocabulary.DECISION - vocabulary.FLOW
    texts = grid.forms(slice(1000)) if (is_number & (grid.integers == 0)).any() else []
    labels = (text for text in texts if "9" not in text and vocabulary.mentions(text, *words))
    return next((f"the words {quoted(label)}" for label in labels), None)


def _outer_lines(frame: Frame, axis: int, known: Set[str]) -> Iterator[Line]:
    numbers = frame.lines[axis]
    for line in (Line(axis, number) for number in sorted({*numbers[:_FEW], *numbers[-_FEW:]})):
        is_decided = any(map(frame.along(line).overlaps, frame.table.grid.decisions))
        if not is_decided and identities([frame.label(line)])[0] not in known:
            yield line


def check_is_no_parameter(aside: Table, costs: Table, offer: Offer) -> None:
    """A rate for each mile, or a limit for all routes, stands apart from the tables and yet bears on them."""
    texts = list(filter(None, aside.first_texts))
    if any((costs.body.rows[0], column) in costs.grid.formulas for column in costs.value_columns[:2]):
        texts = [
            text for text in texts if vocabulary.mentions(text, vocabulary.BOUNDING)
        ]  # rates are in those
    is_signed = any(
        Amounts(None, aside.column(own)).relation in ("<=", ">=") for own in aside.numeric_columns
    )
    for text in texts if is_signed else filter(vocabulary.is_parameter, texts):
        raise aside.block.error(
            f"{quoted(text)} may be a cost or a limit, and a table has those only route by route. Work it "
            "into the routes.",
            offer,
        )
