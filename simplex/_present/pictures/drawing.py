"""What every picture is drawn from, and the look that they share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simplex._base import InvalidProblem
from simplex._model import Distances, GreatCircles, TransportProblem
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
    are_degrees: bool

    @property
    def has_two_sides(self) -> bool:
        return self.plan.shipments is not None or self.starts is not self.ends


def flows_of(plan: Plan) -> Flows:
    start, end, amount = (plan.answer.get(heading) for heading in ("from", "to", "amount"))
    if not (isinstance(start, Labels) and isinstance(end, Labels) and start.names and end.names):
        raise InvalidProblem("There is nothing to draw: this solution has no places and routes.")
    amounts = amount.toarray().astype(np.float64) if isinstance(amount, Numbers) else np.ones(len(start))
    total = decimal_text(plan.total)
    title = f"{plan.objective} {total if len(total) <= 16 else f'{float(plan.total):.10g}'}"
    return Flows(plan, title, start.names, end.names, start.indices, end.indices, amounts, *_points(plan))


def _points(plan: Plan) -> tuple[tuple[Array, Array] | None, bool]:
    """East and north of the sources and of the destinations, if they have those; and whether in degrees."""
    table = plan.problem.exact.cost if isinstance(plan.problem, TransportProblem) else None
    if isinstance(table, GreatCircles):
        east = np.sort(np.r_[table.sources[:, 1], table.destinations[:, 1]] % 360)
        edge = (east[(np.diff(east, append=east[0] + 360).argmax() + 1) % len(east)] + 180) % 360 - 180
        here, there = (  # the map is cut where it is emptiest
            np.c_[(side[:, 1] - edge + 1e-9) % 360 + edge, side[:, 0]]
            for side in (table.sources, table.destinations)
        )
        return (here, there), True
    if isinstance(table, Distances) and len(table.points.sources) == 2:
        return (table.points.sources.T, table.points.destinations.T), False
    return None, False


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
