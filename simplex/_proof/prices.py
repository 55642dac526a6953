"""The optimality conditions on every cell of a table, without an arc for each."""

from collections.abc import Iterator

import numpy as np

from simplex._model import CostTable, TransportProblem
from simplex._numbers import Array, Exact, Numbers, linear_sum
from simplex._proof.conditions import above, shown

_FLOAT_ERROR = 2.0**-50  # of a sum of three rounded terms, relative to their sizes


def price_faults(problem: TransportProblem, potential: Numbers, margin: Exact = 0) -> Iterator[str]:
    """The cells of a table whose reduced cost is on the wrong side of 0 by more than `margin`.

    Floats rule out most cells; those that they leave in doubt are computed exactly.
    """
    table, sources = problem.exact.cost, problem.shape[0]
    if not isinstance(table, CostTable):
        return
    potential = potential.as_integers()
    sign = -1.0 if problem.maximize else 1.0
    near = _floats(potential)
    with np.errstate(invalid="ignore"):
        doubt = _FLOAT_ERROR * np.abs(near) + np.finfo(float).tiny
        row_term, column_term = (sign * near - doubt)[:sources], (sign * near + doubt)[sources:]
    for start, block in table.blocks():
        with np.errstate(over="ignore", invalid="ignore"):
            cost = sign * _floats(block)
            cost -= _FLOAT_ERROR * np.abs(cost)
            clear = cost + row_term[start : start + len(block), None] >= column_term
            clear &= np.isfinite(cost)
        rows, columns = np.nonzero(~(clear if block.missing is None else clear | block.missing))
        reduced = linear_sum(block[rows, columns], potential[start + rows], -potential[sources + columns])
        for k in np.flatnonzero(above(reduced if problem.maximize else -reduced, margin)).tolist():
            ends = f"{problem.source_name(start + rows[k])} to {problem.destination_name(columns[k])}"
            yield f"The reduced cost from {ends} is {shown(reduced.item(k))}, though it could carry more."


def _floats(numbers: Numbers) -> Array:
    if numbers.denominator == 1 and numbers.values.dtype != object:
        return numbers.values.astype(np.float64, copy=False)
    return Numbers(numbers.values, numbers.denominator, epsilon=1).toarray()
