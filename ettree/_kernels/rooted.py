"""What `LinkCutForest` asks of its link-cut trees, whether their paths are splay trees or biased trees.

`biased_link_cut` says what each step does.
"""

from ettree._arrays import Array, Integers
from ettree._compile import Function, by_field, inline
from ettree._kernels import biased_link_cut, link_cut, rooting
from ettree._kernels.biased_link_cut import BiasedLinkCut
from ettree._kernels.link_cut import NONE, LinkCut
from ettree._kernels.records import EXTREMES, FIRST, TREE_WIDE, Number
from ettree._kernels.sequences import binary

Paths = LinkCut | BiasedLinkCut

KINDS = ("splay", "biased")


def new_paths(kind: str, parents: Integers, slots: Integers, costs: Array) -> Paths:
    """Each vertex has this parent, by the edge in this slot. `costs` go by slot. O(n)."""
    if kind == "biased":
        return biased_link_cut.new_forest(parents, slots, costs)
    paths = link_cut.new_link_cut(len(parents), EXTREMES | TREE_WIDE, costs.dtype)
    rooting.hang_all(paths, parents, slots, costs)
    return paths


def _either(splayed: Function, biased: Function) -> Function:
    return by_field("trail", lambda *arguments: biased(*arguments), lambda *arguments: splayed(*arguments))


@inline
def _nca(paths: LinkCut, v: int, w: int) -> int:
    return link_cut.fork(paths, v, w)[0]


@inline
def _extremes(paths: LinkCut, v: int) -> tuple[Number, Number]:
    summary = paths.nodes[link_cut.root_path(paths, v)]
    return summary.low, summary.high


@inline
def _cheapest(paths: LinkCut, v: int) -> int:
    path = link_cut.root_path(paths, v)
    if paths.nodes[path].count == 0:
        return NONE
    return link_cut.lower_end(paths, link_cut.owner(binary.lowest(paths, path, FIRST)))


@inline
def _add_to_path(paths: LinkCut, v: int, amount: Number) -> None:
    link_cut.add(paths, link_cut.root_path(paths, v), amount)


link = _either(link_cut.link, biased_link_cut.link)
cut = _either(link_cut.cut, biased_link_cut.cut)
evert = _either(link_cut.evert, biased_link_cut.evert)
find_root = _either(link_cut.find_root, biased_link_cut.find_root)
parent_slot = _either(link_cut.parent_slot, biased_link_cut.parent_slot)
edge_record = _either(link_cut.edge_record, biased_link_cut.edge_record)
set_edge = _either(link_cut.set_edge, biased_link_cut.set_edge)
add_to_tree = _either(link_cut.add_to_tree, biased_link_cut.add_to_tree)
nca = _either(_nca, biased_link_cut.nca)
extremes = _either(_extremes, biased_link_cut.extremes)
cheapest = _either(_cheapest, biased_link_cut.cheapest)
add_to_path = _either(_add_to_path, biased_link_cut.add_to_path)
