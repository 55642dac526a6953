"""The calls of `VertexPathForest`: a link-cut forest whose vertices hold the values."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Array
from ettree._compile import inline, kernel
from ettree._kernels import edge_table, link_cut, rooting
from ettree._kernels.calls import calls
from ettree._kernels.calls.calls import DONE, Call
from ettree._kernels.edge_table import NONE, EdgeTable
from ettree._kernels.link_cut import LinkCut
from ettree._kernels.records import FOLDS, NIL, SUMS, Index, Nodes, pull, push


class PathForest(NamedTuple):
    paths: LinkCut
    edges: EdgeTable
    stale: Nodes
    """Where LIST_STALE writes. Empty unless the forest folds."""


def new_forest(edges: EdgeTable, values: Array, folds: bool) -> PathForest:
    paths = link_cut.new_link_cut(len(values), SUMS | FOLDS, values.dtype)
    unset = paths.nodes["value"][2::2].copy()
    _hold(paths.nodes, values)
    rooting.hang_all(paths, *rooting.orient(edges), unset)
    listed = [("node", np.int64), ("left", np.int64), ("right", np.int64), ("value", values.dtype)]
    return PathForest(paths, edges, np.empty(len(paths.nodes) if folds else 0, listed))


@kernel
def _hold(nodes: Nodes, values: Array) -> None:
    for v in range(len(values)):
        nodes[link_cut.edge(v)].holds = 0
        nodes[link_cut.vertex(v)].holds = 1
        nodes[link_cut.vertex(v)].value = values[v]
        pull(nodes, link_cut.vertex(v))


@inline
def _fold_of(nodes: Nodes, x: Index) -> int | np.int64:
    """Where the caller keeps the fold of x's subtree: at 2x as it read when listed, at 2x + 1 reversed."""
    return 2 * np.int64(x) + (0 if nodes[x].stale else nodes[x].turned)


@inline
def _list_stale(forest: PathForest, call: Call, path: Index) -> None:
    """List the nodes of a path whose folds are out of date, parents first, and take them to be renewed.

    Answers with the place of the path's fold, and with the length of the list.
    """
    nodes, listed = forest.paths.nodes, forest.stale
    call.v = _fold_of(nodes, path)
    listed[0].node = path
    done, count = 0, np.int64(nodes[path].stale)
    while done < count:
        entry = listed[done]
        push(nodes, np.uint32(entry.node))
        node = nodes[entry.node]
        entry.left, entry.right, entry.value = (
            _fold_of(nodes, node.left),
            _fold_of(nodes, node.right),
            node.value,
        )
        node.stale = node.turned = 0
        for child in (node.left, node.right):
            if child != NIL and nodes[child].stale:
                listed[count].node = child
                count += 1
        done += 1
    call.w = count


@inline
def _on_path(forest: PathForest, call: Call) -> int:
    paths, code = forest.paths, call.code
    path = link_cut.path_between(paths, call.v, call.w)
    summary = paths.nodes[path]
    if code == calls.CONNECTED:
        call.v = path != NIL
    elif code == calls.LINK:
        if path == NIL:
            slot, unset = edge_table.insert(forest.edges, call.v, call.w), paths.nodes[NIL].value
            link_cut.hang(paths, call.v, call.w, slot, unset, unset)
        call.v = path == NIL
    elif path == NIL:
        return calls.APART
    elif code == calls.PATH_SUM:
        return calls.answer_total(call, summary)
    elif code in (calls.PATH_MIN, calls.PATH_MAX):
        call.value = summary.low if code == calls.PATH_MIN else summary.high
    elif code == calls.LIST_STALE:
        _list_stale(forest, call, path)
    else:
        failure = calls.check_addition(call.value, summary.low, summary.high)
        if failure != DONE:
            return failure
        link_cut.add(paths, path, call.value)
    return DONE


@inline
def _perform(forest: PathForest, call: Call) -> int:
    paths = forest.paths
    if call.code == calls.CUT:
        slot = edge_table.find(forest.edges, call.v, call.w)
        if slot != NONE:
            edge_table.remove(forest.edges, slot)
            link_cut.cut(paths, slot)
        call.v = slot != NONE
    elif call.code in (calls.FIND_VAL, calls.CHANGE_VAL):
        node = link_cut.lift(paths, link_cut.vertex(call.v))
        if call.code == calls.CHANGE_VAL:
            node.value = call.value
            pull(paths.nodes, link_cut.vertex(call.v))
        call.value = node.value
    else:
        return _on_path(forest, call)
    return DONE


run = calls.runner(_perform)
