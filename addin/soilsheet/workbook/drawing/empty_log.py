"""An empty log: the columns that a form takes, with their units, and the everyday ones first."""

import csv
import io
from dataclasses import replace

from soilsheet.errors import SoilsheetError
from soilsheet.forms.lines import Input
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area, column_letters
from soilsheet.workbook.archive import saved
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.measure import POINTS_PER_WIDTH, room_for
from soilsheet.workbook.drawing.numbering import numbering_of
from soilsheet.workbook.drawing.validation import validation

_FIRST = ("test_id", "date", "project", "location", "station", "lift", "soil")
_LAST = ("retest_of", "remarks")
_ROWS_PREPARED = 2000


def log_columns(form: Form) -> tuple[list[Input], list[Input]]:
    """The everyday columns, and the rest. A table of curves and further weighings can be added by name."""
    sections = numbering_of(form).sections["Test"]
    tabled = {name for column in form.curves.columns.values() for name in column} if form.curves else set()
    on_the_page = (line for section in sections for line in section.lines if line.name not in tabled)
    readings = [line.name for line in on_the_page if isinstance(line, Input) and not line.seldom]
    limits = [name for name in form.curves.columns if not form.inputs[name].seldom] if form.curves else []
    names = [*["sheet_id"] * bool(form.trials), *_FIRST, *readings, *limits, *_LAST]
    if form.trials and not form.separate_tests:
        names.remove("test_id")
    everyday = [line for name in dict.fromkeys(names) if isinstance(line := form.lines.get(name), Input)]
    rest = (line for line in form.inputs.values() if line not in everyday and line.name not in tabled)
    return everyday, [line for line in rest if not line.group.startswith("further_")]


def _heading(line: Input) -> str:
    return f"{line.column} ({line.kind.unit})" if line.kind.unit else line.column


def empty_log(form: Form, suffix: str) -> bytes:
    everyday, rest = log_columns(form)
    if suffix in ("csv", "tsv"):
        text = io.StringIO()
        csv.writer(text, delimiter="," if suffix == "csv" else "\t").writerow(map(_heading, (*everyday, *rest)))
        return text.getvalue().encode("utf-8-sig")
    if suffix != "xlsx":
        raise SoilsheetError(f"an empty log is saved as .csv, .tsv or .xlsx, not .{suffix}")
    book = styles.plain_workbook()
    sheet = book.create_sheet("Log")
    sheet.freeze_panes, sheet.row_dimensions[1].height = "B2", 27
    sheet.sheet_properties.outlinePr.summaryRight = False
    for column, line in enumerate((*everyday, *rest), 1):
        cell, look = sheet.cell(1, column, _heading(line)), replace(styles.COLUMN_HEAD, size=9)
        cell.font, cell.fill, cell.alignment, cell.border = (
            look.font,
            styles.solid(look.fill),
            look.alignment,
            styles.UNDERLINED,
        )
        dimension = sheet.column_dimensions[column_letters(column)]
        dimension.width = max(24 if line.wide else 11, room_for(line.column, 9.8) / POINTS_PER_WIDTH + 1)
        dimension.number_format = styles.number_format(line)
        # The rest are folded away behind the + above the last everyday column.
        dimension.outlineLevel, dimension.hidden = (1, True) if line in rest else (0, False)
        dimension.collapsed = line is everyday[-1]
        sheet.add_data_validation(validation(line, Area(2, column, _ROWS_PREPARED, column)))
    return saved(book)
