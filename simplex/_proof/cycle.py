"""The proof that the cost has no bound: a cycle without capacities that pays."""

import numpy as np

from simplex._base import VerificationError
from simplex._model import FlowProblem
from simplex._numbers import Array, Exact
from simplex._proof.conditions import shown


def verify_cycle(problem: FlowProblem, cycle: Array, cycle_cost: Exact) -> None:
    cycle = np.asarray(cycle)
    if not len(cycle) or not np.array_equal(problem.head[cycle], np.roll(problem.tail[cycle], -1)):
        raise VerificationError("The arcs do not form a cycle.")
    capacity, cost = problem.exact.capacity, problem.exact.cost[cycle]
    if capacity is not None and (capacity.missing is None or not capacity.missing[cycle].all()):
        raise VerificationError("An arc of the cycle has a capacity.")
    if cost.missing is not None and cost.missing.any():
        raise VerificationError("An arc of the cycle is forbidden.")
    total = cost.total()
    if total != cycle_cost or (total <= 0 if problem.maximize else total >= 0):
        raise VerificationError(f"A unit round the cycle costs {shown(total)}.")
