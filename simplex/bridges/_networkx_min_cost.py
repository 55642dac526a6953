"""The cheapest flow in a networkx graph, with the checks and the exceptions of networkx."""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np

from simplex._api.solving import solve
from simplex._model import FlowProblem
from simplex._model.balance import allowance
from simplex._numbers import linear_sum
from simplex._numbers.inputs import whole_as_integers
from simplex.bridges._networkx_graphs import Arcs, Found, kind_of, numbers, nx, places
from simplex.errors import Infeasible, Unbounded


class Given(NamedTuple):
    """The attributes as they stand in the graph. `lower` is empty if there is none."""

    arcs: Arcs
    demand: list[Any]
    capacity: list[Any]
    weight: list[Any]
    lower: list[Any]

    @classmethod
    def of(cls, graph: Any, demand: Any, capacity: Any, weight: Any, lower: Any) -> "Given":
        arcs = Arcs(graph)
        if not graph.is_directed():
            raise nx.NetworkXNotImplemented("not implemented for undirected type")
        edges = arcs.attribute(capacity, math.inf), arcs.attribute(weight, 0)
        return cls(arcs, arcs.demands(demand), *edges, [] if lower is None else arcs.attribute(lower, 0))


def as_network_simplex(given: Given) -> Found:
    arcs = given.arcs
    if not arcs.nodes:
        raise nx.NetworkXError("graph has no nodes")
    for node in places(given.demand, math.inf, -math.inf):
        raise nx.NetworkXError(f"{arcs.node(node)} has infinite demand")
    for arc in places(given.weight, math.inf, -math.inf):
        if given.capacity[arc] != 0 or arcs.tail[arc] == arcs.head[arc]:
            raise nx.NetworkXError(f"{arcs.edge(arc)} has infinite weight")
    for arc in places(given.capacity, -math.inf):
        raise nx.NetworkXUnfeasible(f"{arcs.edge(arc)} has negative capacity")
    return _cheapest(given, _posed(given))


def as_capacity_scaling(given: Given) -> Found:
    """Here a negative capacity closes an edge, and an endless cycle is reported before a bottleneck."""
    for node in places(given.demand, math.inf, -math.inf):
        raise nx.NetworkXUnfeasible(f"{given.arcs.node(node)} has infinite demand")
    if not given.lower:
        given = given._replace(capacity=[0 if _is_negative(each) else each for each in given.capacity])
    for arc in places(given.weight, -math.inf):
        if given.capacity[arc] != 0:
            raise nx.NetworkXUnfeasible(f"{given.arcs.edge(arc)} has a weight of -inf")
    problem = _posed(given)
    try:
        return _cheapest(given, problem)
    except nx.NetworkXUnfeasible:
        if _is_balanced(problem):
            with contextlib.suppress(nx.NetworkXUnfeasible):
                _cheapest(given, _posed(given._replace(demand=[0] * problem.nodes)))
        raise


def _is_negative(value: Any) -> bool:
    """What is not a number is left to be reported by its edge."""
    with contextlib.suppress(TypeError, ArithmeticError):
        return bool(value < 0)
    return False


def _posed(given: Given) -> FlowProblem:
    """The weight of an edge that can carry nothing does not matter. Elsewhere `inf` or None forbids it."""
    arcs, weights = given.arcs, list(given.weight)
    upper = whole_as_integers(numbers(given.capacity, "capacity", arcs.edge, unlimited=True))
    lower = whole_as_integers(numbers(given.lower, "lower bound", arcs.edge)) if given.lower else None
    room = upper if lower is None else linear_sum(upper, -lower)
    for arc in np.flatnonzero(room.filled(0) < 0).tolist():
        cause = "negative capacity" if lower is None else "a capacity below its lower bound"
        raise nx.NetworkXUnfeasible(f"{arcs.edge(arc)} has {cause}")
    for arc in np.flatnonzero((upper.filled(1) == 0) & (room.values == 0)).tolist():
        weights[arc] = 0
    for arc in places(weights, None, math.inf):
        if lower is not None and lower.values[arc]:
            raise nx.NetworkXError(f"{arcs.edge(arc)} has a lower bound, but its weight forbids it")
        weights[arc] = math.inf
    cost = numbers(weights, "weight", arcs.edge, unlimited=True)
    supply = -numbers(given.demand, "demand", arcs.node)
    return FlowProblem(arcs.tail, arcs.head, cost, supply, node_names=arcs.nodes)._bounded(upper, lower)


def _cheapest(given: Given, problem: FlowProblem) -> Found:
    try:
        exact = solve(problem).exact
    except Infeasible as error:
        is_balanced = _is_balanced(problem)
        cause = "no flow satisfies all node demands" if is_balanced else "total node demand is not zero"
        raise nx.NetworkXUnfeasible(f"{cause}. {error.message}") from error
    except Unbounded as error:
        raise nx.NetworkXUnbounded(f"negative cycle with infinite capacity found. {error}") from error
    amounts, is_float = (given.demand, given.capacity, given.lower), bool(exact.flow.epsilon)
    priced = kind_of(*amounts, given.weight, is_float=is_float or bool(problem.exact.cost.epsilon))
    return Found(given.arcs, priced(exact.cost), exact.flow, kind_of(*amounts, is_float=is_float))


def _is_balanced(problem: FlowProblem) -> bool:
    return -allowance(problem) <= problem.exact.supply.total() <= allowance(problem)
