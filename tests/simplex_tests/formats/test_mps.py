import io
import json
import math
import random
import subprocess

import pulp
import pytest
from hypothesis import given, settings

import simplex
from simplex.bridges._cross_check import default_solver
from simplex.cli import main
from tests.simplex_tests.bridges.test_cross_check import KNOWN, networks

DEPOT = """\
* Two plants serve a town through a depot.
NAME          DEPOT
OBJSENSE
    MAX
ROWS
 N  profit
 E  depot
 L  intake
 G  town
COLUMNS
    north     profit      -2.5   depot        1
    north     intake         1
    MARKER    'MARKER'           'INTORG'
    south     profit        -4   depot        1
    south     intake         1
    MARKER    'MARKER'           'INTEND'
    sold      profit     1.0D1   depot       -1
    sold      town           1
RHS
    rhs       intake         9   town         2
    rhs       profit       100
RANGES
    range     town           5
BOUNDS
 UP bound     north          3
 PL bound     south
 MI bound     sold
 UP bound     sold        1e30
ENDATA
"""


def read(text, **options):
    return simplex.read(io.StringIO(text), **options)


def outcome(problem):
    try:
        solution = simplex.solve(problem)
    except (simplex.Infeasible, simplex.Unbounded) as failure:
        return type(failure)
    solution.verify()
    return solution.value if isinstance(problem, simplex.MaxFlowProblem) else solution.cost


def test_every_section_counts():
    solution = simplex.solve(read(DEPOT))
    assert (solution.cost, solution.value.tolist()) == (70 - 7.5 - 16 - 100, [3, 4, 7])
    assert (solution.dual.tolist(), solution.reduced_cost.tolist()) == ([-4, 0, 6], [1.5, 0, 0])
    assert simplex.cross_check(solution.problem, solution)


@pytest.mark.parametrize("part", ["value", "dual", "reduced_cost"])
def test_verify_rejects_a_corrupted_solution(part):
    solution = simplex.solve(read(DEPOT))
    getattr(solution, part)[0] += 1
    with pytest.raises(simplex.VerificationError):
        solution.verify()


def test_set_names_and_indentation_are_optional():
    bare = DEPOT.replace(" rhs ", " ").replace(" range ", " ").replace(" bound ", " ")
    assert outcome(read("\r\n".join(line.strip() for line in bare.splitlines()))) == -53.5


def test_integers_without_bounds_are_binary_and_the_reading_says_so():
    program = read(DEPOT.replace(" PL bound     south\n", ""))
    assert program.columns.upper.tolist() == [3, 1, math.inf]
    assert "0 or 1" in program.reading[0]


@pytest.mark.parametrize(
    "coefficient", ["3.000000000000e+00 row 1.000000000000e+00", "-3e0 row 1.000000000000e0"]
)
def test_the_sense_comment_of_either_pulp_is_understood(coefficient):
    text = (
        f"*SENSE:Maximize\nNAME a\nROWS\n N OBJ\n L row\nCOLUMNS\n x OBJ {coefficient}\nRHS\n R row 5\nENDATA"
    )
    assert outcome(read(text)) == 15


