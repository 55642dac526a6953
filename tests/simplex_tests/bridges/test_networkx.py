import importlib.metadata
import json
import math
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from simplex.bridges import networkx as backend
from tests.simplex_tests.bridges.networkx_plugin import net_inflow

ROOT = Path(__file__).parents[3]


@pytest.fixture
def python(tmp_path):
    """Runs a new interpreter in which networkx finds the backend, whether or not ettree is installed."""
    if not importlib.metadata.entry_points(group="networkx.backends", name="ettree"):
        tables = (ROOT / "pyproject.toml").read_text().split("\n\n")
        groups = [table for table in tables if table.startswith("[project.entry-points.")]
        folder = tmp_path / "ettree-0.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text("Name: ettree\nVersion: 0\n")
        (folder / "entry_points.txt").write_text(
            "\n".join(groups).replace("project.entry-points.", "").replace('"', "")
        )

    def run(*arguments, **variables):
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)]), **variables}
        command = [sys.executable, *arguments]
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout[-3000:] + result.stderr
        return result.stdout

    return run


def test_importing_networkx_stays_light_and_quiet(python):
    script = """
import sys
import networkx as nx
assert "ettree" in nx.min_cost_flow.backends
print(sorted(name for name in sys.modules if name.startswith(("simplex.", "numba", "numpy", "pulp"))))

graph = nx.DiGraph([(0, 1, {"capacity": 3})])
print(nx.maximum_flow_value(graph, 0, 1, backend="ettree"))
graph[0][1]["capacity"] = 4
print(nx.maximum_flow_value(graph, 0, 1, backend="ettree"))
print(nx.maximum_flow_value(graph, 0, 1, lambda u, v, data: 10 * data["capacity"], backend="ettree"))
graph.add_edge(1, 0, weight=3, least=2)
print(nx.network_simplex(graph, lower="least", backend="ettree"))
"""
    output = python("-W", "error::UserWarning", "-W", "error::RuntimeWarning", "-c", script)
    assert output.splitlines() == [
        "['simplex.bridges', 'simplex.bridges._networkx_info']",
        "3",
        "4",
        "40",
        "(6, {0: {1: 2}, 1: {0: 2}})",
    ]


def test_the_tests_of_networkx_pass_on_the_backend(python, tmp_path):
    folder = Path(nx.algorithms.flow.__file__).parent / "tests"
    files = [str(folder / f"test_{name}.py") for name in ("mincost", "networksimplex", "maxflow")]
    files.append(f"{folder.parents[1]}/bipartite/tests/test_matching.py::TestMinimumWeightFullMatching")
    options = [
        "-q",
        "-p",
        "no:cacheprovider",
        "-p",
        f"{__package__}.networkx_plugin",
        "--import-mode=importlib",
    ]
    python("-m", "pytest", *options, *files, NETWORKX_TEST_BACKEND="ettree", NETWORKX_FALLBACK_TO_NX="1")
    report = json.loads((tmp_path / "calls.json").read_text())
    print(report)
    assert set(report["calls"]) == set(backend.__all__)
    assert report["calls"]["network_simplex"] >= 50
    assert report["reached"] >= 60


@st.composite
def graphs(draw, kinds):
    graph = draw(st.sampled_from(kinds))()
    nodes = ["s", "t", 2, (3, 3), 4.5][: draw(st.integers(2, 5))]
    graph.add_nodes_from(draw(st.permutations(nodes)))
    node = st.sampled_from(nodes)
    optional = {"capacity": st.sampled_from([0, 1, 2, 5, 5, math.inf]), "weight": st.integers(-2, 5)}
    graph.add_edges_from(
        draw(st.lists(st.tuples(node, node, st.fixed_dictionaries({}, optional=optional)), max_size=12))
    )
    return graph


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except (nx.NetworkXException, ValueError) as error:
        return type(error)


@given(graphs([nx.DiGraph, nx.MultiDiGraph]), st.integers(0, 4))
def test_least_costs_agree_with_networkx(graph, amount):
    demands = dict.fromkeys(graph, 0) | {"s": -amount, "t": amount}
    nx.set_node_attributes(graph, demands, "demand")
    ours = outcome(backend.network_simplex, graph)
    capped = graph.copy()  # networkx can loop for ever on an unbounded problem
    for *_, data in capped.edges(data=True):
        data["capacity"] = min(data.get("capacity", math.inf), 10**4)
    theirs = outcome(nx.min_cost_flow_cost, capped)
    if theirs is nx.NetworkXUnfeasible:
        assert ours is theirs
    elif theirs < -5000:
        assert ours is nx.NetworkXUnbounded
    else:
        assert (type(ours[0]), ours[0]) == (int, theirs)
        assert net_inflow(graph, ours[1]) == (demands, theirs)


