import errno
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName

import soilsheet
from books import faults_the_validator_misses, logo, named, validate
from own_faults import with_rows_inserted
from samples import DATA, KEYS, LOGS, ROOT, TEXTBOOK, TEXTBOOK_DRY_DENSITY
from soilsheet import SoilsheetError
from soilsheet.workbook.archive import unpack
from soilsheet.workbook.filling.macro_free import macro_free

LOG = LOGS / "sand-cone-log.csv"
RIGHT = pytest.approx(TEXTBOOK_DRY_DENSITY)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_sample_log(run, tmp_path):
    status, out, _ = run("fill", "d1556", LOG, "--out", tmp_path)
    assert (status, "20 written, 17 passed, 3 failed, 0 refused" in out) == (0, True)
    assert named(tmp_path / "SC-06.xlsx", "verdict").value == "FAIL"


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
@pytest.mark.parametrize("key", KEYS)
def test_what_is_filled_reads_back_and_audits_clean(key, suffix, tmp_path):
    (path,) = soilsheet.fill(key, LOGS / f"{key}.csv", tmp_path, format=suffix).files
    (calculated,), (read,), (audited,) = (
        soilsheet.calculate(key, LOGS / f"{key}.csv"),
        soilsheet.read(path),
        soilsheet.audit(path),
    )
    assert calculated.values == read.values == audited.values
    assert [finding for finding in audited.findings if finding.severity != "note"] == []


def test_more_than_eight_gauge_tests_go_on_further_pages(tmp_path, validator):
    tests = {"sheet_id": "D", "test_id": list(range(1, 20)), "dry_density": [100 + n for n in range(19)]}
    (path,) = soilsheet.fill("tex115-nuclear", tests, tmp_path, "us", format="xlsm").files
    assert openpyxl.load_workbook(path, read_only=True).sheetnames[::3] == ["Test", "Test 2", "Test 3"]
    assert [result["dry_density"] for result in soilsheet.audit(path)] == [tests["dry_density"]]
    assert validate(validator, path) == []


def test_refused_rows_can_be_corrected_and_run_again(run, tmp_path):
    head = ";".join(name.split()[0] for name in TEXTBOOK) + ";remarks\n;g;g;g;kg/m3;g;%\n"
    (tmp_path / "log.csv").write_text(head + "A;7590;4780;545;1570;3007;10,2\nB;7590;47800;545;1.570;3007;10,2;=1+1\n")
    status, out, err = run("fill", "d1556", tmp_path / "log.csv", "--out", tmp_path / "out")
    assert (status, "1 written" in out, "1 refused" in out, "log.csv: row 4" in err) == (1, True, True, True)
    refused = tmp_path / "out" / "refused.csv"
    assert ";'=1+1;" in refused.read_text("utf-8-sig")
    refused.write_bytes(refused.read_bytes().replace(b";47800;", b";4780;"))
    assert run("fill", "d1556", refused, "--out", tmp_path / "out")[0] == 0
    (result,) = soilsheet.read(tmp_path / "out" / "B.xlsx")
    assert (result["dry_density"], result["remarks"]) == (RIGHT, "=1+1")


def test_someones_file_is_not_overwritten(tmp_path):
    (tmp_path / "SC-1.xlsx").write_text("someone's work")
    summary = soilsheet.fill("d1556", TEXTBOOK, tmp_path)
    assert (summary.refused, summary.findings[0].code, (tmp_path / "SC-1.xlsx").read_text()) == (
        1,
        "file-exists",
        "someone's work",
    )
    assert soilsheet.fill("d1556", TEXTBOOK, tmp_path, force=True).written == 0


