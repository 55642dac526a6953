"""`emd` and `emd2` with the arguments, results and `log` of POT's. NumPy inputs do not need POT itself."""

from typing import Any

import numpy as np

from simplex._api.functions import transport
from simplex._model import Routes
from simplex._numbers import Array
from simplex._solution import TransportSolution
from simplex.errors import InvalidProblem, MissingExtra

__all__ = ["emd", "emd2"]

_MASS_TOLERANCE = 1.5e-6  # POT's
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

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    given = _given(a, b, M)
    solution = _solve(given.a, given.b, given.cost, check_marginals)
    plan = given.plan(solution)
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

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """
    if getattr(b, "ndim", None) == 2 or (isinstance(b, list) and np.ndim(b) == 2):
        options = (processes, numItermax, log, return_matrix, center_dual, numThreads, check_marginals)
        return [emd2(a, column, M, *options) for column in (np.array(b) if isinstance(b, list) else b).T]
    given = _given(a, b, M)
    solution = _solve(given.a, given.b, given.cost, check_marginals)
    loss = given.loss(solution)
    if not (log or return_matrix):
        return loss
    entries = _log(given, solution, loss, center_dual)
    return [loss, {**entries, "G": given.plan(solution)} if return_matrix else entries]


class _Arrays:
    """The arguments as the solver takes them, and its results in the form in which the arguments came."""

    def __init__(self, a: Any, b: Any, cost: Any) -> None:
        self.cost: Any
        self.sparse: Any = None
        if hasattr(cost, "tocoo"):
            cells = cost.tocoo()
            self.sparse = type(cells)
            self.cost, shape = Routes(cells.row, cells.col, cells.data), cells.shape
        else:
            self.cost = cost if isinstance(cost, np.ndarray) else np.asarray(cost)
            shape = self.cost.shape
        if len(shape) != 2:
            raise InvalidProblem(f"M must be a matrix, but has the shape {shape}.")
        self.a, self.b = _histogram(a, "a", shape[0]), _histogram(b, "b", shape[1])
        self.narrow = self.a.dtype if self.a.dtype.char in "ef" else None

    def result(self, array: Array) -> Any:
        return array if self.narrow is None else array.astype(self.narrow)

    def plan(self, solution: TransportSolution) -> Any:
        plan = solution.shipments
        if self.sparse is None:
            return self.result(plan.toarray())
        cells = (self.result(plan.amount), (plan.source, plan.destination))
        return self.sparse(cells, shape=plan.shape)

    def loss(self, solution: TransportSolution) -> Any:
        return solution.cost if self.narrow is None else self.narrow.type(solution.cost)


class _Tensors(_Arrays):
    """Arguments from PyTorch, JAX, TensorFlow or CuPy, converted by POT's backend for them."""

    def __init__(self, a: Any, b: Any, cost: Any) -> None:
        try:
            from ot.backend import get_backend
        except ImportError as error:
            raise MissingExtra(f"A {type(cost).__name__} needs POT. Run: pip install pot") from error
        self.backend = get_backend(cost)
        if self.backend.issparse(cost):
            raise InvalidProblem("A sparse M must be SciPy's, not a tensor.")
        self.inputs = (a, b, cost)
        self.like = a if _is_tensor(a) and len(a) else cost
        super().__init__(*(self.backend.to_numpy(each) if _is_tensor(each) else each for each in self.inputs))

    def result(self, array: Array) -> Any:
        return self.backend.from_numpy(array, type_as=self.like)

    def loss(self, solution: TransportSolution) -> Any:
        u, v = solution.supply_price, solution.demand_price
        slopes = (u - u.mean(), v - v.mean(), solution.shipments.toarray())
        pairs = [
            (x, self.result(slope))
            for x, slope in zip(self.inputs, slopes, strict=True)
            if _is_tensor(x) and len(x)
        ]
        return self.backend.set_gradients(self.result(np.array(solution.cost)), *zip(*pairs, strict=True))


def _is_tensor(value: Any) -> bool:
    return not isinstance(value, np.ndarray) and hasattr(value, "__dlpack__")


def _given(a: Any, b: Any, cost: Any) -> _Arrays:
    return _Tensors(a, b, cost) if _is_tensor(cost) else _Arrays(a, b, cost)


def _histogram(masses: Any, name: str, length: int) -> Array:
    masses = np.asarray(() if masses is None else masses)
    if masses.shape == (length,):
        return masses
    if masses.shape == (0,):
        return np.full(length, 1 / length)
    raise _Mismatch(f"{name} has the shape {masses.shape}, but M needs {length:,} masses there.")


def _solve(a: Array, b: Array, cost: Any, check_marginals: bool) -> TransportSolution:
    """As in POT, `b` is scaled to the mass of `a`."""
    supply, demand = np.add.reduce(a, dtype=float), np.add.reduce(b, dtype=float)
    if supply != demand and demand > 0:
        b = b * (supply / demand)
    if check_marginals and abs(supply - demand) >= _MASS_TOLERANCE:
        raise _Mismatch(f"a and b must have the same sum, but have {supply} and {demand}.")
    return transport(a, b, cost, allow_shortage=True)


def _log(given: _Arrays, solution: TransportSolution, cost: Any, center_dual: bool) -> dict[str, Any]:
    u, v = solution.supply_price.astype(float), solution.demand_price.astype(float)
    a, b = solution.problem.supply, solution.problem.demand
    shift = (b @ v - a @ u) / (a.sum() + b.sum()) if center_dual and a.any() else 0
    u, v = given.result(u + shift), given.result(v - shift)
    return {"cost": cost, "u": u, "v": v, "warning": None, "result_code": _OPTIMAL}
