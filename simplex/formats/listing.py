"""What there is to say about each kind of problem and solution, for reports and JSON alike."""

from functools import singledispatch
from typing import NamedTuple

import numpy as np

from simplex._linear.program import LinearProgram
from simplex._model import AssignmentProblem, MaxFlowProblem, NetworkProblem, Problem, TransportProblem
from simplex._model.amount import ANY, MAX, Amount
from simplex._numbers import Array, Exact, Numbers
from simplex._present.columns import Labels, Table
from simplex._proof.conditions import shown
from simplex._solution import FlowSolution, MaxFlowSolution, Solution, TransportSolution


class Description(NamedTuple):
    """`kind` is for programs and `text` for people."""

    kind: str
    text: str


class Listing(NamedTuple):
    """`objective` is "cost" or "value". The first table holds the answer, and the others its proof."""

    objective: str
    total: Exact | float
    tables: dict[str, Table]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def describe(problem: Problem) -> Description:
    aim = "maximising" if getattr(problem, "maximize", True) else "minimising"
    if isinstance(problem, AssignmentProblem):
        text = "An assignment, {:,} × {:,}, that {}".format(*problem.shape, _pairs_wanted(problem))
        return Description("assignment", f"{text}; {aim} the cost.")
    if isinstance(problem, TransportProblem):
        sides = f"{counted(problem.shape[0], 'source')} to {counted(problem.shape[1], 'destination')}"
        return Description("transport", f"Transport from {sides}; {aim} the cost{_of_amount(problem)}.")
    if isinstance(problem, LinearProgram):
        variables, constraints = len(problem.columns.names), len(problem.rows.names)
        size = f"{counted(variables, 'variable')} and {counted(constraints, 'constraint')}"
        return Description("linear_program", f"A linear program of {size}; {aim} the objective.")
    assert isinstance(problem, NetworkProblem)
    text = f"A network of {counted(problem.nodes, 'node')} and {counted(problem.arcs, 'arc')}; {aim} the"
    if isinstance(problem, MaxFlowProblem):
        source, sink = (", ".join(map(problem.node_name, ends)) for ends in problem._terminals)
        return Description("max_flow", f"{text} flow from {source} to {sink}.")
    return Description("min_cost_flow", f"{text} cost{_of_amount(problem)}.")


def _pairs_wanted(problem: AssignmentProblem) -> str:
    if problem.cost_limit is not None:
        return f"makes the pairs that pay against a limit of {shown(problem.cost_limit)}"
    if isinstance(problem.amount, int):
        return f"makes {counted(problem.amount, 'pair')}"
    wishes: dict[Amount, str] = {MAX: "makes the most pairs", ANY: "makes the pairs that pay"}
    return wishes.get(problem.amount, "pairs the whole smaller side")


def _of_amount(problem: Problem) -> str:
    amount = getattr(problem, "amount", None)
    words = {MAX: "as much as possible", ANY: "whatever pays"}
    return "" if amount is None else f" of shipping {words.get(amount) or shown(amount)}"


@singledispatch
def listing(solution: Solution) -> Listing:
    """That of a linear program has the tables that people read."""
    plan = solution._plan(1)
    return Listing("cost", plan.total, plan.tables)


def arc_table(problem: NetworkProblem, arcs: Array, **columns: Numbers) -> Table:
    """Some arcs of a network, with their entries in columns that cover all its arcs."""
    return {
        "arc": Labels(None, arcs),
        "from": Labels(problem.node_names, problem.tail[arcs]),
        "to": Labels(problem.node_names, problem.head[arcs]),
        **{heading: column[arcs] for heading, column in columns.items()},
    }


@listing.register
def _list_flow(solution: FlowSolution) -> Listing:
    problem, exact = solution.problem, solution.exact
    flows = arc_table(
        problem, np.flatnonzero(exact.flow.values), flow=exact.flow, unit_cost=problem.exact.cost
    )
    nodes: Table = {
        "name": Labels(problem.node_names, np.arange(problem.nodes)),
        "potential": exact.potential,
    }
    if problem.allow_surplus or problem.amount is not None:
        nodes["unused"] = exact.unused
    if problem.allow_shortage or problem.amount is not None:
        nodes["unmet"] = exact.unmet
    return Listing("cost", exact.cost, {"flows": flows, "nodes": nodes})


@listing.register
def _list_plan(solution: TransportSolution) -> Listing:
    problem, exact = solution.problem, solution.exact
    sources = Labels(problem.source_names, np.arange(problem.shape[0]))
    destinations = Labels(problem.destination_names, np.arange(problem.shape[1]))
    tables: dict[str, Table] = {
        "flows": {
            "from": sources[solution.shipments.source],
            "to": destinations[solution.shipments.destination],
            "flow": exact.amount,
            "unit_cost": exact.unit_cost,
        },
        "sources": {"name": sources, "price": exact.supply_price, "unused": exact.unused},
        "destinations": {"name": destinations, "price": exact.demand_price, "unmet": exact.unmet},
    }
    return Listing("cost", exact.cost, tables)


@listing.register
def _list_max_flow(solution: MaxFlowSolution) -> Listing:
    problem, exact = solution.problem, solution.exact
    tables: dict[str, Table] = {
        "flows": arc_table(problem, np.flatnonzero(exact.flow.values), flow=exact.flow),
        "cut_arcs": arc_table(problem, solution.cut_arcs, capacity=problem.exact.capacity),
        "source_side": {"name": Labels(problem.node_names, solution.cut)},
    }
    return Listing("value", exact.value, tables)
