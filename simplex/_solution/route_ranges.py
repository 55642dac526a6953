"""The range of a route's cost within which a plan stays optimal."""

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from simplex._base import InvalidProblem
from simplex._engine.control import Control
from simplex._model import CostTable, ExactPlan, Routes, TransportProblem
from simplex._numbers import Array, Exact, Numbers, joined, linear_sum, nearest_float
from simplex._numbers.inputs import read_indices
from simplex._solution.sensitivity import Range, Residual, Watch

if TYPE_CHECKING:
    from simplex._rounds.pricing import Pricer

LISTED_CELLS = 40_000
"""A larger table is searched on a few of its cells, and then on those too that could shorten a path."""

_SLACK = (
    2.5  # times the margin of the plan's own proof, so that no cell is taken for a shortcut by that alone
)
_CLOSE = 2.0**-45  # of a distance in floats: a cell that would shorten it by less is left out


class RouteRanges:
    def __init__(self, problem: TransportProblem, exact: ExactPlan, used: Array) -> None:
        """`used` are the shipments' flat positions in a table, or their places among `Routes`."""
        self._problem, self._exact, self._used = problem, exact, used
        self._potential = joined(-exact.supply_price, exact.demand_price)

    def cost_range(self, source: int, destination: int) -> Range:
        height, width = self._problem.shape
        (row,) = read_indices([source], "source", height, "source").tolist()
        (column,) = read_indices([destination], "destination", width, "destination").tolist()
        found = self._pricer and self._on_few_cells(self._pricer, row, column)
        return found or _range_in(self._whole, row, height + column, None)

    @cached_property
    def _whole(self) -> Residual:
        return self._residual(None)

    def _residual(self, cells: Array | None) -> Residual:
        """Over these cells of a table, which are in order, or over every route."""
        problem, table, places = self._problem, self._problem.exact.cost, self._used
        height, width = problem.shape
        if not isinstance(table, CostTable):
            network = problem.to_network()
        else:
            routes = table.routes() if cells is None else table.routes_at(*np.divmod(cells, width))
            if routes.cost.missing is not None:
                routes = Routes(*(each[~routes.cost.missing] for each in routes[:3]))
            network = problem.to_network(routes)
            places = np.searchsorted(network.tail.astype(np.intp) * width + (network.head - height), places)
        return Residual(network, self._exact.amount.scattered(places, network.arcs), self._potential)

    @cached_property
    def _pricer(self) -> "Pricer | None":
        problem, table, control = self._problem, self._problem.exact.cost, Control()
        if not isinstance(table, CostTable) or math.prod(problem.shape) <= LISTED_CELLS:
            return None
        from simplex._rounds import pricing, reading  # they load Numba

        costs = reading.read(problem, table, control)
        return costs and pricing.Pricer(problem, table, costs, control)

    @cached_property
    def _near(self) -> Array:
        assert self._pricer is not None
        return np.union1d(self._used, self._pricer.near(self._pricer.worth(self._potential).toarray()))

    def _on_few_cells(self, pricer: "Pricer", row: int, column: int) -> Range | None:
        """None where floats might overflow. The route's lines are listed whole, lest it hide others."""
        (height, width), margin = self._problem.shape, _SLACK * pricer.margin(self._exact.cost)
        more: list[Array | None] = [row * width + np.arange(width), np.arange(height) * width + column]
        cells = self._near

        def watch(distance: Numbers, reach: Exact | None) -> None:
            assert distance.missing is not None
            if reach is None:
                more.append(np.setdiff1d(pricer.crossing(~distance.missing), cells))
            elif reach:
                moved = replace(-distance if self._problem.maximize else distance, missing=None)
                close = _CLOSE * nearest_float(reach) * pricer.table.kind.is_float
                more.append(pricer.paying(linear_sum(self._potential, moved), max(margin, close), cells))

        while True:
            if len(found := [each for each in more if each is not None]) < len(more):
                return None
            cells = np.unique(np.concatenate([cells, *found]))
            more.clear()
            result = _range_in(self._residual(cells), row, height + column, watch)
            if all(each is not None and not len(each) for each in more):
                return result


def _range_in(residual: Residual, tail: int, head: int, watch: Watch | None) -> Range:
    network = residual.problem
    arcs = np.flatnonzero((network.tail == tail) & (network.head == head)).tolist()
    if len(arcs) > 1:
        raise InvalidProblem(
            f"{len(arcs)} routes lead from {network.node_name(tail)} to {network.node_name(head)}."
            " Solve problem.to_network() to ask about one of them."
        )
    return residual.range_between(tail, head, arcs[0] if arcs else None, network.exact.cost.is_integer, watch)
