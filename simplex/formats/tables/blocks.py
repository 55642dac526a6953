"""Finding the separate tables on a sheet.

An empty row or column alone parts nothing, since people leave them inside tables. A new table starts
where a heading does, or to the right of a gap where new names do.
"""

from collections.abc import Iterator
from itertools import compress, pairwise

import numpy as np

from simplex.formats.spreadsheets.book import Place, address
from simplex.formats.tables import vocabulary
from simplex.formats.tables.grid import Area, Grid, as_array, kept, listed, quoted
from simplex.formats.tables.notation import EMPTY, MARK, NUMBER, TEXT

_FEW = 500  # labels that are looked at


def blocks(area: Area) -> Iterator[Area]:
    """The parts of an area that hold numbers, each without its empty rows and columns."""
    for band in _bands(_without_legend(_trimmed(area))):
        strips = _strips(band)
        if len(strips) > 1:
            for strip in strips:
                yield from blocks(strip)
        elif (band.kinds == NUMBER).any():
            yield band


def without_results(grid: Grid) -> Grid:
    """Take out a label such as "Total cost" with its one number, beside it or under it. It is in no table."""
    count = len(grid.shapes.starts)
    told = np.arange(count) if count < _FEW else np.flatnonzero(grid.telling_forms)[:_FEW]
    forms = list(compress(told, map(vocabulary.is_result, grid.forms(told))))
    labels = np.argwhere(np.isin(grid.form, forms))[:_FEW].tolist() if forms else []
    found = [cells for row, column in labels if (cells := _result_at(grid, row, column))]
    for place in (place for cells in found for place in cells):
        grid.clear(*place)
    if numbers := [address(cells[1]) for cells in found if len(cells) > 1]:
        where = "" if grid.sheet is None else f" of sheet {quoted(grid.sheet)}"
        grid.remarks.append(f"Left out as a total: {listed(numbers[:5], len(numbers))}{where}.")
    return grid


def _result_at(grid: Grid, row: int, column: int) -> list[Place]:
    """The label and its number, if they stand alone. A formula that was left out has no number."""
    kinds = grid.kinds
    right = (np.flatnonzero(kinds[row, column + 1 : column + 5]) + column + 1).tolist()
    numbers, below = [own for own in right if kinds[row, own] == NUMBER], kinds[row + 1 : row + 3, column]
    if column and kinds[row, column - 1]:
        return []
    if len(numbers) == 1 and numbers[0] == right[0]:
        near = (own for own in (row - 1, row + 1) if 0 <= own < len(kinds) and kinds[own, right[0]] == NUMBER)
        is_alone = all(vocabulary.is_result(grid.text(own, column)) for own in near)
        return [(row, column), (row, right[0])] * is_alone
    if column + 1 not in right and NUMBER in below[:1] and not below[1:].any():
        return [(row, column), (row + 1, column)]
    return [(row, column)] * bool(not right and not below.any() and grid.lengths[row, :column].any())


def _trimmed(area: Area) -> Area:
    filled = area.kinds != EMPTY
    return Area(area.grid, kept(area.rows, filled.any(1)), kept(area.columns, filled.any(0)))


def _without_legend(area: Area) -> Area:
    """Words to the right of all numbers, past a gap, that do not keep to the rows of the tables."""
    for gap in (np.flatnonzero(np.diff(as_array(area.columns)) > 1) + 1).tolist():
        if NUMBER not in area.kinds[:, gap:]:
            body = area.kinds[(area.kinds == NUMBER).any(1).argmax() :]
            if (body[:, gap:].any(1) & ~body[:, :gap].any(1)).any():
                return _trimmed(Area(area.grid, area.rows, area.columns[:gap]))
    return area


