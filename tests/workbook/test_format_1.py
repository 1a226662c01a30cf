"""Workbooks of format version 1: read whole, audited fairly, and used as templates."""

import json

import openpyxl
import pytest

import soilsheet
from books import named
from office import without_vba
from samples import DATA, FORMS, LOGS, name_of
from slips import BARE, CONE, WATER
from soilsheet.workbook.filling.macro_free import macro_free

FROZEN = DATA / "format-1"
VALUES = json.loads((FROZEN / "values.json").read_text("utf-8"))
FIRST_FORMS = [form for form in FORMS if f"{form.key}.xlsx" in VALUES]
SOUND = {"apparatus_before": 7330, "apparatus_after": 1955, "cone_sand_entered": 1655, "sand_density": 1.482}
SOUND |= {"wet_mass": 5435, "container_mass": 210, "water_content_entered": 10.6}
SOUND |= {"max_dry_density": 1.945, "required_compaction": 95}


def blank(name):
    return DATA / "format-1-blank" / f"{name}.xlsx"


def faults(path):
    return [(f.code, f.severity) for result in soilsheet.audit(path) for f in result.findings if f.severity != "note"]


@pytest.mark.parametrize("name", VALUES)
def test_they_read_whole_and_audit_clean(name):
    (result,) = soilsheet.audit(FROZEN / name)
    values = result.as_json()["values"]
    assert {field: values[field]["reported"] for field in VALUES[name]} == VALUES[name]
    assert faults(FROZEN / name) == []


@pytest.mark.parametrize("form", FIRST_FORMS, ids=name_of)
def test_each_blank_form_serves_as_a_template(form, tmp_path):
    assert faults(blank(name_of(form))) == [("missing-reading", "warning")]
    log = LOGS / f"{form.key}.csv"
    options = {"set": {"slope": "47.769 (lb/ft3)/(lb/in)"}} if form.key == "d4564" else {}
    if options and form.units.system == "si":
        log = {"depth_a": 192, "depth_b": 191, "wet_mass": 9930, "water_content": 1.9, "intercept": "-38.8 pcf"}
    (path,) = soilsheet.fill(
        form.key, log, tmp_path, form.units.system if options else None, template=blank(name_of(form)), **options
    ).files
    (result,) = soilsheet.audit(path)
    assert (result.errors, result[form.needs[0]] is not None) == ([], True)


def test_their_macro_forms_compute_with_todays_functions(office_with_python, tmp_path):
    paths = [tmp_path / name for name in VALUES if name.endswith(".xlsm")]
    for path in paths:
        path.write_bytes(without_vba((FROZEN / path.name).read_bytes()))
    for path in office_with_python.convert(paths):
        stored, fresh = (openpyxl.load_workbook(p, data_only=True).active for p in (FROZEN / f"{path.stem}.xlsm", path))
        cells = [cell for row in stored for cell in row if cell.value is not None]
        assert [fresh[cell.coordinate].value for cell in cells] == [
            pytest.approx(cell.value) if isinstance(cell.value, float) else cell.value for cell in cells
        ], path.name


def test_a_macro_free_copy_keeps_its_format(tmp_path):
    (copy := tmp_path / "copy.xlsx").write_bytes(macro_free((FROZEN / "d1556.xlsm").read_bytes()))
    assert (faults(copy), named(copy, "verdict").value) == ([], "PASS")


def test_the_audit_says_where_an_old_verdict_is_wrong(office, tmp_path):
    slips = {
        "sound": {},
        "fraction": {"water_content_entered": 0.124, "wet_mass": 5000},
        "maximum": {"max_dry_density": 0.31},
        "hidden": {"wet_mass": 4700, "water_below_optimum": 2},
    }
    for name, slip in slips.items():
        book = openpyxl.load_workbook(blank("d1556-si"))
        for field, value in (SOUND | slip).items():
            ((sheet, cell),) = book.defined_names[field].destinations
            book[sheet][cell.replace("$", "")] = value
        book.save(tmp_path / f"{name}.xlsx")
    paths = office.convert([tmp_path / f"{name}.xlsx" for name in slips])
    said = [
        [(f.code, f.stated, f.recomputed) for f in soilsheet.audit(path)[0].errors if f.weight is None]
        for path in paths
    ]
    withheld, hidden = [("wrong-verdict", "PASS", "blank")], [("wrong-verdict", "blank", "FAIL")]
    assert said == [[], withheld, withheld, hidden]
    assert [entry.status for entry in soilsheet.register(paths).tests] == [
        "Passed",
        *["No verdict"] * 2,
        "Failed, open",
    ]


@pytest.mark.parametrize(
    ("slip", "written", "said"),
    [
        ({"max_dry_density": "0.31 g/cm3"}, 0, "would show PASS"),
        ({"max_dry_density": "1.65 g/cm3", "confirmed_by": "QA"}, 0, "would show PASS"),
        ({"required_dry_density": "1.9 g/cm3"}, 0, "no cell for required_dry_density"),
        ({"required_compaction": 99, "water_below_optimum": 2}, 1, "shows no verdict where today's form has FAIL"),
        ({"laboratory": "Ours"}, 1, "no cell for laboratory"),
    ],
)
def test_an_old_template_never_shows_a_pass_that_is_not_one(slip, written, said, tmp_path):
    summary = soilsheet.fill("d1556", CONE | WATER | BARE | slip, tmp_path, template=blank("d1556-si"))
    assert (summary.written, said in summary.findings[0].message) == (written, True)
