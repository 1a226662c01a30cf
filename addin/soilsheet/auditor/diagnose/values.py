"""What a recognised test comes to once it is recomputed: its values, its method, and the standards' own checks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from soilsheet.auditor.layout import Reading, Test
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, holds, says
from soilsheet.auditor.recompute.steps import BASE_UNITS, Chain, Estimate, stated_unit, usual_units
from soilsheet.errors import SoilsheetError
from soilsheet.forms import blocks, get_form
from soilsheet.forms.derived.verdict import HOW_TO_CONFIRM
from soilsheet.forms.evaluator import Values, evaluate
from soilsheet.forms.findings import failed_checks
from soilsheet.forms.kinds import DATE, SI_LABORATORY, TEXT, US, WATER, Kind
from soilsheet.forms.lines import Input, Line
from soilsheet.forms.model import Form
from soilsheet.forms.result import Finding, Value
from soilsheet.intake.cells import address
from soilsheet.intake.units import Unit, convert, known_unit
from soilsheet.intake.values import Conventions, read_value
from soilsheet.standards.citation import Standard
from soilsheet.standards.equation import CellError
from soilsheet.standards.rounding import to_places

_WORKED_OUT = ("hole_volume", "wet_density", "water_content", "dry_density", "compaction", "relative_density")
_CRITERIA = (
    "optimum_water_content",
    "required_compaction",
    "max_compaction",
    "water_below_optimum",
    "water_above_optimum",
    "required_relative_density",
    "specific_gravity",
)
# The readings that a method's own checks need, and what its form calls the fields that it names differently.
_FOR_CHECKS = ("max_particle_size", "calibration_date", "check_depth_a", "check_depth_b", "hole_volume")
_NO_STANDARD = Standard("", "")
_ON_FORM = {"hole_volume": ("hole_volume", "pit_volume")}


def method_of(test: Test) -> str | None:
    """The form that comes nearest to the sheet; None if it does not say how its densities were found."""
    fields, words = {reading.strip.field for reading in test.readings}, test.table.surface.words
    in_place = fields & {"wet_density", "dry_density", "hole_volume", "compaction", "control_dry_density"}
    texas = "tex-115" in words or "txdot" in words
    if {"dry_mass_per_depth", "average_depth"} & fields:
        return (
            "d4564"
            if "dry_density" in fields
            else "d4564-calibration"
            if "average_depth" in fields
            else "d4564-summary"
        )
    if any(name.startswith(("water_template", "pit_water", "template_")) for name in fields) or "d5030" in words:
        return "d5030-b" if "control_dry_density" in fields else "d5030-a"
    if fields & {"sand_density", "cone_sand", "sand_used", "hole_sand", "container_sand"}:
        return (
            ("tex115-sand-cone" if texas else "d1556")
            if in_place
            else ("tex115-calibration" if texas else "d1556-calibration")
        )
    if fields & {"relative_density", "density_index"}:
        return "d4254-relative"
    if not in_place:
        return "d4254" if "min_index_density" in fields else "d4254-mold" if "mold_volume" in fields else None
    if "hole_volume" in fields:
        return "tex115-volumeter" if re.search("volumeter|balloon|globo", words) else None
    return "tex115-nuclear" if re.search("nuclear|gauge|gage|troxler|dens.metro", words) else None


def text_of(test: Test, name: str) -> Any:
    for reading in test.of(name):
        surface = reading.strip.surface
        with suppress(SoilsheetError):
            kind = DATE if holds(name) == "date" else TEXT
            return read_value(surface.cells[reading.position], kind, "", Conventions(date_order=surface.date_order))
    return None


def stated_verdict(reading: Reading) -> str | None:
    surface = reading.strip.surface
    text = surface.text(reading.position) or ""
    # A word may have been typed over its formula; the formulas beside it still say what it means.
    chosen = (surface.formula_verdict(at) for at in reading.strip.positions[:20] if surface.text(at) == text)
    meaning = says(text) or next(filter(None, chosen), None)
    return meaning.upper() if meaning in ("pass", "fail") and meaning else None


def known_unit_of(chain: Chain, name: str, estimate: Estimate) -> Unit | None:
    """The sheet's unit for a figure, or a fitting one for a figure that it does not show. Never an assumed one."""
    dimension = holds(name)
    if dimension == "percent":
        return known_unit("%")
    if estimate.stated:
        return stated_unit(estimate.readings[0])
    units = [stated_unit(reading) for reading in estimate.readings if holds(reading.strip.field) in BASE_UNITS]
    if not all(unit or holds(r.strip.field) == "percent" for unit, r in zip(units, estimate.readings)):
        return None
    on_sheet = (stated_unit(reading) for reading in chain.test.readings)
    usual = sorted(usual_units(dimension), key=lambda unit: unit.system not in {u.system for u in units if u})
    return next((unit for unit in (*on_sheet, *usual) if unit and unit.dimension == dimension), None)


def in_unit(chain: Chain, name: str, unit: str) -> float | None:
    """The recomputed figure, if its unit is known."""
    estimate = chain.best(name)
    if estimate is None or holds(name) not in BASE_UNITS:
        return estimate.true if estimate else None
    known = known_unit_of(chain, name, estimate)
    return convert(estimate.true, known_unit(BASE_UNITS[holds(name)]), known_unit(unit)) if known else None


