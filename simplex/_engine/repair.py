"""An optimum that is kept as a pseudoflow, so that dual ascent can mend it near each change.

Nothing here but the constructor and `adopt` takes time for the nodes and arcs that a change does not reach.
"""

import numpy as np

from ettree._arrays import Array, Indices, Integers
from ettree._compile import kernel, wide
from simplex._engine.contract import PATH_LIMIT, Network
from simplex._engine.control import Control
from simplex._engine.residual.darts import dart_arcs
from simplex._engine.starts.dual_ascent import balance, new_search
from simplex._engine.starts.pseudoflow import (
    BALANCED,
    NARROW,
    NARROW_LIMIT,
    SPENT,
    Pseudoflow,
    fill,
    new_pseudoflow,
)
from simplex._engine.starts.region import centre, first_step, settle

LIMIT = NARROW_LIMIT
"""Costs, supplies and flows must be smaller than this. A larger capacity counts as this much."""

_PASSES = 0.006  # for `balance`. Where its searches go far, the simplex is several times faster.
_BUSY = 0.25  # the share of the nodes from which the simplex does as well on all of them as on a region


class Repair:
    def __init__(self, network: Network, flow: Integers, potential: Integers, control: Control) -> None:
        self._tail, self._head = network.tail, network.head
        self._state = new_pseudoflow(None, network, NARROW)
        fill(control.runtime, network, self._state, flow, LIMIT)
        self._state.potential[:] = potential
        self._search = new_search(None, self._state.graph, len(potential))
        self._arc_of = dart_arcs(self._state.graph)
        self._arcs: list[Array] = []  # whose flow may have changed since the last `mend`
        self._nodes: list[Array] = []  # that may be out of balance
        self._step = first_step(control.runtime, network)
        self._has_room = centre(control.runtime, self._state, self._step, _BUSY)

    def set_arcs(self, arcs: Integers, cost: Integers, capacity: Integers, flow: Integers) -> None:
        """Each gets the flow nearest to this one that its bounds and its reduced cost allow."""
        _set_arcs(self._state, arcs, self._tail[arcs], self._head[arcs], cost, capacity, flow)
        self._arcs.append(arcs)
        self._nodes += self._tail[arcs], self._head[arcs]

    def add_supply(self, nodes: Integers, amounts: Integers) -> None:
        """The nodes must differ."""
        self._state.excess[nodes] += amounts
        self._nodes.append(nodes)

    def mend(self, control: Control) -> tuple[bool, Integers, Integers | None]:
        """Whether the flow now balances, with the arcs and the nodes (None for all) that may have changed."""
        search, loose = self._search, _union(self._nodes)
        search.unbalanced[: len(loose)], search.trail[0] = loose, 0
        end = balance(control.runtime, self._state, search, len(loose), PATH_LIMIT, _PASSES)
        if is_wide := end == SPENT and self._has_room:
            end = settle(control.runtime, self._state, self._step, PATH_LIMIT, search.trail)
        if end == BALANCED:
            control.ran(*("shortest paths", "growing region")[: 1 + is_wide])
        trail = search.trail[1 : 1 + search.trail[0]]
        arcs, self._arcs, self._nodes = _union([*self._arcs, self._arc_of[~trail[trail < 0]]]), [], []
        if len(trail) == len(search.trail) - 1:
            return end == BALANCED, np.arange(len(self._tail)), None
        return end == BALANCED, arcs, None if is_wide else _union([trail[trail >= 0]])

    def flow(self, arcs: Integers) -> Integers:
        darts, _, forward = self._state.graph
        return darts["room"][darts["mate"][forward[arcs]]].astype(np.int64)

    def potential(self, nodes: Integers | slice) -> Integers:
        return self._state.potential[nodes]

    def adopt(self, control: Control, potential: Integers, *changed: Integers) -> None:
        """After `mend`, take an optimum that was found elsewhere. `changed` is for `set_arcs`."""
        self._state.potential[:] = potential
        self.set_arcs(*changed)
        self._has_room = self._has_room and centre(control.runtime, self._state, self._step, _BUSY)
        self._arcs, self._nodes = [], []


def _union(parts: list[Array]) -> Integers:
    return np.unique(np.concatenate(parts, dtype=np.int64)) if parts else np.empty(0, np.int64)


@kernel
def _set_arcs(
    state: Pseudoflow,
    arcs: Integers,
    tail: Indices,
    head: Indices,
    cost: Integers,
    capacity: Integers,
    flow: Integers,
) -> None:
    (darts, _, forward), potential, excess = state
    for i, arc in enumerate(arcs):
        v, w, room, along = tail[i], head[i], min(capacity[i], LIMIT), darts[forward[arc]]
        against, price = darts[along.mate], cost[i] + potential[v] - potential[w]
        sent = room if price < 0 else 0 if price > 0 else min(flow[i], room)
        excess[v] -= sent - wide(against.room)
        excess[w] += sent - wide(against.room)
        along.cost, along.room, along.head = cost[i], room - sent, w if room else v
        against.cost, against.room, against.head = -cost[i], sent, v if room else w
