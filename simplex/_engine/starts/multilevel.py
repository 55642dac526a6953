"""A multilevel start: merge neighbours along wide arcs, solve that smaller network, and part them again.

It suits a network in which nearly every node has a supply and passes flow on, as in a long plan or an image.
There flow adds up along the way, so the arcs within a cluster would be basic in any case. From a cold start
the simplex takes several pivots a node, each round a long cycle.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Records, dtype_of
from ettree._compile import Runtime, empty, free, inline, routine, spend, zeros
from simplex._engine.contract import BASIC, NO_ARC, PATH_LIMIT, Basis, Network
from simplex._engine.primal.result import Result, new_result
from simplex._engine.primal.run import optimise, penalty_for
from simplex._engine.starts.survey import SAMPLE, sort_sample

_NOBODY = -1
_COARSEST = 500  # nodes, which the simplex solves cold in no time
_CLUSTER = 8  # nodes at most. Larger ones make a rougher start, and smaller ones more levels.
_SHRINK = 0.7  # a level that keeps a larger share of the nodes is not worth solving
_PASSING = 0.75  # the share of the nodes with wide arcs in and out, and of the supplies that fit one
_CHAIN = 2.25  # wide arcs for each node, up to which they form chains
_FITTING = 0.8  # the share of the arcs within clusters that must prove able to carry their flow
_SLOTS = 8  # a cluster remembers one arc to each of about so many others, in order to merge parallel ones


class _Node:
    offset: Int64  # its potential, less that of its cluster
    radius: Int64  # about what it costs to get from it to the middle of the cluster, either way
    excess: Int64
    mate: Int32  # the neighbour that it joins, over its cheapest wide arc
    out: Int32  # the cheapest wide arc to that, and from it
    into: Int32
    cluster: Int32


_NODE = dtype_of(_Node)


class _Clusters(NamedTuple):
    nodes: Records[_Node]
    joined: Indices
    """The nodes that have joined a mate, in order. Each of the others founded a cluster."""


@routine
def start_coarsely(runtime: Runtime, network: Network, basis: Basis, is_deep: bool) -> int:
    """Fill an empty basis, if the network suits. Returns whether it did.

    Unless it `is_deep`, its wide arcs must be: merging makes a volume or a random network ever denser.
    """
    nodes, sample = len(network.supply), empty(runtime, SAMPLE, np.int64)
    sort_sample(runtime, network.capacity, sample)
    wide = sample[SAMPLE - 1 - min(SAMPLE - 1, SAMPLE * nodes // (2 * len(network.tail)))] // 2 + 1
    ways, passing, wide_cost, wide_arcs, other_cost = zeros(runtime, nodes, np.int8), 0, 0.0, 0, 0.0
    for arc, cost in enumerate(network.cost):
        if network.capacity[arc] < wide:
            other_cost += abs(cost)
        elif cost < 0:
            return False
        else:
            wide_cost, wide_arcs = wide_cost + cost, wide_arcs + 1
            ways[network.tail[arc]] |= 1
            ways[network.head[arc]] |= 2
    terminals = fitting = 0
    for v, supply in enumerate(network.supply):
        passing, terminals = passing + (ways[v] == 3), terminals + (supply != 0)
        fitting += 0 < 2 * abs(supply) <= wide
    if passing < _PASSING * nodes or fitting < _PASSING * terminals:
        return False
    others = len(network.tail) - wide_arcs
    is_last_resort = others >= nodes and wide_cost * others > other_cost * wide_arcs
    if is_last_resort or (wide_arcs > _CHAIN * nodes and not is_deep):
        return False
    return _start_from_coarser(runtime, network, basis, wide)


@routine
def _start_from_coarser(runtime: Runtime, network: Network, basis: Basis, wide: int) -> int:
    count, arcs = len(network.supply), len(network.tail)
    nodes, joined = empty(runtime, count, _NODE), empty(runtime, count, np.int32)
    _choose_mates(network, nodes, wide)
    clusters = _Clusters(nodes, joined[: _join_mates(runtime, network, nodes, joined)])
    if len(clusters.joined) < (1 - _SHRINK) * count:
        return False
    tail, head = empty(runtime, arcs, np.int32), empty(runtime, arcs, np.int32)
    cost, capacity = empty(runtime, arcs, np.int64), empty(runtime, arcs, np.int64)
    supply, origin = zeros(runtime, count - len(clusters.joined), np.int64), empty(runtime, arcs, np.int32)
    kept = _contract(runtime, network, nodes, wide, Network(tail, head, cost, capacity, supply), origin)
    coarse = Network(tail[:kept], head[:kept], cost[:kept], capacity[:kept], supply)
    found = new_result(runtime, coarse)
    spend(runtime, 8 * arcs, 0)
    if len(supply) > _COARSEST and not _start_from_coarser(runtime, coarse, found.basis, wide):
        return False
    optimise(runtime, coarse, found, penalty_for(coarse))
    return _expand(runtime, network, clusters, origin, found, basis)


@inline
def _choose_mates(network: Network, nodes: Records[_Node], wide: int) -> None:
    tail, head, cost, capacity, supply = network
    for v in range(len(nodes)):
        node = nodes[v]
        node.offset, node.radius, node.excess = 0, 0, supply[v]
        node.mate, node.out, node.into, node.cluster = _NOBODY, NO_ARC, NO_ARC, _NOBODY
    for arc in range(len(tail)):
        if capacity[arc] >= wide and tail[arc] != head[arc]:
            for v, w in (tail[arc], head[arc]), (head[arc], tail[arc]):
                if nodes[v].mate == _NOBODY or abs(cost[arc]) < nodes[v].radius:
                    nodes[v].mate, nodes[v].radius = w, abs(cost[arc])
    for arc in range(len(tail)):
        if capacity[arc] >= wide:
            one, other = nodes[tail[arc]], nodes[head[arc]]
            if one.mate == head[arc] and (one.out == NO_ARC or cost[arc] < cost[one.out]):
                one.out = arc
            if other.mate == tail[arc] and (other.into == NO_ARC or cost[arc] < cost[other.into]):
                other.into = arc


@inline
def _join_mates(runtime: Runtime, network: Network, nodes: Records[_Node], joined: Indices) -> int:
    """Returns how many joined. A node's offset is half way between those that its arcs to its mate allow."""
    size, clusters, count = empty(runtime, len(nodes), np.int32), 0, 0
    for v in range(len(nodes)):
        node = nodes[v]
        if node.cluster != _NOBODY:
            continue
        alone = node.mate == _NOBODY or (
            nodes[node.mate].cluster != _NOBODY and size[nodes[node.mate].cluster] == _CLUSTER
        )
        mate = node if alone else nodes[node.mate]
        if mate.cluster == _NOBODY:
            mate.cluster, mate.radius, size[clusters], clusters = clusters, 0, 1, clusters + 1
        if not alone:
            low = -network.cost[node.out] if node.out != NO_ARC else network.cost[node.into]
            high = network.cost[node.into] if node.into != NO_ARC else low
            node.cluster, node.offset = mate.cluster, mate.offset + (low + high) // 2
            if size[mate.cluster] == 1:
                node.radius = mate.radius = (high - low) // 4
            else:
                node.radius = mate.radius + (high - low) // 2
            size[mate.cluster] += 1
            joined[count], count = v, count + 1
    free(runtime, size)
    return count


