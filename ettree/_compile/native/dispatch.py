"""Making declared functions known to Numba. Importing this module does that for all, past and future."""

import itertools
import secrets
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.bytecode import FunctionIdentity
from numba.extending import overload

from ettree._compile.native import intrinsics, lanes, runtime  # noqa: F401
from ettree._compile.native.cache import KernelCache
from ettree._compile.native.deferred import DeferringCompiler, KernelCompiler
from ettree._compile.steps import Declaration, Function, Role, Traits, hand_over
from ettree._host import Runtime

# Numba names symbols by counters that restart in each process, so kernels cached by two processes
# can give one name to different code. Counting from a random start keeps the names apart.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": DeferringCompiler}


def _dispatcher(function: Function, source: Function, for_python: bool) -> Any:
    options = {**_OPTIONS, "no_cpython_wrapper": not for_python, "pipeline_class": KernelCompiler}
    dispatcher = numba.njit(nogil=True, **options)(function)
    dispatcher._cache = KernelCache(source, for_python, __name__)
    return dispatcher


def for_python(declaration: Declaration, source: Function) -> Function:
    if declaration.role is Role.KERNEL:
        return _dispatcher(declaration.body, source, True)
    compiled = _dispatcher(_with_release(declaration.body), source, True)
    return lambda runtime, *arguments: compiled(runtime, arguments)


def _with_release(body: Function) -> Function:
    returns, release = body.__annotations__["return"] is not None, runtime.release

    def entry(runtime: Runtime, arguments: tuple[object, ...]) -> np.int64:
        kept = runtime[0].newest
        result = body(runtime, *arguments)
        release(runtime, kept)
        return np.int64(result) if returns else np.int64(0)

    return entry


def _traits(kind: types.Type) -> Traits:
    if isinstance(kind, types.BaseNamedTuple):
        return Traits(kind.instance_class, kind.fields)
    fields = getattr(getattr(kind, "dtype", kind), "fields", ())
    return Traits(float if isinstance(kind, types.Float) else int, fields)


def _compiled_only(name: Function, choose: Function, inline: bool) -> None:
    # Left unset, `forceinline` is inherited, and every step under an `inline` one would be copied into it.
    overload(name, jit_options={**_STEP_OPTIONS, "forceinline": inline}, strict=False, prefer_literal=False)(
        choose
    )


def _register(declaration: Declaration) -> None:
    role, name, body = declaration
    if role is Role.VARIANT:
        _compiled_only(name, lambda *kinds: body(_traits(kinds[0])), True)
    elif role is Role.ROUTINE:
        _compiled_only(body, lambda *kinds: body, True)
        # Unpacking Python's arguments is a third of the code, so routines that call each other go without it.
        runtime.link_on_first_use(name, _dispatcher(_with_release(body), body, False))
    elif role is not Role.PRIMITIVE:
        _compiled_only(name, lambda *kinds: body, role is Role.INLINE)


hand_over(_register)
