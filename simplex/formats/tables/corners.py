"""Telling amounts from costs in a matrix whose labels do not.

Supplies and demands meet in a corner that is empty or holds their total. A square matrix with no sign of
them is an assignment, so there a sign that may be chance, or a weak one, leads to a question.
"""

import re
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.frame import COLUMN, ROW, Frame, Line, line_sum, question
from simplex.formats.tables.grid import Area, quoted, without
from simplex.formats.tables.notation import EMPTY, NUMBER, TEXT
from simplex.formats.tables.numbers import rough_sum, to_decimal
from simplex.formats.tables.table import is_series

_SAMPLE_LINES = 20
_AMOUNT_IN_NAME = re.compile(r"[(\[=:,]\D{0,20}\d")


class Corner(NamedTuple):
    """The cell where two lines cross, and the sum and the least of the rest of each."""

    value: Decimal | None
    sums: tuple[Decimal, Decimal]
    least: tuple[float, float]
    is_complete: bool

    @property
    def balances(self) -> bool:
        return self.is_complete and self.sums[0] == self.sums[1]

    @property
    def suits_margins(self) -> bool:
        return self.is_complete and (not self.value or self.value in self.sums)


def corner_of(frame: Frame, one: Line, other: Line, context: Context) -> Corner:
    row, column = sorted((one, other))
    cell = Area(frame.table.grid, [row.number], [column.number])
    rests = frame.along(row, [column.number]), frame.along(column, [row.number])
    across, down = (context.numbers.loosely(rest).ravel() for rest in rests)
    return Corner(
        line_sum(cell, context) if NUMBER in cell.kinds else None,
        (rough_sum(across), rough_sum(down)),
        (across.min(initial=1), down.min(initial=1)),
        all((rest.kinds == NUMBER).all() for rest in rests),
    )


def peel_by_corner(frame: Frame, context: Context) -> None:
    if not frame.is_labelled(COLUMN) and _counts_from_zero(frame.along(Line(ROW, frame.lines[ROW][0]))):
        rest = Area(frame.table.grid, frame.lines[ROW][1:] or frame.lines[ROW], frame.lines[COLUMN])
        raise frame.costs.row(frame.lines[ROW][0]).error(
            "these may be costs, or just number the columns.",
            Offer(f"--range {context.reference(rest)}", "to leave them out"),
            Offer("--layout assignment", "to pair each row with a column, those included"),
        )
    _refuse_amounts_in_names(frame)
    _ask_about_vectors(frame, context)
    pairs = list(product(frame.edges(ROW), frame.edges(COLUMN)))
    candidates = {pair: _Candidate(frame, *pair, context) for pair in pairs}
    sure = [pair for pair in pairs if candidates[pair].is_sure()]
    if _peel_two_rows(frame, pairs, context):
        return
    if len(sure) == 1 and not _balances_other_column(frame, *sure[0], context):
        frame.peel(sure[0][ROW], "demand")
        frame.peel(sure[0][COLUMN], "supply")
    elif likely := sure or [pair for pair in pairs if candidates[pair].is_possible()]:
        row, column = likely[0]
        cause = f"{row} and {column} may be amounts, or costs like the rest: no label says."
        raise question(frame, context, cause, likely[0])
    elif not _is_plainly_assignment(frame) or context.options.layout == "transport":
        raise question(frame, context, "no supplies and demands were found, here or in another table.")


def _refuse_amounts_in_names(frame: Frame) -> None:
    rows, columns = frame.names
    if (
        rows
        and columns
        and all(_AMOUNT_IN_NAME.search(name) for side in (columns, rows) for name in side.texts)
    ):
        raise rows.cell(0).error(
            f"{quoted(rows.texts[0])} seems to hold an amount. Give the amounts a column headed Supply and a "
            "row labelled Demand.",
            Offer("--layout assignment", "if each row is to be paired with one column", is_guess=True),
        )


