"""Filling a lab's own blank form, with no map."""

import openpyxl
import pytest

import soilsheet
from books import saved
from lab_sheets import COMPACTIONS, SAND_CONE, each

READINGS = {"apparatus_before (g)": 7250, "apparatus_after (g)": 2480, "cone_sand (g)": 1620}
READINGS |= {"sand_density (g/cm3)": 1.5, "max_dry_density (g/cm3)": 2, "required_compaction": 95}
READINGS |= {"moisture_wet (g)": 250, "moisture_dry (g)": 230, "moisture_tare (g)": 30, "container_mass (g)": 0}
LOG = [READINGS | {"test_id": f"T{n}", "wet_mass (g)": wet} for n, wet in enumerate((4504.5, 4573.8, 4296.6), 1)]


def blank(tmp_path, **rows):
    empty = {n: [label, *(c for c in cells if str(c)[0] == "=")] for n, (label, *cells) in enumerate(SAND_CONE, 1)}
    return saved(tmp_path, [*(empty | {int(key[1:]): row for key, row in rows.items()}).values()])


def filled(tmp_path, **rows):
    summary = soilsheet.fill("d1556", LOG, tmp_path / "out", template=blank(tmp_path, **rows))
    (path,) = summary.files
    return openpyxl.load_workbook(path, data_only=True).active


def test_every_test_column_is_filled(tmp_path):
    sheet = filled(tmp_path)
    assert [cell.value for cell in sheet[13][1:4]] == pytest.approx(COMPACTIONS)
    assert [[cell.value for cell in sheet[row][1:4]] for row in (2, 15)] == [
        ["T1", "T2", "T3"],
        ["PASS", "PASS", "FAIL"],
    ]


def test_a_specimen_labelled_like_the_soil_gets_its_own_weighings(tmp_path):
    water = ["Moisture content (%)", *each("=(#16-#17)/#17*100")]
    sheet = filled(tmp_path, r10=water, r16=["Wet soil (g)"], r17=["Dry soil (g)"])
    assert [sheet[cell].value for cell in ("B8", "B16", "B17", "B10")] == pytest.approx([4504.5, 220, 200, 10])


def test_a_template_whose_verdict_differs_is_warned_of(run, tmp_path):
    template = blank(tmp_path, r15=["Pass / Fail", *each('=IF(#13>=90,"PASS","FAIL")')])
    log = saved(tmp_path, [list(LOG[0]), *(list(row.values()) for row in LOG)], "log.xlsx")
    _, out, err = run("fill", "d1556", log, "--template", template, "--out", tmp_path / "out")
    assert "the template gives T3 PASS, and ours is FAIL" in out + err


def test_a_template_with_no_formulas_is_refused(tmp_path):
    template = saved(tmp_path, [row[:1] for row in SAND_CONE])
    with pytest.raises(soilsheet.SoilsheetError, match="--map"):
        soilsheet.fill("d1556", LOG, tmp_path / "out", template=template)


def test_a_table_that_is_gone_stores_no_verdict(tmp_path):
    verdict = ["Pass / Fail", *each('=IF(#13>=IFERROR(INDEX(Limits[Least],1),200),"PASS","FAIL")')]
    sheet = filled(tmp_path, r15=verdict)
    assert (sheet["B8"].value, sheet["B15"].value) == (4504.5, None)
