"""Excel's functions, by name. Those that are linear in an argument let it depend on the decisions."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from simplex._numbers import Exact
from simplex.formats.formulas import lookups
from simplex.formats.formulas.blocks import Block, Result, array
from simplex.formats.formulas.values import (
    OPERATORS,
    Amount,
    Fault,
    Linear,
    Value,
    amount,
    constant,
    figure,
    in_floats,
    is_amount,
    product,
    quotient,
    text,
    total,
)


class Function(NamedTuple):
    """`takes` has a letter for each argument: v for one value and b for a block. The last two repeat."""

    call: Callable[..., Result]
    takes: str
    least: int
    most: int


def _amounts(blocks: tuple[Block, ...]) -> list[Amount]:
    """Text and truths count as numbers only where they are typed into the formula."""
    return [
        amount(value)
        for block in blocks
        for value in block.flat()
        if is_amount(value) or isinstance(value, Fault) or (not block.ranges and block.shape == (1, 1))
    ]


def _figures(blocks: tuple[Block, ...]) -> list[Exact]:
    return list(map(figure, _amounts(blocks)))


def _counted(value: Value) -> Amount:
    return amount(value) if is_amount(value) or isinstance(value, Fault) else 0


def _sum_product(*blocks: Block) -> Amount:
    if len({block.shape for block in blocks}) > 1:
        raise Fault.of("#VALUE!")
    columns = (map(_counted, block.flat()) for block in blocks)
    return total(reduce(product, factors) for factors in zip(*columns, strict=True))


def _matrix_product(one: Block, other: Block) -> Block:
    if one.shape[1] != other.shape[0]:
        raise Fault.of("#VALUE!")
    rows = [one.like(row[None]) for row in one.values()]
    columns = [one.like(column[None]) for column in other.values().T]
    if not all(is_amount(value) or isinstance(value, Fault) for value in one.flat() + other.flat()):
        raise Fault.of("#VALUE!")
    return one.like(array([[_sum_product(row, column) for column in columns] for row in rows]))


def _subtotal(kind: Value, *blocks: Block) -> Amount:
    """It leaves out other subtotals, and rows that are hidden."""
    for cells in (cells for block in blocks for cells in block.ranges):
        inner = (cells.sheet.formulas.get(place) for place in cells.span.places())
        if cells.sheet.has_hidden_lines or any(own and "SUBTOTAL" in own.text.upper() for own in inner):
            kind = None
    found = total(_amounts(blocks))
    if figure(kind) not in (9, 109):
        raise Fault("it has a SUBTOTAL that is not a plain sum")
    return found


def _rounded(whole: Callable[[Fraction], int], value: Value, digits: Value = 0) -> Amount:
    number, scale = figure(value), Fraction(10) ** max(-300, min(int(figure(digits)), 300))
    return quotient(whole(max(number, -number) * scale) * (-1 if number < 0 else 1), scale)


def _remainder(value: Value, divisor: Value) -> Amount:
    return figure(value) - figure(divisor) * math.floor(figure(quotient(figure(value), figure(divisor))))


def _choose(number: Value, *choices: Value) -> Value:
    return choices[int(figure(number)) - 1] if 1 <= figure(number) < len(choices) + 1 else Fault.of("#VALUE!")


def _is_error(value: Value, code: str | None = None) -> bool:
    if isinstance(value, Fault) and value.code is None:
        raise value
    return isinstance(value, Fault) and code in (None, value.code)


def _kind(value: Value) -> Value:
    """What the IS functions look at. An amount is a number, whatever it depends on."""
    return 0 if isinstance(value, Linear) else value if _is_error(value) else constant(value)


def _truths(blocks: tuple[Block, ...]) -> list[bool]:
    values = (constant(value) for block in blocks for value in block.flat())
    return [bool(value) for value in values if value is not None and not isinstance(value, str)]


def _of_floats(function: Callable[..., float], count: int = 1) -> Function:
    return Function(lambda *values: in_floats(function, *map(figure, values)), "v", count, count)


_MANY = 255
FUNCTIONS = {
    "SUM": Function(lambda *blocks: total(_amounts(blocks)), "b", 1, _MANY),
    "SUMPRODUCT": Function(_sum_product, "b", 1, _MANY),
    "SUMIF": Function(lookups.sum_if, "bvb", 2, 3),
    "SUMIFS": Function(lookups.sum_ifs, "bbv", 3, _MANY),
    "SUBTOTAL": Function(_subtotal, "vbb", 2, _MANY),
    "PRODUCT": Function(lambda *blocks: reduce(product, _amounts(blocks) or [0]), "b", 1, _MANY),
    "AVERAGE": Function(lambda *b: quotient(total(_amounts(b)), len(_amounts(b))), "b", 1, _MANY),
    "MMULT": Function(_matrix_product, "b", 2, 2),
    "TRANSPOSE": Function(lambda block: block.like(block.values().T), "b", 1, 1),
    "SINGLE": Function(lambda value: value, "v", 1, 1),
    "N": Function(lambda value: int(value) if isinstance(value, bool) else _counted(value), "v", 1, 1),
    "VALUE": Function(amount, "v", 1, 1),
    "IF": Function(lambda test, yes, no=False: yes if figure(test) else no, "v", 2, 3),
    "IFERROR": Function(lambda value, instead: instead if _is_error(value) else value, "v", 2, 2),
    "IFNA": Function(lambda value, instead: instead if _is_error(value, "#N/A") else value, "v", 2, 2),
    "CHOOSE": Function(_choose, "v", 2, _MANY),
    "INDEX": Function(lookups.index, "bvv", 2, 3),
    "OFFSET": Function(lookups.offset, "bvv", 3, 5),
    "MATCH": Function(lookups.match, "vbv", 2, 3),
    "LOOKUP": Function(lookups.lookup, "vbb", 3, 3),
    "VLOOKUP": Function(lookups.vlookup, "vbvv", 3, 4),
    "HLOOKUP": Function(lookups.hlookup, "vbvv", 3, 4),
    "XLOOKUP": Function(lookups.xlookup, "vbbvv", 3, 5),
    "COUNTIF": Function(lookups.count_ifs, "bv", 2, 2),
    "COUNTIFS": Function(lookups.count_ifs, "bv", 2, _MANY),
    "COUNT": Function(lambda *b: sum(is_amount(_kind(v)) for each in b for v in each.flat()), "b", 1, _MANY),
    "COUNTA": Function(lambda *b: sum(v is not None for each in b for v in each.flat()), "b", 1, _MANY),
    "ROWS": Function(lambda block: block.shape[0], "b", 1, 1),
    "COLUMNS": Function(lambda block: block.shape[1], "b", 1, 1),
    "MIN": Function(lambda *blocks: min(_figures(blocks), default=0), "b", 1, _MANY),
    "MAX": Function(lambda *blocks: max(_figures(blocks), default=0), "b", 1, _MANY),
    "AND": Function(lambda *blocks: all(_truths(blocks)), "b", 1, _MANY),
    "OR": Function(lambda *blocks: any(_truths(blocks)), "b", 1, _MANY),
    "NOT": Function(lambda value: not figure(value), "v", 1, 1),
    "TRUE": Function(lambda: True, "v", 0, 0),
    "FALSE": Function(lambda: False, "v", 0, 0),
    "NA": Function(lambda: Fault.of("#N/A"), "v", 0, 0),
    "ISERROR": Function(_is_error, "v", 1, 1),
    "ISNA": Function(partial(_is_error, code="#N/A"), "v", 1, 1),
    "ISNUMBER": Function(lambda value: is_amount(_kind(value)), "v", 1, 1),
    "ISTEXT": Function(lambda value: isinstance(_kind(value), str), "v", 1, 1),
    "ISBLANK": Function(lambda value: _kind(value) is None, "v", 1, 1),
    "CONCATENATE": Function(lambda *values: "".join(map(text, values))[: 2**15], "v", 1, _MANY),
    "TRIM": Function(lambda value: " ".join(filter(None, text(value).split(" "))), "v", 1, 1),
    "LEFT": Function(lambda value, count=1: text(value)[: max(int(figure(count)), 0)], "v", 1, 2),
    "RIGHT": Function(
        lambda value, count=1: text(value)[::-1][: max(int(figure(count)), 0)][::-1], "v", 1, 2
    ),
    "ABS": Function(lambda value: max(figure(value), -figure(value)), "v", 1, 1),
    "INT": Function(lambda value: math.floor(figure(value)), "v", 1, 1),
    "MOD": Function(_remainder, "v", 2, 2),
    "ROUND": Function(partial(_rounded, lambda number: math.floor(number + Fraction(1, 2))), "v", 1, 2),
    "ROUNDUP": Function(partial(_rounded, math.ceil), "v", 1, 2),
    "ROUNDDOWN": Function(partial(_rounded, math.floor), "v", 1, 2),
    "TRUNC": Function(partial(_rounded, math.floor), "v", 1, 2),
    "POWER": Function(OPERATORS["^"], "v", 2, 2),
    "PI": _of_floats(lambda: math.pi, 0),
    "LN": _of_floats(math.log),
    "ATAN2": _of_floats(lambda x, y: math.atan2(y, x), 2),
    **{
        name.upper(): _of_floats(getattr(math, name))
        for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees")
    },
}
