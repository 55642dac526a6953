"""Minimum-cost flow by Goldberg and Tarjan's cancel-and-tighten, on link-cut trees.

A flow is ε-optimal where no dart with room has a reduced cost below −ε. From a feasible flow, each round
*cancels* every cycle of darts with negative reduced cost, and then *tightens* the potentials, which
shrinks ε by a factor of 1 − 1/n or better. Once ε < 1/n the flow is optimal.

Only the reduced costs are kept, in fixed point. As ε shrinks they are doubled, and those too large ever
to change sign are clipped, so costs of any permitted size are solved exactly within int64.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ettree._arrays import Integers
from ettree._compile import inline, kernel
from simplex._engine.contract import UNLIMITED, Basis, Network, Outcome, Status, cost_limit
from simplex._engine.control import Control
from simplex._engine.maxflow import push_relabel
from simplex._engine.polynomial.bellman_ford import find_unbounded, shortest_paths
from simplex._engine.residual import darts
from simplex._engine.residual.darts import Residual, leaving, node_count
from simplex._engine.residual.forest import DartForest, cancel_cycles, new_dart_forest

_SETTLED = 2**61
"""More than n * ε, which is as far as all the rounds to come can move a reduced cost."""


def solve(
    network: Network, *, start: Basis | None = None, sequence: str | None = None, control: Control
) -> Outcome:
    """O(n log(nC)) rounds of O(m log n). It has neither a basis nor a tour, so those options do nothing."""
    if unbounded := find_unbounded(network, control):
        return unbounded
    graph = darts.residual_graph(
        len(network.supply), network.tail, network.head, darts.finite_capacities(network)
    )
    left = network.supply.copy()
    push_relabel.route(control.runtime, graph, left)
    if left.any():
        return Outcome(Status.INFEASIBLE, darts.arc_flows(graph), 0 * network.supply, 0)

    forest, cost, before = new_dart_forest(graph), darts.dart_costs(graph, network.cost), control.pivots
    count = sum(1 for _ in rounds(forest, cost.copy(), control))
    graph.darts["room"][graph.forward[network.capacity == UNLIMITED]] = 1
    potential, _ = shortest_paths(graph, cost, control)
    work = {"rounds": count, "path_steps": int(forest.trees.steps[0])}
    return Outcome(
        Status.OPTIMAL, darts.network_flows(graph, network), potential, control.pivots - before, work=work
    )


def rounds(forest: DartForest, reduced: Integers, control: Control) -> Iterator[Fraction]:
    """Improve the flow until it is optimal. Yields ε before each round, in the units of the costs."""
    nodes = node_count(forest.graph)
    height = np.empty(nodes, np.int64)
    epsilon, unit = -int(reduced[forest.graph.darts["room"] > 0].min(initial=0)), 1
    while epsilon * nodes >= unit:
        yield Fraction(epsilon, unit)
        doublings = (cost_limit(nodes) // epsilon).bit_length() - 1
        epsilon, unit = epsilon << doublings, unit << doublings
        if doublings:
            np.clip(reduced, -_SETTLED >> doublings, _SETTLED >> doublings, out=reduced)
            reduced <<= doublings
        np.less(reduced, 0, out=forest.usable)
        cancel_cycles(control.runtime, forest)
        control.tick()
        epsilon = _tighten(forest, reduced, height, epsilon)


@kernel
def _tighten(forest: DartForest, reduced: Integers, height: Integers, epsilon: int) -> int:
    """Raise each potential in proportion to its node's height, as far as helps. Returns the new ε."""
    graph = forest.graph
    _measure_heights(forest, height)
    rise, worst = _best_rise(graph, reduced, height, epsilon), 0
    for v in range(node_count(graph)):
        for dart in leaving(graph, v):
            reduced[dart] += rise * (height[v] - height[graph.darts[dart].head])
            worst = min(worst, reduced[dart] if graph.darts[dart].room > 0 else 0)
    return -worst


@inline
def _measure_heights(forest: DartForest, height: Integers) -> None:
    """The most darts on a path from each node that has room and negative reduced costs throughout."""
    graph = forest.graph
    for v in forest.retired:
        height[v] = 0
        for dart in leaving(graph, v):
            if forest.usable[dart] and graph.darts[dart].room > 0:
                height[v] = max(height[v], height[graph.darts[dart].head] + 1)


@inline
def _best_rise(graph: Residual, reduced: Integers, height: Integers, epsilon: int) -> int:
    """The most by which ε can fall before a dart that climbs, and so gets cheaper, becomes the worst."""
    rise = epsilon
    for v in range(node_count(graph)):
        for dart in leaving(graph, v):
            climb = height[graph.darts[dart].head] - height[v]
            if climb > 0 and graph.darts[dart].room > 0 and reduced[dart] + epsilon < rise * (climb + 1):
                rise = (reduced[dart] + epsilon) // (climb + 1)
    return rise
