"""The three solvers of `ortools.graph.python`, with their methods and statuses. OR-Tools is not needed."""

import operator
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from simplex._api import functions
from simplex._api.solving import most_shipped, solve
from simplex._model import MaxFlowProblem, Routes
from simplex._numbers import INT64_MAX, Array, Numbers, integer_sum
from simplex._solution import MaxFlowSolution
from simplex.bridges._ortools_graph import FlowGraph, Graph, Named, checked, integers
from simplex.errors import Infeasible, Unbounded

__all__ = ["SimpleLinearSumAssignment", "SimpleMaxFlow", "SimpleMinCostFlow"]

# OR-Tools has a module for each class, so its scripts say `min_cost_flow.SimpleMinCostFlow()`.
min_cost_flow = max_flow = linear_sum_assignment = sys.modules[__name__]


class SimpleMinCostFlow(FlowGraph):
    """A minimum-cost flow that is built arc by arc.

    >>> solver = SimpleMinCostFlow()
    >>> arcs = solver.add_arcs_with_capacity_and_unit_cost([0, 0, 1], [1, 2, 2], [3, 9, 9], [1, 5, 2])
    >>> solver.set_nodes_supplies([0, 2], [4, -4])
    >>> solver.solve() == solver.OPTIMAL, solver.optimal_cost(), solver.flows(arcs).tolist()
    (True, 14, [3, 1, 3])
    """

    class Status(Named):
        NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE = range(4)
        UNBALANCED, BAD_RESULT, BAD_COST_RANGE, BAD_CAPACITY_RANGE = range(4, 8)

    NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE, UNBALANCED, BAD_RESULT, BAD_COST_RANGE, BAD_CAPACITY_RANGE = (
        Status
    )

    def __init__(self) -> None:
        super().__init__(2)
        self._supply: dict[int, int] = {}
        self._cost = 0
        self._shipped: Callable[[], Any] = int

    def add_arc_with_capacity_and_unit_cost(self, tail: int, head: int, capacity: int, unit_cost: int) -> int:
        return self._add([tail, head, capacity, unit_cost])

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: Any, heads: Any, capacities: Any, unit_costs: Any
    ) -> Any:
        return self._add_many(tails, heads, capacities, unit_costs)

    def set_arc_capacities(self, arcs: Any, capacities: Any) -> None:
        self._set(arcs, 2, capacities)

    def set_node_supply(self, node: int, supply: int) -> None:
        node, supply = operator.index(node), operator.index(supply)
        if 0 <= node < self._nodes and abs(supply) <= INT64_MAX:
            self._supply[node] = supply
        else:
            self.set_nodes_supplies(node, supply)

    def set_nodes_supplies(self, nodes: Any, supplies: Any) -> None:
        nodes, supplies = integers(nodes, supplies)
        self._reach(nodes)
        self._supply.update(zip(nodes.ravel().tolist(), supplies.ravel().tolist(), strict=True))

    def supply(self, node: int) -> int:
        return self._supply.get(checked(node, self._nodes, "node"), 0)

    def unit_cost(self, arc: int) -> int:
        return self._get(arc, 3)

    def solve(self) -> Status:
        return self._solve(None)

    def solve_max_flow_with_min_cost(self) -> Status:
        """The supplies and demands are upper limits."""
        return self._solve("max")

    def _solve(self, amount: str | None) -> Status:
        (tail, head, capacity, cost), supply = self._columns(), np.zeros(self._nodes, np.int64)
        supply[list(self._supply)] = list(self._supply.values())
        self._flow, self._cost, self._shipped = FlowGraph._flow, 0, int
        if amount is None and integer_sum(supply):
            return self.UNBALANCED
        if capacity.min(initial=0) < 0:
            return self.BAD_RESULT
        try:
            found = functions.min_cost_flow(tail, head, cost, supply, capacity, amount=amount)
        except Infeasible as failure:
            self._shipped = partial(most_shipped, failure.problem)
            return self.INFEASIBLE
        except Unbounded:
            return self.BAD_CAPACITY_RANGE
        self._flow, self._cost, self._shipped = found.flow, found.cost, partial(getattr, found, "shipped")
        return self.OPTIMAL

    def optimal_cost(self) -> int:
        return self._cost

    def maximum_flow(self) -> int:
        """What was shipped or, if that was infeasible, the most that could be."""
        return self._shipped()


