"""The groups of instances in the race. The public ones need ETTREE_PUBLIC to name their folder."""

import os
from functools import partial
from pathlib import Path

import numpy as np
from models import cuts, networks, tables, unseen, variety
from peers import kind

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
    if kind(problem) in ("assignment", "points"):
        return problem
    rng = np.random.default_rng(seed)
    order = rng.permutation(problem["sink"] + 1 if "sink" in problem else len(problem["supply"]))
    if "demand" in problem:
        columns = rng.permutation(len(problem["demand"]))
        cost = problem["cost"][np.ix_(order, columns)]
        return {"supply": problem["supply"][order], "demand": problem["demand"][columns], "cost": cost}
    name = np.argsort(order)
    renamed = problem | {
        key: name[problem[key]] for key in problem.keys() & {"tail", "head", "source", "sink"}
    }
    arcs = np.argsort(renamed["tail"], kind="stable")
    return {
        key: each[order if key == "supply" else arcs] if each.ndim else each for key, each in renamed.items()
    }


def function_for(problem):
    return {
        "network": simplex.min_cost_flow,
        "cut": simplex.max_flow,
        "table": simplex.transport,
        "assignment": simplex.assignment,
        "points": simplex.transport_points,
    }[kind(problem)]


def solve(problem):
    return function_for(problem)(**problem)


def _public(name):
    return lambda seed: dimacs(Path(PUBLIC, "dimacs_min", name))


