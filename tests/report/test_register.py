import csv
import shutil

import openpyxl
import pytest
from python_ags4 import AGS4

import soilsheet
from books import faults_the_validator_misses, validate
from samples import DATA, LOGS, ROOT
from soilsheet import SoilsheetError

JOB = ROOT / "workbooks" / "job" / "records"


def statuses(tmp_path, *tests):
    """Each test is its id, what it retests, its compaction, and its day."""
    rows = [
        {
            "test_id": name,
            "retest_of": original,
            "dry_density": compaction,
            "max_dry_density": 100,
            "required_compaction": 95,
            "date": f"2026-04-{day:02}",
        }
        for name, original, compaction, day in tests
    ]
    soilsheet.fill("tex115-nuclear", rows, tmp_path, "us")
    return [(entry.status, entry.closed_by and entry.closed_by.id) for entry in soilsheet.register(tmp_path).tests]


OPEN, PASSED = ("Failed, open", None), ("Passed", None)


@pytest.mark.parametrize(
    ("tests", "expected"),
    [
        ([("A", None, 90, 1), ("B", "a", 93, 2), ("C", "B", 96, 3)], [("Failed, closed", "C")] * 2 + [PASSED]),
        ([("A", None, 90, 1), ("B", "A", 93, 2)], [OPEN, OPEN]),
        ([("A", None, 96, 1), ("B", "A", 93, 2)], [PASSED, OPEN]),
        ([("B", "A", 96, 1), ("A", None, 90, 2)], [PASSED, OPEN]),
        ([("A", None, 90, 1), ("A", None, 91, 2), ("B", "A", 96, 3)], [OPEN, OPEN, PASSED]),
        ([("A", "B", 90, 1), ("B", "A", 91, 1), ("C", "C", 92, 2)], [OPEN, OPEN, OPEN]),
    ],
    ids=["chain", "failed again", "failed after a pass", "retest dated earlier", "id in doubt", "circles"],
)
def test_failures_and_retests(tests, expected, tmp_path):
    assert statuses(tmp_path, *tests) == expected


@pytest.fixture
def mixed(tmp_path):
    shutil.copytree(JOB, tmp_path / "job")
    shutil.copy(DATA / "foreign" / "sand-cone-mistakes.xlsx", tmp_path / "job" / "their #1.xlsx")
    (tmp_path / "job" / "broken.xlsx").write_bytes(b"PK\x03\x04")
    soilsheet.fill("d1556", LOGS / "d1556.csv", tmp_path / "job" / "more")
    soilsheet.fill(
        "tex115-nuclear", {"test_id": "=HYPERLINK(1)", "soil": "@x", "dry_density": 100}, tmp_path / "job", "us"
    )
    return tmp_path / "job"


def test_the_workbook(mixed, run, validator):
    status, out, err = run("register", mixed, "--out", mixed / "register.xlsx")
    assert (status, "23 tests" in out, "broken.xlsx" in err) == (1, True, True)
    book = openpyxl.load_workbook(mixed / "register.xlsx")
    rows = [dict(zip((cell.value for cell in book["Tests"][1]), row)) for row in book["Tests"].iter_rows(min_row=2)]
    by_id = {row["Test"].value: row for row in rows}
    typed_over = by_id["4"]
    assert typed_over["Dry density (Mg/m3)"].value == pytest.approx(110.66049 / 62.42796)
    assert [typed_over[name].value for name in ("Verdict", "Status", "Audit findings")] == ["FAIL", "Failed, open", 2]
    assert typed_over["Workbook"].hyperlink.target == "their%20%231.xlsx"
    assert (by_id["=HYPERLINK(1)"]["Test"].data_type, by_id["SC-06"]["Closed by"].value) == ("s", "SC-09")
    assert book["Tests"].tables["Tests"].autoFilter.ref == f"A1:X{len(rows) + 1}"
    failures = [cell.value for cell in book["Failures"]["A"]]
    assert failures.index("NG-03") < failures.index("Failures closed by a passing retest: 2") < failures.index("SC-06")
    assert book["Other files"]["A2"].value == "broken.xlsx"
    summary = {row[:2]: row[2:7] for row in book["Summary"].values}
    assert summary["Clayey sand (SC), brown", "Nuclear gauge (Tex-115-E)"] == (5, 4, 0, 1, 0)
    assert (
        validate(validator, mixed / "register.xlsx"),
        faults_the_validator_misses((mixed / "register.xlsx").read_bytes()),
    ) == ([], [])
    assert run("register", mixed, "--out", mixed / "register.xlsx", "--force")[1] == out


