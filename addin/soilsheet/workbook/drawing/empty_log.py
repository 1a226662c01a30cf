"""An empty log: the columns that a form takes, with their units."""

import csv
import io

from openpyxl import Workbook

from soilsheet.errors import SoilsheetError
from soilsheet.forms.model import Form
from soilsheet.intake.cells import column_letters
from soilsheet.workbook.archive import pack, parts_of
from soilsheet.workbook.drawing import styles


def empty_log(form: Form, suffix: str) -> bytes:
    lines = sorted(form.inputs.values(), key=lambda line: line.name not in ("sheet_id", "test_id"))
    headings = [f"{line.column} ({line.kind.unit})" if line.kind.unit else line.column for line in lines]
    if suffix in ("csv", "tsv"):
        text = io.StringIO()
        csv.writer(text, delimiter="," if suffix == "csv" else "\t").writerow(headings)
        return text.getvalue().encode("utf-8-sig")
    if suffix != "xlsx":
        raise SoilsheetError(f"an empty log is saved as .csv, .tsv or .xlsx, not .{suffix}")
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Log", "C2"
    for column, (line, heading) in enumerate(zip(lines, headings), 1):
        cell = sheet.cell(1, column, heading)
        cell.font, cell.fill = styles.BOLD, styles.SECTION_FILL
        dimension = sheet.column_dimensions[column_letters(column)]
        dimension.width, dimension.number_format = max(12, len(heading) + 2), styles.number_format(line)
    return pack(parts_of(book))
