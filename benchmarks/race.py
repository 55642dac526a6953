"""Race the default solver against the fastest peer on each instance.

    python benchmarks/race.py [GROUP, NAME or FILE ...] [--seed N] [--shuffle] [--repeat N] [--limit S]

Times are the best of the repeats, from arrays in memory, in a process of each solver's own, and without
compilation. A peer is stopped once it is well behind another, or at the limit, and then counts as having
taken that long. suite.py lists the groups, and peers.py says what to install.
"""

import argparse
import math
import multiprocessing
import statistics
import time

import peers
from suite import GROUPS, SMALL, SUITE, dimacs, function_for, shuffled

from ettree._compile import always_compile

SMALL_CALLS = 200


def ours(problem):
    function = function_for(problem)
    start = time.perf_counter()
    solution = function(**problem)
    seconds = time.perf_counter() - start
    return solution.value if "source" in problem else solution.cost, seconds


def _serve(solver, problem, repeat, limit, pipe):
    peers.LIMIT = limit
    if solver is ours:
        always_compile()
        solver(problem)
    for _ in range(repeat):
        pipe.send(result := solver(problem))
        if result[1] > 2:
            break
    pipe.send(None)


def timed(solver, problem, repeat, limit=peers.LIMIT):
    """(optimum, best seconds), or (None, the limit). A run of over two seconds is not repeated."""
    context = multiprocessing.get_context("fork")
    inbox, outbox = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(solver, problem, repeat, limit, outbox))
    child.start()
    outbox.close()
    results = []
    while inbox.poll(None if solver is ours else limit + 2) and (result := inbox.recv()):
        results.append(result)
    child.kill()
    child.join()
    return min(results, key=lambda result: result[1], default=(None, limit))


def race(name, problem, repeat, limit):
    """Print one row, and return how many times faster than the fastest peer we are."""
    results, best, repeat = {}, limit, SMALL_CALLS if name in SMALL else repeat
    for peer in peers.rivals(problem, name in SMALL):
        results[peer.__name__] = timed(peer, problem, repeat, min(limit, 1 + 1.5 * best))
        best = min(best, results[peer.__name__][1])
    optimum, seconds = results["ours"] = timed(ours, problem, repeat)
    if not all(other is None or math.isclose(other, optimum, rel_tol=1e-11) for other, _ in results.values()):
        raise SystemExit(f"{name}: the optima differ: {results}")
    times = (f"{solver} {'>' * (found is None)}{spent:.3g}" for solver, (found, spent) in results.items())
    print(f"{name:20}{best / seconds:7.2f}x ", "  ".join(times), flush=True)
    return best / seconds


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=list(GROUPS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shuffle", action="store_true", help="renumber the nodes at random")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--limit", type=float, default=peers.LIMIT, help="seconds for each peer")
    options = parser.parse_args()
    for choice in options.names:
        ratios = []
        for name in GROUPS.get(choice, [choice]):
            problem = SUITE[name](options.seed) if name in SUITE else dimacs(name)
            problem = shuffled(problem, options.seed) if options.shuffle else problem
            ratios.append(race(name, problem, options.repeat, options.limit))
        if choice in GROUPS:
            mean = statistics.geometric_mean(ratios)
            print(f"{choice}: geometric mean {mean:.2f}x, worst {min(ratios):.2f}x\n")


if __name__ == "__main__":
    main()
