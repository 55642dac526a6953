"""How closely the supplies of a flow problem must balance, in all and across a cut."""

import contextlib
import math
from fractions import Fraction

import numpy as np

from simplex._model.network import FlowProblem
from simplex._numbers import Array, Exact, Numbers, linear_sum, sums_by

_MOST_DOUBLE_ROUNDING = 2.0**-40


def imbalance(problem: FlowProblem) -> Exact | float:
    """Total supply less total demand. It may be rounded, but its sign is exact."""
    supply = problem.exact.supply
    if supply.is_float:
        with contextlib.suppress(OverflowError):
            return math.fsum(supply.values[supply.values != 0].tolist())
    return supply.total()


def permits(problem: FlowProblem, surplus: Exact | float) -> bool:
    """Whether the problem's options allow for this imbalance, which is not zero."""
    return problem.allow_surplus if surplus > 0 else problem.allow_shortage if surplus < 0 else False


def slack_sides(problem: FlowProblem) -> Array:
    """For each node: 1 if it may keep some of its supply, -1 if it may go without some demand, or 0."""
    supply = problem.exact.supply
    sides = (supply.values > 0).astype(np.int8) - (supply.values < 0)
    if problem.amount is not None:
        return sides
    surplus = supply.total()
    return sides * (permits(problem, surplus) & (sides == (1 if surplus > 0 else -1)))


def _rounding(problem: FlowProblem) -> float:
    """The relative error that summing and normalising may have left in the supplies; 0 for exact data.

    It is the bound for a pairwise sum or, while that stays tiny, for a sum taken in order.
    """
    return rounding_of(problem.exact.amount_epsilon, problem.nodes)


def rounding_of(epsilon: float, nodes: int) -> float:
    return max(epsilon / 2 * nodes.bit_length(), min(epsilon / 2 * nodes, _MOST_DOUBLE_ROUNDING))


def leeway(problem: FlowProblem) -> Numbers:
    """By how much each node's balance may be missed: the rounding of its supply and of its lower bounds."""
    size, lower = abs(problem.exact.supply).as_integers(), problem.exact.lower
    if lower is not None:
        size = linear_sum(
            size, *(sums_by(ends, abs(lower), len(size)) for ends in (problem.tail, problem.head))
        )
    share = Fraction(_rounding(problem))
    return Numbers(size.values.astype(object) * share.numerator, size.denominator * share.denominator)


def allowance(problem: FlowProblem) -> Exact:
    """The sum of the `leeway`: by how much supply and demand may differ because they are floats."""
    if not problem.exact.amount_epsilon:
        return 0
    supply, lower = problem.exact.supply, problem.exact.lower
    return Fraction(_rounding(problem)) * (_size(supply) + (0 if lower is None else 2 * _size(lower)))


def _size(numbers: Numbers) -> Exact:
    """The sum of the absolute values, near enough."""
    if numbers.is_float:
        with np.errstate(over="ignore"):
            size = float(np.abs(numbers.values).sum(dtype=np.float64))
        if math.isfinite(size):
            return Fraction(size)
    return abs(numbers).total()


def cut_amounts(problem: FlowProblem, nodes: Array, sending: bool) -> tuple[Exact, Exact | None]:
    """What these nodes must send out or take in, and the most that their arcs allow (None for no limit)."""
    inside = np.zeros(problem.nodes, bool)
    inside[nodes] = True
    return _need(problem, inside, sending), _limit(problem, inside, sending)


def most_across(problem: FlowProblem, nodes: Array) -> Exact | None:
    """The most that can be shipped: the supply beyond these nodes, their demand, and what can leave them."""
    inside = np.zeros(problem.nodes, bool)
    inside[nodes] = True
    limit = _limit(problem, inside, True)
    return None if limit is None else limit + sum(_uncut(problem.exact.supply, inside))


def _uncut(supply: Numbers, inside: Array) -> tuple[Exact, Exact]:
    """The supply outside, and the demand inside."""
    return supply[~inside & (supply.values > 0)].total(), -supply[inside & (supply.values < 0)].total()


def _need(problem: FlowProblem, inside: Array, sending: bool) -> Exact:
    supply, amount = problem.exact.supply if sending else -problem.exact.supply, problem.amount
    if amount is None:
        return supply[inside & (slack_sides(problem) != (1 if sending else -1))].total()
    beyond, own = _uncut(supply, inside)
    return -min(beyond, own) if isinstance(amount, str) else max(amount - beyond, 0) - min(amount, own)


def _limit(problem: FlowProblem, inside: Array, sending: bool) -> Exact | None:
    data = problem.exact
    near, far = inside[problem.tail], inside[problem.head]
    along, against = (near & ~far, far & ~near) if sending else (far & ~near, near & ~far)
    if data.cost.missing is not None:
        along, against = along & ~data.cost.missing, against & ~data.cost.missing
    capacity = Numbers.absent(int(along.sum())) if data.capacity is None else data.capacity[along]
    if capacity.missing is not None and capacity.missing.any():
        return None
    return capacity.total() - (0 if data.lower is None else data.lower[against].total())
