"""Where compiled kernels are kept. No Numba is loaded."""

import os
from collections.abc import Iterator
from pathlib import Path

from ettree._compile.steps import Function


def folders(function: Function) -> Iterator[Path]:
    """Best first. The later ones serve read-only installations."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "ettree")
    else:
        yield Path(function.__code__.co_filename).parent / "__pycache__"
    user = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    if os.path.isabs(user):
        yield Path(user, "ettree")


def file_name(function: Function, key: str) -> str:
    return f"{function.__module__}.{function.__name__}-{key}.kernel"


def seems_cached(function: Function) -> bool:
    """Whether it has been compiled before, though perhaps for other types or from other source."""
    try:
        return any(any(folder.glob(file_name(function, "*"))) for folder in folders(function))
    except OSError:
        return False
