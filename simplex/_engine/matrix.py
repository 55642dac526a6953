"""A table of costs in memory, as compiled code reads it: floats to minimise, with inf where forbidden."""

from typing import NamedTuple

from ettree._arrays import Array
from ettree._compile import inline
from ettree._compile.lanes import Lanes, load, splat

MARGIN = 0.9e-12
"""How much a cell of floats may pay, relative to the mean |cost| of a unit shipped."""

WHOLE_LIMIT = 2.0**51
"""With potentials below this, floats price integer costs exactly."""

FLOAT_LIMIT = 2.0**968
"""Two potentials below this cannot take any float to infinity."""


class Matrix(NamedTuple):
    values: Array
    """Row by row in one vector: floats or signed integers, of 32 or 64 bits."""
    height: int
    width: int
    sign: float


@inline
def entry(matrix: Matrix, row: int, column: int) -> float:
    return matrix.sign * matrix.values[row * matrix.width + column]


@inline
def entries(matrix: Matrix, row: int, column: int) -> Lanes:
    return splat(matrix.sign) * load(matrix.values, row * matrix.width + column)
