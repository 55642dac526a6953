"""The default maximum flow, in one compiled call: search trees while they pay, and then push-relabel."""

import numpy as np

from ettree._arrays import Flags, Integers
from ettree._compile import Runtime, routine
from simplex._engine.contract import CutNetwork, Maximum
from simplex._engine.control import Control
from simplex._engine.maxflow import push_relabel, search_trees
from simplex._engine.maxflow.folding import fold, unfold
from simplex._engine.residual.darts import FORWARD, Residual, explore_excess, new_search


def solve(network: CutNetwork, control: Control, *, with_trees: bool) -> Maximum:
    flow, inside = np.empty(len(network.tail), np.int64), np.empty(network.nodes, np.bool_)
    pushed = np.zeros(1, np.bool_)
    value = _solve(control.runtime, network, with_trees, flow, inside, pushed)
    control.ran(*["search trees"] * with_trees, *["push-relabel"] * pushed.item())
    return Maximum(value, flow, inside)


@routine
def _solve(
    runtime: Runtime, network: CutNetwork, with_trees: bool, flow: Integers, inside: Flags, pushed: Flags
) -> int:
    folded = fold(runtime, network)
    graph, excess, _ = folded
    if not (with_trees and search_trees.route(runtime, graph, excess, inside)):
        pushed[0] = True
        _push(runtime, graph, excess, inside)
    return unfold(runtime, network, folded, flow)


@routine
def _push(runtime: Runtime, graph: Residual, excess: Integers, inside: Flags) -> None:
    push_relabel.route(runtime, graph, excess)
    search = new_search(runtime, len(excess))
    explore_excess(graph, search, excess, FORWARD)
    for v in range(len(excess)):
        inside[v] = search.distance[v] < len(excess)
