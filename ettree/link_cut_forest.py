"""Sleator and Tarjan's dynamic trees, for questions about the path to a root."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ettree import _networkx, _numbers
from ettree._arrays import Array
from ettree._compiled_forest import CompiledForest, recast
from ettree._kernels.calls import calls, rooted_calls
from ettree._kernels.edge_table import NONE
from ettree._kernels.rooted import KINDS
from ettree._machine import Answer, Machine, Operation
from ettree._pickling import Content
from ettree._vertices import Vertex, Vertices, edge_columns, forest_edges, number_ends
from ettree.errors import ForestError

_LINK = Operation("link", calls.LINK, ("v", "w", "cost"))
_CUT = Operation("cut", calls.CUT, ("v",), Answer.COST)
_CONNECTED = Operation("connected", calls.CONNECTED, ("v", "w"), Answer.FLAG)
_EVERT = Operation("evert", calls.EVERT, ("v",))
_PARENT = Operation("parent", calls.PARENT, ("v",), Answer.VERTEX)
_ROOT = Operation("root", calls.ROOT, ("v",), Answer.VERTEX)
_NCA = Operation("nca", calls.NCA, ("v", "w"), Answer.VERTEX)
_COST = Operation("cost", calls.COST, ("v",), Answer.COST)
_MINCOST = Operation("mincost", calls.MINCOST, ("v",), Answer.VERTEX)
_UPDATE = Operation("update", calls.UPDATE, ("v", "cost"))
_UPDATE_EDGE = Operation("update_edge", calls.UPDATE_EDGE, ("v", "cost"))
_UPDATE_ALL = Operation("update_all", calls.UPDATE_ALL, ("v", "cost"))


class LinkCutForest(CompiledForest):
    """Rooted trees with a cost on each edge, under links, cuts and changes of root.

    `n` is the number of vertices, or their labels. An edge is `(child, parent, cost)`. Unless `dtype`
    fixes their type, the costs are int64 until a call first takes a float, and float64 from then on.

    Each operation is O(log n): amortised with `paths="splay"`, and at worst with `"biased"`. Arrays as
    arguments make many calls, in order; in the array that comes back, -1 stands for None among numbered
    vertices.

    >>> forest = LinkCutForest(4, [(1, 0, 5), (2, 1, 3), (3, 1, 8)])
    >>> forest.nca(2, 3), forest.mincost(3)
    (1, 1)
    >>> forest.update(2, 10)
    >>> forest.cut(1)
    15
    """

    _OPERATIONS = (
        *(_LINK, _CUT, _CONNECTED, _EVERT, _PARENT, _ROOT, _NCA),
        *(_COST, _MINCOST, _UPDATE, _UPDATE_EDGE, _UPDATE_ALL),
    )

    def __init__(
        self,
        n: int | Iterable[Hashable],
        edges: Iterable[Any] = (),
        paths: str = "splay",
        *,
        dtype: DTypeLike | None = None,
    ) -> None:
        if not isinstance(paths, str) or paths not in KINDS:
            raise ForestError(f"paths must be one of {', '.join(KINDS)}, not {paths!r}.")
        self._paths = str(paths)
        super().__init__(Vertices(n), flexible_costs=dtype is None)
        *ends, costs = edge_columns(edges, (2, 3), "(child, parent, cost) or (child, parent)")
        children, parents = number_ends(self._vertices, *ends)
        if len(children) and (counts := np.bincount(children)).max() > 1:
            raise ForestError(
                f"Vertex {self._vertices.name(int(counts.argmax()))!r} has more than one parent."
            )
        costs = _numbers.checked(costs, _numbers.chosen_dtype(dtype, costs), "The cost of edge {}".format)
        self._machine = self._new_machine(len(self), children, parents, costs)

    @classmethod
    def from_networkx(cls, graph: Any, *, cost: str = "weight", **options: Any) -> "LinkCutForest":
        """The forest of a directed graph whose edges lead from parents to children. A missing cost is 1."""
        return cls(graph.nodes, _networkx.edges_to_parents(graph, cost), **options)

    def to_networkx(self, *, cost: str = "weight") -> Any:
        """A `networkx.DiGraph` with edges from parents to children, and the costs in this attribute."""
        with self._lock:
            graph = _networkx.new_graph("DiGraph", self)
            graph.add_weighted_edges_from(((w, v, x) for v, w, x in self.edges()), weight=cost)
        return graph

    @property
    def dtype(self) -> np.dtype:
        """The type of the costs."""
        return self._machine.dtypes["cost"]

    @property
    def paths(self) -> str:
        """The structure that keeps the paths."""
        return self._paths

    def link(self, v: Vertex, w: Vertex, cost: Any = 0) -> None:
        """Make w the parent of v. v must be a root, and w in another tree."""
        self._call(_LINK, v, w, 0, cost)

    def cut(self, v: Vertex) -> Any:
        """Remove the edge from v to its parent, and return its cost. v must not be a root."""
        return self._call(_CUT, v)

    def evert(self, v: Vertex) -> None:
        """Make v the root of its tree."""
        self._call(_EVERT, v)

    def parent(self, v: Vertex) -> Vertex:
        """The parent of v, or None for a root."""
        return self._call(_PARENT, v)

    def root(self, v: Vertex) -> Vertex:
        """The root of v's tree."""
        return self._call(_ROOT, v)

    def connected(self, v: Vertex, w: Vertex) -> Any:
        """Whether v and w are in one tree."""
        return self._call(_CONNECTED, v, w)

    def nca(self, v: Vertex, w: Vertex) -> Vertex:
        """The nearest common ancestor of v and w, or None if they are in different trees."""
        return self._call(_NCA, v, w)

    def cost(self, v: Vertex) -> Any:
        """The cost of the edge from v to its parent. v must not be a root."""
        return self._call(_COST, v)

    def mincost(self, v: Vertex) -> Vertex:
        """The vertex on v's path to the root whose edge to its parent is cheapest.

        A tie goes to the one nearest the root. v must not be a root.
        """
        return self._call(_MINCOST, v)

    def update(self, v: Vertex, x: Any) -> None:
        """Add x to the cost of each edge on v's path to the root."""
        self._call(_UPDATE, v, 0, 0, x)

    def update_edge(self, v: Vertex, x: Any) -> None:
        """Add x to the cost of the edge from v to its parent. v must not be a root."""
        self._call(_UPDATE_EDGE, v, 0, 0, x)

    def update_all(self, v: Vertex, x: Any) -> None:
        """Add x to the cost of each edge in v's tree.

        O(log n), but O(n log n) when integer costs may have come within x of overflowing.
        """
        self._call(_UPDATE_ALL, v, 0, 0, x)

    def add_vertex(self, *, label: Hashable = None) -> Vertex:
        """Add a lone vertex and return it. It needs a label if, and only if, the others have labels."""
        return self._add_vertex(label)

    def edges(self) -> list[Any]:
        """All the edges, as (child, parent, cost). O(n log n)."""
        with self._lock:
            return self._named_edges(*self._read_edges())

    def _read_edges(self) -> tuple[Array, Array, Array]:
        parents = self._ask(_PARENT, np.arange(len(self)))["v"]
        children = np.flatnonzero(parents != NONE)
        return children, parents[children], self._ask(_COST, children)["cost"]

    def _new_machine(self, room: int, children: Array, parents: Array, costs: Array) -> Machine:
        edges = forest_edges(self._vertices, room, children, parents)
        forest = rooted_calls.new_forest(edges, costs, self._paths)
        return Machine(rooted_calls.run, forest, cost=costs.dtype)

    def _rebuilt(self, room: int, cost_dtype: np.dtype) -> Machine:
        children, parents, costs = self._read_edges()
        return self._new_machine(room, children, parents, recast(costs, cost_dtype))

    def _content(self) -> Content:
        content = {"n": self._vertices.content(), "edges": self.edges(), "dtype": self._fixed_cost_dtype()}
        return content if self._paths == "splay" else {**content, "paths": self._paths}
