"""Exact optima for costs of any size, by rounds of the engine on their leading digits.

A round rounds the costs up to its unit, so its flow is optimal to within one unit on each arc. An arc whose
reduced cost is more units than there are nodes is then at the same bound in every optimum (Tardos's lemma).
Clipping those costs changes no optimum, and makes room for the next digits of the others.
"""

from typing import NamedTuple

import numpy as np

from simplex._engine.contract import BASIC, EMPTY, FULL, Basis, Network, Outcome, Status, cost_limit
from simplex._engine.methods import Options
from simplex._numbers import Array, for_kernels, magnitude
from simplex._numbers.digits import Piece, Remainder, bits, trailing_zeros

_OUTLIER_BITS = 8  # how far past any use a cost must be for clipping it to pay for a new start
_USEFUL_BITS = 12  # a basis found with fewer bits of the costs that matter is a worse start than none


class Priced(NamedTuple):
    """The last round's outcome, and the potentials for the whole costs."""

    outcome: Outcome
    potential: list[Piece]


def solve_costs(network: Network, options: Options, start: Basis | None) -> Priced:
    """Solve a network whose costs, unlike the engine's, may be floats or integers of any size."""
    costs: Array = network.cost
    nodes = len(network.supply)
    limit = cost_limit(nodes)
    largest = magnitude(costs)
    if costs.dtype.kind != "f" and largest <= limit:
        outcome = options.run(network._replace(cost=for_kernels(costs, np.int64)), start)
        return Priced(outcome, [Piece(outcome.potential, 0)])

    exponent = bits(largest) - (limit.bit_length() - 1)
    rest = Remainder(costs)
    whole = rest.take(exponent)
    if rest.values is None:
        zeros = trailing_zeros(whole)
        whole, exponent = whole >> zeros, exponent + zeros
    outcome = _run_rounded_up(network, whole, rest, options, start)
    if outcome.status is Status.OPTIMAL and rest.values is not None:
        dearest = max(magnitude(costs[outcome.flow > 0]), -costs.item(costs.argmin()))
        if not dearest:
            return Priced(outcome, [Piece(np.zeros(nodes, np.int64), 0)])
        # No cycle with an arc this dear can pay. Left in, such arcs would swamp the potentials.
        useless = bits(dearest) + nodes.bit_length()
        if useless + _OUTLIER_BITS < bits(largest):
            start = outcome.basis if bits(dearest) - exponent >= _USEFUL_BITS else start
            del outcome, whole, rest
            return solve_costs(network._replace(cost=capped(costs, useless)), options, start)
    return _refine(network, Piece(whole, exponent), rest, outcome, options)


def capped(values: Array, exponent: int) -> Array:
    """`values`, with 2**exponent in place of anything larger. There must be something larger."""
    return np.minimum(values, 2.0**exponent if values.dtype.kind == "f" else 1 << max(exponent, 0))


def _refine(network: Network, first: Piece, rest: Remainder, outcome: Outcome, options: Options) -> Priced:
    """Bring in the rest of the costs, given the outcome for their first digits."""
    whole, exponent = first
    nodes = len(network.supply)
    settled = nodes + 1
    width = (cost_limit(nodes) // (settled + 1)).bit_length() - 1
    potential = [Piece(outcome.potential, exponent)]
    while outcome.status is Status.OPTIMAL and rest.values is not None:
        whole += outcome.potential.take(network.tail)
        whole -= outcome.potential.take(network.head)
        np.clip(whole, -settled, settled, out=whole)
        rest.drop(np.abs(whole) == settled)
        if rest.values is None:
            break
        shift = width if rest.is_float else min(width, exponent)
        exponent -= shift
        whole <<= shift
        whole += rest.take(exponent)
        start = outcome.basis or _basis_of(network, outcome.flow)
        del outcome
        outcome = _run_rounded_up(network, whole, rest, options._replace(keep_basis=True), start)
        potential.append(Piece(outcome.potential, exponent))
    return Priced(outcome, potential)


def _basis_of(network: Network, flow: Array) -> Basis:
    """Under reduced costs, the nodes that carry nothing may as well be roots."""
    states = np.where(flow < network.capacity, np.int8(BASIC), np.int8(FULL))
    states[flow == 0] = EMPTY
    return Basis(states, np.zeros(len(network.supply), np.bool_))


def _run_rounded_up(
    network: Network, whole: Array, rest: Remainder, options: Options, start: Basis | None
) -> Outcome:
    """Rounding up means that a cycle found to be negative truly is."""
    if rest.values is None:
        return options.run(network._replace(cost=whole), start)
    inexact = rest.values > 0
    whole += inexact
    outcome = options.run(network._replace(cost=whole), start)
    whole -= inexact
    return outcome
