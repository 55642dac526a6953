"""Building a link-cut forest from a list of edges."""

import numpy as np

from ettree._arrays import Array, Integers, Records
from ettree._compile import kernel
from ettree._kernels import link_cut
from ettree._kernels.edge_table import NONE, Edge, EdgeTable
from ettree._kernels.link_cut import LinkCut


def orient(edges: EdgeTable) -> tuple[Integers, Integers]:
    """Each vertex's parent and the slot of the edge to it, under some choice of roots. O(n)."""
    parents, slots, degrees = np.zeros((3, len(edges.slots)), np.int64)
    _peel(edges.slots, parents, slots, degrees)
    return parents, slots


@kernel
def _peel(edges: Records[Edge], parents: Integers, slots: Integers, degrees: Integers) -> None:
    """Take off leaves. The exclusive or of a vertex's slots names its edge once only one is left."""
    for slot in range(len(edges)):
        parents[slot] = NONE
        if edges[slot].tail != NONE:
            for v in (edges[slot].tail, edges[slot].head):
                degrees[v] += 1
                slots[v] ^= slot
    for v in range(len(degrees)):
        while degrees[v] == 1:
            slot = slots[v]
            parent = parents[v] = edges[slot].tail + edges[slot].head - v
            degrees[v] = 0
            degrees[parent] -= 1
            slots[parent] ^= slot
            v = parent


@kernel
def hang_all(forest: LinkCut, parents: Integers, slots: Integers, values: Array) -> None:
    """Give a new forest its edges, with `values` by slot. O(n)."""
    for v in range(len(parents)):
        if parents[v] != NONE:
            link_cut.hang(forest, v, parents[v], slots[v], values[slots[v]], values[slots[v]])
