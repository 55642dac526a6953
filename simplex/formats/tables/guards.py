"""Tables that have the shape of a problem, and would give an optimum that means nothing."""

import re

import numpy as np

from simplex._numbers import Array, nearest_float
from simplex.formats.tables import vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Offer
from simplex.formats.tables.grid import quoted
from simplex.formats.tables.ledger import Ledger
from simplex.formats.tables.links import Links
from simplex.formats.tables.notation import EMPTY
from simplex.formats.tables.numbers import rough_sum

_LACK = "and no supplies and demands were found. Add the files that hold them."
_LEGEND = r"(?i)\b(?:{}|zeros?)\W? ?(?:=|:|\w+s|if|where) (?:\w+ ){{0,3}}(?:no|not|forbidden|closed)\b"
_FEW = 100  # texts
_OTHER_SCALE = 10


def check_is_pairing(links: Links, context: Context) -> None:
    """Routes without amounts are an assignment only where they look like one."""
    layout = context.options.layout
    if layout == "assignment":
        return
    offer = Offer("--layout assignment", "if each start is to be paired with one end", is_guess=True)
    if links.columns is not None:
        headings = (links.columns.table.heading(side.cells.columns[0]) for side in (links.starts, links.ends))
        if layout or not any(vocabulary.mentions(heading, vocabulary.AGENT) for heading in headings):
            raise links.block.error(f"these are routes, {_LACK}", offer)
        return
    area = links.figures["cost"]
    if layout or area.shape[0] != area.shape[1]:
        raise links.block.error(f"these are costs, {_LACK}", offer)
    costs, grid = context.numbers.costs(area), area.grid
    if (scale := context.numbers.scale(area)) is not None:
        costs = np.vectorize(nearest_float, [float])(costs, np.array(10**scale, object))
    texts = {grid.stem, *grid.forms(slice(_FEW))}
    is_called_one = any(vocabulary.mentions(text, vocabulary.AGENT, vocabulary.TASK) for text in texts)
    is_idle = (area.kinds == EMPTY) | ((costs == 0) & (not context.options.maximize))
    is_basic = len(costs) > 2 and np.count_nonzero(~is_idle) < 2 * len(costs)  # as an optimum is
    if (is_basic and not is_called_one) or any(is_plan(costs, np.ones(len(costs)), axis) for axis in (0, 1)):
        raise area.error("these seem to be the decisions of a plan, not its costs.", offer)
    are_same = links.starts.places == links.ends.places and not all(map(str.isdigit, links.starts.names))
    are_distances = _are_distances(costs, are_same=are_same, may_be_gains=context.options.maximize)
    if are_distances and (are_same or not is_called_one):
        raise area.error(f"these seem to be the distances among the same places, {_LACK}", offer)
    signs = vocabulary.COST, vocabulary.MEASURE, vocabulary.MERIT, vocabulary.AGENT, vocabulary.TASK
    is_told = any(vocabulary.mentions(text, *signs) for text in texts.difference(links.ends.names))
    if what := _other_figures(links, None if is_told else costs):
        raise area.error(f"these seem to be {what}, {_LACK}", offer)
    if are_same:
        context.notes.append(
            "The rows and the columns have the same names, and each may be paired with itself."
        )
    elif is_basic or are_distances or not is_called_one:
        context.notes.append(
            "A square without amounts is taken for an assignment. If it holds anything but the costs of "
            "pairs, such as coordinates or a plan, the optimum means nothing."
        )


def _are_distances(costs: Array, *, are_same: bool, may_be_gains: bool) -> bool:
    """Whether each row has a cell for the place itself: 0, a gap, or one number far above the rest."""
    own, is_top = np.arange(len(costs)), costs == costs.max()
    is_top &= are_same or (not may_be_gains and costs.max() > 2 * costs.max(where=~is_top, initial=0) > 0)
    for is_own in ((costs == 0) | (costs == np.inf), costs == 0, is_top):
        order = own if is_own.diagonal().all() else is_own.argmax(1)
        if is_own[own, order].all() and np.bincount(order).max() == 1:
            is_placed = order is own or are_same or (costs[:, order] == costs.T[order]).all()
            if is_placed and (len(own) > 2 or (are_same and is_own is not is_top)):
                return True
    return False


def _other_figures(links: Links, costs: Array | None) -> str | None:
    """What a square holds, if its lines are not all one quantity for things that could be paired."""
    for names in (side.names for side in (links.ends, links.starts) if side.names):
        if all(map(vocabulary.is_date, names)):
            return "figures by month, quarter or year"
        if vocabulary.are_attributes(names[:_FEW]):
            return f"different quantities, such as {quoted(names[0])} and {quoted(names[-1])}"
    names = links.ends.names[:_FEW]
    if costs is None or len(costs) < 3 or len({vocabulary.words(n)[:1] for n in names if len(n) > 2}) < 2:
        return None  # no names, or a series of them
    sizes = abs(costs[:, :_FEW])
    least, most = sizes.min(0), sizes.max(0, where=sizes < np.inf, initial=0)
    least, most = np.where(least < most, (least, most), [[0.0], [np.inf]])  # a dummy's costs are even
    if least.max() > _OTHER_SCALE * most.min():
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


def check_zeros(links: Links, context: Context, *, is_network: bool = False) -> None:
    """0 may be no route, by a legend such as "0 = no route", or in a matrix among the same places."""
    area, grid = links.figures["cost"], links.block.grid
    if context.options.costs:
        return
    offers = (
        Offer("--forbidden 0", "if it is none"),
        Offer(f"--costs {context.reference(area)}", "if it is free"),
    )
    phrases = {number: form for number, form in enumerate(grid.forms(slice(_FEW))) if " " in form}
    for number in (number for number, form in phrases.items() if re.search(_LEGEND.format(9), form)):
        text = grid.whole.cell((grid.form == number).argmax()).texts[0]
        if re.search(_LEGEND.format(0), text) and (context.numbers.costs(area) == 0).any():
            raise area.error(f"{quoted(text)} seems to say that a cost of 0 is no route.", *offers)
    if is_network and links.is_matrix:
        costs, starts = context.numbers.costs(area).ravel(), links.starts
        is_apart = np.not_equal(
            *links.pairs(np.arange(len(starts.names)), starts.index.find(links.ends.names))
        )
        if len(zeros := np.flatnonzero((costs == 0) & is_apart)) > 1 and np.inf not in costs[is_apart]:
            raise area.cell(zeros[0]).error("this 0 may be a route that costs nothing, or no route.", *offers)


def is_plan(block: Array, amounts: Array, axis: int, *, may_be_full: bool = False) -> bool:
    """Whether numbers are all 0, or have gaps and add up along an axis to these amounts, as no costs do."""
    if block.dtype == object or len(amounts) != block.shape[1 - axis]:
        return False
    is_used = (block != 0) & (block != np.inf)
    if is_used.all() and not may_be_full:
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
