"""A disk cache for compiled kernels, keyed by all the source that goes into them.

Numba's own cache misses an edit to a callee in another file, and its shared index can be corrupted
by two processes that compile at once. Here each compiled signature is one file, written atomically
and named by a digest of its sources, its argument types, the processor and the tool versions.
"""

import contextlib
import functools
import hashlib
import logging
import pickle
import re
import secrets
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numba
import numpy as np
from numba.core.base import BaseContext
from numba.core.codegen import Codegen
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from ettree import _stopwatch
from ettree._compile.folders import file_name, folders

log = logging.getLogger("ettree.compile")

_FROM_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def _source(module: str) -> str:
    loader = getattr(sys.modules[module], "__loader__", None)
    try:
        return loader.get_source(module) or ""  # type: ignore[union-attr]
    except (AttributeError, ImportError, OSError):
        return ""


def _imports(module: str) -> Iterator[str]:
    """The modules of ettree, or of `module`'s own package, that it imports at its top level."""
    for origin, names in _FROM_IMPORT.findall(_source(module)):
        if origin.partition(".")[0] in ("ettree", module.partition(".")[0]):
            for name in re.findall(r"\w+", re.sub(r"\bas \w+|#.*", "", names)):
                yield f"{origin}.{name}" if f"{origin}.{name}" in sys.modules else origin


@functools.cache
def source_digest(module: str) -> str:
    """A digest of a module's source and of all that it imports, directly or not."""
    found, pending = {module}, [module]
    while pending:
        fresh = set(_imports(pending.pop())) - found
        found |= fresh
        pending += fresh
    return _digest([_source(name) for name in sorted(found)])


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]


class KernelCache:
    """What a Numba dispatcher asks of its cache. With nowhere to write, kernels compile on each run."""

    cache_path = None

    def __init__(self, function: Callable[..., object], for_python: bool, compiler: str) -> None:
        """`compiler` is the module whose source, with its imports, goes into every kernel."""
        self._function, self._for_python, self._compiler = function, for_python, compiler
        self._missed_at = 0.0

    def _paths(self, signature: object, codegen: Codegen) -> list[Path]:
        module = self._function.__module__
        if not _source(module):
            return []
        tools = (
            source_digest(self._compiler),
            sys.version,
            numba.__version__,
            np.__version__,
            codegen.magic_tuple(),
        )
        key = _digest(
            (source_digest(module), str(signature), self._for_python, tools, numba.config.BOUNDSCHECK)
        )
        return [folder / file_name(self._function, key) for folder in folders(self._function)]

    def load_overload(self, signature: object, context: BaseContext) -> CompileResult | None:
        for path in self._paths(signature, context.codegen()):
            with contextlib.suppress(OSError):
                stored = path.read_bytes()
                checksum, payload = stored[:32], stored[32:]
                if checksum == hashlib.sha256(payload).digest():
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        log.info("compiling %s.%s", self._function.__module__, self._function.__name__)
        self._missed_at = _stopwatch.now()
        return None

    def save_overload(self, signature: object, result: CompileResult) -> None:
        _stopwatch.rewind(self._missed_at)
        if result.library.has_dynamic_globals:
            log.warning("%s holds run-time addresses and cannot be cached", self._function.__name__)
            return
        payload = dumps(result._reduce())
        for path in self._paths(signature, result.codegen):
            draft = path.with_suffix(
                f".{secrets.token_hex(8)}"
            )  # `tempfile` hangs where Windows denies access
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
                return
            except OSError:
                with contextlib.suppress(OSError):
                    draft.unlink()
