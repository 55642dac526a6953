"""The network simplex on integer networks. Each outcome is checked by its own proof."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

from simplex._engine import default
from simplex._engine.contract import FLOW_LIMIT, UNLIMITED, Basis, Status, cost_limit
from simplex._engine.control import Control
from simplex._engine.primal import run
from simplex.cli import families
from simplex.errors import TimeLimit
from tests.simplex_tests.engine.proofs import any_network, generators, network_of, random_network, solved
from tests.tuning import retuned

SEQUENCES = ["blocked", "splay", "treap"]


@pytest.mark.parametrize("sequence", SEQUENCES)
@settings(max_examples=300)
@given(rng=generators)
def test_a_cold_start_and_a_start_from_another_problems_basis(sequence, rng):
    network = any_network(rng)
    first = solved(network, sequence=sequence)
    if first.status is Status.OPTIMAL:
        assert solved(network, sequence=sequence, start=first.basis).pivots == 0
    other = random_network(rng, len(network.supply), len(network.tail))
    column = rng.choice(["cost", "capacity", "supply"])
    solved(network._replace(**{column: getattr(other, column)}), sequence=sequence, start=first.basis)


@given(generators)
def test_any_arcs_at_all_are_a_start(rng):
    network = any_network(rng)
    states = rng.choice(3, len(network.tail), p=[0.6, 0.2, 0.2]).astype(np.int8)
    solved(network, start=Basis(states, rng.random(len(network.supply)) < 0.2))


@given(generators)
def test_numbers_at_the_limits(rng):
    network = any_network(rng, highest_cost=2)
    finite = network.capacity < UNLIMITED
    total = int(network.capacity[finite].sum() + np.abs(network.supply).sum())
    scale = (FLOW_LIMIT - 1) // (total + 1)
    solved(
        network._replace(
            cost=network.cost * (cost_limit(len(network.supply)) // 2),
            capacity=np.where(finite, network.capacity * finite * scale, UNLIMITED),
            supply=network.supply * scale,
        )
    )


@given(generators)
def test_changing_trees_and_pricing_between_any_two_pivots(rng):
    changes = {"_LONG_CYCLE": 3, "_INDEX_COST": -1, "_BLOCKS_PASSED": 0.04, "_WIDEST": 32}
    restless = retuned(run, _FIRST_SLICE=1, SLICE=1, **changes)
    solved(any_network(rng), retuned(default, run=restless))


@pytest.mark.parametrize("sequence", ["splay", "treap"])
def test_tree_steps_for_each_pivot_grow_like_the_logarithm(sequence):
    steps, cycle = {}, {}
    for nodes in (1_000, 10_000, 100_000):
        work = solved(network_of(**families.corridor(nodes // 2)), sequence=sequence).work
        steps[nodes] = (work["path_steps"] + work["tour_steps"]) / work["pivots"] / math.log2(nodes)
        cycle[nodes] = work["cycle_arcs"] / work["pivots"]
    assert max(steps.values()) < 1.2 * steps[1_000]
    assert cycle[100_000] > 50 * cycle[1_000]  # which a walk would have to pay


@pytest.mark.parametrize("family", [lambda nodes: families.corridor(nodes // 2), families.planning])
def test_the_default_trees_take_logarithmic_work_for_each_pivot(family):
    for nodes in (1_000, 10_000, 100_000):
        work = solved(network_of(**family(nodes)), sequence="blocked").work
        assert work["path_steps"] + work["tour_steps"] < 20 * math.log2(nodes) * work["pivots"]


def test_the_b_tree_takes_over_where_pivots_pass_many_blocks():
    """Narrow blocks stand for a network of millions of nodes."""
    network, narrow = network_of(**families.grid(150, 150)), retuned(run, _WIDEST=16)
    work = solved(network, retuned(default, run=narrow), sequence="blocked").work
    assert work["tour_steps"] < 10 * math.log2(150**2) * work["pivots"]


def test_the_simplex_does_not_walk_or_search_a_whole_corridor_for_each_pivot():
    corridor = families.corridor(10_000)
    rng = np.random.default_rng(1)
    name, order = rng.permutation(20_000), rng.permutation(len(corridor["tail"]))
    arcs = name[corridor["tail"]], name[corridor["head"]], corridor["cost"], corridor["capacity"]
    network = network_of(*(column[order] for column in arcs), corridor["supply"][np.argsort(name)])
    work = solved(network, sequence="blocked").work
    assert work["path_steps"] < work["cycle_arcs"] / 10
    assert work["priced"] < 500 * work["pivots"]


def test_the_clock_is_read_often():
    reports = []
    network = network_of(**families.grid(250, 250))
    outcome = default.solve(network, control=Control(report=lambda pivots, seconds: reports.append(pivots)))
    assert len(set(reports)) > 3
    assert reports[-1] == outcome.pivots
    with pytest.raises(TimeLimit):
        default.solve(network, control=Control(0))
