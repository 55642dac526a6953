"""Numbers from the text of cells, with nothing rounded and nothing assumed in silence."""

import math
import re
from collections.abc import Collection, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from simplex._numbers import Array, Numbers, short_decimals
from simplex.errors import InvalidProblem
from simplex.formats.tables import notation
from simplex.formats.tables.grid import Area, Grid, quoted
from simplex.formats.tables.notation import NUMBER, SEPARATOR
from simplex.formats.tables.options import Options, each
from simplex.limits import MAX_DIGITS

Values = Array
"""Floats, each standing for the decimal that it prints as; or Decimals, where a double is too short."""

DOUBLE_DIGITS = 15
"""Any decimal of so many digits comes back unchanged from a double."""

_MARKS = {"point": ".", "comma": ","}
_MARK_NAMES = {".": "point", ",": "comma"}
_USUAL_MARK = {",": ".", ";": ","}  # by delimiter
_NO_ROUTE = frozenset({""}) | notation.INFINITIES | notation.DASHES | notation.CROSSES
_NO_LIMIT = frozenset({"", "unlimited", "no limit", "none"}) | notation.INFINITIES | notation.DASHES
_NO_MINIMUM = frozenset({"", "none"}) | notation.DASHES
_SAMPLE = 2**12


class NumberReader:
    """Reads areas of cells. Each method takes the stand-ins for a number that suit its quantity."""

    def __init__(self, options: Options, grids: Sequence[Grid], notes: list[str]) -> None:
        self._options = options
        self._grids = grids
        self._notes = notes
        self._marks: dict[Grid, str] = {}

    def costs(self, area: Area) -> Values:
        """A forbidden route costs infinity."""
        _check_rows_are_whole(area)
        advice = "If it marks a forbidden route, give --forbidden"
        return self._read(area, _NO_ROUTE, each(self._options.forbidden), math.inf, advice)

    def capacities(self, area: Area) -> Values:
        advice = "If it means no limit, give --no-limit"
        return self._read(area, _NO_LIMIT, each(self._options.no_limit), math.inf, advice)

    def minimums(self, area: Area) -> Values:
        advice = "If it means no minimum, give --no-limit"
        return self._read(area, _NO_MINIMUM, each(self._options.no_limit), 0.0, advice)

    def amounts(self, area: Area) -> list[Decimal | None]:
        """Supplies or demands, with None for an empty cell or a dash."""
        values = self._read(area, {"", *notation.DASHES}, [], math.nan, None).ravel().tolist()
        decimals = {value: to_decimal(value) for value in set(values) if value == value}
        return list(map(decimals.get, values))

    def _read(
        self, area: Area, words: Collection[str], stated: list[str], stand_in: float, advice: str | None
    ) -> Values:
        texts, is_number = area.pick(area.grid.cells).ravel(), area.kinds.ravel() == NUMBER
        if stated:
            folded = {text.casefold() for text in stated}
            is_number &= np.array([text.casefold() not in folded for text in texts], bool)
            words = {*words, *folded}
        others = texts[~is_number].tolist()
        if unknown := {text for text in set(others) if text.casefold() not in words}:
            index = next(index for index, text in enumerate(texts) if text in unknown)
            raise _not_a_number(area.cell(index), texts[index], advice)

        is_written = (
            is_number if area.grid.native is None else is_number & ~area.pick(area.grid.native).ravel()
        )
        texts[is_written] = self._plain(area, np.flatnonzero(is_written), texts[is_written].tolist())
        numbers = _parse(texts[is_number].tolist())
        if numbers.dtype == object:
            _check_digits(area, np.flatnonzero(is_number), numbers)
        values = np.full(len(texts), stand_in, dtype=numbers.dtype)
        values[is_number] = numbers
        for text in stated:  # so that 9999 also covers 9999.0 and 9,999
            if written := notation.take_apart(text):
                values[values == float(written.plain(written.marks[0]))] = stand_in
        return values.reshape(area.shape)

    def _plain(self, area: Area, places: NDArray[np.intp], texts: list[str]) -> list[str]:
        """The numbers as Python writes them."""
        joined = SEPARATOR.join(texts)
        mark = self._decimal_mark(area.grid) if "." in joined or "," in joined else "."
        if (quickly := notation.plain_in_bulk(texts, mark)) is not None:
            return quickly
        plain: dict[str, str] = {}
        currency = ""
        for text in dict.fromkeys(texts):
            written = notation.take_apart(text)
            if written is None or mark not in written.marks:
                cause = f"is not a number with a decimal {_MARK_NAMES[mark]}."
            elif written.currency and written.currency != (currency := currency or written.currency):
                cause = f"is in another currency than the {currency} before it."
            else:
                plain[text] = written.plain(mark)
                continue
            raise area.cell(places[texts.index(text)]).error(f"{quoted(text)} {cause}")
        return [plain[text] for text in texts]

    def _decimal_mark(self, grid: Grid) -> str:
        if self._options.decimal:
            return _MARKS[self._options.decimal]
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
        texts = _written_numbers(grid)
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
            raise _find(grid, marked[0]).error(
                f"{quoted(marked[0])} may be {written.plain('.')} or {written.plain(',')}. "
                "Give --decimal point for the first or --decimal comma for the second."
            )
        self._notes.append(
            f"{grid.name}: {quoted(marked[0])} was read as {written.plain(decimal)}; "
            f"--decimal {_MARK_NAMES[other if decimal == mark else mark]} reads it the other way."
        )
        return decimal


