"""A minimum spanning forest that is kept up to date as its graph changes."""

import itertools
import math
import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from sortedcontainers import SortedList

from ettree import _networkx, _numbers
from ettree._kernels.edge_table import NONE
from ettree._pickling import Content, Pickled
from ettree._vertices import Vertex, Vertices, edge_columns, number_ends
from ettree.errors import UnknownEdge, UnknownVertex, ValueOverflow
from ettree.forest import Forest


class Exchange(NamedTuple):
    """What a change did to the forest: the edge that `entered` and the edge that `left`, each or None."""

    entered: int | None = None
    left: int | None = None


class _Edge(NamedTuple):
    """Edges sort by weight, and then by age."""

    weight: float
    number: int
    v: int
    w: int

    @property
    def ends(self) -> tuple[int, int]:
        return min(self.v, self.w), max(self.v, self.w)


class MinimumSpanningForest(Pickled):
    """A minimum spanning forest of a graph whose edges come, go and change their weights.

    `n` is the number of vertices, or their labels. Edges are known by numbers, from 0 in the order given,
    which are never reused. Loops and parallel edges are allowed. On a tie the forest stays as it is.

    Changes are O(log m) amortised, but for removing an edge of the forest or raising its weight. Those
    *search* the spare edges for a replacement, in O(min(s, d) log m): s is the number of spare edges that
    weigh between the edge and its replacement, and d that of the vertices and edges on its smaller side.

    >>> mst = MinimumSpanningForest(3, [(0, 1, 4), (1, 2, 6), (0, 2, 9)])
    >>> mst.weight, mst.weight_range(1)
    (10, (-inf, 9))
    >>> mst.set_weight(1, 12)
    Exchange(entered=2, left=1)
    """

    def __init__(self, n: int | Iterable[Hashable], edges: Iterable[Any] = ()) -> None:
        self._lock = threading.RLock()
        self._vertices = Vertices(n)
        self._floats = self._huge_integers = False
        *ends, weights = edge_columns(edges, (3,), "(v, w, weight)")
        tails, heads = (end.tolist() for end in number_ends(self._vertices, *ends))
        checked = [self._checked_weight(x, f"The weight of edge {i}") for i, x in enumerate(weights.tolist())]
        self._start(sorted(map(_Edge, checked, itertools.count(), tails, heads)), len(checked))

    def _start(self, edges: list[_Edge], next_number: int) -> None:
        """Kruskal's algorithm, on edges in order."""
        self._forest = Forest(self._vertices.count)
        self._edges = {edge.number: edge for edge in sorted(edges, key=lambda edge: edge.number)}
        self._next_number = next_number
        self._tree: dict[tuple[int, int], _Edge] = {}
        self._spare = SortedList()
        self._spare_at: defaultdict[int, set[_Edge]] = defaultdict(set)
        self._total: int | Fraction = 0
        self._last = Exchange()
        taken = self._forest.link([e.v for e in edges], [e.w for e in edges], [e.weight for e in edges])
        for edge, in_tree in zip(edges, taken.tolist(), strict=True):
            (self._note_in_tree if in_tree else self._add_spare)(edge)

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: str = "weight") -> "MinimumSpanningForest":
        """Edges are numbered in the order of `graph.edges`. A missing weight is 1."""
        return cls(graph.nodes, _networkx.weighted_edges(graph, weight))

    def to_networkx(self, *, weight: str = "weight") -> Any:
        """The forest as a `networkx.Graph`. Each edge has its weight, and its number as `edge`."""
        with self._lock:
            graph = _networkx.new_graph("Graph", map(self._vertices.name, range(self._vertices.count)))
            for number in self.tree_edges():
                v, w, x = self.edge(number)
                graph.add_edge(v, w, **{"edge": number, weight: x})
        return graph

    def __repr__(self) -> str:
        edges = f"{len(self._tree):,} of {len(self._edges):,} edges"
        return f"<MinimumSpanningForest: {edges}, weight {self.weight}>"

    @property
    def weight(self) -> Any:
        """The forest's weight: exact for integers, and correctly rounded for floats. O(1)."""
        with self._lock:
            return float(self._total) if self._floats else self._total

    @property
    def last_exchange(self) -> Exchange:
        """What the latest `add_edge`, `set_weight` or `remove_edge` did to the forest."""
        return self._last

    def add_vertex(self, *, label: Hashable = None) -> Vertex:
        """Add a lone vertex and return it. It needs a label if, and only if, the others have labels."""
        with self._lock:
            self._vertices.check_new(label)
            self._forest.add_vertex()
            return self._vertices.add(label)

    def add_edge(self, v: Vertex, w: Vertex, weight: Any) -> int:
        """Add an edge to the graph, and return its number."""
        with self._lock:
            ends = self._number(v), self._number(w)
            edge = _Edge(self._checked_weight(weight), self._next_number, *ends)
            self._next_number += 1
            self._edges[edge.number] = edge
            self._last = self._offer(edge)
            return edge.number

    def remove_edge(self, edge: int) -> Exchange:
        """Remove an edge from the graph. A search, if it is in the forest."""
        with self._lock:
            old = self._known(edge)
            if self._in_tree(old):
                self._last = self._replace(old, self._replacement(old, math.inf))
            else:
                self._remove_spare(old)
                self._last = Exchange()
            del self._edges[old.number]
            return self._last

    def set_weight(self, edge: int, weight: Any) -> Exchange:
        """Change an edge's weight. A search, if it is in the forest and the weight rises."""
        with self._lock:
            old = self._known(edge)
            new = old._replace(weight=self._checked_weight(weight))
            if not self._in_tree(old):
                self._remove_spare(old)
                self._last = self._offer(new)
            elif new.weight > old.weight and (better := self._replacement(old, new.weight)):
                self._last = self._replace(old, better)
                self._add_spare(new)
            else:
                self._forest.set_cost(new.v, new.w, new.weight)
                self._note_out_of_tree(old)
                self._note_in_tree(new)
                self._last = Exchange()
            self._edges[new.number] = new
            return self._last

    def replacement(self, edge: int) -> int | None:
        """The edge that would change places with this one first, or None for a bridge or a loop.

        For an edge of the forest, a search finds the lightest spare edge across its cut. For a spare edge
        it is the heaviest on its cycle, in O(log n) amortised.
        """
        with self._lock:
            known = self._known(edge)
            other = (
                self._replacement(known, math.inf) if self._in_tree(known) else self._heaviest_on_cycle(known)
            )
            return None if other is None else other.number

    def weight_range(self, edge: int) -> tuple[Any, Any]:
        """The weights, ends included, that an edge may take with no change to the forest.

        Takes as long as `replacement`.
        """
        with self._lock:
            other = self.replacement(edge)
            if other is None:
                return -math.inf, math.inf
            limit = self._edges[other].weight
            return (-math.inf, limit) if self.in_tree(edge) else (limit, math.inf)

    def in_tree(self, edge: int) -> bool:
        """Whether an edge is in the forest. O(1)."""
        with self._lock:
            return self._in_tree(self._known(edge))

    def edge(self, edge: int) -> tuple[Vertex, Vertex, Any]:
        """An edge's ends and weight. O(1)."""
        known = self._known(edge)
        return self._vertices.name(known.v), self._vertices.name(known.w), known.weight

    def edges(self) -> list[int]:
        """The numbers of all the graph's edges, in rising order."""
        with self._lock:
            return list(self._edges)

    def tree_edges(self) -> list[int]:
        """The numbers of the forest's edges, in rising order."""
        with self._lock:
            return sorted(edge.number for edge in self._tree.values())

    def connected(self, v: Vertex, w: Vertex) -> bool:
        """Whether a path joins v and w. O(log n) amortised."""
        with self._lock:
            return self._forest.connected(self._number(v), self._number(w))

    def _offer(self, edge: _Edge) -> Exchange:
        """Place an edge that is neither in the forest nor spare."""
        if self._forest.link(edge.v, edge.w, edge.weight):
            self._note_in_tree(edge)
            return Exchange(entered=edge.number)
        self._add_spare(edge)
        heaviest = self._heaviest_on_cycle(edge)
        if heaviest is None or heaviest.weight <= edge.weight:
            return Exchange()
        self._add_spare(heaviest)
        return self._replace(heaviest, edge)

    def _replace(self, old: _Edge, spare: _Edge | None) -> Exchange:
        self._note_out_of_tree(old)
        if spare is None:
            self._forest.cut(old.v, old.w)
            return Exchange(left=old.number)
        self._forest.swap(old.ends, spare.ends, spare.weight)
        self._remove_spare(spare)
        self._note_in_tree(spare)
        return Exchange(spare.number, old.number)

    def _heaviest_on_cycle(self, spare: _Edge) -> _Edge | None:
        if spare.v == spare.w:
            return None
        v, w = self._forest.path_max_edge(spare.v, spare.w)
        return self._tree[min(v, w), max(v, w)]

    def _replacement(self, edge: _Edge, below: float) -> _Edge | None:
        """The lightest spare edge across the cut of a forest edge, if it weighs less than `below`."""
        try:
            self._forest.cut(edge.v, edge.w)
            found = self._search(edge, below)
        finally:
            self._forest.link(edge.v, edge.w, edge.weight)
        return found if found is not None and found.weight < below else None

    def _search(self, cut: _Edge, below: float) -> _Edge | None:
        """Look in turn by weight and round the smaller side, with twice the effort each time."""
        size, start = min((self._forest.size(end), end) for end in cut.ends)
        by_weight = self._spare.irange((cut.weight,), (below,))
        side, effort = None, 32
        while True:
            if size <= effort:
                side = side or [self._spare_at.get(v, ()) for v in self._forest.tour(start)]
                if sum(map(len, side)) <= 4 * effort:
                    return min(self._crossing(list(itertools.chain(*side))), default=None)
            candidates = list(itertools.islice(by_weight, effort))
            crossing = self._crossing(candidates)
            if crossing or len(candidates) < effort:
                return min(crossing, default=None)
            effort *= 2

    def _crossing(self, edges: list[_Edge]) -> list[_Edge]:
        ends = np.array([edge[2:] for edge in edges], np.int64).reshape(-1, 2)
        return list(itertools.compress(edges, ~self._forest.connected(*ends.T)))

    def _in_tree(self, edge: _Edge) -> bool:
        return self._tree.get(edge.ends) is edge

    def _note_in_tree(self, edge: _Edge) -> None:
        self._tree[edge.ends] = edge
        self._total += _numbers.exact(edge.weight)

    def _note_out_of_tree(self, edge: _Edge) -> None:
        del self._tree[edge.ends]
        self._total -= _numbers.exact(edge.weight)

    def _add_spare(self, edge: _Edge) -> None:
        self._spare.add(edge)
        for end in edge.ends:
            self._spare_at[end].add(edge)

    def _remove_spare(self, edge: _Edge) -> None:
        self._spare.remove(edge)
        for end in edge.ends:
            self._spare_at[end].discard(edge)

    def _known(self, number: int) -> _Edge:
        try:
            return self._edges[number]
        except (KeyError, TypeError):
            raise UnknownEdge(
                f"There is no edge {number!r}; an edge is the number that add_edge gave."
            ) from None

    def _number(self, vertex: Vertex) -> int:
        if (number := self._vertices.number(vertex)) == NONE:
            raise UnknownVertex(f"In this graph {self._vertices.unknown(vertex)}.")
        return number

    def _checked_weight(self, weight: Any, place: str = "The weight") -> float:
        """As an int or a float. The forest must order weights as Python does, so none may be rounded."""
        weight = _numbers.finite(weight, place)
        floats = self._floats or isinstance(weight, float)
        huge = self._huge_integers or (isinstance(weight, int) and abs(weight) > _numbers.EXACT_IN_FLOAT)
        if floats and huge:
            raise ValueOverflow(f"{place}, {weight}: floats cannot be mixed with integers beyond 2**53.")
        self._floats, self._huge_integers = floats, huge
        return weight

    def _content(self) -> Content:
        edges = [(*edge, self._in_tree(edge)) for edge in self._edges.values()]
        return {"n": self._vertices.content(), "edges": edges, "next_number": self._next_number}

    def _restore(self, content: Content) -> None:
        MinimumSpanningForest.__init__(self, content["n"])
        forest_first = sorted(content["edges"], key=lambda row: not row[-1])
        edges = [_Edge(self._checked_weight(x), number, v, w) for x, number, v, w, _ in forest_first]
        self._start(edges, content["next_number"])
