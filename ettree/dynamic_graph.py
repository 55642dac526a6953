"""The components of any undirected graph, as its edges come and go."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ettree._arrays import Array, Integers
from ettree._kernels.calls import calls, graph_calls, tour_calls
from ettree._machine import Answer, Machine, Operation
from ettree._valued_forest import ADD_VAL, FIND_MAX_VAL, FIND_MIN_VAL, ON_TREES, SIZE, SUM, ValuedVertices
from ettree._vertices import Vertex, split_values

_ADD_EDGE = Operation("add_edge", calls.LINK, ("v", "w"))
_REMOVE_EDGE = Operation("remove_edge", calls.CUT, ("v", "w"), Answer.FLAG)
_COMPONENTS = Operation("components", calls.COMPONENTS, (), Answer.COUNT)


class DynamicGraph(ValuedVertices):
    """An undirected graph with a number on each vertex. It may have cycles, loops and parallel edges.

    `values` is a sequence for the vertices 0 ... n - 1, a mapping from labels, or just n for zeros.
    They are held as int64 or float64: as given, or as `dtype` says. Construction is O(n + m).

    An edge's insertion and deletion are O(log² n) amortised, and the other operations O(log n). Arrays as
    arguments make many calls, in order.

    >>> graph = DynamicGraph([5, 3, 8, 1], [(0, 1), (1, 2), (2, 0)])
    >>> graph.remove_edge(0, 1), graph.connected(0, 1), graph.components
    (True, True, 2)
    >>> graph.add_edge(2, 3)
    >>> graph.sum(0), graph.find_min_val(0)
    (17, 3)
    """

    _OPERATIONS = (_ADD_EDGE, _REMOVE_EDGE, *ValuedVertices._OPERATIONS, *ON_TREES, _COMPONENTS)

    def __init__(self, values: Any, edges: Iterable[Any] = (), *, dtype: DTypeLike | None = None) -> None:
        vertices, given = split_values(values)
        super().__init__(vertices)
        numbers, (tails, heads) = self._checked_values(given, dtype), self._checked_pairs(edges)
        self._machine = self._new_machine(numbers, tails, heads, np.ones(len(tails), np.int64))

    @property
    def components(self) -> int:
        """The number of components. O(1)."""
        with self._lock:
            return len(self) - int(self._machine.forest.branches[0])

    def add_edge(self, v: Vertex, w: Vertex) -> None:
        """Add an edge between v and w, beside any that they have."""
        self._call(_ADD_EDGE, v, w)

    def remove_edge(self, v: Vertex, w: Vertex) -> Any:
        """Remove one edge between v and w. Returns False, and does nothing, if there is none."""
        return self._call(_REMOVE_EDGE, v, w)

    def add_val(self, v: Vertex, x: Any) -> None:
        """Add x to every value in v's component."""
        self._call(ADD_VAL, v, 0, x)

    def find_min_val(self, v: Vertex) -> Vertex:
        """A vertex of least value in v's component."""
        return self._call(FIND_MIN_VAL, v)

    def find_max_val(self, v: Vertex) -> Vertex:
        """A vertex of greatest value in v's component."""
        return self._call(FIND_MAX_VAL, v)

    def sum(self, v: Vertex) -> Any:
        """The sum of the values in v's component."""
        return self._call(SUM, v)

    def size(self, v: Vertex) -> Any:
        """The number of vertices in v's component."""
        return self._call(SIZE, v)

    def _run_all(self, batch: NDArray[np.void]) -> int:
        """A call that finds no room has changed nothing, and is made again in larger arrays."""
        codes, done = batch["code"].copy(), 0
        while True:
            done += super()._run_all(batch[done:])
            if done == len(batch) or batch["code"][done] != calls.NO_ROOM:
                return done
            graph = graph_calls.with_room(self._machine.forest, int(codes[done]))
            if graph is None:
                return done
            self._machine, batch["code"][done] = Machine(graph_calls.run, graph, self.dtype), codes[done]

    def _counted_ends(self) -> tuple[Integers, Integers, Integers]:
        """The distinct pairs that edges join, and how many edges each has."""
        with self._lock:
            graph = self._machine.forest
            used = np.flatnonzero(graph.counts)
            pairs = graph.pairs.slots[used]
            return pairs["tail"].astype(np.int64), pairs["head"].astype(np.int64), graph.counts[used]

    def _ends(self) -> tuple[Integers, Integers]:
        tails, heads, counts = self._counted_ends()
        return tails.repeat(counts), heads.repeat(counts)

    def _networkx_kind(self) -> str:
        return "MultiGraph" if (self._machine.forest.counts > 1).any() else "Graph"

    def _read_values(self, count: int) -> Array:
        return tour_calls.values_of(self._machine.forest, count, self.dtype)

    def _new_machine(self, values: Array, tails: Integers, heads: Integers, counts: Integers) -> Machine:
        graph = graph_calls.new_graph(len(self), values, tails, heads, counts)
        return Machine(graph_calls.run, graph, values.dtype)

    def _rebuilt(self, room: int, cost_dtype: np.dtype) -> Machine:
        return self._new_machine(self._read_values(room), *self._counted_ends())
