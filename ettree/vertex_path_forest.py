"""Link-cut trees with values on the vertices, for questions about the path between two of them."""

from collections.abc import Hashable, Iterable, Set
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ettree import _numbers
from ettree._arrays import Array
from ettree._compiled_forest import Groups
from ettree._folds import Combine, Folds
from ettree._kernels.calls import calls, path_calls
from ettree._kernels.edge_table import NONE
from ettree._machine import Answer, Machine, Operation
from ettree._pickling import Content
from ettree._valued_forest import CHANGE_VAL, FIND_VAL, ValuedForest
from ettree._vertices import Vertex, forest_edges, split_values
from ettree.errors import ForestError

_PATH_SUM = Operation("path_sum", calls.PATH_SUM, ("v", "w"), Answer.VALUE)
_PATH_MIN = Operation("path_min", calls.PATH_MIN, ("v", "w"), Answer.VALUE)
_PATH_MAX = Operation("path_max", calls.PATH_MAX, ("v", "w"), Answer.VALUE)
_PATH_ADD = Operation("path_add", calls.PATH_ADD, ("v", "w", "value"))
_LIST_STALE = Operation("path_fold", calls.LIST_STALE, ("v", "w"))


class VertexPathForest(ValuedForest):
    """Unrooted trees with a value on each vertex, under links and cuts. A path includes both its ends.

    `values` is a sequence for the vertices 0 ... n - 1, a mapping from labels, or just n for zeros.
    `combine(a, b)` is any associative function for `path_fold`; it must not change its arguments. With it
    the values may be any objects, and then (or with `dtype=object`) `path_fold` is the only path operation.

    Each operation is O(log n) amortised. Arrays as arguments make many calls, in order.

    >>> forest = VertexPathForest([1, 2, 4, 8], [(0, 1), (1, 2), (1, 3)])
    >>> forest.path_sum(2, 3)
    14
    >>> VertexPathForest("abcd", forest.edges(), combine=str.__add__).path_fold(3, 0)
    'dba'
    """

    _OPERATIONS = (*ValuedForest._OPERATIONS, _PATH_SUM, _PATH_MIN, _PATH_MAX, _PATH_ADD)

    def __init__(
        self,
        values: Any,
        edges: Iterable[Any] = (),
        combine: Combine | None = None,
        *,
        dtype: DTypeLike | None = None,
    ) -> None:
        if combine is not None and not callable(combine):
            raise ForestError(f"combine must be a function of two values, not {combine!r}.")
        vertices, given = split_values(values)
        super().__init__(vertices)
        self._combine = combine
        self._folds: Folds | None = None
        self._folding = False
        self._objects: list[object] | None = None
        if combine is not None and (
            not _plain_numbers(given) if dtype is None else np.dtype(dtype) == object
        ):
            self._objects, given, dtype = list(given), np.zeros(len(self), np.int64), None
        self._machine = self._new_machine(self._checked_values(given, dtype), *self._checked_pairs(edges))

    @property
    def dtype(self) -> np.dtype:
        """The type of the values."""
        return super().dtype if self._objects is None else np.dtype(object)

    def find_val(self, v: Vertex) -> Any:
        """The value of v."""
        with self._lock:
            number = super().find_val(v)
            if self._objects is None:
                return number
            vertices, many = self._numbered(v)
            return [self._objects[each] for each in vertices] if many else self._objects[vertices[0]]

    def change_val(self, v: Vertex, x: Any) -> None:
        """Set the value of v."""
        if self._objects is None:
            return super().change_val(v, x)
        with self._lock:
            vertices, many = self._numbered(v)
            if many and not (_is_ordered(x) and len(x) == len(vertices)):
                raise ForestError(
                    "change_val needs one value for each vertex, in order. Nothing was applied."
                )
            changes = list(zip(vertices, x if many else [x], strict=True))
            try:
                super().change_val(v, 0)  # checks the vertices, and marks their folds as stale
            except ForestError as error:
                del changes[error.applied :]
                raise
            finally:
                for vertex, value in changes:
                    if vertex != NONE:
                        self._objects[vertex] = value

    def path_sum(self, v: Vertex, w: Vertex) -> Any:
        """The sum of the values on the path from v to w."""
        return self._on_numbers(_PATH_SUM, v, w)

    def path_min(self, v: Vertex, w: Vertex) -> Any:
        """The least value on the path from v to w."""
        return self._on_numbers(_PATH_MIN, v, w)

    def path_max(self, v: Vertex, w: Vertex) -> Any:
        """The greatest value on the path from v to w."""
        return self._on_numbers(_PATH_MAX, v, w)

    def path_add(self, v: Vertex, w: Vertex, x: Any) -> None:
        """Add x to each value on the path from v to w."""
        self._on_numbers(_PATH_ADD, v, w, x)

    def path_fold(self, v: Vertex, w: Vertex) -> Any:
        """The values on the path, from v's to w's, joined by `combine`; without one, their sum.

        O(log n) calls of `combine`, amortised; and a few for each vertex that `path_add` has reached.
        """
        if self._combine is None:
            return self.path_sum(v, w)
        with self._lock:
            columns, many = self._broadcast({"v": v, "w": w})
            pairs = zip(columns["v"].tolist(), columns["w"].tolist(), strict=True)
            folds = [self._fold(self._combine, *pair) for pair in pairs]
        return folds if many else folds[0]

    def _numbered(self, v: Vertex) -> tuple[list[int], bool]:
        """The numbers of the vertices given, and whether they came as an array."""
        if self._vertices.is_batch(v):
            return self._vertices.number_all(_numbers.column(v)).tolist(), True
        return [self._vertices.number(v)], False

    def _fold(self, combine: Combine, v: Vertex, w: Vertex) -> Any:
        if self._folding:
            raise ForestError("combine may not call path_fold on the forest that it is folding.")
        machine = self._machine
        if self._folds is None:
            machine.forest.paths.nodes["stale"] = 1
        # Should `combine` raise, the half-renewed folds are dropped, and the next call starts afresh.
        folds, self._folds = self._folds or Folds(combine, len(machine.forest.stale)), None
        machine.pack(_LIST_STALE.code, self._vertices.number(v), self._vertices.number(w), 0, 0, 0, 0)
        if not machine.run(machine.forest, machine.call):
            self._folds = folds
            self._call(_LIST_STALE, v, w)  # fails again, and says why
        _, place, count, *_ = machine.unpack()
        try:
            self._folding = True
            folds.renew(machine.forest.stale[:count], self._objects)
        finally:
            self._folding = False
        self._folds = folds if machine is self._machine else None
        return folds[place]

    def _on_numbers(self, operation: Operation, v: Vertex, w: Vertex, x: Any = 0) -> Any:
        self._need_numbers(operation)
        return self._call(operation, v, w, x)

    def _need_numbers(self, operation: Operation) -> None:
        if self._objects is not None and (operation.gives is Answer.VALUE or "value" in operation.takes):
            hint = "call it on its own" if operation in (FIND_VAL, CHANGE_VAL) else "use path_fold"
            raise ForestError(
                f"{operation.name} is compiled for numbers, and these values are objects; {hint}."
            )

    def _group(self, asked: Array, second: Array) -> Groups:
        groups = super()._group(asked, second)
        for operation, _ in groups:
            self._need_numbers(operation)
        return groups

    def _check_value(self, value: object) -> None:
        if self._objects is None:
            super()._check_value(value)

    def _add_vertex(self, label: Hashable) -> Vertex:
        vertex = super()._add_vertex(label)
        if self._objects is not None:
            self._objects.append(None)
        return vertex

    def _read_numbers(self, count: int) -> Array:
        return np.pad(self._ask(FIND_VAL, np.arange(len(self)))["value"], (0, count - len(self)))

    def _read_values(self, count: int) -> Array:
        return self._read_numbers(count) if self._objects is None else _numbers.objects(self._objects)

    def _new_machine(self, values: Array, tails: Array, heads: Array) -> Machine:
        edges = forest_edges(self._vertices, len(values), tails, heads)
        return Machine(
            path_calls.run, path_calls.new_forest(edges, values, self._combine is not None), values.dtype
        )

    def _rebuilt(self, room: int, cost_dtype: np.dtype) -> Machine:
        self._folds = None
        return self._new_machine(self._read_numbers(room), *self._ends())

    def _content(self) -> Content:
        return {**super()._content(), "combine": self._combine}


def _is_ordered(values: Any) -> bool:
    """A set would give its values to any vertices, and a mapping or a data frame would give its keys."""
    dimensions = getattr(values, "ndim", None)
    is_keyed = hasattr(values, "keys") and dimensions != 1
    return hasattr(values, "__len__") and dimensions != 0 and not is_keyed and not isinstance(values, Set)


def _plain_numbers(values: Any) -> bool:
    """Whether int64 or float64 would give these values back just as they are."""
    if getattr(values, "ndim", 1) != 1 or len(values) == 0:
        return False
    return _numbers.column(values).dtype in (np.int32, np.int64, np.float64)
