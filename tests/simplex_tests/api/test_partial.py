"""Plans that need not use everything, against a slow solver in fractions and against the network."""

import itertools
import math
import pickle
import random
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import simplex
from simplex._engine.control import Control
from simplex._engine.methods import Options
from simplex._model import Distances
from simplex._rounds import planned, reading, shortlist, table
from tests.simplex_tests import oracle
from tests.simplex_tests.rounds.tables import PROMISE, any_costs, any_distances, any_table, generators
from tests.simplex_tests.rounds.test_pairing import LAYOUTS, large_costs

KINDS = st.sampled_from(sorted(oracle.KINDS))


def slow_optimum(network, amount, gain=0):
    """With a source and a sink for all, and an arc back that carries the amount."""
    supply, arcs = network["supply"], len(network["tail"])
    source, sink = len(supply), len(supply) + 1
    more = [(source, v, 0, 0, x) if x > 0 else (v, sink, 0, 0, -x) for v, x in enumerate(supply)]
    more.append((sink, source, -gain, *((0, None) if amount == "any" else (amount, amount))))
    defaults = {"tail": None, "head": None, "cost": None, "lower": [0] * arcs, "capacity": [None] * arcs}
    columns = {
        name: [*network.get(name, default), *(arc[k] for arc in more)]
        for k, (name, default) in enumerate(defaults.items())
    }
    return oracle.optimum(**columns, supply=[0] * (sink + 1), maximize=network.get("maximize", False))


def slow_most(network):
    free = {"cost": [None if cost is None else 0 for cost in network["cost"]], "maximize": False}
    found = slow_optimum(network | free, "any", 1)
    return found if found == "infeasible" else -found


@settings(max_examples=200)
@given(st.integers(0, 2**32).map(random.Random), KINDS, KINDS)
def test_networks_are_solved_exactly(rng, costs, amounts):
    network = oracle.random_network(rng, costs, amounts)
    most = slow_most(network)
    number = Fraction(rng.randint(0, 5), 4) * (1 if most == "infeasible" else most)
    for amount, as_number in ("any", "any"), ("max", most), (number, number):
        expected = most if most == "infeasible" else slow_optimum(network, as_number)
        found = oracle.outcome(simplex.min_cost_flow, **network, amount=amount)
        is_rounding = expected == "infeasible" and simplex.FlowProblem(**network).exact.amount_epsilon
        assert found == expected or (is_rounding and found == slow_optimum(network, most))


def partly(rng, problem):
    supply, demand, cost = problem.exact
    whole = min(supply.total(), demand.total())
    share = whole * Fraction(int(rng.integers(0, 9)), 8)
    amount = ["max", "any", share, float(share) * rng.random(), int(share)][rng.integers(5)]
    return simplex.TransportProblem(supply, demand, cost, amount=amount, maximize=problem.maximize)


def agrees(problem, solve=simplex.solve):
    try:
        best = simplex.solve(problem.to_network())
    except simplex.Infeasible as failure:
        with pytest.raises(simplex.Infeasible) as caught:
            solve(problem)
        caught.value.verify()
        assert caught.value.message == failure.message or isinstance(problem, simplex.AssignmentProblem)
        return None
    plan = solve(problem)
    plan.verify()
    limit = problem.cost_limit or 0
    shipped = plan.exact.amount.total(), problem.exact.supply.total() - best.exact.unused.total()
    terms = zip(plan.exact.amount.tolist(), plan.exact.unit_cost.tolist(), strict=True)
    error = PROMISE * sum(abs(a * c) for a, c in terms) if plan.exact.unit_cost.epsilon else 0
    assert abs(plan.exact.cost - best.exact.cost - limit * (shipped[0] - shipped[1])) <= error
    assert problem.amount == "any" or plan.shipped == pytest.approx(best.shipped, rel=1e-5)
    return plan


@settings(max_examples=200)
@given(generators)
def test_small_tables_by_either_way(rng):
    problem = partly(rng, any_table(rng, *rng.integers(1, 10, 2)))
    amount = float(problem.amount) if isinstance(problem.amount, Fraction) else problem.amount
    arrays = problem.supply, problem.demand, problem.exact.cost.matrix.values
    options = {"amount": amount, "maximize": problem.maximize}
    agrees(problem)
    agrees(simplex.TransportProblem(*arrays, **options), lambda _: simplex.transport(*arrays, **options))


