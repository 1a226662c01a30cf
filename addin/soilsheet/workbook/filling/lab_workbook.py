"""A lab's own workbook, opened so that values can be written into it."""

import re
from datetime import date
from pathlib import Path
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import serial
from soilsheet.forms.kinds import Kind
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Book, is_date, is_percent
from soilsheet.intake.dates import DAYS_TO_1904
from soilsheet.intake.files import open_book, read_bytes, reading
from soilsheet.intake.formats.package import open_zip
from soilsheet.intake.formats.xlsx import number_formats
from soilsheet.intake.units import Unit, convert, known_unit
from soilsheet.workbook.archive import Parts, unpack
from soilsheet.workbook.filling.splice import SheetXml
from soilsheet.workbook.filling.template import FORMATS, Package, by_sheet
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.places import Where
from soilsheet.workbook.recalculation.calculator import Calculator


def open_template(path: Path) -> tuple[bytes, Book, Form | None]:
    with reading(path):
        data = read_bytes(path)
        book = open_book(data, path.name)
        if path.suffix.lower()[1:] not in FORMATS or not all(sheet.part for sheet in book.sheets):
            raise SoilsheetError("a template must be an .xlsx or .xlsm workbook. Save it as one")
        return data, book, form_of(book)


class LabWorkbook:
    """A workbook of someone else's, into which values are written. Its own formulas are then computed."""

    def __init__(self, path: Path) -> None:
        self.path, self.suffix = path, path.suffix.lower()[1:]
        self._data, self.book, self.own_form = open_template(path)
        with reading(path):
            self._parts = unpack(self._data)
            self._xml = {sheet.name: SheetXml(self._parts[sheet.part]) for sheet in self.book.sheets}
            self._formats = number_formats(open_zip(self._data))

    def number_format(self, where: Where) -> str:
        return self._formats[self._xml[where[0]].style(where[1])][0]

    def as_cell(self, value: Any, kind: Kind, unit: Unit | None, where: Where) -> Any:
        """In the cell's own unit, and as its format needs it."""
        if isinstance(value, date):
            is_shown = is_date(self.number_format(where))
            return serial(value) - DAYS_TO_1904 * self.book.from_1904 if is_shown else value.isoformat()
        if kind.unit == "%" and is_percent(self.number_format(where)):
            return value / 100
        return convert(value, known_unit(kind.unit), unit) if unit and kind.unit else value

    def prepare(self, cells: set[Where]) -> None:
        """`cells` are all that may be written. Those that are not written are left blank."""
        formulas = {(name, position) for name, sheet in self._xml.items() for position in sheet.formula_cells()}
        self._cells, self.computed = cells, formulas - cells
        with reading(self.path):
            self._calculator = Calculator(self.book) if self.computed else None
        self._part_of = {sheet.name: sheet.part for sheet in self.book.sheets}
        changing = by_sheet(dict.fromkeys(formulas | cells))
        self._package = Package(
            _without_stored_results(self._parts, recalculate=bool(self.computed)),
            {self._part_of[name]: (self._xml[name], set(positions)) for name, positions in changing.items()},
        )

    def with_results(self, written: dict[Where, Any]) -> dict[Where, Any]:
        if not self._calculator:
            return written
        self._calculator.set(dict.fromkeys(self._cells) | written)
        return written | self._calculator.results(self.computed)

    def render(self, values: dict[Where, Any]) -> bytes:
        return self._package.render({self._part_of[sheet]: cells for sheet, cells in by_sheet(values).items()}, {})


def _without_stored_results(parts: Parts, recalculate: bool) -> Parts:
    cleaned = {
        name: re.sub(rb"<((?:\w+:)?(?:num|str)Cache)>.*?</\1>", b"", xml, flags=re.DOTALL)
        if "/charts/" in name
        else xml
        for name, xml in parts.items()
    }
    if recalculate and "xl/workbook.xml" in parts:
        bare = re.sub(rb"""\s(fullCalcOnLoad|calcMode)=["']\w*["']""", b"", parts["xl/workbook.xml"])
        cleaned["xl/workbook.xml"] = re.sub(rb"<((?:\w+:)?calcPr)\b", rb'<\1 fullCalcOnLoad="1"', bare)
    return cleaned
