"""What people who script would expect."""

import csv
import io
import pickle
import shlex
from collections.abc import Mapping
from datetime import date

import numpy
import openpyxl
import pandas
import pytest

import soilsheet
from books import validate
from samples import DATA, LOGS, ROOT, TEXTBOOK, TEXTBOOK_DRY_DENSITY
from soilsheet import SoilsheetError
from soilsheet.cli.arguments import build_parser
from soilsheet.forms import get_form

FILES = DATA / "files"
RIGHT = pytest.approx(TEXTBOOK_DRY_DENSITY)


def test_a_result_is_a_read_only_mapping():
    result, refused = soilsheet.calculate("d1556", [TEXTBOOK, TEXTBOOK | {"wet_mass (g)": "x"}])
    assert isinstance(result, Mapping) and "dry_density" in result and "dry" not in result
    assert dict(result) == {**result} == dict(result.items()) == dict(zip(result, result.values()))
    assert (dict(result)["dry_density"], result.get("dry", 0), result.values["dry_density"].unit) == (RIGHT, 0, "g/cm3")
    assert (repr(result), dict(refused), bool(refused)) == ("<Result d1556 'SC-1': 1.89 g/cm3>", {}, True)
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(KeyError, match="Did you mean 'dry_density'"):
        result["dry_densty"]
    with pytest.raises(TypeError):
        result["dry_density"] = 2


def test_rows_for_pandas():
    frame = pandas.DataFrame(soilsheet.rows(soilsheet.calculate("d1556", FILES / "no-ids.csv")))
    assert frame["dry_density (g/cm3)"].round(3).fillna(0).tolist() == [1.882, 0, 1.775]
    assert (frame["verdict"].fillna("").tolist(), "not a number" in frame["errors"][1]) == (["PASS", "", "FAIL"], True)


def test_a_row_is_a_test_and_trials_are_numbered():
    gauge = soilsheet.rows(soilsheet.calculate("nuclear", LOGS / "tex115-nuclear.csv"))
    assert [(row["id"], row["verdict"]) for row in gauge][1:3] == [("NG-02", "PASS"), ("NG-03", "FAIL")]
    trials = {"sheet_id": "C", "cone_before (g)": 7000, "cone_after (g)": [5400, 5410]}
    (row,) = soilsheet.rows(soilsheet.calculate("sand-calibration", trials))
    assert (row["trial_cone_sand_2 (g)"], row["cone_sand (g)"]) == (1590, 1595)


def test_calc_writes_a_table(run, tmp_path, validator):
    pandas.DataFrame([TEXTBOOK | {"remarks": "=1+1", "date": "2026-04-06"}]).to_csv(log := tmp_path / "log.csv")
    for name in ("results.csv", "results.xlsx"):
        status, out, _ = run("calc", "d1556", log, "--out", tmp_path / name)
        assert (status, out.count("\n"), "1 test:" in out) == (0, 1, True)
    (text,) = csv.DictReader(io.StringIO((tmp_path / "results.csv").read_text("utf-8-sig")))
    assert (float(text["dry_density (g/cm3)"]), text["remarks"], text["date"]) == (RIGHT, "'=1+1", "2026-04-06")
    cells = {heading.value: cell for heading, cell in openpyxl.load_workbook(tmp_path / "results.xlsx").active.columns}
    assert (cells["dry_density (g/cm3)"].value, cells["remarks"].data_type, cells["date"].is_date) == (RIGHT, "s", True)
    assert validate(validator, tmp_path / "results.xlsx") == []
    assert soilsheet.register([tmp_path / "results.csv", tmp_path / "results.xlsx"]).tests == []


def test_calc_prints_a_line_a_test(run):
    status, out, err = run("calc", "sand-cone", FILES / "no-ids.csv")
    assert [line.split()[:5] for line in out.splitlines()[1:4]] == [
        ["row-2", "1.88", "11", "96.8", "PASS"],
        ["row-3", "refused"],
        ["row-4", "1.77", "12", "91.2", "FAIL"],
    ]
    assert (status, out.count("\n"), err.count("taken as none")) == (1, 5, 1)


