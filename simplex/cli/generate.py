"""Write a seeded instance as a DIMACS file.

The same family, sizes and seed give the same instance.
"""

import argparse
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import simplex
from simplex.cli import exits
from simplex.cli.terminal import StatusLine
from simplex.formats.output import check_output, format_suffix, write_text


class _Size(NamedTuple):
    name: str
    least: int
    default: int | None = None


class _Family(NamedTuple):
    sizes: tuple[_Size, ...]
    extent: Callable[..., tuple[int, int]]  # of the sizes: the nodes, and at most how many arcs
    about: str


_FAMILIES = {
    "sparse": _Family(
        (_Size("NODES", 4), _Size("DEGREE", 1, 8)), lambda n, d: (n, n * d), "random arcs, like NETGEN-8"
    ),
    "grid": _Family(
        (_Size("ROWS", 2), _Size("COLUMNS", 2)),
        lambda r, c: (r * c, 4 * r * c),
        "a street grid with depots and customers",
    ),
    "planning": _Family((_Size("PERIODS", 1),), lambda t: (t + 1, 3 * t), "production, storage and backlog"),
    "corridor": _Family(
        (_Size("LENGTH", 2), _Size("WIDTH", 1, 2)),
        lambda n, w: (n * w, 4 * n * w),
        "a long, thin network: deep trees",
    ),
    "transport": _Family(
        (_Size("SIDE", 1),), lambda n: (2 * n, n * n), "two point clouds, squared distances"
    ),
    "assignment": _Family((_Size("SIDE", 1),), lambda n: (2 * n, n * n), "uniform random costs"),
}


def _usage(name: str) -> str:
    sizes = _FAMILIES[name].sizes
    return " ".join([name, *(s.name if s.default is None else f"[{s.name}={s.default}]" for s in sizes)])


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    lines = [f"  {_usage(name):28}{family.about}" for name, family in _FAMILIES.items()]
    parser.epilog = "\n".join(
        ["families:", *lines, "", "example: simplex generate grid 30 40 | simplex solve"]
    )
    parser.add_argument("family", choices=_FAMILIES, metavar="FAMILY")
    parser.add_argument("sizes", type=int, nargs="*", metavar="SIZE", help="see below")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="OUT",
        help="default: standard output; .gz, .bz2 and .xz compress",
    )


def run(arguments: argparse.Namespace) -> int:
    from simplex.formats.dimacs.writing import asn_pieces, min_pieces
    from simplex.formats.writer import PROBLEM_WRITERS

    name, path = arguments.family, arguments.output
    sizes = _checked_sizes(name, arguments.sizes)
    if arguments.seed < 0:
        raise simplex.InvalidProblem("--seed must not be negative.")
    check_output(path)
    with StatusLine("Generating"):
        problem = _problem(name, sizes, arguments.seed)
    suffix = ".asn" if name == "assignment" else ".min"
    if format_suffix(path) in PROBLEM_WRITERS.keys() - {suffix}:
        simplex.write(problem, path)
    else:
        comment = f"c simplex generate {name} {' '.join(map(str, sizes))} --seed {arguments.seed}\n"
        write_text(path, chain([comment], asn_pieces(problem) if suffix == ".asn" else min_pieces(problem)))
    return exits.SOLVED


def _checked_sizes(name: str, given: list[int]) -> list[int]:
    from simplex.limits import check_size

    family = _FAMILIES[name]
    sizes = given + [size.default for size in family.sizes[len(given) :] if size.default is not None]
    if len(sizes) != len(family.sizes):
        raise simplex.InvalidProblem(f"Give the sizes as: simplex generate {_usage(name)}")
    for size, value in zip(family.sizes, sizes, strict=True):
        if value < size.least:
            raise simplex.InvalidProblem(f"{size.name} is {value}, but must be at least {size.least}.")
    check_size(*family.extent(*sizes))
    return sizes


def _problem(name: str, sizes: list[int], seed: int) -> Any:
    from simplex.cli import families

    instance = getattr(families, name)(*sizes, seed=seed)
    if name == "assignment":
        return simplex.AssignmentProblem(instance["cost"])
    network: dict[str, Any] = families.as_network(instance)
    return simplex.FlowProblem(**network)
