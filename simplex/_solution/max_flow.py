"""The solution of a maximum-flow problem."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from simplex._base import public
from simplex._model import ExactMaxFlow, MaxFlowProblem
from simplex._numbers import Array, nearest_float
from simplex._present.plan import Plan, max_flow_plan
from simplex._proof.max_flow import verify_max_flow
from simplex._solution.base import Viewable

if TYPE_CHECKING:
    from simplex.decomposition import FlowPath


@public("simplex.maxflow")
class MaxFlowSolution(Viewable):
    """A maximum flow and its proof, a minimum cut.

    `value` is the amount that reaches the sink, and `flow` has an amount for each arc; `exact` has both
    without rounding. `cut` lists the nodes on the source's side, which are those that the source could still
    send more to. `pivots` counts simplex pivots or Dinic's augmenting paths, and is 0 for the other methods.
    """

    problem: MaxFlowProblem
    _stored = ("problem", "exact", "cut", "pivots", "methods", "value")

    def __init__(self, problem: MaxFlowProblem, exact: ExactMaxFlow, cut: Array, pivots: int) -> None:
        self.problem, self.exact, self.cut, self.pivots = problem, exact, cut, pivots
        self.value: Any = exact.value if exact.flow.is_integer else nearest_float(exact.value)

    @cached_property
    def flow(self) -> Array:
        return self.exact.flow.toarray()

    @property
    def cut_arcs(self) -> Array:
        """The arcs that leave `cut`. They are the bottleneck: their capacities add up to `value`."""
        inside = np.zeros(self.problem.nodes, bool)
        inside[self.cut] = True
        return np.flatnonzero(inside[self.problem.tail] & ~inside[self.problem.head])

    def paths(self) -> "list[FlowPath]":
        """The flow as paths from the source to the sink, largest first, without any cycles."""
        from simplex.decomposition import decompose_flow  # it loads Numba

        paths = decompose_flow(self.problem.tail, self.problem.head, self.exact.flow)
        return [path for path in paths if not path.is_cycle]

    def verify(self) -> None:
        """Check the bounds, conservation, the value and the cut's capacity, apart from the solver.

        Raises `VerificationError`, which names the first fault.
        """
        verify_max_flow(self.problem, self.exact, self.cut, (self.value, self.flow))

    def _plan(self, first: int) -> Plan:
        return max_flow_plan(self.problem, self.exact, self.cut_arcs, first)

    def __repr__(self) -> str:
        problem = self.problem
        return f"<MaxFlowSolution: value {self.value}, {problem.nodes:,} nodes, {problem.arcs:,} arcs>"
