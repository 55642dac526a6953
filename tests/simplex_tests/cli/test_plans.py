"""The report, the plan files and the reprs."""

import csv
import json
import re
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import simplex
from tests.simplex_tests.cli.conftest import INSTANCES

AWKWARD = ["=SUM(A1)", "[bold]x[/bold]", "@home", "-1+2", "<b>$a$</b>", 'Saint-Étienne, "Sud"', "#N/A"]


def awkward_table():
    with open("in.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["", *AWKWARD, "Supply"], ["+P", *[1] * 7, 9], ["Demand", *[1] * 7, ""]])
    return "in.csv"


@pytest.mark.parametrize(
    ("files", "optimum"),
    [("cannery.csv", "153.675"), ("dairies.csv", "17195"), ("hubs-routes.csv hubs-places.csv", "2220")],
)
def test_each_table_instance_has_its_stated_optimum_here_and_in_pulp(command, files, optimum):
    result = command("solve", *(INSTANCES / name for name in files.split()), "--json", "--check").json
    assert str(result["cost"]) == optimum
    assert result["check"]["agrees"]
    assert re.search(rf"{files.split()[0]}.*\| {optimum} \|", (INSTANCES / "README.md").read_text("utf-8"))


def test_the_report_opens_with_the_reading_and_uses_the_names(command):
    lines = [" ".join(line.split()) for line in command("solve", INSTANCES / "dairies.csv").out.splitlines()]
    assert lines[0] == "3 sources, 5 destinations; costs from B2:F4, supply from column G, demand from row 5."
    assert {"Unused supply: 80", "Caen Lille 140 23.5 3290", "Caen 380 380 0 -7.0"} <= set(lines)


def test_a_shortage_is_measured_and_then_reported(command):
    Path("t.csv").write_text(",A,B,Supply\nP,1,2,5\nDemand,4,3.5,")
    run = command("solve", "t.csv")
    assert run.code == 1
    assert "by 2.5" in run.out
    assert "--allow-shortage" in run.out
    assert "Unmet demand: 2.5" in command("solve", "t.csv", "--allow-shortage").out


def test_a_doubt_is_exit_2(command):
    Path("t.csv").write_text("1,2,3\n4,5,6")
    run = command("solve", "t.csv")
    assert (run.code, run.out) == (2, "")
    assert "--layout assignment" in run.err


def test_a_large_report_is_short_and_keeps_what_matters():
    supply, cost = np.ones(300, int), np.where(np.eye(300), np.arange(300), np.inf)
    supply[200] = 8
    lines = [line.split() for line in str(simplex.transport(supply, np.ones(300, int), cost)).splitlines()]
    assert len(lines) < 60
    assert ["299", "299", "1", "299", "299"] in lines
    assert ["200", "8", "1", "7", "0"] in lines


def test_a_csv_plan_adds_up_exactly(command):
    command("solve", INSTANCES / "cannery.csv", "-o", "plan.csv")
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    assert sum(Fraction(row["Cost"]) for row in rows) == Fraction("153.675")
    assert sum(int(row["Amount"]) for row in rows if row["To"] == "New York") == 325


def test_a_workbook_plan(command):
    command("solve", INSTANCES / "dairies.csv", "-o", "plan.xlsx")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("plan.xlsx")}
    assert sheets["Summary"][:2] == [("Total cost", 17195), ("Unused supply", 80)]
    assert sum(row[-1] for row in sheets["Shipments"][1:]) == 17195
    assert ("Rennes", 420, 340, 80, 0) in sheets["Sources"]
    assert ("Dijon", 90, None, 220, None, None) in sheets["Matrix"]


