"""Running compiled code's own source as plain Python, with the meaning that Numba gives it.

Each function gets a twin with the same code object, so a debugger and coverage see it. The twin's globals
are twins too: arrays become views, and NumPy's integer types become casts that give Python's integers.
"""

import builtins
import functools
import math
from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ettree._compile.steps import Declaration, Function, Role, Traits
from ettree._compile.views import Undo, View, cast_to, unviewed, viewed


def _quiet(function: np.ufunc) -> Function:
    """NumPy's form of a function, which gives an infinity or NaN where Python's raises."""
    return lambda number, *rest: function(float(number), *rest).item()


_twins: dict[object, Any] = {
    **{kind: cast_to(np.dtype(kind)) for kind in np.sctypeDict.values() if np.dtype(kind).kind in "iu"},
    math.ldexp: _quiet(np.ldexp),
    math.log2: lambda number: math.log2(number) if number > 0 else _quiet(np.log2)(number),
    math.sqrt: _quiet(np.sqrt),
    np.sign: lambda number: np.sign(number).item(),
}
_namespaces: dict[int, "_Globals"] = {}


class _Globals(dict[str, Any]):
    def __init__(self, original: dict[str, Any]) -> None:
        super().__init__({name: value for name, value in original.items() if name.startswith("__")})
        self._original = original

    def __missing__(self, name: str) -> Any:
        found = self[name] = _twin(self._original[name]) if name in self._original else vars(builtins)[name]
        return found


class _Module:
    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        found = vars(self)[name] = _twin(getattr(self._module, name))
        return found


def _twin(value: Any) -> Any:
    if isinstance(value, ModuleType):
        return _Module(value)
    if isinstance(value, FunctionType) and value not in _twins:
        declaration = vars(value).get("declaration") or Declaration(Role.STEP, value, value)
        _twins[value] = _MAKERS.get(declaration.role, _with_twin_globals)(declaration.body)
    return _twins.get(value, value) if callable(value) else viewed(value, None)


def _with_twin_globals(function: Any) -> Function:
    namespace = _namespaces.setdefault(id(function.__globals__), _Globals(function.__globals__))
    cells = tuple(CellType(_twin(cell.cell_contents)) for cell in function.__closure__ or ())
    return FunctionType(function.__code__, namespace, function.__name__, function.__defaults__, cells)


def _routine(body: Function) -> Function:
    twin = _with_twin_globals(body)
    return lambda *arguments: int(twin(*arguments) or 0)


def _primitive(body: Function) -> Function:
    def call(*arguments: object) -> object:
        result = body(*arguments)
        return View(result, None) if type(result) is np.ndarray else result

    return call


def _variant(choose: Callable[[Traits], Function]) -> Function:
    @functools.cache
    def chosen(kind: type, dtype: np.dtype | None) -> Function:
        fields = getattr(kind, "_fields", ()) if dtype is None else dtype.names or ()
        return _twin(choose(Traits(kind, fields)))

    def call(first: Any, *rest: object) -> object:
        kind: type = type(first)
        return chosen(kind, first.dtype if kind is View else None)(first, *rest)

    return call


_MAKERS: dict[Role, Function] = {Role.ROUTINE: _routine, Role.PRIMITIVE: _primitive, Role.VARIANT: _variant}


def run(function: Function, arguments: tuple[object, ...], *, undoable: bool) -> Any:
    """Call a kernel or a routine. If that raises and is `undoable`, its arguments are as they were."""
    undo: Undo = []
    try:
        with np.errstate(all="ignore"):
            return unviewed(_twin(function)(*viewed(arguments, undo if undoable else None)))
    except BaseException:
        for array, index, value in reversed(undo):
            array[index] = value
        raise
