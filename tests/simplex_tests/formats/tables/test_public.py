"""Other people's tables, against the answers in their manifest."""

import csv

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import keywords

PLAIN = "clarafadda floshv1 gerad julia2023 kwon noe200 optable optimods raccom raffi skkirtonia tlio"
AMBIGUOUS = {
    "kwon_network": ["--sign supply"],
    "fllogames": ["--supply A3:A5 --demand B2:D2"],
    "martinhsn": ["--repeats first"],
    "pyomo": ["--no-limit=-1"],
}


@pytest.mark.parametrize("name", [*PLAIN.split(), *AMBIGUOUS])
def test_a_public_table_gives_its_answer(public, name):
    with open(public / "manifest.tsv", encoding="utf-8") as manifest:
        rows = [row for row in csv.DictReader(manifest, delimiter="\t") if f"tables/{name}/" in row["path"]]
    files, options = [public / row["path"] for row in rows], AMBIGUOUS.get(name, [])
    if options:
        with pytest.raises(simplex.InvalidProblem) as doubt:
            simplex.read(*files, allow_shortage=True)
        assert all(option in str(doubt.value) for option in options)
    for order in (files, files[::-1]):
        solution = simplex.solve(simplex.read(*order, **keywords(" ".join([*options, "--allow-shortage"]))))
        solution.verify()
        assert solution.cost == float(rows[0]["answer"])


@pytest.mark.parametrize(
    "options",
    [
        "--sheet 'Solution (With Dummy)'",
        "--sheet 'Solution (No Dummy)'",
        "--sheet 'Solution (No Dummy)' --ignore-model",
        "--sheet 'Solution (No Dummy)' --costs D6:G8 --supply J14:J16 --demand D19:G19 --allow-shortage",
    ],
)
def test_a_public_solver_workbook_gives_its_own_optimum_in_every_way(public, options):
    file = public / "tables/skkirtonia/Transportation_Problem.xlsx"
    assert simplex.solve(simplex.read(file, **keywords(options))).cost == 2460
