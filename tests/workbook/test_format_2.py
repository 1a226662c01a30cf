"""Workbooks of format version 2 are read whole and audited fairly, by this release and every later one."""

import json

import pytest

import soilsheet
from samples import DATA, KEYS, TEXTBOOK, TEXTBOOK_DRY_DENSITY
from soilsheet.workbook.filling.macro_free import macro_free

FROZEN, EARLIER = DATA / "format-2", DATA / "format-2-before-curves"
VALUES = json.loads((FROZEN / "values.json").read_text("utf-8"))


def faults(result):
    return [(finding.code, finding.message) for finding in result.findings if finding.severity != "note"]


def test_every_form_is_frozen():
    assert set(KEYS) <= VALUES.keys()


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
@pytest.mark.parametrize("key", VALUES)
def test_they_read_whole_and_audit_clean(key, suffix):
    (result,) = soilsheet.audit(FROZEN / f"{key}.{suffix}")
    assert {name: result.values[name].reported for name in VALUES[key]} == VALUES[key]
    assert (result.coverage, faults(result)) == ("whole", [])


@pytest.mark.parametrize("path", sorted(EARLIER.glob("*.xlsx")), ids=lambda path: path.stem)
def test_those_with_no_cell_for_a_lot_do_too(path):
    (result,) = soilsheet.audit(path)
    assert {name: result.values[name].reported for name in VALUES[path.stem]} == VALUES[path.stem]
    assert (result.coverage, faults(result), soilsheet.rows(result)[0].get("lot")) == ("whole", [], None)


def test_one_of_those_serves_as_a_template(tmp_path):
    summary = soilsheet.fill("d1556", TEXTBOOK | {"lot": "A"}, tmp_path, template=EARLIER / "blank-d1556.xlsm")
    assert ["no cell for lot" in finding.message for finding in summary.findings] == [True]
    assert soilsheet.read(macro_free(summary.files[0].read_bytes()))[0]["dry_density"] == pytest.approx(
        TEXTBOOK_DRY_DENSITY
    )
