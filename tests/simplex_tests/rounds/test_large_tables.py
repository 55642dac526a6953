"""Tables too large for the oracle keep the promises, whichever way they are solved."""

import random

import numpy as np
import pytest

import simplex
from simplex._rounds import planned, shortlist, table
from simplex.certificate import RELATIVE_ERROR
from tests.simplex_tests.oracle import KINDS, outcome


def large_table(rng, costs, amounts, side):
    """Costs are drawn from a pool, which is quick and makes ties."""
    height, width = rng.randint(side // 2, side), rng.randint(side // 2, side)
    supply = [KINDS[amounts](rng) for _ in range(height)]
    demand = [KINDS[amounts](rng) for _ in range(width)]
    if rng.random() < 0.5:
        demand = rng.sample(supply, height)
    pool = [KINDS[costs](rng) * rng.choice([1, 1, 1, 1, -1]) for _ in range(rng.choice([5, 2000]))]
    pool += [None] * int(len(pool) * rng.choice([0, 0, 1, 20]))
    cost = np.array(pool, object)[
        np.random.default_rng(rng.getrandbits(32)).integers(len(pool), size=(height, len(demand)))
    ]
    return simplex.TransportProblem(
        supply, demand, cost, allow_shortage=rng.random() < 0.8, maximize=rng.random() < 0.2
    )


def assert_agrees_with_its_network(problem):
    found, expected = outcome(simplex.solve, problem), outcome(simplex.solve, problem.to_network())
    if found != expected:
        _, amount, cost, *_ = simplex.solve(problem).exact
        assert cost.epsilon or amount.epsilon
        turnover = sum(abs(c * x) for c, x in zip(cost.tolist(), amount.tolist(), strict=True))
        assert abs(found - expected) <= RELATIVE_ERROR * turnover


@pytest.mark.parametrize("costs", KINDS)
def test_a_table_agrees_with_its_network(costs):
    rng = random.Random(costs)
    for side, amounts in (12, "uniform"), (40, "tenths"), (160, "ties"), (160, rng.choice(list(KINDS))):
        assert_agrees_with_its_network(large_table(rng, costs, amounts, side))


@pytest.mark.parametrize("costs", KINDS)
def test_a_shortlist_agrees_with_the_whole_network(costs, monkeypatch):
    monkeypatch.setattr(table, "SHORTLIST_CELLS", 0)
    monkeypatch.setattr(planned, "WHOLE_CELLS", 0)
    rng = random.Random(costs)
    for amounts in rng.sample(list(KINDS), 3):
        assert_agrees_with_its_network(large_table(rng, costs, amounts, 64))


SIDE = 420
LINE = np.arange(SIDE)
ONES = np.ones(SIDE, np.int64)
RANDOM = np.random.default_rng(0).integers(1, 1000, (SIDE, SIDE))
SAME_REGION = LINE[:, None] % 7 == LINE % 7
UNEVEN = ONES + (LINE % 7 == 0), ONES + (LINE % 7 == 1)
BELL = np.exp(-((LINE - SIDE / 2) ** 2) / SIDE)

AWKWARD = {
    "constant": (ONES, ONES, np.full((SIDE, SIDE), 7)),
    "ties that cancel": (ONES, ONES, np.sqrt(LINE)[:, None] - np.sqrt(LINE)),
    "ties but for rounding": (ONES, ONES, 9 + np.sqrt(LINE) - np.sqrt(LINE)[:, None]),
    "a big-M in use": (ONES, ONES, np.where(LINE == 3, 10**18, RANDOM)),
    "past floats' digits": (ONES, ONES, 10**17 + RANDOM),
    "rare, dear bridges": (*UNEVEN, np.where(SAME_REGION, RANDOM, np.where(RANDOM < 9, 1e15, np.inf))),
    "tiny masses, few routes": (2 * BELL, BELL, np.where(RANDOM % 5 == 0, RANDOM, np.inf)),
    "no bridges": (*UNEVEN, np.where(SAME_REGION, RANDOM, np.inf)),
    "one closed destination": (ONES, ONES, np.where(LINE == 3, np.inf, RANDOM)),
    "a wide bottleneck": (2 * ONES, ONES, np.where((LINE < 200) & (LINE[:, None] > 20), np.inf, RANDOM)),
}


@pytest.fixture
def work(monkeypatch):
    """The arcs of each exact solve."""
    exact, solve_exactly = [], table.solve_network
    for caller in (table, shortlist):
        monkeypatch.setattr(
            caller, "solve_network", lambda *given: exact.append(given[0].arcs) or solve_exactly(*given)
        )
    return exact


@pytest.mark.parametrize("spare", [0, 1])
@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_table_takes_few_rounds_on_few_cells(name, spare, work):
    supply, demand, cost = AWKWARD[name]
    assert_agrees_with_its_network(simplex.TransportProblem(supply + spare * (LINE == 8), demand, cost))
    assert len(work) <= 20
    assert max(work, default=0) < SIDE**2 / 5


def test_far_clusters_of_points_take_few_cells(work):
    x, y = np.random.default_rng(0).random((2, SIDE, 30))
    simplex.transport_points(x + 1e6 * (LINE < 200)[:, None], y + 1e6 * (LINE < 201)[:, None]).verify()
    assert not work


def test_costs_at_the_end_of_floats_range_are_not_lost():
    cost = (RANDOM[:250, :250] / 500 - 1) * 1.79e308
    assert_agrees_with_its_network(simplex.TransportProblem(ONES[:250], ONES[:250], cost))
