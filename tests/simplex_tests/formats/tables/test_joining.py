"""Sheets of several blocks, which names join; and blocks that only look like costs."""

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import facts, offers, read, refusal, workbook

COSTS = ",Metz,Nancy,Orange,Pau\nArles,14,9,21,17\nBrive,11,16,13,8\nCholet,19,12,10,15\n"
WHOLE = (
    ",Metz,Nancy,Orange,Pau,Supply\nArles,14,9,21,17,70\nBrive,11,16,13,8,55\nCholet,19,12,10,15,65\n"
    "Demand,40,45,50,35\n"
)
PLAN = (
    ",Metz,Nancy,Orange,Pau,Supply\nArles,20,45,,,70\nBrive,20,,,35,55\nCholet,,,50,,65\nDemand,40,45,50,35\n"
)
LIMITS = ",Metz,Nancy,Orange,Pau\nArles,30,25,30,30\nBrive,30,30,30,20\nCholet,30,30,35,30\n"
LISTS = "Plant,Supply\nArles,70\nBrive,55\nCholet,65\n\nShop,Demand\nMetz,40\nNancy,45\nOrange,50\nPau,35\n"
INBOUND = ",Hub A,Hub B,Supply\nArles,4,7,70\nBrive,6,5,55\nCholet,8,3,65\n"
OUTBOUND = ",Metz,Nancy,Orange,Pau\nHub A,5,3,9,8\nHub B,7,6,2,4\nDemand,40,45,50,35\n"
LINKS = "Cost,A,B,C,D\nA,,4,9,\nB,,,3,8\nC,,,,2\nD,,,6,\n"
NODES = "Node,Supply\nA,40\nB,15\nC,-20\nD,-35\n"
SIGNED = (
    COSTS + "\nShipped,Metz,Nancy,Orange,Pau,Out,,Supply\nArles,0,0,0,0,0,{0},70\nBrive,0,0,0,0,0,{0},55\n"
    "Cholet,0,0,0,0,0,{0},{2}\nIn,0,0,0,0\n,{1},{1},{1},{1}\nDemand,40,45,50,35\n"
)

OPTIMA = {
    "stages": (f"{INBOUND}\n{OUTBOUND}", 1240),
    "stages, the last first": ({"a.csv": OUTBOUND, "b.csv": INBOUND}, 1240),
    "stages, one turned": (
        f"{INBOUND}\n,Hub A,Hub B,Demand\nMetz,5,7,40\nNancy,3,6,45\nOrange,9,2,50\nPau,8,4,35",
        1240,
    ),
    "stages side by side": (
        "Kosten,Hub A,Hub B,Angebot,,Kosten,Metz,Nancy,Orange,Pau\nArles,4,7,70,,Hub A,5,3,9,8\n"
        "Brive,6,5,55,,Hub B,7,6,2,4\nCholet,8,3,65,,Bedarf,40,45,50,35",
        1240,
    ),
    "a matrix, then routes": (
        f"{INBOUND}\nFrom,To,Cost\nHub A,Metz,5\nHub A,Nancy,3\nHub B,Orange,2\nHub B,Pau,4\nHub B,Metz,7\n"
        f"Hub B,Nancy,6\n\n{LISTS.split('65')[1].strip()}",
        1240,
    ),
    "three stages from one source": (
        ",W1,W2,Supply\nP,1,5,10\n\n,D1,D2\nW1,2,9\nW2,9,9\n\n,X,Y\nD1,3,4\nD2,9,9\nDemand,5,5",
        10 * (1 + 2) + 5 * (3 + 4),
    ),
    "capacities": (f"{WHOLE}\nCapacity{LIMITS}", 1905),
    "capacities in a file": ({"rates.csv": COSTS, "max.csv": LIMITS, "amounts.csv": LISTS}, 1905),
    "capacities, turned and in another order": (
        f"{WHOLE}\nObergrenze,Cholet,Brive,Arles\nMetz,30,30,30\nNancy,30,30,25\nOrange,35,30,30\nPau,30,20,30",
        1905,
    ),
    "capacities without names": (f"{WHOLE}\nCapacities\n30,25,30,30\n30,30,30,20\n30,30,35,30", 1905),
    "a minimum on one route": (f"{WHOLE}\nFrom,To,Minimum\nArles,Orange,1", 1685 + 11),
    "an adjacency matrix": (f"{LINKS}\n{NODES}", 395),
    "with its amounts beside it": (
        "Cost,A,B,C,D,Net supply\nA,,4,9,,40\nB,,,3,8,15\nC,,,,2,-20\nD,,,6,,-35",
        395,
    ),
    "with capacities": (
        f"{LINKS}\nCapacity,A,B,C,D\nA,,35,,\nB,,,99,99\nC,,,,99\n\n{NODES}",
        395 + 5 * (9 - 7),
    ),
    "plans of a textbook's methods": (f"{WHOLE}\nCorner\n{PLAN}\nLeast cost method\n{PLAN}", 1685),
    "amounts around an empty plan": (
        f"Cost{COSTS}\nShipments"
        + PLAN.replace("20,45", ",").replace("20,,,35", ",,,").replace(",50,,", ",,,"),
        1685,
    ),
    "signs": (SIGNED.format("<=", ">=", 65), 1685),
    "signs that leave demand unmet": (
        SIGNED.format("=", "<=", 0),
        25 * 14 + 45 * 9 + 15 * 11 + 5 * 13 + 35 * 8,
    ),
    "a square, and its amounts under unknown words": (
        ",C,D\nA,2,3\nB,4,1\n\n,C,D,Viety,Tarjonta\nA,0,0,0,10\nB,0,0,0,12\nSaatu,0,0\nKysyntä,9,11",
        9 * 2 + 11,
    ),
    "limits that only signs explain": (
        "From,To,Cost,Flow\nA,X,2,0,<=,4\nB,X,4,0,<=,9\n\nFrom,Ulos,,Raja\nA,0,<=,10\nB,0,<=,12\n\nTo,Demand\nX,9",
        4 * 2 + 5 * 4,
    ),
    "routes under unknown words": (
        "Mistä,Mihin,Hinta\nA,X,2\nA,Y,3\nB,X,4\nB,Y,1\n\nPlant,Supply\nA,10\nB,12\n\nShop,Demand\nX,9\nY,11",
        9 * 2 + 11,
    ),
    "a plan just begun, with its sums": (
        f"{COSTS}\nCrates,Metz,Nancy,Orange,Pau,Sent,Supply\nArles,1,2,3,4,10,70\nBrive,,,,,0,55\n"
        "Cholet,,,,,0,65\nReceived,1,2,3,4\nDemand,40,45,50,35",
        1685,
    ),
    "totals below": (f"{WHOLE}\nTotal supply,190\nTotal demand,170", 1685),
    "distances beside the costs": (f"Cost{WHOLE}\nDistance{LIMITS}", 1685),
    "coordinates beside the costs": (f"{WHOLE}\nTown,Lat,Lon\nArles,43.1,4.2\nMetz,49,6.1\nPau,43,0.3", 1685),
}


