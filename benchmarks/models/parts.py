"""What the models are built from."""

import numpy as np

from simplex.cli.families import _network as joined

Problem = dict[str, np.ndarray]


def smooth_field(rng: np.random.Generator, shape: tuple[int, ...], width: float) -> np.ndarray:
    """Smooth noise of unit variance, with features about `width` cells across."""
    frequency = sum(f**2 for f in np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij", sparse=True))
    smooth = np.fft.ifftn(np.fft.fftn(rng.normal(size=shape)) * np.exp(-frequency * width**2)).real
    return (smooth - smooth.mean()) / smooth.std()


def neighbours(shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Each pair of adjacent cells of a grid, once."""
    node = np.arange(np.prod(shape)).reshape(shape)
    ends = [[np.delete(node, end, axis).ravel() for axis in range(node.ndim)] for end in (-1, 0)]
    return np.concatenate(ends[0]), np.concatenate(ends[1])


def squared(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.maximum((x**2).sum(1)[:, None] + (y**2).sum(1) - 2 * x @ y.T, 0)


def between(nodes: int, source: int, sink: int, amount: int) -> np.ndarray:
    supply = np.zeros(nodes, np.int64)
    supply[[source, sink]] = amount, -amount
    return supply


def as_cut(size: int, *groups: tuple) -> Problem:
    """A maximum flow from node `size` to the next."""
    network = joined(np.zeros(size + 2), *groups)
    arcs = {name: network[name] for name in ("tail", "head", "capacity")}
    return dict(arcs, source=np.int64(size), sink=np.int64(size + 1))


def cohorts(treated: int, controls: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Distances between patients in 8 covariates, and in their propensity to be treated."""
    rng = np.random.default_rng(seed)
    x, y = rng.normal(0.25, 1, (treated, 8)), rng.normal(0, 1, (controls, 8))
    return (1000 * squared(x, y) ** 0.5).round(), np.abs(x.sum(1)[:, None] - y.sum(1)) / 8**0.5


def pictures(side: int, seed: int) -> np.ndarray:
    """Two images of equal mass, like DOTmark's LogGRF."""
    rng = np.random.default_rng(seed)
    shares = [np.exp(smooth_field(rng, (side, side), side / 4)).ravel() for _ in range(2)]
    return np.array([1 + rng.multinomial(1000 * side * side, share / share.sum()) for share in shares])


def nearest(points: np.ndarray, others: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each point, one of its `count` nearest others, and the distance between them."""
    from scipy.spatial import KDTree

    distance, near = KDTree(others).query(points, count)
    return np.arange(len(points)).repeat(count), near.ravel(), distance.ravel()


def popular(rng: np.random.Generator, nodes: int, count: int, exponent: float) -> np.ndarray:
    """Nodes drawn by a power law, so that a few are hubs."""
    weight = rng.permutation(np.arange(1, nodes + 1) ** -exponent)
    return rng.choice(nodes, count, p=weight / weight.sum())


def streets(rng: np.random.Generator, side: int) -> tuple[np.ndarray, np.ndarray]:
    """A connected grid with a third of its cross streets missing, each street once."""
    a, b = neighbours((side, side))
    kept = (b - a == 1) | (a % side == 0) | (rng.random(a.size) < 0.66)
    return a[kept], b[kept]
