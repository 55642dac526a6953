"""Time `solve_many` on one thread and on two, and with --dask on one and on two worker processes.

python benchmarks/batches.py [--dask]
python benchmarks/batches.py --tables     race `assignment_batch` and `transport_batch` instead

Times are wall-clock seconds, the best of several runs, so the machine must be otherwise idle.
"""

import contextlib
import hashlib
import itertools
import logging
import sys
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import attrgetter

import numpy as np

import simplex
from simplex.cli import families


def networks(nodes, count):
    return [simplex.FlowProblem(**families.sparse(nodes, seed=seed)) for seed in range(count)]


def histogram_pairs(side, count):
    cells = np.indices((side, side)).reshape(2, -1)
    cost = ((cells[:, :, None] - cells[:, None]) ** 2).sum(axis=0)
    masses = np.random.default_rng(1).dirichlet(np.ones(side * side), count)
    return [simplex.TransportProblem(a, b, cost) for a, b in itertools.combinations(masses, 2)]


@contextlib.contextmanager
def local_cluster(workers):
    from distributed import Client, LocalCluster

    places = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with (
        LocalCluster(
            n_workers=workers, threads_per_worker=1, silence_logs=logging.CRITICAL, **places
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def timed(problems, place):
    times = []
    with place as executor:
        simplex.solve_many(problems[:4], executor)  # loads the compiled code
        for _ in range(3):
            started = time.perf_counter()
            costs = simplex.solve_many(problems, executor, extract=attrgetter("cost"))
            times.append(time.perf_counter() - started)
    return costs, min(times)


def ceiling():
    """What two threads gain on this machine at the moment, on work that never holds the GIL."""
    blocks, best = [bytes(30_000_000)] * 8, {1: np.inf, 2: np.inf}
    for threads in [1, 2] * 3:
        with ThreadPoolExecutor(threads) as pool:
            started = time.perf_counter()
            list(pool.map(hashlib.sha512, blocks))
            best[threads] = min(best[threads], time.perf_counter() - started)
    return best[1] / best[2]


def pairing_rivals(costs):
    from scipy.optimize import linear_sum_assignment

    rivals = {"a loop over SciPy": lambda: [cost[linear_sum_assignment(cost)].sum() for cost in costs]}
    timed_as = {"a loop over SciPy": lambda: list(map(linear_sum_assignment, costs))}  # without the totals
    with contextlib.suppress(ImportError):
        from laprust import lapjv_batch

        rivals["laprust"] = lambda: lapjv_batch(costs, extend_cost=True)[0]
    return {name: (totals, timed_as.get(name, totals)) for name, totals in rivals.items()}


def race_tables():
    import ot

    rng, races = np.random.default_rng(1), {}
    for shape in (4000, 30, 30), (20_000, 8, 8), (256, 100, 20), (200, 128, 128):
        costs = rng.random(shape)
        races["assignments", shape] = partial(simplex.assignment_batch, costs), pairing_rivals(costs)
    arrays = *rng.dirichlet(np.ones(30), (2, 1000)), rng.random((1000, 30, 30))
    loop = partial(lambda *columns: list(map(ot.emd2, *columns)), *arrays)
    races["plans", (1000, 30, 30)] = (
        partial(simplex.transport_batch, *arrays),
        {"a loop over POT": (loop, loop)},
    )
    for (kind, shape), (ours, rivals) in races.items():
        if not all(np.allclose(ours().cost, totals(), rtol=1e-9) for totals, _ in rivals.values()):
            sys.exit(f"{kind} of {shape}: the results differ")
        calls = {"one thread": partial(ours, workers=1)} | {name: call for name, (_, call) in rivals.items()}
        seconds, *others = (min(timeit.repeat(call, number=1, repeat=9)) for call in (ours, *calls.values()))
        ratios = ", ".join(
            f"{name} {other / seconds:.1f}×" for name, other in zip(calls, others, strict=True)
        )
        print("{:,} {} of {} × {}:".format(shape[0], kind, *shape[1:]), f"{1000 * seconds:.1f} ms;", ratios)


def main():
    print(f"Hashing, as a control: two threads {ceiling():.2f}×")
    batches = {
        "12 plans over 20,000 periods": [
            simplex.FlowProblem(**families.planning(20_000, seed)) for seed in range(12)
        ],
        "24 networks of 10,000 nodes": networks(10_000, 24),
        "28 pairs of 32 × 32 histograms": histogram_pairs(32, 8),
        "300 networks of 1,500 nodes": networks(1500, 300),
        "435 pairs of 16 × 16 histograms": histogram_pairs(16, 30),
    }
    places = {"threads": ThreadPoolExecutor} | ({"Dask": local_cluster} if "--dask" in sys.argv else {})
    for label, problems in batches.items():
        line, results = f"{label:32}", []
        for name, place in places.items():
            (costs, alone), (same, both) = timed(problems, place(1)), timed(problems, place(2))
            line, results = (
                f"{line}  {name}: one {alone:5.2f} s, two {alone / both:.2f}×",
                [*results, costs, same],
            )
        if any(costs != results[0] for costs in results):
            sys.exit(f"{label}: the results differ")
        print(line, flush=True)


if __name__ == "__main__":
    race_tables() if "--tables" in sys.argv else main()
