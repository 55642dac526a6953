"""Write any problem for an LP solver, in the LP or the MPS format, with every digit of its numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import IO

import numpy as np

from simplex._linear.formulate import check_range, formulate
from simplex._linear.numbers import INFINITE, decimal, fractional
from simplex._linear.program import Columns, LinearProgram, Rows, conventional
from simplex._model import Problem
from simplex._numbers import Array, Real, decimal_text
from simplex.errors import InvalidProblem, NotANetwork
from simplex.formats.printed import EXACT
from simplex.formats.rounding import in_decimals, outcome

_OBJECTIVE = "objective"
_LONGEST_NAME = 90
_TERMS_ON_A_LINE = 4  # LP readers stop at about 500 characters
_MISREAD = re.compile(  # as a number or a keyword
    r"$|[\d.]|e[\de]|inf|nan|(e|s\.?t\.?|end|free|(bound|general|integer|semi)s?|bin(ary|aries)?|gen|sos"
    r"|(max|min)(imi[sz]e|imum)?|subject|such|name|objsen[sc]e?|objname|rows|columns|rhs|ranges?|endata|marker"
    r"|q(section|matrix|uadobj|cmatrix)|csection|(delayed|lazy)(rows|cons)|(model|user)cuts|indicators|sets"
    r"|gencons|pwl(obj|nam|con))$",
    re.IGNORECASE,
)


def write_lp(problem: Problem, file: IO[bytes]) -> None:
    file.writelines(f"{line}\n".encode() for line in _lp_lines(_program(problem)))


def write_mps(problem: Problem, file: IO[bytes]) -> None:
    file.writelines(f"{line}\n".encode() for line in _mps_lines(_program(problem)))


def _program(problem: Problem) -> LinearProgram:
    """Whoever reads the file takes a bound of 1e30 for none, so it is written only if that does no harm."""
    program = formulate(in_decimals(problem))
    check_range(program)
    parts: tuple[Columns, Rows] = program.columns, program.rows
    huge = [
        (part.names[k], side.item(k) * outward < 0)
        for part in parts
        for side, outward in ((part.lower, -1), (part.upper, 1))
        for k in np.flatnonzero((abs(side) >= INFINITE) & (abs(side) != math.inf)).tolist()
    ]
    if not huge:
        return program
    name, is_needed = max(huge, key=lambda bound: bound[1])
    as_read = replace(program, columns=conventional(program.columns), rows=conventional(program.rows))
    if is_needed or (found := outcome(program)) is NotANetwork or outcome(as_read) != found:
        raise InvalidProblem(
            f'A bound of "{name}" is 1e30 or more, which LP solvers take for none. That would change the '
            "optimum, so use larger units, or write DIMACS."
        )
    return as_read


def _safe_names(names: Iterable[str]) -> list[str]:
    """Distinct names that every solver reads."""
    uses, safe = {_OBJECTIVE: 1}, []
    for name in names:
        letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
        stem = re.sub(r"[^\w.]", "_", letters, flags=re.ASCII)[:_LONGEST_NAME]
        choice = stem = f"_{stem}" if _MISREAD.match(stem) else stem
        while choice in uses:
            uses[stem] += 1
            choice = f"{stem}_{uses[stem]}"
        uses[choice] = 1
        safe.append(choice)
    return safe


def _grouped(keys: Array, count: int, *columns: Array) -> Iterator[Iterator[tuple[int, float]]]:
    """For each key from 0 to `count` - 1, its entries of the columns."""
    order = np.argsort(keys, kind="stable")
    for start, stop in pairwise(np.searchsorted(keys[order], np.arange(count + 1)).tolist()):
        yield zip(*(column[order[start:stop]].tolist() for column in columns), strict=True)


def _exactness(program: LinearProgram, comment: str) -> Iterator[str]:
    """Without this line, long bounds could be read as floats, with a tolerance."""
    parts = program.columns, program.rows
    if any(fractional(side).any() for part in parts for side in (part.lower, part.upper)):
        yield f"{comment} {EXACT}"


def _lp_lines(program: LinearProgram) -> Iterator[str]:
    columns, rows, matrix = program.columns, program.rows, program.matrix
    names = _safe_names(columns.names)

    def expression(terms: Iterable[tuple[int, float]]) -> str:
        texts = [f"{_signed(value)} {names[column]}".replace(" 1 ", " ", 1) for column, value in terms]
        lines = (" ".join(texts[k : k + _TERMS_ON_A_LINE]) for k in range(0, len(texts), _TERMS_ON_A_LINE))
        return "\n   ".join(lines) or f"0 {names[0] if names else 'nothing'}"

    yield "Maximize" if program.maximize else "Minimize"
    constant = f" {_signed(program.offset)}" if program.offset else ""
    yield f" {_OBJECTIVE}: {expression(enumerate(columns.cost.tolist()))}{constant}"
    yield from _exactness(program, "\\")
    yield "Subject To"
    sums = map(expression, _grouped(matrix.row, len(rows.names), matrix.column, matrix.value))
    limits = zip(rows.names, sums, rows.lower.tolist(), rows.upper.tolist(), strict=True)
    constraints = [(name, f"{terms} {side}") for name, terms, *bounds in limits for side in _sides(*bounds)]
    for name, (_, text) in zip(_safe_names(name for name, _ in constraints), constraints, strict=True):
        yield f" {name}: {text}"
    yield "Bounds"
    for name, lower, upper in zip(names, columns.lower.tolist(), columns.upper.tolist(), strict=True):
        if (lower, upper) != (0, math.inf):
            most = "+inf" if upper == math.inf else decimal_text(upper)
            yield f" {decimal_text(lower)} <= {name} <= {most}"
    if columns.integer.any():
        yield "Generals"
        yield from (f" {names[column]}" for column in np.flatnonzero(columns.integer))
    yield "End"


def _signed(value: Real) -> str:
    return f"- {decimal_text(-value)}" if value < 0 else f"+ {decimal_text(value + 0)}"  # never -0


def _sides(lower: float, upper: float) -> list[str]:
    sides = {"=": lower} if lower == upper else {">=": lower, "<=": upper}
    return [f"{relation} {decimal_text(side)}" for relation, side in sides.items() if abs(side) != math.inf]


def _mps_lines(program: LinearProgram) -> Iterator[str]:
    columns, rows = _safe_names(program.columns.names), _safe_names(program.rows.names)
    limits = list(zip(rows, program.rows.lower.tolist(), program.rows.upper.tolist(), strict=True))
    yield "NAME ettree FREE"
    yield from _exactness(program, "*")
    if program.maximize:
        yield "OBJSENSE\n MAX"
    yield f"ROWS\n N {_OBJECTIVE}"
    for name, lower, upper in limits:
        yield f" {'E' if lower == upper else 'L' if lower == -math.inf else 'G'} {name}"
    yield "COLUMNS"
    yield from _mps_columns(program, columns, rows)
    yield "RHS"
    if program.offset:
        yield f" rhs {_OBJECTIVE} {decimal_text(-program.offset)}"
    for name, lower, upper in limits:
        yield f" rhs {name} {decimal_text(min(upper, 1e30) if lower == -math.inf else lower)}"
    if ranges := [
        (name, lower, upper) for name, lower, upper in limits if -math.inf < lower < upper < math.inf
    ]:
        yield "RANGES"
        for name, lower, upper in ranges:
            yield f" range {name} {decimal_text(decimal(upper) - decimal(lower))}"
    yield "BOUNDS"
    yield from _mps_bounds(program, columns)
    yield "ENDATA"


def _mps_columns(program: LinearProgram, columns: list[str], rows: list[str]) -> Iterator[str]:
    matrix, costs, integers = program.matrix, program.columns.cost.tolist(), program.columns.integer.tolist()
    entries = _grouped(matrix.column, len(columns), matrix.row, matrix.value)
    for name, cost, integer, terms in zip(columns, costs, integers, entries, strict=True):
        if integer:
            yield " marker 'MARKER' 'INTORG'"
        yield f" {name} {_OBJECTIVE} {decimal_text(cost)}"
        yield from (f" {name} {rows[row]} {decimal_text(value)}" for row, value in terms)
        if integer:
            yield " marker 'MARKER' 'INTEND'"


def _mps_bounds(program: LinearProgram, columns: list[str]) -> Iterator[str]:
    _, _, lowers, uppers, integers = program.columns
    for name, lower, upper, integer in zip(columns, lowers.tolist(), uppers.tolist(), integers, strict=True):
        if lower == -math.inf:
            yield f" {'FR' if upper == math.inf else 'MI'} bound {name}"
        elif lower or upper < 0:
            yield f" LO bound {name} {decimal_text(lower)}"
        if upper != math.inf:
            yield f" UP bound {name} {decimal_text(upper)}"
        elif integer and lower != -math.inf:  # or it would be taken for a binary variable
            yield f" PL bound {name}"
