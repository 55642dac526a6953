"""Whether a sheet's tables state the same problem as its model."""

from collections import Counter

import numpy as np

from simplex._api.solving import solve
from simplex._linear.program import LinearProgram
from simplex._model import FlowProblem, Problem, TransportProblem
from simplex._numbers import Array, Numbers, nearest_float
from simplex.errors import Infeasible, InvalidProblem, Unbounded

_DIGITS = 13
"""Those that must agree between a formula that is calculated here and its saved result."""


def has_same_data(tables: FlowProblem | TransportProblem, program: LinearProgram) -> bool:
    """Whether the decisions are the routes, and the constraints are the amounts of places and no more."""
    network = tables if isinstance(tables, FlowProblem) else tables.to_network()
    data, columns = network.exact, program.columns
    net = _floats(data.supply.toarray())
    supply, demand = net[net > 0].sum(), -net[net < 0].sum()
    most = supply if tables is network else min(net.max(), -net.min())
    lower, upper = _filled(data.lower, network.arcs, 0), _filled(data.capacity, network.arcs, np.inf)
    cost = _floats(data.cost.toarray())
    routes = _routes(cost, lower, np.where(np.isinf(cost), 0, upper), most)
    decisions = _routes(_floats(columns.cost), _floats(columns.lower), _floats(columns.upper), most)
    low, high = _floats(program.rows.lower), _floats(program.rows.upper)
    limits = np.abs(np.where(np.isinf(low), high, low))
    required = limits[(low > 0) | (high < 0)].sum()
    return (
        routes == decisions
        and not program.offset
        and Counter(map(_rounded, limits)) <= Counter(map(_rounded, np.abs(net)))
        and len(set(map(_rounded, (supply, demand, required)))) < 3
    )


def has_same_optimum(tables: Problem, program: LinearProgram) -> bool:
    """Or neither has one, for the same reason."""
    try:
        return _outcome(tables) == _outcome(program)
    except InvalidProblem:
        return False


def _outcome(problem: Problem) -> object:
    try:
        return _rounded(nearest_float(solve(problem).cost))
    except (Infeasible, Unbounded) as failure:
        return isinstance(failure, Infeasible)


def _routes(cost: Array, lower: Array, upper: Array, most: float) -> Counter[tuple[str, ...]]:
    """A closed route is none, and a capacity that nothing could fill is none either."""
    rows = np.column_stack([cost + 0.0, lower + 0.0, np.minimum(upper, most)])[upper != 0]
    return Counter(tuple(map(_rounded, row)) for row in rows.tolist())


def _filled(numbers: Numbers | None, count: int, default: float) -> Array:
    return np.full(count, float(default)) if numbers is None else _floats(numbers.toarray())


def _floats(values: Array) -> Array:
    return np.array(list(map(nearest_float, values)) if values.dtype == object else values, float)


def _rounded(number: float) -> str:
    return f"{number:.{_DIGITS}g}"
