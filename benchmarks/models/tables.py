"""Assignments, tables and points from applications. Each takes its sizes and a seed."""

import numpy as np

from models.parts import Problem, cohorts, pictures, squared


def _table(supply: np.ndarray, demand: np.ndarray, cost: np.ndarray) -> Problem:
    return {"supply": supply, "demand": demand, "cost": np.rint(cost).astype(np.int64)}


def _one_to_one(cost: np.ndarray) -> Problem:
    return _table(*np.ones((2, len(cost)), np.int64), cost)


def normalised(table: Problem) -> Problem:
    """In floats, as POT's users hold a table."""
    supply, demand, cost = table["supply"], table["demand"], table["cost"]
    return {"supply": supply / supply.sum(), "demand": demand / demand.sum(), "cost": cost / cost.max()}


def uniform(rows: int, columns: int, seed: int = 1) -> Problem:
    return {"cost": np.random.default_rng(seed).random((rows, columns))}


def scores(side: int, highest: int, seed: int = 1) -> Problem:
    """Whole costs from 1 up, which tie often if there are few of them."""
    return {"cost": 1 + np.random.default_rng(seed).integers(highest, size=(side, side))}


def equal_clusters(points: int, clusters: int, seed: int = 1) -> Problem:
    """The assignment step of k-means, where all clusters must be of one size and the data's are not."""
    rng = np.random.default_rng(seed)
    sizes = rng.multinomial(points, rng.dirichlet([3] * clusters))
    data = rng.permutation(
        np.repeat(2 * rng.normal(size=(clusters, 10)), sizes, 0) + rng.normal(size=(points, 10))
    )
    return _table(
        np.ones(points, np.int64),
        np.full(clusters, points // clusters),
        1000 * squared(data, data[:clusters]),
    )


def noise_and_data(side: int, seed: int = 1) -> Problem:
    """A batch for flow matching: white noise against data whose variance falls along its 256 axes."""
    noise, data = np.random.default_rng(seed).normal(size=(2, side, 256))
    return _one_to_one(1000 * squared(noise, data * 4 * np.arange(1, 257) ** -0.7))


def taxis(side: int, seed: int = 1) -> Problem:
    """Distances in a square town."""
    return _one_to_one(1e5 * np.sqrt(squared(*np.random.default_rng(seed).random((2, side, 2)))))


def controls(treated: int, others: int, seed: int = 1) -> Problem:
    """One control for each treated patient."""
    return {"cost": cohorts(treated, others, seed)[0].astype(np.int64)}


def affinities(side: int, seed: int = 1) -> Problem:
    """A narrow Gaussian kernel to be maximised, most of which is near underflow."""
    return {"cost": -np.exp(squared(*np.random.default_rng(seed).random((2, side, 2))) / -0.001)}


def overlaps(tracks: int, seed: int = 1) -> Problem:
    """A tracker's frame: one less the intersection over union, with a tenth of the boxes unseen."""
    rng = np.random.default_rng(seed)
    corner = rng.uniform(0, 1000, (tracks, 1, 2))
    boxes = np.concatenate([corner, corner + rng.uniform(40, 120, corner.shape)], 1)
    seen = rng.permutation(boxes + rng.normal(0, 8, corner.shape))[tracks // 10 :]
    inner = np.minimum(boxes[:, None, 1], seen[:, 1]) - np.maximum(boxes[:, None, 0], seen[:, 0])
    both, one, other = inner.clip(0).prod(2), np.ptp(boxes, 1).prod(1), np.ptp(seen, 1).prod(1)
    return {"cost": 1 - both / (one[:, None] + other - both)}


def two_texts(words: int, seed: int = 1) -> Problem:
    """The word mover's distance, where the texts share some words."""
    rng = np.random.default_rng(seed)
    vectors = rng.normal(size=(2 * words - words // 8, 300)) * np.arange(1, 301) ** -0.5
    supply, demand = rng.geometric(0.7, (2, words))
    return normalised(
        {"supply": supply, "demand": demand, "cost": np.sqrt(squared(vectors[:words], vectors[-words:]))}
    )


def vectors(count: int, axes: int, seed: int = 1) -> Problem:
    x, y = np.random.default_rng(seed).normal(size=(2, count, axes))
    return {"x": x, "y": y, "supply": np.full(count, 1 / count), "demand": np.full(count, 1 / count)}


def samples(count: int, seed: int = 1) -> Problem:
    """Two weighted samples of whole numbers."""
    rng = np.random.default_rng(seed)
    x, y = (1e4 * draw(size=(count, 1)) // 1 for draw in (rng.normal, rng.exponential))
    supply, demand = 1 + rng.multinomial(100 * count, [1 / count] * count, 2)
    return {"x": x.astype(np.int64), "y": y.astype(np.int64), "supply": supply, "demand": demand}


def pixels(side: int, seed: int = 1) -> Problem:
    """Two images, as weighted points."""
    places, (supply, demand) = np.stack(np.divmod(np.arange(side * side), side), 1), pictures(side, seed)
    return {"x": places, "y": places, "supply": supply, "demand": demand}


def clouds(count: int, axes: int, seed: int = 1) -> Problem:
    """A Gaussian cloud moved into a cube, with equal masses."""
    rng, mass = np.random.default_rng(seed), np.full(count, 1 / count)
    return {
        "x": rng.normal(size=(count, axes)),
        "y": rng.random((count, axes)),
        "supply": mass,
        "demand": mass,
    }


def weighted_clouds(count: int, seed: int = 1) -> Problem:
    supply, demand = np.random.default_rng(seed).dirichlet([2] * count, 2)
    return clouds(count, 2, seed) | {"supply": supply, "demand": demand}
