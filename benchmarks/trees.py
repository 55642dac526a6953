"""Time link, cut and connected beside dynamic-forest and networkx, and measure a forest's memory.

python benchmarks/trees.py [--sizes N ...] [--shapes path star random] [--memory | --longest | --additions]

A round cuts a random edge, asks whether two random vertices are connected, and links the loose part again:
under a random earlier vertex in the random tree, and where it was in the path and the star. All take the
same rounds and must give the same answers. Times are CPU microseconds an operation, after a warm-up.
The peers (pip install dynamic-forest networkx) are left out above 100,000 vertices.

--longest times each single call of a LinkCutForest, with both kinds of paths. A call's time is the least of
three equal runs, which leaves out the machine's interruptions.
"""

import argparse
import gc
import time
import tracemalloc

import networkx as nx
import numpy as np

import ettree
from ettree._compile import always_compile

PEERS_UP_TO = 10**5
ROUNDS = 60_000


def parents_of(shape, vertices, random):
    if shape == "random":
        return random.integers(vertices)
    return vertices - 1 if shape == "path" else np.zeros_like(vertices)


def workload(shape, n):
    """The edges, and a row for each round: the edge to cut, the two vertices and the edge to link."""
    random, children = np.random.default_rng(0), np.arange(1, n)
    edges = np.column_stack([children, parents_of(shape, children, random)])
    moved = random.integers(1, n, ROUNDS)
    new, old, parent = parents_of(shape, moved, random), [], dict(edges.tolist())
    for v, w in zip(moved.tolist(), new.tolist(), strict=True):
        old.append(parent[v])
        parent[v] = w
    return edges, np.column_stack([moved, old, *random.integers(n, size=(2, ROUNDS)), moved, new])


def in_one_call(forest, middle="connected"):
    codes = [forest.operations.index(name) for name in ("cut", middle, "link")]
    return lambda rounds: forest.apply(np.tile(codes, len(rounds)), *rounds.reshape(-1, 2).T, 1)[1::3]


def one_by_one(cut, connected, link):
    def run(rounds):
        answers = []
        for v, w, a, b, p, q in rounds.tolist():
            cut(v, w)
            answers.append(connected(a, b))
            link(p, q)
        return answers

    return run


def single_calls(forest):
    return one_by_one(forest.cut, forest.connected, forest.link)


def dynamic_forest(n, edges):
    from dynamic_forest import DynamicForest

    forest = DynamicForest()
    for _ in range(n):
        forest.add_node()
    for v, w in edges.tolist():
        forest.link(w, v)
    return one_by_one(
        forest.cut, lambda a, b: forest.root(a) == forest.root(b), lambda v, w: forest.link(w, v)
    )


def networkx(edges):
    graph = nx.Graph(edges.tolist())
    return one_by_one(graph.remove_edge, lambda a, b: nx.has_path(graph, a, b), graph.add_edge)


def timed(run, rounds):
    """The first third warms up. Returns the answers, and the time of an operation."""
    warm = len(rounds) // 3
    answers = run(rounds[:warm])
    gc.collect()
    started = time.process_time()
    answers += run(rounds[warm:])
    return answers, (time.process_time() - started) / (3 * (len(rounds) - warm)) * 1e6


