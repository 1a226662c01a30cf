"""Where a form's lines are: on which worksheet, and in which cells."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area, Position, quoted_sheet

Where = tuple[str, Position]
"""A worksheet's name, and a cell on it."""


class Place(NamedTuple):
    """A per-trial line's area is a row or a column."""

    sheet: str
    area: Area

    def position(self, trial: int) -> Position:
        top, left, bottom, right = self.area
        return (top + trial, left) if bottom > top else (top, left + trial * (right > left))

    def where(self, trial: int = 0) -> Where:
        return self.sheet, self.position(trial)


Places = Mapping[str, Place]


def cells_by_line(form: Form, places: Places) -> dict[str, list[Where]]:
    return {
        name: [places[name].where(n) for n in range(form.trials if line.per_trial else 1) if name in places]
        for name, line in form.lines.items()
    }


def sheet_title(worksheet: str, page: int) -> str:
    """Tests that do not fit on one page go on to Test 2, with its own Options 2 and Working 2."""
    return f"{worksheet} {page + 1}" if page else worksheet


def on_page(places: Places, page: int) -> dict[str, Place]:
    return {name: Place(sheet_title(sheet, page), area) for name, (sheet, area) in places.items()}


def sheet_prefix(name: str) -> str:
    """As a formula spells it."""
    return f"{name if re.fullmatch('[A-Za-z]{4,}', name) else quoted_sheet(name)}!"
