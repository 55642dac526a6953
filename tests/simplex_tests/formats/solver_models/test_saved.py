"""The models that Solver saves, against PuLP on the same model written by hand."""

import pickle
import random
import re
from fractions import Fraction

import pulp
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import simplex
from simplex.errors import NotANetwork
from tests.simplex_tests.formats.solver_models.books import LIMITS, Book, crates, network, solved_crates
from tests.simplex_tests.formats.tables.planner import offers, read, refusal, rewritten

COSTS, SUPPLY, DEMAND = [[14, 9, 21, 17], [11, 16, 13, 8], [19, 12, 10, 15]], [70, 55, 65], [40, 45, 50, 35]


def optimum(book, options=""):
    solution = simplex.solve(
        read(book if isinstance(book, bytes) else book.saved(), options, as_program=True)
    )
    solution.verify()
    return solution.cost


def by_pulp(more=lambda x: (), costs=COSTS, supply=SUPPLY, demand=DEMAND, low=0):
    from scipy.optimize import linprog

    model = pulp.LpProblem("crates")
    x = [[model.add_variable(f"x{i}_{j}") for j in range(len(demand))] for i in range(len(supply))]
    rows = [pulp.lpSum(row) <= most for row, most in zip(x, supply, strict=True)]
    rows += [pulp.lpSum(own) >= least for own, least in zip(zip(*x, strict=True), demand, strict=True)]
    rows += more(x)
    flat = [variable for row in x for variable in row]
    matrix = [[-row.sense * dict(row.items()).get(variable, 0) for variable in flat] for row in rows]
    limits = [row.sense * row.constant for row in rows]
    return linprog([cost for row in costs for cost in row], matrix, limits, bounds=(low, None)).fun


@pytest.mark.parametrize(
    "objective",
    [
        "=SUMPRODUCT(B2:E4,B8:E10)",
        "=+SUMPRODUCT($B$8:$E$10*B2:E4)",
        "=SUMPRODUCT(B2:E2,B8:E8)+SUMPRODUCT(B3:E4,Model!B9:E10)",
        "=" + "+".join(f"{column}{row}*{column}{row + 6}" for column in "BCDE" for row in (2, 3, 4)),
        "=SUMPRODUCT(unit_cost,Crates)",
        "=(SUMPRODUCT(B2:E4*200%+1,B8:E10)-SUM(F8:F10))/2",
        "=SUMPRODUCT(--(B2:E4>0),B2:E4,B8:E10)",
        "=IFERROR(SUMPRODUCT(OFFSET(A1,1,1,3,4),INDEX(B8:E10,0,0)),0)",
        '=SUMPRODUCT(INDIRECT("B2:E4"),B8:INDEX(E:E,10))',
        ArrayFormula("B15", "=SUM(B2:E4*B8:E10)"),
        ArrayFormula("B15", "=SUM(MMULT(IF(ISNUMBER(B2:E4),B2:E4*B8:E10,0),{1;1;1;1}))"),
    ],
    ids=lambda objective: getattr(objective, "text", objective),
)
def test_any_way_to_write_the_objective_gives_one_optimum(objective):
    book = solved_crates().name(Unit_Cost="B2:E4", Crates="B8:E10")
    book.sheet["B15"] = objective
    assert optimum(book) == by_pulp() == 1685


@pytest.mark.parametrize(
    ("constraint", "more"),
    [
        ("B8:E10 <= 30", lambda x: [each <= 30 for row in x for each in row]),
        ("C8 = 0", lambda x: [x[0][1] <= 0]),
        ("B10:E10 >= B2:E2", lambda x: [each >= low for each, low in zip(x[2], COSTS[0], strict=True)]),
        ("F8 >= 0.9*H8", lambda x: [pulp.lpSum(x[0]) >= 63]),
        ("H9 >= J1", lambda x: [pulp.lpSum(x[1]) + pulp.lpSum(x[2]) <= 55 + 50]),
        ("B8:E10 int", lambda x: []),
    ],
)
def test_further_constraints_are_heeded(constraint, more):
    assert optimum(solved_crates(constraint).put("J1", "=F9+F10-50")) == pytest.approx(by_pulp(more))


