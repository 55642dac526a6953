"""From grids to a problem that says how it was read."""

import decimal

from simplex._model import AssignmentProblem, FlowProblem, TransportProblem
from simplex.formats.listing import counted
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import Grid
from simplex.formats.tables.layout import interpret
from simplex.formats.tables.options import Options
from simplex.limits import MAX_DIGITS


def read_tables(grids: list[Grid], options: Options) -> FlowProblem | TransportProblem:
    context = Context(options, grids)
    with decimal.localcontext(decimal.Context(prec=4 * MAX_DIGITS)):  # so that no sum is rounded
        problem = interpret(context)
    remarks = [remark for grid in grids for remark in grid.remarks]
    problem.reading = (
        f"{_size(problem)}; {', '.join(context.origins)}.",
        *dict.fromkeys(context.notes),
        *remarks,
    )
    return problem


def _size(problem: FlowProblem | TransportProblem) -> str:
    if isinstance(problem, FlowProblem):
        return f"{counted(problem.nodes, 'place')}, {counted(problem.arcs, 'route')}"
    if isinstance(problem, AssignmentProblem):
        return f"{counted(problem.shape[0], 'row')}, {counted(problem.shape[1], 'column')} and no amounts"
    return f"{counted(problem.shape[0], 'source')}, {counted(problem.shape[1], 'destination')}"
