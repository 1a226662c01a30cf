"""Excel's dialogs give an https address for a folder that OneDrive keeps. Python needs its copy on this computer."""

from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from soilsheet.errors import SoilsheetError
from soilsheet.excel.machine import Machine

_SYNCED = r"HKCU\Software\SyncEngines\Providers\OneDrive"


def is_address(chosen: str) -> bool:
    return chosen.lower().startswith(("https://", "http://"))


def synced_folder(address: str, machine: Machine) -> Path:
    """Only a folder that is really there, and only if there is just one."""
    found = set()
    wanted = _steps(address)
    for name in machine.subkeys(_SYNCED):
        synced = machine.registry(rf"{_SYNCED}\{name}")
        root = _steps(synced.get("FullRemotePath") or _whole_library(synced))
        # A personal OneDrive's address goes on with the account's number.
        root += [synced.get("CID", "")] if root[-1:] == ["d.docs.live.net"] else []
        is_below = root and [step.lower() for step in wanted[: len(root)]] == [step.lower() for step in root]
        local = Path(synced.get("MountPoint", ""), *wanted[len(root) :])
        if is_below and local.is_absolute() and local.is_dir():
            found.add(local)
    if len(found) != 1:
        raise SoilsheetError(
            f"{address} is a web address, and its synced folder on this computer was not found. Choose that folder "
            "under This PC, or any local folder"
        )
    return found.pop()


def _whole_library(synced: dict[str, str]) -> str:
    """A site's entry gives its library's address even where just one folder is synced. Its local name tells which."""
    address = synced.get("UrlNamespace", "")
    steps, local = _steps(address), PureWindowsPath(synced.get("MountPoint", "")).name
    is_the_users_own = steps[:1] == ["d.docs.live.net"] or (steps[1:2] == ["personal"] and local.startswith("OneDrive"))
    is_whole = bool(steps) and local.partition(" - ")[2] == steps[-1].removeprefix("Shared ")
    return address if is_the_users_own or is_whole else ""


def _steps(address: str) -> list[str]:
    return [step for step in unquote(address).replace("\\", "/").split("/")[1:] if step]
