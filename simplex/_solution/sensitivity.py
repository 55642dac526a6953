"""The range of a cost within which a flow stays optimal."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from simplex._model import FlowProblem
from simplex._model.amount import ANY
from simplex._numbers import Array, Exact, Numbers, joined, linear_sum, narrowed, nearest_float, ratio
from simplex._numbers.inputs import read_indices
from simplex._proof.conditions import Conditions, above, reduced_costs
from simplex._solution.prices import slack_potentials

_SLACK_NODES = 2

Range = tuple[float, float]

Watch = Callable[[Numbers, Exact | None], None]
"""Told of each search: the nodes' distances, up to its goal's, and that. Nodes it never saw are `missing`."""


class Residual:
    """The ways in which an optimal flow can change, each with its reduced cost, which is never negative."""

    def __init__(self, problem: FlowProblem, flow: Numbers, potential: Numbers) -> None:
        from simplex._engine.adjacency import adjacency  # it loads Numba

        self.problem = problem
        data, arcs = problem.exact, np.arange(problem.arcs)
        self._reduced = reduced_costs(problem, potential)
        allowed = np.ones(problem.arcs, bool) if data.cost.missing is None else ~data.cost.missing
        self._can_fall = allowed & above(flow if data.lower is None else linear_sum(flow, -data.lower), 0)
        self._can_rise = np.ones(problem.arcs, bool)
        if data.capacity is not None:
            room = linear_sum(data.capacity, -flow)
            self._can_rise = above(room, 0) if room.missing is None else above(room, 0) | room.missing
        rising, falling = arcs[allowed & self._can_rise], arcs[self._can_fall]
        slack_tail, slack_head, slack_length = _slack_moves(problem, flow, potential)
        tail = np.concatenate((problem.tail[rising], problem.head[falling], slack_tail))
        head = np.concatenate((problem.head[rising], problem.tail[falling], slack_head))
        length = joined(self._reduced[rising], -self._reduced[falling], slack_length)
        self._first, order = adjacency(problem.nodes + _SLACK_NODES, tail)
        self._length = (-length if problem.maximize else length).positive_part()[order]
        self._arc = np.concatenate((rising, falling, np.full(len(slack_tail), -1)))[order]
        self._head, self._potential = head[order], potential

    def cost_range(self, arc: int) -> Range:
        """The flow stays optimal until some cycle through the arc, either way round, starts to pay."""
        problem, costs = self.problem, self.problem.exact.cost
        (arc,) = read_indices([arc], "arc", problem.arcs, "arc").tolist()
        tail, head = int(problem.tail[arc]), int(problem.head[arc])
        return self.range_between(tail, head, arc, costs.is_integer)

    def range_between(
        self, tail: int, head: int, arc: int | None, integer: bool, watch: Watch | None = None
    ) -> Range:
        """The range for an arc, or with None for a new one that is empty and has no capacity."""
        sign = -1 if self.problem.maximize else 1
        tie = self._potential.item(head) - self._potential.item(tail)
        back = self._distance(head, tail, arc, watch) if arc is None or self._can_rise[arc] else None
        ahead = self._distance(tail, head, arc, watch) if arc is not None and self._can_fall[arc] else None
        ends = [
            way * math.inf if distance is None else _as_result(tie + way * distance, integer)
            for way, distance in ((-sign, back), (sign, ahead))
        ]
        return min(ends), max(ends)

    def _distance(self, start: int, goal: int, without: int | None, watch: Watch | None) -> Exact | None:
        """Dijkstra's search, in Python's integers because the lengths may be of any size."""
        best, heap, found = {start: 0}, [(0, start)], None
        while heap:
            distance, node = heapq.heappop(heap)
            if node == goal:
                found = ratio(distance, self._length.denominator)
                break
            if distance > best[node]:
                continue
            out = slice(self._first[node], self._first[node + 1])
            moves = self._head[out].tolist(), self._length.values[out].tolist(), self._arc[out].tolist()
            for head, length, arc in zip(*moves, strict=True):
                if arc != without and (head not in best or distance + length < best[head]):
                    best[head] = distance + length
                    heapq.heappush(heap, (distance + length, head))
        if watch is not None:
            values, missing = (
                np.full(self.problem.nodes + _SLACK_NODES, distance, object),
                np.ones(self.problem.nodes + _SLACK_NODES, bool),
            )
            values[list(best)], missing[list(best)] = [min(each, distance) for each in best.values()], False
            watch(Numbers(narrowed(values), self._length.denominator, missing)[:-_SLACK_NODES], found)
        return found


def _as_result(value: Exact, integer: bool) -> float:
    return int(value) if integer else nearest_float(value)


def _slack_moves(problem: FlowProblem, flow: Numbers, potential: Numbers) -> tuple[Array, Array, Numbers]:
    """The tails, heads and reduced costs of the ways to leave more or less to a slack node.

    The sources have one and the sinks another. Where the amount is free, the two are one.
    """
    conditions = Conditions(problem, flow, exactly=True)
    is_sink, (keeper, giver) = conditions.sides < 0, slack_potentials(conditions, potential)
    hub = problem.nodes + is_sink * (problem.amount != ANY)
    above_hub = linear_sum(potential, -joined(Numbers.of(keeper), Numbers.of(giver))[is_sink.astype(np.intp)])
    into = np.flatnonzero(np.where(is_sink, conditions.idle, conditions.busy))
    out = np.flatnonzero(np.where(is_sink, conditions.busy, conditions.idle))
    return np.r_[into, hub[out]], np.r_[hub[into], out], joined(above_hub[into], -above_hub[out])
