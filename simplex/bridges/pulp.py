"""A PuLP solver for linear programs that are networks: `model.solve(NetworkSimplex())`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from simplex._api.solving import solve
from simplex._linear.numbers import floats
from simplex._linear.program import LinearSolution
from simplex._numbers import nearest_float
from simplex.bridges._pulp_models import PULP_4, Constraints, Status, Variables, from_model
from simplex.errors import Infeasible, NotANetwork, TimeLimit, Unbounded

__all__ = ["NetworkSimplex", "NotANetwork"]

_STATUS = {
    Infeasible: Status.INFEASIBLE,
    Unbounded: Status.UNBOUNDED,
    TimeLimit: Status.TIME_LIMIT if PULP_4 else Status.NOT_SOLVED,
}


class NetworkSimplex(pulp.LpSolver):
    """Sets a model's status, values, duals (`pi`), slacks and reduced costs (`dj`) as CBC does.

    A model that is not a network raises `NotANetwork`, which names a constraint that breaks the structure,
    unless there is a `fallback`: another PuLP solver, which then takes over. `mip=False` ignores integrality.
    `msg=True` prints the outcome. For `method` and `sequence`, see `simplex.solve`. The keywords of other
    solvers, such as `threads` or `gapRel`, are accepted and change nothing, but `logPath` gets the outcome.

    Where there is no optimum, the values are None and `failure` holds the error, which says why.

    >>> model = pulp.LpProblem("two_routes")
    >>> road, rail = model.add_variable("road", 0), model.add_variable("rail", 0, 4)
    >>> model += 5 * road + 3 * rail
    >>> model += road + rail >= 6, "demand"
    >>> _ = model.solve(NetworkSimplex())
    >>> road.value(), rail.value(), model.get_constraint_by_name("demand").pi
    (2.0, 4.0, 5.0)
    """

    name = "NetworkSimplex"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        method: str | None = None,
        sequence: str | None = None,
        fallback: pulp.LpSolver | dict[str, Any] | None = None,
        **others: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, method=method, sequence=sequence, **others)
        self.fallback = pulp.getSolverFromDict(fallback) if isinstance(fallback, dict) else fallback
        self.failure: Exception | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "NetworkSimplex":
        options = {"fallback": self.fallback, "options": self.options, **self.optionsDict}
        return type(self)(self.mip, self.msg, self.timeLimit, **options)

    def toDict(self) -> dict[str, Any]:
        """What `pulp.getSolverFromDict` makes this solver from."""
        return super().toDict() | ({} if self.fallback is None else {"fallback": self.fallback.toDict()})

    to_dict = toDict

    def actualSolve(self, lp: pulp.LpProblem, **ignored: Any) -> Any:
        """What `LpProblem.solve` returns: a status on PuLP 3, and an `LpSolveStats` on PuLP 4."""
        started = pulp.apis.core.clocks() if PULP_4 else None
        try:
            status = self._fill_in(lp)
        except NotANetwork:
            if self.fallback is None:
                raise
            return self.fallback.solve(lp) if PULP_4 else self.fallback.actualSolve(lp)
        if PULP_4:
            return self.buildStats(lp, status, status == Status.OPTIMAL, start=started)
        lp.assignStatus(status.value)
        return status.value

    def _fill_in(self, model: pulp.LpProblem) -> Status:
        self.failure = None
        program, variables, constraints = from_model(model)
        if not self.mip:
            program = replace(
                program, columns=program.columns._replace(integer=np.zeros(len(variables), bool))
            )
        choices = {name: self.optionsDict.get(name) for name in ("method", "sequence")}
        try:
            solution = solve(program, time_limit=self.timeLimit, **choices)
        except (Infeasible, Unbounded, TimeLimit) as failure:
            self.failure = failure
            _clear(variables, constraints)
        else:
            _store(solution, variables, constraints)
        outcome = self.failure or f"Optimal: {solution.cost}, after {solution.pivots:,} pivots."
        if self.msg:
            print(outcome)
        if log := self.optionsDict.get("logPath"):
            Path(log).write_text(f"{outcome}\n", "utf-8")
        return Status.OPTIMAL if self.failure is None else _STATUS[type(self.failure)]


pulp.apis._all_solvers.append(NetworkSimplex)  # for `getSolver`; only PuLP 4 has a function that does this


def _store(solution: LinearSolution, variables: Variables, constraints: Constraints) -> None:
    values = floats(solution.value).tolist()
    for variable, value, reduced in zip(variables, values, solution.reduced_cost.tolist(), strict=True):
        variable.varValue, variable.dj = value, reduced
    for row, dual, activity in zip(
        constraints, solution.dual.tolist(), solution.activity.tolist(), strict=True
    ):
        row.pi, row.slack = dual, -nearest_float(row.constant) - activity


def _clear(variables: Variables, constraints: Constraints) -> None:
    """An earlier solve's numbers must not pass for an answer. PuLP 4 lets only the values be unset."""
    for variable in variables:
        variable.varValue = variable.dj = None
    for constraint in constraints:
        constraint.pi = constraint.slack = None
