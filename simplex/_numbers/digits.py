"""Numbers of any size as sums of int64 arrays, each times a power of two."""

import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simplex._numbers import INT64_MAX, Array, Exact, Numbers, for_kernels, magnitude, narrowed, ratio

_FEW = 100  # up to this many products, Python's integers are quicker than arrays of digits


class Piece(NamedTuple):
    """The numbers `digits * 2**exponent`."""

    digits: Array
    exponent: int


class Pieces(NamedTuple):
    """The sum of `pieces`, over `denominator`. `epsilon` is that of the data they came from."""

    pieces: list[Piece]
    denominator: int = 1
    epsilon: float = 0.0

    @classmethod
    def of(cls, numbers: Numbers) -> "Pieces":
        return cls([Piece(numbers.values, 0)], numbers.denominator, numbers.epsilon)

    @property
    def is_integer(self) -> bool:
        return self.denominator == 1 and not self.epsilon

    def numbers(self) -> Numbers:
        first = self.pieces[0]
        if len(self.pieces) == 1 and not first.exponent:
            return Numbers(first.digits, self.denominator, None, self.epsilon)
        base = min(0, *(piece.exponent for piece in self.pieces))
        reach = sum(magnitude(digits) << (exponent - base) for digits, exponent in self.pieces)
        total = np.zeros(len(first.digits), np.int64 if reach <= INT64_MAX else object)
        for digits, exponent in self.pieces:
            used = np.flatnonzero(digits)
            total[used] += digits[used].astype(total.dtype) << (exponent - base)
        return Numbers(narrowed(total), self.denominator << -base, None, self.epsilon)


def bits(value: float) -> int:
    """The least k with |value| < 2**k, for a value that is not zero."""
    return math.frexp(value)[1] if isinstance(value, float) else value.bit_length()


def times_power(value: int, exponent: int) -> Exact:
    return value << exponent if exponent >= 0 else Fraction(value, 1 << -exponent)


class Remainder:
    """What is left of an array of floats or integers as its leading digits are taken away.

    `values` is None once nothing is left. The array that it starts from is never changed.
    """

    def __init__(self, values: Array | None) -> None:
        self.values = values

    @property
    def is_float(self) -> bool:
        return self.values is not None and self.values.dtype.kind == "f"

    def count(self) -> int:
        return 0 if self.values is None else int(np.count_nonzero(self.values != 0))

    def take(self, exponent: int) -> Array:
        """Remove and return the whole multiples of 2**exponent, towards zero. They must fit in int64."""
        assert self.values is not None
        split = _split_floats if self.is_float else _split_integers
        digits, rest = split(self.values, exponent)
        self.values = rest if rest is not None and (rest != 0).any() else None
        return digits

    def drop(self, where: Array) -> None:
        """Forget what is left in these places. Only after a `take`."""
        if self.values is not None:
            self.values *= ~where
            if not (self.values != 0).any():
                self.values = None


def _split_floats(values: Array, exponent: int) -> tuple[Array, Array]:
    with np.errstate(under="ignore"):
        whole = _scaled(values.astype(np.float64), -exponent)
        digits = np.trunc(whole, out=whole).astype(np.int64)
        return digits, np.subtract(values, _scaled(whole, exponent), out=whole)


def _scaled(values: Array, exponent: int) -> Array:
    if abs(exponent) < 1000:
        return np.multiply(values, 2.0**exponent, out=values)
    return np.ldexp(values, exponent, out=values)


def _split_integers(values: Array, exponent: int) -> tuple[Array, Array | None]:
    if exponent <= 0:
        digits = for_kernels(values, np.int64)
        return digits << -exponent if exponent else digits, None
    if values.dtype != object and values.min(initial=0) < -INT64_MAX:
        values = values.astype(object)
    digits = np.sign(values) * (np.abs(values) >> exponent)
    return digits.astype(np.int64), values - (digits << exponent)


def trailing_zeros(*arrays: Array) -> int:
    """The zero bits with which all these integers end."""
    union = 0
    for digits in arrays:
        union |= int(np.bitwise_or.reduce(digits))
    return max((union & -union).bit_length() - 1, 0)


def exact_dot(values: Array, amounts: Array) -> Exact:
    """The exact sum of products of floats or integers with int64 amounts."""
    if values.dtype == np.int64 and magnitude(values) * magnitude(amounts) * len(values) <= INT64_MAX:
        return int(np.dot(values, amounts))
    used = np.flatnonzero(amounts != 0)
    values, amounts = values[used], amounts[used]
    if values.dtype == object or (len(used) <= _FEW and values.dtype == np.int64):
        return sum(map(operator.mul, values.tolist(), amounts.tolist()))
    room = 62 - len(used).bit_length()
    width = min(bits(magnitude(amounts)), room // 2)
    factors = list(pieces_of(amounts, width))
    terms = [
        (int(np.dot(left.digits, right.digits)), left.exponent + right.exponent)
        for left in pieces_of(values, room - width)
        for right in factors
    ]
    base = min((exponent for _, exponent in terms), default=0)
    return ratio(times_power(sum(term << (exponent - base) for term, exponent in terms), base))


def pieces_of(values: Array, width: int) -> Iterator[Piece]:
    """Pieces with digits below 2**width that add up to `values`."""
    rest = Remainder(values)
    while rest.values is not None:
        exponent = bits(magnitude(rest.values)) - width
        exponent = exponent if rest.is_float else max(exponent, 0)
        yield Piece(rest.take(exponent), exponent)
