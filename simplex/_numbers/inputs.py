"""From whatever a caller passes to checked arrays. No value is rounded, and no input is changed."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from simplex._base import InvalidProblem
from simplex._numbers import (
    INT64_MAX,
    MANTISSA_BITS,
    Array,
    Numbers,
    Real,
    aligned,
    for_kernels,
    magnitude,
    narrowed,
    widened,
)
from simplex.limits import MAX_ARCS, MAX_DIGITS, MAX_NODES, check_size

_TOO_LARGE = 10**MAX_DIGITS
_DOUBLE_EPSILON = 2.0**-52
_EPSILON = {2: 2.0**-10, 4: 2.0**-23}  # by bytes; longer floats count as doubles


def refuse(name: str, shape: tuple[int, ...], position: int | np.integer, cause: str) -> NoReturn:
    """Raise `InvalidProblem` for the entry at a flat position of the argument `name`."""
    index = ", ".join(map(str, np.unravel_index(position, shape)))
    raise InvalidProblem(f"{name}[{index}] {cause}." if shape else f"{name} {cause}.")


def read_numbers(data: Any, name: str, missing: Sequence[float] = ()) -> Numbers:
    """Read an array of any shape. The infinities listed in `missing` are allowed, and with them None.

    A C-contiguous array of int64, float64 or float32 is not copied.
    """
    if type(data) is np.ndarray and data.dtype == np.int64:
        return Numbers(np.asarray(data, order="C"))
    if type(data) is np.ndarray and data.dtype == np.float64:
        return _read_floats(data, name, missing)
    if isinstance(data, Numbers):
        return _read_scaled(data, name, missing)
    if isinstance(data, np.ma.MaskedArray):
        return _read_scaled(Numbers(data.filled(0), missing=np.ma.getmaskarray(data)), name, missing)
    array = _as_array(data, name)
    kind = array.dtype.kind
    if kind in "biu":
        wide = kind == "u" and array.max(initial=0) > INT64_MAX
        return Numbers(array.astype(object if wide else np.int64, order="C", copy=False))
    if kind == "f" and array.itemsize <= 8:
        return _read_floats(array, name, missing)
    if kind not in "fO":
        raise InvalidProblem(f"{name} must hold real numbers, not {array.dtype.name}.")
    return _read_objects(array, name, missing)


def _as_array(data: Any, name: str) -> Array:
    if isinstance(data, Mapping | set | frozenset | str | bytes):
        raise InvalidProblem(f"{name} must be a list or an array, not a {type(data).__name__}.")
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InvalidProblem(f"The rows of {name} differ in length.") from error
    if hasattr(data, "dtype"):
        return array
    if not array.size:
        return array.astype(np.int64)
    if array.ndim > 1 and isinstance(data, list | tuple) and any(hasattr(row, "_mask") for row in data):
        return np.array([row.tolist() if hasattr(row, "tolist") else row for row in data], object)
    # NumPy makes text of a list with one string in it, and floats of integers beside an `inf` or a float.
    if array.dtype.kind in "SU" or (array.dtype.kind == "f" and not magnitude(array) < 2**MANTISSA_BITS):
        return np.array(data, dtype=object)
    return array


def _read_floats(array: Array, name: str, missing: Sequence[float]) -> Numbers:
    epsilon = _EPSILON.get(array.itemsize, _DOUBLE_EPSILON)
    array = array.astype(np.float32 if array.itemsize == 4 else np.float64, order="C", copy=False)
    if math.isfinite(magnitude(array)):
        return Numbers(array, epsilon=epsilon)
    absent = np.zeros(array.shape, bool)
    for infinity in missing:
        absent |= array == infinity
    allowed = np.isfinite(array) | absent
    if not allowed.all():
        position = allowed.argmin()
        refuse(name, array.shape, position, _not_finite(array.item(position), missing))
    return Numbers(array, missing=absent, epsilon=epsilon)


def _not_finite(value: object, missing: Sequence[float]) -> str:
    return f"is {value}, but must be a finite number" + (", inf or None" if missing else "")


def _read_objects(array: Array, name: str, missing: Sequence[float]) -> Numbers:
    items = array.ravel().tolist()
    if set(map(type, items)) == {int} and (reach := max(max(items), -min(items))) < _TOO_LARGE:
        return Numbers(widened(np.array(array, order="C"), reach))
    absent = np.zeros(len(items), bool)
    epsilon = 0.0
    for position, item in enumerate(items):
        if type(item) is int:
            continue
        try:
            items[position] = value = _read_object(item, missing)
        except ValueError as error:
            refuse(name, array.shape, position, str(error))
        if value is None:
            items[position], absent[position] = 0, True
        elif isinstance(item, float | np.floating):
            epsilon = max(epsilon, _EPSILON.get(getattr(item, "itemsize", 8), _DOUBLE_EPSILON))
    mask = absent.reshape(array.shape) if absent.any() else None
    if epsilon and all(type(x) is float or (type(x) is int and abs(x) <= 2**MANTISSA_BITS) for x in items):
        return Numbers(np.array(items, np.float64).reshape(array.shape), 1, mask, epsilon)
    numerators, denominator = _common_fractions(items, name)
    values = np.array(numerators, dtype=object).reshape(array.shape)
    if magnitude(values) >= _TOO_LARGE * denominator:
        refuse(name, array.shape, np.argmax(abs(values)), f"has more than {MAX_DIGITS:,} digits")
    return Numbers(narrowed(values), denominator, mask, epsilon)


def _read_object(item: object, missing: Sequence[float]) -> int | float | Fraction | None:
    """One entry as a plain number, or None if it is missing. A `ValueError` says what is wrong with it."""
    if item is None:
        if missing:
            return None
        raise ValueError(_not_finite(item, missing))
    if isinstance(item, int | np.integer | np.bool_):
        return int(item)
    if not isinstance(item, float | np.floating | Decimal | Fraction):
        raise ValueError(f"is {item!r}, which is not a number")
    if isinstance(item, Decimal) and item.is_finite() and item and abs(item.adjusted()) > MAX_DIGITS:
        raise ValueError(f"has more than {MAX_DIGITS:,} digits")
    try:
        numerator, denominator = item.as_integer_ratio()
    except (OverflowError, ValueError) as error:
        if isinstance(error, OverflowError) and float(item) in missing:
            return None
        raise ValueError(_not_finite(item, missing)) from None
    return float(item) if isinstance(item, float | np.float32) else Fraction(numerator, denominator)


def _common_fractions(items: list[Real], name: str) -> tuple[list[int], int]:
    ratios = [item.as_integer_ratio() for item in items]
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        if common > _TOO_LARGE:
            raise InvalidProblem(f"The common denominator of {name} has more than {MAX_DIGITS:,} digits.")
    return [numerator * (common // denominator) for numerator, denominator in ratios], common


def _read_scaled(data: Numbers, name: str, missing: Sequence[float]) -> Numbers:
    inner = read_numbers(
        data.values, name, (*missing, math.inf, -math.inf) if data.missing is not None else missing
    )
    denominator = operator.index(data.denominator)
    if not 0 < denominator <= _TOO_LARGE:
        raise InvalidProblem(f"The denominator of {name} must be from 1 to 10^{MAX_DIGITS}.")
    absent = inner.missing
    if data.missing is not None:
        marked = np.asarray(data.missing, bool)
        if marked.shape != inner.shape:
            raise InvalidProblem(f"{name} has the shape {inner.shape}, but its mask has {marked.shape}.")
        if absent is not None and (absent & ~marked).any():
            read_numbers(np.where(marked, 0, data.values), name, missing)
        absent = marked if absent is None else marked | absent
    if absent is not None and not absent.any():
        absent = None
    if absent is not None and not missing:
        refuse(name, inner.shape, absent.argmax(), "is missing")
    if inner.is_float and denominator != 1:
        inner = inner.as_integers()
    return Numbers(inner.values, inner.denominator * denominator, absent, max(inner.epsilon, data.epsilon))


def read_vector(data: Any, name: str, length: int | None = None, missing: Sequence[float] = ()) -> Numbers:
    """Read a one-dimensional array. Where the length is known, one number stands for all."""
    if isinstance(data, np.ndarray) and data.size > MAX_ARCS:
        raise InvalidProblem(f"{name} has {data.size:,} entries, more than the limit of {MAX_ARCS:,}.")
    numbers = read_numbers(data, name, missing)
    if length is not None and not numbers.shape:
        return numbers[np.newaxis][np.zeros(length, np.int8)]
    if len(numbers.shape) != 1:
        raise InvalidProblem(f"{name} must have one dimension, but has the shape {numbers.shape}.")
    if length is not None and len(numbers) != length:
        raise InvalidProblem(f"{name} has {len(numbers):,} entries where {length:,} are needed.")
    return numbers


def forbidding(maximize: bool) -> tuple[float, ...]:
    """The infinite costs that forbid a route."""
    return (math.inf, -math.inf) if maximize else (math.inf,)


def read_masses(data: Any, name: str) -> Numbers:
    masses = read_vector(data, name)
    if masses.values.size and masses.values.item(position := masses.values.argmin()) < 0:
        refuse(name, masses.shape, position, f"is {masses.toarray()[position]}, but must not be negative")
    return masses


def read_indices(data: Any, name: str, count: int, kind: str, length: int | None = None) -> Array:
    """Read a vector of numbers from 0 to `count` - 1, as int32."""
    if type(data) is np.ndarray and data.dtype == np.int32 and data.ndim == 1 and length in (None, data.size):
        indices = data
    else:
        numbers = read_vector(data, name, length)
        indices = numbers.values
        if not numbers.is_integer:
            whole = numbers.as_integers()
            fractional = whole.values.astype(object) % whole.denominator != 0
            if fractional.any():
                refuse(name, indices.shape, fractional.argmax(), "is not a whole number")
            indices = whole.values // whole.denominator
    if indices.size and (indices.min() < 0 or indices.max() >= count):
        position = ((indices < 0) | (indices >= count)).argmax()
        known = f"the {kind}s are 0 to {count - 1}" if count else f"there are no {kind}s"
        refuse(name, indices.shape, position, f"is {indices[position]}, but {known}")
    return for_kernels(indices, np.int32)


def read_arcs(tail: Any, head: Any, nodes: int = MAX_NODES) -> tuple[Array, Array, int]:
    """Read the ends of some arcs. Returns them with the number of nodes up to the last one used."""
    tail = read_indices(tail, "tail", nodes, "node")
    check_size(0, len(tail))
    head = read_indices(head, "head", nodes, "node", len(tail))
    return tail, head, int(max(tail.max(initial=-1), head.max(initial=-1))) + 1


def read_bounds(
    capacity: Any, lower: Any, arcs: int, arc_name: Callable[[int], str]
) -> tuple[Numbers | None, Numbers | None]:
    """Read capacities and lower bounds. Either is None where it was not given."""
    upper = None if capacity is None else _read_capacity(capacity, arcs)
    least = None if lower is None else whole_as_integers(read_vector(lower, "lower", arcs))
    if least is not None and not least.values.any():
        least = None
    if upper is not None:
        crossed = _below(upper, least)
        if crossed.any():
            arc = int(crossed.argmax())
            bound = "is negative" if least is None else f"is below its lower bound, {least.toarray()[arc]}"
            raise InvalidProblem(f"The capacity of {arc_name(arc)}, {upper.toarray()[arc]}, {bound}.")
    return upper, least


def _below(upper: Numbers, lower: Numbers | None) -> Array:
    if lower is None:
        crossed = upper.values < 0
    elif upper.is_float and lower.is_float:
        crossed = upper.values < lower.values
    else:
        crossed = np.less(*aligned(upper, lower)[0])
    return crossed if upper.missing is None else crossed & ~upper.missing


def _read_capacity(data: Any, arcs: int) -> Numbers:
    capacity = whole_as_integers(read_vector(data, "capacity", arcs, (math.inf,)))
    sentinel = INT64_MAX * capacity.denominator
    if capacity.is_float or capacity.values.max(initial=0) < sentinel:
        return capacity
    unlimited = capacity.values == sentinel
    return replace(capacity, missing=unlimited if capacity.missing is None else unlimited | capacity.missing)


def whole_as_integers(bounds: Numbers) -> Numbers:
    """An array must be of floats to hold `inf`, so whole floats in bounds count as integer data."""
    if not bounds.is_float:
        return bounds
    values = bounds.filled(0)
    if magnitude(values) <= 2**MANTISSA_BITS and (np.rint(values) == values).all():
        return Numbers(values.astype(np.int64), missing=bounds.missing)
    return bounds


def read_names(names: Any, name: str, count: int) -> Sequence[Any] | None:
    if names is None:
        return None
    names = names if isinstance(names, range) else list(names)
    if len(names) != count:
        raise InvalidProblem(f"{name} has {len(names):,} entries where {count:,} are needed.")
    return names
