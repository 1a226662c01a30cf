"""The SOIL_ calls in a workbook's cells, made through its own macros with the values that its cells hold."""

from datetime import date

import formualizer

from soilsheet.forms.evaluator import serial
from soilsheet.intake.cells import parse_reference
from stand_in import Cells, as_vba


def cells_of(book):
    return {(sheet.name, at): cell for sheet in book.sheets for at, cell in sheet.cells.items()}


def calls_in(cells):
    return {
        where: formualizer.parse(f"={cell.formula}").to_dict()
        for where, cell in cells.items()
        if (cell.formula or "").startswith("SOIL_")
    }


def stored(cell):
    """As Value2 gives it."""
    return None if cell is None else serial(cell.value) if isinstance(cell.value, date) else cell.value


def made(call, home, value_at, macros):
    """`value_at` gives a cell's value from its sheet and position."""
    if call["node_type"] == "Function":
        return macros.run(call["name"], [made(argument, home, value_at, macros) for argument in call["args"]])
    if call["node_type"] == "UnaryOp":
        return -made(call["operand"], home, value_at, macros)
    if call["node_type"] == "Literal":
        return as_vba(call["value"])
    sheet, (top, left, bottom, right) = parse_reference(call["reference"])
    return Cells([[value_at((sheet or home, (r, c))) for c in range(left, right + 1)] for r in range(top, bottom + 1)])
