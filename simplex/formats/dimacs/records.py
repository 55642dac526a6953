"""The lines of a DIMACS file as columns of numbers, which remember where they came from."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from simplex._numbers import Array, Numbers, decimal_text, magnitude, widened
from simplex._present.terminal_text import printable
from simplex.formats.dimacs.fields import Block, Decimals, as_numbers, blocks, read_any, read_simple
from simplex.formats.source import Source

ROLE = "s|t"
SOURCE_ROLE, SINK_ROLE = 0, 1

_INFINITY = dict.fromkeys(["inf", "+inf", "infinity", "+infinity"])
_WORDS: dict[str, Mapping[str, int | None]] = {
    "CAP": _INFINITY,
    ROLE: {"s": SOURCE_ROLE, "t": SINK_ROLE},
}
"""Field -> the words that it may hold, and their values. None is a missing number."""

_LOWER_CASE = 0x20


class Records:
    """All the lines of one form, such as "a TAIL HEAD CAP"."""

    def __init__(self, source: Source, form: str) -> None:
        self.source, self.form = source, form
        self.letter, *names = form.split()
        self._parts: dict[str, list[Decimals]] = {name: [] for name in names}
        self._missing: dict[str, list[Array]] = {name: [] for name in names}
        self._lines: list[Array] = []
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def line(self, record: int) -> int:
        """The number of a record's line in the file."""
        return int(np.concatenate(self._lines)[record])

    def refuse(self, wrong: Array, cause: Callable[[int], str]) -> None:
        """Raise `InvalidProblem` for the first record that is marked as wrong, if there is one."""
        if wrong.any():
            record = int(wrong.argmax())
            raise self.source.error(cause(record), self.line(record))

    def take(self, name: str) -> Numbers:
        """Hand over one field of every record."""
        numbers = as_numbers(self._parts.pop(name))
        if not self._missing[name]:
            return numbers
        missing = np.zeros(len(self), bool)
        missing[np.concatenate(self._missing[name])] = True
        return replace(numbers, missing=missing)

    def take_nodes(self, name: str, nodes: int) -> Array:
        """Hand over a field that holds node numbers from 1 to `nodes`, as indices from 0."""
        numbers = self.take(name)
        wrong = (numbers.values < numbers.denominator) | (numbers.values > nodes * numbers.denominator)
        if numbers.denominator != 1:
            wrong |= numbers.values.astype(object) % numbers.denominator != 0
        known = f"the nodes are numbered from 1 to {nodes}" if nodes else "the problem has no nodes"
        self.refuse(wrong, lambda k: f"{name} is {shortened(decimal_text(numbers.item(k)))}, but {known}.")
        return numbers.values.astype(np.int32) - 1

    def add(self, block: Block, lines: Array) -> None:
        """Read the lines of a block that have this form."""
        for position, (name, parts) in enumerate(self._parts.items(), 1):
            parts.append(self._read_column(block, lines, position, name))
        self._lines.append(block.line[lines])
        self._count += len(lines)

    def _read_column(self, block: Block, lines: Array, position: int, name: str) -> Decimals:
        fields = block.first[lines] + position
        (digits, places), others = read_simple(block, fields)
        if name == ROLE:
            others = np.arange(len(fields))
        if not len(others):
            return Decimals(digits, places)
        texts = block.fields(fields[others])
        known = {}
        for text in dict.fromkeys(texts):
            try:
                known[text] = _read_field(text, name)
            except ValueError as error:
                raise self.source.error(str(error), block.line[lines[others[texts.index(text)]]]) from None
        values, places[others] = zip(*map(known.__getitem__, texts), strict=True)
        rest = np.array(values, object)
        if None in values:
            missing = np.equal(rest, np.array(None))
            self._missing[name].append(self._count + others[missing])
            rest[missing] = 0
        digits = widened(digits, magnitude(rest))
        digits[others] = rest
        return Decimals(digits, places)


def _read_field(text: str, name: str) -> tuple[int | None, int]:
    if name in _WORDS and text.lower() in _WORDS[name]:
        return _WORDS[name][text.lower()], 0
    if name == ROLE:
        raise ValueError(f'"{shortened(text)}" must be s for the source or t for the sink.')
    try:
        return read_any(text)
    except ValueError as error:
        raise ValueError(f'{name} "{shortened(text)}" {error}.') from None


def scan(source: Source, text: str, position: int, *forms: str) -> list[Records]:
    """Read the text from `position` on. Every line must be blank, a comment, or of one of the forms."""
    kinds = [Records(source, form) for form in forms]
    for block in blocks(text, position):
        letter = block.codes[block.start[block.first]] | _LOWER_CASE
        alone = block.end[block.first] - block.start[block.first] == 1
        chosen = [
            alone & (letter == ord(kind.letter)) & (block.width == len(kind.form.split())) for kind in kinds
        ]
        understood = np.any([letter == ord("c"), *chosen], axis=0)
        if not understood.all():
            line = int(understood.argmin())
            raise source.error(_misfit(block, line, kinds), block.line[line])
        for kind, lines in zip(kinds, chosen, strict=True):
            if lines.any():
                kind.add(block, np.flatnonzero(lines))
    return kinds


def _misfit(block: Block, line: int, kinds: list[Records]) -> str:
    (word,), found = block.fields(block.first[[line]]), block.width[line] - 1
    for kind in kinds:
        if word.lower() == kind.letter:
            needed = len(kind.form.split()) - 1
            return f'this line has {found} field{"s" * int(found != 1)}, but "{kind.form}" has {needed}.'
    if word.lower() == "p" and any(kind.letter == "a" for kind in kinds):
        return "this is a second problem line, but a file holds one problem."
    forms = ", ".join(f'"{kind.form}"' for kind in kinds)
    return f'a line cannot start with "{shortened(word)}". Expected {forms} or "c" and a comment.'


def shortened(text: str) -> str:
    """A piece of a file, fit to be quoted in a message."""
    text = text if len(text) <= 40 else f"{text[:37]}..."
    return printable(" ".join(text.split()))
