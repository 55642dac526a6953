"""A verdict on anyone's answer to a problem."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from typing import Any

import numpy as np

from simplex._api.placing import place_flow
from simplex._api.solving import solve
from simplex._base import public
from simplex._engine.control import Reporter
from simplex._model import FlowProblem, TransportProblem
from simplex._model.amount import MAX
from simplex._numbers import Exact, Numbers, joined, linear_sum, magnitude, nearest_float, ratio
from simplex._numbers.inputs import read_vector
from simplex._proof.conditions import Conditions, shown
from simplex._proof.prices import RELATIVE_ERROR, price_faults
from simplex.errors import Infeasible, InvalidProblem, Unbounded

_FAULTS_SHOWN = 5
_ROUNDINGS = 16  # the errors of a dtype's precision that another solver's answer may have gathered


@public("simplex")
@dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true if the answer is feasible and optimal and all its claims hold.

    `cost` is the flow's true cost. `best` is the optimum and `improvement` the distance to it; both are None
    for a flow that is not feasible, and infinite for an unbounded problem. Numbers are exact, or floats for
    float data. `total_holds` and `duals_hold` are None where nothing was claimed. `faults` says in sentences
    what is wrong, a few of each kind.

    A flow that ships less than `amount="max"` asks for is feasible, is not optimal, and has no `improvement`.
    With a `cost_limit`, the improvement is that of the sum of `cost - cost_limit`.
    """

    feasible: bool
    optimal: bool
    cost: Exact | float
    best: Exact | float | None
    improvement: Exact | float | None
    total_holds: bool | None
    duals_hold: bool | None
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults


