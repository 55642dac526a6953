"""Which entries of a changing column are floats, so that it is exact again once they are all replaced."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from simplex._numbers import Array, Numbers, narrowed


def precisions(numbers: Numbers, given: Any = None) -> Array:
    """The `epsilon` of each entry. A list that was `given` may have had integers among its floats."""
    each = np.full(len(numbers), numbers.epsilon, np.float32)
    if numbers.epsilon and isinstance(given, list | tuple) and len(given) == len(each):
        each[[not isinstance(entry, float | np.floating) or math.isinf(entry) for entry in given]] = 0
    return each


def simplest(numbers: Numbers, epsilon: float) -> Numbers:
    """The same numbers with this precision, in the form that they would have if they were read anew."""
    missing = numbers.missing if numbers.missing is not None and numbers.missing.any() else None
    if epsilon and numbers.is_float:
        return replace(numbers, missing=missing, epsilon=epsilon)
    values, denominator = (whole := numbers.as_integers()).values, whole.denominator
    if denominator > 1:
        common = math.gcd(denominator, int(np.gcd.reduce(values)))
        values, denominator = values // common if values.any() else values, denominator // common
    return Numbers(narrowed(values), denominator, missing, epsilon)
