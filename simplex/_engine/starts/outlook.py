"""Which start is likely to pay, from the shape of a network, if dual ascent does not solve it."""

import math

import numpy as np

from ettree._compile import Runtime, empty, inline, routine, zeros
from simplex._engine.residual.darts import degree, leaving
from simplex._engine.starts.pseudoflow import Pseudoflow
from simplex._engine.starts.survey import Survey

GROWABLE, SCALABLE, SHALLOW, DEEP = range(4)
"""A region should be grown, or the costs scaled. Or neither, where paths are short or where they are long."""

_IDLE, _BUSY = 0.2, 0.75  # arcs in use for each node, by the survey, that are few and that are many
_COSTLESS = 1.25  # arcs for each node, from which they form long paths. Scaling errs by ε on each arc.
_SEEN = 0.2  # the share of the nodes that is enough to judge by
_RANDOM, _SOLID = 0.7, 1.6
"""The arcs that lead to so many, for each bit of their number: in a random network, and in a volume."""
_HUB = 32  # darts beyond four times the mean, from which a node would mislead


@routine
def look_out(runtime: Runtime, state: Pseudoflow, shape: Survey) -> int:
    """Scaling pays where the simplex would fill many arcs, or would have no hub to keep its cycles short."""
    nodes, widest = len(state.excess), 0
    for v in range(nodes):
        widest = max(widest, degree(state.graph, v))
    hub = _HUB + 4 * len(state.graph.darts) // nodes
    depth = _hops(runtime, state, hub, int(_SOLID * math.log2(nodes))) / math.log2(nodes)
    if shape.terminals + shape.load + shape.gainful < _IDLE * nodes:
        return GROWABLE if depth <= _RANDOM else SHALLOW if depth <= _SOLID else DEEP
    is_busy = shape.load + shape.gainful > _BUSY * nodes
    pays = is_busy if widest > hub else depth <= _SOLID or shape.gainful > _BUSY * nodes
    if pays and shape.costless < _COSTLESS * nodes:
        return SCALABLE
    return SHALLOW if depth <= _SOLID else DEEP


@inline
def _hops(runtime: Runtime, state: Pseudoflow, hub: int, most: int) -> int:
    """How many arcs lead from an excess, through no hub, to a good share of the nodes, or `most` + 1."""
    graph, nodes, done = state.graph, len(state.excess), 0
    found, is_found = empty(runtime, nodes + 1, np.uint32), zeros(runtime, nodes, np.bool_)
    start, count = np.argmax(state.excess), 1
    found[0], is_found[start] = start, True
    for hops in range(most):
        for v in found[done:count]:
            done += 1
            if degree(graph, v) > hub:
                continue
            for i in leaving(graph, v):
                w = graph.darts[i].head
                found[count], count, is_found[w] = w, count + (not is_found[w]), True
            if count > _SEEN * nodes:
                return hops + 1
    return most + 1
