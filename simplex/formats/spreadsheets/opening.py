"""Telling the formats of workbooks apart, by their content."""

from simplex.errors import InvalidProblem
from simplex.formats.source import Source
from simplex.formats.spreadsheets.book import Book

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _COMPOUND))


def read_book(source: Source) -> Book:
    try:
        book = _read(source)
    except (InvalidProblem, ImportError, MemoryError):
        raise
    except Exception as error:  # the parsers of zip, XML and binary records each raise their own
        raise source.error(f"the workbook is damaged ({str(error)[:200]}).") from None
    results = (sheet.values.get(place) for sheet in book.sheets for place in sheet.formulas)
    book.is_stale |= not any(results)  # programs that do not calculate save 0 for each
    return book


def _read(source: Source) -> Book:
    from simplex.formats.spreadsheets import ods, xls, xlsb, xlsx  # other files start sooner without them
    from simplex.formats.spreadsheets.archive import Archive

    if source.data.startswith(_COMPOUND):
        return xls.read_xls(source)
    archive = Archive(source)
    main = dict(archive.related("").values()).get("officeDocument", "xl/workbook.xml")
    if main.lower() in archive.parts and "workbook" in main.lower():
        return xlsb.read_xlsb(archive, main) if main.endswith(".bin") else xlsx.read_xlsx(archive, main)
    if "mimetype" in archive.parts and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return ods.read_ods(archive)
    raise source.error("this archive is not a workbook. Save the table as .xlsx or CSV.")
