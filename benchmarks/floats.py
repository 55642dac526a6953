"""The time that float data takes, as a multiple of the time for the same problem in integers.

    python benchmarks/floats.py [--repeat R]

The floats are the integers divided by 7, so they use all 53 bits. Times are the least CPU seconds of R runs.
"""

import argparse
import time

import simplex
from simplex.cli import families

INSTANCES = {
    "sparse-4k": lambda: families.sparse(2**12),
    "sparse-64k": lambda: families.sparse(2**16),
    "grid-22k": lambda: families.grid(150, 150),
    "transport-1k": lambda: families.transport(1000),
    "assignment-1k": lambda: families.assignment(1000),
}


def seconds(problem):
    solve = simplex.transport if "demand" in problem else simplex.min_cost_flow
    start = time.process_time()
    solve(**problem)
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--repeat", type=int, default=3)
    repeat = parser.parse_args().repeat
    print(f"{'instance':14}{'integers, s':>12}{'float costs':>13}{'all floats':>12}")
    for name, make in INSTANCES.items():
        problem = make()
        floats = {key: values / 7 for key, values in problem.items() if key not in ("tail", "head")}
        versions = problem, problem | {"cost": floats["cost"]}, problem | floats
        runs = [[seconds(version) for version in versions] for _ in range(repeat)]
        whole, costs, everything = map(min, zip(*runs, strict=True))
        print(f"{name:14}{whole:12.3f}{costs / whole:12.2f}x{everything / whole:11.2f}x", flush=True)


if __name__ == "__main__":
    main()
