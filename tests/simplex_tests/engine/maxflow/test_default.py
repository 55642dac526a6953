"""What is folded, and when the search trees hand over to push-relabel."""

import numpy as np
import pytest

import simplex
from simplex._engine.contract import CUT_LIMIT, CutNetwork
from simplex._engine.control import Control
from simplex._engine.maxflow import default

TREES, BOTH = ("search trees",), ("search trees", "push-relabel")


def network(nodes, *groups):
    """From node `nodes` to the next, with groups of (tails, heads, capacities)."""
    tail, head, capacity = np.hstack([np.broadcast_arrays(*map(np.atleast_1d, group)) for group in groups])
    return CutNetwork(tail.astype(np.int32), head.astype(np.int32), capacity, nodes + 2, nodes, nodes + 1)


def solved(cut, *, with_trees=True):
    """The methods that ran and their work, once the answer is proved."""
    control = Control()
    value, flow, inside = default.solve(cut, control, with_trees=with_trees)
    net = np.zeros(cut.nodes, np.int64)
    np.add.at(net, cut.tail, flow)
    np.subtract.at(net, cut.head, flow)
    assert net.tolist() == [0] * (cut.nodes - 2) + [value, -value]
    assert ((flow >= 0) & (flow <= cut.capacity)).all()
    assert inside[cut.source] and not inside[cut.sink]
    assert cut.capacity[inside[cut.tail] > inside[cut.head]].sum() == value
    return control.methods, control.runtime["done"].item()


def layers(width, depth, seed=0, choices=4):
    rng, first, nodes = np.random.default_rng(seed), np.arange(width), width * depth
    tail = np.arange(nodes - width).repeat(choices)
    inner = tail, (tail // width + 1) * width + rng.integers(0, width, tail.size)
    ends = (nodes, first, 10**4), (nodes - 1 - first, nodes + 1, 10**4)
    return network(nodes, (*inner, rng.integers(1, 1000, tail.size)), *ends)


def test_a_few_long_paths_at_the_end_do_not_stop_the_trees():
    rng, nodes, length = np.random.default_rng(0), 5000, 300
    (a, b), bond = rng.integers(0, nodes, (2, 4 * nodes)), rng.integers(1, 100, 4 * nodes)
    path, size = nodes + np.arange(length), nodes + length
    ends = (size, np.r_[:100, path[0]], 10**4), (np.r_[100:200, path[-1]], size + 1, 10**4)
    assert solved(network(size, (a, b, bond), (b, a, bond), (path[:-1], path[1:], 1), *ends))[0] == TREES


@pytest.mark.parametrize(("width", "depth"), [(30, 35), (100, 200)])
def test_narrow_forests_hand_over_within_a_pass(width, depth):
    cut = layers(width, depth)
    (methods, work), (_, alone) = solved(cut), solved(cut, with_trees=False)
    assert methods == BOTH
    assert work - alone < 4 * len(cut.tail)


def test_a_narrow_search_that_stays_local_is_finished():
    line = np.arange(20_000)
    assert solved(network(20_001, (line, line + 1, 3), (20_001, 100, 5), (150, 20_002, 5)))[0] == TREES


def test_forests_that_start_from_one_hub_each_are_not_narrow():
    left, hubs = np.arange(1000), ((2002, 2000, 10**4), (2001, 2003, 10**4))
    cut = network(2002, (2000, left, 1), (left, left + 1000, 1), (left + 1000, 2001, 1), *hubs)
    assert solved(cut)[0] == TREES


@pytest.mark.parametrize("seed", range(10))
def test_push_relabel_goes_on_from_the_flow_of_the_trees(seed):
    assert solved(layers(400, 60, seed, choices=3))[0] == BOTH


@pytest.mark.parametrize("with_trees", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_parallel_and_opposite_arcs_share_out_their_flow(seed, with_trees):
    rng, nodes = np.random.default_rng(seed), 12
    tail, head = np.sort(rng.integers(0, nodes + 2, 400)), rng.integers(0, nodes + 2, 400)
    solved(network(nodes, (tail, head, rng.integers(0, 9, 400))), with_trees=with_trees)


def test_parallel_arcs_make_one_path():
    line = np.arange(20).repeat(500)
    cut = network(21, (line, line + 1, 1), (21, 0, 400), (20, 22, 400))
    assert solved(cut)[1] < 4 * len(cut.tail) + 2000  # the fold, and a search of 20 darts


def test_parallel_arcs_whose_sum_is_past_int64():
    solved(network(2, (0, 1, [CUT_LIMIT] * 9), (1, 0, [CUT_LIMIT] * 9), (2, 0, 7), (1, 3, 9)))
    assert simplex.max_flow([0] * 9, [1] * 9, [2**61] * 9, 0, 1).value == 9 * 2**61
