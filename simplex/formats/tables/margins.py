"""Which row and column of a cost matrix hold the supplies and demands, going by their labels."""

import math
from bisect import bisect
from collections.abc import Collection
from decimal import Decimal
from itertools import product

from simplex.formats.tables import vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.corners import corner_of, peel_by_corner
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.frame import COLUMN, ROW, USUAL_AXIS, Frame, Line, line_sum, question
from simplex.formats.tables.grid import Area, listed, quoted, without
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.table import Table


def find_margins(table: Table, elsewhere: Collection[str], context: Context) -> Frame:
    """Peel off the amounts that are not given `elsewhere`. An assignment has none."""
    frame = Frame.of(table)
    totals = frame.announced("total")
    _peel_announced(frame, elsewhere, context)
    missing = [role for role in USUAL_AXIS if role not in frame.margins and role not in elsewhere]
    sums = [line for line in totals if _sums_costs(frame, line, totals, context)]
    for line in sums:
        frame.peel(line)
        context.notes.append(f"The totals in {line} were left out.")
    for line in (line for line in totals if line not in sums):
        if all(USUAL_AXIS[role] != line.axis for role in missing):
            raise _no_place(frame, line, "but does not add up the costs")
    last = [line for axis in (ROW, COLUMN) for line in frame.edges(axis)[:1]]
    found = [line for line in last if vocabulary.is_statistic(frame.label(line))]
    for line in found:
        if len(found) == 2 or frame.label(line) not in ("Max", "Min"):  # "Max" alone may be a person
            raise _no_place(frame, line, "so it may hold no costs")
    _refuse_outer_lines(frame, context)
    if len(missing) == 1:
        _peel_remaining(frame, missing[0], context)
    elif missing and context.options.layout != "assignment":
        peel_by_corner(frame, context)
    return frame


def _no_place(frame: Frame, line: Line, cause: str) -> Doubt:
    return frame.along(line).error(
        f"{line} is labelled {quoted(frame.label(line))}, {cause}. If it is a place, rename it; otherwise "
        "remove it, leave it out with --range, or give --costs, --supply and --demand."
    )


def _refuse_outer_lines(frame: Frame, context: Context) -> None:
    """Lines past the supplies or the demands, with no amount of their own, are no places."""
    by_axis, outer = {line.axis: line for line in frame.margins.values()}, []
    for axis, margin in by_axis.items() if len(by_axis) == 2 else ():
        place = bisect(frame.lines[axis], margin.number)
        if place and (past := frame.lines[axis][place:]):
            amounts = frame.along(by_axis[1 - axis]).kinds.ravel()[place:]
            if NUMBER not in amounts or frame.is_unnamed(Line(axis, past[0])):
                outer += [Line(axis, number) for number in past]
    widths, top = frame.table.grid.widths, frame.table.heading_row
    outer.sort()
    if not outer or (widths is not None and top is not None and outer[-1] >= Line(COLUMN, widths[top])):
        return  # a row with too many cells may have a comma in a number
    for line in outer:
        frame.peel(line)
    areas = (f"--{role} {context.reference(frame.along(frame.margins[role]))}" for role in USUAL_AXIS)
    raise frame.table.block.error(
        f"past the amounts there are numbers in {listed(list(map(frame.describe, outer[:3])), len(outer))}. "
        "If they are costs at places, fold them into the routes.",
        Offer(" ".join(areas), "to solve without them"),
    )


def _peel_announced(frame: Frame, elsewhere: Collection[str], context: Context) -> None:
    found = {role: frame.announced(role) for role in USUAL_AXIS}
    for role in (role for role in USUAL_AXIS if role in elsewhere):
        if twice := [line for line in found.pop(role) if vocabulary.is_bare(frame.label(line))]:
            raise frame.along(twice[0]).error(
                f"the {role} is given here and in another table too. Remove one, or name the cells to use."
            )
    if all(found.values()) and len(found) == 2:
        pairs = list(product(found["supply"], found["demand"]))
        pairs = [pair for pair in pairs if pair[0].axis != pair[1].axis] or pairs
        found = {role: list(dict.fromkeys(pair[n] for pair in pairs)) for n, role in enumerate(found)}
    for role, lines in found.items():
        if len(lines) > 1:
            both = " and ".join(map(frame.describe, lines[:2]))
            for line in lines[:-1]:
                if line.axis == lines[-1].axis:  # so that the ranges on offer do not take it for a place
                    frame.peel(line)
            last = [frame.edges(axis) for axis in (ROW, COLUMN)]
            guess = (last[ROW][0], last[COLUMN][0]) if all(last) else None
            raise question(frame, context, f"{both} both seem to hold the {role}.", guess)
    for role, lines in found.items():
        if lines:
            frame.peel(lines[0], role)


def _sums_costs(frame: Frame, line: Line, totals: list[Line], context: Context) -> bool:
    """Whether a line called "Total" sums or averages the costs. Textbooks call the amounts that too."""
    grid, own = frame.table.grid, frame.along(line)
    amounts = [margin.number for margin in frame.margins.values() if margin.axis == line.axis]
    parts = list(without(frame.lines[line.axis], [line.number]))
    across = own.where(own.kinds.ravel() == NUMBER)
    crossing = [
        n for n in (across.columns, across.rows)[line.axis][:9] if Line(1 - line.axis, n) not in totals
    ]

    if len(crossing) == 1 and vocabulary.mentions(frame.label(line), vocabulary.COST):
        return True  # a "Total cost" from an earlier plan

    def total(lines: list[int], number: int) -> Decimal:
        return line_sum(Area(grid, *((lines, [number]) if line.axis == ROW else ([number], lines))), context)

    return any(
        all(
            math.isclose(total(lines, n), count * total([line.number], n), rel_tol=1e-6) for n in crossing[:3]
        )
        for lines, count in ((parts, 1), (sorted(parts + amounts), 1), (parts, len(parts)))
    )


def _peel_remaining(frame: Frame, role: str, context: Context) -> None:
    """One margin is known. The other crosses it, where it has no amount or only a grand total."""
    known = next(iter(frame.margins.values()), None)
    axis = USUAL_AXIS[role]
    if known is not None and known.axis == axis:
        label, other = frame.label(known), "supply" if role == "demand" else "demand"
        raise question(
            frame,
            context,
            f"{known} is labelled {quoted(label)}, "
            f"but a {('row', 'column')[axis]} normally holds the {role}, "
            f"and nothing is labelled {role}. It may be the {other} of a turned table, or be mislabelled.",
        )
    fitting = [line for line in frame.edges(axis) if frame.is_unnamed(line)]
    if not fitting and known is not None:
        fitting = [line for line in frame.edges(axis) if corner_of(frame, line, known, context).suits_margins]
        corners = {line: corner_of(frame, line, known, context) for line in fitting}
        if frame.is_labelled(axis):  # a number under some other name may as well be a place's amount
            fitting = [line for line in fitting if corners[line].balances or corners[line].value is None]
            fitting = [
                line for line in fitting if vocabulary.quantity_role(frame.label(line)) in (None, "amount")
            ]
            context.notes += [f"{quoted(frame.label(line))} was taken for the {role}." for line in fitting]
    if len(fitting) != 1:
        guess = (min(known, fitting[0]), max(known, fitting[0])) if known and fitting else None
        raise question(frame, context, f"no {('row', 'column')[axis]} is labelled as the {role}.", guess)
    frame.peel(fitting[0], role)
