"""A start for a matrix with very many *lines* on one side and few *bins* on the other.

Given prices for the bins, a line goes to its best. Only those for which another is nearly as good are in
doubt, and only they get arcs. The simplex may lower a bin's price just so far that no other line would leave
it: a *hub* takes any excess at that price. Once the hub is idle the prices are optimal. The first ones come
from a sample of the lines, which is solved in the same way.
"""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Floats, Indices, Integers
from ettree._compile import Runtime, empty, inline, routine, spend, wide, zeros
from simplex._engine.contract import BASIC, NO_ARC, ROOT, UNLIMITED, Network
from simplex._engine.matrix import Matrix
from simplex._engine.primal.result import Result, new_result
from simplex._engine.primal.run import optimise, penalty_for
from simplex._engine.sorting import sampled, select
from simplex._engine.tables.plan import Plan, set_potentials
from simplex._engine.tables.resolve import put_on_grid

_STRIDE = 6  # from one sample to the next
_FEW = 8  # lines for each bin in the smallest sample
_AMPLE = 3.0  # lines in doubt, for each that has to move
_LEAST = 8  # lines in doubt in a bin
_MOST_ROUNDS = 24  # on one sample. Each doubles the lines in doubt.


class _Table(NamedTuple):
    """A slack node is one more bin or one more line, with cells that cost nothing."""

    matrix: Matrix
    is_wide: bool
    lines: int
    bins: int
    has_slack_bin: bool
    has_slack_line: bool
    giver: int
    bypass: float


class _Sample(NamedTuple):
    line: Indices
    supply: Integers
    demand: Integers
    choice: Indices
    gap: Floats
    """By how much a line's second bin is worse than its choice."""


@inline
def _cost(table: _Table, line: int, bin_: int) -> float:
    if line == table.lines or bin_ == table.bins:
        return table.bypass if line == table.lines and bin_ == table.bins else 0.0
    place = bin_ * table.lines + line if table.is_wide else line * table.bins + bin_
    return table.matrix.sign * table.matrix.values[place]


@inline
def _node(table: _Table, index: int, is_bin: bool) -> int:
    own, other = (table.bins, table.lines) if is_bin else (table.lines, table.bins)
    if is_bin == table.is_wide:
        return table.giver if index == own else index
    return other + index


@routine
def start(runtime: Runtime, matrix: Matrix, plan: Plan, is_whole: bool) -> None:
    is_wide, lines, bins = (
        matrix.width > matrix.height,
        max(matrix.height, matrix.width),
        min(matrix.height, matrix.width),
    )
    keeps, gives = plan.mass[plan.lines] < 0, plan.mass[-1] > 0
    as_bin, as_line = (gives, keeps) if is_wide else (keeps, gives)
    table = _Table(matrix, is_wide, lines, bins, as_bin, as_line, len(plan.mass) - 1, plan.bypass)
    price, stride = zeros(runtime, bins + table.has_slack_bin, np.float64), 1
    while lines >= _FEW * bins * stride * _STRIDE:
        stride *= _STRIDE
    while stride:
        _solve_sample(runtime, table, plan, stride, price)
        stride //= _STRIDE
        for bin_ in range(len(price) * is_whole):
            price[bin_] = np.rint(price[bin_])
    set_potentials(runtime, plan)


