"""Tables as companies export them and textbooks print them, with more in them than the problem."""

from decimal import Decimal

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import facts, read, refusal, transport

PLANTS, CUSTOMERS = "Plant,Supply\nA,10\nB,12\n", "Customer,Demand\nX,9\nY,11\n"
ROUTES = "From,To,Cost\nA,X,2\nA,Y,3\nB,X,4\nB,Y,1\n"
PLAIN = transport({"A": 10, "B": 12}, {"X": 9, "Y": 11}, [[2, 3], [4, 1]])


def files(routes=ROUTES, plants=PLANTS, customers=CUSTOMERS):
    return {"r.csv": routes, "p.csv": plants, "c.csv": customers}


def widened(table, column):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), column.split(","), strict=True))


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ("Toll,0,5,0,0", "a further cost"),
        ("Currency,USD,USD,JPY,USD", "several units or currencies"),
        ("Active,yes,no,yes,yes", "close some routes"),
        ("Bidirectional,no,yes,no,no", "both ways"),
        ("Min charge,1,1,1,1", "may be the minimum"),
        ("travel_min,1,1,1,1", "may be the minimum"),
        ("Speed limit,5,5,8,8", "may be the capacity"),
    ],
)
def test_a_column_of_the_routes_that_may_change_the_plan_is_asked_about(column, cause):
    given = files(widened(ROUTES, column))
    assert cause in refusal(given)
    assert facts(read(given, f"--column 'ignore={column.split(',')[0]}'")) == PLAIN


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ("UOM,t,kg", "several units"),
        ("Product,oil,gas", "several problems"),
        ("Status,Open,Closed", "close some"),
    ],
)
def test_a_column_of_the_places_that_may_change_the_plan_is_asked_about(column, cause):
    assert cause in refusal(files(plants=widened(PLANTS, column)))


def test_products_on_one_route_are_not_alternatives():
    assert '"oil" and "gas"' in refusal(files(widened(ROUTES + "A,X,1\n", "Product,oil,oil,oil,oil,gas")))


@pytest.mark.parametrize(
    "given",
    [
        files(widened(ROUTES, "Toll,0,0,0,0")),
        files(widened(ROUTES, "Currency,EUR,EUR,EUR,EUR")),
        files(widened(ROUTES, "Active,yes,yes,yes,yes")),
        files(widened(ROUTES, "Handling time,1,2,1,1")),
        files(plants=widened(PLANTS, "Year built,1990,2001")),
        files(plants=widened(PLANTS, "Business unit,North,South")),
        files(plants=widened(PLANTS, "Tax ID,123,456")),
        files(plants="Plant,Safety stock,On hand\nA,1,10\nB,2,12\n"),
        files(plants="Plant,Qty reserved,Qty on hand\nA,1,10\nB,2,12\n"),
        files(customers="Order date,Customer,Order #,Qty\n2024-01-05,X,3,9\n2024-01-06,Y,4,11\n"),
        files(customers="Customer,Demand\nTotal,20\nX,9\nY,11\n"),
        files(ROUTES, "Plant,Zip,Qty\nA,10001,10\nB,10002,12\n", "Customer,Zip,Qty\nX,20001,9\nY,20002,11\n"),
        "S.No,Plant,X,Y,Supply\n1,A,2,3,10\n2,B,4,1,12\n,Demand,9,11,\n",
        ",Lat,Lon,X,Y,Supply\nA,45,4,2,3,10\nB,44,5,4,1,12\nDemand,,,9,11,\n",
        files("From,To,Cost\nA,X,2\n,Y,3\nB,X,4\n,Y,1\n"),
        files(widened(widened(ROUTES, "Origin city,Reno,Reno,Waco,Waco"), "Dest city,Troy,Kent,Troy,Kent")),
        files(widened(ROUTES.replace("Cost", "Rate per load"), "Miles,70,80,90,60")),
        ",X,Y,Grand Total,Supply\nA,2,3,2.5,10\nB,4,1,2.5,12\nGrand Total,3,2,2.5,\nDemand,9,11,,\n",
        ",X,Y,Supply\nA,2,3,10\nB,4,1,12\nDemand,9,11,\n\nZ mín,0\n",
        "Cost,X,Y\nA,2,3\nB,4,1\n\n,X,Y,Ulos,,Supply\nA,1,1,2,<=,10\nB,1,1,2,<=,12\nSisään,2,2\nDemand,9,11\n",
        ",X,Y,Supply\nA,2,3,10\nB,4,1,12\nSubtotal,6,4,22\nDemand,9,11,\n",
    ],
)
def test_details_beside_the_problem_do_not_change_it(given):
    assert facts(read(given)) == PLAIN


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (files(customers="Order,Customer,Qty\n1,X,9\n2,Y,11\n"), 'could both be "demand"'),
        (files(plants="Plant,Qty held,Qty free\nA,1,10\nB,2,12\n"), 'could both be "supply"'),
        (files(plants="Plant,Supply\nA,10\nSubtotal North,10\nB,12\n"), "looks like a subtotal"),
        (files(plants="id,name,capacity,fixed cost\nA,Lyon,10,5\nB,Nice,12,6\n"), "a cost for each place"),
        (files(ROUTES.replace("A,Y", ",Y")), "cell A3: a name is missing"),
        (files(widened(ROUTES.replace("Cost", "Rate ($/mi)"), "Miles,7,8,9,6")), "multiplied by"),
        (files(ROUTES.replace("Cost", "Selling price")), "seems to be a gain"),
        (",X,Y,Production cost,Supply\nA,2,3,20,10\nB,4,1,25,12\nDemand,9,11,,\n", "a cost for each place"),
        (
            ",X,Y,Supply\nA,2,3,10\nB,4,1,12\nMin demand,1,1,\nMax demand,9,11,\n",
            "--supply D2:D3 --demand B5:C5",
        ),
        (",Mow,Paint,Average\nAnn,15,11,13\nBob,9,15,12\nAverage,12,13,12.5\n", "may hold no costs"),
        (",Mow,Paint,Max tasks\nAnn,15,11,2\nBob,9,15,1\nCy,4,4,1\n", "may hold no costs"),
    ],
)
def test_a_table_that_may_mean_something_else_is_refused(given, cause):
    assert cause in refusal(given)


