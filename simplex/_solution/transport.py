"""The solutions of transportation and assignment problems."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from simplex._base import public
from simplex._engine.pairing.answer import HEADER
from simplex._model import ExactPlan, Routes, Shipments, TransportProblem
from simplex._numbers import Array
from simplex._numbers.digits import Pieces
from simplex._pickling.content import Content
from simplex._present.plan import Plan, transport_plan
from simplex._proof.optimum import verify_plan
from simplex._rounds.results import Deferred, Optimum
from simplex._solution.network import FlowSolution, LeftOvers, cut_of
from simplex._solution.prices import partial_prices, prices, reduced_table
from simplex._solution.sensitivity import Range

if TYPE_CHECKING:
    from simplex._solution.route_ranges import RouteRanges

WITNESSED_LINES = 1000
"""With fewer sources and destinations, exact arithmetic takes a few milliseconds."""

_PRICED = {"exact", "supply_price", "demand_price", "unused", "unmet"}


class Reading(NamedTuple):
    """The rest of a solution that the short way has made."""

    pose: Callable[[], TransportProblem]
    found: Deferred
    work: Callable[[], tuple[int, tuple[str, ...]]]
    """The pivots and the methods."""


@public("simplex.solution")
class TransportSolution(LeftOvers):
    """An optimal plan and its proof.

    `cost` is the total and `shipments` the plan. A price is the rate at which the total changes with a
    source's supply or a destination's demand. The reduced cost of a route is
    `cost[i, j] - supply_price[i] - demand_price[j]`.
    """

    _stored, _derived = ("problem", "pivots", "methods"), ("cost", "_short")
    _short: tuple[Any, ...] = ()
    """The short way sets only `cost` and this: a function that gives a `Reading`, and then its arguments."""

    def __init__(self, problem: TransportProblem, found: Optimum | Deferred, pivots: int) -> None:
        self.problem, self.pivots, self._found = problem, pivots, found
        self.cost: Any = found.cost if isinstance(found, Deferred) else found.shown_cost

    @classmethod
    def _of(cls, cost: float, *short: Any) -> Any:
        solution = cls.__new__(cls)
        solution.cost, solution._short = cost, short
        return solution

    @property
    def _reading(self) -> Reading:
        return self._short[0](self.cost, *self._short[1:])

    @cached_property
    def problem(self) -> TransportProblem:  # type: ignore[override]
        return self._reading.pose()

    @cached_property
    def pivots(self) -> int:  # type: ignore[override]
        return self._reading.work()[0]

    @cached_property
    def methods(self) -> tuple[str, ...]:  # type: ignore[override]
        return self._reading.work()[1] if self._short else ()

    @cached_property
    def _found(self) -> Optimum | Deferred:
        return self._reading.found

    @cached_property
    def _network(self) -> FlowSolution:
        optimum = self._found.optimum(self.problem) if isinstance(self._found, Deferred) else self._found
        return FlowSolution(optimum.network, optimum, self.pivots)

    @cached_property
    def _used(self) -> Array:
        """The arcs of the network that carry something, in the order of the shipments."""
        network = self._network.problem
        arcs = np.flatnonzero(self._network.exact.flow.values)
        return arcs[np.lexsort((network.head[arcs], network.tail[arcs]))]

    @property
    def _routes(self) -> Array:
        """For each shipment, the flat position of its cell in a table, or its place among `Routes`."""
        network, (height, width), used = self._network.problem, self.problem.shape, self._used
        is_listed = isinstance(self.problem.exact.cost, Routes)
        return (
            used if is_listed else network.tail[used].astype(np.intp) * width + (network.head[used] - height)
        )

    @cached_property
    def exact(self) -> ExactPlan:
        """`cost` as an int or a Fraction, and the amounts and prices as `Numbers`."""
        found, sources = self._network.exact, self.problem.shape[0]
        is_whole = self.problem.amount is None
        return ExactPlan(
            found.cost,
            found.flow[self._used],
            self._network.problem.exact.cost[self._used],
            *(
                prices(self.problem, found)
                if is_whole
                else partial_prices(self.problem, self._network.problem, found)
            ),
            found.unused[:sources],
            found.unmet[sources:],
        )

    @cached_property
    def shipments(self) -> Shipments:
        if isinstance(found := self._reading.found if self._short else self._found, Deferred):
            return found.shipments()
        network, shape = self._network.problem, self.problem.shape
        source, destination = network.tail[self._used], network.head[self._used] - shape[0]
        return Shipments(
            source.astype(np.intp), destination.astype(np.intp), self.exact.amount.toarray(), shape
        )

    @cached_property
    def supply_price(self) -> Array:
        return self.exact.supply_price.toarray()

    @cached_property
    def demand_price(self) -> Array:
        return self.exact.demand_price.toarray()

    @cached_property
    def shipped(self) -> Any:
        """The total of the shipments."""
        return self._network.shipped

    @cached_property
    def cut(self) -> Array:
        """With `amount="max"`, the sources and then the destinations behind the bottleneck, as nodes."""
        return cut_of(self.problem, self._found.cut)

    @cached_property
    def reduced_cost(self) -> Array:
        """The reduced costs: a matrix for a table of costs, and one for each route for `Routes`."""
        return reduced_table(self.problem, self.exact).toarray()

    def cost_range(self, source: int, destination: int) -> Range:
        """The lowest and highest cost of one route at which this plan is optimal. See `FlowSolution`."""
        return self._ranges.cost_range(source, destination)

    @cached_property
    def _ranges(self) -> "RouteRanges":
        from simplex._solution.route_ranges import RouteRanges  # most solves start sooner without it

        return RouteRanges(self.problem, self.exact, self._routes)

    def verify(self) -> None:
        """Check the amounts, the total and the price of every route, apart from the solver.

        Raises `VerificationError`, which names the first fault.
        """
        if not self._is_witnessed():
            verify_plan(self.problem, self.exact, self.__getattribute__, self.shipments, self._used)

    def _is_witnessed(self) -> bool:
        """The quick proof is for a large plan that has shown no more than its cost and its shipments."""
        problem, shown = self.problem, vars(self)
        if sum(problem.shape) < WITNESSED_LINES or problem.amount is not None or shown.keys() & _PRICED:
            return False
        from simplex._proof.witness import proves  # small solves start sooner without it

        found = self._found
        return isinstance(found, Deferred) and proves(
            problem, found.witness(), self.cost, shown.get("shipments")
        )

    def _plan(self, first: int) -> Plan:
        return transport_plan(self.problem, self.exact, self.shipments, first)

    def _content(self) -> Content:
        total, flow, potential, *_ = self._network.exact
        found = {"total": total, "routes": self._routes, "amount": flow[self._used], "potential": potential}
        return super()._content() | found | ({} if self._found.cut is None else {"cut": self._found.cut})

    def _restore(self, content: Content) -> None:
        problem, routes, flow = content["problem"], content["routes"], content["amount"]
        if isinstance(costs := problem.exact.cost, Routes):
            network, flow = problem.to_network(), flow.scattered(routes, len(costs.cost))
        else:
            network = problem.to_network(costs.routes_at(*np.divmod(routes, max(problem.shape[1], 1))))
        optimum = Optimum(network, content["total"], Pieces.of(flow), Pieces.of(content["potential"]))
        TransportSolution.__init__(self, problem, optimum._replace(cut=content.get("cut")), content["pivots"])
        self.methods = content.get("methods", ())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: cost {self.cost}, {len(self.shipments):,} shipments>"


@public("simplex.solution")
class AssignmentSolution(TransportSolution):
    """An optimal pairing: row `rows[k]` takes column `columns[k]`. It unpacks as `rows, columns`."""

    @cached_property
    def rows(self) -> Array:
        return next(iter(self))

    @cached_property
    def columns(self) -> Array:
        _, columns = self
        return columns

    def __iter__(self) -> Iterator[Array]:
        if short := self._short:
            answer, middle = short[1], HEADER + short[2]
            return iter((answer[HEADER:middle], answer[middle : middle + short[2]]))
        return iter((self.shipments.source, self.shipments.destination))
