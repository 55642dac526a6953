"""The distances between two sets of points, as a table of costs that are computed when they are needed."""

import math
import sys
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ettree._arrays import Array, Floats
from simplex._base import InvalidProblem, public
from simplex._model.costs import CostTable
from simplex._numbers import MANTISSA_BITS, Numbers, for_kernels, magnitude
from simplex._numbers.inputs import read_numbers
from simplex._pickling.content import Content

GREAT_CIRCLE = "great_circle"
METRICS = ("sqeuclidean", "euclidean", "cityblock", "chebyshev", GREAT_CIRCLE)
SQUARED, EUCLIDEAN, CITYBLOCK, CHEBYSHEV = range(4)

EARTH_RADIUS = 6371.0088
"""The mean, in kilometres."""

FEW_AXES = 3
"""Up to these, boxes find the near points at once, and the coordinates lie in memory axis by axis."""

_GAPS = 1 << 16  # computed at a time, if the cells are fewer


class Points(NamedTuple):
    """Distances, summed axis by axis in the same order everywhere, so that a cell has one value."""

    sources: Floats
    """One row for each axis."""
    destinations: Floats
    metric: int
    """A position in METRICS."""

    def cells(self, rows: Array, columns: Array) -> Floats:
        total = np.zeros(np.broadcast_shapes(rows.shape, columns.shape))
        rows, columns = (
            lines.reshape((1,) * (total.ndim - lines.ndim) + lines.shape) for lines in (rows, columns)
        )
        step, combine = _GAPS // (total.size + 1) + 1, np.maximum if self.metric == CHEBYSHEV else np.add
        for first in range(0, len(self.sources), step):
            axes = slice(first, first + step)
            gaps = _taken(self.sources[axes], rows) - _taken(self.destinations[axes], columns)
            terms = (np.square if self.metric in (SQUARED, EUCLIDEAN) else np.abs)(gaps, out=gaps)
            terms[0] = combine(total, terms[0])
            total = terms[0] if len(terms) == 1 else combine.accumulate(terms)[-1]
        return np.sqrt(total) if self.metric == EUCLIDEAN else total


def _taken(coordinates: Floats, points: Array) -> Floats:
    """`take` is quicker, but would first copy an array in any other order."""
    return coordinates.take(points, 1) if coordinates.flags.c_contiguous else coordinates[:, points]


@public("simplex.model")
class Distances(CostTable):
    _derived = ("shape", "points", "_whole")

    def __init__(self, x: Any, y: Any, metric: str) -> None:
        if metric not in METRICS:
            raise InvalidProblem(f"metric is {metric!r}, but must be one of {', '.join(map(repr, METRICS))}.")
        if metric == GREAT_CIRCLE:
            raise InvalidProblem("Distances lie in a flat space. GreatCircles has those on the globe.")
        here, here_whole, here_size = _read_points(x, "x")
        there, there_whole, there_size = _read_points(y, "y")
        if len(here) != len(there):
            raise InvalidProblem(
                f"The points of x have {len(here)} coordinates, but those of y have {len(there)}."
            )
        self.shape = here.shape[1], there.shape[1]
        self.points = Points(here, there, METRICS.index(metric))
        self._whole = here_whole and there_whole and metric != "euclidean"
        limit = 2**MANTISSA_BITS if self._whole else sys.float_info.max
        size = 2.0 * max(here_size, there_size) + 1
        if len(here) * size * size >= limit / 2 and not self._farthest() < limit:
            remedy = (
                "2**53: pass the coordinates as floats"
                if self._whole
                else "the largest float: scale them down"
            )
            raise InvalidProblem(f"The points are so far apart that a distance may pass {remedy}.")

    def _farthest(self) -> float:
        """The distance across the box that holds all points."""
        both = np.concatenate(self.points[:2], 1)
        corners = Points(both.min(1)[:, None], both.max(1)[:, None], self.points.metric)
        with np.errstate(over="ignore"):
            return corners.cells(*np.zeros((2, 1), np.intp)).item()

    def cells(self, rows: Array, columns: Array) -> Numbers:
        return self._numbers(self.points.cells(np.asarray(rows), np.asarray(columns)))

    @property
    def kind(self) -> Numbers:
        return self._numbers(np.empty(0))

    def _numbers(self, distance: Floats) -> Numbers:
        return (
            Numbers(distance.astype(np.int64))
            if self._whole
            else Numbers(distance, epsilon=float(np.finfo(float).eps))
        )

    def rows(self, start: int, stop: int) -> Numbers:
        return self.cells(np.arange(start, stop)[:, None], np.arange(self.shape[1]))

    def reordered(self, rows: Array, columns: Array) -> "Distances":
        table, (x, y, metric) = Distances.__new__(Distances), self.points
        table.points = Points(_taken(x, rows), _taken(y, columns), metric)
        table.shape, table._whole = self.shape, self._whole
        return table

    def _content(self) -> Content:
        x, y, metric = self.points
        return {"x": x.T, "y": y.T, "metric": METRICS[metric], "integer": self._whole}

    def _restore(self, content: Content) -> None:
        x, y = (np.ascontiguousarray(content[side].T) for side in "xy")
        self.points, self._whole = Points(x, y, METRICS.index(content["metric"])), content["integer"]
        self.shape = x.shape[1], y.shape[1]


