"""Time partial plans against the plain problem on the same data.

python benchmarks/partial.py [WORD]

Each figure is the best of several runs, as a multiple of the plain problem's time. For "max", most routes
of a table are forbidden, and a fifth of a network's sources are all but cut off.
"""

import sys
import timeit
from functools import partial

import numpy as np

import simplex
from ettree._compile import always_compile
from simplex.cli import families


def best(call):
    first = min(timeit.repeat(call, number=1, repeat=2))
    return min(first, *timeit.repeat(call, number=1, repeat=min(int(0.2 / first) + 1, 500)))


def pairings(cost):
    side, limit = min(cost.shape), np.quantile(cost, 1 / max(cost.shape))
    gated, solve = np.where(cost < limit, cost, np.inf), partial(simplex.assignment, cost)
    most = partial(simplex.assignment, gated, amount="max")
    return solve, partial(solve, amount=side * 4 // 5), most, partial(solve, cost_limit=limit)


def tables(rng, cost):
    masses = [rng.dirichlet(np.ones(size)) for size in cost.shape]
    limit, solve = (
        np.quantile(cost, 3 / sum(cost.shape) + 1 / min(cost.shape)),
        partial(simplex.transport, *masses),
    )
    most = partial(solve, np.where(cost < limit, cost, np.inf), amount="max")
    return (
        partial(solve, cost),
        partial(solve, cost, amount=0.8),
        most,
        partial(solve, cost - limit, amount="any"),
    )


def clouds(x, y):
    solve = partial(simplex.transport_points, x, y)
    return solve, partial(solve, amount=0.8), partial(solve, amount="max"), None


def lines(rng, shift, masses):
    """For "max", a fifth of the destinations are gone."""
    (x, y), solve = rng.normal(size=(2, 100_000)) + np.array([[0], [shift]]), simplex.transport_points
    whole = partial(solve, x, y, *(masses or ()))
    supply, demand = masses or np.ones((2, len(x)), int)
    most = partial(solve, x, y[:80_000], supply, demand[:80_000], amount="max")
    return whole, partial(whole, amount=0.8), most, partial(whole, amount="any")


def networks(network):
    solve, supply = partial(simplex.min_cost_flow, **network), network["supply"]
    is_cut_off = np.isin(network["tail"], np.flatnonzero(supply > 0)[::5])
    most = partial(solve, capacity=np.where(is_cut_off, 1, network["capacity"]), amount="max")
    gaining = network["cost"] - 3 * network["cost"].max() // 2 * (supply[network["tail"]] > 0)
    share = int(supply[supply > 0].sum()) * 4 // 5
    return solve, partial(solve, amount=share), most, partial(solve, cost=gaining, amount="any")


def distances(rng, height, width):
    return ((rng.random((height, 1, 2)) - rng.random((width, 2))) ** 2).sum(2)


CASES = {
    "assignment, 30 × 30": lambda rng: pairings(rng.random((30, 30))),
    "assignment, 100 × 100, all tied": lambda rng: pairings(
        np.add.outer(*rng.integers(0, 99, (2, 100)) * 1.0)
    ),
    "assignment, 200 × 200 distances": lambda rng: pairings(distances(rng, 200, 200)),
    "assignment, 1,000 × 1,000": lambda rng: pairings(rng.random((1000, 1000))),
    "assignment, 1,000 × 1,000 distances": lambda rng: pairings(distances(rng, 1000, 1000)),
    "transport, 20 × 20": lambda rng: tables(rng, rng.random((20, 20))),
    "transport, 1,000 × 1,000": lambda rng: tables(rng, rng.random((1000, 1000))),
    "transport, 1,000 × 1,000 distances": lambda rng: tables(rng, distances(rng, 1000, 1000)),
    "transport, 20,000 × 20 distances": lambda rng: tables(rng, distances(rng, 20_000, 20)),
    "points, 10,000 a side": lambda rng: clouds(rng.normal(size=(10_000, 2)), rng.normal(1, 1, (10_000, 2))),
    "a line, 100,000 a side": lambda rng: lines(rng, 0, None),
    "a line, shifted and weighted": lambda rng: lines(rng, 1, list(rng.dirichlet(np.ones(100_000), 2))),
    "network, 300 nodes": lambda rng: networks(families.sparse(300, seed=1)),
    "network, 16,000 nodes": lambda rng: networks(families.sparse(16_000, seed=1)),
}


def main():
    always_compile()
    print(f"{'':38}{'plain, ms':>10}{'four fifths':>13}{'max':>8}{'any or limit':>14}")
    for name, make in CASES.items():
        if all(word in name for word in sys.argv[1:]):
            plain, *others = (call and best(call) for call in make(np.random.default_rng(1)))
            number, most, free = ("" if each is None else f"{each / plain:.2g}×" for each in others)
            print(f"{name:38}{1000 * plain:10.3g}{number:>13}{most:>8}{free:>14}", flush=True)


if __name__ == "__main__":
    main()
