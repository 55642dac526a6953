"""Copies and pickles that hold a structure's content, with a version, and nothing of its layout."""

import copy
import pickle
from contextlib import AbstractContextManager
from typing import Any, TypeVar

_VERSION = 1

Content = dict[str, Any]

Self = TypeVar("Self", bound="Pickled")


class Pickled:
    _lock: AbstractContextManager[bool]

    def _content(self) -> Content:
        """Plain lists and numbers from which `_restore` makes an equal structure."""
        raise NotImplementedError

    def _restore(self, content: Content) -> None:
        type(self).__init__(self, **content)

    def __getstate__(self) -> Content:
        with self._lock:
            return {"version": _VERSION, **self._content()}

    def __setstate__(self, state: Content) -> None:
        content = dict(state)
        if (version := content.pop("version", None)) != _VERSION:
            raise pickle.UnpicklingError(
                f"This {type(self).__name__} was saved in format {version}, and this release of ettree "
                f"reads format {_VERSION}. Upgrade ettree."
            )
        self._restore(content)

    def copy(self: Self) -> Self:
        """An independent structure with the same content."""
        return copy.copy(self)
