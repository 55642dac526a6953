"""A model that Solver has not saved: its products show the decisions, and its signs the constraints."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from simplex.formats.formulas.blocks import Block
from simplex.formats.formulas.calculation import Calculation
from simplex.formats.formulas.syntax import Call, Chain, Node, parse
from simplex.formats.formulas.values import Cell, Linear, Range, is_amount
from simplex.formats.solver_models.labels import ABOVE, LEFT, Labels
from simplex.formats.solver_models.model import Constraint, Model
from simplex.formats.spreadsheets.book import Book, Place, Sheet, Span, address
from simplex.formats.tables import notation, vocabulary
from simplex.formats.tables.grid import listed

_PRICES, _LIMITS = ("cost", "gain", "measure"), ("supply", "demand", "capacity", "minimum", "balance")
_DATA = _PRICES + _LIMITS
_FEW = 5000
"""Among more formulas than this, single products are looked for only if the sheet has signs."""


class _Block(NamedTuple):
    """One of two that are multiplied. `uses` is how many references a cell of it has, on average."""

    cells: Range
    role: str | None
    uses: float
    is_typed: bool
    is_blank: bool

    def is_decided_beside(self, other: "_Block", *, by_cell: bool) -> bool:
        """Decisions are typed in; and more formulas use them, or they are 0, or the others are costs.

        Data is often multiplied cell by cell too, so there only the sums tell.
        """
        is_summed = self.uses >= max(other.uses + 1, 2.5)
        if by_cell:
            return self.is_typed and is_summed and self.role not in _DATA
        if not self.is_typed or (self.role in _DATA and not (is_summed and 1 not in self.cells.span.shape)):
            return False
        is_priced = other.role in _PRICES and self.uses >= other.uses
        return is_summed or is_priced or (self.is_blank and not other.is_blank)


def priced_decisions(book: Book, sheet: Sheet) -> dict[Range, Range]:
    """Of two blocks that are multiplied, the one with the decisions, and then the one with their costs."""
    marks = ("SUMPRODUCT", "*") if len(sheet.formulas) < _FEW or _signs(sheet) else ("SUMPRODUCT",)
    if not any(mark in formula.text.upper() for formula in sheet.formulas.values() for mark in marks):
        return {}
    calculation, labels = Calculation(book), Labels(Model(book, sheet, []))
    mentioned: Counter[Range] = Counter()
    pairs: dict[tuple[Range, ...], None] = {}
    singles: list[list[Cell]] = []
    for cell in (Cell(sheet, place) for place in sheet.formulas):
        for node in _nodes(parse(sheet.formulas[cell.place].text)):
            mentioned.update(_ranges(calculation, node, cell))
            blocks = [cells for factor in _factors(node) for cells in _ranges(calculation, factor, cell)]
            if len(blocks) == len(_factors(node)) == 2 and blocks[0].span.shape == blocks[1].span.shape:
                if blocks[0].span.size > 1:
                    pairs[tuple(blocks)] = None
                else:
                    singles.append([cells.first for cells in blocks])
    multiplied = list(pairs) or list(_gathered(singles))
    if not multiplied:
        return {}
    uses: Counter[Cell] = Counter()
    for cells, count in mentioned.items():
        calculation.spend(cells.span.size)
        uses.update(dict.fromkeys(cells.cells(), count))

    def described(cells: Range) -> _Block:
        members, role = (
            cells.cells(),
            vocabulary.quantity_role if 1 in cells.span.shape else vocabulary.matrix_role,
        )
        return _Block(
            cells,
            role(labels.caption(cells)),
            sum(map(uses.__getitem__, members)) / len(members),
            not any(cell.place in cell.sheet.formulas for cell in members),
            not any(
                cell.sheet.values.get(cell.place) or cell.place in cell.sheet.formulas for cell in members
            ),
        )

    found = {}
    for one, other in (map(described, pair) for pair in multiplied):
        is_first = one.is_decided_beside(other, by_cell=not pairs)
        if is_first != other.is_decided_beside(one, by_cell=not pairs):
            found.update({one.cells: other.cells} if is_first else {other.cells: one.cells})
    return found


def _factors(node: Node) -> tuple[Node, ...]:
    """Those of SUMPRODUCT(a, b), or of a * b wherever it stands."""
    if isinstance(node, Chain):
        return node.operands if node.operators == ("*",) else ()
    return node.arguments if isinstance(node, Call) and node.name == "SUMPRODUCT" else ()


def _gathered(products: list[list[Cell]]) -> Iterator[tuple[Range, ...]]:
    """Products of two cells that are the same way apart, as the two blocks that they mostly fill."""
    groups: defaultdict[tuple[Sheet, Sheet, int, int], set[Place]] = defaultdict(set)
    for cells in products:
        one, other = sorted(cells, key=lambda cell: (cell.sheet.name, cell.place))
        groups[one.sheet, other.sheet, other.place[0] - one.place[0], other.place[1] - one.place[1]].add(
            one.place
        )
    for (first, second, down, across), places in groups.items():
        rows, columns = zip(*places, strict=True)
        span = Span(min(rows), min(columns), max(rows), max(columns))
        if 2 * len(places) > max(span.size, 6):
            moved = Span(span.top + down, span.left + across, span.bottom + down, span.right + across)
            yield Range(first, span), Range(second, moved)


def _signs(sheet: Sheet) -> dict[Place, str]:
    texts = ((place, text.strip()) for place, text in sheet.values.items() if isinstance(text, str))
    return {place: notation.RELATIONS[text] for place, text in texts if text in notation.RELATIONS}


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for inner in (
        node.arguments if isinstance(node, Call) else node.operands if isinstance(node, Chain) else ()
    ):
        yield from _nodes(inner)


def _ranges(calculation: Calculation, node: Node, cell: Cell) -> list[Range]:
    found = None if isinstance(node, Call | Chain) else calculation.part(node, cell)
    return list(found.ranges) if isinstance(found, Block) else []


def inferred_model(book: Book, sheet: Sheet, decisions: dict[Range, Range]) -> Model | None:
    """None unless the signs account for every decision, and nothing that looks like a limit is left over."""
    model = Model(book, sheet, list(decisions))
    signs = _signs(sheet)
    if not decisions or not signs:
        return None
    value, sides = model.calculation.value, set()
    holds: Counter[int] = Counter()
    for (row, column), relation in signs.items():
        across = [Cell(sheet, (row, column - 1)), Cell(sheet, (row, column + 1))]
        down = [Cell(sheet, (row - 1, column)), Cell(sheet, (row + 1, column))]
        ways = [way for way in (across, down) if _is_constraint(model, way)]
        if len(ways) > 1:
            return None
        for way in ways:
            model.constraints.append(Constraint(address(way[0].place), relation, address(way[1].place)))
            sides.update(way)
            forms = [
                form
                for cell in way
                if isinstance(form := value(cell), Linear) and cell.place in sheet.formulas
            ]
            holds.update({variable for form in forms for variable in form.terms})
    model.objective = _objective(model, sides)
    if model.objective is None or any(holds[number] < 2 for number in range(len(model.cells))):
        return None
    _set_sense(model, model.objective, list(decisions.values()))
    _close_unpriced(model, decisions)
    return model if _accounts_for_numbers(model, sides) else None


def other_objective(book: Book, sheet: Sheet, decisions: dict[Range, Range]) -> Cell | None:
    """The sheet's objective, if it is more than the decisions times their costs."""
    model = Model(book, sheet, list(decisions))
    if not decisions or (objective := _objective(model, set())) is None:
        return None
    value = model.calculation.value
    costs = {
        cell: value(cost)
        for pair in decisions.items()
        for cell, cost in zip(*map(Range.cells, pair), strict=True)
    }
    plain = {n: cost for n, cell in enumerate(model.cells) if is_amount(cost := costs[cell]) and cost}
    form = value(objective)
    return objective if isinstance(form, Linear) and (form.terms != plain or form.constant) else None


