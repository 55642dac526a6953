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


def flexible_nodes(problem: FlowProblem) -> tuple[Array, int]:
    """The sources and 1 if there is a surplus that is allowed, the sinks and -1 for a shortage, or none."""
    supply = problem.exact.supply
    surplus = supply.total()
    if not permits(problem, surplus):
        return np.zeros(problem.nodes, bool), 0
    return (supply.values > 0, 1) if surplus > 0 else (supply.values < 0, -1)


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
    data = problem.exact
    inside = np.zeros(problem.nodes, bool)
    inside[nodes] = True
    flexible, sign = flexible_nodes(problem)
    excused = flexible if sign == (1 if sending else -1) else np.False_
    supply = data.supply[inside & ~excused].total()
    need = supply if sending else -supply
    near, far = inside[problem.tail], inside[problem.head]
    along, against = (near & ~far, far & ~near) if sending else (far & ~near, near & ~far)
    if data.cost.missing is not None:
        along, against = along & ~data.cost.missing, against & ~data.cost.missing
    capacity = Numbers.absent(int(along.sum())) if data.capacity is None else data.capacity[along]
    if capacity.missing is not None and capacity.missing.any():
        return need, None
    return need, capacity.total() - (0 if data.lower is None else data.lower[against].total())
