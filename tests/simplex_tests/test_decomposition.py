from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simplex

INTEGERS = st.one_of(st.integers(-2, 9), st.integers(-(2**63), 2**63 - 1), st.integers(0, 10**50))
FLOATS = st.builds(lambda x, power: x * 10.0**power, st.floats(0.1, 10), st.integers(-18, 25))


def flows(amounts):
    node = st.integers(0, 5)
    arcs = st.lists(st.tuples(node, node, amounts), min_size=1, max_size=25)
    return arcs.map(lambda rows: [list(column) for column in zip(*rows, strict=True)])


def balances(tail, head, flow):
    balance = [Fraction(0)] * 6
    for v, w, amount in zip(tail, head, flow, strict=True):
        balance[v] += Fraction(amount)
        balance[w] -= Fraction(amount)
    return balance


def is_acyclic(tail, head, flow):
    arcs = [(v, w) if x > 0 else (w, v) for v, w, x in zip(tail, head, flow, strict=True) if x]
    return nx.is_directed_acyclic_graph(nx.DiGraph(arcs))


@given(st.one_of(flows(st.integers(-2, 9)), flows(INTEGERS)))
def test_acyclic_flow_only_takes_cycles_away(network):
    tail, head, flow = network
    left = simplex.acyclic_flow(tail, head, flow).tolist()
    assert is_acyclic(tail, head, left)
    assert balances(tail, head, left) == balances(tail, head, flow)
    assert all(min(old, 0) <= new <= max(old, 0) for new, old in zip(left, flow, strict=True))


@given(flows(FLOATS))
def test_acyclic_floats_are_only_rounded_at_the_end(network):
    tail, head, flow = network
    left = simplex.acyclic_flow(tail, head, flow)
    assert is_acyclic(tail, head, left) and ((left >= 0) & (left <= flow)).all()
    for node, (new, old) in enumerate(zip(balances(tail, head, left), balances(*network), strict=True)):
        assert abs(new - old) <= 1e-15 * left[(np.array(tail) == node) | (np.array(head) == node)].sum()


def test_many_long_cycles_are_cancelled_without_walking_them():
    """Walking would take 10^10 steps."""
    length = 100_000
    tail, head = np.r_[np.arange(length), np.full(length, length)], np.r_[np.arange(length) + 1, [0] * length]
    left = simplex.acyclic_flow(tail, head, np.repeat([length + 7, 1], length))
    assert (left == np.repeat([7, 0], length)).all()


def summed(paths, tail, head, flow):
    total = [0] * len(flow)
    for path in paths:
        assert path.amount > 0 and len(set(path.nodes)) == len(path.nodes) - path.is_cycle
        for v, w, arc in zip(path.nodes[:-1], path.nodes[1:], path.arcs, strict=True):
            assert (v, w) == ((tail[arc], head[arc]) if flow[arc] > 0 else (head[arc], tail[arc]))
            total[arc] += path.amount if flow[arc] > 0 else -path.amount
    return total


@given(st.one_of(flows(st.integers(-2, 9)), flows(INTEGERS)))
def test_paths_and_cycles_add_up_to_the_flow(network):
    paths, balance = simplex.decompose_flow(*network), balances(*network)
    assert summed(paths, *network) == network[2]
    assert len(paths) <= 6 + len(network[2])
    assert all(path.is_cycle or balance[path.nodes[0]] > 0 > balance[path.nodes[-1]] for path in paths)
    order = [(path.is_cycle, -path.amount) for path in paths]
    assert order == sorted(order)


@given(flows(FLOATS))
def test_float_paths_add_up_on_every_arc(network):
    assert summed(simplex.decompose_flow(*network), *network) == pytest.approx(network[2], rel=1e-10, abs=0)


def test_rounding_makes_no_path():
    paths = simplex.decompose_flow([0, 1, 2], [2, 2, 3], [0.1, 0.2, 0.3])
    assert [path.nodes.tolist() for path in paths] == [[1, 2, 3], [0, 2, 3]]
    assert [path.amount for path in paths] == pytest.approx([0.2, 0.1], rel=1e-15)


@pytest.mark.parametrize(("large", "dtype"), [(1e13, float), (1e40, float), (1e9, np.float32)])
def test_a_small_sender_is_kept_beside_a_large_one(large, dtype):
    solution = simplex.min_cost_flow([0, 1, 2], [1, 2, 3], 1, np.array([large, 1, -1, -large], dtype))
    paths = solution.paths()
    assert sum(path.amount for path in paths if path.nodes[0] == 1) == 1
    assert sum(path.amount for path in paths if path.nodes[-1] == 2) == 1


def test_a_small_sender_is_kept_where_the_floats_still_show_it():
    paths = simplex.decompose_flow([0, 1], [1, 2], [1e14, 1e14 + 1])
    assert [(path.amount, path.nodes.tolist()) for path in paths] == [(1e14, [0, 1, 2]), (1, [1, 2])]


@given(st.lists(FLOATS, min_size=2, max_size=6))
def test_paths_account_for_every_supply(supply):
    count = len(supply)
    line = np.arange(2 * count - 1)
    paths = simplex.min_cost_flow(line, line + 1, 1, [*supply, *(-each for each in supply)]).paths()
    for end, nodes in ((0, range(count)), (-1, range(count, 2 * count))):
        found = [sum(path.amount for path in paths if path.nodes[end] == node) for node in nodes]
        assert found == pytest.approx(supply, rel=1e-10, abs=0)


def test_a_maximum_flow_of_floats_reads_as_whole_paths():
    rng = np.random.default_rng(0)
    solution = simplex.max_flow(*rng.integers(0, 50, (2, 600)), rng.random(600) ** 4, 0, 1)
    assert {(path.nodes[0], path.nodes[-1]) for path in solution.paths()} == {(0, 1)}
    assert sum(path.amount for path in solution.paths()) == pytest.approx(solution.value, rel=1e-12)


def test_a_min_cost_flow_reads_as_paths():
    solution = simplex.min_cost_flow([0, 0, 1], [1, 2, 2], [1, 5, 2], [4, 0, -4], capacity=[3, None, None])
    assert repr(solution.paths()) == "[<FlowPath: 3 along 0 -> 1 -> 2>, <FlowPath: 1 along 0 -> 2>]"


@pytest.mark.parametrize("function", [simplex.acyclic_flow, simplex.decompose_flow])
def test_empty_and_bad_flows(function):
    assert len(function([], [], [])) == 0
    with pytest.raises(simplex.InvalidProblem, match=r"flow\[1\] is inf"):
        function([0, 1], [1, 0], [1, np.inf])
    with pytest.raises(simplex.InvalidProblem, match=r"head\[0\] is -1"):
        function([0], [-1], [1])
