"""What a release stored opens today, and gives the answers that it gave then."""

import json
import lzma
import pickle
from pathlib import Path

import pytest

from simplex.cli import main
from tests.stored.specimens import INSTANCES, PLANS, answers, interface

RELEASE = Path(__file__).with_name("0.1.0")
PICKLES = pickle.loads(lzma.decompress((RELEASE / "pickles.xz").read_bytes()))
ANSWERS = json.loads(lzma.decompress((RELEASE / "answers.json.xz").read_bytes()))
NAMES = json.loads(lzma.decompress((RELEASE / "names.json.xz").read_bytes()))


@pytest.mark.parametrize("name", NAMES)
def test_a_released_name_takes_the_same_arguments(name):
    today = interface(name)
    for member, parameters in NAMES[name].items():
        by_place = [each for each in parameters if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert today[member][: len(by_place)] == by_place
        assert all(each in today[member] for each in parameters)


@pytest.mark.parametrize("name", PICKLES)
def test_a_released_pickle_gives_the_same_answers(name):
    assert answers(pickle.loads(PICKLES[name])) == ANSWERS[name]


@pytest.mark.parametrize(("name", "suffix"), [(name, suffix) for name in PLANS for suffix in PLANS[name]])
def test_a_released_plan_passes_the_check(name, suffix, capsys):
    assert main(["check", str(INSTANCES / name), f"{RELEASE / Path(name).stem}.{suffix}", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["optimal"]
