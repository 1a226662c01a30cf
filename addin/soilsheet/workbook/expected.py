"""The formulas that a form's cells should hold, wherever its lines now are."""

import re
from functools import lru_cache
from typing import NamedTuple

from soilsheet.forms.lines import Step, Worded
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Book
from soilsheet.workbook.formulas import line_formula
from soilsheet.workbook.identity import Located
from soilsheet.workbook.places import Where, cells_by_line


class Expected(NamedTuple):
    """`twin` is the .xlsx's formula, and `call` the .xlsm's."""

    line: Step
    trial: int
    twin: str
    call: str

    def is_met_by(self, formula: str | None) -> bool:
        if formula is None:
            return False
        return formula in (self.twin, self.call) or canonical(formula) in (canonical(self.twin), canonical(self.call))


@lru_cache(64)
def cells_of(form: Form, located: Located) -> dict[str, list[Where]]:
    return cells_by_line(form, located.places)


@lru_cache(64)
def expected_formulas(form: Form, located: Located) -> dict[Where, Expected]:
    """In the order of working."""
    expected = {}
    for line in form.steps:
        for trial, where in enumerate(cells_of(form, located)[line.name]):
            twin = line_formula(form, line, located.places, trial, python=False)
            same = isinstance(line, Worded) or not line.calls_python
            call = twin if same else line_formula(form, line, located.places, trial, python=True)
            expected[where] = Expected(line, trial, twin, call)
    return expected


@lru_cache(16384)
def canonical(formula: str) -> str:
    """A formula without the differences that saving it in another program makes."""
    bare = re.sub(r"'[^']*\.xlam'!|\[\d+\]!|_xludf\.|_xlfn\.", "", formula, flags=re.IGNORECASE)
    pieces = bare.split('"')
    pieces[::2] = [
        re.sub(
            r"(?<![A-Z_\d])\d+\.?\d*(E[+-]?\d+)?", lambda n: f"{float(n[0]):.12g}", re.sub(r"[\s$']", "", code).upper()
        )
        for code in pieces[::2]
    ]
    return '"'.join(pieces)


def first_changed_formula(form: Form, book: Book, located: Located) -> tuple[Step, Where] | None:
    sheets = {sheet.name: sheet for sheet in book.sheets}
    for (sheet, position), expected in expected_formulas(form, located).items():
        cell = sheets[sheet].cells.get(position)
        if not expected.is_met_by(cell.formula if cell else None):
            return expected.line, (sheet, position)
    return None
