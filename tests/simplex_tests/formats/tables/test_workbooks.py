import datetime
import re
import sys

import pytest

from simplex.formats.spreadsheets import archive
from tests.simplex_tests.formats.tables.planner import facts, read, refusal, rewritten, transport, workbook
from tests.simplex_tests.formats.tables.test_matrices import CLEAN, NAMED_COSTS
from tests.simplex_tests.formats.tables.test_routes import INLINE, ROUTES


def with_cell(value):
    rows = [[None, "Basel", "Genoa", "Nice", "Supply"], ["Lyon", 8, 6, 11, 20], ["Turin", 9, value, 13, 35]]
    return workbook(Plan=[*rows, ["Demand", 10, 25, 15]])


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plan": CLEAN},
        {"Notes": "Prepared for the March meeting\nVersion,3", "Plan": "\n\n" + CLEAN, "Empty": ""},
        {"Plan": CLEAN, "Old": CLEAN.replace("8", "7"), "hidden": ["Old"]},
        {"Demand": "Basel,10\nGenoa,25\nNice,15", "Costs": NAMED_COSTS, "Supply": "Lyon,20\nTurin,35"},
        {
            "Lanes": ROUTES,
            "Plants": "Name,Tons\nLyon,20\nTurin,35",
            "Customers": "Name,Tons\nBasel,10\nGenoa,25\nNice,15",
        },
        {"Lanes": INLINE, "merged": ["A2:A4", "A5:A7", "D2:D4"]},
    ],
)
def test_workbooks_give_the_same_problem(sheets):
    assert facts(read(workbook(**sheets))) == transport()


def test_two_scenarios_need_a_choice():
    book = workbook(**{"Base case": CLEAN, "Strike": CLEAN.replace("8", "80")})
    assert "--sheet 'Base case'" in refusal(book)
    assert facts(read(book, "--sheet 'base case'")) == facts(read(book, "--sheet 1")) == transport()
    assert 'Its sheets are "Base case", "Strike"' in refusal(book, "--sheet Boom")


def test_a_merged_cost_holds_for_all_its_cells():
    assert read(workbook(Plan=CLEAN, merged=["B2:C2"])).cost.tolist() == [[8, 8, 11], [9, 12, 13]]


def test_true_numbers_are_not_touched_by_the_decimal_mark_of_text():
    rows = [[None, "A", "B", "Supply"], ["P", 1.234, "2,5", 0.1 + 0.2], ["Demand", 0.1, 0.2]]
    expected = transport({"P": "0.3"}, {"A": "0.1", "B": "0.2"}, [["1.234", "2.5"]])
    assert facts(read(workbook(Plan=rows))) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("=B2+4", "saved without a value"),
        (datetime.date(2025, 5, 1), "is a date"),
        ("#DIV/0!", "not a number"),
        (True, "not a number"),
    ],
)
def test_a_cell_without_a_number_is_not_a_forbidden_route(value, expected):
    message = refusal(with_cell(value))
    assert 'sheet "Plan", cell C3' in message
    assert expected in message


def test_a_formula_gives_its_saved_value():
    book = rewritten(
        with_cell("=B2+4"),
        "sheet1.xml",
        lambda xml: xml.replace(b"<v />", b"<v>12</v>").replace(b"<v></v>", b"<v>12</v>"),
    )
    assert facts(read(book)) == transport()


def test_a_wrong_stated_size_is_not_believed():
    book = rewritten(
        workbook(Plan=CLEAN), "sheet1.xml", lambda xml: xml.replace(b'ref="A1:E4"', b'ref="A1:B2"')
    )
    assert facts(read(book)) == transport()


def test_an_oversized_workbook_is_refused_before_it_is_parsed(monkeypatch):
    book = rewritten(workbook(Plan=CLEAN), "sheet1.xml", lambda xml: xml + b" " * 2**21)
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 2**20)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "it unpacks to 2 MiB, past the limit of 1 MiB" in refusal(book)


def test_a_far_flung_cell_is_refused():
    book = rewritten(
        workbook(Plan=CLEAN),
        "sheet1.xml",
        lambda xml: xml.replace(b'row r="4"', b'row r="90000"').replace(b'r="D4"', b'r="XFD90000"'),
    )
    assert "pass the limit" in refusal(book)


