"""Words and numbers around a table that change what its optimum is."""

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import facts, offers, read, refusal, transport, workbook

TABLE = ",Basel,Genoa,Nice,Supply\nLyon,8,6,11,20\nTurin,9,12,13,35\nDemand,10,25,15,\n"
PLAN = (
    "Cost,Basel,Genoa,Nice\nLyon,8,6,11\nTurin,9,12,13\n\nShipments,Basel,Genoa,Nice,Sent,,Supply\n"
    "Lyon,0,20,0,20,<=,20\nTurin,10,5,15,30,<=,35\nReceived,10,25,15\n,=,=,=\nDemand,10,25,15\n"
)
SQUARE = "Ann,9,2,7\nBob,6,4,3\nCy,5,8,1\n"
DOUBTS = {
    "a title that maximises": ("Maximization problem\n" + TABLE, "a gain"),
    "a footnote on profits": (TABLE + "\nEntries are profits.\n", "a gain"),
    "profits in Chinese": ("单位利润" + TABLE, "a gain"),
    "sales": ("Expected sales\n,X,Y,Z\n" + SQUARE, "a gain"),
    "a rate": (TABLE + "\nCost per mile,0.35\n", '"Cost per mile" may be a cost or a limit'),
    "a limit": (TABLE + "\nNo route may carry over,9\n", "may be a cost or a limit"),
    "a capacity": (TABLE + "\nMax per lane,19\n", "may be a cost or a limit"),
    "a penalty beside a plan": (PLAN + "Penalty,40,20,60\n", 'row 11 ("Penalty") may hold further'),
    "a sign beside a plan": (PLAN + "Contract,0,>=,4\n", 'row 11 ("Contract") may hold further'),
    "a row past the demands": (TABLE + "vj,4,7,9\n", 'past the amounts there are numbers in row 5 ("vj")'),
    "a legend": (TABLE.replace("11", "0") + "\n0 means no route\n", "a cost of 0 is no route"),
    "amounts in names": (",B1=5,B2=9\nA1=6,3,1\nA2=8,2,7\n", '"A1=6" seems to hold an amount'),
    "a plan of more than pairs": (
        "Cost,X,Y\nA,2,3\nB,4,1\n\nUnits shipped,X,Y\nA,9,0\nB,2,11\n",
        "this plan is no assignment",
    ),
    "a compound word": (
        ",X,Y\nA,2,3\nB,4,1\nBedarf,9,11\n\nWerk,Angebot,Produktionskosten\nA,10,4\nB,12,9\n",
        "gives a cost for each place",
    ),
    "years": (",2021,2022,FY2023\n" + SQUARE, "figures by month, quarter or year"),
    "years as numbers": ("Firm,2023,2022,2021\n" + SQUARE, "figures by month, quarter or year"),
    "quarters": (",Q1 2024,Q2 2024,Q3 2024\n" + SQUARE, "figures by month, quarter or year"),
    "attributes": ("Name,Age,Net weight (kg),Shoe\n" + SQUARE, "different quantities"),
    "attributes by row": (",Ann,Bob,Cy\nAlter,9,2,7\nGewicht,6,4,3\nGehalt,5,8,1\n", "different quantities"),
    "scales": ("Nimi,Ikä,Pituus,Palkka\nAnn,31,170,4100\nBob,45,182,3900\nCy,28,165,5200\n", "far above"),
    "months": (",Jan,Feb,Mar\n" + SQUARE, "figures by month"),
    "a tour": (",Ax,Bo,Cy\nAx,999,2,7\nBo,3,999,4\nCy,7,4,999\n", "distances among the same places"),
    "distances one way": ("0,2,7\n3,0,4\n9,5,0\n", "distances among the same places"),
    "a tour without names": ("999,2,7\n3,999,4\n9,5,999\n", "distances among the same places"),
    "distances in a triangle": (",A,B,C\nAx,0,,\nBo,3,0,\nCy,7,4,0\n", "seem to be the d"),
    "distances in another order": (
        ",B,D,A,C\nAx,3,5,0,7\nBo,0,6,3,4\nCy,4,2,7,0\nDe,6,0,5,2\n",
        "distances among",
    ),
    "a plan alone": (",X,Y,Z\nA,30,,\nB,15,35,\nC,,10,30\n", "decisions of a plan"),
    "a plan without names": ("30,0,0\n15,35,0\n0,10,30\n", "--layout assignment"),
    "scores": ("Higher is better\n,X,Y,Z\n" + SQUARE, "Give --maximize"),
    "a cost by its unit": (
        TABLE.replace(",Supply", "").replace(",20\n", "\n").replace(",35\n", "\n")
        + "\nPlant,Supply,Variable $/t\nLyon,20,4\nTurin,35,9\n",
        "gives a cost for each place",
    ),
}


