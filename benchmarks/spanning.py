"""Updates of a MinimumSpanningForest, beside SciPy building the forest anew.

    python benchmarks/spanning.py [VERTICES ...]

The graph has two random halves. *bridge* joins them by one edge and removes it again, between random
vertices. *few* does so beside five heavier edges. *random* removes any edge of the forest, and adds one.
"""

import sys
import time

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

import ettree
from ettree._compile import always_compile

UPDATES = 1000
HEAVY = 10**6


def two_halves(count, rng):
    half = count // 2
    ends = rng.integers(0, half, (2, 4 * count)) + half * (np.arange(4 * count) % 2)
    spine = np.delete(np.arange(count - 1), half - 1)
    return np.c_[ends, [spine, spine + 1]], rng.integers(1, HEAVY, 4 * count + len(spine))


def microseconds(work, count):
    start = time.process_time()
    work()
    return 1e6 * (time.process_time() - start) / count


def measure(count):
    rng = np.random.default_rng(1)
    ends, weights = two_halves(count, rng)
    started = time.process_time()
    mst = ettree.MinimumSpanningForest(count, np.c_[ends.T, weights])
    built = 1e6 * (time.process_time() - started)
    across = (rng.integers(0, count // 2, (UPDATES, 2)) + np.array([0, count // 2])).tolist()
    doomed = rng.choice(mst.tree_edges(), UPDATES, replace=False).tolist()
    mst.replacement(doomed[0])

    def join_and_part():
        for v, w in across:
            mst.remove_edge(mst.add_edge(v, w, 5))

    def at_random():
        for edge, (v, w) in zip(doomed, across, strict=True):
            mst.remove_edge(edge)
            mst.add_edge(v, w, edge % HEAVY)

    row = {"bridge": microseconds(join_and_part, 2 * UPDATES)}
    for v, w in across[:5]:
        mst.add_edge(v, w, HEAVY)
    row |= {"few": microseconds(join_and_part, 2 * UPDATES), "random": microseconds(at_random, 2 * UPDATES)}
    matrix = coo_array((weights, ends), (count, count)).tocsr()
    return row | {"build": built, "SciPy": microseconds(lambda: minimum_spanning_tree(matrix), 1)}


if __name__ == "__main__":
    always_compile()
    measure(2000)
    for count in map(int, sys.argv[1:] or (2000, 20_000, 40_000, 400_000)):
        print(
            f"{count:9,}", *(f"{name} {spent:,.0f} µs " for name, spent in measure(count).items()), flush=True
        )
