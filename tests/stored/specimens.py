"""One of each kind of object that users can pickle, and the questions that each must answer as before.

Only public names are used, so that any release can run it. To store a release's data, run from its checkout:

    PYTHONPATH=. python PATH/TO/specimens.py PATH/TO/tests/stored/VERSION
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import lzma
import pickle
import pkgutil
import re
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np

import ettree
import simplex
from simplex.cli import main

INSTANCES = Path(__file__).parents[2] / "instances"
PLANS = {
    "dairies.csv": ("json", "csv", "xlsx", "sol"),
    "cannery.min": ("json", "csv", "sol"),
    "crews.asn": ("json", "csv", "sol"),
    "pipeline.max": ("json", "csv", "sol"),
}
MODULES = ["ettree.errors"] + [
    f"simplex.{name}"
    for name in (
        *("errors", "limits", "model", "solution", "maxflow", "decomposition", "certificate"),
        *("bridges.networkx", "bridges.pot", "bridges.pulp"),
    )
]
MPS = """NAME ROUTES
ROWS
 N cost
 G need
 L limit
COLUMNS
 road cost 5 need 1
 rail cost 3 need 1
 rail limit 1
RHS
 rhs need 6.5 limit 4
ENDATA
"""
NOT_A_NETWORK = MPS.replace("rail cost 3 need 1", "rail cost 3 need 2")
ARCS = {"tail": [0, 0, 1, 1, 2], "head": [1, 2, 2, 3, 3]}


def problems():
    rng = np.random.default_rng(1)
    x, y = rng.random((2, 250, 2))
    routes = simplex.Routes([0, 0, 1, 1, 1], [0, 1, 1, 1, 0], [1, 2, 5, 4, None], [None, 3, None, 1, 2])
    network = {**ARCS, "cost": [1, 5, 2, 9, 1], "supply": [4, 0, 0, -4]}
    return {
        "network": simplex.FlowProblem(**network, capacity=[3, None, 2, 9, 9], lower=[0, 0, 0, 1, 0]),
        "named_surplus": simplex.FlowProblem(
            **network | {"supply": [9, 2, 0, -4]}, allow_surplus=True, node_names=["Bern", "Ulm", 7, ("a", 1)]
        ),
        "floats": simplex.FlowProblem(
            **ARCS, cost=[0.1, 1e25, 1e-18, 0.7, None], supply=[0.1, 0.2, 0, -0.3], capacity=0.3
        ),
        "huge": simplex.FlowProblem(
            **ARCS, cost=[2**70, 5, 2, 9, 1], supply=[2**80, 0, 0, -(2**80)], maximize=True
        ),
        "decimals": simplex.TransportProblem(
            [Decimal("0.1"), Fraction(1, 3)], [Decimal("0.3")], [[Decimal("1.1")], [2]]
        ),
        "small_table": simplex.TransportProblem([5, 6], [3, 4, 2], [[1, 6, 2], [2, 3, None]]),
        "small_floats": simplex.TransportProblem(
            rng.random(4), 2 * rng.random(3), rng.random((4, 3), np.float32), allow_shortage=True
        ),
        "small_maximum": simplex.TransportProblem([0.5, 0.7], [0.3, 0.4], rng.random((2, 2)), maximize=True),
        "large_table": simplex.TransportProblem([2] * 250, [1] * 250, rng.integers(0, 9, (250, 250))),
        "routes": simplex.TransportProblem([9, 9], [4, 4], routes, source_names="ab", destination_names="cd"),
        "assignment": simplex.AssignmentProblem([[4, 1, 3], [2, 0, 5]], maximize=True),
        "sparse_assignment": simplex.AssignmentProblem(routes._replace(capacity=None), shape=(2, 2)),
        "few_points": simplex.transport_points(
            [[0, 0], [4, 0]], [[5, 1], [0, 2]], metric="cityblock"
        ).problem,
        "points": simplex.transport_points(x, y, metric="euclidean").problem,
        "table_as_network": simplex.read(INSTANCES / "dairies.csv").to_network(),
        "sheet": simplex.read(INSTANCES / "dairies.csv"),
        "dimacs_assignment": simplex.read(INSTANCES / "crews.asn"),
        "maximum_flow": simplex.MaxFlowProblem(**ARCS, capacity=[5, 2.5, 1, 3, None], source=0, sink=3),
        "linear_program": simplex.read(io.StringIO(MPS)),
    }


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except simplex.SimplexError as error:
        return error.with_traceback(None)
    raise AssertionError(f"{function} raised nothing")


def failures():
    return {
        "bottleneck": raised(simplex.solve, simplex.read(INSTANCES / "bottleneck.min")),
        "closed_table": raised(simplex.transport, [5, 6], [3, 4], [[1, None], [2, None]]),
        "unbalanced": raised(simplex.transport, [0.5], [1], [[1]]),
        "unbounded": raised(simplex.solve, simplex.read(INSTANCES / "arbitrage.min")),
        "endless_path": raised(simplex.max_flow, [0], [1], None, 0, 1),
        "invalid": raised(simplex.assignment, [[np.nan]]),
        "time_limit": raised(simplex.solve, problems()["network"], time_limit=0),
        "not_a_network": raised(simplex.solve, simplex.read(io.StringIO(NOT_A_NETWORK))),
    }


def solvers():
    fresh, solved, changed, midway = (
        simplex.Solver.from_problem(problems()["named_surplus"]) for _ in "1234"
    )
    solved.solve()
    changed.solve()
    changed.set_cost(0, 0.5)
    changed.add_arcs(0, 3, 7, capacity=1)
    midway.set_lower(0, 1)
    midway.set_cost(0, None)  # not a valid problem until a later change
    return {
        "fresh_solver": fresh,
        "solved_solver": solved,
        "changed_solver": changed,
        "midway_solver": midway,
    }


def forests():
    values, edges = [5, 2, 7, 1], [(0, 1), (1, 2)]
    weighted = [(0, 1, 4), (1, 2, 3)]
    rooted, vertex_paths = ettree.LinkCutForest(4), ettree.VertexPathForest(values)
    rooted.link(0, 1, 4)
    vertex_paths.link(0, 1)
    return {
        "euler_tour_forest": ettree.EulerTourForest(values, edges=edges),
        "link_cut_forest": rooted,
        "vertex_path_forest": vertex_paths,
        "forest": ettree.Forest(values, edges=weighted),
        "spanning_forest": ettree.MinimumSpanningForest(4, [*weighted, (0, 2, 1)]),
    }


def specimens():
    """Solutions come twice, since one that has been asked things may hold more than a fresh one."""
    found = problems() | failures() | solvers() | forests()
    for name, problem in problems().items():
        found[f"{name}_solution"] = simplex.solve(problem)
        if not name.startswith(("large", "points")):
            found[f"{name}_asked"] = asked = simplex.solve(problem)
            answers(asked)
    network, plan = found["network_solution"], found["small_table_asked"]
    found["annotated"] = simplex.solve(problems()["network"])
    found["annotated"].note, found["annotated"].problem.note = "second try", "from March"
    return found | {
        "numbers": simplex.Numbers(np.array([1999, 250, 0]), 100, np.array([False, False, True])),
        "bare_routes": problems()["routes"].routes(),
        "exact_flow": simplex.solve(problems()["floats"]).exact,
        "exact_plan": plan.exact,
        "exact_data": [
            problems()[name].exact for name in ("network", "routes", "small_table", "maximum_flow")
        ],
        "shipments": plan.shipments,
        "paths": simplex.solve(network.problem).paths(),
        "verdict": simplex.check(network.problem, [1, 3, 0, 1, 3], cost=15),
        "cross_check": simplex.cross_check(network.problem),
    }


ATTRIBUTES = re.findall(
    r"\w+",
    """
    nodes arcs shape tail head source sink cost supply demand capacity lower maximize allow_surplus
    allow_shortage node_names source_names destination_names reading note pivots flow potential unused unmet
    reduced_cost shipments supply_price demand_price rows columns value dual activity cut cut_arcs exact
    sending need limit cycle cycle_cost constraint __notes__
