"""No row of a log is lost, or read under another row's headings."""

import random

import pytest
import xlsxwriter

import soilsheet
from soilsheet import SoilsheetError

HEADINGS = (
    "tested_by,test_id,location,apparatus_before (g),apparatus_after (g),cone_sand (g),sand_density (g/cm3),"
    "wet_mass (g),container_mass (g),water_content (%),optimum_water_content (%)"
)
READINGS = "7390,2325,1655,1.482,4800,210,12.4,13.5"


def calculated(tmp_path, *rows):
    (path := tmp_path / "log.csv").write_text("\n".join(rows) + "\n")
    return soilsheet.calculate("d1556", path)


@pytest.mark.parametrize("seed", range(20))
def test_every_test_is_read_among_totals_remarks_and_headings(seed, tmp_path):
    rng = random.Random(seed)
    names, places = ["Ann", "Max", "Min", "Count", "Total"], ["Ramp", '"Berm, east"', '"Pad ""B"""', '"Two\nlines"', ""]
    others = ["", ",,,", HEADINGS, "Rain stopped work here", f"Average,,,{READINGS}", f"Total,3,,{READINGS}"]
    ids = [f"T{number}" for number in range(rng.randint(1, 8))]
    rows = ["Daily log"] * rng.randint(0, 2) + [HEADINGS]
    for test_id in ids:
        rows += [f"{rng.choice(names)},{test_id},{rng.choice(places)},{READINGS}", *rng.sample(others, 2)]
    assert [(result.id, result.errors) for result in calculated(tmp_path, *rows)] == [(one, []) for one in ids]


def test_ditto_marks_do_not_join_two_rows(tmp_path):
    with pytest.raises(SoilsheetError, match=r"row 3 .*ditto"):
        calculated(tmp_path, HEADINGS, f"Ann,T1,Ramp,{READINGS}", f'Ann,T2,",{READINGS}', f'Ann,T3,",{READINGS}')


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("water_content (%),optimum_water_content (%)", "optimum_water_content (%),water_content (%)"),
        ("tested_by,test_id", "test_id,tested_by"),
        ("wet_mass (g)", "wet_mass (lb)"),
    ],
)
def test_a_second_row_of_other_headings_is_refused(old, new, tmp_path):
    with pytest.raises(SoilsheetError, match="row 3 starts another table"):
        calculated(tmp_path, HEADINGS, f"Ann,T1,,{READINGS}", HEADINGS.replace(old, new), f"Ann,T2,,{READINGS}")


def test_a_placeholder_zero_is_no_reading(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS.split(","))
        sheet.write_row(1, 0, ["Ann", "T1", "Ramp", 7390, 2325, 1655, 1.482, 4800, "=200+10", 12.4, 13.5])
    (result,) = soilsheet.calculate("d1556", tmp_path / "log.xlsx")
    assert (result.values, "no stored result" in result.errors[0].message) == ({}, True)
