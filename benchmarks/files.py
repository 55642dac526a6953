"""How long DIMACS files take to read and write, and how long the command takes to start and stop.

python benchmarks/files.py [--cold]
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import simplex
from simplex.cli import families

COMMAND = [sys.executable, "-m", "simplex"]
SMALL = str(Path(__file__).parent.parent / "instances" / "dairies.csv")


def show(label: str, *seconds: float) -> None:
    print(f"{label:24}", *(f"{figure:8.2f}" for figure in seconds), sep="")


def best_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        started = time.process_time()
        job()
        times.append(time.process_time() - started)
    return min(times)


def loadtxt(path: Path) -> object:
    """The peer: the arcs alone, unchecked, and with decimals rounded to floats."""
    with path.open() as file:
        return np.loadtxt([line[1:] for line in file if line[0] == "a"])


def time_files(folder: Path) -> None:
    network: dict[str, Any] = families.sparse(125_000)
    print(f"{'1,000,000 arcs':24}{'write':>8}{'read':>8}{'loadtxt':>8}  (CPU seconds)")
    for label, denominator in (("integer costs", 1), ("decimal costs", 100)):
        problem = simplex.FlowProblem(**network | {"cost": simplex.Numbers(network["cost"], denominator)})
        show(label, *time_file(problem, folder / "large.min"))


def time_file(problem: simplex.FlowProblem, path: Path) -> list[float]:
    jobs = (lambda: simplex.write(problem, path), lambda: simplex.read(path), lambda: loadtxt(path))
    return list(map(best_time, jobs))


def run(*words: str, command: list[str] = COMMAND, **environment: str) -> tuple[float, float]:
    """The command's elapsed seconds and CPU seconds."""
    started, spent = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run([*command, *words], check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started, sum(os.times()[2:4]) - spent


def interrupt_delay(path: str, after: float, cache: Path) -> float:
    """The seconds from Ctrl-C to the end of a first solve, while it compiles."""
    with subprocess.Popen(
        [*COMMAND, "solve", path],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
    ) as process:
        time.sleep(after)
        process.send_signal(signal.SIGINT)
        sent = time.perf_counter()
    return time.perf_counter() - sent


def time_command(folder: Path, cold: bool) -> None:
    print(f"\n{'the command':24}{'elapsed':>8}{'CPU':>8}")
    show("--help", *min(run("--help") for _ in range(3)))
    empty, large = {"NUMBA_CACHE_DIR": str(folder / "kernels")}, str(folder / "large.min")
    show("importing NumPy", *min(run("-c", "import numpy", command=COMMAND[:1]) for _ in range(5)))
    show("a small table", *min(run("solve", SMALL, **empty) for _ in range(5)))
    simplex.write(simplex.FlowProblem(**families.sparse(2000)), large)
    show("16,000 arcs", *min(run("solve", large) for _ in range(3)))
    if cold:
        elapsed, spent = run("solve", large, **empty)
        show("the same, to compile", elapsed, spent)
        delays = (interrupt_delay(large, elapsed * k / 10, folder / str(k)) for k in (2, 4, 6))
        show("Ctrl-C during it", max(delays))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cold", action="store_true", help="also time a solve that compiles")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        time_files(Path(scratch))
        time_command(Path(scratch), arguments.cold)
