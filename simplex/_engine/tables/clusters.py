"""Putting points in an order in which each aligned run is a cluster, and likewise the lines of a matrix.

A line's costs to a few landmarks on the other side, less their mean, serve as its coordinates. That finds
the geometry behind a table of distances without being told of it.
"""

import numpy as np

from ettree._arrays import Indices
from ettree._compile import Runtime, empty, inline, routine, spend
from simplex._engine.matrix import Matrix, entry
from simplex._engine.sorting import quantile, sampled, select
from simplex._engine.tables.points import Cloud, coordinate, new_cloud, place

GROUP = 4
"""Lines to a cluster, so that a coarser table costs a sixteenth."""

_LANDMARKS = 12  # coordinates for each line: ample for points in a few dimensions
_LIKENESS = 0.5  # how much closer than strangers neighbours in an order must be, if it is to be of use
_SAMPLE = 31
_DEPTH = 128  # of the runs that wait to be cut: ample for the most points


@routine
def halve(runtime: Runtime, cloud: Cloud, order: Indices, run: int, share: float) -> None:
    """Cut the cloud across its widest axis, then each part across its own, down to parts of `run` points.

    A part's first piece takes the nearest whole runs to `share` of it, or if that is 0 a power of two of
    them.
    """
    keys, stops = empty(runtime, cloud.size, np.float64), empty(runtime, _DEPTH, np.int64)
    for i in range(cloud.size):
        order[i] = i
    start, stops[0], depth = 0, cloud.size, 0
    while depth >= 0:
        part, cut = order[start : stops[depth]], run
        if len(part) <= run:
            start, depth = stops[depth], depth - 1
            continue
        while 2 * cut < len(part):
            cut *= 2
        cut = max(1, int(share * len(part) / run + 0.5)) * run if share else cut
        axis = _widest_axis(cloud, part)
        other = (axis + 1) % cloud.axes  # it breaks the ties of a grid
        for i, point in enumerate(part):
            keys[i] = coordinate(cloud, point, axis) / 2 + 2.0**-30 * coordinate(cloud, point, other)
        select(keys[: len(part)], part, cut)
        stops[depth + 1], depth = start + cut, depth + 1
        spend(runtime, 4 * len(part) + min(len(part), _SAMPLE) * cloud.axes, 0)


@inline
def _widest_axis(cloud: Cloud, part: Indices) -> int:
    count, widest, most = min(len(part), _SAMPLE), 0, 0.0
    stride = len(part) / count
    for axis in range(cloud.axes):
        origin, total, squares = coordinate(cloud, part[0], axis), 0.0, 0.0
        for i in range(1, count):
            gap = coordinate(cloud, part[int((i + 0.618 * i % 1) * stride)], axis) - origin
            total, squares = total + gap, squares + gap * gap
        if squares - total * total / count > most:
            widest, most = axis, squares - total * total / count
    return widest


@routine
def order_by_likeness(runtime: Runtime, matrix: Matrix, turned: bool, order: Indices) -> bool:
    """That of the rows, or of the columns if `turned`. False if they form no clusters."""
    cloud = new_cloud(runtime, len(order), _LANDMARKS)
    _take_profiles(runtime, matrix, turned, cloud, 0)
    halve(runtime, cloud, order, GROUP, 0.0)
    _take_profiles(runtime, matrix, turned, cloud, _LANDMARKS)
    return _typical_gap(runtime, cloud, order, 1) < _LIKENESS * _typical_gap(
        runtime, cloud, order, len(order) // 3
    )


@routine
def _take_profiles(runtime: Runtime, matrix: Matrix, turned: bool, cloud: Cloud, first: int) -> None:
    """A forbidden cell counts as the dearest of the line's others."""
    others, profile = matrix.height if turned else matrix.width, empty(runtime, _LANDMARKS, np.float64)
    for line in range(cloud.size):
        dearest, mean = -1e150, 0.0
        for axis in range(_LANDMARKS):
            mark = sampled(first + axis + 1, others)
            profile[axis] = max(-1e150, entry(matrix, mark, line) if turned else entry(matrix, line, mark))
            dearest = max(dearest, profile[axis]) if profile[axis] < 1e150 else dearest
        for cost in profile:
            mean += min(cost, dearest) / _LANDMARKS
        for axis in range(_LANDMARKS):
            cloud.at[place(cloud, line, axis)] = min(profile[axis], dearest) - mean
    spend(runtime, 4 * _LANDMARKS * cloud.size, 0)


@inline
def _typical_gap(runtime: Runtime, cloud: Cloud, order: Indices, apart: int) -> float:
    gaps = empty(runtime, _SAMPLE, np.float64)
    for i in range(_SAMPLE):
        at, gaps[i] = sampled(i, len(order)) & -2, 2.0**-1000
        for axis in range(cloud.axes):
            one, other = order[at], order[(at + apart) % len(order)]
            gaps[i] += abs(coordinate(cloud, one, axis) - coordinate(cloud, other, axis))
    return quantile(gaps, 0.5)
