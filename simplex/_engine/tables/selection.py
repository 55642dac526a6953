"""Picking the best of many candidates."""

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Array


def least(values: Array, count: int) -> NDArray[np.intp]:
    """The positions of so many least values. Ties go by position, so every machine picks the same."""
    if not 0 < count < len(values):
        return np.arange(len(values) if count > 0 else 0)
    bar = np.partition(values, count - 1)[count - 1]
    return np.concatenate([np.flatnonzero(values < bar), np.flatnonzero(values == bar)])[:count]
