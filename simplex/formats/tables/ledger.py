"""Amounts once they are read: a number for each place."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simplex.formats.tables.amounts import Amounts
from simplex.formats.tables.cells import identities
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import quoted
from simplex.formats.tables.names import Index, check_named, first_places
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.numbers import Values, joined, summed, to_decimal


@dataclass(eq=False)
class Ledger:
    names: list[str]
    values: Values
    lists: list[Amounts]

    @cached_property
    def index(self) -> Index:
        return Index(self.names)

    @cached_property
    def active(self) -> set[str]:
        """The places whose amount is not 0."""
        return set(identities(self.where(self.values != 0).names))

    @property
    def origin(self) -> str:
        return " and ".join(amounts.cells.name for amounts in self.lists)

    def where(self, keep: Values) -> "Ledger":
        places = np.flatnonzero(keep)
        if len(places) == len(self.names):
            return self
        return replace(
            self, names=[self.names[place] for place in places.tolist()], values=self.values[places]
        )

    def negated(self) -> "Ledger":
        return replace(self, values=0 - self.values)


def added(*ledgers: Ledger) -> Ledger:
    if len(ledgers) == 1:
        return ledgers[0]
    names = [name for ledger in ledgers for name in ledger.names]
    first = first_places(identities(names))
    values = summed(first, joined([ledger.values for ledger in ledgers]), len(names))
    lists = [amounts for ledger in ledgers for amounts in ledger.lists]
    return Ledger(names, values, lists).where(first == np.arange(len(names)))


def read_ledger(amounts: Amounts, context: Context, relays: frozenset[str] = frozenset()) -> Ledger:
    """Only `relays`, the places that goods may pass through, may lack their amount."""
    assert amounts.names is not None
    check_named(amounts.names)
    cells, values = amounts.cells, context.numbers.amounts(amounts.cells)
    if amounts.is_margin:
        names, own, leaders = amounts.names.texts, np.arange(cells.size), np.arange(cells.size)
    else:
        (names, own), leaders = amounts.names.distinct, first_places(amounts.names.places)
    for row in np.flatnonzero(cells.kinds != NUMBER).tolist():
        if identities([names[own[row]]])[0] not in relays:
            raise cells.cell(row).error(f"the {amounts.role} is missing. Write 0 if there is none.")
    place, first = leaders[own], np.empty(len(names), np.intp)
    is_copy = _merged_copies(amounts, place, values)
    if amounts.is_margin and values.dtype != object:  # each place comes once
        return Ledger(names, values + 0.0, [amounts])
    first[place[::-1]] = np.arange(len(place))[::-1]
    is_later = (first[place] != np.arange(len(place))) & ~is_copy
    if context.options.repeats is None:
        for row in np.flatnonzero(is_later & ((values != values[first[place]]) | (not amounts.may_repeat)))[
            :1
        ]:
            earlier = first[place[row]]
            raise cells.cell(row).error(
                f"the {amounts.role} of {quoted(names[own[row]])} is {to_decimal(values[row]):f} here and "
                f"{to_decimal(values[earlier]):f} in {cells.cell(earlier).address}. Correct the table.",
                Offer("--repeats first", "to take the first of each name's amounts"),
                Offer("--repeats sum", "to add them"),
            )
    counts = ~is_copy if context.options.repeats == "sum" else ~is_copy & ~is_later
    ledger = Ledger(names, summed(place[counts], values[counts], len(names)), [amounts])
    return ledger.where(leaders == np.arange(len(names)))


def _merged_copies(amounts: Amounts, place: Values, values: Values) -> Values:
    """A merged cell holds its amount once. Over several places, it does not say how they share it."""
    starts = amounts.cells.cells.starts
    is_copy = np.r_[False, starts[1:] == starts[:-1]] & (values != 0)
    for row in np.flatnonzero(is_copy & (place != np.roll(place, 1)))[:1]:
        raise amounts.cells.where(starts == starts[row]).error(
            f"one {amounts.role} is merged over several places. Give each its own; or, if they share it, "
            "add a place that has it, with a route of cost 0 for each of them."
        )
    return is_copy


def gathered(ledgers: list[Ledger], context: Context) -> Ledger:
    """The lists of one role, which must be about different places."""
    whole = added(*(_unsigned(ledger, context) for ledger in ledgers))
    first, last = whole.lists[0], whole.lists[-1]
    if len(whole.names) < sum(len(ledger.names) for ledger in ledgers):
        raise last.cells.error(
            f"these are a second list of {first.role}, beside {first.cells.name}. Remove one, or leave it "
            "out with --range."
        )
    for amounts in whole.lists:
        context.found(amounts.role or "", amounts.cells)
    return whole


def _unsigned(ledger: Ledger, context: Context) -> Ledger:
    """Amounts that may not be negative, unless all demands are and `--sign supply` says so."""
    if not (ledger.values < 0).any():
        return ledger
    (amounts,) = ledger.lists
    are_negated = amounts.role == "demand" and not (ledger.values > 0).any()
    if are_negated and context.options.sign == "supply":
        return ledger.negated()
    cell = amounts.cells.cell((context.numbers.amounts(amounts.cells) < 0).argmax())
    offers = [Offer("--sign supply", "if demands are written as negative supplies")] * are_negated
    raise cell.error(f"the {amounts.role} {cell.texts[0]} is negative.", *offers)
