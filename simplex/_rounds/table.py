"""The ways through a transportation problem: as a pairing, in one call, by exact rounds, or over all routes."""

from simplex._engine.matrix import Matrix
from simplex._engine.methods import Options
from simplex._model import CostTable, TransportProblem
from simplex._rounds import pairing
from simplex._rounds.network import solve_network
from simplex._rounds.plan import FoundPlan
from simplex._rounds.reading import read
from simplex._rounds.results import Cycle, Deferred, Optimum, Shortfall

SHORTLIST_CELLS = 20_000
"""A smaller table that the engine leaves unproved gets an arc for every cell."""


def solve_table(problem: TransportProblem, options: Options) -> Optimum | Deferred | Shortfall | Cycle:
    table, found = problem.exact.cost, None
    options = options._replace(keep_basis=True)  # a basic plan uses the fewest routes
    is_default = options.method in (None, "simplex") and options.sequence is None
    if isinstance(table, CostTable) and is_default and min(problem.shape):
        found = _without_all_arcs(problem, table, options)
    return found or solve_network(problem.to_network(), options)


def _without_all_arcs(
    problem: TransportProblem, table: CostTable, options: Options
) -> Optimum | Deferred | Shortfall | None:
    control, kind = options.control, table.kind
    if (reading := read(problem, table, control)) is None:
        return None
    if isinstance(reading.costs, Matrix) and pairing.suits(problem):
        if found := pairing.solve(problem, reading.costs, kind, control):
            return found
    plan = FoundPlan(problem, reading, kind, control)
    if plan.is_proved or problem.shape[0] * problem.shape[1] < SHORTLIST_CELLS:
        return plan.result() if plan.is_proved else None
    from simplex._rounds import pricing, shortlist  # most solves start sooner without them

    return shortlist.solve(pricing.Pricer(problem, table, reading, control), plan.forest, options)