@given(graphs([nx.DiGraph, nx.Graph]))
def test_maximum_flows_and_cuts_agree_with_networkx(graph):
    theirs = outcome(nx.minimum_cut, graph, "s", "t")
    assert outcome(backend.minimum_cut, graph, "s", "t") == theirs
    if isinstance(theirs, tuple):
        value, flows = backend.maximum_flow(graph, "s", "t")
        assert value == theirs[0]
        assert net_inflow(graph, flows)[0] == dict.fromkeys(graph, 0) | {"s": -value, "t": value}


def test_a_multigraph_has_a_maximum_flow():
    graph = nx.MultiGraph([(0, 1, "a", {"capacity": 2}), (1, 0, "b", {"capacity": 3})])
    expected = {0: {1: {"a": 2, "b": 3}}, 1: {0: {"a": 0, "b": 0}}}
    assert backend.maximum_flow(graph, 0, 1) == (5, expected)


def test_floats_that_trouble_networkx_are_solved():
    graph = nx.DiGraph()
    graph.add_edge("a", "c", capacity=0.1, weight=0.7)
    graph.add_edge("b", "c", capacity=0.2, weight=1e-9)
    graph.add_edges_from([("s", "a"), ("s", "b")])
    assert backend.max_flow_min_cost(graph, "s", "c")["s"] == {"a": 0.1, "b": 0.2}
    nx.set_node_attributes(graph, {"a": -0.1, "b": -0.2, "c": 0.3}, "demand")
    assert backend.min_cost_flow_cost(graph) == pytest.approx(0.07 + 2e-10, rel=1e-12)


def test_views_and_huge_integers_are_taken():
    graph = nx.DiGraph([(0, 1, {"weight": 10**30 + 1, "capacity": 2**70}), (0, 2), (2, 1)])
    nx.set_node_attributes(graph, {0: -(2**65), 1: 2**65}, "demand")
    assert backend.min_cost_flow_cost(graph.subgraph([0, 1])) == 2**65 * (10**30 + 1)


@pytest.mark.parametrize("name", ["network_simplex", "capacity_scaling"])
@pytest.mark.parametrize("lower", [None, "least"])
def test_a_weight_of_none_forbids_its_edge(name, lower):
    graph = nx.DiGraph([(0, 1, {"weight": None}), (0, 2, {"weight": 2, "least": 1}), (2, 1)])
    nx.set_node_attributes(graph, {0: -3, 1: 3}, "demand")
    cost, flows = getattr(backend, name)(graph, lower=lower)
    assert (type(cost), cost, flows[0]) == (int, 6, {1: 0, 2: 3})
    graph[0][1]["least"] = 1
    with pytest.raises(nx.NetworkXError, match=r"edge \(0, 1\) has a lower bound"):
        getattr(backend, name)(graph, lower="least")


def test_an_infinite_decimal_makes_no_decimals_of_integers():
    graph = nx.DiGraph([(0, 1, {"capacity": Decimal("inf")}), (1, 2, {"capacity": 3})])
    assert repr(backend.maximum_flow_value(graph, 0, 2)) == "3"


def test_an_algorithm_of_networkx_is_known_without_its_dispatcher():
    graph = nx.DiGraph([(0, 1, {"capacity": 3})])
    assert backend.maximum_flow_value(graph, 0, 1, flow_func=nx.flow.dinitz.orig_func) == 3


def test_errors_say_why():
    graph = nx.DiGraph([("Lyon", "Turin", {"capacity": 3})])
    nx.set_node_attributes(graph, {"Lyon": -4, "Turin": 4}, "demand")
    with pytest.raises(nx.NetworkXUnfeasible, match=r"no flow satisfies all node demands.*(Lyon|Turin)"):
        backend.min_cost_flow(graph)
    graph["Lyon"]["Turin"]["weight"] = math.nan
    with pytest.raises(nx.NetworkXError, match="nan"):
        backend.min_cost_flow(graph)
    with pytest.raises(NotImplementedError):
        backend.maximum_flow(graph, "Lyon", "Turin", flow_func=nx.flow.edmonds_karp, cutoff=1)


