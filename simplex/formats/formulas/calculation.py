"""The value of a cell, as a number or as a linear expression in the cells that are left open."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from simplex.errors import InvalidProblem
from simplex.formats.formulas.blocks import Block, Result, Values, array, attempt, weight
from simplex.formats.formulas.functions import FUNCTIONS
from simplex.formats.formulas.syntax import Call, Chain, Constants, ListPart, Name, Node, Reference, parse
from simplex.formats.formulas.values import (
    LARGEST,
    OPERATORS,
    Cell,
    Fault,
    Linear,
    Range,
    Value,
    figure,
    from_saved,
    is_amount,
    text,
)
from simplex.formats.spreadsheets.book import COLUMNS, ROWS, Book, Place, Sheet, Span

MAX_STEPS = 2 * 10**7
"""How many cells and terms one calculation may go through."""

MAX_DEPTH = 100
"""How many functions, operators and names may stand within one another. A chain of cells has no limit."""


class TooLarge(InvalidProblem):
    pass


class _Waiting(Exception):
    """These cells must be calculated first. It takes the place of recursion, which has a limit."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells


class Calculation:
    """A formula that does not depend on the variables keeps its saved result, if that is not in doubt."""

    def __init__(
        self, book: Book, variables: Sequence[Cell] = (), given: Mapping[Cell, Value] | None = None
    ) -> None:
        """The `given` cells have other values than the saved ones."""
        self.book = book
        self.varying = {*variables, *(given or ())}
        """The variables, and the calculated cells that refer to them."""
        self.seen: set[Cell] = set()
        """Every cell that has been looked at."""
        self._known: dict[Cell, Value] = {cell: Linear({n: 1}) for n, cell in enumerate(variables)}
        self._known.update(given or {})
        self._arrays: dict[Cell, tuple[Result, bool]] = {}
        self._blocks: dict[tuple[Range, ...], Block] = {}
        self._loaded: dict[Range, tuple[Values, bool]] = {}
        self._steps, self._varies = 0, False

    def value(self, cell: Cell) -> Value:
        self._settle([cell])
        return self._lookup(cell)

    def evaluate(self, formula: str, sheet: Sheet) -> Result:
        """A formula that stands in no cell, as that of a name does. The cells of a block can be looked at."""
        found = self.reference(formula, sheet)
        if isinstance(found, Block):
            self._patiently(lambda: found.like(found.values()))
        return found

    def reference(self, formula: str, sheet: Sheet) -> Result:
        """The same, without calculating the cells of a block."""
        return self._patiently(lambda: _Scope(self, Cell(sheet, (0, 0)), (0, 0)).result(parse(formula), True))

    def part(self, node: Node, cell: Cell) -> Result:
        """A reference or a name in this cell's formula, without calculating the cells of a block."""
        row, column = cell.sheet.formulas[cell.place].origin
        shift = (
            (0, 0) if cell.sheet.formulas[cell.place].array else (cell.place[0] - row, cell.place[1] - column)
        )
        return self._patiently(lambda: _Scope(self, cell, shift).result(node, True))

    def _patiently(self, calculate: Callable[[], Result]) -> Result:
        while True:
            try:
                return calculate()
            except _Waiting as waiting:
                self._settle(waiting.cells)

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise TooLarge(
                f"{self.book.file}: its formulas go through more than {MAX_STEPS:,} cells and terms, which "
                "is the limit."
            )

    def block(self, *ranges: Range) -> Block:
        if ranges not in self._blocks:
            self._blocks[ranges] = Block(self, [replace(r, span=self._within(r.span)) for r in ranges])
        return self._blocks[ranges]

    def load(self, cells: Range) -> Values:
        if cells not in self._loaded:
            self.spend(cells.span.size)
            members, formulas = cells.cells(), cells.sheet.formulas
            if waiting := [cell for cell in members if cell.place in formulas and cell not in self._known]:
                raise _Waiting(waiting)
            self.seen.update(members)
            values = array([[self._lookup(cell) for cell in members]]).reshape(cells.span.shape)
            self._loaded[cells] = values, not self.varying.isdisjoint(members)
        values, varies = self._loaded[cells]
        self._varies |= varies
        return values

    def unknown(self, cause: str) -> Fault:
        """The fault of something that may refer to any cell, so that no saved result can stand for it."""
        self._varies = True
        return Fault(cause)

    @cached_property
    def _end(self) -> Place:
        places = [cell.place for cell in self.varying]
        places += [place for sheet in self.book.sheets for place in (*sheet.values, *sheet.formulas)]
        return max((row for row, _ in places), default=0), max((column for _, column in places), default=0)

    def _within(self, span: Span) -> Span:
        """Whole columns and rows end where the workbook's longest do, so that they keep one shape."""
        if span.bottom == ROWS - 1:
            span = span._replace(bottom=max(span.top, self._end[0]))
        return span._replace(right=max(span.left, self._end[1])) if span.right == COLUMNS - 1 else span

    def _lookup(self, cell: Cell) -> Value:
        if cell in self._known:
            return self._known[cell]
        value = from_saved(cell.sheet.values.get(cell.place))
        return replace(value, cell=cell) if isinstance(value, Fault) else value

    def _settle(self, cells: list[Cell]) -> None:
        """Depth first. A cell that is needed while it waits is on a circle."""
        stack, waiting = list(cells), set()
        while stack:
            cell = stack[-1]
            if cell in self._known or cell.place not in cell.sheet.formulas:
                waiting.discard(stack.pop())
                continue
            waiting.add(cell)
            try:
                self._known[cell] = self._calculated(cell)
            except _Waiting as need:
                if waiting.isdisjoint(need.cells):
                    stack += reversed(need.cells)
                else:
                    self._known[cell] = Fault("its formula refers to itself, through a circle", cell=cell)
                    self.varying.add(cell)

    def _calculated(self, cell: Cell) -> Value:
        formula, self._varies = cell.sheet.formulas[cell.place], False
        first = Cell(cell.sheet, formula.origin)
        down, across = cell.place[0] - first.place[0], cell.place[1] - first.place[1]
        if formula.array is None:
            scope = _Scope(self, cell, (down, across))
            value = scope.single(scope.result(parse(formula.text), False))
        else:
            if first not in self._arrays:
                found = _Scope(self, first, (0, 0)).result(parse(formula.text), True)
                self._arrays[first] = (
                    found.like(found.values()) if isinstance(found, Block) else found,
                    self._varies,
                )
            found, self._varies = self._arrays[first]
            value = _element(found, down, across)
        if self._varies:
            self.varying.add(cell)
        elif (saved := from_saved(cell.sheet.values.get(cell.place))) is not None and self._stands(
            saved, value
        ):
            value = saved
        if isinstance(value, Fault) and value.cell is None:
            return replace(value, cell=cell)
        return 0 if value is None else value

    def _stands(self, saved: Value, value: Value) -> bool:
        """Where the two agree, ours is exact. A stale 0 is most likely a placeholder."""
        if isinstance(value, Fault) and value.code is None:
            return not (self.book.is_stale and saved == 0)
        return not (self.book.is_stale or agree(saved, value))


