"""Plans with too many routes to tell apart: a heat map, or a map where places have coordinates."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from simplex._numbers import Array
from simplex._present.pictures.drawing import INK, PALETTE, Flows, name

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
    axes = figure.add_subplot(aspect="equal", adjustable="datalim")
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
    figure.legend(loc="outside lower center", ncols=2, frameon=False, markerscale=1 / fineness)
