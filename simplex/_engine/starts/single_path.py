"""A start for one source and one sink: the shortest paths to the sink that can carry the whole supply."""

import numpy as np

from ettree._compile import Runtime, empty, routine, zeros
from simplex._engine.contract import NO_ARC, Basis, Network
from simplex._engine.starts import shortest_paths
from simplex._engine.starts.shortest_paths import OUTSIDE, PATH, WAYS, Core


@routine
def find_single_path(runtime: Runtime, network: Network, basis: Basis) -> bool:
    """Whether there is such a path from the source. Then `basis` is feasible, with flow all along it."""
    supply, terminals, source = network.supply, 0, 0
    sink, place = zeros(runtime, 1, np.int32), empty(runtime, len(supply), np.int32)
    for v in range(len(supply)):
        terminals += supply[v] != 0
        source, sink[0] = v if supply[v] > 0 else source, v if supply[v] < 0 else sink[0]
        place[v] = 0 if supply[v] < 0 else OUTSIDE
    if terminals != 2:
        return False
    search = shortest_paths.prepare(runtime, network, supply[source], 0, 1.0)
    core = Core(sink, zeros(runtime, 1, np.int64), place, basis.arcs)
    shortest_paths.find(runtime, search, core, empty(runtime, WAYS, PATH))
    if search.onward[source] == NO_ARC:
        return False
    shortest_paths.hang_outside(search, basis.arcs)
    basis.roots[source] = True
    return True
