"""The drawn forms: valid files, usable pages, and a fast path equal to openpyxl."""

import io
import re
import zipfile
from datetime import datetime

import openpyxl
import pytest
from oletools.olevba import VBA_Parser

from books import faults_the_validator_misses, validate
from samples import FORMS, ROOT, name_of, worked_cases
from soilsheet.excel.functions import all_functions
from soilsheet.forms import get_form
from soilsheet.forms.evaluator import cell_of, evaluate
from soilsheet.intake.cells import parse_area
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.drawing.draw import draw
from soilsheet.workbook.drawing.layout import lay_out
from soilsheet.workbook.filling.template import FORMATS, built_in
from soilsheet.workbook.macros import vba_signature

EXCEL_2010 = {
    "ABS",
    "AND",
    "AVERAGE",
    "AVERAGEIF",
    "CHAR",
    "ERROR.TYPE",
    "FIXED",
    "ISERROR",
    "LOWER",
    "MEDIAN",
    "MID",
    "ROW",
    "UPPER",
    "CHOOSE",
    "COLUMN",
    "COUNT",
    "COUNTIF",
    "FIND",
    "IF",
    "IFERROR",
    "INDEX",
    "INT",
    "ISNUMBER",
    "LEN",
    "MATCH",
    "MAX",
    "MIN",
    "N",
    "NOT",
    "OR",
    "PI",
    "RIGHT",
    "ROUND",
    "SMALL",
    "SQRT",
    "SUBSTITUTE",
    "SUM",
    "SUMPRODUCT",
    "TRIM",
}
each_form = pytest.mark.parametrize("form", FORMS, ids=name_of)


def template(form, suffix):
    return ROOT / "templates" / form.units.system / f"{form.key}.{suffix}"


@each_form
def test_valid_open_xml(form, validator):
    assert [validate(validator, template(form, suffix)) for suffix in FORMATS] == [[], []]


@each_form
def test_our_own_file_checks(form):
    assert [faults_the_validator_misses(template(form, suffix).read_bytes()) for suffix in FORMATS] == [[], []]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet1.xml", b'<c r="B20"', b'<c r="A20"'),
        ("xl/worksheets/sheet1.xml", b'<row r="16"', b'<row r="99"'),
        ("xl/worksheets/sheet1.xml", b'<mergeCell ref="A5:', b'<mergeCell ref="A4:'),
        ("xl/worksheets/sheet1.xml", b"<f>IFERROR(", b"<f>IFERROR(("),
        ("xl/workbook.xml", b'name="wet_mass"', b'name="D1556"'),
    ],
)
def test_our_own_file_checks_can_fail(part, old, new):
    parts = unpack(template(get_form("d1556"), "xlsx").read_bytes())
    assert faults_the_validator_misses(pack(parts | {part: parts[part].replace(old, new)}))


@each_form
def test_a_page_to_type_in(form):
    book, places = openpyxl.load_workbook(template(form, "xlsx")), lay_out(form).places
    assert book.sheetnames in (["Test", "Options", "Working"], ["Test", "Working"])
    for sheet in book:
        typed = [line for line in form.inputs.values() if places[line.name].sheet == sheet.title]
        assert bool(typed) == (sheet.title != "Working") or form.key == "d4254"
        inputs = {at for line in typed for at in places[line.name].area.positions()}
        covered = {at for merge in sheet.merged_cells.ranges for at in list(merge.cells)[1:]}
        assert {(c.row, c.column) for row in sheet for c in row if not c.protection.locked} - covered == inputs
        rules = sheet.data_validations.dataValidation
        assert {at for rule in rules for area in rule.sqref for at in area.cells} - covered == inputs
        assert all(0 < len(rule.prompt) <= 255 >= len(rule.error) and len(rule.promptTitle) <= 32 for rule in rules)
        assert sum(rule.type == "list" for rule in rules) == sum(bool(line.kind.choices) for line in typed)
        assert (sheet.protection.sheet, sheet.protection.password) == (True, None)
        assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToWidth) == (True, 1)
        formulas = [cell.value for row in sheet for cell in row if cell.data_type == "f"]
        assert set(re.findall(r"([A-Z][A-Z_0-9.]*)\(", re.sub(r'"[^"]*"', "", " ".join(formulas)))) <= EXCEL_2010
        assert max(map(len, formulas), default=0) < 2100
    assert set(book.defined_names) == set(form.lines)
    assert form.standard.edition in book["Test"]["A2"].value
    assert len(book["Test"]._charts) == (form.chart is not None)


@each_form
def test_no_error_or_pass_while_filling_in(form):
    """Blank, and with each single input missing from a sound case."""
    blank = evaluate(form, {})
    assert [line.name for line in form.fields if cell_of(blank, line.name, 0) is not None] == []
    whole = worked_cases(form)[1]
    names = [name for name in form.lines if name in whole]
    for inputs in (
        *({n: whole[n] for n in names[:count]} for count in range(len(names))),
        *({**whole, n: None} for n in names),
    ):
        values = evaluate(form, inputs)
        assert not [line.name for line in form.steps if str(cell_of(values, line.name, 0)).startswith("#")]
        assert (
            "verdict" not in values
            or cell_of(values, form.needs[0], 0) is not None
            or cell_of(values, "verdict", 0) != "PASS"
        )