@pytest.mark.parametrize(
    "limits",
    [{"CLUSTERED_SIDE": 1}, {"CLUSTERED_SIDE": 99}, {"TALL_RATIO": 1}],
    ids=["clusters", "lists", "tall"],
)
@settings(max_examples=60)
@given(generators)
def test_every_way_through_a_table(limits, rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "SHORTLIST_CELLS", 0)
        for name, value in {"WHOLE_CELLS": 0, **limits}.items():
            patch.setattr(planned, name, value)
        agrees(partly(rng, any_table(rng, *rng.integers(1, 41, 2))))


@settings(max_examples=80)
@given(generators)
def test_points_without_their_matrix(rng):
    with pytest.MonkeyPatch.context() as patch:
        for module, name in (table, "SHORTLIST_CELLS"), (reading, "HELD_CELLS"), (reading, "HELD_SIDE"):
            patch.setattr(module, name, 0)
        agrees(partly(rng, any_distances(rng, *rng.integers(1, 50, 2), rng.choice([1, 1, 2, 3]))))


@pytest.mark.parametrize("metric", ["sqeuclidean", "cityblock"])
@pytest.mark.parametrize("kind", ["alike", "shifted", "tenths", "whole", "grid"])
def test_a_line_takes_no_pivot(kind, metric):
    rng = np.random.default_rng(2)
    (x, y), counts = rng.normal(size=(2, 150)), rng.multinomial(600, np.full(150, 1 / 150), 2)
    x, y, *masses = {
        "alike": (x, y[:99]),
        "shifted": (x, y + 1, *rng.dirichlet([1] * 150, 2)),
        "tenths": (x.round(1), (y + 0.3).round(1)),
        "whole": ((9 * x).astype(int), (5 * y).astype(int), counts[0], 2 * counts[1]),
        "grid": (np.linspace(0, 1, 150), np.linspace(0.1, 1.1, 150), *counts / 600),
    }[kind]
    for amount in *((300, 590) if kind == "whole" else (0.5, 0.99)), "max", "any":
        plan = simplex.transport_points(x, y, *masses, amount=amount, metric=metric)
        plan.verify()
        assert plan.methods == ("sweep",)


def test_the_work_on_a_line_grows_as_its_points_do():
    def work(count):
        (x, y), control = np.random.default_rng(0).normal(size=(2, count)), Control()
        problem = simplex.TransportProblem(
            [5] * count, [5] * count, Distances(x, y + 1, "sqeuclidean"), amount=4 * count + 1
        )
        table.solve_table(problem, Options(None, None, control))
        return control.runtime["done"].item() / count

    assert work(10_000) < 3 * work(100)


@settings(max_examples=300)
@given(generators)
def test_assignments_of_any_numbers_in_any_layout(rng):
    cost = any_costs(rng, *np.resize(rng.integers(1, 16, rng.integers(1, 3)), 2))
    typical = cost.flat[rng.integers(cost.size)].item()
    limit = [typical, typical * 0.7, 1e6][rng.integers(3)] if math.isfinite(typical) else 0.5
    choices = {"amount": "max"}, {"amount": "any"}, {"amount": int(rng.integers(12))}, {"cost_limit": limit}
    options = choices[rng.integers(4)] | {"maximize": rng.random() < 0.3}
    laid_out = LAYOUTS[rng.integers(len(LAYOUTS))](cost)
    for solve in simplex.solve, lambda _: simplex.assignment(laid_out, **options):
        if found := agrees(simplex.AssignmentProblem(cost, **options), solve):
            assert found.rows.tolist() == found.shipments.source.tolist() == sorted(found.rows)
            assert found.columns.tolist() == found.shipments.destination.tolist()
            assert isinstance(found.cost, int) == (cost.dtype.kind == "i")


@settings(max_examples=150)
@given(generators)
def test_a_number_of_pairs_where_some_lines_are_cheap_for_all(rng):
    height, width = rng.integers(2, 25, 2)
    noise = rng.integers(0, rng.integers(1, 9), (height, width))
    cost, count = (
        rng.integers(0, 9, (height, 1)) + rng.integers(0, 9, width) + noise,
        rng.integers(min(height, width)),
    )
    padded = np.pad(cost * 1.0, [(0, width - count), (0, height - count)])
    padded[height:, width:] = np.inf
    found = simplex.assignment(cost, amount=count)
    assert (found.shipped, found.cost) == (count, padded[linear_sum_assignment(padded)].sum())
    assert found.methods == ("shortest paths",)


