"""The validation record: every function beside its twin and its expected value."""

from datetime import date
from pathlib import Path
from typing import Any

from openpyxl.styles import Alignment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet import __version__
from soilsheet.errors import SoilsheetError
from soilsheet.excel.functions import all_functions
from soilsheet.excel.machine import Machine
from soilsheet.forms.working import figure
from soilsheet.intake.cells import Area
from soilsheet.report.sheets import new_book, new_sheet, put, put_row
from soilsheet.standards.equation import AnyEquation
from soilsheet.workbook.archive import parts_of
from soilsheet.workbook.filling.splice import SheetXml
from soilsheet.workbook.filling.template import Package
from soilsheet.workbook.formulas import Operand, literal, twin, udf_call
from soilsheet.workbook.macros import with_forwarders
from soilsheet.workbook.remaking import is_same_product
from soilsheet.workbook.saving import Remake, save_report

NOT_RUN = "NOT RUN"
_FIRST_ROW = 10
_RESULT = (3, 2)
_PART = "xl/worksheets/sheet1.xml"


def selftest_book(today: date) -> bytes:
    """No result is stored but NOT RUN, so it cannot show PASS until a spreadsheet has computed it."""
    functions = list(all_functions().values())
    book = new_book("self-test")
    sheet = new_sheet(book, "Self-test", (42, 36, 16, 16, 16, 9), landscape=False)
    cells = _Arguments(new_sheet(book, "Arguments", (42,)))
    last = _FIRST_ROW + len(functions) - 1
    put(sheet, 1, 1, "soilsheet self-test", "title")
    for row, (label, value) in enumerate(
        (("Result", None), ("Version", __version__), ("Date", f"{today}"), ("Functions", str(len(functions)))), 3
    ):
        put_row(sheet, row, (label, value), ("heading", "text"))
    put(
        sheet, *_RESULT, None, "title"
    ).value = f'=IF(COUNTIF(F{_FIRST_ROW}:F{last},"PASS")={len(functions)},"PASS","FAIL")'
    book.defined_names["result"] = DefinedName("result", attr_text="'Self-test'!$B$3")
    put(
        sheet,
        7,
        1,
        "A row passes if Python and the plain formula both give the expected value to one part in a million.",
        "remark",
    )
    put_row(
        sheet, _FIRST_ROW - 1, ("Function", "Arguments", "Python", "Plain formula", "Expected", "Result"), "heading"
    )
    for row, equation in enumerate(functions, _FIRST_ROW):
        assert equation.spec.example is not None
        arguments, expected = equation.spec.example
        operands = cells.place(equation, arguments)
        put_row(sheet, row, (equation.udf, ", ".join(map(figure, arguments)), None, None, expected, None))
        agree = [f"{c}{row}=E{row}" if isinstance(expected, str) else f"ABS({c}{row}/E{row}-1)<=0.000001" for c in "CD"]
        sheet.cell(row, 3, f"={udf_call(equation, operands)}")
        sheet.cell(row, 4, f"={twin(equation, operands)}")
        sheet.cell(row, 6, f'=IFERROR(IF(AND({",".join(agree)}),"PASS","FAIL"),"FAIL")')
        for column in range(3, 7):
            sheet.cell(row, column).alignment = Alignment("left", "top", wrap_text=True)
    put(sheet, last + 3, 1, "Run by, computer, signature and date: " + "_" * 70, "remark")
    sheet.print_title_rows = f"{_FIRST_ROW - 1}:{_FIRST_ROW - 1}"
    parts = with_forwarders(parts_of(book), functions)
    xml = SheetXml(parts[_PART])
    return Package(parts, {_PART: (xml, xml.formula_cells())}).render(
        {_PART: dict.fromkeys(xml.formula_cells(), NOT_RUN)}, {}
    )


class _Arguments:
    """Arguments go in cells, so that references and ranges are what is tested."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet, self.row = sheet, 1

    def place(self, equation: AnyEquation, arguments: tuple[Any, ...]) -> list[Operand]:
        put(self.sheet, self.row, 1, equation.udf, "heading")
        operands, column, height = [], 2, 1
        for parameter, value in zip(equation.parameters, arguments):
            if parameter.name == "units":
                operands.append(literal(value))
                continue
            rows = value if parameter.shape == "grid" else [[cell] for cell in parameter.cells(value)]
            area = Area(self.row, column, self.row + len(rows) - 1, column + len(rows[0]) - 1)
            for position, cell in zip(area.positions(), (cell for row in rows for cell in row)):
                put(self.sheet, *position, cell)
            operands.append(Operand(f"Arguments!{area}"))
            column, height = area.right + 1, max(height, len(rows))
        self.row += height
        return operands


def write(path: Path, force: bool = False) -> None:
    if path.suffix.lower() != ".xlsm":
        raise SoilsheetError(f"{path}: the self-test holds macros, so its name must end in .xlsm")
    save_report(path, selftest_book(date.today()), Remake("a self-test", is_same_product, force))


def run_in_excel(path: Path, machine: Machine) -> str:
    """Recalculate it in an Excel of its own and save it: PASS or FAIL."""
    import xlwings

    if not machine.addin.is_file():
        raise SoilsheetError(
            f"{path} was written but not run, because the add-in is not installed. Run: soilsheet addin install"
        )
    try:
        with xlwings.App(visible=False) as excel:
            # An Excel started by another program loads nothing from XLSTART.
            excel.api.Workbooks.Open(str(machine.addin))
            book = excel.books.open(str(path.resolve()))
            excel.api.CalculateFull()
            outcome = book.sheets[0].range(_RESULT).value
            book.save()
    except Exception as problem:  # COM errors share no base class
        raise SoilsheetError(
            f"{path} was written, but Excel did not run it ({problem}). Try: soilsheet addin doctor"
        ) from None
    return "PASS" if outcome == "PASS" else "FAIL"
