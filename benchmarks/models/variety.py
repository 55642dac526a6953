"""Min-cost flows of further shapes: with hubs, with few distinct costs, dense, or in two nodes."""

import numpy as np

from models.parts import Problem, between, joined, nearest, neighbours, popular, squared, streets


def debts(firms: int, seed: int = 1) -> Problem:
    """Clear as much debt as cycles of invoices allow (Fleischman and Dini 2021)."""
    rng = np.random.default_rng(seed)
    a, b = popular(rng, firms, 12 * firms, 0.7).reshape(2, -1)
    return joined(np.zeros(firms), (a, b, -1, 1 + rng.lognormal(6, 1.5, a.size)))


def hierarchy(people: int, seed: int = 1) -> Problem:
    """Ranks in a social network with the least agony (Gupte et al. 2011): a circulation of unit arcs."""
    rng = np.random.default_rng(seed)
    a, b = popular(rng, people, 10 * people, 0.6).reshape(2, -1)
    upward = rng.random(a.size) < 0.8
    a, b = np.where(upward, np.minimum(a, b), a), np.where(upward, np.maximum(a, b), b)
    return joined(np.zeros(people), (a, b, -1, 1))


def dense_units(nodes: int, seed: int = 1) -> Problem:
    """Many disjoint routes through a dense random network."""
    rng = np.random.default_rng(seed)
    a, b = np.nonzero(rng.random((nodes, nodes)) < 0.25)
    supply = np.zeros(nodes)
    supply[: nodes // 4], supply[-(nodes // 4) :] = nodes // 16, -(nodes // 16)
    return joined(supply, (a, b, rng.integers(1, 1000, a.size), 1))


def exchanges(nodes: int, seed: int = 1) -> Problem:
    """A random network with tight arcs, in which every node has a supply or a demand."""
    rng = np.random.default_rng(seed)
    a, b = rng.integers(0, nodes, (2, 6 * nodes))
    flow = rng.integers(0, 20, a.size) * (rng.random(a.size) < 0.5)
    supply = np.bincount(a, flow, nodes) - np.bincount(b, flow, nodes)
    return joined(supply, (a, b, rng.integers(1, 1000, a.size), flow + rng.integers(0, 10, a.size)))


def deliveries(customers: int, seed: int = 1) -> Problem:
    """Customers served from their nearest depots, whose stock is short, or else at a penalty."""
    rng, depots = np.random.default_rng(seed), customers // 20
    i, j, distance = nearest(rng.random((customers, 2)), rng.random((depots, 2)), 8)
    demand, stock, spare = rng.integers(1, 20, customers), rng.integers(100, 320, depots), customers + depots
    return joined(
        np.r_[-demand, np.zeros(depots), demand.sum()],
        (customers + j, i, 10**5 * distance, demand[i]),
        (spare, customers + np.arange(depots), 0, stock),
        (spare, np.arange(customers), 10**5, demand),
    )


def reviewers(papers: int, seed: int = 1) -> Problem:
    """Three reviewers for each paper, and at most six papers each (Taylor 2008)."""
    rng, people = np.random.default_rng(seed), papers * 2 // 3
    distance = squared(rng.normal(size=(papers, 12)), rng.normal(size=(people, 12)))
    i, j = np.arange(papers).repeat(100), np.argpartition(distance, 100, axis=1)[:, :100].ravel()
    sink = papers + people
    return joined(
        np.r_[np.full(papers, 3), np.zeros(people), -3 * papers],
        (i, papers + j, 100 * distance[i, j], 1),
        (papers + np.arange(people), sink, 0, 6),
        (np.arange(papers), sink, 10**4, 3),
    )


def supply_chain(weeks: int, seed: int = 1) -> Problem:
    """Plants, warehouses that hold stock, and shops, week by week."""
    rng, (plants, stores, shops) = np.random.default_rng(seed), (20, 100, 1000)
    size, places = plants + stores + shops, rng.random((plants + stores + shops, 2))
    week, spare = size * np.arange(weeks)[:, None], size * weeks
    season = 1 + 0.5 * np.sin(np.arange(weeks) / 4)[:, None]
    demand = np.c_[np.zeros((weeks, plants + stores)), rng.poisson(20 * season, (weeks, shops))]
    store, plant, far = nearest(places[plants:-shops], places[:plants], 4)
    shop, source, near = nearest(places[-shops:], places[plants:-shops], 4)
    kept = (week[:-1] + plants + np.arange(stores)).ravel()
    return joined(
        np.r_[-demand.ravel(), demand.sum()],
        (spare, (week + np.arange(plants)).ravel(), np.tile(rng.integers(100, 300, plants), weeks), 1200),
        ((week + plant).ravel(), (week + plants + store).ravel(), np.tile(300 * far, weeks), 400),
        (
            (week + plants + source).ravel(),
            (week + size - shops + shop).ravel(),
            np.tile(900 * near, weeks),
            50,
        ),
        (kept, kept + size, 8, 2000),
        (spare, np.flatnonzero(demand), 3000, 100),
    )


def rounding(side: int, seed: int = 1) -> Problem:
    """Round a table's cells so that its totals still hold (Cox and Ernst 1982)."""
    rng = np.random.default_rng(seed)
    rest = rng.random((side, side))
    up, (i, j) = rng.random(rest.shape) < rest, np.indices(rest.shape).reshape(2, -1)
    return joined(np.r_[up.sum(1), -up.sum(0)], (i, side + j, 1000 * (1 - rest.ravel()), 1))


def layering(nodes: int, seed: int = 1) -> Problem:
    """The layers of a drawing with the shortest edges (Gansner et al. 1993), by duality."""
    rng = np.random.default_rng(seed)
    b = np.arange(1, nodes).repeat(3)
    a = np.maximum(b - rng.geometric(0.005, b.size), 0)
    return joined(np.bincount(a, minlength=nodes) - np.bincount(b, minlength=nodes), (a, b, -1, b.size))


def postman(side: int, seed: int = 1) -> Problem:
    """The streets that a sweeper must drive twice, where many are one-way (Edmonds and Johnson 1973)."""
    rng, size = np.random.default_rng(seed), side**2
    a, b = streets(rng, side)
    length, turned = rng.integers(30, 300, a.size), rng.random(a.size) < 0.5
    a, b, one_way = np.where(turned, b, a), np.where(turned, a, b), rng.random(a.size) < 0.4
    supply = np.bincount(b, one_way, size) - np.bincount(a, one_way, size)
    return joined(supply, (a, b, length, size), (b, a, length * (1 + 9 * one_way), size))


def disjoint_routes(side: int, seed: int = 1) -> Problem:
    """Wires from a chip's pins to its edge, no two along the same track."""
    rng, size = np.random.default_rng(seed), side**2
    a, b = neighbours((side, side))
    pins, edge = rng.choice(size, side, replace=False), np.flatnonzero(np.bincount(np.r_[a, b]) < 4)
    length, supply = rng.integers(10, 20, a.size), np.bincount(pins, minlength=size + 1)
    supply[size] = -side
    return joined(supply, (a, b, length, 1), (b, a, length, 1), (edge, size, 0, 1))


def bookings(jobs: int, seed: int = 1) -> Problem:
    """The most valuable jobs that 200 machines can take (Arkin and Silverberg 1987)."""
    rng, times = np.random.default_rng(seed), jobs // 5
    start, length = rng.integers(0, times - 1, jobs), rng.geometric(0.01, jobs)
    value, line = length * rng.integers(5, 20, jobs), np.arange(times - 1)
    taken = start, np.minimum(start + length, times - 1), -value, 1
    return joined(between(times, 0, times - 1, 200), (line, line + 1, 0, 200), taken)


def adverts(audiences: int, seed: int = 1) -> Problem:
    """Page views shared among contracts, for the most revenue (Vee et al. 2010)."""
    rng, contracts = np.random.default_rng(seed), audiences // 50
    views, sink = 1 + rng.lognormal(4, 1.5, audiences).astype(int), audiences + contracts
    i, j = np.arange(audiences).repeat(8), popular(rng, contracts, 8 * audiences, 0.5)
    return joined(
        np.r_[views, np.zeros(contracts), -views.sum()],
        (i, audiences + j, -rng.lognormal(5, 0.5, i.size), views[i]),
        (audiences + np.arange(contracts), sink, 0, rng.lognormal(8, 1, contracts)),
        (np.arange(audiences), sink, 0, views),
    )


def mesh(side: int, seed: int = 1) -> Problem:
    """A circulation on a torus with costs of both signs, as in the first DIMACS challenge."""
    rng, node = np.random.default_rng(seed), np.arange(side**2).reshape(side, side)
    a, b = np.tile(node.ravel(), 2), np.r_[np.roll(node, 1, 0).ravel(), np.roll(node, 1, 1).ravel()]
    return joined(np.zeros(side**2), (a, b, rng.integers(-1000, 1000, a.size), rng.integers(1, 1000, a.size)))


def offers(count: int, seed: int = 1) -> Problem:
    """Buy the cheaper half of many unit offers: parallel arcs between two nodes."""
    cost = np.random.default_rng(seed).integers(1, 10**6, count)
    return joined(between(2, 0, 1, count // 2), (0, 1, cost, 1))


def congestion(side: int, seed: int = 1) -> Problem:
    """Traffic into a town's centre, with each street's convex delay as 24 parallel arcs."""
    rng, size, level = np.random.default_rng(seed), side**2, np.arange(1, 25)
    a, b = streets(rng, side)
    a, b, length = np.r_[a, b].repeat(24), np.r_[b, a].repeat(24), np.tile(rng.integers(30, 300, a.size), 2)
    delay = np.outer(length, 1 + (level / 8) ** 2).ravel()
    lanes = np.tile(np.r_[[10] * 23, 10**6], length.size)
    supply = rng.integers(0, 20, size)
    offices = rng.choice(size, size // 50, replace=False)
    supply[offices] -= rng.multinomial(supply.sum(), np.full(offices.size, 1 / offices.size))
    return joined(supply, (a, b, delay, lanes))


def couriers(count: int, seed: int = 1) -> Problem:
    """Each courier takes one of the 16 nearest jobs, or one that is planned for it at a penalty."""
    rng, each = np.random.default_rng(seed), np.arange(count)
    i, j, distance = nearest(rng.random((count, 2)), rng.random((count, 2)), 16)
    supply = np.r_[np.ones(count), -np.ones(count)]
    return joined(supply, (i, count + j, 10**6 * distance, 1), (each, count + each, 10**5, 1))


def staffing(workers: int, tasks: int, seed: int = 1) -> Problem:
    """An assignment as textbooks draw it: from one source, through workers and tasks, to one sink."""
    rng, source = np.random.default_rng(seed), workers + tasks
    chosen = np.c_[rng.permutation(tasks)[:workers], rng.integers(0, tasks, (workers, 11))].ravel()
    return joined(
        between(source + 2, source, source + 1, workers),
        (source, np.arange(workers), 0, 1),
        (np.arange(workers).repeat(12), workers + chosen, rng.integers(1, 100, chosen.size), 1),
        (workers + np.arange(tasks), source + 1, 0, 1),
    )
