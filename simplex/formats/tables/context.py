"""What the parts of one reading share."""

import os
import shlex
from dataclasses import dataclass, field

import numpy as np

from simplex.errors import InvalidProblem
from simplex.formats.spreadsheets.book import Span, letters
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import Area, Grid, listed, quoted
from simplex.formats.tables.numbers import NumberReader, Values
from simplex.formats.tables.options import Options


@dataclass
class Context:
    """`origins` says where each quantity was found, and `notes` all else that the user should know."""

    options: Options
    grids: list[Grid]
    origins: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_crowded: bool = False
    """Whether a sheet has several tables, so that a column's letter does not say enough."""

    def __post_init__(self) -> None:
        self.numbers = NumberReader(self.options, self.grids, self.notes)

    def costs(self, area: Area) -> Values:
        """Read costs, and say which routes they forbid, since an empty cell may be an oversight."""
        costs = self.numbers.costs(area)
        forbidden = np.flatnonzero(costs == np.inf)
        if len(forbidden):
            cells = listed([area.cell(place).address for place in forbidden[:5]], len(forbidden))
            self.notes.append(f"Forbidden routes: {cells}{self.of(area.grid)}.")
        return costs

    def found(self, quantity: str, area: Area) -> None:
        """Record, for instance, "supply from column F"."""
        if self.is_crowded:
            place = area.address
        elif len(area.columns) == 1:
            place = f"column {letters(area.columns[0])}"
        else:
            place = f"row {area.rows[0] + 1}" if len(area.rows) == 1 else area.address
        self.origins.append(f"{quantity} from {place}{self.of(area.grid)}")

    def of(self, grid: Grid) -> str:
        """The words that tell one file or sheet from the others, where there are others."""
        if len(self.grids) == 1:
            return ""
        return f" of {grid.short_name}" if grid.sheet is None else f" of sheet {quoted(grid.sheet)}"

    def reference(self, area: Area) -> str:
        """An area as an option takes it, ready for a shell."""
        return shlex.quote(self.qualifier(area.grid) + area.address)

    def qualifier(self, grid: Grid) -> str:
        if len(self.grids) == 1:
            return ""
        twins = [other for other in self.grids if other.short_name == grid.short_name]
        return f"{grid.short_name if len(twins) == 1 else grid.file}!"

    def grid(self, name: str) -> Grid | None:
        """The sheet or file of this name."""
        wanted = name.strip("'").strip().casefold()
        for grid in self.grids:
            if wanted in (
                text.strip().casefold() for text in (grid.short_name, grid.file, os.path.basename(grid.file))
            ):
                return grid
        return None

    def area(self, option: str, text: str) -> Area:
        """The cells meant by "B2:E4", "Costs!B2:E4" or the name of a whole file or sheet."""
        if (named := self.grid(text)) is not None:
            return named.whole
        name, _, cells = text.rpartition("!")
        if (span := Span.parse(cells)) is None:
            raise InvalidProblem(
                f"{option} {quoted(text)} is not a range such as B2:E4, nor an input's name."
            )
        grid = self.grid(name) if name else self.grids[0] if len(self.grids) == 1 else None
        if grid is None:
            known = ", ".join(quoted(grid.short_name) for grid in self.grids)
            raise Doubt(
                f"{option} {text} could be on any of {known}. Write the name first, "
                f"as in {shlex.quote(f'{self.grids[-1].short_name}!{cells}')}.",
                (
                    Offer(f"--sheet {shlex.quote(grid.sheet)}")
                    for grid in self.grids
                    if grid.sheet and not name
                ),
            )
        height, width = grid.kinds.shape
        if span.top >= height or span.left >= width:
            raise InvalidProblem(
                f"{option} {text} lies outside {grid.name}, which ends at {letters(width - 1)}{height}."
            )
        rows, columns = (
            range(span.top, min(span.bottom + 1, height)),
            range(span.left, min(span.right + 1, width)),
        )
        return Area(grid, rows, columns)

    def leave_out(self, area: Area, what: str = "") -> None:
        self.notes.append(f"Left out: {what}{area.address}{self.of(area.grid)}.")
