"""Read .xlsx and .xlsm: values, formulas and formats in one pass. A test holds this equal to openpyxl."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property, lru_cache, partial
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import BUILTIN_FORMATS

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits
from soilsheet.intake.cells import (
    Area,
    Book,
    Cell,
    DefinedName,
    Row,
    Sheet,
    address,
    column_number,
    is_date,
    parse_area,
)
from soilsheet.intake.formats.package import DAMAGED, local, parse_xml, related, relationships
from soilsheet.standards.equation import CellError

_CHUNK = limits.MEGABYTE // 4
_SHEET_DATA = re.compile(rb"<(\w+:|)sheetData\b[^>]*>")
_ROOT = re.compile(rb"<((?:\w+:)?worksheet)\b[^>]*>")
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z0-9:]+)""")
_ROW_START, _FOOT, _ROWS_REMEMBERED = b'<row r="', b"</worksheet>", 4000
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|[Ff]{3}[EeFf])_")


def read_xlsx(archive: zipfile.ZipFile) -> Book:
    part = related(archive, "", "officeDocument")
    if part is None or not part.endswith(".xml") or local(_workbook(archive.read(part))[0]) != "workbook":
        kind = "an .xlsb workbook" if part and part.endswith(".bin") else "a zip file but not a workbook"
        raise SoilsheetError(f"it is {kind}. Save the data as .xlsx")
    _, listed, names, calculation, from_1904 = _workbook(archive.read(part))
    custom = related(archive, "", "custom-properties")
    properties = _properties(archive.read(custom)) if custom else {}
    is_ours = "soilsheet.form" in properties
    # XlsxWriter stores 0 for every formula, and asks Excel to compute them all on opening.
    has_placeholders = not is_ours and calculation.get("fullCalcOnLoad") in ("1", "true")
    reader = _Reader(archive, part, from_1904, one_of_many=is_ours, zeros_are_placeholders=has_placeholders)
    links = relationships(archive, part)
    sheets = [
        Sheet(
            name, partial(reader.rows, links[link][1]), partial(reader.merged, links[link][1]), hidden, links[link][1]
        )
        for name, link, hidden in listed
        # Some programs list a sheet that has no part, and Excel opens the rest.
        if link and links[link][0] == "worksheet"
    ]
    return Book(sheets, names, properties, calculation.get("calcMode") == "manual", from_1904)


def number_formats(archive: zipfile.ZipFile) -> list[tuple[str, bool]]:
    """For each cell style: its number format, and whether that shows a date."""
    part = related(archive, related(archive, "", "officeDocument") or "", "styles")
    return (_formats(archive.read(part)) if part else None) or [("General", False)]


# A folder of forms shares these parts byte for byte, so each is parsed once.
@lru_cache(64)
def _workbook(xml: bytes) -> tuple[str, list[tuple[str, str, bool]], tuple[DefinedName, ...], dict[str, str], bool]:
    root = parse_xml(xml)
    sheets = [
        (s.attrib["name"], _link(s), s.get("state", "visible") != "visible")
        for s in root.iterfind("{*}sheets/{*}sheet")
    ]
    names = tuple(
        DefinedName(n.attrib["name"], sheets[int(scope)][0] if (scope := n.get("localSheetId")) else None, n.text or "")
        for n in root.iterfind("{*}definedNames/{*}definedName")
    )
    calculation = {key: value for calc in root.iterfind("{*}calcPr") for key, value in calc.items()}
    from_1904 = any(options.get("date1904") in ("1", "true") for options in root.iterfind("{*}workbookPr"))
    return root.tag, sheets, names, calculation, from_1904


def _link(sheet: Element) -> str:
    return next((value for key, value in sheet.items() if key.endswith("}id")), "")


@lru_cache(64)
def _properties(xml: bytes) -> dict[str, str]:
    return {item.get("name", ""): "".join(item.itertext()).strip() for item in parse_xml(xml)}


@lru_cache(64)
def _formats(xml: bytes) -> list[tuple[str, bool]]:
    root = parse_xml(xml)
    own = {int(f.attrib["numFmtId"]): f.attrib["formatCode"] for f in root.iterfind("{*}numFmts/{*}numFmt")}
    codes = dict(BUILTIN_FORMATS) | own
    used = [codes.get(int(xf.get("numFmtId", 0)), "General") for xf in root.iterfind("{*}cellXfs/{*}xf")]
    return [(code, is_date(code)) for code in used]


@lru_cache(4)
def _shared_strings(xml: bytes) -> list[str]:
    return [_rich_text(item) for item in parse_xml(xml)]


