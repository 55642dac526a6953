"""A network that is solved again and again as it changes."""

import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from simplex._api.precision import precisions, simplest
from simplex._api.solving import solve_flow, solving
from simplex._base import InvalidProblem, public
from simplex._engine.control import Control, Reporter
from simplex._engine.slack import SavedBasis
from simplex._model import FlowData, FlowProblem, Names, TransportProblem
from simplex._numbers import Array, Numbers, alike, joined
from simplex._numbers.inputs import (
    forbidding,
    read_bounds,
    read_indices,
    read_numbers,
    read_vector,
    whole_as_integers,
)
from simplex._pickling.content import Content, Pickled
from simplex._rounds.results import Optimum
from simplex._solution import FlowSolution
from simplex.limits import check_size

if TYPE_CHECKING:
    from simplex._rounds.kept import Kept

_KEPT_ARCS = 10_000  # with fewer, a solve from the last basis takes under a millisecond


@public("simplex")
class Solver(Pickled):
    """A flow problem that keeps its last optimum, so that a solve after a change is quick.

    The arguments are those of `min_cost_flow`, and are copied. A change that is refused changes nothing,
    a solve that fails or is interrupted keeps the basis from before it, and earlier solutions stay as they
    were. In each `set_` method, the indices are one index or several, and one value may stand for all.

    >>> solver = Solver([0, 0, 1], [1, 2, 2], [1, 5, 2], [4, 0, -4], capacity=[3, None, None])
    >>> solver.solve().cost
    14
    >>> solver.set_cost(1, 2)
    >>> solver.solve().cost
    8
    """

    _derived = ("_problem", "_basis", "_private", "_kept", "_precision")

    def __init__(
        self,
        tail: Any,
        head: Any,
        cost: Any,
        supply: Any,
        capacity: Any = None,
        lower: Any = None,
        *,
        amount: Any = None,
        maximize: bool = False,
        allow_surplus: bool = False,
        allow_shortage: bool = False,
        node_names: Names = None,
    ) -> None:
        problem = FlowProblem(
            tail,
            head,
            cost,
            supply,
            capacity,
            lower,
            amount=amount,
            maximize=maximize,
            allow_surplus=allow_surplus,
            allow_shortage=allow_shortage,
            node_names=node_names,
        )
        self._adopt(problem)
        for name, column, given in zip(
            FlowData._fields, problem.exact, (cost, supply, capacity, lower), strict=True
        ):
            if column is not None and column.epsilon:
                self._precision[name] = precisions(column, given)

    @classmethod
    def from_problem(cls, problem: FlowProblem | TransportProblem) -> "Solver":
        """A solver for a problem such as `simplex.read` returns, numbered as in `problem.to_network()`."""
        if not isinstance(problem, FlowProblem | TransportProblem):
            raise InvalidProblem(
                f"A Solver takes a flow or transportation problem, not a {type(problem).__name__}."
            )
        solver = cls.__new__(cls)
        solver._adopt(problem.to_network())
        return solver

    def _adopt(self, problem: FlowProblem) -> None:
        self._problem = _copy_of(problem._with(problem.exact, problem.tail.copy(), problem.head.copy()))
        self._basis: SavedBasis | None = None
        self._private: set[str] = set()  # the columns that nobody else holds, which may change in place
        self._kept: Kept | None = None  # if there is one, it holds the columns
        self._precision: dict[
            str, Array
        ] = {}  # of each entry, in the columns that have not always been integers

    @property
    def problem(self) -> FlowProblem:
        """The problem as it stands now. Later changes do not affect it."""
        self._problem._check_forbidden()
        return self._frozen()

    def _frozen(self) -> FlowProblem:
        self._private = set()
        if self._kept:
            return _copy_of(self._problem)
        for name, each in list(self._precision.items()):
            column = simplest(_column(self._problem, name), float(each.max(initial=0)))
            column = whole_as_integers(column) if name in ("capacity", "lower") else column
            self._problem = self._problem._with(self._problem.exact._replace(**{name: column}))
            if _is_plain(column):
                del self._precision[name]
        return self._problem._with(self._problem.exact)

    def solve(
        self,
        *,
        sequence: str | None = None,
        time_limit: float | None = None,
        progress: bool | Reporter = False,
    ) -> FlowSolution:
        """Solve from the last optimum. For the options and the errors, see `simplex.solve`."""
        kept, self._kept, self._private = self._kept if sequence is None else None, None, set()
        with solving((), None, sequence, time_limit, progress) as options:
            if kept and kept.mend(options.control):
                options.control.tick()
                solution, self._kept = FlowSolution._deferred(kept.cost, kept.later()), kept
                solution.methods, solution.pivots = options.control.methods, options.control.pivots
                return solution
            solution = solve_flow(_copy_of(self._problem) if kept else self.problem, options, self._basis)
            self._basis = solution._optimum.basis
            if sequence is self._problem.amount is None and self._problem.arcs >= _KEPT_ARCS:
                self._keep(solution._optimum, kept, options.control)
        return solution

    def _keep(self, optimum: Optimum, kept: "Kept | None", control: Control) -> None:
        from simplex._rounds.kept import Kept, can_keep  # it loads Numba

        if not (kept and kept.adopt(optimum, control)):
            kept = Kept(optimum, control) if can_keep(optimum) else None
        self._kept, self._problem = kept, kept.problem if kept else self._problem

    def set_cost(self, arcs: Any, cost: Any) -> None:
        """Change the costs of some arcs. `inf` or None forbids one."""
        arcs = _indices(arcs, "arcs", self._problem.arcs, "arc")
        self._set(
            "cost", arcs, read_vector(cost, "cost", len(arcs), forbidding(self._problem.maximize)), cost
        )

    def set_supply(self, nodes: Any, supply: Any) -> None:
        """Change the supplies of some nodes. They need balance only by the next solve."""
        nodes = _indices(nodes, "nodes", self._problem.nodes, "node")
        self._set("supply", nodes, read_vector(supply, "supply", len(nodes)), supply)

    def set_capacity(self, arcs: Any, capacity: Any) -> None:
        """Change the capacities of some arcs. `inf` or None removes one."""
        problem = self._problem
        arcs = _indices(arcs, "arcs", problem.arcs, "arc")
        lower = None if problem.exact.lower is None else problem.exact.lower[arcs]
        given = Numbers.absent(len(arcs)) if capacity is None else capacity
        upper, _ = read_bounds(given, lower, len(arcs), lambda k: problem.arc_name(arcs[k]))
        assert upper is not None
        self._set("capacity", arcs, upper, capacity)

    def set_lower(self, arcs: Any, lower: Any) -> None:
        """Change the lower bounds of some arcs."""
        problem = self._problem
        arcs = _indices(arcs, "arcs", problem.arcs, "arc")
        capacity = None if problem.exact.capacity is None else problem.exact.capacity[arcs]
        _, least = read_bounds(capacity, lower, len(arcs), lambda k: problem.arc_name(arcs[k]))
        self._set("lower", arcs, _default("lower", len(arcs)) if least is None else least, lower)

    def add_arcs(self, tail: Any, head: Any, cost: Any, capacity: Any = None, lower: Any = None) -> range:
        """Add one arc or several between the nodes that there are, and return their indices."""
        old = self._problem
        new = FlowProblem(
            _indices(tail, "tail", old.nodes, "node"),
            head,
            cost,
            old.exact.supply,
            capacity,
            lower,
            maximize=old.maximize,
            node_names=old.node_names,
        )
        check_size(old.nodes, old.arcs + new.arcs)
        columns = {
            name: joined(_column(old, name), _column(new, name))
            for name in ("cost", "capacity", "lower")
            if getattr(old.exact, name) is not None or getattr(new.exact, name) is not None
        }
        for name, given in ("cost", cost), ("capacity", capacity), ("lower", lower):
            if name in columns and not _is_plain(columns[name]):
                self._precision[name] = np.r_[self._precisions(name), precisions(_column(new, name), given)]
        ends = np.concatenate((old.tail, new.tail)), np.concatenate((old.head, new.head))
        self._problem, self._kept = old._with(old.exact._replace(**columns), *ends), None
        return range(old.arcs, old.arcs + new.arcs)

    def _precisions(self, name: str) -> Array:
        return self._precision[name] if name in self._precision else precisions(_column(self._problem, name))

    def _set(self, name: str, index: Array, new: Numbers, given: Any) -> None:
        problem, kept, self._kept = self._problem, self._kept, None
        if kept and kept.takes(name, new):
            kept.set(name, index, new)
            self._problem, self._kept = kept.problem, kept
            return
        old = _column(problem, name)
        if not (_is_plain(old) and _is_plain(new)):
            self._precision[name] = self._precisions(name)
            self._precision[name][index] = precisions(new, given)
        if name not in self._private:
            old = _copied(old)
        (values, entries), denominator = alike(old, new)
        missing = np.zeros(len(old), bool) if old.missing is None and new.missing is not None else old.missing
        values[index] = entries
        if missing is not None:
            missing[index] = False if new.missing is None else new.missing
        changed = Numbers(values, denominator, missing, max(old.epsilon, new.epsilon))
        self._problem = problem._with(problem.exact._replace(**{name: changed}))
        self._private.add(name)

    def _content(self) -> Content:
        content = {"problem": self._frozen(), "basis": self._basis and tuple(self._basis)}
        mixed = {name: each.copy() for name, each in self._precision.items() if (each != each[:1]).any()}
        return content | {"precision": mixed} if mixed else content

    def _restore(self, content: Content) -> None:
        self._problem, self._private, self._kept = content["problem"], set(), None
        self._precision = content.get("precision", {})
        self._basis = content["basis"] and SavedBasis(*content["basis"])

    def __deepcopy__(self, memo: dict[int, object]) -> "Solver":
        """Unlike a pickle, it has all that makes the next solve quick."""
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def __repr__(self) -> str:
        return f"<Solver: {self._problem.nodes:,} nodes, {self._problem.arcs:,} arcs>"


def _indices(data: Any, name: str, count: int, kind: str) -> Array:
    """One index, several, or a mask."""
    given = read_numbers(data, name)
    if given.shape == (count,) and np.asarray(data).dtype == bool:
        return np.flatnonzero(data)
    return read_indices(given, name, count, kind, None if given.shape else 1)


def _is_plain(numbers: Numbers) -> bool:
    return numbers.is_integer and numbers.values.dtype != object


def _column(problem: FlowProblem, name: str) -> Numbers:
    column = getattr(problem.exact, name)
    return _default(name, problem.arcs) if column is None else column


def _default(name: str, arcs: int) -> Numbers:
    return Numbers.absent(arcs) if name == "capacity" else Numbers(np.zeros(arcs, np.int64))


def _copy_of(problem: FlowProblem) -> FlowProblem:
    return problem._with(FlowData._make(None if each is None else _copied(each) for each in problem.exact))


def _copied(numbers: Numbers) -> Numbers:
    missing = None if numbers.missing is None else numbers.missing.copy()
    return Numbers(numbers.values.copy(), numbers.denominator, missing, numbers.epsilon)
