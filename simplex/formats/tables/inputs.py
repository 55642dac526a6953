"""The files of one reading. Each is parsed once, however many options are tried on it."""

from simplex.formats.source import Source
from simplex.formats.spreadsheets.book import Book, Sheet
from simplex.formats.spreadsheets.opening import is_workbook, read_book
from simplex.formats.tables.blocks import without_results
from simplex.formats.tables.grid import Grid
from simplex.formats.tables.options import Options, each
from simplex.formats.tables.text import read_text
from simplex.formats.tables.workbook import sheet_grid


class Inputs:
    def __init__(self, sources: list[Source]) -> None:
        self.sources = sources
        self.books = {place: read_book(source) for place, source in enumerate(sources) if is_workbook(source)}
        self._grids: dict[int | Sheet, Grid] = {}

    def sheets(self, options: Options) -> list[Sheet]:
        if each(options.sheet) and not self.books:
            raise self.sources[0].error("this is not a workbook, so --sheet does not apply.")
        return [sheet for book in self.books.values() for sheet in book.chosen(each(options.sheet))]

    def grids(self, options: Options) -> list[Grid]:
        chosen, grids = self.sheets(options), []
        for place, source in enumerate(self.sources):
            if (book := self.books.get(place)) is None:
                if place not in self._grids:
                    self._grids[place] = without_results(read_text(source, options.delimiter))
                grids.append(self._grids[place])
                continue
            sheets = [sheet for sheet in chosen if sheet in book.sheets]
            for sheet in (sheet for sheet in sheets if sheet not in self._grids):
                self._grids[sheet] = without_results(self.grid_of(book, sheet))
            if not (filled := [self._grids[sheet] for sheet in sheets if self._grids[sheet].kinds.any()]):
                raise source.error("there are no cells to read in it.")
            grids += filled
        return grids

    def grid_of(self, book: Book, sheet: Sheet) -> Grid:
        return sheet_grid(book, sheet)
