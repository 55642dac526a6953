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

from ettree._arrays import Array, Floats, Integers
from ettree._compile import bound
from ettree._host import Host
from simplex._engine.contract import ALL, FREE_AMOUNT, MOST, START_ARCS
from simplex._engine.pairing.answer import HEADER, PAIRS, RUNS, Wish, answer_size
from simplex._engine.tables.answer import FIGURES, PIVOTS
from simplex._model import AssignmentProblem, FlowProblem, TransportProblem
from simplex._model.amount import ANY, MAX
from simplex._model.costs import already_checked
from simplex._numbers.digits import Piece, Pieces
from simplex._rounds import paired, planned
from simplex._rounds.results import Optimum
from simplex._solution import AssignmentSolution, FlowSolution, TransportSolution
from simplex._solution.transport import Reading
from simplex.limits import MAX_NODES

_HOST = Host()
_ADDRESS = id(_HOST)
_new, _empty, _ARRAY = object.__new__, np.empty, np.ndarray
_INT64, _INT32, _NOTHING = np.dtype(np.int64), np.dtype(np.int32), np.empty(0, np.int64)
_AMOUNTS = {None: ALL, MAX: MOST, ANY: FREE_AMOUNT}
_UINT64 = np.dtype(np.uint64)
EPSILON: dict[np.dtype, float] = {
    np.dtype("f8"): 2.0**-52,
    np.dtype("f4"): 2.0**-23,
    _INT64: 0.0,
    _INT32: 0.0,
}


def _on_first_use(key: Any, module: str, kernel: str, home: Any = None) -> Callable[..., float]:
    """A stand-in that imports a kernel, and then gives it its name here.

    In another `home` the key is a dtype, and the kernel is called without a look at the types.
    """
    keep = partial((globals() if home is None else home).__setitem__, key)

    def stand_in(*arguments: object) -> float:
        found = getattr(importlib.import_module(f"simplex._engine.{module}"), kernel)
        keep(call := bound(found, keep, one_signature=home is not None, passes=4))
        return call(*arguments)

    return stand_in


_PAIR: dict[np.dtype, Callable[..., float]] = {}
_PAIR |= {dtype: _on_first_use(dtype, "pairing.default", "pair_at_once", _PAIR) for dtype in EPSILON}
_AS_WISHED: dict[np.dtype, Callable[..., float]] = {}
_AS_WISHED |= {each: _on_first_use(each, "pairing.default", "pair_as_wished", _AS_WISHED) for each in EPSILON}
_plan = _on_first_use("_plan", "tables.default", "solve_at_once")
_route = _on_first_use("_route", "small_network", "solve_at_once")


def assign(cost: Array, maximize: bool, wish: Wish | None = None) -> AssignmentSolution | None:
    pair = _PAIR.get(cost.dtype)
    if pair is None:
        return None if (same := widened(cost)) is None else assign(same, maximize, wish)
    if cost.ndim != 2:
        return None
    (height, width), maximize = cost.shape, bool(maximize)
    if not (height and width and height + width <= MAX_NODES):
        return None
    if not cost.flags.forc:
        cost = cost.copy()
    if wish is None:
        count = height if height < width else width
        answer = _empty(HEADER + (RUNS - 1) * count + height + width, _INT64)
        total = pair(_ADDRESS, cost, maximize, answer)
    else:
        answer, (pairs, limit) = _empty(answer_size(height, width), _INT64), wish
        total = _AS_WISHED[cost.dtype](_ADDRESS, cost, maximize, pairs, limit, answer)
        count = answer.item(PAIRS)
    if total != total:
        return None
    solution = _new(AssignmentSolution)  # `_of` would add a twentieth to a tiny call
    solution.cost = total if cost.dtype.kind == "f" else int(total)
    solution._short = read_pairs, answer, count, cost, maximize, wish
    return solution


def pair_up(cost: Array, maximize: bool) -> tuple[Array, Array] | None:
    """Only the rows and the columns of `assign`, for a small matrix that is not empty."""
    pair = _PAIR.get(cost.dtype)
    if pair is None or cost.ndim != 2 or not cost.flags.forc:
        return (found.rows, found.columns) if (found := assign(cost, maximize)) else None
    height, width = cost.shape
    count = height if height < width else width
    answer = _empty(HEADER + (RUNS - 1) * count + height + width, _INT64)
    total, middle = pair(_ADDRESS, cost, bool(maximize), answer), HEADER + count
    return (answer[HEADER:middle], answer[middle : middle + count]) if total == total else None


def widened(values: Array) -> Array | None:
    """The same numbers in a dtype of EPSILON, if there is one for them."""
    kind, size = values.dtype.kind, values.itemsize
    if kind == "f":
        return values.astype("f8" if size == 8 else "f4") if size <= 8 else None
    if kind not in "biu":
        return None
    whole = values.view(_INT64) if values.dtype is _UINT64 else values.astype(_INT32 if size < 4 else _INT64)
    return None if kind == "u" and size == 8 and whole.size and whole.item(whole.argmin()) < 0 else whole


