"""Forests kept the obvious way, with the interfaces of the real ones."""

import functools
import itertools

from ettree import ForestError


def fitting(number):
    if isinstance(number, int) and not -(2**63) <= number < 2**63:
        raise ForestError
    return number


class Unrooted:
    def __init__(self, values, edges=()):
        self.value = dict(values)
        self.near = {v: {} for v in self.value}
        for edge in edges:
            self.link(*edge)

    def add_vertex(self, value, label):
        self.value[label], self.near[label] = value, {}

    def edge_set(self):
        return {(frozenset((v, w)), cost) for v in self.near for w, cost in self.near[v].items()}

    def reach(self, v, away_from=None):
        """The vertices reached from v, each with the one before it."""
        if away_from is not None:
            self.cost(v, away_from)
        before, pending = {v: None}, [v]
        for x in pending:
            fresh = [y for y in self.near[x] if y not in before and y != away_from]
            before |= dict.fromkeys(fresh, x)
            pending += fresh
        return before

    def path(self, v, w):
        before, path = self.reach(w), [v]
        if v not in before:
            raise ForestError
        while path[-1] != w:
            path.append(before[path[-1]])
        return path

    def connected(self, v, w):
        return w in self.reach(v)

    def link(self, v, w, cost=0):
        if self.connected(v, w):
            return False
        self.near[v][w] = self.near[w][v] = cost
        return True

    def cut(self, v, w):
        if w not in self.near[v]:
            return False
        del self.near[v][w], self.near[w][v]
        return True

    def swap(self, old, new, cost):
        former = self.near[old[0]].get(old[1])
        if not self.cut(*old):
            return False
        return self.link(*new, cost) or not self.link(*old, former)

    def cost(self, v, w):
        if w not in self.near[v]:
            raise ForestError
        return self.near[v][w]

    def set_cost(self, v, w, cost):
        self.cost(v, w)
        self.near[v][w] = self.near[w][v] = cost

    def find_val(self, v):
        return self.value[v]

    def change_val(self, v, x):
        self.value[v] = x

    def _add(self, vertices, x):
        self.value |= {u: fitting(self.value[u] + x) for u in vertices}

    def add_val(self, v, x, away_from=None):
        self._add(self.reach(v, away_from), x)

    def sum(self, v, away_from=None):
        return fitting(sum(self.value[u] for u in self.reach(v, away_from)))

    def size(self, v, away_from=None):
        return len(self.reach(v, away_from))

    def path_add(self, v, w, x):
        self._add(self.path(v, w), x)

    def path_fold(self, v, w, combine):
        return functools.reduce(combine, [self.value[u] for u in self.path(v, w)])

    def path_sum(self, v, w):
        return fitting(self.path_fold(v, w, lambda a, b: a + b))

    def path_min(self, v, w):
        return self.path_fold(v, w, min)

    def path_max(self, v, w):
        return self.path_fold(v, w, max)

    def _extreme_edge(self, v, w, choose):
        path = self.path(v, w)
        if v == w:
            raise ForestError
        return choose(itertools.pairwise(path), key=lambda edge: self.cost(*edge))

    def path_min_edge(self, v, w):
        return self._extreme_edge(v, w, min)

    def path_max_edge(self, v, w):
        return self._extreme_edge(v, w, max)


class Graph(Unrooted):
    """`near` counts the edges."""

    def add_edge(self, v, w):
        self.near[v][w] = self.near[w][v] = self.near[v].get(w, 0) + 1

    link = add_edge

    def remove_edge(self, v, w):
        if w not in self.near[v]:
            return False
        self.near[v][w] = self.near[w][v] = self.near[v][w] - 1
        for end, other in {(v, w), (w, v)}:
            if not self.near[end][other]:
                del self.near[end][other]
        return True

    def components(self):
        unseen, count = set(self.near), 0
        while unseen:
            unseen -= self.reach(unseen.pop()).keys()
            count += 1
        return count

    def edge_list(self):
        return sorted([v, w] for v in self.near for w, k in self.near[v].items() if v <= w for _ in range(k))


class Rooted:
    def __init__(self, edges=()):
        self.above = {v: (w, cost) for v, w, cost in edges}

    def ancestors(self, v):
        path = [v]
        while path[-1] in self.above:
            path.append(self.parent(path[-1]))
        return path

    def parent(self, v):
        return self.above.get(v, [None])[0]

    def root(self, v):
        return self.ancestors(v)[-1]

    def connected(self, v, w):
        return self.root(v) == self.root(w)

    def nca(self, v, w):
        return next((x for x in self.ancestors(v) if x in self.ancestors(w)), None)

    def cost(self, v):
        if v not in self.above:
            raise ForestError
        return self.above[v][1]

    def mincost(self, v):
        self.cost(v)
        return min(self.ancestors(v)[-2::-1], key=self.cost)

    def link(self, v, w, cost):
        if v in self.above or self.connected(v, w):
            raise ForestError
        self.above[v] = w, cost

    def cut(self, v):
        self.cost(v)
        return self.above.pop(v)[1]

    def evert(self, v):
        edges = [(x, *self.above.pop(x)) for x in self.ancestors(v)[:-1]]
        self.above |= {parent: (x, cost) for x, parent, cost in edges}

    def _add(self, vertices, x):
        self.above |= {u: (self.parent(u), fitting(self.cost(u) + x)) for u in vertices}

    def update(self, v, x):
        self._add(self.ancestors(v)[:-1], x)

    def update_edge(self, v, x):
        self._add([v], x)

    def update_all(self, v, x):
        self._add([u for u in self.above if self.connected(u, v)], x)


def outcome(function, *arguments, **options):
    """What a call returns, or ForestError if it raises one."""
    try:
        return function(*arguments, **options)
    except ForestError:
        return ForestError
