"""Turning any forest of arcs into a strongly feasible basis, and a basis back into a flow.

The basis tree has one more vertex than the network, the root, from which each tree of real arcs hangs
by an artificial edge. Such an edge carries what its tree cannot route: spare supply up to the root,
unmet demand down from it. Strongly feasible means that every vertex can send more flow to the root.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Int32, Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, empty, free, inline, spend, step, zeros
from ettree._kernels import walk
from simplex._engine.contract import BASIC, EMPTY, NO_ARC, UNLIMITED, Basis, Network
from simplex._engine.primal.arcs import Arcs, turn
from simplex._engine.primal.result import Result

_PINNED = 2**30  # a degree that peeling never brings down to one
_PASS = 10  # the work of a pass, for each node


class _Node:
    excess: Int64
    degree: Int32
    arc: Int32  # the xor of the incident arcs, which for a leaf is its one arc
    size: Int32
    cursor: Int32


_NODE = dtype_of(_Node)


class Layout(NamedTuple):
    """A basis tree written out in plain arrays, from which the Euler tour is built."""

    tour: Unsigned
    """v stops as v, and slot s is crossed as vertices + 2s, then as vertices + 2s + 1."""
    potential: Integers


@inline
def new_layout(runtime: Runtime, nodes: int) -> Layout:
    return Layout(empty(runtime, 3 * nodes + 1, np.uint32), zeros(runtime, nodes + 1, np.int64))


@step
def plant(
    runtime: Runtime, network: Network, start: Basis, arcs: Arcs, tree: walk.Tree, penalty: int
) -> Layout:
    """Fill `tree` from a start, dropping the arcs that no longer fit in a basis."""
    count = len(network.supply)
    nodes, upward = zeros(runtime, count + 1, _NODE), empty(runtime, count, np.uint32)
    for v in range(count):
        nodes[v].excess, nodes[v].degree = network.supply[v], _PINNED * start.roots[v]
    for arc in range(len(network.tail)):
        if start.arcs[arc] != EMPTY:
            state, arcs.turned[arc] = start.arcs[arc], EMPTY
            if state == BASIC:
                _count(nodes, network, arc, 1)
            elif network.capacity[arc] < UNLIMITED:
                _fill(network, arcs, nodes, arc)
    spend(runtime, 2 * len(network.tail) + _PASS * count, 0)
    _peel(network, nodes, upward)
    spend(runtime, _PASS * count, 0)
    for v in upward:
        _hang(network, arcs, tree, nodes, v)
    spend(runtime, _PASS * count, 0)
    layout = new_layout(runtime, count)
    _write_tour(arcs, tree, nodes, upward, layout, penalty)
    free(runtime, nodes, upward)
    spend(runtime, _PASS * count, 0)
    return layout


@inline
def _count(nodes: Records[_Node], network: Network, arc: int, change: int) -> None:
    for v in (network.tail[arc], network.head[arc]):
        nodes[v].degree += change
        nodes[v].arc ^= arc


@step
def _fill(network: Network, arcs: Arcs, nodes: Records[_Node], arc: int) -> None:
    nodes[network.tail[arc]].excess -= network.capacity[arc]
    nodes[network.head[arc]].excess += network.capacity[arc]
    turn(arcs, arc)


@step
def _peel(network: Network, nodes: Records[_Node], upward: Unsigned) -> None:
    """List each node before its parent, by removing leaves, and leave in each the arc to its parent."""
    done = 0
    for first in range(len(network.supply)):
        v = first
        while nodes[v].degree == 1:
            arc = nodes[v].arc
            _count(nodes, network, arc, -1)
            nodes[v].arc, nodes[v].degree = arc, -1
            upward[done] = v
            done += 1
            v ^= network.tail[arc] ^ network.head[arc]
    for v in range(len(network.supply)):
        if nodes[v].degree >= 0:
            nodes[v].arc = NO_ARC
            upward[done] = v
            done += 1


@inline
def _hang(network: Network, arcs: Arcs, tree: walk.Tree, nodes: Records[_Node], v: int) -> None:
    """Send v's excess up its arc. Where that leaves no room toward the root, hang v from the root."""
    vertex, arc, parent = tree.vertices[v], nodes[v].arc, len(network.supply)
    if arc != NO_ARC:
        capacity, outward = network.capacity[arc], network.tail[arc] == v
        down = nodes[v].excess if outward else nodes[v].excess + capacity * (nodes[v].excess < 0)
        if (down >= 0 and down < capacity) and (outward or nodes[v].excess < 0):
            parent = v ^ network.tail[arc] ^ network.head[arc]
            vertex.up, vertex.down = capacity - down, down
            nodes[parent].excess += nodes[v].excess
        else:
            if nodes[v].excess > 0 if outward else nodes[v].excess < 0:
                _fill(network, arcs, nodes, arc)
            arc = NO_ARC
    if arc == NO_ARC:
        vertex.down = nodes[v].excess if nodes[v].excess >= 0 else UNLIMITED + nodes[v].excess
        vertex.up = UNLIMITED - vertex.down
    tree.links[v].parent, vertex.slot = parent, v
    arcs.edges[v].arc, arcs.edges[v].start, arcs.edges[v].end = arc, parent, v
    nodes[v].size += 1
    nodes[parent].size += nodes[v].size


@step
def _write_tour(
    arcs: Arcs, tree: walk.Tree, nodes: Records[_Node], upward: Unsigned, layout: Layout, penalty: int
) -> None:
    """Lay out the tour and the potentials from the root down. Unmet demand costs `penalty` a unit."""
    root = len(upward)
    tree.links[root].parent = root
    layout.tour[0], nodes[root].cursor = root, 1
    for i in range(root - 1, -1, -1):
        v = upward[i]
        vertex, parent = tree.vertices[v], tree.links[v].parent
        start = nodes[parent].cursor
        end = start + 3 * nodes[v].size
        nodes[parent].cursor, nodes[v].cursor = end, start + 2
        layout.tour[start], layout.tour[end - 1] = root + 1 + 2 * v, root + 2 + 2 * v
        layout.tour[start + 1] = v
        arc = arcs.edges[v].arc
        if arc == NO_ARC:
            layout.potential[v] = penalty if vertex.up < vertex.down else 0
        else:
            residual = arcs.residual[arc]
            rise = residual.cost if residual.target == v else -residual.cost
            layout.potential[v] = layout.potential[parent] + rise


@step
def harvest(arcs: Arcs, tree: walk.Tree, result: Result) -> int:
    """Write out the flow and the basis. Returns the demand that is left unmet."""
    for arc in range(len(result.flow)):
        result.flow[arc] = arcs.capacity[arc] if arcs.turned[arc] else 0
    unmet = 0
    for v in range(len(result.parent_arc)):
        vertex = tree.vertices[v]
        arc = result.parent_arc[v] = arcs.edges[vertex.slot].arc
        result.basis.roots[v] = arc == NO_ARC
        if arc == NO_ARC:
            unmet += vertex.up if vertex.up < vertex.down else 0
        else:
            outward = (arcs.residual[arc].origin == v) != arcs.turned[arc]
            result.flow[arc], result.basis.arcs[arc] = vertex.down if outward else vertex.up, BASIC
    return unmet
