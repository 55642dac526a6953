"""The cells of a workbook's sheet, as people see them."""

from collections.abc import Collection
from contextlib import suppress

import numpy as np

from simplex.formats.spreadsheets.book import Book, Place, Saved, Sheet, check_size, shown
from simplex.formats.tables import notation
from simplex.formats.tables.cells import SEPARATOR, Cells
from simplex.formats.tables.grid import Grid


def sheet_grid(
    book: Book, sheet: Sheet, decisions: Collection[Place] = (), sums: Collection[Place] = ()
) -> Grid:
    """Empty `decisions` count as 0, so that their block is seen, and the `sums` over them are left out."""
    values: dict[Place, Saved] = dict.fromkeys(decisions, 0) | sheet.values
    values |= dict.fromkeys(_without_results(book, sheet), notation.UNCALCULATED)
    places = sorted(place for place, value in values.items() if value != "" and place not in sums)
    rows, columns = np.array(places, np.intp).reshape(-1, 2).T
    shape = int(rows.max(initial=-1)) + 1, int(columns.max(initial=-1)) + 1
    check_size(book.file, *shape)
    where = np.zeros(shape, bool)
    where[rows, columns] = True
    texts = [shown(values[place]).replace(SEPARATOR, "") for place in places]
    grid = Grid.scattered(book.file, Cells.of(texts), where)
    grid.sheet, grid.formulas, grid.native = sheet.name, sheet.formulas, np.zeros(shape, bool)
    grid.native[rows, columns] = [not isinstance(values[place], str) for place in places]
    _spread_merged(grid, sheet)
    if sheet.has_hidden_lines:
        grid.remarks.append(f'Sheet "{sheet.name}" has hidden rows or columns. They were read too.')
    return grid


def _without_results(book: Book, sheet: Sheet) -> list[Place]:
    """The formulas with no saved result, or with one that is a placeholder or out of date."""
    missing = [place for place in sheet.formulas if place not in sheet.values]
    if not book.is_stale or len(missing) == len(sheet.formulas):
        return missing
    from simplex.formats.formulas.calculation import Calculation, TooLarge, agree  # most tables start sooner
    from simplex.formats.formulas.values import Cell, Fault, from_saved

    calculation = Calculation(book)

    def is_wrong(place: Place) -> bool:
        saved = from_saved(sheet.values[place])
        with suppress(TooLarge):
            if not isinstance(value := calculation.value(Cell(sheet, place)), Fault) or value.code:
                return not agree(saved, value, 1)
        return saved == 0

    return missing + list(filter(is_wrong, filter(sheet.values.__contains__, sheet.formulas)))


def _spread_merged(grid: Grid, sheet: Sheet) -> None:
    """A merged number stands in all its cells, and a merged name in all its rows. They share one `start`.

    A row or column with nothing of its own stays empty: it only makes its neighbour wider.
    """
    assert grid.native is not None
    has_own = (grid.kinds != notation.EMPTY).any(1), (grid.kinds != notation.EMPTY).any(0)
    for top, left, bottom, right in sheet.merged:
        is_inside = top < grid.kinds.shape[0] and left < grid.kinds.shape[1]
        if is_inside and (grid.kinds[top, left] == notation.NUMBER or left == right):
            rows, columns = (
                np.flatnonzero(has_own[0][top : bottom + 1]),
                np.flatnonzero(has_own[1][left : right + 1]),
            )
            for layer in (grid.starts, grid.lengths, grid.form, grid.integers, grid.kinds, grid.native):
                layer[np.ix_(top + rows, left + columns)] = layer[top, left]