@routine
def _solve_sample(runtime: Runtime, table: _Table, plan: Plan, stride: int, price: Floats) -> None:
    """One line of each `stride`. If that is 1, it leaves the forest and its roots' potentials in the plan."""
    count = table.lines // stride
    size = count + table.has_slack_line
    line, supply, demand = (
        empty(runtime, size, np.int32),
        empty(runtime, size, np.int64),
        empty(runtime, len(price), np.int64),
    )
    sample, taken, total = (
        _Sample(line, supply, demand, empty(runtime, size, np.int32), empty(runtime, size, np.float64)),
        0,
        0,
    )
    for i in range(size):
        line[i] = i * stride + sampled(i, 1009) % stride if i < count else table.lines
        supply[i] = abs(plan.supply[_node(table, wide(line[i]), False)])
        taken += supply[i] * (i < count)
    for i in range(table.lines):
        total += abs(plan.supply[_node(table, i, False)])
    share, heaviest = taken / max(total, 1), 0
    for i in range(count, size * (stride > 1)):
        supply[i] = int(share * supply[i])
    left = taken + (supply[-1] if size > count else 0)
    for bin_ in range(len(price)):
        amount = abs(plan.supply[_node(table, bin_, True)])
        demand[bin_] = int(share * amount) if stride > 1 else amount
        left, heaviest = left - demand[bin_], bin_ if demand[bin_] > demand[heaviest] else heaviest
    demand[heaviest] += left
    for turn in range(_MOST_ROUNDS):
        _choose(runtime, table, sample, price)
        if _step(runtime, table, sample, price, 2.0**turn, plan, stride == 1):
            break


@routine
def _choose(runtime: Runtime, table: _Table, sample: _Sample, price: Floats) -> None:
    """Each line starts to look at another bin, so that ties are spread over them."""
    bins, first = len(price), 0
    for i, line in enumerate(sample.line):
        first = first + 1 if first + 1 < bins else 0
        choice, best, second = first, np.inf, np.inf
        for start, stop in (first, bins), (0, first):
            for bin_ in range(start, stop):
                value = _cost(table, wide(line), bin_) - price[bin_]
                choice = bin_ if value < best else choice
                best, second = min(best, value), min(second, max(best, value))
        sample.choice[i], sample.gap[i] = choice, second - best if best < np.inf else np.inf
        spend(runtime, bins, 0)


@routine
def _find_doubts(runtime: Runtime, sample: _Sample, growth: float, fall: Floats, doubtful: Indices) -> int:
    """Also how far each bin's price may fall. Returns the number of lines in doubt."""
    bins, size = len(fall), len(sample.line)
    load, ends, gaps = (
        zeros(runtime, bins, np.float64),
        zeros(runtime, bins + 1, np.int64),
        empty(runtime, size, np.float64),
    )
    for i, bin_ in enumerate(sample.choice):
        load[bin_], ends[bin_ + 1] = load[bin_] + sample.supply[i], ends[bin_ + 1] + 1
    moving = total = widest = 0.0
    for bin_ in range(bins):
        moving, total = moving + max(0.0, load[bin_] - sample.demand[bin_]), total + load[bin_]
        ends[bin_ + 1] += ends[bin_]
    for i, bin_ in enumerate(sample.choice):
        doubtful[ends[bin_]], gaps[ends[bin_]], ends[bin_] = i, sample.gap[i], ends[bin_] + 1
        widest = max(widest, sample.gap[i]) if sample.gap[i] < np.inf else widest
    count = start = 0
    for bin_ in range(bins):
        share = max(moving / max(total, 1.0), 1 - sample.demand[bin_] / max(load[bin_], 1.0))
        members, stop = ends[bin_] - start, ends[bin_]
        wanted = int(min(growth * (_AMPLE * share * members + _LEAST), members))
        if wanted < members:
            select(gaps[start:stop], doubtful[start:stop], wanted)
        fall[bin_] = min(
            gaps[start + wanted] if wanted < members else np.inf, growth * growth * (widest or 1.0)
        )
        for i in range(wanted):
            doubtful[count + i] = doubtful[start + i]
        count, start = count + wanted, stop
    spend(runtime, 10 * size, 0)
    return count


