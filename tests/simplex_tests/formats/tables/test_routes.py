"""Long tables of routes, and networks."""

import pytest

import simplex
from tests.simplex_tests.formats.tables.planner import facts, offers, read, refusal, transport

ROWS = "Lyon,Basel,8\nLyon,Genoa,6\nLyon,Nice,11\nTurin,Basel,9\nTurin,Genoa,12\nTurin,Nice,13\n"
ROUTES = "from,to,cost\n" + ROWS
LISTS = {"p.csv": "plant,supply\nLyon,20\nTurin,35", "m.csv": "market,demand\nBasel,10\nGenoa,25\nNice,15"}
INLINE = (
    "Source,Destination,Cost,Supply,Demand\nLyon,Basel,8,20,10\nLyon,Genoa,6,20,25\nLyon,Nice,11,20,15\n"
    "Turin,Basel,9,35,10\nTurin,Genoa,12,35,25\nTurin,Nice,13,35,15\n"
)


def with_lists(routes):
    return {"r.csv": routes, **LISTS}


def with_column(heading, cell):
    return f"from,to,cost,{heading}\n" + ROWS.replace("\n", f",{cell}\n")


TRANSPORTS = {
    "three files": with_lists(ROUTES),
    **{
        heading: with_lists(f"{heading}\n{ROWS}")
        for heading in (
            "ORIGIN,DESTINATION,Unit Cost ($/t)",
            "fromNode,toNode,costPerUnit",
            "Plant,Warehouse,Freight",
            "Warehouse,Store,Distance (km)",
            "supply_node,demand_node,shipping_cost",
            "i,j,c",
            "Von,Nach,Kosten",
            "Lähtö,Kohde,Price",
            "from,to,eur",
        )
    },
    "no headings": with_lists(ROWS),
    "aligned": with_lists(ROUTES.replace(",", "   ")),
    "single spaces": with_lists(ROUTES.replace(",", " ")),
    "title and units": with_lists("Lanes 2025\n\nfrom,to,cost\n,,EUR/t\n" + ROWS),
    "total": with_lists(ROUTES + "Total,,59\n"),
    "empty rows": with_lists(ROUTES.replace("\n", "\n\n")),
    "other letter case": with_lists(ROUTES.replace("Turin,Nice", "TURIN,nice")),
    "distance as well": with_lists(with_column("distance", 120)),
    "cost centre": with_lists(with_column("Cost centre", "Sales")),
    "no limits": with_lists(with_column("capacity", "unlimited")),
    "numbered rows": with_lists(
        "id,plant,warehouse,cost\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS.split()))
    ),
    "backwards": with_lists(
        "Site,Depot,Cost\n" + "".join("{1},{0},{2}\n".format(*row.split(",")) for row in ROWS.split())
    ),
    "columns reversed": with_lists("\n".join(",".join(row.split(",")[::-1]) for row in ROUTES.split())),
    "lists without telling words": {
        "r.csv": ROUTES,
        "a.csv": "Lyon,20\nTurin,35",
        "b.csv": "name,t\nBasel,10\nGenoa,25\nNice,15",
    },
    "capacity of plants": with_lists(ROUTES) | {"p.csv": "plant,capacity\nLyon,20\nTurin,35\nTotal,55"},
    "one list": {
        "r.csv": ROUTES,
        "n.csv": "node,supply,demand\nLyon,20,0\nTurin,35,0\nBasel,0,10\nGenoa,0,25\nNice,0,15",
    },
    "stacked": "\n\n".join([*LISTS.values(), ROUTES]),
    "stacked tightly": ROUTES + "\n".join(LISTS.values()),
    "inline": INLINE,
    "inline, plant capacity": INLINE.replace("Supply", "Plant capacity"),
    "inline, once each": (
        "From,To,Cost,Supply,Demand\nLyon,Basel,8,20,10\nLyon,Genoa,6,,25\nLyon,Nice,11,,15\n"
        "Turin,Basel,9,35,\nTurin,Genoa,12,,\nTurin,Nice,13,,"
    ),
    "inline, on rows of their own": (
        "From,To,Cost,Supply,Demand\n"
        + ROWS
        + "Lyon,,,20,\nTurin,,,35,\n,Basel,,,10\n,Genoa,,,25\n,Nice,,,15"
    ),
    "lists alongside": (
        "from,to,cost,plant,supply,market,demand\nLyon,Basel,8,Turin,35,Nice,15\n"
        "Lyon,Genoa,6,Lyon,20,Basel,10\n"
        "Lyon,Nice,11,,,Genoa,25\nTurin,Basel,9\nTurin,Genoa,12\nTurin,Nice,13"
    ),
    "melted matrix": ROUTES
    + "Lyon,Supply,20\nTurin,Supply,35\nDemand,Basel,10\nDemand,Genoa,25\nDemand,Nice,15",
    "two lists in one table": {
        "r.csv": ROUTES,
        "n.csv": "plant,supply,market,demand\nLyon,20,Basel,10\nTurin,35,Genoa,25\n,,Nice,15",
    },
}


