"""Draw a blank form with openpyxl."""

from collections.abc import Callable
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.forms.model import Computed, Form, Input, Line
from soilsheet.forms.working import figure, pretty_unit
from soilsheet.intake.cells import Area, address, column_letters, quoted_sheet
from soilsheet.standards.acceptance import FAIL, HIGH, LOW
from soilsheet.standards.checks import CHECK
from soilsheet.workbook.drawing import styles
from soilsheet.workbook.drawing.charts import draw_chart
from soilsheet.workbook.drawing.layout import TITLE_ROWS, Band, Columns, Layout, header_label, lay_out
from soilsheet.workbook.formulas import line_formula, position_of
from soilsheet.workbook.identity import properties_of, sheet_title

# Excel recalculates on opening a file that an older calculation engine wrote, and without the add-in that
# would replace an .xlsm's stored results with #NAME?.
_CURRENT_ENGINE = 191029


def draw(form: Form, python: bool, pages: int = 1) -> Workbook:
    """With `python`, computed cells call the SOIL_ functions; otherwise they hold the twins."""
    layout = lay_out(form)
    book = Workbook()
    book.remove(book.worksheets[0])
    for page in range(pages):
        sheet = book.create_sheet(sheet_title(page))
        _Page(sheet, layout, python).draw()
        # As when a sheet is copied in Excel: the first page's names are the workbook's, the others' are local.
        names = sheet.defined_names if page else book.defined_names
        for name, area in layout.places.items():
            target = ":".join(dict.fromkeys(f"${column_letters(c)}${r}" for r, c in (area[:2], area[2:])))
            names[name] = DefinedName(name, attr_text=f"{quoted_sheet(sheet.title)}!{target}")
    book.properties.title, book.properties.creator = form.title, "soilsheet"
    for name, value in properties_of(form).items():
        book.custom_doc_props.append(StringProperty(name, value))  # type: ignore[attr-defined]
    if python:
        book.calculation.calcId, book.calculation.fullCalcOnLoad = _CURRENT_ENGINE, None
    return book


def fit_to_page_width(sheet: Worksheet, footer: str) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins = PageMargins(0.5, 0.5, 0.4, 0.55, 0.2, 0.3)
    sheet.print_options.horizontalCentered = True
    sheet.sheet_view.showGridLines = False
    assert sheet.oddFooter is not None
    for part, text in ((sheet.oddFooter.left, footer), (sheet.oddFooter.right, "Page &P of &N")):
        part.text, part.size, part.font = text, 8, "Arial,Regular"


