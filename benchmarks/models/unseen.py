"""Models that were written after the engine was tuned, to show whether its lead is general."""

import numpy as np

from models.parts import Problem, as_cut, between, joined, nearest, neighbours, popular, smooth_field


def school_choice(pupils: int, seed: int = 1) -> Problem:
    """Pupils rank six nearby schools, and the sum of the squared ranks is to be least."""
    rng, schools = np.random.default_rng(seed), pupils // 100
    i, j, distance = nearest(rng.normal(size=(pupils, 2)), 1.1 * rng.normal(size=(schools, 2)), 6)
    liking = (distance + rng.gumbel(0, 0.1, i.size) - rng.normal(0, 0.1, schools)[j]).reshape(-1, 6)
    rank, sink = liking.argsort(1).argsort(1).ravel(), pupils + schools
    return joined(
        np.r_[np.ones(pupils), np.zeros(schools), -pupils],
        (i, pupils + j, rank**2, 1),
        (pupils + np.arange(schools), sink, 0, rng.integers(60, 160, schools)),
        (np.arange(pupils), sink, 100, 1),
    )


def bicycles(stations: int, seed: int = 1) -> Problem:
    """Vans move shared bicycles between neighbouring stations, from the valleys back to the hills."""
    rng = np.random.default_rng(seed)
    place = rng.random((stations, 2))
    a, b, distance = nearest(place, place, 8)
    surplus = np.rint(2 * np.sin(25 * place[:, 0]) * np.cos(19 * place[:, 1]) + rng.normal(0, 4, stations))
    depot, each = np.full(stations, stations), np.arange(stations)
    rides = (a, b, 10**5 * distance, 30), (b, a, 10**5 * distance, 30)
    return joined(
        np.r_[surplus, -surplus.sum()], *rides, (each, depot, 20_000, 99), (depot, each, 20_000, 99)
    )


