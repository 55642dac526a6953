"""Tables from text, and problems as plain values that a test can compare."""

import argparse
import io
import re
import shlex
import zipfile
from fractions import Fraction

import pytest

import simplex
from simplex.cli.options import add_reading, reading_options

SUPPLY = {"Lyon": 20, "Turin": 35}
DEMAND = {"Basel": 10, "Genoa": 25, "Nice": 15}
COSTS = [[8, 6, 11], [9, 12, 13]]


def transport(supply=SUPPLY, demand=DEMAND, costs=COSTS):
    """What `facts` gives for a matrix. Lists of amounts get the names that a bare table gets."""
    supply, demand = (
        amounts if isinstance(amounts, dict) else {f"{stem}{n}": x for n, x in enumerate(amounts, 1)}
        for stem, amounts in (("S", supply), ("D", demand))
    )
    routes = [
        (source, destination, exact(cost), None, 0)
        for source, row in zip(supply, costs, strict=True)
        for destination, cost in zip(demand, row, strict=True)
        if cost is not None
    ]
    return {
        "supply": {name: exact(x) for name, x in supply.items()},
        "demand": {name: exact(x) for name, x in demand.items()},
        "routes": sorted(routes),
    }


def exact(number):
    return Fraction(number) if isinstance(number, str) else number


def facts(problem):
    if isinstance(problem, simplex.FlowProblem):
        starts = ends = problem.node_names
        data = problem.exact
        routes = simplex.Routes(problem.tail, problem.head, data.cost, data.capacity, data.lower)
        found = {"net": dict(zip(starts, data.supply.tolist(), strict=True))}
    else:
        starts, ends, routes = problem.source_names, problem.destination_names, problem.routes()
        found = {
            "supply": dict(zip(starts, problem.exact.supply.tolist(), strict=True)),
            "demand": dict(zip(ends, problem.exact.demand.tolist(), strict=True)),
        }
    count = len(routes.source)
    rows = zip(
        [starts[n] for n in routes.source],
        [ends[n] for n in routes.destination],
        routes.cost.tolist(),
        [None] * count if routes.capacity is None else routes.capacity.tolist(),
        [0] * count if routes.lower is None else routes.lower.tolist(),
        strict=True,
    )
    return found | {"routes": sorted((row for row in rows if row[2] is not None), key=lambda row: row[:3])}


def read(files, options="", **more):
    """`files` is one file's content, or a mapping from names. `options` is as on the command line."""
    opened = []
    for name, content in (files if isinstance(files, dict) else {"table.csv": files}).items():
        opened.append(io.BytesIO(content if isinstance(content, bytes) else content.encode()))
        opened[-1].name = name
    return simplex.read(*opened, **keywords(options), **more)


def keywords(options):
    parser = argparse.ArgumentParser()
    add_reading(parser)
    return reading_options(parser.parse_args(shlex.split(options)))


def refusal(files, options=""):
    with pytest.raises(simplex.InvalidProblem) as caught:
        read(files, options)
    return str(caught.value)


def workbook(merged=(), hidden=(), **sheets):
    """An .xlsx file whose sheets are given as lists of rows, or as CSV text."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        if isinstance(rows, str):
            rows = [[_typed(cell) for cell in line.split(",")] for line in rows.splitlines()]
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        if title in hidden:
            sheet.sheet_state = "hidden"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _typed(cell):
    return float(cell) if re.fullmatch(r"-?[\d.]*\d", cell) else cell or None


def offers(message):
    """The runs of options that the first question of a message offers."""
    word = r"""(?:(?:'[^']*'|"[^"]*")+|\S*[^\s,.])"""
    option = rf"--(?:maximize|ignore-model|[a-z-]+[ =]{word})"
    advice = re.search(r"Give (?:one of these:(?:\n  .*)+|.*)", message)
    return re.findall(rf"{option}(?: {option})*", advice[0]) if advice else []


def rewritten(data, name, change):
    """A workbook with one part of its archive changed."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part.endswith(name) else old.read(part))
    return packed.getvalue()
