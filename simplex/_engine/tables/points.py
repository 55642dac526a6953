"""Two sets of points, as compiled code reads them. A distance has the very value that the model gives it."""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices
from ettree._compile import Runtime, empty, inline, kernel, routine, spend, zeros
from ettree._compile.lanes import WIDTH, Lanes, absolute, greater, load, root, splat, store
from simplex._model.points import CHEBYSHEV, CITYBLOCK, EUCLIDEAN, SQUARED

_ROWS = 4  # worked on at once: their sums take half of the vector registers


class Cloud(NamedTuple):
    at: Floats
    """The coordinates axis by axis, with each axis padded to whole vectors."""
    size: int
    axes: int


class Points(NamedTuple):
    sources: Cloud
    destinations: Cloud
    metric: int


@inline
def padded(count: int) -> int:
    return (count + WIDTH - 1) & -WIDTH


@inline
def new_cloud(runtime: Runtime | None, size: int, axes: int) -> Cloud:
    return Cloud(zeros(runtime, axes * padded(size), np.float64), size, axes)


@inline
def place(cloud: Cloud, point: int, axis: int) -> int:
    return axis * padded(cloud.size) + point


@inline
def coordinate(cloud: Cloud, point: int, axis: int) -> float:
    return cloud.at[place(cloud, point, axis)]


@inline
def distance(points: Points, row: int, column: int) -> float:
    total, metric = 0.0, points.metric
    for axis in range(points.sources.axes):
        gap = abs(coordinate(points.sources, row, axis) - coordinate(points.destinations, column, axis))
        total = (
            max(total, gap) if metric == CHEBYSHEV else total + (gap if metric == CITYBLOCK else gap * gap)
        )
    return math.sqrt(total) if metric == EUCLIDEAN else total


@inline
def _with_gap(metric: int, total: Lanes, gap: Lanes) -> Lanes:
    if metric == CHEBYSHEV:
        return greater(total, absolute(gap))
    return total + (absolute(gap) if metric == CITYBLOCK else gap * gap)


@inline
def distances(points: Points, row: int, column: int) -> Lanes:
    """To eight destinations in a row."""
    (here, there, metric), total = points, splat(0.0)
    for axis in range(here.axes):
        gap = splat(coordinate(here, row, axis)) - load(there.at, place(there, column, axis))
        total = _with_gap(metric, total, gap)
    return root(total) if metric == EUCLIDEAN else total


@routine
def fill_matrix(runtime: Runtime, x: Floats, y: Floats, metric: int, out: Floats) -> None:
    """All distances, row by row, between points that are given a row each."""
    (height, axes), width = x.shape, len(y)
    band = padded(min(width, 2**16 // max(axes, 1) + 1))  # of columns, whose coordinates fit in the cache
    columns, tile = empty(runtime, band * axes, np.float64), empty(runtime, _ROWS * WIDTH, np.float64)
    for first in range(0, width, band):
        for left in range(0, min(band, width - first), WIDTH):
            for axis in range(axes):
                for j in range(WIDTH):
                    columns[left * axes + axis * WIDTH + j] = y[min(first + left + j, width - 1), axis]
        for top in range(0, height, _ROWS):
            for left in range(first, min(first + band, width), WIDTH):
                packed = columns[(left - first) * axes :]
                if metric == CHEBYSHEV:
                    _fill_tile(CHEBYSHEV, x, top, packed, tile)
                elif metric == CITYBLOCK:
                    _fill_tile(CITYBLOCK, x, top, packed, tile)
                else:
                    _fill_tile(SQUARED, x, top, packed, tile)
                for i in range(min(_ROWS, height - top)):
                    if metric == EUCLIDEAN:
                        store(tile, i * WIDTH, root(load(tile, i * WIDTH)))
                    for j in range(min(WIDTH, width - left)):
                        out[(top + i) * width + left + j] = tile[i * WIDTH + j]
                spend(runtime, axes + 16, 0)


@kernel
def correct_cells(x: Floats, y: Floats, metric: int, parent: Indices, values: Floats) -> int:
    """Give a forest's cells their distances, as `fill_matrix` would. Returns how many had other values."""
    changed = 0
    for v in range(len(parent)):
        row, column, total = min(v, parent[v]), max(v, parent[v]) - len(x), 0.0
        if row >= 0 and column < len(y):
            for axis in range(x.shape[1]):
                total += (x[row, axis] - y[column, axis]) ** 2
            total = math.sqrt(total) if metric == EUCLIDEAN else total
            changed += values[row * len(y) + column] != total
            values[row * len(y) + column] = total
    return changed


@inline
def _fill_tile(metric: int, x: Floats, top: int, columns: Floats, tile: Floats) -> None:
    a = b = c = d = splat(0.0)
    second, third, fourth = min(top + 1, len(x) - 1), min(top + 2, len(x) - 1), min(top + 3, len(x) - 1)
    for axis in range(x.shape[1]):
        there = load(columns, axis * WIDTH)
        a = _with_gap(metric, a, splat(x[top, axis]) - there)
        b = _with_gap(metric, b, splat(x[second, axis]) - there)
        c = _with_gap(metric, c, splat(x[third, axis]) - there)
        d = _with_gap(metric, d, splat(x[fourth, axis]) - there)
    store(tile, 0, a)
    store(tile, WIDTH, b)
    store(tile, 2 * WIDTH, c)
    store(tile, 3 * WIDTH, d)