@routine
def _step(
    runtime: Runtime, table: _Table, sample: _Sample, price: Floats, growth: float, plan: Plan, is_last: bool
) -> bool:
    """The nodes are the bins, the hub, and the lines in doubt. Returns whether the hub stayed idle."""
    hub, fall = len(price), empty(runtime, len(price), np.float64)
    doubtful = empty(runtime, len(sample.line), np.int32)
    doubtful = doubtful[: _find_doubts(runtime, sample, growth, fall, doubtful)]
    room, supply = (len(doubtful) + 2) * hub, zeros(runtime, hub + 1 + len(doubtful), np.int64)
    tail, head, reduced = (
        empty(runtime, room, np.int32),
        empty(runtime, room, np.int32),
        empty(runtime, room, np.float64),
    )
    for i, bin_ in enumerate(sample.choice):
        supply[bin_] += sample.supply[i]
    for bin_ in range(hub):
        supply[bin_] -= sample.demand[bin_]
        tail[2 * bin_], head[2 * bin_], reduced[2 * bin_] = bin_, hub, fall[bin_]
        tail[2 * bin_ + 1], head[2 * bin_ + 1], reduced[2 * bin_ + 1] = hub, bin_, 0.0
    count = 2 * hub
    for k, i in enumerate(doubtful):
        line, choice = wide(sample.line[i]), wide(sample.choice[i])
        supply[hub + 1 + k], supply[choice] = sample.supply[i], supply[choice] - sample.supply[i]
        best = _cost(table, line, choice) - price[choice]
        for bin_ in range(hub):
            tail[count], head[count], reduced[count] = (
                hub + 1 + k,
                bin_,
                _cost(table, line, bin_) - price[bin_] - best,
            )
            count += reduced[count] <= fall[choice]
        spend(runtime, 2 * hub, 0)
    network = Network(
        tail[:count], head[:count], empty(runtime, count, np.int64), empty(runtime, count, np.int64), supply
    )
    result, unit = (
        new_result(runtime, network),
        put_on_grid(reduced[:count], np.inf, len(supply), network.cost),
    )
    if not unit:
        return True
    for arc in range(count):
        network.capacity[arc] = UNLIMITED
        if tail[arc] > hub and head[arc] == sample.choice[doubtful[tail[arc] - hub - 1]]:
            result.basis.arcs[arc] = BASIC
    optimise(runtime, network, result, penalty_for(network))
    through = 0
    for bin_ in range(hub):
        price[bin_] += unit * (result.potential[bin_] - result.potential[hub])
        through += result.flow[2 * bin_]
    if is_last:
        _write_forest(runtime, table, sample, price, doubtful, network, result, plan)
    return not through


@routine
def _write_forest(
    runtime: Runtime,
    table: _Table,
    sample: _Sample,
    price: Floats,
    doubtful: Indices,
    network: Network,
    result: Result,
    plan: Plan,
) -> None:
    (parent, cost, high, _), hub, sign = plan.forest, len(price), -1.0 if table.is_wide else 1.0
    for i, choice in enumerate(sample.choice):
        v, own = _node(table, wide(sample.line[i]), False), _cost(table, wide(sample.line[i]), wide(choice))
        parent[v], cost[v] = (_node(table, wide(choice), True), own) if own < np.inf else (ROOT, 0.0)
    for bin_ in range(hub):
        v = _node(table, bin_, True)
        parent[v], cost[v], high[v] = ROOT, 0.0, sign * price[bin_]
    for k, arc in enumerate(result.parent_arc):
        if k > hub and arc == NO_ARC:  # a root, whose potential is that of its best bin
            line, least = wide(sample.line[doubtful[k - hub - 1]]), np.inf
            for bin_ in range(hub):
                least = min(least, _cost(table, line, bin_) - price[bin_])
            v = _node(table, line, False)
            parent[v], cost[v], high[v] = ROOT, 0.0, -sign * least if least < np.inf else 0.0
        elif arc >= 2 * hub:
            line, bin_ = wide(sample.line[doubtful[network.tail[arc] - hub - 1]]), wide(network.head[arc])
            v, w = _node(table, line, False), _node(table, bin_, True)
            v, w = (v, w) if k > hub else (w, v)
            parent[v], cost[v] = w, _cost(table, line, bin_)
