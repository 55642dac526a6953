"""A pool of threads that, unlike the standard one, still works once the main thread has ended."""

import contextlib
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any


class Threads(Executor):
    """Where Python starts no more threads, a call runs on the thread that submits it."""

    def __init__(self, count: int) -> None:
        self._max_workers = count
        self._threads: list[threading.Thread] = []
        self._calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        call = partial(_fulfil, future, partial(function, *arguments, **options))
        if len(self._threads) < self._max_workers:
            with contextlib.suppress(RuntimeError):
                (thread := threading.Thread(target=self._work, name="simplex", daemon=True)).start()
                self._threads.append(thread)
        if self._threads:
            self._calls.put(call)
        else:
            call()
        return future

    def _work(self) -> None:
        for call in iter(self._calls.get, None):
            call()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for _ in self._threads:
            self._calls.put(None)
        for thread in self._threads if wait else ():
            thread.join()


def _fulfil(future: Future[Any], call: Callable[[], Any]) -> None:
    if future.set_running_or_notify_cancel():
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)
