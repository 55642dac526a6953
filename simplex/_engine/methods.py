"""The engine's methods by name. Each is imported when it is first used, which spares start-up time."""

import importlib
from typing import NamedTuple

from simplex._engine.contract import Basis, CutNetwork, Maximum, Network, Outcome
from simplex._engine.control import Control

SEQUENCES = ("blocked", "splay", "treap")


class Options(NamedTuple):
    """The choices for one solve. A `method` of None is the default for the kind of problem."""

    method: str | None
    sequence: str | None
    control: Control
    keep_basis: bool = False
    """Whether a later run is to start from this one, or the flow must be basic for another reason."""

    def run(self, network: Network, start: Basis | None = None) -> Outcome:
        if self.method in (None, "simplex"):
            from simplex._engine import default

            return default.solve(
                network, start=start, sequence=self.sequence, control=self.control, keep_basis=self.keep_basis
            )
        engine = importlib.import_module(f"simplex._engine.polynomial.{self.method}")
        self.control.ran(self.method)
        return engine.solve(network, start=start, sequence=self.sequence, control=self.control)

    def maximise(self, network: CutNetwork) -> Maximum:
        if self.method in ("simplex", "dinic"):
            from simplex._engine.maxflow import on_link_cut

            found = on_link_cut.solve(network, self.control, self.method, self.sequence)
        else:
            from simplex._engine.maxflow import default

            found = default.solve(network, self.control, with_trees=self.method != "push_relabel")
        self.control.tick()
        return found