def exact(values: Values) -> Numbers | Array:
    """The values as a problem takes them: integers over a power of ten, unless they are printed doubles."""
    if values.dtype == object:
        return values
    if (typed := short_decimals(values, 10.0**DOUBLE_DIGITS, DOUBLE_DIGITS + 7)) is not None:
        return typed
    if any(_is_printed_double(to_decimal(float(value))) for value in values[values != math.inf]):
        return values
    distinct, place = np.unique(values, return_inverse=True)
    return np.array([to_decimal(value) for value in distinct.tolist()], object)[place].reshape(values.shape)


def joined(parts: list[Values]) -> Values:
    """One column after another. Beside Decimals, floats become the decimals that they stand for."""
    values = np.concatenate(parts)
    if values.dtype != object:
        return values
    return np.array([value if value == math.inf else to_decimal(value) for value in values], object)


def exact_amounts(amounts: list[Decimal]) -> Array:
    """Thirds that a program has printed as 0.3333333333333333 stay doubles, so that they balance 1."""
    if any(map(_is_printed_double, amounts)) and all(_fits_double(str(amount)) for amount in amounts):
        return np.array(amounts, np.float64)
    return np.array(amounts, object)


def _is_printed_double(value: Decimal) -> bool:
    return _has_many_digits(value) and abs(value) < 10**DOUBLE_DIGITS


def _has_many_digits(value: Decimal) -> bool:
    return len(value.normalize().as_tuple().digits) > DOUBLE_DIGITS


def to_decimal(value: float | Decimal) -> Decimal:
    return value if isinstance(value, Decimal) else Decimal(repr(value).removesuffix(".0"))


def _check_rows_are_whole(area: Area) -> None:
    """A row that stops short has lost a cell somewhere, which is not the same as an empty last cell."""
    lengths, last = area.grid.lengths, max(area.columns)
    for row in area.rows if lengths else ():
        if lengths and lengths[row] <= last:
            raise Area(area.grid, [row], [last]).error(
                f"the row ends before this cost, after {lengths[row]} cells. Write x for a forbidden route."
            )


def _check_digits(area: Area, places: NDArray[np.intp], numbers: Values) -> None:
    for place, number in zip(places, numbers, strict=True):
        if abs(number.adjusted()) >= MAX_DIGITS:
            raise area.cell(place).error(f"this number has more than {MAX_DIGITS:,} digits.")


def _parse(texts: list[str]) -> Values:
    floats = np.fromiter(map(float, texts), np.float64, len(texts))
    lengths, size = np.fromiter(map(len, texts), np.intp, len(texts)), np.abs(floats)
    is_extreme = (size >= 10**DOUBLE_DIGITS) | ((size < 1e-300) & (lengths > 3))
    doubtful = np.flatnonzero((lengths > DOUBLE_DIGITS) | is_extreme)
    if len(doubtful) > _SAMPLE and any(
        _is_printed_double(Decimal(texts[index])) for index in doubtful[:_SAMPLE]
    ):
        doubtful = np.append(doubtful[:_SAMPLE], np.flatnonzero(is_extreme))  # a program wrote them all alike
    if all(_fits_double(texts[index]) for index in doubtful.tolist()):
        return floats
    return np.array([Decimal(text) for text in texts], dtype=object)


def _fits_double(text: str) -> bool:
    """Whether the text is a double as Python, NumPy or C prints one."""
    value = float(text)
    if repr(value) == text or Decimal(repr(value)) == Decimal(text):
        return abs(value) < 10**DOUBLE_DIGITS or not _has_many_digits(Decimal(text))
    return abs(value) < 10**DOUBLE_DIGITS and text.lower() in (f"{value:.18e}", f"{value:.17g}")


def _written_numbers(grid: Grid) -> list[str]:
    is_number = grid.kinds == NUMBER
    return grid.cells[is_number if grid.native is None else is_number & ~grid.native].tolist()


def _shown_mark(grid: Grid) -> str | None:
    """The decimal mark, if some number makes sense with only one: 12,5 or 0,225 or 1,234.5."""
    texts = _written_numbers(grid)
    samples = (texts[start : start + _SAMPLE] for start in range(0, len(texts), _SAMPLE))
    return next(filter(None, (_proven_mark(grid, sample) for sample in samples)), None)


def _proven_mark(grid: Grid, texts: list[str]) -> str | None:
    shapes = notation.shapes(texts)
    proofs: dict[str, str] = {}
    for shape in dict.fromkeys(shapes):
        written = notation.take_apart(shape)
        if written is not None and len(written.marks) == 1 and written.marks not in proofs:
            proofs[written.marks] = texts[shapes.index(shape)]
    joined = SEPARATOR.join(texts)
    for mark in ".,":
        if mark not in proofs and mark in joined and (zero := re.search(rf"(?<![\d.,])0[{mark}]\d+", joined)):
            proofs[mark] = texts[joined.count(SEPARATOR, 0, zero.start())]
    if len(proofs) == 2:
        raise _find(grid, proofs[","]).error(
            f"{quoted(proofs[','])} needs a decimal comma, but {quoted(proofs['.'])} in "
            f"{_find(grid, proofs['.']).address} needs a decimal point. Write them alike, or, if one of them "
            "is not data, give --decimal point or --decimal comma."
        )
    return next(iter(proofs), None)


def _find(grid: Grid, text: str) -> Area:
    row, column = np.argwhere(grid.cells == text)[0].tolist()
    return Area(grid, [row], [column])


def _not_a_number(cell: Area, text: str, advice: str | None) -> InvalidProblem:
    if text == notation.UNCALCULATED:
        return cell.error("its formula was saved without a value. Open the workbook and save it again.")
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*", text):
        return cell.error(f"{quoted(text)} is a date, not a number.")
    helps = advice is not None and len(text) < 20 and not re.search(r"\d|!", text)
    return cell.error(f"{quoted(text)} is not a number." + (f" {advice} {quoted(text)}." if helps else ""))
