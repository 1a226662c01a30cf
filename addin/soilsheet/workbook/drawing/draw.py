"""Draw a blank form with openpyxl."""

from copy import copy
from itertools import groupby, pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Font, Protection
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.forms.lines import Computed, Input, Worded
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area, address, column_letters, quoted_sheet
from soilsheet.standards.acceptance import FAIL, HIGH, LOW, PASS
from soilsheet.standards.checks import CHECK
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.charts import draw_chart
from soilsheet.workbook.drawing.grid import Box
from soilsheet.workbook.drawing.layout import Layout, SheetLayout, lay_out
from soilsheet.workbook.drawing.measure import POINTS_PER_WIDTH
from soilsheet.workbook.drawing.validation import validation
from soilsheet.workbook.formulas import line_formula
from soilsheet.workbook.identity import properties_of
from soilsheet.workbook.places import Places, on_page, sheet_title

# Excel recalculates on opening a file that an older calculation engine wrote, and without the add-in that
# would replace an .xlsm's stored results with #NAME?.
_CURRENT_ENGINE = 191029
_ALARM = DifferentialStyle(font=Font(bold=True, color=styles.WHITE), fill=styles.solid(styles.RED))
_ALL_WELL = DifferentialStyle(font=Font(bold=True, color=styles.GREEN), fill=styles.solid(styles.PALE_GREEN))
_CAUTION = DifferentialStyle(fill=styles.solid(styles.AMBER))


def draw(form: Form, python: bool, pages: int = 1) -> Workbook:
    """With `python`, computed cells call the SOIL_ functions; otherwise they hold the twins."""
    layout, book = lay_out(form), styles.plain_workbook()
    painter = _Painter(layout, python)
    for page in range(pages):
        places = on_page(layout.places, page)
        for worksheet, sheet in layout.sheets.items():
            painter.paint(book.create_sheet(sheet_title(worksheet, page)), sheet, places)
        signed, working = (book[sheet_title(name, page)] for name in ("Test", "Working"))
        _mark_verdicts(signed, layout)
        _mark_failed_checks(working, layout.sheets["Working"])
        _keep_to_its_pages(signed, layout.sheets["Test"])
        if form.chart:
            draw_chart(book, layout, places)
        for name, (title, area) in places.items():
            # As when sheets are copied in Excel: the first page's names are the workbook's, the others' are local.
            names = book[title].defined_names if page else book.defined_names
            target = ":".join(dict.fromkeys(f"${column_letters(c)}${r}" for r, c in (area[:2], area[2:])))
            names[name] = DefinedName(name, attr_text=f"{quoted_sheet(title)}!{target}")
    book.properties.title, book.properties.creator = form.title, "soilsheet"
    for name, value in properties_of(form).items():
        book.custom_doc_props.append(StringProperty(name, value))  # type: ignore[attr-defined]
    if python:
        book.calculation.calcId, book.calculation.fullCalcOnLoad = _CURRENT_ENGINE, None
    return book


def fit_to_page_width(sheet: Worksheet, footer: str) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins = PageMargins(0.45, 0.45, 0.35, 0.48, 0.2, 0.28)
    sheet.print_options.horizontalCentered = True
    sheet.sheet_view.showGridLines = False
    assert sheet.oddFooter is not None
    for part, text in ((sheet.oddFooter.left, footer), (sheet.oddFooter.right, "Page &P of &N")):
        part.text, part.size, part.font, part.color = text, 9, "Arial,Regular", styles.GREY[2:]


def _keep_to_its_pages(sheet: Worksheet, layout: SheetLayout) -> None:
    sheet.print_area = str(Area(1, 1, len(layout.rows), len(layout.edges) - 1))
    sheet.print_title_rows = f"1:{layout.frozen}"
    # A fixed number of pages would overrule the breaks.
    sheet.page_setup.fitToHeight = 0 if layout.breaks else 1
    for row in layout.breaks:
        sheet.row_breaks.append(Break(id=row))


