"""Fields found on a sheet, and the tests that they make up."""

from dataclasses import dataclass, field
from functools import cached_property
from statistics import median_high
from typing import Literal

from soilsheet.auditor.recognise.vocabulary import TEXTUAL, Label, constant_fields, holds, says, tokens_of
from soilsheet.auditor.worksheets import Surface
from soilsheet.intake.cells import Cell, Position
from soilsheet.intake.units import Unit

RESULTS = frozenset(
    (
        "wet_density",
        "dry_density",
        "compaction",
        "relative_density",
        "control_dry_density",
        "dry_mass_per_depth",
        "hole_volume",
    )
)


@dataclass(eq=False)
class Strip:
    """The cells of one field. `shared` is a single cell that serves every test.

    `assumed` stands in for no unit. `was` is what the label said, where the figures have overruled it.
    """

    surface: Surface
    label: Label
    positions: list[Position]
    field: str = ""
    shared: bool = False
    assumed: Unit | None = None
    was: str = ""

    def __post_init__(self) -> None:
        self.field = self.field or next(iter(self.label.fields), "")

    @cached_property
    def formula_share(self) -> float:
        return sum(self.surface.cells[at].formula is not None for at in self.positions) / len(self.positions)

    @cached_property
    def usual_decimals(self) -> int:
        """Of its typed figures."""
        figures, cells = self.surface.figures, self.surface.cells
        typed = [figures[at].decimals for at in self.positions if at in figures and cells[at].formula is None]
        return median_high(typed) if typed else 0


@dataclass(eq=False)
class Table:
    """`axis` is the coordinate that tells tests apart: 0 for one test a row, 1 for one a column.

    `unread` are lines of figures whose label is not known.
    """

    surface: Surface
    strips: list[Strip]
    axis: Literal[0, 1] | None = None
    unread: list[Strip] = field(default_factory=list)


@dataclass(frozen=True, eq=False, slots=True)
class Reading:
    """One cell of one test. A `copy` repeats, on a print sheet, what another cell holds."""

    strip: Strip
    position: Position
    corrected: bool = False
    copy: bool = False

    @property
    def where(self) -> tuple[str, Position]:
        return self.strip.surface.name, self.position

    @property
    def formula(self) -> str | None:
        cell: Cell = self.strip.surface.cells[self.position]
        return cell.formula


@dataclass(eq=False)
class Test:
    table: Table
    key: int
    readings: list[Reading]

    def of(self, name: str) -> list[Reading]:
        return [reading for reading in self.readings if reading.strip.field == name]


def tests_of(table: Table) -> list[Test]:
    """Unused columns, and rows or columns of averages, are not tests."""
    shared = [Reading(s, s.positions[0], s.label.corrected) for s in table.strips if s.shared and s.positions]
    if table.axis is None:
        return [] if _is_blank_form(shared) else [Test(table, 0, shared)]
    by_key: dict[int, list[Reading]] = {}
    for strip in table.strips:
        for position in () if strip.shared else strip.positions:
            by_key.setdefault(position[table.axis], []).append(Reading(strip, position, strip.label.corrected))
    varying = sum(not s.shared and _is_reading(s.field) for s in table.strips)
    tests: list[Test] = []
    for key, own in sorted(by_key.items()):
        if is_summary(table, key):
            continue
        if table.axis == 1 and any("CORRECTED" in tokens_of(text) for text in _headings(table, key)):
            if tests and key - tests[-1].key <= 2:
                tests[-1].readings += [Reading(reading.strip, reading.position, corrected=True) for reading in own]
        elif _in_use(own, 2 if varying > 2 else 1):
            tests.append(Test(table, key, own + shared))
    return tests


def is_summary(table: Table, key: int) -> bool:
    return any(says(text) == "summary" for text in _headings(table, key))


def _is_reading(name: str) -> bool:
    return holds(name) not in TEXTUAL and name not in constant_fields()


def _in_use(readings: list[Reading], needed: int) -> bool:
    figures = (r.strip.surface.figures.get(r.position) for r in readings if _is_reading(r.strip.field))
    return sum(figure is not None and figure.value > 0 for figure in figures) >= needed


def _is_blank_form(readings: list[Reading]) -> bool:
    """It has places for readings, and only its constants are filled in."""
    return any(_is_reading(reading.strip.field) for reading in readings) and not _in_use(readings, 1)


def _headings(table: Table, key: int) -> list[str]:
    surface = table.surface
    if table.axis == 0:
        places = [(key, column) for column in surface.rows[key][:2]]
    else:
        top = min(
            s.positions[0][0] for s in table.strips if not s.shared and s.positions and holds(s.field) not in TEXTUAL
        )
        places = [(row, key) for row in range(top - 4, top)]
    return [text for position in places if (text := surface.text(position))]
