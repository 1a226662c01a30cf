"""Turn a filled .xlsm form into an .xlsx: the same workbook, with twins for calls and without VBA."""

import re
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import address
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import unpack
from soilsheet.workbook.expected import cells_of, expected_formulas, first_changed_formula
from soilsheet.workbook.filling.splice import SheetXml
from soilsheet.workbook.filling.template import Package, by_sheet, cell_values
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.macros import MACRO_TYPE, PLAIN_TYPE
from soilsheet.workbook.places import Where
from soilsheet.workbook.reading import read_pages


def macro_free(data: bytes) -> bytes:
    book = open_book(data)
    if not (form := form_of(book)):
        raise SoilsheetError("this is not a soilsheet form, so its formulas have no plain twins")
    parts = {name: content for name, content in unpack(data).items() if "vbaProject" not in name}
    xml = {sheet.name: SheetXml(parts[sheet.part]) for sheet in book.sheets}
    converted: dict[Where, Any] = {}
    for page in read_pages(form, book):
        if problem := next(
            (f for f in page.findings if f.code in ("form-damaged", "bad-value", "number-as-text")), None
        ):
            raise SoilsheetError(f"{problem.sheet}{f'!{problem.cell}' if problem.cell else ''}: {problem.message}")
        if changed := first_changed_formula(form, book, page.located):
            line, (name, position) = changed
            raise SoilsheetError(
                f"the formula of {line.name} in {name}!{address(position)} has been changed. Audit the workbook first"
            )
        fresh = cell_values(form, cells_of(form, page.located), page.as_drawn)
        for (name, position), expected in expected_formulas(form, page.located).items():
            xml[name].set_formula(position, expected.twin)
            converted[name, position] = fresh[name, position]
    for sheet in book.sheets:
        for position, cell in sheet.cells.items():
            if (
                re.search(r"\bSOIL_\w+\(", cell.formula or "", re.IGNORECASE)
                and (sheet.name, position) not in converted
            ):
                raise SoilsheetError(
                    f"{sheet.name}!{address(position)} calls a SOIL_ function outside the form's lines, and "
                    "would not work without the add-in. Replace it with its value"
                )
    for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
        parts[name] = re.sub(rb"<(?:\w+:)?(?:Default|Override|Relationship)\b[^>]*vbaProject[^>]*/>", b"", parts[name])
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(MACRO_TYPE, PLAIN_TYPE)
    values = by_sheet(converted)
    changed_sheets = [sheet for sheet in book.sheets if sheet.name in values]
    package = Package(parts, {sheet.part: (xml[sheet.name], values[sheet.name]) for sheet in changed_sheets})
    return package.render({sheet.part: values[sheet.name] for sheet in changed_sheets}, {})
