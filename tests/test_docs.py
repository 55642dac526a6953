"""The examples in the manual and in the docstrings run, and the manual's links lead somewhere."""

import ast
import doctest
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("instances/*.md")])
SOURCES = sorted(path for package in ("ettree", "simplex") for path in (ROOT / package).rglob("*.py"))
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def with_examples(paths):
    return [path.relative_to(ROOT).as_posix() for path in paths if ">>> " in path.read_text("utf-8")]


@pytest.mark.parametrize("page", with_examples(PAGES))
def test_a_pages_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(page, module_relative=False, optionflags=FLAGS, encoding="utf-8")
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("source", with_examples(SOURCES))
def test_a_modules_examples(source):
    module = importlib.import_module(source.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
    # Not `testmod`, which passes over a class that is named after the public module that exports it.
    parts = ast.walk(ast.parse((ROOT / source).read_text("utf-8")))
    texts = [
        ast.get_docstring(part)
        for part in parts
        if isinstance(part, ast.Module | ast.ClassDef | ast.FunctionDef)
    ]
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    for text in filter(None, texts):
        runner.run(doctest.DocTestParser().get_doctest(text, dict(vars(module)), source, source, 0))
    assert runner.tries
    assert not runner.failures


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
