"""A batch on a Dask cluster, with each large array sent once however many problems hold it.

The arrays that are new to a task become a task of their own. The scheduler keeps a task's definition, so,
unlike scattered data, it outlives any worker. Pickles refer to it by number, on the way out and on the way
back.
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
_KEPT_ARRAYS = 32  # the most recently used stay on the cluster
_LEAST_WORKERS, _BACKLOG = 16, 4  # tasks wait for each worker, and enough for a cluster that is still growing


class _Shared(NamedTuple):
    array: Array
    future: Any
    """Its result is a list of arrays."""
    place: int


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

        packed = _pack((self._job, [read_files(item) for item in items]), number)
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
        return _unpack(packed, arrays)

    def _share(self, used: dict[str, Array]) -> list[_Shared]:
        if new := {key: array for key, array in used.items() if key not in self._shared}:
            future = self._send(_writable, *new.values())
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


def _writable(*arrays: Array) -> list[Array]:
    return [np.require(array, None, ["C", "A", "W"]) for array in arrays]


def solve_packed(packed: bytes, places: list[int], *lists: list[Array]) -> bytes:
    """Runs on a worker. The result refers to the arrays that the client has, instead of carrying them."""
    arrays = [each[place] for place, each in zip(places, lists, strict=True)]
    job, items = _unpack(packed, arrays)
    numbers = {_memory(array): number for number, array in enumerate(arrays)}
    return _pack(job(items), lambda array: numbers.get(_memory(array)))


def _memory(array: Array) -> tuple[object, ...]:
    return array.ctypes.data, array.nbytes, array.dtype


def _pack(value: object, number: Callable[[Array], int | None]) -> bytes:
    """Pickle a value, leaving out the large arrays that have a number."""

    class Pickler(cloudpickle.Pickler):
        def persistent_id(self, part: object) -> tuple[int, tuple[int, ...]] | None:
            if type(part) is not np.ndarray or part.nbytes < _LARGE_BYTES:
                return None
            found = number(part) if part.flags.c_contiguous and part.dtype.kind in "biuf" else None
            return None if found is None else (found, part.shape)

    file = io.BytesIO()
    Pickler(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return file.getvalue()


def _unpack(packed: bytes, arrays: list[Array]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, reference: tuple[int, tuple[int, ...]]) -> Array:
            number, shape = reference
            return arrays[number].reshape(shape)

    return Unpickler(io.BytesIO(packed)).load()
