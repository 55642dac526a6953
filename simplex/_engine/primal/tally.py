"""The counters of one run of the simplex, by which it paces and tunes itself."""

from ettree._arrays import Int64, dtype_of
from ettree._compile import inline

_PIVOT_WORK = 100  # what any pivot costs, in the time that it takes to price an arc


class Tally:
    pivots: Int64
    degenerate: Int64  # pivots that moved no flow
    priced: Int64  # reduced costs computed
    in_vain: Int64  # those of them beyond two blocks a pivot, slice by slice
    cycle_arcs: Int64  # the length of the cycles that were looked at
    path_steps: Int64  # the work of pivots in the tree that holds the flow
    tour_steps: Int64  # and in the Euler tour that holds the potentials
    methods: Int64  # the flags of all that have run, the starts too


TALLY = dtype_of(Tally)


@inline
def work(tally: Tally) -> int:
    return tally.priced + tally.path_steps + tally.tour_steps + _PIVOT_WORK * tally.pivots
