"""Sorting in compiled code."""

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, step

_BITS = 8  # to a pass: its counters stay in the fastest cache
_MASK = 2**_BITS - 1


@routine
def argsort(runtime: Runtime, keys: Integers, order: Indices) -> None:
    """Write the positions of the keys, least first and ties by position. They must differ by under 2**63."""
    low = high = keys[0] if len(keys) else 0
    for i in range(len(keys)):
        low, high, order[i] = min(low, keys[i]), max(high, keys[i]), i
    before, place = empty(runtime, len(keys), np.int32), empty(runtime, _MASK + 2, np.int64)
    for shift in range(0, 63, _BITS):
        if (high - low) >> shift == 0:
            break
        for digit in range(len(place)):
            place[digit] = 0
        for i in range(len(keys)):
            before[i] = order[i]
            place[((keys[i] - low) >> shift & _MASK) + 1] += 1
        for digit in range(_MASK):
            place[digit + 1] += place[digit]
        for i in before:
            digit = (keys[i] - low) >> shift & _MASK
            order[place[digit]] = i
            place[digit] += 1


@step
def quantile(sample: Floats, share: float) -> float:
    """Among the positive, finite values of a small sample, which it overwrites. 0 if there are none."""
    count = 0
    for value in sample:
        if 0 < value < np.inf:
            place, count = count, count + 1
            while place and sample[place - 1] > value:
                sample[place], place = sample[place - 1], place - 1
            sample[place] = value
    return sample[min(int(share * count), count - 1)] if count else 0.0


@step
def select(keys: Floats, items: Indices, rank: int) -> None:
    """Arrange both so that `rank` has the key that sorting would put there, after the lesser (Hoare)."""
    low, high = 0, len(keys) - 1
    while low < high:
        a, b, c = keys[rank], keys[(low + high) >> 1], keys[low + sampled(low + high, high - low)]
        pivot, i, j = max(min(a, b), min(max(a, b), c)), low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while keys[j] > pivot:
                j -= 1
            if i <= j:
                keys[i], keys[j], items[i], items[j] = keys[j], keys[i], items[j], items[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high


@inline
def sampled(i: int, count: int) -> int:
    """The i-th of a sequence that is spread evenly below `count`, with no period that a model would have."""
    return i * 2654435761 % count
