"""What an Euler tour asks of its sequences, whichever structure keeps them.

The first argument of each step is a named tuple that holds all the sequences of one forest. The step
compiles to the function of the same name in the module of that tuple's class, or else in `binary`.

Elements are numbered from 1. A sequence is named by its *root*, a number that is good until the next
`split`, `join`, `root`, `read` or `write` on that sequence. NIL is the empty sequence.
"""

import sys
from typing import Any

from ettree._compile import Function, by_class, step
from ettree._kernels.records import LAST, NIL, Index
from ettree._kernels.sequences import binary

Sequences = Any


def _operation(name: str) -> Function:
    def choose(kind: type) -> Function:
        chosen = getattr(sys.modules[kind.__module__], name, None) or getattr(binary, name)
        return lambda *arguments: chosen(*arguments)  # a variant is inlined, and a step should not be

    return by_class(choose)


hold = _operation("hold")
"""(x, value): give a value to an element that is not yet in a sequence."""
assemble = _operation("assemble")
"""(following, x): make a sequence of the ring x, following[x], ..., and set those entries to NIL."""
split = _operation("split")
"""(x) -> (left, right): take x out of its sequence, and return the parts before and after it."""
join = _operation("join")
"""(left, x, right) -> root: the reverse of `split`."""
root = _operation("root")
"""(x) -> root."""
top = _operation("top")
"""(x) -> root, changing nothing. To keep the amortised bound, call `root` or `split` on x next."""
end = _operation("end")
"""(root, last) -> the first or the last element. Also to be followed by `root` or `split`."""
successor = _operation("successor")
"""(x) -> the next element or NIL, in a walk that began at the first."""
read = _operation("read")
"""(x) -> value."""
write = _operation("write")
"""(x, value)."""
add = _operation("add")
"""(root, amount): add to every value."""
summary = _operation("summary")
"""(root) -> a record with the sequence's `count`, `low`, `high`, `total` and `carry`, as far as kept."""
lowest = _operation("lowest")
"""(root, last) -> the first or the last element of least value. To be followed by `root`."""
highest = _operation("highest")
"""(root, last) -> likewise, of greatest value."""
flush = _operation("flush")
"""(): prepare for `flushed_value`, in O(n)."""
flushed_value = _operation("flushed_value")
"""(x) -> value, in O(1)."""


@step
def concatenate(sequences: Sequences, left: Index, right: Index) -> Index:
    if left == NIL or right == NIL:
        return max(left, right)
    x = end(sequences, left, LAST)
    return join(sequences, split(sequences, x)[0], x, right)