def reservoirs(hours: int, seed: int = 1) -> Problem:
    """Twenty dams on a river system sell power by the hour, keep their water, or spill it."""
    rng, dams = np.random.default_rng(seed), 20
    node, sea = np.arange(hours * dams).reshape(hours, dams), hours * dams
    below = np.c_[np.full(hours, sea), node[:, (np.arange(1, dams) - 1) // 2]].ravel()
    price = 50 + 20 * np.sin(np.arange(hours) * np.pi / 12) + 10 * smooth_field(rng, (hours,), 200)
    inflow = np.rint(10 * np.exp(smooth_field(rng, (hours,), 500))[:, None] * rng.random(dams)).ravel()
    earned, turbine = (
        np.outer(price, rng.uniform(2, 9, dams)).ravel(),
        np.tile(200 // np.arange(1, 21), hours),
    )
    return joined(
        np.r_[inflow, -inflow.sum()],
        (node.ravel(), below, -earned, turbine),
        (node.ravel(), below, 0, inflow.sum()),
        (node[:-1].ravel(), node[1:].ravel(), 0, np.tile(rng.integers(200, 5000, dams), hours - 1)),
    )


def shifts(periods: int, seed: int = 1) -> Problem:
    """Cover a call centre's need with shifts of several lengths (Veinott and Wagner 1962)."""
    rng, t = np.random.default_rng(seed), np.arange(periods)
    need = rng.poisson(60 + 50 * np.sin(t * np.pi / 48))
    spans = [
        (t, np.minimum(t + n, periods), 40 + n * rng.integers(9, 13, periods), 25) for n in range(16, 37, 4)
    ]
    return joined(np.diff(np.r_[0, need, 0]), *spans, (t + 1, t, 0, 10**4), (t, t + 1, 200, 10**4))


def containers(ports: int, weeks: int, seed: int = 1) -> Problem:
    """Empty containers are shipped back, stored or leased."""
    rng, size = np.random.default_rng(seed), ports * weeks
    a, b = popular(rng, ports, 16 * ports, 0.7).reshape(2, -1)
    days = rng.integers(1, 5, a.size)
    week, lane = np.nonzero(np.arange(weeks)[:, None] + days < weeks)
    balance, each = np.rint(rng.normal(rng.normal(0, 30, ports), 20, (weeks, ports))).ravel(), np.arange(size)
    return joined(
        np.r_[balance, -balance.sum()],
        (week * ports + a[lane], (week + days[lane]) * ports + b[lane], 90 * days[lane] + 50, 120),
        (each[:-ports], each[ports:], 12, 800),
        (size, each, 900, 500),
        (each, size, 300, 500),
    )


def aircraft(flights: int, seed: int = 1) -> Problem:
    """The most profitable flights for one fleet, on a circular day at each airport (Hane et al. 1995)."""
    rng, airports, slots = np.random.default_rng(seed), 150, 288
    origin, goal = popular(rng, airports, 2 * flights, 0.9).reshape(2, -1)
    leave, block, each = (
        rng.integers(60, 270, flights),
        rng.integers(12, 60, flights),
        np.arange(airports * slots),
    )
    profit = block * rng.normal(60, 50, flights) - 9000 * (leave + block >= slots)
    overnight = each % slots == slots - 1
    return joined(
        np.zeros(each.size),
        (origin * slots + leave, goal * slots + (leave + block) % slots, -profit, 1),
        (each, each + 1 - slots * overnight, 9000 * overnight, flights),
    )


def isotonic(side: int, seed: int = 1) -> Problem:
    """The monotone surface nearest to noisy data in absolute error, by duality."""
    rng, size = np.random.default_rng(seed), side**2
    (a, b), each = neighbours((side, side)), np.arange(size)
    value = np.rint(3 * np.indices((side, side)).sum(0).ravel() + rng.normal(0, 40, size))
    return joined(np.zeros(size + 1), (size, each, -value, 1), (each, size, value, 1), (a, b, 0, size))


def path_cover(nodes: int, seed: int = 1) -> Problem:
    """The fewest and lightest chains that cover an order, as in the assembly of transcripts."""
    rng, each = np.random.default_rng(seed), np.arange(nodes)
    a = each.repeat(5)
    b = a + rng.geometric(0.01, a.size)
    a, b, hub = a[b < nodes], b[b < nodes], 2 * nodes
    return joined(
        np.r_[np.ones(nodes), -np.ones(nodes), 0],
        (a, nodes + b, rng.integers(0, 50, a.size), nodes),
        (nodes + each, each, 0, nodes),
        (each, hub, 0, 1),
        (hub, nodes + each, 2000, 1),
    )


def influence(people: int, seed: int = 1) -> Problem:
    """The earth mover's distance between two opinions on a social network, in hops."""
    rng = np.random.default_rng(seed)
    a, b = np.r_[popular(rng, people, 4 * people, 0.7), np.zeros(people, int)], np.tile(np.arange(people), 5)
    a[-people:] = rng.integers(0, np.maximum(np.arange(people), 1))
    before, after = rng.multinomial(5 * people, np.full(people, 1 / people), 2)
    return joined(before - after, (a, b, 1, 5 * people), (b, a, 1, 5 * people))


def backbone(routers: int, seed: int = 1) -> Problem:
    """Many link-disjoint routes of least delay between two data centres."""
    rng = np.random.default_rng(seed)
    place = rng.random((routers, 2))
    a, b, distance = nearest(place, place, 6)
    ends = np.argsort(np.hypot(*(place - 0.2).T))[:200], np.argsort(np.hypot(*(place - 0.8).T))[:200]
    return joined(
        between(routers + 2, routers, routers + 1, 40),
        (a, b, 1 + 10**5 * distance, 1),
        (b, a, 1 + 10**5 * distance, 1),
        (routers, ends[0], 0, 9),
        (ends[1], routers + 1, 0, 9),
    )


def deadlines(jobs: int, seed: int = 1) -> Problem:
    """How much work fits on 300 machines, between release dates and deadlines (Horn 1974)."""
    rng, slots = np.random.default_rng(seed), jobs // 30
    release, window = rng.integers(0, slots - 40, jobs), rng.integers(5, 40, jobs)
    job, offset = np.nonzero(np.arange(40) < window[:, None])
    return as_cut(
        jobs + slots,
        (jobs + slots, np.arange(jobs), 0, 60 * window * rng.uniform(0.1, 0.85, jobs)),
        (job, jobs + release[job] + offset, 0, 60),
        (jobs + np.arange(slots), jobs + slots + 1, 0, 60 * 300),
    )


def stereo(side: int, depths: int, seed: int = 1) -> Problem:
    """The depth of each pixel, as a cut through a column of nodes (Ishikawa 2003)."""
    rng, shape = np.random.default_rng(seed), (side, side, depths)
    truth = depths / 2 + depths / 5 * smooth_field(rng, (side, side, 1), 40)
    misfit = np.minimum(20 * np.abs(np.arange(depths) - truth), 60) + rng.integers(1, 60, shape)
    node, (a, b) = np.arange(misfit.size).reshape(shape), neighbours(shape)
    along = b - a == 1
    return as_cut(
        node.size,
        (a, b, 0, np.where(along, misfit.ravel()[a], 8)),
        (b, a, 0, np.where(along, 10**6, 8)),
        (node.size, node[..., 0].ravel(), 0, 10**6),
        (node[..., -1].ravel(), node.size + 1, 0, misfit[..., -1].ravel()),
    )


def products(count: int, seed: int = 1) -> Problem:
    """The products to offer, where each needs some shared tools (Rhys 1970)."""
    rng, tools = np.random.default_rng(seed), count // 2
    return as_cut(
        count + tools,
        (count + tools, np.arange(count), 0, rng.integers(1, 100, count)),
        (np.arange(count).repeat(4), count + popular(rng, tools, 4 * count, 0.5), 0, 10**8),
        (count + np.arange(tools), count + tools + 1, 0, rng.integers(1, 230, tools)),
    )


def sybils(people: int, seed: int = 1) -> Problem:
    """The fewest friendships that part trusted accounts from suspect ones."""
    rng = np.random.default_rng(seed)
    a, b = popular(rng, people, 12 * people, 0.6).reshape(2, -1)
    trusted, suspect = rng.choice(people, (2, people // 100), replace=False)
    ties = (people, trusted, 0, 10**4), (suspect, people + 1, 0, 10**4)
    return as_cut(people, (a, b, 0, 1), (b, a, 0, 1), *ties)
