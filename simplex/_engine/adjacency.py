"""Adjacency lists: the arcs of each node side by side, in the order of the arcs."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Unsigned
from ettree._compile import kernel, step


class Adjacency(NamedTuple):
    """The arcs out of node v are `arcs[first[v] : first[v + 1]]`."""

    first: Unsigned
    arcs: Unsigned


@step
def place_arcs(first: Unsigned, one: Indices, other: Indices, by_one: Unsigned, by_other: Unsigned) -> None:
    """List each arc at its end `one`, and also at `other` unless that is empty. O(n + m).

    `first` must be zeros, one more than there are nodes. Node v gets the places from `first[v]` up to
    `first[v + 1]`, and each arc's are written to `by_one` and `by_other`. The caller fills them as it likes.
    """
    for v in one:
        first[v] += 1
    for v in other:
        first[v] += 1
    for v in range(1, len(first)):
        first[v] += first[v - 1]
    for ends, places in (other, by_other), (one, by_one):
        for arc in range(len(ends) - 1, -1, -1):
            first[ends[arc]] -= 1
            places[arc] = first[ends[arc]]


def adjacency(nodes: int, tail: Indices) -> Adjacency:
    lists = Adjacency(np.zeros(nodes + 1, np.uint32), np.empty(len(tail), np.uint32))
    _list_by_tail(lists, np.array(tail, np.int32), np.empty_like(lists.arcs))
    return lists


@kernel
def _list_by_tail(lists: Adjacency, tail: Indices, place: Unsigned) -> None:
    place_arcs(lists.first, tail, tail[:0], place, place)
    for arc in range(len(tail)):
        lists.arcs[place[arc]] = arc
