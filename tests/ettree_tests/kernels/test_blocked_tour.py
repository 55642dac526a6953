"""The ring, the B-tree and the walked tree, against parent pointers in plain Python."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ettree._compile import kernel
from ettree._kernels import blocked_tour, ring_tour, walk
from ettree._kernels.sequences import blocked, blocked_edits
from ettree._kernels.sequences import ring as rings
from tests.ettree_tests.invariants import check_blocks


@kernel
def arrange(ring, order):
    rings.arrange(ring, order)


@kernel
def between(ring, first, element, last):
    return rings.between(ring, first, element, last)


@kernel
def swap_edge(ring, into, back, inner, outer, amount):
    ring_tour.swap_edge(ring, into, back, inner, outer, np.uint64(amount))


@kernel
def climb(tree, v, w):
    return walk.climb(tree, v, w)


def listed(ring):
    """The elements from vertex 0's stop on, after checking the blocks' links and that none is lost."""
    order, first = [], int(ring.holder[0])
    block = first
    while not order or block != first:
        following, _, size = ring.blocks[block].tolist()
        held = ring.slots[block * ring.width :][:size]
        assert 0 < size <= ring.width
        assert (ring.holder[held] == block).all()
        assert ring.blocks["previous"][following] == block
        order += held.tolist()
        block = following
    unused, block = 0, ring.blocks["next"][rings.FREE]
    while block < len(ring.blocks):
        unused, block = unused + 1, ring.blocks["next"][block]
    assert unused == len(ring.blocks) - 1 - len(set(ring.holder)) > 0
    return rotated(order, 0)


def rotated(order, first):
    return order[order.index(first) :] + order[: order.index(first)]


@given(st.integers(2, 60), st.sampled_from([4, 7, 16, 32]), st.randoms(use_true_random=True))
def test_edge_swaps_agree_with_a_list(vertices, width, random):
    edges = [(vertices + 2 * v, vertices + 2 * v + 1) for v in range(vertices - 1)]
    order = [0] + [x for v, (into, back) in enumerate(edges) for x in (into, v + 1, back)]
    values = np.zeros(vertices, np.int64)
    ring = rings.allocate(None, len(order), vertices, np.uint64, width)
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
        found = (ring.own[:vertices] + ring.offset[ring.holder[:vertices]]).view(np.int64)
        assert (found - found[0]).tolist() == (values - values[0]).tolist()


def test_a_ring_fits_only_while_its_blocks_can_be_numbered():
    count = max(n for n in range(70_000, 90_000, 10) if rings.fits(n, 4))
    assert 2**16 - 10 < len(rings.allocate(None, count, 1, np.uint64, 4).blocks) <= 2**16


@kernel
def plant(tree, order, depth):
    tree = blocked.with_top(tree, order[0], depth)
    for i in range(1, len(order)):
        blocked.append(tree, order[i - 1], order[i])
    return tree.top


@kernel
def probe_and_swap(tree, probe, into, back, inner, outer, amount):
    is_between = blocked.between(tree, into, probe, back)
    blocked_tour.swap_edge(tree, into, back, inner, outer, amount)
    blocked_edits.mend_when_due(tree)
    return is_between


def under(tree, x, offset=0):
    """The elements and their values."""
    offset += tree.items["value"].item(x)
    if x >= len(tree.blocks):
        return [(x, offset)]
    children = tree.slots[x * tree.width :][: tree.blocks["size"][x]].tolist()
    return [pair for child in children for pair in under(tree, child, offset)]


@settings(max_examples=30)
@given(st.integers(2, 900), st.integers(1, 3), st.sampled_from([0, 9]), st.randoms(use_true_random=True))
def test_edge_swaps_in_a_b_tree_agree_with_a_list(vertices, depth, patience, random):
    count = 3 * vertices - 2
    room = blocked.blocks_for(count, 16)
    tree = blocked.allocate(None, count, room, patience, 16, blocked.item_dtype(int), blocked.PLAIN_BLOCK)
    first = len(tree.blocks)
    stops = range(first, first + vertices)
    edges = [(stops.stop + 2 * v, stops.stop + 2 * v + 1) for v in range(vertices - 1)]
    order = [first, *(x for v, (into, _) in enumerate(edges) for x in (into, stops[v + 1]))]
    order += [back for _, back in reversed(edges)]
    tree = tree._replace(top=plant(tree, np.array(order), depth), depth=depth)
    values = dict.fromkeys(stops, 0)
    for _ in range(60):
        start, stop = sorted(map(order.index, random.choice(edges)))
        into, back, side, rest = (
            order[start],
            order[stop],
            order[start + 1 : stop],
            order[:start] + order[stop + 1 :],
        )
        inner, outer = (random.choice([x for x in part if x in stops]) for part in (side, rest))
        inner, probe, amount = (
            random.choice([inner, blocked.NONE]),
            random.choice(stops),
            random.randrange(-9, 10),
        )
        assert probe_and_swap(tree, probe, into, back, inner, outer, amount) == (probe in side)
        place = rest.index(outer)
        order = [*rest[:place], into, *rotated(side, inner or side[0]), back, *rest[place:]]
        values |= {x: values[x] + amount for x in side if x in stops}
        found = dict(under(tree, tree.top))
        assert list(found) == order and {x: found[x] for x in stops} == values
        check_blocks(tree)


@given(st.integers(1, 40), st.randoms(use_true_random=True))
def test_climbing_stops_below_the_nearest_common_ancestor(vertices, random):
    parent = [0] + [random.randrange(max(0, v - 3), v) for v in range(1, vertices)]
    tree = walk.allocate(None, vertices)
    tree.links["parent"], tree.clock[0] = parent, 2**32 - random.randrange(200)  # the marks run out

    def ancestors(v):
        return [v, *ancestors(parent[v])] if v else [0]

    for _ in range(20):
        v, w = random.randrange(vertices), random.randrange(vertices)
        left, right = climb(tree, v, w)
        assert tree.left[:left].tolist() == [x for x in ancestors(v) if x not in ancestors(w)]
        assert tree.right[:right].tolist() == [x for x in ancestors(w) if x not in ancestors(v)]
