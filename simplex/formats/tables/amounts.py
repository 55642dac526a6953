"""Supplies and demands that stand apart from the costs: lists of nodes, and bare vectors."""

import re
from collections.abc import Set
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from simplex.formats.tables import notation, vocabulary
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.context import Context
from simplex.formats.tables.extras import refuse_at_places, refuse_extras
from simplex.formats.tables.grid import Area, Grid, quoted
from simplex.formats.tables.notation import EMPTY, NUMBER
from simplex.formats.tables.numbers import rough_sum, to_decimal
from simplex.formats.tables.table import Table

ROLES = ("supply", "demand", "balance")


@dataclass(eq=False)
class Amounts:
    """One row or column of amounts, not yet read. `role` is None while nothing says what they are."""

    role: str | None
    cells: Area
    names: Area | None = None
    heading: str = ""
    may_repeat: bool = False
    """Whether a place's amount is copied onto each of its routes."""
    is_margin: bool = False
    """Whether they have the names of a matrix's rows or columns, in that order."""
    is_capacity: bool = False
    """Whether these may be limits on what passes through, at places that have routes into them."""

    @property
    def has_negatives(self) -> bool:
        forms = np.bincount(self.cells.pick(self.cells.grid.form)[self.cells.kinds == NUMBER]).nonzero()[0]
        return any(
            parts and parts.negative for parts in map(notation.take_apart, self.cells.grid.forms(forms))
        )

    @property
    def relation(self) -> str | None:
        """The sign, such as "<=", that most of them have on their left or above."""
        grid, rows, columns = self.cells.grid, self.cells.rows[:50], self.cells.columns[:50]
        for down, across in ((0, 1), (1, 0)):
            if (len(columns) if across else len(rows)) == 1 and rows[0] >= down and columns[0] >= across:
                texts = [grid.text(row - down, column - across) for row in rows for column in columns]
                if found := notation.RELATIONS.get(max(texts, key=texts.count)):
                    return found
        return None

    def where(self, keep: ArrayLike) -> "Amounts":
        return replace(self, cells=self.cells.where(keep), names=self.names and self.names.where(keep))

    def filled(self) -> "Amounts":
        is_filled = self.cells.kinds != EMPTY
        return self.where(is_filled) if is_filled.any() and not is_filled.all() else self

    def named(self, names: list[str]) -> "Amounts":
        return replace(self, names=Grid.of_names(self.cells.grid.file, names))


def note_units(supply: Amounts, demand: Amounts, context: Context) -> None:
    ours, theirs = vocabulary.units(supply.heading), vocabulary.units(demand.heading)
    is_scaled = any(re.search("000|thousand|million", unit) for unit in ours + theirs)
    if ours != theirs and ((ours and theirs) or is_scaled):
        one, other = (next(iter(units), "plain units") for units in (ours, theirs))
        context.notes.append(f"Units were not converted: supply is in {one}, demand in {other}.")


def hinted_role(table: Table) -> str | None:
    """What the words around a list say that it is."""
    above_names = "" if table.label_column is None else table.heading(table.label_column)
    hints = (table.title, table.grid.stem, above_names)
    return next(filter(None, map(vocabulary.amount_role, hints)), None)


def find_amounts(columns: Columns, context: Context, known: Set[str] = frozenset()) -> list[Amounts]:
    """The amounts in a table that has no costs. `known` are the identities of the names to expect."""
    table = columns.table
    found = _in_columns(columns, known) or _in_rows(table)
    return [_without_total(amounts, context) for amounts in found]


def _in_columns(columns: Columns, known: Set[str]) -> list[Amounts]:
    table = columns.table
    is_one_row = len(table.body.rows) == 1 and len(table.value_columns) > 1
    if is_one_row and not columns.stated and not any(map(vocabulary.is_bare, table.headings.values())):
        return []
    taken = {role: columns.take(role, _candidates(columns, role)) for role in ROLES}
    capacity = None
    if taken["supply"] is None and taken["balance"] is None:
        capacity = taken["supply"] = columns.take("supply", _capacity_as_supply(columns, taken["demand"]))
    found: dict[str | None, int] = {role: column for role, column in taken.items() if column is not None}
    if not found:
        figures = [column for role in ("cost", "minimum") for column in columns.having(role)]
        refuse_at_places(columns, [] if columns.having("amount") else figures)
        values = list(filter(columns.is_free, table.value_columns))
        is_bare_pair = (
            len(values) == 2 and table.heading_row is None and not table.labels and len(table.body.rows) > 1
        )
        column = columns.take(
            hinted_role(table) or "supply",
            columns.having("amount")
            or after_signs(columns, "<=", "=", ">=")
            or (values[-1:] if len(values) == 1 or is_bare_pair else []),
        )
        if column is None:
            return []
        if vocabulary.is_cost_at_source(table.title) and not table.heading(column):
            raise table.column(column).error(
                f"{quoted(table.title)} gives a cost for each place, and only routes have those. "
                "Fold it into the routes."
            )
        found = {hinted_role(table): column}
    amounts = [
        Amounts(
            role,
            table.column(column),
            _names_for(columns, column, known),
            table.heading(column),
            is_capacity=column == capacity,
        )
        for role, column in found.items()
    ]
    if len(amounts) > 1 or (amounts[0].names and "" in amounts[0].names.texts):
        amounts = [each.filled() for each in amounts]
    amounts = _split_by_kind(amounts[0], columns) if len(amounts) == 1 else amounts
    others = (column for role in ("cost", "capacity", "minimum") for column in columns.having(role))
    refuse_at_places(columns, sorted(filter(columns.is_free, others)))
    refuse_extras(columns, table.body.rows)
    columns.report_rest()
    return amounts


