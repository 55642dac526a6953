"""Why there is no optimum: the error, with its cut or its cycle and a sentence about it."""

import numpy as np

from simplex._model import AssignmentProblem, FlowProblem, MaxFlowProblem, TransportProblem
from simplex._numbers import Array, Exact, Numbers, decimal_text, nearest_float
from simplex._proof.conditions import shown
from simplex._rounds.results import Cut, Cycle, Shortfall
from simplex.errors import Infeasible, Unbounded

_NAMES_SHOWN = 6


def _unbalanced(problem: FlowProblem) -> Infeasible:
    offered, wanted = problem._totals()
    more, less = max(offered, wanted), min(offered, wanted)
    sides = ("supply", "demand") if offered > wanted else ("demand", "supply")
    epsilon = problem.exact.amount_epsilon
    gap = f"{nearest_float(more - less):.6g}" if epsilon else decimal_text(more - less)
    message = (
        f"No plan exists: total {sides[0]}, {_text(more, epsilon)}, exceeds total {sides[1]},"
        f" {_text(less, epsilon)}, by {gap}."
    )
    nodes = np.arange(problem.nodes)
    failure = Infeasible(message, problem, nodes, nodes, offered > wanted, more - less, 0)
    option = "allow_surplus" if offered > wanted else "allow_shortage"
    vars(failure)["__notes__"] = [f"With {option}=True, the smaller total is shipped."]  # shown in tracebacks
    return failure


def infeasible(found: Shortfall, problem: FlowProblem | TransportProblem) -> Infeasible:
    network, is_pairing = found.network, isinstance(problem, AssignmentProblem)
    if found.sides:
        cut = found.smallest
        cause = _describe(network, cut) if problem.amount is None else _describe_amount(found, is_pairing)
        failure = Infeasible(cause, problem, found.sides[-1][0].nodes, *cut)
    else:
        failure = _unbalanced(network)
        failure.problem = problem
    if network.exact.lower is None or found.most is not None:
        failure.advice = (
            f'With amount="max", {"the most pairs are made" if is_pairing else "the most is shipped"}.'
        )
    return failure


def _describe_amount(found: Shortfall, is_pairing: bool) -> str:
    problem, cut = found.network, found.smallest
    epsilon, amount, one = problem.exact.amount_epsilon, problem.amount, len(cut.nodes) == 1
    asked = "" if amount is None or isinstance(amount, str) else shown(amount)
    if found.most is not None:
        done = f"pair{'s' * (found.most != 1)} can be made" if is_pairing else "can be shipped"
        return f"No plan exists: at most {_text(found.most, epsilon)} {done}, not {asked}."
    way, means = ("into", "take or pass on") if cut.sending else ("out of", "supply or get")
    return (
        f"No plan exists: the bounds on the routes force {_text(cut.need - cut.limit, epsilon)} more {way}"
        f" {_listed(problem, cut.nodes)} than {'it' if one else 'they'} can {means}"
        f"{asked and f', if {asked} is shipped'}."
    )


def _describe(problem: FlowProblem, cut: Cut) -> str:
    epsilon, one = problem.exact.amount_epsilon, len(cut.nodes) == 1
    need, limit = _text(cut.need, epsilon), _text(cut.limit, epsilon)
    names, them = _listed(problem, cut.nodes), "it" if one else "them"
    net = " more than they have" if _has_own(problem, cut) else ""
    if cut.sending:
        wish, way = f"must send {need}{net and ' more than they need'}", f"out of {them}"
    else:
        wish, way = f"{'needs' if one else 'need'} {need}{net}", f"into {them}"
    if problem.exact.lower is not None:
        obstacle = f"the bounds on the routes allow a net flow of at most {limit} {way}"
    elif cut.limit:
        obstacle = f"the routes {way} carry at most {limit}"
    else:
        obstacle = f"no route can carry anything {way}"
    return f"No plan exists: {_two_sided(problem, cut) or f'{names} {wish}, but {obstacle}'}."


def _has_own(problem: FlowProblem, cut: Cut) -> bool:
    supply = problem.exact.supply.values[cut.nodes]
    return bool((supply > 0).any() and (supply < 0).any())


def _two_sided(problem: FlowProblem, cut: Cut) -> str | None:
    """The plainer story for a set that no flow can enter or leave, and that has both sources and sinks."""
    if cut.limit or problem.exact.lower is not None or not _has_own(problem, cut):
        return None
    supply, epsilon = problem.exact.supply, problem.exact.amount_epsilon
    sources, sinks = cut.nodes[supply.values[cut.nodes] > 0], cut.nodes[supply.values[cut.nodes] < 0]
    offered, wanted = _text(supply[sources].total(), epsilon), _text(-supply[sinks].total(), epsilon)
    senders, takers = _listed(problem, sources), _listed(problem, sinks)
    needs = "needs" if len(sinks) == 1 else "need"
    if cut.sending:
        return f"{senders} must send {offered}, but can reach only {takers}, which {needs} {wanted}"
    has = "has" if len(sources) == 1 else "have"
    return f"{takers} {needs} {wanted}, but can be reached only from {senders}, which {has} {offered}"


def unbounded(found: Cycle) -> Unbounded:
    problem, cycle = found
    cycle = np.roll(cycle, -int(problem.tail[cycle].argmin())).astype(np.intp)
    costs: Numbers = problem.exact.cost[cycle]
    stops = [problem.node_name(node) for node in problem.tail[cycle[: 2 * _NAMES_SHOWN]]]
    if len(cycle) > len(stops):
        stops.append(f"({len(cycle) - len(stops):,} more)")
    total = costs.total()
    message = (
        f"No optimum exists: each unit sent round {' -> '.join([*stops, stops[0]])}"
        f" {'gains' if problem.maximize else 'saves'} {_text(max(total, -total), costs.epsilon)},"
        " and no capacity limits that cycle."
    )
    return Unbounded(message, problem, cycle, total)


def endless_path(problem: MaxFlowProblem, found: Cycle) -> Unbounded:
    """The cycle's last arcs lead back from the sink."""
    path = found.arcs[found.arcs < problem.arcs]
    stops = [
        *map(problem.node_name, problem.tail[path[:_NAMES_SHOWN]]),
        *["..."] * (len(path) > _NAMES_SHOWN),
    ]
    names = " -> ".join([*stops, problem.node_name(problem.head[path[-1]])])
    return Unbounded(f"The flow has no maximum: no arc on the path {names} has a capacity.", *found, 1)


def _listed(problem: FlowProblem, nodes: Array) -> str:
    """The nodes by name; of many, those with the most supply or demand."""
    if len(nodes) > _NAMES_SHOWN:
        largest = np.argsort(-abs(problem.exact.supply[nodes]).values, kind="stable")[: _NAMES_SHOWN - 1]
        names = [*map(problem.node_name, nodes[largest]), f"{len(nodes) - len(largest):,} others"]
    else:
        names = [problem.node_name(node) for node in nodes]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _text(value: Exact, epsilon: float) -> str:
    return decimal_text(nearest_float(value) if epsilon else value)
