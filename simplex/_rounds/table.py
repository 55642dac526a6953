"""The ways through a transportation problem: in one kernel, by a shortlist of cells, or over all routes."""

from simplex._engine.methods import Options
from simplex._model import CostTable, TransportProblem
from simplex._rounds import small_table
from simplex._rounds.network import solve_network
from simplex._rounds.results import Cycle, Deferred, Optimum, Shortfall

SHORTLIST_SIDE = 16
SHORTLIST_CELLS = 62_000
"""In a table with a shorter side or fewer cells than these, a shortlist would leave out too little."""


def solve_table(problem: TransportProblem, options: Options) -> Optimum | Deferred | Shortfall | Cycle:
    table, (height, width) = problem.exact.cost, problem.shape
    found: Optimum | Deferred | Shortfall | Cycle | None = None
    options = options._replace(keep_basis=True)  # a basic plan uses the fewest routes
    if isinstance(table, CostTable) and options.method in (None, "simplex") and options.sequence is None:
        if height * width < SHORTLIST_CELLS:
            found = small_table.solve(problem, table, options.control)
        elif min(height, width) >= SHORTLIST_SIDE:
            from simplex._rounds import shortlist  # a small table starts sooner without it

            found = shortlist.solve(problem, table, options)
    return found or solve_network(problem.to_network(), options)
