"""The migration of the pickles of release 0.1.0, which held attributes and named private classes.

`simplex` asks `find_spec` for any private module that it lacks, so the names below still resolve. Others
are still where they were, and tests/stored holds them there: `simplex._numbers.Numbers`,
`simplex.model._Places`, and the classes of `simplex._linear` and `simplex.bridges._cross_check`.
"""

import math
import types
from collections import namedtuple
from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name

import numpy as np

from simplex._numbers import Array, Numbers, ratio
from simplex._numbers.digits import Piece, Pieces

_FINE_BITS = 40
_METRICS = ("sqeuclidean", "euclidean", "cityblock", "chebyshev")
_FULL, _BASIC = 1, 2


class _Dropped:
    """A cache, which is made again when it is needed."""

    def __init__(self, *fields: object) -> None: ...


_MODULES: dict[str, dict[str, object]] = {
    "_costs": {"CostMatrix": "simplex.model:CostMatrix", "Routes": "simplex:Routes"},
    "_duals": {"Residual": _Dropped, "RouteRanges": _Dropped},
    "_engine.network": {"Basis": namedtuple("Basis", "tree_arcs full_arcs roots")},
    "_engine.table": {},
    "_engine.table.costs": {"Points": namedtuple("Points", "sources destinations metric")},
    "_judge": {"Verdict": "simplex:Verdict"},
    "_points": {"Distances": "simplex.model:Distances"},
    "_road": {},
    "_road.closure": {"Adjacency": _Dropped},
    "_road.digits": {"Piece": Piece},
    "_road.optimum": {"Optimum": namedtuple("Optimum", "cost flow potential basis"), "Pieces": Pieces},
    "_road.proofs": {"Cut": _Dropped},
    "_road.tiny": {"_Rest": namedtuple("_Rest", "flow potential exponent terms")},
    "_solver": {"Solver": "simplex:Solver"},
}
"""Former module -> name -> what stands for it now, or the public name of that."""


class _FormerModule(Loader):
    def exec_module(self, module: types.ModuleType) -> None:
        for name, found in _MODULES[module.__name__.removeprefix("simplex.")].items():
            setattr(module, name, resolve_name(found) if isinstance(found, str) else found)


def find_spec(name: str) -> ModuleSpec | None:
    return (
        ModuleSpec(name, _FormerModule(), is_package=True)
        if name.removeprefix("simplex.") in _MODULES
        else None
    )


Old = types.SimpleNamespace
Content = dict[str, object]


def upgrade(cls: type, attributes: Content, stored: Sequence[str]) -> tuple[Content, Content]:
    """The content of format 2, and the attributes that were not private to format 1."""
    old, content = Old(**attributes), {name: attributes[name] for name in stored if name in attributes}
    for base in cls.__mro__:
        content |= _UPGRADES[base.__name__](old) if base.__name__ in _UPGRADES else {}
    return content, {name: value for name, value in attributes.items() if name not in _PRIVATE}


def _flow_solution(old: Old) -> Content:
    total, flow, potential, _ = old._optimum
    return {"total": total, "flow": flow.numbers(), "potential": potential.numbers()}


def _transport_solution(old: Old) -> Content:
    problem, (height, width) = old.problem, old.problem.shape
    if hasattr(old, "_network"):
        network, (total, flow, potential, *_) = old._network.problem, old._network.exact
        is_listed = isinstance(problem.exact.cost, tuple)
        routes = (
            np.arange(len(flow))
            if is_listed
            else network.tail.astype(np.intp) * width + network.head - height
        )
    else:
        flows, potentials, exponents, terms = old._rest
        supply, demand, table = problem.exact
        total, routes = ratio(sum(map(Fraction, terms))), np.arange(math.prod(problem.shape))
        flow = _two_parts(flows[:, routes], exponents[0], max(supply.epsilon, demand.epsilon))
        potentials = (potentials[:, :-1] - potentials[:, -1:]) * (-1 if problem.maximize else 1)
        potential = _two_parts(potentials, exponents[1], table.rows(0, 1).epsilon)
    used = np.flatnonzero(flow.values)
    return {"total": total, "routes": routes[used], "amount": flow[used], "potential": potential}


def _two_parts(parts: Array, exponent: int, epsilon: float) -> Numbers:
    fine = [Piece(parts[1], int(exponent) - _FINE_BITS)] if parts[1].any() else []
    return Pieces([Piece(parts[0], int(exponent)), *fine], 1, epsilon).numbers()


def _solver(old: Old) -> Content:
    """The slack arc of node v was called ~v."""
    problem = old._problem
    if old._basis is None:
        return {"problem": problem, "basis": None}
    arcs, slack_arcs = np.zeros(problem.arcs, np.int8), np.zeros(problem.nodes, np.int8)
    for listed, state in (old._basis.full_arcs, _FULL), (old._basis.tree_arcs, _BASIC):
        arcs[listed[listed >= 0]] = slack_arcs[~listed[listed < 0]] = state
    return {
        "problem": problem,
        "basis": (arcs, slack_arcs, np.isin(np.arange(problem.nodes + 1), old._basis.roots)),
    }


def _distances(old: Old) -> Content:
    x, y, metric = old._points
    return {"x": x.T, "y": y.T, "metric": _METRICS[metric], "integer": old._whole}


_UPGRADES: dict[str, Callable[[Old], Content]] = {
    "FlowSolution": _flow_solution,
    "TransportSolution": _transport_solution,
    "LinearSolution": lambda old: {"network": old._network},
    "Solver": _solver,
    "Distances": _distances,
}
_PRIVATE = {"_basis", "_network", "_optimum", "_points", "_ranges", "_residual", "_rest", "_sides", "_whole"}
