import math

import numpy as np
import pytest

from simplex._engine.contract import Status, cost_limit
from simplex._engine.control import Control
from simplex._engine.polynomial import premultiplier
from tests.simplex_tests.engine.darts import basis_tree, tails, tour_values
from tests.simplex_tests.engine.proofs import check, random_network


def bounded_network(rng, nodes, arcs, **costs):
    network = random_network(rng, nodes, arcs, **costs)
    return network._replace(capacity=np.minimum(network.capacity, 50))


@pytest.mark.parametrize("sequence", ["splay", "treap"])
def test_every_outcome_carries_its_proof(sequence):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(1500):
        nodes = int(rng.integers(0, 14))
        network = random_network(rng, nodes, int(rng.integers(0, 5 * nodes + 1)))
        outcome = premultiplier.solve(network, sequence=sequence, control=Control())
        check(network, outcome)
        seen.add(outcome.status)
    assert seen == set(Status)


def check_premultipliers(run, epsilon):
    graph, nodes = run.basis.graph, len(run.alarm)
    tail, head = tails(graph), graph.darts["head"]
    pi = run.alarm - tour_values(run.tour, nodes)
    reduced = run.cost - pi[tail] + pi[head]
    assert reduced[graph.darts["room"] > 0].min() >= -epsilon

    members = run.basis.members[:-1]
    darts, reached = np.r_[members, graph.darts["mate"][members]], [run.state["root"][0]]
    for v in reached:
        toward_root = [dart for dart in darts[head[darts] == v] if tail[dart] not in reached]
        assert (reduced[toward_root] <= 0).all()
        reached += tail[toward_root].tolist()
    assert len(reached) == nodes

    parents, room_upward = basis_tree(run.basis)
    assert parents[-1] == -1 and (room_upward[:-1] > 0).all(), "the basis must stay strongly feasible"
    return pi


@pytest.mark.parametrize("seed", range(6))
def test_premultipliers_stay_premultipliers_and_epsilon_halves(seed):
    control = Control()
    run = premultiplier.begin(bounded_network(np.random.default_rng(seed), 9, 40), "splay")
    nodes, last = len(run.alarm), math.inf
    while (epsilon := premultiplier.begin_phase(run)) > 1:
        assert epsilon <= (last + 1) / 2
        first = before = check_premultipliers(run, epsilon)
        while run.state["fresh"][0]:
            premultiplier.advance(control.runtime, run, 1)
            pi = check_premultipliers(run, epsilon)
            assert (pi >= before).all()
            before = pi
        assert (pi - first).max() <= 2 * nodes * epsilon
        last = epsilon
    assert run.state["pivots"][0] > 0


@pytest.mark.parametrize("nodes", [30, 300])
def test_pivots_are_within_orlins_bound(nodes):
    network = bounded_network(np.random.default_rng(nodes), nodes, 8 * nodes, highest_cost=1000)
    outcome = premultiplier.solve(network, control=Control())
    check(network, outcome)
    phases = outcome.work["phases"]
    assert phases <= math.log2(5 * (nodes + 1) ** 2 * 1000) + 1
    assert 0 < outcome.pivots <= 6 * nodes * len(network.tail) * phases


@pytest.mark.parametrize("limit", [premultiplier.exact_cost_limit, cost_limit])
def test_costs_at_the_limits_do_not_overflow(limit):
    rng, finished = np.random.default_rng(1), []
    for _ in range(300):
        nodes = int(rng.integers(2, 25))
        network = random_network(rng, nodes, 6 * nodes, lowest_cost=0, highest_cost=3)
        large = rng.choice([-1, 0, 1, 1, 1], 6 * nodes) * (limit(nodes) - 3)
        network = network._replace(cost=network.cost + large)
        outcome = premultiplier.solve(network, control=Control())
        check(network, outcome)
        finished.append(outcome.work.get("finishing_pivots", 0))
    assert any(finished) == (limit is cost_limit)


def test_a_network_too_large_for_any_scaling_goes_to_the_default_simplex():
    network = bounded_network(np.random.default_rng(2), 20, 100)
    supply = np.zeros(700_000, np.int64)
    assert premultiplier.exact_cost_limit(len(supply)) == 0
    outcome = premultiplier.solve(network._replace(supply=supply), control=Control())
    small = premultiplier.solve(network._replace(supply=supply[:20]), control=Control())
    assert outcome.flow @ network.cost == small.flow @ network.cost < 0
