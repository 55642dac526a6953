"""A solved network that takes small changes, and finds its new optimum, with no pass over its arrays."""

from collections.abc import Callable

import numpy as np

from simplex._engine.contract import UNLIMITED, Network
from simplex._engine.control import Control
from simplex._engine.repair import LIMIT, Repair
from simplex._model import FlowData, FlowProblem
from simplex._model.balance import imbalance
from simplex._numbers import Array, Exact, Numbers, magnitude
from simplex._numbers.digits import Pieces, exact_dot
from simplex._rounds.journal import Columns, Journal
from simplex._rounds.results import Optimum

_MOST_SHARE = 0.02  # of the arcs, in one change. After a larger one a pass costs nothing to speak of.


def can_keep(optimum: Optimum) -> bool:
    problem = optimum.network
    return (
        problem.exact.lower is None
        and all(_fits(name, column) for name, column in _given(problem).items())
        and not imbalance(problem)
        and magnitude(optimum.flow.numbers().values) < LIMIT
    )


def _given(problem: FlowProblem) -> dict[str, Numbers]:
    return {name: column for name, column in problem.exact._asdict().items() if column is not None}


def _fits(name: str, numbers: Numbers) -> bool:
    is_whole = numbers.is_integer and numbers.values.dtype == np.int64
    return is_whole and (name == "capacity" or magnitude(numbers.filled(0)) < LIMIT)


class Kept:
    """An exception in any method leaves `problem` right, and the rest of no use."""

    def __init__(self, optimum: Optimum, control: Control) -> None:
        problem, self.cost, self._surplus = optimum.network, optimum.cost, 0
        columns = {"flow": optimum.flow.numbers().values, "potential": optimum.potential.numbers().values}
        for name, numbers in _given(problem).items():
            columns[name] = numbers.filled(0)
            if numbers.missing is not None:
                columns[f"no {name}"] = numbers.missing
        self._journal, self._sign = Journal(columns), -1 if problem.maximize else 1
        self._template = _with_columns(problem, self._journal.columns)
        network = Network(problem.tail, problem.head, *self._bounds(slice(None)), self["supply"])
        self._repair = Repair(network, self["flow"], self._sign * self["potential"], control)
        self._note_potentials()

    def __getitem__(self, name: str) -> Array:
        return self._journal.columns[name]

    @property
    def problem(self) -> FlowProblem:
        """Its arrays change in place."""
        return _with_columns(self._template, self._journal.columns)

    def _bounds(self, arcs: Array | slice) -> tuple[Array, Array]:
        """The costs and capacities that the engine sees."""
        columns, cost = self._journal.columns, self._sign * self["cost"][arcs]
        capacity = self["capacity"][arcs] if "capacity" in columns else np.full(len(cost), UNLIMITED)
        for name, value in ("no capacity", UNLIMITED), ("no cost", 0):
            capacity = np.where(self[name][arcs], value, capacity) if name in columns else capacity
        return cost, capacity

    def takes(self, name: str, new: Numbers) -> bool:
        columns = self._journal.columns
        has_place = name in columns and (new.missing is None or f"no {name}" in columns)
        return has_place and _fits(name, new) and len(new) <= 1 + _MOST_SHARE * len(self["cost"])

    def set(self, name: str, index: Array, new: Numbers) -> None:
        index, distinct = index.astype(np.int64), np.unique(index).astype(np.int64)
        before = self[name][distinct]
        self._journal.write(name, index, new.filled(0))
        if f"no {name}" in self._journal.columns:
            self._journal.write(f"no {name}", index, False if new.missing is None else new.missing)
        if name == "supply":
            self._repair.add_supply(distinct, more := self[name][distinct] - before)
            self._surplus += int(more.sum())
            return
        if name == "cost":
            self.cost += exact_dot(self[name][distinct] - before, self["flow"][distinct])
        self._repair.set_arcs(distinct, *self._bounds(distinct), self._repair.flow(distinct))

    def mend(self, control: Control) -> bool:
        """Whether the optimum has been found. If not, the next call must be `adopt`."""
        if self._surplus:
            return False
        is_balanced, arcs, nodes = self._repair.mend(control)
        flow = self._repair.flow(arcs)
        self.cost += exact_dot(self["cost"][arcs], flow - self["flow"][arcs])
        self._journal.write("flow", arcs, flow)
        self._note_potentials(nodes)
        return is_balanced and magnitude(flow) < LIMIT

    def adopt(self, optimum: Optimum, control: Control) -> bool:
        """Take the optimum of `problem`, if it can be kept."""
        flow, potential = optimum.flow.numbers().values, optimum.potential.numbers().values
        if self._surplus or magnitude(flow) >= LIMIT:
            return False
        arcs = np.flatnonzero(flow != self["flow"])
        self._repair.adopt(control, self._sign * potential, arcs, *self._bounds(arcs), flow[arcs])
        self._journal.write("flow", arcs, flow[arcs])
        self._note_potentials()
        self.cost = optimum.cost
        return True

    def _note_potentials(self, nodes: Array | None = None) -> None:
        """Those of these nodes, or of all."""
        if nodes is None:
            nodes = np.flatnonzero(self._sign * self._repair.potential(slice(None)) != self["potential"])
        self._journal.write("potential", nodes, self._sign * self._repair.potential(nodes))

    def later(self) -> Callable[[], Optimum]:
        """A function that gives the optimum as it is now, whatever has changed by then."""
        read, template, cost = self._journal.mark(), self._template, self.cost
        return lambda: _optimum(template, read(), cost)


def _optimum(template: FlowProblem, columns: Columns, cost: Exact) -> Optimum:
    flow, potential = (Pieces.of(Numbers(columns[name])) for name in ("flow", "potential"))
    return Optimum(_with_columns(template, columns), cost, flow, potential)


def _with_columns(problem: FlowProblem, columns: Columns) -> FlowProblem:
    capacity = Numbers(columns["capacity"], 1, columns.get("no capacity")) if "capacity" in columns else None
    cost = Numbers(columns["cost"], 1, columns.get("no cost"))
    return problem._with(FlowData(cost, Numbers(columns["supply"]), capacity, None))
