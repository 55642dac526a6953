"""Cells as stretches of bytes, against Python's strings and its csv module."""

import csv
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simplex.formats.source import Source
from simplex.formats.tables.cells import Cells
from simplex.formats.tables.names import numbered
from simplex.formats.tables.text import read_text
from tests.simplex_tests.formats.tables.planner import read


@given(st.lists(st.text("ab1é語", max_size=45), min_size=1, max_size=40), st.randoms(use_true_random=True))
def test_distinct_texts_are_those_of_a_dictionary(pool, chance):
    texts = chance.choices(
        [stem + text + end for text in pool for stem in ("", "c" * 56) for end in ("", "a")], k=500
    )
    distinct, index = Cells.of(texts).distinct()
    assert distinct == list(dict.fromkeys(texts))
    assert [distinct[number] for number in index] == texts


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_splitting_at_once_gives_the_cells_that_were_written(quoting):
    chance = random.Random(quoting)
    for _ in range(200):
        letters = chance.choice(["a1 é", "a1, ", 'a,"', "a\t\xa0;"])
        rows = [
            ["".join(chance.choices(letters, k=chance.randint(0, 5))) for _ in range(chance.randint(2, 4))]
            for _ in range(4)
        ]
        csv.writer(file := io.StringIO(), quoting=quoting).writerows(rows)
        grid = read_text(Source("a.csv", file.getvalue().encode()), ",")
        found = [grid.whole.row(number).texts[:width] for number, width in enumerate(grid.widths)]
        assert found == [[" ".join(cell.split()) for cell in row] for row in rows]


@pytest.mark.parametrize("stem", ["s", "Store ", "Supply ", "Acme Supply Co ", "Total Energies "])
@pytest.mark.parametrize("is_wide", [False, True])
def test_labels_are_found_among_many_names(stem, is_wide):
    names = [f"{stem}{number}" for number in range(1, 400)]
    rows = [[name, str(number), "7", "2"] for number, name in enumerate(names)]
    rows = [["", "A", "B", "Supply"], *rows[:200], ["Demand", "5", "6", ""], *rows[200:]]
    problem = read("\n".join(map(",".join, zip(*rows, strict=True) if is_wide else rows)))
    assert (problem.source_names, problem.demand.tolist()) == (names, [5, 6])
    assert problem.cost[:, 0].tolist() == list(range(399))


@pytest.mark.parametrize("label", ["TotalDemand", "Потребности", "수요량", "Poptávka", "Demand (t) 2025"])
def test_a_label_in_any_spelling_is_found_at_the_end_of_a_long_table(label):
    problem = read(",A,B,Supply\n" + "".join(f"s{number},1,2,3\n" for number in range(99)) + f"{label},5,6,7")
    assert problem.demand.tolist() == [5, 6]


def test_whole_numbers_of_every_length_are_read_exactly():
    texts = [
        digits[:length] for digits in ("9" * 12, "102938475610", "007000000001") for length in range(1, 13)
    ]
    rows = "".join(f"P{n},{text},{text}.5,1\n" for n, text in enumerate(texts))
    costs = read(f",X,Y,Supply\n{rows}Demand,1,1,\n").routes().cost.tolist()
    assert costs == [int(text) + half for text in texts for half in (0, 0.5)]


@pytest.mark.parametrize("count", [0, 1, 99, 100, 101, 1234])
def test_numbered_names_count_from_one(count):
    assert numbered("S", count) == [f"S{n + 1}" for n in range(count)]


def test_a_label_and_a_shared_place_are_found_among_many_irregular_names():
    names = [f"Shop {chr(97 + n % 26) * (1 + n // 26)}é" for n in range(500)]
    rows = [f"{name},1,2,3\n" for name in [*names, "Metz"]]
    problem = read("".join([",METZ,Pau,Supply\n", *rows[:300], "Спрос,5,6,\n", *rows[300:]]))
    assert problem.demand.tolist() == [5, 6]
    assert any("--layout network" in line for line in problem.reading)
