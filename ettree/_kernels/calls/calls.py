"""How the public classes reach their kernels: each call is a record, and one kernel runs an array of them.

A call has a `code`, up to four vertices, a `value` and a `cost`; what it does not use is 0. Its answer
overwrites `v`, `w`, `value` or `cost`. This is the door at which arguments are checked.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ettree._compile import by_number, inline, kernel
from ettree._kernels.arithmetic import plus
from ettree._kernels.edge_table import EdgeTable
from ettree._kernels.records import Node, Nodes, Number

Call = Any
"""One record of `call_dtype`."""
Forest = Any
"""The named tuple of one of the classes, with its `edges`."""

VERTEX_FIELDS = ("v", "w", "p", "q")

REFUSED = 0
"""The code of a call whose number did not fit its field."""
LINK, CUT, CONNECTED, FIND_VAL, CHANGE_VAL, COST, SET_COST = range(1, 8)
ADD_VAL, FIND_MIN_VAL, FIND_MAX_VAL, SUM, SIZE, WALK = range(8, 14)
SWAP, PATH_MIN_EDGE, PATH_MAX_EDGE = range(14, 17)
PARENT, ROOT, EVERT, NCA, MINCOST, UPDATE, UPDATE_EDGE, UPDATE_ALL = range(17, 25)
PATH_SUM, PATH_MIN, PATH_MAX, PATH_ADD, LIST_STALE, COMPONENTS = range(25, 31)
ONE_SIDE = 32
"""Added to a code: only v's side of the edge (v, w) is meant."""
TRIAL = 64
"""Added to a code: its cost did not fit its field. That is a failure only if the call would take effect."""

DONE = 0
UNKNOWN_VERTEX, BAD_NUMBER, BAD_AMOUNT, OVERFLOW, SUM_OVERFLOW, NO_SUM = range(1, 7)
NO_EDGE, CYCLE, HAS_PARENT, IS_ROOT, APART, EMPTY_PATH, NO_ROOM = range(7, 14)

WINDOW = 32

LARGEST_AMOUNT = 1e290
"""Adding at most this cannot take a finite float to infinity, nor can 10**18 such additions pile up to it."""


def call_dtype(value: DTypeLike, cost: DTypeLike) -> np.dtype[np.void]:
    return np.dtype(
        [(name, np.int64) for name in ("code", *VERTEX_FIELDS)] + [("value", value), ("cost", cost)]
    )


@inline
def has_known_vertices(edges: EdgeTable, call: Call) -> bool:
    least, greatest = min(call.v, call.w, call.p, call.q), max(call.v, call.w, call.p, call.q)
    return least >= 0 and greatest < edges.header[0].vertices


@inline
def _unprepared(forest: Forest, calls: Nodes, start: int) -> None:
    pass


def runner(
    perform: Callable[[Forest, Call], int], prepare: Callable[[Forest, Nodes, int], None] = _unprepared
) -> Callable[[Forest, Nodes], int]:
    """The kernel that performs calls on a forest with `edges`, up to the first that fails.

    It returns how many were done. `perform` returns DONE, or else changes nothing and returns the
    failure, which is left in the call's `code`. In a batch, `prepare` sees each WINDOW of calls first.
    """

    def run(forest: Forest, calls: Nodes) -> int:
        for i in range(len(calls)):
            if i % WINDOW == 0 and len(calls) > 1:
                prepare(forest, calls, i)
            call = calls[i]
            if not has_known_vertices(forest.edges, call) and call.code != COMPONENTS:
                failure = UNKNOWN_VERTEX
            elif call.code == REFUSED or call.value != call.value or call.cost != call.cost:
                failure = BAD_NUMBER
            else:
                failure = perform(forest, call)
            if failure != DONE:
                call.code = failure
                return i
        return len(calls)

    return kernel(run, perform)


def _check_integer_addition(amount: Number, low: Number, high: Number) -> int:
    wraps = plus(high, amount) < high if amount > 0 else plus(low, amount) > low
    return OVERFLOW if wraps else DONE


check_addition = by_number(
    _check_integer_addition, lambda amount, low, high: BAD_AMOUNT if abs(amount) > LARGEST_AMOUNT else DONE
)
"""(amount, low, high): DONE if it can be added to the numbers from low to high."""

_check_total = by_number(
    lambda total, carry: DONE if carry == total >> 63 else SUM_OVERFLOW,
    lambda total, carry: DONE if total == total else NO_SUM,
)


@inline
def answer_total(call: Call, summary: Node) -> int:
    call.value = summary.total
    return _check_total(summary.total, summary.carry)
