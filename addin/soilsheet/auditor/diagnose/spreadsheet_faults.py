"""Faults of the spreadsheet as a spreadsheet, whatever its arithmetic."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from soilsheet.auditor.diagnose.values import placed
from soilsheet.auditor.diagnose.wrong_results import is_among_formulas, words
from soilsheet.auditor.layout import Reading, Strip
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, holds
from soilsheet.auditor.recompute.steps import Chain
from soilsheet.auditor.relations import RELATIONS
from soilsheet.forms.result import Finding
from soilsheet.intake.cells import Position, column_number
from soilsheet.standards.equation import CellError

_RELATIVE = re.compile(r"(?<![A-Za-z_.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(])")
MANUAL = Finding(
    "manual-calculation",
    "warning",
    "Calculation is set to manual, so results do not follow their readings. Set it to automatic",
)


class Hygiene:
    def __init__(self) -> None:
        self._usual = cache(_usual_shape)

    def review(self, chain: Chain) -> Iterator[Finding]:
        broken = {
            r.where for r in chain.test.readings if isinstance(r.strip.surface.cells[r.position].value, CellError)
        }
        for reading in chain.test.readings:
            if finding := self._fault(chain, reading, broken):
                yield placed(finding, reading, chain.test)

    def _fault(self, chain: Chain, reading: Reading, broken: set[tuple[str, Position]]) -> Finding | None:
        surface, name = reading.strip.surface, reading.strip.field
        value, label = surface.cells[reading.position].value, words(name).capitalize()
        numeric = holds(name) not in TEXTUAL
        if reading.where in broken:
            if not broken.isdisjoint(surface.precedents(reading.position)):
                return None
            # With readings missing, an error is only a test that is not finished.
            return Finding(
                "error-value", "error" if numeric and chain.best(name) else "warning", f"{label} shows {value}"
            )
        if value is None:
            return Finding(
                "not-verified",
                "warning",
                f"{label} has a formula with no stored result that could not be "
                "computed here. Open the workbook in Excel and save it",
            )
        if reading.position in surface.ambiguous and numeric:
            return Finding("not-verified", "warning", f"{label}: {surface.ambiguous[reading.position]}")
        if numeric and (figure := surface.figures.get(reading.position)) and figure.as_text:
            return Finding(
                "number-as-text",
                "warning",
                f"{label} is a number stored as text, which SUM and AVERAGE skip. Type it again as a number",
            )
        if (
            (name in RELATIONS or name == "verdict")
            and is_among_formulas(reading)
            and value != ""
            and not reading.corrected
        ):
            return Finding(
                "typed-over",
                "warning",
                f"{label} is typed where its neighbours have a formula, and will not follow its readings",
            )
        usual = self._usual(reading.strip) if reading.formula and not reading.corrected else None
        if usual and _shape(reading.formula or "", reading.position, reading.strip) != usual:
            return Finding(
                "formula-differs", "warning", f"{label} has a formula unlike its neighbours': ={reading.formula}"
            )
        return None


def _shape(formula: str, position: Position, strip: Strip) -> str:
    """A formula with its references made relative, so that copies of it look alike."""

    def relative(match: re.Match[str]) -> str:
        row, column = int(match[4]), column_number(match[2])
        across = strip.positions[0][0] == strip.positions[-1][0]
        moves = not match[1] if across else not match[3]
        return f"[{row - position[0] * (moves and not across)},{column - position[1] * (moves and across)}]"

    return _RELATIVE.sub(relative, formula.lstrip("+").replace(" ", "")) if "!" not in formula else "elsewhere"


def _usual_shape(strip: Strip) -> str | None:
    cells = strip.surface.cells
    shapes = Counter(_shape(formula, at, strip) for at in strip.positions if (formula := cells[at].formula))
    shape, count = shapes.most_common(1)[0]
    return shape if count >= 2 and count > shapes.total() / 2 else None
