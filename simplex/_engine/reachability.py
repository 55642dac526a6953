"""The sets of nodes that can be reached from given ones."""

import numpy as np

from ettree._arrays import Array, Flags, Indices, Integers, Unsigned
from ettree._compile import kernel
from simplex._engine.adjacency import adjacency

_PASSES = 20  # the search for a small set only shortens a message, so it gets about this many passes


def closures(nodes: int, tail: Indices, head: Indices, starts: Array, promising: Array) -> list[Array]:
    """All that `starts` reach, then ever smaller sets that one of the `promising` nodes reaches alone."""
    first, arcs = adjacency(nodes, tail)
    head = head[arcs]
    seen, queue = np.zeros(nodes, np.bool_), np.empty(nodes, np.int64)
    queue[: len(starts)] = starts
    size, work = _spread(first, head, queue, len(starts), nodes, seen)
    found, budget = [np.sort(queue[:size])], _PASSES * (work + size)
    for start in promising:
        if budget <= 0 or len(found[-1]) == 1:
            break
        queue[0] = start
        size, work = _spread(first, head, queue, 1, len(found[-1]), seen)
        budget -= work + size
        if size < len(found[-1]):
            found.append(np.sort(queue[:size]))
    return found


@kernel
def _spread(
    first: Unsigned, head: Indices, queue: Integers, size: int, enough: int, seen: Flags
) -> tuple[int, int]:
    """Add to `queue[:size]` what it reaches, until there are `enough`. Returns the size and the arcs read."""
    for position in range(size):
        seen[queue[position]] = True
    position = work = 0
    while position < size < enough:
        node = queue[position]
        position += 1
        for arc in range(first[node], first[node + 1]):
            work += 1
            if not seen[head[arc]]:
                seen[head[arc]] = True
                queue[size] = head[arc]
                size += 1
    for position in range(size):
        seen[queue[position]] = False
    return size, work
