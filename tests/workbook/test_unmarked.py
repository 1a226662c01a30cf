"""Our forms are known by the names of their cells, whatever else a save drops."""

import openpyxl
import pytest

import soilsheet
from books import named
from samples import DATA, KEYS, ROOT
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.identity import form_of

BLANKS = [*sorted(ROOT.glob("templates/*/*.xlsx")), *sorted((DATA / "format-1-blank").rglob("*.xlsx"))]


def without_properties(path):
    return pack({name: part for name, part in unpack(path.read_bytes()).items() if name != "docProps/custom.xml"})


def test_every_form_in_each_system_and_format():
    assert len(BLANKS) > 3 * len(KEYS)
    assert [
        p for p in BLANKS if form_of(open_book(without_properties(p))) is not form_of(open_book(p.read_bytes()))
    ] == []


def test_units_are_not_guessed(tmp_path):
    (path := tmp_path / "form.xlsx").write_bytes(without_properties(ROOT / "templates/us/d1556.xlsx"))
    book = openpyxl.load_workbook(path)
    for cell in (cell for sheet in book for row in sheet for cell in row if cell.data_type == "s"):
        cell.value = None
    book.save(path)
    assert "SI or US" in soilsheet.audit(path)[0].errors[0].message


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_form_that_is_read_by_value(suffix, office, tmp_path):
    tests = {"sheet_id": "D", "test_id": list(range(1, 11)), "dry_density": [100 + n for n in range(10)]}
    (two_pages,) = soilsheet.fill("tex115-nuclear", tests, tmp_path, "us").files
    cell = named(ROOT / "workbooks/examples/d1556/SC-01.xlsx", "dry_density", data_only=False)
    cell.value = 1.99
    cell.parent.parent.save(tmp_path / "typed.xlsx")
    (gauge,), (typed,) = map(soilsheet.audit, office.convert([two_pages, tmp_path / "typed.xlsx"], suffix))
    assert (gauge["dry_density"], gauge.errors) == (tests["dry_density"], [])
    assert [error.cell for error in typed.errors] == [cell.coordinate]
