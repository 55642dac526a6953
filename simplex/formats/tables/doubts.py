"""Faults that an option would settle. No option is offered before it has been tried."""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from simplex.errors import InvalidProblem
from simplex.formats.tables.options import Options

Reading = TypeVar("Reading")

_MOST_TRIALS, _MOST_STEPS, _MOST_SHOWN = 80, 5, 12


class Offer(NamedTuple):
    """Options as they are typed, and words such as "if it marks a forbidden route".

    `instead` has other options to the same end, for where the first do not lead to a reading.
    """

    options: str
    meaning: str = ""
    instead: tuple[str, ...] = ()


class Doubt(InvalidProblem):
    def __init__(self, cause: str, offers: Iterable[Offer] = ()) -> None:
        super().__init__(cause)
        self.offers = list(offers)


class _Dead(NamedTuple):
    """What stops the reading, whatever is offered."""

    fault: str


class Trials(Generic[Reading]):
    def __init__(self, read: Callable[[Options], Reading]) -> None:
        self._read, self._left = read, _MOST_TRIALS

    def reading(self, options: Options) -> Reading:
        """Raises `InvalidProblem` with the offers that lead to a reading, at once or after more answers."""
        try:
            return self._read(options)
        except Doubt as doubt:
            found = self._questions(doubt, options, _MOST_STEPS)
            raise InvalidProblem(found.fault if isinstance(found, _Dead) else "\n".join(found)) from None

    def _tried(self, options: Options, steps: int) -> list[str] | _Dead:
        """The questions that remain."""
        self._left -= 1
        if self._left < 0 or not steps:
            return _Dead("")
        try:
            self._read(options)
        except Doubt as doubt:
            return self._questions(doubt, options, steps - 1)
        except InvalidProblem as fault:
            return _Dead(str(fault))
        return []

    def _questions(self, doubt: Doubt, options: Options, steps: int) -> list[str] | _Dead:
        good: dict[Offer, list[str]] = {}
        faults = []
        for offer in doubt.offers:
            for words in dict.fromkeys((offer.options, *offer.instead)):
                changed = options.adding(words)
                found = _Dead("") if changed == options else self._tried(changed, steps)
                if not isinstance(found, _Dead):
                    good[offer._replace(options=words)] = found
                    break
                faults.append(found.fault)
        if not good:
            is_plain = len(set(faults)) == 1 and faults[0] and not faults[0].startswith(str(doubt))
            return _Dead(f"{doubt}\n{faults[0]}" if is_plain else str(doubt))
        later = min(good.values(), key=len)
        return [
            f"{doubt} {_advice(list(good))}",
            *(later if all(each == later for each in good.values()) else []),
        ]


def _advice(offers: list[Offer]) -> str:
    lines = [f"{offer.options} {offer.meaning}".strip() for offer in offers]
    if len(lines) <= 2:
        return f"Give {(', or ' if offers[0].meaning else ' or ').join(lines)}."
    more = [f"and {len(lines) - _MOST_SHOWN} more"] if len(lines) > _MOST_SHOWN else []
    return "\n  ".join(["Give one of these:", *lines[:_MOST_SHOWN], *more])
