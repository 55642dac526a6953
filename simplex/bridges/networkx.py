"""The networkx backend: `nx.min_cost_flow(G, backend="ettree")`.

The functions have the arguments, results and exceptions of networkx's, and can be called directly too.
Those that meet demands also take `lower`: the attribute that holds the least that each edge must carry.
"""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from simplex._api.solving import solve
from simplex._model import AssignmentProblem, Routes
from simplex.bridges import _networkx_max_flow as _max_flow
from simplex.bridges._networkx_graphs import Arcs, Flows, numbers, nx
from simplex.bridges._networkx_info import FUNCTIONS
from simplex.bridges._networkx_min_cost import Given, as_capacity_scaling, as_network_simplex
from simplex.errors import Infeasible

__all__ = list(FUNCTIONS)


def convert_from_nx(graph: Any, **ignored: Any) -> Any:
    """networkx caches what this returns. The graph itself cannot go stale when an attribute is edited."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def network_simplex(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight", *, lower: Any = None
) -> tuple[Any, Flows]:
    """The least cost of meeting the demands, and a flow that has it."""
    found = as_network_simplex(Given.of(G, demand, capacity, weight, lower))
    return found.cost, found.flows()


def min_cost_flow(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight", *, lower: Any = None
) -> Flows:
    """The cheapest flow that meets the demands."""
    return network_simplex(G, demand, capacity, weight, lower=lower)[1]


def min_cost_flow_cost(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight", *, lower: Any = None
) -> Any:
    """The least cost of meeting the demands."""
    return as_network_simplex(Given.of(G, demand, capacity, weight, lower)).cost


def capacity_scaling(
    G: Any,
    demand: Any = "demand",
    capacity: Any = "capacity",
    weight: Any = "weight",
    heap: Any = None,
    *,
    lower: Any = None,
) -> tuple[Any, Flows]:
    """`network_simplex`, but a negative capacity or a weight of `inf` closes an edge. `heap` is unused."""
    found = as_capacity_scaling(Given.of(G, demand, capacity, weight, lower))
    return found.cost, found.flows()


def max_flow_min_cost(
    G: Any, s: Hashable, t: Hashable, capacity: Any = "capacity", weight: Any = "weight"
) -> Flows:
    """The cheapest of the maximum flows from `s` to `t`. As in networkx, other nodes keep their demands."""
    arcs = Arcs(G)
    given = Given(
        arcs, arcs.demands("demand"), _max_flow.capacities(arcs, capacity), arcs.attribute(weight, 0), []
    )
    solution, kind = _max_flow.largest(arcs, s, t, given.capacity)
    given.demand[arcs.index[s]], given.demand[arcs.index[t]] = -solution.exact.value, solution.exact.value
    found = as_network_simplex(given)
    return arcs.flows(found.flow, found.kind if kind is int or found.flow.epsilon else kind)


def maximum_flow(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, Flows]:
    """The value of a maximum flow, and the flow."""
    arcs = Arcs(flowG)
    _max_flow.check_algorithm(flow_func, kwargs)
    solution, kind = _max_flow.largest(arcs, _s, _t, _max_flow.capacities(arcs, capacity))
    return kind(solution.exact.value), arcs.flows(_max_flow.net_flow(solution), kind)


def maximum_flow_value(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> Any:
    """The value of a maximum flow, which is also the capacity of a minimum cut."""
    arcs = Arcs(flowG)
    _max_flow.check_algorithm(flow_func, kwargs)
    solution, kind = _max_flow.largest(arcs, _s, _t, _max_flow.capacities(arcs, capacity))
    return kind(solution.exact.value)


minimum_cut_value = maximum_flow_value


def minimum_cut(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Any = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, tuple[set[Hashable], set[Hashable]]]:
    """The capacity of a minimum cut and its two sides. Like networkx's, it is the one nearest the sink."""
    arcs = Arcs(flowG)
    _max_flow.check_algorithm(flow_func, kwargs)
    solution, kind = _max_flow.largest(arcs, _s, _t, _max_flow.capacities(arcs, capacity), backward=True)
    sink_side = {arcs.nodes[node] for node in solution.cut.tolist()}
    return kind(solution.exact.value), (set(arcs.nodes) - sink_side, sink_side)


def minimum_weight_full_matching(
    G: Any, top_nodes: Iterable[Hashable] | None = None, weight: Any = "weight"
) -> dict[Hashable, Hashable]:
    """The lightest matching of all the nodes on the smaller side of a bipartite graph, from both its ends."""
    arcs = Arcs(G)
    top = nx.bipartite.sets(G, top_nodes)[0]
    if not top:
        raise nx.NetworkXError("there are no top nodes")
    is_top = np.array([node in top for node in arcs.nodes], bool)
    rows = [*(node for node in arcs.nodes if node in top), *(node for node in top if node not in G)]
    columns = [node for node in arcs.nodes if node not in top]
    place = np.where(is_top, np.cumsum(is_top), np.cumsum(~is_top)) - 1
    across, weights = np.flatnonzero(is_top[arcs.tail] & ~is_top[arcs.head]), arcs.attribute(weight, 1)
    try:
        cost = numbers(
            [weights[arc] for arc in across], "weight", lambda k: arcs.edge(across[k]), unlimited=True
        )
        routes = Routes(place[arcs.tail[across]], place[arcs.head[across]], cost)
        shape = len(rows), len(columns)
        pairs = solve(AssignmentProblem(routes, shape=shape, source_names=rows, destination_names=columns))
    except nx.NetworkXError as error:
        raise ValueError(str(error)) from error
    except Infeasible as error:
        raise ValueError(f"cost matrix is infeasible. {error.message}") from error
    matching = {rows[row]: columns[column] for row, column in zip(*pairs, strict=True)}
    return matching | {column: row for row, column in matching.items()}
