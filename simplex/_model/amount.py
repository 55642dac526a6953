"""How much a partial plan ships. Its supplies and demands are then upper limits."""

import math
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from simplex._base import InvalidProblem
from simplex._model.problem import Problem
from simplex._numbers import Array, Exact, Numbers, nearest_float, ratio
from simplex._numbers.inputs import forbidding, read_numbers
from simplex._pickling.content import Content

MAX, ANY = "max", "any"

Amount = Exact | str | None

_Self = TypeVar("_Self", bound="Shipping")


class Shipping(Problem):
    """A problem with supplies and demands. Without an `amount`, all of them are to be met."""

    _derived = ("amount", "cost_limit")  # they are content only where there is an amount

    maximize: bool
    allow_shortage: bool
    amount: Amount = None
    """An exact number, "max" or "any"."""
    cost_limit: Exact | None = None
    """With "any", what is taken off the cost of each unit shipped, in the search for the best total."""

    def _content(self) -> Content:
        asked = {} if self.amount is None else {"amount": self.amount, "cost_limit": self.cost_limit}
        return super()._content() | asked

    @property
    def _places(self) -> int:
        raise NotImplementedError

    def _totals(self) -> tuple[Exact, Exact]:
        """All the supply, and all the demand."""
        raise NotImplementedError

    def _cut_of_one_side(self) -> Array:
        """The cut that holds the amount to the smaller total: no nodes if that is the supply, or all."""
        offered, wanted = self._totals()
        return np.arange(0 if offered <= wanted else self._places)

    def _asking(self: _Self, amount: Amount) -> _Self:
        """For another amount. All of one side makes an ordinary problem, which allows for the rest."""
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), amount=amount, cost_limit=None)
        if amount == min(self._totals()):
            vars(changed).update(amount=None, allow_surplus=True, allow_shortage=True)
        return changed


def read_amount(amount: Any, *masses: Numbers | None) -> Amount:
    """Beside masses that are exact, a float is read in their unit, so that 0.8 is eight tenths of them."""
    if amount is None or (isinstance(amount, str) and amount in (MAX, ANY)):
        return amount
    given = None if isinstance(amount, str | bool | np.bool_) else read_numbers(amount, "amount")
    if given is None or given.shape or given.item(()) < 0:
        raise InvalidProblem(f'amount is {amount!r}, but must be a number from 0 up, "max" or "any".')
    known = [each for each in masses if each is not None]
    if not given.epsilon or any(each.epsilon for each in known):
        return given.item(())
    unit = math.lcm(*(each.denominator for each in known))
    units = Fraction(given.item(()) * unit)
    if abs(units - round(units)) <= 2 * Fraction(given.epsilon) * units:
        return ratio(round(units), unit)
    return ratio(nearest_float(units), unit)


def read_pairs(amount: Any, cost_limit: Any, maximize: bool) -> tuple[Amount, Exact | None]:
    """An assignment's amount and limit. A limit that every cost is within asks for the most pairs."""
    pairs = read_amount(amount)
    if isinstance(pairs, Fraction):
        raise InvalidProblem(f"amount is {amount}, but must be a whole number of pairs.")
    if cost_limit is None:
        return pairs, None
    if pairs not in (None, ANY):
        raise InvalidProblem(
            f"cost_limit decides how many pairs are made, so it does not go with amount={amount!r}."
            " To rule pairs out, give them a cost of inf."
        )
    if isinstance(cost_limit, float | np.floating) and cost_limit == forbidding(maximize)[-1]:
        return MAX, None
    if isinstance(cost_limit, str) or (limit := read_numbers(cost_limit, "cost_limit")).shape:
        raise InvalidProblem(f"cost_limit is {cost_limit!r}, but must be one number.")
    return ANY, limit.item(())


def beside(value: Exact, others: Numbers) -> Numbers:
    """A vector of one number, which leaves the others floats when they are joined, if it can."""
    near = nearest_float(value)
    return Numbers(np.array([near])) if others.is_float and near == value else Numbers.of(value)
