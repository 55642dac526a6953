"""What each mechanism of the default methods gains: the time without it, over the time with it.

    python benchmarks/mechanisms.py [MECHANISM ...]

A routine is linked by its name when it is first reached, so a process can put another in its place. A
constant is changed in its module, and the routines that read it are compiled again, past the cache.
"""

import importlib
import multiprocessing
import sys
import time

from suite import SUITE, UNRACED, solve

from ettree._compile import always_compile, routine
from ettree._compile.native.cache import KernelCache
from simplex._engine.starts import pseudoflow

NEVER = 2**40


@routine
def declined(runtime, *arguments) -> int:
    return False


@routine
def idle(runtime, *arguments) -> int:
    return True


@routine
def spent(runtime, *arguments) -> int:
    return pseudoflow.SPENT


@routine
def unchanged(runtime, plan, rows, network, count, result) -> int:
    return count


# Mechanism -> what is changed, to what, and the module that is compiled again.
SWITCHES = {
    "dual ascent": ("starts.dual_ascent.ascend", spent, None),
    "auction": ("starts.auction.bid", idle, None),
    "cost scaling": ("starts.cost_scaling.scale", spent, None),
    "arc fixing": ("starts.cost_scaling._CORE_SHARE", 0, "starts.cost_scaling"),
    "presolve": ("starts.presolve._LEAST_SHARE", NEVER, "default"),
    "chains": ("starts.chains._LEAST_SHARE", NEVER, "default"),
    "multilevel": ("starts.multilevel.start_coarsely", declined, None),
    "arc sifting": ("default._DENSE", NEVER, "default"),
    "growing region": ("starts.region.settle", spent, None),
    "path trees": ("starts.path_trees.hang_by_paths", declined, None),
    "link-cut tree": ("primal.run._LONG_CYCLE", NEVER, "primal.run"),
    "wider blocks": ("primal.run._BLOCKS_PASSED", NEVER, "primal.run"),
    "pricing nearby": ("primal.run._INDEX_COST", NEVER, "primal.run"),
    "degenerate glance": ("primal.cycles._GLANCE", 0, "primal.pivot"),
    "search trees": ("maxflow.search_trees.route", declined, None),
    "trees by blocks": ("maxflow.search_trees._BLOCK", NEVER, "maxflow.search_trees"),
    "paired arcs": ("maxflow.folding._ADVANCE", -NEVER, "maxflow.folding"),
    "clusters": ("tables.clusters.order_by_likeness", declined, None),
    "patches": ("tables.patches.improve", unchanged, None),
    "dense auction": ("pairing.default._HOPELESS", NEVER, "pairing.default"),
    "row lists": ("pairing.default._DENSE_CELLS", NEVER, "pairing.default"),
}
INSTANCES = {
    "dual ascent": "unwrapping-512 tracking-60k",
    "auction": "couriers-30k sparse-pairing-50k",
    "cost scaling": "mesh-250 hierarchy-40k",
    "arc fixing": "offers-1200k dense-units-1k",
    "presolve": "staffing-30k staffing-spare",
    "chains": "cluster-29k aircraft-60k",
    "multilevel": "caching-50k planning-100k",
    "arc sifting": "vehicles-2k matching-10k",
    "growing region": "netgen-64k dense-8k",
    "path trees": "goto-4k disjoint-routes-300",
    "link-cut tree": "goto-4k planning-100k",
    "wider blocks": "vision-40 grid-90k",
    "pricing nearby": "corridor-alone planning-alone",
    "degenerate glance": "grid-90k postman-300",
    "search trees": "segmentation-80 open-pit-576k",
    "trees by blocks": "segmentation-1k segmentation-80 open-pit-576k",
    "paired arcs": "segmentation-1k segmentation-80",
    "clusters": "transport-2k transport-200",
    "patches": "pixels-256 weights-32k",
    "dense auction": "minibatch-2k dispatch-3k",
    "row lists": "assignment-2k pair-matching-2k",
}


def engine(name):
    return importlib.import_module(f"simplex._engine.{name}")


def switch_off(target, value, recompiled):
    KernelCache.save_overload = lambda *arguments: None
    module, name = target.rsplit(".", 1)
    setattr(engine(module), name, value)
    for each in vars(engine(recompiled)).values() if recompiled else ():
        if getattr(each, "__module__", None) == engine(recompiled).__name__ and hasattr(each, "linked"):
            each.linked._cache.load_overload = lambda *arguments: None


def serve(change, problems, pipe):
    always_compile()
    importlib.import_module("ettree._compile.native.dispatch")
    engine("default"), engine("maxflow.default"), engine("tables.default")
    if change:
        switch_off(*change)
    for problem in problems:
        times = []
        while len(times) < 2 or sum(times[1:]) < 0.4:
            start = time.perf_counter()
            solve(problem)
            times.append(time.perf_counter() - start)
        pipe.send(min(times))


def timed(change, problems):
    context = multiprocessing.get_context("fork")
    inbox, outbox = context.Pipe(duplex=False)
    child = context.Process(target=serve, args=(change, problems, outbox))
    child.start()
    outbox.close()
    times = [inbox.recv() for _ in problems]
    child.join()
    return times


def main():
    known = SUITE | UNRACED
    for mechanism in sys.argv[1:] or SWITCHES:
        change, names = SWITCHES[mechanism], INSTANCES[mechanism]
        problems = {name: known[name](1) for name in names.split() if name in known}
        pairs = zip(problems, timed(None, problems.values()), timed(change, problems.values()), strict=True)
        print(f"{mechanism:20}", ", ".join(f"{name} {off / on:.1f}" for name, on, off in pairs), flush=True)


if __name__ == "__main__":
    main()
