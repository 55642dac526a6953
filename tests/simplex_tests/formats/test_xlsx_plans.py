from decimal import Decimal

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import simplex
from simplex.cli import main


def written_names(names, path):
    """The sources and the destinations, as each sheet that has them spells them."""
    cost = [[int(i != j) for j in names] for i in names]
    ones = [1] * len(names)
    simplex.write(simplex.transport(ones, ones, cost, source_names=names, destination_names=names), path)
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    columns = [[row[0] for row in sheets[name][1:]] for name in ("Shipments", "Sources", "Matrix")]
    return [*columns, [row[1] for row in sheets["Shipments"][1:]], list(sheets["Matrix"][0][1:])]


def test_a_number_that_excel_would_round_is_text_as_a_name(tmp_path):
    names = [10**15 - 1, 10**15 + 1, 617700169958293503, -617700169958293504, 10**400]
    assert written_names(names, tmp_path / "plan.xlsx") == [[names[0], *map(str, names[1:])]] * 5


def test_a_name_keeps_its_joiners_and_spaces(tmp_path):
    persian, family = "\u062e\u0631\u0645\u200c\u0622\u0628\u0627\u062f", "\U0001f468\u200d\U0001f467"
    names = [persian, family, "Le\u00a0Mans", "\u6771\u3000\u4eac", "Ulm\u00adWest\u200f", " a\tb\nc ", "007"]
    assert written_names(names, tmp_path / "plan.xlsx") == [names] * 5


def test_what_xml_cannot_hold_has_the_formats_escape(tmp_path):
    names = ["a\r\nb", "\x1b[2J\x00", "\uffff", "lone \udc80", "bin_x0041_"]
    for written in written_names(names, tmp_path / "plan.xlsx"):
        assert list(map(unescape, written)) == names


def test_a_name_is_not_cut_short(tmp_path):
    with pytest.raises(simplex.InvalidProblem, match="too long for a cell"):
        written_names(["x" * 40_000], tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


def test_an_amount_below_the_range_of_floats_is_not_written_as_zero(tmp_path):
    simplex.write(simplex.transport([1], [Decimal("1e-400")], [[1]]), tmp_path / "plan.xlsx")
    assert Decimal(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Shipments"]["C2"].value) == Decimal(
        "1e-400"
    )


def checked(names, path, monkeypatch):
    """The exit code of `simplex check` on our own plan."""
    supply = range(1, len(names) + 1)
    problem = simplex.TransportProblem(supply, [sum(supply)], [[1]] * len(names), source_names=names)
    simplex.write(simplex.solve(problem), path)
    monkeypatch.setattr(simplex, "read", lambda *files, **options: problem)
    return main(["check", "problem", str(path)])


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json"])
def test_a_plan_with_odd_names_passes_the_check(tmp_path, monkeypatch, suffix):
    names = [617700169958293503, 617700169958293504, "a\u200cb", "ab", "c\r\nd", " e\u200f\x1b", "=f\u00a0g"]
    assert checked([*names, "bin_x0041_", "binA"], tmp_path / f"plan{suffix}", monkeypatch) == 0


def test_names_that_a_sheet_does_not_tell_apart_are_not_guessed(tmp_path, monkeypatch, capsys):
    assert checked(["a b", "a\nb"], tmp_path / "plan.xlsx", monkeypatch) == 2
    assert "several places" in capsys.readouterr().err
