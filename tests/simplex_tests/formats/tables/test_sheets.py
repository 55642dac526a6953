"""Small sheets after the layouts that planners use: the optimum, or a question whose answer leads to it."""

import csv
import re
from pathlib import Path

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import offers, read, refusal

FOLDER = Path(__file__).with_name("sheets")
ROWS = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))


def files_of(row):
    return {name: (FOLDER / name).read_bytes() for name in row["files"].split()}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["files"].split()[0])
def test_a_sheet_gives_its_optimum_or_asks(row):
    words = re.findall(r"ask:(\S+)", row["expected"])
    optimum = re.findall(r"(?:^| )(\d+)$", row["expected"])
    try:
        problem = read(files_of(row), row["options"])
    except simplex.InvalidProblem as question:
        assert any(word in str(question) for word in words), question
    else:
        assert [str(simplex.solve(problem).cost)] == optimum


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("vectors-over-square.txt", 555), ("solver-maximises.xlsx", 3095), ("plant-charges.xlsx", 1685)],
)
def test_the_first_offer_leads_to_the_optimum(name, optimum):
    (row,) = (row for row in ROWS if row["files"] == name)
    offer = offers(refusal(files_of(row), row["options"]))[0]
    assert simplex.solve(read(files_of(row), f"{row['options']} {offer}")).cost == optimum


@pytest.mark.parametrize("name", ["amounts-around-plan", "lists-side-by-side", "solver-data-and-plan"])
@pytest.mark.parametrize("options", ["", "--ignore-model"])
def test_the_tables_and_the_saved_model_agree(name, options):
    assert simplex.solve(read((FOLDER / f"{name}.xlsx").read_bytes(), options)).cost == 1685
