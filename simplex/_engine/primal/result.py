"""What a run of the simplex leaves, as compiled code writes it and as Python reads it."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Integers, Records
from ettree._compile import Runtime, empty, inline, step, zeros
from simplex._engine.contract import NO_ARC, Basis, Network, Outcome, Status
from simplex._engine.primal.tally import TALLY, Tally

OPTIMAL, INFEASIBLE, UNFINISHED = -1, -2, -3
"""How a run ends, unless it is with an arc whose cycle is unbounded."""

_METHODS: list[str] = []


def _flag(method: str) -> int:
    _METHODS.append(method)
    return 1 << len(_METHODS) - 1


PRESOLVE = _flag("presolve")
ARC_SIFTING = _flag("arc sifting")
AUCTION = _flag("auction")
SHORTEST_PATHS = _flag("shortest paths")
REGION = _flag("growing region")
MULTILEVEL = _flag("multilevel")
COST_SCALING = _flag("cost scaling")
PATH_TREES = _flag("path trees")
PUSH_RELABEL = _flag("push-relabel")
SIMPLEX = _flag("simplex")


class Result(NamedTuple):
    basis: Basis
    """The start, which the run changes in place."""
    flow: Integers
    potential: Integers
    parent_arc: Indices
    """NO_ARC at a root."""
    tally: Records[Tally]


@step
def new_result(runtime: Runtime | None, network: Network) -> Result:
    nodes, arcs = len(network.supply), len(network.tail)
    return Result(
        Basis(zeros(runtime, arcs, np.int8), zeros(runtime, nodes, np.bool_)),
        empty(runtime, arcs, np.int64),
        empty(runtime, nodes, np.int64),
        empty(runtime, nodes, np.int32),
        zeros(runtime, 1, TALLY),
    )


@inline
def first_arcs(network: Network, result: Result, count: int) -> tuple[Network, Result]:
    """Views of both with only so many arcs."""
    tail, head, cost, capacity, supply = network
    network = Network(tail[:count], head[:count], cost[:count], capacity[:count], supply)
    return network, front(result, network)


@inline
def front(result: Result, network: Network) -> Result:
    """A view that fits a smaller network."""
    (basis, flow, potential, parent_arc, tally), nodes, arcs = result, len(network.supply), len(network.tail)
    basis = Basis(basis.arcs[:arcs], basis.roots[:nodes])
    return Result(basis, flow[:arcs], potential[:nodes], parent_arc[:nodes], tally)


@inline
def has_basis(methods: int) -> bool:
    """Whether a run by these methods has left one."""
    return methods & (SIMPLEX | PUSH_RELABEL) == SIMPLEX


def methods_of(result: Result) -> list[str]:
    flags = result.tally["methods"].item()
    return [name for bit, name in enumerate(_METHODS) if flags >> bit & 1]


def outcome_of(network: Network, result: Result, end: int, pivots: int) -> Outcome:
    status = (
        Status.OPTIMAL if end == OPTIMAL else Status.INFEASIBLE if end == INFEASIBLE else Status.UNBOUNDED
    )
    cycle = _cycle(network, result.parent_arc, end) if status is Status.UNBOUNDED else None
    work = {name: result.tally[name].item() for name in TALLY.names or ()}
    basis = result.basis if has_basis(work["methods"]) else None
    return Outcome(status, result.flow, result.potential, pivots, basis, cycle, work)


def _cycle(network: Network, parent_arc: Indices, entering: int) -> Indices:
    """From the apex down to the entering arc, and up again."""
    down: list[int] = []
    up: list[int] = []
    for path, v in (down, network.tail[entering]), (up, network.head[entering]):
        while (arc := parent_arc.item(v)) != NO_ARC:
            path.append(arc)
            v ^= network.tail[arc] ^ network.head[arc]
    while down and up and down[-1] == up[-1]:
        del down[-1], up[-1]
    return np.array([*down[::-1], entering, *up], np.int32)
