"""Faults that an option would settle. No option is offered before it has been tried."""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from simplex.errors import InvalidProblem
from simplex.formats.tables.options import Options

Reading = TypeVar("Reading")

_MOST_TRIALS, _MOST_STEPS, _MOST_SHOWN = 80, 5, 12


class Offer(NamedTuple):
    """Options as they are typed, and words such as "if it marks a forbidden route".

    `instead` has other options to the same end, for where the first do not lead to a reading. A guess
    at what a table may be is not built on another offer.
    """

    options: str
    meaning: str = ""
    instead: tuple[str, ...] = ()
    is_guess: bool = False


class Doubt(InvalidProblem):
    def __init__(self, cause: str, offers: Iterable[Offer] = ()) -> None:
        super().__init__(cause)
        self.offers = list(offers)


class _Outcome(NamedTuple):
    """What stands in the way of a reading, and the whole sets of options that lead to one, if any do."""

    causes: list[str]
    ways: list[Offer]


class Trials(Generic[Reading]):
    def __init__(self, read: Callable[[Options], Reading]) -> None:
        self._read, self._left = read, _MOST_TRIALS

    def reading(self, options: Options) -> Reading:
        """Raises `InvalidProblem` with the offers that work, each with any further options that it needs."""
        try:
            return self._read(options)
        except Doubt as doubt:
            causes, ways = self._settled(doubt, options, _MOST_STEPS)
            raise InvalidProblem("\n".join(causes) + _advice(ways)) from None

    def _tried(self, options: Options, steps: int) -> _Outcome:
        self._left -= 1
        if self._left < 0 or not steps:
            return _Outcome([], [])
        try:
            self._read(options)
        except Doubt as doubt:
            return self._settled(doubt, options, steps - 1)
        except InvalidProblem as fault:
            return _Outcome([str(fault)], [])
        return _Outcome([], [Offer("")])

    def _settled(self, doubt: Doubt, options: Options, steps: int) -> _Outcome:
        """A later cause is named too, if it comes whichever offer is taken."""
        outcomes, ways = [], []
        for offer in (offer for offer in doubt.offers if steps == _MOST_STEPS or not offer.is_guess):
            found = _Outcome([], [])
            for words in dict.fromkeys((offer.options, *offer.instead)):
                changed = options.adding(words)
                if changed != options and (found := self._tried(changed, steps)).ways:
                    break
            outcomes.append(found)
            ways += [
                Offer(
                    f"{words} {more.options}".strip(),
                    " and ".join(filter(None, (offer.meaning, more.meaning))),
                )
                for more in found.ways
            ]
        later = [outcome.causes for outcome in outcomes if outcome.ways or not ways]
        shared = later[0] if later and all(causes == later[0] for causes in later) else []
        return _Outcome(list(dict.fromkeys([str(doubt), *shared])), ways)


def _advice(offers: list[Offer]) -> str:
    lines = [f"{offer.options} {offer.meaning}".strip() for offer in offers]
    if len(lines) <= 2:
        return f" Give {(', or ' if offers[0].meaning else ' or ').join(lines)}." if lines else ""
    more = [f"and {len(lines) - _MOST_SHOWN} more"] if len(lines) > _MOST_SHOWN else []
    return "\n  ".join([" Give one of these:", *lines[:_MOST_SHOWN], *more])
