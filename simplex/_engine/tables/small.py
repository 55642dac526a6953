"""A whole small table in one call, since there the calls from Python would cost more than the pivots.

Each number is split without loss into a coarse and a fine integer. The simplex runs on the coarse parts.
Its basis then gives the exact flow and potentials, in two parts likewise, and so an exact test of whether
it is feasible and optimal. Nearly always it is; if not, the kernel gives up.
"""

import math
from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, step, zeros
from simplex._engine.contract import NO_ARC, UNLIMITED, Network
from simplex._engine.primal.result import OPTIMAL, Result, new_result
from simplex._engine.primal.run import optimise, penalty_for

FINE_BITS = 40
MOST_NODES = 500
"""With no more than these, sums of fine parts stay below 2**50."""

_NO_UNIT = 10_000
_WIDEST_EXPONENT = 400  # so that no product leaves the range of floats


class Table(NamedTuple):
    """Cell k is arc k, at the cost inf if it is forbidden. Any further arcs are those of a slack node."""

    tail: Indices
    head: Indices
    cost: Floats
    supply: Floats
    """Without the slack node's."""
    whole_costs: bool
    whole_supplies: bool


class Answer(NamedTuple):
    """`flow` and `potential` have a coarse row, in units of 2**exponent, and a fine one."""

    flow: Integers
    potential: Integers
    exponent: Integers
    """For amounts, then for costs."""
    amount: Floats
    """The flow, correctly rounded."""
    terms: Floats
    """Floats whose exact sum is the cost."""


def new_answer(table: Table) -> Answer:
    """The potentials end with the slack node's, which stays 0 if there is none."""
    nodes, arcs = len(table.supply) + 1, len(table.tail)
    flow, potential = np.zeros((2, arcs), np.int64), np.zeros((2, nodes), np.int64)
    return Answer(flow, potential, np.zeros(2, np.int64), np.zeros(len(table.cost)), np.zeros(4 * nodes))


@routine
def solve(runtime: Runtime, table: Table, answer: Answer) -> bool:
    """False where it gives up."""
    nodes, arcs, bits = len(table.supply) + 1, len(table.tail), math.frexp(len(table.supply) + 2.0)[1]
    cost, fine_cost = zeros(runtime, arcs, np.int64), zeros(runtime, arcs, np.int64)
    supply, fine_supply = zeros(runtime, nodes, np.int64), zeros(runtime, nodes, np.int64)
    answer.exponent[0] = _split(table.supply, table.whole_supplies, 61 - bits, supply, fine_supply)
    answer.exponent[1] = _split(table.cost, table.whole_costs, 60 - bits, cost, fine_cost)
    if _NO_UNIT in (answer.exponent[0], answer.exponent[1]):
        return False
    network = Network(table.tail, table.head, cost, empty(runtime, arcs, np.int64), supply)
    for arc in range(arcs):
        network.capacity[arc] = UNLIMITED if arc >= len(table.cost) or table.cost[arc] < np.inf else 0
    for v in range(nodes - 1):
        supply[-1] -= supply[v]
        fine_supply[-1] -= fine_supply[v]
    result = new_result(runtime, network)
    if optimise(runtime, network, result, penalty_for(network)) != OPTIMAL:
        return False
    spare = zeros(runtime, nodes, np.int64)
    _add_fine_parts(network, fine_cost, fine_supply, result, answer, spare)
    if not _is_optimal(network, fine_cost, answer, spare):
        return False
    _round(result.parent_arc, table.cost, answer)
    return True


@step
def _split(values: Floats, whole: bool, bits: int, coarse: Integers, fine: Integers) -> int:
    """Returns the exponent of the coarse unit, or _NO_UNIT. Infinities count as 0."""
    largest = 0.0
    for value in values:
        largest = max(largest, abs(value) if value < np.inf else 0.0)
    exponent = 0 if whole else math.frexp(largest)[1] - bits
    if abs(exponent) > _WIDEST_EXPONENT or (whole and largest >= 2.0 ** min(bits, 53)):
        return _NO_UNIT
    unit, scale = 2.0**exponent, 2.0**-exponent
    fine_unit, fine_scale = unit * 2.0**-FINE_BITS, scale * 2.0**FINE_BITS
    for i in range(len(values)):
        value = values[i] if values[i] < np.inf else 0.0
        coarse[i] = np.int64(value * scale)
        rest = value - coarse[i] * unit
        fine[i] = np.int64(rest * fine_scale)
        if fine[i] * fine_unit != rest:
            return _NO_UNIT
    return exponent


@inline
def _sign(coarse: int, fine: int) -> int:
    """A number with the sign of the sum of the two parts."""
    return coarse if abs(coarse) > 2**20 else (coarse << FINE_BITS) + fine


@inline
def _add_fine_parts(
    network: Network, cost: Integers, supply: Integers, result: Result, answer: Answer, spare: Integers
) -> None:
    """Route the fine supplies over the basis, up to each root's `spare`, and add up the fine costs."""
    for v in range(len(supply)):
        answer.potential[0, v], w = result.potential[v], v
        while result.parent_arc[w] != NO_ARC:
            arc = result.parent_arc[w]
            way = 1 if network.tail[arc] == w else -1
            answer.flow[0, arc] = result.flow[arc]
            answer.flow[1, arc] += way * supply[v]
            answer.potential[1, v] -= way * cost[arc]
            w ^= network.tail[arc] ^ network.head[arc]
        spare[w] += supply[v]


@inline
def _is_optimal(network: Network, fine_cost: Integers, answer: Answer, spare: Integers) -> bool:
    potential, faults = answer.potential, 0
    for amount in spare:
        faults += amount != 0
    for arc in range(len(network.tail)):
        tail, head = network.tail[arc], network.head[arc]
        coarse = network.cost[arc] + potential[0, tail] - potential[0, head]
        price = _sign(coarse, fine_cost[arc] + potential[1, tail] - potential[1, head])
        faults += _sign(answer.flow[0, arc], answer.flow[1, arc]) < 0 or (
            price < 0 and network.capacity[arc] > 0
        )
    return faults == 0


@inline
def _round(parent_arc: Indices, cost: Floats, answer: Answer) -> None:
    """Each amount is the sum of two floats, and each product of floats the sum of two more."""
    unit = 2.0 ** answer.exponent[0]
    for v, arc in enumerate(parent_arc):
        if 0 <= arc < len(cost):
            last = answer.flow[0, arc] & 1023
            high = (answer.flow[0, arc] - last) * unit
            low = ((last << FINE_BITS) + answer.flow[1, arc]) * (unit * 2.0**-FINE_BITS)
            answer.amount[arc] = high + low
            answer.terms[4 * v], answer.terms[4 * v + 1] = _exact_product(high, cost[arc])
            answer.terms[4 * v + 2], answer.terms[4 * v + 3] = _exact_product(low, cost[arc])


@inline
def _halves(value: float) -> tuple[float, float]:
    spread = value * (2.0**27 + 1)
    high = spread - (spread - value)
    return high, value - high


@step
def _exact_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its error (Dekker, 1971)."""
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    product = a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
