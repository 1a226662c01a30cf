"""The add-in as a file, its installer and doctor, and the self-test. tests/windows runs its VBA."""

import re
import sys
from dataclasses import replace
from datetime import date
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from oletools.olevba import VBA_Parser

from books import faults_the_validator_misses, validate
from office import without_vba
from samples import KEYS
from soilsheet import SoilsheetError
from soilsheet.excel import doctor, install, selftest, sources
from soilsheet.excel.automation import run_in_excel
from soilsheet.excel.build import KEPT_MODULES, build_addin
from soilsheet.excel.cloud import synced_folder
from soilsheet.excel.functions import all_functions
from soilsheet.excel.machine import Machine, this_machine
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.macros import vba_signature


@pytest.fixture(scope="module")
def addin():
    return build_addin("C:\\Users\\José\\python.exe")


@pytest.fixture(scope="module")
def modules(addin):
    return {
        Path(name).stem: code.replace("\r\n", "\n")
        for _, _, name, code in VBA_Parser("a.xlam", data=addin).extract_macros()
    }


def test_every_module_comes_back(modules):
    written = {
        "SoilsheetFunctions": sources.wrappers(),
        "SoilsheetWizard": sources.wizard_help(),
        "SoilsheetSettings": sources.settings("C:\\Users\\José\\python.exe", []),
        **{name: sources.kept_source(f"{name}.bas") for name in KEPT_MODULES},
        "ThisWorkbook": sources.kept_source("ThisWorkbook.cls"),
    }
    assert modules.keys() == written.keys() | {"xlwings", "Sheet2"}
    assert all(modules[name].strip().endswith(source.strip()) for name, source in written.items())
    assert all(code.isascii() and max(map(len, code.splitlines())) < 1023 for code in modules.values())


def test_a_wrapper_for_every_function_and_none_volatile(modules):
    assert re.findall(r"Public Function .*\)", modules["SoilsheetFunctions"]) == list(
        map(vba_signature, all_functions().values())
    )
    assert "Volatile" not in "".join(modules.values())


def test_xlwings_licence_and_dll_but_no_settings_from_workbooks(modules):
    assert "Redistribution and use in source and binary forms" in modules["xlwings"]
    assert f"xlwings64-{version('xlwings')}.dll" in modules["xlwings"]
    assert not re.search(r"GetConfig|\.conf|PYTHONPATH|prepare_sys_path|cmd\.exe", "".join(modules.values()))
    assert "ActiveWorkbook" not in "".join(code for name, code in modules.items() if name != "SoilsheetRibbon")


def test_the_addins_window_is_not_marked_hidden(addin):
    assert re.findall(rb"<workbookView|visibility", unpack(addin)["xl/workbook.xml"]) == [b"<workbookView"]


def test_one_module_alone_imports_xlwings():
    sources = Path(doctor.__file__).parent.parent.rglob("*.py")
    importing = [
        path.name for path in sources if re.search(r"^\s*(import|from) xlwings", path.read_text("utf-8"), re.M)
    ]
    assert importing == ["harmless_xlwings.py"]


def test_a_personal_onedrive_and_a_folder_that_is_not_synced(machine, tmp_path):
    (tmp_path / "Jobs").mkdir()
    key = r"HKCU\Software\SyncEngines\Providers\OneDrive\Personal"
    settings = registry(key, UrlNamespace="https://d.docs.live.net", CID="ab12", MountPoint=str(tmp_path))
    machine = replace(machine, registry=settings, subkeys=lambda key: ["Personal"])
    assert synced_folder("https://d.docs.live.net/AB12/Jobs/", machine) == tmp_path / "Jobs"
    for address in ("https://d.docs.live.net/cd34/Jobs", "https://d.docs.live.net/ab12/Gone"):
        with pytest.raises(SoilsheetError, match="web address"):
            synced_folder(address, machine)