def test_csv(mixed, tmp_path):
    soilsheet.register(mixed, tmp_path / "r.csv", "us")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig") as file:
        rows = {row["Test"]: row for row in csv.DictReader(file)}
    assert (rows["4"]["Dry density (lb/ft3)"], rows["'=HYPERLINK(1)"]["Material"], rows[""]["Status"]) == (
        "110.7",
        "'@x",
        "File not read",
    )


def test_a_record_is_never_replaced_by_the_register(mixed):
    with pytest.raises(SoilsheetError, match="one of the records"):
        soilsheet.register(mixed, mixed / "SC-01.xlsx", force=True)


def test_ags(tmp_path):
    paths = [JOB, ROOT / "workbooks/examples/d4254", ROOT / "workbooks/examples/d5030-b"]
    register = soilsheet.register(paths, tmp_path / "job.ags", ags={"project": "Peña-1"})
    assert [rule for rule in AGS4.check_file(str(tmp_path / "job.ags")) if rule.startswith("AGS Format")] == []
    tables, _ = AGS4.AGS4_to_dataframe(str(tmp_path / "job.ags"))
    gauge = tables["IDEN"].set_index("IDEN_TESN").loc["NG-01"]
    assert list(gauge[["LOCA_ID", "IDEN_DPTH", "IDEN_TYPE", "IDEN_IDEN", "IDEN_MC"]]) == [
        "Reach 2",
        "0.20",
        "NUCLEAR",
        "2.10",
        "11.9",
    ]
    assert list(tables["RELD"].set_index("SPEC_REF").loc["RD-01"][["RELD_DMAX", "RELD_DMIN"]]) == ["1.83", "1.51"]
    assert ["test_depth" in register.cautions[0], "Pena-1" in register.cautions[1]] == [True, True]


@pytest.mark.parametrize(
    ("paths", "lacking"),
    [([DATA / "foreign/nuclear-log.xlsx"], "has no location"), ([JOB, ROOT / "workbooks/examples/d5030-b"], "PROJ_ID")],
)
def test_ags_invents_no_key(paths, lacking, tmp_path):
    with pytest.raises(SoilsheetError, match=lacking):
        soilsheet.register(paths, tmp_path / "job.ags")
    assert list(tmp_path.iterdir()) == []


def test_each_material_has_its_own_charts_with_its_points_clear_of_the_edge(tmp_path):
    soils = {"Clay": (112, 16, 108), "Gravel": (134, 7, 130)}
    rows = [
        {"soil": soil, "max_dry_density": peak, "optimum_water_content": optimum, "required_compaction": 95}
        | {"dry_density": dry + step, "water_content": optimum + step, "water_below_optimum": 2}
        for soil, (peak, optimum, dry) in soils.items()
        for step in (0, 2)
    ]
    soilsheet.fill("tex115-nuclear", [*rows, rows[0] | {"max_dry_density": 18.1}], tmp_path / "job", "us")
    soilsheet.register(tmp_path / "job", tmp_path / "register.xlsx")
    book = openpyxl.load_workbook(tmp_path / "register.xlsx")
    headings = [cell.value for cell in book["Summary"]["A"] if "maximum" in str(cell.value)]
    assert headings == ["Clay: maximum 112.0 lb/ft³ at 16.0 %", "Gravel: maximum 134.0 lb/ft³ at 7.0 %"]
    assert len(book["Summary"]._charts) == 4
    for chart in book["Summary"]._charts:
        tests = chart.series[0]
        for axis, source in ((chart.x_axis, tests.xVal), (chart.y_axis, tests.yVal)):
            points = [cell.value for (cell,) in book["Chart data"][source.numRef.f.partition("!")[2].replace("$", "")]]
            margin = (axis.scaling.max - axis.scaling.min) / 25
            assert len(points) == 2
            assert axis.scaling.min + margin < min(points) <= max(points) < axis.scaling.max - margin


def test_no_page_only_says_none(tmp_path):
    soilsheet.register(JOB / "SC-01.xlsx", tmp_path / "register.xlsx")
    book = openpyxl.load_workbook(tmp_path / "register.xlsx")
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == ["Summary", "Tests"]
