"""The proof that no flow exists, or no greater one: nodes that need more than their arcs can carry."""

import numpy as np

from simplex._base import InvalidProblem, VerificationError
from simplex._model import CostTable, FlowProblem, TransportProblem
from simplex._model.balance import cut_amounts, most_across
from simplex._numbers import Array, Exact
from simplex._numbers.inputs import read_indices
from simplex._proof.conditions import Conditions, shown


def verify_cut(
    problem: FlowProblem | TransportProblem,
    nodes: Array,
    sending: bool,
    amounts: tuple[Exact, Exact],
    senders: Array,
) -> None:
    """`amounts` are the need and the limit of `nodes`. `senders` are a second cut, or the same."""
    need, limit = _checked_cut(problem, nodes, sending)
    if (need, limit) != amounts:
        raise VerificationError(f"The nodes need {shown(need)} and their arcs allow {shown(limit)}.")
    if not np.array_equal(senders, nodes):
        _checked_cut(problem, senders, True)


def verify_most(problem: FlowProblem | TransportProblem, nodes: Array, flow: Conditions) -> None:
    """That no more can be shipped, since the cut round these nodes lets no more through."""
    try:
        nodes = read_indices(nodes, "cut", problem._places, "node")
    except InvalidProblem as error:
        raise VerificationError(str(error)) from None
    most = most_across(_network_for(problem, nodes, True), nodes)
    if most is None:
        raise VerificationError("An arc without a capacity crosses the cut.")
    if not flow.ships(most):
        raise VerificationError(f"In all {shown(flow.shipped)} is shipped, but the cut allows {shown(most)}.")


def _network_for(problem: FlowProblem | TransportProblem, nodes: Array, sending: bool) -> FlowProblem:
    if isinstance(problem, TransportProblem) and isinstance(problem.exact.cost, CostTable):
        return _crossing_network(problem, problem.exact.cost, nodes, sending)
    return problem.to_network()


def _checked_cut(problem: FlowProblem | TransportProblem, nodes: Array, sending: bool) -> tuple[Exact, Exact]:
    need, limit = cut_amounts(_network_for(problem, nodes, sending), nodes, sending)
    if limit is None:
        raise VerificationError("An arc without a capacity crosses the cut.")
    if need <= limit:
        raise VerificationError(f"The nodes need {shown(need)}, and their arcs allow {shown(limit)}.")
    return need, limit


def _crossing_network(
    problem: TransportProblem, table: CostTable, nodes: Array, sending: bool
) -> FlowProblem:
    """The table's network with one allowed cell that crosses the cut, if it has any, and no other."""
    sources = problem.shape[0]
    behind = np.full(sum(problem.shape), not sending)
    behind[nodes] = sending
    crossing = np.empty((0, 2), np.intp)
    for start, block in table.blocks() if behind[:sources].any() and not behind[sources:].all() else ():
        across = behind[start : start + len(block), None] & ~behind[sources:]
        crossing = np.argwhere(across if block.missing is None else across & ~block.missing)[:1]
        crossing[:, 0] += start
        if len(crossing):
            break
    return problem.to_network(table.routes_at(crossing[:, 0], crossing[:, 1]))
