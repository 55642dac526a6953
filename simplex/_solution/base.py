"""What all solutions have in common. Each view is imported when it is used, to spare start-up time."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from simplex._base import InvalidProblem
from simplex._model import Problem
from simplex._numbers import Numbers, decimal_text, magnitude
from simplex._pickling.content import Pickled
from simplex._present.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWN, _LARGEST_DRAWN = ("amount", "supply", "demand"), 10**300


class Solution(Pickled, ABC):
    problem: Problem
    pivots: int
    methods: tuple[str, ...] = ()
    """What ran, in order. It is empty in a solution that release 0.1.0 pickled."""

    @abstractmethod
    def verify(self) -> None: ...

    @abstractmethod
    def _plan(self, first: int) -> Plan: ...

    def _figure(self) -> "Figure":
        from simplex._present.pictures.figure import draw

        plan = self._plan(1)
        columns = [each for table in plan.tables.values() for key, each in table.items() if key in _DRAWN]
        sizes = [
            (magnitude(each.filled(0)), each.denominator) for each in columns if isinstance(each, Numbers)
        ]
        if any(
            not -_LARGEST_DRAWN * unit < size < _LARGEST_DRAWN * unit
            for size, unit in [(plan.total, 1), *sizes]
        ):
            raise InvalidProblem(
                "The solution has numbers past 1e300, which cannot be drawn. Use larger units."
            )
        return draw(plan)


class Viewable(Solution):
    def to_frame(self, table: str | None = None) -> Any:
        """One table of the solution as a pandas data frame; by default, the routes that are used.

        A transportation plan also has "sources", "destinations" and "matrix", and a network "places".
        """
        from simplex._present.frames import to_frame

        return to_frame(self._plan(0), table)

    def plot(self) -> "Figure":
        """A Matplotlib figure: the flows of a small problem, or a heat map or a map of a large one."""
        return self._figure()

    def __str__(self) -> str:
        from simplex._present.text import plan_lines, total_lines

        plan = self._plan(0)
        total = f"{plan.objective}: {decimal_text(plan.total)}"
        return "\n".join([total, *total_lines(plan), *plan_lines(plan, rest="to_frame()")])

    def _repr_html_(self) -> str:
        from simplex._present.text import plan_html

        return plan_html(self._plan(0))
