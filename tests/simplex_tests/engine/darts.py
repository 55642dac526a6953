"""Views of the state of the methods that work on a residual graph."""

import copy

import numpy as np

from ettree._compile import kernel
from ettree._kernels import link_cut, tour
from simplex._engine.residual.darts import residual_graph


def random_graph(rng, nodes, arcs):
    tail, head = rng.integers(0, nodes, (2, arcs)).astype(np.int32)
    return residual_graph(nodes, tail, head, rng.integers(0, 9, arcs))


def tails(graph):
    return graph.darts["head"][graph.darts["mate"]]


def distances(nodes, tail, head, start):
    """Fewest arcs from `start` to each node, or `nodes` where there is no path."""
    distance = np.full(nodes, nodes)
    distance[start] = 0
    for _ in range(nodes):
        np.minimum.at(distance, head, distance[tail] + 1)
    return distance


@kernel
def _read_values(forest, values):
    tour.read_values(forest, values)


@kernel
def _read_parents(forest, parents, slots):
    link_cut.read_parents(forest, parents, slots)


def tour_values(forest, count):
    values = np.empty(count, np.int64)
    _read_values(copy.deepcopy(forest), values)
    return values


def basis_tree(basis):
    """Each node's parent, and the room toward it."""
    trees = copy.deepcopy(basis.trees)
    parents, slots = np.empty((2, len(basis.members)), np.int64)
    _read_parents(trees, parents, slots)
    return parents, trees.nodes[2::2]["value"][slots]
