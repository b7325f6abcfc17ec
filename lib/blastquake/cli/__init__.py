"""The command line: argument parsing and messages, one module for each command.

A command's module has ``add_parser(commands)``, which sets ``handler`` to a function from the
parsed arguments to the exit status. It imports what is heavy inside that function, so that
``--help`` answers at once.
"""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import blastquake
from blastquake.cli import check, init, listing, record, run
from blastquake.errors import BlastquakeError, InputError

_COMMANDS = (run, check, listing, record, init)


class _Parser(argparse.ArgumentParser):
    """Reports a mistake as every other bad input is reported: in one message."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands."""
    parser = _Parser(
        prog="blastquake",
        description="Reproduce five published studies of buildings under blast and earthquake, "
        "check your own members, and assess your own frames with `run frame_assessment`.",
        epilog="`blastquake COMMAND --help` gives a command's options.",
    )
    parser.add_argument("--version", action="version", version=blastquake.__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(commands)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"blastquake: warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its status.

    That is 0, 1 for a failed run, 2 for bad input, 3 for a member that did not pass, or 130 if
    interrupted.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Units such as m² on a narrow code page.
    # Both end a run in good order, even from a shell script, whose background jobs ignore SIGINT.
    stops = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(stop, signal.default_int_handler) for stop in stops]
    status = 0
    try:
        parser = build_parser()
        options = parser.parse_args(arguments)
        if "handler" not in options:
            parser.print_help()
            return 0
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = options.handler(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return status
    except (BlastquakeError, OSError) as error:
        hint = init.hint_of_examples(str(error), sys.argv[1:] if arguments is None else arguments)
        print(f"blastquake: {error}{hint}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("blastquake: interrupted. Finished and earlier results are kept.", file=sys.stderr)
        return 130
    finally:
        for stop, handler in zip(stops, previous, strict=True):
            signal.signal(stop, handler)
