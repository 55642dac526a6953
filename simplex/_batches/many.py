"""`solve_many`: hand out the items of a batch a few at a time, and collect their results."""

import contextlib
import itertools
import math
import os
import queue
import sys
import threading
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, TypeGuard

from simplex._base import processors
from simplex._batches.jobs import Job
from simplex._batches.threads import Threads
from simplex._model import NetworkProblem, TransportProblem
from simplex.errors import InvalidProblem

_BACKLOG = 4  # tasks handed out for each worker; the rest of the items are not even taken from their iterator
_TASK_SIZE = 600_000  # arcs, which take long enough to hide the milliseconds that sending a task costs
_SHORT_TASK_SIZE = _TASK_SIZE // 6
_CELLS_TO_AN_ARC = 8  # in the time that they take
_TASK_ITEMS, _UNKNOWN_ITEMS = 64, 8  # to a task at most
_SHARES = 4  # tasks for each worker at least, so that they finish together

Task = list[tuple[int, object]]
"""Some items, each with its index."""


class Pool(Protocol):
    """Somewhere to run a job on some items. Its futures need `add_done_callback`, `cancel` and `result`."""

    workers: int
    backlog: int

    def submit(self, items: list[object]) -> Future[list[object]]: ...

    def collect(self, future: Future[list[object]]) -> list[object]: ...


class _LocalPool:
    def __init__(self, executor: Executor, job: Job) -> None:
        self._executor, self._job = executor, job
        self.workers: int = getattr(executor, "_max_workers", None) or processors()
        self.backlog = _BACKLOG * self.workers

    def submit(self, items: list[object]) -> Future[list[object]]:
        return self._executor.submit(partial(_run, self._job, items), uuid.uuid4().hex)

    def collect(self, future: Future[list[object]]) -> list[object]:
        return future.result()


def _run(job: Job, items: list[object], label: str) -> list[object]:
    """The label sets the call apart: Dask's executor makes equal calls only once."""
    return job(items)


def _is_threaded(executor: object) -> TypeGuard[Executor]:
    """The standard pool's module cannot be imported once the main thread has ended."""
    standard = getattr(sys.modules.get("concurrent.futures.thread"), "ThreadPoolExecutor", Threads)
    return isinstance(executor, (Threads, standard))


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
    running: dict[int, tuple[Task, Future[list[object]]]] = {}

    def start(task: Task) -> None:
        running[task[0][0]] = task, (future := _submit(pool, [item for _, item in task]))
        future.add_done_callback(lambda _: done.put(task[0][0]))

    with _pool(executor, job) as pool:
        is_near = executor is None or _is_threaded(executor)
        waiting = ([pair] for pair in enumerate(items)) if is_near else _tasks(items, pool.workers)
        try:
            while True:
                for task in itertools.islice(waiting, max(0, pool.backlog - len(running))):
                    start(task)
                if not running:
                    return
                task, future = running.pop(done.get())
                results = _collect(pool, future)
                if isinstance(results, Exception) and len(task) > 1:  # it may be the fault of one item alone
                    start(task[: len(task) // 2])
                    start(task[len(task) // 2 :])
                else:
                    yield from zip(
                        dict(task), [results] if isinstance(results, Exception) else results, strict=True
                    )
        finally:
            for _, future in running.values():
                future.cancel()


def _tasks(items: Iterable[object], workers: int) -> Iterator[Task]:
    """Small problems go several to a task, as far as the batch is known to be long enough.

    The first tasks are short, so that all workers soon have one, and the last, so that they finish together.
    """
    task, size, known = [], 0, len(items) if isinstance(items, Sized) else 0
    for index, item in enumerate(items):
        task.append((index, item))
        size += _size(item)
        is_first, is_last = index < workers * len(task), 0 < known - index <= (2 * workers - 1) * len(task)
        most = min(_TASK_ITEMS, max(known // _SHARES, index) // workers)
        if size >= (_SHORT_TASK_SIZE if is_first or is_last else _TASK_SIZE) or len(task) >= most:
            yield task
            task, size = [], 0
    if task:
        yield task


def _size(item: object) -> int:
    """That of a file or a function is not known."""
    if isinstance(item, TransportProblem):
        return math.prod(item.shape) // _CELLS_TO_AN_ARC
    return item.arcs if isinstance(item, NetworkProblem) else _TASK_SIZE // _UNKNOWN_ITEMS


def _submit(pool: Pool, items: list[object]) -> Future[list[object]]:
    try:
        return pool.submit(items)
    except Exception as error:
        failed: Future[list[object]] = Future()
        failed.set_exception(error)
        return failed


def _collect(pool: Pool, future: Future[list[object]]) -> list[object] | Exception:
    """Even a worker's crash is only a result."""
    try:
        return future.result() if isinstance(future, Future) else pool.collect(future)
    except Exception as error:
        return error


@contextlib.contextmanager
def _pool(executor: object, job: Job) -> Iterator[Pool]:
    if executor is None:
        with Threads(processors()) as threads, _pool(threads, job) as pool:
            yield pool
    elif _is_threaded(executor):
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
    bar = progress.Progress(
        *columns, console=console.Console(stderr=True), redirect_stdout=sys.stdout.isatty()
    )
    task = bar.add_task("", total=total)
    try:
        with contextlib.suppress(RuntimeError):  # without a thread to paint it, it is shown only at the end
            bar.start()
        yield lambda: bar.advance(task)
    finally:
        bar.stop()
