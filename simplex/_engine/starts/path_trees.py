"""A start for networks with few sinks, in which each node hangs by its shortest path to one."""

import numpy as np

from ettree._compile import Runtime, inline, routine
from simplex._engine.contract import Network
from simplex._engine.primal.result import PATH_TREES, Result
from simplex._engine.residual.darts import BACKWARD, explore_excess, new_search
from simplex._engine.starts.crossover import cross_over
from simplex._engine.starts.pseudoflow import NARROW, NARROW_LIMIT, WIDE, Pseudoflow, fill, new_pseudoflow
from simplex._engine.starts.survey import Survey


@routine
def hang_by_paths(runtime: Runtime, network: Network, shape: Survey, result: Result) -> None:
    """Fill an empty basis. A lone source and sink are joined by arcs that can carry it all, if possible."""
    result.tally[0].methods |= PATH_TREES
    if shape.dearest <= NARROW_LIMIT:
        _hang(runtime, network, new_pseudoflow(runtime, network, NARROW), result, shape.terminals == 2)
    else:
        _hang(runtime, network, new_pseudoflow(runtime, network, WIDE), result, shape.terminals == 2)


@routine
def _hang(runtime: Runtime, network: Network, state: Pseudoflow, result: Result, is_pair: bool) -> None:
    source, sink, nodes = np.argmax(network.supply), np.argmin(network.supply), len(network.supply)
    if is_pair:
        _open_arcs(runtime, network, state, result, network.supply[source], True)
        search = new_search(runtime, nodes)
        explore_excess(state.graph, search, state.excess, BACKWARD)
        is_pair = search.distance[source] < nodes
    if not is_pair:
        _open_arcs(runtime, network, state, result, 1, False)
    cross_over(runtime, _opened(network, result), state, 0, result.basis)
    if is_pair:  # from the source, even a path that it fills is strongly feasible
        result.basis.roots[source], result.basis.roots[sink] = True, False


@inline
def _open_arcs(
    runtime: Runtime, network: Network, state: Pseudoflow, result: Result, least: int, from_sources: bool
) -> None:
    """Enter the arcs of at least this capacity and of no negative cost. A source that has none is a root."""
    for arc in range(len(result.flow)):
        may_leave = from_sources | (network.supply[network.tail[arc]] <= 0)
        result.flow[arc] = may_leave & (network.capacity[arc] >= least) & (network.cost[arc] >= 0)
    fill(runtime, _opened(network, result), state, result.flow[:0], 1)


@inline
def _opened(network: Network, result: Result) -> Network:
    """Until the simplex runs, the flows' array is free to hold other capacities."""
    return Network(network.tail, network.head, network.cost, result.flow, network.supply)