CLASSIC = {
    "sparse-4k": lambda seed: families.sparse(2**12, seed=seed),
    "dense-8k": lambda seed: families.sparse(2**13, 90, seed),
    "grid-90k": lambda seed: families.grid(300, 300, seed),
    "planning-100k": lambda seed: families.planning(100_000, seed),
    "corridor-50k": lambda seed: families.corridor(25_000, 2, seed),
    "transport-2k": lambda seed: families.transport(2000, seed),
    "assignment-2k": lambda seed: families.assignment(2000, seed),
}
NETWORKS = {
    "tracking-60k": partial(networks.tracking, 600, 100),
    "unwrapping-512": partial(networks.unwrapping, 512),
    "vehicles-2k": partial(networks.vehicles, 2000),
    "caching-50k": partial(networks.caching, 50_000),
    "legalisation-100k": partial(networks.legalisation, 100_000),
    "matching-10k": partial(networks.matching, 2000, 8000),
    "evacuation-58k": partial(networks.evacuation, 24, 100),
    "vision-40": partial(networks.vision, 40),
    "grid-distance-256": partial(networks.grid_distance, 256),
    "sparse-pairing-50k": partial(networks.sparse_pairing, 50_000, 16),
}
CUTS = {
    "segmentation-1k": partial(cuts.segmentation, (1000, 1000)),
    "segmentation-80": partial(cuts.segmentation, (80, 80, 80)),
    "open-pit-576k": partial(cuts.open_pit, 120, 40),
}
TABLES = {
    "clustering-30k": partial(tables.equal_clusters, 30_000, 30),
    "clustering-tall": partial(tables.equal_clusters, 100_000, 8),
    "minibatch-2k": partial(tables.noise_and_data, 2048),
    "dispatch-3k": partial(tables.taxis, 3000),
    "pair-matching-2k": partial(tables.controls, 2000, 8000),
    "ratings-4k": partial(tables.scores, 4000, 100),
    "few-choosers": partial(tables.uniform, 20, 50_000),
    "similarities-1k": partial(tables.affinities, 1000),
    "embeddings-1k": partial(tables.vectors, 1000, 768),
    "line-100k": partial(tables.samples, 100_000),
}
SMALL = {
    "assignment-8": partial(tables.uniform, 8, 8),
    "assignment-50": partial(tables.scores, 50, 10**6),
    "boxes-100": partial(tables.overlaps, 100),
    "minibatch-256": lambda seed: {"cost": tables.noise_and_data(256, seed)["cost"] / 1000},
    "word-mover-40": partial(tables.two_texts, 40),
    "transport-200": lambda seed: tables.normalised(families.transport(200, seed)),
    "network-200": partial(families.sparse, 50, 4),
}
VARIETY = {
    "debts-40k": partial(variety.debts, 40_000),
    "hierarchy-40k": partial(variety.hierarchy, 40_000),
    "dense-units-1k": partial(variety.dense_units, 1200),
    "exchanges-30k": partial(variety.exchanges, 30_000),
    "deliveries-50k": partial(variety.deliveries, 50_000),
    "reviewers-5k": partial(variety.reviewers, 5000),
    "supply-chain-52": partial(variety.supply_chain, 52),
    "rounding-600": partial(variety.rounding, 600),
    "layering-50k": partial(variety.layering, 50_000),
    "postman-300": partial(variety.postman, 300),
    "disjoint-routes-300": partial(variety.disjoint_routes, 300),
    "bookings-100k": partial(variety.bookings, 100_000),
    "adverts-50k": partial(variety.adverts, 50_000),
    "mesh-250": partial(variety.mesh, 250),
    "congestion-80": partial(variety.congestion, 80),
    "couriers-30k": partial(variety.couriers, 30_000),
    "staffing-30k": partial(variety.staffing, 30_000, 30_000),
    "staffing-spare": partial(variety.staffing, 30_000, 33_000),
    "offers-1200k": partial(variety.offers, 1_200_000),
}
MORE_CUTS = {
    "bipartite-200k": partial(cuts.bipartite, 200_000),
    "layers-400": partial(cuts.layers, 400),
    "densest-100k": partial(cuts.densest, 100_000),
    "labels-200k": partial(cuts.labels, 200_000),
    "traffic-500": partial(cuts.traffic, 500),
}
UNSEEN = {
    "school-choice-60k": partial(unseen.school_choice, 60_000),
    "bicycles-30k": partial(unseen.bicycles, 30_000),
    "reservoirs-4k": partial(unseen.reservoirs, 4000),
    "shifts-30k": partial(unseen.shifts, 30_000),
    "containers-600": partial(unseen.containers, 600, 52),
    "aircraft-60k": partial(unseen.aircraft, 60_000),
    "isotonic-250": partial(unseen.isotonic, 250),
    "path-cover-40k": partial(unseen.path_cover, 40_000),
    "influence-50k": partial(unseen.influence, 50_000),
    "backbone-60k": partial(unseen.backbone, 60_000),
}
UNSEEN_CUTS = {
    "deadlines-60k": partial(unseen.deadlines, 60_000),
    "stereo-120": partial(unseen.stereo, 120, 16),
    "products-200k": partial(unseen.products, 200_000),
    "sybils-150k": partial(unseen.sybils, 150_000),
}
if PUBLIC:
    NETWORKS |= {
        "cells": _public("cinda_tracking_sample.min.xz"),
        "payment-2022": _public("lightning_2022_payment.min.xz"),
        "payment-2026": _public("lightning_2026_payment.min.xz"),
    }
    CLASSIC |= {
        "netgen-64k": _public("generated_netgen_8_16a.min.xz"),
        "goto-4k": _public("generated_goto_8_12a.min.xz"),
        "road-dc": _public("gleave_road_flow_01_DC_a.min.xz"),
        "cluster-29k": _public("flowlessly_graph_1000m_64j_100t_10p.in.xz"),
        "fleet-5k": _public("pdegenhardt_AURV19V6.min.xz"),
        "dotmark-64": lambda seed: images("ClassicImages/data64_1001.csv", "ClassicImages/data64_1003.csv"),
    }

GROUPS = {
    "classic": CLASSIC,
    "networks": NETWORKS,
    "cuts": CUTS,
    "tables": TABLES,
    "small": SMALL,
    "variety": VARIETY,
    "more-cuts": MORE_CUTS,
    "unseen": UNSEEN,
    "unseen-cuts": UNSEEN_CUTS,
}
SUITE = {name: make for group in GROUPS.values() for name, make in group.items()}
UNRACED = {
    "corridor-alone": lambda seed: families.corridor(10_000, 2, seed) | {"sequence": "blocked"},
    "planning-alone": lambda seed: families.planning(20_000, seed) | {"sequence": "blocked"},
    "pixels-256": partial(tables.pixels, 256),
    "weights-32k": partial(tables.weighted_clouds, 2**15),
}
"""For mechanisms.py only. With a `sequence` the simplex runs without a start."""
