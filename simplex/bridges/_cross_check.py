"""A second opinion: the same problem as a linear program, solved through PuLP."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pulp

from simplex._api.solving import solve
from simplex._base import public
from simplex._linear.formulate import check_range, formulate
from simplex._linear.program import LinearProgram
from simplex._model import Problem
from simplex._model.amount import MAX
from simplex._numbers import Array, nearest_float
from simplex._pickling.content import Content, Pickled
from simplex.bridges._pulp_models import PULP_4, Status, to_model
from simplex.errors import Infeasible, InvalidProblem, SimplexError, TimeLimit, Unbounded

_TOLERANCE = 1e-6  # CBC reports eight digits, and accepts errors of 1e-7
_SOLVER_NAMES = {"COIN_CMD": "CBC", "PULP_CBC_CMD": "CBC", "GLPK_CMD": "GLPK"}


class Answer(NamedTuple):
    """`status` is "optimal", "infeasible" or "unbounded". `cost` is the optimum, if there is one."""

    solver: str
    status: str
    cost: Any = None


@public("simplex")
@dataclass(frozen=True)
class CrossCheck(Pickled):
    """Two answers to one problem. It is true if they agree, and prints them side by side.

    `tolerance` is the difference in cost that the LP solver's own rounding explains.
    """

    ours: Answer
    theirs: Answer
    tolerance: float

    _stored = ("ours", "theirs", "tolerance")

    def _content(self) -> Content:
        return super()._content() | {"ours": tuple(self.ours), "theirs": tuple(self.theirs)}

    def _restore(self, content: Content) -> None:
        super()._restore(content | {side: Answer(*content[side]) for side in ("ours", "theirs")})

    @property
    def agrees(self) -> bool:
        if self.ours.status != "optimal" or self.theirs.status != "optimal":
            return self.ours.status == self.theirs.status
        return bool(abs(nearest_float(self.ours.cost) - self.theirs.cost) <= self.tolerance)

    def __bool__(self) -> bool:
        return self.agrees

    def __str__(self) -> str:
        width = max(len(self.ours.solver), len(self.theirs.solver))
        lines = [
            f"{solver:{width}}  {status}  {_figure(cost)}".rstrip()
            for solver, status, cost in (self.ours, self.theirs)
        ]
        return "\n".join([*lines, "They agree." if self else "They disagree."])


def cross_check(
    problem: Problem,
    outcome: Any = None,
    *,
    solver: pulp.LpSolver | None = None,
    time_limit: float | None = None,
) -> CrossCheck:
    """Solve a problem here and through PuLP, and compare the statuses and the optima.

    `outcome` spares our solve: pass the solution, or the `Infeasible` or `Unbounded`, that you have.
    `solver` is any PuLP solver; the default is HiGHS if it is installed, and otherwise CBC.
    `time_limit` applies to our solver and to the default one, and raises `TimeLimit`.
    With a `cost_limit`, the optima are the sums of `cost - cost_limit`.

    An LP solver works in floats with fixed tolerances, so it may be the one at fault where numbers are
    past 2^53 or differ by many orders of magnitude. Our `verify()` settles that exactly.

    >>> import simplex
    >>> check = cross_check(simplex.TransportProblem([5, 4], [3, 4], [[1, 6], [2, 3]]))
    >>> check.agrees, check.ours.cost, check.theirs.cost
    (True, 15, 15.0)
    """
    program = formulate(problem)
    if outcome is None:
        try:
            outcome = solve(problem, time_limit=time_limit)
        except (Infeasible, Unbounded) as failure:
            outcome = failure
    if getattr(problem, "amount", None) == MAX:
        return _check_most(program, outcome, solver, time_limit)
    ours = _our_answer(outcome)
    if ours.cost is not None and (limit := getattr(problem, "cost_limit", None)):
        objective = outcome.exact.cost - limit * outcome.shipped
        ours = ours._replace(cost=objective if isinstance(objective, int) else nearest_float(objective))
    return CrossCheck(ours, *second_opinion(program, solver, time_limit))


def _check_most(
    program: LinearProgram, outcome: Any, solver: pulp.LpSolver | None, time_limit: float | None
) -> CrossCheck:
    """PuLP first finds the most that can be shipped, which is the last variable, and then the best total."""
    columns, is_last = (
        program.columns,
        np.arange(len(program.columns.names)) == len(program.columns.names) - 1,
    )
    shipping = replace(program, columns=columns._replace(cost=is_last.astype(float)), maximize=True)
    most, tolerance = second_opinion(shipping, solver, time_limit)
    if most.cost is None:
        return CrossCheck(_our_answer(outcome), most, tolerance)
    if abs(getattr(outcome, "shipped", most.cost) - most.cost) > tolerance:
        return CrossCheck(_our_answer(outcome), Answer(most.solver, f"ships {_figure(most.cost)}"), 0.0)
    least = most.cost if most.cost.is_integer() else most.cost - tolerance / 100
    program = replace(program, columns=columns._replace(lower=np.where(is_last, least, columns.lower)))
    return CrossCheck(_our_answer(outcome), *second_opinion(program, solver, time_limit))


def _our_answer(outcome: object) -> Answer:
    if isinstance(outcome, Infeasible | Unbounded):
        return Answer("ettree", "infeasible" if isinstance(outcome, Infeasible) else "unbounded")
    return Answer("ettree", "optimal", getattr(outcome, "cost" if hasattr(outcome, "cost") else "value"))


def second_opinion(
    program: LinearProgram, solver: pulp.LpSolver | None = None, time_limit: float | None = None
) -> tuple[Answer, float]:
    """PuLP's answer, and how far off its cost may be."""
    check_range(program)
    solver = solver or default_solver(time_limit)
    name = f"PuLP ({_SOLVER_NAMES.get(solver.name, solver.name)})"
    cost = program.columns.cost.astype(float)
    status, values = _run(program, _moderate(cost), solver)
    if status == Status.OPTIMAL:
        with np.errstate(over="ignore"):
            terms = cost * values
            if math.isinf(abs(terms).sum()):
                raise InvalidProblem("The optimum is past 1.8e308, which no LP solver can hold.")
        total = math.fsum([*terms, program.offset])
        return Answer(name, "optimal", total), _TOLERANCE * float(abs(terms).sum() + abs(program.offset))
    # A presolver often cannot tell an infeasible program from an unbounded one. Without costs it can.
    status, _ = _run(program, np.zeros_like(cost), solver)
    return Answer(name, "unbounded" if status == Status.OPTIMAL else "infeasible"), 0.0


