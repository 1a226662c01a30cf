"""Lots, and the rule that the user states for them."""

import csv
import statistics

import openpyxl
import pytest
from pytest import approx

import soilsheet
from samples import ROOT
from soilsheet import SoilsheetError

EXAMPLE = (97.0, 96.5, 93.5, 96.0, 97.0)


def register(tmp_path, compactions, rule, more=(), required=95, **options):
    """`more` has further fields for the last tests."""
    fields = [{}] * (len(compactions) - len(more)) + list(more)
    common = {"sheet_id": "D", "lot": "A", "water_content": 10, "max_dry_density": 100, "required_compaction": required}
    tests = [
        common | {"test_id": f"T{n}", "dry_density": c} | own for n, (c, own) in enumerate(zip(compactions, fields), 1)
    ]
    return soilsheet.register(soilsheet.fill("nuclear", tests, tmp_path, "us").files, lots=rule, **options)


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        ("mean 95, none under 92", "PASS"),
        ("Mean >= 96 % and each 93.5", "PASS"),
        ("mean 96.01", "FAIL"),
        ("none under 93.6", "FAIL"),
        # s is the square root of 8.5 / 4, which is 1.458.
        ("mean - 1.28 s 94.1", "PASS"),
        ("mean − 1.28·s ≥ 94.2", "FAIL"),
        ("mean 95, at least 6 tests", None),
        (None, None),
    ],
)
def test_rules(rule, verdict, tmp_path):
    (lot,) = register(tmp_path, EXAMPLE, rule).lots
    assert (lot.count, lot.mean, lot.lowest, lot.verdict) == (5, approx(96), 93.5, verdict)
    assert lot.standard_deviation == approx((8.5 / 4) ** 0.5)


@pytest.mark.parametrize("rule", ["", "mean", "mean 0.95", "mean 95,5", "mean 95, mean 96", "5 tests", "median 95"])
def test_a_rule_that_is_not_understood_is_refused(rule):
    with pytest.raises(SoilsheetError, match="Write it as"):
        soilsheet.register(ROOT / "workbooks" / "job" / "records", lots=rule)


def test_a_retest_replaces_the_test_that_it_closes(tmp_path):
    retests = [{"retest_of": "T2", "lot": None}, {"retest_of": "T3", "lot": "B"}]
    (lot,) = register(tmp_path, (97, 90, 91, 96), "none under 92", retests).lots
    assert (lot.compactions, [entry.id for entry in lot.replaced], lot.verdict) == ([97, 96], ["T2", "T3"], "PASS")


def test_a_retest_that_closes_nothing_replaces_nothing(tmp_path):
    (lot,) = register(tmp_path, (97, 90, 93), "none under 92", [{"retest_of": "T2"}]).lots
    assert (lot.compactions, lot.verdict) == ([97, 90, 93], "FAIL")


@pytest.mark.parametrize(("compactions", "verdict"), [((94, 94, 125), None), ((91, 97, 125), "FAIL")])
def test_a_test_in_doubt_lifts_no_mean(compactions, verdict, tmp_path):
    (lot,) = register(tmp_path, compactions, "mean 95, none under 92").lots
    assert (lot.count, lot.verdict, "T3 is impossible or in doubt" in lot.reason) == (2, verdict, True)


def test_a_test_that_is_there_twice_gives_no_verdict(tmp_path):
    (lot,) = register(tmp_path, (93, 96, 96), "mean 95", [{"test_id": "T2"}]).lots
    assert (lot.verdict, "2 tests are called T2" in lot.reason) == (None, True)


def test_lots_are_in_the_workbook_and_the_csv(tmp_path):
    for name in ("register.xlsx", "register.csv"):
        register(tmp_path, EXAMPLE, "mean 95, none under 92", out=tmp_path / name)
    (row,) = (row for row in openpyxl.load_workbook(tmp_path / "register.xlsx")["Summary"].values if row[0] == "A")
    assert row[2:7] == (5, approx(96), 93.5, approx(statistics.stdev(EXAMPLE)), "PASS")
    first = next(csv.DictReader((tmp_path / "register.csv").read_text("utf-8-sig").splitlines()))
    assert (first["Lot"], first["Lot mean (%)"], first["Lot verdict"]) == ("A", "96.00", "PASS")


def test_a_curve_is_plotted_with_its_tests_limits_and_zero_air_voids():
    book = openpyxl.load_workbook(ROOT / "workbooks" / "job" / "register.xlsx")
    assert any(str(row[0]).startswith("Curve P-1") for row in book["Summary"].values)
    series = {cell.value for cell in book["Chart data"][1]}
    assert {"Passed", "Laboratory curve", "Acceptance window", "Zero air voids (Gs 2.70)"} <= series
