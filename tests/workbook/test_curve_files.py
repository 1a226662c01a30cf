"""Curves by number: what they supply, and what the audit says of a record that is not its curve's."""

import pytest
from pytest import approx

import soilsheet
from books import saved
from samples import KEYS, LOGS, TEXTBOOK, TEXTBOOK_DRY_DENSITY, example_rows
from soilsheet import SoilsheetError
from soilsheet.forms import get_form

TEST = TEXTBOOK | {"curve": "p-1", "container_mass (g)": 0}
TABLE = [{"curve": "P-1", "max_dry_density (pcf)": 121.4, "optimum_water_content": 11, "required_compaction": 95}]
POINTS = {"curve": "P-1", "water_content": [8, 10, 12, 14], "dry_density (g/cm3)": [1.86, 1.9, 1.9, 1.86]}
STONES = {"oversize_percent": 20, "oversize_specific_gravity": 2.6, "oversize_water_content": 1}
# The peak of POINTS, and that with STONES in it.
PEAK = 1.905
STONY_PEAK = 1 / (0.8 / PEAK + 0.2 / 2.6)


def one(data, curves, form="d1556", **options):
    return soilsheet.calculate(form, data, curves=curves, **options)[0]


def said(result, code):
    return [finding.severity for finding in result.findings if finding.code == code]


def proctor(tmp_path, **more):
    return soilsheet.fill("proctor", POINTS | more, tmp_path / "curves").folder


@pytest.mark.parametrize("key", [key for key in KEYS if get_form(key).method])
def test_every_form_in_place_takes_a_curve_and_a_lot(key):
    limits = {"curve": "Z", "required_relative_density": 33}
    rows = [{k: v for k, v in row.items() if not k.startswith("required_rel")} for row in example_rows(key)]
    (row, *_) = soilsheet.rows(one([row | {"curve": "Z", "lot": "7"} for row in rows], [limits], key))
    assert (row["curve"], row["lot"], row["required_relative_density (%)"]) == ("Z", "7", 33)


def test_a_filled_record_stands_alone(tmp_path):
    (path,) = soilsheet.fill("d1556", TEST, tmp_path, curves=TABLE).files
    (result,) = soilsheet.read(path)
    assert (result["max_dry_density"], result["verdict"]) == (approx(121.4 / 62.42796), "PASS")
    assert said(soilsheet.audit(path, curves=TABLE)[0], "curve-differs") == []


def test_a_peak_from_a_form_and_limits_from_a_table(tmp_path, run):
    (limits := tmp_path / "limits.csv").write_text("curve,required_compaction\nP-1,99.5\n")
    result = one(TEST, [proctor(tmp_path), limits])
    assert (result["max_dry_density"], result["optimum_water_content"], result["verdict"]) == (PEAK, 11, "FAIL")
    assert one(TEST, LOGS / "proctor.csv")["max_dry_density"] == 1.946


@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        ([TABLE[0] | {"curve": "P-2"}], "not among those given, which are P-2"),
        ([*TABLE, TABLE[0] | {"max_dry_density (pcf)": 118}], "121.4 lb/ft3 in the data, and of 118"),
    ],
)
def test_a_curve_that_is_unknown_or_twofold_refuses_the_row(curves, cause):
    (error,) = one(TEST, curves).errors
    assert (error.code, cause in error.message) == ("unknown-curve", True)


@pytest.mark.parametrize("densities", [[1.8, 1.85, 1.88, 1.9], [2.1, 2.2, 2.25, 2.2]])
def test_a_curve_with_no_maximum_supplies_none_until_one_is_typed(densities, tmp_path):
    change = {"dry_density (g/cm3)": densities}
    assert "gives no maximum" in one(TEST, proctor(tmp_path / "a", **change)).errors[0].message
    assert one(TEST, proctor(tmp_path / "b", **change, **{"max_dry_density (g/cm3)": 1.91}))["max_dry_density"] == 1.91


def test_oversize_is_corrected_for_once(tmp_path):
    curves = proctor(tmp_path, **STONES)
    cutter = {"curve": "P-1", "cylinder_volume (cm3)": 1000, "wet_mass (g)": 3080, "container_mass (g)": 1000}
    used = [
        100 * TEXTBOOK_DRY_DENSITY / one(TEST | own, curves)["compaction"]
        for own in ({}, {"oversize_percent": 0}, {"oversize_percent": 10}, {"max_dry_density (g/cm3)": 2.013})
    ]
    assert used == approx([STONY_PEAK, PEAK, 1 / (0.9 / PEAK + 0.1 / 2.6), 2.013])
    assert one(cutter | {"water_content": 10}, curves, "drive-cylinder")["max_dry_density"] == round(STONY_PEAK, 3)
    assert [said(one(TEST | own, curves), "curve-differs") for own in ({}, {"oversize_percent": 10})] == [[], []]
    (path,) = soilsheet.fill("d1556", TEST, tmp_path, curves=curves).files
    assert said(soilsheet.audit(path, curves=curves)[0], "curve-differs") == []


@pytest.mark.parametrize(
    ("maximum", "severity", "status"), [(1.95, "error", "No verdict"), (2.1, "warning", "Failed, open")]
)
def test_a_record_whose_figures_are_not_its_curves(maximum, severity, status, tmp_path):
    own, table = TEST | {"max_dry_density (g/cm3)": maximum}, [TABLE[0] | {"max_dry_density (pcf)": 126}]
    assert said(one(own, table), "curve-differs") == ["warning"]
    (path,) = soilsheet.fill("d1556", own, tmp_path, curves=table).files
    assert said(soilsheet.audit(path, curves=table)[0], "curve-differs") == [severity]
    assert soilsheet.register(path, curves=table).tests[0].status == status
    assert said(soilsheet.audit(path, curves=[TABLE[0] | {"curve": "9"}])[0], "unknown-curve") == ["warning"]


@pytest.mark.parametrize("form", ["d1556", "d1556-daily"])
def test_the_audit_judges_our_record_by_the_curve_that_it_cites(form, tmp_path):
    (path,) = soilsheet.fill(form, TEST, tmp_path).files
    (result,) = soilsheet.audit(path, curves=TABLE)
    assert (soilsheet.rows(result)[0]["verdict"], said(result, "curve-supplied"), result.errors) == (
        "PASS",
        ["note"],
        [],
    )


def test_another_labs_log_is_judged_by_its_curves_and_lots(tmp_path):
    headings = ["Test no.", "Lot", "Curve no.", "Wet density (pcf)", "Moisture (%)", "Dry density (pcf)"]
    path = saved(tmp_path, [headings, ["T1", "A", "P-1", 132, 10, 120], ["T2", "A", "P-1", 121, 10, 110]])
    register = soilsheet.register(path, curves=TABLE, lots="none under 92")
    assert [entry["compaction"] for entry in register.tests] == approx([120 / 1.214, 110 / 1.214])
    assert ([entry["verdict"] for entry in register.tests], register.lots[0].verdict) == (["PASS", "FAIL"], "FAIL")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("curve,max_dry_density\nP-1,1.9\n", "row 2: max_dry_density: 1.9 has no unit"),
        ("curve,requird_compaction\nP-1,95\n", "If it is required_compaction"),
        ("a,b\n1,2\n", "no table with a curve column"),
    ],
)
def test_a_bad_table_stops_the_job(content, cause, tmp_path):
    (tmp_path / "curves.csv").write_text(content)
    with pytest.raises(SoilsheetError, match=f"curves.csv: .*{cause}"):
        one(TEST, tmp_path / "curves.csv")
