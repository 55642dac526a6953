"""`emd`, `emd2` and `emd2_lazy` with the arguments, results and `log` of POT's. Only tensors need POT."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simplex._api.functions import transport
from simplex._model import Distances, Routes
from simplex._numbers import Array
from simplex._numbers.inputs import forbidding, read_masses, read_numbers
from simplex._solution import TransportSolution
from simplex.bridges import _pot_stacks as stacks
from simplex.bridges._pot_arrays import Arrays, arguments
from simplex.errors import Infeasible, InvalidProblem

__all__ = ["emd", "emd2", "emd2_lazy"]

_MASS_TOLERANCE = 1.5e-6  # POT's, for the totals
_STRANDED = 1e-8  # POT's, for the mass of a bin that no route takes
_OPTIMAL = 1  # POT's result code


class _Mismatch(InvalidProblem, AssertionError):
    """Code written for POT catches this as an `AssertionError`."""


def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The optimal plan between the histograms `a` and `b` under the costs `M`; with `log`, also a dictionary.

    An empty histogram is uniform. A sparse `M` allows only its stored cells, and gives a sparse plan.
    The plan is always optimal, so `numItermax`, `numThreads` and `potentials_init` are ignored.
    Where POT would warn and return zeros, this raises `Infeasible`.

    `M` may be a stack of matrices, with a row of `a` and of `b` for each or one for all. The results are
    then stacked too.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    given = arguments(a, b, M)
    cost, shape = given.costs(M)
    if len(shape) == 3:
        solutions = _solve_stack(given, cost, check_marginals)
        stack = given.result(stacks.plans(solutions, shape))
        totals = stacks.totals(solutions)
        return (stack, _stacked_log(given, solutions, shape, totals, center_dual)) if log else stack
    solution = _solve(given.a, given.b, cost, shape, check_marginals)
    plan = _plan(given, solution)
    return (plan, _log(given, solution, solution.cost, center_dual)) if log else plan


def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The cost of `emd`'s plan; with `log` or `return_matrix`, `[cost, dictionary]`.

    A two-dimensional `b` gives a list, with a result for each column. Tensors get POT's gradients.
    A stack of matrices, as in `emd`, gives a vector of costs, each with its gradients.

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """
    if _dimensions(b) == 2 and _dimensions(M) != 3:
        options = (processes, numItermax, log, return_matrix, center_dual, numThreads, check_marginals)
        return [emd2(a, column, M, *options) for column in (np.array(b) if isinstance(b, list) else b).T]
    given = arguments(a, b, M)
    cost, shape = given.costs(M)
    if len(shape) == 3:
        solutions = _solve_stack(given, cost, check_marginals)
        losses = given.losses(solutions, shape)
        if not (log or return_matrix):
            return losses
        entries = _stacked_log(given, solutions, shape, losses, center_dual)
        return [
            losses,
            entries | ({"G": given.result(stacks.plans(solutions, shape))} if return_matrix else {}),
        ]
    solution = _solve(given.a, given.b, cost, shape, check_marginals)
    loss = given.loss(solution)
    if not (log or return_matrix):
        return loss
    entries = _log(given, solution, loss, center_dual)
    return [loss, {**entries, "G": _plan(given, solution)} if return_matrix else entries]