@pytest.mark.parametrize(("corner", "is_doubted"), [("Paikka", True), ("Cost", True), ("Worker", False)])
def test_a_square_that_nothing_calls_an_assignment_is_remarked_on(corner, is_doubted):
    problem = read(f"{corner},Itä,Pohjoinen\nOulu,42,71\nPori,22,68\n")
    assert any("such as coordinates or a plan" in line for line in problem.reading) == is_doubted


def test_workers_who_may_not_take_their_own_jobs_are_an_assignment():
    problem = read("Worker,Mow,Paint,Wash\nAnn,x,2,7\nBob,3,x,4\nCy,8,5,x\n")
    assert simplex.solve(problem).cost == min(2 + 4 + 8, 7 + 3 + 5)
    assert any("taken for an assignment" in line for line in problem.reading)


def test_postcodes_name_the_ends_of_routes():
    routes = "Origin zip,Dest zip,Cost\n10001,20001,2\n10002,20001,3\n"
    given = files(routes, "Zip,Supply\n10001,4\n10002,9\n", "Name,Zip,Demand\nX,20001,10\n")
    assert simplex.solve(read(given)).cost == 4 * 2 + 6 * 3


def test_names_that_look_like_keywords_stay_names():
    assert read(",Lon,Par,Supply\nA,1,2,10\nDemand,5,5,\n").shape == (1, 2)
    plants = "Supplier,Supply\nTotal,10\nB,12\n"
    assert read(files(ROUTES.replace("A,", "Total,"), plants)).source_names[0] == "Total"
    assert read(",Mow,Paint\nAnn,15,11\nMax,9,15\n").source_names[-1] == "Max"


@pytest.mark.parametrize(
    "table", ["15,10,9\n9,15,10\n10,12,\n", "Worker,Mow,Paint,Wash\nAnn,,10,9\nBob,9,15,10\nCy,10,12,4\n"]
)
def test_an_assignment_with_an_empty_corner_is_not_taken_for_transport(table):
    assert "--layout assignment" in refusal(table)
    assert read(table, "--layout assignment").shape == (3, 3)


@pytest.mark.parametrize(("supply", "demand"), [("Supply (t)", "Demand (kg)"), ("Supply (000s)", "Demand")])
def test_lists_in_different_units_are_remarked_on(supply, demand):
    problem = read(files(ROUTES, PLANTS.replace("Supply", supply), CUSTOMERS.replace("Demand", demand)))
    assert any(line.startswith("Units were not converted") for line in problem.reading)


def test_a_depot_s_capacity_is_not_taken_for_a_supply():
    given = files("From,To,Cost\nA,W,1\nW,X,1\nW,Y,1\n", "Facility,Capacity\nA,30\nW,5\n")
    assert "a limit on what passes through" in refusal(given)
    assert facts(read(given, "--column supply=Capacity"))["net"]["W"] == 5


def test_places_that_goods_pass_through_need_no_amounts():
    table = ",W,X,Supply\nA,3,9,10\nW,-,4,\nDemand,,8,\n"
    assert (
        simplex.solve(read(table)).cost == simplex.solve(read(table, "--layout network")).cost == 8 * (3 + 4)
    )


@pytest.mark.parametrize("cost", ["0.1", "0.10000000000000000000001"])
def test_routes_in_stages_make_one_network(cost):
    given = files(f"Plant,DC,Cost,Capacity\nA,W,{cost},9\nB,W,3,\n") | {
        "out.csv": "DC,Customer,Cost\nW,X,0.3\nW,Y,2\n"
    }
    expected = 9 * Decimal(cost) + 11 * 3 + 9 * Decimal("0.3") + 11 * 2
    assert simplex.solve(read(given)).exact.cost == expected
    assert simplex.solve(read(dict(reversed(given.items())))).exact.cost == expected


@pytest.mark.parametrize("other", [ROUTES, "From,To,Cost\nX,A,1\nY,B,1\n"])
def test_rival_tables_of_routes_are_not_joined(other):
    assert "several tables" in refusal(files() | {"other.csv": other})
