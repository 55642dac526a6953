"""Solve a linear program as a circulation, and read its values and duals off the flow."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simplex._api.solving import solve_flow, solve_with
from simplex._engine.methods import Options
from simplex._linear.incidence import Incidence, find_incidence, refusal
from simplex._linear.program import ROUNDING, LinearProgram, LinearSolution, Matrix, plain
from simplex._model import FlowProblem
from simplex._numbers import MANTISSA_BITS, Array, Numbers, decimal_text, nearest_float, ratio, short_decimals
from simplex._solution import FlowSolution
from simplex.errors import Infeasible, NotANetwork, Unbounded

_NAMES_SHOWN = 5
_DECIMAL_PLACES = 15


class Bounds(NamedTuple):
    lower: Array
    upper: Array


class Circulation(NamedTuple):
    """Arc k carries `sign[k]` times the value of column `column[k]`, or its share if that is free."""

    problem: FlowProblem
    column: Array
    sign: Array


@solve_with.register
def solve_program(program: LinearProgram, options: Options) -> LinearSolution:
    """Raises `NotANetwork`, `Infeasible` or `Unbounded`, in the program's own names."""
    matrix = program.matrix
    alone = np.bincount(matrix.row)[matrix.row] == 1
    singles, incidence = matrix.select(alone), find_incidence(program, matrix.select(~alone))
    _check_empty_rows(program, options)
    bounds = _arc_bounds(program, incidence, singles)
    whole = _integer_arcs(program, incidence)
    if whole.any():
        bounds = _rounded_inward(bounds, whole)
    try:
        circulation, optimum = _circulate(program, incidence, bounds, options)
    except Infeasible:
        widened = _widened(bounds)
        if all(map(np.array_equal, bounds, widened)):
            raise
        circulation, optimum = _circulate(program, incidence, widened, options)
    except Unbounded:
        _refuse_fractions(program, incidence, bounds, whole)
        raise
    solution = _read_off(program, incidence, singles, circulation, optimum)
    if (solution.value[program.columns.integer] % 1).any():
        _refuse_fractions(program, incidence, bounds, whole)
    return solution


def _check_empty_rows(program: LinearProgram, options: Options) -> None:
    names, lower, upper = program.rows
    empty = np.bincount(program.matrix.row, minlength=len(names)) == 0
    for row in np.flatnonzero(empty & ((lower > 0) | (upper < 0)))[:1]:
        cause = f'constraint "{names[row]}" has no variables, and 0 does not meet it'
        _contradiction(max(lower[row], 0), min(upper[row], 0), cause, options)


def _contradiction(lower: float, upper: float, cause: str, options: Options) -> None:
    """Raise `Infeasible` for a lower bound above an upper one. The proof is a network of one arc."""
    try:
        solve_flow(FlowProblem([0], [1], [0], [lower, -lower], [upper], [upper]), options)
    except Infeasible as proof:
        raise replace(proof, message=f"No solution exists: {cause}.") from None


def _arc_bounds(program: LinearProgram, incidence: Incidence, singles: Matrix) -> Bounds:
    """The bounds of the columns, tightened by the rows of one entry, then those of the activities."""
    implied = _row_bounds(program, singles.row, singles.value)
    activity = _row_bounds(program, incidence.rows, incidence.scale)
    kind = np.result_type(program.columns.lower, program.columns.upper, *implied, *activity)
    lower = np.r_[program.columns.lower, activity.lower].astype(kind)
    upper = np.r_[program.columns.upper, activity.upper].astype(kind)
    np.maximum.at(lower, singles.column, implied.lower)
    np.minimum.at(upper, singles.column, implied.upper)
    return Bounds(lower, upper)


def _row_bounds(program: LinearProgram, rows: Array, divisor: Array) -> Bounds:
    one, other = (
        np.where(abs(divisor) == 1, bound[rows] * np.sign(divisor).astype(int), bound[rows] / divisor)
        for bound in (program.rows.lower, program.rows.upper)
    )
    return Bounds(np.where(divisor > 0, one, other), np.where(divisor > 0, other, one))


def _integer_arcs(program: LinearProgram, incidence: Incidence) -> Array:
    """The integer columns, and the activities that are sums of those alone."""
    integer, matrix = program.columns.integer, program.matrix
    continuous = np.bincount(matrix.row[~integer[matrix.column]], minlength=len(program.rows.names))
    return np.r_[integer, continuous[incidence.rows] == 0]


def _fractional(bound: Array) -> Array:
    floats = bound.astype(float)
    return floats != np.rint(floats)


def _widened(bounds: Bounds) -> Bounds:
    """Bounds that allow for the rounding of floats, so that three thirds make one."""
    lower, upper = (bound.copy() for bound in bounds)
    for bound, outward in ((lower, -ROUNDING), (upper, ROUNDING)):
        inexact = _fractional(bound)
        bound[inexact] += outward * abs(bound[inexact])
    return Bounds(lower, upper)


def _rounded_inward(bounds: Bounds, whole: Array) -> Bounds:
    lower, upper = (bound.copy() for bound in bounds)
    for bound, wide, inward in zip((lower, upper), _widened(bounds), (np.ceil, np.floor), strict=True):
        moved = whole & _fractional(bound)
        bound[moved] = inward(wide[moved].astype(float))
    return Bounds(lower, upper)