@pytest.mark.parametrize("files", TRANSPORTS.values(), ids=TRANSPORTS)
def test_long_layouts_give_one_problem(files):
    assert facts(read(files)) == transport()


def test_routes_have_limits_and_may_be_forbidden():
    routes = "From,To,Min,Max,Cost\nLyon,Basel,,5,8\nLyon,Genoa,2,-,6\nLyon,Nice,0,,x\nTurin,Nice,1,inf,13"
    assert facts(read(with_lists(routes)))["routes"] == [
        ("Lyon", "Basel", 8, 5, 0),
        ("Lyon", "Genoa", 6, None, 2),
        ("Turin", "Nice", 13, None, 1),
    ]


def test_sources_and_destinations_may_share_numbers():
    files = {
        "c.csv": "plant,customer,cost\n1,1,4\n1,2,5\n2,1,6\n2,2,7",
        "s.csv": "plant,supply\n1,30\n2,20",
        "d.csv": "customer,demand\n1,10\n2,40",
    }
    assert facts(read(files)) == transport({"1": 30, "2": 20}, {"1": 10, "2": 40}, [[4, 5], [6, 7]])


ARCS = "from,to,cost,capacity\nA,H,1,9\nH,B,2,\nH,C,3,4\nA,C,7,\n"
NETWORK = {
    "net": {"A": 8, "H": 0, "B": -3, "C": -5},
    "routes": [("A", "C", 7, None, 0), ("A", "H", 1, 9, 0), ("H", "B", 2, None, 0), ("H", "C", 3, 4, 0)],
}


@pytest.mark.parametrize(
    "nodes",
    [
        ["node,supply\nA,8\nH,0\nB,-3\nC,-5"],
        ["node,net supply\nA,8\nB,(3)\nC,(5)"],
        ["node,x,y,demand\nA,0,0,-8\nH,1,0,0\nB,2,1,3\nC,2,2,5"],
        ["node,supply,demand\nA,8,0\nH,0,0\nB,0,3\nC,1,6"],
        ["node,supply,demand\nA,8,\nH,,\nB,,3\nC,,5"],
        ["node,type,amount\nA,supply,8\nH,transit,0\nB,demand,3\nC,demand,5"],
        ["node,balance\nA,8\nH,0\nB,-3\nC,-5"],
        ["node,b\nA,-8\nH,0\nB,3\nC,5"],
        ["node,Net flow,Supply/Demand\nA,0,8\nH,0,0\nB,0,-3\nC,0,-5"],
        ["A,8\nH,0\nB,-3\nC,-5"],
        ["plant,supply\nA,8", "customer,demand\nB,3\nC,5"],
        ["node,supply\nA,8\nH,0\nB,0\nC,0", "node,demand\nA,0\nH,0\nB,3\nC,5"],
    ],
)
def test_networks(nodes):
    problem = read({"arcs.csv": ARCS} | {f"{n}.csv": text for n, text in enumerate(nodes)})
    assert facts(problem) == NETWORK
    assert problem.allow_surplus


