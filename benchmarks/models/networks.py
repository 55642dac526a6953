"""Min-cost flows from images, schedules and plans."""

import numpy as np

from models.cuts import segmentation
from models.parts import Problem, between, cohorts, joined, neighbours, pictures, smooth_field, squared


def tracking(frames: int, objects: int, seed: int = 1) -> Problem:
    """Multi-object tracking (Zhang, Li and Nevatia 2008): a unit of flow is a track through detections.

    Detection i is the arc from node 2i + 1 to 2i + 2. A free arc from the first node to the last
    leaves the number of tracks open.
    """
    rng = np.random.default_rng(seed)
    side, clutter = 12 * objects**0.5, objects // 10
    place, speed = rng.uniform(0, side, (objects, 2)), rng.normal(0, 1, (objects, 2))
    seen, doubt = [], []
    for _ in range(frames):
        speed = 0.95 * speed + rng.normal(0, 0.3, speed.shape)
        place = place + speed
        gone = (rng.random(objects) < 0.01) | ((place < 0) | (place > side)).any(1)
        place[gone] = rng.uniform(0, side, (gone.sum(), 2))
        found = place[rng.random(objects) < 0.9]
        seen.append(np.r_[found + rng.normal(0, 0.5, found.shape), rng.uniform(0, side, (clutter, 2))])
        doubt.append(np.r_[rng.beta(2, 12, len(found)), rng.beta(5, 5, clutter)])
    first, links = np.cumsum([0, *map(len, seen)]), []
    for gap in (1, 2, 3):
        for t in range(frames - gap):
            distance = squared(seen[t], seen[t + gap])
            near = np.argpartition(distance, 3, axis=1)[:, :3].ravel()
            own = np.arange(len(seen[t])).repeat(3)
            cost = 1000 * (distance[own, near] ** 0.5 / (2 * gap) + 1.5 * (gap - 1))
            links.append((2 * (first[t] + own) + 2, 2 * (first[t + gap] + near) + 1, cost, 1))
    false, count = np.concatenate(doubt), first[-1]
    entry, sink = 2 * np.arange(count) + 1, 2 * count + 1
    return joined(
        between(sink + 1, 0, sink, count),
        (0, entry, 5000, 1),
        (entry, entry + 1, 1000 * np.log(false / (1 - false)), 1),
        (entry + 1, sink, 5000, 1),
        *links,
        ([0], sink, 0, count),
    )


def unwrapping(side: int, seed: int = 1) -> Problem:
    """Phase unwrapping (Costantini 1998): join a radar image's residues, most cheaply where it is noisy."""
    rng = np.random.default_rng(seed)
    shape = (side, side)
    coherence = np.clip(0.6 + 0.22 * smooth_field(rng, shape, 80), 0.05, 0.97)
    one, other = rng.normal(size=(2, 4, *shape)) + 1j * rng.normal(size=(2, 4, *shape))
    looks = (one * np.conj(coherence * one + np.sqrt(1 - coherence**2) * other)).sum(0)
    phase = np.angle(looks) + 15 * smooth_field(rng, shape, 200)
    down, right = (np.angle(np.exp(1j * np.diff(phase, axis=axis))) for axis in (0, 1))
    residue = np.rint((np.diff(down, axis=1) - np.diff(right, axis=0)) / (2 * np.pi)).ravel()
    loop = np.pad(np.arange(residue.size).reshape(side - 1, -1), 1, constant_values=residue.size)
    a = np.r_[loop[:-1, 1:-1].ravel(), loop[1:-1, :-1].ravel()]
    b = np.r_[loop[1:, 1:-1].ravel(), loop[1:-1, 1:].ravel()]
    trust = np.r_[(coherence[:, :-1] * coherence[:, 1:]).ravel(), (coherence[:-1] * coherence[1:]).ravel()]
    cost, total = 1 + 100 * trust, np.abs(residue).sum()
    return joined(np.r_[residue, -residue.sum()], (a, b, cost, total), (b, a, cost, total))


