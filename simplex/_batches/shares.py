"""Sharing out a batch's members among threads, of which the caller's is one."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError

from ettree._host import Host
from simplex._batches.threads import Threads


class Worker(Host):
    """Only the main thread sees Ctrl-C, so at each pause the others look whether the batch is over."""

    def __init__(self, over: threading.Event) -> None:
        super().__init__()
        self._over = over

    def pause(self, *progress: object) -> None:
        if self._over.is_set():
            raise CancelledError


Share = Callable[[Worker], None]


def run_all(shares: Iterable[Share], workers: int) -> None:
    """They are started in order. An exception stops the others, and is raised."""
    waiting, over = iter(list(shares)), threading.Event()

    def work() -> None:
        worker = Worker(over)
        try:
            for share in waiting:
                worker.pause()
                share(worker)
        except CancelledError:
            pass
        except BaseException:
            over.set()
            raise

    with Threads(workers - 1) as threads:
        try:
            helpers = [threads.submit(work) for _ in range(workers - 1)]
            work()
            for helper in helpers:
                helper.result()
        finally:
            over.set()
