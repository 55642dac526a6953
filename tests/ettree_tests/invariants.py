"""Checks of the compiled structures, read from their memory without disturbing them."""

import numpy as np


def check_trees(nodes, per_vertex):
    """Links go both ways, and each summary is that of its children once their debts are paid."""
    fields, x = nodes.dtype.names, np.arange(1, len(nodes))
    x = x[
        (nodes["parent"] | nodes["left"] | nodes["right"])[x].astype(bool) | (x % per_vertex == 1)
    ]  # in use
    node, left, right = nodes[x], nodes[nodes["left"][x]], nodes[nodes["right"][x]]
    assert not nodes[0]["count"] and not nodes[0]["left"] and not nodes[0]["right"]
    for side, child in (("left", left), ("right", right)):
        assert (child["parent"] == x)[node[side] != 0].all()
    parent = nodes[node["parent"]]
    assert ((parent["left"] == x) ^ (parent["right"] == x))[node["parent"] != 0].all()
    assert (node["count"] == left["count"] + right["count"] + node["holds"]).all()
    for field, best in (("low", np.minimum), ("high", np.maximum)):
        none = nodes[0][field]
        parts = [np.where(child["count"], child[field] + node["pending"], none) for child in (left, right)]
        assert (node[field] == best(np.where(node["holds"], node["value"], none), best(*parts))).all()
    if "total" in fields:
        below = left["total"] + right["total"] + node["pending"] * (left["count"] + right["count"])
        assert (node["total"] == below + np.where(node["holds"], node["value"], 0)).all()


def check_blocks(tree):
    """Links go both ways, mended neighbours are not both short, and a summary that claims to be is true."""
    blocks, items, count = tree.blocks, tree.items, len(tree.blocks)
    assert tree.state["used"][0] <= count - 200 and not items[0]["value"] and not items[0]["block"]
    for block in np.flatnonzero(blocks["size"]):
        children = tree.slots[block * tree.width :][: blocks["size"][block]]
        assert (items["block"][children] == block).all()
        assert len(children) <= tree.width or block == tree.top
        if children[0] < count:
            below = blocks[children]
            is_short = 4 * (below["size"][1:] + below["size"][:-1]) <= 3 * tree.width
            assert tree.state["queue"][0] or not is_short.any()
            assert blocks["changed"][block] or block == tree.top or not below["changed"].any()
        assert items["block"][block] or block == tree.top or len(children) > 1
        if "low" in blocks.dtype.names and not blocks["changed"][block]:
            if children[0] < count:
                held, lows = below["count"].sum(), below["low"][below["count"] > 0]
            else:
                lows = items["value"][children[(children - count) % 3 == 1]]
                held = len(lows)
            assert blocks["count"][block] == held
            assert not held or blocks["low"][block] == (lows + items["value"][block]).min()
            for extreme in ("low", "high") if held and blocks.dtype["low"].kind == "i" else ():
                path = [blocks[f"{extreme}est"][block]]
                while path[-1] not in (block, 0):
                    path.append(items["block"][path[-1]])
                assert path[-1] == block and items["value"][path].sum() == blocks[extreme][block]


def check(forest):
    state = forest._machine.forest
    for part in (getattr(state, name) for name in ("tours", "paths") if hasattr(state, name)):
        if hasattr(part, "nodes"):
            check_trees(part.nodes, 2 if "above" in part.nodes.dtype.names else 3)
        else:
            check_blocks(part.tree)
    chained = []
    for slot in state.edges.buckets.tolist():
        while slot >= 0:
            chained.append(slot)
            slot = state.edges.slots["next"][slot]
    assert sorted(chained) == np.flatnonzero(state.edges.slots["tail"] >= 0).tolist()
