"""Arrays and records as compiled code sees them, for the same source run as plain Python.

Numba widens what it reads to 64 bits and cuts down what it writes, where NumPy's scalars would keep their own
width. A view reads Python's numbers instead. It also counts the work, and can take its writes back.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ettree._arrays import Array

Undo = list[tuple[Array, Any, Any]]
"""For each write, the array, the index and what was there."""


class Spent(Exception):
    """Plain Python has done as much work as it may."""


class _Meter:
    done = 0
    """The reads and writes of all threads so far."""
    limit: float = math.inf


meter = _Meter()


class Cast:
    """Stands for an integer type of NumPy's, as a function and as a dtype."""

    def __init__(self, dtype: np.dtype) -> None:
        self.dtype = dtype
        self._mask, self._least = 2 ** (8 * dtype.itemsize) - 1, int(np.iinfo(dtype).min)
        self._wraps = dtype == np.uint64  # the one type whose arithmetic compiled code lets wrap round

    def __call__(self, number: Any) -> Any:
        number = (int(number) - self._least & self._mask) + self._least
        return np.uint64(number) if self._wraps else number


cast_to = functools.cache(Cast)


class View:
    __slots__ = ("_array", "_cast", "_read", "_undo")

    def __init__(self, array: Array, undo: Undo | None) -> None:
        self._array, self._undo = array, undo
        self._cast = cast_to(array.dtype) if array.dtype.kind in "iu" else None
        self._read: Any = array.item
        if array.dtype.names:
            columns = [View(array[name], undo) for name in array.dtype.names]
            self._read = functools.partial(_record_class(array.dtype.names), columns)
        elif array.ndim > 1 or array.dtype == np.uint64:
            self._read = lambda index: viewed(array[index], undo)

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self._array)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._array, dtype) if copy else np.asarray(self._array, dtype)

    def __getitem__(self, index: Any) -> Any:
        meter.done += 1
        if meter.done > meter.limit:
            raise Spent
        return View(self._array[index], self._undo) if isinstance(index, (slice, str)) else self._read(index)

    def __setitem__(self, index: Any, value: Any) -> None:
        meter.done += 1
        array, is_range = self._array, type(index) is slice
        if self._undo is not None:
            self._undo.append((array, index, array[index].copy() if is_range else array.item(index)))
        array[index] = value if is_range or self._cast is None else self._cast(value)

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._array, name)
        if callable(found):
            return lambda *arguments: viewed(found(*arguments), self._undo)
        return viewed(found, self._undo)


class Record:
    __slots__ = ("_columns", "_index")
    _fields: tuple[str, ...]

    def __init__(self, columns: list[View], index: int) -> None:
        self._columns, self._index = columns, index

    def __getitem__(self, field: str) -> Any:
        return getattr(self, field)


@functools.cache
def _record_class(fields: tuple[str, ...]) -> type[Record]:
    def field(column: int) -> property:
        def write(record: Record, value: Any) -> None:
            record._columns[column][record._index] = value

        return property(lambda record: record._columns[column]._read(record._index), write)

    members = {name: field(column) for column, name in enumerate(fields)}
    return type("Record", (Record,), {"__slots__": (), "_fields": fields, **members})


def viewed(value: Any, undo: Undo | None) -> Any:
    if isinstance(value, np.ndarray):
        return View(np.asarray(value), undo)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [viewed(each, undo) for each in value])
    return value.item() if isinstance(value, np.generic) and type(value) is not np.uint64 else value


def unviewed(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(unviewed, value))
    return np.asarray(value) if isinstance(value, View) else viewed(value, None)
