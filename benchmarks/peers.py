"""The solvers that a user would pick instead. Each returns (optimum, seconds in the solver).

Needs g++, Debian's liblemon-dev, and ortools, POT and scipy from PyPI.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from simplex.cli.families import as_network

LIMIT = 30  # seconds for one solve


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


def ortools(problem):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    network, solver = as_network(problem), SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(
        network["tail"], network["head"], network["capacity"], network["cost"]
    )
    solver.set_nodes_supplies(np.arange(len(network["supply"])), network["supply"])
    start = time.perf_counter()
    status = solver.solve()
    seconds = time.perf_counter() - start
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools: {status}")
    return solver.optimal_cost(), seconds


def pot(table):
    import ot

    supply, demand, cost = (table[name].astype(float) for name in ("supply", "demand", "cost"))
    start = time.perf_counter()
    _, log = ot.emd(supply, demand, cost, numItermax=10**9, log=True)
    return round(log["cost"]), time.perf_counter() - start


def scipy_lsa(table):
    from scipy.optimize import linear_sum_assignment

    cost = table["cost"].astype(float)
    start = time.perf_counter()
    pairs = linear_sum_assignment(cost)
    return int(table["cost"][pairs].sum()), time.perf_counter() - start


def rivals(problem):
    """The peers that can take this problem."""
    if "demand" not in problem:
        return [lemon_simplex, lemon_scaling, ortools]
    unit = (problem["supply"] == 1).all() and (problem["demand"] == 1).all()
    return [pot, lemon_simplex, *([scipy_lsa] if unit else [])]