def _ask_about_vectors(frame: Frame, context: Context) -> None:
    """Two rows of amounts with a square of costs have no lengths to tell them by."""
    (height, width), rows = frame.costs.shape, frame.lines[ROW]
    if height != width + 2 or frame.is_labelled(ROW) or (frame.costs.kinds != NUMBER).any() or width < 2:
        return
    offers = {}
    for first, rest in ((0, rows[2:]), (width, rows[:-2])):
        supply, demand = (frame.costs.row(row) for row in rows[first : first + 2])
        areas = {
            "costs": Area(frame.table.grid, rest, frame.lines[COLUMN]),
            "supply": supply,
            "demand": demand,
        }
        options = " ".join(f"--{name} {context.reference(area)}" for name, area in areas.items())
        meaning = f"if rows {supply.rows[0] + 1} and {demand.rows[0] + 1} hold the supplies and the demands"
        offers[Offer(options, meaning)] = min(line_sum(supply, context), line_sum(demand, context))
    likely = [offer for offer, size in offers.items() if 2 * size > max(offers.values())]
    if frame.table.size is None:
        likely.append(Offer("--layout assignment", "if each column is to be paired with one row"))
    raise frame.table.block.error(
        "two of these rows may be amounts, and the rest costs: no label says.", *likely
    )


def _counts_from_zero(row: Area) -> bool:
    """As the headings do that pandas gives to a bare matrix."""
    return len(row.columns) > 2 and row.texts[0] == "0" and is_series(row.texts)


def _peel_two_rows(frame: Frame, pairs: list[tuple[Line, Line]], context: Context) -> bool:
    """A vector that is one shorter than the other leaves an empty corner too. Balance may tell them apart."""
    vectors = _two_rows(frame)
    corners = {pair: corner_of(frame, *pair, context) for pair in pairs if vectors}
    rivals = [pair for pair, corner in corners.items() if corner.is_complete and corner.value is None]
    if not vectors or any(corners[pair].balances for pair in rivals):
        return False
    if line_sum(frame.along(vectors[0]), context) != line_sum(frame.along(vectors[1]), context):
        if rivals and rivals[0] != pairs[0]:
            rows = " and ".join(map(str, sorted(vectors)))
            raise question(frame, context, f"{rows} may both be amounts, or one may be costs.", rivals[0])
        if rivals or len(set(frame.costs.shape)) == 1:
            return False
    frame.peel(vectors[0], "supply")
    frame.peel(vectors[1], "demand")
    return True


def _two_rows(frame: Frame) -> list[Line]:
    """Supply and demand, if two rows above or below the rest have the lengths of its two sides."""
    rows, filled = frame.lines[ROW], frame.costs.kinds != EMPTY
    if len(rows) < 4 or frame.is_labelled(ROW):
        return []
    for places, rest in (((-2, -1), filled[:-2]), ((0, 1), filled[2:])):
        lengths = [int(filled[place].sum()) for place in places]
        shape = [len(rest), int(rest.any(0).sum())]
        is_packed = all(filled[place, :length].all() for place, length in zip(places, lengths, strict=True))
        if shape[0] != shape[1] and sorted(lengths) == sorted(shape) and is_packed:
            return [Line(ROW, rows[places[lengths.index(length)]]) for length in shape]
    return []


def _balances_other_column(frame: Frame, row: Line, column: Line, context: Context) -> bool:
    """Spaces do not show at which end a short row has its gap, so the sums may point to the other."""
    if frame.table.grid.delimiter != " " or frame.is_labelled(COLUMN):
        return False
    corner = corner_of(frame, row, column, context)
    sums = [line_sum(frame.along(edge, [row.number]), context) for edge in frame.edges(COLUMN)]
    return not corner.balances and corner.sums[0] in sums