class SimpleMaxFlow(FlowGraph):
    """A maximum flow that is built arc by arc."""

    class Status(Named):
        OPTIMAL, POSSIBLE_OVERFLOW, BAD_INPUT, BAD_RESULT = range(4)

    OPTIMAL, POSSIBLE_OVERFLOW, BAD_INPUT, BAD_RESULT = Status

    def __init__(self) -> None:
        super().__init__(1)
        self._found: MaxFlowSolution | None = None

    def add_arc_with_capacity(self, tail: int, head: int, capacity: int) -> int:
        return self._add([tail, head, capacity])

    def add_arcs_with_capacity(self, tails: Any, heads: Any, capacities: Any) -> Any:
        return self._add_many(tails, heads, capacities)

    def set_arcs_capacity(self, arcs: Any, capacities: Any) -> None:
        self._set(arcs, 2, capacities)

    def solve(self, source: int, sink: int) -> Status:
        (tail, head, capacity), source, sink = self._columns(), operator.index(source), operator.index(sink)
        self._flow, self._found = FlowGraph._flow, None
        if source == sink or min(source, sink, capacity.min(initial=0)) < 0:
            return self.BAD_INPUT
        if max(source, sink) >= self._nodes:
            return self.OPTIMAL
        try:
            found = functions.max_flow(tail, head, capacity, source, sink, nodes=self._nodes)
        except Unbounded:  # so the largest int64 has to be taken at its value
            ends = tail.astype(np.int32), head.astype(np.int32)
            found = solve(MaxFlowProblem._of(*ends, Numbers(capacity), source, sink, self._nodes))
        self._flow, self._found = found.flow, found
        return self.OPTIMAL if found.value <= INT64_MAX else self.POSSIBLE_OVERFLOW

    def optimal_flow(self) -> int:
        return 0 if self._found is None else self._found.value

    def get_source_side_min_cut(self) -> list[int]:
        """The nodes to which the source could send more."""
        return [] if self._found is None else self._found.cut.tolist()

    def get_sink_side_min_cut(self) -> list[int]:
        """The nodes that could send more to the sink."""
        from simplex._engine.reachability import closures  # it loads Numba

        if self._found is None:
            return []
        problem, flow = self._found.problem, self._found.flow
        forward, backward = flow < problem.exact.capacity.values, flow > 0
        start = np.concatenate((problem.head[forward], problem.tail[backward]))
        end = np.concatenate((problem.tail[forward], problem.head[backward]))
        return closures(problem.nodes, start, end, np.array([problem.sink]), np.empty(0, np.intp))[0].tolist()


class SimpleLinearSumAssignment(Graph):
    """A pairing of all the left nodes with as many right nodes, over arcs that are added one by one."""

    class Status(Named):
        OPTIMAL, INFEASIBLE, POSSIBLE_OVERFLOW = range(3)

    OPTIMAL, INFEASIBLE, POSSIBLE_OVERFLOW = Status

    def __init__(self) -> None:
        super().__init__(1)
        self._mates: list[int] = []
        self._costs: list[int] = []

    def add_arc_with_cost(self, left_node: int, right_node: int, cost: int) -> int:
        return self._add([left_node, right_node, cost])

    def add_arcs_with_cost(self, left_nodes: Any, right_nodes: Any, costs: Any) -> Any:
        return self._add_many(left_nodes, right_nodes, costs)

    def left_node(self, arc: int) -> int:
        return self._get(arc, 0)

    def right_node(self, arc: int) -> int:
        return self._get(arc, 1)

    def cost(self, arc: int) -> int:
        return self._get(arc, 2)

    def solve(self) -> Status:
        (left, right, cost), size = self._columns(), self._nodes
        self._mates, self._costs = [], []
        matrix = _as_matrix(left * size + right, cost, size)
        try:
            if matrix is None:
                found = functions.assignment(Routes(left, right, cost), shape=(size, size))
            else:
                found = functions.assignment(matrix)
        except Infeasible:
            return self.INFEASIBLE
        costs = found.exact.unit_cost if matrix is None else matrix[found.rows, found.columns]
        self._mates, self._costs = found.columns.tolist(), costs.tolist()
        return self.OPTIMAL

    def optimal_cost(self) -> int:
        return sum(self._costs)

    def right_mate(self, left_node: int) -> int:
        return self._mates[checked(left_node, len(self._mates), "assigned node")]

    def assignment_cost(self, left_node: int) -> int:
        return self._costs[checked(left_node, len(self._costs), "assigned node")]


def _as_matrix(cells: Array, cost: Array, size: int) -> Array | None:
    """If each pair has just one arc."""
    if len(cells) != size * size:
        return None
    matrix, is_given = np.empty(len(cells), np.int64), np.zeros(len(cells), bool)
    matrix[cells], is_given[cells] = cost, True
    return matrix.reshape(size, size) if is_given.all() else None
