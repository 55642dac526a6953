"""A minimum spanning forest that is kept up to date as its graph changes."""

import functools
import itertools
import math
import struct
import threading
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ettree import _networkx, _numbers
from ettree._arrays import Array, Integers
from ettree._compile import bound
from ettree._kernels import spanning
from ettree._kernels.arithmetic import INT_MAX
from ettree._kernels.edge_table import NONE
from ettree._kernels.spanning import CONNECTED, OFFER, REWEIGH, RIVAL, SPARE, WITHDRAW
from ettree._kernels.spares import NO_EDGE
from ettree._pickling import Content, Pickled
from ettree._vertices import Vertex, Vertices, edge_columns, number_ends
from ettree.errors import UnknownEdge, UnknownVertex, ValueOverflow

_BITS = 1074  # after the point, which hold any float


def _units(weight: float) -> int:
    """In the last of those bits, so that sums do not round."""
    numerator, denominator = weight.as_integer_ratio()
    return numerator << _BITS + 1 - denominator.bit_length()


class Exchange(NamedTuple):
    """What a change did to the forest: the edge that `entered` and the edge that `left`, each or None."""

    entered: int | None = None
    left: int | None = None


class MinimumSpanningForest(Pickled):
    """A minimum spanning forest of a graph whose edges come, go and change their weights.

    `n` is the number of vertices, or their labels. Edges are known by numbers, from 0 in the order given,
    which are never reused. Loops and parallel edges are allowed. On a tie the forest stays as it is.

    A change to a graph of m edges and vertices is O(m^(2/3)) amortised, whatever its shape and its weights.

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
        *ends, given = edge_columns(edges, (3,), "(v, w, weight)")
        ends, (weights, keys) = number_ends(self._vertices, *ends), self._checked_weights(given)
        self._start(np.arange(len(keys)), ends, weights, keys, np.argsort(keys, kind="stable"))

    def _start(
        self, numbers: Integers, ends: list[Array], weights: list[Any], keys: Integers, order: Integers
    ) -> None:
        self._next_number, self._last = len(numbers), Exchange()
        self._build(numbers, ends, weights, keys, order)
        self._total = sum(map(_units, map(self._weights.__getitem__, self._tree_places().tolist())))

    def _build(
        self, numbers: Integers, ends: list[Array], weights: list[Any], keys: Integers, order: Integers
    ) -> None:
        """Kruskal's algorithm on the edges in this order, with room for half as much again."""
        vertices, places = (3 * count // 2 + 8 for count in (self._vertices.count, len(keys)))
        columns = {"key": keys, "number": numbers, "v": ends[0], "w": ends[1]}
        self._forest = spanning.new_spanning(vertices, places, columns, order)
        self._records = self._forest.spares.edges
        self._run = bound(spanning.run, functools.partial(setattr, self, "_run"))
        self._places = dict(zip(numbers.tolist(), itertools.count(1)))
        self._weights = [0, *weights]  # by place, as they were given
        self._unused: list[int] = []  # of the places in that list
        self._slots, self._numbers, self._sort_keys = (self._records[x] for x in ("slot", "number", "key"))
        self._keyed_as_floats = self._floats

    def _make_room(self) -> None:
        """For one more vertex or edge, and for floats once there are any."""
        is_full = len(self._places) + 1 == len(self._slots) or self._vertices.count == len(self._forest.held)
        if is_full or self._keyed_as_floats != self._floats:
            edges, weights = self._listed()
            order = np.argsort(edges["slot"] == SPARE, kind="stable")
            self._build(edges["number"], [edges["v"], edges["w"]], weights, self._keys(weights), order)

    def _listed(self) -> tuple[Array, list[Any]]:
        """The records and the weights of all the edges, by rising number."""
        places = list(self._places.values())
        return np.asarray(self._records)[places], list(map(self._weights.__getitem__, places))

    def _keys(self, weights: Any) -> Integers:
        """`_key` for each."""
        if not self._floats:
            return np.asarray(weights, np.int64)
        bits = np.asarray(weights, np.float64).view(np.int64)
        return np.where(bits < 0, -(bits & INT_MAX), bits)

    def _key(self, weight: float) -> int:
        """An integer in the order of the weights."""
        if not self._floats:
            return int(weight)
        (bits,) = struct.unpack("q", struct.pack("d", abs(weight)))
        return bits if weight > 0 else -bits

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
        edges = f"{len(self.tree_edges()):,} of {len(self._places):,} edges"
        return f"<MinimumSpanningForest: {edges}, weight {self.weight}>"

    @property
    def weight(self) -> Any:
        """The forest's weight: exact for integers, and correctly rounded for floats. O(1)."""
        with self._lock:
            return (
                _numbers.nearest(Fraction(self._total, 1 << _BITS)) if self._floats else self._total >> _BITS
            )

    @property
    def last_exchange(self) -> Exchange:
        """What the latest `add_edge`, `set_weight` or `remove_edge` did to the forest."""
        return self._last

    def add_vertex(self, *, label: Hashable = None) -> Vertex:
        """Add a lone vertex and return it. It needs a label if, and only if, the others have labels."""
        with self._lock:
            self._vertices.check_new(label)
            self._make_room()
            return self._vertices.add(label)

    def add_edge(self, v: Vertex, w: Vertex, weight: Any) -> int:
        """Add an edge to the graph, and return its number."""
        with self._lock:
            ends, number = (self._number(v), self._number(w)), self._next_number
            weight = self._checked_weight(weight)
            self._make_room()
            if not self._unused:
                self._unused.append(len(self._weights))
                self._weights.append(0)
            place = self._places[number] = self._unused.pop()
            self._records[place] = 0, number, *ends, SPARE, 0
            self._next_number += 1
            self._last = self._offer(place, weight)
            return number

    def remove_edge(self, edge: int) -> Exchange:
        """Remove an edge from the graph."""
        with self._lock:
            self._last = self._withdraw(self._place(edge))
            self._unused.append(self._places.pop(edge))
            return self._last

    def set_weight(self, edge: int, weight: Any) -> Exchange:
        """Change an edge's weight."""
        with self._lock:
            old, new = self._weights[self._place(edge)], self._checked_weight(weight)
            self._make_room()
            place = self._place(edge)
            if self._in_tree(place) and (new <= old or new <= self.weight_range(edge)[1]):
                self._weigh(place, new)
                self._run(self._forest, REWEIGH, place, 0)
                self._last, self._total = Exchange(), self._total + _units(new) - _units(old)
            else:
                left, entered = self._withdraw(place), self._offer(place, new)
                self._last = entered if left.left is None else left  # at most one changes the forest
            return self._last

    def replacement(self, edge: int) -> int | None:
        """The edge that would change places with this one first, or None for a bridge or a loop.

        For an edge of the forest it is the lightest spare edge across its cut. For a spare edge it is the
        heaviest on its cycle, in O(log n) amortised.
        """
        with self._lock:
            return self._number_at(self._run(self._forest, RIVAL, self._place(edge), 0))

    def weight_range(self, edge: int) -> tuple[Any, Any]:
        """The weights, ends included, that an edge may take with no change to the forest.

        Takes as long as `replacement`.
        """
        with self._lock:
            other = self.replacement(edge)
            if other is None:
                return -math.inf, math.inf
            limit = self._weights[self._places[other]]
            return (-math.inf, limit) if self.in_tree(edge) else (limit, math.inf)

    def in_tree(self, edge: int) -> bool:
        """Whether an edge is in the forest. O(1)."""
        with self._lock:
            return self._in_tree(self._place(edge))

    def edge(self, edge: int) -> tuple[Vertex, Vertex, Any]:
        """An edge's ends and weight. O(1)."""
        with self._lock:
            place = self._place(edge)
            v, w = (self._vertices.name(self._records[end].item(place)) for end in "vw")
            return v, w, self._weights[place]

    def edges(self) -> list[int]:
        """The numbers of all the graph's edges, in rising order."""
        with self._lock:
            return list(self._places)

    def tree_edges(self) -> list[int]:
        """The numbers of the forest's edges, in rising order."""
        with self._lock:
            return np.sort(self._numbers[self._tree_places()]).tolist()

    def connected(self, v: Vertex, w: Vertex) -> bool:
        """Whether a path joins v and w. O(log n) amortised."""
        with self._lock:
            return bool(self._run(self._forest, CONNECTED, self._number(v), self._number(w)))

    def _tree_places(self) -> Array:
        return self._forest.held[self._forest.held != NO_EDGE]

    def _number_at(self, place: int) -> int | None:
        return None if place == NO_EDGE else self._numbers.item(place)

    def _weigh(self, place: int, weight: float) -> None:
        self._weights[place], self._sort_keys[place] = weight, self._key(weight)

    def _offer(self, place: int, weight: float) -> Exchange:
        self._weigh(place, weight)
        left = self._run(self._forest, OFFER, place, 0)
        return self._counted(place, left) if self._in_tree(place) else Exchange()

    def _withdraw(self, place: int) -> Exchange:
        was_in_tree, entered = self._in_tree(place), self._run(self._forest, WITHDRAW, place, 0)
        return self._counted(entered, place) if was_in_tree else Exchange()

    def _counted(self, entered: int, left: int) -> Exchange:
        self._total += _units(self._weights[entered]) - _units(self._weights[left])
        return Exchange(self._number_at(entered), self._number_at(left))

    def _in_tree(self, place: int) -> bool:
        return self._slots.item(place) != SPARE

    def _place(self, number: int) -> int:
        try:
            return self._places[number]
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

    def _checked_weights(self, given: Array) -> tuple[list[Any], Integers]:
        """And their keys. Among machine numbers a fault is at an extreme, which for NumPy a NaN is too."""
        weights = given.tolist()
        is_plain = weights and given.dtype.kind in "iuf" and given.itemsize <= 8
        for i in (given.argmin(), given.argmax()) if is_plain else range(len(weights)):
            weights[i] = self._checked_weight(weights[i], f"The weight of edge {i}")
        return weights, self._keys(given if is_plain else weights)

    def _content(self) -> Content:
        records, weights = self._listed()
        columns = records["number"], records["v"], records["w"], records["slot"] != SPARE
        edges = list(zip(weights, *(column.tolist() for column in columns), strict=True))
        return {"n": self._vertices.content(), "edges": edges, "next_number": self._next_number}

    def _restore(self, content: Content) -> None:
        MinimumSpanningForest.__init__(self, content["n"])
        given, *columns = ([edge[i] for edge in content["edges"]] for i in range(5))
        numbers, tails, heads, in_tree = np.array(columns, np.int64)
        weights, keys = self._checked_weights(_numbers.column(given))
        self._start(numbers, [tails, heads], weights, keys, np.argsort(-in_tree, kind="stable"))
        self._next_number = content["next_number"]
