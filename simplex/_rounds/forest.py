"""A table's plan, which the engine gives as a forest of cells, in exact numbers and the user's units."""

import numpy as np

from ettree._arrays import Array, Floats
from simplex._engine.contract import ROOT, Forest
from simplex._model import CostTable, Routes, TransportProblem
from simplex._numbers import Numbers, for_kernels, ratio
from simplex._numbers.digits import Piece, Pieces, exact_dot, pieces_of, times_power
from simplex._rounds.results import Optimum


def cells_of(parent: Array, shape: tuple[int, int]) -> tuple[Array, Array, Array]:
    """The nodes that hang by a cell, and not from a slack node, with the cells' rows and columns."""
    height, lines = shape[0], sum(shape)
    nodes = np.flatnonzero((parent[:lines] != ROOT) & (parent[:lines] < lines))
    above = parent[nodes].astype(np.intp)
    return nodes, np.minimum(nodes, above), np.maximum(nodes, above) - height


def as_pieces(high: Floats, low: Floats, whole: bool, width: int) -> list[Piece]:
    """The sums of two floats, which must fit in int64 if they are `whole`."""
    if whole:
        return [Piece(high.astype(np.int64) + low.astype(np.int64), 0)]
    return [*pieces_of(high, width), *(pieces_of(low, width) if low.any() else ())]


def optimum(problem: TransportProblem, forest: Forest, amount: Pieces) -> Optimum:
    """`amount` is that on each node's cell. The table is not read again."""
    assert isinstance(problem.exact.cost, CostTable)
    kind, sign = problem.exact.cost.kind, -1 if problem.maximize else 1
    nodes, rows, columns = cells_of(forest.parent, problem.shape)
    values = for_kernels(sign * forest.cost[nodes], np.float64 if kind.is_float else np.int64)
    network = problem.to_network(Routes(rows, columns, Numbers(values, kind.denominator, None, kind.epsilon)))
    flow = [Piece(digits[nodes], exponent) for digits, exponent in amount.pieces]
    total = sum(exact_dot(values, digits) * times_power(1, exponent) for digits, exponent in flow)
    is_root, lines = forest.parent == ROOT, sum(problem.shape)
    rise = np.where(is_root, forest.high, forest.cost)
    rise[nodes[nodes == rows]] *= -1
    rise[-1] *= 1 if is_root[-1] else -1  # the giver is a tail too
    rises = as_pieces(rise, np.where(is_root, forest.low, 0), not kind.is_float, 60 - len(rise).bit_length())
    potential = [
        Piece(sign * (digits[:lines] - digits[lines]), exponent)
        for digits, exponent in _sums_from_roots(forest.parent, rises)
    ]
    return Optimum(
        network,
        ratio(total, kind.denominator * amount.denominator),
        amount._replace(pieces=flow),
        Pieces(potential, kind.denominator, kind.epsilon),
    )


def _sums_from_roots(parent: Array, rises: list[Piece]) -> list[Piece]:
    """By pointers that double their reach. A root's leads to one more node, of the sum 0."""
    above = np.append(np.where(parent == ROOT, len(parent), parent), len(parent))
    pieces = [Piece(np.append(digits, 0), exponent) for digits, exponent in rises]
    while above.min() < len(parent):
        for digits, _ in pieces:
            digits += digits[above]
        above = above[above]
    return [Piece(digits[:-1], exponent) for digits, exponent in pieces]
