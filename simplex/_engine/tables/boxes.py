"""The cells of least reduced cost between points, from a tree of boxes, with no pass over all pairs.

The points are in an order in which each aligned run of 8**k is a cluster, and those are the boxes. A point's
*worth* is what its potential takes off a reduced cost. Each box has a *roof* that no worth in it rises above:
a plane, which is curved along the axes if distances are squared. Near an optimum the worths are smooth, so a
distance less the roof is a close bound, and a search opens only a few boxes on each level. It bounds the
eight parts of a box at once.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, spend, step, wide, zeros
from ettree._compile.lanes import (
    WIDTH,
    Lanes,
    absolute,
    below,
    first_bit,
    greater,
    lesser,
    load,
    root,
    splat,
    store,
)
from simplex._engine.contract import Forest
from simplex._engine.tables.best import NONE, Bar
from simplex._engine.tables.plan import reduced_cost
from simplex._engine.tables.points import Cloud, Points, coordinate, distances, padded, place
from simplex._model.points import CHEBYSHEV, EUCLIDEAN, SQUARED

KEPT = 7
"""Cells for each point."""

_LEVELS = 10  # enough for the most nodes that a problem may have
_MIDDLE, _HALF, _SLOPE, _CURVE, _FIELDS = range(5)
_SWEEPS = 8  # over a topmost roof's terms, each of which is fitted to what the others have left
_MOST_CURVE = 1 - 2.0**-16  # a squared distance less the roof must stay convex
_SAMPLE = 24  # points of a box, at least
_SNAP = 0.1  # a slope so near a whole number is taken for it: the worths of tied cells lie on such planes
_TIE = 2.0**-44  # of the terms of a reduced cost. A box that promises to gain less stays shut.


class _Tree(NamedTuple):
    shape: Floats
    """For each eight boxes and each axis: their middles, their half widths, and the shape of their roofs."""
    top: Floats
    """The height of a box's roof at its middle. It allows for all rounding."""
    first: Integers
    """The first box of each level, from the leaves up."""
    worth: Floats


class _Search(NamedTuple):
    boxes: Integers
    """Those that wait, each as its number within its level times 16, plus the level."""
    bounds: Floats
    lanes: Floats
    values: Floats
    """Those of the best cells so far, in rising order."""


@routine
def search(runtime: Runtime, points: Points, forest: Forest, bar: Bar, best: Indices) -> int:
    """Unless all cells are wanted, the columns look only for those that pay."""
    paying, height = search_side(runtime, points, forest, False, KEPT, bar, best), points.sources.size
    if paying > bar.enough:
        bar = bar if bar.reach == np.inf else Bar(bar.margin, -bar.margin, bar.doubt, bar.enough)
        search_side(runtime, points, forest, True, KEPT, bar, best[KEPT * height :])
    return paying


@routine
def search_side(
    runtime: Runtime, points: Points, forest: Forest, turned: bool, kept: int, bar: Bar, best: Indices
) -> int:
    """`kept` cells for each row, or for each column if `turned`."""
    height, sign, paying = points.sources.size, -1.0 if turned else 1.0, 0
    seen = Points(points.destinations, points.sources, points.metric) if turned else points
    asking, asked = (height, 0) if turned else (0, height)
    tree = _new_tree(runtime, seen.destinations)
    for j in range(len(tree.worth)):
        worth = sign * forest.high[asked + j] if j < seen.destinations.size else -np.inf
        tree.worth[j] = worth + bar.doubt * abs(worth) if worth > -np.inf else worth
    _fit_roofs(runtime, tree, seen.destinations, points.metric)
    boxes, bounds = empty(runtime, WIDTH * _LEVELS, np.int64), empty(runtime, WIDTH * _LEVELS, np.float64)
    work = _Search(boxes, bounds, empty(runtime, WIDTH, np.float64), empty(runtime, kept, np.float64))
    for i in range(seen.sources.size):
        base, found = sign * forest.high[asking + i], best[kept * i : kept * (i + 1)]
        for k in range(kept):
            found[k], work.values[k] = NONE, max(bar.reach, -bar.margin)
        if base < np.inf:
            opened = _descend(seen, tree, work, forest, turned, i, base - bar.doubt * abs(base), bar, found)
            spend(runtime, opened * (4 + 2 * points.sources.axes), 0)
        paying += work.values[0] < -bar.margin
    return paying


