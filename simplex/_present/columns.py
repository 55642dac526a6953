"""Columns of numbers and names, and their text, a batch of rows at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from simplex._numbers import Array, Numbers, decimal_text

_BATCH_ROWS = 2**15


@dataclass(frozen=True)
class Labels:
    """The names at some indices. Things without names are numbered from 1, as in every file."""

    names: Sequence[object] | None
    indices: Array

    def __len__(self) -> int:
        return len(self.indices)

    def __getitem__(self, rows: Array | slice) -> "Labels":
        return Labels(self.names, self.indices[rows])

    def tolist(self) -> list[int | str]:
        if self.names is None:
            return (self.indices + 1).tolist()
        names = map(self.names.__getitem__, self.indices.tolist())
        return [int(name) if isinstance(name, int | np.integer) else str(name) for name in names]


Column = Numbers | Labels
Table = dict[str, Column]


def texts(column: Column, quote: Callable[[str], str] = str, missing: str = "inf") -> list[str]:
    """Each entry as text: numbers with all their decimal digits, and names through `quote`."""
    if isinstance(column, Labels):
        return [quote(name) if isinstance(name, str) else str(name) for name in column.tolist()]
    values, places = column.filled(0).tolist(), len(str(column.denominator)) - 1
    if column.is_float:
        found = list(map(decimal_text, values))
    elif column.denominator == 1:
        found = list(map(str, values))
    elif column.denominator == 10**places:
        found = [_with_point(value, places) for value in values]
    else:
        found = list(map(decimal_text, Numbers(column.filled(0), column.denominator).tolist()))
    if column.missing is not None:
        for row in np.flatnonzero(column.missing).tolist():
            found[row] = missing
    return found


def _with_point(value: int, places: int) -> str:
    figures = str(abs(value)).zfill(places + 1)
    return f"{'-' * (value < 0)}{figures[:-places]}.{figures[-places:]}".rstrip("0").rstrip(".")


def batches(
    *columns: Column, quote: Callable[[str], str] = str, missing: str = "inf"
) -> Iterator[Iterator[tuple[str, ...]]]:
    """The rows as tuples of texts, in batches small enough to keep memory low and Ctrl-C prompt."""
    for start in range(0, len(columns[0]), _BATCH_ROWS):
        rows = slice(start, start + _BATCH_ROWS)
        yield zip(*(texts(column[rows], quote, missing) for column in columns), strict=True)
