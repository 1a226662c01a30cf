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
from soilsheet import SoilsheetError
from soilsheet.excel import doctor, install, selftest, sources
from soilsheet.excel.build import build_addin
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
        **{name: sources.kept_source(f"{name}.bas") for name in ("SoilsheetPython", "SoilsheetRibbon")},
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


def test_every_ribbon_callback_exists(addin, modules):
    controls = list(ElementTree.fromstring(unpack(addin)["customUI/customUI.xml"]).iter())
    callbacks = {control.get("onAction") for control in controls} - {None}
    assert callbacks == set(re.findall(r"Public Sub (\w+)\(control", modules["SoilsheetRibbon"]))
    assert len(ids := [control.get("id") for control in controls if control.get("id")]) == len(set(ids))
    assert (len(callbacks), sum(control.get("onAction") == "SoilNewForm" for control in controls)) == (6, 28)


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
    return Machine(home / "AppData/Roaming", home / "AppData/Local", python, tmp_path / "Python311", (), lambda key: {})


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
    return lambda asked: values if asked.lower() == key.lower() else {}


OFFICE = r"Microsoft\Office\16.0\Excel"


@pytest.mark.parametrize(
    ("settings", "code", "remedy"),
    [
        (registry(rf"HKCU\Software\Policies\{OFFICE}\Security", vbawarnings=4), "macros-blocked", "whoever manages"),
        (registry(rf"HKCU\Software\{OFFICE}\Security", RequireAddinSig=1), "macros-blocked", "Trust Center"),
        (
            registry(
                rf"HKCU\Software\{OFFICE}\Resiliency\DisabledItems",
                A1=b"\1\0\0\0" + "c:\\x\\SoilSheet.xlam".encode("utf-16-le"),
            ),
            "disabled",
            "Disabled Items",
        ),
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
    if sys.platform != "win32" or not this_machine().addin.exists():
        pytest.skip("needs Excel for Windows, with the add-in installed")
    selftest.write(tmp_path / "s.xlsm")
    assert selftest.run_in_excel(tmp_path / "s.xlsm", this_machine()) == "PASS"
