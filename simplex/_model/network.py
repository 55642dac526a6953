"""The minimum-cost flow problem."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simplex._base import InvalidProblem, public
from simplex._model.amount import Shipping, read_amount
from simplex._model.labelled import PLAIN, plain_network
from simplex._model.problem import Names, NetworkProblem
from simplex._numbers import Array, Exact, Numbers
from simplex._numbers.inputs import forbidding, read_bounds, read_indices, read_names, read_vector
from simplex.limits import check_size


@public("simplex.model")
class FlowData(NamedTuple):
    """The numbers of a `FlowProblem`. None stands for no capacities at all, or no lower bounds."""

    cost: Numbers
    supply: Numbers
    capacity: Numbers | None
    lower: Numbers | None

    @property
    def amount_epsilon(self) -> float:
        """The precision of the coarsest floats among the supplies and bounds, or 0 if there are none."""
        return max(column.epsilon for column in self[1:] if column is not None)


@public("simplex.model")
class FlowProblem(NetworkProblem, Shipping):
    """A minimum-cost flow problem, with the arguments of `simplex.min_cost_flow`.

    >>> problem = FlowProblem([0, 0], [1, 1], [2, 5], [3, -3], [2, None], node_names=["Lyon", "Turin"])
    >>> problem
    <FlowProblem: 2 nodes, 2 arcs>
    >>> problem.capacity.tolist(), problem.exact.capacity.tolist()
    ([2.0, inf], [2, None])
    """

    _stored = (*NetworkProblem._stored, "maximize", "allow_surplus", "allow_shortage")

    def __init__(
        self,
        tail: Any,
        head: Any,
        cost: Any,
        supply: Any,
        capacity: Any = None,
        lower: Any = None,
        *,
        amount: Any = None,
        maximize: bool = False,
        allow_surplus: bool = False,
        allow_shortage: bool = False,
        node_names: Names = None,
    ) -> None:
        self.maximize = bool(maximize)
        self.allow_surplus = bool(allow_surplus)
        self.allow_shortage = bool(allow_shortage)
        if not all(
            each is None or isinstance(each, PLAIN) for each in (tail, head, cost, supply, capacity, lower)
        ):
            arcs = {"tail": tail, "head": head, "cost": cost, "capacity": capacity, "lower": lower}
            (tail, head, cost, capacity, lower), supply, node_names = plain_network(arcs, supply, node_names)
        supplies = read_vector(supply, "supply")
        self.nodes = len(supplies)
        self.node_names = read_names(node_names, "node_names", self.nodes)
        self.tail = read_indices(tail, "tail", self.nodes, "node")
        self.arcs = len(self.tail)
        check_size(self.nodes, self.arcs)
        self.head = read_indices(head, "head", self.nodes, "node", self.arcs)
        costs = read_vector(cost, "cost", self.arcs, forbidding(self.maximize))
        self.exact = FlowData(costs, supplies, *read_bounds(capacity, lower, self.arcs, self.arc_name))
        self._ask(amount)
        self._check_forbidden()

    def _ask(self, amount: Any) -> None:
        self.amount = read_amount(amount, *self.exact[1:])

    @property
    def _places(self) -> int:
        return self.nodes

    def _totals(self) -> tuple[Exact, Exact]:
        supply = self.exact.supply
        return supply[supply.values > 0].total(), -supply[supply.values < 0].total()

    def _pair_keys(self, tail: Array, head: Array) -> Array:
        """One number for each pair of nodes, in the order of the pairs."""
        return tail.astype(np.int64) * self.nodes + head

    def _check_forbidden(self) -> None:
        """A forbidden arc carries nothing, so its bounds must allow that."""
        data = self.exact
        if data.cost.missing is None or data.lower is None:
            return
        forced = data.lower.values > 0
        if data.capacity is not None:
            forced |= data.capacity.filled(0) < 0
        if (forced := forced & data.cost.missing).any():
            name = self.arc_name(int(forced.argmax()))
            raise InvalidProblem(f"The bounds of {name} force a flow on it, but its cost forbids one.")

    def _with(self, data: FlowData, tail: Array | None = None, head: Array | None = None) -> FlowProblem:
        """A problem with the same options and names, and other numbers or arcs that are already valid."""
        changed = object.__new__(type(self))
        shown = FlowData._fields
        vars(changed).update((name, value) for name, value in vars(self).items() if name not in shown)
        if tail is not None and head is not None:
            changed.tail, changed.head = tail, head
        changed.exact, changed.nodes, changed.arcs = data, len(data.supply), len(changed.tail)
        return changed

    def _bounded(self, capacity: Numbers | None, lower: Numbers | None = None) -> FlowProblem:
        """With bounds that are already valid. The largest int64 is a number here, like any other."""
        return self._with(self.exact._replace(capacity=capacity, lower=lower))

    @cached_property
    def cost(self) -> Array:
        return self.exact.cost.toarray()

    @cached_property
    def supply(self) -> Array:
        return self.exact.supply.toarray()

    @cached_property
    def capacity(self) -> Array:
        return np.full(self.arcs, math.inf) if self.exact.capacity is None else self.exact.capacity.toarray()

    @cached_property
    def lower(self) -> Array:
        return np.zeros(self.arcs, np.int64) if self.exact.lower is None else self.exact.lower.toarray()

    def to_network(self) -> FlowProblem:
        """The problem itself, so that code can take either kind."""
        return self

    def __repr__(self) -> str:
        return f"<FlowProblem: {self.nodes:,} nodes, {self.arcs:,} arcs>"