@each_form
def test_an_xlsm_holds_only_forwarders_for_what_it_uses(form):
    path = template(form, "xlsm")
    code = "\n".join(code for *_, code in VBA_Parser(str(path)).extract_macros())
    formulas = " ".join(c.formula or "" for sheet in open_book(path.read_bytes()).sheets for c in sheet.cells.values())
    used = sorted(set(re.findall(r"SOIL_\w+", formulas)))
    assert re.findall(r"Public Function .*\)", code) == [vba_signature(all_functions()[name]) for name in used]
    assert re.findall(r'Application\.Run\("soilsheet\.xlam!(\w+)', code) == used
    assert not re.search(r"\b(Sub|Declare|Shell|XLPy)\b", code)


@each_form
def test_the_fast_path_equals_openpyxl(form):
    inputs = worked_cases(form)[1] | {"project": "=A & <B> é"}
    reference, places = draw(form, python=False), lay_out(form).places
    for name, value in inputs.items():
        for trial, cell in enumerate(value if isinstance(value, list) else [value]):
            sheet, position = places[name].where(trial)
            target = reference[sheet].cell(*position, cell)
            target.data_type = "s" if isinstance(cell, str) else target.data_type
    reference.save(slow := io.BytesIO())
    fast = built_in(form, "xlsx").fill([evaluate(form, inputs)])
    assert zipfile.ZipFile(io.BytesIO(fast)).testzip() is None

    def cells(data):
        rows = (row for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True) for row in sheet.iter_rows())
        return [
            (c.coordinate, f"{c.value:.12g}" if c.data_type == "n" and c.value else c.value, c.style_array)
            for row in rows
            for c in row
            if hasattr(c, "coordinate")
        ]

    assert cells(fast) == cells(slow.getvalue())


@pytest.mark.parametrize(
    ("key", "numbers"),
    [
        (
            "d4564",
            {
                "depth_a": "1a",
                "average_depth": "2",
                "wet_mass": "3",
                "dry_mass_per_depth": "7",
                "moisture_wet": "8",
                "moisture_solids": "12",
                "water_content": "13",
                "slope": "14a",
                "dry_density": "15",
            },
        ),
        (
            "d4564-calibration",
            {
                "target_density": "1",
                "unused_wet_mass": "5",
                "control_density": "8",
                "depth_b": "9b",
                "container_mass": "12",
                "dry_mass_per_depth": "15",
            },
        ),
    ],
)
def test_sleeve_forms_keep_the_figures_line_numbers(key, numbers):
    book = openpyxl.load_workbook(template(get_form(key, "us"), "xlsx"))
    rows = {name: parse_area(book.defined_names[name].attr_text.partition("!")[2]).top for name in numbers}
    assert {name: str(book.active.cell(row, 1).value) for name, row in rows.items()} == numbers
    assert "withdrawn" in book.active["A2"].value


def test_the_sheet_shows_the_reported_digits(office):
    (shown,) = office.convert([ROOT / "workbooks/examples/d5030-a/WR-01.xlsx"], "html")
    text = shown.read_text(errors="replace")
    assert all(f">{value}<" in text for value in ("0.3155", "2.10", "20.6"))


@pytest.mark.parametrize(
    "path",
    sorted((ROOT / "tests/data/foreign").glob("*")) + sorted(ROOT.glob("workbooks/examples/*/*")),
    ids=lambda p: p.name,
)
def test_the_fast_reader_equals_openpyxl(path):
    assert_read_as_openpyxl_does(path)


def assert_read_as_openpyxl_does(path):
    formulas, values = (openpyxl.load_workbook(path, data_only=flag) for flag in (False, True))
    for sheet in open_book(path.read_bytes()).sheets:
        expected = {
            (cell.row, cell.column): (
                values[sheet.name][cell.coordinate].value,
                cell.value[1:] if cell.data_type == "f" else None,
                cell.number_format,
            )
            for row in formulas[sheet.name]
            for cell in row
            if cell.value is not None
        }
        assert {
            at: (None if cell.value == "" else cell.value, *cell[1:3]) for at, cell in sheet.cells.items()
        } == expected
        assert sorted(map(str, sheet.merged())) == sorted(map(str, formulas[sheet.name].merged_cells.ranges))


def test_the_fast_reader_on_shared_formulas_and_across_chunks(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 4001):
        book.active.append([row * 1.5, f"text {row}", datetime(2026, 1, 1 + row % 28), row % 2 == 0, f"=A{row}*2"])
    for row in range(4001, 30000):
        book.active.row_dimensions[row].height = 20
    book.active["A30000"] = "#N/A"
    book.active.merge_cells("G1:H2")
    book.save(path := tmp_path / "long.xlsx")
    parts = unpack(path.read_bytes())
    xml = parts["xl/worksheets/sheet1.xml"].replace(b"<f>A1*2</f>", b'<f t="shared" ref="E1:E4000" si="0">A1*2</f>')
    path.write_bytes(
        pack(parts | {"xl/worksheets/sheet1.xml": re.sub(rb"<f>A\d+\*2</f>", b'<f t="shared" si="0"/>', xml)})
    )
    assert_read_as_openpyxl_does(path)
