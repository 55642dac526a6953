"""A table whose masses are all the same, as an assignment."""

import numpy as np

from simplex._engine.control import Control
from simplex._engine.matrix import Matrix
from simplex._engine.pairing.answer import HEADER, RUNS
from simplex._engine.pairing.default import pair
from simplex._model import TransportProblem
from simplex._numbers import Numbers
from simplex._rounds import paired
from simplex._rounds.results import Deferred, Optimum


def suits(problem: TransportProblem) -> bool:
    (height, width), (supply, demand, _) = problem.shape, problem.exact
    return (
        (height >= width or problem.allow_shortage)
        and all(masses.values[0] == masses.values[-1] > 0 for masses in (supply, demand))
        and all((masses.values == masses.values[0]).all() for masses in (supply, demand))
        and supply.item(0) == demand.item(0)
    )


def solve(
    problem: TransportProblem, matrix: Matrix, kind: Numbers, control: Control
) -> Optimum | Deferred | None:
    """None where there is no pairing, or floats cannot prove one."""
    count = min(problem.shape)
    answer = np.empty(HEADER + RUNS * count + max(problem.shape), np.int64)
    done = pair(control.runtime, matrix, False, not kind.is_float, answer)
    control.tick()
    if not done:
        return None
    control.ran(*paired.methods(answer))
    mass, total = paired.common_mass(problem), answer.view(np.float64).item(0)
    if mass.is_integer and kind.is_integer:
        return paired.deferred(problem, answer, int(total) * mass.item(0))
    if mass.item(0) == 1 == kind.denominator:
        return paired.deferred(problem, answer, total)
    return paired.optimum(problem, answer)
