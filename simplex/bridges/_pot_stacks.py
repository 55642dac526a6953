"""A stack of cost matrices for `emd` and `emd2`: one batch, with its results stacked likewise."""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np

from simplex._batches.tables import name_member, transport_batch
from simplex._numbers import Array, nearest_float
from simplex._solution import TransportSolution
from simplex.errors import InvalidProblem, SimplexError

Solve = Callable[[Array, Array, Array], TransportSolution]


def solve_stack(
    a: Array, b: Array, costs: Array, tolerance: float, alone: Solve
) -> Sequence[TransportSolution]:
    """The masses are one row for all, or a row each. If any member is amiss, each is solved `alone`."""
    count, height, width = costs.shape
    a, b = _rows(a, "a", count, height), _rows(b, "b", count, width)
    supply, demand = a.sum(1, float, keepdims=True), b.sum(1, float, keepdims=True)
    if (abs(supply - demand) < tolerance).all() and (demand > 0).all():
        scaled = b if (supply == demand).all() else b * (supply / demand)
        with contextlib.suppress(SimplexError):
            return transport_batch(a, scaled, costs, allow_shortage=True)
    solutions = []
    for index, member in enumerate(zip(a, b, costs, strict=True)):
        try:
            solutions.append(alone(*member))
        except SimplexError as failure:
            raise name_member(failure, index) from None
    return solutions


def _rows(masses: Array, name: str, count: int, length: int) -> Array:
    masses = np.full(length, 1 / max(length, 1)) if masses.shape == (0,) else masses
    if masses.shape not in ((length,), (count, length)):
        raise InvalidProblem(
            f"{name} has the shape {masses.shape}, but M needs {(length,)} or {(count, length)}."
        )
    return np.broadcast_to(masses, (count, length))


def totals(solutions: Sequence[TransportSolution]) -> Array:
    costs = getattr(solutions, "cost", None)
    if costs is not None and costs.dtype != object:
        return costs.astype(float)
    return np.array([nearest_float(each.cost) for each in solutions], float)


def plans(solutions: Sequence[TransportSolution], shape: tuple[int, ...]) -> Array:
    stack = np.zeros(shape)
    for plan, solution in zip(stack, solutions, strict=True):
        shipments = solution.shipments
        plan[shipments.source, shipments.destination] = shipments.amount
    return stack
