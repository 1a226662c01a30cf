"""Find the tests in a workbook: by labels, then by what the figures and formulas show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, permutations, product

from soilsheet.auditor.layout import RESULTS, Reading, Strip, Table, Test, tests_of
from soilsheet.auditor.recognise.captions import find_labelled
from soilsheet.auditor.recognise.fit import SAMPLE, believable, fit, sampled
from soilsheet.auditor.recognise.inference import infer
from soilsheet.auditor.recognise.logs import find_logs
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, Label, constant_fields, holds
from soilsheet.auditor.recompute.steps import usual_units
from soilsheet.auditor.relations import RELATIONS
from soilsheet.auditor.worksheets import Surface
from soilsheet.intake.cells import Position, address
from soilsheet.intake.units import Unit
from soilsheet.workbook.places import Where

_MOST_GUESSES = 300


def recognise(surfaces: dict[str, Surface]) -> list[Table]:
    tables: list[Table] = []
    for surface in surfaces.values():
        taken: set[Position] = set()
        tables += [*find_logs(surface, taken), *find_labelled(surface, taken)]
    for table in tables:
        doubted = [strip for strip in table.strips if not believable(strip)]
        table.strips = [strip for strip in table.strips if strip.positions and strip not in doubted]
        table.unread = [
            strip
            for strip in (*table.unread, *map(_unlabelled, doubted))
            if any(at in strip.surface.figures for at in strip.positions)
        ]
    tables = _with_constants(tables)
    for table in tables:
        assume_units(table)
        _settle_roles(table)
        infer(table, {(s.surface.name, at) for other in tables for s in other.strips for at in s.positions}, surfaces)
        assume_units(table)
    return tables


def _unlabelled(strip: Strip) -> Strip:
    label = Label((), strip.label.unit, text=f"{address(strip.positions[0])} (not believable as {strip.field})")
    return Strip(strip.surface, label, strip.positions, shared=strip.shared, was=strip.field)


def _is_constants(table: Table) -> bool:
    single = table.axis is None or all(len(strip.positions) == 1 for strip in table.strips)
    return single and not any(strip.field in RESULTS | {"loose_mass", "container_sand"} for strip in table.strips)


def _with_constants(tables: list[Table]) -> list[Table]:
    """A block of constants serves the tests on its sheet, and those elsewhere that lack them."""
    main = [table for table in tables if not _is_constants(table)]
    if not main:
        return tables
    for table in main:
        referred = {
            where for strip in table.strips for at in strip.positions[:SAMPLE] for where in table.surface.precedents(at)
        }
        offered: dict[tuple[str, bool], list[Strip]] = {}
        for other in tables:
            for strip in other.strips if other is not table else ():
                near = other.surface is table.surface
                used = (strip.surface.name, strip.positions[0]) in referred
                constant = strip.shared or _is_constants(other)
                if constant and (
                    used
                    or (
                        (near or _is_constants(other))
                        and (strip.field in constant_fields() or (near and other not in main))
                    )
                ):
                    offered.setdefault((strip.field, strip.label.corrected), []).append(strip)
        constants = (other for other in tables if other.surface is table.surface and other not in main)
        table.unread += [
            replace(strip, shared=True) for other in constants for strip in other.unread if len(strip.positions) == 1
        ]
        own = {(strip.field, strip.label.corrected) for strip in table.strips}
        chosen = [_nearest(table, strips, referred, main) for key, strips in offered.items() if key not in own]
        table.strips += [replace(strip, shared=True) for strip in chosen if strip]
    return main


def _top(table: Table) -> int:
    """The first row of its tests, whatever constants it has been given."""
    own = [strip for strip in table.strips if strip.surface is table.surface]
    return min(strip.positions[0][0] for strip in [s for s in own if not s.shared] or own)


def _nearest(table: Table, strips: list[Strip], referred: set[Where], main: list[Table]) -> Strip | None:
    top = _top(table)
    used = [strip for strip in strips if (strip.surface.name, strip.positions[0]) in referred]
    above = [strip for strip in strips if strip.surface is table.surface and strip.positions[0][0] <= top]
    if used and above and used[0].surface is table.surface:
        # A constant stated again below earlier tests replaces the first, even if formulas still refer to that.
        first, last = used[0].positions[0][0], above[-1].positions[0][0]
        if any(first < _top(other) < last for other in main if other.surface is table.surface):
            return above[-1]
    return next(iter(used or above[-1:] or (strips if len(strips) == 1 else [])), None)


def _choose(table: Table, attribute: str, options: Iterable[Sequence[tuple[Strip, object]]]) -> None:
    """Give the strips the values under which the sheet's arithmetic fits best; the first option, on a tie."""
    tests = sampled(table)

    def tried(option: Sequence[tuple[Strip, object]]) -> float:
        for strip, value in option:
            setattr(strip, attribute, value)
        return fit(tests)

    tried(max(islice(options, _MOST_GUESSES), key=tried))


