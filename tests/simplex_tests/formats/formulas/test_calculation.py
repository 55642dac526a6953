"""Formulas: what Excel's manual says they give, random ones against Python, and damaged ones."""

import random
from fractions import Fraction

import pytest

import simplex
from simplex.formats.formulas import calculation
from simplex.formats.formulas.calculation import Calculation
from simplex.formats.formulas.values import Cell, Fault, Linear
from simplex.formats.source import Source
from simplex.formats.spreadsheets.book import Book, Error, Formula, Sheet, Span

ROWS = [
    ["Lyon", 4, 0.1, True],
    ["Nice", 7, "n/a", None],
    ["lyon", 9, 2.5, Error("#N/A")],
    ["Pau", "7", None, 3],
]
VARIABLES = [(row, 5) for row in range(4)]  # F1:F4


def calculated(text, *more, variables=(), given=None):
    """The value of H2, with more formulas under it."""
    values = {(r, c): own for r, row in enumerate(ROWS) for c, own in enumerate(row) if own is not None}
    sheet = Sheet("It's", values=values | dict(zip(VARIABLES, given or (), strict=False)))
    sheet.formulas = {(row, 7): Formula(own, (row, 7)) for row, own in enumerate((text, *more), 1)}
    names = {"towns": "'It''s'!$A$1:$A$4", "stock": "$B$1:$B$4", "left": "XFD1", "loop": "loop+1"}
    book = Book(Source("book.xlsx", b""), "xlsx", [sheet], names)
    value = Calculation(book, [Cell(sheet, place) for place in variables]).value(Cell(sheet, (1, 7)))
    return (value.code or value.cause) if isinstance(value, Fault) else value


RESULTS = {
    "0.1+0.2=0.3": True,
    "1/3*3": 1,
    "-2^2": 4,
    "2^3^2": 64,
    "2-3-4": -5,
    "2*-3%": Fraction(-6, 100),
    '1&2+3&"a""b"': '15a"b',
    '"a"<"B"': True,
    '"1">99': True,
    "D2=0": True,
    "B4+D1+D2": 8,
    "C2+1": "#VALUE!",
    "SUM(B1:C4)": Fraction("22.6"),
    'SUM(B4,"7",TRUE)': 8,
    "SUM(D1:D4)": "#N/A",
    "SUM((B1,B3),2:2 )": "its formula refers to itself, through a circle",
    "SUM((B1,B3),B:B)": 33,
    "SUMPRODUCT(B1:B4,C1:C4)": Fraction("22.9"),
    "SUMPRODUCT(B1:B4*C1:C4)": "#VALUE!",
    "SUMPRODUCT(B1:B3,C1:C4)": "#VALUE!",
    'SUMPRODUCT((Towns="LYON")*Stock)': 13,
    "SUMPRODUCT(B1:B3*{1,10})": 220,
    "Stock*2": 14,
    "Left": 0,
    'SUMIF(Towns,"lyon",B1)': 13,
    'SUMIF(Towns,"<>lyon",Stock)': 7,
    'SUMIF(Towns,"?i*",Stock)': 7,
    'SUMIF(Stock,">=7")': 16,
    "SUMIF(Stock,7,D1:D4)": 3,
    'SUMIFS(C1:C4,Towns,A1,Stock,"<"&5)': Fraction("0.1"),
    "SUMPRODUCT(SUMIF(Towns,A1:A2,Stock))": 20,
    'COUNTIF(C1:C4,"")': 1,
    'VLOOKUP("NICE",A1:C4,2,FALSE)': 7,
    'VLOOKUP("Metz",A1:C4,2,0)': "#N/A",
    'VLOOKUP("Nice",A1:C4,2)': "it looks for the nearest match among cells that are not in order",
    "VLOOKUP(8,B1:C3,2)": "n/a",
    "HLOOKUP(4,A1:C3,3,)": 9,
    '_xlfn.XLOOKUP("Metz",Towns,Stock,-1)': -1,
    "INDEX(A1:D1,2)+INDEX(A1:D4,4,4)": 7,
    "INDEX(Stock,5)": "#REF!",
    "SUM(OFFSET(A1,1,1,2))": 16,
    "IFERROR(D3,5)+IF(D1,1,1/0)": 6,
    "IFERROR(GAMMA(2),5)": "its formula uses GAMMA, which is not followed",
    "ROUND(2.5,0)+ROUND(-1.25,1)+ROUNDUP(11,-1)": Fraction("21.7"),
    "MOD(-3,2)+INT(-0.5)": 0,
    "SQRT(3^2+4^2)": 5,
    "AVERAGE(Stock)": Fraction(20, 3),
    "SUM(MMULT(TRANSPOSE(B1:B3),B1:B3))": 146,
    "SUBTOTAL(9,Stock)": 20,
    "10^400": "#NUM!",
    "Loop": "its formula is more than 100 levels deep",
    "(" * 65 + "1" + ")" * 65: "its formula cannot be read: it has more than 64 brackets within one another",
    "SUM(" * 64 + "1" + ")" * 64: 1,
    "+".join("1" * 4000): 4000,
    "+".join("1" * 4100): "its formula cannot be read: it has more than 8,192 characters",
}


