"""Arithmetic that one kernel source can do on both int64 and float64."""

from typing import Any

import numpy as np

from ettree._compile import by_number, inline

Number = Any
"""An int64 or a float64, as the records have it."""

INT_MAX = 2**63 - 1
INT_MIN = -(2**63)


ceiling = by_number(lambda like: INT_MAX, lambda like: np.inf)
floor = by_number(lambda like: INT_MIN, lambda like: -np.inf)

# Numba lets LLVM assume that signed arithmetic never wraps. These do wrap, through unsigned words.
plus = by_number(lambda a, b: np.int64(np.uint64(a) + np.uint64(b)), lambda a, b: a + b)
minus = by_number(lambda a, b: np.int64(np.uint64(a) - np.uint64(b)), lambda a, b: a - b)


@inline
def wide_plus(low: int, high: int, other_low: int, other_high: int) -> tuple[Number, Number]:
    """Add two wide integers, each worth `high * 2**64` plus `low` read as unsigned."""
    total = plus(low, other_low)
    return total, high + other_high + (np.uint64(total) < np.uint64(low))


@inline
def wide_times(number: int, count: int) -> tuple[Number, Number]:
    """An int64 times a count below 2**31, as a wide integer."""
    lower = (number & 0xFFFFFFFF) * np.int64(count)
    upper = (number >> 32) * np.int64(count) + (lower >> 32)
    return (upper << 32) | (lower & 0xFFFFFFFF), upper >> 32
