"""From the ways in which people write a flow down to an amount for each arc."""

from dataclasses import replace
from typing import Any

import numpy as np

from simplex._model import CostTable, FlowProblem, Shipments, TransportProblem
from simplex._numbers import Array, Numbers, aligned, sums_by
from simplex._numbers.inputs import read_indices, read_numbers, read_vector, whole_as_integers
from simplex._proof.conditions import shown
from simplex.errors import InvalidProblem


def place_flow(
    problem: FlowProblem | TransportProblem, flow: Any, ends: tuple[Any, Any] | None
) -> tuple[FlowProblem, Numbers, list[str]]:
    """A network with the arcs that matter, the flow on each, and a sentence for each amount with no arc."""
    if isinstance(flow, Shipments):
        flow, ends = flow.amount, (flow.source, flow.destination)
    amounts = whole_as_integers(read_numbers(flow, "flow"))
    if isinstance(problem, FlowProblem):
        kinds, counts, offset = ("node", "node"), (problem.nodes, problem.nodes), 0
    else:
        kinds, counts, offset = ("source", "destination"), problem.shape, problem.shape[0]
        if ends is None and len(amounts.shape) == 2:
            if amounts.shape != problem.shape:
                raise InvalidProblem(f"flow has the shape {amounts.shape}, but cost has {problem.shape}.")
            rows, columns = np.nonzero(amounts.values)
            amounts, ends = amounts[rows, columns], (rows, columns)
    if ends is None:
        network = problem.to_network()
        return network, read_vector(amounts, "flow", network.arcs), []

    amounts = read_vector(amounts, "flow")
    tail, head = (
        read_indices(ends[side], f"ends[{side}]", counts[side], kinds[side], len(amounts)) for side in (0, 1)
    )
    if isinstance(problem, TransportProblem) and isinstance(problem.exact.cost, CostTable):
        cells = np.unique(np.stack((tail, head)), axis=1)
        network = problem.to_network(problem.exact.cost.routes_at(cells[0], cells[1]))
    else:
        network = problem.to_network()
    return network, *_by_pairs(network, tail, head + offset, amounts)


def _by_pairs(network: FlowProblem, tail: Array, head: Array, amounts: Numbers) -> tuple[Numbers, list[str]]:
    if np.array_equal(tail, network.tail) and np.array_equal(head, network.head):
        return amounts, []
    pairs, pair_of_arc = np.unique(network._pair_keys(network.tail, network.head), return_inverse=True)
    keys = network._pair_keys(tail, head)
    known = np.isin(keys, pairs)
    strays = [
        f"There is no arc from {network.node_name(tail[k])} to {network.node_name(head[k])}"
        f" for a flow of {shown(amounts.item(k))}."
        for k in np.flatnonzero(~known & (amounts.values != 0)).tolist()
    ]
    totals = sums_by(np.searchsorted(pairs, keys[known]), amounts[known], len(pairs))
    return _spread(network, pair_of_arc, totals), strays


def _spread(network: FlowProblem, pair_of_arc: Array, totals: Numbers) -> Numbers:
    """Give each pair's arcs their lower bounds, then fill them cheapest first. The last takes the rest."""
    data, flow = network.exact, totals[pair_of_arc]
    shared = np.flatnonzero(np.bincount(pair_of_arc)[pair_of_arc] > 1)
    if not len(shared):
        return flow
    cost = (-data.cost if network.maximize else data.cost)[shared]
    barred = np.zeros(len(shared), bool) if cost.missing is None else cost.missing
    by_cost = np.argsort(cost.filled(0), kind="stable")
    order = by_cost[np.lexsort((~barred[by_cost], pair_of_arc[shared[by_cost]]))]
    arcs, barred = shared[order], barred[order]
    capacity = Numbers.absent(len(arcs)) if data.capacity is None else data.capacity[arcs]
    lower = Numbers(np.zeros(len(arcs), np.int64)) if data.lower is None else data.lower[arcs]
    (values, least, most), denominator = aligned(flow, lower, capacity)
    values, least = values.astype(object), np.where(barred, 0, least).astype(object)
    room = np.where(barred, 0, most - least)
    open_ended = ~barred & (np.False_ if capacity.missing is None else capacity.missing)
    for group in np.split(np.arange(len(arcs)), np.flatnonzero(np.diff(pair_of_arc[arcs])) + 1):
        left = values[arcs[group[0]]] - least[group].sum()
        for k in group.tolist():
            extra = left if k == group[-1] else max(left if open_ended[k] else min(left, room[k]), 0)
            values[arcs[k]] = least[k] + extra
            left -= extra
    return replace(flow, values=values, denominator=denominator)
