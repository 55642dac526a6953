"""The engine's methods by name. Each is imported when it is first used, which spares start-up time."""

import importlib
from typing import TYPE_CHECKING, NamedTuple

from simplex._engine.contract import Basis, Network, Outcome
from simplex._engine.control import Control

if TYPE_CHECKING:
    from simplex._engine.residual.darts import Residual

SEQUENCES = ("blocked", "splay", "treap")

_MIN_COST = {
    "simplex": "simplex._engine.default",
    "premultiplier": "simplex._engine.polynomial.premultiplier",
    "cancel_tighten": "simplex._engine.polynomial.cancel_tighten",
}
_MAX_FLOW = {
    "push_relabel": "simplex._engine.maxflow.push_relabel",
    "simplex": "simplex._engine.maxflow.goldfarb_hao",
    "dinic": "simplex._engine.maxflow.dinic",
}


class Options(NamedTuple):
    """The choices for one solve. A `method` of None is the default for the kind of problem."""

    method: str | None
    sequence: str | None
    control: Control

    def run(self, network: Network, start: Basis | None = None) -> Outcome:
        engine = importlib.import_module(_MIN_COST[self.method or "simplex"])
        return engine.solve(network, start=start, sequence=self.sequence, control=self.control)

    def maximise(self, graph: "Residual", source: int, sink: int) -> None:
        """Turn `graph` into the residual graph of a maximum flow."""
        engine = importlib.import_module(_MAX_FLOW[self.method or "push_relabel"])
        engine.maximise(
            self.control.runtime, graph, source, sink, *[self.sequence] * (self.method == "simplex")
        )
        self.control.tick()
