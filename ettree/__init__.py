"""Dynamic trees: Euler-tour forests and link-cut forests, compiled."""

import importlib
from typing import TYPE_CHECKING, Any

from ettree._version import __version__
from ettree.errors import ForestError, UnknownEdge, UnknownVertex, ValueOverflow

if TYPE_CHECKING:
    from ettree.constrained import constrained_spanning_tree
    from ettree.dynamic_graph import DynamicGraph
    from ettree.euler_tour_forest import EulerTourForest
    from ettree.forest import Forest
    from ettree.link_cut_forest import LinkCutForest
    from ettree.minimum_spanning_forest import Exchange, MinimumSpanningForest
    from ettree.splay_tree import SplayTree
    from ettree.vertex_path_forest import VertexPathForest

__all__ = [
    "DynamicGraph",
    "EulerTourForest",
    "Exchange",
    "Forest",
    "ForestError",
    "LinkCutForest",
    "MinimumSpanningForest",
    "SplayTree",
    "UnknownEdge",
    "UnknownVertex",
    "ValueOverflow",
    "VertexPathForest",
    "__version__",
    "constrained_spanning_tree",
]

# Loaded on first use, so that importing the package does not wait for NumPy and Numba.
_MODULES = {
    "DynamicGraph": "dynamic_graph",
    "EulerTourForest": "euler_tour_forest",
    "Exchange": "minimum_spanning_forest",
    "Forest": "forest",
    "LinkCutForest": "link_cut_forest",
    "MinimumSpanningForest": "minimum_spanning_forest",
    "SplayTree": "splay_tree",
    "VertexPathForest": "vertex_path_forest",
    "constrained_spanning_tree": "constrained",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'ettree' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"ettree.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
