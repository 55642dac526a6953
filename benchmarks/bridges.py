"""Time one call through each bridge beside the call that it replaces, conversion included.

python benchmarks/bridges.py [networkx] [pulp] [pot] [scipy] [ortools] [lap]

Times are CPU seconds, CBC's process included, and the best of a few runs.
"""

import math
import os
import sys
import time

import numpy as np

from simplex.cli import families


def cpu_seconds():
    return time.process_time() + os.times().children_user + os.times().children_system


def best(call, runs, repeats):
    times = []
    for _ in range(runs):
        started = cpu_seconds()
        for _ in range(repeats):
            optimum = call()
        times.append((cpu_seconds() - started) / repeats)
    return optimum, min(times)


def race(label, peer, theirs, ours, *, peer_runs=2, repeats=1):
    ours()  # loads the compiled code
    (expected, slow), (found, fast) = best(theirs, peer_runs, repeats), best(ours, 5, repeats)
    if not math.isclose(found, expected, rel_tol=1e-7):
        sys.exit(f"{label}: {found} differs from the {expected} of {peer}")
    print(f"{label:44} {peer:>12} {slow:9.3g} s   ettree {fast:9.3g} s   {slow / fast:6.1f}×", flush=True)


def race_networkx():
    import networkx as nx

    from simplex.bridges import networkx as backend

    network, graph = families.sparse(10_000), nx.MultiDiGraph()
    graph.add_nodes_from(
        (node, {"demand": -supply}) for node, supply in enumerate(network["supply"].tolist())
    )
    arcs = zip(*(network[name].tolist() for name in ("tail", "head", "cost", "capacity")), strict=True)
    graph.add_edges_from(
        (tail, head, {"weight": cost, "capacity": limit}) for tail, head, cost, limit in arcs
    )
    race(
        "network_simplex, 10,000 nodes, 80,000 arcs",
        "networkx",
        lambda: nx.network_simplex(graph)[0],
        lambda: backend.network_simplex(graph)[0],
        peer_runs=1,
    )
    simple = nx.DiGraph(graph)
    race(
        "maximum_flow, the same network",
        "networkx",
        lambda: nx.maximum_flow(simple, 0, 1)[0],
        lambda: backend.maximum_flow(simple, 0, 1)[0],
    )


def race_pulp():
    import pulp

    from simplex.bridges._cross_check import default_solver
    from simplex.bridges.pulp import NetworkSimplex

    table, model, side = families.transport(300), pulp.LpProblem("transport"), range(300)
    supply, demand, cost = (table[name].tolist() for name in ("supply", "demand", "cost"))
    x = model.add_variable_matrix("x", (side, side), lowBound=0)
    model += pulp.lpSum(cost[i][j] * x[i][j] for i in side for j in side)
    for k in side:
        model += pulp.lpSum(x[k]) <= supply[k]
        model += pulp.lpSum(row[k] for row in x) >= demand[k]

    def solve(solver):
        model.solve(solver)
        return pulp.value(model.objective)

    peer = default_solver()
    name = peer.name.replace("COIN_CMD", "CBC")
    race("PuLP's solve, 300 × 300", name, lambda: solve(peer), lambda: solve(NetworkSimplex()))


def race_pot():
    import ot

    from simplex.bridges.pot import emd

    for side, repeats in ((10, 1000), (100, 20), (1000, 1)):
        table = families.transport(side)
        a, b = (table[name] / table[name].sum() for name in ("supply", "demand"))
        cost = np.sqrt(table["cost"])
        calls = (lambda f=f, a=a, b=b, cost=cost: np.vdot(f(a, b, cost, 10**9), cost) for f in (ot.emd, emd))
        race(f"emd, {side:,} × {side:,} floats", "POT", *calls, peer_runs=5, repeats=repeats)


def race_scipy():
    from scipy import optimize, sparse
    from scipy.sparse import csgraph

    from simplex.bridges import scipy as bridge

    def race_both(label, peer, call, **options):
        race(label, "SciPy", lambda: call(peer), lambda: call(bridge), **options)

    for side, repeats in ((8, 5000), (100, 100), (1000, 1)):
        cost = np.random.default_rng(1).random((side, side))
        label = f"linear_sum_assignment, {side:,} × {side:,}"
        race_both(label, optimize, lambda m, cost=cost: m.linear_sum_assignment(cost)[1][0], repeats=repeats)
    network, nodes = families.sparse(10_000), np.arange(10_000)
    graph = sparse.csr_array((network["capacity"], (network["tail"], network["head"])))
    race_both("maximum_flow, 10,000 nodes", csgraph, lambda m: m.maximum_flow(graph, 0, 1).flow_value)
    graph = graph + sparse.csr_array((np.full(10_000, 5000), (nodes, nodes)))
    label = "min_weight_full_bipartite_matching, the same"
    race_both(label, csgraph, lambda m: graph[m.min_weight_full_bipartite_matching(graph)].sum())


def race_ortools():
    from ortools.graph.python import min_cost_flow

    from simplex.bridges import ortools as bridge

    def solve(module):
        solver = module.SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(*map(network.get, ("tail", "head", "capacity", "cost")))
        solver.set_nodes_supplies(np.arange(10_000), network["supply"])
        solver.solve()
        return solver.optimal_cost()

    network = families.sparse(10_000)
    race("SimpleMinCostFlow, 10,000 nodes", "OR-Tools", lambda: solve(min_cost_flow), lambda: solve(bridge))


def race_lap():
    import lap

    from simplex.bridges.lap import lapjv

    for side, repeats in ((8, 5000), (100, 100)):
        cost = np.random.default_rng(1).random((side, side + 2))
        calls = (lambda f=f, cost=cost: f(cost, True, 0.7)[0] for f in (lap.lapjv, lapjv))
        race(f"lapjv with a limit, {side} × {side + 2}", "lap", *calls, repeats=repeats)


RACES = {
    "networkx": race_networkx,
    "pulp": race_pulp,
    "pot": race_pot,
    "scipy": race_scipy,
    "ortools": race_ortools,
    "lap": race_lap,
}

if __name__ == "__main__":
    for choice in sys.argv[1:] or RACES:
        RACES[choice]()
