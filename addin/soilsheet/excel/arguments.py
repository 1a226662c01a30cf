"""What Excel passes, as the values that equations take."""

import re
from datetime import date
from typing import Any

from soilsheet.standards.equation import CellError, Parameter

# COM carries an error value as this number plus Excel's own for it. xlwings names only the seven oldest.
_ERROR_BASE = -2146828288
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
_ERROR_NAMES = frozenset(_ERRORS.values())
# Only what reads the same in every locale: "1,5" and "1,500" are not guessed at.
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
_EPOCH = date(1899, 12, 30).toordinal()


def from_excel(value: Any, parameter: Parameter) -> Any:
    if not isinstance(value, list | tuple):
        cell = _cell(value, parameter.text)
        if parameter.shape == "one" or (cell is None and parameter.optional):
            return cell
        return [cell] if parameter.shape == "series" else [[cell]]
    rows = [row if isinstance(row, list | tuple) else (row,) for row in value]
    grid = [[_cell(cell, parameter.text) for cell in row] for row in rows]
    # xlwings hands an omitted range over as one blank cell.
    if parameter.optional and grid == [[None]]:
        return None
    if parameter.shape == "grid":
        return grid
    cells = [cell for row in grid for cell in row]
    if parameter.shape == "series":
        return cells
    return cells[0] if len(cells) == 1 else CellError.because("one cell is needed, not a range", "#VALUE!")


def _cell(value: Any, text: bool) -> Any:
    if value is None or (type(value) is float and not text):
        return value
    if isinstance(value, str):
        if value in _ERROR_NAMES:
            return CellError(value)
        bare = value.strip()
        return (float(bare) if not text and _NUMBER.fullmatch(bare) else bare) if bare else None
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int) and 2000 <= value - _ERROR_BASE < 2100:
        return CellError(_ERRORS.get(value - _ERROR_BASE, "#VALUE!"))
    if isinstance(value, date):
        value = value.toordinal() - _EPOCH
    try:
        return f"{value:g}" if text else float(value)
    except (TypeError, ValueError):
        return CellError("#VALUE!")
