"""Each start, forced on networks of any size, and the pivots that it saves."""

import numpy as np
import pytest
from hypothesis import given, settings

from simplex._engine import default
from simplex._engine.contract import Basis
from simplex._engine.starts import sifting
from simplex.cli import families
from tests.simplex_tests.engine.proofs import any_network, generators, network_of, solved
from tests.tuning import retuned


def without_a_start(network):
    return solved(
        network, start=Basis(np.zeros(len(network.tail), np.int8), network.supply != network.supply)
    )


@pytest.mark.parametrize("degree", [1, 12])
@settings(max_examples=300)
@given(rng=generators)
def test_starts_on_networks_of_any_size(degree, rng):
    eager = retuned(sifting, _FEW_ARCS=1, _LARGEST_SHARE=9, _DEGREE=degree)
    solved(
        any_network(rng, terminals=rng.choice([0.03, 0.2])), retuned(default, _START_ARCS=1, sift=eager.sift)
    )


def test_a_sifted_start_saves_most_pivots_where_few_nodes_carry_flow():
    network = network_of(**families.sparse(2**14))
    assert solved(network).pivots < without_a_start(network).pivots / 3


def test_a_single_path_is_the_optimum_where_it_can_carry_everything():
    network = network_of(**families.sparse(2**12))
    network.supply[:], network.supply[:2] = 0, (1, -1)
    assert solved(network).pivots < without_a_start(network).pivots / 10
