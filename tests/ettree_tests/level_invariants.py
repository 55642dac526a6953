"""What the answers and the amortised bound of a `DynamicGraph` rest on, read from its memory."""

import collections

import numpy as np

from tests.ettree_tests import invariants

NONE, SPARES, BRANCH = -1, 1, 2


def chain(links, first, end):
    found = []
    while first != end:
        found.append(first)
        assert len(found) <= len(links)
        first = links[first]
    return found


def tours_of(nodes):
    """The nodes of each splay tree in order, once its links and summaries have been checked."""
    left, right, parent = (nodes[field].tolist() for field in ("left", "right", "parent"))
    used = np.flatnonzero(nodes["left"] | nodes["right"] | nodes["parent"] | nodes["holds"])
    node = nodes[used[used > 0]]
    first, second = nodes[node["left"]], nodes[node["right"]]
    assert (node["count"] == first["count"] + second["count"] + node["holds"]).all()
    assert (node["marks"] == first["marks"] | second["marks"] | node["value"]).all()
    for root in (x for x in used.tolist() if x and not parent[x]):
        order, above, x = [], [], root
        while x or above:
            if x:
                assert all(parent[child] == x for child in (left[x], right[x]) if child)
                above.append(x)
                x = left[x]
            else:
                order.append(above.pop())
                x = right[order[-1]]
        yield order


def check(graph):
    """Returns the highest level in use."""
    invariants.check(graph)
    state, room = graph._machine.forest, len(graph._machine.forest.edges.slots)
    levels, pool = state.levels, state.levels.pool[0]
    nodes, ends, size = levels.tours.nodes, levels.ends, len(levels.copies)
    ups, downs = levels.copies["up"].tolist(), levels.copies["down"].tolist()
    towers = [chain(ups, v, NONE) for v in range(room)]
    level_of = {copy: level for tower in towers for level, copy in enumerate(tower)}
    assert all([downs[copy] for copy in tower] == [NONE, *tower[:-1]] for tower in towers)
    free = chain(ups, pool["free_copy"], size)
    assert len(free) == pool["vacant"] and sorted([*free, *level_of]) == list(range(size))

    joined, spares, branches, marked = {}, collections.defaultdict(set), set(), set()
    slots_below = levels.slots["down"].tolist()
    for edge, (v, w, *_) in enumerate(state.pairs.slots.tolist()):
        assert (state.counts[edge] > 0) == (v != NONE)
        if v != w:
            level = level_of[ends["copy"][2 * edge]]
            assert ends["copy"][2 * edge : 2 * edge + 2].tolist() == [towers[v][level], towers[w][level]]
            if slots := chain(slots_below, int(ends["slot"][2 * edge]), NONE):
                assert len(slots) == level + 1 and (levels.slots["edge"][slots] == edge).all()
                joined |= {slot: (towers[v][i], towers[w][i]) for i, slot in enumerate(slots[::-1])}
                branches.add(frozenset((v, w)))
                marked.add(slots[0])
            else:
                spares[towers[v][level]].add(2 * edge)
                spares[towers[w][level]].add(2 * edge + 1)
    assert sorted([*chain(slots_below, pool["free_slot"], size), *joined]) == list(range(size))
    assert branches == {frozenset(edge[:2]) for edge in state.edges.slots.tolist() if edge[0] != NONE}
    assert len(branches) == state.branches[0]

    tree_of = {}
    for order in tours_of(nodes):
        copies = [x // 3 for x in order if x % 3 == 1]
        if len(order) == 1 and copies[0] not in level_of:
            continue
        (level,) = {level_of[copy] for copy in copies}
        assert len(order) == 3 * len(copies) - 2 and len(copies) <= max(1, len(graph) >> level)
        assert level == 0 or len(copies) > 1, "a bare copy"
        tree_of |= dict.fromkeys(copies, order[0])
        check_walk(order, joined)
    following = ends["next"].tolist()
    for copy in level_of:
        listed = chain(following, int(levels.copies["first"][copy]), NONE)
        assert set(listed) == spares[copy] and ends["previous"][listed].tolist() == [NONE, *listed][:-1]
        assert nodes["value"][3 * copy + 1] == (SPARES if listed else 0)
        assert all(tree_of[ends["copy"][end ^ 1]] == tree_of[copy] for end in listed)
    assert all(nodes["value"][3 * slot + 2] == (BRANCH if slot in marked else 0) for slot in joined)
    return max(level_of.values(), default=0)


def check_walk(order, joined):
    """Each node of a tour begins where the one before it ends."""
    moves = []
    for x in order:
        owner, kind = divmod(x - 1, 3)
        moves.append((owner, owner) if kind == 0 else joined[owner][:: 1 if kind == 1 else -1])
    assert all(before[1] == move[0] for before, move in zip(moves[-1:] + moves, moves, strict=False))
