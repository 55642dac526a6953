"""Checks of solutions and of proofs of failure, in exact arithmetic and apart from the solver."""

from simplex._model.balance import cut_amounts
from simplex._proof.prices import RELATIVE_ERROR
from simplex.errors import Infeasible, Unbounded
from simplex.solution import FlowSolution, TransportSolution


def verify_flow(solution: FlowSolution) -> None:
    FlowSolution.verify(solution)


def verify_plan(solution: TransportSolution) -> None:
    TransportSolution.verify(solution)


def verify_infeasible(failure: Infeasible) -> None:
    Infeasible.verify(failure)


def verify_unbounded(failure: Unbounded) -> None:
    Unbounded.verify(failure)
