"""The decorators through which all of the project's code is compiled.

- `kernel`: called from Python. Cached on disk; releases the GIL.
- `routine` (in `runtime`): a kernel that may also allocate, pause, and be called from another routine.
- `step`: called only from compiled code, which spares compiling a Python wrapper.
- `inline`: a `step` that is always folded into its caller. For short, hot functions.
- `variant`: a step whose body is chosen at compile time from the types of its arguments.

Reference counting is off, so NumPy's functions cannot allocate, and an array is returned only within a tuple.
"""

import itertools
import secrets
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.bytecode import FunctionIdentity
from numba.extending import overload

from ettree._compile.cache import KernelCache
from ettree._compile.deferred import DeferringCompiler, KernelCompiler

Function = Callable[..., Any]
F = TypeVar("F", bound=Function)

# Numba names symbols by counters that restart in each process, so kernels cached by two processes
# can give one name to different code. Counting from a random start keeps the names apart.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": DeferringCompiler}


def kernel(function: F, source: Function | None = None, *, for_python: bool = True) -> F:
    """Where `function` is a generic wrapper, `source` is the function whose name and imports it goes by."""
    options = {**_OPTIONS, "no_cpython_wrapper": not for_python, "pipeline_class": KernelCompiler}
    dispatcher = numba.njit(nogil=True, **options)(function)
    dispatcher._cache = KernelCache(source or function, for_python)
    return cast(F, dispatcher)


def bound(function: F, *arguments: object) -> F:
    """A kernel for the types of these arguments alone. It is quicker to call, as it looks at no types."""
    return cast(F, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


def _compiled_only(choose: Function, stand_in: F, **options: bool) -> F:
    overload(stand_in, jit_options={**_STEP_OPTIONS, **options}, strict=False, prefer_literal=False)(choose)
    return stand_in


def step(function: F) -> F:
    # Left unset, `forceinline` is inherited, and every step under an `inline` one would be copied into it.
    return _compiled_only(lambda *kinds: function, function, forceinline=False)


def inline(function: F) -> F:
    return _compiled_only(lambda *kinds: function, function, forceinline=True)


def variant(choose: Function) -> Function:
    """`choose` takes the Numba types of the arguments and returns the plain function to compile."""

    def stand_in(*arguments: object) -> object:
        return choose(*map(numba.typeof, arguments))(*arguments)

    return _compiled_only(choose, stand_in, forceinline=True)


def by_class(choose: Callable[[type], Function]) -> Function:
    """A variant that goes by the class of its first argument, a named tuple."""
    return variant(lambda first, *rest: choose(first.instance_class))


def by_field(field: str, present: Function, absent: Function) -> Function:
    """A variant that goes by whether its first argument, a record, records or a named tuple, has a field."""
    return variant(lambda first, *rest: present if field in getattr(first, "dtype", first).fields else absent)


def by_number(integer: Function, real: Function) -> Function:
    """A variant with one body for integers and one for floats, chosen by its first argument."""
    return variant(lambda first, *rest: real if isinstance(first, types.Float) else integer)
