"""A table's potentials as prices and reduced costs."""

from dataclasses import replace

import numpy as np

from simplex._model import CostTable, ExactFlow, ExactPlan, FlowProblem, TransportProblem
from simplex._model.amount import ANY
from simplex._numbers import Exact, Numbers, joined, linear_sum
from simplex._proof.conditions import Conditions, reduced_costs


def prices(problem: TransportProblem, found: ExactFlow) -> tuple[Numbers, Numbers]:
    """The prices of supply and of demand.

    The side that has something to spare gets prices of one sign, the least of them 0. In a balanced problem
    that side is the sources. A place with nothing to ship could have any price beyond that, and gets 0.
    """
    sources = problem.shape[0]
    surplus = problem.exact.supply.total() - problem.exact.demand.total()
    worth = -found.potential if problem.maximize else found.potential
    short = surplus < 0 and problem.allow_shortage
    if surplus <= 0 and not short and sources:
        stocked = problem.exact.supply.values > 0
        values = worth.values[:sources]
        base = np.flatnonzero(stocked)[values[stocked].argmin()] if stocked.any() else values.argmin()
        worth = linear_sum(worth, -worth[base : base + 1])
    supply, demand = -worth[:sources], worth[sources:]
    if short:
        demand = _zero_where_empty(demand, problem.exact.demand)
    else:
        supply = _zero_where_empty(supply, problem.exact.supply)
    return (-supply, -demand) if problem.maximize else (supply, demand)


def partial_prices(
    problem: TransportProblem, network: FlowProblem, found: ExactFlow
) -> tuple[Numbers, Numbers]:
    """A source with supply left has the price 0, and a destination with demand left that of one more unit."""
    sign, potential, sources = -1 if problem.maximize else 1, found.potential, problem.shape[0]
    network = network._with(network.exact)  # it may have been solved as an ordinary problem
    network.amount, network.cost_limit = problem.amount, problem.cost_limit
    keeper, giver = slack_potentials(Conditions(network, found.flow, exactly=True), potential)
    supply, demand = linear_sum(-potential[:sources], Numbers.of(keeper)), potential[sources:]
    supply, demand = (
        _none_past_zero(each, sign) for each in (supply, linear_sum(demand, Numbers.of(-giver)))
    )
    return supply, linear_sum(demand, Numbers.of(giver - keeper))


def _none_past_zero(prices: Numbers, sign: int) -> Numbers:
    return replace(prices, values=(np.minimum if sign > 0 else np.maximum)(prices.values, 0))


def slack_potentials(flow: Conditions, potential: Numbers) -> tuple[Exact, Exact]:
    """Those at which a source may keep a unit, and at which a sink may go without one."""
    problem = flow.problem
    if problem.amount is None:
        return 0, 0
    sign, worth = (-1, -potential) if problem.maximize else (1, potential)
    (idle, sending), (lacking, receiving) = (
        [[] if node is None else [worth.item(node)] for node in flow.margins(worth, side)] for side in (1, -1)
    )
    if problem.amount != ANY:
        return sign * [*sending, *idle, 0][0], sign * [*receiving, *lacking, 0][0]
    limit = sign * (problem.cost_limit or 0)
    keeper = min([*sending, *(each - limit for each in lacking)], default=[*idle, 0][0])
    return sign * keeper, sign * (keeper + limit)


def _zero_where_empty(price: Numbers, mass: Numbers) -> Numbers:
    return replace(price, values=np.where((mass.values == 0) & (price.values > 0), 0, price.values))


def reduced_table(problem: TransportProblem, exact: ExactPlan) -> Numbers:
    table = problem.exact.cost
    if isinstance(table, CostTable):
        return linear_sum(table.whole(), -exact.supply_price[:, None], -exact.demand_price)
    return reduced_costs(problem.to_network(), joined(-exact.supply_price, exact.demand_price))
