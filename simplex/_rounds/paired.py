"""Asking the engine for an assignment, and reading its answer. No Numba is loaded."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ettree._arrays import Array, Integers
from ettree._host import Host
from simplex._engine.contract import ALL, MOST, ROOT, Forest
from simplex._engine.pairing.answer import AUCTION, HEADER, PAIRS, RUNS, SWAPPED, Wish
from simplex._model import CostTable, Shipments, TransportProblem
from simplex._model.amount import ANY, MAX
from simplex._model.results import Witness
from simplex._numbers import Numbers, linear_sum
from simplex._numbers.digits import Pieces
from simplex._rounds import forest
from simplex._rounds.results import Deferred, Optimum

_WISHES = {None: Wish(ALL, math.inf), MAX: Wish(MOST, math.inf), ANY: Wish(ALL, 0.0)}
_PLAIN = float, int, np.integer, np.float32
_new_wish: Callable[[tuple[int, float]], Wish] = partial(tuple.__new__, Wish)  # twice as quick as the class


def wish_for(amount: Any, cost_limit: Any, maximize: bool) -> Wish | None:
    """None for options that are wrong, or not plain numbers."""
    if cost_limit is None:
        if type(amount) is int or isinstance(amount, np.integer):
            return _new_wish((int(amount), math.inf)) if 0 <= amount < 2**31 else None
        return _WISHES.get(amount) if amount is None or isinstance(amount, str) else None
    if amount is None and isinstance(cost_limit, _PLAIN) and -(2**53) < cost_limit < 2**53:
        return _new_wish((ALL, -float(cost_limit) if maximize else float(cost_limit)))
    return None


def options_of(wish: Wish, maximize: bool) -> dict[str, Any]:
    """The other way round."""
    if wish.limit < math.inf:
        return {"cost_limit": -wish.limit if maximize else wish.limit} if wish.limit else {"amount": ANY}
    return {"amount": {ALL: None, MOST: MAX}.get(wish.pairs, wish.pairs)}


def methods(answer: Integers) -> tuple[str, ...]:
    return ("shortest paths", "auction") if answer[AUCTION] else ("shortest paths",)


def _pairs(answer: Integers, count: int) -> tuple[Integers, Integers]:
    return answer[HEADER : HEADER + count], answer[HEADER + count : HEADER + 2 * count]


def deferred(answer: Integers, shape: tuple[int, int], cost: float, is_most: bool) -> Deferred:
    cut = _cut(answer, shape) if is_most and answer[PAIRS] < min(shape) else None
    shipments, witness = partial(_shipments, answer, shape), partial(_witness, answer, shape)
    return Deferred(cost, shipments, partial(_optimum, answer), witness, cut)


def _shipments(answer: Integers, shape: tuple[int, int]) -> Shipments:
    count = answer.item(PAIRS)
    return Shipments(*_pairs(answer, count), np.ones(count, np.int64), shape)


def _witness(answer: Integers, shape: tuple[int, int]) -> Witness:
    count, (_, _, high, low) = answer.item(PAIRS), _forest(answer, shape, 1)
    return Witness(*_pairs(answer[2 * count :], count), np.ones(count), np.zeros(count), high[:-1], low[:-1])


def _forest(answer: Integers, shape: tuple[int, int], slack_nodes: int) -> Forest:
    from simplex._engine.pairing.result import hang

    nodes, host = sum(shape) + slack_nodes, Host()
    found = Forest(np.full(nodes, ROOT, np.int32), *np.zeros((3, nodes)))
    hang(host.runtime, answer, *shape, found)
    return found


def _cut(answer: Integers, shape: tuple[int, int]) -> Array:
    """The free lines of the shorter side reach the marked lines and their mates, and nothing else."""
    count, step = answer.item(PAIRS), -1 if answer[SWAPPED] else 1
    own, mates = _pairs(answer[2 * count :], count)[::step]
    marked, reached = (
        answer[HEADER + RUNS * count + max(shape) :][: max(shape)] != 0,
        np.ones(min(shape), bool),
    )
    reached[own] = marked[mates]
    return np.flatnonzero(np.concatenate((reached, marked)[::step]) == (step > 0))


def _optimum(answer: Integers, problem: TransportProblem) -> Optimum:
    found = _forest(answer, problem.shape, 1 + (problem.amount is not None))
    nodes = len(found.parent)
    ones = Pieces.of(Numbers(np.ones(nodes, np.int64)))
    assert isinstance(problem.exact.cost, CostTable)
    sign, lines = -1 if problem.maximize else 1, sum(problem.shape)
    if problem.exact.cost.kind.is_float or not (rest := sign * (problem.cost_limit or 0) % 1):
        return forest.optimum(problem, found, ones)
    # All is doubled. Putting the limit's own fraction for each half keeps every difference in its bounds.
    high, halves = np.divmod(found.high - found.high[lines], 2)
    roots = np.where(found.parent == ROOT, np.arange(nodes), found.parent)[:lines]
    optimum = forest.optimum(problem, found._replace(cost=found.cost / 2, high=high), ones)
    fractions = Numbers(sign * rest.numerator * halves[roots].astype(int).astype(object), rest.denominator)
    return optimum._replace(potential=Pieces.of(linear_sum(optimum.potential.numbers(), fractions)))
