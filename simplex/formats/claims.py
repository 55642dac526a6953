"""Read someone's answer to a problem, from a DIMACS solution, our JSON or a table of shipments."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from simplex._api.check import apparent_epsilon
from simplex._model import (
    AssignmentProblem,
    FlowProblem,
    MaxFlowProblem,
    Names,
    NetworkProblem,
    Routes,
    TransportProblem,
)
from simplex._numbers import Array, Exact, Numbers
from simplex._numbers.inputs import read_vector
from simplex._present.columns import Labels
from simplex._proof.prices import RELATIVE_ERROR
from simplex.errors import InvalidProblem
from simplex.formats.dimacs.fields import plain_text
from simplex.formats.dimacs.records import scan, shortened
from simplex.formats.dimacs.writing import side_numbers
from simplex.formats.json_solution import VERSION
from simplex.formats.source import Source
from simplex.formats.spreadsheets.opening import is_workbook
from simplex.formats.tables.cells import Cells
from simplex.formats.tables.grid import Area, quoted
from simplex.formats.tables.names import Index
from simplex.formats.tables.plans import read_plan

Checkable = FlowProblem | MaxFlowProblem | TransportProblem

_POOLED = "The solution does not tell parallel arcs apart, so they are filled cheapest first."

_DIMACS_LINE = re.compile(r"^[ \t]*[cpsf]([ \t]|$)", re.MULTILINE)


@dataclass
class Claim:
    """The arguments of `simplex.check`, and remarks on how the file was read."""

    flow: Numbers
    ends: tuple[Array, Array] | None
    total: Exact | None
    duals: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    tolerance: float | None = None


def read_claim(source: Source, problem: Checkable) -> Claim:
    claim = _read_claim(source, problem)
    if problem._tolerance:
        claim.tolerance = max(claim.tolerance or 0, problem._tolerance)
        claim.notes.append("The problem's file says that its numbers are rounded.")
    return claim


def _read_claim(source: Source, problem: Checkable) -> Claim:
    if not source.opening.strip():
        raise source.error("it is empty.")
    if source.opening.lstrip().startswith("{"):
        return _JsonClaim(source, problem).read()
    if is_workbook(source) or not _DIMACS_LINE.search(source.opening):
        return _plan_claim(source, problem)
    return _dimacs_claim(source, problem)


def _plan_claim(source: Source, problem: Checkable) -> Claim:
    plan = read_plan(source)
    if plan.amounts is None and not isinstance(problem, AssignmentProblem):
        raise source.error('a plan needs a column "Amount".')
    if isinstance(problem, TransportProblem):
        sides = [(problem.source_names, problem.shape[0]), (problem.destination_names, problem.shape[1])]
    else:
        sides = [(problem.node_names, problem.nodes)] * 2
    starts, ends = (_places(cells, *side) for cells, side in zip(plan[:2], sides, strict=True))
    amounts = [1] * len(starts) if plan.amounts is None else plan.amounts
    claim = Claim(read_vector(np.array(amounts, object), "Amount"), (starts, ends), None)
    if is_workbook(source) and _has_long_amounts(problem):
        claim.tolerance = float(RELATIVE_ERROR)
    return claim


def _has_long_amounts(problem: Checkable) -> bool:
    """Whether a supply or a bound has more decimals than a cell may have kept."""
    columns: dict[str, Any] = problem.exact._asdict()
    cost = columns.pop("cost", None)
    amounts = *columns.values(), *(cost[3:] if isinstance(cost, Routes) else ())
    return any(apparent_epsilon(column) for column in amounts if column is not None)


def _places(cells: Area, names: Names, count: int) -> Array:
    """A name may have the apostrophe that keeps a spreadsheet from taking it for a formula.

    Cells are read without control characters and runs of spaces, so the problem's names are too.
    """
    given = [str(name).replace("\0", "") for name in Labels(names, np.arange(count)).tolist()]
    index, places = Index(Cells.of(given).tolist()), []
    uses = Counter(index.names)
    for row, name in enumerate(cells.texts):
        if (place := index.get(name)) is None and (place := index.get(name.removeprefix("'"))) is None:
            raise cells.cell(row).error(
                f"the problem has no {quoted(name)} on this side.{index.suggestion(name)}"
            )
        if uses[index.names[place]] > 1:
            raise cells.cell(row).error(
                f"the problem has several places named {quoted(name)}, so check a DIMACS solution instead."
            )
        places.append(place)
    return np.array(places, np.int64)


def _dimacs_claim(source: Source, problem: Checkable) -> Claim:
    text = plain_text(source.text())
    if header := re.search(r"^[ \t]*p[ \t]+(min|asn|max)\b", text, re.MULTILINE | re.IGNORECASE):
        cause = "this is a problem, but the last file must be the solution."
        raise source.error(cause, text.count("\n", 0, header.start()) + 1)
    totals, flows = scan(source, text, 0, "s TOTAL", "f TAIL HEAD FLOW")
    totals.refuse(np.arange(len(totals)) > 0, lambda _: 'this is a second "s" line.')
    if not len(totals) and not len(flows):
        raise source.error('it has no "s" or "f" line.')
    total = totals.take("TOTAL").item(0) if len(totals) else None
    nodes = sum(problem.shape) if isinstance(problem, TransportProblem) else problem.nodes
    tail, head = flows.take_nodes("TAIL", nodes), flows.take_nodes("HEAD", nodes)
    if not isinstance(problem, TransportProblem):
        notes = [_POOLED] if _pools_arcs(problem, tail, head) else []
        return Claim(flows.take("FLOW"), (tail, head), total, notes=notes)
    place, sources = np.argsort(np.concatenate(side_numbers(problem))), problem.shape[0]
    flows.refuse(place[tail] >= sources, lambda k: f"TAIL is {tail[k] + 1}, which is not a source.")
    flows.refuse(place[head] < sources, lambda k: f"HEAD is {head[k] + 1}, which is not a destination.")
    claim = Claim(flows.take("FLOW"), (place[tail], place[head] - sources), total)
    if isinstance(problem, AssignmentProblem) and _lists_costs(problem, claim):
        claim.flow = Numbers(np.ones(len(flows), np.int64))
        claim.notes.append("The last field of each f line is the pair's cost, so each line is one pair.")
    return claim


def _pools_arcs(problem: NetworkProblem, tail: Array, head: Array) -> bool:
    if np.array_equal(tail, problem.tail) and np.array_equal(head, problem.head):
        return False
    width = np.int64(problem.nodes)
    pairs, arcs = np.unique(problem.tail * width + problem.head, return_counts=True)
    return bool(np.isin(tail * width + head, pairs[arcs > 1]).any())


def _lists_costs(problem: AssignmentProblem, claim: Claim) -> bool:
    """Assignment codes, CSA among them, write each pair's cost where flow codes write its flow."""
    amounts = claim.flow.tolist()
    if claim.ends is None or all(0 <= amount <= 1 for amount in amounts):
        return False
    routes, width = problem.routes(), problem.shape[1]
    cells = routes.source.astype(np.int64) * width + routes.destination
    listed = claim.ends[0] * width + claim.ends[1]
    used = np.isin(cells, listed)
    offered = set(zip(cells[used].tolist(), routes.cost[used].tolist(), strict=True))
    return offered.issuperset(zip(listed.tolist(), amounts, strict=True))


