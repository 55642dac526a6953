import csv
import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simplex
from simplex._engine.contract import CutNetwork
from simplex._engine.control import Control
from simplex._engine.maxflow import default
from simplex.maxflow import ExactMaxFlow

METHODS = simplex.MaxFlowProblem.methods
each_method = pytest.mark.parametrize("method", METHODS)


@st.composite
def networks(draw, capacities):
    nodes = draw(st.integers(2, 7))
    node = st.integers(0, nodes - 1)
    arcs = draw(st.lists(st.tuples(node, node, capacities), min_size=nodes, max_size=30))
    return simplex.MaxFlowProblem(*map(list, zip(*arcs, strict=True)), 0, nodes - 1, nodes=nodes)


def smallest_minimum_cut(problem):
    """Its exact capacity and its nodes, by trying every cut."""
    arcs = list(zip(problem.tail, problem.head, problem.exact.capacity.tolist(), strict=True))

    def capacity(cut):
        crossing = [limit for v, w, limit in arcs if v in cut and w not in cut]
        return math.inf if None in crossing else sum(crossing)

    inner = range(1, problem.nodes - 1)
    cuts = [[0, *rest] for size in range(problem.nodes - 1) for rest in itertools.combinations(inner, size)]
    return capacity(cut := min(cuts, key=capacity)), cut


def attempt(problem, **options):
    try:
        return simplex.solve(problem, **options)
    except simplex.Unbounded as failure:
        return failure


@given(networks(st.sampled_from([0, 1, 1, 2, 3, 7, 100, None])))
def test_all_methods_agree_with_pulp(problem):
    outcomes = [attempt(problem, method=method) for method in METHODS]
    outcomes += [attempt(problem, method="simplex", sequence=kind) for kind in ("treap", "blocked")]
    assert simplex.cross_check(problem, outcomes[0])
    assert len({getattr(outcome, "value", None) for outcome in outcomes}) == 1
    for outcome in outcomes:
        outcome.verify()


NUMBERS = {
    "near int64": st.builds(lambda bits, off: 2**bits + off, st.integers(58, 62), st.integers(-2, 2)),
    "huge": st.builds(lambda k, power, off: k * 10**power + off, *(st.integers(0, n) for n in (3, 60, 3))),
    "floats": st.builds(lambda x, power: x * 10.0**power, st.floats(0, 10), st.integers(-18, 25)),
    "any float": st.floats(0, allow_infinity=False, max_value=1e306),
    "fractions": st.fractions(0, 100, max_denominator=1000),
}


@pytest.mark.parametrize("kind", NUMBERS)
@settings(max_examples=60)
@given(data=st.data())
def test_any_numbers_give_the_exact_value_and_the_smallest_cut(kind, data):
    problem = data.draw(networks(st.one_of(NUMBERS[kind], NUMBERS[kind], st.none())))
    value, cut = smallest_minimum_cut(problem)
    for method in METHODS:
        outcome = attempt(problem, method=method)
        outcome.verify()
        if value == math.inf:
            assert isinstance(outcome, simplex.Unbounded)
        else:
            assert (outcome.exact.value, outcome.cut.tolist()) == (value, cut)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("supply", [1.0, 1e9, 1e25, math.inf])
def test_many_float_capacities_are_within_the_promised_error(dtype, supply):
    rng, nodes, arcs = np.random.default_rng(0), 100, 3000
    tail, head = np.c_[rng.integers(0, nodes, (2, arcs)), [nodes, 0]]
    capacity = np.r_[rng.random(arcs) ** 8, 1000 * supply].astype(dtype)
    solution = simplex.max_flow(tail, head, capacity, nodes, 1)
    solution.verify()
    fractions = [Fraction(x) if math.isfinite(x) else None for x in capacity.tolist()]
    exact = simplex.max_flow(tail, head, fractions, nodes, 1).exact.value
    assert 0 <= exact - solution.exact.value <= exact / 10**12
    assert solution.flow.dtype == np.float64 and (solution.flow <= capacity).all()


def test_results_have_the_type_of_the_capacities():
    def solved(capacity):
        solution = simplex.max_flow([0, 0, 1], [1, 1, 2], capacity, 0, 2)
        return solution.value, type(solution.value), solution.flow.tolist()

    assert solved([1, 2, math.inf]) == (3, int, [1, 2, 3])
    assert solved([2**62, 2**62, 2**63 - 1]) == (2**63, int, [2**62, 2**62, 2**63])
    assert solved([Decimal("0.1"), Decimal("0.2"), 1]) == (0.3, float, [0.1, 0.2, 0.3])
    assert solved([1e25, 0.01, None]) == (1e25, float, [1e25, 0.01, 1e25])


@each_method
def test_the_worked_example_of_ridas_thesis(method):
    """Its Tables VII and VIII give the arcs, and the capacities of those that fill. The rest are 9."""
    arcs = {
        "sa": 9,
        "sb": 9,
        "ac": 9,
        "ad": 4,
        "bc": 9,
        "be": 1,
        "bf": 2,
        "ce": 3,
        "dt": 9,
        "ef": 9,
        "et": 3,
        "ft": 9,
    }
    names = "sabcdeft"
    tail, head = ([names.index(arc[end]) for arc in arcs] for end in (0, 1))
    solution = simplex.max_flow(tail, head, list(arcs.values()), 0, 7, method=method)
    assert solution.value == 10
    assert [names[node] for node in solution.cut] == list("sabc")
    assert [list(arcs)[arc] for arc in solution.cut_arcs] == ["ad", "be", "bf", "ce"]
    assert sum(path.amount for path in solution.paths()) == 10
    assert {(path.nodes[0], path.nodes[-1]) for path in solution.paths()} == {(0, 7)}


