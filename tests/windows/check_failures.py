"""A Python that cannot start says why, and nothing of ours ends Excel."""

import subprocess
import sys
import sysconfig
import winreg
from contextlib import contextmanager
from pathlib import Path

import pytest
from pyopenvba.interpreter import VBAErrorValue
from real_com import Windows, set_values, soilsheet_command

from soilsheet.excel.build import build_addin
from stand_in import Book, Excel

LIBRARIES = Path(sysconfig.get_path("purelib"))
# Prints each program that is started, and stops it from starting.
WATCH = """
import sys
def watch(event, arguments):
    if event == "subprocess.Popen" and "task" in str(arguments[1]):
        print("started", arguments[1], flush=True)
        raise OSError
sys.addaudithook(watch)
"""


@contextmanager
def hidden(path):
    path.rename(elsewhere := path.with_name("hidden"))
    try:
        yield
    finally:
        elsewhere.rename(path)


def test_the_reason_is_shown_once_and_recalculate_clears_it(installed, scratch):
    # The DLL keeps a server for each command, so another spelling starts another.
    excel = Excel(build_addin(sys.executable.upper(), [sys.prefix]), Windows(scratch))
    macros, excel.active = excel.workbook(), Book(excel, "form.xlsm")
    with hidden(LIBRARIES / "soilsheet" / "excel" / "arguments.py"):
        assert [macros.run("SOIL_NET_MASS", [mass]) for mass in (24.0, 25.0)] == [VBAErrorValue(2042)] * 2
        ((_, said, *_),) = excel.addin.dialogs
        assert "No module named 'soilsheet.excel.arguments'" in said
        assert ("No module named" in excel.press("SoilRecalculate"), excel.full_calculations) == (True, 0)
        status, said = soilsheet_command("addin", "doctor")
        assert (status, said.count("No module named 'soilsheet.excel.arguments'")) == (1, 2), said
    assert (excel.press("SoilRecalculate"), excel.full_calculations) == ("", 1)
    assert macros.run("SOIL_NET_MASS", [24.0]) == 24


def test_a_python_that_is_gone_stops_no_unseen_excel(installed, scratch):
    excel = Excel(build_addin("C:\\gone\\python.exe", [sys.prefix]), Windows(scratch))
    excel.is_visible = False
    assert (excel.workbook().run("SOIL_NET_MASS", [24.0]), excel.addin.dialogs) == (VBAErrorValue(2042), [])
    assert "Could not create Python process" in excel.press("SoilRecalculate")


def test_doctor_finds_pywin32_missing_and_defenders_rule(installed):
    rules = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    set_values(winreg.HKEY_LOCAL_MACHINE, rules, **{"D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "1"})
    with hidden(LIBRARIES / "pywin32.pth"):
        status, said = soilsheet_command("addin", "doctor")
    winreg.DeleteKey(winreg.HKEY_LOCAL_MACHINE, rules)
    assert (status, "pywin32, through which" in said, "creating child processes" in said) == (1, True, True), said


@pytest.mark.parametrize(
    ("code", "looks_for_excel"),
    [
        ("import xlwings", True),
        ("import xlwings, soilsheet.excel.udfs", False),
        ("import soilsheet.excel.actions", False),
        ("from soilsheet.cli import main; [main(['addin', one]) for one in ('remove', 'install', 'doctor')]", False),
    ],
)
def test_nothing_of_ours_goes_looking_for_excels_to_end(code, looks_for_excel):
    done = subprocess.run([sys.executable, "-c", WATCH + code], input=b"", capture_output=True, check=True)
    assert (b"tasklist" in done.stdout) == looks_for_excel
