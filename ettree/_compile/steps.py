"""The decorators for functions that only compiled code calls, and the list of all that were declared.

- `step`: it gets no wrapper for Python, which spares compiling one.
- `inline`: a `step` that is always folded into its caller. For short, hot functions.
- `by_class`, `by_field`, `by_number`: a *variant*, whose body is chosen by the type of its first argument.

Reference counting is off, so NumPy's functions cannot allocate, and an array is returned only within a tuple.
"""

import enum
import threading
from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeVar

Function = Callable[..., Any]
F = TypeVar("F", bound=Function)


class Role(enum.Enum):
    STEP = enum.auto()
    INLINE = enum.auto()
    VARIANT = enum.auto()
    KERNEL = enum.auto()
    ROUTINE = enum.auto()
    PRIMITIVE = enum.auto()


class Traits(NamedTuple):
    """What a variant may know of a type."""

    kind: type
    fields: Collection[str]


class Declaration(NamedTuple):
    role: Role
    name: Function
    """What callers refer to."""
    body: Function
    """Of a variant, the function that chooses one for some `Traits`."""


_waiting: list[Declaration] = []
_take: Callable[[Declaration], None] = _waiting.append
_lock = threading.Lock()


def declare(role: Role, name: F, body: Function) -> F:
    vars(name)["declaration"] = declaration = Declaration(role, name, body)
    with _lock:
        _take(declaration)
    return name


def hand_over(take: Callable[[Declaration], None]) -> None:
    """Give the compiler all declarations, past and future."""
    global _take
    with _lock:
        _take = take
        while _waiting:
            take(_waiting.pop())


def step(function: F) -> F:
    return declare(Role.STEP, function, function)


def inline(function: F) -> F:
    return declare(Role.INLINE, function, function)


def primitive(function: F) -> F:
    """An operation that `native` has machine code for. Its body says the same in Python."""
    return declare(Role.PRIMITIVE, function, function)


def _variant(choose: Callable[[Traits], Function]) -> Function:
    def stand_in(*arguments: object) -> object:
        raise TypeError("Only compiled code may call a variant.")

    return declare(Role.VARIANT, stand_in, choose)


def by_class(choose: Callable[[type], Function]) -> Function:
    """A variant that goes by the class of its first argument, a named tuple."""
    return _variant(lambda first: choose(first.kind))


def by_field(field: str, present: Function, absent: Function) -> Function:
    """A variant that goes by whether its first argument, a record, records or a named tuple, has a field."""
    return _variant(lambda first: present if field in first.fields else absent)


def by_number(integer: Function, real: Function) -> Function:
    """A variant with one body for integers and one for floats, chosen by its first argument."""
    return _variant(lambda first: real if first.kind is float else integer)
