"""Results as plain records."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from simplex._base import public
from simplex._numbers import Array, Exact, Numbers


@public("simplex.solution")
class ExactFlow(NamedTuple):
    cost: Exact
    flow: Numbers
    potential: Numbers
    unused: Numbers
    unmet: Numbers


@public("simplex.solution")
@dataclass(eq=False)
class Shipments:
    """The routes that a plan uses, sorted: `amount[k]` goes from `source[k]` to `destination[k]`.

    Iterating gives `(source, destination, amount)` triples, and `shipments[i, j]` one amount.
    `toarray()` and `numpy.asarray` make the dense matrix.
    """

    source: Array
    destination: Array
    amount: Array
    shape: tuple[int, int]

    def __len__(self) -> int:
        return len(self.amount)

    def __iter__(self) -> Iterator[tuple[int, int, float]]:
        return zip(self.source.tolist(), self.destination.tolist(), self.amount.tolist(), strict=True)

    def __getitem__(self, cell: tuple[int, int]) -> float:
        source, destination = (range(size)[index] for size, index in zip(self.shape, cell, strict=True))
        row = slice(*np.searchsorted(self.source, [source, source + 1]))
        return self.amount[row][self.destination[row] == destination].sum(keepdims=True).item()

    def toarray(self) -> Array:
        matrix = np.zeros(self.shape, self.amount.dtype)
        np.add.at(matrix, (self.source, self.destination), self.amount)
        return matrix

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.asarray(self.toarray(), dtype)


@public("simplex.solution")
class ExactPlan(NamedTuple):
    """`amount` and `unit_cost` have an entry for each shipment."""

    cost: Exact
    amount: Numbers
    unit_cost: Numbers
    supply_price: Numbers
    demand_price: Numbers
    unused: Numbers
    unmet: Numbers


class Witness(NamedTuple):
    """A plan with its potentials, as the solver has them. Each number is the sum of a float and a rest.

    Some cells may have an amount of 0. The potentials are the sources' and then the destinations', for costs
    to minimise. Amounts and costs are over the problem's own denominators.
    """

    rows: Array
    columns: Array
    amount: Array
    amount_low: Array
    high: Array
    low: Array
    order: Array | None = None
    """The problem's line for each of these, if points have been put in order."""


@public("simplex.maxflow")
class ExactMaxFlow(NamedTuple):
    value: Exact
    flow: Numbers