def check(
    problem: FlowProblem | TransportProblem,
    flow: Any,
    *,
    ends: tuple[Any, Any] | None = None,
    cost: Any = None,
    potential: Any = None,
    prices: tuple[Any, Any] | None = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> Verdict:
    """Judge a flow: is it feasible, what does it cost, and is it optimal?

    `flow` has an amount for each arc or route, or is the matrix of a table's shipments. With
    `ends=(tail, head)` or `ends=(source, destination)`, it has an amount for each of those pairs of indices
    instead, and pairs that are left out carry nothing. Unless the pairs are the problem's arcs in order,
    the amount between two nodes is spread over their parallel arcs in the cheapest way.

    `cost` is a claimed total. `potential` has claimed duals for the nodes, or `prices` has them as
    `(supply_price, demand_price)`. `tolerance` is relative; by default it is 0 where all the numbers are
    integers, decimals or fractions, and allows for rounding where some are floats.
    """
    if not isinstance(problem, FlowProblem | TransportProblem):
        raise InvalidProblem(f"check takes a flow or transportation problem, not a {type(problem).__name__}.")
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InvalidProblem(f"tolerance is {tolerance!r}, but must be at least 0 and below 1.")
    network, amounts, strays = place_flow(problem, flow, ends)
    duals = _claimed_duals(problem, potential, prices)
    total = None if cost is None else read_vector(cost, "cost", 1)
    claims = _Claims(problem, network, amounts, tolerance)

    faults = (
        _few(iter(strays)) + _few(claims.conditions.bound_faults()) + _few(claims.conditions.balance_faults())
    )
    feasible, true = not faults, claims.conditions.cost
    best = improvement = None
    if feasible:
        best, improvement, objections = claims.against_optimum(time_limit, progress)
        faults += objections
    optimal = not faults
    total_faults = None if total is None else claims.total_faults(total)
    dual_faults = None if duals is None else claims.dual_faults(duals)
    return Verdict(
        feasible,
        optimal,
        claims.result(true),
        best,
        improvement,
        None if total_faults is None else not total_faults,
        None if dual_faults is None else not dual_faults,
        (*faults, *(total_faults or ()), *(dual_faults or ())),
    )


class _Claims:
    """`network` is the problem itself or, for a table, the cells that the flow uses."""

    def __init__(
        self,
        problem: FlowProblem | TransportProblem,
        network: FlowProblem,
        flow: Numbers,
        tolerance: float | None,
    ) -> None:
        self.problem, self.data, self.flow = problem, network.exact, flow
        self._tolerance = tolerance
        self.conditions = Conditions(network, flow, self._relative(costs=False) * _largest(flow))

    def _relative(self, *claims: Numbers, costs: bool = True) -> Fraction:
        """The tolerance for a comparison that involves these claims, and the costs or only amounts."""
        if self._tolerance is not None:
            return Fraction(self._tolerance)
        epsilon = max(self.data.amount_epsilon, *map(apparent_epsilon, (self.flow, *claims)))
        return default_tolerance(max(epsilon, self.data.cost.epsilon if costs else 0))

    def result(self, value: Exact) -> Exact | float:
        floats = self.data.amount_epsilon or self.data.cost.epsilon or self.flow.epsilon
        return nearest_float(value) if floats else ratio(value)

    def against_optimum(
        self, time_limit: float | None, progress: bool | Reporter
    ) -> tuple[Exact | float | None, Exact | float | None, list[str]]:
        """The optimum, the distance to it, and what there is to say against the flow."""
        sign = -1 if self.problem.maximize else 1
        try:
            optimum = solve(self.problem, time_limit=time_limit, progress=progress)
        except Unbounded as failure:
            return -sign * math.inf, math.inf, [str(failure)]
        except Infeasible as failure:  # the flow passed only by the tolerance
            return None, None, [failure.message]
        best, limit = optimum.exact.cost, self.problem.cost_limit
        gain = sign * (self.conditions.cost - best)
        if self.problem.amount == MAX or limit:
            shipped, most = self.conditions.shipped, self.problem._totals()[0] - optimum.exact.unused.total()
            if not (limit or self.conditions.ships(most)):
                return (
                    self.result(best),
                    None,
                    [f"The flow ships {shown(shipped)}, but {shown(most)} can be."],
                )
            gain -= sign * (limit or 0) * (shipped - most)
        if gain <= self._relative() * self.conditions.turnover:
            return self.result(best), self.result(max(gain, 0)), []
        fault = (
            f"The flow is not optimal: its total, {shown(self.conditions.cost)}, can improve by {shown(gain)}"
            f" to {shown(best)}."
        )
        if limit:
            fault = f"The pairs are not optimal: their sum of cost - cost_limit can improve by {shown(gain)}."
        return self.result(best), self.result(gain), [fault]

    def total_faults(self, total: Numbers) -> list[str]:
        claimed, true = total.item(0), self.conditions.cost
        if abs(claimed - true) <= self._relative(total) * self.conditions.turnover:
            return []
        return [f"The total is given as {shown(claimed)}, but the flow costs {shown(true)}."]

    def dual_faults(self, potential: Numbers) -> list[str]:
        spread = _largest(linear_sum(potential, -potential[:1]))
        moved = abs(self.flow).total()
        margin = self._relative(potential) * max(spread, Fraction(self.conditions.turnover) / (moved or 1))
        faults = self.conditions.dual_faults(potential, margin)
        if isinstance(self.problem, TransportProblem):
            faults = chain(faults, price_faults(self.problem, potential, margin))
        return _few(faults)


def _claimed_duals(
    problem: FlowProblem | TransportProblem, potential: Any, prices: tuple[Any, Any] | None
) -> Numbers | None:
    nodes = sum(problem.shape) if isinstance(problem, TransportProblem) else problem.nodes
    if prices is None:
        return None if potential is None else read_vector(potential, "potential", nodes)
    if potential is not None or not isinstance(problem, TransportProblem):
        raise InvalidProblem("prices are for a transportation problem, and stand in place of potential.")
    supply_price, demand_price = prices
    sources, destinations = problem.shape
    supply, demand = (
        read_vector(supply_price, "supply_price", sources),
        read_vector(demand_price, "demand_price", destinations),
    )
    return joined(-supply, demand)


def default_tolerance(epsilon: float) -> Fraction:
    """For numbers of this precision."""
    return max(RELATIVE_ERROR, _ROUNDINGS * Fraction(epsilon)) if epsilon else Fraction(0)


def apparent_epsilon(numbers: Numbers) -> float:
    """Decimals with 15 digits or more are taken to be floats that were printed."""
    printed = numbers.denominator > 1 and magnitude(numbers.values) >= 10**14
    return numbers.epsilon or (float(np.finfo(float).eps) if printed else 0.0)


def _largest(numbers: Numbers) -> Exact:
    return ratio(magnitude(numbers.values), numbers.denominator)


def _few(faults: Iterator[str]) -> list[str]:
    first = list(islice(faults, _FAULTS_SHOWN + 1))
    return first if len(first) <= _FAULTS_SHOWN else [*first[:-1], "There are more faults of that kind."]
