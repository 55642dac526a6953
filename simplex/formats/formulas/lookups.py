"""The functions that find cells: by their position, by a key, or by a criterion such as ">5"."""

import re
from fnmatch import fnmatchcase

from simplex.formats.formulas.blocks import Block, Result, attempt
from simplex.formats.formulas.values import (
    RELATIONS,
    Fault,
    Value,
    amount,
    constant,
    figure,
    is_amount,
    rank,
    total,
)


def _pattern(key: Value) -> str | None:
    """A text with Excel's wildcards, as fnmatch has them."""
    if not isinstance(key, str) or not re.search(r"[*?~]", key):
        return None
    return re.sub(r"~([*?~])|(\[)", lambda found: f"[{found[1] or found[2]}]", key.casefold())


def _equal(cells: Block, key: Value) -> list[int]:
    if (pattern := _pattern(key)) is None:
        return cells.positions(key)
    values = enumerate(map(_comparable, cells.flat()))
    return [n for n, value in values if isinstance(value, str) and fnmatchcase(value.casefold(), pattern)]


def _comparable(value: Value) -> Value:
    """Excel's own errors match nothing."""
    return None if isinstance(value, Fault) and value.code else constant(value)


def _meeting(cells: Block, criterion: Value) -> list[int]:
    """A number and the text of that number meet the same criteria of equality."""
    key, sign = constant(criterion), ""
    if isinstance(key, str):
        sign = next((sign for sign in RELATIONS if key.startswith(sign)), "")
        key = key[len(sign) :]
        if is_amount(number := attempt(amount, key)):  # type: ignore[arg-type]
            key = number  # type: ignore[assignment]
        elif key.upper() in ("TRUE", "FALSE"):
            key = key.upper() == "TRUE"
    if sign not in ("", "=", "<>"):
        found = (
            (n, rank(value)) for n, value in enumerate(map(_comparable, cells.flat())) if value is not None
        )
        return [n for n, own in found if own[0] == rank(key)[0] and RELATIONS[sign](own, rank(key))]
    if key == "":
        equal = [n for n, value in enumerate(cells.flat()) if value is None or (value == "" and not sign)]
    else:
        equal = _equal(cells, key or 0 if key is not False else key)
        if type(key) is int and sign != "<>":
            equal = equal + cells.positions(str(key))
    return equal if sign != "<>" else sorted(set(range(len(cells.flat()))) - set(equal))


def count_ifs(*pairs: Block | Value) -> int:
    return len(_meeting_all(pairs))


def _meeting_all(pairs: tuple[Block | Value, ...], shape: tuple[int, int] | None = None) -> list[int]:
    blocks = [cells for cells in pairs[::2] if isinstance(cells, Block)]
    if len(pairs) % 2 or len({cells.shape for cells in blocks} | {shape or blocks[0].shape}) > 1:
        raise Fault.of("#VALUE!")
    found = (set(_meeting(cells, key)) for cells, key in zip(blocks, pairs[1::2], strict=True))  # type: ignore[arg-type]
    return sorted(set.intersection(*found))


def sum_ifs(summed: Block, *pairs: Block | Value) -> Value:
    return summed_up(summed.items(_meeting_all(pairs, summed.shape)))


def sum_if(cells: Block, criterion: Value, summed: Block | None = None) -> Value:
    """Only the first cell of `summed` counts: it takes the shape of `cells`."""
    return sum_ifs((summed or cells).part(0, 0, *cells.shape), cells, criterion)


def summed_up(values: list[Value]) -> Value:
    return total(amount(value) for value in values if is_amount(value) or isinstance(value, Fault))


def match(key: Value, cells: Block, order: Value = 1) -> int:
    """Without an exact match asked for, Excel's answer is only defined where the cells are in order."""
    sign = figure(order)
    if 1 not in cells.shape or constant(key) is None:
        raise Fault.of("#N/A")
    if not sign:
        found = _equal(cells, key)[:1]
    else:
        values = enumerate(map(_comparable, cells.flat()))
        ranks = {
            n: rank(value) for n, value in values if value is not None and rank(value)[0] == rank(key)[0]
        }
        if list(ranks.values()) != sorted(ranks.values(), reverse=sign < 0):
            raise Fault("it looks for the nearest match among cells that are not in order")
        found = [n for n, own in ranks.items() if RELATIONS["<=" if sign > 0 else ">="](own, rank(key))]
    if not found:
        raise Fault.of("#N/A")
    return found[-1] + 1


def index(cells: Block, row: Value, *rest: Value) -> Block:
    numbers = [int(figure(each)) for each in (row, *rest, 0)]
    down, across = numbers[1::-1] if not rest and cells.shape[0] == 1 else numbers[:2]
    if not (0 <= down <= cells.shape[0] and 0 <= across <= cells.shape[1]):
        raise Fault.of("#REF!")
    height, width = 1 if down else cells.shape[0], 1 if across else cells.shape[1]
    return cells.part(max(down - 1, 0), max(across - 1, 0), height, width)


def vlookup(key: Value, cells: Block, column: Value, is_near: Value = True) -> Block:
    if figure(column) < 1:
        raise Fault.of("#VALUE!")
    return index(cells, match(key, index(cells, 0, 1), bool(figure(is_near))), column)


def hlookup(key: Value, cells: Block, row: Value, is_near: Value = True) -> Block:
    if figure(row) < 1:
        raise Fault.of("#VALUE!")
    return index(cells, row, match(key, index(cells, 1, 0), bool(figure(is_near))))


def lookup(key: Value, cells: Block, results: Block) -> Block:
    return index(results, match(key, cells))


def xlookup(key: Value, cells: Block, results: Block, missing: Value = None, mode: Value = 0) -> Result:
    if figure(mode):
        raise Fault("it looks for the nearest match with XLOOKUP")
    if not (found := cells.positions(key)):
        return Fault.of("#N/A") if missing is None else missing
    return index(results, *((found[0] + 1, 0) if cells.shape[1] == 1 else (0, found[0] + 1)))


def offset(cells: Block, down: Value, across: Value, height: Value = None, width: Value = None) -> Block:
    size = (
        own if given is None else figure(given)
        for given, own in zip((height, width), cells.shape, strict=True)
    )
    return cells.part(*map(int, (figure(down), figure(across), *size)))
