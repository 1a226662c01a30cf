"""A workbook prepared once, then filled many times. These are our own forms; see lab_template for a lab's."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, Protocol

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import Values, cell_of, evaluate
from soilsheet.forms.lines import Input
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Position
from soilsheet.workbook.archive import Parts, assemble, compressed, compressed_in_chunks, parts_of
from soilsheet.workbook.drawing.draw import draw
from soilsheet.workbook.drawing.layout import lay_out
from soilsheet.workbook.drawing.measure import height_of, lines_of_text
from soilsheet.workbook.filling.splice import SheetXml, Splicer
from soilsheet.workbook.macros import equations_used, with_forwarders
from soilsheet.workbook.places import Where, cells_by_line

FORMATS = ("xlsx", "xlsm")


class Template(Protocol):
    @property
    def suffix(self) -> str: ...

    def fill(self, pages: list[Values]) -> bytes: ...

    def cautions(self, pages: list[Values]) -> list[str]:
        """What the filled workbook does not show."""


class Package:
    """The parts of a workbook, with the cells that may change in each worksheet part."""

    def __init__(self, parts: Parts, sheets: Mapping[str, tuple[SheetXml, Collection[Position]]]) -> None:
        self._splicers = {part: Splicer(xml, changing) for part, (xml, changing) in sheets.items()}
        self._entries = {name: None if name in sheets else compressed(name, content) for name, content in parts.items()}

    def store_blanks(self, part: str, positions: Iterable[Position]) -> None:
        self._splicers[part].store_blanks(positions)

    def render(self, values: Mapping[str, Mapping[Position, Any]], heights: Mapping[str, Mapping[int, float]]) -> bytes:
        return assemble(
            entry or compressed_in_chunks(part, self._splicers[part].chunks(values.get(part, {}), heights.get(part)))
            for part, entry in self._entries.items()
        )


def cell_values(form: Form, cells: Mapping[str, list[Where]], values: Values) -> dict[Where, Any]:
    """A computed cell with nothing to show stores empty text; an empty input stays empty."""
    found = {}
    for name, line in form.lines.items():
        blank = None if isinstance(line, Input) else ""
        for where, value in zip(cells[name], values[name] if line.per_trial else (values[name],)):
            if value is not None or blank is not None:
                found[where] = blank if value is None else value
    return found


def by_sheet(cells: Mapping[Where, Any]) -> dict[str, dict[Position, Any]]:
    sheets: dict[str, dict[Position, Any]] = {}
    for (sheet, position), value in cells.items():
        sheets.setdefault(sheet, {})[position] = value
    return sheets


class BuiltIn:
    def __init__(self, form: Form, suffix: str) -> None:
        if suffix not in FORMATS:
            raise SoilsheetError(f"a form is saved as .xlsx or .xlsm, not .{suffix}")
        self.form, self.suffix, self._layout = form, suffix, lay_out(form)
        self._cells = cells_by_line(form, self._layout.places)
        self._positions: dict[str, tuple[list[tuple[str, Position]], list[tuple[str, int, Position]]]] = {}
        for name, cells in self._cells.items():
            single, by_trial = self._positions.setdefault(cells[0][0], ([], []))
            if form.lines[name].per_trial:
                by_trial += [(name, trial, at) for trial, (_, at) in enumerate(cells)]
            else:
                single.append((name, cells[0][1]))
        self._wrapping = [
            (number, box)
            for number, row in enumerate(self._layout.sheets["Test"].rows, 1)
            for box in row.boxes
            if box.line and box.look.wraps and box.line.kind.type == "text" and box.line.name != "copy_warning"
        ]
        self._packages: dict[int, Package] = {}

    def fill(self, pages: list[Values]) -> bytes:
        if len(pages) not in self._packages:
            self._packages[len(pages)] = self._prepare(len(pages))
        cells, heights = {}, {}
        for page, values in enumerate(pages):
            for sheet, (single, by_trial) in self._positions.items():
                held = {at: value for name, at in single if (value := values[name]) is not None}
                held |= {at: value for name, trial, at in by_trial if (value := values[name][trial]) is not None}
                cells[self._part(page, sheet)] = held
            heights[self._part(page, "Test")] = self._heights(values)
        return self._packages[len(pages)].render(cells, heights)

    def cautions(self, pages: list[Values]) -> list[str]:
        return []

    def _part(self, page: int, sheet: str) -> str:
        names: list[str] = list(self._layout.sheets)
        return f"xl/worksheets/sheet{page * len(names) + names.index(sheet) + 1}.xml"

    def _prepare(self, pages: int) -> Package:
        parts = parts_of(draw(self.form, self.suffix == "xlsm", pages))
        if self.suffix == "xlsm":
            parts = with_forwarders(parts, equations_used(self.form))
        changing = by_sheet(dict.fromkeys(where for line in self._cells.values() for where in line))
        named = {self._part(page, sheet): cells for page in range(pages) for sheet, cells in changing.items()}
        package = Package(parts, {part: (SheetXml(parts[part]), cells) for part, cells in named.items()})
        for part, cells in named.items():
            package.store_blanks(part, cells)
        return package

    def _heights(self, values: Values) -> dict[int, float]:
        """Rows grow to show long text; Excel does not do that for merged cells."""
        heights: dict[int, float] = {}
        for row, box in self._wrapping:
            assert box.line is not None
            if text := cell_of(values, box.line.name, box.trial):
                lines = lines_of_text(text, box.right - box.left, box.look.size)
                heights[row] = max(heights.get(row, 0), height_of(lines, box.look.size))
        return heights


@lru_cache(64)
def built_in(form: Form, suffix: str) -> BuiltIn:
    return BuiltIn(form, suffix)


def blank_form(form: Form, suffix: str) -> bytes:
    return built_in(form, suffix).fill([evaluate(form, {})])
