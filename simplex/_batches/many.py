"""`solve_many`: hand out the items of a batch a few at a time, and collect their results."""

import contextlib
import itertools
import os
import queue
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from simplex._base import processors
from simplex._batches.jobs import Job
from simplex.errors import InvalidProblem

_BACKLOG = 4  # problems handed out for each worker; the rest are not even taken from their iterator


class Pool(Protocol):
    """Somewhere to run a job. Its futures need `add_done_callback`, `cancel` and `result`."""

    def workers(self) -> int: ...

    def submit(self, item: object) -> Future[object]: ...

    def collect(self, future: Future[object]) -> object: ...


class _LocalPool:
    def __init__(self, executor: Executor, job: Job) -> None:
        self._executor, self._job = executor, job

    def workers(self) -> int:
        return getattr(self._executor, "_max_workers", None) or processors()

    def submit(self, item: object) -> Future[object]:
        return self._executor.submit(self._job, item)

    def collect(self, future: Future[object]) -> object:
        return future.result()


def solve_many(
    problems: Iterable[Any],
    executor: Any = None,
    *,
    extract: Callable[[Any], Any] | None = None,
    method: str | None = None,
    sequence: str | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> list[Any]:
    """Solve each problem, and list the solutions in order. A problem that fails leaves its exception instead.

    An item is a problem, the path of a file, or a function without arguments that makes a problem.
    `executor` is a Dask client or a `concurrent.futures` executor; None takes a thread for each processor.
    `extract` turns each solution into what is kept, on the worker. `time_limit` applies to each problem.
    `progress` shows a bar on standard error.

    Problems share memory with the arrays that they were made from, so leave those unchanged meanwhile.

    >>> import simplex
    >>> routes = [[1, 6], [2, 3]]
    >>> problems = [simplex.TransportProblem([5, 4], [3, demand], routes) for demand in (4, 6, 8)]
    >>> solve_many(problems, extract=lambda plan: plan.cost)
    [15, 27, Infeasible(...)]
    """
    if isinstance(problems, str | os.PathLike) or not isinstance(problems, Iterable):
        raise InvalidProblem(f"solve_many takes a list of problems, not one {type(problems).__name__}.")
    job = Job({"method": method, "sequence": sequence, "time_limit": time_limit}, extract)
    results = {}
    total = len(problems) if isinstance(problems, Sized) else None
    with (
        progress_bar(total, progress) as advance,
        contextlib.closing(finishing(problems, executor, job)) as finished,
    ):
        for index, result in finished:
            results[index] = result
            advance()
    return [results[index] for index in range(len(results))]


def finishing(items: Iterable[object], executor: object, job: Job) -> Generator[tuple[int, Any], None, None]:
    """Each item's index and result, as it finishes. Closing the generator stops the rest."""
    done: queue.SimpleQueue[int] = queue.SimpleQueue()
    running: dict[int, Future[object]] = {}
    waiting = enumerate(items)
    with _pool(executor, job) as pool:
        try:
            while True:
                for index, item in itertools.islice(
                    waiting, max(0, _BACKLOG * pool.workers() - len(running))
                ):
                    running[index] = _submit(pool, item)
                    running[index].add_done_callback(partial(lambda index, _: done.put(index), index))
                if not running:
                    return
                index = done.get()
                yield index, _collect(pool, running.pop(index))
        finally:
            for future in running.values():
                future.cancel()


def _submit(pool: Pool, item: object) -> Future[object]:
    try:
        return pool.submit(item)
    except Exception as error:
        failed: Future[object] = Future()
        failed.set_exception(error)
        return failed


def _collect(pool: Pool, future: Future[object]) -> object:
    """Even a worker's crash is only that problem's result."""
    try:
        return future.result() if isinstance(future, Future) else pool.collect(future)
    except Exception as error:
        return error


@contextlib.contextmanager
def _pool(executor: object, job: Job) -> Iterator[Pool]:
    if executor is None:
        with ThreadPoolExecutor(processors(), "simplex") as threads, _pool(threads, job) as pool:
            yield pool
    elif isinstance(executor, ThreadPoolExecutor):
        with _stoppable(job) as stoppable:
            yield _LocalPool(executor, stoppable)
    elif isinstance(executor, Executor):
        yield _LocalPool(executor, job)
    elif isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ())):
        from simplex._batches.cluster import DaskPool

        yield DaskPool(executor, job)
    else:
        raise InvalidProblem(
            f"executor is {executor!r}, but must be a Dask client, a concurrent.futures executor or None."
        )


@contextlib.contextmanager
def _stoppable(job: Job) -> Iterator[Job]:
    """Only the main thread sees Ctrl-C, so the others look at a flag whenever they report progress."""
    over = threading.Event()

    def look(pivots: int, seconds: float) -> None:
        if over.is_set():
            raise CancelledError

    try:
        yield replace(job, options={**job.options, "progress": look})
    finally:
        over.set()


@contextlib.contextmanager
def progress_bar(total: int | None, shown: bool) -> Iterator[Callable[[], None]]:
    """Yields the function that counts one more problem."""
    if not shown:
        yield lambda: None
        return
    from rich import console, progress

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "problems",
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    with progress.Progress(
        *columns, console=console.Console(stderr=True), redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda: bar.advance(task)