def test_other_files_are_named_for_what_they_are():
    book = workbook(Plan=CLEAN)
    assert "damaged" in refusal(book[:-100])
    assert "damaged" in refusal(rewritten(book, "sheet1.xml", lambda xml: xml[:-40]))
    assert "XML entities" in refusal(rewritten(book, "sheet1.xml", lambda xml: b"<!DOCTYPE a []>" + xml))
    assert "damaged" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "not a workbook" in refusal(
        rewritten(book, "_rels/.rels", lambda xml: xml.replace(b"xl/work", b"w/"))
    )


def test_xlsx_needs_no_extra(monkeypatch):
    book = workbook(Plan=CLEAN)
    for module in ("openpyxl", "pandas", "python_calamine"):
        monkeypatch.setitem(sys.modules, module, None)
    assert facts(read(CLEAN)) == facts(read(book)) == transport()


def with_xml(cell):
    """With the XML of cell C3 replaced. openpyxl asks for a calculation on loading, as XlsxWriter does."""
    return rewritten(
        with_cell(12), "sheet1.xml", lambda xml: re.sub(rb'<c r="C3".*?</c>', cell.encode(), xml)
    )


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="C3"><f>B2+4</f><v>0</v></c>',
        '<c r="C3"><f>B2+4</f><v>11</v></c>',
        '<c r="C3"><f>GAMMA(4)</f><v>0</v></c>',
        '<c r="C3" t="str"><f>B2+4</f></c>',
        '<c r="C3" t="str"><f>B2+4</f><v></v></c>',
        '<c t="str"><f t="array" ref="C3">B2+4</f></c>',
        '<c r="C3"><f t="shared" si="0"/></c>',
    ],
)
def test_a_placeholder_is_no_result(cell):
    assert "cell C3: its formula was saved without a value, or with a stale one" in refusal(with_xml(cell))


def test_a_placeholder_is_seen_without_the_request_to_calculate():
    book = with_xml('<c r="C3"><f>B2+4</f><v>0</v></c>')
    assert "cell C3" in refusal(
        rewritten(book, "workbook.xml", lambda xml: re.sub(rb"<calcPr.*?>", b"", xml))
    )


@pytest.mark.parametrize(
    ("cell", "cost"),
    [
        ('<c r="C3"><f>B2-8</f><v>0</v></c>', 0),
        ('<c r="C3"><f>GAMMA(4)</f><v>6</v></c>', 6),
        ('<c r="C3" t="str"><f>IF(B2&gt;5,"",1)</f><v></v></c>', None),
        ('<c t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r><rPh><t>3</t></rPh></is></c>', 12),
    ],
)
def test_a_true_result_stands(cell, cost):
    assert facts(read(with_xml(cell))) == transport(costs=[[8, 6, 11], [9, cost, 13]])


def test_escaped_characters_are_decoded():
    text = CLEAN.replace("Supply", "Supply_x000D_(t)").replace("Lyon", "Ly_x006F_n_x0009_")
    assert facts(read(workbook(Plan=text))) == transport()
    assert read(workbook(Plan=CLEAN.replace("Lyon", "a_x005F_x0041_"))).source_names[0] == "a_x0041_"


@pytest.mark.parametrize(
    ("text", "cells", "cause"),
    [
        (CLEAN, "E2:E3", "cells E2:E3: one supply is merged over several places"),
        (CLEAN, "B4:C4", "cells B4:C4: one demand is merged over several places"),
        (INLINE, "D4:D5", "one supply is merged over several places"),
        (
            INLINE.replace("\n", ",30\n").replace("Demand,30", "Demand,Max"),
            "F2:F3",
            "merged over several routes",
        ),
    ],
)
def test_a_merged_amount_is_not_counted_twice(text, cells, cause):
    assert cause in refusal(workbook(Plan=text, merged=[cells]))


def test_an_amount_merged_over_one_place_s_routes_counts_once():
    book = workbook(Plan=INLINE, merged=["D2:D4", "D5:D7"])
    assert facts(read(book, "--repeats sum"))["supply"] == {"Lyon": 20, "Turin": 35}


def test_cells_that_are_merged_to_be_wide_are_one_column():
    text = ",Basel,,Genoa,Nice,Supply\nLyon,8,,6,11,20\nTurin,9,,12,13,35\nDemand,10,,25,15"
    assert facts(read(workbook(Plan=text, merged=[f"B{row}:C{row}" for row in range(1, 5)]))) == transport()


def test_the_scribbles_of_solver_for_the_web_do_not_count():
    row = b'<row r="1048553"><c r="XFD1048553"><f>solver_tol</f><v>0.01</v></c></row></sheetData>'
    book = rewritten(workbook(Plan=CLEAN), "sheet1.xml", lambda xml: xml.replace(b"</sheetData>", row))
    assert facts(read(book)) == transport()