@pytest.mark.parametrize(("text", "result"), RESULTS.items(), ids=[text[:40] for text in RESULTS])
def test_a_formula_gives_what_excel_gives(text, result):
    found = calculated(text)
    assert (found, isinstance(found, bool)) == (result, isinstance(result, bool))


def test_a_chain_of_cells_has_no_limit():
    assert calculated(*(f"H{row}+1" for row in range(3, 5003))) == 5000


def test_numbers_cannot_grow_without_end():
    assert calculated(*(f"H{row}*H{row}" for row in range(3, 200)), "1.0001") == "#NUM!"


def test_work_has_a_limit(monkeypatch):
    monkeypatch.setattr(calculation, "MAX_STEPS", 1000)
    with pytest.raises(simplex.InvalidProblem, match="more than 1,000 cells and terms"):
        calculated("SUM(J1:XFC999999)")


def random_formula(chance, point, depth=4):
    """Its text, and its value in Python's own arithmetic."""
    row, factor = chance.randrange(4), Fraction(chance.randint(1, 99), 10)
    if not depth:
        leaves = {
            f"$F{row + 1}": point[row],
            f"{float(factor)}": factor,
            f"SUM(F1:F{row + 1})": sum(point[: row + 1]),
            "SUMPRODUCT(B1:B3,F1:F3)": 4 * point[0] + 7 * point[1] + 9 * point[2],
            "SUMIF(Towns,A1,F1:F4)": point[0] + point[2],
        }
        return chance.choice(list(leaves.items()))
    (one, first), (other, second) = (random_formula(chance, point, chance.randrange(depth)) for _ in range(2))
    shapes = {
        f"({one}+{other})": first + second,
        f"({one}-{other})": first - second,
        f"-{one}*{float(factor)}": -first * factor,
        f"({one})/{float(factor)}": first / factor,
        f"({one})*({other})": first * second,
        f"SUM({one},{other})": first + second,
        f"IF(B1>{row + 3},{one},{other})": second if row else first,
        f"MAX({one},{other})": max(first, second),
    }
    return chance.choice(list(shapes.items()))


def test_a_random_formula_is_followed_exactly_or_called_not_linear():
    chance, followed = random.Random(0), 0
    for _ in range(600):
        point = [chance.randint(-50, 50) for _ in VARIABLES]
        text, expected = random_formula(chance, point)
        found = calculated(text, variables=VARIABLES)
        if isinstance(found, str):
            assert "not linear" in found and ("MAX" in text or ")*(" in text), text
        else:
            followed += 1
            assert (found.at(point) if isinstance(found, Linear) else found) == expected, text
        assert calculated(text, given=point) == expected, text
    assert followed > 300


def test_a_damaged_formula_gives_a_value_or_a_fault():
    chance, samples = random.Random(1), [text for text in RESULTS if len(text) < 80]
    debris = [*"(),:;!{}[]\"'%&^$@#- 0", "", "F1", "F1:F4", "A:A", "1e999", "Towns", "#REF!", "ROW()", "-9"]
    for _ in range(4000):
        text = chance.choice(samples)
        for _ in range(chance.randint(1, 3)):
            place, piece = chance.randrange(len(text) + 1), chance.choice(debris + samples[::9])
            text = text[:place] + piece + text[place + chance.choice([0, 1, 2, 5]) :]
        try:
            assert isinstance(calculated(text, variables=VARIABLES), int | Fraction | str | Linear), text
        except simplex.InvalidProblem as error:
            assert "which is the limit" in str(error)


def test_an_array_formula_fills_its_cells():
    formula = Formula("TRANSPOSE({1,2})*5", (0, 0), Span(0, 0, 2, 0))
    sheet = Sheet("A", formulas=dict.fromkeys(formula.array.places(), formula))
    value = Calculation(Book(Source("book.xlsx", b""), "xlsx", [sheet])).value
    first, second, third = (value(Cell(sheet, place)) for place in sheet.formulas)
    assert (first, second, third.code) == (5, 10, "#N/A")
