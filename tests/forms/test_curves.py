"""The gauge form's curves, typed once and cited by number."""

import pytest

import soilsheet
from books import named

CLAY = {"curve": "P-1", "max_dry_density": 112.4, "optimum_water_content": 15.8, "required_compaction": 95}
WINDOW = {"water_below_optimum": 2, "water_above_optimum": 2}


def day(*tests):
    return [
        {"sheet_id": "D", "test_id": f"T{n}", "dry_density": 108, "water_content": 16} | test
        for n, test in enumerate(tests, 1)
    ]


def column(path, name):
    return [cell.value for row in named(path, name) for cell in row]


def test_limits_given_once_serve_every_test_that_cites_them(tmp_path):
    rows = day({"curve": "p-1"}, CLAY | WINDOW, {"curve": "P-1", "required_compaction": 98}, {"curve": "P-9"}, {})
    (path,) = soilsheet.fill("tex115-nuclear", rows, tmp_path, "us").files
    (result,) = soilsheet.audit(path)
    assert result["verdict"] == ["PASS", "PASS", "FAIL", None, None]
    assert result["max_dry_density"] == [112.4, 112.4, 112.4, None, None]
    assert (named(path, "curve_1_max_dry_density").value, set(column(path, "max_dry_density"))) == (112.4, {None})
    assert column(path, "limits_used")[1:3] == [f"{n} % of 112.4\nwater 13.8 to 17.8 %" for n in (95, 98)]
    assert "T4: Curve P-9 is not in the table" in named(path, "notes").value


def test_a_mistyped_curve_does_not_leave_a_test_to_its_other_limits(tmp_path):
    rows = day(CLAY, {"curve": "P-2", "required_dry_density": 100}, {"required_dry_density": 100})
    (path,) = soilsheet.fill("tex115-nuclear", rows, tmp_path, "us").files
    assert column(path, "verdict")[:3] == ["PASS", None, "PASS"]
    assert column(path, "limits_used")[2] == "100 lb/ft³ or more"
    assert named(path, "status").value.startswith("T2: Curve P-2 is not in the table")


def test_limits_on_each_row_still_work_and_are_shown(tmp_path):
    own = {name: value for name, value in CLAY.items() if name != "curve"}
    (path,) = soilsheet.fill("tex115-nuclear", day(own, own | {"max_dry_density": 120}), tmp_path, "us").files
    assert column(path, "verdict")[:2] == ["PASS", "FAIL"]
    assert column(path, "limits_used")[:2] == ["95 % of 112.4", "95 % of 120.0"]


def test_more_curves_than_a_page_holds_and_more_tests(tmp_path):
    curves = [CLAY | {"curve": f"P-{n}", "max_dry_density": 105 + 2 * n} for n in range(6)]
    rows = day(*curves, *({"curve": curve["curve"]} for curve in reversed(curves)))
    (result,) = soilsheet.audit(soilsheet.fill("tex115-nuclear", rows, tmp_path, "us").files)
    maxima = [105 + 2 * n for n in (*range(6), *reversed(range(6)))]
    assert result["compaction"] == pytest.approx([108 / maximum * 100 for maximum in maxima])
    assert [finding for finding in result.findings if finding.severity != "note"] == []


def test_a_number_that_is_in_the_table_twice_gives_no_verdict(tmp_path):
    (path,) = soilsheet.fill("tex115-nuclear", day(CLAY), tmp_path, "us").files
    cell = named(path, "curve_2_number", data_only=False)
    cell.value = "P-1"
    cell.parent.parent.save(path)
    assert soilsheet.read(path)[0]["verdict"] == [None]


def test_a_curve_gathers_its_limits_from_all_its_tests():
    rows = day(CLAY, CLAY | WINDOW, {"curve": "P-1", "water_content": 11}, CLAY | WINDOW | {"max_dry_density": 110})
    (result,) = soilsheet.calculate(
        "tex115-nuclear", [row | {"water_content": 11} for row in rows[:1]] + rows[1:], "us"
    )
    assert result["verdict"] == ["PASS", "PASS", "FAIL", "PASS"]
    assert [finding.trial for finding in result.findings if finding.code == "routes-disagree"] == [0, 3]


def test_a_curve_number_is_only_a_label_for_a_test_judged_another_way():
    (result,) = soilsheet.calculate("tex115-nuclear", day({"curve": "S-1", "required_dry_density": 105}), "us")
    assert result["verdict"] == ["PASS"]
