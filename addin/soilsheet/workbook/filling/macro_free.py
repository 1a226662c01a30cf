"""Turn a filled .xlsm form into an .xlsx: the same workbook, with twins for calls and without VBA."""

import re

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import address
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import unpack
from soilsheet.workbook.filling.splice import SheetXml
from soilsheet.workbook.filling.template import Package, cell_values
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.macros import MACRO_TYPE, PLAIN_TYPE
from soilsheet.workbook.reading import cells_of, expected_formulas, first_changed_formula, read_pages


def macro_free(data: bytes) -> bytes:
    book = open_book(data)
    if not (form := form_of(book)):
        raise SoilsheetError("this is not a soilsheet form, so its formulas have no plain twins")
    parts = {name: content for name, content in unpack(data).items() if "vbaProject" not in name}
    sheets, values, converted = {}, {}, set()
    for page in read_pages(form, book):
        if problem := next(
            (f for f in page.findings if f.code in ("form-damaged", "bad-value", "number-as-text")), None
        ):
            raise SoilsheetError(f"{problem.cell or page.sheet.name}: {problem.message}")
        if changed := first_changed_formula(form, page.sheet, page.located):
            line, position = changed
            raise SoilsheetError(
                f"the formula of {line.name} in {address(position)} has been changed. Audit the workbook first"
            )
        xml, expected = SheetXml(parts[page.sheet.part]), expected_formulas(form, page.located)
        for position, (_, _, twin, _) in expected.items():
            xml.set_formula(position, twin)
            converted.add((page.sheet.name, position))
        sheets[page.sheet.part] = (xml, expected.keys())
        fresh = cell_values(form, cells_of(form, page.located), page.values)
        values[page.sheet.part] = {position: fresh[position] for position in expected}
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
    return Package(parts, sheets).render(values, {})
