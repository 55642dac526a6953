import errno
import os
import re
from decimal import Decimal
from pathlib import Path

import pytest

import simplex
from tests.simplex_tests.cli.conftest import INSTANCES

CANNERY, DEPOTS = INSTANCES / "cannery.min", INSTANCES / "depots.min"
DIMACS = sorted(path for path in INSTANCES.iterdir() if path.suffix in (".min", ".asn", ".max"))


def saved(text, name="problem"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("path", DIMACS, ids=lambda path: path.name)
def test_each_instance_has_its_stated_optimum_here_and_in_pulp(command, path):
    stated = re.search(r"^c optimum: (\S+)", path.read_text(), re.MULTILINE)[1]
    run = command("solve", path, "--json", "--check")
    result = run.json
    optimum = result["value" if path.suffix == ".max" else "cost"]
    assert (result["status"] if optimum is None else str(optimum)) == stated
    assert run.code == (optimum is None)
    assert result["check"]["agrees"]
    assert re.search(rf"{path.name}.*\| {stated} \|", (INSTANCES / "README.md").read_text())


def test_the_report(command):
    run = command("solve", CANNERY, "--check")
    assert run.code == 0
    assert "6 nodes and 8 arcs; minimising" in run.out
    assert "Optimal cost: 153.675\n" in run.out
    assert re.search(r"^ +1 +4 +300 +0\.153$", run.out, re.MULTILINE)
    assert re.search(r"ettree +optimal +153.675\nPuLP.* optimal +153.675", run.out)


def test_a_long_report_is_cut_short(command):
    command("generate", "grid", 20, 20, "-o", "grid.min")
    lines = command("solve", "grid.min").out.splitlines()
    flows = command("solve", "grid.min", "--json").json["flows"]
    assert len(lines) < 30
    assert f"and {len(flows) - 20} more" in lines[-1]


def test_the_json_holds_a_proof(command):
    result, problem = command("solve", DEPOTS, "--json").json, simplex.read(DEPOTS)
    assert (result["version"], result["status"], result["problem"]) == (1, "optimal", "min_cost_flow")
    assert sum(row["flow"] * row["unit_cost"] for row in result["flows"]) == result["cost"]
    potential = {row["name"]: row["potential"] for row in result["nodes"]}
    inside = [
        row
        for row in result["flows"]
        if problem.lower[row["arc"] - 1] < row["flow"] < problem.capacity[row["arc"] - 1]
    ]
    assert inside
    assert all(row["unit_cost"] + potential[row["from"]] == potential[row["to"]] for row in inside)


@pytest.mark.parametrize(
    ("amount", "cost", "total"),
    [
        (2**62, 10**30 + 1, str(2**62 * (10**30 + 1))),
        ("0.3", "1234567890123456789.1", "370370367037037036.73"),
        (1, "1e-30", f"{Decimal('1e-30'):f}"),
    ],
)
def test_every_digit_is_printed(command, amount, cost, total):
    name = saved(f"p min 2 1\nn 1 {amount}\nn 2 -{amount}\na 1 2 0 -1 {cost}\n")
    assert f"Optimal cost: {total}\n" in command("solve", name).out
    assert command("solve", name, "--json").json["cost"] == Decimal(total)
    assert command("solve", name, "-o", "-").out == f"s {total}\nf 1 2 {amount}\n"


def test_decimals_balance_exactly(command):
    name = saved("p min 3 2\nn 1 0.1\nn 2 0.2\nn 3 -0.3\na 1 3 0 0.1 1\na 2 3 0 0.2 1\n")
    assert command("solve", name, "--json").json["cost"] == Decimal("0.3")


def test_failures_use_the_numbers_of_the_file(command):
    run = command("solve", INSTANCES / "bottleneck.min")
    assert run.code == 1
    assert re.search(r"Infeasible.*3.*4.*340.*300", run.out)
    shortfall = command("solve", INSTANCES / "bottleneck.min", "--json").json["shortfall"]
    assert shortfall == {"nodes": [3, 4], "sending": False, "need": 340, "limit": 300}
    cycle = command("solve", INSTANCES / "arbitrage.min", "--json").json["cycle"]
    assert sorted((arc["from"], arc["to"]) for arc in cycle) == [(2, 3), (3, 4), (4, 2)]


def test_an_unlimited_maximum_flow_names_its_path(command):
    run = command("solve", saved("p max 3 2\nn 1 s\nn 3 t\na 1 2 -1\na 2 3 inf\n"), "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (1, "unbounded", None)
    assert [arc["to"] for arc in run.json["path"]] == [2, 3]


def test_an_assignment_says_what_it_does_and_can_maximise(command):
    assert "whole smaller side; minimising" in command("solve", INSTANCES / "crews.asn").out
    result = command("solve", INSTANCES / "crews.asn", "--maximize", "--json").json
    assert result["cost"] == 39
    assert [(row["from"], row["to"]) for row in result["flows"]] == [(1, 8), (2, 5), (3, 7), (4, 9)]


@pytest.mark.parametrize(("supply", "option", "left"), [(3, "shortage", "Unmet"), (7, "surplus", "Unused")])
def test_an_imbalance_needs_its_option(command, supply, option, left):
    name = saved(f"p min 2 1\nn 1 {supply}\nn 2 -5\na 1 2 0 9 10\n")
    run = command("solve", name)
    assert run.code == 1
    assert f"--allow-{option}" in run.out
    run = command("solve", name, f"--allow-{option}")
    assert f"Optimal cost: {10 * min(supply, 5)}\n" in run.out
    assert re.search(rf"{left}\n +[12] +2\n", run.out)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (DEPOTS, ["--method", "cancel-tighten"]),
        (DEPOTS, ["--method", "premultiplier", "--sequence", "treap"]),
        (INSTANCES / "pipeline.max", ["--method", "dinic", "--time-limit", "7.5"]),
    ],
)
def test_solver_options_reach_the_solver(command, monkeypatch, path, words):
    solve, seen = simplex.solve, {}
    monkeypatch.setattr(simplex, "solve", lambda problem, **options: seen.update(options) or solve(problem))
    assert command("solve", *words, path).code == 0
    for option, value in zip(words[::2], words[1::2], strict=True):
        assert str(seen[option[2:].replace("-", "_")]) == value.replace("-", "_")


