"""What a cell may hold, and Excel's arithmetic on it, with nothing rounded that has an exact value."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from simplex._numbers import Exact, decimal_text
from simplex.formats.spreadsheets.book import Error, Moment, Place, Saved, Sheet, Span, shown

_EXACT_BITS = 256
"""A number that outgrows these, as powers and long products do, is rounded to a double."""

LARGEST = 2**1023

_NUMERAL = re.compile(r" *[-+]?([0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})(e[-+]?[0-9]{1,3})? *", re.IGNORECASE)


class Cell(NamedTuple):
    sheet: Sheet
    place: Place


@dataclass(frozen=True)
class Range:
    sheet: Sheet
    span: Span

    @property
    def first(self) -> Cell:
        return Cell(self.sheet, (self.span.top, self.span.left))

    def cells(self) -> list[Cell]:
        return [Cell(self.sheet, place) for place in self.span.places()]


@dataclass(eq=False)
class Fault(Exception):
    """Why there is no value: one of Excel's own errors, with its `code`, or a formula that is not followed.

    It is raised within an operation, and is the value of whatever depends on that.
    """

    cause: str
    code: str | None = None
    cell: Cell | None = None

    @classmethod
    def of(cls, code: str) -> "Fault":
        return cls(f"it gives the error {code}", code)


@dataclass(frozen=True, eq=False)
class Linear:
    """`constant`, and so many of each variable, by its number. There is at least one."""

    terms: Mapping[int, Exact] = field(default_factory=dict)
    constant: Exact = 0

    def at(self, values: list[Exact]) -> Exact:
        return self.constant + sum(factor * values[variable] for variable, factor in self.terms.items())


Amount = int | Fraction | Linear
Value = Amount | bool | str | Fault | None


def not_linear(how: str) -> Fault:
    return Fault(f"its formula is not linear: it {how}")


def number(value: str | float | Exact) -> Exact | Fault:
    """A float counts as the decimal that Excel shows for it."""
    if isinstance(value, float | str):
        if not math.isfinite(float(value)):
            return Fault.of("#NUM!")
        value = Fraction(Decimal(value if isinstance(value, str) else shown(value)))
    if value.denominator == 1 and value.numerator.bit_length() <= _EXACT_BITS:
        return value.numerator
    if max(value.numerator.bit_length(), value.denominator.bit_length()) <= _EXACT_BITS:
        return value
    return Fraction(float(value)) if -LARGEST < value < LARGEST else Fault.of("#NUM!")


def from_saved(value: Saved | None) -> Value:
    if isinstance(value, Error):
        return Fault.of(value)
    if isinstance(value, float | Moment):
        return number(value.days if isinstance(value, Moment) else value)
    return value


def is_amount(value: Value) -> bool:
    """Whether SUM counts it in a range."""
    return type(value) in (int, Fraction, Linear)


def amount(value: Value | Fault) -> Amount:
    """As arithmetic takes it: an empty cell is 0, and text must be a number."""
    if isinstance(value, str):
        value = number(value.strip()) if _NUMERAL.fullmatch(value) else Fault.of("#VALUE!")
    if isinstance(value, Fault):
        raise value
    return int(value or 0) if value is None or isinstance(value, bool) else value


def constant(value: Value) -> Exact | bool | str | None:
    if isinstance(value, Fault):
        raise value
    if isinstance(value, Linear):
        raise not_linear("compares, rounds or looks up an amount that depends on the decisions")
    return value


def figure(value: Value) -> Exact:
    """An amount that does not depend on the variables."""
    found = amount(constant(value))
    assert not isinstance(found, Linear)
    return found


def text(value: Value) -> str:
    value = constant(value)
    if value is None or isinstance(value, bool | str):
        return "" if value is None else value if isinstance(value, str) else str(value).upper()
    return decimal_text(value)


def total(amounts: Iterable[Amount]) -> Amount:
    terms: dict[int, Exact] = {}
    rest: Exact = 0
    for part in amounts:
        if isinstance(part, Linear):
            for variable, factor in part.terms.items():
                terms[variable] = terms[variable] + factor if variable in terms else factor
            part = part.constant
        if part:
            rest = _short(rest + part)
    terms = {variable: factor for variable, factor in terms.items() if factor}
    return Linear(terms, rest) if terms else rest


def product(one: Amount, other: Amount) -> Amount:
    if isinstance(other, Linear):
        if isinstance(one, Linear):
            raise not_linear("multiplies two amounts that depend on the decisions")
        return product(other, one)
    if not isinstance(one, Linear):
        return _short(one * other)
    if other in (0, 1):
        return one if other else 0
    terms = {variable: other if own == 1 else _short(own * other) for variable, own in one.terms.items()}
    return Linear(terms, one.constant and _short(one.constant * other))


def quotient(one: Amount, other: Amount) -> Amount:
    if isinstance(other, Linear):
        raise not_linear("divides by an amount that depends on the decisions")
    if not other:
        raise Fault.of("#DIV/0!")
    return product(one, 1 / Fraction(other))


def power(base: Amount, exponent: Amount) -> Amount:
    if exponent == 1:
        return base
    if isinstance(base, Linear) or isinstance(exponent, Linear):
        raise not_linear("takes a power with an amount that depends on the decisions")
    if base and exponent.denominator == 1 and -64 <= exponent <= 64:
        return _short(Fraction(base) ** int(exponent))
    return in_floats(math.pow, base, exponent) if base or exponent else amount(Fault.of("#NUM!"))


def in_floats(function: Callable[..., float], *arguments: Exact) -> Exact:
    try:
        return _short(function(*map(float, arguments)))
    except (ArithmeticError, ValueError):
        raise Fault.of("#NUM!") from None


def _short(value: float | Exact) -> Exact:
    found = number(value)
    if isinstance(found, Fault):
        raise found
    return found


def rank(value: Value, beside: Value = None) -> tuple[int, Exact | str]:
    """Excel's order: numbers, texts in any case, truths. An empty cell is like what it is beside."""
    value = constant(value)
    if value is None:
        value = "" if isinstance(beside, str) else False if isinstance(beside, bool) else 0
    if isinstance(value, str):
        return 1, value.casefold()
    return 2 * isinstance(value, bool), value


RELATIONS: dict[str, Callable[..., bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": lambda one, other: total((amount(one), amount(other))),
    "-": lambda one, other: total((amount(one), product(amount(other), -1))),
    "*": lambda one, other: product(amount(one), amount(other)),
    "/": lambda one, other: quotient(amount(one), amount(other)),
    "^": lambda one, other: power(amount(one), amount(other)),
    "&": lambda one, other: (text(one) + text(other))[: 2**15],
    **{
        sign: lambda one, other, holds=holds: holds(rank(one, other), rank(other, one))  # type: ignore[misc]
        for sign, holds in RELATIONS.items()
    },
}
