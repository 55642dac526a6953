"""What every min-cost-flow method takes and returns."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Flags, Floats, Indices, Integers
from ettree._compile import inline

UNLIMITED = 2**63 - 1
"""The capacity of an arc that has none."""

FLOW_LIMIT = 2**62
"""The positive supplies and the finite capacities must together stay below this."""

CUT_LIMIT = 2**61

PATH_LIMIT = 2**60
"""No path may cost more than this."""

ALL, MOST, FREE_AMOUNT = -1, -2, -3
"""In place of a number, for how much is to be shipped."""

START_ARCS = 20_000
"""With fewer, the search for a start costs more than the pivots that it saves."""

NO_ARC = -1
ROOT = -1
"""In place of a parent."""

EMPTY, FULL, BASIC = range(3)
"""The states of an arc."""
States = NDArray[np.int8]


@inline
def cost_limit(nodes: int) -> int:
    """The largest |cost| for which potentials and reduced costs are sure to fit in int64."""
    return PATH_LIMIT // (nodes + 1)


class Network(NamedTuple):
    """A balanced problem with zero lower bounds, within the limits above.

    The arrays are C-contiguous and writable (each other layout would be compiled anew), but no method
    changes them. Self-loops, parallel arcs, zero capacities and empty arrays are allowed.
    """

    tail: Indices
    head: Indices
    cost: Integers
    capacity: Integers
    supply: Integers


class CutNetwork(NamedTuple):
    """A maximum-flow problem. No capacity passes CUT_LIMIT, and the maximum is below it."""

    tail: Indices
    head: Indices
    capacity: Integers
    nodes: int
    source: int
    sink: int


class Maximum(NamedTuple):
    value: int
    flow: Integers
    inside: Flags
    """The nodes to which the source could still send more."""


class Basis(NamedTuple):
    """A spanning forest and the arcs at capacity: all that a later solve needs to carry on.

    Any states at all make a valid start, so it stays one when costs, capacities or supplies change.
    """

    arcs: States
    roots: Flags
    """Where the trees hung. Without them, a start may have to repeat some degenerate pivots."""


class Forest(NamedTuple):
    """A basic plan for a table. Its nodes are the rows, the columns, and one or two that take up slack."""

    parent: Indices
    cost: Floats
    """That of the cell by which a node hangs, to minimise."""
    high: Floats
    low: Floats
    """The potentials, as sums of two. A root's is exact. The others follow from it, and may be rounded."""


class Status(enum.Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


@dataclass
class Outcome:
    """The end of a solve.

    OPTIMAL: `flow` and `potential` are complementary, with reduced costs
    `cost + potential[tail] - potential[head]`, and |potential| <= nodes * max|cost|.
    INFEASIBLE: `flow` keeps the bounds and routes as much as can be routed, so no residual path leads
    from a node with supply left to one with demand left.
    UNBOUNDED: `cycle` lists, in order, unlimited arcs that form a cycle of negative cost. Whether the
    problem is feasible is not known.
    """

    status: Status
    flow: Integers
    potential: Integers
    pivots: int
    basis: Basis | None = None
    cycle: Indices | None = None
    work: dict[str, int] = field(default_factory=dict)
    """Counted steps, by kind, for tests and benchmarks."""
