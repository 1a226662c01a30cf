"""The validation record: every function beside its twin and its expected value."""

import sys
from datetime import date
from pathlib import Path
from typing import Any

from openpyxl.styles import Alignment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet import __version__
from soilsheet.errors import SoilsheetError
from soilsheet.excel.doctor import Problem, diagnose
from soilsheet.excel.functions import all_functions
from soilsheet.excel.machine import this_machine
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
NOT_SHOWN = (
    "Run from a command window, Excel allows every macro and is handed the add-in. That does not show that Excel loads "
    "the add-in and its ribbon, or lets a form's macros run, when you open it. Self-test on the ribbon does."
)
_FIRST_ROW = 11
_RESULT = (3, 2)
_PART = "xl/worksheets/sheet1.xml"
_BLANK, _ERROR = "a blank", "an error"
# Arguments in braces are put in cells.
_ODD_CALLS: tuple[tuple[str, str, float | str], ...] = (
    ("A blank reading", "SOIL_D1556_HOLE_VOLUME(4212,{blank},1.25)", _BLANK),
    ("A blank that may be none", "SOIL_NET_MASS(24,{blank})", 24),
    ("A blank in a range", "SOIL_MEAN({gap})", 2),
    ("An omitted range", "SOIL_D4564_SLOPE({densities},{masses})", 40),
    ("An error passes through", "SOIL_NET_MASS(24,{error})", _ERROR),
    ("Text for a number", 'SOIL_NET_MASS("heavy",2)', _ERROR),
    ("Impossible readings", "SOIL_NET_MASS(2,24)", _ERROR),
)
_ODD_ARGUMENTS: dict[str, list[list[Any]]] = {
    "blank": [[None]],
    "error": [["=1/0"]],
    "gap": [[1, None, 3]],
    "densities": [[90], [100]],
    "masses": [[2.4, 2.6], [2.7, 2.8]],
}


def selftest_book(today: date, problems: list[Problem] | None = None) -> bytes:
    """No result is stored but NOT RUN, so it cannot show PASS until a spreadsheet has computed it."""
    functions = list(all_functions().values())
    book = new_book("self-test")
    sheet = new_sheet(book, "Self-test", (42, 36, 16, 16, 16, 9), landscape=False)
    cells = _Arguments(new_sheet(book, "Arguments", (42,)))
    last = _FIRST_ROW + len(functions) + len(_ODD_CALLS) - 1
    put(sheet, 1, 1, "soilsheet self-test", "title")
    found = " ".join(p.what for p in problems or ()) or ("Not run: not Windows" if problems is None else "No fault")
    facts = {"Result": None, "Version": __version__, "Date": f"{today}", "Functions": str(len(functions))}
    for row, (label, value) in enumerate((facts | {"Doctor": found, "Not shown": NOT_SHOWN}).items(), 3):
        put_row(sheet, row, (label, value), ("heading", "text"))
        sheet.merge_cells(None, row, 2, row, 6)
        sheet.row_dimensions[row].height = max(20, 13 * (len(value or "") // 100 + 1) + 4)
    result = f'=IF(COUNTIF(F{_FIRST_ROW}:F{last},"PASS")={last - _FIRST_ROW + 1},"PASS","FAIL")'
    put(sheet, *_RESULT, None, "title").value = result
    book.defined_names["result"] = DefinedName("result", attr_text="'Self-test'!$B$3")
    rule = "A row passes if Python and the plain formula both give the expected value to one part in a million."
    put(sheet, _FIRST_ROW - 2, 1, rule, "remark")
    headings = ("Function", "Arguments", "Python", "Plain formula", "Expected", "Result")
    put_row(sheet, _FIRST_ROW - 1, headings, "heading")
    for row, equation in enumerate(functions, _FIRST_ROW):
        assert equation.spec.example is not None
        arguments, expected = equation.spec.example
        operands = cells.place(equation, arguments)
        said = (equation.udf, ", ".join(map(figure, arguments)))
        _row(sheet, row, said, expected, udf_call(equation, operands), twin(equation, operands))
    places = {name: cells.place_odd(name, rows) for name, rows in _ODD_ARGUMENTS.items()}
    for row, (label, template, answer) in enumerate(_ODD_CALLS, _FIRST_ROW + len(functions)):
        call = template.format(**places)
        _row(sheet, row, (label, template), answer, f'IFERROR(IF({call}="","{_BLANK}",{call}),"{_ERROR}")')
    put(sheet, last + 3, 1, "Run by, computer, signature and date: " + "_" * 70, "remark")
    sheet.print_title_rows = f"{_FIRST_ROW - 1}:{_FIRST_ROW - 1}"
    parts = with_forwarders(parts_of(book), functions)
    xml = SheetXml(parts[_PART])
    return Package(parts, {_PART: (xml, xml.formula_cells())}).render(
        {_PART: dict.fromkeys(xml.formula_cells(), NOT_RUN)}, {}
    )


def _row(sheet: Worksheet, row: int, said: tuple[str, str], expected: float | str, *formulas: str) -> None:
    put_row(sheet, row, (*said, None, None, expected, None))
    agree = []
    for column, formula in zip("CD", formulas):
        sheet[f"{column}{row}"] = f"={formula}"
        agree.append(f"{column}{row}=E{row}" if isinstance(expected, str) else f"ABS({column}{row}/E{row}-1)<=0.000001")
    sheet[f"F{row}"] = f'=IFERROR(IF(AND({",".join(agree)}),"PASS","FAIL"),"FAIL")'
    for column in "CDEF":
        sheet[f"{column}{row}"].alignment = Alignment("left", "top", wrap_text=True)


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

    def place_odd(self, name: str, rows: list[list[Any]]) -> str:
        put(self.sheet, self.row, 1, name, "heading")
        area = Area(self.row, 2, self.row + len(rows) - 1, 1 + len(rows[0]))
        for position, value in zip(area.positions(), (value for row in rows for value in row)):
            self.sheet.cell(*position, value)
        self.row += len(rows)
        return f"Arguments!{area}"


def write(path: Path, force: bool = False) -> list[Problem] | None:
    """Also gives what doctor found, which is nothing to go by off Windows."""
    if path.suffix.lower() != ".xlsm":
        raise SoilsheetError(f"{path}: the self-test holds macros, so its name must end in .xlsm")
    problems = diagnose(this_machine()) if sys.platform == "win32" else None
    save_report(path, selftest_book(date.today(), problems), Remake("a self-test", is_same_product, force))
    return problems
