"""The short way in and out, for plain arrays and default options.

One compiled call checks the input, solves, and checks its result. The solution computes the rest when it is
asked. Where anything is amiss there is no solution, and the usual way then solves or names the fault.
"""

import importlib
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ettree._arrays import Array, Integers
from ettree._host import Host
from simplex._engine.contract import START_ARCS
from simplex._engine.pairing.answer import HEADER, RUNS
from simplex._engine.tables.answer import FIGURES, PIVOTS
from simplex._model import FlowProblem, TransportProblem
from simplex._model.costs import already_checked
from simplex._numbers.digits import Piece, Pieces
from simplex._rounds import planned
from simplex._rounds.results import Optimum
from simplex._solution import AssignmentSolution, FlowSolution, TransportSolution
from simplex.limits import MAX_NODES

_HOST = Host()
_ADDRESS = id(_HOST)
_new, _empty, _ARRAY = object.__new__, np.empty, np.ndarray
_INT64, _INT32, _NOTHING = np.dtype(np.int64), np.dtype(np.int32), np.empty(0, np.int64)
_EPSILON = {np.dtype("f8"): 2.0**-52, np.dtype("f4"): 2.0**-23, _INT64: 0.0, _INT32: 0.0}


def _on_first_use(name: str, module: str, kernel: str) -> Callable[..., float]:
    """A stand-in that imports a kernel, and with it Numba, and then gives it its name here."""

    def stand_in(*arguments: object) -> float:
        globals()[name] = found = getattr(importlib.import_module(f"simplex._engine.{module}"), kernel)
        return found(*arguments)

    return stand_in


_pair = _on_first_use("_pair", "pairing.default", "pair_at_once")
_plan = _on_first_use("_plan", "tables.default", "solve_at_once")
_route = _on_first_use("_route", "small_network", "solve_at_once")


def assign(cost: Array, maximize: bool) -> AssignmentSolution | None:
    epsilon = _EPSILON.get(cost.dtype)
    if epsilon is None:
        is_narrow = cost.dtype.kind in "biu" and cost.itemsize < 8
        return assign(cost.astype(_INT32 if cost.itemsize < 4 else _INT64), maximize) if is_narrow else None
    if cost.ndim != 2:
        return None
    (height, width), maximize = cost.shape, bool(maximize)
    if not (height and width and height + width <= MAX_NODES):
        return None
    if not cost.flags.forc:
        cost = cost.copy()
    answer = _empty(HEADER + (RUNS * height + width if height < width else RUNS * width + height), _INT64)
    total = _pair(_ADDRESS, cost, maximize, answer)
    if total != total:
        return None
    solution = _new(AssignmentSolution)
    solution.cost, solution._short = total if epsilon else int(total), (cost, maximize, answer)
    return solution


def transport(
    supply: Any, demand: Any, cost: Any, maximize: bool, allow_shortage: bool
) -> TransportSolution | None:
    if not (type(supply) is type(demand) is type(cost) is _ARRAY and supply.ndim == demand.ndim == 1):
        return None
    given, wanted, price = _EPSILON.get(supply.dtype), _EPSILON.get(demand.dtype), _EPSILON.get(cost.dtype)
    shape = height, width = len(supply), len(demand)
    if given is None or wanted is None or price is None or cost.shape != shape:
        return None
    if not (height and width and height + width <= MAX_NODES):
        return None
    answer, epsilon, sign = planned.new_answer(height, width), max(given, wanted), -1 if maximize else 1
    answer[FIGURES : FIGURES + height], answer[FIGURES + height : FIGURES + height + width] = supply, demand
    shortage, most = (
        planned.allowed_shortage(allow_shortage, epsilon, height + width),
        math.inf if given and wanted else 2.0**53,
    )
    cost = np.ascontiguousarray(cost)
    if not _plan(_ADDRESS, cost, float(sign), shortage, most, answer):
        return None
    total = planned.total(answer, sign, not (epsilon or price))
    if total is None:
        return None
    solution = _new(TransportSolution)
    solution.cost, solution.pivots, solution.methods = total, int(answer[PIVOTS]), planned.methods(answer)
    pose = partial(
        _posed, supply.copy(), demand.copy(), cost, maximize=maximize, allow_shortage=allow_shortage
    )
    solution._planned = pose, planned.Planned(answer, shape, not epsilon, epsilon)
    return solution


def _posed(supply: Array, demand: Array, cost: Array, **options: Any) -> TransportProblem:
    return TransportProblem(supply, demand, already_checked(cost), **options)


def route(tail: Any, head: Any, cost: Any, supply: Any, capacity: Any) -> FlowSolution | None:
    """Only for a network that is too small for the starts, and so for copies to matter."""
    rooms = _NOTHING if capacity is None else capacity
    if not type(tail) is type(head) is type(cost) is type(supply) is type(rooms) is _ARRAY:
        return None
    if not (
        cost.dtype == supply.dtype == rooms.dtype == _INT64 and tail.dtype == head.dtype in (_INT64, _INT32)
    ):
        return None
    arcs, nodes, shape = tail.size, supply.size, tail.shape
    if not (
        0 < arcs < START_ARCS > nodes and tail.ndim == supply.ndim == 1 and head.shape == cost.shape == shape
    ):
        return None
    if capacity is not None and capacity.shape != shape:
        return None
    answer, given = (
        _empty(arcs + nodes + 2, _INT64),
        (tail.copy(), head.copy(), cost.copy(), supply.copy(), rooms.copy()),
    )
    if not _route(_ADDRESS, *given, answer):
        return None
    total, pivots = answer[-2:].tolist()
    solution = FlowSolution._deferred(total, partial(_routed, answer, *given[: 4 if capacity is None else 5]))
    solution.flow, solution.pivots, solution.methods = answer[:arcs], pivots, ("simplex",)
    solution.potential = answer[arcs:-2]
    return solution


def _routed(answer: Integers, *arguments: Array) -> Optimum:
    problem = FlowProblem(*arguments)
    flow, potential = (
        Pieces([Piece(answer[: problem.arcs], 0)]),
        Pieces([Piece(answer[problem.arcs : -2], 0)]),
    )
    return Optimum(problem, answer.item(-2), flow, potential)
