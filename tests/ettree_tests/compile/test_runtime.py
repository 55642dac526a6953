"""Routines: their memory, their pauses, and their linking on first use."""

import threading
import tracemalloc

import numpy as np
import pytest

from ettree._compile import SLICE, empty, free, routine, spend, zeros
from ettree._host import Host


@routine
def triangle(runtime, count) -> int:
    first, middle, last = (
        zeros(runtime, count, np.int64),
        empty(runtime, 9, np.int8),
        empty(runtime, count, np.int32),
    )
    free(runtime, middle)
    for i in range(count):
        last[i] = first[i] + i + 1
    spend(runtime, SLICE, 1)
    return last.sum()


@routine
def never_reached(runtime) -> None:
    spend(runtime, 0, 0)


@routine
def triangles(runtime, count, repeats) -> int:
    total = zeros(runtime, 100_000, np.int64)
    if repeats < 0:
        never_reached(runtime)
    total[0] = triangle(runtime, count) + (triangles(runtime, count, repeats - 1) if repeats > 1 else 0)
    return total[0]


@routine
def wait_for(runtime, flags) -> None:
    flags[0] = 1
    while not flags[1]:
        free(
            runtime, empty(runtime, 1, np.int8)
        )  # the compiler cannot see through it, and reads the flag anew


class Impatient(Host):
    def pause(self):
        if self.runtime["progress"][0] == 3:
            raise KeyboardInterrupt


@pytest.fixture
def leaked():
    """A function that gives the bytes taken and not yet freed."""
    host = Host()
    triangles(host.runtime, 1, 2)
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()


def test_a_routine_is_compiled_only_once_it_is_reached():
    host = Host()
    assert triangles(host.runtime, 100, 5) == 5 * 5050
    assert host.runtime["progress"][0] == 5
    assert (len(triangle.linked.signatures), never_reached.linked.signatures) == (1, [])


def test_memory_is_freed_on_return(leaked):
    host = Host()
    triangles(host.runtime, 100_000, 5)
    assert tracemalloc.get_traced_memory()[1] > 5_000_000
    assert leaked() < 100_000


def test_an_exception_in_a_pause_ends_the_call_and_frees_its_memory(leaked):
    host = Impatient()
    with pytest.raises(KeyboardInterrupt):
        triangles(host.runtime, 100_000, 5)
    assert host.runtime["progress"][0] == 3
    assert leaked() < 100_000


def test_too_much_memory_is_an_error(leaked):
    host = Host()
    with pytest.raises(MemoryError):
        triangles(host.runtime, 2**57, 5)
    assert leaked() < 100_000


def test_a_routine_leaves_the_gil_to_other_threads():
    host, flags = Host(), np.zeros(2, np.int64)
    thread = threading.Thread(target=wait_for, args=(host.runtime, flags), daemon=True)
    thread.start()
    while not flags[0]:
        assert thread.is_alive()
    flags[1] = 1
    thread.join()
