"""Name lines by their arithmetic, where their labels are strange, misleading or absent."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice, product

from soilsheet.auditor.layout import RESULTS, Reading, Strip, Table, Test
from soilsheet.auditor.recognise.fit import believable, fit, sampled, weight
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, Label, constant_fields, holds, known_fields
from soilsheet.auditor.recompute.steps import Chain, usual_units
from soilsheet.auditor.relations import RELATIONS
from soilsheet.auditor.worksheets import Surface
from soilsheet.intake.units import Unit
from soilsheet.workbook.places import Where

_ROUNDS = 10
_MOST_UNKNOWNS = 3
_MOST_LOOSE = 14
_MOST_TRIES = 120
# Fields that no arithmetic uses, or that take part in too little of it for a label to be overruled.
_TAKEN_AS_LABELLED = frozenset((
    "optimum_water_content", "required_compaction", "required_relative_density", "max_compaction", "water_from_optimum",
    "water_below_optimum", "water_above_optimum", "max_particle_size", "specific_gravity", "required_dry_density",
    "max_dry_density", "saturation", *RESULTS - {"hole_volume"},
))  # fmt: skip

Guess = list[tuple[Strip, Strip]]
"""Each line as it was, and as it would be."""


def infer(table: Table, known: set[Where], surfaces: dict[str, Surface]) -> None:
    """`known` is every cell of the workbook that is already in some table."""
    _add_unlabelled(table, known, surfaces)
    for _ in range(_ROUNDS):
        tests = sampled(table)
        loose = _loose(table, tests)
        if not tests or not loose:
            break
        before = fit(tests)
        # Each name that is guessed has a price, so that the simplest account wins.
        scored = (
            (_fit_with(table, guess) - before - 0.1 * len(guess), guess) for guess in _guesses(table, tests, loose)
        )
        gain, best = max(scored, key=lambda entry: round(entry[0], 3), default=(0, []))
        if gain < 0.45 * len(tests):
            break
        table.strips = _strips_with(table, best)
        table.unread = [strip for strip in table.unread if all(strip is not old for old, _ in best)]
    _find_limit(table)
    table.unread = [strip for strip in table.unread if strip.label.text]


def _add_unlabelled(table: Table, known: set[Where], surfaces: dict[str, Surface]) -> None:
    """Cells that the formulas use, and that no label was found for."""
    seen = known | {(strip.surface.name, at) for strip in table.unread for at in strip.positions}
    for test in sampled(table)[:1]:
        for reading in test.readings:
            for sheet, at in reading.strip.surface.precedents(reading.position):
                if (sheet, at) in seen or sheet not in surfaces or at not in surfaces[sheet].figures:
                    continue
                seen.add((sheet, at))
                surface, positions = surfaces[sheet], [at]
                if table.axis is not None and surface is table.surface and at[table.axis] == test.key:
                    moved = (
                        (at[0], other[1]) if table.axis else (other[0], at[1]) for other in reading.strip.positions
                    )
                    positions = [other for other in moved if other in surface.cells]
                label = Label((), surface.figures[at].unit)
                table.unread.append(Strip(surface, label, positions, shared=len(positions) == 1))


def _loose(table: Table, tests: list[Test]) -> list[Strip]:
    """Lines that take no part in any arithmetic that works."""
    settled = {
        reading.strip
        for test in tests
        for j in Chain(test).judgements
        if weight(j) > 0
        for reading in (j.reading, *(r for operand in j.operands for r in operand.readings))
    }
    doubtful = [
        strip
        for strip in table.strips
        if strip not in settled and holds(strip.field) not in TEXTUAL and not strip.label.corrected
        if strip.field not in _TAKEN_AS_LABELLED
    ]
    return [*table.unread, *doubtful][:_MOST_LOOSE]


@cache
def _recipes() -> list[tuple[str, frozenset[str]]]:
    """Each result with each set of fields that a sheet might compute it from, steps left out included."""

    def ways(name: str, depth: int, above: tuple[str, ...]) -> set[frozenset[str]]:
        found = set()
        for relation in RELATIONS.get(name, ()) if depth else ():
            operands = [operand for operand in relation.operands if operand in known_fields()]
            if set(operands).isdisjoint((*above, name)):
                parts = ({frozenset([operand])} | ways(operand, depth - 1, (*above, name)) for operand in operands)
                found |= {frozenset().union(*chosen) for chosen in product(*parts)}
        return {way for way in found if len(way) <= 5}

    return [(name, way) for name in RELATIONS for way in sorted(ways(name, 3, ()), key=lambda w: (len(w), sorted(w)))]


def _guesses(table: Table, tests: list[Test], loose: list[Strip]) -> Iterator[Guess]:
    """Ways to complete a recipe from the loose lines, with at least one of its fields already named."""
    named = {strip.field for strip in table.strips}
    firm = {strip.field for strip in table.strips if strip not in loose}
    for target, operands in _recipes():
        fields = {target, *operands}
        missing = sorted(fields - firm)
        if not missing or len(missing) > _MOST_UNKNOWNS or fields.isdisjoint(named):
            continue
        options = [[(strip, new) for strip in loose for new in _as_field(strip, name, table)] for name in missing]
        for chosen in islice(product(*options), _MOST_TRIES):
            changed = [(old, new) for old, new in chosen if old.field != new.field]
            anchored = len(changed) < len(fields)
            if changed and anchored and len({id(old) for old, _ in chosen}) == len(chosen):
                kept = [r for test in tests for r in test.readings if r.strip.field in fields & firm]
                if any(_works(test, target, kept, [new for _, new in chosen]) for test in tests[:2]):
                    yield changed


def _as_field(strip: Strip, name: str, table: Table) -> list[Strip]:
    """With no unit, a line is tried only as what has none, or in the units of the sheet if a formula points at it."""
    dimension, unit = holds(name), strip.label.unit
    if strip.field == name:
        return [strip]
    if strip.shared and table.axis is not None and name not in constant_fields():
        return []
    units: list[Unit | None] = [unit] if unit and unit.dimension == dimension else []
    if unit is None and dimension in ("percent", "ratio", "slope"):
        units = list(usual_units(dimension)) or [None]
    elif unit is None:
        on_sheet = (other.label.unit or other.assumed for other in table.strips if holds(other.field) == dimension)
        units = list(dict.fromkeys(on_sheet))[:2]
    renamed = (replace(strip, label=Label((name,), unit), field=name, assumed=assumed) for assumed in units)
    return [new for new in renamed if believable(new)]


def _works(test: Test, target: str, kept: list[Reading], strips: list[Strip]) -> bool:
    """A quick trial of one recipe alone. Digits must be enough for agreement to mean something."""
    axis = test.table.axis
    added = [
        Reading(s, at) for s in strips for at in s.positions[:12] if s.shared or axis is None or at[axis] == test.key
    ]
    trial = Test(test.table, test.key, [reading for reading in test.readings if reading in kept] + added)
    return any(
        j.name == target and (j.mistake is not None or (j.outcome == "right" and j.distance < 0.01))
        for j in Chain(trial).judgements
    )


def _strips_with(table: Table, guess: Guess) -> list[Strip]:
    return [strip for strip in table.strips if all(strip is not old for old, _ in guess)] + [new for _, new in guess]


def _fit_with(table: Table, guess: Guess) -> float:
    return fit(sampled(replace(table, strips=_strips_with(table, guess))))


def _find_limit(table: Table) -> None:
    """The specification is what the verdict's formula compares with, or a round figure beside the real compaction."""
    if any(strip.field.startswith("required_") and holds(strip.field) == "percent" for strip in table.strips):
        return
    verdicts = [strip for strip in table.strips if strip.field == "verdict"]
    compared = {where for strip in verdicts for where in strip.surface.precedents(strip.positions[0])}
    compactions = [strip for strip in table.strips if strip.field == "compaction" and not strip.label.corrected]
    for strip in (*table.unread, *(compactions if len(compactions) > 1 else ())):
        figures = [figure.value for at in strip.positions[:20] if (figure := strip.surface.figures.get(at))]
        is_round = all(value % 1 == 0 and 60 <= value <= 103 for value in figures) and len(set(figures)) < 3
        points_at_it = (strip.surface.name, strip.positions[0]) in compared
        if (
            figures
            and is_round
            and not strip.formula_share
            and (points_at_it or "compaction" in (strip.field, strip.was))
        ):
            limit = replace(strip, label=Label(("required_compaction",), strip.label.unit), field="required_compaction")
            table.strips = _strips_with(table, [(strip, limit)])
            table.unread = [other for other in table.unread if other is not strip]
            return
