"""The options that settle how a table is read."""

import argparse
from typing import Any

_KEYWORDS = (
    *("sheet", "ranges", "costs", "supply", "demand"),
    *("layout", "sign", "repeats", "forbidden", "no_limit", "decimal", "delimiter"),
    *("metric", "ignore_model"),
)


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("tables", "Needed only where a message asks for one.")
    add = group.add_argument
    add("--sheet", action="append", metavar="NAME", help="read only this sheet (or number); may be repeated")
    add(
        "--range",
        action="append",
        dest="ranges",
        metavar="RANGE",
        help="read only the table in B2:F9 or Sheet!B2:F9; may be repeated",
    )
    for name, what in (("costs", "cost matrix"), ("supply", "supplies"), ("demand", "demands")):
        add(f"--{name}", metavar="RANGE", help=f"the cells, the sheet or the file of the {what}")
    add(
        "--column",
        action="append",
        type=_role_and_column,
        metavar="ROLE=NAME",
        help="what the column with this heading or letter holds: from, to, cost, capacity, minimum, name, "
        "supply, demand, balance or ignore; may be repeated",
    )
    add("--layout", choices=("transport", "network", "assignment"), help="the kind of problem")
    add("--sign", choices=("supply", "demand"), help="what a positive amount is, in a column of both")
    add("--repeats", choices=("first", "sum"), help="what counts where a name has several amounts")
    add(
        "--forbidden", action="append", metavar="TEXT", help="a cost that means no route, such as n/a or 9999"
    )
    add(
        "--no-limit",
        action="append",
        metavar="TEXT",
        help="a capacity or minimum that means none, such as -1",
    )
    add(
        "--metric",
        choices=("great_circle", "euclidean", "sqeuclidean", "cityblock", "chebyshev"),
        metavar="M",
        help="take distances between coordinates as the costs: great_circle (km, from latitude and "
        "longitude), euclidean, sqeuclidean, cityblock or chebyshev",
    )
    add(
        "--ignore-model",
        action="store_true",
        default=None,
        help="read a workbook's tables, and not the model that Solver saved in it",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--delimiter", metavar="CHAR", help='what parts the cells: a character, "tab" or "space"')


def table_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given, as keywords for `simplex.read`."""
    given = {name: getattr(arguments, name) for name in _KEYWORDS if getattr(arguments, name) is not None}
    for role, column in arguments.column or ():
        given.setdefault("columns", {}).setdefault(role, []).append(column)
    return given


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    if not column:
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form ROLE=NAME, such as cost=Freight')
    return role.strip().lower(), column
