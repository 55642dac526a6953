"""SciPy's assignment and maximum-flow functions, with its arguments, results and exceptions.

Only a sparse matrix needs SciPy itself.
"""

import operator
import warnings
from typing import Any

import numpy as np

from simplex._api import short
from simplex._api.functions import assignment, max_flow
from simplex._model import Routes
from simplex._numbers import Array, magnitude
from simplex.errors import Infeasible

__all__ = ["linear_sum_assignment", "maximum_flow", "min_weight_full_bipartite_matching"]

_IN_ORDER_CELLS = 20_000  # up to which the engine itself gives each row the first free column of least cost


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """The rows, in order, and their columns, for the least sum. A constant matrix gives the identity.

    >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))
    """
    is_small = type(cost_matrix) is np.ndarray and 0 < cost_matrix.size <= _IN_ORDER_CELLS
    rows, columns = (is_small and short.pair_up(cost_matrix, maximize)) or _assign_any(cost_matrix, maximize)
    return rows, columns


def _assign_any(cost_matrix: Any, maximize: bool) -> Any:
    cost = np.asarray(cost_matrix)
    if cost.dtype.kind not in "biuf" or cost.itemsize > 8:
        cost = cost.astype(float, casting="safe" if isinstance(cost_matrix, np.ndarray) else "unsafe")
    if cost.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {cost.ndim} array")
    if not cost.size or ((first := cost.item(0)) - cost.item(-1) == 0 and (cost == first).all()):
        return np.arange(min(cost.shape)), np.arange(min(cost.shape))
    return short.assign(cost, maximize) or _assign_or_refuse(cost, maximize)


def _assign_or_refuse(cost: Array, maximize: bool) -> Any:
    for row, column in np.argwhere(~(cost < np.inf if maximize else cost > -np.inf))[:1]:
        raise ValueError(
            f"matrix contains invalid numeric entries: [{row}, {column}] is {cost[row, column]}."
        )
    try:
        return assignment(cost, maximize=maximize)
    except Infeasible as failure:
        raise ValueError(f"cost matrix is infeasible. {failure.message}") from failure


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> tuple[Array, Array]:
    """`linear_sum_assignment` for a sparse matrix, whose entries other than 0 are the allowed pairs."""
    _require_format(biadjacency, ("csr", "csc", "coo"), "graph must be in CSC, CSR, or COO format.")
    cells = biadjacency.tocsr(copy=True)
    cells.sum_duplicates()
    if not cells.data.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        cells.eliminate_zeros()
    routes = Routes(_rows_of(cells), cells.indices, cells.data)
    try:
        rows, columns = assignment(routes, maximize=maximize, shape=cells.shape)
    except Infeasible as failure:
        raise ValueError(f"no full matching exists. {failure.message}") from failure
    return rows, columns


class MaximumFlowResult:
    """`flow[i, j]` is the net flow from `i` to `j`, so `flow[j, i]` is its negative."""

    def __init__(self, flow_value: Any, flow: Any) -> None:
        self.flow_value, self.flow = flow_value, flow

    def __repr__(self) -> str:
        return f"MaximumFlowResult with value of {self.flow_value}"


def maximum_flow(csgraph: Any, source: int, sink: int, *, method: str = "dinic") -> MaximumFlowResult:
    """For a square CSR matrix of integer capacities. Either `method` gets the fastest that there is."""
    _require_format(csgraph, ("csr",), "graph must be in CSR format")
    nodes = csgraph.shape[0]
    if csgraph.dtype.kind not in "iu":
        raise ValueError("graph capacities must be integers")
    if csgraph.shape != (nodes, nodes):
        raise ValueError("graph must be specified as a square matrix.")
    if method not in ("dinic", "edmonds_karp"):
        raise ValueError(f"{method} method is not supported yet.")
    tail, head = _rows_of(csgraph), csgraph.indices
    found = max_flow(tail, head, csgraph.data, operator.index(source), operator.index(sink), nodes=nodes)
    flow: Array = found.flow.astype(np.int32 if magnitude(found.flow) < 2**31 else np.int64)
    ends = np.concatenate((tail, head)), np.concatenate((head, tail))
    net = type(csgraph)((np.concatenate((flow, -flow)), ends), shape=csgraph.shape)
    return MaximumFlowResult(np.int64(found.value) if found.value < 2**63 else found.value, net)


def _require_format(matrix: Any, formats: tuple[str, ...], message: str) -> None:
    if not hasattr(matrix, "tocsr"):
        raise TypeError("graph must be sparse")
    if matrix.format not in formats:
        raise TypeError(message)


def _rows_of(matrix: Any) -> Array:
    """The row of each entry of a CSR matrix."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
