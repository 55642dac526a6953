"""Fill the cache of compiled code, for an image or a cluster.

It solves a sample of each kind of problem by the default method, which takes a few minutes. What no sample
reaches is compiled when it is first needed. NUMBA_CACHE_DIR chooses the folder.
"""

import argparse

from simplex.cli import exits
from simplex.cli.terminal import StatusLine, tell


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kinds",
        nargs="*",
        metavar="KIND",
        help="networks, cuts, tables, assignments, points or trees (default: all)",
    )


def run(options: argparse.Namespace) -> int:
    from ettree._compile import always_compile  # NumPy would slow --help
    from simplex.cli.samples import KINDS

    if unknown := [kind for kind in options.kinds if kind not in KINDS]:
        tell(f"There is no kind {unknown[0]!r}. Choose from {', '.join(KINDS)}.")
        return exits.BAD_INPUT
    always_compile()
    with StatusLine("") as status:
        for kind in options.kinds or KINDS:
            status.text = f"Compiling for {kind}"
            KINDS[kind]()
            status.print(f"Ready for {kind}.")
    return 0