def _is_constraint(model: Model, cells: list[Cell]) -> bool:
    values = list(map(model.calculation.value, cells))
    varies = [cell in model.calculation.varying for cell in cells]
    return any(varies) and all(own or is_amount(value) for own, value in zip(varies, values, strict=True))


def _objective(model: Model, sides: set[Cell]) -> Cell | None:
    """The one formula that weighs the decisions, and that no other builds on."""
    calculation, sheet = model.calculation, model.sheet
    values = {
        cell: calculation.value(cell) for place in sheet.formulas if (cell := Cell(sheet, place)) not in sides
    }
    used = {
        inner
        for cell in values
        for node in (
            _nodes(parse(sheet.formulas[cell.place].text)) if isinstance(values[cell], Linear) else ()
        )
        for cells in _ranges(calculation, node, cell)
        for inner in cells.cells()
    }
    weighed = {
        cell: form
        for cell, form in values.items()
        if cell not in used and isinstance(form, Linear) and len(set(map(abs, form.terms.values()))) > 1
    }
    widest = max((len(form.terms) for form in weighed.values()), default=0)
    found = {
        (frozenset(f.terms.items()), f.constant): cell
        for cell, f in weighed.items()
        if 2 * len(f.terms) > widest
    }
    is_unclear = any(
        cell in calculation.varying
        and not is_amount(values[cell])
        and vocabulary.is_result(Labels(model).nearest(cell, LEFT))
        for cell in values
    )
    return next(iter(found.values())) if len(found) == 1 and not is_unclear else None


