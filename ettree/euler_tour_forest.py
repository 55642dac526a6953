"""Tarjan's dynamic trees, for questions about whole trees."""

from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import DTypeLike

from ettree._arrays import Array, Integers
from ettree._kernels.calls import calls, tour_calls
from ettree._kernels.calls.tour_calls import SEQUENCES, TourForest
from ettree._machine import Machine, Operation
from ettree._pickling import Content
from ettree._valued_forest import ADD_VAL, FIND_MAX_VAL, FIND_MIN_VAL, ON_TREES, SIZE, SUM, ValuedForest
from ettree._vertices import Vertex, forest_edges, split_values
from ettree.errors import ForestError

_ON_SIDES = {operation.code: operation.one_sided() for operation in ON_TREES}


class EulerTourForest(ValuedForest):
    """Unrooted trees with a number on each vertex, under links and cuts.

    `values` is a sequence for the vertices 0 ... n - 1, a mapping from labels, or just n for zeros.
    They are held as int64 or float64: as given, or as `dtype` says. Construction is O(n).

    Each operation is O(log n): amortised with `sequence="splay"` or `"blocked"`, expected with `"treap"`.
    A method on a whole tree takes `away_from=p` to mean only v's side of the edge (v, p). Arrays as
    arguments make many calls, in order.

    >>> forest = EulerTourForest([5, 3, 8, 1], [(0, 1), (1, 2)])
    >>> forest.link(2, 3)
    True
    >>> forest.find_min_val(0), forest.sum(1, away_from=2)
    (3, 8)
    """

    _OPERATIONS: ClassVar[tuple[Operation, ...]] = (*ValuedForest._OPERATIONS, *ON_TREES)
    _ONE_SIDED = ON_TREES

    def __init__(
        self,
        values: Any,
        edges: Iterable[Any] = (),
        sequence: str = "splay",
        *,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._sequence = _checked_sequence(sequence)
        vertices, given = split_values(values)
        super().__init__(vertices)
        numbers = self._checked_values(given, dtype)
        self._machine = Machine(
            tour_calls.run, self._new_tours(numbers, *self._checked_pairs(edges)), numbers.dtype
        )

    @property
    def sequence(self) -> str:
        """The structure that keeps the tours."""
        return self._sequence

    def add_val(self, v: Vertex, x: Any, *, away_from: Vertex = None) -> None:
        """Add x to every value in v's tree."""
        self._on_tree(ADD_VAL, v, away_from, x)

    def find_min_val(self, v: Vertex, *, away_from: Vertex = None) -> Vertex:
        """A vertex of least value in v's tree."""
        return self._on_tree(FIND_MIN_VAL, v, away_from)

    def find_max_val(self, v: Vertex, *, away_from: Vertex = None) -> Vertex:
        """A vertex of greatest value in v's tree."""
        return self._on_tree(FIND_MAX_VAL, v, away_from)

    def sum(self, v: Vertex, *, away_from: Vertex = None) -> Any:
        """The sum of the values in v's tree."""
        return self._on_tree(SUM, v, away_from)

    def size(self, v: Vertex, *, away_from: Vertex = None) -> Any:
        """The number of vertices in v's tree."""
        return self._on_tree(SIZE, v, away_from)

    def tour(self, v: Vertex, *, away_from: Vertex = None, repeats: bool = False) -> list[Vertex]:
        """The vertices of v's tree, in the order in which a walk round it from v first meets them.

        With `repeats`, the whole walk: it crosses each edge once each way, and ends at v.
        O(log n) plus the tree's size.
        """
        if self._vertices.is_batch(v) or self._vertices.is_batch(away_from):
            raise ForestError("tour takes one vertex at a time.")
        with self._lock:
            walk = self._walk(v, away_from)
        if not repeats:
            walk = walk[np.sort(np.unique(walk, return_index=True)[1])]
        return self._vertices.name_all(walk).tolist()

    def _on_tree(self, operation: Operation, v: Vertex, away_from: Vertex, x: Any = 0) -> Any:
        if away_from is None:
            return self._call(operation, v, 0, x)
        return self._call(_ON_SIDES[operation.code], v, away_from, x)

    def _walk(self, v: Vertex, away_from: Vertex) -> Integers:
        try:
            size = self.size(v, away_from=away_from)
        except ForestError as error:
            raise type(error)(str(error).replace("size", "tour", 1)) from None
        machine, start = self._machine, self._vertices.number(v)
        forest = machine.forest._replace(walk=np.empty(3 * size - 2, np.uint32))
        side = (0, 0) if away_from is None else (calls.ONE_SIDE, self._vertices.number(away_from))
        machine.pack(calls.WALK | side[0], start, side[1], 0, 0, 0, 0)
        machine.run(forest, machine.call)
        return tour_calls.visits(forest, start)

    def _read_values(self, count: int) -> Array:
        return tour_calls.values_of(self._machine.forest, count, self.dtype)

    def _new_tours(self, values: Array, tails: Array, heads: Array) -> TourForest:
        return tour_calls.new_forest(
            forest_edges(self._vertices, len(values), tails, heads), values, self._sequence
        )

    def _rebuilt(self, room: int, cost_dtype: np.dtype) -> Machine:
        return Machine(tour_calls.run, self._new_tours(self._read_values(room), *self._ends()), self.dtype)

    def _content(self) -> Content:
        return {**super()._content(), "sequence": self._sequence}


def _checked_sequence(sequence: str) -> str:
    if sequence not in SEQUENCES:
        raise ForestError(f"The sequence must be one of {', '.join(SEQUENCES)}, not {sequence!r}.")
    return sequence
