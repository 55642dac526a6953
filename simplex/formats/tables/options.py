"""What a user can say to settle how a table is read."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from simplex._model.points import METRICS
from simplex.errors import InvalidProblem

COLUMN_ROLES = ("from", "to", "cost", "capacity", "minimum", "name", "supply", "demand", "balance", "ignore")

CHOICES = {
    "layout": ("transport", "network", "assignment"),
    "sign": ("supply", "demand"),
    "repeats": ("first", "sum"),
    "decimal": ("point", "comma"),
    "metric": METRICS,
}
_SWITCHES, _REPEATED = (
    ("maximize", "allow_shortage", "ignore_model"),
    ("sheet", "ranges", "forbidden", "no_limit"),
)


@dataclass(frozen=True)
class Options:
    """The keywords of `simplex.read` that bear on tables. docs/tables.md describes each."""

    maximize: bool = False
    allow_shortage: bool = False
    sheet: str | int | Sequence[str | int] = ()
    ranges: str | Sequence[str] = ()
    costs: str | None = None
    supply: str | None = None
    demand: str | None = None
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    layout: str | None = None
    sign: str | None = None
    repeats: str | None = None
    forbidden: str | float | Sequence[str | float] = ()
    no_limit: str | float | Sequence[str | float] = ()
    decimal: str | None = None
    delimiter: str | None = None
    metric: str | None = None
    ignore_model: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InvalidProblem(f'--{name} is {" or ".join(choices)}, not "{getattr(self, name)}".')
        for role in self.columns:
            if role not in COLUMN_ROLES:
                raise InvalidProblem(f'--column: "{role}" is not one of {", ".join(COLUMN_ROLES)}.')

    @property
    def names_tables(self) -> bool:
        """Whether these say where the tables are or what they hold, which a Solver model says for itself."""
        given = (self.ranges, self.costs, self.supply, self.demand, self.columns, self.layout, self.metric)
        return any((*given, self.sign, self.repeats, each(self.forbidden), each(self.no_limit)))

    def adding(self, line: str) -> "Options":
        """With more options, as they are typed on the command line."""
        words, options = shlex.split(line)[::-1], self
        while words:
            option, _, attached = words.pop().partition("=")
            name = {"--range": "ranges", "--column": "columns"}.get(option, option[2:].replace("-", "_"))
            value: Any = name in _SWITCHES or attached or words.pop()
            if name in _REPEATED:
                value = list(dict.fromkeys([*each(getattr(options, name)), value]))
            elif name == "columns":
                role, _, column = value.partition("=")
                known = each(options.columns.get(role, ()))
                value = {**options.columns, role: list(dict.fromkeys([*known, column]))}
            options = replace(options, **{name: value})
        return options


def each(given: object) -> list[str]:
    """An option that takes one value or several, as a list of texts."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(value).strip() for value in (given if several else [given])]  # type: ignore[attr-defined]