def after_signs(columns: Columns, *signs: str) -> list[int]:
    """The columns that only a sign on their left explains."""
    table = columns.table
    return [
        column
        for column in filter(columns.is_free, table.numeric_columns[:20])
        if not vocabulary.quantity_role(table.heading(column))
        and Amounts(None, table.column(column)).relation in signs
    ]


def _candidates(columns: Columns, role: str) -> list[int]:
    """Beside a quantity, "Order" is as likely to number the orders. "Net flow" is a plan's."""
    found = columns.having(role)
    if role == "balance" and (found + columns.having("supply") + columns.having("demand"))[1:]:
        found = [
            c
            for c in found
            if c in columns.stated or not vocabulary.mentions(columns.table.heading(c), vocabulary.FLOW)
        ]
    headings = [vocabulary.words(columns.table.heading(c)) for c in found if c not in columns.stated]
    return found + columns.having("amount") if ("order",) in headings else found


def _capacity_as_supply(columns: Columns, demand: int | None) -> list[int]:
    """A plant's capacity is its supply. In a list of customers or of all nodes it may be anything."""
    table = columns.table
    if hinted_role(table) == "demand" and demand is not None:
        return []
    capacities = columns.having("capacity")
    if demand is not None and Amounts("demand", table.column(demand)).has_negatives:
        return []
    return capacities


def _names_for(columns: Columns, amount: int, known: Set[str]) -> Area | None:
    table = columns.table
    stated = [column for column, role in columns.stated.items() if role == "name"]
    before = [column for column in table.body.columns if column < amount]
    if stated:
        column = stated[0]
    elif (
        len(before) > 2
        and vocabulary.heads_names(table.heading(before[-1]))
        and vocabulary.quantity_role(table.heading(before[-2]))
    ):
        column = before[-1]  # two lists side by side
    else:
        headed = [
            c for c, heading in sorted(table.telling_headings.items()) if vocabulary.heads_names(heading)
        ]
        found = headed if table.label_column is None else [*headed, table.label_column, *table.text_columns]
        found = [column for column in found if column < amount] or found
        if not (found := list(dict.fromkeys(found or filter(columns.is_free, before[:1])))):
            return None
        column = found[0]
        if len(found) > 1:  # a code and a name: the routes say which counts
            column = max(found, key=lambda own: len(known & set(table.column(own).places)))
    columns.take("name", [column])
    return table.column(column)


def _split_by_kind(amounts: Amounts, columns: Columns) -> list[Amounts]:
    """A column such as "Type" may say, row by row, whether an amount is a supply or a demand."""
    table = columns.table
    if amounts.has_negatives:
        return [amounts]
    for column in filter(columns.is_free, table.text_columns):
        cells = Area(table.grid, amounts.cells.rows, [column])
        kinds = cells.texts if len(cells.distinct[0]) <= 6 else []
        roles = list(map({text: vocabulary.amount_role(text) for text in set(kinds)}.get, kinds))
        if {"supply", "demand"} <= set(roles):
            for place, (role, text) in enumerate(zip(roles, amounts.cells.texts, strict=True)):
                if role is None and text.strip("0.,-"):
                    raise amounts.cells.cell(place).error(
                        f"{quoted(kinds[place])} does not say whether this is a supply or a demand. "
                        f"Write one of those words in {table.describe(column)}."
                    )
            columns.take("kind", [column])
            return [
                replace(amounts.where([role in (wanted, None) for role in roles]), role=wanted)
                for wanted in ("supply", "demand")
            ]
    return [amounts]


def _in_rows(table: Table) -> list[Amounts]:
    roles = table.margin_roles[0]
    rows = [row for row in table.body.rows if roles.get(row) in ROLES]
    if not table.value_columns or (not rows and len(table.body.rows) > 1):
        return []
    names = None if table.heading_row is None else Area(table.grid, [table.heading_row], table.value_columns)
    found = [
        Amounts(roles.get(row) or hinted_role(table), Area(table.grid, [row], table.value_columns), names)
        for row in rows or table.body.rows
    ]
    return [amounts.filled() for amounts in found] if len(found) > 1 else found


def _without_total(amounts: Amounts, context: Context) -> Amounts:
    names = amounts.names.texts if amounts.names else []
    if "subtotal" in "\n".join(names[:-1]).casefold():
        place = next(place for place, name in enumerate(names) if "subtotal" in name.casefold())
        raise amounts.cells.cell(place).error("this looks like a subtotal. Remove its row.")
    if len(names) < 2:
        return amounts
    is_last = not names[-1] or vocabulary.is_total(names[-1])
    if not is_last and not vocabulary.is_total(names[0]):
        return amounts
    place = len(names) - 1 if is_last else 0
    rest, last = amounts.where(np.arange(len(names)) != place), amounts.cells.cell(place)
    if NUMBER not in last.kinds:
        return rest
    whole, total = (
        to_decimal(context.numbers.amounts(last)[0]),
        rough_sum(context.numbers.amounts(rest.cells)),
    )
    if abs(total - whole) > abs(whole) / 10**6:
        if not is_last:  # a company of that name
            return amounts
        raise amounts.cells.cell(place).error(
            f"this looks like a total, but the amounts before it add up to "
            f"{total:f}. Correct it, or remove it."
        )
    return rest
