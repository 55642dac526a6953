"""The networkx backend: `nx.min_cost_flow(G, backend="ettree")`.

The functions have the arguments, results and exceptions of networkx's, and can be called directly too.
"""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from simplex._api.functions import max_flow
from simplex._api.functions import min_cost_flow as solve_min_cost
from simplex._base import require
from simplex._numbers import Numbers
from simplex._numbers.inputs import read_numbers
from simplex.bridges._networkx_info import FUNCTIONS
from simplex.errors import Infeasible, InvalidProblem, Unbounded

__all__ = list(FUNCTIONS)

_nx = require("networkx", "networkx")

Flows = dict[Hashable, dict[Hashable, Any]]


def convert_from_nx(graph: Any, **ignored: Any) -> Any:
    """networkx caches what this returns. The graph itself cannot go stale when an attribute is edited."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


class _Arcs:
    """A graph's edges in the order of its adjacency. An undirected edge is an arc each way."""

    def __init__(self, graph: Any) -> None:
        # Left in the cache, the graph would draw networkx's warning about stale copies at the next call.
        (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("ettree", None)
        self.multiple = graph.is_multigraph()
        self.adjacency = dict(graph.adjacency())
        self.nodes = list(self.adjacency)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        around = self.adjacency.values()
        self.tail = np.repeat(np.arange(len(around)), np.fromiter(map(len, around), np.intp))
        self.head = np.array([self.index[node] for neighbours in around for node in neighbours], np.intp)
        self.data = [data for neighbours in around for data in neighbours.values()]
        if self.multiple:
            parallel = np.fromiter(map(len, self.data), np.intp)
            self.tail, self.head = np.repeat(self.tail, parallel), np.repeat(self.head, parallel)
            self.data = [data for keyed in self.data for data in keyed.values()]

    def attribute(self, name: Any, default: Any) -> list[Any]:
        if callable(name):
            raise NotImplementedError("ettree takes the name of an attribute, not a function.")
        return [data.get(name, default) for data in self.data]

    def edge(self, arc: int) -> tuple[Any, ...]:
        """An arc as networkx writes it: its two nodes and, in a multigraph, its key."""
        tail, head = self.nodes[self.tail[arc]], self.nodes[self.head[arc]]
        if not self.multiple:
            return tail, head
        keyed = self.adjacency[tail][head]
        return tail, head, next(key for key, data in keyed.items() if data is self.data[arc])

    def flows(self, amounts: list[Any]) -> Flows:
        each = iter(amounts)
        if not self.multiple:
            return {node: dict(zip(around, each, strict=False)) for node, around in self.adjacency.items()}
        return {
            node: {other: dict(zip(keys, each, strict=False)) for other, keys in around.items()}
            for node, around in self.adjacency.items()
        }


def _capacities(values: list[Any]) -> Numbers:
    """Without their infinities, integers are read as integers, and in one step."""
    unlimited = np.array([value == math.inf for value in values], bool)
    if not unlimited.any():
        return read_numbers(values, "capacity")
    finite = read_numbers([0 if value == math.inf else value for value in values], "capacity")
    return replace(finite, missing=unlimited)


def _cheapest(arcs: _Arcs, demands: list[Any], capacity: Any, weight: Any) -> Any:
    weights = arcs.attribute(weight, 0)
    for infinity in (math.inf, -math.inf):
        if infinity in demands:
            raise _nx.NetworkXError(f"node {arcs.nodes[demands.index(infinity)]!r} has infinite demand")
        if infinity in weights:
            raise _nx.NetworkXError(f"edge {arcs.edge(weights.index(infinity))!r} has infinite weight")
    try:
        supply, limits = -read_numbers(demands, "demand"), _capacities(arcs.attribute(capacity, math.inf))
        for arc in np.flatnonzero(limits.values < 0)[:1]:
            raise _nx.NetworkXUnfeasible(f"edge {arcs.edge(arc)!r} has negative capacity")
        return solve_min_cost(arcs.tail, arcs.head, weights, supply, limits, node_names=arcs.nodes)
    except InvalidProblem as error:
        raise _nx.NetworkXError(str(error)) from error
    except Infeasible as error:
        whole_graph = abs(supply.total()) > supply.epsilon * abs(supply.toarray()).sum()
        cause = "total node demand is not zero" if whole_graph else "no flow satisfies all node demands"
        raise _nx.NetworkXUnfeasible(f"{cause}. {error}") from error
    except Unbounded as error:
        raise _nx.NetworkXUnbounded(f"negative cycle with infinite capacity found. {error}") from error


def _demands(graph: Any, arcs: _Arcs, demand: Any) -> list[Any]:
    stated = dict(graph.nodes(data=True))
    return [stated[node].get(demand, 0) for node in arcs.nodes]


def _meet_demands(graph: Any, demand: Any, capacity: Any, weight: Any) -> tuple[_Arcs, Any]:
    arcs = _Arcs(graph)
    if not graph.is_directed():
        raise _nx.NetworkXNotImplemented("not implemented for undirected type")
    if not arcs.nodes:
        raise _nx.NetworkXError("graph has no nodes")
    return arcs, _cheapest(arcs, _demands(graph, arcs, demand), capacity, weight)


def network_simplex(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> tuple[Any, Flows]:
    """The least cost of meeting the demands, and a flow that has it."""
    arcs, solution = _meet_demands(G, demand, capacity, weight)
    return solution.cost, arcs.flows(solution.flow.tolist())


def min_cost_flow(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> Flows:
    """The cheapest flow that meets the demands."""
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> Any:
    """The least cost of meeting the demands."""
    return _meet_demands(G, demand, capacity, weight)[1].cost


def max_flow_min_cost(
    G: Any, s: Hashable, t: Hashable, capacity: Any = "capacity", weight: Any = "weight"
) -> Flows:
    """The cheapest of the maximum flows from `s` to `t`. As in networkx, other nodes keep their demands."""
    arcs = _Arcs(G)
    value = _largest(arcs, s, t, capacity).exact.value
    demands = _demands(G, arcs, "demand")
    demands[arcs.index[s]], demands[arcs.index[t]] = -value, value
    return arcs.flows(_cheapest(arcs, demands, capacity, weight).flow.tolist())


def _largest(arcs: _Arcs, source: Hashable, sink: Hashable, capacity: Any, *, backward: bool = False) -> Any:
    for node in (source, sink):
        if node not in arcs.index:
            raise _nx.NetworkXError(f"node {node} not in graph")
    if source == sink:
        raise _nx.NetworkXError("source and sink are the same node")
    step = -1 if backward else 1
    tail, head = (arcs.tail, arcs.head)[::step]
    start, end = (arcs.index[source], arcs.index[sink])[::step]
    try:
        limits = _capacities(arcs.attribute(capacity, math.inf))
        usable = replace(limits, values=np.maximum(limits.values, 0))
        return max_flow(tail, head, usable, start, end, node_names=arcs.nodes)
    except InvalidProblem as error:
        raise _nx.NetworkXError(str(error)) from error
    except Unbounded as error:
        raise _nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.") from error


def _plain_call(graph: Any, flow_func: Any, options: dict[str, Any]) -> _Arcs:
    """Any of networkx's own algorithms gives a maximum flow, so ours may stand in, unless it has options."""
    arcs = _Arcs(graph)
    if options or not (flow_func is None or getattr(flow_func, "__module__", "").startswith("networkx.")):
        raise NotImplementedError("ettree takes no flow_func of your own, and no options for one.")
    return arcs


def maximum_flow(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, Flows]:
    """The value of a maximum flow, and the flow."""
    arcs = _plain_call(flowG, flow_func, kwargs)
    solution = _largest(arcs, _s, _t, capacity)
    flow = solution.flow if flowG.is_directed() else _net(arcs, solution.flow)
    return solution.value, arcs.flows(flow.tolist())


def _net(arcs: _Arcs, flow: Any) -> Any:
    """Cancel opposite flows on each undirected edge."""
    opposite = np.empty_like(arcs.tail)
    opposite[np.lexsort((arcs.tail, arcs.head))] = np.lexsort((arcs.head, arcs.tail))
    return np.maximum(flow - flow[opposite], 0)


def maximum_flow_value(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> Any:
    """The value of a maximum flow, which is also the capacity of a minimum cut."""
    return _largest(_plain_call(flowG, flow_func, kwargs), _s, _t, capacity).value


minimum_cut_value = maximum_flow_value


def minimum_cut(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, tuple[set[Hashable], set[Hashable]]]:
    """The capacity of a minimum cut and its two sides. Like networkx's, it is the one nearest the sink."""
    arcs = _plain_call(flowG, flow_func, kwargs)
    solution = _largest(arcs, _s, _t, capacity, backward=True)
    sink_side = {arcs.nodes[node] for node in solution.cut.tolist()}
    return solution.value, (set(arcs.nodes) - sink_side, sink_side)
