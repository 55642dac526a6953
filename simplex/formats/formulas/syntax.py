"""A formula's text, as a file holds it (in English, with commas), as a tree."""

import re
from dataclasses import dataclass
from functools import lru_cache

from simplex.formats.formulas.values import Fault, Value, number
from simplex.formats.spreadsheets.book import COLUMNS, ROWS, Place, Span, column_number

MAX_LENGTH, MAX_NESTING = 8192, 64
"""Excel's own limits: a formula's characters, and the brackets within one another."""


@dataclass(frozen=True)
class Reference:
    """`moves` says which sides of `span` have no $, and so move when the formula is copied."""

    sheet: str | None
    span: Span
    moves: tuple[bool, ...]

    def moved(self, by: Place) -> Span:
        if by == (0, 0):
            return self.span
        sides = zip(self.span, self.moves, by * 2, (ROWS, COLUMNS) * 2, strict=True)
        top, left, bottom, right = ((side + step * moves) % size for side, moves, step, size in sides)
        return Span(min(top, bottom), min(left, right), max(top, bottom), max(left, right))


@dataclass(frozen=True)
class Name:
    sheet: str | None
    name: str


@dataclass(frozen=True)
class ListPart:
    """Such as Routes[[#This Row],[Cost]], with the words in its brackets in lower case."""

    table: str
    items: tuple[str, ...]


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Chain:
    """Operands with the operators between them, which apply from left to right."""

    operands: tuple["Node", ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Constants:
    rows: tuple[tuple[Value, ...], ...]


Node = Reference | Name | ListPart | Call | Chain | Constants | Value

_WORD = r"(?:[^\W\d]|\\)[\w.?\\]*"
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?[1-9]\d{0,6}", r"\$?[A-Z]{1,3}", r"\$?[1-9]\d{0,6}"
_TOKEN = re.compile(
    rf"""(?P<space>\s+)|(?P<text>"(?:[^"]|"")*")
    |(?P<sheet>(?:'(?:[^']|'')+'|\[\d+\][\w.]*|(?!{_CELL}:)[\w.]+(?::[\w.]+)?)!)?(?:
        (?P<error>\#(?:REF!(?:{_CELL}(?::{_CELL})?)?|DIV/0!|N/A|NAME\?|NULL!|NUM!|VALUE!))
        |(?P<cells>{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[])
        |(?P<function>{_WORD})\(
        |(?P<table>{_WORD})(?P<items>\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])
        |(?P<name>{_WORD}))
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{{1,3}})?)
    |(?P<sign><>|<=|>=|.)""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_LEVELS = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}


class _Unreadable(Exception):
    pass


@lru_cache(maxsize=2**12)
def parse(text: str) -> Node:
    """A `Fault` if the text is not understood."""
    try:
        if len(text) > MAX_LENGTH:
            raise _Unreadable(f"it has more than {MAX_LENGTH:,} characters")
        return _Parser(text.removeprefix("=")).whole()
    except _Unreadable as cause:
        return Fault(f"its formula cannot be read: {cause}")


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = [token for token in _TOKEN.finditer(text) if not token["space"]][::-1]
        self._depth = 0

    def whole(self) -> Node:
        node = self._union()
        if self._tokens:
            raise self._surprise()
        return node

    def _next(self) -> str | None:
        return self._tokens[-1]["sign"] if self._tokens else None

    def _takes(self, sign: str) -> bool:
        return self._next() == sign and bool(self._tokens.pop())

    def _surprise(self) -> _Unreadable:
        return _Unreadable(
            f'"{self._tokens[-1][0][:20]}" is not expected' if self._tokens else "it ends early"
        )

    def _union(self) -> Node:
        parts = [self._expression()]
        while self._takes(","):
            parts.append(self._expression())
        return parts[0] if len(parts) == 1 else Call(",", tuple(parts))

    def _expression(self, least: int = 1) -> Node:
        node = self._signed()
        while (level := _LEVELS.get(self._next() or "", 0)) >= least:
            operands, operators = [node], []
            while _LEVELS.get(self._next() or "") == level:
                operators.append(self._tokens.pop()[0])
                operands.append(self._expression(level + 1))
            node = Chain(tuple(operands), tuple(operators))
        return node

    def _signed(self) -> Node:
        """In Excel a sign binds tighter than a power: -2^2 is 4."""
        signs = []
        while self._next() in ("+", "-", "@"):
            signs.append(self._tokens.pop()[0])
        parts = [self._operand()]
        while self._takes(":"):
            parts.append(self._operand())
        node = parts[0] if len(parts) == 1 else Call(":", tuple(parts))
        factors: list[Node] = [(-1) ** signs.count("-")] if "-" in signs else []
        while self._takes("%"):
            factors.append(number("0.01"))
        return Chain((node, *factors), ("*",) * len(factors)) if factors else node

    def _operand(self) -> Node:
        if not self._tokens or self._next() not in (None, "(", "{"):
            raise self._surprise()
        token = self._tokens.pop()
        sheet = token["sheet"] and token["sheet"][:-1]
        if sheet and sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if token["number"]:
            return number(token["number"])
        if token["text"]:
            return token["text"][1:-1].replace('""', '"')
        if token["error"]:
            return Fault.of("#REF!" if token["error"].upper().startswith("#REF") else token["error"].upper())
        if token["cells"]:
            return _reference(sheet, token["cells"])
        if token["table"]:
            items = re.findall(r"\[((?:'.|[^\[\]'])+)\]", token["items"])
            return ListPart(
                token["table"].casefold(), tuple(re.sub("'(.)", r"\1", i).casefold() for i in items)
            )
        if token["name"]:
            name = token["name"].casefold()
            return name == "true" if name in ("true", "false") else Name(sheet, name)
        return self._bracketed(token)

    def _bracketed(self, token: re.Match[str]) -> Node:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise _Unreadable(f"it has more than {MAX_NESTING} brackets within one another")
        if token["function"]:
            node: Node = Call(re.sub(r"^(_XL\w+\.)+", "", token["function"].upper()), self._arguments())
        else:
            node = self._union() if token[0] == "(" else self._constants()
        if not self._takes("}" if token[0] == "{" else ")"):
            raise self._surprise()
        self._depth -= 1
        return node

    def _arguments(self) -> tuple[Node, ...]:
        arguments: list[Node] = []
        while self._takes(",") if arguments else self._next() != ")":
            arguments.append(None if self._next() in (",", ")") else self._expression())
        return tuple(arguments)

    def _constants(self) -> Constants:
        rows: list[list[Value]] = [[]]
        while True:
            is_negative, item = self._takes("-"), self._operand()
            if not isinstance(item, Value) or (is_negative and isinstance(item, str | Fault)):
                raise _Unreadable("braces hold only numbers and texts")
            rows[-1].append(-item if is_negative else item)  # type: ignore[operator]
            if self._takes(";"):
                rows.append([])
            elif not self._takes(","):
                break
        if len(set(map(len, rows))) > 1:
            raise _Unreadable("the rows in its braces differ in length")
        return Constants(tuple(map(tuple, rows)))


def _reference(sheet: str | None, text: str) -> Node:
    sides, moves = [], []
    for corner, whole in zip((text.split(":") * 2)[:2], ((0, 0), (ROWS - 1, COLUMNS - 1)), strict=True):
        found = re.fullmatch(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?", corner)
        if found is None:
            raise _Unreadable(f'"{corner}" is not a cell')
        sides += [
            int(found[4]) - 1 if found[4] else whole[0],
            column_number(found[2]) if found[2] else whole[1],
        ]
        moves += [found[3] == "", found[1] == ""]
    if max(sides[::2]) >= ROWS or max(sides[1::2]) >= COLUMNS:
        return Name(sheet, text.casefold())
    for axis in (0, 1):
        if sides[axis] > sides[axis + 2]:
            sides[axis::2], moves[axis::2] = sides[axis::2][::-1], moves[axis::2][::-1]
    return Reference(sheet, Span(*sides), tuple(moves))
