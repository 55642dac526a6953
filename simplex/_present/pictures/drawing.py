"""What every picture is drawn from, and the look that they share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simplex._base import InvalidProblem
from simplex._model import Distances, TransportProblem
from simplex._numbers import Array, Numbers, decimal_text
from simplex._present.columns import Labels
from simplex._present.plan import Plan
from simplex._present.terminal_text import short_name

PALETTE = ("#3b7dd8", "#f08c2e", "#3aa876", "#9467bd", "#d9587b", "#2aa7b8", "#a9793f", "#8a9a2b")
INK, FAINT, WARNING = "#2b3440", "#c5cbd3", "#c8372d"

Spot = tuple[float, float]


@dataclass
class Flows:
    """`amount[k]` goes from `starts[start[k]]` to `ends[end[k]]`. In a network, both are its nodes."""

    plan: Plan
    title: str
    starts: Sequence[object]
    ends: Sequence[object]
    start: Array
    end: Array
    amount: Array
    points: tuple[Array, Array] | None


def flows_of(plan: Plan) -> Flows:
    start, end, amount = (plan.answer.get(heading) for heading in ("from", "to", "amount"))
    if not (isinstance(start, Labels) and isinstance(end, Labels) and start.names and end.names):
        raise InvalidProblem("There is nothing to draw: this solution has no places and routes.")
    amounts = amount.toarray().astype(np.float64) if isinstance(amount, Numbers) else np.ones(len(start))
    total = decimal_text(plan.total)
    title = f"{plan.objective} {total if len(total) <= 16 else f'{float(plan.total):.10g}'}"
    return Flows(plan, title, start.names, end.names, start.indices, end.indices, amounts, _points(plan))


def _points(plan: Plan) -> tuple[Array, Array] | None:
    """The coordinates of the sources and of the destinations, where the costs come from points in a plane."""
    table = plan.problem.exact.cost if isinstance(plan.problem, TransportProblem) else None
    if isinstance(table, Distances) and len(table.points.sources) == 2:
        return table.points.sources.T, table.points.destinations.T
    return None


def clear_spot(spots: list[Spot], taken: list[Spot], room: Spot) -> Spot:
    """The first spot that has room for a label, or else the first. It is then taken."""
    clear = (
        spot
        for spot in spots
        if all(abs(spot[0] - x) > room[0] or abs(spot[1] - y) > room[1] for x, y in taken)
    )
    taken.append(next(clear, spots[0]))
    return taken[-1]


def name(label: object) -> str:
    return short_name(str(label))


def figure_text(value: float) -> str:
    """An amount, in a few digits."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
