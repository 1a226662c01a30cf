"""The function server. The add-in runs this module, with the COM class id that it will then look for."""

import sys
from importlib import import_module

# Where VBA's GetSetting("soilsheet", "Failure", ...) reads.
FAILURE_KEY = r"Software\VB and VBA Program Settings\soilsheet\Failure"


def serve(class_id: str) -> None:
    try:
        import_module("soilsheet.excel.udfs")
        import_module("xlwings.com_server").serve(class_id)
    except Exception as problem:
        _leave_word(f"{type(problem).__name__}: {problem}"[:400])
        raise


def _leave_word(reason: str) -> None:
    """This process has no console, so nobody would see its traceback."""
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, FAILURE_KEY) as key:
            winreg.SetValueEx(key, "Python", 0, winreg.REG_SZ, reason)


if __name__ == "__main__":
    serve(sys.argv[1])
