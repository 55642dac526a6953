"""The report of `simplex solve`: what was read, how the solve ended, and the start of the answer."""

from collections.abc import Iterator
from dataclasses import replace

from simplex._model import AssignmentProblem, FlowProblem, Problem, TransportProblem
from simplex._numbers import Numbers, decimal_text
from simplex._present.columns import Table
from simplex._present.terminal_text import printable
from simplex._present.text import plan_lines, table_lines, total_lines
from simplex._solution import FlowSolution, TransportSolution
from simplex.errors import Infeasible, Unbounded
from simplex.formats.json_solution import Result
from simplex.formats.listing import counted, describe, listing

_REST = "--json or -o FILE"


def opening(problem: Problem) -> Iterator[str]:
    """How the files were understood."""
    yield from map(printable, problem.reading)
    if (
        not _is_from_table(problem)
        or getattr(problem, "maximize", False)
        or getattr(problem, "amount", None) is not None
        or isinstance(problem, AssignmentProblem)
    ):
        yield describe(problem).text


def _is_from_table(problem: Problem) -> bool:
    """Whether it has names, and a reading that already says what it is."""
    names = getattr(problem, "source_names", None) or getattr(problem, "node_names", None)
    return bool(problem.reading and names and isinstance(names[0], str))


def report(problem: Problem, result: Result, seconds: float) -> Iterator[str]:
    """The lines for a solution, an `Infeasible` or an `Unbounded`."""
    yield from opening(problem)
    yield ""
    if isinstance(result, Infeasible | Unbounded):
        yield f"{type(result).__name__}. {printable(result.message)}"
        yield from _remedies(problem)
        if isinstance(result, Infeasible) and result.advice:
            yield "For as much as is possible, use --amount max."
        return
    found = listing(result)
    plan = result._plan(1) if _is_from_table(problem) or isinstance(problem, TransportProblem) else None
    yield f"Optimal {found.objective}: {decimal_text((plan or found).total)}"
    work = f" and {counted(result.pivots, 'pivot')}" if result.pivots else ""
    yield f"Found in {seconds:.2f} s{work}; proof verified."
    if isinstance(result, FlowSolution | TransportSolution) and result.problem.amount is not None:
        caption = "Pairs" if isinstance(problem, AssignmentProblem) else "Shipped"
        yield f"{caption}: {decimal_text(result.shipped)}"
    if plan is not None:
        yield from total_lines(plan)
        yield from plan_lines(plan, rest=_REST)
    elif "shipments" in found.tables:  # a workbook's model
        plan = result._plan(1)
        tables = {name: plan.tables[name] for name in ("shipments", "constraints")}
        yield from plan_lines(replace(plan, tables=tables), rest=_REST)
    else:
        yield from _details(found.tables)


def _remedies(problem: Problem) -> Iterator[str]:
    """The option that would accept totals of supply and demand that differ."""
    if getattr(problem, "amount", None) is not None:
        return
    if isinstance(problem, FlowProblem):
        excess = problem.exact.supply.total()
        if excess > 0 and not problem.allow_surplus:
            yield "To leave the extra supply where it is, add --allow-surplus."
    elif isinstance(problem, TransportProblem):
        excess = problem.exact.supply.total() - problem.exact.demand.total()
    else:
        return
    if excess < 0 and not problem.allow_shortage:
        yield "To ship all the supply and leave some demand unmet, add --allow-shortage."


def _details(tables: dict[str, Table]) -> Iterator[str]:
    answer, *proof = tables.values()
    yield from table_lines(answer, rest=_REST)
    if "cut_arcs" in tables:
        yield from table_lines(tables["cut_arcs"], "These arcs are full and form a minimum cut:", rest=_REST)
    for table in proof:
        for heading in ("unused", "unmet"):
            if isinstance(left := table.get(heading), Numbers):
                rows = left.values != 0
                yield from table_lines({"node": table["name"][rows], heading: left[rows]}, rest=_REST)