@pytest.mark.parametrize(("files", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_blocks_are_joined_by_their_names(files, optimum):
    assert simplex.solve(read(files)).cost == optimum


DOUBTS = {
    "limits in an unknown language": (f"{WHOLE}\nRajat{LIMITS}", "title it Capacity"),
    "only limits": (f"Route capacities{LIMITS}\n{LISTS}", "seem to be limits"),
    "only a plan": (PLAN, "seem to be a plan"),
    "only the decisions of an assignment": (
        ",A,B,C,D\nP,0,1,0,0\nQ,1,0,0,0\nR,0,0,0,1\nS,0,0,1,0",
        "decisions of a plan",
    ),
    "profits": (f"Profit per unit{WHOLE}", "Give --maximize"),
    "zeros for no route": (
        "km,A,B,C,D\nA,0,4,9,0\nB,0,0,3,8\nC,0,0,0,2\nD,0,0,6,0\n\n" + NODES,
        "--forbidden 0",
    ),
    "one-way distances": (",Ax,By,Ce\nAx,0,4,9\nBy,5,0,3\nCe,7,2,0", "distances among the same places"),
    "points in space": ("Point,X,Y,Z\nA,2,3,4\nB,5,7,1\nC,9,9,2", "coordinates"),
    "a row of fixed charges": (f"{WHOLE}Fixed cost,9,8,7,6", "fixed charges are not modelled"),
    "a list of costs at places": (
        f"{WHOLE}\nPlant,Production cost\nArles,3\nBrive,4",
        "a cost for each place",
    ),
    "a limit at a hub": (
        f"{INBOUND}\n,Metz,Pau,Capacity\nHub A,5,3,60\nHub B,7,6,60\nDemand,40,45",
        "a limit on what passes through",
    ),
    "signs that ask for more": (SIGNED.format("=", ">=", 65), "does not fit a table"),
    "a limit on an unknown route": (f"{WHOLE}\nFrom,To,Capacity\nArles,Pao,5", '"Pao" has no demand'),
    "two problems that share letters": (
        ",A,B,Supply\nP,1,2,5\nQ,3,4,5\nDemand,5,5\n\n,X,Y,Supply\nA,1,2,7\nB,3,4,7\nDemand,7,7",
        "several tables",
    ),
}


@pytest.mark.parametrize(("files", "cause"), DOUBTS.values(), ids=DOUBTS)
def test_what_would_mislead_is_not_solved(files, cause):
    assert cause in refusal(files)
    for offer in offers(refusal(files)):
        assert facts(read(files, offer))["routes"]


def test_what_an_option_leaves_unread_is_pointed_out():
    assert (
        "Left out: 12 numbers outside the ranges, from B8."
        in read(f"{WHOLE}\n{LIMITS}", "--range A1:F5").reading
    )
    assert "Left out: A7:E10." in read(f"{WHOLE}\n{LIMITS}", "--costs B2:E4").reading
    book = workbook(cost=WHOLE, capacity=LIMITS)
    assert 'Sheets with numbers that were not read: "capacity".' in read(book, "--sheet cost").reading


def test_the_offer_of_a_sheet_keeps_the_sheets_that_go_with_it():
    book = workbook(Road=COSTS, Rail=COSTS.replace("14", "1"), Capacity=LIMITS, Amounts=LISTS)
    offer = offers(refusal(book))[0]
    assert offer == "--sheet Road --sheet Capacity --sheet Amounts"
    assert simplex.solve(read(book, offer)).cost == 1905


def test_a_long_list_of_offers_says_that_it_is_cut():
    message = refusal(workbook(**{f"Week {number}": WHOLE for number in range(15)}))
    assert (len(offers(message)), message.splitlines()[-1]) == (12, "  and 3 more")


def test_an_option_that_leads_nowhere_is_not_offered():
    message = refusal(WHOLE.replace("21", "n/a").replace("55", "lots of it, maybe 55"))
    assert not offers(message)


def test_costs_that_are_chosen_take_the_amounts_around_their_twin():
    text = f"{COSTS}\n{WHOLE.replace('14', '1')}"
    assert simplex.solve(read(text, offers(refusal(text))[0])).cost == 1685