def assume_units(table: Table) -> None:
    """Figures with no unit share one per dimension, except that each percentage may be a fraction."""
    measures: dict[str, list[Strip]] = {}
    percents = []
    for strip in table.strips:
        figures = [figure for at in strip.positions[:20] if (figure := strip.surface.figures.get(at))]
        if (
            strip.label.unit
            or any(figure.unit for figure in figures)
            or not usual_units(dimension := holds(strip.field))
        ):
            continue
        if dimension != "percent":
            measures.setdefault(dimension, []).append(strip)
            continue
        as_fraction = strip.field.endswith("compaction") and all(figure.value < 2 for figure in figures)
        strip.assumed = usual_units(dimension)[as_fraction]
        percents += [[strip]] if strip.field in RELATIONS else []
    stated = {strip.label.unit for strip in table.strips}
    for groups in filter(None, [list(measures.values()), *([strips] for strips in percents)]):
        likeliest = [_likeliest_units(strips[0], stated) for strips in groups]
        options = ([(s, unit) for strips, unit in zip(groups, units) for s in strips] for units in product(*likeliest))
        _choose(table, "assumed", options)


def _likeliest_units(strip: Strip, stated: set[Unit | None]) -> list[Unit]:
    return sorted(usual_units(holds(strip.field)), key=lambda unit: (unit != strip.assumed, unit not in stated))


def _settle_roles(table: Table) -> None:
    """Labels such as "wet soil + can" fit the whole sample and the moisture specimen alike."""
    groups: dict[tuple[str, ...], list[Strip]] = {}
    for strip in table.strips:
        if len(strip.label.fields) > 1 and not strip.label.corrected:
            groups.setdefault(strip.label.fields, []).append(strip)
    dried = next((strip.positions[0] for strip in table.strips if strip.field == "moisture_dry"), None)
    options = []
    for fields, strips in groups.items():
        if dried and fields[1].startswith("moisture"):
            # Likeliest: the line nearest to "dry soil + pan" belongs with it.
            strips.sort(key=lambda s: -sum(abs(a - b) for a, b in zip(s.positions[0], dried)))
            alone = len(strips) == 1 and fields[0] in ("wet_mass", "container_mass")
            fields = fields[::-1] if alone else fields
        roles = (*fields, *[fields[0]] * (min(len(strips), 4) - len(fields)))
        options.append(
            [list(zip(strips, chosen)) for chosen in dict.fromkeys(permutations(roles, min(len(strips), 4)))]
        )
    if options:
        _choose(table, "field", ([pair for group in chosen for pair in group] for chosen in product(*options)))


def joined_tests(tables: list[Table]) -> list[Test]:
    """A print sheet that draws on a data sheet shows the same tests, not more of them."""
    by_table = [tests_of(table) for table in tables]
    if len({table.surface for table in tables}) == 1:
        return [test for tests in by_table for test in tests]
    everyone = [test for tests in by_table for test in tests]
    owner = {reading.where: test for test in everyone for reading in test.readings if _is_own(reading, test)}
    twins: dict[tuple[object, ...], Test] = {}
    absorbed = set()
    for test in sorted(everyone, key=lambda test: -len(test.readings)):
        sources = Counter(
            owner[where]
            for reading in test.readings
            for where in reading.strip.surface.precedents(reading.position)
            if where in owner and where[0] != test.table.surface.name
        )
        # A file read by value has no formulas to follow; the id and a result must match instead.
        source = sources.most_common(1)[0][0] if sources else twins.setdefault(_identity(test), test)
        if source.table.surface is not test.table.surface and source not in absorbed:
            held = {(reading.strip.field, reading.corrected) for reading in source.readings}
            cells = {reading.where for reading in source.readings}
            source.readings += [
                replace(reading, copy=(reading.strip.field, reading.corrected) in held)
                for reading in test.readings
                if reading.where not in cells
            ]
            absorbed.add(test)
    return [test for test in everyone if test not in absorbed]


def _is_own(reading: Reading, test: Test) -> bool:
    alone = test.table.axis is None and reading.strip.field not in constant_fields()
    return (alone or not reading.strip.shared) and holds(reading.strip.field) not in TEXTUAL


def _identity(test: Test) -> tuple[object, ...]:
    found = [readings[0] for name in ("test_id", "water_content", "dry_density") if (readings := test.of(name))]
    values = [reading.strip.surface.cells[reading.position].value for reading in found]
    return tuple(values) if len(found) > 1 and found[0].strip.field == "test_id" else (id(test),)
