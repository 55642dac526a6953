"""Time one call through each bridge beside the call that it replaces, conversion included.

python benchmarks/bridges.py [networkx] [pulp] [pot]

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


RACES = {"networkx": race_networkx, "pulp": race_pulp, "pot": race_pot}

if __name__ == "__main__":
    for choice in sys.argv[1:] or RACES:
        RACES[choice]()