def _rich_text(item: Element) -> str:
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "")
    return _unescaped("".join(run.text or "" for run in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


@lru_cache(16)
def _rows_seen(formats: tuple[tuple[str, bool], ...], strings: tuple[str, ...], epoch: datetime) -> dict[bytes, Row]:
    """Rows by their XML, which means the same in every workbook that has these."""
    return {}


class _Reader:
    """`one_of_many`: it is a form, and so most of its rows are those of the last one read."""

    def __init__(
        self,
        archive: zipfile.ZipFile,
        workbook_part: str,
        from_1904: bool,
        one_of_many: bool,
        zeros_are_placeholders: bool,
    ) -> None:
        self.archive, self.one_of_many = archive, one_of_many
        self.workbook_part = workbook_part
        self.epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        self.formats = number_formats(archive)
        self.merges: dict[str, list[Area]] = {}
        self.zeros_are_placeholders = zeros_are_placeholders

    @cached_property
    def strings(self) -> list[str]:
        part = related(self.archive, self.workbook_part, "sharedStrings")
        return _shared_strings(self.archive.read(part)) if part else []

    def merged(self, part: str) -> list[Area]:
        if part not in self.merges:
            for _ in self._blocks(part):
                pass
        return self.merges[part]

    def _blocks(self, part: str) -> Iterator[bytes]:
        """The sheet as small documents of whole rows. Rows that are only formatted are never parsed."""
        with self.archive.open(part) as stream:
            pending = stream.read(_CHUNK)
            while not (opening := _SHEET_DATA.search(pending)):
                if not (more := stream.read(len(pending))):
                    raise SoilsheetError(DAMAGED)
                pending += more
            if not (root := _ROOT.search(pending)):
                raise SoilsheetError(DAMAGED)
            head, foot = pending[: root.end()], b"</" + root[1] + b">"
            cell_end, row_end, data_end = (b"</" + opening[1] + tag for tag in (b"c>", b"row>", b"sheetData>"))
            row_start = b"<" + opening[1] + b"row"
            pending = pending[opening.end() :]
            finished = opening[0].endswith(b"/>")
            while not finished:
                more = stream.read(max(_CHUNK, len(pending) // 2))
                finished = not more
                if finished and data_end not in pending:
                    raise SoilsheetError(DAMAGED)
                # Everything after the rows is short, and stays pending until the end.
                cut = pending.find(data_end) if finished else _last_row(pending, row_start)
                last_cell = pending.rfind(cell_end, 0, cut)
                if last_cell >= 0:
                    yield head + pending[: pending.index(row_end, last_cell) + len(row_end)] + foot
                pending = pending[cut:] + more
            pending += stream.read()
        self.merges[part] = [area for ref in _MERGE.findall(pending) if (area := parse_area(ref.decode()))]

    def rows(self, part: str) -> Iterator[Row]:
        shared: dict[str, Translator] = {}
        number = 0
        for block in self._blocks(part):
            for number, cells in self._remembered(block) or self._parsed(block, number, shared):  # noqa: B020
                if cells:
                    yield number, cells

    def _parsed(self, block: bytes, number: int, shared: dict[str, Translator]) -> Iterator[Row]:
        for row in parse_xml(block):
            number = int(row.get("r") or number + 1)
            cells = {}
            column = 0
            for element in row:
                reference = element.get("r")
                column = column_number(reference.rstrip("0123456789")) if reference else column + 1
                if len(element) and (cell := self._cell(element, (number, column), shared)):
                    cells[column] = cell
            yield number, cells

    def _remembered(self, block: bytes) -> list[Row] | None:
        """Parse only the rows that are new. None where a row's meaning could depend on the others."""
        if not self.one_of_many or b"shared" in block or b"<!" in block:
            return None
        head, *rows = block.removesuffix(_FOOT).split(_ROW_START)
        if not rows or block.count(b"<row") != len(rows):
            return None
        seen = _rows_seen(tuple(self.formats), tuple(self.strings), self.epoch)
        found = {row: seen.get(row) for row in rows}
        new = [row for row, parsed in found.items() if parsed is None]
        fresh = dict(zip(new, self._parsed(_ROW_START.join([head, *new]) + _FOOT, 0, {}), strict=True))
        if len(seen) > _ROWS_REMEMBERED:
            seen.clear()
        seen.update(fresh)
        return [(number, cells.copy()) for number, cells in (found[row] or fresh[row] for row in rows)]

    def _cell(self, element: Element, position: tuple[int, int], shared: dict[str, Translator]) -> Cell | None:
        kind = element.get("t")
        text = formula = None
        for child in element:
            tag = child.tag[-1]
            if tag == "v":
                text = child.text or ("" if kind == "str" else None)
            elif tag == "s":
                text = _rich_text(child)
            elif tag == "f":
                formula = child.text or ""
                if child.get("t") == "shared":
                    if formula:
                        shared[child.attrib["si"]] = Translator(f"={formula}", address(position))
                    else:
                        formula = shared[child.attrib["si"]].translate_formula(address(position))[1:]
        style = int(element.get("s", 0))
        number_format, shows_date = self.formats[style if style < len(self.formats) else 0]
        is_a_placeholder = text == "0" and formula is not None and kind != "b" and self.zeros_are_placeholders
        value = None if text is None or is_a_placeholder else self._value(text, kind, shows_date)
        return None if formula is None and value in (None, "") else Cell(value, formula, number_format)

    def _value(self, text: str, kind: str | None, shows_date: bool) -> object:
        if kind is None or kind == "n":
            number = float(text)
            return self.epoch + timedelta(seconds=round(number * 86400)) if shows_date and 0 < number < 1e6 else number
        if kind == "s":
            return self.strings[int(text)]
        if kind == "e":
            return CellError(text)
        if kind == "b":
            return text == "1"
        if kind == "d":
            return datetime.fromisoformat(text)
        return _unescaped(text) if kind == "str" else text


def _last_row(xml: bytes, row_start: bytes) -> int:
    """Where the last row that has begun starts; rowBreaks, further on, is not a row."""
    return max(xml.rfind(row_start + b" "), xml.rfind(row_start + b">"), 0)
