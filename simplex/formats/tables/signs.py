"""One column for supplies and demands alike, where the sign tells them apart."""

from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import quoted
from simplex.formats.tables.ledger import Ledger
from simplex.formats.tables.names import Index
from simplex.formats.tables.numbers import to_decimal

OTHER = {"supply": "demand", "demand": "supply"}


def net_supply(ledger: Ledger, sides: tuple[Index, Index] | None, context: Context) -> Ledger:
    """The amounts with supply positive. The heading or the routes give the sign, and must not disagree.

    `sides` are the places with routes out and in, where not all have both.
    """
    (amounts,) = ledger.lists
    readings = {"supply": ledger, "demand": ledger.negated()}
    sign = context.options.sign or amounts.role
    if context.options.sign is None:
        possible = [sign for sign, net in readings.items() if sides is None or not _strands(net, *sides)]
        if sign not in readings and len(possible) == 1:
            sign = possible[0]
            context.notes.append("The routes say which sign is which; --sign reads them the other way.")
        elif sign not in readings or (possible and sign not in possible):
            assert amounts.names is not None
            name, most = ledger.names[ledger.values.argmax()], to_decimal(ledger.values.max())
            hint = f" (the routes suggest a {possible[0]})" if len(possible) == 1 else ""
            raise amounts.cells.cell(amounts.names.texts.index(name)).error(
                f"{quoted(name)} has {most:f}, which may be a supply or a demand{hint}.",
                *(Offer(f"--sign {own}", f"if a positive amount is a {own}") for own in possible or readings),
            )
    assert sign is not None
    context.notes.append(f"A positive amount is a {sign}, and a negative one a {OTHER[sign]}.")
    context.found("amounts", amounts.cells)
    return readings[sign]


def has_both_signs(ledger: Ledger) -> bool:
    return bool(ledger.names) and (ledger.values > 0).any() == (ledger.values < 0).any()


def _strands(net: Ledger, starts: Index, ends: Index) -> bool:
    """Whether some supply has no route out, or some demand no route in."""
    return not (
        starts.covers(net.where(net.values > 0).names) and ends.covers(net.where(net.values < 0).names)
    )
