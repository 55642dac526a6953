"""Places with coordinates, whose distances are the costs."""

import math

import pytest
from scipy.spatial.distance import cdist

import simplex
from tests.simplex_tests.formats.tables.planner import offers, read, refusal
from tests.simplex_tests.model.test_points import haversine

DEPOTS, SHOPS = (
    {"Arles": (43.68, 4.63), "Brive": (45.16, 1.53)},
    {"Metz": (49.12, 6.18), "Pau": (43.3, -0.37)},
)
LAYOUTS = {
    "two files": {
        "a.csv": "Depot,Latitude,Longitude,Supply\nArles,43.68,4.63,70\nBrive,45.16,1.53,30",
        "b.csv": "Shop,Demand,lng,lat\nMetz,40,6.18,49.12\nPau,35,-0.37,43.3",
    },
    "two columns": "Ort;Breitengrad;Längengrad;Angebot;Bedarf\nArles;43,68;4,63;70;0\nMetz;49,12;6,18;;40\n"
    "Brive;45,16;1,53;30;\nPau;43,3;-0,37;0;35",
    "signs": "Site,Lat,Lon,Net supply\nArles,43.68,4.63,70\nMetz,49.12,6.18,-40\nBrive,45.16,1.53,30\n"
    "Pau,43.3,-0.37,-35",
    "a type": "Name,Type,Lat,Long,Qty\nArles,plant,43.68,4.63,70\nBrive,plant,45.16,1.53,30\n"
    "Metz,store,49.12,6.18,40\nPau,store,43.3,-0.37,35",
}


@pytest.mark.parametrize("files", LAYOUTS.values(), ids=LAYOUTS)
def test_latitudes_and_longitudes_give_kilometres(files):
    assert offers(refusal(files)) == ["--metric great_circle"]
    problem = read(files, "--metric great_circle")
    assert (problem.source_names, problem.destination_names) == (list(DEPOTS), list(SHOPS))
    assert (problem.supply.tolist(), problem.demand.tolist()) == ([70, 30], [40, 35])
    expected = [haversine(one, other) for one in DEPOTS.values() for other in SHOPS.values()]
    assert problem.cost.ravel().tolist() == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "chebyshev"])
def test_x_and_y_lie_in_a_plane(metric):
    problem = read("Site,X,Y,Supply\nKiln,2,3,90\nYard,11,7,-35\nQuay,6,14,-55", f"--metric {metric}")
    assert problem.cost.tolist() == cdist([(2, 3)], [(11, 7), (6, 14)], metric).tolist()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("43.68", "143.68", "cell B2: 143.68 is not between -90 and 90"),
        ("4.63", "", "cell C2: a coordinate is missing"),
        ("Lat,Lon", "X,Y", "Head them Latitude and Longitude"),
        ("Lat,Lon", "P,Q", "needs places with coordinates"),
        (",-", ",", "need a demand"),
    ],
)
def test_a_fault_is_located(old, new, cause):
    assert cause in refusal(LAYOUTS["signs"].replace(old, new), "--metric great_circle")


def test_the_map_has_the_names_and_keeps_the_pacific_whole():
    text = "Port,Lat,Lon,Supply\nSuva,-18.1,178.4,5\nApia,-13.8,-171.8,-5"
    (axes,) = simplex.solve(read(text, "--metric great_circle")).plot().axes
    places = {label.get_text(): label.xy for label in axes.texts if hasattr(label, "xy")}
    assert math.isclose(places["Apia"][0] - places["Suva"][0], 9.8)
