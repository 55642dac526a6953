"""Small work of every kind, and all that it gives, down to the last bit and the choice among ties."""

import contextlib
import pickle
import sys

import numpy as np

import ettree
import simplex
from tests.simplex_tests.engine.proofs import random_network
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


def methods(rng):
    network = random_network(rng, 7, 25, lowest_cost=0)
    tail, head, cost, capacity, supply = network._replace(capacity=np.minimum(network.capacity, 9))
    for method in "premultiplier", "cancel_tighten":
        yield _solved(simplex.min_cost_flow, tail, head, cost, supply, capacity + 3, method=method)
    for method in "push_relabel", "dinic", "simplex":
        yield _solved(
            simplex.max_flow, np.r_[0, tail], np.r_[1, head], np.r_[1, capacity], 0, 1, method=method
        )
    solver = simplex.Solver(np.r_[tail, head], np.r_[head, tail], np.r_[cost, cost], supply)
    for arc in rng.integers(0, 50, 4):
        yield _solved(solver.solve)
        solver.set_cost(arc, rng.integers(9))
    with contextlib.suppress(simplex.Infeasible):
        yield repr([solver.solve().paths(), solver.solve().cost_range(3)])


def partial(rng):
    costs = rng.integers(0, 9, (3, 6, 8)) / rng.choice([1, 7])
    supply, demand = rng.integers(0, 9, 6), rng.integers(0, 9, 8)
    yield simplex.assignment_batch(costs).cost.tolist()
    yield simplex.transport_batch(supply, demand, costs, amount="max").cost.tolist()
    yield _solved(simplex.assignment, costs[0], cost_limit=0.7)
    for amount in 3, "max", "any":
        cost = np.where(costs[1] > costs[2], np.inf, costs[0] - 0.5)
        yield _solved(simplex.assignment, cost, amount=amount)
        yield _solved(simplex.transport, supply, demand, cost, amount=amount)
    yield _solved(simplex.transport_points, costs[0, :, 0], costs[1, 0], supply, demand, amount=3)


def trees(rng):
    values = rng.integers(-9, 9, 30) * rng.choice([1, 2**58]) if rng.random() < 0.5 else rng.normal(size=30)
    forests = [ettree.EulerTourForest(values, (), kind) for kind in ("splay", "treap", "blocked")]
    forests += [ettree.LinkCutForest(30, paths=kind) for kind in ("splay", "biased")]
    forests += [kind(values) for kind in (ettree.DynamicGraph, ettree.VertexPathForest, ettree.Forest)]
    for forest in forests:
        changes = np.minimum(
            rng.integers(0, len(forest.operations), (2, 100)).min(0), rng.integers(0, 99, 100)
        )
        for operation, (v, w) in zip(changes, rng.integers(0, 30, (100, 2)), strict=True):
            try:
                yield repr(forest.apply([operation], v, w, values[w]))
            except ettree.ForestError as error:
                yield str(error)
    yield ettree.EulerTourForest([np.inf] * 9, [(v, v + 1) for v in range(8)]).sum(0)
    mst = ettree.MinimumSpanningForest(30, rng.integers(0, 30, (90, 3)))
    yield [mst.remove_edge(edge) for edge in mst.tree_edges()]


def answers(seeds):
    kinds = network, table, methods, partial, trees
    return {
        (kind.__name__, seed): list(kind(np.random.default_rng(seed)))
        for kind in kinds
        for seed in (seeds if kind in (network, table) else seeds[: len(seeds) // 4])
    }


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps((answers(range(int(sys.argv[1]))), "numba" in sys.modules)))
