"""How much faster `Solver` re-solves after a small change than a cold solve of the changed problem.

    python benchmarks/resolve.py [--nodes N] [--share S] [--repeat R]

Each change is made to the solved problem. Times are CPU seconds and include making the change.
"""

import argparse
import copy
import itertools
import statistics
import time

import numpy as np

import simplex
from simplex.cli import families


def change_costs(problem, share, rng):
    """Draw new costs for a share of the arcs."""
    cost = problem["cost"]
    arcs = rng.choice(len(cost), max(1, round(share * len(cost))), replace=False)
    return "cost", arcs, rng.choice(cost, len(arcs))


def change_supplies(problem, share, rng):
    """Change the supplies at a share of the nodes, all of them sources or sinks, by up to a tenth."""
    supply = problem["supply"]
    pairs = max(1, round(share * len(supply) / 2))
    nodes = rng.choice(np.flatnonzero(supply), (2, pairs), replace=False)
    moved = rng.integers(1, np.abs(supply[nodes]).min(axis=0) // 10 + 2)
    return "supply", nodes.ravel(), (supply[nodes] + np.array([moved, -moved])).ravel()


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def compare(problem, solved, column, index, values):
    """(cold seconds, warm seconds, cold pivots, warm pivots) for one change."""
    changed = problem | {column: problem[column].copy()}
    changed[column][index] = values
    solver = copy.deepcopy(solved)

    def resolve():
        getattr(solver, f"set_{column}")(index, values)
        return solver.solve()

    cold, cold_seconds = timed(lambda: simplex.min_cost_flow(**changed))
    warm, warm_seconds = timed(resolve)
    if warm.cost != cold.cost:
        raise SystemExit(f"The optima differ: {warm.cost} and {cold.cost}.")
    return cold_seconds, warm_seconds, cold.pivots, warm.pivots


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--nodes", type=int, default=2**16)
    parser.add_argument("--share", type=float, default=0.001)
    parser.add_argument("--repeat", type=int, default=3)
    options = parser.parse_args()
    side, rng = round(options.nodes**0.5), np.random.default_rng(1)
    print(
        f"{'network':8}{'changed':>16}{'cold s':>8}{'warm s':>8}"
        f"{'cold pivots':>13}{'warm pivots':>13}{'speed-up':>10}"
    )
    for name, problem in ("sparse", families.sparse(options.nodes)), ("grid", families.grid(side, side)):
        solved = simplex.Solver(**problem)
        solved.solve()
        compare(problem, solved, *change_costs(problem, options.share, rng))  # compiles what is needed
        for change, share in itertools.product((change_costs, change_supplies), (options.share, 0)):
            changes = [change(problem, share, rng) for _ in range(options.repeat)]
            runs = [compare(problem, solved, *each) for each in changes]
            cold, warm, cold_pivots, warm_pivots = map(statistics.median, zip(*runs, strict=True))
            print(
                f"{name:8}{changes[0][0]:>9}{len(changes[0][1]):7}{cold:8.3f}{warm:8.4f}"
                f"{cold_pivots:13,.0f}{warm_pivots:13,.0f}{cold / warm:9.1f}x",
                flush=True,
            )


if __name__ == "__main__":
    main()
