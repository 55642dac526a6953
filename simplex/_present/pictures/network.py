"""A small network: places in layers along the flow, and an arrow for each route."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch

from simplex._model import ExactFlow, ExactMaxFlow, FlowProblem, MaxFlowProblem
from simplex._numbers import Array
from simplex._present.pictures import drawing
from simplex._present.pictures.drawing import FAINT, INK, PALETTE, WARNING, Flows, Spot, figure_text, name

_OPEN, _FULL = PALETTE[:2]
_MOST_IDLE_ARCS = 40
_MOST_COLUMNS = 8
_LABEL_PIXELS = (34, 24)
_FILLS = {1: "#dcf1e6", 0: "#eef0f3", -1: "#e3ecfa"}


def draw(figure: Figure, flows: Flows) -> None:
    (tail, head, flow, capacity), count = _arcs(flows), len(flows.starts)
    shown = np.flatnonzero((tail != head) & ((flow != 0) | (np.count_nonzero(flow == 0) <= _MOST_IDLE_ARCS)))
    ends = np.stack([tail[shown], head[shown]])
    is_drawn = np.isin(np.arange(count), ends) | (getattr(flows.plan.problem, "supply", 0) != 0)
    nodes = np.flatnonzero(is_drawn) if is_drawn.any() else np.arange(count)
    tail, head = np.searchsorted(nodes, ends)
    layer = _layers(len(nodes), tail, head, flow[shown] != 0)
    axes, places = _lay_out(figure, layer, _heights(layer, tail, head))
    boxes = [
        _draw_place(axes, flows, node, place) for node, place in zip(nodes.tolist(), places, strict=True)
    ]
    if len(nodes) < count:
        figure.supxlabel(f"Idle places not shown: {count - len(nodes)}", x=0.99, ha="right", size=9)
    figure.draw_without_rendering()  # gives the boxes their sizes, at which the arrows stop

    is_full = (flow != 0) & (flow == capacity)
    drawn: Counter[tuple[int, int]] = Counter()
    written: list[Spot] = []
    for arc, start, end in zip(shown, tail.tolist(), head.tolist(), strict=True):
        drawn[start, end] += 1
        is_straight = layer[end] - layer[start] == 1 and drawn[start, end] == 1
        bend = 0 if is_straight else 0.17 * drawn[start, end]
        colour = FAINT if not flow[arc] else _FULL if is_full[arc] else _OPEN
        width = 0.7 + 4.5 * abs(flow[arc]) / (abs(flow).max() or 1)
        arrow = FancyArrowPatch(
            places[start],
            places[end],
            patchA=boxes[start],
            patchB=boxes[end],
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>",
            mutation_scale=10 + 1.5 * width,
            linewidth=width,
            color=colour,
            zorder=1 + bool(flow[arc]),
            joinstyle="miter",
            capstyle="butt",
            shrinkB=1 + width,
        )
        axes.add_patch(arrow)
        if flow[arc]:
            _write_along(axes, places[[start, end]], bend, figure_text(flow[arc]), written)
    kinds = (
        (_OPEN, "used", ~is_full & (flow != 0)),
        (_FULL, "at capacity", is_full),
        (FAINT, "unused", flow[shown] == 0),
    )
    keys = [
        Line2D([], [], color=colour, linewidth=3, label=label) for colour, label, arcs in kinds if arcs.any()
    ]
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)


def _lay_out(figure: Figure, layer: Array, height: Array) -> tuple[Axes, Array]:
    """The axes, and each place on them. The flow runs to the right, or down if that would be too wide."""
    length, breadth = layer.max() + 1, np.bincount(layer).max()
    reach = max(breadth / 2, 1)
    if length > max(_MOST_COLUMNS, breadth):
        figure.set_size_inches(max(1.7 * breadth + 1, 7), min(0.85 * length + 1.2, 30))
        axes = figure.add_subplot(xlim=(-reach, reach), ylim=(length - 0.6, -0.4))
        places = np.column_stack([height, layer])
    else:
        figure.set_size_inches(max(1.7 * length, 7), max(0.95 * breadth + 1.2, 0.8 * length, 3.6))
        axes = figure.add_subplot(xlim=(-0.4, length - 0.6), ylim=(reach, -reach))
        places = np.column_stack([layer, height])
    axes.set_axis_off()
    return axes, places


def _layers(nodes: int, tail: Array, head: Array, is_used: Array) -> Array:
    """Each node's longest distance from a source, over the used arcs and then others that close no cycle."""
    reaches, kept = np.eye(nodes, dtype=bool), []
    for arc in np.argsort(~is_used, kind="stable"):
        is_needless = not is_used[arc] and all(
            reaches[node].sum() + reaches[:, node].sum() > 2 for node in (tail[arc], head[arc])
        )
        if not reaches[head[arc], tail[arc]] and not is_needless:
            reaches[reaches[:, tail[arc]]] |= reaches[head[arc]]
            kept.append(arc)
    layer = np.zeros(nodes, np.intp)
    for _ in range(nodes):
        np.maximum.at(layer, head[kept], layer[tail[kept]] + 1)
    return layer


