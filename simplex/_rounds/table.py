"""The ways through a transportation problem: in one call, by exact rounds, or over all routes."""

import math

import numpy as np

from ettree._arrays import Array, Floats
from simplex._engine.matrix import Matrix
from simplex._engine.methods import Options
from simplex._engine.tables import default
from simplex._engine.tables.answer import FAULT, FIGURES, IN_ORDER, LINE, MASS, MASS_LOW, RUNS, WAY
from simplex._model import CostTable, TransportProblem
from simplex._numbers import alike, magnitude
from simplex._rounds import planned
from simplex._rounds.network import solve_network
from simplex._rounds.reading import Reading, read
from simplex._rounds.results import Cycle, Deferred, Optimum, Shortfall

SHORTLIST_CELLS = 20_000
"""A smaller table that the engine leaves unproved gets an arc for every cell."""

_ROUGH_TRIES = 3  # on bounds of the distances. The second nearly always ends it, unless cells tie.


def solve_table(problem: TransportProblem, options: Options) -> Optimum | Deferred | Shortfall | Cycle:
    table, found = problem.exact.cost, None
    options = options._replace(keep_basis=True)  # a basic plan uses the fewest routes
    is_default = options.method in (None, "simplex") and options.sequence is None
    if isinstance(table, CostTable) and is_default and min(problem.shape) and not _is_typed_in(table):
        found = _without_all_arcs(problem, table, options)
    return found or solve_network(problem.to_network(), options)


def _is_typed_in(table: CostTable) -> bool:
    """A small table of decimals is solved once, as a rule, and as a network it needs half the compiling."""
    return math.prod(table.shape) <= planned.WHOLE_CELLS and table.kind.denominator != 1


def _without_all_arcs(
    problem: TransportProblem, table: CostTable, options: Options
) -> Optimum | Deferred | Shortfall | None:
    (height, width), control, kind = problem.shape, options.control, table.kind
    reading = read(problem, table, control, roughly=True)
    for tries_left in range(_ROUGH_TRIES, -1, -1):
        if reading is None:
            return None
        plan = _posed(problem, reading)
        shortage = planned.allowed_shortage(problem.allow_shortage, plan.epsilon, height + width)
        is_proved = default.solve(
            control.runtime, reading.costs, height, not kind.is_float, shortage, plan.answer
        )
        control.tick()
        if reading.bounded is None or (is_proved and not reading.correct(plan.forest().parent)):
            break
        if tries_left == 1 or not is_proved:
            reading = read(problem, table, control)
    assert reading is not None
    control.ran(*planned.methods(plan.answer))
    if is_proved:
        denominator = plan.denominator * kind.denominator
        is_integer = denominator == 1 and kind.is_integer and not plan.epsilon
        total = planned.total(plan.answer, -1 if problem.maximize else 1, is_integer, denominator)
        return plan.optimum(problem) if total is None else plan.deferred(problem, total)
    if height * width < SHORTLIST_CELLS:
        return None
    from simplex._rounds import pricing, shortlist  # most solves start sooner without them

    return shortlist.solve(pricing.Pricer(problem, table, reading, control), plan.forest(), options)


def _posed(problem: TransportProblem, reading: Reading) -> planned.Planned:
    (supply, demand, _), answer = problem.exact, planned.new_answer(*problem.shape)
    (given, wanted), denominator = alike(supply, demand)
    masses, runs = np.concatenate((given, -wanted)), answer[FIGURES:].reshape(RUNS, -1)[:, :-1]
    if not _split(
        masses if reading.nodes is None else masses.take(reading.nodes[:-1]), runs[MASS], runs[MASS_LOW]
    ):
        answer[FAULT] = math.nan
    if not isinstance(reading.costs, Matrix):
        answer[WAY] = LINE if reading.costs.sources.axes == 1 else IN_ORDER
    epsilon = max(supply.epsilon, demand.epsilon)
    return planned.Planned(
        answer, problem.shape, masses.dtype.kind != "f", epsilon, denominator, reading.nodes
    )


def _split(masses: Array, high: Floats, low: Floats) -> bool:
    """Write the masses as sums of two floats. False if these are only in proportion to them, and rounded."""
    if masses.dtype.hasobject:
        high[:] = masses / (magnitude(masses) or 1)
        return False
    high[:] = masses
    if masses.dtype.kind == "f" or (largest := magnitude(masses)) <= 2**53:
        return True
    low[:] = masses - high.astype(np.int64) if largest < 2**62 else 0
    return largest < 2**62
