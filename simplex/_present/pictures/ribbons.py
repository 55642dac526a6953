"""A small transportation plan: sources on the left, destinations on the right, a ribbon for each shipment."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from simplex._model import AssignmentProblem, ExactPlan, TransportProblem
from simplex._numbers import Array
from simplex._present.pictures import drawing
from simplex._present.pictures.drawing import FAINT, INK, PALETTE, WARNING, Flows, Spot, figure_text, name

_BAR, _LINE = 0.025, 0.21
"""The width of a bar, where the ribbons span 1; and the height of a line of text, in inches."""


def draw(figure: Figure, flows: Flows) -> None:
    problem, exact = flows.plan.problem, flows.plan.exact
    is_pairing = isinstance(problem, AssignmentProblem)
    if isinstance(problem, TransportProblem) and isinstance(exact, ExactPlan):
        sizes = [np.asarray(side, np.float64) for side in (problem.supply, problem.demand)]
        rests = [np.asarray(side.toarray(), np.float64) for side in (exact.unused, exact.unmet)]
    else:  # a workbook's model, of which only the shipments are known
        ends = (flows.start, flows.starts), (flows.end, flows.ends)
        sizes = [
            np.bincount(places, abs(flows.amount), len(names)).astype(np.float64) for places, names in ends
        ]
        rests = [np.zeros(len(side)) for side in sizes]
    most = max(map(len, sizes))
    inches = (0.12 * most + 0.6 if is_pairing else 0.1 * most + 2.0) / (
        max(side.sum() for side in sizes) or 1
    )
    rows = 1 if is_pairing or most > 10 else 2
    orders = _untangled(flows)
    tops = [_stacked(side * inches, order, rows * _LINE) for side, order in zip(sizes, orders, strict=True)]
    height = max(-2 * side.min() for side in tops) + 2 * _LINE
    figure.set_size_inches(8.5, height + 0.85)
    axes = figure.add_subplot(xlim=(-_BAR, 1 + _BAR), ylim=(height / 2, -height / 2))
    axes.set_axis_off()
    _draw_ribbons(axes, flows, tops, inches, has_amounts=not is_pairing)
    for side, names in enumerate((flows.starts, flows.ends)):
        for place, (top, size, rest) in enumerate(zip(tops[side], sizes[side], rests[side], strict=True)):
            colour = INK if side else PALETTE[place % len(PALETTE)]
            is_short = bool(side and rest and not is_pairing)
            _draw_bar(
                axes,
                side,
                top,
                (size - rest) * inches,
                rest * inches,
                (colour, WARNING if is_short else FAINT),
            )
            detail = "" if is_pairing else figure_text(size)
            if rest and not is_pairing:
                detail += f" ({figure_text(rest)} {('unused', 'unmet')[side]})"
            _label(
                axes,
                side,
                top + size * inches / 2,
                name(names[place]),
                detail,
                rows,
                is_short=is_short,
            )


def _untangled(flows: Flows) -> list[Array]:
    """An order for each side in which few ribbons cross: each place goes to the middle of its partners."""
    sides = flows.start, flows.end
    ranks = _depth_first(flows)
    for side in (1, 0) * 8:
        count = len(ranks[side])
        weight = np.bincount(sides[side], minlength=count)
        pull = np.bincount(sides[side], ranks[1 - side][sides[1 - side]], count)
        middle = np.divide(pull, weight, out=np.full(count, np.inf), where=weight > 0)
        ranks[side] = np.argsort(np.lexsort((ranks[side], middle))).astype(np.float64)
    return [np.argsort(rank) for rank in ranks]


def _depth_first(flows: Flows) -> list[Array]:
    """When a walk over the shipments first reaches each place. It keeps connected places together."""
    sources, count = len(flows.starts), len(flows.starts) + len(flows.ends)
    partners: list[list[int]] = [[] for _ in range(count)]
    for start, end in zip(flows.start.tolist(), (flows.end + sources).tolist(), strict=True):
        partners[start].append(end)
        partners[end].append(start)
    reached: dict[int, int] = {}
    stack = list(range(count))[::-1]
    while stack:
        if (place := stack.pop()) not in reached:
            reached[place] = len(reached)
            stack += sorted(partners[place], key=lambda partner: (-len(partners[partner]), -partner))
    return np.split(np.array([reached[place] for place in range(count)], np.float64), [sources])


def _stacked(heights: Array, order: Array, label: float) -> Array:
    """The top of each bar, with room for its label, in a stack that is centred on 0."""
    slots = np.maximum(heights[order] + 0.14, label + 0.02)
    tops = np.empty(len(heights))
    tops[order] = np.cumsum(slots) - (slots + heights[order]) / 2 - slots.sum() / 2
    return tops


def _draw_ribbons(axes: Axes, flows: Flows, tops: list[Array], inches: float, *, has_amounts: bool) -> None:
    widths, ends = flows.amount * inches, (flows.start, flows.end)
    edges = np.empty((2, len(widths)))
    for side in (0, 1):
        filled = tops[side].copy()
        for route in np.argsort(tops[1 - side][ends[1 - side]], kind="stable"):
            edges[side, route] = filled[ends[side][route]]
            filled[ends[side][route]] += widths[route]
    written: list[Spot] = []
    for (left, right), width, source, amount in zip(edges.T, widths, flows.start, flows.amount, strict=True):
        colour = PALETTE[source % len(PALETTE)]
        upper = [(0, left), (0.5, left), (0.5, right), (1, right)]
        outline = [*upper, *((x, y + width) for x, y in upper[::-1]), upper[0]]
        codes = [Path.MOVETO, *[Path.CURVE4] * 3, Path.LINETO, *[Path.CURVE4] * 3, Path.CLOSEPOLY]
        axes.add_patch(PathPatch(Path(outline, codes), color=colour, alpha=0.38, linewidth=0.4))
        if has_amounts:
            spot = drawing.clear_spot(
                _middle_line(left + width / 2, right + width / 2), written, (0.08, 0.14)
            )
            axes.text(*spot, figure_text(amount), ha="center", va="center", color=INK, fontsize=9)


def _middle_line(left: float, right: float) -> list[Spot]:
    """Points along a ribbon, in order of preference for its label."""
    return [
        (1.5 * t * (1 - t) + t**3, left + (right - left) * t * t * (3 - 2 * t))
        for t in (0.96, 0.88, 0.78, 0.04, 0.12, 0.22, 0.5)
    ]


def _draw_bar(axes: Axes, side: int, top: float, moved: float, rest: float, colours: tuple[str, str]) -> None:
    (colour, edge), x = colours, 1 if side else -_BAR
    axes.add_patch(Rectangle((x, top), _BAR, moved, color=colour, linewidth=0.4))
    if rest:
        axes.add_patch(
            Rectangle(
                (x, top + moved),
                _BAR,
                rest,
                fill=False,
                hatch="////",
                color=edge,
                linewidth=0.4,
                clip_on=False,
            )
        )


def _label(
    axes: Axes, side: int, middle: float, text: str, detail: str, rows: int, *, is_short: bool
) -> None:
    x, align = (1 + 1.6 * _BAR, "left") if side else (-1.6 * _BAR, "right")
    colour = WARNING if is_short else INK
    if rows == 1:
        axes.text(x, middle, f"{text}  {detail}".strip(), ha=align, va="center", color=colour)
    else:
        axes.text(x, middle, text, ha=align, va="bottom", color=INK, fontweight="bold")
        axes.text(x, middle + 0.03, detail, ha=align, va="top", color=colour, fontsize=9)