def _heights(layer: Array, tail: Array, head: Array) -> Array:
    """Each layer is sorted by where its nodes' neighbours are, so that few arrows cross."""
    one, other = np.concatenate([tail, head]), np.concatenate([head, tail])
    height, degree = (
        np.arange(len(layer), dtype=np.float64),
        np.maximum(np.bincount(one, minlength=len(layer)), 1),
    )
    for number in list(range(layer.max() + 1)) * 6:
        nodes = np.flatnonzero(layer == number)
        pull = (np.bincount(one, height[other], len(layer)) / degree)[nodes]
        height[nodes[np.lexsort((height[nodes], pull))]] = np.arange(len(nodes)) - (len(nodes) - 1) / 2
    return height


def _arcs(flows: Flows) -> tuple[Array, Array, Array, Array]:
    """Their ends, flows and capacities. Of a workbook's model, only the shipments are known."""
    problem, exact = flows.plan.problem, flows.plan.exact
    if isinstance(problem, FlowProblem | MaxFlowProblem) and isinstance(exact, ExactFlow | ExactMaxFlow):
        flow, capacity = (np.asarray(each, np.float64) for each in (exact.flow.toarray(), problem.capacity))
        return problem.tail, problem.head, flow, capacity
    return flows.start, flows.end, flows.amount, np.full(len(flows.amount), np.inf)


def _draw_place(axes: Axes, flows: Flows, node: int, place: Array) -> Patch | None:
    problem, exact = flows.plan.problem, flows.plan.exact
    net = flows.amount[flows.start == node].sum() - flows.amount[flows.end == node].sum()
    lines, is_short = [name(flows.starts[node])], False
    if isinstance(problem, FlowProblem) and isinstance(exact, ExactFlow):
        net, is_short = float(problem.supply[node]), bool(exact.unmet.item(node))
        lines += [f"{'supply' if net > 0 else 'demand'} {figure_text(abs(net))}"] if net else []
        rests = ((exact.unused.toarray()[node], "unused"), (exact.unmet.toarray()[node], "unmet"))
        lines += [f"{figure_text(rest)} {word}" for rest, word in rests if rest]
    box = {
        "boxstyle": "round,pad=0.45",
        "facecolor": _FILLS[int(np.sign(net))],
        "edgecolor": WARNING if is_short else INK,
        "linewidth": 0.8,
    }
    return axes.text(
        place[0],
        place[1],
        "\n".join(lines),
        ha="center",
        va="center",
        color=INK,
        bbox=box,
        zorder=4,
        fontsize=9,
    ).get_bbox_patch()


def _write_along(axes: Axes, ends: Array, bend: float, text: str, written: list[Spot]) -> None:
    """Off the middle, where arrows between two layers cross."""
    one, other = axes.transData.transform(ends)
    control = (one + other) / 2 + bend * (other - one)[::-1] * [1, -1]
    spots = [
        tuple((1 - t) ** 2 * one + 2 * t * (1 - t) * control + t * t * other)
        for t in (0.4, 0.6, 0.3, 0.7, 0.5)
    ]
    x, y = axes.transData.inverted().transform(drawing.clear_spot(spots, written, _LABEL_PIXELS))
    backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    axes.text(x, y, text, ha="center", va="center", color=INK, fontsize=9, bbox=backing, zorder=3)