def values_of(chain: Chain) -> dict[str, Value]:
    test, home = chain.test, chain.test.table.surface.name
    values = {}
    for name in dict.fromkeys([*(reading.strip.field for reading in test.readings), *_WORKED_OUT]):
        readings = test.of(name)
        cell = readings[0].strip.surface.cell_name(readings[0].position, home) if readings else None
        if holds(name) in TEXTUAL:
            text = stated_verdict(readings[0]) if name == "verdict" else text_of(test, name)
            values["stated_verdict" if name == "verdict" else name] = Value(text, None, text and str(text), cell)
        elif estimate := chain.best(name):
            unit = known_unit_of(chain, name, estimate)
            if unit and unit.dimension in BASE_UNITS:
                number = convert(estimate.true, known_unit(BASE_UNITS[unit.dimension]), unit)
            elif estimate.stated:
                number = estimate.true / estimate.scale
            else:
                continue
            if estimate.stated:
                cell = estimate.readings[0].strip.surface.cell_name(estimate.readings[0].position, home)
            values[name] = Value(number, unit and unit.name, shown(number), cell)
    return values


def shown(number: float) -> str:
    size = abs(number)
    return (
        f"{to_places(number, 0 if size >= 1000 else 1 if size >= 10 else 3 if size >= 1 else 5):f}"
        if size < 1e15
        else f"{number:g}"
    )


def system_of(chain: Chain) -> str:
    units = (
        stated_unit(r)
        for name in ("dry_density", "wet_density", "hole_volume", "sand_density")
        for r in chain.test.of(name)
    )
    return next((unit.system for unit in units if unit and unit.system), "si")


@cache
def _acceptance_form(system: str, standard: Standard) -> Form:
    units = SI_LABORATORY if system == "si" else US
    given = (Input("dry_density", "Dry density", units.density), Input("water_content", "Water content", WATER))
    return Form("acceptance", "", standard, units, given, blocks.judgement(units, ()), ("dry_density",))


def acceptance_of(chain: Chain, required: float | None, method: str | None) -> tuple[Values, list[Finding]]:
    """The acceptance block of our own forms, on the recomputed figures."""
    form = _acceptance_form(system_of(chain), get_form(method).standard if method else _NO_STANDARD)
    prefix = "control_" if chain.test.of("control_dry_density") else ""
    inputs = {name: in_unit(chain, name, "%") for name in _CRITERIA} | {
        "dry_density": in_unit(chain, f"{prefix}dry_density", form.units.density.unit),
        "water_content": in_unit(chain, f"{prefix}water_content", "%"),
    }
    results = {name: in_unit(chain, name, "%") for name in ("compaction", "relative_density")}
    limit = inputs["required_compaction"] or required
    # "Spec. 70 %" on a sheet of relative densities is a relative density.
    by_voids = results["compaction"] is None or (
        results["relative_density"] is not None and not chain.test.of("compaction")
    )
    inputs["required_compaction"] = None if by_voids and results["relative_density"] is not None else limit
    if by_voids and results["relative_density"] is not None:
        inputs["required_relative_density"] = inputs["required_relative_density"] or limit
    if inputs["water_below_optimum"] is not None:
        inputs["water_below_optimum"] = abs(inputs["water_below_optimum"])
    values = evaluate(form, inputs, results)
    # A pass by rounding is judged with the sheet's own verdict, and another lab's sheet has no confirmed_by.
    failed = (f for f in failed_checks(form, values, confirmable=False) if f.code != "pass-by-rounding")
    found = [replace(f, field=prefix + f.field) if f.field == "dry_density" else f for f in failed]
    if values["verdict_reason"]:
        values["verdict_reason"] = values["verdict_reason"].replace(f" {HOW_TO_CONFIRM}", "")
    return {name: None if isinstance(value, CellError) else value for name, value in values.items()}, found


def method_checks(chain: Chain, method: str | None) -> Iterator[Finding]:
    if method not in ("d1556", "tex115-sand-cone", "d5030-a", "d5030-b", "d4564") or not method:
        return
    if not any(chain.test.of(name) for name in _FOR_CHECKS):
        return
    form = get_form(method, system_of(chain))
    given = {
        line.name: as_line(chain, name, line)
        for name in (*_FOR_CHECKS, "date", "average_depth")
        for alias in _ON_FORM.get(name, (name,))
        if (line := form.lines.get(alias))
    }
    for finding in failed_checks(form, evaluate(form, given, given)):
        yield replace(finding, field="hole_volume" if finding.field == "pit_volume" else finding.field)


def as_line(chain: Chain, name: str, line: Line) -> Any:
    kind: Kind = line.kind
    return in_unit(chain, name, kind.unit) if kind.type == "number" else text_of(chain.test, name)


def placed(finding: Finding, reading: Reading | None, test: Test) -> Finding:
    if reading is None:
        return replace(finding, sheet=test.table.surface.name or None)
    return replace(
        finding, sheet=reading.strip.surface.name or None, cell=address(reading.position), field=reading.strip.field
    )
