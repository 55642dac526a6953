"""A batch on a Dask cluster, with each large array sent once however many problems hold it.

Such an array becomes a task of its own. The scheduler keeps a task's definition, so, unlike scattered
data, it outlives any worker. Pickles refer to it by number, on the way out and on the way back.
"""

import contextlib
import hashlib
import io
import pickle
import secrets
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
_LEAST_WORKERS = 16  # enough work waits for a cluster that is still growing


class _Shared(NamedTuple):
    array: Array
    future: Any


class DaskPool:
    def __init__(self, client: Any, job: Job) -> None:
        self._client, self._job = client, job
        self._workers = max(_LEAST_WORKERS, sum(client.nthreads().values()))
        self._batch = secrets.token_hex(8)
        self._shared: OrderedDict[str, _Shared] = OrderedDict()
        self._arrays_of: dict[str, list[Array]] = {}

    def workers(self) -> int:
        return self._workers

    def submit(self, item: object) -> Any:
        """Files are read here, since the workers may not see them."""
        used: list[_Shared] = []

        def number(array: Array) -> int:
            used.append(self._share(array))
            return len(used) - 1

        packed = _pack((self._job, read_files(item)), number)
        future = self._send(solve_packed, packed, *(shared.future for shared in used), pure=False)
        self._arrays_of[future.key] = [shared.array for shared in used]
        return future

    def collect(self, future: Any) -> Any:
        arrays = self._arrays_of.pop(future.key)
        with _blaming_the_cluster():
            packed = future.result()
        return _unpack(packed, arrays)

    def _share(self, array: Array) -> _Shared:
        known = (key for key, shared in self._shared.items() if _memory(shared.array) == _memory(array))
        key = (
            next(known, None)
            or f"array-{self._batch}{array.dtype.name}{hashlib.sha256(array.data).hexdigest()}"
        )
        if key not in self._shared:
            self._shared[key] = _Shared(array, self._send(np.require, array, None, "CAW", key=key))
            if len(self._shared) > _KEPT_ARRAYS:
                self._shared.popitem(last=False)
        self._shared.move_to_end(key)
        return self._shared[key]

    def _send(self, *call: Any, **options: Any) -> Any:
        with _blaming_the_cluster(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(*call, **options)


@contextlib.contextmanager
def _blaming_the_cluster() -> Iterator[None]:
    """A problem's own errors come back as results, so this one is a lost scheduler or a killed worker."""
    try:
        yield
    except Exception as error:
        raise SimplexError(f"The cluster gave no result. {type(error).__name__}: {error}") from error


def solve_packed(packed: bytes, *arrays: Array) -> bytes:
    """Runs on a worker. The result refers to the arrays that the client has, instead of carrying them."""
    job, item = _unpack(packed, list(arrays))
    numbers = {_memory(array): number for number, array in enumerate(arrays)}
    return _pack(job(item), lambda array: numbers.get(_memory(array)))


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
