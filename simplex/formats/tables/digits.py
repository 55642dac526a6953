"""Many numbers at once, from their digits to the nearest doubles or to integers."""

from fractions import Fraction

import numpy as np

from ettree._arrays import Array, Flags
from simplex.formats.tables.cells import Cells, spelt
from simplex.formats.tables.notation import Written, shape, take_apart

DOUBLE_DIGITS = 15
"""Any decimal of so many digits comes back unchanged from a double."""

_MOST_DIGITS, _LONGEST = 19, 56
_LEAST_POWER = -200  # so that no part of a product underflows


def doubles(cells: Cells, form: str, written: Written, mark: str) -> tuple[Array, Flags]:
    """Numbers of one shape, without their sign, and for which of them the double surely loses nothing.

    It loses nothing of up to 15 digits, nor if the text is that very double, printed with 16 or 17 digits
    or with NumPy's 19. The other values mean nothing.
    """
    nines, count, decimals = _layout(form, written, mark)
    if not nines or len(form.encode()) > _LONGEST:
        return np.zeros(len(cells.starts)), np.zeros(len(cells.starts), bool)
    words = cells.words(nines[-1] + 8)
    digits = _number(words, nines[:count][-_MOST_DIGITS:])
    if count <= DOUBLE_DIGITS and not written.exponent:
        return digits.view(np.int64) / 10.0**decimals, np.ones(len(digits), bool)
    powers = np.array([-decimals])
    if written.exponent:
        sign = -1 if "-" in written.exponent else 1
        powers = powers + sign * _number(words, nines[count:]).view(np.int64)
    values, is_sure, is_printed = _nearest(digits, powers.clip(_LEAST_POWER, DOUBLE_DIGITS))
    is_printed &= (digits < 10**17) | (count == _MOST_DIGITS and bool(written.exponent))
    is_sure &= is_printed | (digits < 10**DOUBLE_DIGITS)
    is_sure &= (values < 10**DOUBLE_DIGITS) & (powers >= _LEAST_POWER)
    for place in nines[:count][:-_MOST_DIGITS]:
        is_sure &= words.view(np.uint8)[:, place] == ord("0")
    return values, is_sure


def integers(cells: Cells, form: str, written: Written, mark: str) -> tuple[Array, Array]:
    """Numbers of one shape and of any length, as Python's integers and the powers of ten that they count."""
    nines, count, decimals = _layout(form, written, mark)
    if not nines:
        form, cells = shape(written.plain(mark)), Cells.of(plain(cells, form, written, mark))
        nines = [place for place, letter in enumerate(form) if letter == "9"]
    rows = np.frombuffer(cells.joined(), np.uint8).reshape(len(cells.starts), -1)
    rows = np.pad(rows, ((0, 0), (0, 8)))  # so that a word can start at any digit
    head = count % _MOST_DIGITS or _MOST_DIGITS
    digits = _number(rows, nines[:head]).astype(object)
    for start in range(head, count, _MOST_DIGITS):
        digits = digits * 10**_MOST_DIGITS + _number(rows, nines[start : start + _MOST_DIGITS]).astype(object)
    powers = _number(rows, nines[count:]).view(np.int64)
    return -digits if written.negative else digits, (
        -powers if "-" in written.exponent else powers
    ) - decimals


def plain(cells: Cells, form: str, written: Written, mark: str) -> list[str]:
    """Numbers of one shape, as Python writes them."""
    if written.plain(mark) == form:
        return cells.tolist()
    return [parts.plain(mark) for parts in map(take_apart, cells.tolist()) if parts]


def _layout(form: str, written: Written, mark: str) -> tuple[list[int], int, int]:
    """The bytes that are digits, or none unless all are ASCII; the counts of digits and of decimals."""
    nines = [place for place, code in enumerate(form.encode()) if code == ord("9")]
    whole, _, decimals = written._replace(negative=False, exponent="").plain(mark).partition(".")
    is_ascii = len(nines) == sum(map(str.isdigit, written.plain(mark)))
    return nines if is_ascii else [], len(whole + decimals), len(decimals)


def _number(words: Array, places: list[int]) -> Array:
    """What the digits at these places in each row spell, taken in runs of up to 8."""
    number = np.zeros(len(words), np.uint64)
    while places:
        run = sum(place == places[0] + n for n, place in enumerate(places[:8]))
        word = np.ndarray(len(words), "<u8", words, places[0], words.strides[:1])
        number *= np.uint64(10**run)
        number += spelt(word << np.uint64(64 - 8 * run))
        places = places[run:]
    return number


def _nearest(digits: Array, powers: Array) -> tuple[Array, Flags, Flags]:
    """`digits * 10**powers`, whether that is surely rounded well, and whether it prints as these digits.

    The product is taken in pairs of doubles, as Dekker does, and so to about 100 bits.
    """
    least = int(powers.min())
    exact = [Fraction(10) ** power for power in range(least, int(powers.max()) + 1)]
    pairs = np.array([(float(ten), float(ten - Fraction(float(ten)))) for ten in exact])
    unit, unit_rest = (column.take(powers - least) for column in pairs.T)
    high = digits.astype(np.float64)
    low = (digits - high.astype(np.uint64)).view(np.int64)
    (a, b), (c, d), product = _halves(high), _halves(unit), high * unit
    rest = a * c - product + a * d + b * c + b * d + (high * unit_rest + low * unit)
    doubt = product * 2.0**-95
    values = product + (rest + doubt)
    return values, values == product + (rest - doubt), abs(product - values + rest) <= unit / 2


def _halves(values: Array) -> tuple[Array, Array]:
    """Of 26 bits each, so that their products are exact."""
    scaled = values * (2.0**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high
