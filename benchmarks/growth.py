"""Time against size, beside the peers, each of which is left out once it takes seconds.

python benchmarks/growth.py [FAMILY ...] [--plot FILE]
"""

import argparse
import math

import peers
from models import tables
from race import ours, timed

from simplex.cli import families

NAMES = {"lemon_simplex": "LEMON simplex", "scipy_lsa": "SciPy", "pot": "POT", "pot_points": "POT"}
LEMON, PAIRINGS = [peers.lemon_simplex], [peers.laprust, peers.scipy_lsa]
NODES, SIDES = [4**k for k in range(5, 10)], [2**k for k in range(3, 13)]
FAMILIES = {
    "sparse": ("nodes", families.sparse, NODES, LEMON),
    "grid": ("nodes", lambda nodes: families.grid(*[math.isqrt(nodes)] * 2), NODES, LEMON),
    "corridor": ("nodes", lambda nodes: families.corridor(nodes // 2), NODES, LEMON),
    "table": ("side", lambda side: tables.normalised(families.transport(side)), SIDES, [peers.pot]),
    "random assignment": ("side", lambda side: tables.uniform(side, side), SIDES, PAIRINGS),
    "assignment in a plane": ("side", lambda side: {"cost": tables.taxis(side)["cost"]}, SIDES, PAIRINGS),
    "pixels": (
        "points a side",
        lambda count: tables.pixels(math.isqrt(count)),
        [64, 256, *NODES],
        [peers.pot_points],
    ),
    "clouds": ("points a side", lambda count: tables.clouds(count, 2), [64, 256, *NODES], [peers.pot_points]),
}
_MOST_POINTS = 5000  # for POT, which holds all distances


def measure(name, family, sizes, rivals):
    """The seconds of each solver, for as many sizes as it ran on."""
    times = {solver: [] for solver in (ours, *rivals)}
    for size in sizes:
        problem, line = family(size), f"{name:22}{size:8,}"
        for solver, seconds in times.items():
            last = seconds[-1] if seconds else 0
            if solver is ours or (last < 1.5 and not (solver is peers.pot_points and size > _MOST_POINTS)):
                seconds.append(timed(solver, problem, 100 if 0 < last < 0.001 or size < 100 else 2)[1])
                line += f"  {solver.__name__} {seconds[-1]:.3g}"
        print(line, flush=True)
    return times


def plot(results, path):
    from matplotlib.figure import Figure

    rows = -(-len(results) // 4)
    figure = Figure(figsize=(11, 2.9 * rows), layout="constrained")
    for place, (name, times) in enumerate(results.items(), 1):
        axes, (unit, _, sizes, _) = figure.add_subplot(rows, min(4, len(results)), place), FAMILIES[name]
        for (solver, seconds), style in zip(times.items(), ["oC0-", "sk-", "^k:"], strict=False):
            label = "ettree" if solver is ours else NAMES.get(solver.__name__, solver.__name__)
            axes.loglog(
                sizes[: len(seconds)], seconds, style, label=label, ms=4, alpha=1 if solver is ours else 0.5
            )
        axes.set(title=name, xlabel=unit, ylabel="seconds" if place % 4 == 1 else None)
        axes.grid(alpha=0.3)
        axes.tick_params(which="minor", labelbottom=False)
        axes.legend(loc="lower right", fontsize="small")
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=list(FAMILIES))
    parser.add_argument("--plot")
    options = parser.parse_args()
    results = {name: measure(name, *FAMILIES[name][1:]) for name in options.names}
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