def network(nodes, arcs=ARCS):
    return {"arcs.csv": arcs, "nodes.csv": nodes}


NODES = "node,supply\nA,8\nH,0\nB,-3\nC,-5"

DOUBTS = {
    "a demand that the routes contradict": (network(NODES.replace("supply", "demand")), "--sign supply"),
    "negative demands": (network("node,supply,demand\nA,8,\nB,,-3\nC,,-5"), "--sign supply"),
    "minus one": (network(NODES, ARCS.replace(",\n", ",-1\n")), "--no-limit=-1"),
    "a word for no limit": (network(NODES, ARCS.replace(",\n", ",NA\n")), '--no-limit "NA"'),
    "two costs": (
        network(NODES, ARCS.replace("capacity", "capacity,fixed cost").replace("9\n", "9,100\n")),
        "--column 'cost=arcs.csv!cost'",
    ),
    "a rate per mile": (
        network(
            NODES, ARCS.replace("cost,capacity", "cost per mile,capacity,miles").replace("9\n", "9,100\n")
        ),
        "--column 'cost=arcs.csv!cost per mile'",
    ),
    "a total": (network(NODES, ARCS.replace("cost", "total cost")), "--column 'cost=arcs.csv!total cost'"),
    "profit": (network(NODES, ARCS.replace("cost", "profit")), "--maximize"),
    "a cost at a place": (
        network("node,supply,handling cost\nA,8,1\nH,0,2\nB,-3,0\nC,-5,0"),
        "--column 'ignore=nodes.csv!handling cost'",
    ),
    "listed twice": (network(NODES.replace("A,8", "A,6\nA,2")), "--repeats sum"),
}


