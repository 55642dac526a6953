"""What a matrix and a list of routes have in common: pairs of places, with figures for each pair."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ettree._arrays import Array
from simplex.errors import InvalidProblem
from simplex.formats.tables.amounts import Amounts
from simplex.formats.tables.cells import SEPARATOR, identities, joined_keys, keys
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.grid import Area
from simplex.formats.tables.names import Index, check_named
from simplex.formats.tables.numbers import Values

_FEW = 20

PLURALS = {"cost": "costs", "capacity": "capacities", "minimum": "minimums"}


@dataclass(eq=False)
class Side:
    """One end of the routes. `line[k]` is the name of a list's row k, or of a matrix's row or column k.

    `names` is empty while a matrix has none.
    """

    names: list[str]
    line: Array
    cells: Area

    @classmethod
    def of(cls, cells: Area) -> "Side":
        return cls(*cells.distinct, cells)

    def grouped(self, context: Context) -> "Side":
        """A name may stand only on the first of its routes, as in a pivot table, if all names do."""
        if "" not in self.names:
            return self
        is_named = self.line != self.names.index("")
        if not (is_named[0] and np.count_nonzero(is_named) == len(self.names) - 1 <= len(self.line) / 2):
            check_named(self.cells)
        context.notes.append(f"An empty name in {self.cells.name} is taken for the one above it.")
        return Side(list(filter(None, self.names)), np.cumsum(is_named) - 1, self.cells)

    @cached_property
    def index(self) -> Index:
        return Index(self.names)

    @cached_property
    def places(self) -> set[str]:
        return set(identities(self.names))

    def shared(self, other: "Side") -> set[str]:
        """The places on both. Of a few, a search through the text of the many most often rules out all."""
        few, many = sorted((self, other), key=lambda side: len(side.names))
        if len(few.names) < _FEW < len(many.names) // _FEW:
            text = f"{SEPARATOR}{joined_keys(SEPARATOR.join(many.names))}{SEPARATOR}"
            likely = "|".join(re.escape(key) for key in keys(few.names) if key[:1] in text)
            if not likely or not re.search(f"{SEPARATOR}(?:{likely}){SEPARATOR}", text):
                return set()
        return self.places & other.places

    def rename(self, names: list[str]) -> None:
        self.names = names
        for cached in ("index", "places"):
            vars(self).pop(cached, None)

    def error(self, name: int, cause: str) -> InvalidProblem:
        """An error at the first cell with this name."""
        is_line = self.cells.size == len(self.line)
        return (self.cells.cell((self.line == name).argmax()) if is_line else self.cells).error(cause)


@dataclass(eq=False)
class Links:
    """`figures` has the cells of the "cost", "capacity" or "minimum". A matrix has no `columns`.

    `amounts` are those in the same table. `is_directed` is false where only their order tells the starts
    from the ends.
    """

    block: Area
    starts: Side
    ends: Side
    figures: dict[str, Area]
    amounts: list[Amounts] = field(default_factory=list)
    columns: Columns | None = None
    is_directed: bool = False
    is_turned: bool = False

    @property
    def is_matrix(self) -> bool:
        return self.columns is None

    def turned(self) -> "Links":
        return replace(self, starts=self.ends, ends=self.starts, is_turned=not self.is_turned)

    def pairs(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """The two ends of the route in each cell, given a number for each name on the two sides."""
        tail, head = starts[self.starts.line], ends[self.ends.line]
        if not self.is_matrix:
            return tail, head
        tail, head = np.meshgrid(tail, head, indexing="xy" if self.is_turned else "ij")
        return tail.ravel(), head.ravel()

    def read(self, quantity: str, context: Context) -> Values:
        """A number for each cell."""
        area = self.figures[quantity]
        return (context.costs(area) if quantity == "cost" else context.numbers.limits(area, quantity)).ravel()
