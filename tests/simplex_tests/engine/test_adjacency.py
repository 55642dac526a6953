import numpy as np
from hypothesis import given

from simplex._engine.adjacency import adjacency
from simplex._engine.control import Control
from simplex._engine.sorting import argsort
from tests.simplex_tests.engine.proofs import generators


@given(generators)
def test_each_node_lists_its_arcs_in_order(rng):
    nodes = int(rng.integers(1, 20))
    tail = rng.integers(0, nodes, rng.integers(0, 60))
    first, arcs = adjacency(nodes, tail)
    assert [arcs[first[v] : first[v + 1]].tolist() for v in range(nodes)] == [
        np.flatnonzero(tail == v).tolist() for v in range(nodes)
    ]


@given(generators)
def test_sorting_is_stable_at_any_range(rng):
    reach, control = 2 ** int(rng.integers(1, 63)), Control()
    keys = rng.integers(-reach, reach, rng.integers(0, 300))
    order = np.empty(len(keys), np.int32)
    argsort(control.runtime, keys, order)
    assert order.tolist() == np.argsort(keys, kind="stable").tolist()
