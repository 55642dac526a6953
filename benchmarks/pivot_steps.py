"""Counted tree steps per pivot against the number of nodes, beside the arcs that a walk would pass.

python benchmarks/pivot_steps.py [--plot docs/images/pivot-steps.svg]

A step is a rotation or a node visited. The counts are the same on every machine.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from simplex._engine import default
from simplex._engine.contract import Network
from simplex._engine.control import Control
from simplex._engine.maxflow import goldfarb_hao
from simplex._engine.polynomial import premultiplier
from simplex._engine.residual.darts import residual_graph
from simplex.cli import families

SIZES = (1_000, 3_000, 10_000, 30_000, 100_000)


class Row(NamedTuple):
    """An event is a pivot, a node's waking or a change of label: each takes a few tour operations."""

    walk: float
    link_cut: float
    tour_per_event: float
    events: float


def per_pivot(pivots: int, work: dict[str, int]) -> Row:
    events = pivots + work.get("wakes", 0) + work.get("relabels", 0)
    return Row(
        work["cycle_arcs"] / pivots, work["path_steps"] / pivots, work["tour_steps"] / events, events / pivots
    )


def as_network(instance: families.Instance) -> Network:
    tail, head = (instance[end].astype(np.int32) for end in ("tail", "head"))
    return Network(tail, head, instance["cost"], instance["capacity"], instance["supply"])


def corridor(nodes: int) -> Network:
    return as_network(families.corridor(nodes // 2))


def stockpile(nodes: int) -> Network:
    """Production that grows dearer and storage that is free, so early periods serve late ones."""
    rng, period = np.random.default_rng(1), np.arange(nodes)
    demand, price = rng.integers(1, 100, nodes), 100 * period // nodes + rng.integers(0, 10, nodes)
    production = nodes, period, price, rng.integers(60, 200, nodes)
    storage = period[:-1], period[1:], 0, demand.sum()
    return as_network(families._network(np.r_[-demand, demand.sum()], production, storage))


def trunk(nodes: int) -> Network:
    """One long pipe from the only supply to a random mesh with many demands."""
    rng, half = np.random.default_rng(1), nodes // 2
    pipe, mesh = np.arange(half), np.arange(half, nodes)
    supply = np.r_[100 * nodes, np.zeros(half - 1, int), -rng.integers(1, 100, nodes - half)]
    inlets = half - 1, mesh[::4], 0, rng.integers(1, 500, len(mesh[::4]))
    links = mesh.repeat(3), rng.choice(mesh, 3 * len(mesh)), 0, rng.integers(1, 100, 3 * len(mesh))
    return as_network(families._network(supply, (pipe[:-1], pipe[1:], 0, supply[0]), inlets, links))


def min_cost(solve: Callable, family: Callable[[int], Network], sequence: str, nodes: int) -> Row:
    outcome = solve(family(nodes), sequence=sequence, control=Control())
    return per_pivot(outcome.pivots, outcome.work)


def maximum(family: Callable[[int], Network], sequence: str, nodes: int) -> Row:
    """A maximum flow from a network's supplies to its demands."""
    tail, head, _, capacity, supply = family(nodes)
    node, source, sink = np.flatnonzero(supply), len(supply), len(supply) + 1
    tail = np.r_[tail, np.where(supply[node] > 0, source, node)].astype(np.int32)
    head = np.r_[head, np.where(supply[node] > 0, node, sink)].astype(np.int32)
    graph = residual_graph(sink + 1, tail, head, np.r_[capacity, abs(supply[node])])
    control = Control()
    work = goldfarb_hao.maximise(control.runtime, graph, source, sink, sequence)
    return per_pivot(work["pivots"], work)


LOGARITHMIC = {
    "simplex, stockpile": partial(min_cost, default.solve, stockpile),
    "premultiplier, stockpile": partial(min_cost, premultiplier.solve, stockpile),
    "Goldfarb–Hao, trunk": partial(maximum, trunk),
}
EVENTFUL = {
    "premultiplier, corridor": partial(min_cost, premultiplier.solve, corridor),
    "Goldfarb–Hao, corridor": partial(maximum, corridor),
}


def measure(name: str, count: Callable[[str, int], Row], sequence: str, sizes: tuple[int, ...]) -> list[Row]:
    rows = [count(sequence, nodes) for nodes in sizes]
    for nodes, row in zip(sizes, rows, strict=True):
        print(f"{name:26}{sequence:6}{nodes:9,}", *(f"{figure:14,.1f}" for figure in row), flush=True)
    return rows


def plot(results: dict[tuple[str, str], list[Row]], path: str) -> None:
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(1, len(LOGARITHMIC), figsize=(9.6, 3.4), sharey=True, layout="constrained")
    for panel, name in zip(panels, LOGARITHMIC, strict=True):
        splay, treap = results[name, "splay"], results[name, "treap"]
        panel.loglog(SIZES, [row.walk for row in splay], "o--", color="0.4", label="walking the cycle")
        panel.loglog(SIZES, [row.link_cut for row in splay], "o-", label="link-cut tree")
        for sequence, rows in (("splay", splay), ("treap", treap)):
            panel.loglog(
                SIZES,
                [row.tour_per_event * row.events for row in rows],
                "s-",
                label=f"Euler tour, {sequence}",
            )
        panel.set(title=name, xlabel="nodes")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("steps per pivot")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--plot", metavar="FILE")
    arguments = parser.parse_args()
    print(f"{'per pivot':32}{'nodes':>9}", *(f"{field:>14}" for field in Row._fields))
    results = {
        (name, sequence): measure(name, count, sequence, SIZES)
        for name, count in LOGARITHMIC.items()
        for sequence in ("splay", "treap")
    }
    for name, count in EVENTFUL.items():
        measure(name, count, "splay", SIZES[:3])
    if arguments.plot:
        plot(results, arguments.plot)


if __name__ == "__main__":
    main()