def agree(saved: Value, value: Value, size: float = 0) -> bool:
    """Whether they differ by no more than Excel's rounding of terms of this size."""
    if is_amount(saved) and is_amount(value) and all(-LARGEST < figure(n) < LARGEST for n in (saved, value)):
        return math.isclose(figure(saved), figure(value), rel_tol=1e-9, abs_tol=1e-9 * size)
    if isinstance(saved, Fault) or isinstance(value, Fault):
        return isinstance(saved, Fault) and isinstance(value, Fault)
    return (saved or 0) == (value or 0)


def _element(result: Result, down: int, across: int) -> Value:
    """A single row or column stands for as many as are needed."""
    if not isinstance(result, Block):
        return result
    (height, width), down, across = result.shape, down * (result.shape[0] > 1), across * (result.shape[1] > 1)
    return result.items([down * width + across])[0] if down < height and across < width else Fault.of("#N/A")


class _Scope:
    """One formula, as it stands in `cell`, which is `shift` away from where its text was written.

    Where `many` is false, a range in the place of one value gives its cell in line with the formula's.
    """

    def __init__(self, calculation: Calculation, cell: Cell, shift: Place, depth: int = 0) -> None:
        self._calculation, self._cell, self._shift, self._depth = calculation, cell, shift, depth

    def result(self, node: Node, many: bool) -> Result:
        if isinstance(node, Fault) and node.code is None:
            return self._calculation.unknown(node.cause)
        if isinstance(node, Value):
            return node
        if self._depth >= MAX_DEPTH:
            return self._calculation.unknown(f"its formula is more than {MAX_DEPTH} levels deep")
        self._calculation.spend(4)
        self._depth += 1
        found = attempt(self._compound, node, many)
        self._depth -= 1
        return found

    def single(self, result: Result) -> Value:
        if not isinstance(result, Block):
            return result
        if result.shape == (1, 1) or not result.ranges:
            return result.items([0])[0]
        (height, width), span = result.shape, result.ranges[0].span
        down, across = (
            (self._cell.place[0] - span.top) * (height > 1),
            (self._cell.place[1] - span.left) * (width > 1),
        )
        is_in_line = len(result.ranges) == 1 and 0 <= down < height and 0 <= across < width
        return self.single(result.part(down, across, 1, 1)) if is_in_line else Fault.of("#VALUE!")

    def _compound(self, node: Reference | Name | ListPart | Call | Chain | Constants, many: bool) -> Result:
        if isinstance(node, Reference):
            return self._calculation.block(Range(self._sheet(node.sheet), node.moved(self._shift)))
        if isinstance(node, Name):
            return self._named(node, many)
        if isinstance(node, ListPart):
            return self._list_part(node)
        if isinstance(node, Constants):
            return Block(self._calculation, values=array(node.rows))
        if isinstance(node, Call):
            return self._call(node, many)
        found = self.result(node.operands[0], many)
        for sign, operand in zip(node.operators, node.operands[1:], strict=True):
            found = self._applied(OPERATORS[sign], [found, self.result(operand, many)], [0, 1], many)
        return found

    def _sheet(self, name: str | None) -> Sheet:
        sheet = self._cell.sheet if name is None else self._calculation.book.sheet(name)
        if sheet is not None:
            return sheet
        if "[" in str(name):
            raise Fault("it refers to another workbook")
        raise self._calculation.unknown(f'it refers to "{name}", which is not one sheet of this workbook')

    def _named(self, node: Name, many: bool) -> Result:
        """The relative references of a name are written as for A1."""
        book, sheet = self._calculation.book, self._sheet(None if node.sheet == "[0]" else node.sheet)
        formula = sheet.names.get(node.name, book.names.get(node.name))
        if formula is not None:
            return _Scope(self._calculation, self._cell, self._cell.place, self._depth).result(
                parse(formula), many
            )
        if node.name.startswith("_xlpm."):  # it is given within its formula
            return Fault("its formula uses LET or LAMBDA, which are not followed")
        if node.name in book.lists:
            return self._list_part(ListPart(node.name, ()))
        return self._calculation.unknown(f'it uses the name "{node.name}", which is not defined')

    def _list_part(self, node: ListPart) -> Block:
        table = self._calculation.book.lists.get(node.table)
        named = [
            item for item in node.items if not item.startswith("#") or (table and item in table.headings)
        ]
        if table is None or not set(named) <= set(table.headings):
            raise self._calculation.unknown(f'it uses a part of the table "{node.table}" that was not found')
        whole, body, row = table.whole, table.body, self._cell.place[0]
        parts = {
            "#all": (whole.top, whole.bottom),
            "#headers": (whole.top, body.top - 1),
            "#totals": (body.bottom + 1, whole.bottom),
            "#this row": (row, row),
            "#data": (body.top, body.bottom),
        }
        rows = [parts[item] for item in node.items if item in parts] or [parts["#data"]]
        columns = [whole.left + table.headings.index(item) for item in named] or [whole.left, whole.right]
        if min(rows)[0] > max(rows)[1]:
            raise Fault.of("#REF!")
        return self._calculation.block(
            Range(table.sheet, Span(min(rows)[0], min(columns), max(rows)[1], max(columns)))
        )

    def _call(self, node: Call, many: bool) -> Result:
        function = FUNCTIONS.get(node.name)
        if function is None or not function.least <= len(node.arguments) <= function.most:
            return self._special(node.name, [self.result(argument, True) for argument in node.arguments])
        takes = (function.takes + function.takes[-2:] * len(node.arguments))[: len(node.arguments)]
        many &= node.name != "SINGLE"
        arguments: list[Result] = []
        faults = []
        for kind, argument in zip(takes, node.arguments, strict=True):
            found = self.result(argument, many or kind == "b")
            is_bare = kind == "b" and not isinstance(found, Block)
            arguments.append(Block(self._calculation, values=array([[found]])) if is_bare else found)
            faults += [found] if is_bare and isinstance(found, Fault) else []
        singles = [place for place, kind in enumerate(takes) if kind == "v"]
        found = faults[0] if faults else self._applied(function.call, arguments, singles, many)
        if isinstance(found, Fault):  # it may have stopped short of the cells that vary
            self._look_at(arguments)
        return found

    def _look_at(self, arguments: list[Result]) -> None:
        for cells in (cells for each in arguments if isinstance(each, Block) for cells in each.ranges):
            self._calculation.load(cells)

    def _special(self, name: str, arguments: list[Result]) -> Result:
        """What makes references, and the functions that are not known."""
        ranges = [cells for each in arguments if isinstance(each, Block) for cells in each.ranges]
        if name in (",", ":"):
            if not all(isinstance(each, Block) and each.ranges for each in arguments):
                return next((each for each in arguments if isinstance(each, Fault)), Fault.of("#VALUE!"))
            if name == ":":
                tops, lefts, bottoms, rights = zip(*(cells.span for cells in ranges), strict=True)
                ranges = [Range(ranges[0].sheet, Span(min(tops), min(lefts), max(bottoms), max(rights)))]
            return self._calculation.block(*ranges)
        if name in ("ROW", "COLUMN") and len(arguments) == len(ranges) <= 1:
            axis, span = name == "COLUMN", ranges[0].span if ranges else Span(*self._cell.place * 2)
            self._calculation.spend(span.shape[axis])
            numbers = array([range(span[axis] + 1, span[axis + 2] + 2)])
            return Block(self._calculation, values=numbers if axis else numbers.T)
        if name == "ANCHORARRAY" and len(ranges) == 1:
            formula = ranges[0].sheet.formulas.get((ranges[0].span.top, ranges[0].span.left))
            if formula and formula.array:
                return self._calculation.block(Range(ranges[0].sheet, formula.array))
        if name == "INDIRECT" and len(arguments) == 1:
            target = attempt(text, self.single(arguments[0]))
            if isinstance(target, str) and isinstance(node := parse(target), Reference | Name):
                return _Scope(self._calculation, self._cell, (0, 0), self._depth).result(node, True)
        self._look_at(arguments)
        cause = f"its formula uses {name}, which is not followed"
        return (
            self._calculation.unknown(cause)
            if name in ("INDIRECT", "OFFSET", "ANCHORARRAY")
            else Fault(cause)
        )

    def _applied(
        self, call: Callable[..., Result], arguments: list[Result], singles: list[int], many: bool
    ) -> Result:
        """A function that takes single values at these places is applied to each of a block's."""
        spread = [
            n for n in singles if many and isinstance(each := arguments[n], Block) and each.shape != (1, 1)
        ]
        for place in set(singles) - set(spread):
            arguments[place] = self.single(arguments[place])
        if not spread:
            return self._once(call, arguments)
        blocks = [each.values() for place in spread if isinstance(each := arguments[place], Block)]
        try:
            shape = np.broadcast_shapes(*(block.shape for block in blocks))
        except ValueError:
            return Fault.of("#N/A")
        self._calculation.spend(math.prod(shape))
        found = []
        for values in zip(*(np.broadcast_to(block, shape).ravel().tolist() for block in blocks), strict=True):
            for place, value in zip(spread, values, strict=True):
                arguments[place] = value
            found.append(_element(self._once(call, arguments), 0, 0))
        return Block(self._calculation, values=array([found]).reshape(shape))

    def _once(self, call: Callable[..., Result], arguments: list[Result]) -> Result:
        found = attempt(call, *arguments)
        self._calculation.spend(2 if isinstance(found, Block) else 1 + weight(found))
        return found
