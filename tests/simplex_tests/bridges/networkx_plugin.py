"""A pytest plugin for networkx's own tests: it counts the calls that reach the backend.

Some of those tests expect one particular flow where several are optimal. Where ours is another, and is
checked here to meet the same demands at the same cost, the test is listed as a tie and given networkx's.
"""

import collections
import inspect
import json
import math
import os
from pathlib import Path

import networkx as nx
import pytest

from simplex.bridges import networkx as backend

SMALL = 30  # edges; the tests spell out no larger flow
calls, reached, ties = collections.Counter(), set(), set()


def net_inflow(graph, flows, capacity="capacity", weight="weight"):
    """What each node receives, and the cost, once the flow is known to keep the capacities."""
    inflow, cost = dict.fromkeys(graph, 0), 0
    graph = graph.to_directed()
    for tail, head, *key, data in graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        amount = flows[tail][head][key[0]] if key else flows[tail][head]
        assert 0 <= amount <= data.get(capacity, math.inf)
        inflow[tail] -= amount
        inflow[head] += amount
        cost += amount * data.get(weight, 0)
    return inflow, cost


class Watched:
    """Stands between networkx's dispatcher and the backend, whose inner calls therefore do not count."""

    paused = False

    def can_run(self, name, arguments, options):
        return not self.paused

    def __getattr__(self, name):
        found = getattr(backend, name)
        return (lambda *a, **k: self.call(name, *a, **k)) if name in backend.__all__ else found

    def call(self, name, *arguments, **options):
        test = os.environ["PYTEST_CURRENT_TEST"].split("/")[-1].split()[0]
        calls[name] += 1
        reached.add(test)
        result = getattr(backend, name)(*arguments, **options)
        given = inspect.signature(getattr(backend, name)).bind(*arguments, **options)
        given.apply_defaults()
        graph, *attributes = (given.arguments.get(key) for key in ("G", "capacity", "weight"))
        if (
            name not in ("network_simplex", "capacity_scaling", "min_cost_flow", "max_flow_min_cost")
            or graph.size() > SMALL
        ):
            return result
        self.paused = True
        theirs = getattr(nx, name)(*arguments, **options)
        self.paused = False
        flows = result, theirs
        if name in ("network_simplex", "capacity_scaling"):
            assert result[0] == theirs[0]
            flows = result[1], theirs[1]
        if result != theirs:
            one, other = (net_inflow(graph, f, *attributes) for f in flows)
            assert one == other
            ties.add(test)
        return theirs


@pytest.hookimpl(trylast=True)
def pytest_collection_finish(session):
    nx.utils.backends._load_backend("ettree")
    nx.utils.backends._loaded_backends["ettree"] = Watched()


def pytest_sessionfinish(session):
    report = {"tests": session.testscollected, "reached": len(reached), "calls": calls, "ties": sorted(ties)}
    Path("calls.json").write_text(json.dumps(report))
