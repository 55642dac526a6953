"""The pairs of points for which `distance + here[row] >= there[column]` fails, found without all distances.

In a few dimensions, whole boxes of points are cleared against each other. For any vector g, a squared
distance is at least g·(y - x) - |g|²/4, and another at least g·(y - x) if g is no longer than 1 in the dual
norm. Each side's terms lie above a plane in each box, so the least over two boxes is at a corner.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Floats
from simplex._model.points import CHEBYSHEV, CITYBLOCK, EUCLIDEAN, SQUARED, Points

Cells = tuple[Array, Array]

_LEAF = 6  # points at most
_PAIRS = 1 << 13  # of boxes at a time, which keeps the temporaries in the cache
_BLOCK_CELLS = 1 << 18
_UNDERFLOW = 2.0**-500  # all that a distance can lose by it


def by_products(points: Points, here: Floats, there: Floats) -> Iterator[Cells]:
    """For Euclidean distances, squared or not, on many axes: a matrix product bounds them from below."""
    x, y = (side - points.sources[:, :1] for side in points[:2])
    keep = 1 - (4 * len(x) + 16) * 2.0**-52
    with np.errstate(all="ignore"):
        x_size, y_size = (
            keep * np.einsum("ai,ai->i", x, x),
            keep * np.einsum("ai,ai->i", y, y) - _UNDERFLOW**2,
        )
    step = _BLOCK_CELLS // max(len(there), 1) + 16
    for start in range(0, len(here), step):
        rows = slice(start, start + step)
        with np.errstate(all="ignore"):
            least = np.maximum(x_size[rows, None] + y_size - 2 * (x[:, rows].T @ y), 0)
            least = np.sqrt(least) if points.metric == EUCLIDEAN else least
            doubtful = np.nonzero(~((least + here[rows, None] >= there) & (least < np.inf)))
        yield _failing(points, here, there, start + doubtful[0], doubtful[1])


def _failing(points: Points, here: Floats, there: Floats, rows: Array, columns: Array) -> Cells:
    fails = points.cells(rows, columns) + here[rows] < there[columns]
    rows, columns = np.broadcast_arrays(rows, columns)
    return rows[fails], columns[fails]


class _Boxes(NamedTuple):
    """One level. Box k has the parts 2k and 2k + 1, and the first three have a row for each axis."""

    middle: Floats
    half: Floats
    slope: Floats
    floor: Floats
    """The plane's height at the middle, less all that rounding can do."""

    def at(self, boxes: Array) -> "_Boxes":
        return _Boxes(*(field.take(boxes, -1) for field in self))


def by_boxes(points: Points, here: Floats, there: Floats) -> Iterator[Cells]:
    with np.errstate(all="ignore"):
        (rows, above), (columns, below) = (
            _boxed(side, term, points.metric)
            for side, term in ((points.sources, here), (points.destinations, -there))
        )
    waiting = [(0, 0, np.zeros(1, np.intp), np.zeros(1, np.intp))]
    while waiting:
        i, j, one, other = waiting.pop()
        if i == len(above) - 1 and j == len(below) - 1:
            yield _failing(points, here, there, rows.take(one, 1)[:, None], columns.take(other, 1))
            continue
        rows_left, columns_left = len(above) - i, len(below) - j
        if rows_left >= columns_left:
            i, one, other = i + 1, np.concatenate([2 * one, 2 * one + 1]), np.tile(other, 2)
        if columns_left >= rows_left:
            j, one, other = j + 1, np.tile(one, 2), np.concatenate([2 * other, 2 * other + 1])
        with np.errstate(all="ignore"):
            kept = np.flatnonzero(~(_least(above[i].at(one), below[j].at(other), points.metric) >= 0))
        waiting += [
            (i, j, one[part], other[part])
            for part in np.split(kept, range(_PAIRS, len(kept), _PAIRS))
            if len(part)
        ]


