import io

import numpy as np
import pytest

import simplex
from simplex.cli import families
from simplex.cli.generate import _FAMILIES

SIZES = {"sparse": [60, 3], "grid": [9, 12], "planning": [40], "corridor": [30], "transport": [7]}


@pytest.mark.parametrize(("family", "sizes"), SIZES.items())
def test_the_file_is_the_familys_instance(command, family, sizes):
    problem = simplex.read(io.StringIO(command("generate", family, *sizes, "--seed", 5).out))
    for name, column in families.as_network(getattr(families, family)(*sizes, seed=5)).items():
        assert np.array_equal(getattr(problem, name), column)


def test_an_assignment_is_written_as_one(command):
    problem = simplex.read(io.StringIO(command("generate", "assignment", 6).out))
    assert isinstance(problem, simplex.AssignmentProblem)
    assert np.array_equal(problem.cost, families.assignment(6)["cost"])


def test_the_seed_decides(command):
    first, again, other = (command("generate", "sparse", 50, "--seed", seed).out for seed in (1, 1, 2))
    assert first == again
    assert first.splitlines()[1:] != other.splitlines()[1:]


@pytest.mark.parametrize("family", _FAMILIES)
@pytest.mark.parametrize("extra", [0, 1, 2, 5])
def test_the_smallest_sizes_are_feasible(command, family, extra):
    sizes = [size.least + extra for size in _FAMILIES[family].sizes]
    assert command("generate", family, *sizes, "-o", "tiny.gz").code == 0
    assert command("solve", "tiny.gz").code == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["grid", 5], "grid ROWS COLUMNS"),
        (["planning", 5, 5], "planning PERIODS"),
        (["sparse", 1], "at least 4"),
        (["sparse", 10**12], "limit"),
        (["transport", 10**6], "limit"),
        (["grid", 5, 5, "--seed", -1], "negative"),
        (["maze", 5], "invalid choice"),
    ],
)
def test_bad_sizes_exit_with_2(command, words, message):
    run = command("generate", *words)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
