"""Histograms on a common grid, such as grey images saved as CSV, and the costs between their cells."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

import numpy as np

from simplex._numbers import Array, Numbers, integer_sum
from simplex._numbers.inputs import read_numbers
from simplex.errors import InvalidProblem
from simplex.formats.source import Readable, Source, open_source

MAX_CELLS = 128 * 128
"""The costs of a grid of this size take 2 GiB."""


def read_histograms(files: Sequence[Readable], encoding: str | None = None) -> tuple[list[Numbers], Array]:
    """Each file's masses, scaled exactly to a total of 1, and the squared distances between the cells."""
    sources = [open_source(file, encoding=encoding) for file in files]
    grids = [_read_grid(source) for source in sources]
    for source, grid in zip(sources, grids, strict=True):
        if grid.shape != grids[0].shape:
            size, first = ("{} × {}".format(*each.shape) for each in (grid, grids[0]))
            raise source.error(f"its grid is {size}, but that of {sources[0].name} is {first}.")
    down, across = (np.subtract.outer(np.arange(n), np.arange(n)) ** 2 for n in grids[0].shape)
    cost = (down[:, None, :, None] + across[None, :, None, :]).reshape(grids[0].size, -1)
    return [Numbers(grid.ravel(), integer_sum(grid)) for grid in grids], cost


def _read_grid(source: Source) -> Array:
    """Integers in proportion to the masses."""
    text = source.text()
    rows: list[list[Decimal]] = []
    separator = next((mark for mark in ";\t," if mark in text), None)
    for number, line in enumerate(text.split("\n"), 1):
        if filled := line.rstrip(" \t;,"):
            cells = filled.split(separator)
            if len(cells) * (len(rows) + 1) > MAX_CELLS:
                raise source.error(f"the grid has more than {MAX_CELLS:,} cells, which is the limit.", number)
            rows.append([_mass(cell, source, number) for cell in cells])
            if len(cells) != len(rows[0]):
                raise source.error(f"it has {len(cells)} masses, but the first has {len(rows[0])}.", number)
    try:
        grid = read_numbers(rows, "the grid").values
    except InvalidProblem as error:
        raise source.error(str(error)) from None
    if not grid.any():
        raise source.error("it has no mass.")
    return grid


def _mass(cell: str, source: Source, line: int) -> Decimal:
    try:
        mass = Decimal(cell.strip().strip('"'))
        if mass.is_finite() and mass >= 0:
            return mass
    except InvalidOperation:
        pass
    raise source.error(f'"{cell.strip()[:40]}" is not a mass, which is a number from 0 up.', line)
