"""A workbook prepared once, then filled many times. These are our own forms; see lab_template for a lab's."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any, Protocol

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import Values, evaluate
from soilsheet.forms.model import Computed, Form
from soilsheet.intake.cells import Position
from soilsheet.workbook.archive import Parts, assemble, compressed, parts_of
from soilsheet.workbook.drawing.draw import draw
from soilsheet.workbook.drawing.layout import TITLE_ROWS, height_of, lay_out
from soilsheet.workbook.filling.splice import SheetXml, Splicer
from soilsheet.workbook.formulas import positions_of
from soilsheet.workbook.macros import equations_used, with_forwarders

FORMATS = ("xlsx", "xlsm")


class Template(Protocol):
    @property
    def suffix(self) -> str: ...

    def fill(self, pages: list[Values]) -> bytes: ...


class Package:
    """The parts of a workbook, with the cells that may change in each worksheet part."""

    def __init__(self, parts: Parts, sheets: Mapping[str, tuple[SheetXml, Collection[Position]]]) -> None:
        self._splicers = {part: Splicer(xml, changing) for part, (xml, changing) in sheets.items()}
        self._entries = {name: None if name in sheets else compressed(name, content) for name, content in parts.items()}

    def render(self, values: Mapping[str, Mapping[Position, Any]], heights: Mapping[str, Mapping[int, float]]) -> bytes:
        return assemble(
            entry or compressed(part, self._splicers[part].render(values.get(part, {}), heights.get(part)), level=1)
            for part, entry in self._entries.items()
        )


def cell_values(form: Form, positions: Mapping[str, list[Position]], values: Values) -> dict[Position, Any]:
    """A computed cell with nothing to show stores empty text; an empty input stays empty."""
    cells = {}
    for name, line in form.lines.items():
        blank = "" if isinstance(line, Computed) else None
        for position, value in zip(positions[name], values[name] if line.per_trial else (values[name],)):
            if value is not None or blank is not None:
                cells[position] = blank if value is None else value
    return cells


class BuiltIn:
    def __init__(self, form: Form, suffix: str) -> None:
        if suffix not in FORMATS:
            raise SoilsheetError(f"a form is saved as .xlsx or .xlsm, not .{suffix}")
        self.form, self.suffix, self._layout = form, suffix, lay_out(form)
        self._positions = positions_of(form, self._layout.places)
        self._running_id = (TITLE_ROWS, self._layout.grid.unit)
        self._ids = [line.name for line in form.header if line.name in ("test_id", "sheet_id")]
        self._wrapping = [line for line in form.inputs.values() if line.wide]
        self._packages: dict[int, Package] = {}

    def fill(self, pages: list[Values]) -> bytes:
        if len(pages) not in self._packages:
            self._packages[len(pages)] = self._prepare(len(pages))
        cells, heights = {}, {}
        for page, values in enumerate(pages):
            cells[_part(page)] = cell_values(self.form, self._positions, values)
            named = " ".join(values[name] or "" for name in self._ids)
            cells[_part(page)][self._running_id] = " ".join(filter(None, named.split(" ")))
            heights[_part(page)] = self._heights(cells[_part(page)])
        return self._packages[len(pages)].render(cells, heights)

    def _prepare(self, pages: int) -> Package:
        parts = parts_of(draw(self.form, self.suffix == "xlsm", pages))
        if self.suffix == "xlsm":
            parts = with_forwarders(parts, equations_used(self.form))
        changing = {self._running_id, *(position for line in self._positions.values() for position in line)}
        return Package(parts, {_part(page): (SheetXml(parts[_part(page)]), changing) for page in range(pages)})

    def _heights(self, cells: Mapping[Position, Any]) -> dict[int, float]:
        """Rows grow to show long text; Excel does not do that for merged cells."""
        heights: dict[int, float] = {}
        for line in self._wrapping:
            for row, column in self._positions[line.name]:
                if text := cells.get((row, column)):
                    lines = self._layout.grid.lines_needed(text, (column, self._layout.ends.get(line.name, column)))
                    heights[row] = max(heights.get(row, 0), height_of(lines))
        return heights


def _part(page: int) -> str:
    return f"xl/worksheets/sheet{page + 1}.xml"


@lru_cache(64)
def built_in(form: Form, suffix: str) -> BuiltIn:
    return BuiltIn(form, suffix)


def blank_form(form: Form, suffix: str) -> bytes:
    return built_in(form, suffix).fill([evaluate(form, {})])
