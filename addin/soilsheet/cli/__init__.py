"""The command line: arguments in, text out."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from soilsheet.cli.arguments import build_parser
from soilsheet.errors import SoilsheetError

DONE, PARTLY, NOTHING_DONE, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        # Loaded only now, so that --help needs none of the libraries.
        module = import_module("soilsheet.cli.addin" if arguments.command == "addin" else "soilsheet.cli.commands")
        status: int = getattr(module, f"run_{getattr(arguments, 'action', arguments.command)}")(arguments)
        sys.stdout.flush()
    except SoilsheetError as problem:
        print(f"soilsheet: {problem}", file=sys.stderr)
        return NOTHING_DONE
    except KeyboardInterrupt:
        print("\nsoilsheet: interrupted. What was written is whole; run the same command to go on", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PARTLY
    return status
