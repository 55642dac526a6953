"""The ways in which a solve can fail. All of them can be pickled, with their proofs."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from simplex._base import (
    InvalidProblem,
    MissingExtra,
    NotANetwork,
    SimplexError,
    TimeLimit,
    VerificationError,
)
from simplex._pickling.content import Content, Pickled

if TYPE_CHECKING:  # these, and the proofs, wait until they are needed: they load NumPy
    from simplex._model import FlowProblem, TransportProblem
    from simplex._numbers import Array, Exact


@dataclass(eq=False)
class _Disproof(Pickled, SimplexError):
    message: str
    problem: FlowProblem | TransportProblem = field(repr=False)

    def __post_init__(self) -> None:
        self.args = (self.message,)

    def _content(self) -> Content:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), tuple(self._content().values()), self.__getstate__()


@dataclass(eq=False)
class Infeasible(_Disproof):
    """No flow meets the supplies within the bounds.

    `nodes` is the small set that the message names. Together they must send out (`sending`) or take in
    (not `sending`) the amount `need`, and their arcs allow at most `limit`. Both amounts are exact.

    `cut` is a set of nodes that need to send more than their arcs can carry. Where demand is at fault and
    there is no such set, it is `nodes`. In a transportation problem the sources are numbered first, then
    the destinations.

    `advice` names the option that is sure to give a plan, if there is one. It is printed after `message`.
    """

    cut: Array
    nodes: Array
    sending: bool
    need: Exact
    limit: Exact
    advice: str = field(default="", repr=False)

    def __str__(self) -> str:
        return f"{self.message} {self.advice}".rstrip()

    def verify(self) -> None:
        """Check the proof against `problem`, and raise `VerificationError` if it does not hold."""
        from simplex._proof.cut import verify_cut

        verify_cut(self.problem, self.nodes, self.sending, (self.need, self.limit), self.cut)


@dataclass(eq=False)
class Unbounded(_Disproof):
    """The problem is feasible, and its cost improves without end.

    `cycle` lists, in order, arcs without a capacity that form a cycle. `cycle_cost` is the exact cost of
    sending one unit round it.
    """

    cycle: Array
    cycle_cost: Exact

    def verify(self) -> None:
        """Check the proof against `problem`, and raise `VerificationError` if it does not hold."""
        from simplex._proof.cycle import verify_cycle

        verify_cycle(self.problem.to_network(), self.cycle, self.cycle_cost)
