"""Inputs that carry labels (pandas objects and mappings), and SciPy's sparse matrices.

They become plain arrays and names before validation. Neither library is imported here.
"""

from collections import Counter
from collections.abc import Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np

from simplex._base import InvalidProblem
from simplex._model.costs import Routes
from simplex._model.problem import Names
from simplex._numbers import Array

PLAIN = (np.ndarray, list, tuple)
"""Types that need nothing from this module."""


class Costs(NamedTuple):
    """A matrix or `Routes`, the labels of its rows and columns, and its shape if `Routes` would not tell."""

    cost: Any
    rows: Names = None
    columns: Names = None
    shape: tuple[int, int] | None = None


def _is_pandas(data: Any, dimensions: int) -> bool:
    return hasattr(data, "iloc") and data.ndim == dimensions


def _labels(index: Any) -> list[object] | None:
    """None for the 0, 1, 2, ... that pandas gives to data without labels."""
    is_default = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    return None if is_default else index.tolist()


def _values(data: Any, name: str) -> Array:
    """The numbers of a pandas object. Columns of integers stay exact beside columns of floats."""
    absent = np.asarray(data.isna())
    if absent.any():
        place = np.argwhere(absent)[0]
        where = ", ".join(repr(axis.tolist()[n]) for axis, n in zip(data.axes, place, strict=True))
        advice = (
            " If it has no route or no limit, use .fillna(float('inf'))."
            if name in ("cost", "capacity")
            else ""
        )
        raise InvalidProblem(f"{name} has no value for {where}.{advice}")
    values = data.to_numpy()
    is_mixed = data.ndim == 2 and values.dtype.kind == "f" and data.dtypes.nunique() > 1
    return (
        data.astype(object).to_numpy()
        if is_mixed and (abs(values[np.isfinite(values)]) >= 2**53).any()
        else values
    )


def _vector(data: Any, name: str) -> tuple[Any, list[Any] | None]:
    """The values, and their labels if they have any."""
    if isinstance(data, Mapping):
        return list(data.values()), list(data)
    if _is_pandas(data, 2) and data.shape[1] == 1:
        data = data.iloc[:, 0]
    return (_values(data, name), _labels(data.index)) if _is_pandas(data, 1) else (data, None)


def _check_distinct(labels: Sequence[object], name: str) -> None:
    if len(set(labels)) < len(labels):
        raise InvalidProblem(f"{name} has the label {Counter(labels).most_common(1)[0][0]!r} more than once.")


def _positions(wanted: Sequence[object], known: Sequence[object], owner: str, holder: str) -> Array:
    _check_distinct(known, holder)
    position = {label: number for number, label in enumerate(known)}
    try:
        return np.fromiter(map(position.__getitem__, wanted), np.intp, len(wanted))
    except KeyError as error:
        shown = ", ".join(map(repr, known[:5])) + ", ..." * (len(known) > 5)
        raise InvalidProblem(
            f"{error.args[0]!r} is in {owner}, but not in {holder}, whose labels are {shown}."
        ) from None


def _aligned(data: Any, name: str, order: Names, owner: str) -> tuple[Any, Names]:
    """A vector in the order of the labels given, and the labels that it then has."""
    values, labels = _vector(data, name)
    if (
        labels is not None
        and order is None
        and sorted(map(repr, labels)) == sorted(map(repr, range(len(labels))))
    ):
        order = range(len(labels))  # pandas' own labels, shuffled
    if labels is None and order is not None and _is_pandas(data, 1) and set(order) == set(range(len(data))):
        labels = list(range(len(data)))
    if labels is None or order is None:
        return values, labels if order is None else order
    _positions(labels, order, name, owner)
    places = _positions(order, labels, owner, name)
    return values[places] if isinstance(values, np.ndarray) else [values[place] for place in places], order


def plain_costs(cost: Any, rows: Names = None, columns: Names = None) -> Costs:
    """`rows` and `columns` are the labels to expect where costs are listed by pairs."""
    if hasattr(cost, "tocoo"):
        entries = cost.tocoo(copy=True)
        if len(entries.shape) != 2:
            raise InvalidProblem(f"cost must be a matrix, but has the shape {entries.shape}.")
        entries.sum_duplicates()
        return Costs(Routes(entries.row, entries.col, entries.data), shape=entries.shape)
    if _is_pandas(cost, 2):
        return Costs(_values(cost, "cost"), _labels(cost.index), _labels(cost.columns))
    if isinstance(cost, Mapping) and all(isinstance(row, Mapping) for row in cost.values()):
        cost = {(start, end): value for start, row in cost.items() for end, value in row.items()}
    values, pairs = _vector(cost, "cost")
    if pairs is None:
        return Costs(values)
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
        raise InvalidProblem("cost must be a matrix, or have (source, destination) pairs for its labels.")
    starts, ends = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    rows = list(dict.fromkeys(starts)) if rows is None else rows
    columns = list(dict.fromkeys(ends)) if columns is None else columns
    routes = Routes(
        _positions(starts, rows, "cost", "supply"), _positions(ends, columns, "cost", "demand"), values
    )
    return Costs(routes, rows, columns, (len(rows), len(columns)))


def plain_transport(
    supply: Any, demand: Any, cost: Any, sources: Names, destinations: Names
) -> tuple[Any, Any, Any, Names, Names]:
    """The same five arguments, with the amounts in the order of the costs."""
    given = ((supply, "supply", sources), (demand, "demand", destinations))
    expected = []
    for data, name, names in given:
        values, labels = _vector(data, name)
        is_vector = isinstance(values, Sized) and getattr(values, "shape", None) != ()
        numbers = range(len(values)) if is_vector else None
        expected.append(labels or (numbers if names is None else list(names)))
    found = plain_costs(cost, *expected)
    if found.shape is not None and list(found.shape) != [len(labels or ()) for labels in expected]:
        raise InvalidProblem(
            f"cost has the shape {found.shape}, but needs a row for each source and a column for each "
            "destination."
        )
    if found.rows and found.columns and set(expected[0] or ()) == set(found.columns) != set(found.rows):
        raise InvalidProblem(
            "The labels of supply are the columns of cost. Sources are its rows: pass cost.T."
        )
    supply, rows = _aligned(supply, "supply", found.rows, "the rows of cost")
    demand, columns = _aligned(demand, "demand", found.columns, "the columns of cost")
    return (
        supply,
        demand,
        found.cost,
        rows if sources is None else sources,
        columns if destinations is None else destinations,
    )


def plain_network(arcs: dict[str, Any], supply: Any, names: Names) -> tuple[list[Any], Any, Names]:
    """The columns of `arcs` in one order, with the ends as positions where `supply` has labels."""
    supply, nodes = _vector(supply, "supply")
    indexed = [(name, data.index) for name, data in arcs.items() if _is_pandas(data, 1)]
    columns = []
    for name, data in arcs.items():
        if _is_pandas(data, 1):
            first, index = indexed[0]
            is_in_order = data.index.equals(index)
            data = _values(data, name) if is_in_order else _aligned(data, name, index.tolist(), first)[0]
        if name in ("tail", "head") and nodes is not None:
            data = _positions(
                data.tolist() if isinstance(data, np.ndarray) else list(data), nodes, name, "supply"
            )
        columns.append(data)
    return columns, supply, nodes if names is None else names
