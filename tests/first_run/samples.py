"""Small work of every kind, and all that it gives, down to the last bit and the choice among ties."""

import pickle
import sys

import numpy as np

import ettree
import simplex
from tests.simplex_tests.engine.starts.shapes import any_shape
from tests.simplex_tests.rounds.tables import any_costs, any_distances, any_table


def _solved(solve, *arguments, **options):
    try:
        found = solve(*arguments, **options)
    except (simplex.Infeasible, simplex.Unbounded, simplex.InvalidProblem) as error:
        return str(error)
    names = "cost", "value", "flow", "potential", "plan", "source_prices", "pivots", "methods"
    return [repr(np.asarray(getattr(found, name, None)).tolist()) for name in names]


def network(rng):
    tail, head, cost, capacity, supply = min((any_shape(rng) for _ in range(3)), key=lambda it: len(it.tail))
    capacity = np.minimum(capacity, 99)
    yield _solved(simplex.min_cost_flow, tail, head, cost, supply, capacity)
    options = [{}, {}, {"sequence": "splay"}, {"sequence": "treap"}][rng.integers(4) * (len(tail) < 99)]
    yield _solved(simplex.min_cost_flow, tail, head, cost / 7, supply, capacity, **options)
    yield _solved(simplex.max_flow, np.r_[0, tail], np.r_[1, head], np.r_[1, capacity], 0, 1)


def table(rng):
    shape = rng.integers(1, 12, 2) if rng.random() < 0.95 else (36, 70)
    yield _solved(simplex.solve, any_table(rng, *shape))
    yield _solved(simplex.solve, any_distances(rng, *shape, rng.integers(1, 4)))
    yield _solved(simplex.assignment, any_costs(rng, *shape), maximize=rng.random() < 0.3)


def trees(rng):
    values = rng.integers(-9, 9, 30) * rng.choice([1, 2**58]) if rng.random() < 0.5 else rng.normal(size=30)
    forests = [ettree.EulerTourForest(values, (), kind) for kind in ("splay", "blocked")]
    forests += [ettree.LinkCutForest(30), ettree.DynamicGraph(values)]
    for forest in forests:
        changes = np.minimum(
            rng.integers(0, len(forest.operations), (2, 100)).min(0), rng.integers(0, 99, 100)
        )
        for operation, (v, w) in zip(changes, rng.integers(0, 30, (100, 2)), strict=True):
            try:
                yield repr(forest.apply([operation], v, w, values[w]))
            except ettree.ForestError as error:
                yield str(error)
    mst = ettree.MinimumSpanningForest(30, rng.integers(0, 30, (90, 3)))
    yield [mst.remove_edge(edge) for edge in mst.tree_edges()]


def answers(seeds):
    kinds = network, table, trees
    return {
        (kind.__name__, seed): list(kind(np.random.default_rng(seed)))
        for kind in kinds
        for seed in (seeds[: len(seeds) // 4] if kind is trees else seeds)
    }


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps((answers(range(int(sys.argv[1]))), "numba" in sys.modules)))
