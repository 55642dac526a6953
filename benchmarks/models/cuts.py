"""Maximum flows."""

import numpy as np

from models.parts import Problem, as_cut, nearest, neighbours, popular, smooth_field, streets


def segmentation(shape: tuple[int, ...], seed: int = 1) -> Problem:
    """A graph cut between object and background in a noisy image or volume (Boykov and Jolly 2001)."""
    rng = np.random.default_rng(seed)
    grey = (np.tanh(3 * smooth_field(rng, shape, 30)) + rng.normal(0, 1, shape)).ravel()
    (a, b), size = neighbours(shape), grey.size
    bond, pull = 1 + 40 * np.exp(-((grey[a] - grey[b]) ** 2) / 4), (10 * grey).astype(np.int64)
    bright, dark = np.flatnonzero(pull > 0), np.flatnonzero(pull < 0)
    arcs = (a, b, 0, bond), (b, a, 0, bond), (size, bright, 0, pull[bright]), (dark, size + 1, 0, -pull[dark])
    return as_cut(size, *arcs)


def open_pit(side: int, depth: int, seed: int = 1) -> Problem:
    """The most valuable pit (Picard 1976): a block can be dug only after the five above it."""
    rng = np.random.default_rng(seed)
    shape = (depth, side, side)
    z, y, x = (np.indices(shape).T / shape - 0.5).T
    grade = np.exp(0.8 * smooth_field(rng, shape, 12) - 14 * (x**2 + y**2) - 6 * z**2)
    value = np.maximum(900 * grade - 400, -100).astype(np.int64).ravel()
    block, size, unlimited = np.arange(value.size).reshape(shape), value.size, value[value > 0].sum()
    slopes = [(block[1:].ravel(), block[:-1].ravel(), 0, unlimited)]
    for axis in (1, 2):
        for end in (0, -1):
            below, above = np.delete(block[1:], end, axis), np.delete(block[:-1], -1 - end, axis)
            slopes.append((below.ravel(), above.ravel(), 0, unlimited))
    ore, waste = np.flatnonzero(value > 0), np.flatnonzero(value < 0)
    return as_cut(size, *slopes, (size, ore, 0, value[ore]), (waste, size + 1, 0, -value[waste]))


def bipartite(side: int, seed: int = 1) -> Problem:
    """A largest matching, with four random choices for each node on the left."""
    left, choices = np.arange(side), np.random.default_rng(seed).integers(side, 2 * side, 4 * side)
    arcs = (2 * side, left, 0, 1), (left.repeat(4), choices, 0, 1), (left + side, 2 * side + 1, 0, 1)
    return as_cut(2 * side, *arcs)


def layers(side: int, seed: int = 1) -> Problem:
    """`side` layers of `side` nodes, each with three random arcs into the next layer."""
    rng, first, size = np.random.default_rng(seed), np.arange(side), side**2
    tail = np.arange(size - side).repeat(3)
    head = (tail // side + 1) * side + rng.integers(0, side, tail.size)
    inner = tail, head, 0, rng.integers(1, 10_000, tail.size)
    return as_cut(size, (size, first, 0, 30_000), inner, (size - 1 - first, size + 1, 0, 30_000))


def densest(nodes: int, seed: int = 1) -> Problem:
    """One step of the search for the densest part of a social network (Goldberg 1984)."""
    rng = np.random.default_rng(seed)
    a, b = popular(rng, nodes, 12 * nodes, 0.6).reshape(2, -1)
    degree, each = np.bincount(np.r_[a, b], minlength=nodes), np.arange(nodes)
    return as_cut(nodes, (a, b, 0, 1), (b, a, 0, 1), (nodes, each, 0, degree), (each, nodes + 1, 0, 20))


def labels(count: int, seed: int = 1) -> Problem:
    """A few labels spread over a graph of nearest neighbours (Blum and Chawla 2001)."""
    rng = np.random.default_rng(seed)
    side = rng.random(count) < 0.5
    points = rng.normal(size=(count, 3)) + 2.5 * side[:, None] * [1, 0, 0]
    a, b, distance = nearest(points, points, 6)
    bond, known = 1 + 100 * np.exp(-10 * distance), rng.random(count) < 0.02
    ties = (
        (count, np.flatnonzero(known & side), 0, 10**4),
        (np.flatnonzero(known & ~side), count + 1, 0, 10**4),
    )
    return as_cut(count, (a, b, 0, bond), (b, a, 0, bond), *ties)


def traffic(side: int, seed: int = 1) -> Problem:
    """How many cars can cross a town from its west edge to its east."""
    rng, size, west = np.random.default_rng(seed), side**2, side * np.arange(side)
    a, b = streets(rng, side)
    lanes = 600 * rng.geometric(0.6, a.size)
    edges = (size, west, 0, 10**6), (west + side - 1, size + 1, 0, 10**6)
    return as_cut(size, (a, b, 0, lanes), (b, a, 0, lanes), *edges)