def test_only_decisions_without_a_bound_are_kept_from_being_negative():
    assert optimum(solved_crates("B8:E10 >= -5")) == pytest.approx(by_pulp(low=-5))
    assert optimum(solved_crates("B8:E10 >= 0", neg=2)) == 1685
    with pytest.raises(simplex.Unbounded):
        optimum(solved_crates(neg=2))


def test_constraints_that_were_deleted_do_not_count():
    assert optimum(solved_crates("B8:E10 <= 1", "B8 <= #REF!", num=2)) == 1685


def test_the_sense_is_the_model_s():
    most = -by_pulp(costs=[[-cost for cost in row] for row in COSTS])
    assert optimum(solved_crates(typ=1)) == optimum(solved_crates(), "--maximize") == most


def test_thirds_and_cents_are_exact():
    book = solved_crates().fill("H8:H10", "=170/3").put("B2", "14.07")
    solution = simplex.solve(read(book.saved()))
    assert solution.problem.rows.upper[0] == Fraction(170, 3)
    assert solution.cost == pytest.approx(
        by_pulp(costs=[[14.07, 9, 21, 17], *COSTS[1:]], supply=[170 / 3] * 3)
    )


def test_costs_may_be_worked_out_on_other_sheets():
    book = solved_crates().fill(
        "B2:E4", "=ROUND(INDEX('Km à vol'!$B$2:$E$4,MATCH($A2,Towns,0),COLUMN()-1)*Rate,0)"
    )
    book.on("Km à vol").put("A2", "cholet|190|120|100|150\nArles|141|90|210|170\nBrive|110|160|130|80")
    assert optimum(book.name(Rate="0.1", Towns="A2:A4")) == 1685


def test_a_network_with_named_ranges():
    book = network().solver("C12", "E4:E9", "J4:J7 = L4:L7", "Flujo <= G4:G9")
    assert optimum(book) == 395
    assert read(book.saved()).columns.names[1] == "E5 1 to 3"


def test_a_network_in_excel_s_tables():
    book = network().put("F3", "Signo").put("K3", "Rel")
    for name, cells in (("Arcos", "B3:G9"), ("Nodos", "I3:L7")):
        book.sheet.add_table(Table(displayName=name, ref=cells))
    here = "Nodos[[#This Row],[Nodo]]"
    for row in range(4, 8):
        book.sheet[f"J{row}"] = f"=SUMIFS(Arcos[Flujo],Arcos[Origen],{here})-SUMIF(C:C,{here},E:E)"
    book.put("C12", "").put("N1", "=SUMPRODUCT(Arcos[Costo],Arcos[Flujo])").sheet["C12"] = None
    assert optimum(book.solver("N1", "E4:E9", "J4:J7 = L4:L7")) == 395


def test_a_maximum_flow_and_a_shortest_path():
    book = network().put("G4", "7\n5\n4\n2\n8\n1").solver("J4", "E4:E9", "J5:J6 = 0", "E4:E9 <= G4:G9", typ=1)
    assert optimum(book) == 10
    assert (
        optimum(network().put("L4", "1\n0\n0\n-1").solver("C12", "E4:E9", "J4:J7 = L4:L7", "E4:E9 bin")) == 9
    )


def test_stages_in_two_blocks_of_decisions():
    book = Book("Umschlag").put("A1", "|Lager A|Lager B\nWerk 1|4|7\nWerk 2|6|5\nWerk 3|8|3")
    book.put("F1", "|K1|K2|K3|K4\nLager A|5|3|9|8\nLager B|7|6|2|4")
    book.put("A7", "|Lager A|Lager B\nWerk 1||||70\nWerk 2||||55\nWerk 3||||65")
    book.put("F7", "|K1|K2|K3|K4\nLager A\nLager B\n\n|40|45|50|35")
    book.fill("D8:D10", "=B8+C8").fill("B11:C11", "=SUM(B8:B10)").fill("K8:K9", "=SUM(G8:J8)").fill(
        "G10:J10", "=G8+G9"
    )
    book.put("A14", "=SUMPRODUCT(B2:C4,B8:C10)+SUMPRODUCT(G2:J3,G8:J9)")
    book.solver("A14", "B8:C10,G8:J9", "D8:D10 <= E8:E10", "B11:C11 = K8:K9", "G10:J10 = G11:J11")
    assert optimum(book) == 1240
    assert read(book.saved()).columns.names[-1] == "J9 Lager B to K4"


