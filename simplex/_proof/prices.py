"""The optimality conditions on every cell of a table, without an arc for each."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ettree._arrays import Floats
from simplex._model import CostTable, Distances, TransportProblem
from simplex._model.points import EUCLIDEAN, FEW_AXES, SQUARED
from simplex._numbers import Array, Exact, Numbers, linear_sum, nearest_float
from simplex._proof.conditions import above, shown

RELATIVE_ERROR = Fraction(1, 10**12)
"""How far from the optimum, relative to the sum of |cost × flow|, a plan for a table of floats may be."""

_FLOAT_ERROR = 2.0**-50  # of a reduced cost near zero, relative to its two potentials
_BOXED_CELLS = 100_000  # with fewer, all are priced sooner than boxes are built


def price_faults(problem: TransportProblem, potential: Numbers, margin: Exact = 0) -> Iterator[str]:
    """The cells of a table whose reduced cost is on the wrong side of 0 by more than `margin`.

    Floats rule out most cells; those that they leave in doubt are computed exactly.
    """
    table, sources = problem.exact.cost, problem.shape[0]
    if not isinstance(table, CostTable):
        return
    potential, sign = _centred(potential.as_integers()), -1.0 if problem.maximize else 1.0
    step = 0 if table.kind.is_float else nearest_float(1, potential.denominator * table.kind.denominator)
    near, spare = _floats(potential), 0.99 * max(nearest_float(margin), step)
    lost = np.finfo(float).tiny * (potential.values != 0)
    for rows, columns in doubtful_cells(table, sign, sign * near, spare, lost):
        reduced = linear_sum(table.cells(rows, columns), potential[rows], -potential[sources + columns])
        for k in np.flatnonzero(above(reduced if problem.maximize else -reduced, margin)).tolist():
            ends = f"{problem.source_name(rows[k])} to {problem.destination_name(columns[k])}"
            yield f"The reduced cost from {ends} is {shown(reduced.item(k))}, though it could carry more."


def _centred(potential: Numbers) -> Numbers:
    """Less a typical one. Beside an outlier they may all be huge, and in floats they would be all alike."""
    sample = potential[:: len(potential) // 15 + 1]
    middle = np.argsort(sample.values)[len(sample) // 2 :][:1]
    return linear_sum(potential, -sample[middle])


def doubtful_cells(
    table: CostTable, sign: float, near: Floats, spare: float, lost: Floats | float = 0.0
) -> Iterator[tuple[Array, Array]]:
    """They include all allowed cells that pay by over `spare`, where `sign * cost` is to be minimised.

    `near` are the potentials, but for their rounding and for what they have `lost` by underflow.
    """
    with np.errstate(invalid="ignore"):
        doubt, sources = _FLOAT_ERROR * np.abs(near) + lost, table.shape[0]
        here, there = near[:sources] - doubt[:sources], near[sources:] + doubt[sources:] - spare
    if isinstance(table, Distances) and sign > 0 and math.isfinite(np.abs(here).sum() + np.abs(there).sum()):
        from simplex._proof import distances  # other problems start sooner without it

        if len(table.points.sources) > FEW_AXES and table.points.metric in (SQUARED, EUCLIDEAN):
            yield from distances.by_products(table.points, here, there)
            return
        if 0 < len(table.points.sources) <= FEW_AXES and math.prod(table.shape) > _BOXED_CELLS:
            yield from distances.by_boxes(table.points, here, there)
            return
    for start, block in table.blocks():
        with np.errstate(over="ignore", invalid="ignore"):
            cost, own = _floats(block), here[start : start + len(block), None]
            clear = (own + cost if sign > 0 else own - cost) >= there
        if block.values.dtype.hasobject or block.denominator != 1:  # these may have left the range of floats
            clear &= np.isfinite(cost) & ((np.abs(cost) >= np.finfo(float).tiny) | (block.values == 0))
        doubtful = np.flatnonzero(~(clear if block.missing is None else clear | block.missing))
        rows, columns = np.divmod(doubtful, max(table.shape[1], 1))  # `nonzero` is slow on a matrix
        yield start + rows, columns


def _floats(numbers: Numbers) -> Array:
    if numbers.denominator == 1 and numbers.values.dtype != object:
        return numbers.values.astype(np.float64, copy=False)
    return Numbers(numbers.values, numbers.denominator, epsilon=1).toarray()
