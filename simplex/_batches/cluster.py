"""A batch on a Dask cluster, with each large array sent once however many problems hold it.

The arrays that are new to a task become a task of their own. The scheduler keeps a task's definition, so,
unlike scattered data, it outlives any worker. Pickles refer to it by number, on the way out and on the way
back.

Each byte passes through the client and the scheduler, which have one thread for all workers. So arrays
travel in one block that Dask does not copy, and integers in the least type that holds them.
"""

import contextlib
import hashlib
import io
import pickle
import warnings
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from simplex._batches.jobs import Job, read_files
from simplex._numbers import Array
from simplex.errors import SimplexError

_LARGE_BYTES = 1 << 17  # sending a smaller array again takes less time than a task does
_SMALL_BYTES = 1 << 13  # a smaller one stays in the pickle
_KEPT_ARRAYS = 32  # the most recently used stay on the cluster
_LEAST_WORKERS, _BACKLOG = 16, 4  # tasks wait for each worker, and enough for a cluster that is still growing


class _Shared(NamedTuple):
    array: Array
    future: Any
    """Its result is a list of arrays."""
    place: int


_Packed = tuple[bytes, Array]
"""A pickle, and the bytes of its arrays, but for the small and the shared ones."""


class DaskPool:
    def __init__(self, client: Any, job: Job) -> None:
        self._client, self._job = client, job
        self.workers: int = sum(client.nthreads().values()) or _LEAST_WORKERS
        self.backlog = _BACKLOG * max(_LEAST_WORKERS, self.workers)
        self._shared: OrderedDict[str, _Shared] = OrderedDict()
        self._arrays_of: dict[str, list[Array]] = {}

    def submit(self, items: list[object]) -> Any:
        """Files are read here, since the workers may not see them."""
        keys = {_memory(shared.array): key for key, shared in self._shared.items()}
        used: dict[str, Array] = {}
        held = []  # or another array might come to lie at the address of one that is known

        def number(array: Array) -> int:
            if _memory(array) not in keys:
                keys[_memory(array)] = array.dtype.name + hashlib.sha256(array.data).hexdigest()
                held.append(array)
            used.setdefault(key := keys[_memory(array)], array)
            return list(used).index(key)

        packed = _Packer(number).pack((self._job, [read_files(item) for item in items]))
        shared = self._share(used)
        future = self._send(
            solve_packed, packed, [each.place for each in shared], *(each.future for each in shared)
        )
        self._arrays_of[future.key] = [each.array for each in shared]
        return future

    def collect(self, future: Any) -> Any:
        arrays = self._arrays_of.pop(future.key)
        with _blaming_the_cluster():
            packed = future.result()
        return _Unpacker(packed, arrays).load()

    def _share(self, used: dict[str, Array]) -> list[_Shared]:
        if new := {key: array for key, array in used.items() if key not in self._shared}:
            narrowed = (array.astype(_narrowest(array), copy=False) for array in new.values())
            future = self._send(_widened, [array.dtype for array in new.values()], *narrowed)
            self._shared |= {
                key: _Shared(array, future, place) for place, (key, array) in enumerate(new.items())
            }
        for key in used:
            self._shared.move_to_end(key)
        shared = [self._shared[key] for key in used]
        while len(self._shared) > _KEPT_ARRAYS:
            self._shared.popitem(last=False)
        return shared

    def _send(self, *call: Any) -> Any:
        with _blaming_the_cluster(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(*call, pure=False)


@contextlib.contextmanager
def _blaming_the_cluster() -> Iterator[None]:
    """A problem's own errors come back as results, so this one is a lost scheduler or a killed worker."""
    try:
        yield
    except Exception as error:
        raise SimplexError(f"The cluster gave no result. {type(error).__name__}: {error}") from error


def _widened(dtypes: list[np.dtype], *arrays: Array) -> list[Array]:
    return [np.require(array, dtype, ["C", "A", "W"]) for dtype, array in zip(dtypes, arrays, strict=True)]


def solve_packed(packed: _Packed, places: list[int], *lists: list[Array]) -> _Packed:
    """Runs on a worker. The result refers to the arrays that the client has, instead of carrying them."""
    arrays = [each[place] for place, each in zip(places, lists, strict=True)]
    job, items = _Unpacker(packed, arrays).load()
    numbers = {_memory(array): number for number, array in enumerate(arrays)}
    return _Packer(lambda array: numbers.get(_memory(array))).pack(job(items))


def _memory(array: Array) -> tuple[object, ...]:
    return array.ctypes.data, array.nbytes, array.dtype


def _narrowest(array: Array) -> np.dtype:
    if array.dtype.kind != "i":
        return array.dtype
    bits = int(np.bitwise_or.reduce(array, None))  # one pass does, unless some are negative
    size = (bits if bits >= 0 else max(int(array.max()), ~int(array.min()))).bit_length() // 8
    return np.dtype(f"i{1 << size.bit_length()}")


class _Packer(cloudpickle.Pickler):
    """It leaves out the large arrays that have a number."""

    def __init__(self, number: Callable[[Array], int | None]) -> None:
        self._file, self._number, self._size = io.BytesIO(), number, 0
        self._placed: dict[int, tuple[Array, np.dtype, int]] = {}
        super().__init__(self._file, pickle.HIGHEST_PROTOCOL)

    def persistent_id(self, part: object) -> tuple[object, ...] | None:
        if type(part) is not np.ndarray or part.nbytes < _SMALL_BYTES:
            return None
        if not (part.flags.c_contiguous and part.dtype.kind in "biuf"):
            return None
        if part.nbytes >= _LARGE_BYTES and (found := self._number(part)) is not None:
            return found, part.shape
        if id(part) not in self._placed:
            self._placed[id(part)] = part, (narrow := _narrowest(part)), self._size
            self._size += part.size * narrow.itemsize + 15 & -16
        _, narrow, start = self._placed[id(part)]
        return start, part.shape, narrow.str, part.dtype.str

    def pack(self, value: object) -> _Packed:
        self.dump(value)
        block = np.zeros(self._size, np.uint8)
        for array, narrow, start in self._placed.values():
            np.ndarray(array.shape, narrow, block, start)[...] = array
        return self._file.getvalue(), block


class _Unpacker(pickle.Unpickler):
    def __init__(self, packed: _Packed, shared: list[Array]) -> None:
        super().__init__(io.BytesIO(packed[0]))
        self._block, self._shared = packed[1], shared
        self._loaded: dict[int, Array] = {}

    def persistent_load(self, reference: tuple[Any, ...]) -> Array:
        place, shape, *dtypes = reference
        if not dtypes:
            return self._shared[place].reshape(shape)
        if place not in self._loaded:
            self._loaded[place] = np.ndarray(shape, dtypes[0], self._block, place).astype(dtypes[1])
        return self._loaded[place]