def test_a_site_of_which_one_folder_is_synced_is_not_guessed_at(machine, tmp_path):
    site = "https://example.sharepoint.com/sites/Lab/Shared Documents"

    def local(mount):
        (tmp_path / mount / "Tests").mkdir(parents=True)
        key = r"HKCU\Software\SyncEngines\Providers\OneDrive\1"
        settings = registry(key, UrlNamespace=site, MountPoint=str(tmp_path / mount))
        return synced_folder(f"{site}/Tests", replace(machine, registry=settings, subkeys=lambda key: ["1"]))

    assert local("Lab - Documents") == tmp_path / "Lab - Documents" / "Tests"
    with pytest.raises(SoilsheetError, match="web address"):
        local("Lab - Job A")


def test_the_settings_of_an_older_office_are_not_read(machine):
    install.install(machine)
    old = registry(r"HKCU\Software\Microsoft\Office\14.0\Excel\Security", VBAWarnings=4)

    def upgraded(key):
        return {"": "Excel.Application.16"} if key.endswith("CurVer") else old(key)

    assert [codes(replace(machine, registry=settings)) for settings in (old, upgraded)] == [["macros-blocked"], []]


def test_every_ribbon_callback_exists(addin, modules):
    controls = list(ElementTree.fromstring(unpack(addin)["customUI/customUI.xml"]).iter())
    callbacks = {control.get("onAction") for control in controls} - {None}
    assert callbacks == set(re.findall(r"Public Sub (\w+)\(control", modules["SoilsheetRibbon"]))
    assert len(ids := [control.get("id") for control in controls if control.get("id")]) == len(set(ids))
    assert (len(callbacks), sum(control.get("onAction") == "SoilNewForm" for control in controls)) == (8, 2 * len(KEYS))


def test_the_file_and_its_ribbon_are_valid(addin, validator, tmp_path):
    (path := tmp_path / "a.xlam").write_bytes(addin)
    assert validate(validator, path) == []
    parts = unpack(addin)
    path.write_bytes(
        pack(parts | {"customUI/customUI.xml": parts["customUI/customUI.xml"].replace(b"onAction", b"onActoin")})
    )
    assert validate(validator, path) != []


@pytest.fixture
def machine(tmp_path):
    home = tmp_path / "Users" / "José Núñez"
    python = home / "my env" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    for file in (python, *(python.parent.parent / f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64))):
        file.touch()
    return Machine(home / "AppData/Roaming", home / "AppData/Local", python, tmp_path / "Python311", (), registry(""))


def codes(machine):
    return [problem.code for problem in doctor.diagnose(machine)]


def test_install_and_remove_are_safe_to_repeat(machine):
    assert codes(machine) == ["not-installed"]
    assert (
        install.install(machine)
        == install.install(machine)
        == machine.appdata / "Microsoft/Excel/XLSTART/soilsheet.xlam"
    )
    assert (codes(machine), list(machine.addin.parent.iterdir())) == ([], [machine.addin])
    assert (install.remove(machine), install.remove(machine), codes(machine)) == (
        machine.addin,
        None,
        ["not-installed"],
    )


def registry(key, **values):
    """Of a computer that has Excel."""
    keys = {r"hkcr\excel.application\clsid": {"": "{00024500-0000-0000-C000-000000000046}"}, key.lower(): values}
    return lambda asked: keys.get(asked.lower(), {})


OFFICE = r"Microsoft\Office\16.0\Excel"