class _Painter:
    def __init__(self, layout: Layout, python: bool) -> None:
        self.layout, self.form, self.python = layout, layout.form, python
        # openpyxl looks each part of a style up afresh for every cell, which costs more than all the rest.
        self._styles: dict[tuple[styles.Look, str, bool], Any] = {}

    def paint(self, sheet: Worksheet, layout: SheetLayout, places: Places) -> None:
        for column, (left, right) in enumerate(pairwise(layout.edges), 1):
            sheet.column_dimensions[column_letters(column)].width = round((right - left) / POINTS_PER_WIDTH, 2)
        for number, row in enumerate(layout.rows, 1):
            if row.height:
                sheet.row_dimensions[number].height = row.fitted_height
            for box in row.boxes:
                self._box(sheet, number, layout.columns(box), box, places)
        typed = [line for line in self.form.inputs.values() if places[line.name].sheet == sheet.title]
        for _, group in groupby(typed, lambda line: line.group or line.name):
            first, *rest = group
            area = Area(*places[first.name].area[:2], *places[(rest or [first])[-1].name].area[2:])
            sheet.add_data_validation(validation(first, area, places))
        fit_to_page_width(sheet, f"soilsheet form {self.form.key}")
        sheet.page_setup.orientation = "landscape" if self.layout.on_its_side else "portrait"
        sheet.page_setup.paperSize = self.form.units.pick(9, 1)
        sheet.freeze_panes = f"A{layout.frozen + 1}"
        # One empty cell, so that printing the whole workbook gives the signed record alone.
        sheet.print_area = address((len(layout.rows) + 2, 1))
        start = min((at for line in typed if (at := places[line.name].area[:2])[0] > layout.frozen), default=(1, 1))
        sheet.sheet_view.selection[-1].activeCell = sheet.sheet_view.selection[-1].sqref = address(start)
        sheet.protection.sheet = True
        sheet.protection.formatRows = sheet.protection.formatColumns = False

    def _box(self, sheet: Worksheet, row: int, columns: tuple[int, int], box: Box, places: Places) -> None:
        first, last = columns
        line, look = box.line, box.look
        content: Any = int(box.text) if box.text.isdigit() else box.text or None
        if isinstance(line, Computed | Worded):
            content = "=" + line_formula(self.form, line, places, box.trial, self.python)
        number_format = box.number_format or (styles.number_format(line) if line else "General")
        key = (look, number_format, isinstance(line, Input))
        cell: Any = sheet.cell(row, first, content)
        if key not in self._styles:
            cell.font, cell.alignment, cell.number_format = look.font, look.alignment, number_format
            cell.protection = Protection(locked=not isinstance(line, Input))
            if look.fill:
                cell.fill = styles.solid(look.fill)
            if look.border:
                cell.border = look.border
            self._styles[key] = cell._style
        # A merged cell's border is drawn from the cells that it covers.
        for column in range(first, (last if look.border else first) + 1):
            sheet.cell(row, column)._style = copy(self._styles[key])  # type: ignore[union-attr]
        if last > first:
            sheet.merged_cells.ranges.add(CellRange(None, first, row, last, row))


def _mark(sheet: Worksheet, area: Area, condition: str, style: DifferentialStyle) -> None:
    sheet.conditional_formatting.add(str(area), Rule("expression", formula=[condition], dxf=style, stopIfTrue=True))


def _mark_failed_checks(sheet: Worksheet, layout: SheetLayout) -> None:
    failing = ",".join(f'A1="{word}"' for word in (CHECK, LOW, HIGH))
    _mark(sheet, Area(1, 1, len(layout.rows), len(layout.edges) - 1), f"OR({failing})", _ALARM)


def _mark_verdicts(sheet: Worksheet, layout: Layout) -> None:
    def cell(name: str, pin: str = "") -> str:
        row, column = layout.places[name].area[:2]
        return f"{pin}{column_letters(column)}{pin}{row}"

    status = layout.places["status"].area
    copied = f'{cell("copy_warning", "$")}<>""'
    _mark(sheet, status, f'OR({copied},LEFT({cell("status", "$")},10)="Impossible")', _ALARM)
    if "verdict" not in layout.places:
        return
    verdicts, own = layout.places["verdict"].area, cell("verdict")
    _mark(sheet, verdicts, copied, DifferentialStyle(numFmt=NumberFormat(300, ";;;")))
    _mark(sheet, verdicts, f'{own}="{PASS}"', _ALL_WELL)
    _mark(sheet, verdicts, f'{own}="{FAIL}"', _ALARM)
    begun = cell("verdict_brief" if layout.form.separate_tests else "status")
    none = DifferentialStyle(fill=_CAUTION.fill, numFmt=NumberFormat(301, ';;;"none"'))
    _mark(sheet, verdicts, f'AND({own}="",{begun}<>"",LEFT({begun},7)<>"Waiting")', none)
