"""Columns that have no role, yet would change the plan if they were heeded."""

from functools import partial

from simplex.formats.tables import vocabulary
from simplex.formats.tables.columns import Columns
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import Area, Lines, quoted


def refuse_extras(columns: Columns, rows: Lines, ends: tuple[Area, Area] | None = None) -> None:
    """`ends` are those of the routes; a list of places has none."""
    table = columns.table
    for column in filter(columns.is_free, sorted(table.telling_headings)):
        if doubt := _doubt(table.heading(column), Area(table.grid, rows, [column]), ends):
            raise columns.doubt(column, f"{doubt}.", ("ignore", "to solve without it"))


def refuse_at_places(columns: Columns, found: list[int]) -> None:
    """A cost or a limit at a place would change the plan, so it is not passed over unasked."""
    if not found:
        return
    table = columns.table
    fixed = [column for column in found if vocabulary.mentions(table.heading(column), vocabulary.FIXED)]
    if fixed:
        cause = f"{table.describe(fixed[0])} gives a cost for each place, and fixed charges are not modelled"
    else:
        role = vocabulary.quantity_role(table.heading(found[0]))
        cause = (
            f"{table.describe(found[0])} gives a {role} for each place, and only routes have those. "
            "Fold it into the routes"
        )
    options = " ".join(columns.option("ignore", column) for column in found)
    raise Doubt(f"{table.grid.name}: {cause}.", [Offer(options, "to solve without that")])


def _doubt(heading: str, cells: Area, ends: tuple[Area, Area] | None) -> str | None:
    """What the column seems to say, and what to do about it."""
    values = {text.casefold() for text in cells.distinct[0]} - {""}
    says = partial(vocabulary.mentions, heading)
    is_amount = any(set(text) & set("123456789") for text in values)
    if says(vocabulary.CHARGE) and not says(vocabulary.CODE, vocabulary.TIME) and is_amount:
        return "seems to be a further cost. Add it to the cost of each route"
    if _names(heading, vocabulary.UNIT) and len(values) > 1 and not any(text[0].isdigit() for text in values):
        return "names several units or currencies. Convert the figures to one"
    if says(vocabulary.TWO_WAY) and values & vocabulary.YES:
        return "marks routes that run both ways. Give each way a row of its own"
    if says(vocabulary.STATUS) and _is_switch(values):
        return f"seems to close some {'routes' if ends else 'places'}. Remove their rows"
    if _names(heading, vocabulary.PRODUCT | vocabulary.PERIOD):
        keys = zip(ends[0].texts, ends[1].texts, strict=True) if ends else [None] * cells.size
        first: dict[object, str] = {}
        for key, text in zip(keys, cells.texts, strict=True):
            if text and (other := first.setdefault(key, text)) != text:
                return (
                    f"has both {quoted(other)} and {quoted(text)}, so these may be several problems. "
                    "Put each in files of its own"
                )
    return None


def _names(heading: str, kind: frozenset[str]) -> bool:
    """As "Product code" names a product, and "Product manager" does not."""
    return vocabulary.is_just(heading, kind, vocabulary.QUALIFIER, vocabulary.CODE, vocabulary.COST)


def _is_switch(values: set[str]) -> bool:
    return bool(values & vocabulary.NO) or (len(values) > 1 and bool(values & vocabulary.YES))