@each_method
def test_public_files(public, method):
    with open(public / "manifest.tsv") as manifest:
        rows = [row for row in csv.DictReader(manifest, delimiter="\t") if row["format"] == "dimacs-max"]
    assert rows
    for row in rows:
        solution = simplex.solve(simplex.read(public / row["path"]), method=method)
        solution.verify()
        assert solution.value == int(row["answer"]), row["path"]


@each_method
def test_a_network_without_arcs_or_without_a_path(method):
    empty = simplex.max_flow([], [], [], 3, 1, method=method)
    assert (empty.value, empty.cut.tolist(), empty.paths(), empty.problem.nodes) == (0, [3], [], 4)
    assert simplex.max_flow([1, 0], [0, 2], None, 0, 1, method=method).cut.tolist() == [0, 2]


def test_an_unlimited_path_is_named():
    with pytest.raises(simplex.Unbounded, match="well -> pump -> town") as caught:
        simplex.max_flow([1, 0, 0], [2, 2, 1], [None, 5, None], 0, 2, node_names=["well", "pump", "town"])
    assert caught.value.cycle.tolist() == [2, 0, 3]


@each_method
def test_the_time_limit_holds(method):
    rng = np.random.default_rng(0)
    tail, head = np.repeat(np.arange(60_000), 4), np.repeat(np.arange(60_000) // 300 + 1, 4) * 300
    head = np.minimum(head + rng.integers(0, 300, len(head)), 60_000)
    tail[tail < 300] = 0
    with pytest.raises(simplex.TimeLimit):
        simplex.max_flow(tail, head, rng.integers(1, 1000, len(head)), 0, 60_000, method=method, time_limit=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sink": 0}, "both node 0"),
        ({"sink": -1}, "sink is -1"),
        ({"sink": 0.5}, "sink is not a whole number"),
        ({"source": "01"}, "source is .* one node"),
        ({"source": "s"}, "source is 's'"),
        ({"nodes": 2}, r"head\[1\] is 2, but the nodes are 0 to 1"),
        ({"nodes": 10**12}, "more than the limit"),
        ({"nodes": 2.5}, "nodes is 2.5"),
        ({"nodes": 4, "node_names": "abc"}, "node_names has 3 entries"),
        ({"head": [1]}, "head has 1 entries where 2"),
        ({"capacity": [1, -1]}, r"arc 1 \(from node 1 to node 2\), -1, is negative"),
        ({"capacity": [1, math.nan]}, r"capacity\[1\] is nan"),
        ({"method": "premultiplier"}, "must be one of 'push_relabel', 'simplex', 'dinic'"),
    ],
)
def test_bad_input_is_refused_with_its_place(change, message):
    with pytest.raises(simplex.InvalidProblem, match=message):
        simplex.max_flow(
            **{"tail": [0, 1], "head": [1, 2], "capacity": [1, 1], "source": 0, "sink": 2} | change
        )


@pytest.mark.parametrize(
    ("value", "flow", "cut", "message"),
    [
        (6, [4, 2, 4], [0, 1], "out of its bounds"),
        (1, [-1, 2, -1], [0, 1], "out of its bounds"),
        (5, [4, 2, 3], [0, 1], "node 1 differ by 1"),
        (6, [3, 2, 3], [0, 1], "receives 5, not 6"),
        (4, [2, 2, 2], [0, 1], "can carry 5"),
        (5, [3, 2, 3], [0], "unlimited arc"),
        (5, [3, 2, 3], [0, 1, 2], "does not part"),
    ],
)
def test_verify_rejects_a_wrong_answer(value, flow, cut, message):
    problem = simplex.MaxFlowProblem([0, 0, 1], [1, 2, 2], [None, 2, 3], 0, 2)
    exact = ExactMaxFlow(value, simplex.Numbers(np.array(flow)))
    with pytest.raises(simplex.VerificationError, match=message):
        simplex.MaxFlowSolution(problem, exact, np.array(cut), 0).verify()


@pytest.mark.parametrize(("name", "wrong"), [("value", 0.75), ("flow", np.array([0.75]))])
def test_verify_rejects_an_edited_solution(name, wrong):
    solution = pickle.loads(pickle.dumps(simplex.max_flow([0], [1], [0.5], 0, 1)))
    solution.verify()
    setattr(solution, name, wrong)
    with pytest.raises(simplex.VerificationError):
        solution.verify()


@pytest.mark.parametrize("share", [1, 0.05])
def test_a_long_path_that_is_cut_off_takes_linear_work(share):
    """Its orphans would raise each other a level at a time. Idle arcs let the trees follow it to its end."""
    nodes, control = 400_000, Control()
    tail = np.arange(int(nodes * share), dtype=np.int32)
    idle = np.arange(len(tail) + 1, nodes, dtype=np.int32)
    ends = np.r_[tail, idle], np.r_[tail + 1, idle + 1]
    network = CutNetwork(*ends, np.ones(len(ends[0]), np.int64), nodes + 1, 0, len(tail))
    assert default.solve(network, control, with_trees=True).value == 1
    assert control.runtime["done"][0] < 200 * nodes
