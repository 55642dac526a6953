"""The vertices of a forest, and the reading of lists of edges between them."""

import numbers
import operator
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ettree import _numbers
from ettree._arrays import Array, Integers
from ettree._kernels import edge_table
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._numbers import plain
from ettree.errors import ForestError, UnknownVertex

Vertex = Any
"""A number or a label; where a method takes arrays, also an array or a list of them."""

MOST_VERTICES = 2**30


class Vertices:
    """The numbers 0 ... count - 1, or labels for them."""

    def __init__(self, given: int | Iterable[Hashable]) -> None:
        self.labels: list[Hashable] | None = None
        self.numbers: dict[Hashable, int] | None = None
        _refuse_graph(given)
        given = plain(given)
        if isinstance(given, Iterable):
            self.labels, self.numbers, self.count = [], {}, 0
            for label in given:
                self.add(label)
        elif isinstance(given, numbers.Integral) and 0 <= int(given) <= MOST_VERTICES:
            self.count = int(given)
        else:
            raise ForestError(f"The number of vertices must be an integer from 0 to 2**30, not {given!r}.")

    def content(self) -> int | list[Hashable]:
        return self.count if self.labels is None else list(self.labels)

    def check_new(self, label: Hashable) -> None:
        label = plain(label)
        if self.count == MOST_VERTICES:
            raise ForestError("A forest holds at most 2**30 vertices.")
        if self.numbers is None:
            if label is not None:
                raise ForestError(f"This forest numbers its vertices, so it cannot take the label {label!r}.")
        elif not _is_hashable(label) or label is None or label != label:
            raise ForestError(f"Each vertex of this forest needs a label, and {label} cannot be one.")
        elif label in self.numbers:
            raise ForestError(f"There is already a vertex {label!r}.")

    def add(self, label: Hashable) -> Vertex:
        label = plain(label)
        self.check_new(label)
        if self.labels is not None and self.numbers is not None:
            self.labels.append(label)
            self.numbers[label] = self.count
        self.count += 1
        return self.name(self.count - 1)

    def number(self, vertex: Vertex) -> int:
        """NONE for anything that is not a vertex."""
        try:
            if self.numbers is not None:
                return self.numbers[vertex]
            number = operator.index(plain(vertex) if isinstance(vertex, np.ndarray) else vertex)
        except (KeyError, TypeError):
            if self.numbers is None or not _is_hashable(plain(vertex)):
                return NONE
            return self.numbers.get(plain(vertex), NONE)
        return number if 0 <= number < self.count else NONE

    def number_all(self, vertices: Array) -> Integers:
        if self.numbers is None and vertices.dtype.kind in "iu":
            found = vertices.astype(np.int64)
            found[(found < 0) | (found >= self.count)] = NONE
            return found
        if self.numbers is None and vertices.dtype.kind == "b":  # a mask, given by mistake
            return np.full(len(vertices), NONE)
        return np.fromiter(map(self.number, vertices.tolist()), np.int64, len(vertices))

    def name(self, number: int) -> Vertex:
        if number == NONE:
            return None
        return number if self.labels is None else self.labels[number]

    def name_all(self, found: Array) -> Array:
        return (
            found.copy() if self.labels is None else _numbers.objects([self.name(v) for v in found.tolist()])
        )

    def is_batch(self, argument: object) -> bool:
        """Tuples and ranges can be labels; lists and arrays cannot."""
        if isinstance(argument, tuple | range):
            return self.number(argument) == NONE and (self.labels is None or isinstance(argument, range))
        return isinstance(argument, list) or getattr(argument, "ndim", 0) > 0

    def unknown(self, vertex: Vertex) -> str:
        text = f"there is no vertex {plain(vertex)!r}"
        if self.labels is not None:
            return text
        return f"{text}; the vertices are the integers 0 to {self.count - 1}" if self.count else text


def _is_hashable(label: object) -> bool:
    try:
        hash(label)
    except TypeError:
        return False
    return True


def _refuse_graph(given: object) -> None:
    """It iterates over its nodes, so its edges would be lost without a word."""
    if hasattr(given, "number_of_edges"):
        raise ForestError("A networkx graph goes to from_networkx(). For its nodes alone, pass list(graph).")


def split_values(values: Any) -> tuple[Vertices, Any]:
    """The vertices and their values, from a count, a sequence or a mapping."""
    _refuse_graph(values)
    values = plain(values)
    if hasattr(values, "keys"):
        return Vertices(values.keys()), [value for _, value in values.items()]
    if isinstance(values, set | frozenset):
        raise ForestError("A set of values has no order. For labelled vertices, pass a dict of their values.")
    if not isinstance(values, Iterable):
        vertices = Vertices(values)
        return vertices, np.zeros(vertices.count, np.int64)
    values = values if hasattr(values, "__len__") else list(values)
    return Vertices(len(values)), values


def _is_numeric(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "iuf"


def edge_columns(edges: Any, widths: tuple[int, ...], form: str) -> list[Array]:
    """The columns of a list of edges, each with one of these lengths. What is left out is 0."""
    if hasattr(edges, "columns"):  # a data frame, whose columns differ in dtype
        if len(edges.columns) == max(widths) and all(map(_is_numeric, edges.dtypes)):
            return [column.to_numpy() for _, column in edges.items()]
        edges = edges.itertuples(index=False)
    if isinstance(edges, np.ndarray) and type(edges) is not np.ndarray:  # with a mask, or a matrix
        edges = edges.tolist() if np.ma.is_masked(edges) else np.asarray(edges)
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.shape[1] in widths:
        columns = list(edges.T)
        if edges.dtype.kind == "f":  # float costs have made floats of the vertices too
            for i in (0, 1):
                whole, refused = _numbers.convert(columns[i], _numbers.INTEGER)
                columns[i] = columns[i] if refused.any() else whole
        return columns + [np.zeros(len(edges), np.int64)] * (max(widths) - len(columns))
    rows = list(edges)
    if set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) == {max(widths)}:
        return [_numbers.column(list(map(operator.itemgetter(i), rows))) for i in range(max(widths))]
    for i, row in enumerate(rows):
        if not hasattr(plain(row), "__len__") or isinstance(row, str) or len(row) not in widths:
            raise ForestError(f"Edge {i} is {row!r}, but an edge is {form}.")
    rows = [tuple(row) for row in rows]
    return [_numbers.column([row[i] if i < len(row) else 0 for row in rows]) for i in range(max(widths))]


def number_ends(vertices: Vertices, *ends: Array) -> list[Integers]:
    found = [vertices.number_all(end) for end in ends]
    for given, numbered in zip(ends, found, strict=True):
        if (numbered == NONE).any():
            i = int(numbered.argmin())
            raise UnknownVertex(f"Edge {i}: {vertices.unknown(given[i])}.")
    return found


def forest_edges(vertices: Vertices, room: int, tails: Integers, heads: Integers) -> EdgeTable:
    """A table with edge i in slot i."""
    table = edge_table.new_edge_table(vertices.count, room)
    accepted = edge_table.fill(table, tails, heads, np.arange(vertices.count, dtype=np.int64))
    if accepted < len(tails):
        ends = vertices.name(int(tails[accepted])), vertices.name(int(heads[accepted]))
        raise ForestError(f"Edge {accepted}, {ends}, closes a cycle, so the edges are not a forest.")
    return table