@routine
def _contract(
    runtime: Runtime, network: Network, nodes: Records[_Node], wide: int, coarse: Network, origin: Indices
) -> int:
    """Fill the coarse network, and return how many arcs it has. Of parallel wide ones, the cheapest stays."""
    slots, kept = zeros(runtime, _SLOTS * len(coarse.supply), np.int32), 0
    limit = PATH_LIMIT // (len(coarse.supply) + 1)
    for node in nodes:
        coarse.supply[node.cluster] += node.excess
    for arc, capacity in enumerate(network.capacity):
        one, other, place = nodes[network.tail[arc]], nodes[network.head[arc]], kept
        detour = one.radius + other.radius if capacity >= wide else 0
        cost = network.cost[arc] + one.offset - other.offset + detour
        if one.cluster == other.cluster and (cost >= 0 or capacity >= wide):
            continue
        if capacity >= wide:
            slot = _SLOTS * one.cluster + (other.cluster * 2654435761 >> 16) % _SLOTS
            if slots[slot] and coarse.head[slots[slot] - 1] == other.cluster:
                place = slots[slot] - 1
                if cost >= coarse.cost[place]:
                    continue
            slots[slot] = place + 1
        coarse.tail[place], coarse.head[place], origin[place] = one.cluster, other.cluster, arc
        coarse.cost[place], coarse.capacity[place] = min(max(cost, -limit), limit), capacity
        kept += place == kept
    return kept


@routine
def _expand(
    runtime: Runtime, network: Network, clusters: _Clusters, origin: Indices, found: Result, basis: Basis
) -> int:
    """Join each cluster by the arcs that point the way of the flow. Returns whether enough of those fit."""
    nodes, joined = clusters
    is_exit = zeros(runtime, len(nodes), np.bool_)  # whether the way to the root is through a node
    fitting = 0
    for i, flow in enumerate(found.flow):
        nodes[network.tail[origin[i]]].excess -= flow
        nodes[network.head[origin[i]]].excess += flow
    for cluster, i in enumerate(found.parent_arc):
        if i != NO_ARC:
            v, w = network.tail[origin[i]], network.head[origin[i]]
            is_exit[v if nodes[v].cluster == cluster else w] = True
    for i in range(len(joined) - 1, -1, -1):
        v, node = joined[i], nodes[joined[i]]
        outward = node.excess > 0 or (node.excess == 0 and not is_exit[v])
        wanted, spare = (node.out, node.into) if outward else (node.into, node.out)
        fitting += wanted != NO_ARC and abs(node.excess) < network.capacity[wanted]
        node.out = spare if wanted == NO_ARC else wanted
        nodes[node.mate].excess += node.excess
        is_exit[node.mate] |= is_exit[v]
    if len(joined) > _COARSEST * _CLUSTER and fitting < _FITTING * len(joined):
        return False
    for i, state in enumerate(found.basis.arcs):
        basis.arcs[origin[i]] = state
    for v in range(len(nodes)):
        basis.roots[v] = found.basis.roots[nodes[v].cluster]
    for v in joined:
        basis.arcs[nodes[v].out], basis.roots[v] = BASIC, False
    return True