class _Candidate:
    """A first or last row and column, as they would be if they were the margins."""

    def __init__(self, frame: Frame, row: Line, column: Line, context: Context) -> None:
        self.frame, self.row, self.column, self.context = frame, row, column, context
        self.corner = corner_of(frame, row, column, context)
        self.side = min(frame.costs.shape)
        self.is_square = self.side == max(frame.costs.shape)
        self.gaps = np.count_nonzero(frame.costs.kinds != NUMBER)
        ends = [frame.edges(line.axis).index(line) for line in (row, column)]
        self.is_last, self.is_usual = ends == [0, 0], ends[0] == ends[1]
        self.is_named = any(
            frame.is_labelled(line.axis) and not frame.is_unnamed(line) for line in (row, column)
        )

    def is_sure(self) -> bool:
        frame, corner = self.frame, self.corner
        if frame.is_unnamed(self.row) and frame.is_unnamed(self.column):
            return True
        if not corner.is_complete:  # with just one faulty cell, let the reading name it
            is_faulty = corner.value is None and self.gaps == 2 and TEXT in frame.costs.kinds
            return is_faulty and self.is_usual and not (self.is_square or self.is_named)
        if self._is_symmetry() or self._are_series():
            return False
        if corner.value:
            return self.side > 2 and corner.value in corner.sums and self._is_surely_total(corner.value)
        is_weak = self.is_named or not corner.balances or 0 in corner.least
        if self.is_square and is_weak and not self._stands_out():
            return False  # as likely an assignment with one forbidden pair
        return (corner.balances and self.side > 2) or (corner.value is None and self._is_surely_gap())

    def is_possible(self) -> bool:
        corner = self.corner
        if not corner.is_complete or self._is_symmetry() or (self.side == 2 and corner.value):
            return False
        if not all(corner.sums):  # a dummy's costs
            return False
        is_total, prominence = corner.value in corner.sums, self._prominence()
        return (
            self._stands_out()
            or (corner.value is None and corner.balances)
            or (corner.value is None and (self.is_last or not self.is_named))
            or (corner.value == 0 and not self.is_named and all(self._costs))
            or (corner.balances and (is_total or self._are_series()))
            or (self.is_usual and self.side > 3 and (is_total or (corner.balances and prominence > 1.25)))
            or (self.is_last and corner.suits_margins and not (self.is_named and corner.value))
        )

    def _stands_out(self) -> bool:
        return self._prominence() > (2 if self.side > 3 else 3)

    def _is_surely_gap(self) -> bool:
        """Rather than a forbidden route, or the end of a short row."""
        grid = self.frame.table.grid
        is_short = grid.widths is not None and grid.widths[self.row.number] <= self.frame.lines[COLUMN][-1]
        if self.is_named or (is_short and not self.is_last):
            return False
        return not self.is_square or (
            self.gaps == 1 and grid.kinds[self.row.number, self.column.number] == EMPTY
        )

    def _is_surely_total(self, value: Decimal) -> bool:
        """Rather than a cost that happens to equal a sum."""
        dearest = max(self._costs, default=0)
        if self.corner.balances:
            return not self.is_square or value > dearest
        stands_out = self.side > 3 and value > 2 * dearest if self.is_square else value > dearest
        return stands_out and self.is_last and not self.is_named

    def _is_symmetry(self) -> bool:
        """In a table of distances, the last row and column agree by symmetry alone."""
        costs = self.frame.costs
        return self.is_square and len(set(map(costs.grid.text, costs.rows, costs.columns))) == 1

    def _are_series(self) -> bool:
        pairs = ((self.row, self.column), (self.column, self.row))
        return all(is_series(self.frame.along(line, [other.number]).texts) for line, other in pairs)

    def _prominence(self) -> float:
        """How many times the average cost the average amount would be, on the lesser side."""
        costs, counts = self._costs, self.frame.costs.shape[::-1]
        amount = min(total / (count - 1) for total, count in zip(self.corner.sums, counts, strict=True))
        return float(amount * len(costs) / sum(costs)) if sum(costs) > 0 else 1

    @cached_property
    def _costs(self) -> list[Decimal]:
        """Some of the numbers that would be costs."""
        rows, columns = (
            without(self.frame.lines[line.axis], [line.number])[:_SAMPLE_LINES]
            for line in (self.row, self.column)
        )
        sample = Area(self.frame.table.grid, rows, columns)
        return list(map(to_decimal, self.context.numbers.loosely(sample)[sample.kinds == NUMBER].tolist()))


def _is_plainly_assignment(frame: Frame) -> bool:
    """Square, and with nothing about it that might be amounts without labels."""
    costs, table = frame.costs, frame.table
    if min(costs.shape) < 2 or costs.shape[0] != costs.shape[1]:
        return False
    names = table.labels
    if names and table.label_column in table.numeric_columns and not table.heading(table.label_column or 0):
        return is_series(names)
    has_gaps = any(lines[-1] - lines[0] >= len(lines) for lines in frame.lines)
    return not (has_gaps and EMPTY in costs.kinds)
