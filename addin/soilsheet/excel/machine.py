"""What the installer and the doctor need to know of a Windows computer. Tests make one up."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.workbook.macros import ADDIN_NAME

NOT_WINDOWS = (
    "the add-in's functions (UDFs) need Excel for Windows. On a Mac or Linux use the .xlsx forms, which compute the "
    "same results with plain formulas: soilsheet new d1556 test.xlsx"
)


@dataclass(frozen=True)
class Machine:
    """`registry` gives the values of a key such as HKCU\\Software\\..., and nothing for one that is not there."""

    appdata: Path
    local_appdata: Path
    interpreter: Path
    base_prefix: Path
    dll_folders: tuple[Path, ...]
    registry: Callable[[str], dict[str, Any]]
    ansi_path: Callable[[Path], str | None] = str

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

    def registry(key: str) -> dict[str, Any]:
        hive, _, path = key.partition("\\")
        try:
            with winreg.OpenKey(
                winreg.HKEY_CURRENT_USER if hive == "HKCU" else winreg.HKEY_LOCAL_MACHINE, path
            ) as opened:
                return dict(winreg.EnumValue(opened, index)[:2] for index in range(winreg.QueryInfoKey(opened)[1]))
        except OSError:
            return {}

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
    )
