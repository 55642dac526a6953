"""Solve the problem in one or more files.

The content decides the format: DIMACS (min, asn, max), CSV, text tables, workbooks, LP or MPS, plain or
compressed. A workbook's Solver model is solved as it was saved. Several files make one problem, such as arcs
and nodes, in any order.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import simplex
from simplex.cli import exits, options
from simplex.cli.terminal import StatusLine, tell
from simplex.formats.output import check_output, format_suffix

if TYPE_CHECKING:
    from simplex._model import Problem
    from simplex.formats.json_solution import Result


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help='"-" or none reads standard input')
    group = parser.add_argument_group("the result")
    group.add_argument("--json", action="store_true", help="print one JSON object instead of the report")
    group.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT",
        help="write the solution (.csv, .xlsx, .json; DIMACS under any other suffix, or to standard output "
        'with "-") or the problem (.min, .asn, .max, .lp, .mps); may be repeated',
    )
    group.add_argument(
        "--plot", action="append", default=[], metavar="OUT", help="draw the solution (.png, .svg or .pdf)"
    )
    group.add_argument(
        "--fill", metavar="COPY", help="write a copy of the workbook, with the optimum in its decision cells"
    )
    group.add_argument("--check", action="store_true", help="solve it through PuLP too, and compare")
    options.add_solving(parser)
    options.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    from simplex.formats.writer import PICTURES, PROBLEM_WRITERS, check_writer, write_beside

    files = options.input_files(arguments.files)
    if arguments.json and "-" in arguments.output:
        raise simplex.InvalidProblem("--json and -o - would both write to standard output. Choose one.")
    for path in arguments.plot:
        if format_suffix(path) not in PICTURES:
            raise simplex.InvalidProblem(f"--plot {path}: the name must end in {', '.join(PICTURES)}.")
    arguments.output = arguments.output + arguments.plot
    for path in arguments.output:
        check_output(path, files)
        check_writer(path)
    if arguments.fill is not None:
        check_output(arguments.fill, [*files, *arguments.output])
        if os.path.abspath(arguments.fill) in map(os.path.abspath, arguments.output):
            raise simplex.InvalidProblem(
                f"--fill and -o would both write {arguments.fill}. Choose two names."
            )
    exports = [path for path in arguments.output if format_suffix(path) in PROBLEM_WRITERS]
    outputs = [path for path in arguments.output if path not in exports]

    with StatusLine("Reading") as status:
        problem = options.read_problem(files, arguments, as_program=arguments.fill is not None)
        writers: dict[str, Callable[[Any, str, list[str]], None]] = dict.fromkeys(outputs, write_beside)
        if arguments.fill is not None:
            from simplex.formats.solver_models.filling import check_fill, write_filled

            check_fill(problem, arguments.fill)
            writers[arguments.fill] = write_filled
        for path in exports:
            _write(partial(write_beside, problem, path, files), "the problem", path, status)
        result, seconds = _solve(problem, arguments, status)
        failures = []
        if isinstance(result, Exception) and writers:
            tell(f"There is no solution to write to {', '.join(writers)}.")
        for path in (path for path in writers if path != "-" and not isinstance(result, Exception)):
            try:
                _write(partial(writers[path], result, path, files), "the solution", path, status)
            except Exception as failure:  # it must cost neither the other files nor the report
                failures.append(failure)
    agreed = _present(problem, result, seconds, arguments)
    for error in failures[:-1]:
        tell(exits.explain(error)[0])
    if failures:
        raise failures[-1]
    return exits.SOLVED if agreed and not isinstance(result, Exception) else exits.NO_OPTIMUM


def _solve(problem: "Problem", arguments: argparse.Namespace, status: StatusLine) -> tuple["Result", float]:
    """The solution or the failure, with its proof verified, and the seconds that it took to find."""
    status.text, started = "Solving", time.perf_counter()
    try:
        result = simplex.solve(problem, progress=status.show_pivots, **options.solving_options(arguments))
    except (simplex.Infeasible, simplex.Unbounded) as failure:
        result = failure
    seconds = time.perf_counter() - started
    status.text = "Verifying"
    getattr(result, "exact", None)  # prices are printed, so these very numbers are to be checked
    result.verify()
    return result, seconds


def _write(write: Callable[[], None], what: str, path: str, status: StatusLine) -> None:
    status.text = f"Writing {path}"
    write()
    tell(f"Wrote {what} to {path}.")


def _present(problem: "Problem", result: "Result", seconds: float, arguments: argparse.Namespace) -> bool:
    """Print the result, and PuLP's if that was asked for. False if the two disagree."""
    from simplex.cli.report import report
    from simplex.formats.json_solution import result_pieces

    if arguments.json:
        extra: dict[str, object] = {"seconds": round(seconds, 4)}
        try:
            if arguments.check:
                comparison = _compare(problem, result, arguments)
                extra["check"] = {"agrees": comparison.agrees, **comparison.theirs._asdict()}
        finally:  # our own result stands even if PuLP fails
            sys.stdout.writelines(result_pieces(problem, result, extra))
        return not arguments.check or comparison.agrees
    show = tell if "-" in arguments.output else print
    if "-" in arguments.output and not isinstance(result, Exception):
        simplex.write(result, "-")
    else:
        show("\n".join(report(problem, result, seconds)))
    if arguments.check:
        sys.stdout.flush()
        comparison = _compare(problem, result, arguments)
        show(f"\n{comparison}")
    return not arguments.check or comparison.agrees


def _compare(problem: "Problem", result: "Result", arguments: argparse.Namespace) -> "simplex.CrossCheck":
    with StatusLine("Solving through PuLP"):
        return simplex.cross_check(problem, result, time_limit=arguments.time_limit)
