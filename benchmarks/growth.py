"""Time against size, beside LEMON's network simplex, which is left out once it takes seconds.

python benchmarks/growth.py [--plot FILE]
"""

import argparse

import peers
from race import ours, timed

from simplex.cli import families

FAMILIES = {
    "sparse": (families.sparse, [2**10, 2**12, 2**14, 2**16, 2**18]),
    "grid": (lambda nodes: families.grid(*[round(nodes**0.5)] * 2), [2**10, 2**12, 2**14, 2**16, 2**18]),
    "corridor": (
        lambda nodes: families.corridor(nodes // 2),
        [1_500, 5_000, 15_000, 50_000, 150_000, 500_000],
    ),
    "transport": (lambda nodes: families.transport(nodes // 2), [500, 1_000, 2_000, 4_000, 8_000]),
}


def measure(name, family, sizes):
    mine, theirs = [], []
    for nodes in sizes:
        problem = family(nodes)
        mine.append(timed(ours, problem, 2)[1])
        peer = ""
        if not theirs or theirs[-1] < 2.5:
            theirs.append(timed(peers.lemon_simplex, problem, 2)[1])
            peer = f"  LEMON {theirs[-1]:8.4f}  {theirs[-1] / mine[-1]:5.1f}x"
        print(f"{name:10}{nodes:8,} nodes  ours {mine[-1]:8.4f}{peer}", flush=True)
    return mine, theirs


def plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.9), layout="constrained")
    for axes, (name, (mine, theirs)) in zip(figure.subplots(1, 4, sharey=True), results.items(), strict=True):
        sizes = FAMILIES[name][1]
        axes.loglog(sizes[: len(theirs)], theirs, "s-", color="0.5", label="LEMON simplex")
        axes.loglog(sizes, mine, "o-", label="ettree")
        axes.set(title=name, xlabel="nodes")
        axes.grid(alpha=0.3)
        axes.tick_params(which="minor", labelbottom=False)
    figure.axes[0].set_ylabel("seconds")
    figure.axes[0].legend(loc="upper left", fontsize="small")
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot")
    options = parser.parse_args()
    results = {name: measure(name, *family) for name, family in FAMILIES.items()}
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
