"""The default method, in one compiled call: the starts that suit the network, and then the simplex."""

from ettree._compile import Runtime, inline, routine
from simplex._engine.contract import START_ARCS, Basis, Network, Outcome
from simplex._engine.control import Control
from simplex._engine.maxflow.feasibility import route_most
from simplex._engine.primal import result as results
from simplex._engine.primal import run
from simplex._engine.primal.result import INFEASIBLE, OPTIMAL, UNFINISHED, Result, new_result, outcome_of
from simplex._engine.starts import chains, dual, outlook, presolve
from simplex._engine.starts.arc_sifting import sift_arcs
from simplex._engine.starts.multilevel import start_coarsely
from simplex._engine.starts.path_trees import hang_by_paths
from simplex._engine.starts.survey import Survey, survey

_DENSE = 32  # arcs for each that may be basic or full, from which on most are better left out
_FEW = 0.05  # sources and sinks for each node. With more, path trees save no pivots.
_MANY_PIVOTS = 10  # for each node: beyond this the simplex is filling and emptying arcs one by one


def solve(
    network: Network,
    *,
    start: Basis | None = None,
    sequence: str | None = None,
    control: Control,
    keep_basis: bool = True,
) -> Outcome:
    result, earlier = new_result(None, network), control.pivots
    if start is not None:
        result.basis.arcs[:], result.basis.roots[:] = start
    if sequence in (None, "blocked"):
        end = optimise(control.runtime, network, result, start is None and sequence is None, keep_basis)
    else:
        end = run.optimise_on(sequence, control.runtime, network, result)
    control.tick()
    control.ran(*results.methods_of(result))
    return outcome_of(network, result, end, control.pivots - earlier)


@routine
def optimise(runtime: Runtime, network: Network, result: Result, cold: bool, keep_basis: bool) -> int:
    """If `cold`, the basis is empty and the starts may fill it. Otherwise the simplex goes on from it."""
    if cold and len(network.tail) >= START_ARCS:
        return _presolve(runtime, network, result, keep_basis)
    return run.optimise(runtime, network, result, run.penalty_for(network))


@routine
def _presolve(runtime: Runtime, network: Network, result: Result, keep_basis: bool) -> int:
    forced, ascent = presolve.find_forced(network), dual.ASCENT_TO_BASIS if keep_basis else dual.ASCENT
    is_forced = forced.source != forced.sink
    rest = presolve.without(runtime, network, forced) if is_forced else network
    if chains.abound(runtime, rest):
        end = _solve_without_chains(runtime, rest, result, ascent)
    elif is_forced:
        end = _solve_from_starts(runtime, rest, result, ascent)
    else:
        return _solve_from_starts(runtime, network, result, ascent)
    result.tally[0].methods |= results.PRESOLVE
    if end == INFEASIBLE:
        return _give_up(runtime, network, result)
    if end == OPTIMAL and is_forced:
        presolve.put_back(runtime, network, forced, result)
    if end == OPTIMAL and not keep_basis:
        return OPTIMAL
    return run.optimise(runtime, network, result, run.penalty_for(network))


@routine
def _solve_without_chains(runtime: Runtime, network: Network, result: Result, ascent: int) -> int:
    """UNFINISHED where the merged arcs' costs have led to larger potentials than an Outcome may have."""
    reduction = chains.reduce(runtime, network)
    smaller, found = reduction.network, results.front(result, reduction.network)
    if len(smaller.tail) < START_ARCS:
        end = run.optimise(runtime, smaller, found, run.penalty_for(smaller))
    else:
        end = _solve_from_starts(runtime, smaller, found, ascent)
    if end == OPTIMAL and chains.restore(runtime, reduction, result) >= run.penalty_for(network):
        return UNFINISHED
    return end


@routine
def _give_up(runtime: Runtime, network: Network, result: Result) -> int:
    """Where no flow meets the supplies, the costs no longer matter."""
    result.tally[0].methods |= results.PUSH_RELABEL
    route_most(runtime, network, result.flow)
    return INFEASIBLE


@routine
def _solve_from_starts(runtime: Runtime, network: Network, result: Result, ascent: int) -> int:
    shape, nodes, tally = survey(runtime, network), len(network.supply), result.tally[0]
    penalty, is_crowded = 1 + nodes * shape.dearest, shape.load > 4 * nodes
    if is_crowded:
        found = dual.start(runtime, network, shape, result, dual.PATIENT_SCALING)
    elif len(network.tail) > _DENSE * nodes:
        tally.methods |= results.ARC_SIFTING
        end = sift_arcs(runtime, network, shape.terminals, result, penalty)
        if end != UNFINISHED:
            return end
        found = max(dual.start(runtime, network, shape, result, dual.PATIENT_SCALING), dual.STARTED)
    else:
        found = _start_sparse(runtime, network, shape, result, ascent)
    if found == dual.NOTHING and 0 < shape.terminals <= max(2, _FEW * nodes):
        hang_by_paths(runtime, network, shape, result)
    if found < dual.SOLVED:
        end = run.optimise_for(runtime, network, result, penalty, _MANY_PIVOTS * nodes)
        if end != UNFINISHED:
            return end
        found = dual.start(runtime, network, shape, result, dual.PATIENT_SCALING)
    if found == dual.SOLVED:
        return OPTIMAL
    if found == dual.NO_FLOW:
        return _give_up(runtime, network, result)
    return run.optimise(runtime, network, result, penalty)


@inline
def _start_sparse(runtime: Runtime, network: Network, shape: Survey, result: Result, ascent: int) -> int:
    nodes, found = len(network.supply), dual.start(runtime, network, shape, result, ascent)
    if found > dual.NOTHING:
        return found
    if 8 * shape.terminals > nodes and start_coarsely(runtime, network, result.basis, found == outlook.DEEP):
        result.tally[0].methods |= results.MULTILEVEL
        return dual.STARTED
    if found == outlook.SCALABLE:
        return dual.start(runtime, network, shape, result, dual.SCALING)
    return dual.NOTHING
