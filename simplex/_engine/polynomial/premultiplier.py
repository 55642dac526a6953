"""Orlin's polynomial primal network simplex, at O(log n) a step (Tarjan, 1997).

Here a dart's reduced cost is `cost - π[tail] + π[head]`. The π are *premultipliers*: the basis has a
moving root, and each basis dart that points toward it has a reduced cost of at most 0. A node is
*eligible* where those on its way to the root are all 0. Eligible nodes rise together, and each *wakes*
whenever it has risen by the phase's `quantum`, to pivot in its darts that cost −quantum or less.

The link-cut forest holds the whole basis. The Euler tour holds its *tight* edges, of reduced cost 0, so
the root's tree there is the eligible set. Each other basis dart is a *token*: a leaf on the dart's head.
A value in the tour is the rise left until the node wakes or the token's dart is tight, so find-min-val
picks the next event, and add-val brings it about.

A phase begins with no reduced cost below −ε, and a quantum of ε/4. It ends once every node has woken,
with ε at least halved.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Flags, Int64, Integers, Records, Unsigned, dtype_of
from ettree._compile import Runtime, inline, kernel, routine, spend, step, wide, zeros
from ettree._kernels import link_cut, tour
from simplex._engine import default
from simplex._engine.contract import BASIC, FULL, UNLIMITED, Basis, Network, Outcome, Status
from simplex._engine.control import Control
from simplex._engine.polynomial.bellman_ford import find_unbounded
from simplex._engine.residual import basis, darts
from simplex._engine.residual.basis import NO_SLOT, DartBasis
from simplex._engine.residual.darts import DART_WORK, NO_DART, head_of, leaving, tail_of


class _State:
    root: Int64
    quantum: Int64
    fresh: Int64
    pivots: Int64
    wakes: Int64
    scans: Int64


class Run(NamedTuple):
    basis: DartBasis
    tour: tour.Tour
    """The nodes, then a token for each slot of the basis."""
    cost: Integers
    alarm: Integers
    """The π at which each node next wakes: its π now, plus its value in the tour."""
    fresh: Flags
    """The nodes that have not yet been through their darts in this phase."""
    cursor: Unsigned
    state: Records[_State]


def exact_cost_limit(nodes: int) -> int:
    """The largest |cost| that this method can finish by itself.

    With the artificial node there are N nodes. The first ε is under 5N²C, a phase raises a π by little
    more than 2Nε, and the ε halve, so all numbers stay below 32N³C.
    """
    return 2**58 // (nodes + 1) ** 3


def solve(
    network: Network, *, start: Basis | None = None, sequence: str | None = None, control: Control
) -> Outcome:
    """O(log(nC)) phases of O(nm) steps. It always begins from its own artificial basis, not from `start`.

    Costs beyond `exact_cost_limit` are coarsened, and the default simplex finishes from the basis found.
    """
    largest, limit = int(np.abs(network.cost).max(initial=0)), exact_cost_limit(len(network.supply))
    if largest > limit:
        return _solve_coarsely(network, largest, limit, sequence, control)
    if unbounded := find_unbounded(network, control):
        return unbounded
    run = begin(network, sequence)
    phases = 0
    while begin_phase(run) > 1:
        phases += 1
        advance(control.runtime, run, UNLIMITED)
    control.tick()
    return _outcome(network, run, phases)


def _solve_coarsely(
    network: Network, largest: int, limit: int, sequence: str | None, control: Control
) -> Outcome:
    if limit == 0:
        return default.solve(network, sequence=sequence, control=control)
    divisor = -(-largest // limit)
    rounded_up = -(-network.cost // divisor)  # so a cycle that is negative here is negative in truth
    coarse = solve(network._replace(cost=rounded_up), sequence=sequence, control=control)
    if coarse.status is not Status.OPTIMAL:
        return coarse
    outcome = default.solve(network, start=coarse.basis, control=control)
    outcome.work = {**coarse.work, "finishing_pivots": outcome.pivots}
    outcome.pivots += coarse.pivots
    return outcome


def _scale(network: Network) -> int:
    """Costs are multiplied by this. At ε = 1, each π is then less than half a unit from the basis's dual."""
    return 2 * len(network.supply) + 1


def _artificial_cost(network: Network) -> int:
    """Two artificial arcs cost more than any path of real ones."""
    return len(network.supply) * int(np.abs(network.cost).max(initial=0)) // 2 + 1


def begin(network: Network, sequence: str | None) -> Run:
    """A strongly feasible star: every supply goes to an artificial hub, and every demand comes from it."""
    supply, arcs, hub = network.supply, len(network.tail), len(network.supply)
    node, sends = np.arange(hub, dtype=np.int32), supply >= 0
    graph = darts.residual_graph(
        hub + 1,
        np.concatenate([network.tail, np.where(sends, node, hub)]),
        np.concatenate([network.head, np.where(sends, hub, node)]),
        np.concatenate([darts.finite_capacities(network), np.full(hub, darts.ample_capacity(network))]),
        np.concatenate([np.zeros(arcs, np.int64), np.abs(supply)]),
    )
    cost = darts.dart_costs(
        graph, np.append(network.cost, np.full(hub, _artificial_cost(network))) * _scale(network)
    )
    spokes = graph.forward[arcs:]
    spokes = np.where(sends, spokes, graph.darts["mate"][spokes]).astype(np.int64)
    state = zeros(None, 1, dtype_of(_State))
    state["root"] = hub
    return Run(
        basis.new_basis(graph, np.append(spokes, NO_DART)),
        basis.new_tour(sequence, np.zeros(2 * (hub + 1), np.int64), np.full(hub, hub)),
        cost,
        np.append(cost[spokes], 0),
        np.empty(hub + 1, np.bool_),
        np.empty(hub + 1, np.uint32),
        state,
    )


