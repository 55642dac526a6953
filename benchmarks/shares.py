"""Where a solve's time goes: pricing, the two trees, and the rest.

    python benchmarks/shares.py [NAME ...]

The steps of the main loop are compiled anew, each between two readings of the processor's cycle counter.
Pricing includes the passes over a table and the searches for shortest paths.
"""

import os
import sys
import tempfile

import numpy as np
from suite import SUITE, solve

from ettree._compile import inline, kernel
from ettree._compile.intrinsics import c_function, words
from simplex._engine.primal import pivot
from simplex._engine.starts import shortest_paths
from simplex._engine.tables import coarse_to_fine
from simplex._rounds import shortlist

PRICING, TREES = range(2)
CYCLES = np.zeros(2, np.int64)
ADDRESS = CYCLES.ctypes.data

_counter = c_function("llvm.readcyclecounter")
now = kernel(lambda: _counter())


def counted(function, part):
    @inline
    def step(*arguments):
        start = _counter()
        result = function(*arguments)
        words(ADDRESS)[part] += _counter() - start
        return result

    return step


def counted_scan(*arguments, scan=shortlist.scan):
    start, result = now(), scan(*arguments)
    CYCLES[PRICING] += now() - start
    return result


def main():
    pivot.choose, pivot.pivot = counted(pivot.choose, PRICING), counted(pivot.pivot, TREES)
    shortest_paths._search = counted(shortest_paths._search, PRICING)
    coarse_to_fine.scan = shortlist.scan = counted_scan
    print(f"{'instance':18}{'pivots':>9}{'pricing':>9}{'trees':>7}{'rest':>6}")
    for name in sys.argv[1:] or SUITE:
        problem = SUITE[name](1)
        solve(problem)
        CYCLES[:], start = 0, now()
        pivots = solve(problem).pivots
        pricing, trees = CYCLES / (now() - start)
        print(f"{name:18}{pivots:9,}{pricing:9.0%}{trees:7.0%}{1 - pricing - trees:6.0%}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:  # the cache knows nothing of these changes
        os.environ["NUMBA_CACHE_DIR"] = os.environ["XDG_CACHE_HOME"] = folder
        now()
        main()
