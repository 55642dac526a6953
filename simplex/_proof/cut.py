"""The proof that no flow exists: nodes that need more than their arcs can carry."""

import numpy as np

from simplex._base import VerificationError
from simplex._model import CostTable, FlowProblem, TransportProblem
from simplex._model.balance import cut_amounts
from simplex._numbers import Array, Exact
from simplex._proof.conditions import shown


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


def _checked_cut(problem: FlowProblem | TransportProblem, nodes: Array, sending: bool) -> tuple[Exact, Exact]:
    if isinstance(problem, TransportProblem) and isinstance(problem.exact.cost, CostTable):
        network = _crossing_network(problem, problem.exact.cost, nodes, sending)
    else:
        network = problem.to_network()
    need, limit = cut_amounts(network, nodes, sending)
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
