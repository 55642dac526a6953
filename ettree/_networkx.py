"""Forests from and to networkx graphs."""

from collections.abc import Iterable
from typing import Any

from ettree.errors import ForestError


def new_graph(kind: str, vertices: Iterable[Any]) -> Any:
    try:
        import networkx
    except ImportError as error:
        raise ImportError(
            'This needs networkx. In a clone of ettree, run: pip install ".[networkx]"'
        ) from error
    graph = getattr(networkx, kind)()
    graph.add_nodes_from(vertices)
    return graph


def with_values(kind: str, values: Iterable[tuple[Any, Any]], attribute: str) -> Any:
    return new_graph(kind, ((vertex, {attribute: value}) for vertex, value in values))


def values_of(graph: Any, attribute: str) -> dict[Any, Any]:
    return dict(graph.nodes(data=attribute, default=0))


def weighted_edges(graph: Any, attribute: str) -> list[tuple[Any, Any, Any]]:
    """As everywhere in networkx, an edge with no weight weighs 1."""
    return list(graph.edges(data=attribute, default=1))


def edges_to_parents(graph: Any, attribute: str) -> list[tuple[Any, Any, Any]]:
    if not graph.is_directed():
        raise ForestError(
            "A rooted forest needs a directed graph, with edges from parents to their children."
        )
    return [(child, parent, cost) for parent, child, cost in weighted_edges(graph, attribute)]