def test_stock_is_carried_through_a_long_chain_of_cells():
    chance, periods = random.Random(0), 300
    price, need = ([chance.randint(1, 9) for _ in range(periods)] for _ in range(2))
    book = Book().put("A2", "\n".join(f"{own}|{amount}" for own, amount in zip(price, need, strict=True)))
    last = periods + 1
    book.fill(f"D2:D{last}", "=D1+C2-B2").put("F1", f"=SUMPRODUCT(A2:A{last},C2:C{last})+SUM(D2:D{last})")
    best = sum(amount * min(price[s] + t - s for s in range(t + 1)) for t, amount in enumerate(need))
    assert optimum(book.solver("F1", f"C2:C{last}", f"D2:D{last} >= 0")) == best


@pytest.mark.parametrize("seed", range(4))
def test_there_is_no_limit_of_200_decisions(seed):
    chance = random.Random(seed)
    costs = [[chance.randint(1, 9999) / 100 for _ in range(20)] for _ in range(15)]
    supply, demand = [chance.randint(30, 60) for _ in costs], [chance.randint(5, 20) for _ in costs[0]]
    book = Book().put("B2", "\n".join("|".join(map(str, row)) for row in costs))
    book.put("W20", "\n".join(map(str, supply))).put("B36", "|".join(map(str, demand)))
    book.fill("V20:V34", "=SUM(B20:U20)").fill("B35:U35", "=SUM(B20:B34)").put(
        "A1", "=SUMPRODUCT(B2:U16,B20:U34)"
    )
    book.solver("A1", "B20:U34", "V20:V34 <= W20:W34", "B35:U35 >= B36:U36")
    assert optimum(book) == pytest.approx(by_pulp(costs=costs, supply=supply, demand=demand))


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=B8*C8", "multiplies two amounts"),
        ("=1/B8", "divides by"),
        ("=B8^2", "takes a power"),
        ("=IF(B8>0,900,0)", "compares, rounds or looks up"),
        ("=MAX(B8:E8)", "not linear"),
        ("=ABS(B8)", "not linear"),
        ('=COUNTIF(B8:E10,">0")', "not linear"),
        ("=SUMIF(B8:E10,0,B2:E4)", "not linear"),
        ("=IFERROR(ROUNDUP(B8/20,0),0)", "not linear"),
        ("=STDEV(B8:E8)", "uses STDEV"),
        ("=B8*Missing", 'the name "missing"'),
        ("=B8/0", "#DIV/0!"),
        ("=J1+B15", "circle"),
        ("=SUM(B8", "cannot be read"),
    ],
)
def test_a_formula_that_is_not_linear_is_refused_by_its_cell(formula, cause):
    message = refusal(solved_crates().put("J1", formula).put("B15", "=SUMPRODUCT(B2:E4,B8:E10)+J1").saved())
    assert message.startswith('table.csv, sheet "Model", cell J1: ')
    assert cause in message


def test_a_formula_outside_the_model_may_be_anything():
    assert optimum(solved_crates().put("J1", "=B8*C8\n=SUM(\n=J3")) == 1685


def test_a_side_constraint_is_refused_by_its_cell():
    book = solved_crates("J2 <= 500").put("I2", "Fuel|=2*B8+3*C9").saved()
    with pytest.raises(NotANetwork, match=r'cell J2: Constraint "J2 Fuel" does not fit a network'):
        read(book)
    assert not offers(refusal(book))


def test_fixed_charges_are_named():
    book = crates().fill("J8:J10", "=I8*H8").put("B15", "=SUMPRODUCT(B2:E4,B8:E10)+900*SUM(I8:I10)")
    book.solver("B15", "B8:E10,I8:I10", "F8:F10 <= J8:J10", LIMITS[1], "I8:I10 bin")
    assert re.search("cell F8: .* fixed charge", refusal(book.saved()))


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        (solved_crates(typ=3), "reach a given value"),
        (solved_crates("B8:E10 dif"), "not linear"),
        (solved_crates("F8 int"), "cell F8: it must be integer, but is not a decision"),
        (solved_crates("F8:F10 <= H8:H9"), "differ in their number of cells"),
        (solved_crates("F8 <= #REF!"), "cells that were deleted. Give --ignore-model"),
        (solved_crates().put("H9", "plenty"), 'cell H9: the model needs a number here, not "plenty"'),
        (solved_crates().put("C3", "#N/A"), "cell C3: it gives the error #N/A, and B15 depends on it"),
        (crates().solver("B15", "A1:Z99999", *LIMITS), "more than the limit"),
    ],
)
def test_a_model_that_cannot_be_solved_says_why(book, cause):
    assert cause in refusal(book.saved())


