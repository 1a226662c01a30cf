"""A cell means what its author sees."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import soilsheet
from samples import TEXTBOOK, TEXTBOOK_DRY_DENSITY
from soilsheet.forms.kinds import TEXT
from soilsheet.intake.cells import Cell
from soilsheet.intake.shown import as_seen

SHOWN = [
    (7.0, '"SC-"000', "SC-007"),
    (1234.0, '"SC-"000', "SC-1234"),
    (7.0, r"\S\C\-000", "SC-007"),
    (7.0, "0000", "0007"),
    (1.1, "0.00", "1.10"),
    (1250.0, "0+00", "12+50"),
    (50.0, r"0\+00", "0+50"),
    (1250.456, '0"+"00.00', "12+50.46"),
    (12345.0, '"km "#"+"000', "km 12+345"),
    (-1250.0, "0+00", "-12+50"),
    (26007.0, "00-000", "26-007"),
    (3.5, '0.0" m R";0.0" m L"', "3.5 m R"),
    (-3.5, '0.0" m R";0.0" m L"', "3.5 m L"),
    (1412.5, '#,##0.00" ft"', "1,412.50 ft"),
    (7.0, '"T"General', "T7"),
    ("7a", '"SC-"@', "SC-7a"),
]


@pytest.mark.parametrize(("value", "pattern", "text"), SHOWN)
def test_text_through_a_number_format(value, pattern, text):
    assert as_seen(Cell(value, None, pattern), TEXT).value == text


@pytest.mark.parametrize("pattern", ["0", "0.00", "#,##0", "@", "#,##0_);[Red](#,##0)", "0.00E+00", "# ?/?"])
def test_a_format_that_adds_nothing_leaves_an_id_alone(pattern):
    assert as_seen(Cell(1234.0, None, pattern), TEXT).value == 1234


@pytest.fixture
def log(tmp_path):
    """In the 1904 system, with dates as bare serial numbers, and masses whose unit is in their format."""
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append([*TEXTBOOK, "date"])
    for value, pattern, _ in SHOWN:
        book.active.append([value, 7590, 4780, 545, 1.57, 3.007, 10.2, (date(2026, 4, 6) - date(1904, 1, 1)).days])
        book.active.cell(book.active.max_row, 1).number_format = pattern
        book.active.cell(book.active.max_row, 6).number_format = '0.000" kg"'
    book.save(tmp_path / "log.xlsx")
    return tmp_path / "log.xlsx"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_in_every_kind_of_workbook(log, office, suffix):
    """The texts in the .ods are LibreOffice's own."""
    results = soilsheet.calculate("d1556", office.convert([log], suffix)[0])
    assert [result.id for result in results[:-1]] == [text for _, _, text in SHOWN[:-1]]
    assert {result["date"] for result in results} == {date(2026, 4, 6)}
    assert results[0]["dry_density"] == pytest.approx(TEXTBOOK_DRY_DENSITY)


def test_in_an_audit(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["Test no.", "Date", "Wet density (pcf)", "Moisture (%)", "Dry density (pcf)"])
    book.active.append([7, 44656, 132, 10, 120])
    book.active["A2"].number_format = '"SC-"000'
    book.save(tmp_path / "lab.xlsx")
    (result,) = soilsheet.audit(tmp_path / "lab.xlsx")
    assert (result.id, result["date"]) == ("SC-007", date(2026, 4, 6))
