"""The signed page: how it prints, what it says while it is filled in, and that it stands alone."""

import re
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest

import soilsheet
from books import named
from samples import EXTRAS, FORMS, ROOT, TEXTBOOK, inputs_of, name_of
from soilsheet.forms import get_form
from soilsheet.forms.evaluator import each_trial, evaluate
from soilsheet.forms.lines import Computed
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.drawing.layout import lay_out
from soilsheet.workbook.drawing.numbering import numbering_of

EXAMPLES = sorted(ROOT.glob("workbooks/examples/*/*.xlsx"))
TWO_PAGES = ("d5030-a", "d5030-b", "tex115-nuclear")
PAPERS = {"Letter": (1, 612), "A4": (9, 595)}
each_form = pytest.mark.parametrize("form", FORMS, ids=name_of)


def printed(pdf, pdftohtml):
    """For each page: its shorter side, and each piece of text with its size, both in points."""
    # Sizes come as whole numbers, so they are read magnified.
    zoom = 3
    xml = subprocess.run(
        [pdftohtml, "-xml", "-stdout", "-i", "-zoom", str(zoom), "-noroundcoord", pdf], capture_output=True, check=True
    ).stdout
    root = ElementTree.fromstring(xml)
    sizes = {font.get("id"): float(font.get("size")) / zoom for font in root.iter("fontspec")}
    return [
        (
            min(float(page.get("width")), float(page.get("height"))) / zoom,
            [("".join(text.itertext()), sizes[text.get("font")]) for text in page.iter("text")],
        )
        for page in root.iter("page")
    ]


@pytest.mark.parametrize("paper", PAPERS)
def test_each_example_prints_on_its_pages_at_8_points_or_more(paper, office, pdftohtml, tmp_path):
    code, width = PAPERS[paper]
    copies = [tmp_path / f"{path.parent.name}.xlsx" for path in EXAMPLES]
    for path, copy in zip(EXAMPLES, copies):
        parts = unpack(path.read_bytes())
        copy.write_bytes(
            pack({n: re.sub(rb'paperSize="\d+"', b'paperSize="%d"' % code, xml) for n, xml in parts.items()})
        )
    for pdf in office.convert(copies, "pdf"):
        pages = printed(pdf, pdftohtml)
        assert [round(side) for side, _ in pages] == [width] * (1 + (pdf.stem in TWO_PAGES)), pdf.stem
        assert [piece for _, pieces in pages for piece in pieces if piece[1] < 8 or "###" in piece[0]] == [], pdf.stem
        signed = [any("Signature" in text for text, _ in pieces) for _, pieces in pages]
        assert signed[0 if pdf.stem == "tex115-nuclear" else -1], pdf.stem


@each_form
def test_no_line_of_the_signed_page_refers_to_one_off_it(form):
    numbering = numbering_of(form)
    lines = [line for section in numbering.sections["Test"] if not section.down for line in section.lines]
    own = {numbering.numbers.get(line.name) for line in lines}
    for line in (line for line in lines if not line.beside):
        how = numbering.how(line)
        assert set(re.findall(r"\((\d+[ab]?|w)\)", how)) <= own, line.name
        assert not re.search("else|where it applies", how), line.name
        assert how or not isinstance(line, Computed), line.name


@each_form
def test_results_and_verdict_stay_in_view(form):
    layout = lay_out(form)
    top = ["laboratory", "status", *(["tally"] if form.separate_tests else ["verdict"] * bool(form.limits))]
    assert all(layout.places[name].sheet == "Test" for name in top)
    assert max(layout.places[name].area.top for name in top) <= layout.sheets["Test"].frozen <= 6


@pytest.mark.parametrize("form", [form for form in FORMS if form.units.system == "si"], ids=name_of)
def test_whatever_on_options_changes_a_result_is_stated(form):
    inputs, places = inputs_of(form, EXTRAS[form.key]), lay_out(form).places
    results = [name for name in (*form.needs, *form.headline, "verdict") if name in form.lines]
    beside = [
        name for name in form.lines if places[name].sheet == "Test" and name.startswith(("further_", "limits_used"))
    ]
    whole = evaluate(form, inputs)
    for name in (name for name in inputs if places[name].sheet == "Options"):
        without = evaluate(form, inputs | {name: None})
        if any(without[result] != whole[result] for result in results):
            assert any(without[said] != whole[said] for said in ("all_notes", *beside)), name