@public("simplex.model")
class GreatCircles(CostTable):
    """Kilometres over the globe, between points that are each a latitude and a longitude in degrees."""

    _stored, _derived = ("shape", "sources", "destinations"), ("_directions",)

    def __init__(self, x: Any, y: Any) -> None:
        self.sources, self.destinations = _read_degrees(x, "x"), _read_degrees(y, "y")
        self.shape = len(self.sources), len(self.destinations)
        self._directions = _directions(self.sources), _directions(self.destinations)

    def cells(self, rows: Array, columns: Array) -> Numbers:
        """From the chords to a point and to its antipode, which is accurate at any distance."""
        here, there = self._directions
        near, far = (
            Points(here, side, EUCLIDEAN).cells(np.asarray(rows), np.asarray(columns))
            for side in (there, -there)
        )
        return Numbers(2 * EARTH_RADIUS * np.arctan2(near, far), epsilon=float(np.finfo(float).eps))

    def rows(self, start: int, stop: int) -> Numbers:
        return self.cells(np.arange(start, stop)[:, None], np.arange(self.shape[1]))

    def whole(self) -> Numbers:
        matrix = np.empty(self.shape)
        for start, block in self.blocks():
            matrix[start : start + len(block)] = block.values
        return replace(self.kind, values=matrix)

    def _restore(self, content: Content) -> None:
        GreatCircles.__init__(self, content["sources"], content["destinations"])


def distances(x: Any, y: Any, metric: str) -> Distances | GreatCircles:
    return GreatCircles(x, y) if metric == GREAT_CIRCLE else Distances(x, y, metric)


def _read_degrees(data: Any, name: str) -> Floats:
    degrees = _read_points(data, name)[0].T
    if degrees.shape[1] != 2 and degrees.size:
        raise InvalidProblem(
            f"{name} must have a latitude and a longitude for each point, for {GREAT_CIRCLE}."
        )
    degrees = degrees.reshape(-1, 2)
    for point, axis in np.argwhere(abs(degrees) > (90, 360))[:1]:
        raise InvalidProblem(
            f"{name}[{point}, {axis}] is {degrees[point, axis]:g}, which is no "
            f"{('latitude', 'longitude')[axis]}. The latitude comes first, and both are in degrees."
        )
    return degrees


def _directions(degrees: Floats) -> Floats:
    """Unit vectors, with a row for each axis."""
    north, east = np.radians(degrees.T)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _read_points(data: Any, name: str) -> tuple[Array, bool, float]:
    """The coordinates with a row for each axis, whether they are integers, and a bound on them.

    Those of many axes are read where they lie, like a matrix, if their layout allows.
    """
    size = math.inf
    if type(data) is np.ndarray and data.dtype == np.float64:  # one pass checks and bounds them
        size = math.sqrt(np.einsum("i,i", data.ravel("K"), data.ravel("K")))
    numbers = Numbers(data) if size < math.inf else read_numbers(data, name)
    if len(numbers.shape) not in (1, 2):
        raise InvalidProblem(f"{name} must have a row for each point, but has the shape {numbers.shape}.")
    values = numbers.toarray()
    size = size if size < math.inf else magnitude(values)
    if numbers.is_integer and size > 2**MANTISSA_BITS:
        raise InvalidProblem(f"{name} has an integer coordinate past 2**53: pass the coordinates as floats.")
    if math.prod(numbers.shape[1:]) > FEW_AXES:
        return for_kernels(values, np.float64).T, numbers.is_integer, size
    return np.array(np.atleast_2d(values.T), np.float64, order="C"), numbers.is_integer, size
