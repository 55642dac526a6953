"""The solutions of a batch of tables."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from simplex._base import public
from simplex._numbers import Array
from simplex._pickling.content import Content, Pickled
from simplex._solution import TransportSolution


@public("simplex")
class BatchSolution(Pickled, Sequence[Any]):
    """A sequence of solutions, each made when it is first asked for. `cost` is the array of their totals."""

    _stored, _derived = ("cost",), ("_made", "_make")

    def __init__(
        self, cost: Array, made: dict[int, TransportSolution], make: Callable[[int], TransportSolution]
    ) -> None:
        self.cost, self._made, self._make = cost, made, make

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        if not -len(self) <= (place := operator.index(index)) < len(self):
            raise IndexError(f"The batch has {len(self):,} members, so none has the index {place}.")
        place %= len(self)
        if place not in self._made:
            self._made[place] = self._make(place)
        return self._made[place]

    def _content(self) -> Content:
        return super()._content() | {"solutions": self[:]}

    def _restore(self, content: Content) -> None:
        BatchSolution.__init__(self, content["cost"], {}, content["solutions"].__getitem__)

    def __repr__(self) -> str:
        return f"<BatchSolution: {len(self):,} solutions>"
