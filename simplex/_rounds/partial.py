"""The way of a partial plan: its amount is settled first, and then it is solved as any other problem."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from simplex._engine.methods import Options
from simplex._model import FlowProblem, MaxFlowProblem, TransportProblem
from simplex._model.amount import ANY, MAX
from simplex._model.balance import allowance, cut_amounts, most_across
from simplex._numbers import Array, Exact, Numbers, joined
from simplex._rounds.network import solve_network
from simplex._rounds.results import Cut, Cycle, Deferred, Found, Optimum, Shortfall

_Problem = TypeVar("_Problem", FlowProblem, TransportProblem)


class Most(NamedTuple):
    """The most that can be shipped, and the nodes behind a cut of `network` that lets no more through."""

    network: FlowProblem
    amount: Exact
    cut: Array


def solve_partly(
    problem: _Problem,
    options: Options,
    solve: Callable[[_Problem, Options], Found],
    find_most: Callable[[_Problem, Options], Most | Shortfall],
) -> Found:
    """`solve` takes any amount but "max"."""
    amount, failure = problem.amount, None
    if amount is None or amount == ANY:
        return solve(problem, options)
    if not isinstance(amount, str) and amount <= min(problem._totals()):
        failure = solve(problem._asking(amount), options)
        if not isinstance(failure, Shortfall):
            return failure
    most = find_most(problem, options)
    if isinstance(most, Shortfall):
        return most._replace(sides=[[_cut(most.network, *cuts[0][:2])] for cuts in most.sides])
    if isinstance(amount, str) or 0 < amount - most.amount <= allowance(most.network):
        found = solve(problem._asking(most.amount), options)
        return (
            found._replace(cut=most.cut) if isinstance(found, Optimum | Deferred) and amount == MAX else found
        )
    if failure is not None and amount < most.amount:  # lower bounds force more
        return failure
    return Shortfall(most.network, [[_cut(most.network, most.cut, True)]], most.amount)


def _cut(network: FlowProblem, nodes: Array, sending: bool) -> Cut:
    need, limit = cut_amounts(network, nodes, sending)
    assert limit is not None
    return Cut(nodes, sending, need, limit)


def most_in_network(problem: FlowProblem, options: Options) -> Most | Shortfall:
    options = Options(None, None, options.control)
    cut = (
        _cut_by_max_flow(problem, options) if problem.exact.lower is None else _cut_by_gain(problem, options)
    )
    if isinstance(cut, Shortfall):
        return cut._replace(network=problem)
    amount = most_across(problem, cut)
    assert amount is not None
    return Most(problem, amount, cut)


def _cut_by_max_flow(problem: FlowProblem, options: Options) -> Array:
    from simplex._rounds.max_flow import solve_maximum  # other solves start sooner without it

    (cost, supply, capacity, _), source, sink = problem.exact, problem.nodes, problem.nodes + 1
    ends, arcs = np.flatnonzero(supply.values), slice(None) if cost.missing is None else ~cost.missing
    is_source, given = supply.values[ends] > 0, Numbers.absent(problem.arcs) if capacity is None else capacity
    tail = np.concatenate((problem.tail[arcs], np.where(is_source, source, ends)), dtype=np.int32)
    head = np.concatenate((problem.head[arcs], np.where(is_source, ends, sink)), dtype=np.int32)
    room = joined(given[arcs], abs(supply[ends])).as_integers()  # floats would be solved only nearly
    found = solve_maximum(
        MaxFlowProblem._of(tail, head, room, source, sink, sink + 1), options._replace(method="push_relabel")
    )
    assert not isinstance(found, Cycle)
    return np.flatnonzero(found[1][:source])


def _cut_by_gain(problem: FlowProblem, options: Options) -> Array | Shortfall:
    """Where the arcs cost nothing and each unit shipped gains 1, the keeper's potential marks the cut."""
    free = Numbers(np.zeros(problem.arcs, np.int64), missing=problem.exact.cost.missing)
    gaining = problem._with(problem.exact._replace(cost=free))
    gaining.amount, gaining.cost_limit, gaining.maximize = ANY, 1, False
    found = solve_network(gaining, options)
    assert not isinstance(found, Cycle)
    return found if isinstance(found, Shortfall) else np.flatnonzero(found.potential.numbers().values <= 0)
