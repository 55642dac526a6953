"""A slip in a name that carries its amount with it, and so would count that amount twice."""

import difflib
import re
from collections import defaultdict
from itertools import combinations

from simplex.formats.tables.cells import keys
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import quoted
from simplex.formats.tables.ledger import Ledger
from simplex.formats.tables.links import Side

_MOST_COMPARED = 200


def check_spellings(ledger: Ledger, own: Side, other: Side) -> None:
    """Ask about two like names with one amount, each of which has only routes that the other lacks."""
    alike = defaultdict(list)
    for name, amount, place in zip(ledger.names, ledger.values, own.index.find(ledger.names), strict=True):
        if amount and place >= 0:
            alike[amount, tuple(re.findall(r"\d+|(?<=[ _-])\w$", name))].append(place)
    for places in (places[:_MOST_COMPARED] for places in alike.values() if len(places) > 1):
        partners = {place: set(other.line[own.line == place].tolist()) for place in places}
        for first, second in combinations(places, 2):
            names = own.names[first], own.names[second]
            if partners[first].isdisjoint(partners[second]) and _look_alike(*keys(names)):
                one, two = (own.cells.cell((own.line == place).argmax()) for place in (first, second))
                raise two.error(
                    f"{quoted(names[1])} may be {quoted(names[0])} of {one.address}, whose "
                    f"{ledger.lists[0].role} would then count twice. Spell them alike.",
                    Offer("--layout transport", "if they are two places"),
                )


def _look_alike(one: str, other: str) -> bool:
    return min(len(one), len(other)) > 3 and difflib.SequenceMatcher(None, one, other).ratio() >= 0.75
