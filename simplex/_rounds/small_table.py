"""Small tables, which people solve by the million: the cost and the shipments now, the rest when asked."""

import functools
import math
from fractions import Fraction

import numpy as np

from ettree._arrays import Indices
from simplex._engine.control import Control
from simplex._engine.slack import Slack
from simplex._engine.tables import small
from simplex._model import CostTable, Shipments, TransportProblem
from simplex._model.balance import rounding_of
from simplex._numbers import Array, ratio
from simplex._numbers.digits import Piece, Pieces
from simplex._rounds.results import Deferred, Optimum


def solve(problem: TransportProblem, table: CostTable, control: Control) -> Deferred | None:
    """The exact optimum, or None if the numbers are too wide for one call or there is no plan."""
    (height, width), (supply, demand, _) = problem.shape, problem.exact
    if not (height and width and height + width < small.MOST_NODES):
        return None
    matrix = table.whole()
    for numbers in (supply, demand, matrix):
        if numbers.denominator != 1 or numbers.values.dtype.hasobject:
            return None
    masses = np.concatenate((supply.values, -demand.values), dtype=np.float64)
    listed, epsilon = masses.tolist(), max(supply.epsilon, demand.epsilon)
    size, whole = sum(map(abs, listed)), not (supply.is_float or demand.is_float)
    if size >= (2.0**500 if supply.is_float and demand.is_float else 2.0**53):
        return None
    surplus = math.fsum(listed)
    if surplus < -0.99 * rounding_of(epsilon, height + width) * size and not problem.allow_shortage:
        return None
    cost = matrix.values.astype(np.float64).ravel()
    if problem.maximize:
        cost *= -1
    if matrix.missing is not None:
        cost[matrix.missing.ravel()] = np.inf
    arcs = _arcs(height, width, (surplus > 0) - (surplus < 0))
    posed = small.Table(*arcs, cost, masses, not matrix.is_float, whole)
    answer = small.new_answer(posed)
    if not small.solve(control.runtime, posed, answer):
        return None
    control.tick()
    control.ran("simplex")
    terms = (-answer.terms if problem.maximize else answer.terms).tolist()
    total = math.fsum(terms) + 0.0 if epsilon or matrix.epsilon else sum(map(int, terms))
    amount = answer.amount if epsilon else answer.flow[0]
    used = amount[: height * width].nonzero()[0]
    shipments = Shipments(*np.divmod(used, width), amount[used], problem.shape)
    return Deferred(total, lambda: shipments, functools.partial(_optimum, problem, table, *answer[:3], terms))


@functools.lru_cache(maxsize=32)
def _arcs(height: int, width: int, sign: int) -> tuple[Indices, Indices]:
    rows, columns = np.indices((height, width)).reshape(2, -1)
    return Slack(np.repeat([1, -1], [height, width]), sign).ends(rows, columns + height)


def _optimum(
    problem: TransportProblem,
    table: CostTable,
    flow: Array,
    potential: Array,
    exponent: Array,
    terms: list[float],
) -> Optimum:
    used = np.flatnonzero(flow[:, : math.prod(problem.shape)].any(0))
    network = problem.to_network(table.routes_at(*np.divmod(used, problem.shape[1])))
    potential = (potential[:, :-1] - potential[:, -1:]) * (-1 if problem.maximize else 1)
    flows = _pieces(flow[:, used], int(exponent[0]), network.exact.amount_epsilon)
    potentials = _pieces(potential, int(exponent[1]), network.exact.cost.epsilon)
    return Optimum(network, ratio(sum(map(Fraction, terms))), flows, potentials)


def _pieces(parts: Array, exponent: int, epsilon: float) -> Pieces:
    fine = [Piece(parts[1], exponent - small.FINE_BITS)] if parts[1].any() else []
    return Pieces([Piece(parts[0], exponent), *fine], 1, epsilon)
