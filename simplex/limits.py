"""The largest inputs that are accepted. Readers check a claimed size before they allocate for it."""

from simplex._base import InvalidProblem

MAX_NODES = 100_000_000

MAX_ARCS = 200_000_000
"""Arcs of a network, or routes of a table that are held as arcs."""

MAX_DIGITS = 1000
"""Decimal digits of a number before its point, and of the denominator that an array's numbers share."""

MAX_FILE_BYTES = 4 << 30
"""The size of a file once it is decompressed."""


def check_size(nodes: int, arcs: int) -> None:
    """Raise `InvalidProblem` if a network of this size is past the limits."""
    for count, limit, kind in ((nodes, MAX_NODES, "nodes"), (arcs, MAX_ARCS, "arcs")):
        if count > limit:
            raise InvalidProblem(f"{count:,} {kind} are more than the limit of {limit:,}.")