def test_names_stay_text_in_every_output(command):
    run = command("solve", awkward_table(), "-o", "p.csv", "-o", "p.xlsx", "-o", "p.json", "--plot", "p.svg")
    assert all(name in run.out for name in AWKWARD)
    assert [flow["to"] for flow in json.loads(Path("p.json").read_text())["flows"]] == AWKWARD
    rows = list(csv.reader(Path("p.csv").read_text("utf-8-sig").splitlines()))[1:]
    assert [row[1].removeprefix("'") for row in rows] == AWKWARD
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    book = openpyxl.load_workbook("p.xlsx")
    assert [row[1] for row in book["Shipments"].values][1:] == AWKWARD
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert "&lt;b&gt;$a$&lt;/b&gt;" in Path("p.svg").read_text("utf-8")
    assert "&lt;b&gt;$a$&lt;/b&gt;" in simplex.solve(simplex.read("in.csv"))._repr_html_()


def test_the_input_is_never_overwritten(command):
    before = Path(awkward_table()).read_bytes()
    assert command("solve", "in.csv", "-o", "./in.csv").code == 2
    assert Path("in.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("module", "option", "name"), [("openpyxl", "-o", "p.xlsx"), ("matplotlib", "--plot", "p.png")]
)
def test_a_missing_extra_is_named_before_any_work(command, monkeypatch, module, option, name):
    monkeypatch.setitem(sys.modules, module, None)
    run = command("solve", "absent.csv", option, name)
    assert run.code == 2
    assert "pip install" in run.err


@pytest.mark.parametrize("name", ["depots.min", "crews.asn", "pipeline.max"])
def test_every_kind_of_problem_has_a_plan(command, name):
    flows = command("solve", INSTANCES / name, "--json", "-o", "p.csv", "-o", "p.xlsx").json["flows"]
    ends = [(flow["from"], flow["to"]) for flow in flows]
    assert [
        tuple(map(int, line.split(",")[:2])) for line in Path("p.csv").read_text().split("\n")[1:-1]
    ] == ends
    assert [row[:2] for row in openpyxl.load_workbook("p.xlsx").worksheets[1].values][1:] == ends


def test_python_numbers_places_from_zero_and_shows_floats_briefly():
    solution = simplex.transport([0.5], [0.1], [[1 / 3]])
    assert str(solution).splitlines()[4].split() == ["0", "0", "0.1", "0.3333333333", "0.03333333333"]
    assert solution._repr_html_().count("<table>") == 3


def test_a_total_past_a_double_keeps_its_digits(tmp_path):
    simplex.write(simplex.transport([3], [3], [[10**20 + 1]]), tmp_path / "p.xlsx")
    assert openpyxl.load_workbook(tmp_path / "p.xlsx")["Summary"]["B1"].value == str(3 * 10**20 + 3)


@pytest.mark.parametrize("plan", ["p.csv", "p.xlsx"])
@pytest.mark.parametrize(
    "files", ["dairies.csv", "hubs-routes.csv hubs-places.csv", "depots.min", "crews.asn", ""]
)
def test_check_reads_our_own_plans(command, files, plan):
    problem = [INSTANCES / name for name in files.split()] or [awkward_table()]
    command("solve", *problem, "-o", plan)
    assert command("check", *problem, plan).code == 0


def test_check_judges_a_planners_own_list(command):
    rows = "Seattle;New York;325\nSan Diego;Chicago;300\nSan Diego;Topeka;275\nTotal;;900"
    Path("mine.csv").write_text(f"Plant;Market;Quantity\n{rows}")
    assert "it can improve by 2.7, to 153.675" in command("check", INSTANCES / "cannery.csv", "mine.csv").out
    Path("mine.csv").write_text(f"From;To;Flow\n{rows}".replace("Topeka", "Topeca"))
    assert (
        'cell B4: the problem has no "Topeca"' in command("check", INSTANCES / "cannery.csv", "mine.csv").err
    )


def test_a_plan_is_checked_against_the_tables_of_a_workbook_with_a_model(command):
    from tests.simplex_tests.formats.solver_models.books import solved_crates

    Path("book.xlsx").write_bytes(solved_crates().saved())
    assert "Arles" in command("solve", "book.xlsx", "-o", "plan.csv", "--plot", "plan.svg").out
    run = command("check", "book.xlsx", "plan.csv")
    assert (run.code, "True total:    1685" in run.out) == (0, True)
    assert "Cholet" in Path("plan.svg").read_text()