@pytest.mark.parametrize("shape", [(40, 40), (203, 391), (450, 450), (620, 333)])
@pytest.mark.parametrize("kind", ["random", "ties", "shifted", "similarities", "gated"])
def test_large_assignments_agree_with_scipy_on_a_padded_matrix(kind, shape):
    cost = large_costs(np.random.default_rng(1), kind, *shape).astype(float)
    limit, count = np.quantile(cost, 0.004, method="higher"), min(shape) // 2
    cut_down = np.minimum(cost - limit, 0)
    found = simplex.assignment(cost, cost_limit=limit)
    best = cut_down[linear_sum_assignment(cut_down)].sum()
    assert found.cost - limit * found.shipped == pytest.approx(best, rel=1e-9)
    assert found.methods[0] == "shortest paths"
    found.verify()

    padded = np.pad(cost, [(0, shape[1] - count), (0, shape[0] - count)])
    padded[shape[0] :, shape[1] :] = np.inf
    found = simplex.assignment(cost, amount=count)
    assert found.cost == pytest.approx(padded[linear_sum_assignment(padded)].sum(), rel=1e-12)
    assert found.methods == ("shortest paths",) or kind == "shifted"
    found.verify()

    gated = np.where(cost <= limit, cost, 1e3 * abs(cost[np.isfinite(cost)]).max())
    pairs = [gated[cell] for cell in zip(*linear_sum_assignment(gated), strict=True) if gated[cell] <= limit]
    found = simplex.assignment(np.where(cost <= limit, cost, np.inf), amount="max")
    assert (found.shipped, found.cost) == (len(pairs), pytest.approx(sum(pairs), rel=1e-9))
    assert found.methods[0] == "shortest paths"
    found.verify()


def test_the_most_pairs_may_cost_far_more_than_one_fewer():
    cost = np.full((41, 41), np.inf)
    cost[range(40), range(40)], cost[range(1, 40), range(39)] = 1.0, 0.0
    found = simplex.assignment(cost, amount="max")
    assert (found.shipped, found.cost, found.methods) == (40, 40, ("shortest paths",))
    found.verify()


BOTTLENECK = {"tail": [0, 1, 2, 2], "head": [2, 2, 3, 4], "cost": [1, 2, 3, 1], "capacity": [9, 9, 4, 3]}


def test_too_much_is_refused_with_the_most():
    with pytest.raises(
        simplex.Infeasible, match=r'at most 7 can be shipped, not 8\. With amount="max"'
    ) as caught:
        simplex.min_cost_flow(**BOTTLENECK, supply=[5, 5, 0, -6, -6], amount=8)
    copy = pickle.loads(pickle.dumps(caught.value))
    copy.verify()
    assert (str(copy), copy.nodes.tolist(), copy.need, copy.limit) == (str(caught.value), [0, 1, 2], 8, 7)
    with pytest.raises(simplex.Infeasible, match="at most 1 pair can be made, not 2"):
        simplex.assignment([[1, None], [2, None]], amount=2)


