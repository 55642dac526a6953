"""Numbers from the text of cells, with nothing rounded and nothing assumed in silence."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from simplex._numbers import Array, Numbers, magnitude, ratio, short_decimals, widened
from simplex.errors import InvalidProblem
from simplex.formats.dimacs.fields import Decimals, as_numbers, read_any
from simplex.formats.tables import notation
from simplex.formats.tables.cells import batches
from simplex.formats.tables.digits import DOUBLE_DIGITS, doubles, integers, plain
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import Area, Grid, as_array, quoted
from simplex.formats.tables.marks import MARK_NAMES, DecimalMarks, by_form, from_zero
from simplex.formats.tables.notation import NUMBER, Written
from simplex.formats.tables.options import Options, each
from simplex.limits import MAX_DIGITS

Values = Array
"""Floats, each standing for the decimal that it prints as; or Decimals, where a double is too short."""

_NO_ROUTE = frozenset({""}) | notation.INFINITIES | notation.DASHES | notation.CROSSES
_NONE = frozenset({"", "none"}) | notation.DASHES
_NO_LIMIT = {"minimum": _NONE, "capacity": _NONE | {"unlimited", "no limit"} | notation.INFINITIES}
_TENS = np.array([float(10**power) for power in range(23)])
UNLIMITED = {"capacity": math.inf, "minimum": 0.0}


class NumberReader:
    """Reads areas of cells. Each method takes the stand-ins for a number that suit its quantity."""

    def __init__(self, options: Options, grids: Sequence[Grid], notes: list[str]) -> None:
        self._options, self._marks = options, DecimalMarks(options.decimal, grids, notes)
        self._costs: dict[Area, Values] = {}
        self._scales: dict[Area, int] = {}

    def costs(self, area: Area) -> Values:
        """A forbidden route costs infinity. Where a double is too short, they are integers: see `scale`."""
        if area not in self._costs:
            _check_rows_are_whole(area)
            offer = Offer("--forbidden", "if it marks a forbidden route")
            self._costs[area] = self._read(
                area, _NO_ROUTE, each(self._options.forbidden), math.inf, offer, is_scaled=True
            )
        return self._costs[area]

    def scale(self, area: Area) -> int | None:
        """If the costs that were read there are integers over a power of ten, that power."""
        return self._scales.get(area)

    def limits(self, area: Area, quantity: str) -> Values:
        """Of "capacity" or "minimum"."""
        offer = Offer("--no-limit", f"if it means no {quantity.replace('capacity', 'limit')}")
        values = self._read(
            area, _NO_LIMIT[quantity], each(self._options.no_limit), UNLIMITED[quantity], offer
        )
        for place in np.flatnonzero(values < 0)[:1]:
            offer = Offer(f"--no-limit={float(values.flat[place]):g}", "if it means that there is none")
            raise area.cell(place).error(f"the limit {area.cell(place).texts[0]} is negative.", offer)
        return values

    def amounts(self, area: Area) -> Values:
        """Supplies or demands, in one vector, with 0 for an empty cell or a dash."""
        return self._read(area, {"", *notation.DASHES, *notation.RELATIONS}, [], 0.0, None).ravel()

    def loosely(self, area: Area) -> Values:
        """For a look at what the cells may be: 0 for whatever is not a number."""
        return self._read(area, None, [], 0.0, None)

    def _read(
        self,
        area: Area,
        words: Collection[str] | None,
        stated: list[str],
        stand_in: float,
        offer: Offer | None,
        *,
        is_scaled: bool = False,
    ) -> Values:
        is_number, values = area.kinds.ravel() == NUMBER, area.pick(area.grid.integers).astype(float).ravel()
        folded = {text.casefold() for text in stated}
        others = np.flatnonzero(~is_number)
        texts, index = area.cells.at(others).distinct() if len(others) else ([], others)
        for number, text in enumerate(texts):
            if words is not None and text.casefold() not in words and text.casefold() not in folded:
                raise not_a_number(area.cell(others[(index == number).argmax()]), text, offer)
        values[others] = stand_in
        markers = [marked.plain(marked.marks[0]) for marked in filter(None, map(notation.take_apart, stated))]
        if self._fill_doubles(area, values):
            meant: list[object] = list(map(float, markers))
        elif is_scaled:
            values, places = self._scaled(area, is_number, stand_in)
            self._scales[area] = places
            meant = [ratio(Fraction(marker) * 10**places) for marker in markers]
        else:
            values, meant = np.full(area.size, stand_in or Decimal(0), object), list(map(Decimal, markers))
            for own, digits, powers in self._in_full(area, is_number):
                values[own] = list(map(_decimal, digits.tolist(), powers.tolist()))
        for marker in meant:  # 9999 also covers 9999.0 and 9,999
            values[values == marker] = stand_in
        return values.reshape(area.shape)

    def _fill_doubles(self, area: Area, values: Values) -> bool:
        """Read the numbers that are not yet in `values`, unless a double is too short for one."""
        for places, form, written, mark in self._forms(area, values < 0):
            for own in (places[batch] for batch in batches(len(places))):
                sizes, is_sure = doubles(area.cells.at(own), form, written, mark)
                values[own] = 0 - sizes if written.negative else sizes
                if len(own := own[~is_sure]):
                    if not all(map(_fits_double, texts := plain(area.cells.at(own), form, written, mark))):
                        return False
                    values[own] = list(map(float, texts))
        return True

    def _scaled(self, area: Area, is_number: Array, stand_in: float) -> tuple[Values, int]:
        values, parts = np.full(area.size, stand_in, object), list(self._in_full(area, is_number))
        least = min(int(powers.min(initial=0)) for *_, powers in parts)
        most = max(int(powers.max()) for *_, powers in parts)
        tens = 10 ** np.arange(most - least + 1).astype(object)
        for own, digits, powers in parts:
            values[own] = digits * tens[powers - least] if powers.max() > least else digits
        return values, -least

    def _in_full(self, area: Area, is_number: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Places, with the digits and the power of ten of the number in each."""
        for places, form, written, mark in self._forms(area, is_number):
            for own in (places[batch] for batch in batches(len(places))):
                digits, powers = integers(area.cells.at(own), form, written, mark)
                for far in np.flatnonzero(abs(powers) + len(form) >= MAX_DIGITS):
                    if abs(_decimal(digits[far], powers[far]).adjusted()) >= MAX_DIGITS:
                        raise area.cell(own[far]).error(f"this number has more than {MAX_DIGITS:,} digits.")
                yield own, digits, powers

    def _forms(self, area: Area, is_number: Array) -> Iterator[tuple[Array, str, Written, str]]:
        """The cells of each shape, in the order in which they come, with its parts and its decimal mark."""
        currency = ""
        for places, form, is_native in by_form(area, is_number):
            written = notation.take_apart(form)
            assert written is not None
            mark = "." if is_native or not re.search("[.,]", written.digits) else self._marks.of(area.grid)
            cause, faulty = f"is not a number with a decimal {MARK_NAMES[mark]}.", places[:0]
            if mark not in written.marks:
                faulty = places
            elif written.currency and written.currency != (currency := currency or written.currency):
                faulty, cause = places, f"is in another currency than the {currency} before it."
            elif re.search(rf"[^9{mark}]", written.digits):  # no thousands start with 0
                faulty = from_zero(area, places, form)
            for cell in map(area.cell, faulty[:1]):
                raise cell.error(f"{quoted(cell.texts[0])} {cause}")
            yield places, form, written, mark


