"""The transportation problem, and the assignment problem as a case of it."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simplex._base import InvalidProblem, public
from simplex._model.amount import Shipping, read_amount, read_pairs
from simplex._model.costs import CostMatrix, CostTable, Routes
from simplex._model.labelled import PLAIN, plain_costs, plain_transport
from simplex._model.network import FlowProblem
from simplex._model.problem import Names, place_name
from simplex._numbers import Array, Exact, Numbers, joined
from simplex._numbers.inputs import (
    forbidding,
    read_bounds,
    read_indices,
    read_masses,
    read_names,
    read_numbers,
    read_vector,
)
from simplex.limits import check_size


@public("simplex.model")
class TransportData(NamedTuple):
    """The numbers of a `TransportProblem`. In `Routes`, the costs and bounds are `Numbers`."""

    supply: Numbers
    demand: Numbers
    cost: CostTable | Routes


@public("simplex.model")
class TransportProblem(Shipping):
    """A transportation problem, with the arguments of `simplex.transport`."""

    _stored = ("shape", "source_names", "destination_names", "exact", "maximize", "allow_shortage")

    def __init__(
        self,
        supply: Any,
        demand: Any,
        cost: Any,
        *,
        amount: Any = None,
        maximize: bool = False,
        allow_shortage: bool = False,
        source_names: Names = None,
        destination_names: Names = None,
    ) -> None:
        self.maximize = bool(maximize)
        self.allow_shortage = bool(allow_shortage)
        if not (isinstance(supply, PLAIN) and isinstance(demand, PLAIN) and isinstance(cost, PLAIN)):
            supply, demand, cost, source_names, destination_names = plain_transport(
                supply, demand, cost, source_names, destination_names
            )
        supplies, demands = read_masses(supply, "supply"), read_masses(demand, "demand")
        self.shape = (len(supplies), len(demands))
        check_size(sum(self.shape), 0)
        self.source_names = read_names(source_names, "source_names", len(supplies))
        self.destination_names = read_names(destination_names, "destination_names", len(demands))
        costs = self._read_routes(cost) if isinstance(cost, Routes) else self._read_table(cost)
        self.exact = TransportData(supplies, demands, costs)
        self._ask(amount)

    def _ask(self, amount: Any) -> None:
        supply, demand, costs = self.exact
        self.amount = read_amount(amount, supply, demand, *(costs[3:] if isinstance(costs, Routes) else ()))

    @property
    def _places(self) -> int:
        return sum(self.shape)

    def _totals(self) -> tuple[Exact, Exact]:
        return self.exact.supply.total(), self.exact.demand.total()

    def _read_table(self, cost: Any) -> CostTable:
        table = cost if isinstance(cost, CostTable) else _read_matrix(cost, self.maximize, self.shape)
        if table.shape != self.shape:
            raise InvalidProblem(
                f"cost has the shape {table.shape}, but needs a row for each of {self.shape[0]:,} sources"
                f" and a column for each of {self.shape[1]:,} destinations."
            )
        return table

    def _read_routes(self, routes: Routes) -> Routes:
        source = read_indices(routes.source, "source", self.shape[0], "source")
        count = len(source)
        destination = read_indices(routes.destination, "destination", self.shape[1], "destination", count)

        def route_name(k: int) -> str:
            return f"the route from {self.source_name(source[k])} to {self.destination_name(destination[k])}"

        cost = read_vector(routes.cost, "cost", count, forbidding(self.maximize))
        capacity, lower = read_bounds(routes.capacity, routes.lower, count, route_name)
        if lower is not None and lower.values.min() < 0:
            raise InvalidProblem(f"The lower bound of {route_name(int(lower.values.argmin()))} is negative.")
        return Routes(source, destination, cost, capacity, lower)

    @cached_property
    def supply(self) -> Array:
        return self.exact.supply.toarray()

    @cached_property
    def demand(self) -> Array:
        return self.exact.demand.toarray()

    @cached_property
    def cost(self) -> Array:
        """The whole cost matrix. Where a pair has several routes, it shows the best."""
        costs = self.exact.cost
        if isinstance(costs, CostTable):
            return costs.whole().toarray()
        allowed = (
            np.arange(len(costs.cost)) if costs.cost.missing is None else np.flatnonzero(~costs.cost.missing)
        )
        best_last = allowed[np.argsort(costs.cost.values[allowed])][:: 1 if self.maximize else -1]
        values, missing = np.zeros(self.shape, costs.cost.values.dtype), np.ones(self.shape, bool)
        cells = costs.source[best_last], costs.destination[best_last]
        values[cells], missing[cells] = costs.cost.values[best_last], False
        return Numbers(
            values, costs.cost.denominator, missing if missing.any() else None, costs.cost.epsilon
        ).toarray()

    def source_name(self, source: int) -> str:
        """What messages call a source: its name if that is text, else "source 7"."""
        return place_name("source", self.source_names, source)

    def destination_name(self, destination: int) -> str:
        return place_name("destination", self.destination_names, destination)

    def routes(self) -> Routes:
        """The routes as they were listed, or a table's allowed cells row by row."""
        costs = self.exact.cost
        return costs if isinstance(costs, Routes) else costs.routes()

    def to_network(self, routes: Routes | None = None) -> FlowProblem:
        """The same problem as a network: the sources, then the destinations, and an arc for each route.

        With `routes`, only those are arcs.
        """
        routes = self.routes() if routes is None else routes
        network = FlowProblem(
            routes.source,
            routes.destination + self.shape[0],
            routes.cost,
            joined(self.exact.supply, -self.exact.demand),
            routes.capacity,
            routes.lower,
            maximize=self.maximize,
            allow_surplus=True,
            allow_shortage=self.allow_shortage,
        )
        network.amount, network.cost_limit = self.amount, self.cost_limit
        network.node_names = _Places(self.shape, self.source_names, self.destination_names)
        return network

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.shape[0]:,} sources, {self.shape[1]:,} destinations>"