@each_form
def test_a_half_filled_form_names_a_reading_that_it_lacks(form):
    example = inputs_of(form)
    typed = sorted(
        (line for line in form.inputs.values() if line.name in example),
        key=lambda line: lay_out(form).places[line.name].area,
    )
    for count in range(len(typed)):
        values = evaluate(form, {line.name: example[line.name] for line in typed[:count]})
        waiting = each_trial(values["waiting"])[0]
        complete = any(each_trial(values[name])[0] is not None for name in form.needs)
        assert (waiting is None) == complete
        if waiting and not form.separate_tests:
            assert values["status"] == waiting
            assert waiting.startswith(("Waiting for “", "Waiting for a reading that pairs")), waiting


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"apparatus_after": None}, "Waiting for “Apparatus + sand, after”."),
        ({"surface_before": 7000.0}, "Waiting for “Surface pre-test: apparatus, after” on Options."),
        ({"moisture_tare": None}, "Waiting for “Pan”."),
        (
            {"apparatus_after": 8000.0},
            "Impossible reading. Sand used: the mass after is not less than the mass before.",
        ),
        (
            {"sand_density": 1482.0},
            "Impossible reading. “Bulk density of the sand” must be a number from 0.1 to 8 g/cm³.",
        ),
        ({"wet_mass": 0.0}, "Impossible reading. “Moist soil + container” cannot be zero."),
        ({"max_dry_density": None}, "No verdict. Compaction limits cannot be judged without “Maximum dry density”."),
        ({"wet_mass": 5000.0}, "Compaction too low: 88.7 % against at least 95 %."),
    ],
)
def test_the_top_of_the_page_says_what_is_wrong(change, words):
    form = get_form("d1556")
    assert evaluate(form, inputs_of(form) | change)["status"].startswith(words)


def test_text_pasted_for_a_number_is_named_and_gives_no_verdict(office, tmp_path):
    cell = named(ROOT / "workbooks/examples/d1556/SC-01.xlsx", "required_compaction", data_only=False)
    cell.value = "95 percent"
    cell.parent.parent.save(tmp_path / "text.xlsx")
    (path,) = office.convert([tmp_path / "text.xlsx"])
    assert (named(path, "verdict").value, "“Required compaction” must be a number" in named(path, "status").value) == (
        None,
        True,
    )


@pytest.mark.parametrize(
    ("name", "slip", "style"),
    [
        ("water_content_entered", 0.124, "warning"),
        ("max_dry_density", 18.1, "warning"),
        ("water_below_optimum", -2, "warning"),
        ("required_compaction", 0.95, "stop"),
        ("wet_mass", -1, "stop"),
    ],
)
def test_slips_are_stopped_or_queried_as_they_are_typed(name, slip, style):
    cell = named(ROOT / "templates/us/d1556.xlsx", name)
    (rule,) = (rule for rule in cell.parent.data_validations.dataValidation if cell.coordinate in rule.sqref)
    assert (rule.showErrorMessage, rule.errorStyle, float(rule.formula1) <= slip <= float(rule.formula2)) == (
        True,
        style,
        False,
    )


def test_a_copy_of_the_signed_page_alone_shows_no_verdict_of_anothers(office, tmp_path):
    book = openpyxl.load_workbook(ROOT / "workbooks/examples/d1556/SC-01.xlsx")
    copy, places = book.copy_worksheet(book["Test"]), lay_out(get_form("d1556")).places
    for name, defined in book.defined_names.items():
        if places[name].sheet == "Test":
            copy.defined_names[name] = type(defined)(name, attr_text=defined.attr_text.replace("Test", copy.title))
    copy.cell(*places["wet_mass"].area[:2], 4000)
    book.save(tmp_path / "copied.xlsx")
    (path,) = office.convert([tmp_path / "copied.xlsx"])
    shown = [sheet.cell(*places["status"].area[:2]).value for sheet in openpyxl.load_workbook(path, data_only=True)]
    assert (shown[0], shown[-1].startswith("This worksheet is a copy")) == ("Meets every limit given.", True)
    original, copied = soilsheet.audit(path)
    assert (original["verdict"], original.errors, [error.code for error in copied.errors]) == (
        "PASS",
        [],
        ["form-damaged"],
    )


def test_a_labs_name_typed_in_its_template_is_kept(tmp_path):
    cell = named(ROOT / "templates/si/d1556.xlsx", "laboratory", data_only=False)
    cell.value = "Our laboratory"
    cell.parent.parent.save(tmp_path / "ours.xlsx")
    (path,) = soilsheet.fill("d1556", TEXTBOOK, tmp_path / "out", template=tmp_path / "ours.xlsx").files
    assert soilsheet.read(path)[0]["laboratory"] == "Our laboratory"


def test_an_empty_log_shows_the_everyday_columns_and_can_be_typed_in(run, tmp_path):
    assert run("new", "d1556", tmp_path / "log.xlsx")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "log.xlsx")
    sheet = book["Log"]
    shown = [cell.value for cell in sheet[1] if not sheet.column_dimensions[cell.column_letter].hidden]
    assert (shown[0], len(shown) < 26, set(TEXTBOOK) <= set(shown)) == ("test_id", True, True)
    assert [cell.value for cell in sheet[1]][: len(shown)] == shown
    sheet.append([TEXTBOOK.get(heading) for heading in shown])
    book.save(tmp_path / "log.xlsx")
    (result,) = soilsheet.calculate("d1556", tmp_path / "log.xlsx")
    assert result.values["dry_density"].reported == "1.89"
