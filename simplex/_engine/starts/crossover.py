"""From any flow and potentials to a basis, in O(m log n). It lets a start hand over to the simplex.

Flow is sent round cycles until the arcs strictly between their bounds form a forest. One backward Dijkstra
search then joins its trees, by arcs over which each can send more flow to the root. If the flow was optimal,
so is the basis.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Integers, Unsigned
from ettree._compile import Runtime, empty, inline, prefetch, routine, spend, wide
from ettree._kernels import link_cut
from ettree._kernels.records import NIL, YES
from simplex._engine import heap
from simplex._engine.contract import BASIC, EMPTY, FULL, Basis, Network
from simplex._engine.leaders import join, separate
from simplex._engine.residual.darts import Residual, degree, leaving, mate_of, tail_of
from simplex._engine.starts.pseudoflow import Pseudoflow

_UNREACHED, _SETTLED = 2**63 - 1, -1
_NO_DART = 2**32 - 1


class _Search(NamedTuple):
    label: Integers
    via: Unsigned
    """The dart by which a tree's top node hangs."""
    heap: heap.Heap
    members: Indices


@routine
def cross_over(runtime: Runtime, network: Network, state: Pseudoflow, shift: int, basis: Basis) -> None:
    """Fill `basis`. The potentials are in units of 2**-shift, and the flow may change on the way."""
    graph, nodes, size, lowest = state.graph, len(state.excess), 0, 0
    label, via = empty(runtime, nodes, np.int64), empty(runtime, nodes, np.uint32)
    members = empty(runtime, nodes, np.int32)
    search = _Search(label, via, empty(runtime, len(graph.darts) + nodes + 2, heap.ENTRY), members)
    if _mark_states(network, graph, basis, members):
        _cancel_cycles(runtime, graph)
        _mark_states(network, graph, basis, members)
    for v in range(nodes):
        label[v], via[v], basis.roots[v] = _UNREACHED, _NO_DART, False
        lowest = min(lowest, state.potential[v])
    for v in range(nodes):
        if state.excess[v] < 0:
            label[v] = state.potential[v] - lowest
            size = heap.push(search.heap, size, label[v], v)
    _join(runtime, state, shift, basis, search, size)
    for sinks_only in (True, False):  # most nodes have a way to a sink
        for v in range(nodes):
            if label[v] == _UNREACHED and (network.supply[v] < 0 or not sinks_only):
                label[v] = 0
                _join(runtime, state, shift, basis, search, heap.push(search.heap, 0, 0, v))
    for arc, dart in enumerate(graph.forward):
        if via[network.tail[arc]] == dart or (
            basis.arcs[arc] == FULL and via[network.head[arc]] == mate_of(graph, dart)
        ):
            basis.arcs[arc] = BASIC


@inline
def _mark_states(network: Network, graph: Residual, basis: Basis, leaders: Indices) -> bool:
    """Take the arcs between their bounds as basic. Returns whether they close a cycle, by union-find."""
    separate(leaders)
    for arc, dart in enumerate(graph.forward):
        room = graph.darts[dart].room
        used = room < network.capacity[arc] and graph.darts[graph.darts[dart].mate].room > 0
        basis.arcs[arc] = EMPTY if not used else BASIC if room else FULL
        if used and room and not join(leaders, wide(network.tail[arc]), wide(network.head[arc])):
            return True
    return False


@routine
def _cancel_cycles(runtime: Runtime, graph: Residual) -> None:
    """Keep the arcs between their bounds in a link-cut forest, and drain each that closes a cycle in it."""
    nodes, slots = len(graph.first) - 1, 0
    forest, members = link_cut.room_for_residuals(runtime, nodes), empty(runtime, nodes, np.int64)
    link_cut.clear_residuals(forest)
    for index in graph.forward:
        dart = graph.darts[index]
        if not (dart.room and graph.darts[dart.mate].room):
            continue
        back = graph.darts[dart.mate]
        spend(runtime, 4 * forest.steps[0], 0)
        forest.steps[0] = 0
        path, slot = link_cut.path_between(forest, wide(dart.head), wide(back.head)), slots
        if path == NIL:
            slots += 1
        else:
            amount = min(wide(back.room), link_cut.residual(forest, path, YES))
            link_cut.send(forest, path, YES, amount)
            dart.room, back.room = dart.room + amount, back.room - amount
            if back.room == 0:
                continue
            slot = link_cut.bottleneck(forest, path, YES, YES)
            _write_back(graph, forest, slot, members[slot])
            link_cut.cut(forest, slot)
        link_cut.link(forest, wide(back.head), wide(dart.head), slot, wide(dart.room), wide(back.room))
        members[slot] = index
    for slot in range(slots):
        _write_back(graph, forest, slot, members[slot])


@inline
def _write_back(graph: Residual, forest: link_cut.LinkCut, slot: int, dart: int) -> None:
    upward = dart if link_cut.lower_end(forest, slot) == tail_of(graph, dart) else mate_of(graph, dart)
    edge = link_cut.edge_record(forest, slot)
    graph.darts[upward].room, graph.darts[mate_of(graph, upward)].room = edge.value, edge.back


@routine
def _join(runtime: Runtime, state: Pseudoflow, shift: int, basis: Basis, search: _Search, size: int) -> None:
    """Hang on the seeds in the heap all that can reach them. A tree of the forest is settled all at once."""
    graph, (label, via, queue, members) = state.graph, search
    while size:
        distance, top = queue[1].key, queue[1].node
        size = heap.pop(queue, size)
        prefetch(graph.darts, wide(graph.first[queue[1].node]))
        if distance != label[top]:
            continue
        basis.roots[top] = via[top] == _NO_DART
        members[0], label[top], count = top, _SETTLED, 1
        while count:
            v, count = wide(members[count - 1]), count - 1
            spend(runtime, 4 * degree(graph, v), 0)
            for i in leaving(graph, v):
                dart = graph.darts[i]
                w = dart.head
                if label[w] == _SETTLED:
                    continue
                length = state.potential[w] - state.potential[v] - (wide(dart.cost) << shift)
                reach = distance + max(0, length)
                if (reach >= label[w] and not dart.room) or not graph.darts[dart.mate].room:
                    continue
                if dart.room:
                    members[count], label[w], via[w], count = w, _SETTLED, _NO_DART, count + 1
                else:
                    label[w], via[w] = reach, dart.mate
                    size = heap.push(queue, size, reach, wide(w))
