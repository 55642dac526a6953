"""Matching the names in one table to those in another."""

import difflib
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import repeat

import numpy as np

from ettree._arrays import Array
from simplex.formats.tables.cells import identities, keys
from simplex.formats.tables.grid import Area, quoted


def first_places(same: list[str]) -> Array:
    """For each identity, where it first stands."""
    return np.arange(len(same)) if len(set(same)) == len(same) else Index(same).find(same)


def numbered(stem: str, count: int) -> list[str]:
    """The stem with 1, 2 and so on after it."""
    endings = "".join(f"@{number:02}\0" for number in range(100))
    hundreds = (endings.replace("@", f"{stem}{number}") for number in range(1, count // 100 + 1))
    return "".join([*(f"{stem}{number}\0" for number in range(1, 100)), *hundreds]).split("\0")[:count]


class Index:
    """Finds a name's first place by its exact spelling, or else by its key if only one name has that."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)

    @cached_property
    def _exact(self) -> dict[str, int]:
        return dict(zip(reversed(self.names), range(len(self.names) - 1, -1, -1), strict=True))

    @cached_property
    def _loose(self) -> dict[str, int]:
        loose = dict(zip(own := keys(list(self._exact)), self._exact.values(), strict=True))
        if len(loose) < len(own):
            for key, place in zip(own, self._exact.values(), strict=True):
                loose[key] = place if loose[key] == place else -1
        return loose

    def find(self, names: Sequence[str]) -> Array:
        """The place of each, or -1."""
        places = np.fromiter(map(self._exact.get, names, repeat(-1)), np.intp, len(names))
        if len(absent := np.flatnonzero(places < 0)):
            places[absent] = list(map(self._loose.get, keys([names[n] for n in absent.tolist()]), repeat(-1)))
        return places

    def get(self, name: str) -> int | None:
        place = self._exact[name] if name in self._exact else self._loose.get(keys([name])[0], -1)
        return None if place < 0 else place

    def covers(self, names: Sequence[str]) -> bool:
        return all(self.get(name) is not None for name in names[:1]) and bool((self.find(names) >= 0).all())

    def distinct(self) -> list[str]:
        """The first spelling of each name."""
        return [self.names[place] for place in dict.fromkeys(first_places(identities(self.names)).tolist())]

    def suggestion(self, name: str) -> str:
        close = difflib.get_close_matches(name, self.names[:10_000], n=1, cutoff=0.75)
        return f" Is {quoted(close[0])} meant?" if close else ""


def check_named(area: Area) -> None:
    if not (lengths := area.pick(area.grid.lengths)).all():
        raise area.cell(lengths.argmin()).error(
            "a name is missing. Add it; or, if this is no part of the table, leave it out with --range."
        )


def check_distinct(area: Area) -> None:
    check_named(area)
    first = first_places(names := area.texts)
    for place in np.flatnonzero(first != np.arange(len(names)))[:1]:
        raise area.cell(place).error(
            f"{quoted(names[place])} is also the name in {area.cell(first[place]).address}. Give each its "
            "own name; or, if these are separate tables, put an empty row and a title between them."
        )