def emd2_lazy(
    X_a: Any,
    X_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = True,
    center_dual: bool = True,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """`emd2` between two clouds of points, without their matrix of distances. The plan, `"G"`, is sparse.

    >>> emd2_lazy([[0, 0], [4, 0]], [[5, 1], [0, 2]], return_matrix=False)
    3.0
    """
    given = arguments(a, b, None, X_a, X_b)
    points = [given.numpy(cloud) for cloud in (X_a, X_b)]
    for cloud, name in zip(points, ("X_a", "X_b"), strict=True):
        read_numbers(cloud, name)
    if points[0].shape[1:] != points[1].shape[1:]:
        shapes = f"{points[0].shape} and {points[1].shape}"
        raise InvalidProblem(
            f"X_a and X_b must have the same number of dimensions, but have the shapes {shapes}."
        )
    table = Distances(points[0].astype(float), points[1].astype(float), metric)
    solution = _solve(given.a, given.b, table, table.shape, check_marginals)
    loss = given.loss(solution)
    if not (log or return_matrix):
        return loss
    entries = _log(given, solution, loss, center_dual)
    return loss, {**entries, "G": _plan(given, solution)} if return_matrix else entries


def _histogram(masses: Array, name: str, length: int) -> Array:
    if masses.shape == (length,):
        return masses
    if masses.shape == (0,):
        return np.full(length, 1 / length)
    raise _Mismatch(f"{name} has the shape {masses.shape}, but the costs need {length:,} masses there.")


def _dimensions(data: Any) -> int | None:
    return np.ndim(data) if isinstance(data, list) else getattr(data, "ndim", None)


def _solve_stack(given: Arrays, costs: Any, check_marginals: bool) -> Sequence[TransportSolution]:
    if not given.is_dense:
        raise InvalidProblem("A stack of cost matrices must be dense.")
    tolerance = _MASS_TOLERANCE if check_marginals else np.inf
    return stacks.solve_stack(
        given.a, given.b, costs, tolerance, lambda a, b, cost: _solve(a, b, cost, cost.shape, check_marginals)
    )


def _solve(a: Array, b: Array, cost: Any, shape: tuple[int, ...], check_marginals: bool) -> TransportSolution:
    """As in POT, `b` is scaled to the mass of `a`."""
    if len(shape) != 2:
        raise InvalidProblem(f"M must be a matrix or a stack of them, but has the shape {shape}.")
    a, b = _histogram(a, "a", shape[0]), _histogram(b, "b", shape[1])
    supply, demand = np.add.reduce(a, dtype=float), np.add.reduce(b, dtype=float)
    if check_marginals and not abs(supply - demand) < _MASS_TOLERANCE:
        _check_masses(a, b)
        raise _Mismatch(f"a and b must have the same sum, but have {supply} and {demand}.")
    scaled = b.astype(float) * (supply / demand) if supply != demand and demand > 0 else b
    try:
        return _transport(a, scaled, cost)
    except InvalidProblem:
        _check_masses(a, b)
    return _transport(a, scaled, _where_it_matters(cost, a != 0, b != 0))


def _check_masses(a: Array, b: Array) -> None:
    read_masses(a, "a")
    read_masses(b, "b")


def _where_it_matters(cost: Any, rows: Array, columns: Array) -> Any:
    """Without the undefined costs of empty bins. Others are refused, under their name in the call."""
    if isinstance(cost, Routes):
        kept = rows[cost.source] & columns[cost.destination]
        for k in np.flatnonzero(kept & ~(cost.cost > -np.inf)):
            read_numbers(cost.cost[k], f"M[{cost.source[k]}, {cost.destination[k]}]", forbidding(False))
        return Routes(*(each[kept] for each in cost[:3]))
    if not isinstance(cost, np.ndarray):
        return cost
    if cost.dtype.kind == "f":
        cost = np.where((rows[:, None] & columns) | np.isfinite(cost), cost, np.inf)
    return read_numbers(cost, "M", forbidding(False))


def _transport(a: Array, b: Array, cost: Any) -> TransportSolution:
    """Masses of floats may leave next to nothing in a bin."""
    try:
        return transport(a, b, cost, allow_shortage=True)
    except Infeasible as failure:
        failure.advice = ""  # the bridge has no such option
        most, total = transport(a, b, cost, amount="max"), a.sum(dtype=float)
        left = max(most.unused.max(), most.unmet.max())
        if most.exact.amount.epsilon and left <= _STRANDED * min(total, 1) + 1e-11 * total:
            return most
        raise


def _plan(given: Arrays, solution: TransportSolution) -> Any:
    plan = solution.shipments
    if not given.is_dense:
        return given.sparse(plan.amount, plan.source, plan.destination, plan.shape)
    return given.result(plan.toarray())


def _duals(solution: TransportSolution, center_dual: bool) -> tuple[Array, Array]:
    u, v = solution.supply_price.astype(float), solution.demand_price.astype(float)
    a, b = solution.problem.supply.astype(float), solution.problem.demand.astype(float)
    shift = (b @ v - a @ u) / (a.sum() + b.sum()) if center_dual and a.any() else 0
    return u + shift, v - shift


def _log(given: Arrays, solution: TransportSolution, cost: Any, center_dual: bool) -> dict[str, Any]:
    return _entries(given, cost, *_duals(solution, center_dual))


def _stacked_log(
    given: Arrays,
    solutions: Sequence[TransportSolution],
    shape: tuple[int, ...],
    cost: Any,
    center_dual: bool,
) -> dict[str, Any]:
    u, v = np.empty(shape[:2]), np.empty(shape[::2])
    for index, solution in enumerate(solutions):
        u[index], v[index] = _duals(solution, center_dual)
    return _entries(given, cost, u, v)


def _entries(given: Arrays, cost: Any, u: Array, v: Array) -> dict[str, Any]:
    return {
        "cost": cost,
        "u": given.result(u),
        "v": given.result(v),
        "warning": None,
        "result_code": _OPTIMAL,
    }
