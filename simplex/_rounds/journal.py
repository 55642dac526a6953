"""Arrays that change in place, and can still be read as they were."""

import threading
from collections.abc import Callable

from simplex._numbers import Array

Columns = dict[str, Array]

_ENTRY = 40  # the memory of an entry in the log, beyond its values, counted in values
_lock = threading.Lock()  # an earlier state may be read on one thread while another writes


class Journal:
    """Writing takes amortised time for the values written, however many earlier states are still wanted."""

    def __init__(self, columns: Columns) -> None:
        self._turn_over(columns)

    def _turn_over(self, columns: Columns) -> None:
        """Go on in copies, and leave the arrays and their log to those who may still read them."""
        self.columns = _copied(columns)
        self._log: list[tuple[str, Array, Array]] = []
        self._room = sum(map(len, columns.values()))

    def write(self, name: str, index: Array, values: Array | bool) -> None:
        """`index` is kept, and must not change."""
        if self._room < 0:
            self._turn_over(self.columns)
        with _lock:
            self._log.append((name, index, self.columns[name][index]))
            self.columns[name][index] = values
        self._room -= len(index) + _ENTRY

    def mark(self) -> Callable[[], Columns]:
        """A function that gives copies of the arrays as they are now."""
        columns, log, length = self.columns, self._log, len(self._log)

        def read() -> Columns:
            with _lock:
                past, undone = _copied(columns), log[length:]
            for name, index, values in reversed(undone):
                past[name][index] = values
            return past

        return read


def _copied(columns: Columns) -> Columns:
    return {name: values.copy() for name, values in columns.items()}
