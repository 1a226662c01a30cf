"""Workbooks that do what real ones do, and the things in them that only look like tests."""

import json

import pytest

import soilsheet
from books import found, saved
from samples import DATA

LOOKALIKES = DATA / "lookalikes"
EXPECTED = json.loads((LOOKALIKES / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_gives_its_answer(name):
    expected, results = EXPECTED[name], soilsheet.audit(LOOKALIKES / name)
    tests = [result for result in results if result.values]
    findings = [f for result in results for f in result.findings if f.code != "not-checked"]
    errors = [finding.cell for finding in findings if finding.severity == "error"]
    assert len(tests) == expected["tests"]
    assert errors == expected.get("errors", errors)
    assert set(errors) >= set(expected.get("errors_include", ()))
    assert {finding.code for finding in findings}.isdisjoint(expected.get("no_codes", ()))
    assert not (expected.get("no_warnings") and any(finding.severity == "warning" for finding in findings))
    for field, values in expected.get("values", {}).items():
        assert [test[field] for test in tests] == pytest.approx(values, abs=0.01)
    if "verdicts" in expected:
        assert [test["verdict"] for test in tests] == expected["verdicts"]


OTHER_TESTS = {
    "borings": [
        ["Boring", "Depth (ft)", "Moisture (%)", "Dry density (pcf)", "Wet density (pcf)"],
        ["B-1", 5, 12, 110, 123.2],
        ["B-2", 5, 15, 105, 120.8],
    ],
    "proctor": [
        ["Proctor test"],
        ["Point", 1, 2, 3, 4],
        ["Wet soil (g)", 1850, 1940, 1990, 1960],
        ["Volume of mold (cm3)", 944, 944, 944, 944],
        ["Wet density (g/cm3)", *(f"={c}3/{c}4" for c in "BCDE")],
        ["Moisture (%)", 8, 10, 12, 14],
        ["Dry density (g/cm3)", *(f"={c}5/(1+{c}6/100)" for c in "BCDE")],
    ],
    "quotation": [["Item", "Price", "Quantity", "Total"], ["Field density", 45, 4, "=B2*C2"]],
}


@pytest.mark.parametrize("name", OTHER_TESTS)
def test_other_work_yields_no_test(name, tmp_path):
    assert found(saved(tmp_path, OTHER_TESTS[name])) == [(None, "not-checked")]