def vehicles(trips: int, seed: int = 1) -> Problem:
    """Bus scheduling from one depot, with the random timetable of Carpaneto et al. (1989)."""
    rng = np.random.default_rng(seed)
    stops = rng.uniform(0, 60, (trips * 2 // 5, 2))
    travel, pull = squared(stops, stops) ** 0.5, np.hypot(*(stops - 30).T)
    short, origin = rng.random(trips) < 0.4, rng.integers(0, len(stops), trips)
    goal = np.where(short, rng.integers(0, len(stops), trips), origin)
    peaked = np.interp(rng.random(trips), [0, 0.15, 0.85, 1], [420, 480, 1020, 1080])
    start = np.where(short, peaked, rng.uniform(300, 1200, trips))
    direct = travel[origin, goal] + rng.uniform(5, 40, trips)
    end = start + np.where(short, direct, rng.uniform(180, 300, trips))
    empty = travel[goal][:, origin]
    wait = start - end[:, None] - empty
    (i, j), trip = np.nonzero(wait >= 0), np.arange(trips)
    return joined(
        np.r_[np.ones(trips), -np.ones(trips), 0],
        (i, trips + j, 10 * empty[i, j] + 2 * wait[i, j], 1),
        (trip, 2 * trips, 5000 + 10 * pull[goal], 1),
        (2 * trips, trips + trip, 5000 + 10 * pull[origin], 1),
    )


def caching(requests: int, seed: int = 1) -> Problem:
    """The best cache in hindsight (FOO: Berger, Beckmann and Harchol-Balter 2018), on Zipf requests."""
    rng = np.random.default_rng(seed)
    popularity = np.arange(1, requests // 5 + 1) ** -0.9
    sizes = np.clip(rng.lognormal(9, 1.8, popularity.size), 100, 10**7).astype(np.int64)
    wanted = rng.choice(popularity.size, requests, p=popularity / popularity.sum())
    order = np.argsort(wanted, kind="stable")
    again = wanted[order[:-1]] == wanted[order[1:]]
    now, then = order[:-1][again], order[1:][again]
    node = np.searchsorted(np.sort(now), np.arange(requests))
    size, line = sizes[wanted[now]], np.arange(now.size)
    supply = np.bincount(node[now], size, now.size + 1) - np.bincount(node[then], size, now.size + 1)
    kept, missed = (line, line + 1, 0, sizes.sum() // 20), (node[now], node[then], 10**8 // size, size)
    return joined(supply, kept, missed)


def legalisation(cells: int, seed: int = 1) -> Problem:
    """Chip cells moved least within fixed rows and order (Li et al. 2018): a circulation, by duality."""
    rng = np.random.default_rng(seed)
    rows = round(cells**0.5 / 1.5)
    width, gap = rng.integers(2, 12, cells), rng.geometric(0.6, cells) - 1
    height = rng.choice([1, 2, 3], cells, p=[0.9, 0.07, 0.03])
    front, last = np.zeros(rows, np.int64), np.full(rows, cells)
    place, pairs = np.zeros(cells, np.int64), set()
    for cell in range(cells):
        low = min(front.argmin(), rows - height[cell])
        span = slice(low, low + height[cell])
        place[cell] = front[span].max() + gap[cell]
        pairs.update((before, cell) for before in last[span].tolist())
        front[span], last[span] = place[cell] + width[cell], cell
    left, right = np.array(sorted(pairs)).T
    wish, each, last = place + rng.normal(0, 12, cells).round(), np.arange(cells), np.unique(last)
    return joined(
        np.zeros(cells + 1),
        (cells, each, -wish, 1),
        (each, cells, wish, 1),
        (left, right, -np.r_[width, 0][left], cells),
        (last, cells, front.max() - width[last], cells),
    )


def matching(treated: int, controls: int, seed: int = 1) -> Problem:
    """Two controls for each treated patient, within a propensity caliper (Rosenbaum 1989; optmatch)."""
    distance, apart = cohorts(treated, controls, seed)
    (i, j), sink = np.nonzero(apart < 0.2), treated + controls
    return joined(
        np.r_[np.full(treated, 2), np.zeros(controls), -2 * treated],
        (i, treated + j, distance[i, j], 1),
        (treated + np.arange(controls), sink, 0, 1),
        (np.arange(treated), sink, 10**5, 2),
    )


def evacuation(side: int, steps: int, seed: int = 1) -> Problem:
    """A street grid expanded in time (Ford and Fulkerson 1958), emptied through its edge at least delay."""
    rng = np.random.default_rng(seed)
    a, b = neighbours((side, side))
    a, b, size = np.r_[a, b], np.r_[b, a], side * side
    length, lanes = rng.integers(1, 4, a.size), rng.integers(2, 12, a.size)
    people, sink = rng.integers(0, 20, size), size * steps
    t, street = np.nonzero(np.arange(steps)[:, None] + length < steps)
    exits = rng.choice(np.flatnonzero(np.bincount(a) < 4), side // 3, replace=False)
    when, stay, total = np.arange(steps).repeat(exits.size), np.arange(sink - size), people.sum()
    return joined(
        np.r_[people, np.zeros(sink - size), -total],
        (t * size + a[street], (t + length[street]) * size + b[street], length[street], lanes[street]),
        (stay, stay + size, 1, total),
        (when * size + np.tile(exits, steps), sink, 0, 15),
        (np.arange(sink - size, sink), sink, 10 * steps, total),
    )


def vision(side: int, seed: int = 1) -> Problem:
    """A volume's segmentation with random costs, as in Kovacs's VISION-RND. A dear arc takes the rest."""
    cut = segmentation((side,) * 3, seed)
    tail, head, capacity, source, sink = cut.values()
    total, cost = capacity[tail == source].sum(), np.random.default_rng(seed).integers(1, 101, tail.size)
    supply = between(sink + 1, source, sink, total)
    return joined(supply, (tail, head, cost, capacity), ([source], sink, 10**5, total))


def grid_distance(side: int, seed: int = 1) -> Problem:
    """The earth mover's distance between images in the city-block metric (Ling and Okada 2007)."""
    (first, second), (a, b) = pictures(side, seed), neighbours((side, side))
    return joined(first - second, (a, b, 1, first.sum()), (b, a, 1, first.sum()))


def sparse_pairing(side: int, degree: int = 16, seed: int = 1) -> Problem:
    """A sparse assignment with random costs, as in the first DIMACS challenge's high-cost family."""
    rng = np.random.default_rng(seed)
    rows = np.arange(side)
    columns = np.c_[rng.permutation(side), rng.integers(0, side, (side, degree - 1))]
    i, j = np.divmod(np.unique(rows[:, None] * side + columns), side)
    return joined(np.r_[np.ones(side), -np.ones(side)], (i, side + j, rng.integers(1, 10**6, i.size), 1))