@pytest.mark.parametrize("with_objsense", [False, True])
def test_a_file_from_the_installed_pulp_is_read(tmp_path, with_objsense):
    model = pulp.LpProblem("sales", pulp.LpMaximize)
    x, y = model.add_variable("x", 0, 4), model.add_variable("y", 0, cat="Integer")
    model += 3 * x + y
    model += x + y <= 7
    model.writeMPS(str(tmp_path / "model"), with_objsense=with_objsense)
    assert outcome(simplex.read(tmp_path / "model")) == 15


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-2.5", "-2,5", 'line 11: "-2,5" is not a number'),
        ("-2.5", "nan", "line 11: .* not a number"),
        ("-2.5", "1e999", "line 11: .* must be finite"),
        ("north     intake", "north     outlet", 'line 12: there is no row "outlet"'),
        ("north     intake", "north     depot", "line 12: .* already has a coefficient"),
        (" G  town", " G  old town", "line 9: .* no spaces"),
        (" G  town", " G  depot", "line 9: there is already a row"),
        ("RANGES", "QUADOBJ", 'line 22: "QUADOBJ" is not one of the sections'),
        ("rhs       profit", "other     profit", "line 21: .* second set"),
        (" PL bound", " SC bound", 'line 26: "SC" is not one of the bounds'),
        ("north          3", "north         -3", "negative upper bound"),
        ("    MAX", "    MOST", "line 4: .* MAX or MIN"),
        ("ENDATA", "", "cut short"),
    ],
)
def test_a_fault_is_located(old, new, message):
    with pytest.raises(simplex.InvalidProblem, match=message):
        read(DEPOT.replace(old, new))


def test_damaged_files_give_an_answer_or_a_message():
    rng, answers = random.Random(0), 0
    words = [*DEPOT.split(), "\n", "", "inf", "-inf", "0", "1e25", "-1e-300", "FR", "FX", "BV"]
    for _ in range(600):
        pieces = DEPOT.replace("\n", " \n").split(" ")
        for place in rng.sample([k for k, piece in enumerate(pieces) if piece], rng.randint(1, 2)):
            pieces[place] = rng.choice(words)
        try:
            answers += outcome(read(" ".join(pieces))) is not None
        except simplex.InvalidProblem as error:
            assert str(error).startswith(("input", "Constraint", "Variable"))
    assert answers > 10


@settings(max_examples=60)
@given(networks())
def test_a_network_survives_export_and_import(tmp_path_factory, problem):
    path = tmp_path_factory.getbasetemp() / "network.mps"
    simplex.write(problem, path)
    assert outcome(simplex.read(path)) == outcome(problem)


def test_no_digit_is_lost(tmp_path):
    problem = simplex.FlowProblem(
        [0, 0], [1, 1], [10**25 + 1, 7], [2**62 + 1, -(2**62) - 1], [None, 2**60 + 3]
    )
    simplex.write(problem, tmp_path / "large.mps")
    assert outcome(simplex.read(tmp_path / "large.mps")) == outcome(problem)


def solved_elsewhere(path, maximize):
    """The optimum that the LP solver finds when it reads the file itself."""
    solver = default_solver()
    if solver.name == "HiGHS":
        import highspy

        highs = highspy.Highs()
        highs.readModel(str(path))
        highs.run()
        return highs.getObjectiveValue()
    direction = ["-max"] if maximize and path.suffix == ".mps" else []  # CBC ignores OBJSENSE
    answer = path.with_suffix(".txt")
    subprocess.run(
        [solver.path, path, *direction, "-solve", "-solution", answer], check=True, capture_output=True
    )
    return float(answer.read_text().splitlines()[0].split()[-1])


AWKWARD = {"source_names": ["São Paulo", "Sao Paulo", "東京"], "destination_names": ["a-b: <1>"]}
EXPORTS = {
    **{
        name: KNOWN[name]
        for name in ("cannery", "shortage", "bounded routes", "assignment", "surplus", "maximum flow")
    },
    "awkward names": (simplex.TransportProblem([1, 1, 1], [2], [[5], [1], [3]], **AWKWARD), 4),
    "keywords": (
        read(DEPOT.replace("north", "end").replace("sold", "1e3").replace("t       100", "t 0")),
        46.5,
    ),
}


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(("problem", "optimum"), EXPORTS.values(), ids=EXPORTS)
def test_an_lp_solver_reads_the_export(tmp_path, problem, optimum, suffix):
    path = tmp_path / f"model{suffix}"
    simplex.write(problem, path)
    assert solved_elsewhere(path, getattr(problem, "maximize", True)) == pytest.approx(optimum)


