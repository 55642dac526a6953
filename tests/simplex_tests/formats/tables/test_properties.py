"""Random tables: a right reading or a question, and never another reading or a crash."""

import random

import pytest

import simplex
from simplex.formats.spreadsheets import book
from simplex.formats.tables import text as texts
from tests.simplex_tests.formats.tables.planner import facts, offers, read, refusal, transport
from tests.simplex_tests.formats.tables.test_matrices import LABELLED, UNLABELLED
from tests.simplex_tests.formats.tables.test_routes import DOUBTS, TRANSPORTS

ROUNDS = 400


def bordered_matrix(chance):
    """A table with its amounts on any two sides, and the facts that it states."""
    height, width = chance.randint(2, 6), chance.randint(2, 6)
    costs = [[chance.randint(1, 20) for _ in range(width)] for _ in range(height)]
    supply, demand = ([5 * chance.randint(4, 40) for _ in range(count)] for count in (height, width))
    if chance.random() < 0.5:
        smaller = min(supply, demand, key=sum)
        smaller[0] += abs(sum(supply) - sum(demand))
    rows = [[*row, amount] for row, amount in zip(costs, supply, strict=True)]
    rows.append([*demand, chance.choice(["", "", sum(supply), sum(demand), 0, "-"])])
    if is_labelled := chance.random() < 0.4:
        rows = [[f"S{n}" if n <= height else "Demand", *row] for n, row in enumerate(rows, 1)]
        rows.insert(0, ["", *(f"D{n}" for n in range(1, width + 1)), "Supply"])
    if chance.random() < 0.3:
        rows.insert(is_labelled, rows.pop())
    if chance.random() < 0.3:
        rows = [[*row[:is_labelled], row[-1], *row[is_labelled:-1]] for row in rows]
    form, delimiter = chance.choice([("{}", ","), ("{}", ";"), ("{}", "\t"), ("{:>7}", " "), ("{:<7}", " ")])
    return "\n".join(delimiter.join(map(form.format, row)) for row in rows), transport(supply, demand, costs)


def reading(files):
    try:
        return read(files)
    except simplex.InvalidProblem:
        return None


def test_a_bordered_matrix_is_read_rightly_or_asked_about():
    chance, questions = random.Random(0), 0
    for _ in range(ROUNDS):
        text, expected = bordered_matrix(chance)
        problem = reading(text)
        questions += problem is None
        assert problem is None or facts(problem) == expected, text
    assert questions < 0.2 * ROUNDS


def test_a_square_of_costs_is_an_assignment_or_asked_about():
    chance, questions = random.Random(1), 0
    for _ in range(ROUNDS):
        size, top = chance.randint(3, 8), chance.choice([9, 20, 99])
        costs = [[chance.randint(1, top) for _ in range(size)] for _ in range(size)]
        problem = reading("\n".join(",".join(map(str, row)) for row in costs))
        questions += problem is None
        assert problem is None or problem.cost.tolist() == costs
    assert questions < 0.1 * ROUNDS


SAMPLES = [
    *LABELLED.values(),
    *UNLABELLED.values(),
    *TRANSPORTS.values(),
    *(files for files, _ in DOUBTS.values()),
]
DEBRIS = [
    "",
    "",
    ",",
    "\n",
    "\n\n",
    " ",
    '"',
    "x",
    "0",
    "-1",
    "1e999",
    "Supply",
    "Demand",
    "Total",
    "=",
    "#",
    ";",
]


def damaged(chance, text):
    for _ in range(chance.randint(1, 4)):
        place = chance.randrange(len(text) + 1)
        text = text[:place] + chance.choice(DEBRIS) + text[place + chance.choice([0, 1, 3, 8, 30]) :]
    return text


@pytest.mark.filterwarnings("error")
def test_a_damaged_table_gives_a_problem_or_names_its_file_and_offers_what_works():
    chance = random.Random(2)
    for _ in range(3 * ROUNDS):
        files = chance.choice([sample for sample in SAMPLES if not isinstance(sample, bytes)])
        files = dict(files) if isinstance(files, dict) else {"table.csv": files}
        victim = chance.choice(list(files))
        files[victim] = damaged(chance, files[victim])
        try:
            assert read(files).reading
        except simplex.InvalidProblem as error:
            assert str(error).startswith(tuple(files)), files
            for offer in offers(str(error)):
                assert read(files, offer).reading, (files, offer)


@pytest.mark.parametrize("delimiter", ", ")
def test_a_text_past_the_limit_is_refused_before_it_is_split(monkeypatch, delimiter):
    for module in (book, texts):
        monkeypatch.setattr(module, "MAX_CELLS", 99)
    for splitter in ("_split", "aligned_rows"):
        monkeypatch.delattr(texts, splitter)
    assert "10 rows of up to 10 cells pass the limit" in refusal(f"{delimiter.join('7' * 10)}\n" * 10)