def exact(values: Values, scale: int | None = None) -> Numbers | Array:
    """The values as a problem takes them: integers over a power of ten, unless they are printed doubles."""
    if scale is not None:
        whole = np.where(missing := values == math.inf, 0, values)
        common = math.gcd(10**scale, *whole.ravel().tolist())
        whole = whole // common if common > 1 else whole
        if (reach := magnitude(whole)) >= 10**MAX_DIGITS:  # too long as integers, but not as written
            return unscaled(values.ravel(), scale).reshape(values.shape)
        return Numbers(widened(whole, reach), 10**scale // common, missing if missing.any() else None)
    if values.dtype == object or any(_is_printed_double(to_decimal(value)) for value in values.flat[:9]):
        return values
    if abs(values).max(initial=0) < 1e15 and ((whole := values.astype(np.int64)) == values).all():
        return Numbers(whole, 1, None)
    if (typed := short_decimals(values, 10.0**DOUBLE_DIGITS, DOUBLE_DIGITS + 7)) is not None:
        return typed
    finite = np.where(missing := values == math.inf, 0, values).ravel()
    places = np.searchsorted(-1e14 / _TENS[:-1], -abs(finite)) * (finite != 0)
    digits = np.rint(finite * _TENS[places]).clip(-(10**DOUBLE_DIGITS), 10**DOUBLE_DIGITS).astype(np.int64)
    if len(others := np.flatnonzero(digits / _TENS[places] != finite)):
        if any(_is_printed_double(to_decimal(finite[place])) for place in others):
            return values
        digits = digits.astype(object)
        digits[others], places[others] = zip(*map(read_any, map(repr, finite[others].tolist())), strict=True)
    found = as_numbers([Decimals(digits, places)])
    return Numbers(found.values.reshape(values.shape), found.denominator, missing if missing.any() else None)


def unscaled(values: Values, scale: int | None) -> Values:
    """Decimals for integers over a power of ten."""
    if scale is None:
        return values
    return np.array([n if n == math.inf else _decimal(n, -scale) for n in values.tolist()], object)


def _decimal(digits: int, power: int) -> Decimal:
    return Decimal(f"{digits}e{power}")


def joined(parts: list[Values]) -> Values:
    """One vector after another. Beside Decimals, floats become the decimals that they stand for."""
    values = np.concatenate(parts)
    return _decimals(values) if values.dtype == object else values


def _decimals(values: Values) -> Values:
    return np.array([value if value == math.inf else to_decimal(value) for value in values.tolist()], object)


def summed(index: Array, values: Values, length: int) -> Values:
    """For each index below `length`, the exact sum of the values that have it."""
    index, values = index[values != 0], values[values != 0]
    if len(index) and np.bincount(index).max() > 1:
        values = _decimals(values)
    sums = np.full(length, Decimal(0) if values.dtype == object else 0.0)
    np.add.at(sums, index, values)
    return sums


def rough_sum(values: Values) -> Decimal:
    """To as many digits as a double keeps, which tells whether two lines add up alike."""
    if values.dtype == object:
        return sum(values.tolist(), Decimal(0))
    is_exact = (values == np.rint(values)).all() and abs(values).max(initial=0) < 2**53 / max(len(values), 1)
    return Decimal(f"{values.sum() + 0.0 if is_exact else math.fsum(values.tolist()):.{DOUBLE_DIGITS}g}")


def exact_amounts(amounts: Values) -> Numbers | Array:
    """Thirds that a program has printed as 0.3333333333333333 stay doubles, so that they balance 1."""
    if amounts.dtype != object:
        return exact(amounts)
    if any(map(_is_printed_double, amounts)) and all(_fits_double(str(amount)) for amount in amounts):
        return amounts.astype(np.float64)
    return amounts


def _is_printed_double(value: Decimal) -> bool:
    return len(value.normalize().as_tuple().digits) > DOUBLE_DIGITS and abs(value) < 10**DOUBLE_DIGITS


def to_decimal(value: float | Decimal) -> Decimal:
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)).removesuffix(".0"))


