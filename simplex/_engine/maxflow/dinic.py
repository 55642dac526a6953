"""Maximum flow by Dinic's method, with blocking flows on link-cut trees (Sleator and Tarjan, 1983)."""

from ettree._compile import Runtime, kernel, routine, spend, wide
from ettree._kernels import link_cut
from simplex._engine.contract import UNLIMITED
from simplex._engine.residual import darts
from simplex._engine.residual import forest as dart_forest
from simplex._engine.residual.darts import BACKWARD, DART_WORK, NO_DART, Residual, Search, leaving, node_count
from simplex._engine.residual.forest import LINKED, RETIRED, DartForest


def maximise(runtime: Runtime, graph: Residual, source: int, sink: int) -> dict[str, int]:
    """Turn `graph` into the residual graph of a maximum flow: under n phases of O(m log n) each."""
    forest, search = dart_forest.new_dart_forest(graph), darts.new_search(None, node_count(graph))
    phases = 0
    while find_levels(forest, search, source, sink):
        block(runtime, forest, source, sink)
        phases += 1
    return {"phases": phases, "path_steps": int(forest.trees.steps[0])}


@kernel
def find_levels(forest: DartForest, search: Search, source: int, sink: int) -> bool:
    """Make the darts on shortest paths to the sink usable. False where the source has no such path."""
    darts.explore(forest.graph, search, sink, BACKWARD)
    for v in range(node_count(forest.graph)):
        for dart in leaving(forest.graph, v):
            forest.usable[dart] = search.distance[forest.graph.darts[dart].head] < search.distance[v]
    return search.distance[source] < node_count(forest.graph)


@routine
def block(runtime: Runtime, forest: DartForest, source: int, sink: int) -> None:
    """Add flow until every usable path from the source to the sink has a full dart."""
    dart_forest.restart(runtime, forest)
    while forest.state[source] != RETIRED:
        before, v = forest.trees.steps[0], link_cut.find_root(forest.trees, source)
        if v == sink:
            dart_forest.saturate(forest, source, UNLIMITED)
        elif dart_forest.next_dart(forest, v) == NO_DART:
            dart_forest.retire(forest, v)
        else:
            dart_forest.attach(forest, v)
        spend(runtime, DART_WORK * (1 + forest.trees.steps[0] - before), wide(v == sink))
    for v in range(node_count(forest.graph)):
        if forest.state[v] == LINKED:
            dart_forest.detach(forest, v)
