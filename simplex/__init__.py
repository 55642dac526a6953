"""Exact minimum-cost flows and transportation plans."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from typing import TYPE_CHECKING, Any

from ettree._version import __version__

# Each module is imported on first use, so that `import simplex` stays instant.
_MODULES = {
    "_api.check": ("Verdict", "check"),
    "_api.functions": ("assignment", "max_flow", "min_cost_flow", "transport", "transport_points"),
    "_api.solver": ("Solver",),
    "_api.solving": ("solve",),
    "_batches.many": ("solve_many",),
    "_batches.solution": ("BatchSolution",),
    "_batches.tables": ("assignment_batch", "transport_batch"),
    "_linear.program": ("LinearProgram", "LinearSolution"),
    "_numbers": ("Numbers",),
    "bridges._cross_check": ("CrossCheck", "cross_check"),
    "decomposition": ("FlowPath", "acyclic_flow", "decompose_flow"),
    "errors": ("Infeasible", "InvalidProblem", "SimplexError", "TimeLimit", "Unbounded", "VerificationError"),
    "formats.reader": ("read",),
    "formats.writer": ("write",),
    "maxflow": ("MaxFlowProblem", "MaxFlowSolution"),
    "model": ("AssignmentProblem", "FlowProblem", "Routes", "TransportProblem"),
    "solution": ("AssignmentSolution", "FlowSolution", "TransportSolution"),
}
_EXPORTS = {name: f"simplex.{module}" for module, names in _MODULES.items() for name in names}
_SUBMODULES = ("bridges", "certificate", "decomposition", "errors", "limits", "maxflow", "model", "solution")

if TYPE_CHECKING:  # the same names, for type checkers and editors
    from simplex._api.check import Verdict, check
    from simplex._api.functions import assignment, max_flow, min_cost_flow, transport, transport_points
    from simplex._api.solver import Solver
    from simplex._api.solving import solve
    from simplex._batches.many import solve_many
    from simplex._batches.solution import BatchSolution
    from simplex._batches.tables import assignment_batch, transport_batch
    from simplex._linear.program import LinearProgram, LinearSolution
    from simplex._numbers import Numbers
    from simplex.bridges._cross_check import CrossCheck, cross_check
    from simplex.decomposition import FlowPath, acyclic_flow, decompose_flow
    from simplex.errors import (
        Infeasible,
        InvalidProblem,
        SimplexError,
        TimeLimit,
        Unbounded,
        VerificationError,
    )
    from simplex.formats.reader import read
    from simplex.formats.writer import write
    from simplex.maxflow import MaxFlowProblem, MaxFlowSolution
    from simplex.model import AssignmentProblem, FlowProblem, Routes, TransportProblem
    from simplex.solution import AssignmentSolution, FlowSolution, TransportSolution
else:
    __all__ = ["__version__", *sorted(_EXPORTS)]


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return importlib.import_module(f"simplex.{name}")
    if name not in _EXPORTS:
        raise AttributeError(f"module 'simplex' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_EXPORTS[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_EXPORTS})


class _FormerModules:
    """The last place where Python looks for a module: among the private ones that old pickles name."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("simplex._"):
            return None
        return importlib.import_module("simplex._pickling.version1").find_spec(name)


sys.meta_path.append(_FormerModules)