FRAME = pandas.DataFrame([TEXTBOOK | {"test_id": 12345678901234567 + n, "date": date(2026, 4, 6)} for n in range(2)])
FRAME = FRAME.astype({"date": "datetime64[ns]", "water_content (%)": "float32"})
SAVED = {
    "frame": lambda: FRAME,
    "to_csv": lambda: io.StringIO(FRAME.to_csv()),
    "to_json": lambda: io.StringIO(FRAME.astype({"water_content (%)": float}).round(4).to_json()),
    "to_dict": lambda: FRAME.assign(**{"water_content (%)": 10.2}).to_dict(),
    "bytes": lambda: FRAME.to_csv().encode("utf-16"),
    **{
        orient: lambda orient=orient: io.StringIO(FRAME.to_json(orient=orient, double_precision=5))
        for orient in ("records", "split", "index", "table")
    },
}


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("way", SAVED)
def test_a_dataframe_however_it_is_saved(way):
    results = soilsheet.calculate("d1556", SAVED[way]())
    assert [(r.id, r["date"], r["water_content"]) for r in results] == [
        (str(12345678901234567 + n), date(2026, 4, 6), 10.2) for n in range(2)
    ]
    assert [f.code for f in results[0].findings if f.code.startswith(("unknown", "column"))] == []


def test_float32_keeps_its_digits():
    row = TEXTBOOK | {"sand_density (g/cm3)": numpy.float32(1.57)}
    assert soilsheet.calculate("d1556", row)[0]["sand_density"] == 1.57


def test_a_sheet_by_its_place():
    book = openpyxl.Workbook()
    for sheet, mass in ((book.active, 3000), (book.create_sheet(), 3100)):
        sheet.append(list(TEXTBOOK))
        sheet.append(list((TEXTBOOK | {"wet_mass (g)": mass}).values()))
    book.save(file := io.BytesIO())
    assert [soilsheet.calculate("d1556", file, sheet=place)[0]["wet_mass"] for place in (0, 1)] == [3000, 3100]
    with pytest.raises(SoilsheetError, match="no sheet 2"):
        soilsheet.calculate("d1556", file, sheet=2)


def test_file_objects_everywhere(tmp_path):
    def held(path):
        return io.BytesIO(path.read_bytes())

    assert soilsheet.read(held(FILES / "job" / "A3.xlsx"))[0]["verdict"] == "FAIL"
    assert soilsheet.audit(held(FILES / "job" / "A3.xlsx"), annotate=tmp_path / "marked")[0]["verdict"] == "FAIL"
    assert len(soilsheet.register(map(held, (FILES / "job").iterdir())).tests) == 2
    summary = soilsheet.fill(
        "d1556",
        {name.replace("wet_mass", "Soil"): value for name, value in TEXTBOOK.items() if "sand" not in name},
        tmp_path,
        template=held(ROOT / "templates/si/d1556.xlsm"),
        calibration=held(ROOT / "workbooks/examples/d1556-calibration/CAL-0403.xlsx"),
        map=io.StringIO('{"Soil": "wet_mass"}'),
    )
    assert (summary.files[0].name, soilsheet.read(summary.files[0])[0]["cone_sand"]) == ("SC-1.xlsm", 1655)


@pytest.mark.parametrize(
    ("said", "key"),
    [("sand-cone", "d1556"), ("Sand Cone", "d1556"), ("ASTM D-1556", "d1556"), ("Tex-115-E nuclear", "tex115-nuclear")],
)
def test_forms_as_people_say_them(said, key):
    assert get_form(said).key == key


def test_a_standard_with_several_forms_is_not_guessed():
    with pytest.raises(SoilsheetError, match="d5030-a or d5030-b"):
        get_form("D5030")


def test_each_commands_help_has_examples_that_parse():
    parser = build_parser()
    for name, command in parser._subparsers._group_actions[0].choices.items():
        examples = [shlex.split(line)[1:] for line in command.format_help().partition("examples:\n")[2].splitlines()]
        assert {parser.parse_args(example).command for example in examples} == {name}
