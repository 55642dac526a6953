"""The short way in and out, for plain arrays and default options.

One compiled call checks the input, solves, and checks its result. The solution computes the rest when it is
asked. Where anything is amiss there is no solution, and the usual way then solves or names the fault.
"""

import importlib
from collections.abc import Callable

import numpy as np

from ettree._arrays import Array
from ettree._host import Host
from simplex._engine.pairing.answer import HEADER, RUNS
from simplex._solution import AssignmentSolution

_HOST = Host()
_ADDRESS = id(_HOST)
_new, _empty, _INT64 = object.__new__, np.empty, np.dtype(np.int64)
_TOTAL_TYPES = {np.dtype(kind): int if kind[0] == "i" else float for kind in ("f8", "f4", "i8", "i4")}


def _on_first_use(module: str, name: str) -> Callable[..., float]:
    """A stand-in that imports a kernel, and with it Numba, and then gives way to it."""

    def stand_in(*arguments: object) -> float:
        globals()[name] = kernel = getattr(importlib.import_module(f"simplex._engine.{module}"), name)
        return kernel(*arguments)

    return stand_in


pair_at_once = _on_first_use("pairing.default", "pair_at_once")


def assign(cost: Array, maximize: bool) -> AssignmentSolution | None:
    total_type = _TOTAL_TYPES.get(cost.dtype)
    if total_type is None:
        is_narrow = cost.dtype.kind in "biu" and cost.itemsize < 8
        return (
            assign(cost.astype(np.int32 if cost.itemsize < 4 else np.int64), maximize) if is_narrow else None
        )
    if cost.ndim != 2 or not cost.size:
        return None
    if not cost.flags.forc:
        cost = cost.copy()
    (height, width), maximize = cost.shape, bool(maximize)
    answer = _empty(HEADER + (RUNS * height + width if height < width else RUNS * width + height), _INT64)
    total = pair_at_once(_ADDRESS, cost, maximize, answer)
    if total != total:
        return None
    solution = _new(AssignmentSolution)
    solution.cost, solution._short = total_type(total), (cost, maximize, answer)
    return solution
