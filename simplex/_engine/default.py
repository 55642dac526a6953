"""The default method: the best start that the network offers, then the simplex, in one compiled call."""

from ettree._compile import Runtime, routine
from simplex._engine.contract import Basis, Network, Outcome
from simplex._engine.control import Control
from simplex._engine.primal import run
from simplex._engine.primal.result import Result, new_result, outcome_of
from simplex._engine.starts.sifting import sift
from simplex._engine.starts.single_path import find_single_path

_START_ARCS = 20_000
"""With fewer arcs, the search of a start costs more than the pivots that it saves."""


def solve(
    network: Network, *, start: Basis | None = None, sequence: str | None = None, control: Control
) -> Outcome:
    result, earlier = new_result(None, network), control.pivots
    if start is not None:
        result.basis.arcs[:], result.basis.roots[:] = start
    if sequence in (None, "blocked"):
        end = _solve(control.runtime, network, result, start is None and len(network.tail) >= _START_ARCS)
    else:
        end = run.optimise_on(sequence, control.runtime, network, result)
    control.tick()
    return outcome_of(network, result, end, control.pivots - earlier)


@routine
def _solve(runtime: Runtime, network: Network, result: Result, needs_start: bool) -> int:
    penalty = run.penalty_for(network)
    if needs_start and not find_single_path(runtime, network, result.basis):
        sift(runtime, network, result.basis, penalty)
    return run.optimise(runtime, network, result, penalty)
