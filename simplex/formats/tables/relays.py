"""A matrix with the same places on both sides, through which goods may be meant to pass."""

import numpy as np

from simplex._model import AssignmentProblem, FlowProblem, TransportProblem
from simplex._numbers import sums_by
from simplex.errors import InvalidProblem
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import quoted


def with_relays(problem: TransportProblem, context: Context) -> FlowProblem | TransportProblem:
    """A place with neither supply nor demand is of use only to pass through, so it raises the question."""
    layout = context.options.layout
    supply = dict(zip(problem.source_names or (), problem.supply.tolist(), strict=True))
    demand = dict(zip(problem.destination_names or (), problem.demand.tolist(), strict=True))
    if layout == "network":
        return _merged(problem, [*supply, *demand])
    shared = [name for name in supply if name in demand]
    if layout is None and not isinstance(problem, AssignmentProblem):
        for name in (name for name in shared if not supply[name] and not demand[name]):
            raise InvalidProblem(
                f"{context.grids[0].file}: {quoted(name)} is a row and a column, "
                "with no supply or demand. Give "
                "--layout network if goods may pass through places, or --layout transport if they may not."
            )
        if not all(map(str.isdigit, shared)):
            context.notes.append(
                "Goods go straight to their destinations; --layout network lets them pass through."
            )
    return problem


def _merged(problem: TransportProblem, ends: list[str]) -> FlowProblem:
    """The network in which a row and a column of the same name are one place."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(ends))}
    place, apart = np.array([numbers[name] for name in ends]), problem.to_network()
    tail, head = place[apart.tail], place[apart.head]
    return FlowProblem(
        tail[tail != head],
        head[tail != head],
        apart.exact.cost[tail != head],
        sums_by(place, apart.exact.supply, len(numbers)),
        maximize=problem.maximize,
        allow_surplus=True,
        allow_shortage=problem.allow_shortage,
        node_names=list(numbers),
    )
