"""Disjoint sets of nodes, by union-find."""

from ettree._arrays import Indices
from ettree._compile import inline


@inline
def separate(leaders: Indices) -> None:
    for v in range(len(leaders)):
        leaders[v] = v


@inline
def join(leaders: Indices, v: int, w: int) -> bool:
    """False if the two were in one set already."""
    v, w = _leader(leaders, v), _leader(leaders, w)
    leaders[max(v, w)] = min(v, w)
    return v != w


@inline
def _leader(leaders: Indices, v: int) -> int:
    while leaders[v] != v:
        leaders[v] = leaders[leaders[v]]
        v = leaders[v]
    return v
