import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simplex
from simplex._present.columns import texts
from simplex.cli import main

AMOUNTS = st.integers(0, 6) | st.integers(0, 60).map(lambda tenths: Fraction(tenths, 10))
COSTS = st.none() | st.integers(-5, 9) | st.sampled_from([10**25, Fraction(-1, 8), Fraction(7, 1000)])


@st.composite
def networks(draw):
    supply = draw(st.lists(AMOUNTS | AMOUNTS.map(lambda x: -x), min_size=1, max_size=4))
    node = st.integers(0, len(supply) - 1)
    arcs = draw(st.lists(st.tuples(node, node, COSTS, st.none() | AMOUNTS, st.integers(-2, 0)), max_size=9))
    tail, head, cost, capacity, lower = ([arc[k] for arc in arcs] for k in range(5))
    flags = {name: draw(st.booleans()) for name in ("maximize", "allow_surplus", "allow_shortage")}
    return simplex.FlowProblem(tail, head, cost, supply, capacity, lower, **flags)


@st.composite
def tables(draw):
    supply, demand = (draw(st.lists(AMOUNTS, min_size=1, max_size=3)) for _ in range(2))
    cost = [[draw(COSTS) for _ in demand] for _ in supply]
    if draw(st.booleans()):
        return simplex.AssignmentProblem(cost, maximize=draw(st.booleans()))
    return simplex.TransportProblem(supply, demand, cost, allow_shortage=draw(st.booleans()))


def minimum(problem):
    try:
        return simplex.solve(problem).exact.cost * (-1 if problem.maximize else 1)
    except (simplex.Infeasible, simplex.Unbounded) as failure:
        return type(failure)


@given(networks() | tables())
def test_a_written_problem_has_the_same_optimum(tmp_path, problem):
    for name in ["a.min", "a.asn"][: 1 + isinstance(problem, simplex.AssignmentProblem)]:
        simplex.write(problem, tmp_path / name)
        assert minimum(simplex.read(tmp_path / name)) == minimum(problem)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".min", "p min 3 2\nn 1 0.5\nn 3 -0.5\na 1 2 0 -1 -0.05\na 2 3 -2 inf 100000000000000000000\n"),
        (".asn", "p asn 4 2\nn 2\nn 4\na 2 1 5\na 4 3 9\n"),
        (".max", "p max 3 2\nn 3 s\nn 1 t\na 3 2 -1\na 2 1 1.5\n"),
    ],
)
def test_a_tidy_file_is_written_back_as_it_was(tmp_path, suffix, text):
    (tmp_path / "in").write_text(text)
    simplex.write(simplex.read(tmp_path / "in"), tmp_path / f"out{suffix}")
    assert (tmp_path / f"out{suffix}").read_text() == text


@given(st.lists(st.integers(-(10**22), 10**22)), st.sampled_from([1, 8, 10, 1000, 10**30]))
def test_numbers_are_written_exactly(values, denominator):
    written = texts(simplex.Numbers(np.array(values, object), denominator))
    assert list(map(Fraction, written)) == [Fraction(value, denominator) for value in values]


def test_names_stay_names(tmp_path, monkeypatch, capsys):
    names = ['a "b" %s\n\x1b[2J', "東京"]
    problem = simplex.TransportProblem([2], [2], [[3]], source_names=names[:1], destination_names=names[1:])
    for name in ("plan.json", "plan.sol"):
        simplex.write(simplex.solve(problem), tmp_path / name)
    (flow,) = json.loads((tmp_path / "plan.json").read_text())["flows"]
    assert [flow["from"], flow["to"]] == names
    monkeypatch.setattr(simplex, "read", lambda *files, **options: problem)
    for name in ("plan.json", "plan.sol"):
        assert main(["check", "problem", str(tmp_path / name)]) == 0
    assert main(["solve", "problem"]) == 0
    assert "\x1b" not in capsys.readouterr().out


def test_a_report_keeps_joiners_but_not_what_reorders_a_line(monkeypatch, capsys):
    sources, destinations = ["خرم\u200cآباد", "a\u202eb"], ["क्\u200dष"]
    problem = simplex.TransportProblem(
        [1, 1], [2], [[3], [4]], source_names=sources, destination_names=destinations
    )
    monkeypatch.setattr(simplex, "read", lambda *files, **options: problem)
    assert main(["solve", "problem"]) == 0
    report = capsys.readouterr().out
    assert all(name in report for name in (sources[0], destinations[0], r"a\u202eb"))


@pytest.mark.parametrize("name", ["plan.xls", "plan.tsv", "plan.jpg"])
def test_dimacs_is_not_written_under_another_format_s_suffix(tmp_path, name):
    with pytest.raises(simplex.InvalidProblem, match="files are not written"):
        simplex.write(simplex.transport([1], [1], [[1]]), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_problems_and_solutions_are_not_mixed_up(tmp_path):
    problem = simplex.FlowProblem([0], [1], [1], [1, -1])
    for item, name in ((problem, "a.json"), (simplex.solve(problem), "a.min")):
        with pytest.raises(simplex.InvalidProblem, match="only they"):
            simplex.write(item, tmp_path / name)
    assert not list(tmp_path.iterdir())


HUGE = [10**400, Fraction(10**400, 3), 1.5e308]


@pytest.mark.parametrize("suffix", [".png", ".json", ".csv", ".xlsx", ".sol", ".min", ".mps", ".lp"])
@pytest.mark.parametrize(
    ("cost", "amount"), [*((x, 0.5) for x in HUGE), *((3, x) for x in HUGE), (1e300, 1e300)]
)
def test_numbers_past_the_range_of_floats_are_written_or_refused(tmp_path, suffix, cost, amount):
    solution, path = simplex.transport([amount], [amount], [[cost]]), tmp_path / f"out{suffix}"
    item = solution.problem if suffix in (".min", ".mps", ".lp") else solution
    is_refused = suffix == ".png" or (suffix in (".mps", ".lp") and (cost, amount) != (1.5e308, 0.5))
    if is_refused:
        with pytest.raises(simplex.InvalidProblem, match=r"past 1|1e30 or more"):
            simplex.write(item, path)
    else:
        simplex.write(item, path)
    assert path.exists() != is_refused
