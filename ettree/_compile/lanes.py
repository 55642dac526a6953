"""Eight floats at a time, on whatever vector registers the processor has.

LLVM vectorises no minimum of floats by itself. In compiled code `Lanes` take `+`, `+=`, `-`, `*` and `/`
among themselves, and the functions here. Each lane rounds as a float.
"""

from typing import Any

import numpy as np

from ettree._arrays import Array, Floats
from ettree._compile.steps import primitive

WIDTH = 8
Lanes = Floats


class _Lanes(np.ndarray):
    """They are values, so `+=` makes new ones."""

    def __iadd__(self, other: Any) -> Any:  # type: ignore[misc]
        return self + other


def _lanes(values: Array) -> Lanes:
    return values.view(np.float64).view(_Lanes)


@primitive
def load(array: Array, start: int) -> Lanes:
    """From a vector of floats or signed integers, of 32 or 64 bits."""
    return _lanes(np.array(array[start : start + WIDTH], np.float64))


@primitive
def store(array: Floats, start: int, lanes: Lanes) -> None:
    array[start : start + WIDTH] = lanes


@primitive
def splat(value: float) -> Lanes:
    return _lanes(np.full(WIDTH, value, np.float64))


@primitive
def lesser(a: Lanes, b: Lanes) -> Lanes:
    return _lanes(np.where(a < b, a, b))


@primitive
def greater(a: Lanes, b: Lanes) -> Lanes:
    return _lanes(np.where(a > b, a, b))


@primitive
def absolute(lanes: Lanes) -> Lanes:
    return _lanes(np.abs(lanes))


@primitive
def root(lanes: Lanes) -> Lanes:
    return _lanes(np.sqrt(lanes))


@primitive
def tagged(lanes: Lanes, mask: int, tags: Lanes) -> Lanes:
    """With the bits of `tags` in place of those of `mask`. An infinity may become NaN."""
    return _lanes(lanes.view(np.int64) & ~mask | tags.view(np.int64))


@primitive
def numbered(tag: int) -> Lanes:
    """The bits of `tag` xor each lane's number."""
    return _lanes(tag ^ np.arange(WIDTH))


@primitive
def lowest(lanes: Lanes) -> float:
    for half in 4, 2, 1:  # in the processor's order, which tells where there is a NaN
        lanes = lesser(lanes[np.arange(WIDTH) ^ half], lanes)
    return float(lanes[0])


@primitive
def below(a: Lanes, b: Lanes) -> int:
    """A bit for each lane, the first lane's lowest."""
    return int((a < b) @ (1 << np.arange(WIDTH)))


@primitive
def equal(a: Lanes, b: Lanes) -> int:
    return int((a == b) @ (1 << np.arange(WIDTH)))


@primitive
def first_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1 if mask else 64


@primitive
def bit_count(mask: int) -> int:
    return (mask % 2**64).bit_count()