UNITS = [1, 0.25, 1.0, Fraction(1, 3), Decimal("0.1"), sys.maxsize, 10**30]


def in_units(graph, unit, *names):
    for *_, data in [*graph.edges(data=True), *graph.nodes(data=True)]:
        data.update({name: data[name] * unit for name in names if abs(data.get(name, math.inf)) != math.inf})


@settings(max_examples=200)
@given(
    graphs([nx.DiGraph, nx.MultiDiGraph]),
    st.sampled_from(["network_simplex", "capacity_scaling"]),
    st.sampled_from(UNITS),
    st.sampled_from([(2, -2), (2, -2), (4, -4), (0, 0), (1, 0), (math.inf, -math.inf)]),
    st.sampled_from([{}, {}, {"capacity": 0, "weight": math.inf}, {"capacity": -1}, {"weight": math.inf}]),
)
def test_cheapest_flows_agree_with_networkx_in_value_type_and_error(graph, name, unit, demands, odd):
    for *_, data in graph.edges(data=True):
        if (
            data.get("weight", 0) < 0 and name == "network_simplex"
        ):  # it can loop for ever on an endless cycle
            data["capacity"] = min(data.get("capacity", 9), 9)
        data.setdefault("weight", 1)
    graph.add_edge("s", "t", **{"weight": 3, "capacity": 4} | odd)
    graph.add_edge(
        "t", "s", weight=9, capacity=1
    )  # `capacity_scaling` ignores the demands if no edge is open
    assume(not (isinstance(unit, Decimal) and odd == {"weight": math.inf}))  # it mixes them with floats
    nx.set_node_attributes(graph, dict(zip("ts", demands, strict=True)), "demand")
    in_units(graph, unit, "weight", *(["capacity", "demand"] if name == "network_simplex" else []))
    ours, theirs = (outcome(getattr(module, name), graph) for module in (backend, nx))
    if isinstance(theirs, type):
        assert ours is theirs
        return
    assert ours[0] == theirs[0]
    assert type(ours[0]) is type(theirs[0]) or not theirs[0]
    priced = graph.copy()
    for *_, data in priced.edges(data=True):
        data["weight"] = 0 if data["weight"] == math.inf else data["weight"]
        data["capacity"] = max(data.get("capacity", math.inf), 0)
    assert net_inflow(priced, ours[1]) == net_inflow(priced, theirs[1])


@settings(max_examples=200)
@given(graphs([nx.DiGraph, nx.Graph]), st.sampled_from(UNITS))
def test_maximum_flows_agree_with_networkx_in_value_type_and_shape(graph, unit):
    in_units(graph, unit, "capacity")
    ours, theirs = (outcome(module.maximum_flow, graph, "s", "t") for module in (backend, nx))
    assert outcome(backend.minimum_cut, graph, "s", "t") == outcome(nx.minimum_cut, graph, "s", "t")
    if isinstance(theirs, type):
        assert ours is theirs
        return
    value, flows = ours
    assert value == theirs[0] == sum(flows["s"].values())
    assert {type(x) for x in (value, *(x for row in flows.values() for x in row.values())) if x} <= {
        type(unit)
    }
    assert not any(flows["t"].values())
    assert not any(amount and flows[v].get(u) for u in flows for v, amount in flows[u].items())


@given(st.integers(0, 10**9), st.sampled_from([1, 0.1, 10**30]))
def test_no_road_is_used_both_ways(seed, unit):
    rng = np.random.default_rng(seed)
    arcs = [
        (u, v, {"capacity": int(c) * unit + int(rng.choice(2))}) for u, v, c in rng.integers(9, size=(70, 3))
    ]
    graph = nx.MultiDiGraph(arcs)
    graph.add_nodes_from([0, 1])
    value, flows = backend.maximum_flow(graph, 0, 1)
    total = {(u, v): sum(keyed.values()) for u in flows for v, keyed in flows[u].items()}
    assert not any(amount and total.get((v, u)) for (u, v), amount in total.items())
    assert net_inflow(graph, flows)[0][1] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("unit", UNITS)
def test_the_cheapest_maximum_flow_has_the_type_of_the_capacities(unit):
    graph = nx.DiGraph([(0, 1, {"capacity": 3, "weight": 2}), (1, 2, {"capacity": 1, "weight": 1})])
    in_units(graph, unit, "capacity", "weight")
    flows = backend.max_flow_min_cost(graph, 0, 2)
    assert (flows, type(flows[0][1])) == (nx.max_flow_min_cost(graph, 0, 2), type(unit))
    assert nx.cost_of_flow(graph, flows) == 3 * unit * unit


