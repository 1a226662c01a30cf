"""What the installer and the doctor need to know of a Windows computer. Tests make one up."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.excel.trial_call import why_it_fails
from soilsheet.workbook.macros import ADDIN_NAME

NOT_WINDOWS = (
    "the add-in's functions (UDFs) need Excel for Windows. On a Mac or Linux use the .xlsx forms, which compute the "
    "same results with plain formulas: soilsheet new d1556 test.xlsx"
)


@dataclass(frozen=True)
class Machine:
    """`registry` gives the values of a key such as HKCU\\Software\\..., and nothing for one that is not there.

    `trial_call` starts an interpreter's function server, and says why a call failed if it did.
    """

    appdata: Path
    local_appdata: Path
    interpreter: Path
    base_prefix: Path
    dll_folders: tuple[Path, ...]
    registry: Callable[[str], dict[str, Any]]
    ansi_path: Callable[[Path], str | None] = str
    subkeys: Callable[[str], list[str]] = lambda key: []
    missing_com: Callable[[], str | None] = lambda: None
    trial_call: Callable[[Path], str | None] = lambda interpreter: None

    @property
    def has_excel(self) -> bool:
        return bool(self.registry(r"HKCR\Excel.Application\CLSID"))

    @property
    def addin(self) -> Path:
        """Excel opens whatever is in this folder, and trusts it by default."""
        return self.appdata / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME


def this_machine() -> Machine:
    if sys.platform != "win32":
        raise SoilsheetError(NOT_WINDOWS)
    import ctypes
    import os
    import winreg
    from importlib.metadata import distribution

    hives = {"HKCU": winreg.HKEY_CURRENT_USER, "HKLM": winreg.HKEY_LOCAL_MACHINE, "HKCR": winreg.HKEY_CLASSES_ROOT}

    def opened(key: str) -> Any:
        hive, _, path = key.partition("\\")
        return winreg.OpenKey(hives[hive], path, access=winreg.KEY_READ | winreg.KEY_WOW64_64KEY)

    def registry(key: str) -> dict[str, Any]:
        with suppress(OSError), opened(key) as found:
            return dict(winreg.EnumValue(found, index)[:2] for index in range(winreg.QueryInfoKey(found)[1]))
        return {}

    def subkeys(key: str) -> list[str]:
        with suppress(OSError), opened(key) as found:
            return [winreg.EnumKey(found, index) for index in range(winreg.QueryInfoKey(found)[0])]
        return []

    def ansi_path(path: Path) -> str | None:
        """xlwings starts Python with an ANSI command line; a path outside the code page may have a short name."""
        short = ctypes.create_unicode_buffer(1024)
        ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
        return next(
            (
                text
                for text in (str(path), short.value)
                if text and text.encode("mbcs", "replace").decode("mbcs") == text
            ),
            None,
        )

    xlwings = distribution("xlwings")
    dlls = {
        Path(str(xlwings.locate_file(file))).resolve().parent for file in xlwings.files or () if file.suffix == ".dll"
    }
    home = Path.home() / "AppData"
    return Machine(
        Path(os.environ.get("APPDATA", home / "Roaming")),
        Path(os.environ.get("LOCALAPPDATA", home / "Local")),
        Path(sys.executable).absolute(),
        Path(sys.base_prefix),
        tuple(sorted(dlls)),
        registry,
        ansi_path,
        subkeys,
        _missing_com,
        why_it_fails,
    )


def _missing_com() -> str | None:
    try:
        for module in ("win32api", "pythoncom", "win32com.client"):
            import_module(module)
    except ImportError as problem:
        return str(problem)
    return None
