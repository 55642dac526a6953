"""Find the network in a linear program's matrix.

Each row is read as `sum of terms - activity = 0`, where the activity is one more column, bounded as
the row is. The matrix is a network's once every column has at most one +1 and at most one -1: rows are
then nodes, columns are arcs, and a missing end lies at a root. Three row operations lead there, and
none of them changes a column's value or its reduced cost:

- A row is divided by the common size of its coefficients.
- Where one row's terms recur in another (a range, a depot's throughput, a region's total), the first
  row's activity takes their place.
- A row is negated.
"""

import bisect
from typing import NamedTuple

import numpy as np

from simplex._base import NotANetwork
from simplex._linear.program import Array, LinearProgram, Matrix


class Incidence(NamedTuple):
    """An arc for each column, then one for each of `rows`, which carries its activity over `scale`.

    Node i stands for `rows[i]`, and the last node is the root.
    """

    tail: Array
    head: Array
    rows: Array
    scale: Array


def refusal(program: LinearProgram, row: int, cause: str) -> NotANetwork:
    name = program.rows.names[row]
    return NotANetwork(f'Constraint "{name}" does not fit a network: {cause}', name)


def find_incidence(program: LinearProgram, matrix: Matrix) -> Incidence:
    """The arcs that `matrix`, some of the program's rows, describes. Linear time, but for sorting."""
    columns = len(program.columns.names)
    rows, first, node = np.unique(matrix.row, return_index=True, return_inverse=True)
    scale = abs(matrix.value[first])
    _check_sizes(program, matrix, first[node])
    signs = Matrix(node, matrix.column, np.where(matrix.value > 0, 1, -1))
    if np.bincount(signs.column).max(initial=0) > 2:
        signs = _nest(program, rows, signs)
    nodes = np.arange(len(rows))
    signs = Matrix(
        np.r_[signs.row, nodes],
        np.r_[signs.column, columns + nodes],
        np.r_[signs.value, np.full(len(rows), -1)],
    )
    leaves = signs.value * _orient(program, rows, signs)[signs.row] > 0
    tail, head = np.full((2, columns + len(rows)), len(rows))
    tail[signs.column[leaves]] = signs.row[leaves]
    head[signs.column[~leaves]] = signs.row[~leaves]
    return Incidence(tail, head, rows, scale)


def _check_sizes(program: LinearProgram, matrix: Matrix, leader: Array) -> None:
    for entry in np.flatnonzero(abs(matrix.value) != abs(matrix.value[leader]))[:1]:
        one, other = (
            f'{float(matrix.value[k]):.15g} for "{program.columns.names[matrix.column[k]]}"'
            for k in (leader[entry], entry)
        )
        raise refusal(program, matrix.row[entry], f"its coefficients differ in size ({one}, {other}).")


def _nest(program: LinearProgram, rows: Array, signs: Matrix) -> Matrix:
    """Replace rows that recur within others by their activities, until no column is in three rows."""
    columns = len(program.columns.names)
    terms: list[dict[int, int]] = [{} for _ in rows]
    holders: list[list[int]] = [[] for _ in range(columns)]
    for node, column, sign in zip(*(array.tolist() for array in signs), strict=True):
        terms[node][column] = sign
        holders[column].append(node)

    for inner in sorted(range(len(rows)), key=lambda node: -len(terms[node])):
        crowded = next((c for c in terms[inner] if c < columns and len(holders[c]) > 2), None)
        if crowded is None:
            continue
        for outer in sorted(holders[crowded], key=lambda node: len(terms[node])):
            if outer != inner and (sign := _recurrence(terms[inner], terms[outer])):
                for column in terms[inner]:
                    del terms[outer][column]
                    holders[column].remove(outer)
                terms[outer][columns + inner] = sign
                break

    for column, nodes in enumerate(holders):
        if len(nodes) > 2:
            one, other = (program.rows.names[rows[node]] for node in nodes[:2])
            cause = f'"{program.columns.names[column]}" is already in "{one}" and "{other}"'
            raise refusal(program, rows[nodes[2]], f"{cause}, and an arc has only two ends.")
    entries = [(node, column, sign) for node, row in enumerate(terms) for column, sign in row.items()]
    return Matrix(*np.array(entries).T)


def _recurrence(inner: dict[int, int], outer: dict[int, int]) -> int:
    """1 or -1 if `outer` holds all of `inner`'s terms times that sign, and otherwise 0."""
    column, sign = next(iter(inner.items()))
    factor = sign * outer.get(column, 0)
    return factor if all(outer.get(column) == factor * sign for column, sign in inner.items()) else 0


def _orient(program: LinearProgram, rows: Array, signs: Matrix) -> Array:
    """A factor of 1 or -1 for each row that makes the two entries of every column opposite."""
    order = np.argsort(signs.column, kind="stable")
    node, column, sign = (array[order] for array in signs)
    pairs = np.flatnonzero(column[:-1] == column[1:])
    one, other, relation = node[pairs], node[pairs + 1], -sign[pairs] * sign[pairs + 1]
    factor = _colour(len(rows), one, other, relation)
    if (factor[one] * factor[other] == relation).all():
        return factor

    def consistent(count: int) -> bool:
        among = other < count
        factor = _colour(count, one[among], other[among], relation[among])
        return bool((factor[one[among]] * factor[other[among]] == relation[among]).all())

    one, other = np.minimum(one, other), np.maximum(one, other)
    culprit = bisect.bisect_left(range(len(rows)), True, key=lambda last: not consistent(last + 1))
    raise refusal(
        program,
        rows[culprit],
        "its signs contradict those of the constraints before it. An arc leaves one node and enters "
        "the other, and no choice of directions gives that here.",
    )


def _colour(count: int, one: Array, other: Array, relation: Array) -> Array:
    """Factors with `factor[one] * factor[other] == relation`, if there are any.

    A union-find over all pairs at once: each round hooks every root to a smaller one beside it.
    """
    root, factor = np.arange(count), np.ones(count, np.int64)
    while (apart := root[one] != root[other]).any():
        one, other, relation = one[apart], other[apart], relation[apart]
        low, high = np.minimum(root[one], root[other]), np.maximum(root[one], root[other])
        hook = np.full(count, 2 * count)
        np.minimum.at(hook, high, 2 * low + (relation * factor[one] * factor[other] < 0))
        root[high], factor[high] = hook[high] // 2, 1 - 2 * (hook[high] % 2)
        while (root[root] != root).any():
            root, factor = root[root], factor * factor[root]
    return factor
