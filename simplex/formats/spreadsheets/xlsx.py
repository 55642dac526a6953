"""Excel's XML format. Libraries give either a cell's formula or its saved result, and both are needed."""

import datetime
import re
from xml.etree.ElementTree import Element

from simplex.formats.spreadsheets.archive import Archive, attributes
from simplex.formats.spreadsheets.book import (
    COLUMNS,
    Book,
    Error,
    Formula,
    ListObject,
    Moment,
    Place,
    Saved,
    Sheet,
    Span,
    column_number,
)

_MOST_ARRAY_CELLS = 2**22
_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DATE_FORMATS = frozenset(map(str, [*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)]))
_NO_CODE = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard', re.IGNORECASE)


def read_xlsx(archive: Archive, main: str) -> Book:
    book, related = Book(archive.source, "xlsx", []), archive.related(main)
    parts = dict(related.values())
    tabs: list[Sheet] = []  # with the charts, which names and the active tab count too
    active, epoch = 0, datetime.datetime(1899, 12, 30)
    for element in archive.elements(main):
        given = attributes(element)
        if element.tag == "sheet":
            kind, part = related.get(given.get("id", ""), ("", ""))
            tabs.append(
                Sheet(_unescaped(given["name"]), given.get("state", "visible") == "visible", part=part)
            )
            book.sheets += tabs[-1:] if kind == "worksheet" else []
        elif element.tag == "definedName" and "name" in given:
            owner = tabs[int(given["localSheetId"])] if "localSheetId" in given else book
            owner.names[given["name"].casefold()] = element.text or ""
        elif element.tag == "workbookView":
            active = int(given.get("activeTab", 0))
        elif element.tag == "workbookPr" and given.get("date1904") in _TRUE:
            epoch = datetime.datetime(1904, 1, 1)
        elif element.tag == "calcPr":
            is_left = given.get("calcMode") == "manual" and given.get("calcOnSave", "1") not in _TRUE
            book.is_stale = is_left or given.get("fullCalcOnLoad") in _TRUE
    book.active = tabs[active] if active < len(tabs) else None
    cells = _Cells(archive, parts.get("sharedStrings"), parts.get("styles"), epoch)
    for sheet in book.sheets:
        cells.fill(sheet)
        tables = (part for kind, part in archive.related(sheet.part).values() if kind == "table")
        book.lists.update(_list_object(archive, part, sheet) for part in tables)
    return book


class _Cells:
    """Reads sheets, with the strings and the formats that they share."""

    def __init__(
        self, archive: Archive, strings: str | None, styles: str | None, epoch: datetime.datetime
    ) -> None:
        self._archive, self._epoch = archive, epoch
        found = archive.elements(strings) if strings and strings.lower() in archive.parts else ()
        self._strings = [_string(element) for element in found if element.tag == "si"]
        self._dates = _date_styles(archive, styles) if styles and styles.lower() in archive.parts else set()

    def fill(self, sheet: Sheet) -> None:
        shared: dict[str, Formula] = {}
        row, room = -1, _MOST_ARRAY_CELLS
        for element in self._archive.elements(sheet.part):
            if element.tag in ("row", "col") and element.get("hidden") in _TRUE:
                sheet.has_hidden_lines = True
            if element.tag == "mergeCell":
                sheet.merged.append(_span(element))
            elif element.tag == "row":
                row, column = int(element.get("r", row + 2)) - 1, -1
                for cell in (cell for cell in element if cell.tag == "c"):
                    place = row, column = place_of(cell.get("r"), (row, column + 1))
                    formula = _formula(cell, place, shared)
                    if formula and column == COLUMNS - 1 and "solver_" in formula.text:
                        continue  # the scribbles of Solver's add-in for the web, in the sheet's last cells
                    if formula and formula.array and (room := room - formula.array.size) < 0:
                        raise ValueError(f"its array formulas cover more than {_MOST_ARRAY_CELLS:,} cells")
                    if formula:
                        places = formula.array.places() if formula.array else [place]
                        sheet.formulas.update(dict.fromkeys(places, formula))
                    if (value := self._value(cell)) is not None:
                        sheet.values[place] = value
                element.clear()

    def _value(self, cell: Element) -> Saved | None:
        kind, text = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr" and (inline := cell.find("is")) is not None:
            return _string(inline)
        if text is not None and kind in ("str", "inlineStr"):
            return _unescaped(text)
        if not text:
            return None
        if kind != "n":
            if kind == "s":
                return self._strings[int(text)]
            return text in _TRUE if kind == "b" else Error(text) if kind == "e" else text
        number = int(text) if text.lstrip("-").isdigit() else float(text)
        if number - number != 0:
            return Error("#NUM!")
        if cell.get("s") not in self._dates or not 0 <= number < 2 * 10**6:
            return number
        moment = self._epoch + datetime.timedelta(milliseconds=round(number * 86_400_000))
        return Moment(number, str(moment.time() if number < 1 else moment))


def place_of(reference: str | None, following: Place) -> Place:
    """A cell that does not give its address follows the one before it."""
    if reference is None:
        return following
    column = reference.rstrip("0123456789")
    if not (column.isalpha() and column.isascii() and len(column) <= 3 and int(reference[len(column) :])):
        raise ValueError(f"there is no cell {reference[:20]}")
    return int(reference[len(column) :]) - 1, column_number(column)


def _formula(cell: Element, place: Place, shared: dict[str, Formula]) -> Formula | None:
    element = cell.find("f")
    if element is None or (kind := element.get("t")) == "dataTable":
        return None
    if kind == "shared" and not element.text:
        return shared.get(element.get("si", ""), Formula("", place))
    formula = Formula(element.text or "", place, _span(element) if kind == "array" else None)
    if kind == "shared":
        shared[element.get("si", "")] = formula
    return formula if formula.text else None


def _span(element: Element) -> Span:
    if (span := Span.parse(element.get("ref", ""))) is None:
        raise ValueError(f"there are no cells {element.get('ref', '')[:20]}")
    return span


def _string(item: Element) -> str:
    """Its runs of text, without the phonetic guides."""
    text = "".join(run.text or "" for path in ("t", "r/t") for run in item.iterfind(path))
    item.clear()
    return _unescaped(text)


def _unescaped(text: str) -> str:
    """With the characters that are written as _x000D_."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _date_styles(archive: Archive, part: str) -> set[str]:
    dates: set[str] = set(_DATE_FORMATS)
    for element in archive.elements(part):
        if element.tag == "numFmt":
            is_date = re.search("[dmyhs]", _NO_CODE.sub("", element.get("formatCode", "")), re.IGNORECASE)
            (dates.add if is_date else dates.discard)(element.get("numFmtId", ""))
        elif element.tag == "cellXfs":
            return {str(number) for number, style in enumerate(element) if style.get("numFmtId") in dates}
    return set()


def _list_object(archive: Archive, part: str, sheet: Sheet) -> tuple[str, ListObject]:
    *inner, table = archive.elements(part)
    whole = _span(table)
    body = whole._replace(
        top=whole.top + int(table.get("headerRowCount", 1)),
        bottom=whole.bottom - int(table.get("totalsRowCount", 0)),
    )
    headings = [_unescaped(each.get("name", "")).casefold() for each in inner if each.tag == "tableColumn"]
    return table.get("displayName", "").casefold(), ListObject(sheet, whole, body, headings)
