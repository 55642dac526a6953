"""What lets a whole algorithm be one compiled call: memory and pauses.

A `routine` takes a `Runtime` first and returns an integer or nothing. It runs without the GIL, and may:

- Take arrays with `empty` and `zeros`. They last until it returns, or until it gives them to `free`.
- Count its work with `spend`. After each slice it takes the GIL and calls `Host.pause`. If that raises, all
  the memory is freed and the exception leaves the outermost routine.
- Call other routines. Each is compiled, or loaded, only once it is reached, and serves all its callers.
"""

import ctypes
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike

from ettree._compile.steps import inline, primitive
from ettree._host import STATE, Runtime

SLICE = 8_000_000
"""Work between two pauses, in units of about one arc looked at: some tens of milliseconds. A pause may have
to wait 5 ms for the GIL, so shorter slices would cost time beside a busy Python thread."""


@primitive
def empty(runtime: Runtime | None, count: int, dtype: DTypeLike) -> Any:
    """A vector. Python's own calls need no runtime."""
    return np.empty(count, dtype)


@primitive
def zeros(runtime: Runtime | None, count: int, dtype: DTypeLike) -> Any:
    return np.zeros(count, dtype)


@primitive
def free(runtime: Runtime, *arrays: object) -> None:
    """Give back early some arrays that the present routine took."""


@primitive
def own_runtime(host: int) -> Runtime:
    """For a kernel that must be quick to call: a runtime that lasts until it returns.

    `host` is the `id` of a `Host` that never goes away. All threads may share it.
    """
    return cast(Runtime, np.array([(host, 0, 0, 0, 0)], STATE))


@primitive
def pause(runtime: Runtime) -> None:
    ctypes.cast(runtime[0].host, ctypes.py_object).value.pause()


@inline
def spend(runtime: Runtime, work: int, progress: int) -> None:
    """Count some work and some progress, and pause if a slice is over."""
    runtime[0].done += work
    runtime[0].progress += progress
    if runtime[0].done - runtime[0].paused >= SLICE:
        runtime[0].paused = runtime[0].done
        pause(runtime)
