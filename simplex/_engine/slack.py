"""The extra node that takes up a surplus of supply, or makes up a shortage."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array, Flags, Indices
from simplex._engine.contract import Basis, States


class SavedBasis(NamedTuple):
    """A basis that stays valid when arcs are appended, or when other nodes come to have slack arcs."""

    arcs: States
    slack_arcs: States
    """By node."""
    roots: Flags
    """With an entry for the slack node, whether or not there was one."""


class Slack:
    """`sign` is 1 for arcs from the sources to the slack node, -1 for arcs to the sinks, 0 for no node.

    It is numbered after the other nodes. Its arcs come after the other arcs, one for each of `nodes`.
    """

    def __init__(self, supply: Array, sign: int) -> None:
        self.sign, self.node = sign, len(supply)
        self.nodes = np.flatnonzero(supply > 0 if sign > 0 else supply < 0) if sign else np.empty(0, np.intp)

    def ends(self, tail: Array, head: Array) -> tuple[Indices, Indices]:
        """The tails and heads of some arcs, and then those of the slack arcs."""
        more_tails, more_heads = (self.nodes, np.full(len(self.nodes), self.node))[:: self.sign or 1]
        return np.concatenate((tail, more_tails), dtype=np.int32), np.concatenate(
            (head, more_heads), dtype=np.int32
        )

    def restore(self, saved: SavedBasis, arcs: int) -> Basis:
        """A start for the network of so many arcs and these slack arcs."""
        appended = np.zeros(arcs - len(saved.arcs), np.int8)
        states = np.concatenate((saved.arcs, appended, saved.slack_arcs[self.nodes]))
        return Basis(states, saved.roots[: self.node + abs(self.sign)])

    def save(self, basis: Basis) -> SavedBasis:
        arcs, slack_arcs = len(basis.arcs) - len(self.nodes), np.zeros(self.node, np.int8)
        slack_arcs[self.nodes] = basis.arcs[arcs:]
        return SavedBasis(
            basis.arcs[:arcs], slack_arcs, basis.roots if self.sign else np.append(basis.roots, False)
        )
