"""Cells of a test that hold no figure, and what the sheet makes of them."""

import re
from collections.abc import Iterator

from soilsheet.auditor.layout import Reading, Strip, Table, Test, is_summary
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, classify, holds, says
from soilsheet.auditor.worksheets import Surface
from soilsheet.forms.result import Finding
from soilsheet.intake.cells import Position, address

# Fields of which a test may have none, so that a blank can mean zero.
_MAY_BE_NONE = ("container_mass", "oversize", "mortar")


def _cell_for(strip: Strip, axis: int, key: int) -> Position:
    row, column = strip.positions[0]
    return (key, column) if axis == 0 else (row, key)


def _places(test: Test) -> dict[Position, Strip]:
    """Where the test has, or would have, each of its own figures."""
    table = test.table
    return {
        _cell_for(strip, table.axis, test.key): strip
        for strip in table.strips
        if table.axis is not None and not strip.shared and holds(strip.field) not in TEXTUAL
    }


def _field_at(test: Test, position: Position) -> str:
    if strip := _places(test).get(position):
        return strip.field
    surface = test.table.surface
    texts = (surface.text((position[0], column)) for column in range(position[1] - 1, 0, -1))
    label = next(filter(None, map(classify, filter(None, texts))), None) if test.table.axis != 0 else None
    return label.fields[0] if label and label.fields and label.holds not in TEXTUAL else ""


def _counts_as_zero(cell: str, formula: str) -> bool:
    """It is an operand of arithmetic, and the formula does not first ask whether it is blank."""
    name = rf"(?<![\w!:]){cell}(?![\d:])"
    tested = re.search(rf"{name}\s*[=<>]|(ISBLANK|ISNUMBER|COUNTA?|LEN|IF|\bN)\([^()]*?{name}\s*[,)]", formula)
    return not tested and bool(re.search(rf"[-+*/^]\s*{name}|{name}\s*[-+*/^]", formula))


def blanks_as_zero(test: Test, reading: Reading) -> dict[str, str]:
    """The blank cells that its formula takes for zero, each with its field where that is known."""
    surface = reading.strip.surface
    if not reading.formula or surface is not test.table.surface or reading.position not in surface.figures:
        return {}
    blank = [at for sheet, at in surface.precedents(reading.position) if sheet == surface.name and _empty(surface, at)]
    gives_zero = surface.figures[reading.position].value == 0 and is_needed(reading.strip.field)
    formula = reading.formula.replace("$", "").upper()
    return {address(at): _field_at(test, at) for at in blank if gives_zero or _counts_as_zero(address(at), formula)}


def _empty(surface: Surface, position: Position) -> bool:
    cell = surface.cells.get(position)
    return cell is None or (cell.value == "" and cell.formula is None)


def is_needed(field: str) -> bool:
    return bool(field) and not field.startswith(_MAY_BE_NONE)


def unreadable_figures(test: Test) -> Iterator[Finding]:
    surface = test.table.surface
    for position, strip in _places(test).items():
        if position not in surface.figures and (text := surface.text(position)):
            message = f"{text[:40]!r} is not a number, so it was not checked, nor used. Type it again"
            yield Finding(
                "not-verified", "warning", message, None, surface.name or None, address(position), strip.field
            )


def bare_verdicts(table: Table, tests: list[Test]) -> Iterator[Finding]:
    """Verdicts typed among the tests, with too few readings to be one."""
    surface = table.surface
    read = {reading.position for test in tests for reading in test.readings}
    for strip in table.strips:
        if table.axis is None or strip.field != "verdict" or strip.shared:
            continue
        for key in range(max(1, tests[0].key - 1), tests[-1].key + 2):
            at = _cell_for(strip, table.axis, key)
            typed = at not in read and (text := surface.text(at)) and surface.cells[at].formula is None
            if typed and text and says(text) == "pass" and not is_summary(table, key):
                message = f"The verdict reads {text}, with no readings behind it. It is not counted as a test"
                yield Finding("not-verified", "warning", message, None, surface.name or None, address(at), "verdict")
