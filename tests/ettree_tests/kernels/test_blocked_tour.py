"""The blocked ring and the walked tree, against parent pointers in plain Python."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ettree._compile import kernel
from ettree._kernels import blocked_tour, walk
from ettree._kernels.sequences import blocked


@kernel
def arrange(ring, order):
    blocked.arrange(ring, order)


@kernel
def between(ring, first, element, last):
    return blocked.between(ring, first, element, last)


@kernel
def swap_edge(ring, into, back, inner, outer, amount):
    blocked_tour.swap_edge(ring, into, back, inner, outer, np.uint64(amount))


@kernel
def climb(tree, v, w):
    return walk.climb(tree, v, w)


def listed(ring):
    """The elements from vertex 0's stop on, after checking the blocks' links and that none is lost."""
    order, first = [], ring.elements["block"][0]
    block = first
    while not order or block != first:
        following, _, size = ring.blocks[block].tolist()
        held = ring.slots[block * ring.width :][:size]
        assert 0 < size <= ring.width
        assert (ring.elements["block"][held] == block).all()
        assert ring.blocks["previous"][following] == block
        order += held.tolist()
        block = following
    unused, block = 0, ring.blocks["next"][blocked.FREE]
    while block < len(ring.blocks):
        unused, block = unused + 1, ring.blocks["next"][block]
    assert unused == len(ring.blocks) - 1 - len(set(ring.elements["block"])) > 0
    return rotated(order, 0)


def rotated(order, first):
    return order[order.index(first) :] + order[: order.index(first)]


@given(st.integers(2, 60), st.sampled_from([4, 7, 16, 32]), st.randoms(use_true_random=True))
def test_edge_swaps_agree_with_a_list(vertices, width, random):
    edges = [(vertices + 2 * v, vertices + 2 * v + 1) for v in range(vertices - 1)]
    order = [0] + [x for v, (into, back) in enumerate(edges) for x in (into, v + 1, back)]
    values = np.zeros(vertices, np.int64)
    ring = blocked.allocate(None, len(order), blocked.element_dtype(np.uint64), np.uint64, width)
    arrange(ring, np.array(order, np.uint32))
    for _ in range(60):
        into, back = random.sample(random.choice(edges), 2)
        order = rotated(order, into)
        side, rest = order[1 : order.index(back)], order[order.index(back) + 1 :]
        probe = random.randrange(vertices)
        assert between(ring, into, probe, back) == (probe in side)
        inner, outer = (random.choice([x for x in part if x < vertices]) for part in (side, rest))
        amount = random.randrange(-9, 10)
        swap_edge(ring, into, back, inner, outer, amount)
        order = [into, *rotated(side, inner), back, *rotated(rest, outer)]
        values[[x for x in side if x < vertices]] += amount
        assert listed(ring) == rotated(order, 0)
        found = (ring.elements["value"] + ring.offset[ring.elements["block"]])[:vertices].view(np.int64)
        assert (found - found[0]).tolist() == (values - values[0]).tolist()


@given(st.integers(1, 40), st.randoms(use_true_random=True))
def test_climbing_stops_below_the_nearest_common_ancestor(vertices, random):
    parent = [0] + [random.randrange(max(0, v - 3), v) for v in range(1, vertices)]
    tree = walk.allocate(None, vertices)
    tree.vertices["parent"] = parent

    def ancestors(v):
        return [v, *ancestors(parent[v])] if v else [0]

    for _ in range(20):
        v, w = random.randrange(vertices), random.randrange(vertices)
        left, right = climb(tree, v, w)
        assert tree.left[:left].tolist() == [x for x in ancestors(v) if x not in ancestors(w)]
        assert tree.right[:right].tolist() == [x for x in ancestors(w) if x not in ancestors(v)]
