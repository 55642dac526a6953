"""What is done with one item of a batch."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from simplex._api.solving import solve


@dataclass(frozen=True)
class Job:
    """What is done with each item of a batch."""

    options: dict[str, Any]
    extract: Callable[[Any], Any] | None = None

    def __call__(self, items: Iterable[object]) -> list[object]:
        return [self._result(item) for item in items]

    def _result(self, item: object) -> object:
        try:
            solution = solve(item() if callable(item) else read_files(item), **self.options)
            return solution if self.extract is None else self.extract(solution)
        except Exception as error:
            return error


class Files(NamedTuple):
    """An item of a batch: the arguments of `simplex.read`."""

    paths: tuple[str, ...]
    options: dict[str, Any]


def read_files(item: object) -> Any:
    """The problem in an item's files, or the item itself if it names none."""
    if not isinstance(item, Files | str | os.PathLike):
        return item
    from simplex.formats.reader import read  # a batch of problems starts sooner without the readers

    return read(*item.paths, **item.options) if isinstance(item, Files) else read(item)
