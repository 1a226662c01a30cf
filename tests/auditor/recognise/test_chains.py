"""The ways in which labs get from readings to a verdict."""

import openpyxl
import pytest

import soilsheet
from books import found, saved
from lab_sheets import COMPACTIONS, SAND_CONE, each, sand_cone


def compactions(path):
    return [result["compaction"] for result in soilsheet.audit(path)]


@pytest.mark.parametrize(
    "verdicts",
    [
        ["Pass / Fail", *each('=IF(#9/#12*100>=#14,"PASS","FAIL")')],
        ["Remarks", *["Within limit"] * 3],
        ["Result", *["Within spec"] * 3],
    ],
)
def test_a_wrong_pass_is_found_however_it_is_reached(verdicts, tmp_path):
    assert found(sand_cone(tmp_path, r15=verdicts)) == [("D15", "wrong-verdict")]


@pytest.mark.parametrize("word", ["Sound", "Dense fill"])
def test_a_verdict_in_unknown_words_is_checked_in_part(word, tmp_path):
    results = soilsheet.audit(sand_cone(tmp_path, r15=["Result", *[word] * 3]))
    assert [(result.coverage, result.errors) for result in results] == [("part", [])] * 3


@pytest.mark.parametrize(("optimum", "wrong"), [(11, []), (13, ["B15", "C15"]), (7, ["B15", "C15"])])
@pytest.mark.parametrize("label", ["Moisture limits (± optimum)", "Moisture tolerance +/- (%)"])
def test_a_window_either_side_of_optimum(label, optimum, wrong, tmp_path):
    path = sand_cone(tmp_path, r16=["Optimum moisture (%)", *[optimum] * 3], r17=[label, 2, 2, 2])
    assert found(path) == [(cell, "wrong-verdict") for cell in wrong]


def test_a_water_limit_that_is_not_understood_leaves_the_test_in_part(tmp_path):
    results = soilsheet.audit(sand_cone(tmp_path, r16=["Moisture spec", 2, 2, 2]))
    assert {result.coverage for result in results} == {"part"}


@pytest.mark.parametrize(("factor", "wrong"), [("=100/(100+#10)", []), ("=1-#10/100", ["B16", "C16", "D16"])])
def test_drying_by_a_factor(factor, wrong, tmp_path):
    path = sand_cone(tmp_path, r11=["Dry density (g/cm3)", *each("=#9*#16")], r16=["Factor", *each(factor)])
    assert found(path) == [(cell, "wet-times-one-minus-w") for cell in wrong]
    assert compactions(path) == pytest.approx(COMPACTIONS)


@pytest.mark.parametrize(("volume", "errors"), [("#20", set()), ("#7", {"oversize-volume-left-in"})])
def test_gravel_taken_off_the_mass_and_the_volume(volume, errors, tmp_path):
    path = sand_cone(
        tmp_path,
        r8=["Weight of soil + gravel (g)", 4504.5, 4573.8, 4296.6],
        r9=["Wet density (g/cm3)", *each(f"=#19/{volume}")],
        r16=["Weight of gravel (g)", 260, 260, 260],
        r17=["Density of gravel (g/cm3)", 2.6, 2.6, 2.6],
        r18=["Volume of gravel (cm3)", *each("=#16/#17")],
        r19=["Weight of soil (g)", *each("=#8-#16")],
        r20=["Volume of soil (cm3)", *each("=#7-#18")],
    )
    assert {code for _, code in found(path)} - {"wrong-verdict"} == errors
    assert compactions(path)[0] == pytest.approx(4244.5 / 2000 / 1.1 / 2 * 100)


def test_a_correction_that_the_compaction_ignores_gives_no_pass(tmp_path):
    path = sand_cone(
        tmp_path,
        r16=["Oversize (%)", 20, 20, 20],
        r17=["Specific gravity of oversize", 2.65, 2.65, 2.65],
        r18=["Corrected max. dry density (g/cm3)", *each("=100/((100-#16)/#12+#16/#17)")],
    )
    results = soilsheet.audit(path)
    assert [(r.coverage, "verdict" in r.values and r["verdict"]) for r in results] == [
        ("part", False),
        ("part", False),
        ("part", "FAIL"),
    ]


@pytest.mark.parametrize(("second_tin", "wrong"), [("=(#19-#20)/#20*100", []), ("=(#19-#20)/#19*100", ["B21"])])
def test_a_water_content_from_two_tins(second_tin, wrong, tmp_path):
    def tin(row, wet, dry, formula):
        return {
            f"r{row}": ["Wet sample (g)", *[wet] * 3],
            f"r{row + 1}": ["Dry sample (g)", *[dry] * 3],
            f"r{row + 2}": ["Moisture content (%)", *each(formula)],
        }

    tins = tin(16, 218, 200, "=(#16-#17)/#17*100") | tin(19, 333, 300, second_tin)
    path = sand_cone(tmp_path, r10=["Average moisture content (%)", *each("=AVERAGE(#18,#21)")], **tins)
    assert [cell for cell, _ in found(path)][:1] == wrong
    assert compactions(path) == pytest.approx(COMPACTIONS)


def test_a_maximum_looked_up_by_curve(tmp_path):
    looked_up = ["Max. dry density (g/cm3)", *each("=VLOOKUP(#16,Curves!$A$2:$B$3,2,FALSE)")]
    book = openpyxl.load_workbook(path := sand_cone(tmp_path, r12=looked_up, r16=["Proctor no.", "P1", "P1", "P2"]))
    curves = book.create_sheet("Curves")
    for row in (["Proctor no.", "Max. dry density (g/cm3)"], ["P1", 2], ["P2", 1.9]):
        curves.append(row)
    book.save(path)
    assert (found(path), compactions(path)) == ([], pytest.approx([97.5, 99, 186 / 1.9]))


def test_an_unknown_language_is_checked_by_its_formulas_or_not_at_all(tmp_path):
    unlabelled = {
        f"r{number}": ["Suure (" + label.partition("(")[2] if "(" in label else "Koe", *cells]
        for number, (label, *cells) in enumerate(SAND_CONE, 1)
    }
    assert compactions(sand_cone(tmp_path, **unlabelled)) == pytest.approx(COMPACTIONS)
    typed = [["Suure (g/cm3)", 2.145, 2.178], ["Suure (%)", 10, 10], ["Suure (g/cm3)", 1.95, 1.98]]
    assert found(saved(tmp_path, typed)) == [(None, "not-checked")]


def test_a_sheets_own_density_of_water_is_kept(tmp_path):
    path = sand_cone(
        tmp_path,
        r13=["Compaction (%)", *each("=#18/#12*100")],
        r16=["Oversize (%)", 20, 20, 20],
        r17=["Specific gravity of oversize", 2.65, 2.65, 2.65],
        r18=["Corrected dry density (g/cm3)", *each("=(100-#16)/(100/#11-#16/(#17*1.0001))")],
    )
    assert compactions(path)[0] == pytest.approx(80 / (100 / 1.95 - 20 / 2.650265) / 2 * 100, rel=1e-9)
