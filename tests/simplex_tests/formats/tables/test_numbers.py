"""Numbers as people and programs write them."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.simplex_tests.formats.tables.planner import read, refusal


def table(costs, delimiter=",", supply="9", demands=None):
    rows = [
        ["", *(f"D{n}" for n in range(len(costs))), "Supply"],
        ["S", *costs, supply],
        ["Demand", *(demands or ["1"] * len(costs)), ""],
    ]
    return "\n".join(
        delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in row) for row in rows
    )


def costs(*texts, delimiter=",", options=""):
    return read(table(texts, delimiter), options).routes().cost.tolist()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12.5", "12.5"),
        ("12,5", "12.5"),
        ("0,225", "0.225"),
        (".5", "0.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u202f234", "1234"),
        ("1'234.50", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("$1,234.50", "1234.5"),
        ("-$3", "-3"),
        ("$ (3.50)", "-3.5"),
        ("12,50 €", "12.5"),
        ("EUR 7", "7"),
        ("−4", "-4"),
        ("１２", "12"),
        ("1.5E+03", "1500"),
        ("1,5e-7", "1.5e-7"),
        ("1e25", "1e25"),
        ("1e400", "1e400"),
        ("1e-400", "1e-400"),
        ("9007199254740993", "9007199254740993"),
        ("0.12345678901234567890123", "0.12345678901234567890123"),
    ],
)
def test_a_number_is_read_exactly(text, value, delimiter):
    assert costs(text, "2", delimiter=delimiter) == [Fraction(value), 2]


@given(
    st.lists(st.tuples(st.integers(-(10**15) + 1, 10**15 - 1), st.integers(-25, 25)), min_size=1, max_size=4)
)
def test_any_mix_of_short_decimals_is_exact(parts):
    numbers = [Decimal(digits).scaleb(power) for digits, power in parts]
    assert costs(*(f"{number:f}" for number in numbers), options="--decimal point") == list(
        map(Fraction, numbers)
    )


def test_fifteen_digits_of_any_size_are_exact_beside_a_forbidden_route():
    texts = [
        f"{sign}{digits}e{power}"
        for sign in "+-"
        for digits in (1, 10**15 - 1, 123456789012345)
        for power in range(-26, 3)
    ]
    assert costs("x", "0", *texts) == [0, *map(Fraction, texts)]


def test_tenths_balance():
    problem = read(table(["1", "1"], supply="0.3", demands=["0.1", "0.2"]))
    assert problem.exact.supply.total() == problem.exact.demand.total() == Fraction(3, 10)


@pytest.mark.parametrize("form", ["{!r}", "{:.18e}", "{:.17g}"])
def test_printed_doubles_stay_doubles(form):
    third = form.format(1 / 3)
    problem = read(table([third] * 3, supply="1", demands=[third] * 3))
    assert problem.exact.demand.epsilon > 0
    assert problem.cost.tolist() == [[1 / 3] * 3]


@pytest.mark.parametrize("form", ["{!r}", "{:.18e}", "{:.17g}", "${:,}"])
def test_printed_doubles_come_back_bit_for_bit(form):
    chance = random.Random(form)
    values = [
        chance.uniform(-1, 1) * 10.0 ** chance.choice([0, 4, -3, 14, -40, -210, -310]) for _ in range(600)
    ]
    values += [2.0**power for power in range(-60, 49)]
    rows = "".join(f"P{n};{form.format(value)};1\n" for n, value in enumerate(values))
    assert read(f";X;Supply\n{rows}Demand;1;\n").cost.ravel().tolist() == values


@pytest.mark.parametrize("text", ["0.30000000000000003", "0.100000000000000006", "1" + "0" * 19 + ".5e-19"])
def test_one_decimal_that_is_no_double_stays_exact_among_many_that_are(text):
    rows = "".join(f"P{n},{n / 7!r},1\n" for n in range(5000))
    assert read(f",X,Supply\n{rows}Q,{text},1\nDemand,1,\n").routes().cost.tolist()[-1] == Fraction(text)


@pytest.mark.parametrize(
    ("texts", "delimiter", "first"),
    [
        (["1,234", "2"], ",", 1234),
        (["1.234", "2"], ",", Fraction("1.234")),
        (["1,234", "2,5"], ";", Fraction("1.234")),
        (["1.234", "2,5"], ";", 1234),
        (["1.234", "2.5"], ";", Fraction("1.234")),
        (["1.350", "600"], ";", 1350),
        (["1,350", "600"], "\t", 1350),
    ],
)
def test_the_rest_of_the_file_settles_a_mark(texts, delimiter, first):
    assert costs(*texts, delimiter=delimiter)[0] == first


def test_a_mark_that_only_habit_settles_is_reported():
    assert '"1,234" was read as 1234; --decimal comma' in read(table(["1,234"])).reading[1]


@pytest.mark.parametrize(
    ("text", "delimiter"), [("1.234", ";"), ("1,234", ";"), ("1,234", "\t"), ("1.350", ",")]
)
def test_a_mark_that_nothing_settles_is_asked_about(text, delimiter):
    assert f'cell B2: "{text}" may be' in refusal(table([text], delimiter))
    readings = {
        costs(text, delimiter=delimiter, options=f"--decimal {mark}")[0] for mark in ("point", "comma")
    }
    assert max(readings) == 1000 * min(readings)


@pytest.mark.parametrize(
    "text",
    [
        "12,5 EUR/km",
        "5%",
        "1/2",
        "1½",
        "2²",
        "1.2.3",
        "12 5",
        "0 123",
        "--3",
        "(3",
        "$ -",
        "1_000",
        "-inf",
        "5M",
    ],
)
def test_what_is_not_plainly_a_number_is_refused(text):
    assert "cell B2" in refusal(table([text, "2"], ";"))


def test_mixed_conventions_are_refused():
    assert '"2,5" needs a decimal comma, but "1.5" in B2' in refusal(table(["1.5", "2,5"], ";"))
    assert "cell C2" in refusal(table(["1.5", "2,5"], ";"), "--decimal point")
    assert "another currency" in refusal(table(["$1", "€2"]))


@pytest.mark.parametrize("form", ["{:f}", "{:e}", "{:,f} EUR"])
@pytest.mark.parametrize("layout", ["matrix", "routes", "assignment"])
def test_long_decimals_are_exact(form, layout):
    chance = random.Random(form)
    sizes = [10 ** chance.choice([2, 20, 20, 20, 70]) for _ in range(900)]
    numbers = [
        Decimal(f"{chance.randint(-size // 9, size)}e{chance.choice([-18] * 5 + [-40, 3])}") for size in sizes
    ]
    cells = ["x", "77.50", *map(form.format, numbers[2:])]
    if layout == "routes":
        text = "From;To;Cost;Supply;Demand\n"
        text += "".join(f"S{n // 30};D{n % 30};{cell};1;1\n" for n, cell in enumerate(cells))
    else:
        rows = [["Worker", *(f"D{n}" for n in range(30))]]
        rows += [[f"S{n}", *cells[30 * n : 30 * n + 30]] for n in range(30)]
        if layout == "matrix":
            rows = [[*rows[0], "Supply"], *([*row, "1"] for row in rows[1:]), ["Demand", *"1" * 30, ""]]
        text = "\n".join(map(";".join, rows))
    options = "--delimiter ; --decimal point --forbidden 77.5" + " --layout assignment" * (
        layout == "assignment"
    )
    found = read(text, options).routes().cost.tolist()
    assert found[-898:] == list(map(Fraction, numbers[2:]))
    assert not any(found[:-898])


@pytest.mark.parametrize(
    ("text", "value"), [("1e２", 100), ("-１" + "０" * 20 + ".５", Fraction(-2 * 10**20 - 1, 2))]
)
def test_wide_digits_count_wherever_they_stand(text, value):
    assert costs(text, "2") == [value, 2]


def test_long_costs_keep_their_size_in_a_square_and_across_tables():
    long = "1.00000000000000000001"
    square = read(f"Worker,X,Y\nA,{long},2\nB,3,5\n")
    assert square.routes().cost.tolist() == [Fraction(long), 2, 3, 5]
    legs = f"From,To,Cost\nA,H,{long}\n\nFrom,To,Cost\nH,B,2.5\n\nName,Supply\nA,1\nH,0\nB,-1\n"
    assert read(legs).exact.cost.tolist() == [Fraction(long), Fraction(5, 2)]


def test_costs_may_be_more_than_a_thousand_digits_apart():
    assert costs("1e900", "1e-200") == [10**900, Fraction(1, 10**200)]
