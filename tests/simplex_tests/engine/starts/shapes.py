"""Small random networks of the shapes that call for each start, and their optima by PuLP."""

import numpy as np
import pulp

from simplex._engine.contract import UNLIMITED
from tests.simplex_tests.engine.proofs import network_of, random_network


def _costs(rng, count):
    return rng.integers(rng.choice([-30, 0, 0, 1]), rng.choice([3, 1000]), count)


def _with_a_flow(rng, nodes, tail, head, capacity):
    """Feasible, but for one in eight."""
    flow = rng.integers(0, capacity + 1)
    supply = np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)
    supply[:2] += np.array([30, -30]) * (rng.random() < 0.125)
    return network_of(tail, head, _costs(rng, len(tail)), capacity, supply)


def odd(rng):
    nodes = rng.choice([1, 2, 3, 9, 30, 150])
    shape = {"lowest_cost": rng.choice([-2, 0, 0]), "terminals": rng.choice([0.03, 0.2, 1])}
    return random_network(
        rng, nodes, rng.integers(1, 8 * nodes + 1), highest_cost=rng.choice([2, 99]), **shape
    )


def tight(rng):
    nodes = rng.integers(2, 80)
    tail, head = rng.integers(0, nodes, (2, rng.integers(1, 6 * nodes)))
    return _with_a_flow(rng, nodes, tail, head, rng.integers(0, 9, len(tail)))


def crowded(rng):
    side, arcs = rng.integers(1, 6), rng.integers(100, 500)
    tail, head = rng.integers(0, side, (2, arcs))
    return _with_a_flow(rng, 2 * side, tail, side + head, rng.integers(0, 3, arcs))


def dense(rng):
    nodes = rng.integers(2, 12)
    return random_network(rng, nodes, 40 * nodes, lowest_cost=rng.choice([0, 0, 0, -1]), highest_cost=500)


def grid(rng):
    node = np.arange(3 * rng.integers(2, 40)).reshape(-1, 3)
    a, b = np.r_[node[:, :-1].ravel(), node[:-1].ravel()], np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    supply = rng.integers(-9, 10, node.size)
    supply[0] -= supply.sum()
    capacity = rng.choice([3, 999], 2 * a.size, p=[0.1, 0.9])
    return network_of(np.r_[a, b], np.r_[b, a], rng.integers(0, 50, 2 * a.size), capacity, supply)


def pairing(rng):
    side = rng.integers(1, 50)
    tail, head = rng.integers(0, side, (2, rng.integers(1, 6) * side))
    if rng.random() < 0.8:
        tail[:side], head[:side] = np.arange(side), rng.permutation(side)
    capacity = rng.choice([0, 1, 2], len(tail), p=[0.01, 0.9, 0.09])
    return network_of(tail, side + head, _costs(rng, len(tail)), capacity, np.repeat([1, -1], side))


def textbook(rng):
    """One source and one sink in place of all, with some arcs of any kind added."""
    inner = SHAPES[rng.choice(["pairing", "tight", "odd"])](rng)
    nodes, amount, giving = len(inner.supply), np.abs(inner.supply), inner.supply > 0
    ends = np.where(giving, nodes, np.arange(nodes)), np.where(giving, np.arange(nodes), nodes + 1)
    spare = (rng.random(nodes) < 0.3) * (giving == rng.choice([False, True])) * rng.choice([0, 0, 2])
    stray = random_network(rng, nodes + 2, rng.choice([0, 0, 4]))
    groups = inner[:4], (*ends, _costs(rng, nodes), amount + spare), stray[:4]
    supply = np.r_[np.zeros(nodes), amount[giving].sum(), -amount[giving].sum()]
    return network_of(*map(np.concatenate, zip(*groups, strict=True)), supply)


def one_pair(rng):
    network = random_network(rng, 150, 600, lowest_cost=0, highest_cost=99, terminals=0)
    network.capacity[network.capacity < 30] = rng.choice([1, 5])
    network.supply[:2] = 25, -25
    return network


def stringy(rng):
    """A tree and a few more arcs, so that most nodes are on chains or are leaves."""
    nodes = rng.integers(2, 60)
    later = np.arange(1, nodes)
    tree = rng.permuted([later, np.maximum(later - rng.geometric(0.7, nodes - 1), 0)], axis=0)
    tail, head = np.c_[tree, rng.integers(0, nodes, (2, rng.integers(0, nodes)))]
    network = _with_a_flow(rng, nodes, tail, head, rng.integers(0, 9, len(tail)))
    network.capacity[rng.random(len(tail)) < rng.choice([0, 0.3, 0.9])] = UNLIMITED
    return network


SHAPES = {
    shape.__name__: shape
    for shape in (odd, tight, crowded, dense, grid, pairing, textbook, one_pair, stringy)
}


def any_shape(rng):
    return SHAPES[rng.choice(list(SHAPES))](rng)


def by_pulp(network):
    """The optimum, or None if there is none."""
    program, sent = pulp.LpProblem(), [[] for _ in network.supply]
    arcs = list(zip(*(column.tolist() for column in network[:4]), strict=True))
    flow = [
        pulp.LpVariable(f"x{i}", 0, None if arc[3] == UNLIMITED else arc[3]) for i, arc in enumerate(arcs)
    ]
    program += pulp.lpSum(arc[2] * x for arc, x in zip(arcs, flow, strict=True))
    for (tail, head, *_), x in zip(arcs, flow, strict=True):
        sent[tail].append(x)
        sent[head].append(-x)
    for terms, supply in zip(sent, network.supply.tolist(), strict=True):
        program += pulp.lpSum(terms) == supply
    if program.solve(pulp.PULP_CBC_CMD(msg=False)) != pulp.LpStatusOptimal:
        return None
    return round(sum(arc[2] * (x.value() or 0) for arc, x in zip(arcs, flow, strict=True)))
