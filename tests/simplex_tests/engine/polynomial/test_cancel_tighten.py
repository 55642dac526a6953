import math
from itertools import pairwise

import numpy as np
import pytest

from simplex._engine.contract import FLOW_LIMIT, UNLIMITED, Status, cost_limit
from simplex._engine.control import Control
from simplex._engine.polynomial import cancel_tighten
from simplex._engine.residual.darts import arc_flows, dart_costs
from simplex._engine.residual.forest import new_dart_forest
from tests.simplex_tests.engine.darts import random_graph, tails
from tests.simplex_tests.engine.proofs import check, network_of, random_network


def test_every_outcome_carries_its_proof():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(1500):
        nodes = int(rng.integers(0, 14))
        network = random_network(rng, nodes, int(rng.integers(0, 5 * nodes + 1)))
        outcome = cancel_tighten.solve(network, control=Control())
        check(network, outcome)
        seen.add(outcome.status)
    assert seen == set(Status)


def test_the_largest_costs_beside_the_smallest_are_solved_exactly():
    rng = np.random.default_rng(1)
    for _ in range(300):
        nodes = int(rng.integers(2, 25))
        network = random_network(rng, nodes, 6 * nodes, lowest_cost=0, highest_cost=3)
        large = rng.choice([-1, 0, 1, 1, 1], 6 * nodes) * (cost_limit(nodes) - 3)
        network = network._replace(cost=network.cost + large)
        check(network, cancel_tighten.solve(network, control=Control()))


def test_the_largest_flows_do_not_overflow():
    half = FLOW_LIMIT // 2 - 1
    network = network_of(
        [0, 1, 0, 2], [1, 2, 2, 0], [1, 1, 5, -9], [UNLIMITED] * 3 + [half], [half, 0, -half]
    )
    assert cancel_tighten.solve(network, control=Control()).flow.tolist() == [2 * half, 2 * half, 0, half]


def has_cycle_of_mean_below(graph, cost, mean):
    """By Bellman and Ford's method, in exact arithmetic."""
    nodes, open_ = len(graph.first) - 1, graph.darts["room"] > 0
    tail, head = tails(graph)[open_], graph.darts["head"][open_]
    length = cost[open_].astype(object) * mean.denominator - mean.numerator
    distance = np.zeros(nodes, object)
    for _ in range(nodes):
        np.minimum.at(distance, head, distance[tail] + length)
    return (distance[tail] + length < distance[head]).any()


@pytest.mark.parametrize("seed", range(5))
def test_epsilon_shrinks_as_promised_and_bounds_every_cycle(seed):
    rng, nodes, arcs, largest = np.random.default_rng(seed), 20, 120, 1000
    graph = random_graph(rng, nodes, arcs)
    cost, control, epsilons = dart_costs(graph, rng.integers(-largest, largest, arcs)), Control(), []
    for epsilon in cancel_tighten.rounds(new_dart_forest(graph), cost.copy(), control):
        assert not has_cycle_of_mean_below(graph, cost, -epsilon)
        epsilons.append(epsilon)
    assert not has_cycle_of_mean_below(graph, cost, 0)
    assert all(after <= before * (1 - 1 / nodes + 1e-12) for before, after in pairwise(epsilons))
    assert 1 < len(epsilons) <= nodes * math.log(nodes * largest) + 1
    assert control.pivots <= arcs * len(epsilons)
    assert arc_flows(graph).any()
