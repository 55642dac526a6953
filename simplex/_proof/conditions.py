"""The optimality conditions, checked for any flow and potentials in exact integer arithmetic.

Each check yields a sentence for each fault that it finds.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from simplex._model import FlowProblem
from simplex._model.amount import ANY
from simplex._model.balance import allowance, leeway, slack_sides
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


class Margins(NamedTuple):
    """Among the sources or the sinks: the best for shipping one unit more, and for shipping one less."""

    more: int | None
    less: int | None


class Conditions:
    """A flow on a problem's arcs. Amounts within `margin` of each other count as equal.

    So do those within the rounding of float supplies, unless they are to be taken `exactly`.
    """

    def __init__(
        self, problem: FlowProblem, flow: Numbers, margin: Exact = 0, *, exactly: bool = False
    ) -> None:
        self.problem = problem
        self.flow = flow.as_integers()
        self.margin, self._exactly = margin, exactly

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
    def shipped(self) -> Exact:
        """What the sources send, on balance."""
        supply = self.problem.exact.supply
        return supply[supply.values > 0].total() - self.left[supply.values > 0].total()

    @cached_property
    def sides(self) -> Array:
        return slack_sides(self.problem)

    @cached_property
    def _slack(self) -> Numbers:
        """What each node keeps, or if it may go without, what it lacks."""
        return replace(self.left, values=np.where(self.sides < 0, (-self.left).values, self.left.values))

    @cached_property
    def idle(self) -> Array:
        """The nodes that keep or lack something, as they may."""
        return (self.sides != 0) & self._exceeds(self._slack)

    @cached_property
    def busy(self) -> Array:
        """Those that may keep or lack more."""
        return (self.sides != 0) & self._exceeds(linear_sum(abs(self.problem.exact.supply), -self._slack))

    def margins(self, worth: Numbers, side: int) -> Margins:
        """`worth` are the potentials, to minimise."""

        def extreme(among: Array, is_highest: bool) -> int | None:
            nodes = np.flatnonzero(among & (self.sides == side))
            return (
                int(nodes[(np.argmax if is_highest else np.argmin)(worth.values[nodes])])
                if len(nodes)
                else None
            )

        return Margins(extreme(self.idle, side > 0), extreme(self.busy, side < 0))

    @cached_property
    def _leeway(self) -> Numbers:
        """For each node, how far the rounding of floats may leave it off balance."""
        problem = self.problem
        if self._exactly or not problem.exact.amount_epsilon:
            return Numbers.of(0)
        gap = abs(Numbers.of(0 if self.sides.any() else problem.exact.supply.total()))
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
        flexible, slack = self.sides != 0, self._slack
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
        if not (problem.amount is None or isinstance(problem.amount, str) or self.ships(problem.amount)):
            yield f"In all {shown(self.shipped)} is shipped, but the amount is {shown(problem.amount)}."

    def ships(self, amount: Exact) -> bool:
        """Whether that is the total, but for rounding."""
        rounding = allowance(self.problem) + self.margin * int((self.sides > 0).sum())
        return -rounding <= self.shipped - amount <= rounding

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
        """Surplus must stay where it is worth least, and shortage fall where supply costs most. A free amount
        must not gain by one unit more or less.
        """
        problem, name = self.problem, self.problem.node_name
        worth = -potential if problem.maximize else potential
        sources, sinks = self.margins(worth, 1), self.margins(worth, -1)
        for side, rest, (idle, busy) in (1, "surplus", sources), (-1, "shortage", sinks):
            if (
                idle is not None
                and busy is not None
                and side * (worth.item(idle) - worth.item(busy)) > margin
            ):
                yield f"By the duals, the {rest} at {name(idle)} would be better left at {name(busy)}."
        limit = (problem.cost_limit or 0) * (-1 if problem.maximize else 1)
        for way, sign, source, sink in zip(("more", "less"), (1, -1), sources, sinks, strict=True):
            if problem.amount != ANY or source is None or sink is None:
                continue
            if sign * (limit + worth.item(source) - worth.item(sink)) > margin:
                yield f"By the duals, it would pay to ship {way} from {name(source)} to {name(sink)}."
