"""The two forests, driven from compiled code as a network simplex drives them."""

import numpy as np
import pytest

from ettree._compile import kernel
from ettree._kernels import link_cut, tour
from ettree._kernels.records import MINIMA

LARGEST = 2**63 - 1


@kernel
def hang_all(forest, parents, up, down):
    for v in range(1, len(parents)):
        link_cut.hang(forest, v, parents[v], v, up[v], down[v])


@kernel
def pivot(forest, u, v, deepest, capacity):
    """Send what fits from u to v through the tree, and put the edge (u, v) in the bottleneck's place."""
    apex, to_u, to_v = link_cut.fork(forest, u, v)
    rising, falling = link_cut.residual(forest, to_u, True), link_cut.residual(forest, to_v, False)
    on_u = apex == v or (apex != u and rising <= falling)
    slot = link_cut.bottleneck(forest, to_u if on_u else to_v, on_u, deepest)
    amount = min(rising, falling)
    link_cut.send(forest, to_u, True, amount)
    link_cut.send(forest, to_v, False, amount)
    link_cut.cut(forest, slot)
    link_cut.link(forest, u if on_u else v, v if on_u else u, slot, capacity, 0)
    return apex, slot, amount


@kernel
def read_parents(forest, parents, slots):
    link_cut.read_parents(forest, parents, slots)


class Basis:
    """`above[v]` is [parent, slot, residual up, residual down]."""

    def __init__(self, parents, up, down):
        self.above = {v: [parents[v], v, int(up[v]), int(down[v])] for v in range(1, len(parents))}

    def ancestors(self, v):
        return [v, *self.ancestors(self.above[v][0])] if v in self.above else [v]

    def pivot(self, u, v, deepest, capacity):
        from_u, from_v = self.ancestors(u), self.ancestors(v)
        apex = next(x for x in from_u if x in from_v)
        sides = {2: from_u[: from_u.index(apex)], 3: from_v[: from_v.index(apex)]}
        order = [(way, x) for way, side in sides.items() for x in (side if deepest else side[::-1])]
        way, last = min(order, key=lambda at: self.above[at[1]][at[0]])
        slot, amount = self.above[last][1], self.above[last][way]
        for direction, x in order:
            self.above[x][direction] -= amount
            self.above[x][5 - direction] += amount
        carried = [v if way == 2 else u, slot, capacity, 0]
        for x in sides[way][: sides[way].index(last) + 1]:
            old, self.above[x] = self.above[x], carried
            carried = [x, old[1], old[3], old[2]]
        return apex, slot, amount


@pytest.mark.parametrize("capacities", [[0, 1, 2, 3], [1, LARGEST - 1, LARGEST], [LARGEST]])
def test_pivots_agree_with_parent_pointers(capacities):
    random, n = np.random.default_rng(0), 40
    parents = np.array([-1] + [random.integers(max(0, v - 3), v) for v in range(1, n)])
    up, down = random.choice(capacities, n), np.zeros(n, np.int64)
    forest, model = link_cut.new_link_cut(n), Basis(parents, up, down)
    hang_all(forest, parents, up, down)
    for turn in range(3000):
        u, v = random.choice(n, 2, replace=False).tolist()
        arguments = u, v, bool(random.integers(2)), int(random.choice(capacities))
        assert pivot(forest, *arguments) == model.pivot(*arguments)
        if turn % 100 == 0:
            slots = np.empty(n, np.int64)
            read_parents(forest, parents, slots)
            edges = forest.nodes[2::2][slots]
            found = zip(parents, slots, edges["value"], edges["back"], strict=True)
            assert {v: list(row) for v, row in enumerate(found) if row[0] >= 0} == model.above


@kernel
def move(tours, slot, v, w, amount, values):
    """Cut the edge above vertex `slot`, add on its side, and link v and w if they are apart."""
    tour.cut(tours, slot)
    tour.add_val(tours, v, amount)
    tour.change_val(tours, w, tour.find_val(tours, w) + 1)
    least, apart = tour.find_min_val(tours, v), not tour.connected(tours, v, w)
    tour.link(tours, v, w, slot)
    if len(values):
        tour.read_values(tours, values)
    return least, apart


@pytest.mark.parametrize("kind", ["splay", "treap"])
def test_moving_subtrees_agrees_with_parent_pointers(kind):
    random, n = np.random.default_rng(1), 40
    parents, values = np.arange(n) - 1, random.integers(-9, 9, n)
    tours = tour.new_tour(n, kind, MINIMA)
    tour.fill(tours, values, np.arange(n), parents)
    for turn in range(2000):
        v = int(random.integers(1, n))
        side = [v]
        for x in side:
            side += np.flatnonzero(parents == x).tolist()
        w, amount = int(random.choice(np.setdiff1d(np.arange(n), side))), int(random.integers(-9, 9))
        found = np.empty(0 if turn % 50 else n, np.int64)
        least, apart = move(tours, v, v, w, amount, found)
        parents[v] = w
        values[side] += amount
        values[w] += 1
        assert apart and least in side and values[least] == values[side].min()
        assert (found == values[: len(found)]).all()
