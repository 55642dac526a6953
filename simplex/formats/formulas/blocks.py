"""What a formula gives where it gives many values: the cells of a range, or a calculated array."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from simplex.formats.formulas.values import Fault, Linear, Range, Value, rank
from simplex.formats.spreadsheets.book import COLUMNS, ROWS, Span

Values = NDArray[np.object_]


class Reader(Protocol):
    def block(self, *ranges: Range) -> "Block": ...

    def load(self, cells: Range) -> Values: ...

    def spend(self, steps: int) -> None: ...


class Block:
    """The cells of `ranges` are calculated only when they are looked at, and every look counts as work."""

    def __init__(self, reader: Reader, ranges: Sequence[Range] = (), values: Values | None = None) -> None:
        self.ranges, self._reader, self._values = ranges, reader, values
        self.shape: tuple[int, int]
        if values is not None:
            self.shape = values.shape[0], values.shape[1]
        else:
            self.shape = ranges[0].span.shape if len(ranges) == 1 else (1, sum(r.span.size for r in ranges))

    def _all(self) -> Values:
        if self._values is not None:
            return self._values
        parts = [self._reader.load(cells) for cells in self.ranges]
        return parts[0] if len(parts) == 1 else np.concatenate([part.reshape(1, -1) for part in parts], 1)

    def values(self) -> Values:
        found = self._all()
        self._reader.spend(self._weight)
        return found

    def flat(self) -> list[Value]:
        return self.values().ravel().tolist()

    def items(self, positions: Sequence[int]) -> list[Value]:
        found = self._all().ravel()[list(positions)].tolist()
        self._reader.spend(sum(map(weight, found)))
        return found

    def positions(self, value: Value) -> list[int]:
        """Where this value stands, counting row by row."""
        self._all()
        return self._index.get(rank(value), [])

    @cached_property
    def _weight(self) -> int:
        return sum(map(weight, self._all().ravel().tolist()))

    @cached_property
    def _index(self) -> dict[object, list[int]]:
        index: dict[object, list[int]] = defaultdict(list)
        for position, value in enumerate(self.flat()):
            if value is not None and not (isinstance(value, Fault) and value.code):
                index[rank(value)].append(position)
        return index

    def part(self, down: int, across: int, height: int, width: int) -> "Block":
        """So many rows and columns, that far from the first cell. Those of a range may lie outside it."""
        if len(self.ranges) == 1:
            top, left = self.ranges[0].span.top + down, self.ranges[0].span.left + across
            if min(top, left, height - 1, width - 1, ROWS - top - height, COLUMNS - left - width) >= 0:
                span = Span(top, left, top + height - 1, left + width - 1)
                return self._reader.block(Range(self.ranges[0].sheet, span))
        elif min(down, across, height - 1, width - 1) >= 0:
            found = self._all()[down : down + height, across : across + width]
            if found.shape == (height, width):
                return self.like(found)
        raise Fault.of("#REF!")

    def like(self, values: Values) -> "Block":
        return Block(self._reader, values=values)


def weight(value: Value) -> int:
    return len(value.terms) if isinstance(value, Linear) else 1


def array(rows: Sequence[Sequence[object]]) -> Values:
    values = np.empty((len(rows), len(rows[0])), object)
    values[:] = rows
    return values


Result = Value | Block


def attempt(function: Callable[..., Result], *arguments: object) -> Result:
    try:
        return function(*arguments)
    except Fault as fault:
        return fault.with_traceback(None)
