"""One source, run in two ways: as plain Python while the work is small, and compiled by Numba after that.

Only `native` imports Numba, and nothing imports `native` until it pays.
"""

from ettree._compile.entries import always_compile, bound, kernel, routine
from ettree._compile.intrinsics import LANES, bits_of, find, flat, float_of, fused, move, prefetch, wide
from ettree._compile.runtime import SLICE, empty, free, own_runtime, spend, zeros
from ettree._compile.steps import Function, by_class, by_field, by_number, inline, step
from ettree._host import Runtime