def _set_sense(model: Model, objective: Cell, prices: list[Range]) -> None:
    labels, (row, column) = Labels(model), objective.place
    near = [
        model.sheet.values.get(place)
        for place in ((row - 1, column), (row, column + 1), (row - 1, column - 1))
    ]
    texts = [labels.nearest(objective, LEFT), *(each for each in near if isinstance(each, str))]
    for more, less in ((vocabulary.MAXIMISE, vocabulary.MINIMISE), (vocabulary.MERIT, vocabulary.COST)):
        for label in texts if more is vocabulary.MAXIMISE else [*texts, *map(labels.caption, prices[:1])]:
            if vocabulary.mentions(label, more) != vocabulary.mentions(label, less):
                model.maximize = vocabulary.mentions(label, more)
                note = (
                    f'It is maximised because of the words "{label[:40]}"; --ignore-model reads the tables.'
                )
                model.notes += [note] * model.maximize
                return
    model.notes.append("No label says which way to go. The total is minimised unless you give --maximize.")


def _close_unpriced(model: Model, decisions: dict[Range, Range]) -> None:
    """A mark or a gap among the costs forbids a route, as in a table: only Solver's dialog would say so.

    A gap costs nothing in a list, or where a whole line is empty, as a dummy's is.
    """
    closed = []
    for cells, costs in decisions.items():
        width, values = cells.span.shape[1], list(map(model.calculation.value, costs.cells()))
        filled = [divmod(n, width) for n, value in enumerate(values) if value is not None]
        rows, columns = {row for row, _ in filled}, {column for _, column in filled}
        closed += [
            cell
            for n, (cell, value) in enumerate(zip(cells.cells(), values, strict=True))
            if isinstance(value, str) or (value is None and n // width in rows and n % width in columns)
        ]
    model.closed.update(closed)
    if closed:
        shown = listed(list(map(model.address, closed[:5])), len(closed))
        model.notes.append(f"Forbidden, as they have no cost: {shown}.")


def _accounts_for_numbers(model: Model, sides: set[Cell]) -> bool:
    """Limits that only Solver's dialog knew would be numbers that no formula and no sign uses."""
    sheet, labels = model.sheet, Labels(model)
    limits = {sheet.values.get(cell.place) for cell in sides}
    used = {cell.place for cell in (*model.calculation.seen, *sides, *model.cells) if cell.sheet is sheet}
    spare = [
        Cell(sheet, place)
        for place, value in sorted(sheet.values.items())
        if type(value) in (int, float)
        and place not in used
        and place not in sheet.formulas
        and value not in limits
    ]
    words = {labels.nearest(cell, axis) for cell in spare for axis in (LEFT, ABOVE)}
    if any(vocabulary.quantity_role(text) in _LIMITS for text in words) or 2 * len(spare) >= max(
        len(model.cells), 8
    ):
        return False
    if spare:
        model.notes.append(f"Left out: {listed([address(cell.place) for cell in spare[:5]], len(spare))}.")
    return True
