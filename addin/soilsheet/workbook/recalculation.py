"""Compute other people's formulas, in memory. No macro runs, and no link is followed."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from functools import partial
from typing import Any

from soilsheet.forms.evaluator import serial
from soilsheet.intake.cells import Book, Cell, parse_reference
from soilsheet.standards.equation import CellError
from soilsheet.workbook.places import Where

_ERRORS = {"Div": "#DIV/0!", "Value": "#VALUE!", "Num": "#NUM!", "Na": "#N/A", "Ref": "#REF!", "Null": "#NULL!"}
_LINK = re.compile(r"\[\d+\]")
_TEXT_OR_LINK = re.compile(r""""[^"]*"|'[^']*'|\[\d+\]""")
_TOKEN = re.compile(r""""[^"]*"|'[^']*'|(?<![\w.!$])[^\W\d][\w.]*(?![\w.(!$])""")


def name_resolver(book: Book, sheet: str) -> Callable[[str], str]:
    """Replaces the defined names in a formula of that sheet by what they stand for."""
    usable = (n for n in book.names if n.scope in (None, sheet) and not n.name.startswith("_xlnm."))
    ordered = sorted(usable, key=lambda name: name.scope is not None)
    targets = {n.name.casefold(): n.target if parse_reference(n.target) else f"({n.target})" for n in ordered}
    return partial(_TOKEN.sub, lambda token: targets.get(token[0].casefold(), token[0])) if targets else str


class Calculator:
    """Of the whole book, or `only` of these cells."""

    def __init__(self, book: Book, only: Mapping[Where, Cell] | None = None) -> None:
        import formualizer  # large, and needed only for formulas that have no stored result

        self._engine = engine = formualizer.Workbook()
        self._uses_a_table = False
        for sheet in book.sheets:
            engine.add_sheet(sheet.name)
        for sheet in book.sheets:
            resolved = name_resolver(book, sheet.name)
            cells = (
                dict(sorted((at, c) for (name, at), c in only.items() if name == sheet.name)) if only else sheet.cells
            )
            # From the bottom up, because the engine copies a sheet each time that it grows.
            for position, cell in reversed(cells.items()):
                if cell.formula is None or (cell.value is not None and _LINK.search(cell.formula)):
                    self.set({(sheet.name, position): cell.value})
                    continue
                formula = resolved(cell.formula)
                self._uses_a_table |= "[" in formula and "[" in _TEXT_OR_LINK.sub("", formula)
                # One link to another workbook would stop the engine altogether.
                formula = "#NAME?" if _LINK.search(formula) else formula
                try:
                    engine.set_formula(sheet.name, *position, f"={formula}")
                except Exception:  # the engine has no one exception for a formula that it cannot take
                    engine.set_formula(sheet.name, *position, "=#NAME?")

    def set(self, values: Mapping[Where, Any]) -> None:
        for (sheet, position), value in values.items():
            if isinstance(value, CellError):
                self._engine.set_formula(sheet, *position, f"={value if value in _ERRORS.values() else '#N/A'}")
            else:
                self._engine.set_value(sheet, *position, serial(value) if isinstance(value, date) else value)

    def results(self, cells: Iterable[Where]) -> dict[Where, Any]:
        """A formula that the engine cannot compute is left out, rather than given a wrong result."""
        if self._uses_a_table:
            return {}  # the engine knows no tables, and an IFERROR would turn that into a believable result
        try:
            self._engine.evaluate_all()
        except Exception:  # as above; a circular reference, for one
            return {}
        found = {where: _plain(self._engine.get_value(where[0], *where[1])) for where in cells}
        return {where: value for where, value in found.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return CellError(_ERRORS[value["kind"]]) if value.get("kind") in _ERRORS else None
    if isinstance(value, datetime):
        return serial(value) + (value - datetime(value.year, value.month, value.day)).seconds / 86400
    if isinstance(value, date):
        return serial(value)
    return float(value) if type(value) is int else value if isinstance(value, float | str | bool) else None