class _Page:
    def __init__(self, sheet: Worksheet, layout: Layout, python: bool) -> None:
        self.sheet, self.layout, self.python = sheet, layout, python
        self.form, self.grid = layout.form, layout.grid
        self.row = 0

    def draw(self) -> None:
        sheet, layout = self.sheet, self.layout
        for column, width in enumerate(self.grid.widths, 1):
            sheet.column_dimensions[column_letters(column)].width = width
        for row, band in enumerate(layout.bands, 1):
            self.row = row
            sheet.row_dimensions[row].height = band.height
            painter: Callable[[Band], None] = getattr(self, f"_{band.role}")
            painter(band)
        for line in self.form.inputs.values():
            sheet.add_data_validation(_validation(line, layout.places[line.name]))
        self._mark_failures()
        if self.form.chart:
            draw_chart(sheet, layout, self.form.chart)
        fit_to_page_width(sheet, f"soilsheet form {self.form.key}")
        sheet.page_setup.orientation = "portrait"
        sheet.page_setup.paperSize = self.form.units.pick(9, 1)
        sheet.print_area = str(Area(1, 1, layout.last_printed_row, self.grid.last))
        sheet.print_title_rows = f"1:{TITLE_ROWS}"
        for row in layout.breaks:
            sheet.row_breaks.append(Break(id=row))
        first = address(position_of(layout.places, self.form.header[0].name, 0))
        sheet.sheet_view.selection[0].activeCell = sheet.sheet_view.selection[0].sqref = first
        sheet.protection.sheet = True
        sheet.protection.formatRows = sheet.protection.formatColumns = False

    def put(
        self,
        columns: Columns | int,
        value: Any,
        font: Font = styles.PLAIN,
        alignment: Alignment = styles.LEFT,
        border: Border | None = None,
        fill: PatternFill | None = None,
    ) -> Any:
        first, last = (columns, columns) if isinstance(columns, int) else columns
        cell = self.sheet.cell(self.row, first, value or None)
        cell.font, cell.alignment = font, alignment
        if fill:
            cell.fill = fill
        for column in range(first, last + 1) if border else ():
            self.sheet.cell(self.row, column).border = border  # type: ignore[assignment]
        if last > first:
            # merge_cells would work out each covered cell's border again, which costs more than all the rest.
            self.sheet.merged_cells.ranges.add(CellRange(None, first, self.row, last, self.row))
        return cell

    def _title(self, band: Band) -> None:
        self.put((1, self.grid.last), self.form.title, styles.font(14, bold=True))

    def _edition(self, band: Band) -> None:
        standard = self.form.standard
        edition = f"{standard.edition} ({standard.caution})" if standard.caution else standard.edition
        self.put(
            (1, self.grid.how[1]),
            f"{edition}  ·  {self.form.units.pick('SI', 'US')} units",
            styles.BOLD,
            styles.LEFT_FITTED,
        )
        # Repeated at the top of every page, so that a loose page can be traced to its test.
        ids = [line.name for line in self.form.header if line.name in ("test_id", "sheet_id")]
        cells = '&" "&'.join(address(position_of(self.layout.places, name, 0)) for name in ids)
        self.put((self.grid.unit, self.grid.last), f"=TRIM({cells})", styles.BOLD, styles.RIGHT_FITTED)

    def _legend(self, band: Band) -> None:
        self.put((1, self.grid.last), band.text, styles.font(8, italic=True, color="FF404040"))

    def _header(self, band: Band) -> None:
        for line, (label, _) in zip(band.lines, self.grid.header):
            self.put(label, header_label(line), alignment=styles.INDENTED)
            self._value(line, 0, styles.LEFT if line.wide else styles.LEFT_FITTED)

    def _section(self, band: Band) -> None:
        self.put(
            (1, self.grid.unit if band.numbered else self.grid.last), band.text, styles.BOLD, fill=styles.SECTION_FILL
        )
        for trial, column in enumerate(range(self.grid.unit + 1, self.grid.last + 1) if band.numbered else (), 1):
            heading = f"{self.form.trial_word} {trial}" if trial <= self.form.trials else ""
            self.put(column, heading, styles.BOLD, styles.CENTRE_FITTED, fill=styles.SECTION_FILL)

    def _line(self, band: Band) -> None:
        grid, first = self.grid, band.lines[0]
        font = styles.BOLD if isinstance(first, Computed) and first.key else styles.PLAIN
        number = self.layout.numbers.get(first.name, "")
        self.put(1, int(number) if number.isdigit() else number, styles.QUIET, styles.CENTRE_FITTED, styles.RULE)
        self.put(grid.label, first.label, font, border=styles.RULE)
        if first.name in self.layout.ends:
            self._value(first, 0, styles.RIGHT_FITTED)
            return
        self.put(grid.symbol, first.symbol, styles.font(italic=True), styles.CENTRE_FITTED, styles.RULE)
        self.put(grid.how, self.layout.how(first), styles.QUIET, border=styles.RULE)
        self.put(grid.unit, pretty_unit(first.kind.unit), styles.PLAIN, styles.CENTRE_FITTED, styles.RULE)
        for line in band.lines:
            for trial in range(self.form.trials if line.per_trial else 1):
                self._value(line, trial, styles.CENTRE if line.wide else None)

    def _heads(self, band: Band) -> None:
        for column, line in enumerate(band.lines, 2):
            self.put(column, f"{line.label}\n{pretty_unit(line.kind.unit)}".strip(), styles.PLAIN, styles.CENTRE)

    def _trial(self, band: Band) -> None:
        self.put(1, int(band.text), styles.QUIET, styles.CENTRE)
        for line in band.lines:
            self._value(line, int(band.text) - 1, styles.CENTRE_FITTED)

    def _space(self, band: Band) -> None:
        """Room for the chart, or a gap."""

    def _signing_places(self) -> tuple[Columns, Columns]:
        return (2, self.grid.label[1]), (self.grid.how[0], min(self.grid.unit, self.grid.last))

    def _sign(self, band: Band) -> None:
        for columns in self._signing_places():
            self.put(columns, "", border=styles.SIGNING_LINE)

    def _signed(self, band: Band) -> None:
        for columns, who in zip(self._signing_places(), ("Tested by", "Checked by")):
            self.put(columns, f"{who}: signature and date", styles.QUIET)

    def _value(self, line: Line, trial: int, alignment: Alignment | None) -> None:
        column = position_of(self.layout.places, line.name, trial)[1]
        columns = (column, self.layout.ends.get(line.name, column))
        alignment = alignment or (styles.RIGHT_FITTED if line.kind.type == "number" else styles.CENTRE_FITTED)
        if isinstance(line, Computed):
            formula = "=" + line_formula(self.form, line, self.layout.places, trial, self.python)
            font = styles.BOLD if line.key else styles.QUIET if line.wide and line.per_trial else styles.PLAIN
            verdict = line.name == "verdict"
            cell = self.put(
                columns,
                formula,
                styles.font(11, bold=True) if verdict else font,
                alignment,
                styles.VERDICT_BOX if verdict else styles.RULE,
            )
        else:
            cell = self.put(columns, None, styles.TYPED, alignment, styles.INPUT_BOX, styles.INPUT_FILL)
            for merged in range(columns[0], columns[1] + 1):
                self.sheet.cell(self.row, merged).protection = Protection(locked=False)
        cell.number_format = styles.number_format(line)

    def _mark_failures(self) -> None:
        area = Area(TITLE_ROWS + 1, self.grid.unit + 1, self.layout.last_printed_row, self.grid.last)
        failing = ",".join(f'{address(area[:2])}="{word}"' for word in (CHECK, FAIL, LOW, HIGH))
        rule = FormulaRule(formula=[f"OR({failing})"], font=styles.REVERSED, fill=styles.BLACK)  # type: ignore[no-untyped-call]
        self.sheet.conditional_formatting.add(str(area), rule)