def _bands(area: Area) -> Iterator[Area]:
    kinds = area.kinds
    is_number, is_text = kinds == NUMBER, kinds == TEXT
    numbered = np.flatnonzero(is_number.any(1))
    if not len(numbered):
        return
    follows_gap, has_number = np.diff(as_array(area.rows), prepend=-1) > 1, np.zeros(len(kinds), bool)
    has_number[numbered] = True
    candidates, start = np.flatnonzero(follows_gap | ~has_number), 0
    is_sparse = ~has_number[candidates] | (np.count_nonzero(kinds[candidates], 1) == 2)
    may_start = is_text[candidates, 1:].any(1) | (is_text[candidates, 0] & is_sparse)
    tops = [span.top for span in area.grid.decisions]
    is_bare_plan = np.isin(as_array(area.rows), tops) & follows_gap & ~is_text.any(1)
    for row in candidates[may_start | is_bare_plan[candidates]].tolist():
        filled = np.count_nonzero(kinds[row])
        before, after = np.searchsorted(numbered, [row, row + 1])
        if before == 0 or numbered[before - 1] < start:
            continue
        over_numbers = after < len(numbered) and (is_text[row] & is_number[numbered[after]]).any()
        if is_bare_plan[row]:
            starts = has_number[row - 1]
        elif (
            follows_gap[row]
            and _is_apart(area, row)
            and is_number[max(start, row - 2) : row].sum(1).max() > 2
        ):
            starts = True
        elif is_number[row].any():
            starts = over_numbers and _announces(area.row(area.rows[row])) and is_text[row, 1:].any()
        elif follows_gap[row]:
            is_title = after < len(numbered) and numbered[after] > row + 1 and MARK not in kinds[row]
            is_heading = over_numbers or kinds[row, 0] == EMPTY
            starts = is_heading or filled == 1 or after == len(numbered) or is_title
        elif row == start + 1 and np.count_nonzero(kinds[start]) > 2:
            starts = False  # amounts above the names
        else:
            ends_preamble = (
                is_text[row].sum() > 2 and np.count_nonzero(kinds[max(start, row - 99) : row], 1).max() <= 2
            )
            is_heading = over_numbers or filled == 1
            starts = is_heading and (ends_preamble or _announces(area.row(area.rows[row])))
        if starts:
            yield _trimmed(Area(area.grid, area.rows[start:row], area.columns))
            start = row
    yield _trimmed(Area(area.grid, area.rows[start:], area.columns))


def _is_apart(area: Area, row: int) -> bool:
    """Whether this is a label with one number, and the rows that follow it closely are no wider."""
    if area.kinds[row][area.kinds[row] != EMPTY].tolist() != [TEXT, NUMBER]:
        return False
    near = [
        own for own, line in enumerate(area.rows[row : row + 5], row) if line - area.rows[row] == own - row
    ]
    return bool((area.kinds[near] == NUMBER).sum(1).max() <= 2)


def _announces(row: Area) -> bool:
    """Whether a row has a heading such as "Supply" or "Unit cost"."""
    return any(
        vocabulary.quantity_role(text) in ("cost", "supply", "demand", "capacity", "balance")
        and not vocabulary.is_individual(text)
        and vocabulary.margin_role(text) != "total"
        for text in row.telling.values()
    )


def _strips(area: Area) -> list[Area]:
    gaps = (np.flatnonzero(np.diff(as_array(area.columns)) > 1) + 1).tolist()
    strips, start = [], 0
    ends = [*gaps, len(area.columns)]
    for number, (gap, end) in enumerate(pairwise(ends)):
        left = Area(area.grid, area.rows, area.columns[start:gap])
        if NUMBER not in area.kinds[:, gap:end] and NUMBER in area.kinds[:, end : end + 1]:
            end = ends[number + 2]  # names, and their amounts beyond a sum or a sign
        if (left.kinds == NUMBER).any() and _stands_alone(Area(area.grid, area.rows, area.columns[gap:end])):
            strips.append(left)
            start = gap
    return [*strips, Area(area.grid, area.rows, area.columns[start:])]


def _stands_alone(strip: Area) -> bool:
    """Whether these columns bring their own names."""
    kinds = strip.kinds
    numbered = (kinds[:, 1:] == NUMBER).any(1)
    names = strip.column(strip.columns[0]).texts
    if not numbered.any():
        return False
    named = sum(
        kind == TEXT and name[0].isalnum()
        for kind, name in zip(kinds[numbered, 0], np.array(names, object)[numbered], strict=True)
    )
    return 2 * named >= numbered.sum() or any(map(vocabulary.heads_names, names[:5]))
