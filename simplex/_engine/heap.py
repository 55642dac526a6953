"""A binary heap of nodes by key, for Dijkstra's searches. A node whose key falls is simply added again."""

from ettree._arrays import Int64, Records, dtype_of
from ettree._compile import inline


class Entry:
    key: Int64
    node: Int64


ENTRY = dtype_of(Entry)
Heap = Records[Entry]
"""The least entry is at 1. The caller keeps the size, and sees that there is room for one entry more."""


@inline
def push(heap: Heap, size: int, key: int, node: int) -> int:
    """Returns the new size."""
    place = size + 1
    while place > 1 and heap[place >> 1].key > key:
        heap[place].key, heap[place].node = heap[place >> 1].key, heap[place >> 1].node
        place >>= 1
    heap[place].key, heap[place].node = key, node
    return size + 1


@inline
def pop(heap: Heap, size: int) -> int:
    """Drop the least entry. Returns the new size."""
    key, node, place = heap[size].key, heap[size].node, 1
    while 2 * place < size:
        child = 2 * place + (heap[2 * place + 1].key < heap[2 * place].key)
        if heap[child].key >= key:
            break
        heap[place].key, heap[place].node = heap[child].key, heap[child].node
        place = child
    heap[place].key, heap[place].node = key, node
    return size - 1