def _validation(line: Input, area: Area) -> DataValidation:
    kind = line.kind
    rule = DataValidation(
        allow_blank=True, showInputMessage=True, showErrorMessage=kind.type != "text", sqref=str(area)
    )
    wanted = "Any text"
    if kind.choices:
        rule.type, rule.formula1 = "list", '"' + ",".join(map(figure, kind.choices)) + '"'
        wanted = "Choose from the list" + (", or type another" if kind.type == "text" else "")
    elif kind.type == "date":
        rule.type, rule.operator, rule.formula1, wanted = "date", "greaterThan", "10000", "A date"
    elif kind.type == "number":
        rule.type, rule.formula1 = "decimal", f"{-1e6 if kind.low is None else kind.low:.10g}"
        rule.operator, rule.formula2 = (
            ("greaterThanOrEqual", None) if kind.high is None else ("between", f"{kind.high:g}")
        )
        wanted = f"A number {pretty_unit(kind.limits or 'in ' + kind.unit)}" + (
            ", without the % sign" if kind.unit == "%" else ""
        )
    rule.promptTitle, rule.errorTitle = line.column[:32], "Check this reading"
    rule.prompt = f"{line.label}. {wanted}." + (f" ({line.hint})" if line.hint else "")
    rule.error = f"{line.label}: {wanted[0].lower()}{wanted[1:]}."
    return rule
