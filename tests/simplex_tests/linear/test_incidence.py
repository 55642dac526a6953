"""Models whose rows lie within one another, in any order, are found to be networks."""

import random

import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simplex.bridges._pulp_models import Status
from simplex.bridges.pulp import NetworkSimplex
from tests.simplex_tests.bridges.test_pulp import assert_duals_prove_the_optimum, make, near, reference, run


def optimum(rows, cost):
    model, _ = make(rows, cost)
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    return pulp.value(model.objective) - 10


def total(*columns):
    return dict.fromkeys(columns, 1)


def test_a_depot_has_a_least_and_a_greatest_throughput_beside_its_balance():
    rows = [
        (total(0, 3), "<", 20),
        (total(1), "<", 20),
        (total(2, 3), ">", 15),
        ({0: 1, 1: 1, 2: -1}, "=", 0),
    ]
    assert optimum([*rows, (total(0, 1), "<", 12), (total(0, 1), ">", 4)], [2, 3, 4, 5]) == 79


def test_plants_have_ranges_under_a_regional_total():
    rows = [(total(k, k + 1), *side) for k in (0, 2, 4) for side in (("<", 30), (">", 5))]
    rows += [(total(0, 2, 4), ">", 20), (total(1, 3, 5), ">", 20), (total(0, 1, 2, 3), "<", 32)]
    assert optimum(rows, [1, 2, 3, 3, 6, 5]) == 89


def nested_sums(rng, terms):
    """Some of a family in which any two sums are apart, or one lies within the other."""
    yield from [terms] * rng.choice([0, 1, 1, 2, 3])
    if len(terms) > 1:
        columns, cut = rng.sample(list(terms), len(terms)), rng.randrange(1, len(terms))
        for part in (columns[:cut], columns[cut:]):
            yield from nested_sums(rng, {k: terms[k] for k in part})


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_nested_rows_at_every_node_agree_with_an_lp_solver(seed):
    rng = random.Random(seed)
    ends = [rng.sample(range(4), 2) for _ in range(rng.randint(2, 10))]
    start, rows = [rng.randint(0, 4) for _ in ends], []
    for node in range(4):
        balance = {k: 1 if node == arc[0] else -1 for k, arc in enumerate(ends) if node in arc}
        for terms in nested_sums(rng, balance) if balance else ():
            factor, relation = rng.choice([1, -1, 3, -0.5]), rng.choice("<<>>=")
            room = rng.choice([0, 1, 2.5]) * {"<": 1, ">": -1, "=": 0}[relation]
            side = factor * sum(sign * start[k] for k, sign in terms.items()) + room
            rows.append(({k: factor * sign for k, sign in terms.items()}, relation, side))
    rng.shuffle(rows)
    cost, bounds = [rng.randint(-5, 5) or 1 for _ in ends], [(0, 9)] * len(ends)
    model, x = make(rows, cost, bounds)
    assert run(model, NetworkSimplex()) == Status.OPTIMAL
    assert model.valid(1e-9)
    assert_duals_prove_the_optimum(model, x, rows, cost, bounds, 1)
    assert pulp.value(model.objective) == near(pulp.value(reference(rows, cost, bounds)[1].objective))


def test_running_totals_are_a_chain():
    rows = [(total(*range(day + 1)), ">", 2 * day + 2) for day in range(60)]
    assert optimum(rows, [100 - day for day in range(60)]) == 2 * sum(range(41, 101))


def test_coefficients_may_differ_by_their_rounding():
    assert optimum([({0: 0.1 + 0.2, 1: 0.3}, ">", 3)], [1, 2]) == pytest.approx(10, rel=1e-12)


def test_a_refusal_shows_the_digits_that_differ():
    with pytest.raises(ValueError, match=r'0.3 for "x0", 0.300000000001 for "x1"'):
        optimum([({0: 0.3, 1: 0.300000000001}, ">", 3)], [1, 2])


def test_a_row_without_a_limit_need_not_fit():
    assert optimum([(total(0, 1), ">", 3), ({0: 2, 1: 7}, "<", 1e30)], [1, 2]) == 3
