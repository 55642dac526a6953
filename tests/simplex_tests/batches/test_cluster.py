import functools
import json
import os
import pickle
from operator import attrgetter

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

import simplex
from simplex._batches import cluster
from simplex.cli import main
from tests.simplex_tests.batches.test_many import assert_mixed_results, mixed_batch

SIDE = 150
COSTS = np.random.default_rng(0).integers(1, 1000, (SIDE, SIDE))


@pytest.fixture(scope="module")
def client():
    """Two worker processes, with no dashboard. Every port is on loopback."""
    places = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    simplex.solve(scenario(0))  # compiled once here, not in each worker
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **places) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        assert {link.laddr.ip for process in processes for link in process.net_connections()} == {"127.0.0.1"}
        yield client


def scenario(seed, costs=COSTS):
    masses = np.random.default_rng(seed).multinomial(5000, np.full(SIDE, 1 / SIDE), 2)
    return simplex.TransportProblem(*masses, costs)


def test_bad_problems_keep_their_places(client, tmp_path):
    assert_mixed_results(simplex.solve_many(mixed_batch(tmp_path), client))


def test_the_clients_executor_calls_a_maker_of_problems_each_time(client):
    def draw():
        return simplex.TransportProblem([1], [1], [[np.random.default_rng().integers(10**15)]])

    assert len(set(simplex.solve_many([draw] * 3, client.get_executor(), extract=attrgetter("cost")))) == 3


class TaskSizes(SchedulerPlugin):
    """The bytes of every task that the scheduler is sent."""

    name = "sizes"

    def __init__(self):
        self.sizes, self.seen = [], set()

    def update_graph(self, scheduler, *, tasks, **others):
        self.sizes += [len(pickle.dumps(scheduler.tasks[key].run_spec)) for key in set(tasks) - self.seen]
        self.seen |= set(tasks)


def test_a_shared_matrix_is_sent_once_and_not_sent_back(client):
    client.register_plugin(TaskSizes())
    problems = [scenario(seed, COSTS if seed % 2 else COSTS.copy()) for seed in range(8)]
    plans = simplex.solve_many(problems, client)
    sizes = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.plugins["sizes"].sizes)
    client.unregister_scheduler_plugin("sizes")
    assert 2 * COSTS.size < sum(sizes) < 4 * COSTS.size  # at two bytes a cell
    assert [plan.cost for plan in plans] == [simplex.solve(problem).cost for problem in problems]
    assert all(np.shares_memory(plan.problem.cost, plans[0].problem.cost) for plan in plans)
    plans[-1].verify()


def test_many_different_matrices_are_not_confused(client, monkeypatch):
    monkeypatch.setattr(cluster, "_KEPT_ARRAYS", 2)
    shifts = [0, 1, 2, 3, 0, 2, 1]
    costs = simplex.solve_many(
        (scenario(0, COSTS + shift) for shift in shifts), client, extract=attrgetter("cost")
    )
    assert costs == [costs[0] + 5000 * shift for shift in shifts]


def crash_once(marker, problem):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return problem


def test_a_worker_lost_in_mid_batch_loses_no_result(client, tmp_path):
    problems = [scenario(seed) for seed in range(24)]
    items = [
        *problems[:12],
        functools.partial(crash_once, tmp_path / "crashed", problems[12]),
        *problems[13:],
    ]
    before = set(client.nthreads())
    costs = simplex.solve_many(items, client, extract=attrgetter("cost"))
    assert before - set(client.nthreads())
    assert costs == [simplex.solve(problem).cost for problem in problems]


def test_a_closed_client_leaves_an_error_for_each_problem(client):
    with Client(client.scheduler.address, set_as_default=False) as other:

        def problems():
            yield scenario(0)
            other.close()
            yield scenario(1)

        results = simplex.solve_many(problems(), other)
    assert [str(result).split(".")[0] for result in results] == ["The cluster gave no result"] * 2


def test_the_command_uses_a_scheduler(client, tmp_path, capsys):
    files = [str(item) for item in mixed_batch(tmp_path)[3:5]]
    assert main(["batch", *files, "--json", "--scheduler", client.scheduler.address]) == 2
    results = json.loads(capsys.readouterr().out)["results"]
    assert [(result["status"], result["cost"]) for result in results] == [("optimal", 20), ("error", None)]


def test_small_problems_share_tasks_and_a_bad_one_costs_no_other(client):
    client.register_plugin(TaskSizes())
    problems = [simplex.TransportProblem([3, 4], [2, count % 5], [[1, 5], [2, 3]]) for count in range(200)]
    costs = simplex.solve_many(
        [*problems[:50], "no such file.min", *problems[50:]], client, extract=attrgetter("cost")
    )
    sizes = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.plugins["sizes"].sizes)
    client.unregister_scheduler_plugin("sizes")
    assert "no such file.min" in str(costs.pop(50))
    assert costs == [2 + 3 * (count % 5) for count in range(200)]
    assert len(sizes) < 50


@pytest.mark.parametrize("size", [5000, 50_000])
def test_arrays_come_back_as_they_went(client, size):
    ends = [sign * 2**bits + step for bits in (7, 15, 31, 62) for sign in (1, -1) for step in (-1, 0)]
    arrays = [np.append(np.ones(size, int), end) for end in ends]
    arrays += [arrays[0].astype(dtype) for dtype in ("u8", ">i4", "f4", bool)]
    (same,) = simplex.solve_many([scenario(0)], client, extract=lambda plan: [a.copy() for a in arrays])
    assert [each.dtype for each in same] == [each.dtype for each in arrays]
    assert all(map(np.array_equal, same, arrays))
