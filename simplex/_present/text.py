"""Tables as aligned text and as HTML, cut short where they are long."""

import html
from collections.abc import Iterator

import numpy as np

from simplex._numbers import Numbers, decimal_text
from simplex._present.columns import Column, Table, texts
from simplex._present.plan import Plan, row_count, title
from simplex._present.terminal_text import aligned_rows, short_name

ROWS = 20
"""The rows of a table that are shown."""

_FLOAT_DIGITS = 10
_PLACES_SHOWN = 10
_NOTABLE = ("unmet", "unused", "cost", "amount")
"""A table that is cut short keeps the rows with the most in the first of these columns that has any."""


def table_lines(table: Table, caption: str | None = None, *, rest: str) -> Iterator[str]:
    """A blank line and the table's first rows, or nothing if it has none. `rest` says where the rest is."""
    table = {heading: column for heading, column in table.items() if heading != "arc"}
    yield from _lines(*_cut(table, ROWS, by_size=False), caption, rest)


def total_lines(plan: Plan) -> Iterator[str]:
    for caption, total in plan.left_over().items():
        yield f"{caption}: {decimal_text(total)}"


def plan_lines(plan: Plan, *, rest: str) -> Iterator[str]:
    for shown, more in _excerpts(plan):
        yield from _lines(shown, more, None, rest)


def plan_html(plan: Plan) -> str:
    totals = [f"<b>{plan.objective}: {decimal_text(plan.total)}</b>", *total_lines(plan)]
    parts = [f"<p>{'<br>'.join(totals)}</p>"]
    for shown, more in _excerpts(plan):
        styles = [
            f'style="text-align: {"left" if _is_text(column) else "right"}"' for column in shown.values()
        ]
        parts.append("<table>")
        for number, row in enumerate(zip(*_cells(shown), strict=True)):
            tag = "td" if number else "th"
            cells = (
                f"<{tag} {style}>{html.escape(cell)}</{tag}>" for style, cell in zip(styles, row, strict=True)
            )
            parts.append(f"<tr>{''.join(cells)}</tr>")
        parts.append("</table>" + (f"<p>… and {more}</p>" if more else ""))
    # The classes keep a notebook from taking the text between two "$" for a formula.
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def _excerpts(plan: Plan) -> Iterator[tuple[Table, str]]:
    for table in plan.tables.values():
        limit = ROWS if table is plan.answer or row_count(table) <= ROWS + 1 else _PLACES_SHOWN
        if row_count(table):
            yield _cut(table, limit, by_size=True)


def _cut(table: Table, limit: int, *, by_size: bool) -> tuple[Table, str]:
    """The rows to show, and words for the others."""
    length = row_count(table)
    if length <= limit + 1:
        return table, ""
    rows, more = np.arange(limit), f"{length - limit:,} more"
    for heading in _NOTABLE if by_size else ():
        column = table.get(heading)
        if isinstance(column, Numbers) and column.values.any():
            rows = np.argsort(-abs(column.values), kind="stable")[:limit]
            more += (
                f", with no more {heading}"
                if heading in ("unmet", "unused")
                else f", of no greater {heading}"
            )
            break
    return {heading: column[rows] for heading, column in table.items()}, more


def _lines(table: Table, more: str, caption: str | None, rest: str) -> Iterator[str]:
    if not row_count(table):
        return
    yield ""
    if caption:
        yield caption
    yield from aligned_rows(_cells(table), [_is_text(column) for column in table.values()])
    if more:
        yield f"... and {more}; {rest} gives them all."


def _cells(table: Table) -> list[list[str]]:
    return [[title(heading), *_shown(column)] for heading, column in table.items()]


def _shown(column: Column) -> list[str]:
    """Numbers get equally many decimals, so that their points line up."""
    if not isinstance(column, Numbers):
        return texts(column, short_name)
    if column.is_float:
        cells = [f"{value + 0.0:.{_FLOAT_DIGITS}g}" for value in column.toarray().tolist()]
    else:
        cells = texts(column)
    parts = [cell.partition(".") for cell in cells]
    places = max(len(decimals) for _, _, decimals in parts)
    if not places or any("e" in cell for cell in cells):
        return cells
    return [whole if whole == "inf" else f"{whole}.{decimals:0<{places}}" for whole, _, decimals in parts]


def _is_text(column: Column) -> bool:
    return not isinstance(column, Numbers) and isinstance(column[:1].tolist()[0], str)
