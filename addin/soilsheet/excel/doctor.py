"""Why the add-in does not work, and what to do about it."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from soilsheet import __version__
from soilsheet.errors import SoilsheetError
from soilsheet.excel.build import built_for
from soilsheet.excel.defender import blocking_rules
from soilsheet.excel.machine import Machine
from soilsheet.excel.server import FAILURE_KEY
from soilsheet.intake.files import open_book, read_bytes
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.macros import ADDIN_NAME

_REINSTALL = "Close Excel and run: soilsheet addin install"
_PLAIN_FORMS = "The .xlsx forms need no macros."
# Office 2016 and everything since is 16.0.
_OFFICE = ("16.0", "15.0", "14.0")
# Each overrules those after it.
_SETTINGS = (
    r"HKCU\Software\Policies\Microsoft\Cloud",
    r"HKLM\Software\Policies\Microsoft",
    r"HKCU\Software\Policies\Microsoft",
    r"HKCU\Software\Microsoft",
)


class Problem(NamedTuple):
    code: str
    what: str
    remedy: str


def diagnose(machine: Machine) -> list[Problem]:
    checks = (store_python, _excel, _addin, _dll, _server, _defender, _macros, _downloaded, _disabled)
    return [problem for check in checks for problem in check(machine)]


def last_failure(machine: Machine) -> str | None:
    """When the add-in last could not reach Python, and why. It may have been cured since."""
    return " ".join(str(machine.registry(rf"HKCU\{FAILURE_KEY}").get("Excel", "")).split()) or None


def _pip(machine: Machine) -> str:
    return f'"{machine.interpreter}" -m pip install --force-reinstall'


def store_python(machine: Machine) -> Iterator[Problem]:
    if "windowsapps" in f"{machine.interpreter} {machine.base_prefix}".lower():
        yield Problem(
            "store-python",
            "This Python is from the Microsoft Store, which keeps its files where Excel cannot reach them.",
            "Install Python from python.org, then install soilsheet with that.",
        )


def _excel(machine: Machine) -> Iterator[Problem]:
    if any((machine.local_appdata / "Packages").glob("Microsoft.Office.Desktop*")):
        yield Problem(
            "store-excel",
            "Excel seems to be the Microsoft Store edition, with which xlwings often cannot start Python.",
            "Uninstall it, and install Office from your Microsoft account page.",
        )
    elif not machine.has_excel:
        yield Problem(
            "no-excel",
            "Excel for Windows is not installed. Excel in a browser cannot run add-ins of this kind.",
            f"Install Excel on this computer. {_PLAIN_FORMS}",
        )


def _server(machine: Machine) -> Iterator[Problem]:
    if missing := machine.missing_com():
        what = f"pywin32, through which Excel talks to Python, does not load: {missing}."
        yield Problem("no-pywin32", what, f"Close Excel and run: {_pip(machine)} pywin32")
    elif machine.interpreter.is_file() and (reason := machine.trial_call(machine.interpreter)):
        yield Problem(
            "server-fails",
            f"Python was started as the add-in starts it, and failed: {reason.rstrip('.')}.",
            f"Close Excel and run install-windows.cmd again, or in the soilsheet folder run: {_pip(machine)} .",
        )


def _defender(machine: Machine) -> Iterator[Problem]:
    for rule in blocking_rules(machine):
        yield Problem(
            "defender",
            f'Microsoft Defender\'s rule "{rule}" is on, and stops the add-in from starting Python.',
            f"Ask whoever manages this computer to exclude {machine.interpreter} and {machine.addin}, if they have "
            f"not. {_PLAIN_FORMS}",
        )


def _addin(machine: Machine) -> Iterator[Problem]:
    if not machine.addin.is_file():
        yield Problem("not-installed", f"The add-in is not at {machine.addin}.", _REINSTALL)
        return
    try:
        built = built_for(machine.addin.read_bytes())
    except OSError:
        built = {}
    if not built:
        yield Problem("damaged", f"{machine.addin} is damaged or cannot be read.", _REINSTALL)
        return
    for name, installed in (("xlwings", version("xlwings")), ("soilsheet", __version__)):
        if built[name] != installed:
            yield Problem(
                "other-version",
                f"The add-in was built for {name} {built[name]}, but {installed} is installed.",
                _REINSTALL,
            )
    interpreter = Path(built["interpreter"])
    if not interpreter.is_file():
        yield Problem("interpreter-moved", f"The add-in starts {interpreter}, which is no longer there.", _REINSTALL)
    elif not interpreter.samefile(machine.interpreter):
        yield Problem(
            "other-interpreter",
            f"The add-in starts {interpreter}, not this Python ({machine.interpreter}).",
            _REINSTALL,
        )


def _dll(machine: Machine) -> Iterator[Problem]:
    folders = (*machine.dll_folders, machine.interpreter.parent, machine.interpreter.parent.parent)
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (64, 32)]
    if missing := [name for name in names if not any((folder / name).is_file() for folder in folders)]:
        yield Problem(
            "dll-missing",
            f"{' and '.join(missing)} cannot be found beside Python.",
            f"Run: {_pip(machine)} --no-deps xlwings=={version('xlwings')}  "
            "If it vanishes again, look in the virus scanner's quarantine.",
        )


def _versions(machine: Machine) -> tuple[str, ...]:
    """The one that is installed, if that is known, since an older Office leaves its settings behind."""
    current = str(machine.registry(r"HKCR\Excel.Application\CurVer").get("", "")).rpartition(".")[2]
    return (f"{current}.0",) if current.isdigit() else _OFFICE


def _setting(machine: Machine, subkey: str, name: str) -> tuple[Any, bool]:
    """A value from Office's settings, and whether a policy fixes it."""
    for root in _SETTINGS:
        for office in _versions(machine):
            values = {
                key.lower(): value for key, value in machine.registry(rf"{root}\Office\{office}\{subkey}").items()
            }
            if name.lower() in values:
                return values[name.lower()], "Policies" in root
    return None, False


