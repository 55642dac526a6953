"""The folds of a link-cut forest's splay subtrees, under a Python function.

The kernel marks each node that it changes. Only those are folded again, and only when a path is asked
for, so the calls of `combine` are within a constant of the rotations made.
"""

from collections.abc import Callable
from typing import Any

from ettree._arrays import Array

Combine = Callable[[Any, Any], object]

_EMPTY = object()


class Folds:
    def __init__(self, combine: Combine, nodes: int) -> None:
        self._combine = combine
        self._folds: list[object] = [_EMPTY] * (2 * nodes)

    def __getitem__(self, place: int) -> object:
        return self._folds[place]

    def renew(self, stale: Array, objects: list[object] | None) -> None:
        """Fold the nodes that the kernel has listed, with their own values or else with `objects`."""
        folds, join = self._folds, self._join
        for node, left, right, value in reversed(stale.tolist()):
            if node % 2 == 0:  # an edge
                value = _EMPTY
            elif objects is not None:
                value = objects[node // 2]
            folds[2 * node] = join(join(folds[left], value), folds[right])
            folds[2 * node + 1] = join(join(folds[right ^ 1], value), folds[left ^ 1])

    def _join(self, first: object, second: object) -> object:
        if first is _EMPTY:
            return second
        return first if second is _EMPTY else self._combine(first, second)