def test_the_time_limit(command):
    command("generate", "sparse", 2000, "-o", "sparse.min")
    run = command("solve", "sparse.min", "--time-limit", 0, "-o", "late.sol")
    assert (run.code, run.out) == (3, "")
    assert "within the limit" in run.err
    assert not Path("late.sol").exists()


def test_outputs_go_by_suffix(command):
    assert command("solve", CANNERY, "-o", "a.sol", "-o", "b.json", "-o", "c.min.xz").code == 0
    assert Path("a.sol").read_text().startswith("s 153.675\nf 1 3 ")
    assert '"cost": 153.675,' in Path("b.json").read_text()
    assert command("solve", "c.min.xz", "--json").json["cost"] == Decimal("153.675")


def test_nothing_is_written_without_an_optimum(command):
    saved("old", "plan.sol")
    run = command("solve", INSTANCES / "bottleneck.min", "-o", "plan.sol")
    assert "no solution to write" in run.err
    assert Path("plan.sol").read_text() == "old"


def test_the_input_is_never_overwritten(command):
    name = saved(CANNERY.read_text())
    assert command("solve", name, "-o", f"./{name}").code == 2
    assert Path(name).read_text() == CANNERY.read_text()


def test_a_disagreement_with_pulp_fails(command, monkeypatch):
    monkeypatch.setattr(simplex.CrossCheck, "agrees", False)
    assert command("solve", CANNERY, "--check").code == 1
    assert command("solve", CANNERY, "--check", "--json").code == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "usage: simplex"),
        ([CANNERY], "a command comes first"),
        (["solve", "absent.min"], "absent.min: no such file"),
        (["solve", "."], "directory"),
        (["solve", CANNERY, DEPOTS], "whole problem"),
        (["solve", CANNERY, "--method", "dinic"], "premultiplier"),
        (["solve", CANNERY, "--time-limit", "nan"], "not a number"),
        (["solve", CANNERY, "-o", "absent/plan.sol"], "folder does not exist"),
        (["solve", CANNERY, "-o", "plan.max"], "cannot hold"),
        (["solve", CANNERY, "-o", "-", "--json"], "Choose one"),
    ],
)
def test_bad_use_exits_with_2(command, words, message):
    run = command(*words)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("option", ["-o plan.json", "--plot plan.png", "--fill copy.xlsx"])
def test_a_file_that_fails_costs_neither_the_report_nor_the_other_files(command, monkeypatch, option):
    from tests.simplex_tests.formats.solver_models.books import solved_crates

    def fill_up_once(_):
        monkeypatch.setattr(os, "fsync", lambda _: None)
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("book.xlsx").write_bytes(solved_crates().saved())
    monkeypatch.setattr(os, "fsync", fill_up_once)
    name, others = option.split()[1], ["--plot", "other.svg"] * ("fill" not in option)
    run = command("solve", "book.xlsx", *option.split(), *others)
    assert (run.code, run.err.splitlines()[-1]) == (2, f"{name}: no space left on device.")
    assert "Optimal cost: 1685" in run.out
    assert sorted(os.listdir()) == ["book.xlsx", *others[1:]]
