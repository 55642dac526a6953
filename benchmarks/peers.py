"""The solvers that a user would pick instead. Each returns (optimum, seconds in the solver).

Needs g++, Debian's liblemon-dev, and from PyPI: ortools, POT, scipy, laprust, lapcpp, pylmcf, PyMaxflow.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from simplex.cli.families import as_network

LIMIT = 30  # seconds for one solve


def kind(problem):
    for key, name in ("source", "cut"), ("x", "points"), ("tail", "network"), ("demand", "table"):
        if key in problem:
            return name
    return "assignment"


def _clocked(function, *args, **options):
    start = time.perf_counter()
    result = function(*args, **options)
    return result, time.perf_counter() - start


def _lemon(problem, method):
    source = Path(__file__).with_name("lemon_main.cpp")
    binary = source.parent.parent / "build" / "lemon"
    if not binary.exists():
        binary.parent.mkdir(exist_ok=True)
        flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-w"]
        subprocess.run(["g++", *flags, source, "-o", binary, "-llemon"], check=True)
    network = as_network(problem)
    size = [len(network["supply"]), len(network["tail"])]
    arrays = [network[name] for name in ("tail", "head", "cost", "capacity", "supply")]
    with tempfile.NamedTemporaryFile() as file:
        np.concatenate([size, *arrays]).tofile(file.name)
        try:
            optimum, seconds = subprocess.check_output([binary, file.name, method], timeout=LIMIT).split()
        except subprocess.TimeoutExpired:
            return None, LIMIT
    return int(optimum), float(seconds)


def lemon_simplex(problem):
    return _lemon(problem, "simplex")


def lemon_scaling(problem):
    return _lemon(problem, "scaling")


def pylmcf(network):
    """LEMON as Python reaches it, with the building of its graph."""
    from pylmcf import Graph

    order = np.lexsort((network["head"], network["tail"]))
    tail, head, cost, capacity = (network[name][order] for name in ("tail", "head", "cost", "capacity"))

    def solve():
        graph = Graph(len(network["supply"]), tail, head)
        graph.set_node_supply(network["supply"])
        graph.set_edge_costs(cost)
        graph.set_edge_capacities(capacity)
        graph.solve()
        return graph.total_cost()

    return _clocked(solve)


def _ortools(solver, *args):
    status, seconds = _clocked(solver.solve, *args)
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools: {status}")
    return seconds


def ortools(problem):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    network, solver = as_network(problem), SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(
        network["tail"], network["head"], network["capacity"], network["cost"]
    )
    solver.set_nodes_supplies(np.arange(len(network["supply"])), network["supply"])
    seconds = _ortools(solver)
    return solver.optimal_cost(), seconds


def ortools_assignment(problem):
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    network, solver = as_network(problem), SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(network["tail"], network["head"] - len(network["supply"]) // 2, network["cost"])
    seconds = _ortools(solver)
    return solver.optimal_cost(), seconds


def ortools_cut(cut):
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(cut["tail"], cut["head"], cut["capacity"])
    seconds = _ortools(solver, cut["source"], cut["sink"])
    return solver.optimal_flow(), seconds


def pymaxflow(cut):
    """Boykov and Kolmogorov's code, with the building of its graph. It gets opposite arcs paired."""
    from maxflow import GraphInt

    tail, head, capacity, source, sink = (
        cut[name] for name in ("tail", "head", "capacity", "source", "sink")
    )
    nodes, inner = max(tail.max(), head.max()) + 1, (tail != source) & (head != sink)
    given = np.bincount(head[tail == source], capacity[tail == source], nodes).astype(np.int64)
    taken = np.bincount(tail[head == sink], capacity[head == sink], nodes).astype(np.int64)
    tail, head, capacity = tail[inner], head[inner], capacity[inner]
    pairs, edge = np.unique(np.minimum(tail, head) * nodes + np.maximum(tail, head), return_inverse=True)
    forth, back = (np.bincount(edge, capacity * way).astype(np.int64) for way in (tail < head, tail > head))
    low, high = np.divmod(pairs, nodes)

    def solve():
        graph = GraphInt(nodes, len(pairs))
        graph.add_grid_tedges(graph.add_nodes(nodes), given, taken)
        graph.add_edges(low, high, forth, back)
        return graph.maxflow()

    return _clocked(solve)


def pot(table):
    import ot

    supply, demand, cost = (table[name].astype(float) for name in ("supply", "demand", "cost"))
    return _clocked(ot.emd2, supply, demand, cost, numItermax=10**9)


def pot_points(points):
    import ot

    x, y, supply, demand = (points[name].astype(float) for name in ("x", "y", "supply", "demand"))
    if x.shape[1] == 1:
        (_, log), seconds = _clocked(ot.emd_1d, x, y, supply, demand, dense=False, log=True)
        return log["cost"], seconds
    return _clocked(lambda: ot.emd2(supply, demand, ot.dist(x, y), numItermax=10**9))


def scipy_lsa(table):
    from scipy.optimize import linear_sum_assignment

    cost = table["cost"].astype(float)
    pairs, seconds = _clocked(linear_sum_assignment, cost)
    return cost[pairs].sum(), seconds


def _jonker_volgenant(module, cost):
    (total, _, _), seconds = _clocked(module.lapjv, cost.astype(float), extend_cost=True)
    return total, seconds


def laprust(table):
    return _jonker_volgenant(__import__("laprust"), table["cost"])


def lapcpp(table):
    return _jonker_volgenant(__import__("lapcpp"), table["cost"])


def _is_pairing(network):
    left = len(network["supply"]) // 2
    sides = (network["tail"] < left).all() and (network["head"] >= left).all()
    return sides and (network["supply"][:left] == 1).all() and (network["supply"][left:] == -1).all()


def rivals(problem, small=False):
    """The peers that can take this problem, the likeliest winner first. A small one must be a Python call."""
    match kind(problem):
        case "cut":
            return [pymaxflow, ortools_cut]
        case "points":
            return [pot_points]
        case "assignment":
            return [laprust, lapcpp, scipy_lsa]
        case "network" if small:
            return [pylmcf]
        case "network":
            return [ortools_assignment] * int(_is_pairing(problem)) + [lemon_simplex, ortools, lemon_scaling]
    if (problem["supply"] == 1).all() and (problem["demand"] == 1).all():
        return [laprust, lapcpp, scipy_lsa] + [ortools_assignment, pot, lemon_simplex] * (not small)
    if small:
        return [pot]
    return [ortools] * (min(problem["cost"].shape) < 100) + [lemon_simplex, pot]