@inline
def _new_tree(runtime: Runtime, cloud: Cloud) -> _Tree:
    first, count, levels = zeros(runtime, _LEVELS + 1, np.int64), cloud.size, 0
    while count > WIDTH or not levels:
        count = padded(count) // WIDTH
        first[levels + 1], levels = first[levels] + padded(count), levels + 1
    shape, top = (
        zeros(runtime, _FIELDS * cloud.axes * first[levels], np.float64),
        empty(runtime, first[levels], np.float64),
    )
    return _Tree(shape, top, first[: levels + 1], empty(runtime, padded(cloud.size), np.float64))


@inline
def _field(box: int, axes: int, axis: int, field: int) -> int:
    return ((box // WIDTH * axes + axis) * _FIELDS + field) * WIDTH + box % WIDTH


@routine
def _fit_roofs(runtime: Runtime, tree: _Tree, cloud: Cloud, metric: int) -> None:
    rest = empty(runtime, cloud.size, np.float64)
    for level in range(len(tree.first) - 2, -1, -1):
        run, is_top = WIDTH << 3 * level, level == len(tree.first) - 2
        for box in range(tree.first[level], tree.first[level + 1]):
            above = NONE if is_top else tree.first[level + 1] + (box - tree.first[level]) // WIDTH
            start = min((box - tree.first[level]) * run, cloud.size)
            stop, tree.top[box] = min(start + run, cloud.size), -np.inf
            if start < stop:
                _shape_roof(tree, cloud, metric, box, above, start, rest[: stop - start])
                _raise_roof(tree, cloud, metric, box, start, rest[: stop - start])
                spend(runtime, 4 * (stop - start) * cloud.axes, 0)


@step
def _shape_roof(
    tree: _Tree, cloud: Cloud, metric: int, box: int, above: int, start: int, rest: Floats
) -> None:
    """Also the box's extent. Any shape is valid. It goes from the roof above toward least squares."""
    shape, axes, stride = tree.shape, cloud.axes, len(rest) // _SAMPLE | 1
    for axis in range(axes):
        low = high = coordinate(cloud, start, axis)
        for i in range(start, start + len(rest)):
            low, high = min(low, coordinate(cloud, i, axis)), max(high, coordinate(cloud, i, axis))
        middle = shape[_field(box, axes, axis, _MIDDLE)] = low / 2 + high / 2
        shape[_field(box, axes, axis, _HALF)] = max(high - middle, middle - low) * (1 + 2.0**-51)
    count = (len(rest) + stride - 1) // stride
    for i in range(count):
        rest[i] = tree.worth[start + i * stride] - tree.worth[start]
    for axis in range(axes * (above != NONE)):
        middle, curve = shape[_field(box, axes, axis, _MIDDLE)], shape[_field(above, axes, axis, _CURVE)]
        slope = shape[_field(above, axes, axis, _SLOPE)] + 2 * curve * (
            middle - shape[_field(above, axes, axis, _MIDDLE)]
        )
        slope = slope if abs(slope) < np.inf else 0.0
        shape[_field(box, axes, axis, _SLOPE)], shape[_field(box, axes, axis, _CURVE)] = slope, curve
        for i in range(count):
            offset = coordinate(cloud, start + i * stride, axis) - middle
            rest[i] -= (slope + curve * offset) * offset
    for _ in range(_SWEEPS if above == NONE else 1):
        for field in range(_SLOPE, _FIELDS if metric == SQUARED else _CURVE):
            for axis in range(axes):
                at, middle = cloud.at[place(cloud, start, axis) :], shape[_field(box, axes, axis, _MIDDLE)]
                old, run, rise, spread, moment = shape[_field(box, axes, axis, field)], 0.0, 0.0, 0.0, 0.0
                for i in range(count):
                    term = _term(at[i * stride] - middle, field)
                    run, rise = run + term, rise + rest[i]
                    spread, moment = spread + term * term, moment + term * rest[i]
                variance = spread - run * run / count
                new = old + (moment - run * rise / count) / variance if variance > 1e-3 * spread else old
                new = new if abs(new) < np.inf else old
                new = shape[_field(box, axes, axis, field)] = (
                    min(new, _MOST_CURVE) if field == _CURVE else new
                )
                for i in range(count):
                    rest[i] -= (new - old) * _term(at[i * stride] - middle, field)


@inline
def _term(offset: float, field: int) -> float:
    return offset * offset if field == _CURVE else offset


@step
def _raise_roof(tree: _Tree, cloud: Cloud, metric: int, box: int, start: int, rest: Floats) -> None:
    """Unless distances are squared, no roof may be steeper than they are."""
    shape, axes, steepness, size = tree.shape, cloud.axes, 0.0, 0.0
    for axis in range(axes * (metric != SQUARED)):
        slope = min(max(shape[_field(box, axes, axis, _SLOPE)], -1.0), 1.0)
        slope = np.rint(slope) if metric != EUCLIDEAN and abs(slope - np.rint(slope)) < _SNAP else slope
        shape[_field(box, axes, axis, _SLOPE)], steepness = slope, steepness + slope * slope
    shrink = max(1.0, math.sqrt(steepness)) if metric == EUCLIDEAN else 1.0
    for i in range(len(rest)):
        rest[i] = tree.worth[start + i]
    for axis in range(axes):
        shape[_field(box, axes, axis, _SLOPE)] /= shrink
        middle, half = shape[_field(box, axes, axis, _MIDDLE)], shape[_field(box, axes, axis, _HALF)]
        slope, curve = shape[_field(box, axes, axis, _SLOPE)], shape[_field(box, axes, axis, _CURVE)]
        size += 4 * half * (abs(slope) + (half * (1 + abs(curve)) if metric == SQUARED else 1.0))
        for i in range(len(rest)):
            offset = coordinate(cloud, start + i, axis) - middle
            rest[i] -= (slope + curve * offset) * offset
    top = -np.inf
    for value in rest:
        top = max(top, value)
    if top > -np.inf:
        top += _rounding(axes) * (abs(top) + size) + (2.0**-500 if metric == EUCLIDEAN else 2.0**-1000)
        tree.top[box] = top if top < np.inf else np.inf


@inline
def _rounding(axes: int) -> float:
    """The relative error of a distance and of its bound together."""
    return (axes + 6) * 2.0**-52


@inline
def _lanes(tree: _Tree, box: int, axes: int, axis: int) -> tuple[Lanes, Lanes, Lanes]:
    start = (box * axes + axis * WIDTH) * _FIELDS
    return load(tree.shape, start), load(tree.shape, start + WIDTH), load(tree.shape, start + 2 * WIDTH)


@inline
def _bound_by_axes(tree: _Tree, box: int, here: Cloud, i: int, is_squared: bool) -> Lanes:
    """Each axis has its own best place in the box."""
    length = rise = zero = splat(0.0)
    for axis in range(here.axes):
        middle, half, slope = _lanes(tree, box, here.axes, axis)
        gap = splat(coordinate(here, i, axis)) - middle
        curve = load(tree.shape, (box * here.axes + axis * WIDTH) * _FIELDS + _CURVE * WIDTH)
        best = (gap + splat(0.5) * slope) / (splat(1.0) - curve) if is_squared else gap
        best = lesser(greater(best, zero - half), half)
        length += (best - gap) * (best - gap) if is_squared else absolute(best - gap)
        rise += (slope + curve * best) * best
    return length * splat(1 - _rounding(here.axes)) - rise


@inline
def _bound_euclidean(tree: _Tree, box: int, here: Cloud, i: int) -> Lanes:
    """A distance is at least its part along any direction: that to the box's middle, or the slopes'."""
    length = along = spread = splat(0.0)
    for axis in range(here.axes):
        middle, _, slope = _lanes(tree, box, here.axes, axis)
        gap = middle - splat(coordinate(here, i, axis))
        length, along = length + gap * gap, along + slope * gap
    length = root(length)
    inverse = splat(1.0) / length
    for axis in range(here.axes):
        middle, half, slope = _lanes(tree, box, here.axes, axis)
        spread += absolute((middle - splat(coordinate(here, i, axis))) * inverse - slope) * half
    return greater(length - spread, along) - splat(2 * _rounding(here.axes)) * length


@inline
def _bound_chebyshev(tree: _Tree, box: int, here: Cloud, i: int) -> Lanes:
    """A distance is at least its part along any axis, either way."""
    best, spread, one, keep = splat(-np.inf), splat(0.0), splat(1.0), splat(_rounding(here.axes))
    for axis in range(here.axes):
        middle, half, slope = _lanes(tree, box, here.axes, axis)
        gap, own = middle - splat(coordinate(here, i, axis)), absolute(slope) * half
        either = greater(gap - (one - slope) * half, splat(0.0) - gap - (one + slope) * half)
        best, spread = greater(either + own - keep * absolute(gap), best), spread + own
    return best - spread


@inline
def _bound(tree: _Tree, box: int, points: Points, i: int) -> Lanes:
    """For eight boxes: the least that a distance less its point's worth can be."""
    if points.metric == SQUARED:
        least = _bound_by_axes(tree, box, points.sources, i, True)
    elif points.metric == EUCLIDEAN:
        least = _bound_euclidean(tree, box, points.sources, i)
    elif points.metric == CHEBYSHEV:
        least = _bound_chebyshev(tree, box, points.sources, i)
    else:
        least = _bound_by_axes(tree, box, points.sources, i, False)
    return greater(least - load(tree.top, box), splat(-np.inf))


@inline
def _descend(
    points: Points,
    tree: _Tree,
    work: _Search,
    forest: Forest,
    turned: bool,
    i: int,
    base: float,
    bar: Bar,
    found: Indices,
) -> int:
    """Depth first, and the most promising part of a box first. Returns how many boxes were opened."""
    boxes, bounds, lanes, values = work
    boxes[0], bounds[0], size, opened, last = len(tree.first) - 1, -np.inf, 1, 0, len(values) - 1
    tie, limit = _TIE * (abs(base) + abs(tree.top[tree.first[len(tree.first) - 2]])), values[last]
    tie = tie if tie < np.inf else 0.0
    while size:
        size -= 1
        if bounds[size] >= limit:
            continue
        level, start, opened = boxes[size] & 15, (boxes[size] >> 4) * WIDTH, opened + 1
        if level:
            store(lanes, 0, _bound(tree, tree.first[level - 1] + start, points, i) + splat(base))
            hits, bottom = below(load(lanes, 0), splat(limit)), size
            while hits:
                lane, hits, slot = first_bit(hits), hits & hits - 1, size
                if slot > bottom and bounds[slot - 1] < lanes[lane]:
                    boxes[slot], bounds[slot], slot = boxes[slot - 1], bounds[slot - 1], slot - 1
                boxes[slot], bounds[slot], size = (start + lane) << 4 | level - 1, lanes[lane], size + 1
            continue
        store(lanes, 0, distances(points, i, start))
        hits = below(load(lanes, 0) + (splat(base) - load(tree.worth, start)), splat(limit))
        while hits:
            j, hits = start + first_bit(hits), hits & hits - 1
            value = lanes[j - start] + (base - tree.worth[j])
            if value < -bar.margin and bar.doubt:
                row, column = (j, points.destinations.size + i) if turned else (i, points.sources.size + j)
                value = reduced_cost(forest, lanes[j - start], row, column)
            _insert(values, found, value, wide(j))
        limit = values[last] - tie if values[0] < -bar.margin else max(values[last] - tie, -bar.margin)
    return opened


@inline
def _insert(values: Floats, found: Indices, value: float, line: int) -> None:
    slot = len(values) - 1
    if value < values[slot]:
        while slot and value < values[slot - 1]:
            values[slot], found[slot], slot = values[slot - 1], found[slot - 1], slot - 1
        values[slot], found[slot] = value, line
