"""Each file in data/files gives the answer that expected.json has for it."""

import json
import os
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import soilsheet
from samples import DATA

THREE = [("A1", 1.882, "PASS"), ("A2", 1.862, "PASS"), ("A3", 1.775, "FAIL")]


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DATA / "files", tmp_path / "files"))


def test_every_file_is_tried():
    source = Path(__file__).read_text("utf-8")
    names = json.loads(Path("expected.json").read_text())
    assert [name for name in names if f'"{name.rstrip("/")}"' not in source] == []


@pytest.mark.parametrize("name", ["iso-time.xlsx", "part-case.xlsx", "empty-style.xlsx", "max.csv"])
def test_all_three_tests_are_read(name):
    assert [(r.id, round(r["dry_density"], 3), r["verdict"]) for r in soilsheet.calculate("d1556", name)] == THREE


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("ditto.csv", 2, "row 3 has a quote mark"),
        ("second-heading.csv", 2, "row 3 starts another table"),
        ("web.xls", 2, "it is a web page"),
        ("zero-cache.xlsx", 1, "row 4: container_mass: the formula has no stored result"),
        ("cp1251.json", 0, "was read as Windows-1252"),
    ],
)
def test_what_is_said(name, status, said, run):
    found, _, err = run("calc", "d1556", name)
    assert (found, said in err) == (status, True)


def test_cells_as_shown():
    shown, dated = (soilsheet.calculate("d1556", name)[0] for name in ("shown-text.xlsx", "serial-1904.xlsx"))
    assert (shown.id, shown["station"], dated["date"]) == ("SC-007", "12+50", date(2026, 4, 6))


def test_ambiguous_dates_are_a_warning_in_the_register(run):
    assert "warning: ambiguous-dates.csv: Date could" in run("register", "ambiguous-dates.csv", "--out", "a.csv")[2]
    assert run("register", "ambiguous-dates.csv", "--out", "b.csv", "--dates", "dmy")[2] == ""
    assert "F1,2026-04-06" in Path("b.csv").read_text("utf-8")


def test_a_code_page_can_be_named(run):
    assert "--encoding" in run("audit", "cp1250.csv")[1]
    assert "3 records checked" in run("audit", "cp1250.csv", "--encoding", "cp1250")[1]


@pytest.mark.parametrize(
    ("template", "stored", "said"),
    [
        ("template-table.xlsx", {"B11": 1.945, "B12": 96.765, "B13": "PASS"}, ""),
        ("template-array.xlsx", {"B10": 1.882, "C3": None, "C4": None}, "T!C3, T!C4: T!C3 has an array formula"),
        ("template-1904.xlsx", {"B11": 2026}, ""),
        ("template-link.xlsx", {"B10": 1.882, "B11": 1.945}, ""),
    ],
)
def test_templates(template, stored, said, run):
    status, _, err = run("fill", "d1556", "one.csv", "--template", template, "--out", "o")
    sheet = openpyxl.load_workbook("o/A1.xlsx", data_only=True).active
    assert {cell: sheet[cell].value for cell in stored} == pytest.approx(stored, abs=5e-4)
    assert (status, said in err, bool(err)) == (0, True, bool(said))


def test_annotated_copies_are_not_records(run):
    assert run("audit", "job", "--annotate", "job/marked")[0] == 0
    assert "2 tests: 1 passed, 1 failed and closed" in run("register", "job", "--out", "job.csv")[1]
    assert run("audit", "job", "--annotate", "job/marked", "--force")[0] == 0
    assert sorted(path.name for path in Path("job/marked").iterdir()) == ["A3.xlsx", "A4.xlsx"]
    assert soilsheet.audit("job/marked/A3.xlsx")[0]["verdict"] == "FAIL"


def test_a_corrected_row_keeps_its_name(run):
    run("fill", "d1556", "no-ids.csv", "--out", "n")
    refused = Path("n/refused.csv")
    refused.write_bytes(refused.read_bytes().replace(b",x,", b",4915,"))
    assert [run("fill", "d1556", refused, "--out", "n", *force)[0] for force in ([], ["--force"])] == [0, 0]
    assert [soilsheet.read(f"n/row-{row}.xlsx")[0]["wet_mass"] for row in (2, 3, 4)] == [5435, 4915, 4800]


def test_the_log_is_not_replaced(run):
    before = Path("A1.xlsx").read_bytes()
    status, _, err = run("fill", "d1556", "A1.xlsx", "--out", ".", "--force")
    assert (status, "files being read" in err, Path("A1.xlsx").read_bytes() == before) == (1, True, True)


def test_our_form_saved_in_other_ways(office):
    for path in ("own-strict.xlsx", *(office.convert([Path("job/A4.xlsx").resolve()], to)[0] for to in ("xls", "ods"))):
        (result,) = soilsheet.audit(path)
        assert (result.form, bool(result.id), result.coverage) == ("d1556", True, "whole")
        assert [finding for finding in result.findings if finding.severity != "note"] == []


def test_an_address_list_is_not_checked():
    assert [result.coverage for result in soilsheet.audit("streets.xlsx")] == ["none"]


def test_ags_text_is_cleaned(run):
    run("fill", "d1556", "ags-text.csv", "--out", "a")
    assert "was written as 'Ramp[31m'" in run("register", "a", "--out", "a.ags")[2]
    assert all(line.isprintable() for line in Path("a.ags").read_text().splitlines())


def command(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "soilsheet", *arguments], stderr=-1, check=False, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has an ASCII file system")
def test_an_ascii_locale():
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert command("fill", "d1556", "accent.csv", "--out", "año", env=plain).returncode == 0
    assert soilsheet.read("año/N1.xlsx")[0].id == "Ñ1"
    shutil.move("año/N1.xlsx", "año/Ñ1.xlsx")
    for arguments in (("audit", "año", "--html", "é.html", "--annotate", "é"), ("register", "año", "--out", "é.xlsx")):
        assert (done := command(*arguments, env=plain)).returncode == 0, done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("arguments", [("calc", "d1556", "three.csv", "--json"), ("forms",), ("audit", "job")])
def test_a_full_disk_on_standard_output(arguments):
    with Path("/dev/full").open("w") as full:
        done = command(*arguments, stdout=full)
    assert (done.returncode, done.stderr.count(b"\n"), b"No space left" in done.stderr) == (2, 1, True)


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = command("calc", "d1556", "three.csv", "--json", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")