def read_pairs(
    total: float, answer: Integers, count: int, cost: Array, maximize: bool, wish: Wish | None
) -> Reading:
    options = {} if wish is None else paired.options_of(wish, maximize)
    found = paired.deferred(answer, cost.shape, total, options.get("amount") == MAX)
    return Reading(
        lambda: AssignmentProblem(already_checked(cost), maximize=maximize, **options),
        found,
        lambda: (0, paired.methods(answer)),
    )


def transport(
    supply: Any, demand: Any, cost: Any, amount: Any, maximize: bool, allow_shortage: bool
) -> TransportSolution | None:
    if not (type(supply) is type(demand) is type(cost) is _ARRAY and supply.ndim == demand.ndim == 1):
        return None
    given, wanted, price = EPSILON.get(supply.dtype), EPSILON.get(demand.dtype), EPSILON.get(cost.dtype)
    shape = height, width = len(supply), len(demand)
    if given is None or wanted is None or price is None or cost.shape != shape:
        return None
    if (request := plan_request(cost, given, wanted, amount, allow_shortage)) is None:
        return None
    (answer, shortage, most), epsilon, sign = request, max(given, wanted), -1 if maximize else 1
    answer[FIGURES : FIGURES + height], answer[FIGURES + height : FIGURES + height + width] = supply, demand
    cost = np.ascontiguousarray(cost)
    if not _plan(_ADDRESS, cost, float(sign), shortage, most, answer):
        return None
    total = planned.total(answer, sign, not (epsilon or price))
    if total is None:
        return None
    return TransportSolution._of(
        total, read_plan, answer, supply.copy(), demand.copy(), cost, amount, maximize, allow_shortage
    )


def plan_request(
    costs: Array, given: float, wanted: float, amount: Any, allow_shortage: bool
) -> tuple[Floats, float, float] | None:
    """An answer that lacks only the masses, the share of them that may be short, and a bound on each.

    `costs` are a matrix or a stack. `given` and `wanted` are the precisions of the supplies and the demands.
    """
    (height, width), epsilon = costs.shape[-2:], max(given, wanted)
    if not (height and width and height + width <= MAX_NODES):
        return None
    if amount is None:
        answer = planned.new_answer(height, width)
    elif isinstance(amount, str) and amount == MAX:  # all of one side, unless cells are forbidden
        limit = None if np.isfinite(costs).all() else math.nan
        answer, allow_shortage = planned.new_answer(height, width, limit), True
    elif isinstance(amount, str) and amount == ANY:
        answer = planned.new_answer(height, width, 0.0)
    elif (type(amount) is int or (epsilon and isinstance(amount, float))) and 0 <= amount < 2**53:
        answer = planned.new_answer(height, width, math.inf)
        answer[FIGURES + height + width] = amount
    else:
        return None
    shortage = planned.allowed_shortage(allow_shortage, epsilon, height + width)
    return answer, shortage, math.inf if given and wanted else 2.0**53


def read_plan(
    total: float,
    answer: Floats,
    supply: Array,
    demand: Array,
    cost: Array,
    amount: Any,
    maximize: bool,
    allow_shortage: bool,
) -> Reading:
    epsilon = max(EPSILON[supply.dtype], EPSILON[demand.dtype])
    options = {"amount": amount, "maximize": maximize, "allow_shortage": allow_shortage}
    is_most = isinstance(amount, str) and amount == MAX and planned.is_partial(answer, cost.shape)
    return Reading(
        lambda: TransportProblem(supply, demand, already_checked(cost), **options),
        planned.Planned(answer, cost.shape, not epsilon, epsilon, is_most=is_most).deferred(total),
        lambda: (int(answer[PIVOTS]), planned.methods(answer)),
    )


def route(tail: Any, head: Any, cost: Any, supply: Any, capacity: Any, amount: Any) -> FlowSolution | None:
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
    if amount is None or isinstance(amount, str):
        asked = _AMOUNTS.get(amount)
    else:
        asked = amount if type(amount) is int and 0 <= amount < 2**62 else None
    answer = _empty(arcs + (2 * nodes if asked == MOST else nodes) + 2, _INT64)
    given = tail.copy(), head.copy(), cost.copy(), supply.copy(), rooms.copy()
    if asked is None or not _route(_ADDRESS, *given, asked, answer):
        return None
    total, pivots = answer[-2:].tolist()
    solution = FlowSolution._deferred(
        total, partial(_routed, answer, amount, *given[: 4 if capacity is None else 5])
    )
    solution.flow, solution.pivots, solution.methods = answer[:arcs], pivots, ("simplex",)
    solution.potential = answer[arcs : arcs + nodes]
    return solution


def _routed(answer: Integers, amount: Any, *arguments: Array) -> Optimum:
    problem = FlowProblem(*arguments, amount=amount)
    flow, potential, behind = np.split(answer[:-2], [problem.arcs, problem.arcs + problem.nodes])
    found = Optimum(problem, answer.item(-2), Pieces([Piece(flow, 0)]), Pieces([Piece(potential, 0)]))
    return found._replace(cut=np.flatnonzero(behind)) if amount == MAX else found
