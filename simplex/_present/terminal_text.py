"""Plain text for reports."""

from collections.abc import Iterator, Sequence

_WIDEST_NAME = 32
_JOINERS = "\u200c\u200d"  # part of the spelling of Persian and Indic words, and of emoji


def printable(text: str) -> str:
    """With control characters spelled out, so that a name in a file cannot steer the terminal."""
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else repr(c)[1:-1] for c in text
    )


def short_name(name: str) -> str:
    name = printable(name)
    return name if len(name) <= _WIDEST_NAME else f"{name[: _WIDEST_NAME - 3]}..."


def aligned_rows(columns: Sequence[Sequence[str]], to_left: Sequence[bool]) -> Iterator[str]:
    """Columns of cells as lines of text, each column aligned to its left or its right."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (
            cell + gap if left else gap + cell for cell, gap, left in zip(row, gaps, to_left, strict=True)
        )
        yield "  ".join(cells).rstrip()