def default_solver(time_limit: float | None = None) -> pulp.LpSolver:
    """HiGHS reports more digits than CBC, which PuLP 3 bundles and PuLP 4 does not."""
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    options = {"msg": False, "timeLimit": time_limit}
    for solver in (pulp.HiGHS(**options), pulp.COIN_CMD(path=bundled, **options), pulp.COIN_CMD(**options)):
        if solver.available():
            return solver
    raise SimplexError("PuLP has no LP solver here. Run: pip install highspy")


def _moderate(cost: Array) -> Array:
    """Costs scaled so that the typical one neither drowns in a tolerance nor counts as infinite."""
    typical = np.quantile(abs(cost[cost != 0]), 0.5, method="lower") if cost.any() else 1
    return cost * (np.clip(typical, 1, 1e6) / typical)


def _run(program: LinearProgram, cost: Array, solver: pulp.LpSolver) -> tuple[int, Array]:
    model, variables = to_model(replace(program, columns=program.columns._replace(cost=cost)))
    started = time.monotonic()
    try:
        result = model.solve(solver)
    except pulp.PulpError as error:
        raise SimplexError(f"PuLP could not solve the problem: {error}") from error
    if solver.timeLimit is not None and time.monotonic() - started >= solver.timeLimit:
        raise TimeLimit(f"PuLP found no optimum within the limit of {solver.timeLimit:g} s.")
    status = int(result.status if PULP_4 else result)
    unclear = (Status.UNBOUNDED, Status.UNDECIDED) if cost.any() else ()
    if status not in (Status.OPTIMAL, Status.INFEASIBLE, *unclear):
        raise SimplexError(f"PuLP stopped without an answer (status {status}).")
    return status, np.array([variable.varValue or 0.0 for variable in variables])


def _figure(cost: float | None) -> str:
    return "" if cost is None else f"{cost:,}" if isinstance(cost, int) else f"{cost:,.15g}"
