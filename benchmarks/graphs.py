"""Time a DynamicGraph's updates beside SciPy's connected_components, and measure its memory.

python benchmarks/graphs.py [--vertices N] [--shapes random sparse grid clusters]

Each shape is a set of possible edges, of which some are present. Updates take turns to remove a random edge
that is present and to add a random one that is not. Times are CPU microseconds an update. SciPy is given its
matrix ready made, and both must find the same components at the end.
"""

import argparse
import gc
import math
import time
import tracemalloc

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import ettree

UPDATES = 400_000
SINGLE_UPDATES = 40_000


def grid(n, random):
    side = math.isqrt(n)
    cells = np.arange(side * side).reshape(side, side)
    edges = np.concatenate([np.stack([each[1:], each[:-1]], -1).reshape(-1, 2) for each in (cells, cells.T)])
    return edges, int(0.55 * len(edges))  # just enough for one large component, which is full of bridges


def clusters(n, random):
    """Of 100 vertices and 400 edges each, with about two edges to other clusters."""
    within = 100 * random.integers(n // 100, size=(8 * n, 1)) + random.integers(100, size=(8 * n, 2))
    return np.concatenate([within, random.integers(n, size=(n // 50, 2))]), 4 * n


SHAPES = {
    "random": lambda n, random: (random.integers(n, size=(8 * n, 2)), 4 * n),
    "sparse": lambda n, random: (random.integers(n, size=(8 * n, 2)), n),
    "grid": grid,
    "clusters": clusters,
}


def workload(shape, n):
    """The edges at the start, those of the updates, and those at the end."""
    random = np.random.default_rng(0)
    edges, count = SHAPES[shape](n, random)
    edges, order, updates = random.permutation(edges), list(range(len(edges))), []
    for i, j in random.integers([0, count], [count, len(edges)], (UPDATES // 2, 2)).tolist():
        updates += [order[i], order[j]]
        order[i], order[j] = order[j], order[i]
    return edges[:count], edges[updates], edges[order[:count]]


def microseconds(run, count):
    gc.collect()
    started = time.process_time()
    run()
    return (time.process_time() - started) / count * 1e6


def in_one_call(graph, updates):
    codes = [graph.operations.index(name) for name in ("remove_edge", "add_edge")]
    graph.apply(np.tile(codes, len(updates) // 2), *updates.T)


def one_by_one(graph, updates):
    for v, w, p, q in updates.reshape(-1, 4).tolist():
        graph.remove_edge(v, w)
        graph.add_edge(p, q)


def race(shape, n):
    first, updates, last = workload(shape, n)
    tracemalloc.start()
    graph = ettree.DynamicGraph(n, first)
    at_first = tracemalloc.get_traced_memory()[0] / n
    in_one_call(graph, updates[:-SINGLE_UPDATES])
    at_last = tracemalloc.get_traced_memory()[0] / n
    tracemalloc.stop()
    single = microseconds(lambda: one_by_one(graph, updates[-SINGLE_UPDATES:]), SINGLE_UPDATES)
    graph = ettree.DynamicGraph(n, first)
    batch = microseconds(lambda: in_one_call(graph, updates), UPDATES)
    matrix = coo_array((np.ones(len(last)), last.T), (n, n)).tocsr()
    scipy = min(microseconds(lambda: connected_components(matrix, False), 1) for _ in range(10))
    count, parts = connected_components(matrix, False)
    assert graph.components == count and (graph.size(np.arange(n)) == np.bincount(parts)[parts]).all()
    times = f"{batch:.1f} | {single:.1f} | {scipy:,.0f} | {scipy / batch:,.0f}×"
    print(f"| {shape} | {len(first):,} | {times} | {at_first:.0f} | {at_last:.0f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--vertices", type=int, default=10**5)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    arguments = parser.parse_args()
    ettree.DynamicGraph(20).add_edge(range(20), 0)  # may compile
    columns = "shape, edges, batch, single, SciPy, batch gain, bytes a vertex at first, at the end"
    print(f"| {columns.replace(', ', ' | ')} |\n{'|---' * 8}|")
    for shape in arguments.shapes:
        race(shape, arguments.vertices)


if __name__ == "__main__":
    main()
