import json
import os
import re
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

import foreign_faults
import layouts
import own_faults
import soilsheet
from books import faults_the_validator_misses, found, logo, named, saved, validate
from samples import DATA, LOGS, ROOT, TEXTBOOK, example_rows
from soilsheet.workbook.archive import pack, unpack

FOREIGN = DATA / "foreign"
MISTAKES = FOREIGN / "sand-cone-mistakes.xlsx"
OURS = ROOT / "workbooks/examples/d1556/SC-01.xlsx"


def edited(tmp_path, source=FOREIGN / "sand-cone-clean.xlsx", **cells):
    book = openpyxl.load_workbook(source)
    for address, value in cells.items():
        book.active[address] = value
    book.save(tmp_path / "edited.xlsx")
    return tmp_path / "edited.xlsx"


EXPECTED = {
    "sand-cone-clean": (4, []),
    "sand-cone-no-stored-values": (4, []),
    "sand-cone-mistakes": (
        4,
        [
            ("D17", "wet-times-one-minus-w"),
            ("E17", "percent-divided-twice"),
            ("E19", "wrong-verdict"),
            ("F17", "typed-over"),
            ("F19", "wrong-verdict"),
        ],
    ),
    "cono-de-arena": (2, [("F15", "compaction-against-sand")]),
    "nuclear-log": (
        6,
        [("J10", "wrong-verdict"), ("E11", "wrong-result"), ("J11", "wrong-verdict"), ("E12", "impossible-density")],
    ),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_workbooks(name):
    assert (len(soilsheet.audit(FOREIGN / f"{name}.xlsx")), found(FOREIGN / f"{name}.xlsx")) == EXPECTED[name]


@pytest.mark.parametrize("suffix", ["xls", "ods", "csv"])
def test_sample_workbooks_read_by_value(suffix, office):
    names = ["sand-cone-clean", "sand-cone-mistakes", "cono-de-arena", "nuclear-log"]
    for name, path in zip(names, office.convert([FOREIGN / f"{name}.xlsx" for name in names], suffix)):
        assert [cell for cell, _ in found(path)] == [cell for cell, _ in EXPECTED[name][1]], name


def test_values_are_recomputed_and_the_effect_is_given():
    results = soilsheet.audit(MISTAKES)
    assert [result["verdict"] for result in results] == ["PASS", "PASS", "FAIL", "FAIL"]
    assert results[3]["dry_density"] == pytest.approx(7.62 / ((14.98 - 5.55 - 3.62) / 94.5) / 1.12)
    assert "compaction should be 93.5 %" in results[3].errors[0].message
    assert found(FOREIGN / "nuclear-log.xlsx", "warning") == [("C8", "number-as-text")]


@pytest.mark.parametrize(
    ("cells", "errors", "warnings"),
    [
        ({"E13": "=E12/$B$4"}, [("E13", "cone-sand-left-in")], None),
        ({"E13": "=(E12-$B$5)/$B$6"}, [("E13", "wrong-result"), ("E19", "wrong-verdict")], None),
        ({"C11": 16}, [("C12", "impossible-reading")], None),
        ({"C17": 114.3}, [], [("C17", "typed-over")]),
        ({"C17": "=C14/C13/(1+C16/100)"}, [], [("C17", "formula-differs")]),
        ({"C17": "=C15/#REF!"}, [("C17", "error-value")], None),
        ({"C19": "Fail"}, [("C19", "wrong-verdict")], None),
        ({"B7": 93.8, "E19": "Pass", "E14": 7.42}, [], [("E19", "pass-by-rounding")]),
        ({"C17": "=C15/(1+C16/100)*H1", "H1": 0.97}, [], [("C17", "not-verified")]),
        (
            {
                "A7": None,
                "B7": None,
                **{f"{c}19": f'=IF({c}18>=95,"Pass","Fail")' for c in "CDF"},
                "E19": '=IF(E18>=95,"Fail","Pass")',
            },
            [("E19", "wrong-verdict")],
            None,
        ),
    ],
)
def test_faults_in_a_sand_cone_sheet(cells, errors, warnings, tmp_path):
    path = edited(tmp_path, **cells)
    assert found(path) == errors
    assert warnings is None or found(path, "warning") == warnings


# Water contents alone are no test in place.
HOLE = [["Wet soil from hole (g)", 3007], ["Hole volume (cm3)", 1443], ["Wet density (g/cm3)", 2.084]]
PANS = [*HOLE, ["Wet soil + pan (g)", 280], ["Dry soil + pan (g)", 250], ["Pan (g)", 50]]
INDEX = [["Minimum density (pcf)", 90], ["Maximum density (pcf)", 110], ["Dry density (pcf)", 100]]
PIT = [
    ["Water in template (L)", 57],
    ["Water in template and pit (L)", 315],
    ["Mortar (kg)", 42],
    ["Mortar density (Mg/m3)", 2.1],
]
SLEEVE = [["Wet soil per inch (lb/in)", 2.9], ["Moisture (%)", 1.9]]


@pytest.mark.parametrize(
    ("rows", "label", "right", "wrong", "code"),
    [
        (PANS, "Water content (%)", 15, 13.04, "water-on-wet-mass"),
        (PANS, "Water content (%)", 15, 12.0, "tare-forgotten"),
        (PANS, "Water content (%)", 15, 0.15, "ratio-called-percent"),
        (INDEX, "Relative density (%)", 55, 50, "density-index-as-relative"),
        (INDEX, "Relative density (%)", 55, 45, "one-minus-dr"),
        (PIT, "Volume of mortar (m3)", 0.02, 20, "misprint-followed"),
        (SLEEVE, "Dry soil per inch (lb/in)", 2.85, 2.57, "misprint-followed"),
        (
            [*HOLE, ["Moisture (%)", 10], ["Dry density (g/cm3)", "=B6/B2"]],
            "Dry soil (g)",
            2734,
            273.4,
            "misprint-followed",
        ),
        (
            [["Sand in cone (g)", 1650], ["Sand density (g/cm3)", 1.5]],
            "Cone volume (cm3)",
            1100,
            0.000909,
            "misprint-followed",
        ),
        (
            [["Water in mold (g)", 2825], ["Temperature (°C)", 19]],
            "Mold volume (cm3)",
            2829.49,
            2828.64,
            "misprint-followed",
        ),
        (
            [["Wet soil (g)", 3.007], ["Hole volume (cm3)", 1443]],
            "Wet density (g/cm3)",
            None,
            2.084,
            "unit-mislabelled",
        ),
        (
            [["Wet soil (g)", 3.007], ["Hole volume (cm3)", 1443]],
            "Wet density (g/cm3)",
            None,
            "=B1/B2",
            "unit-mislabelled",
        ),
    ],
)
def test_known_mistakes_are_named(rows, label, right, wrong, code, tmp_path):
    assert right is None or found(saved(tmp_path, [*rows, [label, right]])) == []
    assert [code for _, code in found(saved(tmp_path, [*rows, [label, wrong]]))] == [code]


@pytest.mark.parametrize(
    ("label", "factor"), [("pcf", 62.3), ("pcf", 62.4), ("pcf", 62.43), ("kN/m3", 9.8), ("kN/m3", 9.81)]
)
def test_customary_constants_raise_nothing(label, factor, tmp_path):
    rows = [["Wet soil (g)", 3007], ["Hole volume (cm3)", 1443]]
    assert found(saved(tmp_path, [*rows, [f"Wet density ({label})", f"=B1/B2*{factor}"]])) == []
    assert found(saved(tmp_path, [*rows, [f"Wet density ({label})", f"=B1/B2*{factor * 1.01}"]])) == [
        ("B3", "wrong-result")
    ]


@pytest.mark.parametrize(
    ("slope", "intercept", "errors"), [(47.769, -38.8, []), (39.163, -14.2, [("B15", "regression-reversed")])]
)
def test_the_sleeve_regression(slope, intercept, errors, tmp_path):
    table = [[float(value) for value in list(row.values())[1:7]] for row in example_rows("d4564-summary")]
    heading = ["Control density (pcf)", *(f"Dry mass per inch {n} (lb/in)" for n in range(1, 6))]
    assert (
        found(
            saved(tmp_path, [["Sleeve calibration"], heading, *table, [], ["Slope", slope], ["Intercept", intercept]])
        )
        == errors
    )


def test_the_standards_own_checks_on_foreign_sheets(tmp_path):
    path = edited(
        tmp_path,
        A2="Max. particle size (in)",
        B2=1,
        D3="Date tested",
        E3="2026-03-30",
        D4="Calibration date",
        E4="2026-03-01",
    )
    assert {code for _, code in found(path, "warning")} == {"hole-too-small", "calibration-out-of-date"}
    trials = [
        ["Volume of mold (cm3)", 2000],
        ["Trial", 1, 2, 3],
        ["Mass of sand (g)", 3000, 3010, 3090],
        ["Sand density (g/cm3)", 1.5, 1.505, 1.545],
        ["Average sand density (g/cm3)", 1.545],
    ]
    path = saved(tmp_path, trials)
    assert (found(path), found(path, "warning")) == ([("B5", "wrong-result")], [(None, "trials-disagree")])


def test_forms_stacked_on_one_sheet(tmp_path):
    def form(name, wet, dry):
        return [["Test no.", name], ["Wet density (pcf)", wet], ["Moisture (%)", 10], ["Dry density (pcf)", dry], []]

    path = saved(tmp_path, form("A", 121, 110) + form("B", 132, 117))
    assert ([result.id for result in soilsheet.audit(path)], found(path)) == (["A", "B"], [("B9", "wrong-result")])


def test_a_print_sheet_that_shows_the_wrong_test(tmp_path):
    book = openpyxl.load_workbook(FOREIGN / "sand-cone-clean.xlsx")
    report = book.create_sheet("Report")
    for label, row in (("Test No.", 9), ("Moisture (%)", 16), ("Dry density (pcf)", 17), ("Compaction (%)", 18)):
        report.append([label, *(f"='Sand cone'!{column}{row}" for column in "CDEF")])
    report["D3"] = "='Sand cone'!D17"
    book.calculation.calcMode = "manual"
    book.save(path := tmp_path / "print.xlsx")
    assert (len(soilsheet.audit(path)), found(path)) == (4, [("D3", "copy-differs")])
    assert (None, "manual-calculation") in found(path, "warning")


def test_without_units_only_the_arithmetic_is_checked(tmp_path):
    rows = [["Wet density", "Moisture", "Dry density"], [121, 10, 110], [132, 10, 117], [110, 10, 100]]
    first, second, _ = soilsheet.audit(saved(tmp_path, rows))
    assert (first.values["dry_density"].unit, first.findings[-1].code, second.errors[0].cell) == (
        None,
        "unit-unknown",
        "C3",
    )


def test_a_map_can_be_written_corrected_and_reused(tmp_path):
    soilsheet.audit(MISTAKES, write_map=tmp_path / "map.json")
    labels = {f"A{row}": f"line {row}" for row in (*range(3, 8), *range(9, 20))}
    labels |= {f"B{row}": None for row in range(10, 19)}
    strange = edited(tmp_path, MISTAKES, **labels)
    assert found(strange) == [(None, "not-checked")]
    assert found(strange, map=tmp_path / "map.json") == EXPECTED["sand-cone-mistakes"][1]


@pytest.mark.parametrize("layout", layouts.LAYOUTS, ids=lambda layout: layout.name)
def test_the_map_written_for_a_layout_reads_it_the_same_way(layout, tmp_path):
    path = foreign_faults.make(layout, tmp_path / "lab", 1, faulty=True).path
    assert found(path, write_map=tmp_path / "map.json") == found(path, map=tmp_path / "map.json")


@pytest.mark.parametrize("cluttered", [False, True])
def test_planted_faults_in_foreign_layouts(cluttered, tmp_path):
    score = foreign_faults.score(tmp_path, range(100, 104), cluttered)
    assert score.found >= 0.97 * score.planted, score.misses
    assert (score.true_errors, score.miscounted) == (score.errors, 0), score.misses


def test_planted_faults_in_our_own_forms(office, tmp_path):
    for name, paths in own_faults.variants(tmp_path, office.convert).items():
        assert own_faults.score(paths, tmp_path, range(1)) == (68, 68, []), name


def test_an_input_changed_without_recalculating(tmp_path):
    parts, wet = unpack(OURS.read_bytes()), named(OURS, "wet_mass").value
    sheet = parts["xl/worksheets/sheet1.xml"].replace(f"<v>{wet:.1f}</v>".encode(), b"<v>5000</v>")
    (path := tmp_path / "stale.xlsx").write_bytes(pack(parts | {"xl/worksheets/sheet1.xml": sheet}))
    (error,) = soilsheet.audit(path)[0].errors
    assert (error.code, error.cell, error.clause) == (
        "stale-result",
        named(OURS, "soil_mass").coordinate,
        "D1556 7.1.9",
    )
    assert "reads PASS and should be FAIL" in error.message


def test_other_damage_to_our_own_form(tmp_path):
    unit = named(OURS, "wet_mass").offset(0, -1).coordinate
    assert found(edited(tmp_path, OURS, **{unit: "kg"})) == [(unit, "unit-mislabelled")]
    cell = named(OURS, "optimum_water_content", data_only=False)
    cell.value, cell.number_format = 0.116, "0.0%"
    cell.parent.parent.save(tmp_path / "percent.xlsx")
    assert found(tmp_path / "percent.xlsx") == [(cell.coordinate, "bad-value")]
    del cell.parent.parent.defined_names["dry_mass"]
    cell.parent.parent.save(tmp_path / "unnamed.xlsx")
    assert found(tmp_path / "unnamed.xlsx") == [(None, "form-damaged")]


def test_across_a_folder(tmp_path):
    soilsheet.fill("d1556-calibration", LOGS / "d1556-calibration.csv", tmp_path)
    test = TEXTBOOK | {"apparatus_id": "Cone 2", "date": "2026-04-10"}
    rows = [
        test,
        test | {"wet_mass (g)": 3000},
        test | {"test_id": "SC-2"},
        test | {"test_id": "SC-3", "wet_mass (g)": 2990, "date": "2026-05-10"},
    ]
    soilsheet.fill("d1556", rows, tmp_path)
    assert sorted(code for _, code in found(tmp_path, "warning")) == [
        "calibration-out-of-date",
        "duplicate-id",
        "identical-readings",
    ]


def test_nothing_recognised_never_exits_0_and_a_bad_file_stops_nothing(run, tmp_path):
    saved(tmp_path, [["Invoice", 1], ["Total", 2]])
    status, out, _ = run("audit", tmp_path)
    assert (status, "NOT CHECKED" in out) == (2, True)
    (tmp_path / "broken.xlsx").write_bytes(MISTAKES.read_bytes()[:900])
    shutil.copy(FOREIGN / "sand-cone-clean.xlsx", tmp_path)
    status, out, _ = run("audit", tmp_path, "--json")
    assert (status, [bool(result["values"]) for result in json.loads(out)]) == (
        1,
        [False, False, True, True, True, True],
    )
    assert run("audit", FOREIGN / "sand-cone-clean.xlsx")[0] == 0


def test_the_terminal_summary_puts_the_worst_first_and_shows_the_cells_read(run):
    lines = run("audit", FOREIGN)[1].splitlines()
    assert "sand-cone-mistakes.xlsx: 4 records checked, 5 errors" in lines[0]
    assert any("read from Sand cone" in line and "dry_density C17:17 (lb/ft3)" in line for line in lines)


def test_the_page_in_a_browser(browser, tmp_path):
    hostile = "<img src=x onerror=document.title='run'>"
    book = openpyxl.load_workbook(MISTAKES)
    book.active.title = "<b>sheet"
    book.active["A20"], book.active["C20"] = hostile, 5
    book.save(tmp_path / "a.xlsx")
    soilsheet.audit(tmp_path / "a.xlsx", html=tmp_path / "page.html")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags, "--dump-dom", (tmp_path / "page.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert all(
        text in page for text in ("&lt;img src=x", "&lt;b&gt;sheet!D17", "113.0 lb/ft3", "128.169 / (1 + 11.8 / 100)")
    )
    assert not re.search(r"<(img|b|script|link)\b", page)


def test_annotated_copies_keep_everything_else(tmp_path, validator, office):
    book = openpyxl.load_workbook(MISTAKES)
    book.active.add_image(logo(), "H1")
    chart = BarChart()
    chart.add_data(Reference(book.active, 3, 17, 6, 17))
    book.active.add_chart(chart, "H5")
    book.active["D17"].comment = Comment("ours", "lab")
    book.save(original := tmp_path / "a.xlsx")
    before = original.read_bytes()
    (by_value,) = office.convert([FOREIGN / "nuclear-log.xlsx"], "ods")
    soilsheet.audit([original, by_value, OURS], annotate=tmp_path / "marked")
    copy = tmp_path / "marked" / "a.xlsx"
    sheet = openpyxl.load_workbook(copy).active
    assert (sheet["E17"].fill.fgColor.rgb, sheet["E17"].number_format, sheet["E17"].value) == (
        "FFFF9999",
        "0.0",
        book.active["E17"].value,
    )
    assert re.match(r"ours\s+ERROR: .*wet ×", sheet["D17"].comment.text)
    kept = {
        name: part
        for name, part in unpack(before).items()
        if re.search("media|charts|/drawing", name) and "vml" not in name.lower()
    }
    assert (len(kept) >= 3, kept.items() <= unpack(copy.read_bytes()).items(), original.read_bytes() == before) == (
        True,
        True,
        True,
    )
    assert (
        "should be 95.0" in openpyxl.load_workbook(tmp_path / "marked" / "nuclear-log.xlsx").active["E11"].comment.text
    )
    assert faults_the_validator_misses(copy.read_bytes()) == []
    assert (len(validate(validator, copy)), validate(validator, tmp_path / "marked" / "nuclear-log.xlsx")) == (
        len(validate(validator, original)),
        [],
    )
    soilsheet.audit(original, annotate=tmp_path, force=True)
    assert original.read_bytes() == before
