"""What the unrooted forests and the graph, which have values on their vertices, share."""

from collections.abc import Hashable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import DTypeLike

from ettree import _networkx, _numbers
from ettree._arrays import Array, Integers
from ettree._compiled_forest import CompiledForest
from ettree._kernels.calls import calls
from ettree._machine import Answer, Operation
from ettree._pickling import Content
from ettree._vertices import Vertex, edge_columns, number_ends

LINK = Operation("link", calls.LINK, ("v", "w"), Answer.FLAG)
CUT = Operation("cut", calls.CUT, ("v", "w"), Answer.FLAG)
CONNECTED = Operation("connected", calls.CONNECTED, ("v", "w"), Answer.FLAG)
FIND_VAL = Operation("find_val", calls.FIND_VAL, ("v",), Answer.VALUE)
CHANGE_VAL = Operation("change_val", calls.CHANGE_VAL, ("v", "value"))
ADD_VAL = Operation("add_val", calls.ADD_VAL, ("v", "value"))
FIND_MIN_VAL = Operation("find_min_val", calls.FIND_MIN_VAL, ("v",), Answer.VERTEX)
FIND_MAX_VAL = Operation("find_max_val", calls.FIND_MAX_VAL, ("v",), Answer.VERTEX)
SUM = Operation("sum", calls.SUM, ("v",), Answer.VALUE)
SIZE = Operation("size", calls.SIZE, ("v",), Answer.COUNT)
ON_TREES = (ADD_VAL, FIND_MIN_VAL, FIND_MAX_VAL, SUM, SIZE)


class ValuedVertices(CompiledForest):
    _OPERATIONS: ClassVar[tuple[Operation, ...]] = (CONNECTED, FIND_VAL, CHANGE_VAL)

    @classmethod
    def from_networkx(cls, graph: Any, *, value: str = "value", **options: Any) -> Any:
        """The same edges, with the nodes as labels. A node without the attribute has value 0."""
        return cls(_networkx.values_of(graph, value), graph.edges(), **options)  # type: ignore[arg-type, call-arg]

    def to_networkx(self, *, value: str = "value") -> Any:
        """A `networkx.Graph`, or with parallel edges a `MultiGraph`. Values go to this node attribute."""
        with self._lock:
            values = zip(self, self._listed_values(), strict=True)
            graph = _networkx.with_values(self._networkx_kind(), values, value)
            graph.add_edges_from(self._named_edges(*self._ends()))
        return graph

    @property
    def dtype(self) -> np.dtype:
        """The type of the values."""
        return self._machine.dtypes["value"]

    def connected(self, v: Vertex, w: Vertex) -> Any:
        """Whether v and w are in one tree, or component."""
        return self._call(CONNECTED, v, w)

    def find_val(self, v: Vertex) -> Any:
        """The value of v."""
        return self._call(FIND_VAL, v)

    def change_val(self, v: Vertex, x: Any) -> None:
        """Set the value of v."""
        self._call(CHANGE_VAL, v, 0, x)

    def add_vertex(self, value: Any = 0, *, label: Hashable = None) -> Vertex:
        """Add a lone vertex and return it. It needs a label if, and only if, the others have labels."""
        self._check_value(value)
        with self._lock:
            vertex = self._add_vertex(label)
            self.change_val(vertex, value)
        return vertex

    def values(self) -> Any:
        """All the values: an array, or a dict where the vertices have labels."""
        with self._lock:
            if self._vertices.labels is None:
                return self._read_values(len(self))
            return dict(zip(self, self._listed_values(), strict=True))

    def edges(self) -> list[Any]:
        """All the edges, as pairs, in no set order. O(n + m)."""
        return self._named_edges(*self._ends())

    def _networkx_kind(self) -> str:
        return "Graph"

    def _read_values(self, count: int) -> Array:
        """The values by vertex number, and zeros after them up to `count`."""
        raise NotImplementedError

    def _listed_values(self) -> list[object]:
        return self._read_values(len(self)).tolist()

    def _check_value(self, value: object) -> None:
        _numbers.checked(_numbers.column([value]), self.dtype, lambda i: "The new vertex's value")

    def _checked_values(self, values: Any, dtype: DTypeLike | None) -> Array:
        given = _numbers.column(values)
        chosen = _numbers.chosen_dtype(dtype, given)
        return _numbers.checked(given, chosen, lambda i: f"The value of vertex {self._vertices.name(i)!r}")

    def _checked_pairs(self, edges: Any) -> list[Integers]:
        return number_ends(self._vertices, *edge_columns(edges, (2,), "a pair (v, w)"))

    def _content(self) -> Content:
        values = self._listed_values() if self._vertices.labels is None else self.values()
        return {"values": values, "edges": self.edges(), "dtype": self.dtype.name}


class ValuedForest(ValuedVertices):
    _OPERATIONS: ClassVar[tuple[Operation, ...]] = (LINK, CUT, *ValuedVertices._OPERATIONS)

    def link(self, v: Vertex, w: Vertex) -> Any:
        """Add the edge (v, w). Returns False, and does nothing, if v and w are in one tree."""
        return self._call(LINK, v, w)

    def cut(self, v: Vertex, w: Vertex) -> Any:
        """Remove the edge (v, w). Returns False, and does nothing, if there is no such edge."""
        return self._call(CUT, v, w)
