"""--fill, as openpyxl sees its result."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.simplex_tests.cli.conftest import command  # noqa: F401
from tests.simplex_tests.formats.solver_models.books import network, solved_crates
from tests.simplex_tests.formats.tables.planner import rewritten, workbook
from tests.simplex_tests.formats.tables.test_matrices import CLEAN


@pytest.fixture
def filled(request):
    def fill(data):
        run = request.getfixturevalue("command")
        Path("book.xlsx").write_bytes(data)
        assert run("solve", "book.xlsx", "--fill", "copy.xlsx").code == 0
        assert Path("book.xlsx").read_bytes() == data
        return Path("copy.xlsx").read_bytes()

    return fill


def cells(data, title, **options):
    sheet = openpyxl.load_workbook(io.BytesIO(data), **options)[title]
    return {
        cell.coordinate: cell.value for row in sheet.iter_rows() for cell in row if cell.value is not None
    }


def test_only_the_decisions_and_the_results_change(filled):
    book = solved_crates().put("J1", '=IF(F8=H8,"=full & <done>","")\n=B8>0\n=1/D8\n=STDEV(B8:E8)')
    book.sheet["B8"].font = Font(bold=True)
    before = book.on("Summary").put("A1", "=Model!B15*2").on("Notes").put("A1", "kept").saved()
    after = filled(before)
    plan = [[5, 45, 0, 0], [20, 0, 0, 35], [15, 0, 50, 0]]
    old, new, values = cells(before, "Model"), cells(after, "Model"), cells(after, "Model", data_only=True)
    decisions = [[new.pop(f"{column}{row}") for column in "BCDE"] for row in (8, 9, 10)]
    costs = [[old[f"{column}{row}"] for column in "BCDE"] for row in (2, 3, 4)]
    assert sum(map(int.__mul__, sum(decisions, []), sum(costs, []))) == values["B15"] == 1685  # noqa: RUF017
    assert [values[f"{column}11"] for column in "BCDE"] == [sum(own) for own in zip(*plan, strict=True)]
    assert new == old
    assert values.get("J1", "") == ("=full & <done>" if values["F8"] == 70 else "")
    assert (values["J2"], values["J3"], values.get("J4")) == (decisions[0][0] > 0, "#DIV/0!", None)
    assert cells(after, "Summary", data_only=True) == {"A1": 3370}
    assert openpyxl.load_workbook(io.BytesIO(after))["Model"]["B8"].font.bold
    one, other = (zipfile.ZipFile(io.BytesIO(data)) for data in (before, after))
    assert one.namelist() == other.namelist()
    changed = [name for name in one.namelist() if one.read(name) != other.read(name)]
    assert changed == ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"]


def test_rows_that_the_file_lacks_are_made(filled):
    def prefixed(xml):
        xml = re.sub(rb'<row r="9".*?</row>', b"", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)

    book = solved_crates("B9:E9 = 0").put("H8", "170").saved()
    values = cells(filled(rewritten(book, "sheet1.xml", prefixed)), "Model", data_only=True)
    assert (values["B9"], values["B15"]) == (0, 40 * 14 + 45 * 9 + 50 * 10 + 15 * 15 + 20 * 17)


def test_a_model_that_was_not_saved_is_filled_too(filled):
    assert cells(filled(network().saved()), "Red", data_only=True)["C12"] == 395


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (workbook(Plan=CLEAN), "copy.xlsx", "no decision cells"),
        (solved_crates().saved(), "book.xlsx", "never overwritten"),
        (solved_crates().saved(), "copy.csv", "must end in .xlsx"),
        (solved_crates().put("C9", "=1+1").saved(), "copy.xlsx", "cell C9: this decision holds a formula"),
    ],
    ids=range(4),
)
def test_what_cannot_be_filled_is_refused_before_the_solve(request, data, name, cause):
    run = request.getfixturevalue("command")
    Path("book.xlsx").write_bytes(data)
    done = run("solve", "book.xlsx", "--fill", name)
    assert (done.code, done.out, [path.name for path in Path().iterdir()]) == (2, "", ["book.xlsx"])
    assert cause in done.err