@pytest.mark.parametrize(("text", "cause"), DOUBTS.values(), ids=DOUBTS)
def test_what_may_bear_on_the_plan_is_asked_about(text, cause):
    message = refusal(text)
    assert cause in message
    assert offers(message)
    for options in offers(message):
        simplex.solve(read(text, options)).verify()


IDLE = {
    "a total": TABLE + "\nCost,465\n",
    "checks": TABLE + "\nBalance,5\nSpare,9\n",
    "regions": "Plants to sales regions\n" + TABLE,
    "slacks": PLAN + "Unmet,0,0,0\nCheck,10,25,15\n",
    "a gain that is no matter": "Cost" + TABLE + "\nFreight cuts into our profit.\n",
    "a legend of names": PLAN.replace("9,12,13\n\n", "9,12,13,,,,,Range name\n,,,,,,,,Shipped\n"),
}


@pytest.mark.parametrize("text", IDLE.values(), ids=IDLE)
def test_what_does_not_is_left_out(text):
    assert facts(read(text)) == transport()


def test_a_matrix_of_allowed_routes_is_no_plan():
    book = workbook(Costs=TABLE, **{"Allowed shipments": ",Basel,Genoa,Nice\nLyon,1,0,1\nTurin,1,1,1"})
    assert "several tables could hold the costs" in refusal(book)


def test_a_price_is_known_by_its_unit():
    routes = "From,To,Miles,$/unit,Lo,Hi\nA,B,500,3,1,7\n\nNode,Supply\nA,5\nB,-5\n"
    assert facts(read(routes))["routes"] == [("A", "B", 3, 7, 1)]


def test_places_may_be_numbered_under_merged_headings():
    rows = "Plants,Markets,,,Supply\n,1,2,3\n1,8,6,11,20\n2,9,12,13,35\nDemand,10,25,15,50"
    expected = transport({"1": 20, "2": 35}, {"1": 10, "2": 25, "3": 15})
    assert facts(read(workbook(["A1:A2", "B1:D1", "E1:E2"], Plan=rows))) == facts(read(rows)) == expected


@pytest.mark.parametrize("step", [1, -1])
def test_a_list_of_places_may_touch_the_routes(step):
    rows = ["From,To,Cost,Place,Supply,Demand", "P,W,2,X,,10", "P,X,9,Y,,15", "W,X,3,P,30,", "W,Y,4,W,,"]
    problem = read("\n".join(",".join(row.split(",")[::step]) for row in rows))
    assert facts(problem)["net"] == {"P": 30, "W": 0, "X": -10, "Y": -15}


def test_a_list_of_results_is_no_rival_of_the_costs():
    book = workbook(Data=TABLE, Result="From,To,Quantity,Cost\nLyon,Genoa,20,120\nTurin,Nice,15,195")
    assert facts(read(book)) == transport()


def test_a_title_that_is_not_understood_gets_a_remark():
    assert "minimised unless" in read("Hagnaður\n" + TABLE).reading[-1]


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("Hours,Wash,Paint,Build\nAnn,1,8,400\nBob,2,6,300\nCy,3,9,500\n", 310),
        (",Site 1,Site 2,Site 3\nAnn,1,8,400\nBob,2,6,300\nCy,3,9,500\n", 310),
        (",Wash,Paint,Dummy\nAnn,9,2,0\nBob,6,4,0\nCy,5,8,0\n", 7),
        (",Wash,Paint,Sales\nAnn,9,2,9999\nBob,x,4,3\nCy,5,8,1\n", 10),
        (",Mon,Tue,Wed\n" + SQUARE, 9),
    ],
)
def test_tasks_of_any_size_are_paired_unasked(text, cost):
    assert simplex.solve(read(text)).cost == cost


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        (PLAN + "Penalty,40,20,60\n", 'signs such as "<=" in F6'),
        ("8,4,7\n7,5,3\n\n0,0,0,0,30\n0,0,0,0,90\n0,0,0\n40,60,20\n", "the zeros in row 6"),
        ("Decision variables,X,Y,Z,Supply\nA,,,,0\nB,,,,9\n", 'the words "Decision variables"'),
    ],
)
def test_a_sheet_for_solver_that_was_saved_as_text_is_called_so(text, signs):
    assert f"table.csv seems to be a sheet for Solver, by {signs}. As text it has lost" in refusal(text)
    assert "Solver" not in refusal(TABLE.replace("11", "n/a").replace("9,12,13", "0,0,0"))