def _boxed(coordinates: Floats, term: Floats, metric: int) -> tuple[Array, list[_Boxes]]:
    """The points of each leaf, in a column, and the levels from the root down. Some points come twice."""
    depth = ((len(term) - 1) // _LEAF).bit_length()
    size = -(-len(term) >> depth) << depth
    order: Array = np.arange(size) * len(term) // size
    levels = []
    for level in range(depth + 1):
        order = order.reshape(1 << level, -1)
        is_short = order.shape[1] < order.shape[0]  # NumPy reduces short rows slowly
        members = order.T if is_short else order
        levels.append(
            _fitted(
                np.ascontiguousarray(coordinates).take(members, 1),
                term.take(members),
                metric,
                -2 if is_short else -1,
            )
        )
        if level < depth:
            keys = coordinates.take(levels[-1].half.argmax(0)[:, None] * len(term) + order)
            order = np.take_along_axis(order, keys.argpartition(order.shape[1] // 2, 1), 1)
    return order.T.copy(), levels


def _fitted(at: Floats, term: Floats, metric: int, along: int) -> _Boxes:
    """Any slopes are valid. These are fitted axis by axis, twice over."""
    low, high = at.min(along, keepdims=True), at.max(along, keepdims=True)
    middle = low / 2 + high / 2
    offset, half = at - middle, np.maximum(high - middle, middle - low)
    centred, slope = offset - offset.mean(along, keepdims=True), np.zeros(middle.shape)
    spread, rest = (centred * centred).sum(along, keepdims=True), term - term.mean(along, keepdims=True)
    for axis in 2 * list(range(len(at))):
        change = np.nan_to_num(
            (centred[axis] * rest).sum(along, keepdims=True) / spread[axis], posinf=0, neginf=0
        )
        slope[axis] += change
        rest -= change * centred[axis]
    if metric in (CITYBLOCK, CHEBYSHEV):  # the terms of tied cells lie on planes with whole slopes
        slope = np.where(np.abs(slope - np.rint(slope)) < 0.1, np.rint(slope), slope)
    floor = (term - (slope * offset).sum(0)).min(along, keepdims=True)
    floor -= _rounding(len(at)) * (np.abs(floor) + 4 * (np.abs(slope) * half).sum(0)) + _UNDERFLOW
    return _Boxes(*(each.squeeze(along) for each in (middle, half, slope, floor)))


def _rounding(axes: int) -> float:
    return (axes + 6) * 2.0**-52


def _least(one: _Boxes, other: _Boxes, metric: int) -> Floats:
    """For pairs of boxes: a bound from below on a distance plus its two terms."""
    gap, reach = other.middle - one.middle, one.half + other.half

    def along(g: Floats) -> Floats:
        gain = g * (gap - g / 4 if metric == SQUARED else gap)
        loss = np.abs(one.slope - g) * one.half + np.abs(other.slope + g) * other.half
        return (gain - loss - 2 * _rounding(len(g)) * np.abs(g) * (np.abs(gap) + reach)).sum(0) + (
            one.floor + other.floor
        )

    if metric == SQUARED:
        g = np.clip(2 * gap, np.minimum(one.slope, -other.slope), np.maximum(one.slope, -other.slope))
        return along(np.clip(g, 2 * (gap - reach), 2 * (gap + reach)))
    mean = (one.slope - other.slope) / 2
    if metric == CITYBLOCK:
        return along(np.where(np.abs(gap) > reach, np.sign(gap), mean.clip(-1, 1)))
    if metric == EUCLIDEAN:
        straight, length = gap / (np.linalg.norm(gap, axis=0) + _UNDERFLOW), np.linalg.norm(mean, axis=0)
    else:
        straight, length = (
            np.sign(gap) * (np.arange(len(gap))[:, None] == np.abs(gap).argmax(0)),
            np.abs(mean).sum(0),
        )
    return np.fmax(along(straight), along(mean / np.maximum(length, 1)))
