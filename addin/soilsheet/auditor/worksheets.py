"""Someone else's worksheet, with each cell read as a number where it is one."""

import re
from functools import cached_property
from typing import NamedTuple

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import (
    Area,
    Book,
    Cell,
    Position,
    Sheet,
    address,
    is_percent,
    parse_reference,
    shown_decimals,
)
from soilsheet.intake.dates import order_evidence
from soilsheet.intake.numbers import decimal_evidence, is_blank, parse_number
from soilsheet.intake.survey import sole
from soilsheet.intake.units import Unit, find_unit, known_unit
from soilsheet.standards.equation import CellError
from soilsheet.workbook.places import Where
from soilsheet.workbook.recalculation import Calculator, name_resolver

_REFERENCE = re.compile(
    r"(?<![\w.])(?:(?:'(?:[^']|'')+'|[\w.]+)!)?\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?(?![\w(])"
)
_BOUND = re.compile(r"^\s*(≥|>=?|min\.?)\s*|\s*min\.?$", re.IGNORECASE)
_LARGEST_RANGE = 200


class Figure(NamedTuple):
    """A number in a cell. `decimals` is how many it records; `unit` is one written in the cell or its format."""

    value: float
    decimals: int
    unit: Unit | None = None
    as_text: bool = False


class Surface:
    def __init__(self, book: Book, sheet: Sheet) -> None:
        self.book, self.name = book, sheet.name
        self.cells: dict[Position, Cell] = dict(sheet.cells)
        self.merges: dict[Position, Area] = {
            position: area
            for area in sheet.merged()
            if (area.bottom - area.top + 1) * (area.right - area.left + 1) < 5000
            for position in area.positions()
        }
        self.figures: dict[Position, Figure] = {}
        self.ambiguous: dict[Position, str] = {}
        self.rows: dict[int, list[int]] = {}

    def read(self) -> None:
        texts = [cell.value for cell in self.cells.values() if type(cell.value) is str and cell.value[:1].isdigit()]
        marks = {mark for text in texts if (mark := decimal_evidence(text))}
        usual = self.book.delimiter != ";" and "," not in marks
        for position, cell in sorted(self.cells.items()):
            if cell.value == "" and cell.formula is None:
                continue
            self.rows.setdefault(position[0], []).append(position[1])
            if type(cell.value) is float:
                self.figures[position] = _stored(cell)
            elif type(cell.value) is str and re.match(
                r"\s*'?(≥|>=?|min\.?|no\.?|#)?\s*[-+−.,]?[\d¼-¾]", cell.value, re.IGNORECASE
            ):
                try:
                    typed = parse_number(_BOUND.sub("", cell.value), sole(marks), usual)
                except SoilsheetError as problem:
                    if "ambiguous" in str(problem):
                        self.ambiguous[position] = str(problem).partition(". Pass")[0]
                    continue
                if not typed.unit or find_unit(typed.unit):
                    plain = not (
                        self.book.delimiter or typed.unit or typed.decimals is None or _BOUND.search(cell.value)
                    )
                    decimals = 3 if typed.decimals is None else typed.decimals
                    self.figures[position] = Figure(typed.value, decimals, find_unit(typed.unit), plain)

    @cached_property
    def date_order(self) -> str | None:
        texts = {cell.value for cell in self.cells.values() if type(cell.value) is str and 5 < len(cell.value) < 20}
        return sole({order for text in texts if (order := order_evidence(text))})

    @cached_property
    def words(self) -> str:
        """The text at the top of the sheet, where it names its method."""
        top = (cell.value for (row, _), cell in self.cells.items() if row < 15 and type(cell.value) is str)
        return " ".join((self.name, *top)).lower()

    def text(self, position: Position, through_merge: bool = False) -> str | None:
        """Words, as opposed to a figure, an error or a dash."""
        if through_merge and position in self.merges:
            position = self.merges[position][:2]
        cell = self.cells.get(position)
        if cell is None or type(cell.value) is not str or position in self.figures or position in self.ambiguous:
            return None
        return None if is_blank(cell.value) else cell.value.strip()

    def is_value(self, position: Position) -> bool:
        """A figure, or something that stands where one should be."""
        cell = self.cells.get(position)
        if cell is None:
            return False
        stand_in = isinstance(cell.value, CellError) or (cell.formula is not None and not cell.value)
        return stand_in or position in self.figures or position in self.ambiguous

    def formula_verdict(self, position: Position) -> str | None:
        """pass or fail, for words that we do not know but that =IF(result >= limit, "this", "that") chose."""
        cell = self.cells.get(position)
        found = (
            re.fullmatch(r'\+?IF\([^,"<]+>=?[^,"]+,\s*"([^"]+)",\s*"([^"]+)"\)', cell.formula or "") if cell else None
        )
        return {found[1]: "pass", found[2]: "fail"}.get(cell.value) if cell and found else None

    def inline_figure(self, position: Position) -> tuple[str, Figure] | None:
        """A label and its value in one cell, as in "Sand density: 94.5 pcf"."""
        if not (parts := re.fullmatch(r"(.{3,})[:=]\s*(\d.*)", self.text(position) or "", re.DOTALL)):
            return None
        try:
            typed = parse_number(parts[2])
        except SoilsheetError:
            return None
        unit = find_unit(typed.unit)
        return (parts[1], Figure(typed.value, typed.decimals or 0, unit)) if unit or not typed.unit else None

    def precedents(self, position: Position) -> list[Where]:
        formula = self.cells[position].formula if position in self.cells else None
        if not formula:
            return []
        bare = re.sub(r'"[^"]*"', "", name_resolver(self.book, self.name)(formula))
        found = filter(None, map(parse_reference, _REFERENCE.findall(bare)))
        return [
            (sheet or self.name, cell)
            for sheet, area in found
            if (area.bottom - area.top + 1) * (area.right - area.left + 1) <= _LARGEST_RANGE
            for cell in area.positions()
        ]

    def cell_name(self, position: Position, home: str) -> str:
        return address(position) if home == self.name else f"{self.name}!{address(position)}"


def _stored(cell: Cell) -> Figure:
    percent = is_percent(cell.format)
    value = float(f"{cell.value * 100:.15g}") if percent else cell.value
    own, shown = _decimals(value), shown_decimals(cell.format)
    # A typed number records every digit typed or shown. A formula's records those shown, or fewer if it rounds.
    if cell.formula is None:
        decimals = max(own, shown or 0)
    else:
        decimals = shown if shown is not None else own if "ROUND" in cell.formula.upper() else max(own, 6)
        decimals = min(decimals, own) if "ROUND" in cell.formula.upper() and own else decimals
    quoted = re.search(r'"([^"]+)"', cell.format)
    return Figure(value, decimals, known_unit("%") if percent else find_unit(quoted[1]) if quoted else None)


def _decimals(value: float) -> int:
    """Digits past the eleventh are binary noise."""
    digits, _, power = f"{value:.11g}".partition("e")
    return min(10, max(0, len(digits.partition(".")[2]) - int(power or 0)))


def surfaces_of(book: Book) -> dict[str, Surface]:
    """Formulas with no stored result are computed first."""
    surfaces = {sheet.name: Surface(book, sheet) for sheet in book.sheets}
    unstored = [
        (name, at) for name, surface in surfaces.items() for at, cell in surface.cells.items() if cell.value is None
    ]
    for (name, at), value in Calculator(book).results(unstored).items() if unstored else ():
        surfaces[name].cells[at] = surfaces[name].cells[at]._replace(value=value)
    for surface in surfaces.values():
        surface.read()
    return surfaces
