"""A reader is told how much of each test was checked."""

import csv
import json

import soilsheet
from lab_sheets import each, sand_cone

UNKNOWN_STEP = {"r11": ["Dry density (g/cm3)", *each("=#9/(1+#10/100)*#16")], "r16": ["K", 0.98, 0.98, 0.98]}


def test_strict_passes_only_tests_checked_whole(run, tmp_path):
    status, out, _ = run("audit", sand_cone(tmp_path), "--strict")
    assert (status, "3 checked from readings to verdict, 0 checked in part" in out) == (0, True)
    partly = sand_cone(tmp_path, **UNKNOWN_STEP)
    assert (run("audit", partly)[0], run("audit", partly, "--strict")[0]) == (0, 1)


def test_a_step_that_is_not_understood_is_named_and_never_bridged(run, tmp_path):
    first = json.loads(run("audit", sand_cone(tmp_path, **UNKNOWN_STEP), "--json")[1])[0]
    assert (first["coverage"], first["not_checked"]) == ("part", ["dry density is taken as stated"])
    assert (first["values"]["compaction"]["reported"], first["values"]["compaction"]["verified"]) == ("95.6", False)


def test_the_register_says_what_was_checked(tmp_path):
    files = [sand_cone(tmp_path, "whole.xlsx"), sand_cone(tmp_path, "partly.xlsx", **UNKNOWN_STEP)]
    soilsheet.register(files, tmp_path / "register.csv")
    with (tmp_path / "register.csv").open(encoding="utf-8-sig") as file:
        assert sorted(row["Checked"] for row in csv.DictReader(file)) == ["In part"] * 3 + ["Whole"] * 3


def test_one_cause_is_one_finding_in_the_report(run, tmp_path):
    path = sand_cone(tmp_path, r11=["Dry density (g/cm3)", *each("=#9*(1-#10/100)")])
    (line,) = (line for line in run("audit", path)[1].splitlines() if "error:" in line)
    assert "B11, C11, D11" in line
