"""The optimality conditions, checked for any flow and potentials in exact integer arithmetic.

Each check yields a sentence for each fault that it finds.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from simplex._model import FlowProblem
from simplex._model.balance import allowance, flexible_nodes, leeway
from simplex._numbers import Array, Exact, Numbers, decimal_text, linear_sum, nearest_float, sums_by


def left_over(problem: FlowProblem, flow: Numbers) -> Numbers:
    """Each node's supply, less what it sends and plus what it receives."""
    used = np.flatnonzero(flow.values)
    sent, received = (sums_by(ends[used], flow[used], problem.nodes) for ends in (problem.tail, problem.head))
    return linear_sum(problem.exact.supply, -sent, received)


def reduced_costs(problem: FlowProblem, potential: Numbers) -> Numbers:
    return linear_sum(problem.exact.cost, potential[problem.tail], -potential[problem.head])


def above(numbers: Numbers, threshold: Exact) -> Array:
    """Where numbers with integer `values` exceed the threshold. Missing ones count as 0."""
    return np.asarray(numbers.filled(0) > math.floor(threshold * numbers.denominator), bool)


def shown(value: Exact) -> str:
    """A number in a message: all of it, unless it is the endless kind that comes of binary fractions."""
    text = decimal_text(value)
    return text if value.denominator == 1 or len(text) <= 24 else decimal_text(nearest_float(value))


class Conditions:
    """A flow on a problem's arcs. Amounts within `margin` of each other count as equal."""

    def __init__(self, problem: FlowProblem, flow: Numbers, margin: Exact = 0) -> None:
        self.problem = problem
        self.flow = flow.as_integers()
        self.margin = margin

    @cached_property
    def _terms(self) -> Numbers:
        used = np.flatnonzero(self.flow.values)
        cost = self.problem.exact.cost[used].as_integers()
        products = cost.values.astype(object) * self.flow.values[used].astype(object)
        return Numbers(products, cost.denominator * self.flow.denominator)

    @property
    def cost(self) -> Exact:
        return self._terms.total()

    @property
    def turnover(self) -> Exact:
        """The sum of |cost × flow|, to which errors in the total are relative."""
        return abs(self._terms).total()

    @cached_property
    def _room_below(self) -> Numbers:
        lower = self.problem.exact.lower
        return self.flow if lower is None else linear_sum(self.flow, -lower)

    @cached_property
    def _room_above(self) -> Numbers:
        capacity = self.problem.exact.capacity
        return Numbers.absent(self.problem.arcs) if capacity is None else linear_sum(capacity, -self.flow)

    @cached_property
    def left(self) -> Numbers:
        return left_over(self.problem, self.flow)

    @cached_property
    def _flexible(self) -> tuple[Array, int]:
        """The nodes that may keep some supply (1) or go without some demand (-1)."""
        return flexible_nodes(self.problem)

    @cached_property
    def _leeway(self) -> Numbers:
        """For each node, how far the rounding of floats may leave it off balance."""
        problem = self.problem
        if not problem.exact.amount_epsilon:
            return Numbers.of(0)
        gap = abs(Numbers.of(0 if self._flexible[1] else problem.exact.supply.total()))
        return linear_sum(leeway(problem), gap) if gap.item(0) <= allowance(problem) else leeway(problem)

    def _exceeds(self, amounts: Numbers) -> Array:
        """The nodes at which an amount is more than rounding."""
        return above(linear_sum(amounts, -self._leeway), self.margin)

    def faults(self, potential: Numbers) -> Iterator[str]:
        return chain(self.bound_faults(), self.balance_faults(), self.dual_faults(potential))

    def bound_faults(self) -> Iterator[str]:
        problem, data = self.problem, self.problem.exact

        def carries(arc: int) -> str:
            return f"The flow on {problem.arc_name(arc)} is {shown(self.flow.item(arc))}"

        for arc in np.flatnonzero(above(-self._room_below, self.margin)).tolist():
            bound = 0 if data.lower is None else data.lower.item(arc)
            yield f"{carries(arc)}, below its lower bound of {shown(bound)}."
        if data.capacity is not None:
            for arc in np.flatnonzero(above(-self._room_above, self.margin)).tolist():
                yield f"{carries(arc)}, above its capacity of {shown(data.capacity.item(arc))}."
        if data.cost.missing is not None:
            for arc in np.flatnonzero(data.cost.missing & above(abs(self.flow), self.margin)).tolist():
                yield f"{carries(arc)}, but that route is forbidden."

    def balance_faults(self) -> Iterator[str]:
        problem, supply = self.problem, self.problem.exact.supply
        flexible, sign = self._flexible
        slack = self.left if sign >= 0 else -self.left
        beyond = linear_sum(slack, -abs(supply))
        wrong = self._exceeds(-slack) | np.where(flexible, self._exceeds(beyond), self._exceeds(slack))
        for node in np.flatnonzero(wrong).tolist():
            own = supply.item(node)
            sent = own - self.left.item(node)
            does = (
                f"sends {shown(sent)}" if sent > 0 or (not sent and own > 0) else f"receives {shown(-sent)}"
            )
            has = f"supply is {shown(own)}" if own >= 0 else f"demand is {shown(-own)}"
            yield f"On balance {problem.node_name(node)} {does}, but its {has}."

    def dual_faults(self, potential: Numbers, margin: Exact = 0) -> Iterator[str]:
        """Where complementary slackness fails by more than `margin`."""
        problem = self.problem
        reduced = reduced_costs(problem, potential)
        loss = -reduced if problem.maximize else reduced
        can_rise = above(self._room_above, self.margin)
        if self._room_above.missing is not None:
            can_rise |= self._room_above.missing
        can_fall = above(self._room_below, self.margin)
        for way, wrong in ("more", can_rise & above(-loss, margin)), ("less", can_fall & above(loss, margin)):
            for arc in np.flatnonzero(wrong).tolist():
                yield (
                    f"The reduced cost of {problem.arc_name(arc)} is {shown(reduced.item(arc))},"
                    f" though it could carry {way}."
                )
        yield from self._slack_faults(potential.as_integers(), margin)

    def _slack_faults(self, potential: Numbers, margin: Exact) -> Iterator[str]:
        """Surplus must stay where it is worth least, and shortage fall where supply costs most."""
        problem = self.problem
        flexible, sign = self._flexible
        slack = self.left if sign >= 0 else -self.left
        idle = np.flatnonzero(flexible & self._exceeds(slack))
        busy = np.flatnonzero(flexible & self._exceeds(linear_sum(abs(problem.exact.supply), -slack)))
        if len(idle) and len(busy):
            worth = potential if (sign > 0) != problem.maximize else -potential
            high, low = int(idle[worth.values[idle].argmax()]), int(busy[worth.values[busy].argmin()])
            if worth.item(high) - worth.item(low) > margin:
                yield (
                    f"By the duals, the {'surplus' if sign > 0 else 'shortage'} at {problem.node_name(high)}"
                    f" would be better left at {problem.node_name(low)}."
                )
