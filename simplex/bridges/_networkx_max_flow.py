"""The largest flow in a networkx graph, with the checks and the exceptions of networkx."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from simplex._api.solving import solve
from simplex._model import MaxFlowProblem
from simplex._numbers import Numbers
from simplex._numbers.inputs import whole_as_integers
from simplex._solution import MaxFlowSolution
from simplex.bridges._networkx_graphs import Arcs, Kind, kind_of, numbers, nx, places
from simplex.errors import Unbounded

_OPTIONS = {
    "preflow_push": ("global_relabel_freq",),
    "shortest_augmenting_path": ("two_phase",),
    **dict.fromkeys(("edmonds_karp", "dinitz", "boykov_kolmogorov"), ()),
}
"""The algorithms of networkx, and their options that change only the speed."""


def check_algorithm(flow_func: Any, options: dict[str, Any]) -> None:
    """Any of networkx's own gives a maximum flow, so ours may stand in, unless an option asks for another."""
    if flow_func is None:
        if options:
            raise nx.NetworkXError(f"You have to explicitly set a flow_func to pass {min(options)} to it.")
        return
    if not callable(flow_func):
        raise nx.NetworkXError("flow_func has to be callable.")
    is_theirs = (getattr(flow_func, "__module__", None) or "").startswith("networkx.")
    harmless = _OPTIONS.get(getattr(flow_func, "__name__", ""), ()) if is_theirs else None
    if harmless is None or any(name not in harmless for name, value in options.items() if value is not None):
        raise NotImplementedError("ettree takes no flow_func of your own, and no cutoff or residual.")
    if (options.get("global_relabel_freq") or 0) < 0:
        raise nx.NetworkXError("global_relabel_freq must be nonnegative.")


def capacities(arcs: Arcs, capacity: Any) -> list[Any]:
    """They may come from a function. None hides an edge."""
    values = arcs.computed(capacity) if callable(capacity) else arcs.attribute(capacity, math.inf)
    for arc in places(values, None):
        values[arc] = 0
    return values


def largest(
    arcs: Arcs, source: Hashable, sink: Hashable, capacity: list[Any], *, backward: bool = False
) -> tuple[MaxFlowSolution, Kind]:
    """A flow that never returns to the source or leaves the sink, and the type of its amounts."""
    for node in (source, sink):
        if node not in arcs.graph:
            raise nx.NetworkXError(f"node {node} not in graph")
    if source == sink:
        raise nx.NetworkXError("source and sink are the same node")
    step = -1 if backward else 1
    tail, head = (arcs.tail, arcs.head)[::step]
    start, end = (arcs.index[source], arcs.index[sink])[::step]
    if -math.inf in capacity:
        capacity = [0 if value == -math.inf else value for value in capacity]
    limits = numbers(capacity, "capacity", arcs.edge, unlimited=True)
    problem = MaxFlowProblem(tail, head, 0, start, end, node_names=arcs.nodes)
    usable = whole_as_integers(limits.positive_part()._zeroed((head == start) | (tail == end)))
    problem.exact = problem.exact._replace(capacity=usable)
    try:
        return solve(problem), kind_of(capacity, is_float=bool(limits.epsilon))
    except Unbounded as error:
        raise nx.NetworkXUnbounded(f"Infinite capacity path, flow unbounded above. {error}") from error


def net_flow(solution: MaxFlowSolution) -> Numbers:
    """The flow, with no two nodes sending to each other."""
    problem, flow = solution.problem, solution.exact.flow
    values = np.where(problem.tail == problem.head, 0, flow.values)
    while True:
        used = np.flatnonzero(values)
        tail, head = problem.tail[used].astype(np.int64), problem.head[used].astype(np.int64)
        _, one, other = np.intersect1d(tail * problem.nodes + head, head * problem.nodes + tail, False, True)
        if not len(one):
            return replace(flow, values=values)
        values[used[one]] -= np.minimum(values[used[one]], values[used[other]])
