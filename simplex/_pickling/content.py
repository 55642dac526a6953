"""Pickles that hold an object's content under public names, with a version, and nothing of its layout."""

from functools import cached_property
from typing import Any, ClassVar

from simplex._base import SimplexError

VERSION = 2

Content = dict[str, Any]


class Pickled:
    """Attributes that a user or a subclass has added are kept beside the content. Cached ones are not."""

    _stored: ClassVar[tuple[str, ...]] = ()
    """The public attributes that are content as they stand."""
    _derived: ClassVar[tuple[str, ...]] = ()
    """The attributes that `_restore` makes."""

    def _content(self) -> Content:
        return {name: getattr(self, name) for name in self._stored}

    def _restore(self, content: Content) -> None:
        vars(self).update(content)

    def _added(self, attributes: Content, content: Content) -> Content:
        cached = {name for name in attributes if isinstance(getattr(type(self), name, None), cached_property)}
        return {
            name: attributes[name] for name in attributes if name not in {*content, *self._derived, *cached}
        }

    def __getstate__(self) -> Content:
        content = self._content()
        return {"version": VERSION, "content": content, "added": self._added(vars(self), content)}

    def __setstate__(self, state: Content | None, /) -> None:
        assert state is not None
        if (version := state.get("version", 1)) == 1:
            from simplex._pickling.version1 import upgrade

            content, rest = upgrade(type(self), state.get("attributes", state), self._stored)
            state = {"content": content, "added": self._added(rest, content)}
        elif version != VERSION:
            raise SimplexError(
                f"This {type(self).__name__} was pickled by another version of ettree, in format {version}. "
                f"This one reads formats up to {VERSION}. Upgrade ettree."
            )
        self._restore(dict(state["content"]))
        vars(self).update(state["added"])
