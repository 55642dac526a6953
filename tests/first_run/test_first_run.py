"""Small work runs uncompiled, with the same results, and compiled code takes over where it pays."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import ettree
from tests.first_run import samples

ROOT = Path(__file__).parents[2]


def python(*arguments, **variables):
    path = os.pathsep.join([str(Path(ettree.__file__).parents[1]), str(ROOT)])
    environment = os.environ | {"PYTHONPATH": path, **variables}
    done = subprocess.run([sys.executable, *arguments], env=environment, cwd=ROOT, capture_output=True)
    assert not done.returncode, done.stderr.decode()
    return done.stdout


@pytest.fixture
def no_cache(tmp_path):
    return dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(tmp_path))


def test_plain_python_gives_just_what_compiled_code_gives():
    count = 400 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 24
    found, with_numba = pickle.loads(python("-m", samples.__name__, str(count), NUMBA_DISABLE_JIT="1"))
    assert not with_numba
    assert found == samples.answers(range(count))


@pytest.mark.parametrize(
    "program",
    [
        "import doctest; assert doctest.testfile('README.md', False, optionflags=12).failed == 0",
        "import glob, simplex\n"
        "for name in 'dairies.csv', 'depots.min', 'crews.asn', 'pipeline.max':\n"
        "    simplex.solve(simplex.read('instances/' + name)).verify()",
    ],
)
def test_a_newcomers_first_steps_load_no_compiler(program, no_cache):
    assert python("-c", f"{program}\nimport sys; print('numba' in sys.modules)", **no_cache).endswith(
        b"False\n"
    )


def test_a_loop_of_small_calls_goes_over_to_compiled_code():
    program = """
import sys, numpy as np, simplex
cost, calls = np.arange(64.0).reshape(8, 8) ** 2 % 11, 0
first = simplex.assignment(cost).cost
while "numba" not in sys.modules:
    calls += 1
    assert simplex.assignment(cost).cost == first
print(calls)
"""
    assert 10 < int(python("-c", program)) < 1000


def test_the_command_fills_the_cache(no_cache):
    assert python("-m", "simplex", "compile", "cuts", **no_cache).split() == [b"Ready", b"for", b"cuts."]
    program = """
import logging, sys, simplex
logging.basicConfig(level="INFO", stream=sys.stdout)
print(simplex.max_flow(range(99_999), range(1, 100_000), [3] * 99_999, 0, 99_999).value)
print("numba" in sys.modules)
"""
    assert python("-c", program, **no_cache).split() == [b"3", b"True"]


KERNELS = """
import sys, numpy as np
from ettree._compile import entries, kernel

@kernel
def count_up(counts, divisor):
    for i in range(len(counts)):
        counts[i] += 1
    return 1.0 / divisor

counts = np.zeros(100, np.int8)
entries._BEFORE_COMPILING = {}
print(count_up(counts, 1.0), "numba" in sys.modules)
print(count_up(counts, {}), "numba" in sys.modules, set(counts.tolist()))
"""


@pytest.mark.parametrize(("allowance", "divisor", "result"), [(2300, 1.0, "1.0"), (10**6, 0.0, "inf")])
def test_a_call_that_cannot_end_uncompiled_is_taken_back(allowance, divisor, result, no_cache):
    output = python("-c", KERNELS.format(allowance, divisor), **no_cache)
    assert output.decode().split() == ["1.0", "False", result, "True", "{2}"]