@pytest.mark.parametrize(
    ("settings", "code", "remedy"),
    [
        (registry(rf"HKCU\Software\Policies\{OFFICE}\Security", vbawarnings=4), "macros-blocked", "whoever manages"),
        (
            registry(r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0\Excel\Security", vbawarnings=4),
            "macros-blocked",
            "whoever manages",
        ),
        (registry(rf"HKCU\Software\{OFFICE}\Security", RequireAddinSig=1), "macros-blocked", "Trust Center"),
        (
            registry(
                rf"HKCU\Software\{OFFICE}\Resiliency\DisabledItems",
                A1=b"\1\0\0\0" + "c:\\x\\SoilSheet.xlam".encode("utf-16-le"),
            ),
            "disabled",
            "Disabled Items",
        ),
        (
            registry(
                r"HKLM\Software\Policies\Microsoft\Windows Defender\Policy Manager",
                ASRRules="92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b=2|d4f940ab-401b-4efc-aadc-ad5f3c50688a=1",
            ),
            "defender",
            "exclude",
        ),
        (lambda key: {}, "no-excel", "Install Excel"),
    ],
)
def test_doctor_reads_excels_settings(machine, settings, code, remedy):
    install.install(machine)
    (problem,) = doctor.diagnose(replace(machine, registry=settings))
    assert (problem.code, remedy in problem.remedy) == (code, True)


def test_doctor_finds_what_has_changed_on_disk(machine, monkeypatch):
    install.install(machine)
    Path(f"{machine.addin}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3")
    (machine.local_appdata / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    machine.interpreter.unlink()
    monkeypatch.setattr(doctor, "version", lambda name: "0.99.0")
    assert codes(machine) == ["store-excel", "other-version", "interpreter-moved", "dll-missing", "downloaded-mark"]
    machine.addin.write_bytes(b"junk")
    assert "damaged" in codes(machine)


def test_pythons_that_excel_could_not_start_are_refused(machine):
    with pytest.raises(SoilsheetError, match="Microsoft Store"):
        install.install(replace(machine, base_prefix=Path("C:/Program Files/WindowsApps/Python.3.11")))
    with pytest.raises(SoilsheetError, match="code page"):
        install.install(replace(machine, ansi_path=lambda path: None))


@pytest.mark.skipif(sys.platform == "win32", reason="this is Windows")
def test_off_windows(run, tmp_path):
    status, _, err = run("addin", "install")
    assert (status, "Windows" in err, ".xlsx" in err) == (2, True, True)
    status, out, _ = run("addin", "selftest", "--out", tmp_path / "s.xlsm")
    assert (status, "has not been run" in out) == (0, True)
    assert run("addin", "build", "--out", tmp_path / "soilsheet.xlam")[0] == 0


@pytest.fixture(scope="module")
def self_test():
    return selftest.selftest_book(date(2026, 5, 1))


def test_the_self_test_never_stores_a_pass(self_test, tmp_path, validator):
    (path := tmp_path / "s.xlsm").write_bytes(self_test)
    values = [value for row in openpyxl.load_workbook(path, data_only=True).worksheets[0].values for value in row]
    assert ("PASS" not in values, "NOT RUN" in values, "2026-05-01" in values, set(all_functions()) <= set(values)) == (
        True,
    ) * 4
    assert (validate(validator, path), faults_the_validator_misses(self_test)) == ([], [])


@pytest.mark.parametrize(
    ("sabotage", "overall", "failing"),
    [
        ("", "PASS", []),
        (
            "from soilsheet.standards import soil; soil.void_ratio.function = lambda d, g, w: g * w / d",
            "FAIL",
            ["SOIL_SATURATION", "SOIL_VOID_RATIO"],
        ),
    ],
    ids=["sound", "one equation broken"],
)
def test_the_self_test_recalculated_through_python(self_test, office_with_python, tmp_path, sabotage, overall, failing):
    (path := tmp_path / "s.xlsm").write_bytes(without_vba(self_test))
    sheet = openpyxl.load_workbook(office_with_python.convert([path], sabotage=sabotage)[0], data_only=True).worksheets[
        0
    ]
    assert ([row[0] for row in sheet.values if row[5] == "FAIL"], sheet["B3"].value) == (failing, overall)


def test_in_real_excel(tmp_path):
    if sys.platform != "win32" or not (this_machine().has_excel and this_machine().addin.exists()):
        pytest.skip("needs Excel for Windows, with the add-in installed")
    selftest.write(tmp_path / "s.xlsm")
    assert run_in_excel(tmp_path / "s.xlsm", this_machine()) == "PASS"
