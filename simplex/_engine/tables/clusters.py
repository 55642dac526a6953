"""Grouping the rows of a table, or its columns, that have alike costs.

A line's costs to a few landmarks on the other side, less their mean, serve as its coordinates. That finds
the geometry behind a table of distances without being told of it.
"""

from collections.abc import Callable

import numpy as np

from ettree._arrays import Array, Floats

_LANDMARKS = 12  # coordinates for each line: ample for points in a few dimensions
_LIKENESS = 0.5  # how much closer than strangers neighbours in an order must be, if it is to be of use


def order_by_likeness(cells: Callable[[Array, Array], Floats], count: int, others: int) -> Array | None:
    """An order in which each aligned run of 2**k lines is a cluster, or None if the lines form none."""
    landmarks = np.random.default_rng(0).integers(0, others, 2 * _LANDMARKS)
    profile = cells(np.arange(count), landmarks[:, None])
    finite = profile[np.isfinite(profile)]
    if not finite.size:
        return None
    profile = np.clip(profile, *np.quantile(finite[:: len(finite) // 1024 + 1], [0, 1], method="nearest"))
    profile /= np.abs(profile).max() or 1
    profile -= profile.mean(0)
    order = _halved(profile[:_LANDMARKS])
    unseen = profile[_LANDMARKS:, order]
    near, far = (np.median(np.abs(unseen - np.roll(unseen, shift, 1)).sum(0)) for shift in (1, count // 3))
    return order if near < _LIKENESS * far else None


def _halved(coordinates: Floats) -> Array:
    """Sort the whole along its widest axis, then each half along its own, and so on."""
    count = coordinates.shape[1]
    order = position = np.arange(count)
    for level in range((count - 1).bit_length(), 1, -1):
        starts, group, sorted_so_far = position[:: 1 << level], position >> level, coordinates[:, order]
        width = np.maximum.reduceat(sorted_so_far, starts, 1) - np.minimum.reduceat(sorted_so_far, starts, 1)
        along = sorted_so_far[width.argmax(0)[group], position]  # between -2 and 2
        order = order[np.argsort(8 * group + along, kind="stable")]
    return order
