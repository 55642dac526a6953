"""A compiled forest, with the means to run one call or an array of calls on it."""

import enum
import functools
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ettree._arrays import Array
from ettree._compile import bound
from ettree._kernels.calls import calls
from ettree._numbers import FLOAT, INTEGER
from ettree.errors import ForestError, UnknownEdge, ValueOverflow

_SLICE = 4096  # calls between two looks for Ctrl-C


class Answer(enum.Enum):
    NOTHING = enum.auto()
    FLAG = enum.auto()
    COUNT = enum.auto()
    VERTEX = enum.auto()
    EDGE = enum.auto()
    VALUE = enum.auto()
    COST = enum.auto()


class Operation(NamedTuple):
    name: str
    code: int
    takes: tuple[str, ...]
    """The fields of the call that it reads."""
    gives: Answer = Answer.NOTHING

    def one_sided(self) -> "Operation":
        return self._replace(code=self.code | calls.ONE_SIDE, takes=(*self.takes, "w"))


FAILURES: dict[int, tuple[type[ForestError], str]] = {
    calls.BAD_AMOUNT: (ValueOverflow, f"the amount must be finite, and within ±{calls.LARGEST_AMOUNT:g}"),
    calls.OVERFLOW: (ValueOverflow, "the addition would take a number out of the range of int64"),
    calls.SUM_OVERFLOW: (ValueOverflow, "the sum does not fit in int64"),
    calls.NO_SUM: (ValueOverflow, "the sum is undefined, as it reaches both inf and -inf"),
    calls.NO_EDGE: (UnknownEdge, "there is no edge between {v!r} and {w!r}"),
    calls.CYCLE: (ForestError, "{v!r} and {w!r} are in one tree, so the edge would close a cycle"),
    calls.HAS_PARENT: (ForestError, "{v!r} already has a parent; cut or evert it first"),
    calls.IS_ROOT: (ForestError, "{v!r} is a root, so it has no edge to a parent"),
    calls.APART: (ForestError, "{v!r} and {w!r} are in different trees, so no path joins them"),
    calls.EMPTY_PATH: (ForestError, "the path from {v!r} to itself has no edge"),
    calls.NO_ROOM: (ForestError, "the graph's tables are full, at 2**30 places"),
}


class Machine:
    """Not safe for two threads at once: its owner holds a lock."""

    def __init__(
        self,
        kernel: Callable[[calls.Forest, Array], int],
        forest: calls.Forest,
        value: np.dtype = INTEGER,
        cost: np.dtype = INTEGER,
    ) -> None:
        self.forest = forest
        self.dtypes = {"value": value, "cost": cost}
        self.call = np.zeros(1, calls.call_dtype(value, cost))
        layout = struct.Struct("5q" + "".join("d" if dtype == FLOAT else "q" for dtype in (value, cost)))
        memory = self.call.view(np.uint8).data
        self.pack = functools.partial(layout.pack_into, memory, 0)
        self.unpack = functools.partial(layout.unpack_from, memory)
        self.run = bound(kernel, functools.partial(setattr, self, "run"))

    def run_all(self, batch: NDArray[np.void]) -> int:
        """How many calls were done before the first that failed."""
        done = 0
        while done < len(batch):
            part = batch[done : done + _SLICE]
            finished = self.run(self.forest, part)
            done += finished
            if finished < len(part):
                break
        return done
