"""Every button, over real COM."""

import shutil
import winreg
from pathlib import Path

import openpyxl
import pytest
from real_com import set_values

import soilsheet
from stand_in import Book, modules_of

LOG = Path("workbooks/logs/sand-cone-log.csv")
MISTAKES = Path("tests/data/foreign/sand-cone-mistakes.xlsx")
FORM = Path("tests/data/format-2/d1556.xlsm")
TEAM = "https://example.sharepoint.com/sites/Lab/Shared Documents"


@pytest.fixture
def synced(scratch):
    key = r"Software\SyncEngines\Providers\OneDrive\1"
    set_values(winreg.HKEY_CURRENT_USER, key, FullRemotePath=f"{TEAM}/", MountPoint=str(scratch))
    (scratch / "Job 7").mkdir()
    yield scratch / "Job 7"
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)


def test_a_new_form_is_saved_with_its_macros(excel, scratch):
    assert excel.press("SoilNewForm", tag="d4564 us", chosen=scratch / "próba") == ""
    (result,) = soilsheet.read(path := scratch / "próba.xlsm")
    assert (result.form, result.values["dry_density"].unit) == ("d4564", "lb/ft3")
    assert "SOIL_D4564" in modules_of(path.read_bytes())["SoilsheetForwarders"]
    assert "(.xlsm), or it will not compute" in excel.press("SoilNewForm", refusal="Access denied")
    assert (excel.press("SoilNewForm", chosen=None), len(excel.opened)) == ("", 2)


@pytest.mark.parametrize(
    ("address", "target"),
    [
        ("C:\\Obras José\\día 1 #2.xlsx", "file:///C:/Obras%20José/día%201%20%232.xlsx"),
        ("\\\\lab\\jobs\\día.xlsx", "file:///\\\\lab\\jobs\\día.xlsx"),
        (f"{TEAM}/día.xlsx", f"{TEAM.replace(' ', '%20')}/día.xlsx"),
        ("Book1", None),
    ],
)
def test_audit_links_to_the_cells_of_a_saved_workbook(excel, address, target):
    assert excel.press("SoilAudit", active=Book(excel, MISTAKES, address)) == ""
    cell = openpyxl.load_workbook(excel.opened[0].path).active["B4"]
    link = cell.hyperlink and (cell.hyperlink.target, cell.hyperlink.location)
    assert ("D17" in cell.value, link) == (True, target and (target, "'Sand cone'!D17"))


@pytest.mark.parametrize("button", ["SoilAudit", "SoilFill", "SoilMacroFree"])
def test_a_copy_that_excel_cannot_save_is_said(excel, scratch, button):
    state = {"tag": "d1556", "chosen": scratch / "out"}
    assert "Open a workbook first" in excel.press(button, **state)
    for path in (FORM, LOG):
        assert "The disk is full" in excel.press(button, active=Book(excel, path, refusal="The disk is full"))
    assert [book.is_closed for book in excel.opened] == [True]


def test_fill_from_an_open_csv_and_register_the_job(excel, synced):
    log = Book(excel, LOG)
    assert "20 written" in excel.press("SoilFill", tag="d1556", active=log, chosen=f"{TEAM}/Job 7")
    assert (excel.active, excel.opened[0].is_closed, len(list(synced.iterdir()))) == (log, True, 20)
    assert "20 tests: 17 passed" in excel.press("SoilRegister")
    assert (excel.opened[1].path.parent, openpyxl.load_workbook(excel.opened[1].path).sheetnames[0]) == (
        synced,
        "Summary",
    )


def test_fill_from_a_worksheet(excel, scratch):
    log = Book(excel, "tests/data/files/shown-text.xlsx")
    assert "3 written" in excel.press("SoilFill", tag="d1556", active=log, chosen=scratch / "out")
    assert "synced folder on this computer was not found" in excel.press("SoilFill", chosen=f"{TEAM}/Elsewhere")


def test_fill_takes_curves_from_another_worksheet(excel, scratch):
    book = openpyxl.Workbook()
    for row in (("test_id", "curve", "dry_density (pcf)", "water_content"), ("N1", "P-1", 118, 10)):
        book.active.append(row)
    book.save(scratch / "alone.xlsx")
    curves = book.create_sheet("Curves")
    for row in (("curve", "max_dry_density (pcf)", "required_compaction"), ("P-1", 120, 95)):
        curves.append(row)
    book.save(scratch / "both.xlsx")
    alone, both = (
        excel.press(
            "SoilFill", tag="tex115-nuclear", active=Book(excel, scratch / f"{name}.xlsx"), chosen=scratch / name
        )
        for name in ("alone", "both")
    )
    assert ("cite curves whose figures it lacks" in alone, "1 passed" in both) == (True, True)


def test_a_macro_free_copy(excel, synced):
    form = Book(excel, shutil.copy(FORM, synced))
    assert excel.press("SoilMacroFree", active=form, chosen=f"{TEAM}/Job%207/kopia ż.xlsx").startswith("Saved")
    assert soilsheet.audit(synced / "kopia ż.xlsx")[0].errors == []
    assert "already exists" in excel.press("SoilMacroFree", chosen=synced / "kopia ż.xlsx")


def test_the_self_test_records_what_doctor_found(excel):
    assert "validation records" in excel.press("SoilSelfTest")
    sheet = openpyxl.load_workbook(excel.opened[0].path).worksheets[0]
    assert (sheet["A7"].value, sheet["B7"].value.split(".")[0]) == ("Doctor", "Excel for Windows is not installed")
    # Read-only, and under the Trust Center's rules, which are then put back.
    assert (excel.opened[0].opened_as, excel.security) == ((True, 2), 1)


def test_help(excel):
    excel.press("SoilHelp")
    assert openpyxl.load_workbook(excel.opened[0].path).sheetnames == ["Guide", "Functions"]