@pytest.mark.parametrize("accident", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
def test_an_accident_leaves_no_broken_file_and_can_be_resumed(accident, run, tmp_path, monkeypatch):
    soilsheet.fill("d1556", LOG, tmp_path / "whole")
    write, calls = Path.write_bytes, iter(range(99))

    def failing(path, content):
        if next(calls) < 7:
            return write(path, content)
        write(path, content[:500])
        raise accident

    with monkeypatch.context() as patched:
        patched.setattr(Path, "write_bytes", failing)
        assert run("fill", "d1556", LOG, "--out", tmp_path / "cut")[0] in (2, 130)
    assert contents(tmp_path / "cut").items() < contents(tmp_path / "whole").items()
    again = subprocess.run(
        [sys.executable, "-m", "soilsheet", "fill", "d1556", LOG, "--out", tmp_path / "cut"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "13 written (7 already there)" in again.stdout
    assert contents(tmp_path / "cut") == contents(tmp_path / "whole")


def test_awkward_ids_neither_collide_nor_escape(tmp_path):
    ids = [
        "A",
        "a",
        "A-2",
        "A",
        "../up",
        "/etc/x",
        "..",
        "CON",
        "nul.txt",
        "a\\b",
        "a/b",
        "x.",
        "-rf",
        "é" * 300,
        "é" * 301,
        None,
    ]
    summary = soilsheet.fill("d1556", [TEXTBOOK | {"test_id": name} for name in ids], tmp_path / "out")
    assert len({path.name.casefold() for path in (tmp_path / "out").iterdir()}) == len(ids)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert [soilsheet.read(path)[0].id for path in summary.files] == ids
    assert not {"con", "nul"} & {path.name.lower().split(".")[0] for path in summary.files}


@pytest.mark.parametrize(
    "text", ["=1+1", "+SUM(A1)", "-2+3", "@x", "<&>\"'", "#N/A", "a\x07b _x0041_", "two\nlines", "😀"]
)
def test_text_stays_text(text, tmp_path):
    (path,) = soilsheet.fill("d1556", TEXTBOOK | {"remarks": text, "sheet_id": text}, tmp_path).files
    assert named(path, "remarks", data_only=False).data_type == "s"
    assert soilsheet.read(path)[0]["remarks"] == text


def test_a_long_remark_makes_its_row_taller(tmp_path):
    short, long = soilsheet.fill("d1556", [TEXTBOOK, TEXTBOOK | {"remarks": "word " * 150}], tmp_path).files
    heights = [(cell := named(path, "remarks")).parent.row_dimensions[cell.row].height for path in (short, long)]
    assert heights[1] > 3 * heights[0]


def test_processes_and_executors_write_the_same_files(tmp_path):
    rows = [TEXTBOOK | {"test_id": n % 50, "wet_mass (g)": 3000 - n * (n != 9) - 9999 * (n == 9)} for n in range(100)]
    with ThreadPoolExecutor(3) as threads:
        for name, options in {"one": {}, "jobs": {"jobs": 2}, "threads": {"executor": threads}}.items():
            assert str(soilsheet.fill("d1556", rows, tmp_path / name, **options)).startswith("99 written")
    assert contents(tmp_path / "one") == contents(tmp_path / "jobs") == contents(tmp_path / "threads")


def test_progress_only_on_a_terminal(run, tmp_path, monkeypatch):
    assert run("fill", "d1556", LOG, "--out", tmp_path)[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run("fill", "d1556", LOG, "--out", tmp_path)[2].endswith("#] 20/20\n")


@pytest.mark.parametrize(
    ("form", "calibration", "data", "expected"),
    [
        (
            "d1556",
            "d1556-calibration/CAL-0403",
            {k: v for k, v in TEXTBOOK.items() if "sand" not in k},
            {
                "cone_sand": 1655,
                "sand_density": (6060 + 6070 + 6058 - 3 * 2915) / 3 / 2124,
                "calibration_date": date(2026, 4, 3),
            },
        ),
        (
            "d4564",
            "d4564-summary/Fig A1.2",
            {"depth_a (in)": 7.57, "depth_b (in)": 7.53, "wet_mass (lb)": 21.9, "water_content": 1.9},
            {"dry_density": 97.3, "range_low": 91.8},
        ),
        (
            "d4254",
            "d4254-mold/MOLD-1",
            {"mold_with_soil (g)": [8000, 8000]},
            {"min_index_density": 4288 / (2827.5 * 1.00159)},
        ),
    ],
)
def test_calibration(form, calibration, data, expected):
    (result,) = soilsheet.calculate(form, data, calibration=ROOT / "workbooks" / "examples" / f"{calibration}.xlsx")
    assert {name: result[name] for name in expected} == {
        k: v if isinstance(v, date) else pytest.approx(v) for k, v in expected.items()
    }


def test_a_doubtful_or_wrong_calibration_is_reported(tmp_path):
    (path,) = soilsheet.fill("d1556-calibration", DATA / "cases" / "sand-calibration.csv", tmp_path).files
    assert (
        "In the calibration CAL-1.xlsx"
        in soilsheet.calculate("d1556", TEXTBOOK, calibration=path)[0].findings[0].message
    )
    with pytest.raises(SoilsheetError, match="d4564-summary"):
        soilsheet.calculate("d4564", {"depth_a (in)": 7}, calibration=path)


@pytest.mark.parametrize("key", KEYS)
def test_an_empty_log_has_columns_that_are_read(key, run, tmp_path):
    assert (
        run("new", key, tmp_path / "log.csv", "--units", "us")[0]
        == run("new", key, tmp_path / "log.xlsx", "--log", "--units", "us")[0]
        == 0
    )
    headings = (tmp_path / "log.csv").read_text("utf-8-sig").strip().split(",")
    assert [cell.value for cell in openpyxl.load_workbook(tmp_path / "log.xlsx").active[1]] == headings
    (result,) = soilsheet.calculate(key, dict.fromkeys(headings, "-") | {"sheet_id": "S"})
    assert [finding.code for finding in result.findings] == ["missing-reading"]


def test_pdf(office, run, tmp_path):
    status, out, _ = run("fill", "d1556", LOGS / "d1556.csv", "--out", tmp_path, "--pdf", "--format", "xlsm")
    assert (status, "1 PDF printed" in out, (tmp_path / "SC-01.pdf").read_bytes()[:4]) == (0, True, b"%PDF")


def test_pdf_without_libreoffice(run, tmp_path, monkeypatch):
    monkeypatch.setattr("soilsheet.workbook.filling.pdf.find_libreoffice", lambda: None)
    status, out, err = run("fill", "d1556", LOGS / "d1556.csv", "--out", tmp_path, "--pdf")
    assert (status, "1 written" in out, "LibreOffice is not installed" in err) == (1, True, True)


def test_a_restyled_form_as_template(office, tmp_path, validator):
    book = with_rows_inserted(ROOT / "workbooks/examples/d1556/SC-01.xlsx", 15, 3)
    book.active.add_image(logo(), "G1")
    book.active["H16"] = "=dry_density*1000"
    book.save(tmp_path / "restyled.xlsx")
    (resaved,) = office.convert([tmp_path / "restyled.xlsx"])
    (path,) = soilsheet.fill("d1556", TEXTBOOK, tmp_path / "out", template=resaved).files
    assert (named(path, "dry_density").value, named(path, "verdict").value, named(path, "project").value) == (
        RIGHT,
        None,
        None,
    )
    assert named(path, "dry_density").parent["H16"].value == pytest.approx(TEXTBOOK_DRY_DENSITY * 1000)
    assert soilsheet.audit(path)[0].errors == []
    before, after = unpack(resaved.read_bytes()), unpack(path.read_bytes())
    assert {name for name in before if before[name] != after[name]} == {
        "xl/worksheets/sheet1.xml",
        "xl/worksheets/sheet3.xml",
        "xl/workbook.xml",
    }
    assert any(name.startswith("xl/media/") for name in after)
    assert validate(validator, path) == validate(validator, resaved)


def test_a_template_keeps_its_macros_and_must_keep_its_formulas(tmp_path):
    blank = ROOT / "templates/us/d1556.xlsm"
    (path,) = soilsheet.fill("d1556", TEXTBOOK, tmp_path, template=blank).files
    assert unpack(path.read_bytes())["xl/vbaProject.bin"] == unpack(blank.read_bytes())["xl/vbaProject.bin"]
    assert named(path, "dry_density").value == pytest.approx(TEXTBOOK_DRY_DENSITY * 62.42796)
    cell = named(ROOT / "templates/si/d1556.xlsx", "dry_density", data_only=False)
    cell.value = "=1.9"
    cell.parent.parent.save(tmp_path / "altered.xlsx")
    with pytest.raises(SoilsheetError, match="dry_density"):
        soilsheet.fill("d1556", TEXTBOOK, tmp_path, template=tmp_path / "altered.xlsx")


@pytest.fixture
def lab_template(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (
        ["Test"],
        ["Wet soil (kg)", 9.9],
        ["Moisture"],
        ["Dry soil", "=B2/(1+B3)"],
        ["Dry density", None, "pcf"],
        ["Odd", "=NOSUCH(B2)"],
    ):
        sheet.append(row)
    sheet["B3"].number_format = "0.0%"
    for name, cell in {"test_id": "B1", "wet_mass": "B2", "water_content": "B3"}.items():
        book.defined_names[name] = DefinedName(name, attr_text=f"Sheet!${cell[0]}${cell[1]}")
    chart = BarChart()
    chart.add_data(Reference(sheet, 2, 2, 2, 4))
    sheet.add_chart(chart, "E1")
    book.create_sheet("Print")["A1"] = "=Sheet!B4*2"
    book.save(tmp_path / "lab.xlsx")
    return tmp_path / "lab.xlsx"


def test_a_labs_own_template(lab_template, tmp_path):
    rows = [TEXTBOOK, TEXTBOOK | {"test_id": "SC-2", "wet_mass (g)": 2755}]
    first, second = soilsheet.fill(
        "d1556", rows, tmp_path / "out", template=lab_template, map={"cells": {"dry_density": "Sheet!B5"}}
    ).files
    book = openpyxl.load_workbook(first, data_only=True)
    assert [cell.value for cell in book["Sheet"]["B"]] == [
        "SC-1",
        3.007,
        pytest.approx(0.102),
        pytest.approx(3.007 / 1.102),
        pytest.approx(TEXTBOOK_DRY_DENSITY * 62.42796),
        None,
    ]
    assert openpyxl.load_workbook(second, data_only=True)["Print"]["A1"].value == pytest.approx(5)
    assert "xl/charts/chart1.xml" in unpack(first.read_bytes())
    assert faults_the_validator_misses(first.read_bytes()) == []


def test_a_template_cell_with_no_unit_is_not_guessed(lab_template, tmp_path):
    with pytest.raises(SoilsheetError, match="in what unit hole_volume"):
        soilsheet.fill(
            "d1556", TEXTBOOK, tmp_path / "out", template=lab_template, map={"cells": {"hole_volume": "B20"}}
        )


def test_a_template_that_computes_must_have_a_cell_for_each_reading(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Hole (cm3)", None, 1], ["Soil (kg)"], ["Moisture (%)"], ["Dry density", "=B2*1000/B1/(1+B3/100)"]):
        book.active.append(row)
    book.save(template := tmp_path / "lab.xlsx")
    test = {"hole_volume (cm3)": 1500, "wet_mass (g)": 3000, "water_content": 10}
    cells = {"hole_volume": "B1", "wet_mass": "B2", "water_content": "B3"}
    summary = soilsheet.fill(
        "tex115-volumeter",
        [test, test | {"container_mass (g)": 250}],
        tmp_path,
        template=template,
        map={"cells": cells},
    )
    assert openpyxl.load_workbook(summary.files[0], data_only=True).active["B4"].value == pytest.approx(2 / 1.1)
    assert (summary.written, summary.refused) == (1, 1)
    unshown, refusal = (finding.message for finding in summary.findings)
    assert ("does not show this: The container's mass" in unshown, "no cell for container_mass" in refusal) == (
        True,
        True,
    )


def test_a_row_that_differs_from_its_calibration_is_reported(tmp_path):
    calibration = ROOT / "workbooks/examples/d1556-calibration/CAL-0403.xlsx"
    summary = soilsheet.fill("d1556", TEXTBOOK, tmp_path, calibration=calibration)
    assert [finding.field for finding in summary.findings] == ["cone_sand_entered", "sand_density"]


def test_a_macro_free_copy_is_the_xlsx_form(tmp_path, validator):
    xlsx, xlsm = (soilsheet.fill("d4564", LOGS / "d4564.csv", tmp_path, format=f).files[0] for f in ("xlsx", "xlsm"))
    (copy := tmp_path / "copy.xlsx").write_bytes(macro_free(xlsm.read_bytes()))
    assert not any("vba" in name.lower() for name in unpack(copy.read_bytes()))
    for data_only in (False, True):
        assert list(openpyxl.load_workbook(copy, data_only=data_only).active.values) == list(
            openpyxl.load_workbook(xlsx, data_only=data_only).active.values
        )
    assert validate(validator, copy) == []


def test_calc_json(run):
    status, out, _ = run("calc", "d1556", DATA / "ordinary" / "units-in-cells.txt", "--json")
    (result,) = json.loads(out)
    assert (status, list(result)) == (0, ["file", "form", "id", "values", "findings"])
    assert result["values"]["dry_density"] == {"value": RIGHT, "unit": "g/cm3", "reported": "1.89"}
    assert {"code": "hole-too-small", "severity": "warning", "clause": "D1556 Table 1"}.items() <= result["findings"][
        0
    ].items()


@pytest.mark.parametrize(
    "arguments",
    [
        ("calc", "d1565", LOG),
        ("calc", "d1556", "absent.csv"),
        ("calc", "d1556", DATA),
        ("new", "d1556", "a.docx"),
        ("fill", "d1556", LOG, "--out", LOG),
        ("fill", "d1556", LOG, "--out", "o", "--template", LOG),
        ("calc", "d1556", LOG, "--map", LOG),
        ("calc", "d1556", LOG, "--set", "date=soon"),
        ("register", LOG, "--out", "r.doc"),
    ],
)
def test_what_cannot_be_done_is_one_line_and_status_2(arguments, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