def _check_rows_are_whole(area: Area) -> None:
    """A row that stops short has lost a cell somewhere, which is not the same as an empty last cell."""
    widths, last = area.grid.widths, area.columns[-1]
    if widths is not None and (is_short := widths[as_array(area.rows)] <= last).any():
        row = area.rows[int(is_short.argmax())]
        raise Area(area.grid, [row], [last]).error(
            f"the row ends before this cost, after {widths[row]} cells. Write x for a forbidden route."
        )


def _fits_double(text: str) -> bool:
    """Whether the text is a double as Python, NumPy or C prints one."""
    value = float(text)
    if repr(value) == text or Decimal(repr(value)) == Decimal(text):
        digits = Decimal(text).normalize().as_tuple().digits
        return abs(value) < 10**DOUBLE_DIGITS or len(digits) <= DOUBLE_DIGITS
    return abs(value) < 10**DOUBLE_DIGITS and text.lower() in (f"{value:.18e}", f"{value:.17g}")


def not_a_number(cell: Area, text: str, offer: Offer | None = None) -> InvalidProblem:
    if text == notation.UNCALCULATED:
        return cell.error(
            "its formula was saved without a value, or with a stale one. Open the workbook, recalculate "
            "it and save it again."
        )
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*", text):
        return cell.error(f"{quoted(text)} is a date, not a number.")
    if re.fullmatch(r"\d+:\d\d[\d:.,]*", text):
        return cell.error(f"{quoted(text)} is a time, not a number. Write it in seconds, minutes or hours.")
    if offer is None or len(text) >= 20 or re.search(r'[\d!"$`\\]', text):
        return cell.error(f"{quoted(text)} is not a number.")
    return cell.error(
        f"{quoted(text)} is not a number.", offer._replace(options=f"{offer.options} {quoted(text)}")
    )
