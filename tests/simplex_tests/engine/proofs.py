"""Random integer networks, and a check in plain Python of everything that an `Outcome` claims."""

import numpy as np
from hypothesis import strategies as st

from simplex._engine import default
from simplex._engine.contract import UNLIMITED, Network, Status
from simplex._engine.control import Control

generators = st.integers(0, 2**32).map(np.random.default_rng)


def network_of(tail, head, cost, capacity, supply):
    ends = (np.array(nodes, np.int32) for nodes in (tail, head))
    return Network(*ends, *(np.array(numbers, np.int64) for numbers in (cost, capacity, supply)))


def random_network(rng, nodes, arcs, *, lowest_cost=-2, highest_cost=9, terminals=1.0):
    """Rich in ties, loops, parallel arcs, and zero and unlimited capacities."""
    supply = rng.integers(-4, 5, nodes) * (rng.random(nodes) < terminals)
    supply[:1] -= supply.sum()
    capacity = rng.choice([0, 1, 2, 3, 7, 30, UNLIMITED], arcs)
    cost = rng.integers(lowest_cost, highest_cost + 1, arcs)
    return network_of(*rng.integers(0, max(nodes, 1), (2, arcs)), cost, capacity, supply)


def check(network, outcome):
    tail, head, cost, capacity, supply = (column.astype(object) for column in network)
    if outcome.status is Status.UNBOUNDED:
        cycle = outcome.cycle
        assert list(head[cycle]) == list(np.roll(tail[cycle], -1))
        assert (capacity[cycle] == UNLIMITED).all()
        assert cost[cycle].sum() < 0
        return
    flow = outcome.flow.astype(object)
    assert ((flow >= 0) & (flow <= capacity)).all()
    np.subtract.at(supply, network.tail, flow)
    np.add.at(supply, network.head, flow)
    if outcome.status is Status.INFEASIBLE:
        reached, size = supply > 0, 0
        while size < (size := reached.sum()):
            reached[network.head[reached[network.tail] & (flow < capacity)]] = True
            reached[network.tail[reached[network.head] & (flow > 0)]] = True
        assert size
        assert (supply[reached] >= 0).all()
        return
    assert not supply.any()
    potential = outcome.potential.astype(object)
    reduced = cost + potential[network.tail] - potential[network.head]
    assert (reduced[flow < capacity] >= 0).all()
    assert (reduced[flow > 0] <= 0).all()
    assert max(abs(potential), default=0) <= len(supply) * max(abs(cost), default=0)


def any_network(rng, **options):
    nodes = int(rng.choice([0, 1, 2, 3, 5, 9, 30, 150]))
    shape = {"lowest_cost": rng.choice([-2, 0, 0]), "highest_cost": rng.choice([2, 99]), **options}
    return random_network(rng, nodes, rng.integers(0, 8 * nodes + 1), **shape)


def solved(network, method=default, **options):
    outcome = method.solve(network, control=Control(), **options)
    check(network, outcome)
    return outcome
