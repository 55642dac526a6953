"""Seeded families of instances, for `simplex generate`, the tests and the benchmarks.

Each instance is a dict of int64 arrays, with nodes numbered from 0. A network has tail, head, cost,
capacity and supply (positive at sources); a table has supply, demand and a cost matrix.
"""

import numpy as np
from numpy.typing import ArrayLike

from ettree._arrays import Array, Integers

Instance = dict[str, Integers]


def _network(supply: Array, *groups: tuple[ArrayLike, ...]) -> Instance:
    """Join groups of arcs, each (tail, head, cost, capacity), sorted by tail as files are."""
    arcs = np.hstack([np.array(np.broadcast_arrays(*g), dtype=np.int64) for g in groups])
    tail, head, cost, capacity = np.ascontiguousarray(arcs[:, np.argsort(arcs[0], kind="stable")])
    return {"tail": tail, "head": head, "cost": cost, "capacity": capacity, "supply": supply.astype(np.int64)}


def _terminals(rng: np.random.Generator, nodes: int, count: int, total: int) -> Integers:
    supply = np.zeros(nodes, np.int64)
    chosen = rng.choice(nodes, 2 * count, replace=False)
    supply[chosen[:count]] = rng.multinomial(total, np.full(count, 1 / count))
    supply[chosen[count:]] = -rng.multinomial(total, np.full(count, 1 / count))
    return supply


def sparse(nodes: int, degree: int = 8, seed: int = 1) -> Instance:
    """Random arcs over a dear ring that keeps it feasible, with NETGEN-8's parameters."""
    rng = np.random.default_rng(seed)
    count = round(nodes**0.5)
    total, m = 1000 * count, nodes * (degree - 1)
    ring, tail = rng.permutation(nodes), rng.integers(0, nodes, m)
    head = (tail + rng.integers(1, nodes, m)) % nodes
    return _network(
        _terminals(rng, nodes, count, total),
        (ring, np.roll(ring, 1), 10_000, total),
        (tail, head, rng.integers(1, 10_001, m), rng.integers(1, 1001, m)),
    )


def grid(rows: int, columns: int, seed: int = 1) -> Instance:
    """A two-way street grid with scattered depots and customers."""
    rng = np.random.default_rng(seed)
    node = np.arange(rows * columns).reshape(rows, columns)
    a = np.r_[node[:, :-1].ravel(), node[:-1].ravel()]
    b = np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    count = max(1, node.size // 50)
    total, length = 100 * count, rng.integers(10, 1000, a.size)
    capacity = np.where(np.arange(a.size) < rows * (columns - 1), total, rng.integers(20, 400, a.size))
    capacity[(a % columns == 0) & (b % columns == 0)] = total
    return _network(
        _terminals(rng, node.size, count, total), (a, b, length, capacity), (b, a, length, capacity)
    )


def planning(periods: int, seed: int = 1) -> Instance:
    """Production, storage and backlog over a long horizon."""
    rng = np.random.default_rng(seed)
    demand, t = rng.integers(0, 100, periods), np.arange(periods)
    total = int(demand.sum())
    season = 20_000 * (1.1 + np.sin(t * (2 * np.pi / 8760)))
    return _network(
        np.r_[-demand, total],
        (periods, t, season.astype(int) + rng.integers(0, 2000, periods), rng.integers(60, 200, periods)),
        (t[:-1], t[1:], rng.integers(1, 6, periods - 1), total),
        (t[1:], t[:-1], rng.integers(5, 20, periods - 1), total),
    )


def corridor(length: int, width: int = 2, seed: int = 1) -> Instance:
    """A long, thin two-way network with a supply or demand at every node: deep basis trees."""
    rng = np.random.default_rng(seed)
    node = np.arange(length * width).reshape(length, width)
    a = np.r_[node[:, :-1].ravel(), node[:-1].ravel()]
    b = np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    total, cost = 50 * node.size, rng.integers(1, 100, a.size)
    drift = np.linspace(1, 2, node.size)
    supply = rng.multinomial(total, drift / drift.sum()) - rng.multinomial(total, drift[::-1] / drift.sum())
    capacity = np.where((a % width == 0) | (b - a < width), total, rng.integers(1, total // 20, a.size))
    return _network(supply, (a, b, cost, capacity), (b, a, cost, capacity))


def _table(supply: Integers, demand: Integers, cost: Array) -> Instance:
    return {"supply": supply, "demand": demand, "cost": cost.astype(np.int64)}


def as_network(problem: Instance) -> Instance:
    """A table as a network with an arc for each cell; a network as it is."""
    if "demand" not in problem:
        return problem
    supply, demand, cost = problem["supply"], problem["demand"], problem["cost"]
    tail, head = np.indices(cost.shape).reshape(2, -1)
    return _network(np.r_[supply, -demand], (tail, head + len(supply), cost.ravel(), supply.sum()))


def transport(side: int, seed: int = 1) -> Instance:
    """Two weighted point clouds in the plane, squared distance as cost."""
    rng = np.random.default_rng(seed)
    x, y = rng.normal(0, 300, (side, 2)), rng.uniform(-500, 900, (side, 2))
    masses = rng.multinomial(1000 * side, rng.dirichlet(np.full(side, 3.0)), 2)
    return _table(masses[0], rng.permutation(masses[1]), ((x[:, None] - y) ** 2).sum(2).round())


def assignment(side: int, seed: int = 1) -> Instance:
    """Unit masses and uniform random costs: almost every pivot is degenerate."""
    ones = np.ones(side, np.int64)
    return _table(ones, ones, np.random.default_rng(seed).integers(0, 10**6, (side, side)))
