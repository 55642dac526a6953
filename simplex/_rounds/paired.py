"""Reading the engine's answer to an assignment. No Numba is loaded."""

from functools import partial

import numpy as np

from ettree._arrays import Integers
from simplex._engine.contract import ROOT, Forest
from simplex._engine.pairing.answer import AUCTION, HEADER, RUNS, SWAPPED
from simplex._model import Shipments, TransportProblem
from simplex._numbers import Numbers
from simplex._numbers.digits import Pieces
from simplex._rounds import forest
from simplex._rounds.results import Deferred, Optimum


def methods(answer: Integers) -> tuple[str, ...]:
    return ("shortest paths", "auction") if answer[AUCTION] else ("shortest paths",)


def pairs(answer: Integers, count: int) -> tuple[Integers, Integers]:
    return answer[HEADER : HEADER + count], answer[HEADER + count : HEADER + 2 * count]


def deferred(problem: TransportProblem, answer: Integers, cost: float) -> Deferred:
    return Deferred(cost, partial(_shipments, problem, answer), partial(optimum, problem, answer))


def _shipments(problem: TransportProblem, answer: Integers) -> Shipments:
    count = min(problem.shape)
    return Shipments(*pairs(answer, count), np.ones(count, np.int64), problem.shape)


def optimum(problem: TransportProblem, answer: Integers) -> Optimum:
    """The lines that have prices are the roots, and their mates hang from them."""
    (height, width), count = problem.shape, min(problem.shape)
    *_, rows, columns, cost = answer[HEADER : HEADER + RUNS * count].reshape(RUNS, count)
    price, nodes = answer[HEADER + RUNS * count :].view(np.float64), height + width + 1
    found = Forest(np.full(nodes, ROOT), *np.zeros((3, nodes)))
    if answer[SWAPPED]:
        found.high[:height], leaves, roots = -price, height + columns, rows
    else:
        found.high[height:-1], leaves, roots = price, rows, height + columns
    found.parent[leaves], found.cost[leaves] = roots, cost.view(np.float64)
    return forest.optimum(problem, found, Pieces.of(Numbers(np.ones(nodes, np.int64))))
