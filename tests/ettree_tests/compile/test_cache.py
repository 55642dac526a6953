"""The kernel cache, through a small package in processes of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import ettree

CALLEE = "from ettree._compile import step\n\n@step\ndef answer():\n    return {}\n"
CALLER = """\
from ettree._compile import always_compile, kernel
from toy.callee import answer

always_compile()

@kernel
def ask():
    return answer()
"""
PROGRAM = "import logging; logging.basicConfig(level='INFO'); from toy.caller import ask; print(ask())"


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/callee.py").write_text(CALLEE.format(1))
    (tmp_path / "toy/caller.py").write_text(CALLER)
    return tmp_path


def ask(folder):
    """The kernel's answer, and whether it had to be compiled."""
    path = os.pathsep.join([str(folder), str(Path(ettree.__file__).parent.parent)])
    environment = os.environ | {
        "PYTHONPATH": path,
        "NUMBA_CACHE_DIR": "",
        "XDG_CACHE_HOME": str(folder / "user"),
    }
    done = subprocess.run(
        [sys.executable, "-B", "-c", PROGRAM], env=environment, capture_output=True, text=True
    )
    assert not done.returncode, done.stderr
    return int(done.stdout), "compiling toy.caller.ask" in done.stderr


def test_an_edited_callee_or_a_damaged_file_is_compiled_again(toy):
    assert [ask(toy), ask(toy)] == [(1, True), (1, False)]
    (toy / "toy/callee.py").write_text(CALLEE.format(2))
    assert ask(toy) == (2, True)
    for stored in (toy / "toy/__pycache__").iterdir():
        stored.write_bytes(stored.read_bytes()[:-9])
    assert ask(toy) == (2, True)


def test_an_installation_that_cannot_be_written_to_uses_the_users_cache_or_none(toy):
    (toy / "toy/__pycache__").touch()  # a file in the folder's place stops even the superuser
    (toy / "user").touch()
    assert ask(toy) == (1, True)
    (toy / "user").unlink()
    assert [ask(toy), ask(toy)] == [(1, True), (1, False)]


def test_a_folder_that_denies_access_is_tried_once(toy):
    """On Windows, `tempfile` tries such a folder two billion times."""
    denial = "def deny(*given):\n    raise PermissionError\n"
    patches = (
        "import pathlib, tempfile\npathlib.Path.write_bytes = deny\ntempfile._get_candidate_names = None\n"
    )
    (toy / "toy/caller.py").write_text(CALLER + denial + patches)
    assert [ask(toy), ask(toy)] == [(1, True), (1, True)]
