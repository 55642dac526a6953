"""A copy of an .xlsx file with the optimum in its decision cells.

Only those cells change, and the saved results of the formulas that depend on them. All else is copied as it
is, since a library that loads and saves a workbook loses what it does not know.
"""

import io
import os
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from xml.sax.saxutils import escape

from simplex._linear.program import LinearSolution
from simplex._model import Problem
from simplex.errors import InvalidProblem
from simplex.formats.formulas.calculation import Calculation
from simplex.formats.formulas.values import Cell, Fault, Value, from_saved, text
from simplex.formats.output import open_output
from simplex.formats.solver_models.model import Model
from simplex.formats.solver_models.program import SheetProgram
from simplex.formats.spreadsheets.book import Place, Sheet, address
from simplex.formats.spreadsheets.xlsx import place_of

_ATTRIBUTES = r"""((?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*"""


def check_fill(problem: Problem, path: str) -> None:
    """Raise `InvalidProblem` if no copy can be filled. Call it before long work."""
    if not isinstance(problem, SheetProgram):
        raise InvalidProblem(
            f"--fill {path}: the input was not read as a workbook's model, so it has no decision cells to "
            "fill. -o plan.xlsx writes the plan to a new workbook."
        )
    model = problem.model
    if model.book.format != "xlsx":
        raise InvalidProblem(
            f"--fill {path}: only .xlsx and .xlsm files are filled. Save the workbook as one."
        )
    with zipfile.ZipFile(io.BytesIO(model.book.source.data)) as archive:
        suffix = ".xlsm" if b"macroEnabled.main" in archive.read("[Content_Types].xml") else ".xlsx"
    if os.path.splitext(path)[1].lower() != suffix:
        raise InvalidProblem(
            f"--fill {path}: the name must end in {suffix}, or Excel will not open the copy."
        )
    for cell in (cell for cell in model.cells if cell.place in cell.sheet.formulas):
        raise model.error(
            "this decision holds a formula, which --fill would destroy. Put a number there.", cell
        )


def write_filled(solution: LinearSolution, path: str, inputs: list[str]) -> None:
    assert isinstance(solution.problem, SheetProgram)
    model = solution.problem.model
    changes = _changes(model, solution.value.tolist())
    parts = {sheet.part.lower(): values for sheet, values in changes.items()}
    is_partial = any(
        isinstance(v, Fault) and v.code is None for values in parts.values() for v in values.values()
    )
    old = zipfile.ZipFile(io.BytesIO(model.book.source.data))
    with open_output(path, inputs) as file, zipfile.ZipFile(file, "w") as new:
        new.comment = old.comment
        for part in old.infolist():
            data, name = old.read(part), part.filename.replace("\\", "/").lower()
            if name in parts:
                data = _with_values(data.decode(), parts[name]).encode()
            elif is_partial and name.endswith("workbook.xml") and b"fullCalcOnLoad" not in data:
                data = re.sub(rb"(<(?:\w+:)?calcPr)\b", rb'\1 fullCalcOnLoad="1"', data)
            new.writestr(copy(part), data)


def _changes(model: Model, optimum: list[float]) -> dict[Sheet, dict[Place, Value]]:
    """The decisions, and the results of all formulas that depend on them."""
    before = Calculation(model.book, model.cells)
    for cell in (Cell(sheet, place) for sheet in model.book.sheets for place in sheet.formulas):
        before.value(cell)
    given = {cell: from_saved(number) for cell, number in zip(model.cells, optimum, strict=True)}
    after = Calculation(model.book, given=given)
    changes: dict[Sheet, dict[Place, Value]] = defaultdict(dict)
    for cell in before.varying:
        changes[cell.sheet][cell.place] = after.value(cell)
    return changes


def _elements(tag: str, xml: str) -> Iterator[re.Match[str]]:
    """Each with its prefix, its attributes and its content."""
    return re.finditer(rf"<(\w+:|){tag}{_ATTRIBUTES}(?:/>|>(.*?)</\1{tag}\s*>)", xml, re.DOTALL)


def _attribute(name: str, attributes: str) -> str | None:
    return found[1] if (found := re.search(rf"""\s{name}\s*=\s*["']([^"']*)""", attributes)) else None


def _with_values(xml: str, values: dict[Place, Value]) -> str:
    data = next(_elements("sheetData", xml))
    prefix, rows, number = data[1], {}, -1
    for row in _elements("row", data[3] or ""):
        number = int(_attribute("r", row[2]) or number + 2) - 1
        rows[number] = row[0], row[2], row[3] or ""
    by_row: dict[int, dict[int, Value]] = defaultdict(dict)
    for (number, column), value in values.items():
        by_row[number][column] = value
    for number, own in by_row.items():
        _, attributes, content = rows.get(number, ("", f' r="{number + 1}"', ""))
        attributes = re.sub(r"""\sspans=["'][^"']*["']""", "", attributes)
        rows[number] = f"<{prefix}row{attributes}>{_row(content, number, own, prefix)}</{prefix}row>", "", ""
    content = "".join(rows[number][0] for number in sorted(rows))
    return (
        f"{xml[: data.start()]}<{prefix}sheetData{data[2]}>{content}</{prefix}sheetData>{xml[data.end() :]}"
    )


def _row(content: str, number: int, values: dict[int, Value], prefix: str) -> str:
    cells, column = {}, -1
    for cell in _elements("c", content):
        column = place_of(_attribute("r", cell[2]), (number, column + 1))[1]
        cells[column] = cell[0]
        if column in values:
            formula = "".join(found[0] for found in _elements("f", cell[3] or ""))
            cells[column] = _cell(
                re.sub(r"""\st=["']\w*["']""", "", cell[2]), formula, values[column], prefix
            )
    for column in values.keys() - cells.keys():
        cells[column] = _cell(f' r="{address((number, column))}"', "", values[column], prefix)
    return "".join(cells[column] for column in sorted(cells))


def _cell(attributes: str, formula: str, value: Value, prefix: str) -> str:
    """A result that is not known here is left for Excel to calculate."""
    if isinstance(value, Fault):
        kind, saved = "e", value.code
    elif isinstance(value, bool | str):
        kind, saved = ("b", str(int(value))) if isinstance(value, bool) else ("str", escape(value))
        saved = re.sub("[\0-\x08\x0b-\x1f]", lambda code: f"_x{ord(code[0]):04X}_", saved)
    else:
        kind, saved = "", text(value or 0)
    attributes += f' t="{kind}"' if kind and saved is not None else ""
    result = "" if saved is None else f"<{prefix}v>{saved}</{prefix}v>"
    return f"<{prefix}c{attributes}>{formula}{result}</{prefix}c>"
