"""Peak memory beyond the input, from Linux's count of resident pages.

    python benchmarks/memory.py [--large]

The budget is 64 bytes an arc and 400 a node, or 8 bytes a cell of a table. --large adds a network of a
million nodes and two images as points, for which the whole process has a budget of 1 GB.
"""

import ctypes
import re
import sys
import time
from pathlib import Path

from models import tables
from suite import solve

from simplex.cli import families


def resident(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def report(name, budget, function, whole_process=False):
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before, start = resident("VmRSS"), time.perf_counter()
    function()
    seconds, used = time.perf_counter() - start, resident("VmHWM") - (0 if whole_process else before)
    print(f"{name:28}{used / 1e6:8.0f} MB{used / budget:6.0%} of the budget{seconds:8.2f} s", flush=True)


def measure(name, problem):
    size, nodes = problem["cost"].size, len(problem["supply"])
    if size < 5 * 10**6:
        solve(problem)  # compiles, or loads, what it needs
    report(name, 8 * size if "demand" in problem else 64 * size + 400 * nodes, lambda: solve(problem))


def main():
    measure("sparse, 65,536 nodes", families.sparse(2**16))
    dense = families.sparse(2**13, 90)
    measure("dense, 8,192 nodes", dense)
    measure("the same in floats", dense | {key: dense[key] / 7 for key in ("cost", "capacity", "supply")})
    measure("planning, 100,000 periods", families.planning(100_000))
    measure("table, 2,000 × 2,000", families.transport(2000))
    if "--large" in sys.argv:
        images = tables.pixels(512)
        solve(tables.pixels(64))
        report("images of 512 × 512", 10**9, lambda: solve(images).verify(), whole_process=True)
        measure("sparse, 1,048,576 nodes", families.sparse(2**20))


if __name__ == "__main__":
    main()
