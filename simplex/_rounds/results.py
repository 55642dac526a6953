"""What the rounds find: an optimum, in pieces that are put together when asked, or why there is none."""

from collections.abc import Callable
from typing import NamedTuple

from simplex._engine.contract import Network, Outcome
from simplex._engine.slack import SavedBasis
from simplex._model import FlowProblem, Shipments, TransportProblem
from simplex._model.results import Witness
from simplex._numbers import Array, Exact, nearest_float
from simplex._numbers.digits import Piece, Pieces


class Routed(NamedTuple):
    """The whole flow and potentials, and the last round: its network, its outcome and its rounding error."""

    flow: list[Piece]
    potential: list[Piece]
    network: Network
    outcome: Outcome
    error: int


class Optimum(NamedTuple):
    """In the problem's own units and signs. The first slack node, if there was one, has the potential 0.

    For a table, `network` is `problem.to_network(routes)`, for routes that hold an optimal plan.
    """

    network: FlowProblem
    cost: Exact
    flow: Pieces
    potential: Pieces
    basis: SavedBasis | None = None
    cut: Array | None = None
    """Where the most was asked for: the nodes behind a bottleneck, unless all of one side is shipped."""

    @property
    def shown_cost(self) -> Exact | float:
        is_integer = self.flow.is_integer and self.network.exact.cost.is_integer
        return self.cost if is_integer else nearest_float(self.cost)


class Deferred(NamedTuple):
    """A table's cost as a solution shows it, and the means to its shipments, its optimum and its proof."""

    cost: float
    shipments: Callable[[], Shipments]
    optimum: Callable[[TransportProblem], Optimum]
    witness: Callable[[], Witness]
    cut: Array | None = None


class Cut(NamedTuple):
    nodes: Array
    sending: bool
    need: Exact
    limit: Exact


class Shortfall(NamedTuple):
    """No flow meets the supplies of `network`."""

    network: FlowProblem
    sides: list[list[Cut]]
    """The cuts of demand and then of supply, the smallest first. Empty, if the totals are at fault."""
    most: Exact | None = None
    """What could be shipped, if a greater amount was asked for."""

    @property
    def smallest(self) -> Cut:
        return min((cuts[0] for cuts in self.sides), key=lambda cut: len(cut.nodes))


class Cycle(NamedTuple):
    """Arcs of `network`, in order and without capacities, round which a unit pays."""

    network: FlowProblem
    arcs: Array


Found = Optimum | Deferred | Shortfall | Cycle
