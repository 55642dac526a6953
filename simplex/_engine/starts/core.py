"""A network's nodes with only some of its arcs, on which a start lets the simplex run."""

import numpy as np

from ettree._arrays import Indices, Integers
from ettree._compile import Runtime, empty, inline
from simplex._engine.contract import Basis, Network
from simplex._engine.primal.result import Result
from simplex._engine.primal.run import optimise


@inline
def new_core(
    runtime: Runtime, network: Network, result: Result, listed: Indices, supply: Integers
) -> tuple[Network, Result]:
    """The core's result has states of its own, and shares all else: its flows come first in `result.flow`."""
    count, states = len(listed), empty(runtime, len(listed), np.int8)
    tail, head = empty(runtime, count, np.int32), empty(runtime, count, np.int32)
    cost, capacity = empty(runtime, count, np.int64), empty(runtime, count, np.int64)
    for i, arc in enumerate(listed):
        tail[i], head[i], states[i] = network.tail[arc], network.head[arc], result.basis.arcs[arc]
        cost[i], capacity[i] = network.cost[arc], network.capacity[arc]
    basis = Basis(states, result.basis.roots)
    found = Result(basis, result.flow[:count], result.potential, result.parent_arc, result.tally)
    return Network(tail, head, cost, capacity, supply), found


@inline
def solve_core(
    runtime: Runtime, core: Network, found: Result, listed: Indices, result: Result, penalty: int
) -> int:
    """Run the simplex, and enter the core's basis in that of the whole. Returns how the run ended."""
    end = optimise(runtime, core, found, penalty)
    for i, arc in enumerate(listed):
        result.basis.arcs[arc] = found.basis.arcs[i]
    return end
