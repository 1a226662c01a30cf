"""Fill a lab's own template: one of our forms restyled, or its own workbook with defined names or a map."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms.derived.verdict import HOW_TO_CONFIRM
from soilsheet.forms.evaluator import Values, each_trial, evaluate, serial, used_trials
from soilsheet.forms.lines import Computed, Input, Line
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area, Book, Sheet, address, is_date, is_percent, parse_reference
from soilsheet.intake.files import open_book, read_bytes, reading
from soilsheet.intake.headers import unknown_field
from soilsheet.intake.mapping import Place
from soilsheet.intake.package import open_zip
from soilsheet.intake.units import Unit, convert, find_unit, known_unit, unit_in_label
from soilsheet.intake.xlsx import number_formats
from soilsheet.workbook.archive import Parts, unpack
from soilsheet.workbook.filling.restyled import DAYS_TO_1904, LABORATORY, Restyled
from soilsheet.workbook.filling.splice import SheetXml
from soilsheet.workbook.filling.template import FORMATS, Package, by_sheet
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.places import Where
from soilsheet.workbook.recalculation import Calculator


def open_template(path: Path) -> tuple[bytes, Book, Form | None]:
    with reading(path):
        data = read_bytes(path)
        book = open_book(data, path.name)
        if path.suffix.lower()[1:] not in FORMATS or not all(sheet.part for sheet in book.sheets):
            raise SoilsheetError("a template must be an .xlsx or .xlsm workbook. Save it as one")
        return data, book, form_of(book)


class LabTemplate:
    """`places` is the map's cells. `units_stated` allows cells that show no unit to be in the form's."""

    def __init__(self, form: Form, path: Path, places: dict[str, Place], units_stated: bool) -> None:
        data, book, own = open_template(path)
        self.form, self.suffix = form, path.suffix.lower()[1:]
        with reading(path):
            parts = unpack(data)
            xml = {sheet.name: SheetXml(parts[sheet.part]) for sheet in book.sheets}
            formulas = {(name, position) for name, sheet in xml.items() for position in sheet.formula_cells()}
            self._writer: Restyled | _Foreign = (
                Restyled(form, book, own)
                if own
                else _Foreign(form, book, places, units_stated, xml, number_formats(open_zip(data)))
            )
            self._theirs = formulas - self._writer.cells
            self._calculator = Calculator(book) if self._theirs else None
        self._parts = {sheet.name: sheet.part for sheet in book.sheets}
        changing = {name: {at for sheet, at in formulas | self._writer.cells if sheet == name} for name in xml}
        self._package = Package(
            _without_stored_results(parts, recalculate=bool(self._theirs)),
            {self._parts[name]: (xml[name], cells) for name, cells in changing.items() if cells},
        )

    def fill(self, pages: list[Values]) -> bytes:
        written = self._writer.values(pages)
        if self._calculator:
            for page in pages:
                _require_readings(self.form, page, self._writer.names)
            self._calculator.set(dict.fromkeys(self._writer.cells) | written)
            written |= self._calculator.results(self._theirs)
        return self._package.render({self._parts[sheet]: cells for sheet, cells in by_sheet(written).items()}, {})

    def cautions(self, pages: list[Values]) -> list[str]:
        return self._writer.cautions(pages)


def _require_readings(form: Form, page: Values, written: set[str]) -> None:
    """A template that computes the result itself would read a blank as zero."""

    def left_out(name: str) -> Iterator[str]:
        line, value = form.lines[name], page[name]
        if name in written or all(cell is None for cell in (value if line.per_trial else [value])):
            return
        if isinstance(line, Input):
            yield line.column
        elif isinstance(line, Computed):
            yield from (column for used in line.uses for column in left_out(used))

    if lost := dict.fromkeys(column for name in form.needs for column in left_out(name)):
        given = {name: page[name] for name in written}
        reached = evaluate(form, given, given)
        if any(reached[name] != page[name] for name in form.needs):
            raise SoilsheetError(
                f"the template has no cell for {', '.join(lost)}, so its own formulas cannot give the result. "
                "Name the cell, or list it in --map"
            )


def _without_stored_results(parts: Parts, recalculate: bool) -> Parts:
    cleaned = {
        name: re.sub(rb"<((?:\w+:)?(?:num|str)Cache)>.*?</\1>", b"", xml, flags=re.DOTALL)
        if "/charts/" in name
        else xml
        for name, xml in parts.items()
    }
    if recalculate and "xl/workbook.xml" in parts:
        bare = re.sub(rb"""\s(fullCalcOnLoad|calcMode)=["']\w*["']""", b"", parts["xl/workbook.xml"])
        cleaned["xl/workbook.xml"] = re.sub(rb"<((?:\w+:)?calcPr)\b", rb'<\1 fullCalcOnLoad="1"', bare)
    return cleaned


@dataclass(frozen=True)
class _Target:
    """`number_format` is None where the template has a formula of its own, which is left alone."""

    line: Line
    trial: int
    unit: Unit | None
    number_format: str | None


class _Foreign:
    def __init__(
        self,
        form: Form,
        book: Book,
        places: dict[str, Place],
        units_stated: bool,
        xml: dict[str, SheetXml],
        formats: list[tuple[str, bool]],
    ) -> None:
        fields = {line.name for line in form.fields}
        named = {n.name.lower(): Place(n.target) for n in book.names if n.name.lower() in fields}
        if not (named or places):
            raise SoilsheetError(
                f"none of its cells is named after a field of {form.key}. Name them, or list them in --map"
            )
        self.form, self._from_1904 = form, book.from_1904
        self._targets: dict[Where, _Target] = {}
        self._capacity = 10**6
        for name, place in (named | places).items():
            line, sheet, area = _resolve(form, book, name, place)
            if name == LABORATORY and area[:2] in sheet.cells:
                continue  # the template already says whose it is
            positions = area.positions() if line.per_trial else [area[:2]]
            self._capacity = min(self._capacity, len(positions)) if line.per_trial else self._capacity
            unit = _unit_of(line, place, sheet, area, units_stated)
            for trial, position in enumerate(positions):
                theirs = position in sheet.cells and sheet.cells[position].formula is not None
                number_format = None if theirs else formats[xml[sheet.name].style(position)][0]
                self._targets[sheet.name, position] = _Target(line, trial, unit, number_format)
        self.cells = {where for where, target in self._targets.items() if target.number_format is not None}
        self.names = {self._targets[where].line.name for where in self.cells}

    def values(self, pages: list[Values]) -> dict[Where, Any]:
        trials = sum(len(used_trials(self.form, page)) for page in pages)
        if trials > self._capacity:
            raise SoilsheetError(f"it has {trials} trials and the template has room for {self._capacity}")
        written = {}
        for where, target in self._targets.items():
            value = pages[0][source := target.line.source]
            if target.line.per_trial:
                every = [cell for page in pages for cell in page[source]]
                value = every[target.trial] if target.trial < len(every) else None
            if value is not None and target.number_format is not None:
                written[where] = self._as_cell(value, target, target.number_format)
            elif value is not None and isinstance(target.line, Input):
                raise SoilsheetError(
                    f"the template computes {target.line.column} in {where[0]}!{address(where[1])}, so "
                    "the value given has nowhere to go. Clear that formula"
                )
        return written

    def cautions(self, pages: list[Values]) -> list[str]:
        """A lab's own sheet has none of our checks, and may pass what they would not."""
        if "verdict_reason" in self.names:
            return []
        said = (text for page in pages for text in each_trial(page.get("misgivings")) if text)
        return [f"the template does not show this: {text.removesuffix(HOW_TO_CONFIRM).strip()}" for text in said]

    def _as_cell(self, value: Any, target: _Target, number_format: str) -> Any:
        if isinstance(value, date):
            return serial(value) - DAYS_TO_1904 * self._from_1904 if is_date(number_format) else value.isoformat()
        if target.line.kind.unit == "%" and is_percent(number_format):
            return value / 100
        return convert(value, known_unit(target.line.kind.unit), target.unit) if target.unit else value


def _resolve(form: Form, book: Book, name: str, place: Place) -> tuple[Line, Sheet, Area]:
    if name not in form.lines:
        raise SoilsheetError(f"the map names {unknown_field(form, name)}")
    reference = parse_reference(place.cells)
    sheet = reference and (book.sheet(reference[0]) if reference[0] else book.sheets[0])
    if not (reference and sheet) or (reference[1].bottom - reference[1].top) > 10_000:
        raise SoilsheetError(f"{name} is at {place.cells!r}, which is not a cell or a short range of this workbook")
    return form.lines[name], sheet, reference[1]


def _unit_of(line: Line, place: Place, sheet: Sheet, area: Area, units_stated: bool) -> Unit | None:
    """From the map, or else from the text nearest to the cell."""
    if line.kind.unit in ("", "%"):
        return None
    own = known_unit(line.kind.unit)
    if place.unit:
        convert(1, own, unit := known_unit(place.unit))
        return unit
    right = (area.top, area.right + 1)
    beside = [right, *((area.top, column) for column in range(area.left - 1, 0, -1))]
    above = [(row, area.left) for row in range(area.top - 1, max(area.top - 3, 0), -1)]
    for at in above if area.bottom > area.top else beside + above:
        if at not in sheet.cells or not isinstance(text := sheet.cells[at].value, str):
            continue
        # A label to the right belongs to the next cell along.
        found = find_unit(text) or (unit_in_label(text) if at != right else None)
        if found and found.dimension == own.dimension:
            return found
    if not (units_stated or (isinstance(line, Input) and line.in_form_units)):
        verb = "is shown" if isinstance(line, Computed) else "is typed"
        raise SoilsheetError(
            f"nothing beside {sheet.name}!{area} says in what unit {line.name} {verb}. Write the unit next "
            f"to it, give it in the map, or pass --units to mean {own.name}"
        )
    return None
