"""A table's potentials as prices and reduced costs."""

from dataclasses import replace

import numpy as np

from simplex._model import CostTable, ExactFlow, ExactPlan, TransportProblem
from simplex._numbers import Numbers, joined, linear_sum
from simplex._proof.conditions import reduced_costs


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


def _zero_where_empty(price: Numbers, mass: Numbers) -> Numbers:
    return replace(price, values=np.where((mass.values == 0) & (price.values > 0), 0, price.values))


def reduced_table(problem: TransportProblem, exact: ExactPlan) -> Numbers:
    table = problem.exact.cost
    if isinstance(table, CostTable):
        return linear_sum(table.whole(), -exact.supply_price[:, None], -exact.demand_price)
    return reduced_costs(problem.to_network(), joined(-exact.supply_price, exact.demand_price))