def test_the_command_speaks_in_the_files_names(tmp_path, capsys):
    path = tmp_path / "depot.mps"
    path.write_text(DEPOT)
    assert main(["solve", str(path), "--json", "--check"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["cost"] == -53.5
    assert result["variables"][0] == {"variable": "north", "value": 3, "reduced_cost": 1.5}

    path.write_text(DEPOT.replace("town         2", "town        12"))
    assert main(["solve", str(path), "--json"]) == 1
    assert '"intake"' in json.loads(capsys.readouterr().out)["message"]

    path.write_text(DEPOT.replace("south     intake         1", "south     intake         2"))
    assert main(["solve", str(path)]) == 2
    assert 'Constraint "intake"' in capsys.readouterr().err


def small(columns=" x obj 1 a 1\n y obj 2 a 1", rows=" G a", sides=" set a 6", before="", after=""):
    return read(f"{before}NAME t\nROWS\n N obj\n{rows}\nCOLUMNS\n{columns}\nRHS\n{sides}\n{after}ENDATA\n")


def test_the_cheaper_of_two_close_decimals_is_chosen():
    program = small(" x obj 1.00000000000000002 a 1\n y obj 1.00000000000000001 a 1", sides=" set a 1e20")
    assert simplex.solve(program).value.tolist() == [0, 10**20]


def test_short_decimals_stay_exact_beside_a_big_m():
    assert outcome(small(" x obj 0.1 a 1\n y obj 1e15 a 1", sides=" set a 3")) == 0.3
    assert outcome(small(" x obj 0.1 a 1\n y obj 9 a 1", sides=" set a 1 obj -0.2")) == 0.3


@pytest.mark.parametrize("most", ["0.29999999999999999", "2.999999999999e-01", "0.299999999999999999999D0"])
@pytest.mark.parametrize("factor", [1, 7])
def test_decimal_text_gets_no_tolerance(most, factor):
    columns, sides = f" x obj 1 a {factor}\n y obj 2 a {factor}", f" set a {3 * factor / 10}"
    assert outcome(small(columns, sides=sides, after="BOUNDS\n UP b x 0.3\n UP b y 0\n")) == 0.3
    bounds = f"BOUNDS\n UP b x {most}\n UP b y 0\n"
    assert outcome(small(columns, sides=sides, after=bounds)) is simplex.Infeasible


def test_coefficients_and_ranges_are_exact():
    with pytest.raises(simplex.InvalidProblem, match=r'1 for "x", 1.00000000000000001 for "y"'):
        outcome(small(" x obj 1 a 1\n y obj 2 a 1.00000000000000001"))
    assert (
        outcome(small(" x obj -1e20 a 1", sides=" set a -1", after="RANGES\n r a 1.00000000000000000003\n"))
        == -3
    )
    assert outcome(small(" x obj 1 a 3\n y obj 2 a 3", sides=f" set a {3 * 10**20 + 3}")) == 10**20 + 1


def test_the_largest_int64_is_a_bound_like_any_other():
    assert outcome(small(" x obj -1 a 1", after=f"BOUNDS\n UP b x {2**63 - 1}\n")) == 1 - 2**63


@pytest.mark.parametrize(
    ("kind", "sides", "span", "sign", "expected"),
    [
        ("L", "1e30", None, 1, simplex.Unbounded),
        ("G", "-1e31", None, -1, simplex.Unbounded),
        ("L", "Infinity", "5", 1, simplex.Unbounded),
        ("G", "1", "1e30", 1, simplex.Unbounded),
        ("E", "-1", "-1e30", -1, simplex.Unbounded),
        ("L", "9" * 30, None, 1, 1 - 10**30),
    ],
)
def test_1e30_is_infinite_in_sides_and_ranges(kind, sides, span, sign, expected):
    columns, ranges = f" x obj -1 a {sign}\n y obj 2 a {sign}", f"RANGES\n r a {span}\n" if span else ""
    assert outcome(small(columns, f" {kind} a", f" set a {sides}", after=ranges)) == expected


@pytest.mark.parametrize(("kind", "side"), [("G", "1e30"), ("E", "1e30"), ("L", "-1e30")])
def test_an_infinite_side_that_nothing_meets_is_refused(kind, side):
    with pytest.raises(simplex.InvalidProblem, match=r'line 9: no number meets .* "a"'):
        small(rows=f" {kind} a", sides=f" set a {side}")


@pytest.mark.parametrize(
    "parts",
    [
        {"columns": " *x obj 1 a 1\n y obj 2 a 1"},
        {"columns": " * obj 1 a 1\n y obj 2 a 1"},
        {"columns": "*z obj 0 a 1\n x obj 1 a 1\n  * z obj 0 a 1\n  *** plant 2\n  *note this"},
        {"sides": " *set a 6"},
        {"columns": " x obj 1 *a 1", "rows": " G *a", "sides": " *a 6"},
        {"columns": " x obj 1 a 1\n z a 0 $ unused\n y obj 2 $a 1"},
        {"columns": " $x obj 1 $a 1 $ cost 2 * 3", "rows": " G $a $ demand", "sides": " $set $a 6 $ t"},
        {"after": "BOUNDS $ last\n $ none yet\n UP b x 9 $ at most\n MI b y $ free\n LO b y 0\n"},
        {"columns": "y obj 2 a 1\nname obj 1 a 1"},
        {"columns": "y obj 2 a 1\nOBJSENSE obj 1 a 1"},
    ],
)
def test_stars_and_dollars_start_comments_but_also_names(parts):
    assert outcome(small(**parts)) == 6


@pytest.mark.parametrize(
    ("cost", "size"), [("-5.000000000000e0", "2.000000000000e0"), ("5.000000000000e+00", "2")]
)
def test_the_writer_of_a_maximisation_is_told_by_any_of_its_numbers(cost, size):
    before = "*SENSE:Maximize\n* at 1.000000000000e0\n"
    assert outcome(small(f" x obj {cost}\n x a {size}", " L a", " set a 12", before)) == 30


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_nothing_is_exported_under_the_name_of_a_section(tmp_path, suffix):
    words = "name OBJSENSE Rows columns rhs ranges range bound endata qsection sets marker objective"
    names = words.split()
    columns = "\n".join(f" {name} obj 1 {name} 1" for name in names)
    program = small(columns, *("\n".join(map(line.format, names)) for line in (" G {}", " set {} 2")))
    simplex.write(program, path := tmp_path / f"model{suffix}")
    assert solved_elsewhere(path, False) == 2 * len(names)
    firsts = [line.split()[0].rstrip(":") for line in path.read_text().splitlines() if line[0] == " "]
    assert set(firsts) & set(names) <= {"rhs", "objective"}


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_number_that_an_lp_solver_would_misread_is_refused(tmp_path, suffix):
    for cost, supply, capacity, cause in [
        (1, 3 * 10**30, 10**30, "1e30 or more"),
        (-1, 0, 10**30, '"x_0_1" is 1e30 or more'),
        (10**400, 1, 1, 'cost of "x_0_1" is past'),
    ]:
        problem = simplex.FlowProblem([0, 1], [1, 0], [cost, 0], [supply, -supply], [capacity, None])
        with pytest.raises(simplex.InvalidProblem, match=cause):
            simplex.write(problem, tmp_path / f"model{suffix}")
    assert not list(tmp_path.iterdir())
    with pytest.raises(simplex.InvalidProblem, match="is past"):
        simplex.cross_check(problem)


def test_a_capacity_that_stands_for_none_is_exported(tmp_path):
    simplex.write(simplex.TransportProblem([1e30, 1], [4], [[3], [2]]), tmp_path / "model.mps")
    assert (
        outcome(simplex.read(tmp_path / "model.mps")) == 11 == solved_elsewhere(tmp_path / "model.mps", False)
    )
