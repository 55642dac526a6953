"""Random layouts in several languages: the optimum with no option, and never another."""

import random

import pytest

import simplex
from tests.simplex_tests.formats.solver_models.layouts import Layout
from tests.simplex_tests.formats.tables.planner import read


@pytest.mark.parametrize("kind", ["saved", "formulas", "values"])
def test_a_random_workbook_gives_its_optimum(kind):
    for seed in range(50):
        layout = Layout(random.Random(seed), kind)
        assert simplex.solve(read(layout.book.saved())).cost == layout.optimum, seed
