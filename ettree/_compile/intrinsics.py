"""The few machine operations that Numba has no spelling for. Compiled, none of them checks its bounds."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, cast

import numpy as np

from ettree._arrays import Array, Unsigned
from ettree._compile.steps import primitive

LANES = 16
"""`find` reads this many entries at a time, so up to LANES - 1 entries past the match."""

wide = cast(Callable[[int | np.integer], int], np.int64)
"""Widens an index that was stored in 32 bits, so that each step is compiled for one type."""


@primitive
def flat(array: Array) -> Array:
    """A contiguous array as it lies in memory, under one type for all orders and flags."""
    return array.ravel("K")


@primitive
def bits_of(value: float) -> int:
    """Those of positive floats are in the same order as the floats."""
    return int(np.float64(value).view(np.int64))


@primitive
def float_of(bits: int) -> float:
    return float(np.uint64(bits % 2**64).view(np.float64))


@primitive
def fused(a: float, b: float, c: float) -> float:
    """a * b + c, rounded once."""
    if not (math.isfinite(a) and math.isfinite(b)):
        return a * b + c
    return float(Fraction(a) * Fraction(b) + Fraction(c)) if math.isfinite(c) else c


@primitive
def find(array: Unsigned, start: int, wanted: int | np.uint32) -> int:
    """The first index from `start` on at which the array holds `wanted`, which must be there."""
    return start + int((np.asarray(array)[start:] == wanted).argmax())


@primitive
def move(array: Array, to: int, start: int, count: int) -> None:
    """The two ranges may overlap."""
    array[to : to + count] = np.array(array[start : start + count])


@primitive
def prefetch(array: Any, index: int | np.integer) -> None:
    """Start loading array[index] into the cache. Any index is harmless."""