def race(shape, n):
    edges, rounds = workload(shape, n)
    runners = [
        (lambda: in_one_call(ettree.EulerTourForest(n, edges)), ROUNDS),
        (lambda: single_calls(ettree.EulerTourForest(n, edges)), ROUNDS),
        (lambda: in_one_call(ettree.EulerTourForest(n, edges, "treap")), ROUNDS),
        (lambda: in_one_call(ettree.EulerTourForest(n, edges, "blocked")), ROUNDS),
        (lambda: in_one_call(ettree.VertexPathForest(n, edges)), ROUNDS),
    ]
    if n <= PEERS_UP_TO:
        runners += [(lambda: dynamic_forest(n, edges), ROUNDS // 10), (lambda: networkx(edges), 60)]
    answers, times = zip(*(timed(make(), rounds[:count]) for make, count in runners), strict=True)
    assert all(each == answers[0][: len(each)] for each in answers)
    cells = [f"{t:,.0f}" if t >= 100 else f"{t:.2g}" if t < 10 else f"{t:.0f}" for t in times]
    cells += [f"{times[5] / t:.0f}×" for t in times[:2]] if n <= PEERS_UP_TO else [""] * 4
    print(f"| {shape} | {n:,} | {' | '.join(cells)} |", flush=True)


def with_additions(shape, n):
    """The time of "blocked" over that of "splay", where a round adds to the loose part and asks nothing."""
    (edges, rounds), times = workload(shape, n), []
    rounds[:, 2], rounds[:, 3] = rounds[:, 0], -1
    for sequence in ("blocked", "splay"):
        forest = ettree.EulerTourForest(n, edges, sequence)
        times.append(timed(in_one_call(forest, "add_val"), rounds)[1])
    return times[0] / times[1]


def memory(n=10**5):
    edges, _ = workload("random", n)
    makers = {
        "EulerTourForest": lambda: ettree.EulerTourForest(n, edges),
        'EulerTourForest, "blocked"': lambda: ettree.EulerTourForest(n, edges, "blocked"),
        "VertexPathForest": lambda: ettree.VertexPathForest(n, edges),
        "LinkCutForest": lambda: ettree.LinkCutForest(n, edges),
        'LinkCutForest, "biased"': lambda: ettree.LinkCutForest(n, edges, "biased"),
        "Forest": lambda: ettree.Forest(n, edges),
    }
    print("| class | bytes a vertex | construction, µs a vertex |\n|---|---|---|")
    for name, make in makers.items():
        make()  # may compile
        tracemalloc.start()
        forest = make()
        size = tracemalloc.get_traced_memory()[0] / len(forest)
        tracemalloc.stop()
        started = time.process_time()
        make()
        print(f"| {name} | {size:.0f} | {(time.process_time() - started) / n * 1e6:.2f} |")


def rooted_streams(n):
    """For each name, a tree's edges and the calls to make on it."""
    for shape in ("random", "path"):
        edges, rounds = workload(shape, n)
        moves = [(("cut", v), ("link", v, w, 1)) for v, *_, w in rounds[:20_000].tolist()]
        yield f"{shape}: `cut`, `link`", edges, [call for move in moves for call in move]
        questions = [
            (("mincost", v), ("update", v, 1), ("root", a)) for v, _, a, *_ in rounds[:20_000].tolist()
        ]
        yield f"{shape}: `mincost`, `update`, `root`", edges, [call for each in questions for call in each]
    yield "path: `update` from top to bottom, twice", edges, [("update", v, 1) for v in range(n)] * 2


def each_call(forest, calls):
    answers, clock, times = [], time.perf_counter, []
    methods = {name: getattr(forest, name) for name in forest.operations}
    gc.disable()
    for name, *arguments in calls:
        started = clock()
        answer = methods[name](*arguments)
        times.append(clock() - started)
        answers.append(answer)
    gc.enable()
    return answers, np.array(times) * 1e6


def longest(n):
    print(f"| {n:,} vertices | splay, mean | longest | biased, mean | longest |\n{'|---' * 5}|")
    for name, edges, calls in rooted_streams(n):
        cells, answers = [], []
        for paths in ("splay", "biased"):
            runs = [each_call(ettree.LinkCutForest(n, edges, paths), calls) for _ in range(3)]
            times = np.min([run[1] for run in runs], axis=0)
            cells += [f"{times.mean():.1f}", f"{times.max():,.0f}"]
            answers.append(runs[0][0])
        assert answers[0] == answers[1]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[10**3, 10**4, 10**5, 10**6])
    parser.add_argument(
        "--shapes", nargs="+", choices=["path", "star", "random"], default=["path", "star", "random"]
    )
    parser.add_argument("--memory", action="store_true", help="measure memory and construction instead")
    parser.add_argument("--longest", action="store_true", help="time LinkCutForest's calls, at the last size")
    parser.add_argument("--additions", action="store_true", help='"blocked" over "splay", with add_val')
    arguments = parser.parse_args()
    always_compile()
    if arguments.additions:
        for shape in arguments.shapes:
            print(shape, *(f"{with_additions(shape, n):.2f}" for n in arguments.sizes), flush=True)
        return
    if arguments.longest:
        return longest(arguments.sizes[-1])
    if arguments.memory:
        return memory()
    columns = (
        "shape, n, batch, single, treap, blocked, link-cut, dynamic-forest, networkx, batch gain, single gain"
    )
    print(f"| {columns.replace(', ', ' | ')} |\n{'|---' * 11}|")
    for shape in arguments.shapes:
        for n in arguments.sizes:
            race(shape, n)


if __name__ == "__main__":
    main()
