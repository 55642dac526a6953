"""Linear programs to and from PuLP's models, on PuLP 3 and PuLP 4."""

import enum
import math
from itertools import chain, pairwise
from operator import attrgetter

import numpy as np
import pulp

from simplex._linear.numbers import plain
from simplex._linear.program import Columns, LinearProgram, Matrix, Rows, conventional
from simplex._numbers import Array
from simplex.errors import NotANetwork

PULP_4 = hasattr(pulp, "LpSolveStats")

Variables = list[pulp.LpVariable]
Constraints = list[pulp.LpConstraint]


class Status(enum.IntEnum):
    """PuLP's codes, which its two versions name differently. Only PuLP 4 has `TIME_LIMIT`."""

    OPTIMAL = 1
    NOT_SOLVED = 0
    INFEASIBLE = -1
    UNBOUNDED = -2
    UNDECIDED = -3
    TIME_LIMIT = -4


def from_model(model: pulp.LpProblem) -> tuple[LinearProgram, Variables, Constraints]:
    """A model's program, with the variables and the constraints that its columns and rows stand for."""
    if model.has_sos() if PULP_4 else model.sos1 or model.sos2:
        raise NotANetwork("A model with special ordered sets is not a network.")
    constraints = model.constraints()
    objective = pulp.lpSum([]) if model.objective is None else model.objective
    lines = [_terms(line) for line in (objective, *constraints)]
    row = np.repeat(np.arange(-1, len(constraints)), [len(line[0]) for line in lines])
    mentions, coefficients = (list(chain.from_iterable(part)) for part in zip(*lines, strict=True))
    variables, place = _distinct(mentions + (model.variables() if PULP_4 else model._variables))
    column, value = place[: len(mentions)], plain(coefficients)
    cost = np.zeros(len(variables), value.dtype)
    cost[column[row < 0]] = value[row < 0]
    matrix = Matrix(row, column, value).select((row >= 0) & (value != 0))
    columns = Columns(
        [variable.name for variable in variables],
        cost,
        plain([-math.inf if low is None else low for low in map(attrgetter("lowBound"), variables)]),
        plain([math.inf if high is None else high for high in map(attrgetter("upBound"), variables)]),
        np.array([variable.cat == pulp.LpInteger for variable in variables], bool),
    )
    maximize, offset = model.sense == pulp.LpMaximize, plain([objective.constant]).item()
    rows = conventional(_rows(model, constraints))
    return LinearProgram(conventional(columns), rows, matrix, maximize, offset), variables, constraints


def _terms(line: pulp.LpAffineExpression) -> tuple[Variables, list[float]]:
    """The variables and the coefficients of an objective or a constraint."""
    if not PULP_4:
        return line.keys(), line.values()
    terms = line.items()
    return [variable for variable, _ in terms], [coefficient for _, coefficient in terms]


def _distinct(mentions: Variables) -> tuple[Variables, Array]:
    """The variables, and each mention's place among them. PuLP 4 makes a new object for every mention."""
    keys = np.fromiter(map(attrgetter("id") if PULP_4 else id, mentions), np.int64, len(mentions))
    _, first, place = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)  # addresses differ from run to run, and ties must not
    return [mentions[index] for index in first[order].tolist()], np.argsort(order)[place]


def _rows(model: pulp.LpProblem, constraints: Constraints) -> Rows:
    names = [constraint.name for constraint in constraints] if PULP_4 else list(model._constraints)
    side = 0 - plain([constraint.constant for constraint in constraints])
    sense = np.array([constraint.sense for constraint in constraints], int)
    lower = np.where(sense == pulp.LpConstraintLE, -math.inf, side)
    return Rows(names, lower, np.where(sense == pulp.LpConstraintGE, math.inf, side))


def to_model(program: LinearProgram) -> tuple[pulp.LpProblem, Variables]:
    """A model with plain names and without the program's offset, and its variables in order."""
    model = pulp.LpProblem("ettree", pulp.LpMaximize if program.maximize else pulp.LpMinimize)
    columns, rows, matrix = program.columns, program.rows, program.matrix
    kinds = np.where(columns.integer, pulp.LpInteger, pulp.LpContinuous).tolist()
    bounds = zip(_finite(columns.lower), _finite(columns.upper), kinds, strict=True)
    variables = [model.add_variable(f"x{index}", *bound) for index, bound in enumerate(bounds)]
    model.setObjective(_expression(variables, np.arange(len(variables)), columns.cost))

    nothing = 1 * model.add_variable("nothing", 0, 0)  # CBC calls any matrix without entries feasible
    matrix = matrix.select(np.argsort(matrix.row, kind="stable"))
    starts = np.searchsorted(matrix.row, np.arange(len(rows.names) + 1)).tolist()
    for span, lower, upper in zip(pairwise(starts), _finite(rows.lower), _finite(rows.upper), strict=True):
        terms = _expression(variables, matrix.column[slice(*span)], matrix.value[slice(*span)]) or nothing
        if lower is not None:
            model.addConstraint(terms == lower if lower == upper else terms >= lower)
        if upper is not None and upper != lower:
            model.addConstraint(terms <= upper)
    return model, variables


def _finite(bounds: Array) -> list[float | None]:
    return [bound if math.isfinite(bound) else None for bound in bounds.astype(float).tolist()]


def _expression(variables: Variables, columns: Array, coefficients: Array) -> pulp.LpAffineExpression:
    terms = list(zip(map(variables.__getitem__, columns.tolist()), map(float, coefficients), strict=True))
    return pulp.LpAffineExpression.from_list(terms) if PULP_4 else pulp.LpAffineExpression(terms)
