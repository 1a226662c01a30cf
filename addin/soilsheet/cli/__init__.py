"""The command line: arguments in, text out."""

import codecs
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TextIO

from soilsheet.cli.arguments import build_parser
from soilsheet.errors import SoilsheetError, explained

DONE, PARTLY, NOTHING_DONE, INTERRUPTED = 0, 1, 2, 130
_PLAINER = str.maketrans(
    {"−": "-", "–": "-", "×": "x", "÷": "/", "≥": ">=", "≤": "<=", "±": "+/-", "³": "3", "²": "2", "…": "..."}
)


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_streams()
    try:
        try:
            return _run(argv)
        finally:
            sys.stdout.flush()
    except SoilsheetError as problem:
        return _stop(str(problem), NOTHING_DONE)
    except KeyboardInterrupt:
        return _stop("interrupted. What was written is whole; run the same command to go on", INTERRUPTED)
    except MemoryError:
        return _stop("there is not enough memory. Split the job into smaller ones", NOTHING_DONE)
    except OSError as problem:
        if problem.filename:
            return _stop(f"{problem.filename}: {explained(problem)}", NOTHING_DONE)
        _discard(sys.stdout)
        # Its reader has had enough, as head does. Windows reports that as an invalid argument.
        if problem.errno == errno.EPIPE or (sys.platform == "win32" and problem.errno == errno.EINVAL):
            _discard(sys.stderr)
            return PARTLY
        return _stop(f"cannot write the output: {explained(problem)}", NOTHING_DONE)


def _run(argv: Sequence[str] | None) -> int:
    arguments = build_parser().parse_args(argv)
    # Loaded only now, so that --help needs none of the libraries.
    module = import_module("soilsheet.cli.addin" if arguments.command == "addin" else "soilsheet.cli.commands")
    status: int = getattr(module, f"run_{getattr(arguments, 'action', arguments.command)}")(arguments)
    return status


def _prepare_streams() -> None:
    codecs.register_error("soilsheet", _in_plainer_signs)
    # None if it was closed before we started.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected on Windows, it would be in a code page that lacks our signs and many people's names.
            is_ansi = sys.platform == "win32" and not stream.isatty() and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_ansi else None, errors="soilsheet")


def _in_plainer_signs(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeEncodeError)
    text = problem.object[problem.start : problem.end].translate(_PLAINER)
    return text.encode("ascii", "backslashreplace").decode(), problem.end


def _stop(message: str, status: int) -> int:
    try:
        print(f"soilsheet: {message}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
    return status


def _discard(stream: TextIO) -> None:
    """Python would try again to write what is left, as it exits."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
