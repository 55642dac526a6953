"""Inputs of the kinds on which solvers go wrong, and public instances with published optima."""

import json
import lzma
from pathlib import Path

import numpy as np
import pytest

import simplex
from tests.simplex_tests.oracle import outcome

CASES = sorted(Path(__file__).with_name("cases").glob("*.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    case = json.loads(path.read_text())
    solve, arguments, expected = getattr(simplex, case["call"]), case["args"], case["expect"]
    for name, dtype in case.get("dtype", {}).items():
        arguments[name] = np.array(arguments[name], dtype)
    if expected["status"] == "invalid":
        with pytest.raises(simplex.InvalidProblem):
            solve(**arguments)
    elif expected["status"] != "optimal":
        assert outcome(solve, **arguments) == expected["status"]
    else:
        solution = solve(**arguments)
        solution.verify()
        assert type(solution.cost) is (float if expected["rtol"] else int)
        assert abs(solution.cost - expected["cost"]) <= expected["rtol"] * abs(expected["cost"])


def _words(path):
    return (
        (lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()).decode().split()
    )


def _library_checker(public, problem):
    for path in sorted((public / "library_checker" / problem).glob("*.in*")):
        (answer,) = path.parent.glob(path.name.partition(".")[0] + ".out*")
        yield path.name, [int(word) for word in _words(path)], _words(answer)[0]


def test_library_checker_b_flows(public):
    instances = list(_library_checker(public, "min_cost_b_flow"))
    assert len(instances) == 54
    for name, (nodes, _, *numbers), answer in instances:
        tail, head, lower, upper, cost = (numbers[nodes + k :: 5] for k in range(5))
        assert (
            str(outcome(simplex.min_cost_flow, tail, head, cost, numbers[:nodes], upper, lower)) == answer
        ), name


def test_library_checker_assignments(public):
    instances = list(_library_checker(public, "assignment"))
    assert instances
    for name, (side, *numbers), answer in instances:
        assert outcome(simplex.assignment, np.reshape(numbers, (side, side))) == int(answer), name
