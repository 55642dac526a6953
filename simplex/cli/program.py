"""Parse the command line, run a subcommand, and turn whatever goes wrong into a message and a code."""

import argparse
import atexit
import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence

from simplex import __version__
from simplex.cli import batch, check, compile, exits, generate, solve
from simplex.cli.interrupts import prompt_interrupts
from simplex.cli.terminal import tell

COMMANDS = {"solve": solve, "check": check, "batch": batch, "generate": generate, "compile": compile}

_EPILOG = """\
exit codes: 0 solved, 1 no optimum or a failed check, 2 bad input, 3 time limit, 130 interrupted
"simplex COMMAND --help" lists a command's options."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    _prepare_streams()
    atexit.register(gc.freeze)  # spares the last collection of Numba's many objects, which delays the exit
    try:
        with prompt_interrupts():
            code = _run(argv)
            sys.stdout.flush()
            return code
    except KeyboardInterrupt:
        tell("Interrupted.", once=True)
        return exits.INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return exits.CLOSED_PIPE
    except Exception as error:
        if os.environ.get(exits.DEBUG_VARIABLE):
            raise
        message, code = exits.explain(error)
        tell(message)
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return code


def _run(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="simplex",
        description="Exact minimum-cost flows, transportation plans, assignments and maximum flows.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"simplex (ettree) {__version__}")
    choices = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, command in COMMANDS.items():
        about = command.__doc__ or ""
        command.configure(choices.add_parser(name, help=about.partition("\n")[0], description=about))
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words and words[0] in COMMANDS:
            return COMMANDS[words[0]].run(choices.choices[words[0]].parse_intermixed_args(words[1:]))
        if words and os.path.isfile(words[0]):
            parser.error(f"a command comes first, as in: simplex solve {words[0]}")
        parser.parse_args(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    parser.print_help(sys.stderr)
    return exits.BAD_INPUT


def _prepare_streams() -> None:
    """A closed stream, or a name that the terminal cannot show, must not cost the result."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _drop_output() -> None:
    """Otherwise Python would try the failed write again as it exits, and complain."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
