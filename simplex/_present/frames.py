"""Plans as pandas data frames, with the caller's own labels."""

from collections.abc import Sequence
from typing import Any

from simplex._base import require
from simplex._model import TransportProblem
from simplex._numbers import Array
from simplex._present.columns import Column, Labels
from simplex._present.plan import Plan

_INDEXED = ("source", "destination", "place")


def to_frame(plan: Plan, name: str | None) -> Any:
    pandas, problem = require("pandas", "tables"), plan.problem
    known = [*plan.tables, *["matrix"] * (plan.shipments is not None)]
    if name not in (None, *known):
        raise ValueError(f"There is no table {name!r}. This solution has {', '.join(map(repr, known))}.")
    if name == "matrix" and plan.shipments is not None and isinstance(problem, TransportProblem):
        index, columns = (
            None if names is None else pandas.Index(names)
            for names in (problem.source_names, problem.destination_names)
        )
        return pandas.DataFrame(plan.shipments.toarray(), index, columns)
    table = plan.answer if name is None else plan.tables[name]
    frame = pandas.DataFrame({heading: _values(column) for heading, column in table.items()})
    first = next(iter(table))
    return frame.set_index(first) if first in _INDEXED else frame


def _values(column: Column) -> Sequence[object] | Array:
    if isinstance(column, Labels) and column.names is not None:
        return [column.names[index] for index in column.indices.tolist()]
    return column.tolist() if isinstance(column, Labels) else column.toarray()
