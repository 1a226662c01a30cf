"""A file that Excel opens is read, and one that is refused is called what it is."""

import errno
import io
import re
import zipfile

import pytest

import soilsheet
from samples import DATA
from soilsheet import SoilsheetError
from soilsheet.errors import explained
from soilsheet.intake import limits
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import unpack

FILES = DATA / "files"
THREE = [(1.882, "PASS"), (1.862, "PASS"), (1.775, "FAIL")]
SHEET = "xl/worksheets/sheet1.xml"


def changed(tmp_path, change, source=FILES / "part-case.xlsx"):
    """`change` takes a part's name and content, and gives both."""
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w") as archive:
        for name, content in (change(*part) for part in unpack(source.read_bytes()).items()):
            entry = zipfile.ZipInfo()
            entry.filename = name
            archive.writestr(entry, content)
    return tmp_path / "log.xlsx"


def outcomes(path):
    return [(round(result["dry_density"], 3), result["verdict"]) for result in soilsheet.calculate("d1556", path)]


def replacing(old, new):
    return lambda name, content: (name, re.sub(old, new, content))


HABITS = {
    "capitals": lambda name, content: (name.upper(), content),
    "backslashes": lambda name, content: (name.replace("/", "\\"), content),
    "leading slash": lambda name, content: (f"/{name}", content),
    "backslashes in links": replacing(rb'Target="worksheets/', rb'Target="worksheets\\'),
    "utf-16": lambda name, content: (
        name,
        content.decode().replace("UTF-8", "UTF-16").encode("utf-16") if name == SHEET else content,
    ),
    "empty type": replacing(rb'(<c r="D[2-4]")', rb'\1 t=""'),
    "empty format number": replacing(rb'numFmtId="0"', b'numFmtId=""'),
    "sheet with no link": replacing(b"</sheets>", b'<sheet name="Module1" sheetId="9" r:id=""/></sheets>'),
    "sheet with a dead link": replacing(b"</sheets>", b'<sheet name="Gone" sheetId="9" r:id="rId99"/></sheets>'),
    "name of a deleted sheet": replacing(
        b"</sheets>", b'</sheets><definedNames><definedName name="x" localSheetId="7">A1</definedName></definedNames>'
    ),
    "shared formula with no first cell": replacing(rb'(<c r="F3"[^>]*>)', rb'\1<f t="shared" si="4"/>'),
    "date with a zone": replacing(rb'<c r="C2".*?</c>', b'<c r="C2" t="d"><v>2026-04-06T00:00:00Z</v></c>'),
}


@pytest.mark.parametrize("habit", HABITS)
def test_what_other_programs_write(habit, tmp_path):
    unchanged = changed(tmp_path, lambda *part: part).read_bytes()
    path = changed(tmp_path, HABITS[habit])
    assert (path.read_bytes() != unchanged, outcomes(path)) == (True, THREE)


@pytest.mark.parametrize("habit", ["capitals", "backslashes"])
def test_such_a_workbook_can_be_a_template_and_be_annotated(habit, tmp_path):
    template = changed(tmp_path, HABITS[habit], FILES / "template-1904.xlsx")
    (path,) = soilsheet.fill("d1556", FILES / "one.csv", tmp_path / "out", template=template).files
    assert open_book(path.read_bytes()).sheets[0].cells[10, 2].value == pytest.approx(1.882, abs=5e-4)
    record = changed(tmp_path, HABITS[habit], DATA / "foreign" / "sand-cone-mistakes.xlsx")
    soilsheet.audit(record, annotate=tmp_path / "marked")
    assert any("comments" in name for name in unpack((tmp_path / "marked" / "log.xlsx").read_bytes()))


def test_a_sheet_with_nothing_behind_it_is_named(tmp_path):
    (first, *_) = soilsheet.calculate("d1556", changed(tmp_path, HABITS["sheet with a dead link"]))
    assert any("'Gone' is listed" in finding.message for finding in first.findings)


@pytest.mark.parametrize(
    "start", ["<div>\n", "\ufeff <meta charset=utf-8>", "<!-- export -->", "Report\n", "MIME-Version: 1.0\n"]
)
def test_a_web_page_is_called_one(start, tmp_path):
    (tmp_path / "log.xls").write_text(f"{start}<table><tr><td>test_id</td></tr></table>", "utf-8")
    with pytest.raises(SoilsheetError, match="it is a web page"):
        soilsheet.calculate("d1556", tmp_path / "log.xls")


def test_only_damage_is_called_damage(tmp_path):
    with pytest.raises(SoilsheetError, match="damaged"):
        outcomes(changed(tmp_path, lambda name, content: (name, content[: -200 if name == SHEET else None])))
    with pytest.raises(SoilsheetError, match="in a way that soilsheet cannot read"):
        outcomes(changed(tmp_path, replacing(b'<row r="3"', b'<row r="three"')))


def test_only_a_locked_file_is_to_be_closed(tmp_path):
    def said(number):
        return explained(OSError(number, "cause", str(tmp_path / "log.xlsx")))

    assert not any("Excel" in said(number) for number in (errno.ENOENT, errno.EACCES, errno.ENOSPC, errno.EISDIR))
    (tmp_path / "~$log.xlsx").touch()
    assert ("Close it in Excel" in said(errno.EACCES), "Excel" in said(errno.ENOSPC)) == (True, False)


@pytest.mark.parametrize("name", ["three.csv", "part-case.xlsx", "empty-style.xlsx"])
def test_rows_and_cells_are_counted_without_being_read(name):
    (sheet,) = open_book((FILES / name).read_bytes()).sheets
    assert sheet.size() == (4, 48)


def test_a_table_past_the_limit_is_refused_before_its_rows_are_read(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100)
    heading, row, *_ = (FILES / "three.csv").read_text().splitlines()
    with pytest.raises(SoilsheetError, match="more than 100 rows"):
        soilsheet.calculate("d1556", io.StringIO("\n".join([heading, *[row] * 70, '"', *[row] * 9, '"', *[row] * 70])))
