"""The minimum spanning tree with a given number of edges of one colour (Gabow and Tarjan's problem)."""

import numbers
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ettree import _numbers
from ettree._vertices import Vertices, edge_columns, number_ends
from ettree.errors import ForestError
from ettree.forest import Forest

_MARKED = -1
"""The cost of a marked edge in the working forest. That of any other is its rank by weight."""


def constrained_spanning_tree(
    n: int | Iterable[Hashable], edges: Iterable[Any], marked: Iterable[Any], k: int
) -> list[int]:
    """The lightest spanning tree with exactly k marked edges, as positions in `edges`. O(m log m).

    `n` is the number of vertices, or their labels. An edge is `(v, w, weight)`, and `marked` has True or
    False for each. A graph that is not connected gets a spanning forest. If no tree has k marked edges,
    the error says which numbers are possible.

    >>> edges = [(0, 1, 1), (1, 2, 2), (0, 2, 5)]
    >>> constrained_spanning_tree(3, edges, [False, False, True], 1)
    [0, 2]
    """
    vertices = Vertices(n)
    *ends, given = edge_columns(edges, (3,), "(v, w, weight)")
    tails, heads = number_ends(vertices, *ends)
    weights = [_numbers.finite(x, f"The weight of edge {i}") for i, x in enumerate(given.tolist())]
    flags = list(marked)
    if len(flags) != len(weights) or any(flag not in (False, True) for flag in flags):
        raise ForestError(f"marked must have True or False for each of the {len(weights):,} edges.")
    order = np.array(sorted(range(len(weights)), key=weights.__getitem__), np.int64)
    is_marked = np.array(flags, bool)[order]
    others = order[~is_marked]

    forest = Forest(vertices.count)
    forest.link(tails[others], heads[others], np.arange(len(others)))
    needed, swaps = _swap_in(forest, {i: (int(tails[i]), int(heads[i])) for i in order[is_marked].tolist()})
    fewest, most, k = len(needed), len(needed) + len(swaps), _numbers.plain(k)
    if not isinstance(k, numbers.Integral) or not fewest <= int(k) <= most:
        raise ForestError(f"No spanning tree has {k!r} marked edges; they have from {fewest} to {most}.")
    by_price = sorted(
        swaps, key=lambda i: _numbers.exact(weights[i]) - _numbers.exact(weights[others[swaps[i]]])
    )
    chosen = np.concatenate([np.array((needed + by_price)[:k], np.int64), others])
    return sorted(chosen[Forest(vertices.count).link(tails[chosen], heads[chosen])].tolist())


def _swap_in(forest: Forest, marked: dict[int, tuple[int, int]]) -> tuple[list[int], dict[int, int]]:
    """Bring in the marked edges, lightest first, each for the heaviest unmarked edge on its cycle.

    Returns those that close no cycle, and for each of the rest the rank of the edge that it put out.
    Were all the marked edges to get cheaper together, each would enter the minimum spanning tree as its
    weight passed that edge's. So the k swaps of least price give the best tree with k more of them.
    """
    needed, swaps = [], {}
    for i, (v, w) in marked.items():
        if forest.link(v, w, _MARKED):
            needed.append(i)
        elif v != w:
            heaviest = forest.path_max_edge(v, w)
            if (rank := forest.cost(*heaviest)) != _MARKED:
                forest.swap(heaviest, (v, w), _MARKED)
                swaps[i] = rank
    return needed, swaps
