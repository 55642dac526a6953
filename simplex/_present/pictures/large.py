"""Plans with too many routes to tell apart: a heat map, or a map where places have coordinates."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from simplex._numbers import Array
from simplex._present.pictures.drawing import INK, PALETTE, Flows, figure_text, name

_MOST_BINS, _MOST_NAMES = 100, 45


def draw_heat(figure: Figure, flows: Flows) -> None:
    """The amount between each pair of places, or of groups of consecutive places where there are many."""
    sizes = len(flows.starts), len(flows.ends)
    steps = [-(-size // _MOST_BINS) for size in sizes]
    heat = np.zeros([-(-size // step) for size, step in zip(sizes, steps, strict=True)])
    np.add.at(heat, (flows.start // steps[0], flows.end // steps[1]), np.abs(flows.amount))
    figure.set_size_inches(9, 7.5)
    axes = figure.add_subplot()
    shades = ListedColormap(colormaps["YlGnBu"](np.linspace(0.3, 1, 256)))
    extent = (-0.5, heat.shape[1] * steps[1] - 0.5, heat.shape[0] * steps[0] - 0.5, -0.5)
    image = axes.imshow(
        np.ma.masked_equal(heat, 0),
        cmap=shades,
        vmin=0,
        aspect="auto",
        interpolation="nearest",
        extent=extent,
    )
    grouped = "" if steps == [1, 1] else f", summed over blocks of {steps[0]:,} × {steps[1]:,} places"
    figure.colorbar(image, label=f"Amount{grouped}", shrink=0.8)
    axes.set(ylabel="From", xlabel="To")
    axes.set_yticks(*_ticks(flows.starts), fontsize=8)
    axes.set_xticks(*_ticks(flows.ends), fontsize=8, rotation=90)


def _ticks(names: Sequence[object]) -> tuple[Array, list[str]]:
    count = len(names) if len(names) <= _MOST_NAMES else 21
    places = np.linspace(0, len(names) - 1, count).round().astype(np.intp)
    return places, [name(names[place]) for place in places]


def draw_map(figure: Figure, flows: Flows) -> None:
    assert flows.points is not None
    starts, ends = flows.points
    figure.set_size_inches(8, 8)
    north = np.r_[starts[:, 1], ends[:, 1]]
    stretch = 1 / max(np.cos(np.radians(north.min() + north.max()) / 2), 0.1) if flows.are_degrees else 1
    axes = figure.add_subplot(aspect=stretch, adjustable="datalim")
    axes.margins(0.08)
    if flows.are_degrees:
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.xaxis.set_major_formatter(lambda east, _: f"{(east + 180) % 360 - 180:g}°")
        axes.yaxis.set_major_formatter("{x:g}°")
    fineness = min(1.0, max(0.15, 14 / np.sqrt(len(starts) + len(ends))))
    is_many = len(flows.amount) > 5000  # an SVG file of so many lines would be slow to show
    widths = fineness * (0.5 + 2 * flows.amount / flows.amount.max(initial=np.finfo(float).tiny))
    lines = np.stack([starts[flows.start], ends[flows.end]], axis=1)
    axes.add_collection(
        LineCollection(list(lines), linewidths=widths, colors=INK, alpha=0.45, rasterized=is_many)
    )
    for points, colour, label in ((starts, PALETTE[0], "Sources"), (ends, PALETTE[1], "Destinations")):
        axes.scatter(
            points[:, 0],
            points[:, 1],
            s=36 * fineness**2,
            color=colour,
            linewidths=0,
            label=label,
            zorder=3,
            rasterized=is_many,
        )
    if len(starts) + len(ends) <= _MOST_NAMES and isinstance(flows.starts[0], str):
        _write_on_map(axes, flows, np.r_[starts, ends], lines)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, markerscale=1 / fineness)


def _write_on_map(axes: Axes, flows: Flows, points: Array, lines: Array) -> None:
    """The names of the places, and the amounts if there is room for them."""
    for label, (east, north) in zip([*flows.starts, *flows.ends], points.tolist(), strict=True):
        axes.annotate(
            name(label), (east, north), (0, 6), textcoords="offset points", ha="center", size=9, color=INK
        )
    backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    for (east, north), amount in (
        zip(lines.mean(1).tolist(), flows.amount, strict=True) if len(lines) <= 15 else ()
    ):
        axes.text(east, north, figure_text(amount), ha="center", va="center", size=8, color=INK, bbox=backing)
