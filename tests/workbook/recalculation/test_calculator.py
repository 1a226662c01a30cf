"""A lab's template is stored with the right results, or with none."""

import re

import openpyxl
import pytest
from lab_formulas import COMPUTED, FIRST_ROW, KNOWN, LEFT_ALONE, workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

import soilsheet
from soilsheet.intake import limits
from soilsheet.intake.files import open_book
from soilsheet.workbook.recalculation.vetting import ON_RANGES, ON_VALUES

TEST = {"hole_volume (cm3)": 2600, "wet_mass (g)": 5400, "water_content": 10}
CELLS = {"wet_mass": {"cells": "A1", "unit": "g"}, "hole_volume": {"cells": "B1", "unit": "cm3"}, "water_content": "B2"}


def filled(book, tmp_path):
    book.save(tmp_path / "lab.xlsx")
    options = {"template": tmp_path / "lab.xlsx", "map": {"cells": CELLS}}
    summary = soilsheet.fill("tex115-volumeter", [TEST, TEST], tmp_path / "out", **options)
    return summary.files[0], [finding.message for finding in summary.findings if finding.code == "result-not-stored"]


def column(path, count):
    """Read with openpyxl, a stored empty text would look like no result."""
    cells = open_book(path.read_bytes()).sheets[0].cells
    return [cells[row, 9].value for row in range(FIRST_ROW, FIRST_ROW + count)]


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904], ids=["1900", "1904"])
def test_what_is_stored_is_what_libreoffice_computes(epoch, office, tmp_path):
    path, said = filled(workbook(COMPUTED, epoch), tmp_path)
    sheets = (openpyxl.load_workbook(one, data_only=True).active for one in (path, *office.convert([path])))
    ours, theirs = ([cell.value for cell in sheet["I"][FIRST_ROW - 1 :]] for sheet in sheets)
    assert (said, len(ours)) == ([], len(COMPUTED))
    nearly = (pytest.approx(value, rel=1e-9) if type(value) is float else value for value in theirs)
    assert [case for case in zip(COMPUTED, ours, nearly) if case[1] != case[2]] == []


def test_every_function_that_is_let_through_is_tried():
    assert {*ON_VALUES, *ON_RANGES} <= set(re.findall(r"(?:_xlfn\.)?([A-Z0-9.]+)\(", " ".join([*COMPUTED, *KNOWN])))


def test_newer_functions(tmp_path):
    assert column(filled(workbook(KNOWN), tmp_path)[0], len(KNOWN)) == list(KNOWN.values())


@pytest.mark.parametrize("formula", [*LEFT_ALONE, "I20+1", ArrayFormula("I20:J20", "=D2:E2*2"), "Beside*2"])
def test_what_cannot_be_computed_is_left_empty_with_all_that_rests_on_it(formula, tmp_path):
    resting = ['IFERROR(I20*0+1,"PASS")', "COUNT(I19:I21)", "COUNTA(Later)", "'Two words'!B1"]
    book = workbook(["0", *resting, "A1-A2"])
    book.active["I20"] = f"={formula}" if isinstance(formula, str) else formula
    book["Two words"]["B1"] = "=IF(ISERROR(SUM(sheet!20:20)),1,2)"
    book.defined_names["Later"] = DefinedName("Later", attr_text="Sheet!$I$20")
    book.defined_names["Beside"] = DefinedName("Beside", attr_text="Sheet!B1")
    path, (said,) = filled(book, tmp_path)
    assert column(path, 6) == [None] * 5 + [5190]
    assert ("Sheet!I20" in said, "Sheet!I24" in said, "Sheet!I25" in said) == (True, True, False)


@pytest.mark.parametrize(
    ("limit", "what"), [("TEMPLATE_CELLS", "cells in use"), ("TEMPLATE_FORMATTED_CELLS", "formatted cells")]
)
def test_a_template_too_large_to_compute_is_refused(limit, what, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 100)
    assert column(filled(workbook(["A1/2"]), tmp_path)[0], 1) == [2700]
    with pytest.raises(soilsheet.SoilsheetError, match=f"lab.xlsx: it has more than 100 {what}"):
        filled(workbook(["A1/2"] * 100), tmp_path)


def test_precision_as_displayed_stores_nothing(tmp_path):
    book = workbook(["A1/7"])
    book.calculation.fullPrecision = False
    path, (said,) = filled(book, tmp_path)
    assert (column(path, 1), "precision as displayed" in said) == ([None], True)