def test_a_dash_among_the_costs_is_free_as_in_excel_and_is_pointed_out():
    book = solved_crates().put("D2", "-")
    assert optimum(book) == by_pulp(costs=[[14, 9, 0, 17], *COSTS[1:]])
    assert "the text in D2 is 0 and forbids nothing. These cost nothing: D8." in read(book.saved()).reading[1]


def as_calculated(book, **results):
    """As Excel would save it, with these results."""

    def change(xml):
        for cell, value in results.items():
            xml = re.sub(
                rf'(<c r="{cell}"><f>[^<]*</f>)<v ?/?>(</v>)?'.encode(), rf"\1<v>{value}</v>".encode(), xml
            )
        return xml

    data = rewritten(book.saved(), "workbook.xml", lambda xml: re.sub(rb"<calcPr.*?>", b"", xml))
    return rewritten(data, "sheet1.xml", change)


def test_the_saved_result_stands_for_a_function_that_is_not_known():
    book = solved_crates().put("B2", "=GAMMA(4)+[1]Rates!A1")
    assert optimum(as_calculated(book, B2=14)) == 1685
    assert "cell B2: its formula uses GAMMA" in refusal(book.saved())


def test_the_saved_result_is_a_witness_of_the_formula():
    book = solved_crates().put("B8", "10")
    assert optimum(as_calculated(book, B15=140)) == 1685
    assert "cell B15: its formula gives 140 as it is read here" in refusal(as_calculated(book, B15=150))


def test_formulas_that_are_shared_move_with_their_cells():
    def share(xml):
        xml = xml.replace(b"<f>SUM(B8:E8)", b'<f t="shared" ref="F8:F10" si="3">SUM($B8:E8)')
        return re.sub(rb"<f>SUM\(B(9|10):E\d+\)</f>", b'<f t="shared" si="3"/>', xml)

    assert optimum(rewritten(solved_crates().saved(), "sheet1.xml", share)) == 1685


def test_several_models_need_a_choice_unless_they_have_one_optimum():
    book = crates(solved_crates().on("Strike")).solver("B15", "B8:E10", *LIMITS)
    assert 'Sheet "Strike" holds another model, which has the same optimum.' in read(book.saved()).reading
    data = book.put("H8", "60").saved()
    assert offers(refusal(data)) == ["--sheet Model", "--sheet Strike"]
    assert optimum(data, "--sheet Strike") == by_pulp(supply=[60, 55, 65])


def test_other_sheets_are_not_dropped_in_silence():
    book = (
        crates(solved_crates().on("Fuel")).put("J2", "=2*B8+3*C9").solver("B15", "B8:E10", *LIMITS, "J2 <= 9")
    )
    reading = read(book.on("April").put("A1", "1|2\n3|4").saved()).reading
    assert 'Sheet "Fuel" holds another model, which cannot be solved here.' in reading
    assert 'Sheets with numbers that were not read: "April".' in reading


def test_a_model_whose_cells_are_gone_leaves_the_sheet_to_speak():
    problem = read(crates().solver("B15", "Model!#REF!", *LIMITS).saved(), as_program=True)
    assert problem.reading[0].startswith("The formulas and signs")
    assert simplex.solve(problem).cost == 1685


def test_decisions_and_constraints_have_the_names_beside_them():
    problem = read(solved_crates().saved(), as_program=True)
    assert problem.columns.names[:2] == ["B8 Arles to Metz", "C8 Arles to Nancy"]
    assert problem.rows.names[2:4] == ["F10 Cholet Sent", "B11 Received Metz"]


def test_its_pickle_is_a_plain_linear_program():
    problem = pickle.loads(pickle.dumps(read(solved_crates().saved(), as_program=True)))
    assert type(problem) is simplex.LinearProgram
    assert simplex.solve(problem).cost == 1685
