"""The proof of an optimal flow or plan, applied to the very numbers that a solution shows."""

from collections.abc import Callable, Iterable

import numpy as np

from simplex._base import InvalidProblem, VerificationError
from simplex._model import CostTable, ExactFlow, ExactPlan, FlowProblem, Shipments, TransportProblem
from simplex._model.amount import ANY, MAX
from simplex._numbers import Array, Numbers, joined, linear_sum, nearest_float
from simplex._numbers.inputs import read_indices, read_vector
from simplex._proof.conditions import Conditions, shown
from simplex._proof.cut import verify_most
from simplex._proof.prices import RELATIVE_ERROR, price_faults

Shown = Callable[[str], Array]
"""A solution's attributes by name. A user may have changed them, so they are checked and not `exact`."""


def verify_flow(problem: FlowProblem, exact: ExactFlow, shown_as: Shown) -> None:
    flow, potential = (_behind(shown_as(name), getattr(exact, name), name) for name in ("flow", "potential"))
    conditions = Conditions(problem, flow)
    _require_none(conditions.faults(potential))
    _verify_totals(problem, exact, shown_as, conditions, slice(None), slice(None))


def verify_plan(
    problem: TransportProblem, exact: ExactPlan, shown_as: Shown, shipments: Shipments, used: Array
) -> None:
    """`used` are the shipments' places among the problem's routes, if it lists them."""
    sources, table = problem.shape[0], problem.exact.cost
    amount = _behind(shipments.amount, exact.amount, "shipments.amount")
    try:
        rows = read_indices(shipments.source, "source", sources, "source", len(amount))
        columns = read_indices(
            shipments.destination, "destination", problem.shape[1], "destination", len(rows)
        )
    except InvalidProblem as error:
        raise VerificationError(str(error)) from None
    if isinstance(table, CostTable):
        conditions = Conditions(problem.to_network(table.routes_at(rows, columns)), amount)
    else:
        if not (
            np.array_equal(table.source[used], rows) and np.array_equal(table.destination[used], columns)
        ):
            raise VerificationError("The shipments are not on the routes that the plan uses.")
        conditions = Conditions(problem.to_network(), amount.scattered(used, len(table.cost)))
    potential = joined(
        -_behind(shown_as("supply_price"), exact.supply_price, "supply_price"),
        _behind(shown_as("demand_price"), exact.demand_price, "demand_price"),
    )
    _require_none(conditions.faults(potential))
    shipped = min(problem._totals()) if problem.amount == ANY else amount.total()  # by any optimum
    margin = RELATIVE_ERROR * conditions.turnover / shipped if shipped and exact.unit_cost.epsilon else 0
    _require_none(price_faults(problem, potential, margin))
    _verify_totals(problem, exact, shown_as, conditions, slice(sources), slice(sources, None))


def _behind(visible: Array, exact: Numbers, name: str) -> Numbers:
    """The exact numbers if the visible array still shows them, and otherwise whatever it does show."""
    if np.array_equal(visible, exact.toarray()):
        return exact
    try:
        return read_vector(visible, name, len(exact))
    except InvalidProblem as error:
        raise VerificationError(str(error)) from None


def _require_none(faults: Iterable[str]) -> None:
    for fault in faults:
        raise VerificationError(fault)


def _verify_totals(
    problem: FlowProblem | TransportProblem,
    exact: ExactFlow | ExactPlan,
    shown_as: Shown,
    conditions: Conditions,
    sources: slice,
    sinks: slice,
) -> None:
    true, cost = conditions.cost, shown_as("cost")
    rounded = true if isinstance(cost, int) else nearest_float(true)
    if cost != rounded or exact.cost != true:
        raise VerificationError(f"The total is given as {cost}, but the flow costs {shown(true)}.")
    for name, left in (("unused", conditions.left[sources]), ("unmet", -conditions.left[sinks])):
        claimed = _behind(shown_as(name), getattr(exact, name), name)
        if linear_sum(claimed, -left.positive_part()).values.any():
            raise VerificationError(f"`{name}` is not what the flow leaves.")
    if problem.amount == MAX:
        verify_most(problem, shown_as("cut"), conditions)
