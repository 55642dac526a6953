"""Two sets of points, as compiled code reads them. A distance has the very value that the model gives it."""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats
from ettree._compile import Runtime, empty, inline, routine, spend, zeros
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
def fill_matrix(runtime: Runtime, points: Points, out: Floats) -> None:
    """All distances, row by row. Both sides are packed first, so that the sums read them in order."""
    (here, there, metric), axes = points, points.sources.axes
    rows, columns = empty(runtime, len(here.at), np.float64), empty(runtime, len(there.at), np.float64)
    _pack(runtime, here, _ROWS, rows)
    _pack(runtime, there, WIDTH, columns)
    tile, band = empty(runtime, _ROWS * WIDTH, np.float64), padded(2**15 // axes + 1)  # a band fits the cache
    for first in range(0, there.size, band):
        for top in range(0, here.size, _ROWS):
            for left in range(first, min(first + band, there.size), WIDTH):
                a, b = rows[top * axes :], columns[left * axes :]
                if metric == CHEBYSHEV:
                    _fill_tile(CHEBYSHEV, a, b, axes, tile)
                elif metric == CITYBLOCK:
                    _fill_tile(CITYBLOCK, a, b, axes, tile)
                else:
                    _fill_tile(SQUARED, a, b, axes, tile)
                for i in range(min(_ROWS, here.size - top)):
                    if metric == EUCLIDEAN:
                        store(tile, i * WIDTH, root(load(tile, i * WIDTH)))
                    for j in range(min(WIDTH, there.size - left)):
                        out[(top + i) * there.size + left + j] = tile[i * WIDTH + j]
                spend(runtime, axes + 16, 0)


@inline
def _pack(runtime: Runtime, cloud: Cloud, run: int, out: Floats) -> None:
    for first in range(0, cloud.size, run):
        for axis in range(cloud.axes):
            for i in range(run):
                out[first * cloud.axes + axis * run + i] = coordinate(cloud, first + i, axis)
        spend(runtime, run * cloud.axes, 0)


@inline
def _fill_tile(metric: int, rows: Floats, columns: Floats, axes: int, tile: Floats) -> None:
    a = b = c = d = splat(0.0)
    for axis in range(axes):
        there = load(columns, axis * WIDTH)
        a = _with_gap(metric, a, splat(rows[_ROWS * axis]) - there)
        b = _with_gap(metric, b, splat(rows[_ROWS * axis + 1]) - there)
        c = _with_gap(metric, c, splat(rows[_ROWS * axis + 2]) - there)
        d = _with_gap(metric, d, splat(rows[_ROWS * axis + 3]) - there)
    store(tile, 0, a)
    store(tile, WIDTH, b)
    store(tile, 2 * WIDTH, c)
    store(tile, 3 * WIDTH, d)
