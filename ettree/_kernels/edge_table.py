"""A forest's edges: a hash table from the two ends of each to its slot, and the list of free slots."""

from typing import NamedTuple

import numpy as np

from ettree._arrays import Indices, Int32, Int64, Integers, Records, dtype_of
from ettree._compile import inline, kernel, step, wide

NONE = -1


class Edge:
    tail: Int32  # NONE in a free slot, as is `head`
    head: Int32
    next: Int32  # chains the slots of a bucket, and the free ones
    previous: Int32  # in the bucket, so that only `find` depends on the luck of the hash


class _Header:
    vertices: Int64  # in use
    free: Int64  # the first free slot


class EdgeTable(NamedTuple):
    slots: Records[Edge]
    buckets: Indices
    header: Records[_Header]


def new_edge_table(vertices: int, room: int) -> EdgeTable:
    """An empty table for a forest that may grow to `room` vertices."""
    slots = np.full(room, NONE, dtype_of(Edge))
    slots["next"] = np.arange(1, room + 1)
    return EdgeTable(slots, np.full(room, NONE, np.int32), np.array([(vertices, 0)], dtype_of(_Header)))


@inline
def _bucket(table: EdgeTable, v: int, w: int) -> np.uint64:
    mixed = np.uint64((np.int64(min(v, w)) << 32) | max(v, w)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return ((mixed >> np.uint64(32)) * np.uint64(len(table.buckets))) >> np.uint64(32)


@step
def find(table: EdgeTable, v: int, w: int) -> int:
    """The slot of the edge between v and w, or NONE."""
    slot = wide(table.buckets[_bucket(table, v, w)])
    while slot != NONE:
        edge = table.slots[slot]
        if (edge.tail == v and edge.head == w) or (edge.tail == w and edge.head == v):
            break
        slot = edge.next
    return slot


@step
def insert(table: EdgeTable, v: int, w: int) -> int:
    """Give an edge the slot that was freed last, or else the lowest that was never used."""
    slot, bucket = table.header[0].free, _bucket(table, v, w)
    edge = table.slots[slot]
    table.header[0].free = edge.next
    edge.tail, edge.head, edge.next, edge.previous = v, w, table.buckets[bucket], NONE
    if edge.next != NONE:
        table.slots[edge.next].previous = slot
    table.buckets[bucket] = slot
    return slot


@step
def remove(table: EdgeTable, slot: int) -> None:
    edge = table.slots[slot]
    if edge.previous == NONE:
        table.buckets[_bucket(table, edge.tail, edge.head)] = edge.next
    else:
        table.slots[edge.previous].next = edge.next
    if edge.next != NONE:
        table.slots[edge.next].previous = edge.previous
    edge.tail, edge.head, edge.next = NONE, NONE, table.header[0].free
    table.header[0].free = slot


@inline
def leader(leaders: Integers, v: int) -> int:
    while leaders[v] != v:
        leaders[v] = leaders[leaders[v]]
        v = leaders[v]
    return v


@step
def unite(table: EdgeTable, leaders: Integers, v: int, w: int) -> bool:
    """Join the sets of v and w, and tell whether they were two.

    `leaders` starts as 0, 1, 2, ... and is a union-find structure, linked in a scrambled order of rank.
    """
    first, second = leader(leaders, v), leader(leaders, w)
    if _bucket(table, first, first) > _bucket(table, second, second):
        first, second = second, first
    leaders[first] = second
    return first != second


@kernel
def fill(table: EdgeTable, tails: Integers, heads: Integers, leaders: Integers) -> int:
    """Put edge i in slot i, up to the first that closes a cycle, and return how many went in."""
    for i in range(len(tails)):
        if not unite(table, leaders, tails[i], heads[i]):
            return i
        insert(table, tails[i], heads[i])
    return len(tails)


def of_edges(vertices: int, room: int, tails: Integers, heads: Integers) -> EdgeTable:
    """A table with edge i in slot i, whether or not they make a forest."""
    table = new_edge_table(vertices, room)
    _insert_all(table, tails, heads)
    return table


@kernel
def _insert_all(table: EdgeTable, tails: Integers, heads: Integers) -> None:
    for i in range(len(tails)):
        insert(table, tails[i], heads[i])
