"""As much of a network's supply as its arcs can carry, whatever the cost: the proof that there is no plan."""

import numpy as np

from ettree._arrays import Integers
from ettree._compile import Runtime, empty, routine
from simplex._engine.contract import Network
from simplex._engine.maxflow import push_relabel
from simplex._engine.residual.darts import new_residual, read_flows


@routine
def route_most(runtime: Runtime, network: Network, flow: Integers) -> None:
    graph = new_residual(runtime, len(network.supply), network.tail, network.head, network.capacity)
    excess = empty(runtime, len(network.supply), np.int64)
    for v, supply in enumerate(network.supply):
        excess[v] = supply
    push_relabel.route(runtime, graph, excess)
    read_flows(graph, flow)
