"""Many small tables in one compiled call, each by the way that it would take alone."""

import math
from typing import NamedTuple

from ettree._arrays import Array, Floats, Integers
from ettree._compile import Runtime, float_of, inline, routine, spend
from simplex._engine.matrix import Matrix, is_whole
from simplex._engine.pairing.answer import TOTAL, Wish
from simplex._engine.pairing.default import pair
from simplex._engine.tables.answer import ROUNDED
from simplex._engine.tables.default import solve_unchecked

_OVERHEAD = 300  # the work of a member, beyond what it counts


class Stack(NamedTuple):
    """Unchecked matrices of one shape, which is not empty."""

    values: Array
    """One after the other, or just one for all."""
    height: int
    width: int
    sign: float
    totals: Floats
    """Of each member, as a solution shows it, or NaN where there is no result."""


@inline
def _member(stack: Stack, index: int) -> Matrix:
    cells = stack.height * stack.width
    start = index * cells % len(stack.values)
    return Matrix(stack.values[start : start + cells], stack.height, stack.width, stack.sign)


@routine
def pair_each(runtime: Runtime, stack: Stack, start: int, stop: int, wish: Wish, answers: Integers) -> None:
    for index in range(start, stop):
        is_paired = pair(
            runtime, _member(stack, index), False, is_whole(stack.values[0]), wish, answers[index]
        )
        stack.totals[index] = float_of(answers[index, TOTAL]) if is_paired else math.nan
        spend(runtime, _OVERHEAD, 0)


@routine
def plan_each(
    runtime: Runtime, stack: Stack, start: int, stop: int, shortage: float, most: float, answers: Floats
) -> None:
    for index in range(start, stop):
        answer = answers[index]
        is_proved = solve_unchecked(runtime, _member(stack, index), shortage, most, answer)
        stack.totals[index] = stack.sign * answer[ROUNDED] + 0.0 if is_proved else math.nan
        spend(runtime, _OVERHEAD, 0)
