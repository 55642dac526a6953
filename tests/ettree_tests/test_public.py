"""Library Checker's dynamic-tree problems, and the spanning forests of road networks."""

import csv
import lzma
from decimal import Decimal

import pytest

from ettree import EulerTourForest, MinimumSpanningForest, VertexPathForest

MODULUS = 998244353


def lines_of(path):
    data = path.read_bytes()
    return (lzma.decompress(data) if path.suffix == ".xz" else data).decode().splitlines()


def cases(public, problem):
    paths = sorted((public / "library_checker" / f"dynamic_tree_{problem}").glob("*.in*"))
    assert paths
    for path in paths:
        (answers,) = path.parent.glob(path.name.partition(".")[0] + ".out*")
        rows = [tuple(map(int, line.split())) for line in lines_of(path)]
        yield rows[0][0], rows[1:], [int(line) for line in lines_of(answers) if line]


def sums(forest, queries, change, question):
    stream = []
    for kind, *rest in queries:
        if kind == 0:
            stream += [("cut", *rest[:2], 0), ("link", *rest[2:], 0)]
        else:
            stream.append(change(*rest) if kind == 1 else (question, *rest, 0))
    answers = forest.apply(*zip(*stream, strict=True))
    return [answer for row, answer in zip(stream, answers, strict=True) if row[0] == question]


@pytest.mark.parametrize(("sequence", "largest"), [("splay", 10**6), ("blocked", 10**6)])
def test_subtree_add_subtree_sum(public, sequence, largest):
    for n, rows, expected in cases(public, "subtree_add_subtree_sum"):
        if n <= largest:
            forest = EulerTourForest(rows[0], rows[1:n], sequence)
            assert sums(forest, rows[n:], lambda *row: ("add_val", *row), "sum") == expected


def test_vertex_add_subtree_sum(public):
    for n, rows, expected in cases(public, "vertex_add_subtree_sum"):
        values = list(rows[0])

        def add(v, x, values=values):
            values[v] += x
            return "change_val", v, None, values[v]

        assert sums(EulerTourForest(values, rows[1:n]), rows[n:], add, "sum") == expected


def test_vertex_add_path_sum(public):
    for n, rows, expected in cases(public, "vertex_add_path_sum"):
        forest = VertexPathForest(rows[0], rows[1:n])
        assert sums(forest, rows[n:], lambda v, x: ("path_add", v, v, x), "path_sum") == expected


def test_vertex_set_path_composite(public):
    def then(f, g):
        return f[0] * g[0] % MODULUS, (f[1] * g[0] + g[1]) % MODULUS

    for n, rows, expected in cases(public, "vertex_set_path_composite"):
        forest, answers = VertexPathForest(rows[:n], rows[n : 2 * n - 1], then), []
        for kind, v, *rest in rows[2 * n - 1 :]:
            if kind == 0:
                assert forest.cut(v, rest[0]) and forest.link(*rest[1:])
            elif kind == 1:
                forest.change_val(v, tuple(rest))
            else:
                slope, offset = forest.path_fold(v, rest[0])
                answers.append((slope * rest[1] + offset) % MODULUS)
        assert answers == expected


def road_edges(path):
    for words in map(str.split, lines_of(path)):
        if words[:1] == ["a"]:
            yield int(words[1]), int(words[2]), int(words[3])
        elif words and words[0].isdigit():
            yield int(words[0]), int(words[1]), int(1000 * Decimal(words[4]))


def test_spanning_forests_of_road_networks(public):
    rows = csv.reader(lines_of(public / "manifest.tsv"), delimiter="\t")
    expected = {row[0]: int(cell[4:]) for row in rows for cell in row if cell.startswith("msf=")}
    assert expected
    for name, weight in expected.items():
        edges = list(road_edges(public / name))
        n = max(max(edge[:2]) for edge in edges) + 1
        assert MinimumSpanningForest(n, edges).weight == weight
        grown = MinimumSpanningForest(n)
        for edge in edges:
            grown.add_edge(*edge)
        assert grown.weight == weight
        for number in grown.tree_edges()[:300]:
            grown.add_edge(*grown.edge(number))
            grown.remove_edge(number)
        assert grown.weight == weight