def test_a_failure_names_the_option_only_where_it_would_give_a_plan():
    with pytest.raises(simplex.Infeasible, match='amount="max"'):
        simplex.assignment([[1, None], [2, None]])
    for amount in None, "max", 1:
        with pytest.raises(simplex.Infeasible) as caught:
            simplex.min_cost_flow([0], [1], [1], [1, -1], lower=[3], amount=amount)
        caught.value.verify()
        assert "amount=" not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"amount": -1}, "amount is -1, but must be"),
        ({"amount": "all"}, "amount is 'all', but must be"),
        ({"amount": True}, "amount is True"),
        ({"amount": [1]}, r"amount is \[1\]"),
        ({"amount": np.array([1, 2])}, "amount is array"),
        ({"amount": math.nan}, "amount is nan"),
        ({"amount": 1.5}, "whole number of pairs"),
        ({"cost_limit": math.nan}, "cost_limit is nan"),
        ({"cost_limit": -math.inf}, "cost_limit is -inf"),
        ({"cost_limit": "1"}, "one number"),
        ({"cost_limit": [1, 2]}, "one number"),
        ({"cost_limit": 1, "amount": "max"}, "does not go with amount='max'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(simplex.InvalidProblem, match=message):
        simplex.assignment(np.eye(3), **options)


def test_a_float_amount_may_miss_by_its_rounding():
    x = np.random.default_rng(1).random((100, 2))
    plan = simplex.transport_points(x, x + 1, amount=0.07)
    assert plan.exact.amount.tolist() == [Fraction(1, 100)] * 7
    plan = simplex.transport([0.1, 0.7], [0.7, 0.1], [[1, 2], [3, 4]], amount=0.8)
    plan.verify()
    assert plan.shipped == 0.1 + 0.7 < 0.8


def test_verify_sees_a_wrong_amount_or_cut():
    solve = lambda amount: simplex.min_cost_flow(**BOTTLENECK, supply=[5, 5, 0, -6, -6], amount=amount)  # noqa: E731
    for amount, message in (
        (6, "but the amount is 6"),
        ("max", "the cut allows 10"),
        ("any", "pay to ship less"),
    ):
        found = solve(5)
        found.problem.amount = amount
        with pytest.raises(simplex.VerificationError, match=message):
            found.verify()
    for found in solve("max"), simplex.assignment(np.array([[1, np.inf], [2, np.inf]]), amount="max"):
        found = pickle.loads(pickle.dumps(found))
        found.verify()
        found.cut = found.cut[1:]
        with pytest.raises(simplex.VerificationError, match="cut allows"):
            found.verify()


@settings(max_examples=40)
@given(generators)
def test_prices_and_ranges_mean_what_they_say(rng):
    supply, demand, cost = rng.integers(0, 6, 3), rng.integers(0, 6, 3), rng.integers(-9, 9, (3, 3))
    amount = ["any", int(min(supply.sum(), demand.sum()) * rng.random())][rng.integers(2)]
    sign = int(rng.choice([1, -1]))
    options = {"amount": amount, "maximize": sign < 0}
    plan = simplex.transport(supply, demand, cost, **options)
    assert (sign * plan.supply_price <= 0).all()
    assert (sign * plan.reduced_cost >= 0).all()
    assert not plan.supply_price[plan.unused > 0].any()
    unit = 0 if amount == "any" else sign * (sign * plan.demand_price).max()
    assert plan.cost == supply @ plan.supply_price + demand @ (plan.demand_price - unit) + unit * plan.shipped
    for cell in itertools.product(range(3), repeat=2):
        for end, outward in zip(plan.cost_range(*cell), (-1, 1), strict=True):
            for step in (0, outward) if math.isfinite(end) else (0,):
                changed = cost.copy()
                changed[cell] = np.clip(end, -99, 99) + step
                best = simplex.transport(supply, demand, changed, **options).cost
                assert ((changed * plan.shipments.toarray()).sum() == best) == (step == 0)


@pytest.mark.parametrize("shape", [(20, 20), (300, 300), (3000, 12)])
@pytest.mark.parametrize("time_limit", [None, 99])
def test_a_bottleneck_in_a_table_takes_no_maximum_flow(shape, time_limit):
    rng, cost = np.random.default_rng(3), np.outer(np.arange(shape[0], dtype=float), np.arange(shape[1]))
    cost[: shape[0] // 2, 2:] = np.inf
    masses = [rng.dirichlet(np.ones(size)) for size in shape]
    with mock.patch.object(table, "most_in_table", side_effect=AssertionError):
        plan = simplex.transport(*masses, cost, amount="max", time_limit=time_limit)
    plan.verify()
    assert plan.shipped == pytest.approx(masses[0][shape[0] // 2 :].sum() + masses[1][:2].sum(), rel=1e-12)


def test_the_most_of_a_table_may_cost_far_more_than_a_unit_less():
    cost = np.full((41, 41), np.inf)
    cost[range(40), range(40)], cost[range(1, 40), range(39)] = 1.0, 0.0
    plan = simplex.transport(np.r_[[2] * 40, 3], np.r_[[2] * 40, 5], cost, amount="max")
    assert (plan.shipped, plan.cost, plan.cut.tolist()) == (80, 80, [40])
    plan.verify()


def test_too_much_of_a_large_table_takes_few_maximum_flows():
    rng, cost = np.random.default_rng(3), np.outer(np.arange(300.0), np.arange(300))
    cost[:30, 5:] = np.inf
    with (
        mock.patch.object(shortlist, "most_in_network", wraps=shortlist.most_in_network) as flows,
        pytest.raises(simplex.Infeasible, match=r"at most 0\.9"),
    ):
        simplex.transport(*rng.dirichlet(np.ones(300), 2), cost, amount=0.99)
    assert 0 < flows.call_count < 9


@settings(max_examples=60)
@given(generators)
def test_integers_under_a_limit_with_a_fraction_take_the_short_way(rng):
    cost, sign = rng.integers(-9, 30, rng.integers(1, 12, 2)), rng.choice([1, -1])
    options = {"cost_limit": sign * rng.uniform(-10, 20), "maximize": sign < 0}
    problem = simplex.AssignmentProblem(sign * cost, **options)
    found = agrees(problem, lambda _: simplex.assignment(sign * cost, **options))
    assert (found.methods, type(found.cost)) == (("shortest paths",), int)