""",
)


def answers(item):
    """What a user can learn from an object, as JSON data."""
    if isinstance(item, simplex.Solver):
        with contextlib.suppress(simplex.InvalidProblem):
            return {"problem": answers(item.problem), "cost": plain(item.solve().exact.cost)}
        item.set_cost(0, 3)
        return {"mended": answers(item)}
    if type(item).__module__.startswith("ettree."):
        return plain({key: value for key, value in item.__getstate__().items() if key != "version"})
    if not isinstance(item, Exception | simplex.model.Problem) and not hasattr(item, "verify"):
        return plain(item)
    found = {name: plain(getattr(item, name)) for name in ATTRIBUTES if hasattr(item, name)}
    found |= {"type": type(item).__name__, "text": str(item)}
    if isinstance(item, simplex.model.Problem):
        return found | {"optimum": optimum(item)}
    if hasattr(item, "verify"):
        item.verify()
        found["problem"] = answers(item.problem)
    if hasattr(item, "paths"):
        found["paths"] = plain(item.paths())
    if hasattr(item, "cost_range"):
        found["range"] = plain(item.cost_range(0, 0) if hasattr(item, "shipments") else item.cost_range(0))
    return found


def optimum(problem):
    try:
        solution = simplex.solve(problem)
    except simplex.SimplexError as error:
        return type(error).__name__
    return plain(solution.cost if hasattr(solution, "cost") else solution.value)


def plain(value):
    if isinstance(value, np.ndarray):
        if value.size > 1000:  # a sample, which keeps the file small
            return [str(value.dtype), list(value.shape), plain(value.ravel()[::997].tolist())]
        return [str(value.dtype), plain(value.tolist())]
    if isinstance(value, simplex.Numbers):
        return [plain(np.array(value.tolist(), object)), value.is_integer, value.epsilon]
    if hasattr(value, "whole"):
        return plain(value.whole())
    if dataclasses.is_dataclass(value):
        return plain({field.name: getattr(value, field.name) for field in dataclasses.fields(value)})
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "__getitem__") and not isinstance(value, str | np.generic):
        return [plain(item) for item in value]
    return repr(value.item() if isinstance(value, np.generic) else value)


def interface(name):
    """The public members of a function or a class, with the parameters of each that can be called."""
    item = pkgutil.resolve_name(name)
    members = {"": item}
    if inspect.isclass(item):
        members |= {key: getattr(item, key) for key in dir(item) if not key.startswith("_")}
        members[""] = None if "Solution" in name else item.__init__  # only the solver makes solutions
    return {
        key: [[each.name, each.kind.name] for each in inspect.signature(member).parameters.values()]
        if inspect.isfunction(member)
        else []
        for key, member in members.items()
        if key not in ("add_note", "from_bytes")  # these come and go with Python's version
    }


def public_names():
    yield from (f"{package.__name__}:{name}" for package in (ettree, simplex) for name in package.__all__)
    for module in map(importlib.import_module, MODULES):
        own = re.findall(
            r"^(?:def |class )?([a-zA-Z]\w*)(?:[(:]| =)", inspect.getsource(module), re.MULTILINE
        )
        names = {*own, *getattr(module, "__all__", ())} & set(vars(module))
        yield from (f"{module.__name__}:{name}" for name in sorted(names))


def store(folder):
    folder.mkdir(exist_ok=True)
    names = {name: interface(name) for name in public_names()}
    (folder / "names.json.xz").write_bytes(lzma.compress(json.dumps(names).encode()))
    pickles = {name: pickle.dumps(item, 4) for name, item in specimens().items()}
    expected = {name: answers(pickle.loads(stored)) for name, stored in pickles.items()}
    (folder / "pickles.xz").write_bytes(lzma.compress(pickle.dumps(pickles, 4)))
    (folder / "answers.json.xz").write_bytes(lzma.compress(json.dumps(expected).encode()))
    for name, suffixes in PLANS.items():
        for suffix in suffixes:
            assert main(["solve", str(INSTANCES / name), "-o", f"{folder / Path(name).stem}.{suffix}"]) == 0


if __name__ == "__main__":
    store(Path(sys.argv[1]))
