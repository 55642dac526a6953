"""Finishing a table that the engine has left unproved: exact solves on a few cells, until no other pays.

That is for numbers that two floats cannot hold, and for tables without a plan. A cut proves that there is
none once no cell crosses it.
"""

import numpy as np

from simplex._engine.contract import BASIC, ROOT, Forest
from simplex._engine.methods import Options
from simplex._engine.slack import SavedBasis
from simplex._numbers import Array
from simplex._rounds.forest import cells_of
from simplex._rounds.network import solve_network
from simplex._rounds.partial import Most, most_in_network
from simplex._rounds.pricing import Pricer
from simplex._rounds.results import Cut, Optimum, Shortfall

_MOST_CUTS = 50  # each takes a pass over the table, and may mend no more than one line


def solve(pricer: Pricer, start: Forest, options: Options) -> Optimum | Shortfall | None:
    """None where it takes all the cells to tell: past floats' range, or after many cuts."""
    problem, (cells, basis), cuts = pricer.problem, _first_cells(pricer, start), 0
    while cuts < _MOST_CUTS:
        routes = pricer.table.routes_at(*np.divmod(cells, problem.shape[1]))
        found = solve_network(problem.to_network(routes), options, basis)
        if isinstance(found, Optimum):
            more = pricer.paying(found.potential.numbers(), pricer.margin(found.cost), cells)
            if more is None or not len(more):
                return None if more is None else found
            basis = found.basis or basis
        else:
            assert isinstance(found, Shortfall)  # a table has no cycles
            more, closed = _mending_cells(found.sides, pricer)
            if not len(more):
                return found._replace(sides=[[cut] for cut in closed])
            cuts += 1
        cells = np.concatenate([cells, more])
    return None


def most(pricer: Pricer, options: Options) -> Most | None:
    """By maximum flows on ever more cells, until none crosses the cut. None after many cuts."""
    problem, lines = pricer.problem, sum(pricer.problem.shape)
    cells = pricer.crossing(np.arange(lines) < problem.shape[0])
    for _ in range(_MOST_CUTS):
        routes = pricer.table.routes_at(*np.divmod(cells, problem.shape[1]))
        found = most_in_network(problem.to_network(routes), options)
        assert isinstance(found, Most)  # a table has no lower bounds
        if not len(more := pricer.crossing(np.isin(np.arange(lines), found.cut))):
            return found
        cells = np.concatenate([cells, more])
    return None


def _first_cells(pricer: Pricer, start: Forest) -> tuple[Array, SavedBasis | None]:
    """The forest's, those near it, and the heaviest row and column, to route any mass that it missed."""
    (height, width), (supply, demand, _), parent = pricer.problem.shape, pricer.problem.exact, start.parent
    _, rows, columns = cells_of(parent, (height, width))
    basic, near = (
        rows * width + columns,
        pricer.near(np.nan_to_num(start.high[: height + width], posinf=0, neginf=0)),
    )
    cross = (
        supply.values.argmax() * width + np.arange(width),
        np.arange(height) * width + demand.values.argmax(),
    )
    on_slack = (parent[:-1] == len(parent) - 1) | (np.arange(len(parent) - 1) == parent[-1])
    basis = SavedBasis(np.full(len(basic), BASIC, np.int8), on_slack.astype(np.int8) * BASIC, parent == ROOT)
    cells = np.concatenate([basic, np.setdiff1d(np.concatenate([near, *cross]), basic)])
    return cells, basis if pricer.problem.amount is None else None


def _mending_cells(sides: list[list[Cut]], pricer: Pricer) -> tuple[Array, list[Cut]]:
    """Cells that cross some cuts, and for each side a cut that none crosses."""
    closed, crossing = [], [np.empty(0, np.intp)]
    for cuts in sides:
        for cut in cuts:
            behind = np.full(sum(pricer.problem.shape), not cut.sending)
            behind[cut.nodes] = cut.sending
            if not len(cells := pricer.crossing(behind)):
                closed.append(cut)
                break
        else:
            crossing.append(cells)
    return np.unique(np.concatenate(crossing)), closed
