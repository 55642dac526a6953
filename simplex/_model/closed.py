"""A partial flow problem as an ordinary one, with two more nodes."""

from dataclasses import replace

import numpy as np

from simplex._model.amount import beside
from simplex._model.network import FlowData, FlowProblem
from simplex._numbers import Numbers, joined


def closed(problem: FlowProblem) -> FlowProblem:
    """For an amount that is a number or "any". The problem's own nodes and arcs come first.

    The *keeper* takes what the sources do not ship, and the *giver*, the last node, makes up what the sinks
    lack. A free amount goes from the giver to the keeper too, by the last arc.
    """
    (cost, supply, capacity, lower), keeper, giver = problem.exact, problem.nodes, problem.nodes + 1
    amount, (offered, wanted) = problem.amount, problem._totals()
    shipped, is_free = (0, True) if amount is None or isinstance(amount, str) else (amount, False)
    nodes = np.flatnonzero(supply.values)
    is_source, count = supply.values[nodes] > 0, len(nodes) + is_free
    tail = np.concatenate((problem.tail, np.where(is_source, nodes, giver), np.full(int(is_free), giver)))
    head = np.concatenate((problem.head, np.where(is_source, keeper, nodes), np.full(int(is_free), keeper)))
    # A node may keep no more than its own supply. That needs saying only if other flow can reach it.
    entered, left = np.full((2, problem.nodes), lower is not None and lower.values.min() < 0)
    entered[problem.head] = left[problem.tail] = True
    reached = np.where(is_source, entered[nodes], left[nodes])
    if capacity is not None or reached.any():
        own = replace(abs(supply[nodes]), missing=~reached)
        given = Numbers.absent(problem.arcs) if capacity is None else capacity
        capacity = joined(given, own, Numbers.absent(int(is_free)))
    bypass = [beside(-(problem.cost_limit or 0), cost)] * is_free
    data = FlowData(
        joined(padded(cost, len(nodes)), *bypass),
        joined(supply, beside(shipped - offered, supply), beside(wanted - shipped, supply)),
        capacity,
        None if lower is None else padded(lower, count),
    )
    network = problem._with(data, tail.astype(np.int32), head.astype(np.int32))
    network.amount = network.cost_limit = network.node_names = None
    return network


def padded(numbers: Numbers, zeros: int) -> Numbers:
    return joined(numbers, Numbers(np.zeros(zeros, numbers.values.dtype), numbers.denominator))