def _refuse_fractions(program: LinearProgram, incidence: Incidence, bounds: Bounds, whole: Array) -> None:
    """Whole bounds give a whole optimum. Others, beside integer variables, would need branching."""
    fractional = np.flatnonzero(_fractional(bounds.lower) | _fractional(bounds.upper))
    if not whole[: len(program.columns.names)].any() or not len(fractional):
        return
    cause = "its bound is not a whole number, and the model has both integer and continuous variables."
    row = fractional[-1] - len(program.columns.names)
    if row >= 0:
        raise refusal(program, incidence.rows[row], cause)
    raise NotANetwork(f'Variable "{program.columns.names[fractional[-1]]}" does not fit a network: {cause}')


def _circulate(
    program: LinearProgram, incidence: Incidence, bounds: Bounds, options: Options
) -> tuple[Circulation, FlowSolution]:
    names = program.columns.names
    for arc in np.flatnonzero(bounds.lower > bounds.upper)[:1]:
        name = names[arc] if arc < len(names) else program.rows.names[incidence.rows[arc - len(names)]]
        lower, upper = bounds.lower.item(arc), bounds.upper.item(arc)
        cause = f'"{name}" must be at least {decimal_text(lower)} and at most {decimal_text(upper)}'
        _contradiction(lower, upper, cause, options)
    circulation = _as_circulation(program, incidence, bounds)
    try:
        return circulation, solve_flow(circulation.problem, options)
    except Infeasible as proof:
        raise replace(proof, message=_conflict(program, incidence, proof)) from None
    except Unbounded as proof:
        moving = [names[column] for column in circulation.column[proof.cycle] if column < len(names)]
        message = f"No optimum exists: the objective improves without end along {_listed(moving)}."
        raise replace(proof, message=message) from None


def _conflict(program: LinearProgram, incidence: Incidence, proof: Infeasible) -> str:
    """In a circulation the other side of a cut proves as much, so name the side without the root."""
    inside = np.isin(np.arange(len(incidence.rows) + 1), proof.nodes)
    names = [program.rows.names[row] for row in incidence.rows[inside[:-1] != inside[-1]]]
    return (
        f"No solution exists: within the variables' bounds, {_listed(names)} cannot "
        f"{'all ' * (len(names) > 1)}be met. The gap is {nearest_float(proof.need - proof.limit):.12g}."
    )


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(f'"{name}"' for name in names[:_NAMES_SHOWN]) + f" and {more:,} more" * (more > 0)


def _as_circulation(program: LinearProgram, incidence: Incidence, bounds: Bounds) -> Circulation:
    """An arc needs a lower bound, so a column without one runs backwards, and a free one both ways."""
    backward = bounds.lower == -math.inf
    free = backward & (bounds.upper == math.inf)
    column = np.r_[np.arange(len(free)), np.flatnonzero(free)]
    sign = np.r_[np.where(backward, -1, 1), np.ones(free.sum(), int)]
    lower = np.where(free, 0, np.where(backward, -bounds.upper, bounds.lower))
    capacity = np.where(backward, math.inf, bounds.upper)
    cost = np.r_[program.columns.cost, np.zeros(len(incidence.rows), int)]
    tail, head = incidence.tail[column], incidence.head[column]
    amounts = _as_typed(np.stack([capacity[column], lower[column]]))
    problem = FlowProblem(
        np.where(sign > 0, tail, head),
        np.where(sign > 0, head, tail),
        _as_typed(cost[column] * sign),
        np.zeros(len(incidence.rows) + 1, np.int64),
        amounts[0],
        amounts[1],
        maximize=program.maximize,
    )
    return Circulation(problem, column, sign)


def _as_typed(values: Array) -> Numbers | Array:
    """Floats as the short decimals that someone typed, if they all are such, so that 0.1 + 0.2 is 0.3."""
    values = plain(values)
    typed = None if values.dtype == object else short_decimals(values, 2**MANTISSA_BITS, _DECIMAL_PLACES)
    return values if typed is None else typed


def _read_off(
    program: LinearProgram,
    incidence: Incidence,
    singles: Matrix,
    circulation: Circulation,
    optimum: FlowSolution,
) -> LinearSolution:
    """A row's dual is the reduced cost of its activity."""
    columns, arcs = len(program.columns.names), len(incidence.tail)
    signed = optimum.flow * circulation.sign
    value = signed[:arcs]
    value[circulation.column[arcs:]] += signed[arcs:]
    reduced = (optimum.reduced_cost * circulation.sign)[:arcs].astype(float)
    dual = np.zeros(len(program.rows.names))
    dual[incidence.rows] = reduced[columns:] / incidence.scale
    binding = singles.select(_binding(program, singles, value, reduced))
    dual[binding.row] = reduced[binding.column] / binding.value
    reduced[binding.column] = 0
    offset = ratio(program.offset)
    total = optimum.exact.cost + offset
    cost = total if isinstance(optimum.cost, int) and isinstance(offset, int) else nearest_float(total)
    return LinearSolution(program, cost, value[:columns], reduced[:columns] + 0.0, dual + 0.0, optimum)


def _binding(program: LinearProgram, singles: Matrix, value: Array, reduced: Array) -> Array:
    """The rows of one entry that hold a column back, and so take its reduced cost: at most one each."""
    implied = _row_bounds(program, singles.row, singles.value)
    at = value[singles.column]
    pressure = reduced[singles.column] * (-1 if program.maximize else 1)
    room = np.where(pressure > 0, at - implied.lower, implied.upper - at)
    tight = np.flatnonzero((pressure != 0) & (room <= 2 * ROUNDING * abs(at)))
    return tight[np.unique(singles.column[tight], return_index=True)[1]]