def _outcome(network: Network, run: Run, phases: int) -> Outcome:
    graph, state, arcs = run.basis.graph, run.state, len(network.tail)
    work = {
        "phases": phases,
        "wakes": state["wakes"].item(),
        **basis.counted_steps(run.basis),
        "tour_steps": int(run.tour.steps[0]),
    }
    basis.dissolve(run.basis)
    flow, scale = darts.network_flows(graph, network), _scale(network)
    dual = (run.alarm[:-1] - run.alarm[-1] + scale // 2) // scale
    members = darts.dart_arcs(graph)[run.basis.members[:-1]]
    states = np.int8(FULL) * ((flow == network.capacity) & (flow > 0))
    states[members[members < arcs]] = BASIC
    return Outcome(
        Status.INFEASIBLE if darts.arc_flows(graph)[arcs:].any() else Status.OPTIMAL,
        flow,
        _artificial_cost(network) - dual,
        state["pivots"].item(),
        Basis(states, np.zeros(len(network.supply), bool)),
        work=work,
    )


@kernel
def begin_phase(run: Run) -> int:
    """Make every node fresh and due to wake, so that `alarm` is π. Returns ε."""
    graph, state = run.basis.graph, run.state[0]
    for v in range(len(run.alarm)):
        run.alarm[v] -= tour.find_val(run.tour, v)
        tour.change_val(run.tour, v, 0)
        run.fresh[v], run.cursor[v] = True, graph.first[v]
    epsilon = 0
    for v in range(len(run.alarm)):
        for dart in leaving(graph, v):
            if graph.darts[dart].room > 0:
                epsilon = max(epsilon, run.alarm[v] - run.alarm[graph.darts[dart].head] - run.cost[dart])
    state.quantum, state.fresh = (epsilon + 3) // 4, len(run.alarm)
    return epsilon


@routine
def advance(runtime: Runtime, run: Run, events: int) -> None:
    """Take up to so many events in turn, until the phase ends."""
    state, nodes = run.state[0], len(run.alarm)
    while state.fresh > 0 and events > 0:
        steps, pivots, events = run.tour.steps[0] + state.scans, state.pivots, events - 1
        x = tour.find_min_val(run.tour, state.root)
        tour.add_val(run.tour, x, -tour.find_val(run.tour, x))
        if x >= nodes:
            _tighten(run, x - nodes)
        else:
            _wake(run, x)
        spend(runtime, DART_WORK * (run.tour.steps[0] + state.scans - steps), state.pivots - pivots)


@inline
def _tighten(run: Run, slot: int) -> None:
    """Put a token's dart, whose reduced cost has reached 0, in the token's place."""
    graph, dart = run.basis.graph, run.basis.members[slot]
    tour.cut(run.tour, slot)
    tour.link(run.tour, tail_of(graph, dart), head_of(graph, dart), slot)


@inline
def _wake(run: Run, v: int) -> None:
    """Pivot in v's next dart that is cheap enough. With none left, v sleeps for one quantum."""
    graph, state = run.basis.graph, run.state[0]
    for dart in range(run.cursor[v], graph.first[v + 1]):
        w = head_of(graph, dart)
        at_alarm = run.cost[dart] - run.alarm[v] + run.alarm[w]
        if at_alarm <= 0 and graph.darts[dart].room > 0:  # w is within a quantum of its alarm
            reduced_cost = at_alarm - tour.find_val(run.tour, w)
            if reduced_cost <= -state.quantum:
                run.cursor[v] = dart
                _enter(run, wide(dart), reduced_cost)
                return
    run.cursor[v] = graph.first[v]
    run.alarm[v] += state.quantum
    tour.change_val(run.tour, v, state.quantum)
    state.fresh -= run.fresh[v]
    run.fresh[v] = False
    state.wakes += 1
    state.scans += graph.first[v + 1] - graph.first[v]


@step
def _enter(run: Run, dart: int, reduced_cost: int) -> None:
    """One pivot. The entering dart becomes a token, and the leaving dart's tail becomes the root."""
    graph, state = run.basis.graph, run.state[0]
    w = head_of(graph, dart)
    _, falling, rising = link_cut.fork(run.basis.trees, tail_of(graph, dart), w)
    full, slot = basis.pivot(run.basis, dart, falling, rising)
    state.root = tail_of(graph, full)
    state.pivots += 1
    if slot != NO_SLOT:
        token = len(run.alarm) + slot
        tour.cut(run.tour, slot)
        tour.change_val(run.tour, token, -reduced_cost)
        tour.link(run.tour, token, w, slot)
