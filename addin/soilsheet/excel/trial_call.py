"""Start the function server as the add-in does, and call a function through COM."""

import subprocess
import tempfile
import time
from pathlib import Path
from typing import IO, Any

SERVER_ARGUMENTS = ("-E", "-P", "-B", "-m", "soilsheet.excel.server")

_SECONDS_TO_START = 120
_CALL, _ANSWER = ("SOIL_D1556_HOLE_VOLUME", (4212.0, 1414.0, 1.25)), 2238.4


def why_it_fails(interpreter: Path) -> str | None:
    """None if the right answer came back. Windows only."""
    import pythoncom
    import pywintypes

    pythoncom.CoInitialize()
    class_id = pywintypes.CreateGuid()
    with tempfile.TemporaryFile() as output:
        try:
            server = subprocess.Popen(
                [str(interpreter), *SERVER_ARGUMENTS, str(class_id)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as problem:
            return f"it could not be run ({problem.strerror})"
        try:
            if (python := _connection(server, class_id)) is None:
                return _last_words(output) if server.poll() is not None else "it did not answer in two minutes"
            method = python.GetIDsOfNames("CallUDF")
            answer = python.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, "soilsheet.excel.udfs", *_CALL)
            del python
            return None if answer == _ANSWER else f"{_CALL[0]} gave {answer!r}, not {_ANSWER}"
        except pythoncom.com_error as problem:
            return f"the call failed ({problem})"
        finally:
            server.kill()
            server.wait()


def _connection(server: subprocess.Popen[bytes], class_id: Any) -> Any:
    import pythoncom

    deadline = time.monotonic() + _SECONDS_TO_START
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return pythoncom.CoCreateInstance(class_id, None, pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.IID_IDispatch)
        except pythoncom.com_error:
            time.sleep(0.1)
    return None


def _last_words(output: IO[bytes]) -> str:
    output.seek(0)
    return next(reversed(output.read().decode("mbcs", "replace").strip().splitlines()), "it ended without a word")
