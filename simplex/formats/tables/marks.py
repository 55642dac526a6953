"""Which mark is the decimal mark of a file: what its numbers show, or else what its habits suggest."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ettree._arrays import Array
from simplex.formats.tables import notation
from simplex.formats.tables.cells import batches
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import Area, Grid, quoted
from simplex.formats.tables.notation import NUMBER

MARK_NAMES = {".": "point", ",": "comma"}
_USUAL_MARK = {",": ".", ";": ","}  # by delimiter
_SAMPLE = 2**14


def by_form(area: Area, among: Array) -> Iterator[tuple[Array, str, bool]]:
    """Some cells of an area, grouped by their shape and by whether they are a workbook's true numbers."""
    if not among.any():
        return
    grid, form = area.grid, area.pick(area.grid.form).ravel()
    is_native = np.zeros(area.size, bool) if grid.native is None else area.pick(grid.native).ravel()
    waiting = among.copy()
    while waiting[first := waiting.argmax()]:
        is_alike = waiting & (form == form[first]) & (is_native == is_native[first])
        waiting ^= is_alike
        yield np.flatnonzero(is_alike), grid.forms(form[[first]])[0], bool(is_native[first])


def from_zero(area: Area, places: Array, form: str) -> Array:
    """Those of some numbers of one shape whose first digit is 0."""
    first, cells = form.encode().find(b"9"), area.cells
    return places[(cells.codes[cells.starts[places] + first] == ord("0")) & (first >= 0)]


class DecimalMarks:
    def __init__(self, stated: str | None, grids: Sequence[Grid], notes: list[str]) -> None:
        self._grids, self._notes = grids, notes
        self._marks = {grid: mark for mark, name in MARK_NAMES.items() if name == stated for grid in grids}

    def of(self, grid: Grid) -> str:
        if grid not in self._marks:
            alike = (
                other for other in self._grids if other is not grid and other.delimiter == grid.delimiter
            )
            shown = _shown_mark(grid) or next(filter(None, map(_shown_mark, alike)), None)
            self._marks[grid] = shown or self._likely_mark(grid)
            if shown == ",":
                self._notes.append(f"{grid.name} has decimal commas.")
        return self._marks[grid]

    def _likely_mark(self, grid: Grid) -> str:
        """Where every number with a mark looks like 1.234 or 1,234, only the file's habits can tell."""
        places = np.flatnonzero((grid.kinds == NUMBER) & (grid.native is None or ~grid.native))
        texts = grid.whole.cells.at(places).tolist()
        marked = [text for text in texts if "." in text or "," in text]
        mark, other = (".", ",") if "." in marked[0] else (",", ".")
        usual = _USUAL_MARK.get(grid.delimiter or "")
        # Whoever writes 600, not 600.000, would write 1.35, not 1.350.
        padded = len(marked) < len(texts) and any(re.search(r"[.,]\d\d0", text) for text in marked)
        if any(other in text for text in marked):
            decimal = None
        elif mark == ",":
            decimal = "." if usual == "." or (padded and usual is None) else None
        elif usual == ",":
            decimal = "," if padded else None
        else:
            decimal = None if padded else "."
        written = notation.take_apart(marked[0])
        assert written is not None
        if decimal is None:
            raise grid.whole.cell(places[texts.index(marked[0])]).error(
                f"{quoted(marked[0])} may be {written.plain('.')} or {written.plain(',')}.",
                Offer("--decimal point", "for the first"),
                Offer("--decimal comma", "for the second"),
            )
        self._notes.append(
            f"{grid.name}: {quoted(marked[0])} was read as {written.plain(decimal)}; "
            f"--decimal {MARK_NAMES[other if decimal == mark else mark]} reads it the other way."
        )
        return decimal


def _shown_mark(grid: Grid) -> str | None:
    """The decimal mark, if some number makes sense with only one: 12,5 or 0,225 or 1,234.5."""
    height, width = grid.kinds.shape
    pieces = batches(height, _SAMPLE // width + 1)
    samples = (Area(grid, range(height)[rows], range(width)) for rows in pieces)
    return next(filter(None, map(_proven_mark, samples)), None)


def _proven_mark(area: Area) -> str | None:
    proofs = {}
    for own, form, is_native in by_form(area, area.kinds.ravel() == NUMBER):
        written = notation.take_apart(form)
        assert written is not None
        marks = written.marks
        if len(marks) == 2 and (fraction := re.match("9([.,])", written.digits)):
            marks, own = fraction[1], from_zero(area, own, form)
        if len(marks) == 1 and len(own) and not is_native and marks not in proofs:
            proofs[marks] = area.cell(own[0])
    if len(proofs) == 2:
        comma, point = proofs[","], proofs["."]
        raise comma.error(
            f"{quoted(comma.texts[0])} needs a decimal comma, but {quoted(point.texts[0])} in "
            f"{point.address} needs a decimal point. Write them alike.",
            Offer("--decimal point", "if the first is not data"),
            Offer("--decimal comma", "if the second is not data"),
        )
    return next(iter(proofs), None)
