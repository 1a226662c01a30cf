"""Tables to and from a map file, which lets the user correct what was recognised."""

import re
from collections import Counter

from soilsheet.auditor.layout import Strip, Table
from soilsheet.auditor.recognise.tables import assume_units
from soilsheet.auditor.recognise.vocabulary import Label, holds, known_fields
from soilsheet.auditor.worksheets import Surface
from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import Area, address, column_letters, column_number, parse_reference, quoted_sheet
from soilsheet.intake.mapping import MappedTable, Place
from soilsheet.intake.units import known_unit

_OPEN_ENDED = re.compile(r"(.*\d):(?:([A-Za-z]{1,3})|(\d+))")
_FIELD = re.compile(r"(corrected |average )?(\w+)(?: #\d+)?")
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


def as_mapped(table: Table, is_last: bool) -> MappedTable:
    """The ranges of a sheet's last table are left open, so that the map fits longer logs too."""
    fields: dict[str, Place] = {}
    seen: Counter[str] = Counter()
    for strip in sorted(table.strips, key=lambda s: (s.surface is not table.surface, s.positions[0])):
        name = (
            "corrected " if strip.label.corrected else "average " if strip.label.average and strip.shared else ""
        ) + strip.field
        seen[name] += 1
        (top, left), last = strip.positions[0], strip.positions[-1]
        cells = address((top, left))
        if not strip.shared:
            cells += ":" + (str(top) if table.axis else column_letters(left) if is_last else address(last))
        if strip.surface is not table.surface:
            cells = f"{quoted_sheet(strip.surface.name)}!{cells}"
        fields[name if seen[name] == 1 else f"{name} #{seen[name]}"] = Place(
            cells, strip.label.unit and strip.label.unit.name
        )
    return MappedTable(table.surface.name, fields)


def from_map(mapped: list[MappedTable], surfaces: dict[str, Surface]) -> list[Table]:
    """Tables whose sheet the workbook lacks are left out."""
    tables = []
    for entry in mapped:
        home = surfaces.get(entry.sheet) or (
            next(iter(surfaces.values())) if len(surfaces) == 1 or not entry.sheet else None
        )
        if home:
            table = Table(home, [])
            for name, place in entry.fields.items():
                _add(table, name, place, surfaces)
            assume_units(table)
            tables.append(table)
    return tables


def check_map(mapped: list[MappedTable]) -> None:
    for entry in mapped:
        for name, place in entry.fields.items():
            _label(name, place)
            _area(name, place)


def _label(name: str, place: Place) -> Label:
    parts = _FIELD.fullmatch(name)
    if not parts or parts[2] not in known_fields():
        raise SoilsheetError(
            f"the map names {name!r}, which the audit does not know. docs/reference.md lists the fields"
        )
    unit = known_unit(place.unit) if place.unit else None
    if unit and unit.dimension != holds(parts[2]):
        raise SoilsheetError(f"the map gives {name} in {unit.name}, which is not a unit of {holds(parts[2])}")
    return Label((parts[2],), unit, parts[1] == "corrected ", parts[1] == "average ")


def _area(name: str, place: Place) -> tuple[str, Area]:
    open_ended = _OPEN_ENDED.fullmatch(place.cells)
    reference = parse_reference(open_ended[1] if open_ended else place.cells)
    if reference and open_ended:
        sheet, start = reference
        reference = (
            sheet,
            start._replace(
                bottom=int(open_ended[3] or _LAST_ROW),
                right=column_number(open_ended[2]) if open_ended[2] else _LAST_COLUMN,
            ),
        )
    if not reference or (reference[1].bottom != reference[1].top and reference[1].right != reference[1].left):
        raise SoilsheetError(
            f"the map has {place.cells!r} for {name}. Give a cell (B4), a row (C10:10) or a column (C6:C)"
        )
    return reference


def _add(table: Table, name: str, place: Place, surfaces: dict[str, Surface]) -> None:
    sheet, area = _area(name, place)
    surface = surfaces.get(sheet) if sheet else table.surface
    if surface is None:
        return
    positions = [
        (row, column)
        for row, columns in surface.rows.items()
        if area.top <= row <= area.bottom
        for column in columns
        if area.left <= column <= area.right
    ]
    shared = ":" not in place.cells
    if positions:
        label = _label(name, place)
        if shared and positions[0] not in surface.figures and (inline := surface.inline_figure(positions[0])):
            surface.figures[positions[0]] = inline[1]
        table.strips.append(Strip(surface, label, positions, shared=shared))
    if not shared and area[:2] != area[2:]:
        table.axis = 0 if area.bottom > area.top else 1
    elif not shared and table.axis is None:
        table.axis = 0
