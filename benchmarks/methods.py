"""The min-cost-flow methods beside each other, in processor time.

python benchmarks/methods.py
"""

import time

import simplex
from simplex.cli import families

CHOICES = {
    "simplex": {},
    "simplex, splay": {"sequence": "splay"},
    "premultiplier": {"method": "premultiplier"},
    "cancel_tighten": {"method": "cancel_tighten"},
}


def main() -> None:
    networks = {
        "sparse": families.sparse(4096),
        "grid": families.grid(64, 64),
        "planning": families.planning(4096),
        "corridor": families.corridor(2048),
    }
    for options in CHOICES.values():
        simplex.min_cost_flow(**families.corridor(4), **options)
    print(f"{'ms (pivots)':12}", *(f"{name:>20}" for name in CHOICES))
    for name, network in networks.items():
        cells, costs = [], set()
        for options in CHOICES.values():
            times = []
            for _ in range(3):
                started = time.process_time()
                solution = simplex.min_cost_flow(**network, **options)
                times.append(time.process_time() - started)
            costs.add(solution.cost)
            cells.append(f"{1000 * min(times):,.0f} ({solution.pivots:,})")
        assert len(costs) == 1
        print(f"{name:12}", *(f"{cell:>20}" for cell in cells))


if __name__ == "__main__":
    main()
