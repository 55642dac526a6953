"""The functions that pose and solve a problem in one call."""

from typing import Any

import numpy as np

from ettree._stopwatch import now
from simplex._api import short
from simplex._api.solving import solve_since
from simplex._base import InvalidProblem
from simplex._engine.control import Reporter
from simplex._model import AssignmentProblem, FlowProblem, MaxFlowProblem, Names, TransportProblem
from simplex._model.points import distances
from simplex._numbers import Numbers
from simplex._numbers.inputs import read_masses
from simplex._rounds.paired import wish_for
from simplex._solution import AssignmentSolution, FlowSolution, MaxFlowSolution, TransportSolution


def min_cost_flow(
    tail: Any,
    head: Any,
    cost: Any,
    supply: Any,
    capacity: Any = None,
    lower: Any = None,
    *,
    amount: Any = None,
    maximize: bool = False,
    allow_surplus: bool = False,
    allow_shortage: bool = False,
    node_names: Names = None,
    method: str = "simplex",
    sequence: str | None = None,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> FlowSolution:
    """The cheapest flow that meets every node's supply within every arc's bounds.

    Arc `k` runs from node `tail[k]` to node `head[k]`, and carries from `lower[k]` to `capacity[k]` units
    at `cost[k]` each. One number may stand for all arcs. `inf` or None is an unlimited capacity (as is
    the largest int64) or, as a cost, a forbidden arc. `supply` is positive at sources and negative at sinks.

    The supplies must add up to zero, unless `allow_surplus` lets sources keep an excess of supply or
    `allow_shortage` lets sinks go without an excess of demand. Messages use `node_names`.
    With an `amount`, as in `transport`, the supplies and demands are upper limits.
    For the other options and the errors, see `solve`.

    >>> solution = min_cost_flow([0, 0, 1], [1, 2, 2], [1, 5, 2], [4, 0, -4], capacity=[3, None, None])
    >>> solution.cost, solution.flow.tolist()
    (14, [3, 1, 3])
    """
    is_plain = lower is node_names is sequence is time_limit is None and method == "simplex"
    if (
        is_plain
        and progress is maximize is allow_surplus is allow_shortage is False
        and (solution := short.route(tail, head, cost, supply, capacity, amount)) is not None
    ):
        return solution
    started = now()
    problem = FlowProblem(
        tail,
        head,
        cost,
        supply,
        capacity,
        lower,
        amount=amount,
        maximize=maximize,
        allow_surplus=allow_surplus,
        allow_shortage=allow_shortage,
        node_names=node_names,
    )
    return solve_since(started, problem, method, sequence, time_limit, progress)


def transport(
    supply: Any,
    demand: Any,
    cost: Any,
    *,
    amount: Any = None,
    maximize: bool = False,
    allow_shortage: bool = False,
    source_names: Names = None,
    destination_names: Names = None,
    method: str = "simplex",
    sequence: str | None = None,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> TransportSolution:
    """The cheapest plan that ships each destination's demand from the sources' supplies.

    `cost[i][j]` is the cost of one unit from source `i` to destination `j`; `inf` or None forbids that
    route. `cost` may also be `Routes`. Surplus supply stays at the sources. Demand above supply is
    infeasible, unless `allow_shortage`: then all the supply is shipped and some demand goes unmet.

    With an `amount`, the supplies and demands are upper limits. A number ships just that much, "max" the
    most that the routes allow, and "any" whatever gives the best total.
    For the other options and the errors, see `solve`.

    >>> plan = transport([5, 4], [3, 4], [[1, 6], [2, 3]])
    >>> plan.cost, list(plan.shipments), plan.unused.tolist()
    (15, [(0, 0, 3), (1, 1, 4)], [2, 0])
    """
    is_plain = source_names is destination_names is sequence is time_limit is None and method == "simplex"
    if (
        is_plain
        and progress is False
        and (plan := short.transport(supply, demand, cost, amount, maximize, allow_shortage)) is not None
    ):
        return plan
    started = now()
    problem = TransportProblem(
        supply,
        demand,
        cost,
        amount=amount,
        maximize=maximize,
        allow_shortage=allow_shortage,
        source_names=source_names,
        destination_names=destination_names,
    )
    return solve_since(started, problem, method, sequence, time_limit, progress)


def assignment(
    cost: Any,
    *,
    amount: Any = None,
    cost_limit: Any = None,
    maximize: bool = False,
    shape: tuple[int, int] | None = None,
    method: str = "simplex",
    sequence: str | None = None,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> AssignmentSolution:
    """The cheapest pairing of rows with columns that assigns the whole of the smaller side.

    `inf` or None forbids a pair. `cost` may also be `Routes`, with the `shape` of their matrix.

    `amount` asks for a number of pairs, for the most that can be made ("max"), or for those that give the
    best total ("any"). `cost_limit` makes a pair only where it pays: it finds the best sum of
    `cost - cost_limit`. The solution's `cost` is still the plain sum.
    For the other options and the errors, see `solve`.

    >>> pairing = assignment([[4, 1, 3], [2, 0, 5]])
    >>> pairing.cost, pairing.rows.tolist(), pairing.columns.tolist()
    (3, [0, 1], [1, 0])
    """
    is_plain = type(cost) is np.ndarray and method == "simplex" and shape is sequence is time_limit is None
    if is_plain and progress is False:
        if amount is cost_limit is None:
            solution = short.assign(cost, maximize)
        else:
            wish = wish_for(amount, cost_limit, maximize)
            solution = wish and short.assign(cost, maximize, wish)
        if solution is not None:
            return solution
    started = now()
    problem = AssignmentProblem(cost, amount=amount, cost_limit=cost_limit, maximize=maximize, shape=shape)
    return solve_since(started, problem, method, sequence, time_limit, progress)


def max_flow(
    tail: Any,
    head: Any,
    capacity: Any,
    source: Any,
    sink: Any,
    *,
    nodes: int | None = None,
    node_names: Names = None,
    method: str | None = None,
    sequence: str | None = None,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> MaxFlowSolution:
    """The most that can flow from `source` to `sink`, and a minimum cut.

    Arc `k` runs from node `tail[k]` to node `head[k]` and carries up to `capacity[k]`. One number may stand
    for all arcs, and `inf` or None is unlimited. The nodes are 0 to `nodes - 1`, by default up to the
    last one used. `source` and `sink` may each be a list of nodes.

    `method` is "search_trees" (the default), "push_relabel", "simplex" (Goldfarb and Hao's) or "dinic".
    For the other options, see `solve`.

    A path of unlimited arcs raises `Unbounded`. Its `problem` is `MaxFlowProblem.to_network()`, and its
    `cycle` is that path followed by the returning arc.

    >>> solution = max_flow([0, 0, 1], [1, 2, 2], [5, 2, 3], source=0, sink=2)
    >>> solution.value, solution.flow.tolist(), solution.cut.tolist()
    (5, [3, 2, 3], [0, 1])
    """
    started = now()
    problem = MaxFlowProblem(tail, head, capacity, source, sink, nodes=nodes, node_names=node_names)
    return solve_since(started, problem, method, sequence, time_limit, progress)


def transport_points(
    x: Any,
    y: Any,
    supply: Any = None,
    demand: Any = None,
    *,
    amount: Any = None,
    metric: str = "sqeuclidean",
    allow_shortage: bool = False,
    time_limit: float | None = None,
    progress: bool | Reporter = False,
) -> TransportSolution:
    """`transport` from the points `x` to the points `y`, one a row, with their distance as the cost.

    In up to three dimensions the matrix of distances is not held, unless it is small or narrow.
    `metric` is "sqeuclidean", "euclidean", "cityblock" or "chebyshev". Integer coordinates give integer
    costs, except for "euclidean"; otherwise a cost is the distance as computed in float64. With
    "great_circle" a point is a latitude and a longitude in degrees, a cost is in kilometres, and the matrix
    is held. Masses that are left out are equal, and add up to the other side's total, or to 1 if both are.

    >>> plan = transport_points([[0, 0], [4, 0]], [[5, 1], [0, 2]], [3, 1], [1, 3])
    >>> plan.cost, list(plan.shipments)
    (14, [(0, 1, 3), (1, 0, 1)])
    """
    started = now()
    table = distances(x, y, metric)
    supply = _read_weights(supply, "supply", table.shape[0], "x")
    demand = _read_weights(demand, "demand", table.shape[1], "y")
    if supply is None:
        supply = _uniform(table.shape[0], demand)
    if demand is None:
        demand = _uniform(table.shape[1], supply)
    problem = TransportProblem(supply, demand, table, amount=amount, allow_shortage=allow_shortage)
    return solve_since(started, problem, None, None, time_limit, progress)


def _read_weights(data: Any, name: str, count: int, points: str) -> Numbers | None:
    masses = None if data is None else read_masses(data, name)
    if masses is not None and len(masses) != count:
        raise InvalidProblem(f"{name} has {len(masses):,} entries, but {points} has {count:,} points.")
    return masses


def _uniform(count: int, other: Numbers | None) -> Numbers:
    """Equal masses as exact fractions, so that the two sides balance exactly."""
    total = 1 if other is None else other.total()
    share = np.array([total.numerator]).repeat(count)
    return Numbers(
        share if share.dtype == np.int64 else share.astype(object), total.denominator * max(count, 1)
    )
