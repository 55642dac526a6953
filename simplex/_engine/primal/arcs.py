"""The arcs as the simplex prices them: each turned the way in which its flow can change."""

from typing import NamedTuple

from ettree._arrays import Int32, Int64, Integers, Records, UInt32, dtype_of
from ettree._compile import Runtime, empty, inline, spend, zeros
from simplex._engine.contract import FULL, Network, States

CHUNK = 8
"""Arcs are priced in chunks of this many, two cache lines."""

_RUNS = 2700  # about the fewest into which a list of arcs is cut, unless they are single chunks
_LONGEST_RUN = 1024  # arcs, which is four pages of memory


class Residual:
    origin: UInt32
    target: UInt32
    cost: Int64


class Edge:
    arc: Int32  # NO_ARC where it is artificial
    start: UInt32
    end: UInt32


_RESIDUAL, _EDGE = dtype_of(Residual), dtype_of(Edge)


class Arcs(NamedTuple):
    """An arc may enter the basis just when its residual's reduced cost is negative.

    That holds for every arc with no test of its state: a basic arc's reduced cost is zero either way
    round, and an arc of no capacity is stored as a free loop.
    """

    residual: Records[Residual]
    capacity: Integers
    turned: States
    """FULL where the residual runs from head to tail, which outside the basis means at capacity."""
    edges: Records[Edge]
    """One for each slot of the basis tree."""


@inline
def run_length(arcs: int) -> int:
    """How many arcs in a row are priced in turn. The list is padded to a multiple of it.

    The number of chunks is odd, so that those at one place in all runs do not crowd a few sets of the cache.
    """
    return CHUNK * (min(arcs // _RUNS, _LONGEST_RUN) // CHUNK | 1)


@inline
def new_arcs(runtime: Runtime, network: Network, states: States) -> Arcs:
    run = run_length(len(states))
    residuals = zeros(runtime, (len(states) // run + 1) * run, _RESIDUAL)
    for arc in range(len(states)):
        usable, residual = network.capacity[arc] > 0, residuals[arc]
        residual.origin = network.tail[arc]
        residual.target = network.head[arc] if usable else network.tail[arc]
        residual.cost = network.cost[arc] if usable else 0
    spend(runtime, 4 * len(states), 0)
    return Arcs(residuals, network.capacity, states, empty(runtime, len(network.supply), _EDGE))


@inline
def turn(arcs: Arcs, arc: int) -> None:
    residual = arcs.residual[arc]
    residual.origin, residual.target, residual.cost = residual.target, residual.origin, -residual.cost
    arcs.turned[arc] ^= FULL
