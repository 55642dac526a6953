"""The figure for a plan. The kind of picture follows from the kind and the size of the problem."""

from typing import TYPE_CHECKING

from simplex._base import require
from simplex._present.pictures.drawing import flows_of
from simplex._present.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_RIBBON_PLACES = 30
"""On one side of a transportation problem."""

MOST_DRAWN_NODES, MOST_DRAWN_ARCS = 40, 120


def draw(plan: Plan) -> "Figure":
    matplotlib, flows = require("matplotlib", "plot"), flows_of(plan)
    from matplotlib.figure import Figure

    from simplex._present.pictures import large, network, ribbons

    paint = large.draw_heat
    if flows.points is not None:
        paint = large.draw_map
    elif flows.has_two_sides and max(len(flows.starts), len(flows.ends)) <= MOST_RIBBON_PLACES:
        paint = ribbons.draw
    elif (
        not flows.has_two_sides
        and len(flows.starts) <= MOST_DRAWN_NODES
        and len(flows.amount) <= MOST_DRAWN_ARCS
    ):
        paint = network.draw
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 10}):
        figure = Figure(facecolor="white")
        figure.set_layout_engine("constrained", w_pad=0.15, h_pad=0.12)
        paint(figure, flows)
        figure.suptitle(flows.title, fontsize=13, fontweight="bold")
    return figure
