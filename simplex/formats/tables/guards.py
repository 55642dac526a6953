"""Tables that have the shape of a problem, and would give an optimum that means nothing."""

import re

import numpy as np

from simplex._numbers import Array
from simplex.formats.tables import vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import Area, quoted
from simplex.formats.tables.ledger import Ledger
from simplex.formats.tables.links import Links
from simplex.formats.tables.notation import NUMBER
from simplex.formats.tables.numbers import rough_sum

_PAIRING = "--layout assignment"
_LEGEND = r"(?i)\b(?:{}|zeros?)\W? ?(?:=|:|\w+s|if|where) (?:\w+ ){{0,3}}(?:no|not|forbidden|closed)\b"
_FEW = 100  # texts
_OTHER_SCALE = 10


def check_is_pairing(links: Links, context: Context) -> None:
    """Routes without amounts are an assignment only where they look like one."""
    layout, lack = (
        context.options.layout,
        "and no supplies and demands were found. Add the files that hold them.",
    )
    if layout == "assignment":
        return
    offer = Offer(_PAIRING, "if each start is to be paired with one end", is_guess=True)
    if links.columns is not None:
        headings = (links.columns.table.heading(side.cells.columns[0]) for side in (links.starts, links.ends))
        if layout or not any(vocabulary.mentions(heading, vocabulary.AGENT) for heading in headings):
            raise links.block.error(f"these are routes, {lack}", offer)
        return
    area = links.figures["cost"]
    if layout or area.shape[0] != area.shape[1]:
        raise links.block.error(f"these are costs, {lack}", offer)
    costs = context.numbers.costs(area)
    if any(is_plan(costs, np.ones(len(costs)), axis) for axis in (0, 1)):
        raise area.error("these seem to be the decisions of a plan, not its costs.", offer)
    are_same = links.starts.places == links.ends.places and not all(map(str.isdigit, links.starts.names))
    is_void = (costs.diagonal() == 0) | (area.kinds.diagonal() != NUMBER)
    is_symmetric = len(costs) > 2 and (costs == costs.T).all()
    has_big_m = are_same and len(costs) > 2 and (costs.diagonal() == costs.max()).all()
    if ((are_same or is_symmetric) and is_void.all()) or has_big_m:
        raise area.error(f"these seem to be the distances among the same places, {lack}", offer)
    if what := _other_figures(links, costs):
        raise area.error(f"these seem to be {what}, {lack}", offer)
    if are_same:
        context.notes.append(
            "The rows and the columns have the same names, and each may be paired with itself."
        )


def _other_figures(links: Links, costs: Array) -> str | None:
    """What a square holds, if its lines are not all one quantity for things that could be paired."""
    for names in (side.names for side in (links.ends, links.starts) if side.names):
        if all(map(vocabulary.is_date, names)):
            return "figures by month, quarter or year"
        if vocabulary.are_attributes(names[:_FEW]):
            return f"different quantities, such as {quoted(names[0])} and {quoted(names[-1])}"
    signs = vocabulary.COST, vocabulary.MEASURE, vocabulary.MERIT, vocabulary.AGENT, vocabulary.TASK
    names, grid = links.ends.names[:_FEW], links.block.grid
    if len(costs) < 3 or len({vocabulary.words(name)[:1] for name in names if len(name) > 2}) < 2:
        return None  # no names, or a series of them
    if any(
        vocabulary.mentions(text, *signs) for text in {grid.stem, *grid.forms(slice(_FEW))}.difference(names)
    ):
        return None
    sizes = np.ma.masked_invalid(abs(costs[:, :_FEW].astype(float)))
    least, most = sizes.min(0), sizes.max(0)
    is_even = (least == most).filled(True)  # as a dummy's costs are
    least[is_even] = most[is_even] = np.ma.masked
    if not is_even.all() and least.max() > _OTHER_SCALE * most.min():
        large, small = quoted(names[least.argmax()]), quoted(names[most.argmin()])
        return f"different quantities, as all under {large} are far above all under {small}"
    return None


def check_is_no_plan(links: Links, costs: Array, supply: Ledger, demand: Ledger, context: Context) -> None:
    is_open = not context.options.costs and min(costs.shape) > 1
    if is_open and (is_plan(costs, supply.values, 1) or is_plan(costs, demand.values, 0)):
        raise links.figures["cost"].error(
            "these are all 0 or add up to the amounts, so they seem to be a plan, not its costs. Name the "
            "cells of the costs with --costs."
        )


def check_zeros(links: Links, context: Context) -> None:
    """A matrix among the same places often has 0 where there is no route."""
    if links.is_matrix and not context.options.costs:
        area = links.figures["cost"]
        costs = context.numbers.costs(area)
        is_apart = np.not_equal(
            *links.pairs(np.arange(len(links.starts.names)), links.starts.index.find(links.ends.names))
        )
        zeros = np.flatnonzero((costs.ravel() == 0) & is_apart)
        if len(zeros) > 1 and not (costs.ravel()[is_apart] == np.inf).any():
            cause = "this 0 may be a route that costs nothing, or no route."
            raise _zero_doubt(area.cell(zeros[0]), area, cause, context)


def check_legend(links: Links, context: Context) -> None:
    """A title or a footnote such as "0 = no route"."""
    area, grid = links.figures["cost"], links.block.grid
    forms = [
        number for number, form in enumerate(grid.forms(slice(_FEW))) if re.search(_LEGEND.format(9), form)
    ]
    for number in forms if not context.options.costs else ():
        text = grid.whole.cell((grid.form == number).argmax()).texts[0]
        if re.search(_LEGEND.format(0), text) and (context.numbers.costs(area) == 0).any():
            raise _zero_doubt(
                area, area, f"{quoted(text)} seems to say that a cost of 0 is no route.", context
            )


def _zero_doubt(cells: Area, costs: Area, cause: str, context: Context) -> Doubt:
    return cells.error(
        cause,
        Offer("--forbidden 0", "if it is none"),
        Offer(f"--costs {context.reference(costs)}", "if it is free"),
    )


def is_plan(block: Array, amounts: Array, axis: int, *, may_be_full: bool = False) -> bool:
    """Whether numbers are all 0, or have gaps and add up along an axis to these amounts, as no costs do."""
    is_used = (block != 0) & (block != np.inf)
    if (is_used.all() and not may_be_full) or block.dtype == object or len(amounts) != block.shape[1 - axis]:
        return False
    sums = np.where(is_used, block, 0).sum(axis)
    return not is_used.any() or bool(np.allclose(sums, amounts.astype(float), rtol=1e-6, atol=0))


def shortage_allowed(supply: Ledger, demand: Ledger, context: Context) -> bool:
    """Signs beside the amounts must say what tables mean: at most the supplies, to meet the demands."""
    signs = supply.lists[0].relation, demand.lists[0].relation
    if signs == (None, None):
        return context.options.allow_shortage
    excess = rough_sum(supply.values) - rough_sum(demand.values)
    if signs == ("=", "<=") and excess <= 0:
        context.notes += ["The signs say to ship all the supply, and at most each demand."] * (excess < 0)
        return True
    may_overship = signs[1] == ">=" and (signs[0] == "=" or context.options.maximize)
    if signs[0] == ">=" or signs[1] == "<=" or (excess > 0 and may_overship):
        odd = supply if signs[0] == ">=" else demand
        raise odd.lists[0].cells.error(
            f'the sign "{odd.lists[0].relation}" beside these does not fit a table, in which at most the '
            "supplies meet just the demands. Save the model with Solver, or remove the signs."
        )
    return context.options.allow_shortage