def _macros(machine: Machine) -> Iterator[Problem]:
    blocks = (
        ("Common", "VBAOff", (1,), "VBA is switched off"),
        (r"Excel\Security", "VBAWarnings", (3, 4), "Unsigned macros are disabled, so .xlsm forms cannot compute"),
        (r"Excel\Security", "DisableAllAddins", (1,), "All add-ins are disabled"),
        (r"Excel\Security", "RequireAddinSig", (1,), "Add-ins must be signed, and this one is built on your computer"),
        (r"Excel\Security\Trusted Locations", "AllLocationsDisabled", (1,), "Trusted locations are disabled"),
    )
    for subkey, name, blocking, what in blocks:
        value, by_policy = _setting(machine, subkey, name)
        if value in blocking:
            remedy = (
                f"Ask whoever manages this computer about the {name} policy."
                if by_policy
                else "Change it in Excel under File > Options > Trust Center > Trust Center Settings."
            )
            yield Problem("macros-blocked", f"{what}{' by policy' * by_policy}.", f"{remedy} {_PLAIN_FORMS}")


def _downloaded(machine: Machine) -> Iterator[Problem]:
    unblock = "Right-click the file, choose Properties and tick Unblock."
    # Windows keeps the mark in a second stream of the file.
    if Path(f"{machine.addin}:Zone.Identifier").exists():
        yield Problem("downloaded-mark", "The add-in is marked as downloaded, so Excel blocks its macros.", unblock)
    folders = (Path.cwd(), machine.appdata.parent.parent / "Downloads")
    marked = [
        form
        for folder in folders
        for form in folder.glob("*.xlsm")
        if Path(f"{form}:Zone.Identifier").exists() and _is_form(form)
    ]
    for form in dict.fromkeys(marked):
        yield Problem("downloaded-mark", f"{form} is marked as downloaded, so Excel blocks its macros.", unblock)


def _is_form(path: Path) -> bool:
    try:
        return form_of(open_book(read_bytes(path))) is not None
    except (OSError, SoilsheetError):
        return False


def _disabled(machine: Machine) -> Iterator[Problem]:
    for office in _versions(machine):
        items = machine.registry(rf"HKCU\Software\Microsoft\Office\{office}\Excel\Resiliency\DisabledItems")
        if any(isinstance(item, bytes) and ADDIN_NAME.encode("utf-16-le") in item.lower() for item in items.values()):
            yield Problem(
                "disabled",
                "Excel has disabled the add-in, as it does after a crash.",
                "In Excel: File > Options > Add-ins > Manage: Disabled Items > Go, enable it, and restart Excel.",
            )