@pytest.mark.parametrize(("files", "options"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_names_the_option_that_settles_it(files, options):
    assert options in refusal(files)
    assert facts(read(files, options)) == NETWORK


def test_one_message_names_both_the_limit_and_the_sign():
    message = refusal(network(NODES.replace("supply", "demand"), ARCS.replace(",\n", ",-1\n")))
    assert "arcs.csv, cell D3" in message
    assert "nodes.csv, cell B2" in message


def test_a_sign_that_the_routes_leave_open_is_asked_about():
    files = network("node,balance\nA,8\nB,-8", "from,to,cost\nA,B,1\nB,A,2")
    assert offers(refusal(files)) == ["--sign supply", "--sign demand"]
    assert [simplex.solve(read(files, f"--sign {sign}")).cost for sign in ("supply", "demand")] == [8, 16]


def test_amounts_that_disagree():
    text = INLINE.replace("11,20", "11,122")
    assert 'cell D4: the supply of "Lyon" is 122 here and 20 in D2' in refusal(text)
    assert facts(read(text, "--repeats first")) == transport()


@pytest.mark.parametrize("slip", ["Lyon.", "Lyno", "Lyons"])
def test_a_slip_in_a_name_does_not_double_its_supply(slip):
    text = INLINE.replace("Lyon,Nice", f"{slip},Nice")
    assert f'cell A4: "{slip}" may be "Lyon" of A2' in refusal(text)
    assert facts(read(text, "--layout transport"))["supply"] == {"Lyon": 20, slip: 20, "Turin": 35}


@pytest.mark.parametrize("heading", ["u,v,weight", "node1,node2,cost", "start_node,end_node,unit_cost"])
@pytest.mark.parametrize("first", [0, 1])
def test_a_bare_vector_goes_with_numbered_places(heading, first):
    a, b, c = map(str, range(first, first + 3))
    found = facts(read(network("supply\n8\n0\n-8", f"{heading}\n{b},{c},5\n{a},{b},4")))
    assert found == {"net": {a: 8, b: 0, c: -8}, "routes": [(a, b, 4, None, 0), (b, c, 5, None, 0)]}


def test_a_capacity_may_be_the_sources():
    text = INLINE.replace("Supply", "Capacity")
    assert "--column supply=Capacity" in refusal(text)
    assert facts(read(text, "--column supply=Capacity")) == transport()


def test_bare_numbers_need_their_columns_named():
    files = {"arcs.csv": "1,2,4,9\n2,3,5,7\n1,3,20,6", "nodes.csv": "node,supply\n1,8\n2,0\n3,-8"}
    assert "--column" in refusal(files)
    problem = read(files, "--column from=A --column to=B --column cost=C --column capacity=D")
    assert facts(problem)["routes"] == [("1", "2", 4, 9, 0), ("1", "3", 20, 6, 0), ("2", "3", 5, 7, 0)]


def test_a_place_that_both_sends_and_receives():
    files = {
        "r.csv": "from,to,cost\nA,B,1\nB,C,1",
        "s.csv": "node,supply\nA,5\nB,1",
        "d.csv": "node,demand\nB,2\nC,4",
    }
    assert "--layout network" in refusal(files)
    assert facts(read(files, "--layout network"))["net"] == {"A": 5, "B": -1, "C": -4}
    assert facts(read(files, "--layout transport"))["demand"] == {"B": 2, "C": 4}


def test_parallel_routes_need_a_reason():
    assert "this route has another cost in C2" in refusal(with_lists(ROUTES + "Lyon,Basel,7"))
    problem = read(with_lists(with_column("mode", "road") + "Lyon,Basel,7,rail"))
    assert facts(problem)["routes"][:2] == [("Lyon", "Basel", 7, None, 0), ("Lyon", "Basel", 8, None, 0)]


def test_a_list_of_workers_and_tasks_is_an_assignment():
    problem = read("worker,task,hours\n" + ROWS)
    assert isinstance(problem, simplex.AssignmentProblem)
    assert facts(problem)["routes"] == transport()["routes"]
    assert "--layout assignment" in refusal(ROUTES)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            with_lists(ROUTES.replace("Turin,Nice", "Turin,Nise")),
            'cell B7: "Nise" has no demand. Is "Nice" meant?',
        ),
        (with_lists(ROUTES.replace("Turin,Nice", ",Nice")), "cell A7: a name is missing"),
        (with_lists(ROUTES.replace(",8", ",about 8")), 'cell C2: "about 8" is not a number'),
        (with_lists(ROUTES.replace(",8", ",n/a")), "cell C2"),
        (with_lists(ROUTES.replace(",12", ",n/a")), "cell C6"),
        (with_lists(ROUTES.replace(",13", ",n/a")), "cell C7"),
        (with_lists(ROUTES.replace("Turin,Genoa,12", "\nTurin,Genoa,n/a")), "r.csv"),
        (
            with_lists(ROUTES.replace(",12", ",1,200")),
            "cell D6: this row has more cells than there are headings",
        ),
        (with_lists(ROUTES.replace(",", " ") + "Le Mans San Remo 4"), "line 8: it has 5 fields"),
        (with_lists(ROUTES.replace(",12", "")), "cell C6: the row ends before this cost"),
        (with_lists(with_column("capacity", "5 t")), 'cell D2: "5 t" is not a number'),
        (with_lists(with_column("capacity", "x")), "cell D2"),
        (with_lists(with_column("min,max", "5,0")), "--no-limit 0"),
        (with_lists(ROUTES.replace("cost", "capacity")), "no column holds the cost"),
        (with_lists(ROUTES) | {"p.csv": "plant,supply\nLyon,20\nTurin,35\nTotal,60"}, "add up to 55"),
        (with_lists(ROUTES) | {"p.csv": "20,35"}, "no names"),
        ({"r.csv": ROUTES, "p.csv": LISTS["p.csv"]}, "no demand was found"),
        (network(NODES.replace("H,0", "Hubb,2"), ARCS.replace("H", "Hub")), 'on no route. Is "Hub" meant?'),
        (network(NODES, ARCS.replace("H,B", "H,D")), 'cell B3: "D" has no supply or demand'),
    ],
)
def test_a_fault_is_located(files, expected):
    assert expected in refusal(files)
