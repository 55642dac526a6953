"""The two kinds of dynamic tree composed: values on the vertices, and costs on the edges."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ettree import _networkx, _numbers
from ettree._arrays import Array
from ettree._compiled_forest import recast
from ettree._kernels.calls import calls, composed_calls
from ettree._machine import Answer, Machine, Operation
from ettree._numbers import plain
from ettree._pickling import Content
from ettree._valued_forest import ValuedForest
from ettree._vertices import Vertex, edge_columns, number_ends, split_values
from ettree.errors import ForestError
from ettree.euler_tour_forest import EulerTourForest, _checked_sequence

_LINK = Operation("link", calls.LINK, ("v", "w", "cost"), Answer.FLAG)
_SWAP = Operation("swap", calls.SWAP, ("v", "w", "p", "q", "cost"), Answer.FLAG)
_COST = Operation("cost", calls.COST, ("v", "w"), Answer.COST)
_SET_COST = Operation("set_cost", calls.SET_COST, ("v", "w", "cost"))
_PATH_MIN_EDGE = Operation("path_min_edge", calls.PATH_MIN_EDGE, ("v", "w"), Answer.EDGE)
_PATH_MAX_EDGE = Operation("path_max_edge", calls.PATH_MAX_EDGE, ("v", "w"), Answer.EDGE)


class Forest(EulerTourForest):
    """An `EulerTourForest` whose edges have costs, which a link-cut forest searches along paths.

    An edge is `(v, w, cost)`, or `(v, w)` at cost 0. Unless `cost_dtype` fixes their type, the costs are
    int64 until an edge first takes a float, and float64 from then on. The operations on costs are O(log n)
    amortised.

    >>> forest = Forest(4, [(0, 1, 7), (1, 2, 9), (2, 3, 4)])
    >>> dearest = forest.path_max_edge(0, 3)
    >>> dearest, forest.swap(dearest, (0, 3), 5)
    ((1, 2), True)
    """

    _OPERATIONS = (
        _LINK,
        *EulerTourForest._OPERATIONS[1:],
        _SWAP,
        _COST,
        _SET_COST,
        _PATH_MIN_EDGE,
        _PATH_MAX_EDGE,
    )

    def __init__(
        self,
        values: Any,
        edges: Iterable[Any] = (),
        sequence: str = "splay",
        *,
        dtype: DTypeLike | None = None,
        cost_dtype: DTypeLike | None = None,
    ) -> None:
        self._sequence = _checked_sequence(sequence)
        vertices, given = split_values(values)
        ValuedForest.__init__(self, vertices, flexible_costs=cost_dtype is None)
        *ends, costs = edge_columns(edges, (2, 3), "(v, w, cost) or (v, w)")
        costs = _numbers.checked(
            costs, _numbers.chosen_dtype(cost_dtype, costs), "The cost of edge {}".format
        )
        self._machine = self._new_machine(
            self._checked_values(given, dtype), number_ends(vertices, *ends), costs
        )

    @classmethod
    def from_networkx(cls, graph: Any, *, value: str = "value", cost: str = "weight", **options: Any) -> Any:
        """The forest of an acyclic graph, labelled by its nodes. A missing value is 0, a missing cost 1."""
        return cls(_networkx.values_of(graph, value), _networkx.weighted_edges(graph, cost), **options)

    def to_networkx(self, *, value: str = "value", cost: str = "weight") -> Any:
        """A `networkx.Graph`, with the values and the costs in attributes of these names."""
        with self._lock:
            graph = super().to_networkx(value=value)
            graph.add_weighted_edges_from(self.edges(), weight=cost)
        return graph

    @property
    def cost_dtype(self) -> np.dtype:
        """The type of the costs."""
        return self._machine.dtypes["cost"]

    def link(self, v: Vertex, w: Vertex, cost: Any = 0) -> Any:
        """Add the edge (v, w). Returns False, and does nothing, if v and w are in one tree."""
        return self._call(_LINK, v, w, 0, cost)

    def swap(self, old: Any, new: Any, cost: Any = 0) -> Any:
        """Drop the edge `old` and add the edge `new`: both, or neither.

        Returns False, and does nothing, if `old` is not an edge or `new` would close a cycle without it.
        For many swaps, each is a tuple of two arrays or an array with one edge in each row.
        """
        (v, w), (p, q) = _two_ends(old), _two_ends(new)
        return self._call(_SWAP, v, w, 0, cost, p, q)

    def cost(self, v: Vertex, w: Vertex) -> Any:
        """The cost of the edge (v, w)."""
        return self._call(_COST, v, w)

    def set_cost(self, v: Vertex, w: Vertex, cost: Any) -> None:
        """Set the cost of the edge (v, w)."""
        self._call(_SET_COST, v, w, 0, cost)

    def path_min_edge(self, v: Vertex, w: Vertex) -> Any:
        """The cheapest edge on the path from v to w, as a pair in that direction. A tie goes to v's side."""
        return self._call(_PATH_MIN_EDGE, v, w)

    def path_max_edge(self, v: Vertex, w: Vertex) -> Any:
        """The dearest edge on the path from v to w, as a pair in that direction. A tie goes to v's side."""
        return self._call(_PATH_MAX_EDGE, v, w)

    def apply(
        self, operations: Any, v: Any, w: Any = None, x: Any = None, *, new: Any = (None, None)
    ) -> list[Any]:
        """As `EulerTourForest.apply`. A row that swaps drops (v, w), and adds its edge of `new` at cost x."""
        p, q = _two_ends(new)
        return self._apply(operations, {"v": v, "w": w, "p": p, "q": q, "value": x, "cost": x})

    def edges(self) -> list[Any]:
        """All the edges, as (v, w, cost), in no set order."""
        with self._lock:
            ends = self._ends()
            return self._named_edges(*ends, self._ask(_COST, *ends)["cost"])

    def _new_machine(self, values: Array, ends: Sequence[Array], costs: Array) -> Machine:
        forest = composed_calls.new_forest(self._new_tours(values, *ends), costs)
        return Machine(composed_calls.run, forest, values.dtype, costs.dtype)

    def _rebuilt(self, room: int, cost_dtype: np.dtype) -> Machine:
        ends = self._ends()
        return self._new_machine(
            self._read_values(room), ends, recast(self._ask(_COST, *ends)["cost"], cost_dtype)
        )

    def _content(self) -> Content:
        return {**super()._content(), "cost_dtype": self._fixed_cost_dtype()}


def _two_ends(edge: Any) -> Any:
    if isinstance(edge, list) and all(isinstance(row, tuple | list) for row in edge):
        return edge_columns(edge, (2,), "a pair (v, w)")
    ends = plain(edge.T) if isinstance(edge, np.ndarray) else edge
    if not hasattr(ends, "__len__") or len(ends) != 2:
        raise ForestError(f"An edge is a pair (v, w), not {edge!r}.")
    return ends
