"""All that touches Numba: the decorators, the cache, intrinsics, and the runtime of a compiled call."""

from ettree._compile.intrinsics import LANES, bits_of, find, flat, float_of, fused, move, prefetch, wide
from ettree._compile.jit import Function, bound, by_class, by_field, by_number, inline, kernel, step
from ettree._compile.runtime import SLICE, empty, free, own_runtime, routine, spend, zeros
from ettree._host import Runtime