def test_a_function_gives_the_capacities_and_may_hide_an_edge():
    def capacity(u, v, data):
        assert (u, v) in [(0, 1), (0, 2), (1, 2)]
        return data.get("lanes")

    graph = nx.Graph([(0, 1, {"lanes": 4}), (2, 1, {"lanes": 5}), (0, 2), (1, 1)])
    assert backend.minimum_cut(graph, 2, 0, capacity) == (4, ({1, 2}, {0}))


def test_the_options_of_a_flow_func_are_judged_as_in_networkx():
    graph = nx.DiGraph([(0, 1, {"capacity": 3})])
    for options in (
        {"flow_func": nx.flow.shortest_augmenting_path, "two_phase": True},
        {"flow_func": nx.flow.preflow_push, "global_relabel_freq": 2},
        {"flow_func": nx.flow.preflow_push, "global_relabel_freq": -1},
        {"flow_func": nx.flow.dinitz, "cutoff": None},
        {"flow_func": "dinitz"},
        {"cutoff": 1},
    ):
        ours, theirs = (outcome(partial(m.maximum_flow, **options), graph, 0, 1) for m in (backend, nx))
        assert ours == theirs


@pytest.mark.parametrize("bad", [math.nan, "12", [1, 2], 1j, Decimal("NaN")], ids=repr)
@pytest.mark.parametrize("name", ["capacity", "weight", "least", "demand"])
def test_a_bad_number_is_reported_by_its_edge_or_node(name, bad):
    graph = nx.MultiDiGraph([("Bern", "Ulm", "road", {}), ("Ulm", "Lyon", "rail", {name: bad})])
    graph.nodes["Lyon"][name] = bad
    place = "node 'Lyon'" if name == "demand" else r"edge \('Ulm', 'Lyon', 'rail'\)"
    calls = [partial(backend.min_cost_flow, lower="least"), partial(backend.capacity_scaling, lower="least")]
    if name == "capacity":
        calls += [backend.capacity_scaling, partial(backend.minimum_cut, _s="Bern", _t="Lyon")]
    for call in calls:
        with pytest.raises(nx.NetworkXError, match=f"of {place} is"):
            call(graph)


@given(graphs([nx.DiGraph, nx.MultiDiGraph]), st.randoms(use_true_random=False))
def test_lower_bounds_agree_with_networkx_on_the_shifted_graph(graph, rng):
    nx.set_node_attributes(graph, dict.fromkeys(graph, 0) | {"s": -1, "t": 1}, "demand")
    for *_, data in graph.edges(data=True):
        data.update(capacity=min(data.get("capacity", 9), 9), least=rng.choice([0, 0, 0, 1, 2, -1]))
    shifted, fixed = graph.copy(), 0
    for tail, head, data in shifted.edges(data=True):
        shifted.nodes[tail]["demand"] += data["least"]
        shifted.nodes[head]["demand"] -= data["least"]
        data["capacity"] -= data["least"]
        fixed += data["least"] * data.get("weight", 0)
    theirs = outcome(nx.min_cost_flow_cost, shifted)
    ours = outcome(partial(backend.min_cost_flow_cost, lower="least"), graph)
    assert ours == (theirs if isinstance(theirs, type) else theirs + fixed)


@settings(max_examples=200)
@given(
    st.sampled_from([nx.Graph, nx.DiGraph]),
    st.dictionaries(
        st.tuples(st.sampled_from("abc"), st.integers(0, 2)),
        st.sampled_from([None, 0, 2, -1, 0.5, 7, 7, 3, math.inf]),
    ),
    st.sampled_from([None, "abc", "ab", [0, 1, 2]]),
)
def test_full_matchings_agree_with_networkx(kind, weights, top):
    graph = kind((*edge, {} if weight is None else {"weight": weight}) for edge, weight in weights.items())
    ours, theirs = (outcome(m.minimum_weight_full_matching, graph, top) for m in (backend, nx.bipartite))
    if isinstance(theirs, type):
        assert ours is theirs
        return
    assert len(ours) == len(theirs)
    assert all(ours[ours[node]] == node for node in ours)
    costs = [
        sum(w for u, v, w in graph.edges(data="weight", default=1) if m.get(u) == v) for m in (ours, theirs)
    ]
    assert costs[0] == costs[1]
