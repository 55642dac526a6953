"""--amount and --cost-limit."""

from decimal import Decimal
from pathlib import Path

import pytest

INSTANCES = Path(__file__).parents[3] / "instances"
BOTTLENECK, CREWS = INSTANCES / "bottleneck.min", INSTANCES / "crews.asn"


def test_a_failure_names_the_option_that_mends_it(command):
    assert "--amount max" in command("solve", BOTTLENECK).out
    run = command("solve", BOTTLENECK, "--amount", "max", "--check")
    assert (run.code, "Shipped: 360" in run.out, "They agree." in run.out) == (0, True, True)
    run = command("solve", BOTTLENECK, "--amount", "360.5")
    assert (run.code, "at most 360 can be shipped, not 360.5." in run.out) == (1, True)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (BOTTLENECK, ("--amount", "max")),
        (INSTANCES / "dairies.csv", ("--amount", "12.5")),
        (INSTANCES / "cannery.csv", ("--amount", "any", "--maximize")),
        (CREWS, ("--amount", "2")),
        (CREWS, ("--cost-limit", "20.5")),
    ],
)
def test_a_written_plan_passes_the_check(command, file, options):
    outputs = "plan.json", "plan.csv", "plan.sol"
    run = command("solve", file, *options, "--json", "--check", *(f"-o{name}" for name in outputs))
    assert (run.code, run.json["check"]["agrees"]) == (0, True)
    assert (
        not options[1][0].isdigit() or options[0] != "--amount" or run.json["shipped"] == Decimal(options[1])
    )
    assert [command("check", file, name, *options).code for name in outputs] == [0, 0, 0]
    assert command("batch", file, *options, "--json").json["results"][0]["cost"] == run.json["cost"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((CREWS, "--amount", "1.5"), "amount is 1.5, but must be a whole number of pairs"),
        ((BOTTLENECK, "--cost-limit", "3"), "not an assignment"),
        ((INSTANCES / "pipeline.max", "--amount", "3"), "takes no amount"),
        ((BOTTLENECK, "--amount", "most"), 'not a number from 0 up, "max" or "any"'),
        ((CREWS, "--cost-limit", "nan"), "not a number"),
    ],
)
def test_a_misplaced_option_is_refused(command, words, message):
    run = command("solve", *words)
    assert (run.code, message in run.err) == (2, True)