class _JsonClaim:
    """Only `flows` is required, so that other programs can write the format too."""

    def __init__(self, source: Source, problem: Checkable) -> None:
        self._source, self._problem = source, problem
        text = source.text()
        try:
            self._members = json.loads(text, parse_float=_json_number, parse_constant=str)
        except json.JSONDecodeError as error:
            raise source.error(f"this is not valid JSON ({error.msg}).", error.lineno) from None
        except (ArithmeticError, RecursionError, ValueError):
            raise source.error("this JSON has a number too long or a nesting too deep to read.") from None

    def read(self) -> Claim:
        claim = self._read()
        claim.tolerance = float(RELATIVE_ERROR) if self._members.get("floats") is True else None
        return claim

    def _read(self) -> Claim:
        members, problem = self._members, self._problem
        if str(members.get("version", VERSION)) != str(VERSION):
            found = shortened(str(members["version"]))
            raise self._source.error(f"its version is {found}, but this ettree reads version {VERSION}.")
        if members.get("status", "optimal") in ("infeasible", "unbounded"):
            raise self._source.error(f'its status is "{members["status"]}", so it holds no flow to check.')
        stated = next((name for name in ("cost", "value") if members.get(name) is not None), None)
        total = None if stated is None else self._exact([members[stated]], stated).item(0)
        flow = self._exact(self._column("flows", "flow"), "flow")
        if isinstance(problem, TransportProblem):
            sides = (problem.source_names, problem.shape[0]), (problem.destination_names, problem.shape[1])
            ends = self._indices("flows", "from", *sides[0]), self._indices("flows", "to", *sides[1])
            if "sources" not in members and "destinations" not in members:
                return Claim(flow, ends, total)
            prices = (
                self._duals("sources", "price", *sides[0]),
                self._duals("destinations", "price", *sides[1]),
            )
            return Claim(flow, ends, total, {"prices": prices})
        nodes = problem.node_names, problem.nodes
        ends = self._indices("flows", "from", *nodes), self._indices("flows", "to", *nodes)
        claim = Claim(flow, ends, total)
        if len(flow) and "arc" in members["flows"][0]:
            claim.flow, claim.ends = self._by_arc(problem, flow, *ends), None
        if "nodes" in members and not isinstance(problem, MaxFlowProblem):
            claim.duals["potential"] = self._duals("nodes", "potential", *nodes)
        if "source_side" in members and isinstance(problem, MaxFlowProblem):
            claim.duals["cut"] = self._indices("source_side", "name", *nodes)
        return claim

    def _column(self, table: str, member: str) -> list[object]:
        rows = self._members.get(table)
        if not isinstance(rows, list):
            raise self._source.error(f'it has no list "{table}".')
        for position, row in enumerate(rows):
            if not isinstance(row, dict) or member not in row:
                raise self._source.error(f'{table}[{position}] has no "{member}".')
        return [row[member] for row in rows]

    def _exact(self, values: list[object], name: str) -> Numbers:
        values = list(map(_unquoted, values))
        for value in values:
            if type(value) not in (int, Decimal):
                raise self._source.error(f'a "{name}" is {_quoted(value)}, which is not a number.')
        try:
            return read_vector(np.array(values, object), name)
        except InvalidProblem as error:
            raise self._source.error(str(error)) from None

    def _indices(self, table: str, member: str, names: Names, count: int) -> Array:
        index = {str(name): k for k, name in enumerate(Labels(names, np.arange(count)).tolist())}
        if len(index) < count:
            raise self._source.error("the problem uses a name twice, so check a DIMACS solution instead.")
        column = self._column(table, member)
        found = np.array([index.get(str(name), -1) for name in column], np.int64)
        if (found < 0).any():
            row = found.argmin()
            raise self._source.error(
                f'{table}[{row}]: "{member}" is {_quoted(column[row])}, which the problem lacks.'
            )
        return found

    def _spread(self, table: str, values: Numbers, indices: Array, count: int) -> Numbers:
        if len(np.unique(indices)) < len(indices):
            raise self._source.error(f'"{table}" has two entries for one thing.')
        return values.scattered(indices, count)

    def _duals(self, table: str, member: str, names: Names, count: int) -> Numbers:
        values = self._exact(self._column(table, member), member)
        if len(values) != count:
            raise self._source.error(f'"{table}" has {len(values):,} entries, but the problem has {count:,}.')
        return self._spread(table, values, self._indices(table, "name", names, count), count)

    def _by_arc(self, problem: NetworkProblem, flow: Numbers, tail: Array, head: Array) -> Numbers:
        numbers = list(map(_unquoted, self._column("flows", "arc")))
        arcs = np.array([k - 1 if type(k) is int and 0 < k <= problem.arcs else -1 for k in numbers])
        wrong = arcs < 0
        if not wrong.any():
            wrong = (problem.tail[arcs] != tail) | (problem.head[arcs] != head)
        if wrong.any():
            row = wrong.argmax()
            raise self._source.error(
                f"flows[{row}]: the problem has no arc {_quoted(numbers[row])} with these ends."
            )
        return self._spread("flows", flow, arcs, problem.arcs)


def _json_number(text: str) -> int | Decimal:
    whole = re.fullmatch(r"(-?\d{1,18})(\.0*)?", text)
    return int(whole[1]) if whole else Decimal(text)


def _unquoted(value: object) -> object:
    """Programs whose numbers are doubles write long numbers as text."""
    number = isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d*)?([eE][+-]?\d{1,9})?", value)
    return _json_number(number[0]) if number else value


def _quoted(value: object) -> str:
    return shortened(json.dumps(value, default=float, ensure_ascii=False))
