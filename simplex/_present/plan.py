"""A solution as the few tables that a planner reads."""

from dataclasses import dataclass, replace

import numpy as np

from simplex._model import (
    AssignmentProblem,
    ExactFlow,
    ExactMaxFlow,
    ExactPlan,
    FlowProblem,
    MaxFlowProblem,
    Names,
    Problem,
    Shipments,
    TransportProblem,
)
from simplex._numbers import Array, Exact, Numbers, linear_sum, magnitude, nearest_float, widened
from simplex._present.columns import Column, Labels, Table


@dataclass
class Plan:
    """`objective` says what `total` is. The first table is the answer, and the others go with it.

    The functions that make one number the places without names from `first`: 1 in files, 0 in Python.
    """

    problem: Problem
    objective: str
    total: Exact | float
    tables: dict[str, Table]
    exact: ExactFlow | ExactPlan | ExactMaxFlow | None = None
    shipments: Shipments | None = None

    @property
    def answer(self) -> Table:
        return next(iter(self.tables.values()))

    def left_over(self) -> dict[str, Exact | float]:
        """The totals of unused supply and unmet demand, where there is any."""
        totals = {}
        for heading, caption in (("unused", "Unused supply"), ("unmet", "Unmet demand")):
            for column in (table.get(heading) for table in self.tables.values()):
                if isinstance(column, Numbers) and column.values.any():
                    totals[caption] = float(column.total()) if column.is_float else column.total()
        return totals


def row_count(table: Table) -> int:
    return len(next(iter(table.values())))


def title(name: str) -> str:
    """The name of a table or a column, as it is shown."""
    return name.replace("_", " ").capitalize()


def _costed(
    problem: FlowProblem | TransportProblem, exact: ExactFlow | ExactPlan, tables: dict[str, Table]
) -> Plan:
    costs = next(iter(tables.values()))["cost"]
    total = nearest_float(exact.cost) if isinstance(costs, Numbers) and costs.epsilon else exact.cost
    return Plan(problem, "Total gain" if problem.maximize else "Total cost", total, _rounded(tables), exact)


def _rounded(tables: dict[str, Table]) -> dict[str, Table]:
    """Results of float data as floats, not as binary fractions of fifty digits."""

    def plain(column: Column) -> Column:
        if isinstance(column, Labels) or not column.epsilon:
            return column
        return Numbers(column.toarray().astype(np.float64), 1, column.missing, column.epsilon)

    return {name: {key: plain(column) for key, column in table.items()} for name, table in tables.items()}


def _labels(names: Names, count: int, first: int) -> Labels:
    return Labels(range(first, first + count) if names is None else names, np.arange(count))


def product(one: Numbers, other: Numbers) -> Numbers:
    one, other = one.as_integers(), other.as_integers()
    reach = max(magnitude(one.values), 1) * max(magnitude(other.values), 1)
    values = widened(one.values, reach) * widened(other.values, reach)
    return Numbers(values, one.denominator * other.denominator, None, max(one.epsilon, other.epsilon))


def transport_plan(problem: TransportProblem, exact: ExactPlan, shipments: Shipments, first: int) -> Plan:
    sources = _labels(problem.source_names, problem.shape[0], first)
    destinations = _labels(problem.destination_names, problem.shape[1], first)
    routes: Table = {"from": sources[shipments.source], "to": destinations[shipments.destination]}
    tabulate = _assignment if isinstance(problem, AssignmentProblem) else _transport
    return replace(
        _costed(problem, exact, tabulate(problem, exact, routes, sources, destinations)), shipments=shipments
    )


def _transport(
    problem: TransportProblem, exact: ExactPlan, routes: Table, sources: Labels, destinations: Labels
) -> dict[str, Table]:
    given, cost = problem.exact, product(exact.amount, exact.unit_cost)
    return {
        "shipments": routes | {"amount": exact.amount, "unit_cost": exact.unit_cost, "cost": cost},
        "sources": {
            "source": sources,
            "supply": given.supply,
            "shipped": linear_sum(given.supply, -exact.unused),
            "unused": exact.unused,
            "shadow_price": exact.supply_price,
        },
        "destinations": {
            "destination": destinations,
            "demand": given.demand,
            "received": linear_sum(given.demand, -exact.unmet),
            "unmet": exact.unmet,
            "shadow_price": exact.demand_price,
        },
    }


def _assignment(
    problem: TransportProblem, exact: ExactPlan, routes: Table, rows: Labels, columns: Labels
) -> dict[str, Table]:
    return {
        "pairs": routes | {"cost": exact.unit_cost},
        "unassigned_rows": {"unassigned": rows[exact.unused.values != 0]},
        "unassigned_columns": {"unassigned": columns[exact.unmet.values != 0]},
    }


def _arcs(problem: FlowProblem | MaxFlowProblem, flow: Numbers, arcs: Array, first: int) -> Table:
    places, capacity = _labels(problem.node_names, problem.nodes, first), problem.exact.capacity
    table: Table = {
        "from": places[problem.tail[arcs]],
        "to": places[problem.head[arcs]],
        "amount": flow[arcs],
    }
    return table if capacity is None else table | {"capacity": capacity[arcs]}


def network_plan(problem: FlowProblem, exact: ExactFlow, first: int) -> Plan:
    used, net = np.flatnonzero(exact.flow.values), problem.exact.supply
    unit_cost = problem.exact.cost[used]
    costs: Table = {"unit_cost": unit_cost, "cost": product(exact.flow[used], unit_cost)}
    places: Table = {
        "place": _labels(problem.node_names, problem.nodes, first),
        "supply": net.positive_part(),
        "unused": exact.unused,
        "demand": (-net).positive_part(),
        "unmet": exact.unmet,
        "shadow_price": exact.potential,
    }
    return _costed(
        problem, exact, {"shipments": _arcs(problem, exact.flow, used, first) | costs, "places": places}
    )


def max_flow_plan(problem: MaxFlowProblem, exact: ExactMaxFlow, cut_arcs: Array, first: int) -> Plan:
    listed = {"shipments": np.flatnonzero(exact.flow.values), "minimum_cut": cut_arcs}
    tables = {name: _arcs(problem, exact.flow, arcs, first) for name, arcs in listed.items()}
    value = nearest_float(exact.value) if exact.flow.epsilon else exact.value
    return Plan(problem, "Maximum flow", value, _rounded(tables), exact)