@public("simplex.model")
class AssignmentProblem(TransportProblem):
    """An assignment problem, with the arguments of `simplex.assignment`.

    It is the transportation problem with one unit at each row and column. `Routes` need a `shape`.
    """

    def __init__(
        self,
        cost: Any,
        *,
        amount: Any = None,
        cost_limit: Any = None,
        maximize: bool = False,
        shape: tuple[int, int] | None = None,
        source_names: Names = None,
        destination_names: Names = None,
    ) -> None:
        cost, rows, columns, own_shape = plain_costs(cost, source_names, destination_names)
        shape = own_shape if shape is None else _read_shape(shape)
        if not isinstance(cost, Routes | CostTable):
            cost = _read_matrix(cost, maximize, shape or (0, 0))
        if shape is None:
            if isinstance(cost, Routes):
                raise InvalidProblem("An assignment over Routes needs shape=(rows, columns).")
            shape = cost.shape
        check_size(sum(shape), 0)
        super().__init__(
            np.ones(shape[0], np.int64),
            np.ones(shape[1], np.int64),
            cost,
            maximize=maximize,
            allow_shortage=True,
            source_names=rows if source_names is None else source_names,
            destination_names=columns if destination_names is None else destination_names,
        )
        self.amount, self.cost_limit = read_pairs(amount, cost_limit, self.maximize)


class _Places(Sequence[str]):
    """The names of the sources and then the destinations, made when they are asked for."""

    def __init__(self, shape: tuple[int, int], sources: Names, destinations: Names) -> None:
        self._shape, self._sources, self._destinations = shape, sources, destinations

    def __len__(self) -> int:
        return sum(self._shape)

    def __getitem__(self, index: Any) -> Any:
        node = range(len(self))[index]
        if isinstance(node, range):
            return [self[each] for each in node]
        if node < self._shape[0]:
            return place_name("source", self._sources, node)
        return place_name("destination", self._destinations, node - self._shape[0])

    def __reduce__(self) -> tuple[object, ...]:
        return list, (self[:],)


def _read_shape(shape: Any) -> tuple[int, int]:
    with contextlib.suppress(TypeError, ValueError):
        rows, columns = map(operator.index, shape)
        if min(rows, columns) >= 0:
            return rows, columns
    raise InvalidProblem(f"shape is {shape!r}, but must be the numbers of rows and of columns.")


def _read_matrix(data: Any, maximize: bool, expected: tuple[int, int]) -> CostMatrix:
    matrix = read_numbers(data, "cost", forbidding(maximize))
    if matrix.shape == (0,) and 0 in expected:
        matrix = Numbers(np.zeros(expected, np.int64))
    if len(matrix.shape) != 2:
        raise InvalidProblem(f"cost must be a matrix, but has the shape {matrix.shape}.")
    return CostMatrix(matrix)
