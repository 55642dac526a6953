"""Exact optima for supplies and bounds of any size, by rounds on their leading digits.

A round's flow is optimal for amounts that are each less than one unit off. Some true optimum then differs
from it, on any arc, by at most the sum of those errors. Narrowing every arc's bounds to that window changes
neither the optimum nor the potentials, and makes room for the next digits.
"""

from typing import NamedTuple

import numpy as np

from simplex._engine.contract import FLOW_LIMIT, UNLIMITED, Basis, Network, Outcome, Status
from simplex._engine.methods import Options
from simplex._numbers import Array, magnitude
from simplex._numbers.digits import Piece, Remainder, bits, trailing_zeros
from simplex._rounds.costs import capped, solve_costs

_FLOW_BITS = FLOW_LIMIT.bit_length() - 1
_NOTHING = -2000  # fewer bits than any float has


class WideNetwork(NamedTuple):
    """A network whose numbers are floats or integers of any size, each array in a dtype of its own.

    `capacity` is 0 where `unlimited`, and None if every arc is. With a `slack` of 0 the supplies balance.
    Otherwise the last node takes up their surplus (1) or makes up their shortage (-1).
    """

    tail: Array
    head: Array
    cost: Array
    supply: Array
    capacity: Array | None
    unlimited: Array | None
    lower: Array | None
    slack: int = 0


class Routed(NamedTuple):
    """The whole flow and potentials, and the last round: its network, its outcome and its rounding error."""

    flow: list[Piece]
    potential: list[Piece]
    network: Network
    outcome: Outcome
    error: int


def solve_amounts(wide: WideNetwork, options: Options, start: Basis | None) -> Routed:
    window = _Window(wide)
    flow: list[Piece] = []
    while True:
        network, error = window.network(), window.error()
        options = options._replace(keep_basis=True) if error else options
        outcome, potential = solve_costs(network, options, start)
        stranded = 0
        if outcome.status is Status.INFEASIBLE and error:
            routed = net_outflow(wide, outcome.flow)
            stranded = int(np.maximum(network.supply - routed, 0).sum())
            if stranded <= error:  # rounding may be the cause, so leave that much to the next round
                network = network._replace(supply=routed)
                outcome, potential = solve_costs(network, options, outcome.basis)
        step = outcome.flow if window.low is None else outcome.flow + window.low
        flow.append(Piece(step, window.exponent))
        if outcome.status is not Status.OPTIMAL or not error:
            return Routed(flow, potential, network, outcome, error)
        start = outcome.basis
        del network, outcome
        window.narrow(step, error + stranded + 2)


def net_outflow(network: Network | WideNetwork, flow: Array) -> Array:
    used = np.flatnonzero(flow != 0)
    net = np.zeros(len(network.supply), np.int64)
    np.add.at(net, network.tail[used], flow[used])
    np.subtract.at(net, network.head[used], flow[used])
    return net


class _Window:
    """What is still to be decided, in units of 2**exponent.

    Each arc's flow may change by `low` to `high`, and each node must send `excess` more.
    """

    def __init__(self, wide: WideNetwork) -> None:
        self.wide = wide
        capacity, size = _useful_capacity(wide)
        self.rests = [Remainder(values) for values in (wide.supply, wide.lower, capacity)]
        floats = any(rest.is_float for rest in self.rests)
        self.exponent = size - _FLOW_BITS if floats else max(size - _FLOW_BITS, 0)
        digits = [None if rest.values is None else rest.take(self.exponent) for rest in self.rests]
        if floats and not self.error():
            zeros = trailing_zeros(*(each for each in digits if each is not None))
            digits = [None if each is None else each >> zeros for each in digits]
            self.exponent += zeros
        excess, self.low, self.high = digits
        assert excess is not None
        self.excess = excess

    def error(self) -> int:
        """A bound on the sum of the rounding errors. Those of the supplies count again at the anchor."""
        supply, lower, capacity = (rest.count() for rest in self.rests)
        return 2 * supply + lower + capacity

    def network(self) -> Network:
        wide = self.wide
        if self.high is None:
            capacity = np.full(len(wide.tail), UNLIMITED)
        else:
            capacity = self.high if self.low is None else self.high - self.low
            if wide.unlimited is not None:
                capacity = np.where(wide.unlimited, UNLIMITED, capacity)
        supply = self._balanced_excess()
        if self.low is not None:
            supply = supply - net_outflow(wide, self.low)
        return Network(wide.tail, wide.head, wide.cost, capacity, supply)

    def _balanced_excess(self) -> Array:
        """The supplies, rounded so that the slack node's arcs can carry what it is left with."""
        slack, rest = self.wide.slack, self.rests[0].values
        if rest is None and not slack:
            return self.excess
        excess = self.excess.copy()
        if rest is not None and slack:
            excess += slack * (rest > 0 if slack > 0 else rest < 0)
        anchor = -1 if slack else self.wide.supply.argmax()
        excess[anchor] -= excess.sum()
        return excess

    def narrow(self, step: Array, radius: int) -> None:
        """Move by `step`, keep the bounds within `radius` of the new flow, and take in more digits."""
        wide = self.wide
        self.excess = self.excess - net_outflow(wide, step)
        if wide.slack:
            self.excess[-1] -= self.excess.sum()
        self.low = np.maximum(-step if self.low is None else self.low - step, -radius)
        self.rests[1].drop(self.low == -radius)
        reach = 2 * int(np.abs(self.excess).sum()) - 2 * int(self.low.sum()) + 3 * self.error()
        if self.high is not None:
            self.high = np.minimum(self.high - step, radius)
            if wide.unlimited is not None:
                self.high *= ~wide.unlimited
            self.rests[2].drop(self.high == radius)
            reach += int(self.high.sum())
        shift = _FLOW_BITS - reach.bit_length()
        if not any(rest.is_float for rest in self.rests):
            shift = min(shift, max(self.exponent, 0))
        self.exponent -= shift
        for digits, rest in zip((self.excess, self.low, self.high), self.rests, strict=True):
            if digits is not None:
                digits <<= shift
                if rest.values is not None:
                    digits += rest.take(self.exponent)


def _useful_capacity(wide: WideNetwork) -> tuple[Array | None, int]:
    """The capacities, and the bits that the engine's sum of amounts may need.

    Where one round would not do, capacities that are larger than any flow could use are cut down.
    """
    forced = max(_sum_bits(wide.supply), _sum_bits(wide.lower)) + 2
    capacity = wide.capacity
    size = max(forced, _sum_bits(capacity)) + 1
    if capacity is None or (size <= _FLOW_BITS and "f" not in (capacity.dtype.kind, wide.supply.dtype.kind)):
        return capacity, size
    gainful = wide.cost < 0
    if wide.unlimited is None or not (gainful & wide.unlimited).any():
        useful = max(forced, _sum_bits(capacity[gainful]), -1000) + 2
        if (largest := magnitude(capacity)) and bits(largest) > useful:
            capacity = capped(capacity, useful)
    return capacity, max(forced, _sum_bits(capacity)) + 1


def _sum_bits(values: Array | None) -> int:
    """Bits enough for the sum of the absolute values."""
    if values is None or not (largest := magnitude(values)):
        return _NOTHING
    return bits(largest) + len(values).bit_length()
