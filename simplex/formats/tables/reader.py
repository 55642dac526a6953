"""From files to a problem that says how it was read."""

import decimal
from dataclasses import fields
from typing import Any

from simplex._model import AssignmentProblem, FlowProblem, TransportProblem
from simplex.formats.listing import counted
from simplex.formats.source import Source
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import Grid
from simplex.formats.tables.layout import interpret
from simplex.formats.tables.options import Options, each
from simplex.formats.tables.text import read_text
from simplex.formats.tables.workbook import is_workbook, read_workbook
from simplex.limits import MAX_DIGITS


def read_tables(sources: list[Source], **keywords: Any) -> FlowProblem | TransportProblem:
    if unknown := keywords.keys() - {option.name for option in fields(Options)}:
        raise TypeError(f"read() has no option {min(unknown)!r}.")
    options = Options(**{name: value for name, value in keywords.items() if value is not None})
    if each(options.sheet) and not any(map(is_workbook, sources)):
        raise sources[0].error("this is not a workbook, so --sheet does not apply.")
    grids = [grid for source in sources for grid in read_grids(source, options)]
    context = Context(options, grids)
    with decimal.localcontext(decimal.Context(prec=4 * MAX_DIGITS)):  # so that no sum is rounded
        problem = interpret(context)
    remarks = [remark for grid in grids for remark in grid.remarks]
    problem.reading = (f"{_size(problem)}; {', '.join(context.origins)}.", *context.notes, *remarks)
    return problem


def read_grids(source: Source, options: Options) -> list[Grid]:
    if not is_workbook(source):
        return [read_text(source, options.delimiter)]
    sheets = [grid for grid in read_workbook(source, each(options.sheet)) if grid.kinds.any()]
    if not sheets:
        raise source.error("there are no cells to read in it.")
    return sheets


def _size(problem: FlowProblem | TransportProblem) -> str:
    if isinstance(problem, FlowProblem):
        return f"{counted(problem.nodes, 'place')}, {counted(problem.arcs, 'route')}"
    if isinstance(problem, AssignmentProblem):
        return f"{counted(problem.shape[0], 'row')}, {counted(problem.shape[1], 'column')} and no amounts"
    return f"{counted(problem.shape[0], 'source')}, {counted(problem.shape[1], 'destination')}"
