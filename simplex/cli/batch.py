"""Solve many problems at once, on threads or on a Dask cluster.

Each FILE is one problem, and gets one line, in order. A problem that fails does not stop the others.
The exit code is the highest that any of them gives.
"""

import argparse
import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import simplex
from simplex._present.terminal_text import printable
from simplex.cli import exits, options
from simplex.cli.terminal import StatusLine, tell

_CONNECT_SECONDS = 10
_BAR_WIDTH = 30

Entry = dict[str, Any]
"""The members of one problem's JSON object."""


class _Batch(NamedTuple):
    """For each problem, the files that name it and the item to solve."""

    size: int
    names: Iterator[tuple[str, ...]]
    items: Iterable[object]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    group = parser.add_argument_group("the batch")
    kind = group.add_mutually_exclusive_group()
    kind.add_argument(
        "--with",
        dest="shared",
        action="append",
        default=[],
        metavar="FILE",
        help="a file that is part of every problem, such as the costs of a sweep; may be repeated",
    )
    kind.add_argument(
        "--pairs",
        action="store_true",
        help="the files are histograms on one grid: give the squared Wasserstein distance of each pair",
    )
    place = group.add_mutually_exclusive_group()
    place.add_argument("--threads", type=int, metavar="N", help="default: one for each processor")
    place.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, as tcp://HOST:PORT")
    group.add_argument("--json", action="store_true", help="print one JSON object instead of the lines")
    options.add_solving(parser)
    options.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    from simplex._batches.jobs import Job
    from simplex._batches.many import finishing

    job = Job(options.solving_options(arguments), _summarise)
    with StatusLine("Starting") as status, _executor(arguments) as executor:
        batch = _pairs(arguments) if arguments.pairs else _files(arguments)
        with contextlib.closing(finishing(batch.items, executor, job)) as finished:
            results = _in_order(finished, batch.size, status)
            codes = {exits.SOLVED}
            width = max(map(len, arguments.files))
            entries = (_entry(*pair, codes) for pair in zip(batch.names, results, strict=True))
            for line in _json_lines(entries, batch.size) if arguments.json else _text_lines(entries, width):
                status.print(line)
    return max(codes)


def _files(arguments: argparse.Namespace) -> _Batch:
    from simplex._batches.jobs import Files

    reading = options.reading_options(arguments)
    items = [Files((file, *arguments.shared), reading) for file in arguments.files]
    return _Batch(len(items), zip(arguments.files), items)


def _pairs(arguments: argparse.Namespace) -> _Batch:
    from simplex.formats.histograms import read_histograms

    if len(arguments.files) < 2:
        raise simplex.InvalidProblem("--pairs needs at least two files.")
    if arguments.cost_limit is not None:
        raise simplex.InvalidProblem("--cost-limit is for assignments, so it does not go with --pairs.")
    masses, cost = read_histograms(arguments.files, arguments.encoding)
    items = (
        simplex.TransportProblem(one, other, cost, amount=arguments.amount, maximize=arguments.maximize)
        for one, other in itertools.combinations(masses, 2)
    )
    return _Batch(math.comb(len(masses), 2), itertools.combinations(arguments.files, 2), items)


def _executor(arguments: argparse.Namespace) -> Any:
    from concurrent.futures import ThreadPoolExecutor

    from simplex._base import require

    if arguments.threads is not None:
        if arguments.threads < 1:
            raise simplex.InvalidProblem(f"--threads is {arguments.threads}, but must be at least 1.")
        return ThreadPoolExecutor(arguments.threads)
    if arguments.scheduler is None:
        return contextlib.nullcontext()
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(arguments.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, ValueError) as error:
        raise simplex.InvalidProblem(
            f'No Dask scheduler answers at "{arguments.scheduler}": {error}'
        ) from error
    if not client.nthreads():
        tell("The cluster has no workers yet. Waiting for one.")
    return client


def _summarise(outcome: Any) -> Entry:
    from simplex.formats.json_solution import summary

    outcome.verify()
    return summary(outcome.problem, outcome)


def _in_order(
    finished: Iterator[tuple[int, Entry | Exception]], total: int, status: StatusLine
) -> Iterator[Entry | Exception]:
    """Each result as soon as those before it are there, under a progress bar."""
    early: dict[int, Entry | Exception] = {}
    for index in range(total):
        while index not in early:
            done = index + len(early)
            status.text = (
                f"[{'#' * (_BAR_WIDTH * done // total):{_BAR_WIDTH}}] {done:,} of {total:,} problems"
            )
            early.update([next(finished)])
        yield early.pop(index)


def _entry(files: tuple[str, ...], result: Entry | Exception, codes: set[int]) -> Entry:
    """One problem's line, as JSON members. Its exit code goes into `codes`."""
    if isinstance(result, simplex.Infeasible | simplex.Unbounded):
        codes.add(exits.NO_OPTIMUM)
        result = _summarise(result)
    elif isinstance(result, Exception):
        message, code = exits.explain(result)
        codes.add(code)
        result = {
            "status": "time_limit" if code == exits.TIME_LIMIT else "error",
            "cost": None,
            "message": message,
        }
    return {"files": list(files), **result}


def _text_lines(entries: Iterable[Entry], width: int) -> Iterator[str]:
    from simplex._numbers import decimal_text

    for entry in entries:
        detail = entry.get("message") or decimal_text(entry["cost"] if "cost" in entry else entry["value"])
        yield printable(
            "  ".join([*(file.ljust(width) for file in entry["files"]), f"{entry['status']:10}", detail])
        )


def _json_lines(entries: Iterable[Entry], count: int) -> Iterator[str]:
    from simplex.formats.json_solution import VERSION, json_text

    yield f'{{\n  "version": {VERSION},\n  "results": ['
    for number, entry in enumerate(entries, 1):
        yield f"    {json_text(entry)}{',' * (number < count)}"
    yield "  ]\n}"
