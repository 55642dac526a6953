"""A batch of tables gives what a loop of single calls gives."""

import pickle
import threading
from decimal import Decimal
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

import simplex
from simplex._batches import shares, tables
from tests.simplex_tests.rounds.tables import any_costs, any_masses, generators


def agrees_with_a_loop(batch_call, single_calls):
    singles = []
    for index, call in enumerate(single_calls):
        try:
            singles.append(call())
        except simplex.SimplexError as failure:
            with pytest.raises(type(failure)) as caught:
                batch_call()
            assert str(caught.value) == f"Member {index}: {failure}"
            return
    batch = batch_call()
    assert len(batch) == len(singles)
    assert (batch.cost.dtype.kind != "f") == all(type(each.cost) is int for each in singles)
    for total, ours, single in zip(batch.cost.tolist(), batch, singles, strict=True):
        ours.verify()
        assert (type(ours), type(ours.cost)) == (type(single), type(single.cost))
        assert total in (ours.cost, float(ours.cost))
        assert ours.cost == pytest.approx(single.cost, rel=1e-11)


def some_matrices(rng, count):
    """An array of them, or a list of several shapes and kinds."""
    shape = rng.integers(1, 7, 2)
    if rng.random() < 0.5:
        return any_costs(rng, count * shape[0], shape[1]).reshape(count, *shape)
    matrices = [any_costs(rng, *(shape + rng.integers(0, 2))) for _ in range(count)]
    return [[each, each.tolist(), each[:0], np.asfortranarray(each)][rng.integers(4)] for each in matrices]


@settings(max_examples=150)
@given(generators)
def test_assignments(rng):
    costs = some_matrices(rng, rng.integers(1, 6))
    options = [{}, {}, {"amount": "max"}, {"amount": 1}, {"amount": "any"}, {"cost_limit": 0.31}][
        rng.integers(6)
    ]
    options |= {"maximize": rng.random() < 0.3}
    agrees_with_a_loop(
        lambda: simplex.assignment_batch(costs, **options),
        [lambda cost=cost: simplex.assignment(cost, **options) for cost in costs],
    )


@settings(max_examples=150)
@given(generators)
def test_transportation_problems(rng):
    count, shared = rng.integers(1, 6), rng.integers(4)
    costs = some_matrices(rng, count)
    columns = [
        *zip(*(any_masses(rng, *np.shape(cost)) if len(cost) else ([], [1]) for cost in costs), strict=True)
    ]
    columns, given = [*map(list, columns), costs], []
    for k, column in enumerate(columns):
        if isinstance(costs, np.ndarray) and k == shared:
            columns[k] = [column[0]] * count
            given.append(column[0])
        else:
            columns[k] = np.array(column) if isinstance(costs, np.ndarray) else column
            given.append(columns[k])
    options = [{}, {"allow_shortage": True}, {"amount": "max"}, {"amount": 0.5}, {"amount": "any"}][
        rng.integers(5)
    ]
    options |= {"maximize": rng.random() < 0.3}
    agrees_with_a_loop(
        lambda: simplex.transport_batch(*given, **options),
        [lambda each=each: simplex.transport(*each, **options) for each in zip(*columns, strict=True)],
    )


def test_threads_change_nothing_and_no_member_is_solved_alone():
    rng = np.random.default_rng(1)
    costs, masses = rng.random((600, 20, 24)), rng.dirichlet(np.ones(24), 600)
    with mock.patch.object(tables, "assignment"), mock.patch.object(tables, "transport"):
        one, three = (simplex.assignment_batch(costs, workers=workers) for workers in (1, 3))
        plans = [simplex.transport_batch(np.full(20, 0.05), masses, costs, workers=n).cost for n in (1, 3)]
        assert not (tables.assignment.called or tables.transport.called)
    assert np.array_equal(*plans)
    assert np.array_equal(one.cost, three.cost)
    assert [each.columns.tolist() for each in three] == [linear_sum_assignment(c)[1].tolist() for c in costs]


def test_the_first_member_that_fails_is_named():
    costs = np.random.default_rng(2).random((300, 30, 30))
    costs[250, 1, 2], costs[120, :, 4] = np.nan, np.inf
    with pytest.raises(simplex.Infeasible, match=r"^Member 120: No plan exists") as caught:
        simplex.assignment_batch(costs, workers=3)
    caught.value.verify()
    with pytest.raises(simplex.InvalidProblem, match=r"^Member 250: cost\[1, 2\] is nan"):
        simplex.assignment_batch(costs, amount="max", workers=3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simplex.assignment_batch(np.eye(3)), "three dimensions"),
        (lambda: simplex.assignment_batch([[1, 2], [3, 4]]), "Member 0: cost must be a matrix"),
        (lambda: simplex.assignment_batch(7), "not a int"),
        (lambda: simplex.assignment_batch([], amount="most"), "amount is 'most'"),
        (lambda: simplex.assignment_batch([np.eye(2)], workers=0), "workers is 0"),
        (lambda: simplex.transport_batch([1], [1], [[1]]), "one problem"),
        (
            lambda: simplex.transport_batch(np.ones((3, 2)), [1, 1], np.ones((4, 2, 2))),
            "supply has 3, costs has 4",
        ),
        (
            lambda: simplex.transport_batch([1, 1, 1], [1, 1], np.ones((4, 2, 2))),
            "Member 0: cost has the shape",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(simplex.InvalidProblem, match=message):
        call()


def test_a_batch_is_a_sequence_that_pickles():
    batch = simplex.assignment_batch([np.eye(2, dtype=bool), [[2**70]], np.empty((0, 4), int)])
    for each in batch, pickle.loads(pickle.dumps(batch)):
        assert each.cost.tolist() == [solution.cost for solution in each] == [0, 2**70, 0]
        assert each[-3] is each[0] is each[:1][0]
        with pytest.raises(IndexError, match="3 members"):
            each[3]
    assert simplex.assignment_batch([[[Decimal("0.5")]], [[2]]]).cost.tolist() == [0.5, 2]
    assert len(simplex.assignment_batch([])) == len(simplex.transport_batch([1], [1], [])) == 0


def test_an_interrupt_stops_the_other_threads():
    started, stopped = threading.Event(), threading.Event()

    def share(worker):
        if threading.current_thread() is threading.main_thread():
            started.wait(60)
            raise KeyboardInterrupt
        started.set()
        try:
            while True:
                worker.pause()
        finally:
            stopped.set()

    with pytest.raises(KeyboardInterrupt):
        shares.run_all([share, share], 2)
    assert stopped.is_set()
