"""The types of the arrays and records that compiled code works on."""

from collections.abc import Iterator
from typing import Annotated, Any, Protocol, TypeVar, get_args, overload

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Of a dtype that depends on the data."""
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Unsigned = NDArray[np.uint32]

Complex128 = Annotated[complex, np.complex128]
Float64 = Annotated[float, np.float64]
Int32 = Annotated[int, np.int32]
Int64 = Annotated[int, np.int64]
UInt32 = Annotated[int, np.uint32]
UInt64 = Annotated[int, np.uint64]

Record = TypeVar("Record", covariant=True)


class Records(Protocol[Record]):
    """A structured array. Compiled code reads a record's fields as attributes, and Python by name."""

    @property
    def dtype(self) -> np.dtype[np.void]: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Record]: ...
    @overload
    def __getitem__(self, index: int | np.integer, /) -> Record: ...
    @overload
    def __getitem__(self, field: str, /) -> Array: ...
    def __setitem__(self, index: int, fields: tuple[object, ...], /) -> None: ...


def dtype_of(record: type, without: str = "") -> np.dtype[np.void]:
    """The dtype for a class that lists its fields, each as one of the annotated types above."""
    fields = [(name, get_args(kind)[1]) for name, kind in record.__annotations__.items() if name != without]
    return np.dtype(fields, align=True)
