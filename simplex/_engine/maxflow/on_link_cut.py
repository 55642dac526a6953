"""The two methods that run on link-cut trees, for a `CutNetwork`."""

from simplex._engine.contract import CutNetwork, Maximum
from simplex._engine.control import Control
from simplex._engine.maxflow import dinic, goldfarb_hao
from simplex._engine.residual.darts import arc_flows, residual_graph, search_from


def solve(network: CutNetwork, control: Control, method: str, sequence: str | None) -> Maximum:
    tail, head, capacity, nodes, source, sink = network
    graph = residual_graph(nodes, tail, head, capacity)
    if method == "dinic":
        dinic.maximise(control.runtime, graph, source, sink)
    else:
        goldfarb_hao.maximise(control.runtime, graph, source, sink, sequence)
    control.ran(method)
    flow = arc_flows(graph)
    value = int(flow[head == sink].sum() - flow[tail == sink].sum())
    return Maximum(value, flow, search_from(graph, source).distance < nodes)
