"""The instances of the race. The public ones need ETTREE_PUBLIC to name their folder."""

import os
from pathlib import Path

import numpy as np

import simplex
from simplex.cli import families

PUBLIC = os.environ.get("ETTREE_PUBLIC")


def dimacs(path):
    """A DIMACS `min` file with integer costs, finite capacities and no lower bounds, as all peers take."""
    problem = simplex.read(path)
    return {
        name: getattr(problem, name).astype(np.int64)
        for name in ("tail", "head", "cost", "capacity", "supply")
    }


def images(*names):
    """Two DOTmark images, with the squared distance between pixels as the cost."""
    a, b = (np.loadtxt(Path(PUBLIC, "ot/dotmark", name), np.int64, delimiter=",") for name in names)
    y, x = np.indices(a.shape).reshape(2, -1)
    return {"supply": a.ravel(), "demand": b.ravel(), "cost": (x[:, None] - x) ** 2 + (y[:, None] - y) ** 2}


def shuffled(problem, seed):
    """The same problem with its nodes renumbered at random, and its arcs sorted by their new tails."""
    rng = np.random.default_rng(seed)
    order = rng.permutation(len(problem["supply"]))
    if "demand" in problem:
        columns = rng.permutation(len(problem["demand"]))
        cost = problem["cost"][np.ix_(order, columns)]
        return {"supply": problem["supply"][order], "demand": problem["demand"][columns], "cost": cost}
    name = np.argsort(order)
    renamed = problem | {"tail": name[problem["tail"]], "head": name[problem["head"]]}
    arcs = np.argsort(renamed["tail"], kind="stable")
    return {key: values[order if key == "supply" else arcs] for key, values in renamed.items()}


def solve(problem):
    return (simplex.transport if "demand" in problem else simplex.min_cost_flow)(**problem)


def _public(name):
    return lambda seed: dimacs(Path(PUBLIC, "dimacs_min", name))


SUITE = {
    "sparse-4k": lambda seed: families.sparse(2**12, seed=seed),
    "dense-8k": lambda seed: families.sparse(2**13, 90, seed),
    "grid-90k": lambda seed: families.grid(300, 300, seed),
    "planning-100k": lambda seed: families.planning(100_000, seed),
    "corridor-50k": lambda seed: families.corridor(25_000, 2, seed),
    "transport-2k": lambda seed: families.transport(2000, seed),
    "assignment-2k": lambda seed: families.assignment(2000, seed),
}
if PUBLIC:
    SUITE |= {
        "netgen-64k": _public("generated_netgen_8_16a.min.xz"),
        "goto-4k": _public("generated_goto_8_12a.min.xz"),
        "road-dc": _public("gleave_road_flow_01_DC_a.min.xz"),
        "cluster-29k": _public("flowlessly_graph_1000m_64j_100t_10p.in.xz"),
        "fleet-5k": _public("pdegenhardt_AURV19V6.min.xz"),
        "dotmark-64": lambda seed: images("ClassicImages/data64_1001.csv", "ClassicImages/data64_1003.csv"),
    }
